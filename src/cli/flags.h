/* The command line: the common flags, parsing, and usage errors. */
#ifndef SIGTAU_CLI_FLAGS_H
#define SIGTAU_CLI_FLAGS_H

#include "cli/command.h"

/* The command's own flags and then its common ones, counted from 0; NULL after the last. */
const Flag *command_flag(const Command *command, size_t index);
/* Fills `call`, whose command is set, from the arguments after the command's name. */
void parse_arguments(Context *ctx, Invocation *call, int count, char **arguments);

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

#endif
