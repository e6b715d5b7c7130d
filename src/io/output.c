#include "io/output.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "io/destination.h"

enum { FILE_BUFFER = 1 << 16, MEMORY_BUFFER = 256, LONGEST_NUMBER = 20 };

typedef struct OutputState {
  char *buffer;
  Destination *destination; /* NULL for memory. */
} OutputState;

static Output *new_output(Context *parent, size_t capacity) {
  Context *ctx = context_child(parent);
  Output *output = NEW(ctx, Output);
  OutputState *state = NEW(ctx, OutputState);
  state->buffer = reallocate(ctx, NULL, capacity, 1);
  *output = (Output){ctx, state->buffer, state->buffer + capacity, state};
  return output;
}

Output *output_open(Context *parent, const char *path) {
  Output *output = new_output(parent, FILE_BUFFER);
  output->state->destination = destination_open(output->ctx, path);
  return output;
}

void output_heed(Output *output, const Limits *limits) {
  destination_heed(output->state->destination, limits);
}

bool output_is_stream(const Output *output) {
  return destination_is_stream(output->state->destination);
}

bool output_has_reader(Output *output) {
  return destination_has_reader(output->state->destination);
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
  if (!state->destination)
    return;
  const size_t size = (size_t)(output->at - state->buffer);
  output->at = state->buffer;
  destination_write(state->destination, state->buffer, size);
}

void output_commit(Output *output) {
  output_flush(output);
  if (output->state->destination)
    destination_commit(output->state->destination);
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
