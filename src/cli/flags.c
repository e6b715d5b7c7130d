#include "cli/flags.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/nearest.h"

static const struct {
  unsigned groups; /* 0 for every command. */
  Flag flag;
} common_flags[] = {
    {TAKES_PROBLEM, {"expression", "TEXT", "take the problem from this formula, not a file", 'e'}},
    {TAKES_PROBLEM,
     {"format", "FORMAT", "the input's format (default: by extension, else by content)", 0}},
    {TAKES_PROBLEM,
     {"literal", NULL, "in LP and MPS, take 0.10000000000000001 as written, not as 0.1", 0}},
    {TAKES_PROBLEM, {"fractions", NULL, "in LP and MPS, take a rounded 0.333333333333 as 1/3", 0}},
    {TAKES_MAXIMIZE, {"maximize", NULL, "maximize the objective, whatever the file says", 0}},
    {TAKES_ASSUME, {"assume", "VALUES", "work under these values, as in 'a -b q=3'", 0}},
    {TAKES_PROJECT,
     {"project", "NAMES", "tell solutions apart by these variables alone, as in 'a b'", 0}},
    {TAKES_WRITING, {"linear", NULL, "write new variables in place of products", 0}},
    {TAKES_WRITING, {"header-2024", NULL, "write the OPB header of the competition of 2024", 0}},
    {TAKES_OUTPUT, {"output", "FILE", "write to FILE, which is replaced whole or not at all", 'o'}},
    {TAKES_LIMITS, {"time-limit", "SECONDS", "stop after this long, reading included", 0}},
    {TAKES_LIMITS, {"memory-limit", "MB", "stay within this much memory, or stop", 0}},
    {TAKES_THREADS, {"threads", "N", "work on N threads (default: 1)", 0}},
    {TAKES_SEED, {"seed", "N", "seed the random choices (default: 0)", 0}},
    {TAKES_SET, {"set", "NAME=VALUE", "set a tuning option; 'sigtau help options' lists them", 0}},
    {TAKES_JSON, {"json", NULL, "print the result as one JSON object", 0}},
    {TAKES_STATS, {"stats", NULL, "print what each technique did", 0}},
    {TAKES_QUIET,
     {"quiet", NULL, "print no progress, and only warnings that the input may be misread", 'q'}},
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

size_t parse_choice(const Invocation *call, const char *what, const char *text,
                    const char *const *choices) {
  Nearest nearest = {.word = text, .length = strlen(text)};
  char all[MESSAGE_SIZE] = "";
  for (size_t i = 0; choices[i]; i++) {
    if (strcmp(choices[i], text) == 0)
      return i;
    nearest_consider(&nearest, choices[i]);
    const size_t length = strlen(all);
    (void)snprintf(all + length, sizeof all - length, " %s", choices[i]);
  }
  usage_error(call, "unknown %s '%s'%s\nThe choices are:%s", what, text, nearest_hint(&nearest, ""),
              all);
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
    nearest_consider(&nearest, flag->name);
  usage_error(call, "unknown option '%.*s'%s", (int)(name + length - argument), argument,
              nearest_hint(&nearest, "--"));
}

/* `-` and negative numbers are operands. */
static bool looks_like_flag(const char *argument) {
  return argument[0] == '-' && argument[1] && !isdigit((unsigned char)argument[1]);
}

static void settle_operands(Invocation *call) {
  const Command *command = call->command;
  if (command->takes & TAKES_PROBLEM) {
    if (flag_given(call, "literal") && flag_given(call, "fractions"))
      usage_error(call, "--literal and --fractions cannot be combined");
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
