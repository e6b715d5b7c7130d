/* The texts of `--help`, made from the tables of commands, flags and options. They fit 80 columns,
 * for which prose is wrapped here; indented lines and examples must be short enough. */
#ifndef SIGTAU_CLI_HELP_H
#define SIGTAU_CLI_HELP_H

#include "cli/command.h"
#include "io/output.h"

void put_overview(Output *output);
void put_command_help(Output *output, const Command *command);
/* The options of --set. */
void put_tuning_help(Output *output);

#endif
