/* Cautions of what is legal LP, but most likely a slip of the hand. Any unknown word is a new
 * continuous variable there, and names may hold most punctuation, so `x + y = 1;` says that the sum
 * equals a variable called `;`. Answers do not show such variables, so nothing else would tell. */
#ifndef SIGTAU_FORMAT_LP_LP_SLIPS_H
#define SIGTAU_FORMAT_LP_LP_SLIPS_H

#include "format/lp/lp_tokens.h"

/* A keyword that is also the name of this column. */
typedef struct Namesake {
  Var column;
  Position position;
} Namesake;

typedef struct Slips {
  Indices unused; /* The columns that a declaration was the first to name. */
  VECTOR(Namesake) namesakes;
} Slips;

/* At the keyword that ends a list of declarations: it may have been meant as one more of them. */
void note_keyword(Slips *slips, LpLexer *lexer);
/* After the last section. */
void question_slips(const Slips *slips, Mip *mip);

#endif
