#include "io/stream.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "io/decode.h"

enum {
  HISTORY = 512,      /* Bytes kept before `at`, for excerpts. */
  EXCERPT_REACH = 60, /* Characters shown on either side of the caret. */
  TICKS_PER_BYTE = 6, /* For decoding, and for the reader's scan. */
};

/* A place in the window. */
typedef struct Mark {
  size_t offset;
  Position position;
} Mark;

typedef struct StreamState {
  Decoder decoder;
  char *window;
  size_t capacity; /* Without the padding. */
  Position start;  /* Of the window's first byte. */
  Mark counted;    /* The last place whose position was asked for. */
} StreamState;

static void begin_stream(Stream *stream, Source *source) {
  StreamState *state = NEW(stream->ctx, StreamState);
  state->decoder = decoder_new(source_unpack(source));
  state->window = allocate(stream->ctx, STREAM_PADDING, 1);
  state->start = state->counted.position = (Position){1, 1};
  stream->state = state;
  stream->at = stream->end = state->window;
}

static Stream *new_stream(Context *parent, const char *name) {
  Context *ctx = context_child(parent);
  Stream *stream = NEW(ctx, Stream);
  stream->ctx = ctx;
  stream->name = duplicate_text(ctx, name, strlen(name));
  return stream;
}

Stream *stream_open(Context *parent, const char *path) {
  Stream *stream = new_stream(parent, strcmp(path, "-") == 0 ? "<stdin>" : path);
  begin_stream(stream, source_open(stream->ctx, path, stream->name));
  return stream;
}

Stream *stream_of_bytes(Context *parent, const char *name, const char *bytes, size_t length) {
  Stream *stream = new_stream(parent, name);
  begin_stream(stream, source_of_bytes(stream->ctx, stream->name, bytes, length));
  return stream;
}

Stream *stream_of_source(Context *parent, Source *source) {
  Stream *stream = new_stream(parent, source->name);
  begin_stream(stream, source);
  return stream;
}

static bool starts_character(char byte) {
  return ((unsigned char)byte & 0xc0) != 0x80;
}

static Position advance(Position position, const char *from, const char *to) {
  const char *line_end = NULL;
  while ((line_end = memchr(from, '\n', (size_t)(to - from)))) {
    position = (Position){position.line + 1, 1};
    from = line_end + 1;
  }
  for (; from != to; from++)
    position.column += starts_character(*from);
  return position;
}

/* Moves the counted mark back to the start of the line that holds `offset`, or of the window. */
static void retreat(StreamState *state, size_t offset) {
  Mark *mark = &state->counted;
  while (mark->offset && (mark->offset > offset || state->window[mark->offset - 1] != '\n'))
    mark->position.line -= state->window[--mark->offset] == '\n';
  mark->position.column = mark->offset ? 1 : state->start.column;
}

static Position position_of(StreamState *state, const char *place) {
  const size_t offset = (size_t)(place - state->window);
  Mark *mark = &state->counted;
  if (offset < mark->offset)
    retreat(state, offset);
  *mark = (Mark){offset, advance(mark->position, state->window + mark->offset, place)};
  return mark->position;
}

Position stream_position(Stream *stream) {
  return position_of(stream->state, stream->at);
}

/* Drops what lies more than HISTORY before `at`. */
static void slide_window(Stream *stream) {
  StreamState *state = stream->state;
  if (stream->at - state->window <= HISTORY)
    return;
  const char *first = stream->at - HISTORY;
  const size_t kept = (size_t)(stream->end - first);
  state->start = position_of(state, first);
  state->counted.offset = 0;
  memmove(state->window, first, kept + STREAM_PADDING);
  stream->at = state->window + HISTORY;
  stream->end = state->window + kept;
}

static void grow_window(Stream *stream) {
  StreamState *state = stream->state;
  const ptrdiff_t at = stream->at - state->window;
  const ptrdiff_t end = stream->end - state->window;
  const size_t capacity = MAX(2 * state->capacity, (size_t)SOURCE_BLOCK);
  state->window = reallocate(stream->ctx, state->window, capacity + STREAM_PADDING, 1);
  state->capacity = capacity;
  stream->at = state->window + at;
  stream->end = state->window + end;
}

