/* What a command is: one file that defines a `Command`, and one row in `commands.def`. The frame
 * (`cli.h`) parses the command line and derives `--help` from its table of flags. */
#ifndef SIGTAU_CLI_COMMAND_H
#define SIGTAU_CLI_COMMAND_H

#include "base/vector.h"

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_VIOLATED = 3 };

typedef struct Flag {
  const char *name;     /* Without its dashes. */
  const char *argument; /* Its placeholder in the help, or NULL if it takes none. */
  const char *help;     /* One short line, in lower case with no full stop. */
  char letter;          /* Of the short form, or 0. */
} Flag;

/* The groups of common flags that a command can take. */
enum {
  TAKES_PROBLEM = 1 << 0,  /* The first operand is FILE, or -e TEXT stands for it; --format... */
  TAKES_MAXIMIZE = 1 << 1, /* --maximize */
  TAKES_OUTPUT = 1 << 2,   /* -o */
  TAKES_LIMITS = 1 << 3,   /* --time-limit and --memory-limit, which the context obeys */
  TAKES_THREADS = 1 << 4,  /* --threads, as `ctx->options->threads` */
  TAKES_SEED = 1 << 5,     /* --seed, as `ctx->options->seed` */
  TAKES_SET = 1 << 6,      /* --set, applied to `ctx->options` */
  TAKES_JSON = 1 << 7,     /* --json */
  TAKES_STATS = 1 << 8,    /* --stats */
  TAKES_QUIET = 1 << 9,    /* --quiet, which silences warnings too, but no cautions */
  TAKES_ASSUME = 1 << 10,  /* --assume */
  TAKES_PROJECT = 1 << 11, /* --project */
  TAKES_WRITING = 1 << 12, /* --linear and --header-2024 */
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

#endif
