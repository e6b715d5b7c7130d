/* The frame that every command runs in.
 *
 * A command is one file that defines a `Command`, and one row in `commands.def`. The frame parses
 * the command line from the command's flag table, derives `--help` from the same table, sets up the
 * limits and signals, and runs the body in a context. A `fail` in the body prints its message and
 * gives exit status 1; warnings go to standard error. */
#ifndef SIGTAU_CLI_CLI_H
#define SIGTAU_CLI_CLI_H

#include "base/options.h"
#include "format/format.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_VIOLATED = 3 };

typedef struct Flag {
  const char *name;     /* Without its dashes. */
  const char *argument; /* Its placeholder in the help, or NULL if it takes none. */
  const char *help;     /* One short line, in lower case with no full stop. */
  char letter;          /* Of the short form, or 0. */
} Flag;

/* The groups of common flags that a command can take. */
enum {
  TAKES_PROBLEM = 1 << 0,  /* The first operand is FILE, or -e TEXT stands for it; --format */
  TAKES_MAXIMIZE = 1 << 1, /* --maximize */
  TAKES_OUTPUT = 1 << 2,   /* -o */
  TAKES_LIMITS = 1 << 3,   /* --time-limit and --memory-limit, which the context obeys */
  TAKES_THREADS = 1 << 4,  /* --threads, as `ctx->options->threads` */
  TAKES_SEED = 1 << 5,     /* --seed, as `ctx->options->seed` */
  TAKES_SET = 1 << 6,      /* --set, applied to `ctx->options` */
  TAKES_JSON = 1 << 7,     /* --json */
  TAKES_STATS = 1 << 8,    /* --stats */
  TAKES_QUIET = 1 << 9,    /* --quiet, which also silences warnings */
};

typedef struct Invocation Invocation;

typedef struct Command {
  const char *name;
  const char *operands;    /* For the usage line, such as `FILE ANSWER`. */
  const char *summary;     /* One line, capitalised, with no full stop. */
  const char *description; /* More lines of help, each ending in a line end. */
  const char *example;     /* Whole command lines, each ending in a line end. */
  unsigned takes;
  const Flag *flags;    /* Its own, ended by a row of zeros; or NULL. */
  size_t most_operands; /* Not counting the FILE of TAKES_PROBLEM. */
  /* Returns the exit status. */
  int (*run)(Context *ctx, const Invocation *call);
} Command;

/* A flag as the command line gives it. */
typedef struct GivenFlag {
  const Flag *flag;
  const char *value;
} GivenFlag;

struct Invocation {
  const Command *command;
  const char *path;              /* With TAKES_PROBLEM: FILE, or NULL if there is a formula. */
  const char *formula;           /* The TEXT of -e, or NULL. */
  VECTOR(const char *) operands; /* Those after `path`. */
  VECTOR(GivenFlag) flags;
  double started;                /* When the process began, on the scale of `clock_seconds`. */
  const struct Backend *backend; /* As given to `cli_main`. */
};

/* Runs a command line, and returns its exit status. A backend (`api/backend.h`) takes over the
 * solving and counting; NULL does them in this process. */
int cli_main(int argc, char **argv, const struct Backend *backend);

/* Flags are asked for by name, common ones too. The last occurrence counts. A value that is
 * malformed or out of range is a usage error. */
bool flag_given(const Invocation *call, const char *name);
const char *flag_text(const Invocation *call, const char *name, const char *otherwise);
int64_t flag_number(const Invocation *call, const char *name, int64_t low, int64_t high,
                    int64_t otherwise);
double flag_real(const Invocation *call, const char *name, double low, double high,
                 double otherwise);

/* Operand `index`. Its absence is a usage error that names it as `what`. */
const char *operand_at(const Invocation *call, size_t index, const char *what);
/* Reads a whole number, which may have an exponent, as in `1e6`. */
int64_t parse_number(const Invocation *call, const char *what, const char *text, int64_t low,
                     int64_t high);
/* The index of `text` in `choices`, which NULL ends. Any other text is a usage error that lists
 * them, and suggests one that is near. */
size_t parse_choice(const Invocation *call, const char *what, const char *text,
                    const char *const *choices);
/* Prints the message and a pointer to --help, and exits with EXIT_USAGE. */
_Noreturn void usage_error(const Invocation *call, const char *format, ...) PRINTF_LIKE(2, 3);

/* Reads FILE or the -e TEXT, heeding --format and --maximize. */
Problem *cli_read_problem(Context *ctx, const Invocation *call);
/* The same input as a stream, with the settings to read it by. */
Stream *cli_open_input(Context *ctx, const Invocation *call, ReadSettings *settings);
/* The format that --format or -e names, or NULL. */
const char *cli_input_format(const Invocation *call);
/* The format that a command's --to names, else that of -o's extension, else NULL. */
const char *cli_output_format(const Invocation *call);
/* The file of -o, or standard output. The command commits it. */
Output *cli_open_output(Context *ctx, const Invocation *call);

/* Prints a message on standard error, as a failure of the body does. */
void print_error(const char *message);
/* Writes a JSON string, with its quotes, or `null` for NULL. */
void put_json_text(Output *output, const char *text);
/* Writes the key "statistics" with an object of those that are not zero. Accepts NULL for none. */
void put_json_statistics(Output *output, const Statistics *statistics);
/* Writes a line `PREFIX NAME VALUE` for each statistic that is not zero. */
void put_statistics(Output *output, const char *prefix, const Statistics *statistics);

#endif
