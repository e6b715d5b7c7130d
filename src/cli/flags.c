#include "cli/flags.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/commands.h"

static const struct {
  unsigned groups; /* 0 for every command. */
  Flag flag;
} common_flags[] = {
    {TAKES_PROBLEM, {"expression", "TEXT", "take the problem from this formula, not a file", 'e'}},
    {TAKES_PROBLEM,
     {"format", "FORMAT", "the input's format (default: by extension, else by content)", 0}},
    {TAKES_MAXIMIZE, {"maximize", NULL, "maximize the objective, whatever the file says", 0}},
    {TAKES_OUTPUT, {"output", "FILE", "write to FILE, which is replaced whole or not at all", 'o'}},
    {TAKES_LIMITS, {"time-limit", "SECONDS", "stop after this long, reading included", 0}},
    {TAKES_LIMITS, {"memory-limit", "MB", "stay within this much memory, or stop", 0}},
    {TAKES_THREADS, {"threads", "N", "work on N threads (default: 1)", 0}},
    {TAKES_SEED, {"seed", "N", "seed the random choices (default: 0)", 0}},
    {TAKES_SET, {"set", "NAME=VALUE", "set a tuning option; 'sigtau help options' lists them", 0}},
    {TAKES_JSON, {"json", NULL, "print the result as one JSON object", 0}},
    {TAKES_STATS, {"stats", NULL, "print what each technique did", 0}},
    {TAKES_QUIET, {"quiet", NULL, "print the result alone, with no progress or warnings", 'q'}},
    {0, {"help", NULL, "print this help", 'h'}},
};

const Flag *command_flag(const Command *command, size_t index) {
  for (const Flag *flag = command->flags; flag && flag->name; flag++)
    if (index-- == 0)
      return flag;
  for (size_t i = 0; i < LENGTH(common_flags); i++) {
    const unsigned groups = common_flags[i].groups;
    if ((!groups || (groups & command->takes)) && index-- == 0)
      return &common_flags[i].flag;
  }
  return NULL;
}

void usage_error(const Invocation *call, const char *format, ...) {
  char message[MESSAGE_SIZE];
  FORMAT_MESSAGE(message, format);
  const char *space = call ? " " : "";
  const char *name = call ? call->command->name : "";
  (void)fprintf(stderr, "sigtau%s%s: %s\nTry 'sigtau%s%s --help'.\n", space, name, message, space,
                name);
  exit(EXIT_USAGE);
}

enum { LONGEST_COMPARED = 32 };

/* The best candidate so far for a mistyped word, or NULL while none is near. */
typedef struct Nearest {
  const char *word;
  size_t length;
  const char *best;
  size_t distance;
  char hint[2 * LONGEST_COMPARED];
} Nearest;

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
  size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
  const size_t rows = MIN(a_length, LONGEST_COMPARED);
  const size_t columns = MIN(b_length, LONGEST_COMPARED);
  for (size_t i = 0; i <= rows; i++) {
    for (size_t j = 0; j <= columns; j++) {
      size_t least = i + j;
      if (i && j) {
        least = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
        least = MIN(least, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
      }
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        least = MIN(least, cost[i - 2][j - 2] + 1);
      cost[i][j] = least;
    }
  }
  return cost[rows][columns];
}

static size_t common_start(const char *a, size_t a_length, const char *b) {
  size_t length = 0;
  while (length < a_length && a[length] == b[length])
    length++;
  return length;
}

/* A candidate is near if about one letter in three differs. So is one with a shared start of some
 * length, which marks an abbreviation or a synonym, as `timeout` for `time-limit`; that counts as
 * much as a slip of two letters. */
static void consider(Nearest *nearest, const char *candidate) {
  enum { TELLING_START = 3, SLIP = 2, LETTERS_PER_SLIP = 3 };
  const size_t length = strlen(candidate);
  size_t distance = edit_distance(nearest->word, nearest->length, candidate, length);
  if (common_start(nearest->word, nearest->length, candidate) >= TELLING_START)
    distance = MIN(distance, SLIP);
  else if (distance > (length + 1) / LETTERS_PER_SLIP)
    return;
  if (!nearest->best || distance < nearest->distance) {
    nearest->best = candidate;
    nearest->distance = distance;
  }
}

/* The end of a complaint about the word, which is empty if no candidate is near. */
static const char *hint(Nearest *nearest, const char *dashes) {
  if (nearest->best)
    (void)snprintf(nearest->hint, sizeof nearest->hint, "; did you mean '%s%s'?", dashes,
                   nearest->best);
  return nearest->hint;
}

const Command *find_command(const char *name) {
  Nearest nearest = {.word = name, .length = strlen(name)};
  for (const Command *const *command = commands; *command; command++) {
    if (strcmp((*command)->name, name) == 0)
      return *command;
    consider(&nearest, (*command)->name);
  }
  if (strpbrk(name, "./"))
    usage_error(NULL, "a command comes first; did you mean 'sigtau solve %s'?", name);
  if (name[0] == '-') {
    nearest = (Nearest){.word = name, .length = strlen(name)};
    consider(&nearest, "--help");
    consider(&nearest, "--version");
    if (!nearest.best)
      usage_error(NULL, "a command comes before '%s', as in 'sigtau solve'", name);
  }
  usage_error(NULL, "unknown command '%s'%s", name, hint(&nearest, ""));
}

size_t parse_choice(const Invocation *call, const char *what, const char *text,
                    const char *const *choices) {
  Nearest nearest = {.word = text, .length = strlen(text)};
  char all[MESSAGE_SIZE] = "";
  for (size_t i = 0; choices[i]; i++) {
    if (strcmp(choices[i], text) == 0)
      return i;
    consider(&nearest, choices[i]);
    const size_t length = strlen(all);
    (void)snprintf(all + length, sizeof all - length, " %s", choices[i]);
  }
  usage_error(call, "unknown %s '%s'%s\nThe choices are:%s", what, text, hint(&nearest, ""), all);
}

