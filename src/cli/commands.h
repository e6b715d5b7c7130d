/* The table of commands, in the order that `sigtau --help` lists them. */
#ifndef SIGTAU_CLI_COMMANDS_H
#define SIGTAU_CLI_COMMANDS_H

#include "cli/command.h"

/* NULL ends it. */
extern const Command *const commands[];

/* The command of that name. If there is none, it exits with a hint. */
const Command *find_command(const char *name);

#endif
