/* Buffered output. A file is replaced whole, at `output_commit`, or not at all. A failed write
 * fails with STATUS_IO, and so does all that would follow it. */
#ifndef SIGTAU_IO_OUTPUT_H
#define SIGTAU_IO_OUTPUT_H

#include "base/ratio.h"

/* After `output_reserve`, writers may fill [at, end) directly and move `at`. */
typedef struct Output {
  Context *ctx; /* Its own: freeing this discards what is not committed. */
  char *at;
  char *end;
  struct OutputState *state;
} Output;

/* The path `-` is standard output. It never waits: a named pipe's reader may come later. */
Output *output_open(Context *parent, const char *path);
/* For output that has to go on past these limits. It then ignores its own task's. Once these have
 * expired, a named pipe that takes nothing for a while is a failure. */
void output_heed(Output *output, const Limits *limits);
/* Whether it is a pipe, a device or an inherited descriptor, which is appended to, not replaced. */
bool output_is_stream(const Output *output);
/* False while nobody has opened the named pipe for reading. */
bool output_has_reader(Output *output);

Output *output_to_memory(Context *parent);
/* What was written to memory, with a NUL after it. It lives as long as the output. */
const char *output_contents(Output *output, size_t *length);
/* Hands what is buffered to the system. */
void output_flush(Output *output);
void output_commit(Output *output);

/* Makes room for `count` bytes at `at`. */
void output_reserve(Output *output, size_t count);

static inline void put_char(Output *output, char character) {
  if (output->at == output->end)
    output_reserve(output, 1);
  *output->at++ = character;
}

void put_bytes(Output *output, const char *bytes, size_t count);
void put_text(Output *output, const char *text);
void put_number(Output *output, int64_t number);
void put_int(Output *output, Int number);
/* As `ratio_text` spells it. */
void put_ratio(Output *output, Ratio number);
void put_format(Output *output, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