/* Finds the flag of `--name`, `--name=value`, `-l` or `-lvalue`, and the value if it is there. */
static GivenFlag match_flag(const Invocation *call, const char *argument) {
  const bool is_long = argument[1] == '-';
  const char *name = argument + 1 + is_long;
  const size_t length = strcspn(name, "=");
  Nearest nearest = {.word = name, .length = length};
  const Flag *flag = NULL;
  for (size_t i = 0; (flag = command_flag(call->command, i)); i++) {
    if (is_long && strlen(flag->name) == length && strncmp(flag->name, name, length) == 0)
      return (GivenFlag){flag, name[length] ? name + length + 1 : NULL};
    if (!is_long && flag->letter == name[0] && (flag->argument || !name[1]))
      return (GivenFlag){flag, name[1] ? name + 1 : NULL};
  }
  for (size_t i = 0; (flag = command_flag(call->command, i)); i++)
    consider(&nearest, flag->name);
  usage_error(call, "unknown option '%.*s'%s", (int)(name + length - argument), argument,
              hint(&nearest, "--"));
}

/* `-` and negative numbers are operands. */
static bool looks_like_flag(const char *argument) {
  return argument[0] == '-' && argument[1] && !isdigit((unsigned char)argument[1]);
}

static void settle_operands(Invocation *call) {
  const Command *command = call->command;
  if (command->takes & TAKES_PROBLEM) {
    call->formula = flag_text(call, "expression", NULL);
    if (!call->formula) {
      call->path = operand_at(call, 0, "FILE (or - for standard input, or -e TEXT)");
      if (strchr(call->path, ' ') && strpbrk(call->path, "*+|&=") && access(call->path, F_OK) != 0)
        usage_error(call, "there is no file '%s'; put -e before a formula", call->path);
      call->operands.data++;
      call->operands.size--;
    }
  }
  if (call->operands.size > command->most_operands)
    usage_error(call, "unexpected argument '%s'", call->operands.data[command->most_operands]);
}

void parse_arguments(Context *ctx, Invocation *call, int count, char **arguments) {
  bool flags_ended = false;
  for (int i = 0; i < count; i++) {
    const char *argument = arguments[i];
    if (flags_ended || !looks_like_flag(argument)) {
      PUSH(ctx, call->operands, argument);
    } else if (strcmp(argument, "--") == 0) {
      flags_ended = true;
    } else {
      GivenFlag given = match_flag(call, argument);
      if (given.value && !given.flag->argument)
        usage_error(call, "--%s takes no value", given.flag->name);
      if (!given.value && given.flag->argument) {
        if (++i == count)
          usage_error(call, "%s needs a value, %s", argument, given.flag->argument);
        given.value = arguments[i];
      }
      PUSH(ctx, call->flags, given);
    }
  }
  if (!flag_given(call, "help"))
    settle_operands(call);
}

static const GivenFlag *last_given(const Invocation *call, const char *name) {
  const GivenFlag *last = NULL;
  FOR_EACH (given, call->flags) {
    if (strcmp(given->flag->name, name) == 0)
      last = given;
  }
  return last;
}

bool flag_given(const Invocation *call, const char *name) {
  return last_given(call, name) != NULL;
}

const char *flag_text(const Invocation *call, const char *name, const char *otherwise) {
  const GivenFlag *given = last_given(call, name);
  return given ? given->value : otherwise;
}

const char *operand_at(const Invocation *call, size_t index, const char *what) {
  if (index >= call->operands.size)
    usage_error(call, "missing %s", what);
  return call->operands.data[index];
}

static bool read_real(const char *text, double *value) {
  char *end = NULL;
  *value = strtod(text, &end);
  return end != text && !*end && isfinite(*value);
}

static bool read_whole(const char *text, int64_t *value) {
  enum { DECIMAL = 10 };
  const double largest_exact = 0x1p53;
  char *end = NULL;
  errno = 0;
  *value = strtoll(text, &end, DECIMAL);
  if (end != text && !*end)
    return errno == 0;
  double real = 0;
  if (!read_real(text, &real) || real != floor(real) || fabs(real) > largest_exact)
    return false;
  *value = (int64_t)real;
  return true;
}

int64_t parse_number(const Invocation *call, const char *what, const char *text, int64_t low,
                     int64_t high) {
  int64_t value = 0;
  if (read_whole(text, &value) && value >= low && value <= high)
    return value;
  if (high == INT64_MAX)
    usage_error(call, "%s must be a whole number of at least %" PRId64 ", not '%s'", what, low,
                text);
  usage_error(call, "%s must be a whole number from %" PRId64 " to %" PRId64 ", not '%s'", what,
              low, high, text);
}

int64_t flag_number(const Invocation *call, const char *name, int64_t low, int64_t high,
                    int64_t otherwise) {
  const char *text = flag_text(call, name, NULL);
  if (!text)
    return otherwise;
  char what[LONGEST_COMPARED];
  (void)snprintf(what, sizeof what, "--%s", name);
  return parse_number(call, what, text, low, high);
}

double flag_real(const Invocation *call, const char *name, double low, double high,
                 double otherwise) {
  const char *text = flag_text(call, name, NULL);
  double value = otherwise;
  if (text && !(read_real(text, &value) && value >= low && value <= high))
    usage_error(call, "--%s must be a number from %g to %g, not '%s'", name, low, high, text);
  return value;
}
