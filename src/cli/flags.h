/* The frame's own view of the command line: the common flags, parsing, and help. */
#ifndef SIGTAU_CLI_FLAGS_H
#define SIGTAU_CLI_FLAGS_H

#include "cli/cli.h"

/* The command's own flags and then its common ones, counted from 0; NULL after the last. */
const Flag *command_flag(const Command *command, size_t index);

/* The command of that name. If there is none, it exits with a hint. */
const Command *find_command(const char *name);
/* Fills `call`, whose command is set, from the arguments after the command's name. */
void parse_arguments(Context *ctx, Invocation *call, int count, char **arguments);

void put_overview(Output *output);
void put_command_help(Output *output, const Command *command);
/* The options of --set. */
void put_tuning_help(Output *output);

#endif
