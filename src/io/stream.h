/* The one input stream. It unpacks and decodes, so that every reader sees clean UTF-8: no
 * byte-order mark, `\n` for every line end, `-` for a pasted minus sign, a space for a no-break
 * space, and no NUL. It holds a window of the input, never the whole. */
#ifndef SIGTAU_IO_STREAM_H
#define SIGTAU_IO_STREAM_H

#include "base/context.h"

enum { END_OF_INPUT = -1, STREAM_PADDING = 16, LONGEST_TOKEN = 1 << 26 };

struct Source;

/* Readers may scan the window [at, end) directly and move `at`. STREAM_PADDING NUL bytes follow. */
typedef struct Stream {
  Context *ctx; /* Its own: freeing this closes the stream. */
  const char *name;
  const char *at;
  const char *end;
  struct StreamState *state;
} Stream;

/* Both count from 1; the column counts characters. */
typedef struct Position {
  uint64_t line;
  uint64_t column;
} Position;

/* The position's line as a `Problem` records it. */
static inline uint32_t line_of(Position position) {
  return position.line <= INT32_MAX ? (uint32_t)position.line : 0;
}

/* The path `-` is standard input. */
Stream *stream_open(Context *parent, const char *path);
/* The bytes must outlive the stream. `name` stands for it in messages. */
Stream *stream_of_bytes(Context *parent, const char *name, const char *bytes, size_t length);
/* Takes its bytes from a source (`source.h`), which must outlive it, under that source's name. */
Stream *stream_of_source(Context *parent, struct Source *source);

/* Moves the window so that it holds `count` bytes from `at` on, or all that is left, and returns
 * whether it holds `count`. Pointers into the old window become invalid. It fails with
 * STATUS_TOO_LARGE if `count` passes LONGEST_TOKEN. */
bool stream_fill(Stream *stream, size_t count);

static inline int stream_peek(Stream *stream) {
  if (stream->at == stream->end && !stream_fill(stream, 1))
    return END_OF_INPUT;
  return (unsigned char)*stream->at;
}

/* The position of `at`. It costs the distance from the last call, so ask once for a statement and
 * not for each token. */
Position stream_position(Stream *stream);
/* The text of the position's line near that column, and below it a caret, if the window still
 * holds it; otherwise the empty string. The window keeps some hundred bytes before `at`. */
const char *stream_excerpt(Stream *stream, Position position);

/* Both put `NAME:LINE:COLUMN: ` before the message. The first fails with STATUS_INPUT. */
_Noreturn void stream_fail(Stream *stream, Position position, const char *format, ...)
    PRINTF_LIKE(3, 4);
void stream_warn(Stream *stream, Position position, const char *format, ...) PRINTF_LIKE(3, 4);
/* The same for `caution`. */
void stream_caution(Stream *stream, Position position, const char *format, ...) PRINTF_LIKE(3, 4);
/* Fails with STATUS_TOO_LARGE at the current position: there are more `things` than `limit`. */
_Noreturn void stream_refuse(Stream *stream, const char *things, uint64_t limit);

/* Whether the path ends as those of gzip, xz, lzma and bzip2 do. */
bool is_packed_path(const char *path);
/* Whether the path has this extension, in any case, before any extension of a compressor. */
bool has_extension(const char *path, const char *extension);
/* Skips what is left, so that damage after the last statement of a compressed file is noticed. */
void stream_finish(Stream *stream);

#endif
