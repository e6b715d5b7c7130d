#include "io/scan.h"

#include <inttypes.h>

#include "term/literal.h"

enum { LONGEST_SHOWN = 60 };

int shown_length(Word word) {
  size_t length = MIN(word.length, (size_t)LONGEST_SHOWN);
  while (length && length < word.length && ((unsigned char)word.text[length] & 0xc0) == 0x80)
    length--;
  return (int)length;
}

bool accept_text(Stream *stream, const char *text) {
  size_t length = 0;
  for (; text[length]; length++)
    if (peek_ahead(stream, length) != (unsigned char)text[length])
      return false;
  stream->at += length;
  return true;
}

static bool equal_ignoring_case(const char *text, const char *keyword, size_t length) {
  for (size_t i = 0; i < length; i++)
    if ((is_letter(text[i]) ? text[i] | 0x20 : text[i]) != keyword[i])
      return false;
  return true;
}

bool is_spelled(Word word, const char *text) {
  return word.length == strlen(text) && !memcmp(word.text, text, word.length);
}

bool word_is(Word word, const char *keyword) {
  return equal_ignoring_case(word.text, keyword, word.length) && !keyword[word.length];
}

bool word_among(Word word, const char *keywords) {
  while (*keywords) {
    size_t length = 0;
    while (keywords[length] && keywords[length] != ' ')
      length++;
    if (length == word.length && equal_ignoring_case(word.text, keywords, length))
      return true;
    keywords += length + (keywords[length] == ' ');
  }
  return false;
}

bool accept_word(Stream *stream, const char *keywords) {
  const Word word = peek_word(stream);
  const bool found = word_among(word, keywords);
  if (found)
    stream->at += word.length;
  return found;
}

void skip_line(Stream *stream) {
  do {
    const char *line_end = memchr(stream->at, '\n', (size_t)(stream->end - stream->at));
    if (line_end) {
      stream->at = line_end + 1;
      return;
    }
    stream->at = stream->end;
  } while (stream_fill(stream, 1));
}

int skip_comments(Stream *stream, const char *marks) {
  for (;;) {
    const int next = skip_space(stream);
    if (next == END_OF_INPUT || !strchr(marks, next))
      return next;
    skip_line(stream);
  }
}

void expect_content(Stream *stream) {
  if (!peek_ahead(stream, span_while(stream, 0, is_space)))
    stream_fail(stream, stream_position(stream), "the input is empty");
}

void expect_line_end(Stream *stream) {
  if (!ends_line(skip_blanks(stream)))
    fail_expected(stream, "the end of the line");
  skip_line(stream);
}

static bool is_printable(int character) {
  return character > ' ' && character != 0x7f;
}

void fail_expected(Stream *stream, const char *expected) {
  const int next = stream_peek(stream);
  stream_fill(stream, LONGEST_SHOWN + 1);
  Word found = {stream->at, 0};
  while (found.length <= LONGEST_SHOWN && is_printable((unsigned char)found.text[found.length]))
    found.length++;
  const Position position = stream_position(stream);
  if (ends_line(next))
    stream_fail(stream, position, "found the end of the %s; expected %s",
                next == '\n' ? "line" : "input", expected);
  if (is_blank(next))
    stream_fail(stream, position, "found a space; expected %s", expected);
  if (!found.length)
    stream_fail(stream, position, "found the control character %d; expected %s", next, expected);
  stream_fail(stream, position, "found '%.*s'; expected %s", SHOWN(found), expected);
}

void check_announced(Stream *stream, Position header, uint64_t announced, uint64_t found,
                     const char *one, const char *many) {
  if (announced != found)
    stream_caution(stream, header, "the header announces %" PRIu64 " %s, but there %s %" PRIu64,
                   announced, announced == 1 ? one : many, found == 1 ? "is" : "are", found);
}

bool is_decimal(Word word) {
  bool has_digit = false;
  for (size_t i = 0; i < word.length; i++) {
    if (!is_digit(word.text[i]) && !strchr(i ? "+-.eE" : "+-.", word.text[i]))
      return false;
    has_digit |= is_digit(word.text[i]);
  }
  return has_digit;
}

bool word_to_count(Word word, uint64_t *count) {
  uint64_t value = 0;
  for (size_t i = 0; i < word.length; i++) {
    if (!is_digit(word.text[i]))
      return false;
    value = value >= UINT64_MAX / 10 ? UINT64_MAX : 10 * value + (uint64_t)(word.text[i] - '0');
  }
  *count = value;
  return word.length > 0;
}

uint64_t read_count(Stream *stream, const char *what) {
  const Word word = peek_word(stream);
  uint64_t count = 0;
  if (!word_to_count(word, &count))
    fail_expected(stream, what);
  stream->at += word.length;
  return count;
}

