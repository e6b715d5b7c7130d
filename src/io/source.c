#include "io/source.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

/* How long a silent pipe may keep the limits from being looked at. */
enum { WAIT_MILLISECONDS = 100 };

Source *source_new(Context *ctx, const char *name,
                   size_t (*read)(Source *source, unsigned char *into, size_t room), void *data) {
  Source *source = NEW(ctx, Source);
  unsigned char *buffer = reallocate(ctx, NULL, SOURCE_BLOCK, 1);
  *source = (Source){ctx, name, buffer, buffer, buffer, false, read, data};
  return source;
}

bool source_fill(Source *source, size_t count) {
  size_t size = source_size(source);
  if (size >= count || source->exhausted)
    return size >= count;
  memmove(source->buffer, source->at, size);
  source->at = source->buffer;
  source->end = source->buffer + size;
  while (size < count && !source->exhausted) {
    const size_t added = source->read(source, source->buffer + size, SOURCE_BLOCK - size);
    source->exhausted = added == 0;
    source->end += added;
    size += added;
  }
  return size >= count;
}

static size_t read_file(Source *source, unsigned char *into, size_t room) {
  struct pollfd file = {.fd = *(const int *)source->data, .events = POLLIN};
  for (;;) {
    const int ready = poll(&file, 1, WAIT_MILLISECONDS);
    const ssize_t count = ready > 0 ? read(file.fd, into, room) : -1;
    if (count >= 0)
      return (size_t)count;
    if (ready != 0 && errno != EINTR && errno != EAGAIN)
      fail(source->ctx, STATUS_IO, "%s: cannot read: %s", source->name, strerror(errno));
    poll_limits(source->ctx);
  }
}

static void close_file(void *descriptor) {
  close(*(const int *)descriptor);
}

/* Opening a named pipe waits for its writer, until a signal comes. */
static int open_within_limits(Context *ctx, const char *path, int flags) {
  for (;;) {
    const int descriptor = open(path, flags | O_CLOEXEC);
    if (descriptor >= 0 || errno != EINTR)
      return descriptor;
    poll_limits(ctx);
  }
}

Source *source_open(Context *ctx, const char *path, const char *name) {
  int *descriptor = NEW(ctx, int);
  *descriptor = STDIN_FILENO;
  if (strcmp(path, "-") != 0) {
    *descriptor = open_within_limits(ctx, path, O_RDONLY);
    if (*descriptor < 0)
      fail(ctx, STATUS_IO, "%s: cannot open: %s", name, strerror(errno));
    context_defer(ctx, close_file, descriptor);
  }
  return source_new(ctx, name, read_file, descriptor);
}

Source *source_of_bytes(Context *ctx, const char *name, const char *bytes, size_t length) {
  Source *source = NEW(ctx, Source);
  const unsigned char *start = (const unsigned char *)(length ? bytes : "");
  *source = (Source){ctx, name, start, start + length, .exhausted = true};
  return source;
}
