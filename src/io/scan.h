/* The tokens that the readers share. The loops run over the stream's window, stop at the NUL after
 * it, and only then ask for more. Numbers that fit a word never reach GMP. */
#ifndef SIGTAU_IO_SCAN_H
#define SIGTAU_IO_SCAN_H

#include "base/ratio.h"
#include "base/vector.h"
#include "io/characters.h"

/* Text in the window: it lasts until the stream is next asked for anything. */
typedef struct Word {
  const char *text;
  size_t length;
} Word;

/* The arguments of `%.*s` that show a word in a message. */
#define SHOWN(word) shown_length(word), (word).text
int shown_length(Word word);

/* Any run of this many digits fits a small `Int`. */
enum { SMALL_DIGITS = 18 };

/* Returns the first character that is not skipped. */
static inline int skip_while(Stream *stream, bool (*skipped)(int character)) {
  for (;;) {
    const char *at = stream->at;
    while (skipped((unsigned char)*at))
      at++;
    stream->at = at;
    if (*at)
      return (unsigned char)*at;
    if (!stream_fill(stream, 1))
      return END_OF_INPUT;
  }
}

static inline int skip_blanks(Stream *stream) {
  return skip_while(stream, is_blank);
}

static inline int skip_space(Stream *stream) {
  return skip_while(stream, is_space);
}

/* The character `offset` bytes after `at`, or NUL past the end. */
static inline int peek_ahead(Stream *stream, size_t offset) {
  if ((size_t)(stream->end - stream->at) <= offset && !stream_fill(stream, offset + 1))
    return 0;
  return (unsigned char)stream->at[offset];
}

/* The first offset from `offset` on whose character does not belong; NUL must not. */
static inline size_t span_while(Stream *stream, size_t offset, bool (*belongs)(int character)) {
  do {
    while (belongs((unsigned char)stream->at[offset]))
      offset++;
  } while (!stream->at[offset] && stream_fill(stream, offset + 1));
  return offset;
}

/* The run of such characters at `at`. It is not consumed, so that errors can point at it. */
static inline Word peek_while(Stream *stream, bool (*belongs)(int character)) {
  const size_t length = span_while(stream, 0, belongs);
  return (Word){stream->at, length};
}

/* The next word on this line, which is empty at its end. */
static inline Word peek_word(Stream *stream) {
  skip_blanks(stream);
  return peek_while(stream, is_visible);
}

/* Consumes the text if it comes next. */
bool accept_text(Stream *stream, const char *text);
/* Whether the word is exactly the text. */
bool is_spelled(Word word, const char *text);
/* Keywords are given in lower case, and match in any. */
bool word_is(Word word, const char *keyword);
/* Whether the word is among the keywords, which are separated by spaces. */
bool word_among(Word word, const char *keywords);
/* Consumes the next word on this line if it is among the keywords. */
bool accept_word(Stream *stream, const char *keywords);
/* Skips through the next line end. */
void skip_line(Stream *stream);
/* Skips blank lines and those that start with one of the marks, and returns the next character. */
int skip_comments(Stream *stream, const char *marks);
/* Fails if the input is blank. That is what a failed step of a pipeline leaves, so it must not pass
 * for a problem with nothing in it. */
void expect_content(Stream *stream);
/* Consumes a line end, and fails if something else comes first. */
void expect_line_end(Stream *stream);
/* Fails with "found ...; expected ...", at `at`. */
_Noreturn void fail_expected(Stream *stream, const char *expected);

/* Cautions if the header announced another number than was found, of `one` thing or of `many`:
 * the file may be cut short. */
void check_announced(Stream *stream, Position header, uint64_t announced, uint64_t found,
                     const char *one, const char *many);

/* Whether it has a digit, and nothing but what a decimal such as `-1.5e3` is made of. */
bool is_decimal(Word word);
/* Whether the word is nothing but digits. A value too large for 64 bits becomes UINT64_MAX. */
bool word_to_count(Word word, uint64_t *count);
/* Reads a word of digits on this line. `what` names it in a message. */
uint64_t read_count(Stream *stream, const char *what);
/* Reads a number of variables or vertices, or the index of one, up to MAX_VARIABLES. */
uint32_t read_size(Stream *stream, const char *what);

/* These read exact numbers, whose limbs go to `ctx`. The first consumes a word that is a number in
 * any spelling of `ratio_parse`, and fails if it is not. The second reads a number with no sign,
 * such as `12`, `.5` or `1e-3`, which anything may follow. */
Ratio read_number_word(Context *ctx, Stream *stream, Word word, const char *what);
Ratio read_unsigned(Context *ctx, Stream *stream);

static inline bool starts_number(Stream *stream, int character) {
  return is_digit(character) || (character == '.' && is_digit(peek_ahead(stream, 1)));
}

static inline void ratio_negate(Context *ctx, Ratio *number) {
  int_sub(ctx, &number->numerator, SMALL(0), number->numerator);
}

/* Negative, zero or positive, as a - b is. */
int compare_ratios(Context *ctx, Ratio a, Ratio b);

/* Reads a name in double quotes, in which a backslash or a doubled quote escapes, into `name`. */
Word read_quoted(Context *ctx, Stream *stream, Text *name);
/* The same for any name of the formula language: it may be empty, and `\xNN` stands for a byte. */
Word read_escaped(Context *ctx, Stream *stream, Text *name);

#endif