uint32_t read_size(Stream *stream, const char *what) {
  uint64_t count = 0;
  if (word_to_count(peek_word(stream), &count) && count > MAX_VARIABLES)
    stream_refuse(stream, "variables", MAX_VARIABLES);
  return (uint32_t)read_count(stream, what);
}

/* The common case: a sign, and few enough digits around a point to fit a word. */
static bool parse_short_decimal(Word word, Ratio *result) {
  if (!word.length || word.length > SMALL_DIGITS)
    return false;
  const bool negative = word.text[0] == '-';
  size_t i = negative || word.text[0] == '+';
  if (i == word.length || !is_digit(word.text[i]))
    return false;
  int64_t numerator = 0;
  int64_t denominator = 1;
  for (; i < word.length && is_digit(word.text[i]); i++)
    numerator = 10 * numerator + (word.text[i] - '0');
  if (i < word.length && word.text[i] == '.') {
    for (i++; i < word.length && is_digit(word.text[i]); i++, denominator *= 10)
      numerator = 10 * numerator + (word.text[i] - '0');
    const int64_t common = gcd64(numerator, denominator);
    numerator /= common;
    denominator /= common;
  }
  *result = (Ratio){SMALL(negative ? -numerator : numerator), SMALL(denominator)};
  return i == word.length;
}

Ratio read_number_word(Context *ctx, Stream *stream, Word word, const char *what) {
  Ratio number = RATIO(0);
  if (!parse_short_decimal(word, &number)) {
    spend(ctx, MICROSECOND + 10 * (Work)word.length);
    if (!word.length || !ratio_parse(ctx, &number, word.text, word.length)) {
      const bool comma = memchr(word.text, ',', word.length);
      fail_expected(stream, comma ? "a number with a decimal point and no comma" : what);
    }
    spend(ctx, (Work)(int_bits(number.numerator) + int_bits(number.denominator)));
  }
  stream->at += word.length;
  return number;
}

Ratio read_unsigned(Context *ctx, Stream *stream) {
  size_t length = span_while(stream, 0, is_digit);
  if (stream->at[length] == '.')
    length = span_while(stream, length + 1, is_digit);
  if ((stream->at[length] | 0x20) == 'e') {
    const int after = peek_ahead(stream, length + 1);
    const size_t digits = length + 1 + (after == '+' || after == '-');
    if (is_digit(peek_ahead(stream, digits)))
      length = span_while(stream, digits, is_digit);
  }
  if (stream->at[length] == ',' || stream->at[length] == '.')
    fail_expected(stream, "a number with at most one decimal point and no comma");
  return read_number_word(ctx, stream, (Word){stream->at, length},
                          "a number, with an exponent of at most 100000");
}

int compare_ratios(Context *ctx, Ratio a, Ratio b) {
  if (int_is_one(a.denominator) && int_is_one(b.denominator))
    return int_compare(a.numerator, b.numerator);
  Ratio difference = RATIO(0);
  ratio_sub(ctx, &difference, a, b);
  const int sign = int_sign(difference.numerator);
  ratio_clear(&difference);
  return sign;
}

/* Stops at the closing quote. */
static Word read_within_quotes(Context *ctx, Stream *stream, Text *name, bool escaped_bytes) {
  enum { ESCAPE_LENGTH = 4 };
  name->size = 0;
  stream->at++;
  for (;;) {
    int next = stream_peek(stream);
    if (next == '"' && peek_ahead(stream, 1) != '"')
      return (Word){name->size ? name->data : "", name->size};
    if (escaped_bytes && next == '\\' && stream_fill(stream, ESCAPE_LENGTH) &&
        escaped_byte(stream->at) > 0) {
      PUSH(ctx, *name, (char)escaped_byte(stream->at));
      stream->at += ESCAPE_LENGTH;
      continue;
    }
    if (next == '"' || (next == '\\' && strchr("\"\\", peek_ahead(stream, 1)))) {
      stream->at++;
      next = stream_peek(stream);
    }
    if (ends_line(next))
      fail_expected(stream, "the '\"' that closes the name");
    PUSH(ctx, *name, (char)next);
    stream->at++;
  }
}

Word read_quoted(Context *ctx, Stream *stream, Text *name) {
  const Word word = read_within_quotes(ctx, stream, name, false);
  if (!word.length)
    fail_expected(stream, "a name between the quotes");
  stream->at++;
  return word;
}

Word read_escaped(Context *ctx, Stream *stream, Text *name) {
  const Word word = read_within_quotes(ctx, stream, name, true);
  stream->at++;
  return word;
}
