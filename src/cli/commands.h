/* The table of commands, in the order that `sigtau --help` lists them. */
#ifndef SIGTAU_CLI_COMMANDS_H
#define SIGTAU_CLI_COMMANDS_H

#include "cli/cli.h"

#define COMMAND(name) extern const Command name##_command;
#include "cli/commands.def"
#undef COMMAND

/* NULL ends it. */
extern const Command *const commands[];

#endif
