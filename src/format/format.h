/* The table of file formats: how each is named, recognised, read and written. */
#ifndef SIGTAU_FORMAT_FORMAT_H
#define SIGTAU_FORMAT_FORMAT_H

#include "format/settings.h"
#include "io/output.h"
#include "io/stream.h"
#include "model/problem.h"

/* The names that `--format`, or with `writing` `--to`, accepts, in turn; NULL after the last. */
const char *format_name(size_t index, bool writing);
/* The format that a path's extension names, or NULL. */
const char *format_of_path(const char *path);
/* The name of the format that the settings, the stream's name or its content give. It consumes no
 * input, and fails with STATUS_INPUT if the format is unknown or ambiguous. */
const char *format_of(Stream *stream, const ReadSettings *settings);
/* Reads the whole stream into a new problem in a child of `parent`. */
Problem *read_problem(Context *parent, Stream *stream, const ReadSettings *settings);
/* What `ReadSettings.maximize` does to the problem that was read from the stream. */
void maximize_instead(Context *ctx, const Stream *stream, Problem *problem);
/* Converts as far as the format needs, and warns once of what it cannot hold. It does not commit.
 */
void write_problem(Context *ctx, const Problem *problem, Output *output,
                   const WriteSettings *settings);

#endif
