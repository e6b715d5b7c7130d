/* The bridge from a command line to a handle of `sigtau.h`. */
#ifndef SIGTAU_CLI_HANDLE_H
#define SIGTAU_CLI_HANDLE_H

#include "cli/io.h"
#include "format/simplify.h"
#include "sigtau.h"

/* An empty problem with the options and limits of the command line, which signals interrupt and
 * which prints its warnings. It goes with `ctx`. */
sigtau_problem *cli_open_handle(Context *ctx, const Invocation *call);
/* Prints a warning that the handle gave its callback, unless --quiet hides it. */
void cli_pass_warning(Context *ctx, const sigtau_problem *handle, const char *text);
/* Reads FILE or the -e TEXT, and gives the next long call the time that is then left. */
sigtau_status cli_read_into(Context *ctx, const Invocation *call, sigtau_problem *handle);
/* Gives the next long call the time that is left. */
void cli_renew_time_limit(Context *ctx, sigtau_problem *handle);
/* Fails with the handle's message unless the status is SIGTAU_OK. */
void cli_check(Context *ctx, const sigtau_problem *handle, sigtau_status status);
/* The problem behind the handle, for reading and writing answers in its own style. */
const Problem *cli_problem(const sigtau_problem *handle);
const Statistics *cli_statistics(const sigtau_problem *handle);
/* The literals of an assignment, but for the auxiliary ones, and how many they are. */
const sigtau_literal *cli_literals(Context *ctx, const sigtau_problem *handle, const bool *values,
                                   size_t *count);
/* The name of the statement that the last check found violated, or NULL if it is none. */
const char *cli_violated(Context *ctx, const sigtau_problem *handle);
/* The counts of the last simplification, or of the one in progress. */
const SimplifyReport *cli_simplify_report(const sigtau_problem *handle);

#endif
