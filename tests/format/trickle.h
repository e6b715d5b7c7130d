/* A stream whose window ends every few bytes, so that each token straddles a refill somewhere. */
#ifndef SIGTAU_TESTS_FORMAT_TRICKLE_H
#define SIGTAU_TESTS_FORMAT_TRICKLE_H

#include <string.h>

#include "io/source.h"
#include "io/stream.h"

/* After this many bytes every refill moves the window, which spoils any pointer kept into it. */
enum { TRICKLE_RUN_UP = 600 };

typedef struct Trickle {
  const char *at;
  const char *end;
  size_t step;
} Trickle;

static inline size_t trickle_read(Source *source, unsigned char *into, size_t room) {
  Trickle *trickle = source->data;
  size_t count = *trickle->at == '\n' ? strspn(trickle->at, "\n") : 0;
  count = MIN(MAX(count, trickle->step), room);
  count = MIN(count, (size_t)(trickle->end - trickle->at));
  memcpy(into, trickle->at, count);
  trickle->at += count;
  return count;
}

/* A NUL must follow the bytes. */
static inline Stream *trickling_stream(Context *ctx, const char *name, const char *bytes,
                                       size_t length, size_t step) {
  Trickle *trickle = NEW(ctx, Trickle);
  *trickle = (Trickle){bytes, bytes + length, step};
  return stream_of_source(ctx, source_new(ctx, name, trickle_read, trickle));
}

#endif
