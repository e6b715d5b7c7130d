/* The input and output that the common flags name, and pieces of output that commands share. */
#ifndef SIGTAU_CLI_IO_H
#define SIGTAU_CLI_IO_H

#include "base/options.h"
#include "cli/flags.h"
#include "format/format.h"

/* Reads FILE or the -e TEXT, heeding the flags of reading. */
Problem *cli_read_problem(Context *ctx, const Invocation *call);
/* The same input as a stream, with the settings to read it by. */
Stream *cli_open_input(Context *ctx, const Invocation *call, ReadSettings *settings);
/* The format that --format or -e names, or NULL. */
const char *cli_input_format(const Invocation *call);
/* The format that a command's --to names, else that of -o's extension, else NULL. */
const char *cli_output_format(const Invocation *call);
/* Those of `sigtau.h` that the flags of reading, or of writing, stand for. */
unsigned cli_reading_flags(const Invocation *call);
unsigned cli_writing_flags(const Invocation *call);
/* The file of -o, or standard output. The command commits it. */
Output *cli_open_output(Context *ctx, const Invocation *call);

/* Prints a message on standard error, as a failure of the body does. */
void print_error(const char *message);
void print_warning(const char *message);
/* Writes a JSON string, with its quotes, or `null` for NULL. */
void put_json_text(Output *output, const char *text);
/* Writes the key "statistics" with an object of those that are not zero. Accepts NULL for none. */
void put_json_statistics(Output *output, const Statistics *statistics);
/* Writes a line `PREFIX NAME VALUE` for each statistic that is not zero. */
void put_statistics(Output *output, const char *prefix, const Statistics *statistics);

#endif
