/* The object that `sigtau solve --json` prints: its "assignment" and its "objective". */
#include "format/solution/readers.h"
#include "io/decode.h"

typedef struct Reader {
  Assignment *assignment;
  Stream *stream;
  Text key;
  Text value;
} Reader;

static void expect(Stream *stream, char mark, const char *expected) {
  if (skip_space(stream) != mark)
    fail_expected(stream, expected);
  stream->at++;
}

static uint32_t read_code_unit(Stream *stream) {
  uint32_t unit = 0;
  for (int i = 0; i < 4; i++, stream->at++) {
    if (hex_digit(stream_peek(stream)) < 0)
      fail_expected(stream, "a hexadecimal digit");
    unit = 16 * unit + (uint32_t)hex_digit(*stream->at);
  }
  return unit;
}

/* After the backslash. */
static uint32_t read_escape(Stream *stream) {
  static const char letters[] = "\"\\/bfnrt";
  static const char meanings[] = "\"\\/\b\f\n\r\t";
  if (accept_text(stream, "u")) {
    const uint32_t unit = read_code_unit(stream);
    const bool paired = unit >> 10 == 0xd800 >> 10 && accept_text(stream, "\\u");
    return paired ? 0x10000 + ((unit & 0x3ff) << 10 | (read_code_unit(stream) & 0x3ff)) : unit;
  }
  const char *letter = strchr(letters, stream_peek(stream));
  if (!letter)
    fail_expected(stream, "one of JSON's escapes");
  stream->at++;
  return (uint32_t)meanings[letter - letters];
}

static Word ended(Context *ctx, Text *text) {
  PUSH(ctx, *text, '\0');
  return (Word){text->data, text->size - 1};
}

static Word read_string(Reader *reader, Text *text) {
  Context *ctx = reader->assignment->ctx;
  Stream *stream = reader->stream;
  expect(stream, '"', "a name in quotes");
  text->size = 0;
  while (!accept_text(stream, "\"")) {
    if (ends_line(stream_peek(stream)))
      fail_expected(stream, "the '\"' that closes the string");
    char bytes[LONGEST_CHARACTER] = {*stream->at++};
    const size_t length = bytes[0] == '\\' ? encode_utf8(read_escape(stream), bytes) : 1;
    APPEND(ctx, *text, bytes, length);
  }
  return ended(ctx, text);
}

static bool is_in_literal(int character) {
  return is_visible(character) && !strchr("{}[],:\"", character);
}

/* A string's content, or a number or a keyword as it is spelled. */
static Word read_scalar(Reader *reader) {
  Stream *stream = reader->stream;
  if (skip_space(stream) == '"')
    return read_string(reader, &reader->value);
  const Word word = peek_while(stream, is_in_literal);
  if (!word.length)
    fail_expected(stream, "a number or a string");
  stream->at += word.length;
  return word;
}

static void skip_value(Reader *reader) {
  Stream *stream = reader->stream;
  size_t depth = 0;
  do {
    const int next = skip_space(stream);
    if (next == '{' || next == '[' || (depth && strchr("}],:", next))) {
      depth = depth + (next == '{' || next == '[') - (next == '}' || next == ']');
      stream->at++;
    } else {
      read_scalar(reader);
    }
  } while (depth);
}

/* Reads up to the next value of an object, or returns false after its end. */
static bool next_member(Reader *reader, bool first, Word *key) {
  Stream *stream = reader->stream;
  if (first)
    expect(stream, '{', "an object");
  skip_space(stream);
  if (accept_text(stream, "}"))
    return false;
  if (!first)
    expect(stream, ',', "',' or '}'");
  *key = read_string(reader, &reader->key);
  expect(stream, ':', "':'");
  skip_space(stream);
  return true;
}

static void read_values(Reader *reader) {
  Word name;
  for (bool first = true; next_member(reader, first, &name); first = false) {
    const Position position = stream_position(reader->stream);
    Word value = read_scalar(reader);
    if (word_among(value, "true false"))
      value = (Word){word_is(value, "true") ? "1" : "0", 1};
    assignment_give_entry(reader->assignment, name, value, position);
  }
}

void read_json_solution(Assignment *assignment) {
  Reader reader = {assignment, .stream = assignment->stream};
  bool found = false;
  Word key;
  for (bool first = true; next_member(&reader, first, &key); first = false) {
    if (word_is(key, "assignment") && stream_peek(reader.stream) == '{') {
      found = true;
      read_values(&reader);
    } else if (word_is(key, "objective")) {
      const Word claim = read_scalar(&reader);
      assignment->has_objective =
          claim.length &&
          ratio_parse(assignment->ctx, &assignment->objective, claim.text, claim.length);
    } else {
      skip_value(&reader);
    }
  }
  if (!found)
    stream_fail(reader.stream, stream_position(reader.stream),
                "the JSON object has no \"assignment\" with a solution in it");
}
