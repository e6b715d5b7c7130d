/* What the calls that read or write share: each has one body for files and for text in memory. */
#ifndef SIGTAU_API_FILES_H
#define SIGTAU_API_FILES_H

#include "api/handle.h"
#include "format/format.h"

enum {
  READING_FLAGS = SIGTAU_MAXIMIZE | SIGTAU_LITERAL | SIGTAU_FRACTIONS,
  WRITING_FLAGS = SIGTAU_LINEAR | SIGTAU_HEADER_2024,
};

typedef struct Transfer {
  bool in_memory;
  const char *source; /* A path, or the text itself. */
  const char *source_format;
  const char *target; /* A path. */
  const char *target_format;
  const char **text; /* Where to store the text that was written to memory. */
  unsigned flags;
} Transfer;

Stream *open_source(Context *ctx, sigtau_problem *handle, const Transfer *transfer);
Output *open_target(Context *ctx, sigtau_problem *handle, const Transfer *transfer);
ReadSettings reading_settings(const char *format, unsigned flags);
ReadSettings source_settings(sigtau_problem *handle, const Transfer *transfer);
/* The format is the one that is named, else that of the extension, else the formula language. */
WriteSettings target_settings(const Transfer *transfer);
/* Commits the file, or hands over the text. */
void close_target(Output *output, const Transfer *transfer);

#endif
