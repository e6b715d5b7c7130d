/* The words of the LP format. Line ends are mostly space, but a section's keyword starts a line,
 * and since no word is reserved, what surrounds it must tell it from a variable. */
#ifndef SIGTAU_FORMAT_LP_LP_TOKENS_H
#define SIGTAU_FORMAT_LP_LP_TOKENS_H

#include "format/lp/mip.h"

/* The comment that heads the files that we write. Their numbers are no doubles. */
#define LITERAL_MARK "\\ sigtau: each number is exact as written"

typedef enum LpSection {
  LP_NO_SECTION,
  LP_MINIMIZE,
  LP_MAXIMIZE,
  LP_ROWS,
  LP_CUTS,
  LP_BOUNDS,
  LP_BINARIES,
  LP_GENERALS,
  LP_SEMICONTINUOUS,
  LP_SETS,
  LP_GENERAL_CONSTRAINTS,
  LP_UNSUPPORTED,
  LP_END,
} LpSection;

typedef struct LpLexer {
  Context *ctx;
  Stream *stream;
  Mip *mip;
  bool on_new_line;  /* Since the last token. */
  bool in_objective; /* Its numbers decide no solution. */
  /* How the last section's keyword was set. */
  uint64_t keyword_column;
  bool keyword_in_capitals;
  bool marked;     /* With LITERAL_MARK. */
  Text noted_name; /* What a comment in such a file calls the next row. */
  Text label;
  Ratio written; /* The last number, before it was given a meaning. */
} LpLexer;

/* Whether a variable of this name could be taken for a keyword, by us or by another reader. */
bool lp_is_reserved(Word name);

/* The rest of `next_token`, from a line's end or a comment on. */
int skip_line_ends(LpLexer *lexer);

/* Skips space and comments, and returns the next character. */
static inline int next_token(LpLexer *lexer) {
  const int next = skip_blanks(lexer->stream);
  return next == '\n' || next == '\\' ? skip_line_ends(lexer) : next;
}

static inline void consume(LpLexer *lexer, size_t length) {
  lexer->stream->at += length;
  lexer->on_new_line = false;
}

static inline bool accept_symbol(LpLexer *lexer, const char *symbol) {
  const bool found = next_token(lexer) == *symbol && accept_text(lexer->stream, symbol);
  if (found)
    lexer->on_new_line = false;
  return found;
}

/* The position of the next token. */
Position token_position(LpLexer *lexer);
/* The name at `at`, or an empty word. It may hold indices in brackets. */
Word peek_name(Stream *stream);
/* The character after the blanks from `offset` on. */
int peek_after(Stream *stream, size_t offset);

/* The section whose keyword comes next, if any, and that keyword's length. */
LpSection peek_section(LpLexer *lexer, size_t *length);
void consume_keyword(LpLexer *lexer, size_t length);
bool section_goes_on(LpLexer *lexer);

/* Consumes `NAME:`. The name is empty if there is none, and lasts until the next call. */
Word accept_label(LpLexer *lexer);
/* Returns NO_VAR if no variable comes next. */
Var accept_variable(LpLexer *lexer);
Var read_variable(LpLexer *lexer);
/* The product of any number of signs, or 0 if none comes next. */
int accept_signs(LpLexer *lexer);
/* A number with no sign, as it is meant. */
bool accept_number(LpLexer *lexer, Ratio *number);
bool accept_infinity(LpLexer *lexer);
/* A number or an infinity, with its sign. */
bool accept_signed(LpLexer *lexer, Bound *value);

bool starts_relation(LpLexer *lexer);
/* In this format `<` means `<=`. */
Relation read_relation(LpLexer *lexer, const char *expected);

#endif
