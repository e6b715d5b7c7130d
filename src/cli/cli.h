/* The frame that every command runs in. It sets up the limits and signals, and runs the command's
 * body in a context. A `fail` in the body prints its message and gives exit status 1; warnings go
 * to standard error. */
#ifndef SIGTAU_CLI_CLI_H
#define SIGTAU_CLI_CLI_H

#include "cli/command.h"

/* Runs a command line, and returns its exit status. A backend (`api/backend.h`) takes over the
 * solving and counting; NULL does them in this process. */
int cli_main(int argc, char **argv, const struct Backend *backend);

#endif
