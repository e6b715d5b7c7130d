/* Where output goes: a file, which is replaced whole at the commit or not at all, or a stream, such
 * as a pipe, a device or a descriptor that the process was given, which takes bytes as they come.
 * Every failure is STATUS_IO, and names the destination. */
#ifndef SIGTAU_IO_DESTINATION_H
#define SIGTAU_IO_DESTINATION_H

#include "base/context.h"

typedef struct Destination Destination;

/* The path `-` is standard output. It never waits, and freeing `ctx` discards what is not
 * committed. */
Destination *destination_open(Context *ctx, const char *path);
/* These three are described in `output.h`. */
void destination_heed(Destination *destination, const Limits *limits);
bool destination_is_stream(const Destination *destination);
bool destination_has_reader(Destination *destination);

/* What a failed write held is lost, so every later one fails too, and so does the commit. */
void destination_write(Destination *destination, const char *bytes, size_t count);
void destination_commit(Destination *destination);

#endif
