/* The tokens of the formula language. The stream stays at the start of the current token, so its
 * position is that token's. */
#ifndef SIGTAU_FORMULA_LEXER_H
#define SIGTAU_FORMULA_LEXER_H

#include "base/ratio.h"
#include "base/vector.h"
#include "io/stream.h"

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

/* A name without its quotes and escapes. The text is valid until the next token. */
typedef struct NameToken {
  const char *text;
  size_t length;
  char letter; /* If the name is a letter and a number, these two; otherwise 0. */
  size_t number;
} NameToken;

typedef struct FormulaLexer {
  Context *ctx;
  Stream *stream;
  bool listing; /* Names follow each other, so no operator is ever due. */
  TokenKind previous;
  TokenKind kind;
  size_t length; /* Of the token as it is written. */
  bool starts_line;

  NameToken name;
  Ratio number; /* Not always in lowest terms. */
  Text unquoted;
  Position ending; /* Near the end of the input: where the token before this one ends. */
} FormulaLexer;

/* Starts at the first token. */
FormulaLexer formula_lexer(Context *ctx, Stream *stream);
void formula_advance(FormulaLexer *lexer);
/* A shortcut through `*x1*x2*x3` when the current token is its first `*`. Returns how many names it
 * took, perhaps none. If it took any, the last is now the current token, and no `^` follows. */
size_t formula_take_factors(FormulaLexer *lexer, NameToken *names, size_t most);
/* Whether the current token is that word, in any case and with no quotes. */
bool formula_at_word(const FormulaLexer *lexer, const char *word);
/* Whether the current token is a name with a `:` after it. */
bool formula_at_label(FormulaLexer *lexer);
/* Fails with the line of the position, and a caret below it. */
_Noreturn void formula_fail(const FormulaLexer *lexer, Position position, const char *message);
/* Fails at the current token, saying what it is and what was expected instead. */
_Noreturn void formula_unexpected(const FormulaLexer *lexer, const char *expected);

/* The bytes of the first character of the text if a name may hold it, or 0. */
size_t formula_name_character(const char *text);
/* Whether the text reads as that name wherever it stands, with no quotes. */
bool formula_name_is_plain(const char *name);

#endif
