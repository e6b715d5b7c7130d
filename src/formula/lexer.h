/* The tokens of the formula language. The stream stays at the start of the current token, so its
 * position is that token's. */
#ifndef SIGTAU_FORMULA_LEXER_H
#define SIGTAU_FORMULA_LEXER_H

#include "base/ratio.h"
#include "base/vector.h"
#include "formula/spelling.h"
#include "io/stream.h"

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

#endif
