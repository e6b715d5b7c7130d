#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/source.h"
#include "io/stream.h"

enum {
  FILE_BUFFER = 1 << 16,
  MEMORY_BUFFER = 256,
  LONGEST_NUMBER = 20,
  NO_FILE = -1,
  TEMPORARY_NAME_TRIES = 1000,
  PERMISSION_BITS = 0777,
  NEW_FILE_MODE = 0666,
};

typedef struct OutputState {
  char *buffer;
  const char *name; /* For messages; NULL for memory. */
  int descriptor;
  bool owns_descriptor;
  const char *temporary; /* Written in the target's place until the commit, if set. */
  const char *target;
  int error; /* Of a write that failed. What it held is lost, so every later one fails too. */
} OutputState;

static void discard(void *data) {
  const OutputState *state = data;
  if (state->owns_descriptor)
    close(state->descriptor);
  if (state->temporary)
    unlink(state->temporary);
}

static Output *new_output(Context *parent, size_t capacity) {
  Context *ctx = context_child(parent);
  Output *output = NEW(ctx, Output);
  OutputState *state = NEW(ctx, OutputState);
  state->buffer = reallocate(ctx, NULL, capacity, 1);
  state->descriptor = NO_FILE;
  *output = (Output){ctx, state->buffer, state->buffer + capacity, state};
  return output;
}

static _Noreturn void fail_to_write(const Output *output) {
  fail(output->ctx, STATUS_IO, "%s: cannot write: %s", output->state->name, strerror(errno));
}

/* The temporary file lies beside the target, since only there is renaming atomic. */
static void open_temporary(Output *output, const struct stat *existing) {
  OutputState *state = output->state;
  char resolved[PATH_MAX];
  if (existing && (!realpath(state->name, resolved) || access(resolved, W_OK) != 0))
    fail_to_write(output);
  state->target = existing ? format_text(output->ctx, "%s", resolved) : state->name;
  const char *slash = strrchr(state->target, '/');
  const int folder = slash ? (int)(slash + 1 - state->target) : 0;
  for (int try = 0; !state->temporary; try++) {
    const char *path =
        format_text(output->ctx, "%.*s.sigtau-%ld-%d", folder, state->target, (long)getpid(), try);
    state->descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    if (state->descriptor >= 0)
      state->temporary = path;
    else if (errno != EEXIST || try == TEMPORARY_NAME_TRIES)
      fail_to_write(output);
  }
  if (existing)
    (void)fchmod(state->descriptor, existing->st_mode & PERMISSION_BITS);
}

static bool is_standard_output(const struct stat *file) {
  struct stat standard;
  return fstat(STDOUT_FILENO, &standard) == 0 && standard.st_dev == file->st_dev &&
         standard.st_ino == file->st_ino;
}

Output *output_open(Context *parent, const char *path) {
  Output *output = new_output(parent, FILE_BUFFER);
  OutputState *state = output->state;
  const bool dash = strcmp(path, "-") == 0;
  state->name = format_text(output->ctx, "%s", dash ? "standard output" : path);
  if (is_packed_path(path))
    fail(output->ctx, STATUS_IO,
         "%s: cannot write compressed files; pipe standard output through the compressor", path);
  struct stat file;
  const bool exists = !dash && stat(path, &file) == 0;
  if (dash || (exists && is_standard_output(&file))) {
    state->descriptor = STDOUT_FILENO;
    return output;
  }
  context_defer(output->ctx, discard, state);
  /* A device or a pipe is not replaced, and opening the empty path fails at once. */
  if (!*path || (exists && !S_ISREG(file.st_mode)))
    state->descriptor = open_within_limits(output->ctx, path, O_WRONLY);
  else
    open_temporary(output, exists ? &file : NULL);
  if (state->descriptor < 0)
    fail_to_write(output);
  state->owns_descriptor = true;
  return output;
}

Output *output_to_memory(Context *parent) {
  return new_output(parent, MEMORY_BUFFER);
}

const char *output_contents(Output *output, size_t *length) {
  output_reserve(output, 1);
  *output->at = '\0';
  if (length)
    *length = (size_t)(output->at - output->state->buffer);
  return output->state->buffer;
}

void output_flush(Output *output) {
  OutputState *state = output->state;
  if (!state->name)
    return;
  const char *from = state->buffer;
  const char *const to = output->at;
  output->at = state->buffer;
  while (from != to && !state->error) {
    const ssize_t written = write(state->descriptor, from, (size_t)(to - from));
    if (written >= 0)
      from += written;
    else if (errno == EAGAIN)
      (void)poll(&(struct pollfd){.fd = state->descriptor, .events = POLLOUT}, 1, -1);
    else if (errno != EINTR)
      state->error = errno;
    /* A signal may have ended a wait for a pipe's reader. */
    if (from != to && !state->error)
      poll_limits(output->ctx);
  }
  if (state->error) {
    errno = state->error;
    fail_to_write(output);
  }
}

void output_commit(Output *output) {
  OutputState *state = output->state;
  output_flush(output);
  if (!state->owns_descriptor)
    return;
  if (state->temporary && fsync(state->descriptor) != 0 && errno != EINVAL)
    fail_to_write(output);
  const int descriptor = state->descriptor;
  state->descriptor = NO_FILE;
  state->owns_descriptor = false;
  if (close(descriptor) != 0 || (state->temporary && rename(state->temporary, state->target) != 0))
    fail_to_write(output);
  state->temporary = NULL;
}

void output_reserve(Output *output, size_t count) {
  OutputState *state = output->state;
  if ((size_t)(output->end - output->at) < count)
    output_flush(output);
  if ((size_t)(output->end - output->at) >= count)
    return;
  const size_t size = (size_t)(output->at - state->buffer);
  const size_t capacity = 2 * size + count;
  state->buffer = reallocate(output->ctx, state->buffer, capacity, 1);
  output->at = state->buffer + size;
  output->end = state->buffer + capacity;
}

void put_bytes(Output *output, const char *bytes, size_t count) {
  while (count) {
    if (output->at == output->end)
      output_reserve(output, 1);
    const size_t part = MIN(count, (size_t)(output->end - output->at));
    memcpy(output->at, bytes, part);
    output->at += part;
    bytes += part;
    count -= part;
  }
}

void put_text(Output *output, const char *text) {
  put_bytes(output, text, strlen(text));
}

void put_number(Output *output, int64_t number) {
  char digits[LONGEST_NUMBER];
  size_t first = sizeof digits;
  uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
  do {
    digits[--first] = (char)('0' + rest % 10);
    rest /= 10;
  } while (rest);
  if (number < 0)
    digits[--first] = '-';
  put_bytes(output, digits + first, sizeof digits - first);
}

void put_int(Output *output, Int number) {
  put_ratio(output, WHOLE(number));
}

void put_ratio(Output *output, Ratio number) {
  if (int_is_one(number.denominator) && int_is_small(number.numerator)) {
    put_number(output, number.numerator.word);
    return;
  }
  char *text = ratio_text(output->ctx, number);
  put_text(output, text);
  release(text);
}

void put_format(Output *output, const char *format, ...) {
  for (;;) {
    const size_t room = (size_t)(output->end - output->at);
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(output->at, room, format, arguments);
    va_end(arguments);
    if (length < 0)
      fail(output->ctx, STATUS_TOO_LARGE, "a line of output is too long");
    if ((size_t)length < room) {
      output->at += length;
      return;
    }
    output_reserve(output, (size_t)length + 1);
  }
}
