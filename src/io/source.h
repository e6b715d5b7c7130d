/* The bytes of an input, before they are decoded: a file or memory, unpacked if it is compressed.
 */
#ifndef SIGTAU_IO_SOURCE_H
#define SIGTAU_IO_SOURCE_H

#include "base/context.h"

enum { SOURCE_BLOCK = 1 << 16 };

/* Its reader consumes [at, end) by moving `at`. */
typedef struct Source {
  Context *ctx;
  const char *name;
  const unsigned char *at;
  const unsigned char *end;
  unsigned char *buffer; /* Of SOURCE_BLOCK bytes. */
  bool exhausted;
  /* Gives between 1 and `room` more bytes, or 0 at the end. */
  size_t (*read)(struct Source *source, unsigned char *into, size_t room);
  void *data;
} Source;

/* The path `-` is standard input. The file is closed with `ctx`. */
Source *source_open(Context *ctx, const char *path, const char *name);
Source *source_of_bytes(Context *ctx, const char *name, const char *bytes, size_t length);
Source *source_new(Context *ctx, const char *name,
                   size_t (*read)(Source *source, unsigned char *into, size_t room), void *data);
/* Reads until `count` bytes, at most SOURCE_BLOCK, are at hand, and returns whether they are. */
bool source_fill(Source *source, size_t count);

/* If the source starts like gzip, xz, lzma or bzip2 data, a source of its contents; otherwise
 * itself. Data that is damaged or cut short fails with STATUS_INPUT when it is reached. */
Source *source_unpack(Source *packed);

static inline size_t source_size(const Source *source) {
  return (size_t)(source->end - source->at);
}

#endif
