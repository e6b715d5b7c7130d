/* How the tokens of the formula language are spelled. The texts here end in a NUL. */
#ifndef SIGTAU_FORMULA_SPELLING_H
#define SIGTAU_FORMULA_SPELLING_H

#include "io/characters.h"

typedef enum TokenKind {
  TOKEN_NAME,
  TOKEN_NUMBER,
  TOKEN_OPEN,
  TOKEN_NOT, /* Up to here, they start an operand. */
  TOKEN_POWER,
  TOKEN_TIMES,
  TOKEN_DIVIDE,
  TOKEN_PLUS,
  TOKEN_MINUS, /* From TOKEN_POWER to here, they are arithmetic. */
  TOKEN_AT_LEAST,
  TOKEN_AT_MOST,
  TOKEN_EQUAL,
  TOKEN_UNEQUAL,
  TOKEN_LESS,
  TOKEN_GREATER, /* From TOKEN_AT_LEAST to here, they compare. */
  TOKEN_AND,
  TOKEN_XOR,
  TOKEN_OR,
  TOKEN_IMPLIES,
  TOKEN_IFF, /* From TOKEN_AND to here, they bind ever more loosely. */
  TOKEN_CLOSE,
  TOKEN_COMMA,
  TOKEN_COLON,
  TOKEN_SEMICOLON,
  TOKEN_ASSIGN,
  TOKEN_DOTS,
  TOKEN_STRAY, /* A character that starts no token. */
  TOKEN_END,
  TOKEN_VARIABLES, /* From here on, they start a statement. */
  TOKEN_MINIMIZE,
  TOKEN_MAXIMIZE,
  TOKEN_FORBID,
  TOKEN_REQUIRE,
  TOKEN_DEFINE,
  TOKEN_INTEGER,
} TokenKind;

/* The kind and length of the token that starts the text; `Y`, `O`, `define` and `integer` are
 * names, and a quoted name lacks its closing quote. It looks at most a few bytes past `reach`, so a
 * caller can tell whether the text was long enough. */
TokenKind formula_classify(const char *text, size_t *length, size_t *reach);
/* The bytes of the first character of the text if a name may hold it, or 0. */
size_t formula_name_character(const char *text);
/* Whether the text reads as that name wherever it stands, with no quotes. */
bool formula_name_is_plain(const char *name);

static inline size_t scan_digits(const char *text) {
  size_t length = 0;
  while (is_digit(text[length]))
    length++;
  return length;
}

#endif