bool stream_fill(Stream *stream, size_t count) {
  StreamState *state = stream->state;
  if ((size_t)(stream->end - stream->at) >= count)
    return true;
  if (count > LONGEST_TOKEN)
    stream_refuse(stream, "bytes in a name or a number", LONGEST_TOKEN);
  slide_window(stream);
  while ((size_t)(stream->end - stream->at) < count) {
    const size_t size = (size_t)(stream->end - state->window);
    if (size + LONGEST_CHARACTER > state->capacity)
      grow_window(stream);
    const size_t added = decode(&state->decoder, state->window + size, state->capacity - size);
    memset(state->window + size + added, 0, STREAM_PADDING);
    stream->end += added;
    if (!added && state->decoder.fault)
      stream_fail(stream, position_of(state, stream->end), "%s", state->decoder.fault);
    if (!added)
      return false;
    spend(stream->ctx, TICKS_PER_BYTE * (Work)added);
  }
  return true;
}

void stream_finish(Stream *stream) {
  Source *source = stream->state->decoder.source;
  stream->at = stream->end;
  do {
    source->at = source->end;
    spend(stream->ctx, SOURCE_BLOCK);
  } while (source_fill(source, 1));
}

/* Where the window holds the position, or NULL. */
static const char *find_position(const Stream *stream, Position wanted) {
  Position position = stream->state->start;
  for (const char *place = stream->state->window;; place++) {
    if (position.line == wanted.line && position.column == wanted.column &&
        starts_character(*place))
      return place;
    if (place == stream->end)
      return NULL;
    position = advance(position, place, place + 1);
  }
}

const char *stream_excerpt(Stream *stream, Position position) {
  const char *caret = find_position(stream, position);
  if (!caret)
    return "";
  const char *from = caret;
  int indent = 0;
  while (from != stream->state->window && from[-1] != '\n' && indent < EXCERPT_REACH)
    indent += starts_character(*--from);
  while (from != caret && !starts_character(*from))
    from++;
  const char *to = caret;
  for (int shown = 0; *to && *to != '\n'; to++) {
    shown += starts_character(*to);
    if (shown > EXCERPT_REACH)
      break;
  }
  char *excerpt = format_text(stream->ctx, "%.*s\n%*s^", (int)(to - from), from, indent, "");
  for (ptrdiff_t i = 0; i < to - from; i++)
    if ((unsigned char)excerpt[i] < ' ')
      excerpt[i] = ' ';
  return excerpt;
}

#define PLACED "%s:%" PRIu64 ":%" PRIu64 ": "

void stream_fail(Stream *stream, Position position, const char *format, ...) {
  char cause[MESSAGE_SIZE];
  FORMAT_MESSAGE(cause, format);
  fail(stream->ctx, STATUS_INPUT, PLACED "%s", stream->name, position.line, position.column, cause);
}

void stream_warn(Stream *stream, Position position, const char *format, ...) {
  char cause[MESSAGE_SIZE];
  FORMAT_MESSAGE(cause, format);
  warn(stream->ctx, PLACED "%s", stream->name, position.line, position.column, cause);
}

void stream_caution(Stream *stream, Position position, const char *format, ...) {
  char cause[MESSAGE_SIZE];
  FORMAT_MESSAGE(cause, format);
  caution(stream->ctx, PLACED "%s", stream->name, position.line, position.column, cause);
}

void stream_refuse(Stream *stream, const char *things, uint64_t limit) {
  const Position position = stream_position(stream);
  fail(stream->ctx, STATUS_TOO_LARGE, PLACED "too many %s; the limit is %" PRIu64, stream->name,
       position.line, position.column, things, limit);
}

/* The length of the name without the suffix, or all of it if it ends otherwise. */
static size_t without_suffix(const char *name, size_t length, const char *suffix) {
  const size_t size = strlen(suffix);
  return size <= length && !strncasecmp(name + length - size, suffix, size) ? length - size
                                                                            : length;
}

static size_t unpacked_length(const char *path) {
  static const char *const packed[] = {".gz", ".xz", ".lzma", ".bz2"};
  size_t length = strlen(path);
  for (size_t i = 0; i < LENGTH(packed); i++)
    length = without_suffix(path, length, packed[i]);
  return length;
}

bool is_packed_path(const char *path) {
  return path[unpacked_length(path)] != '\0';
}

bool has_extension(const char *path, const char *extension) {
  const size_t length = unpacked_length(path);
  return without_suffix(path, length, extension) < length;
}
