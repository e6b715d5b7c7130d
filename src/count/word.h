/* Counting the models of a 2-CNF whose variables, and so whose count, fit one word.
 *
 * It branches on the variable of highest degree, and passes the (α,β) charge of each leaf to its
 * neighbour, so that only cycles ever need a branch. */
#ifndef SIGTAU_COUNT_WORD_H
#define SIGTAU_COUNT_WORD_H

#include "base/bitset.h"
#include "base/context.h"

enum { WORD_VARIABLES = WORD_BITS - 1 };

/* It has no failed literal. All the words are sets of variables. */
typedef struct WordFormula {
  uint32_t variables;
  uint64_t neighbours[WORD_BITS];
  /* By literal: all that it makes true, and all that it makes false, its own variable included. */
  uint64_t implied[2 * WORD_BITS][2];
} WordFormula;

uint64_t count_word_formula(Context *ctx, const WordFormula *formula);

#endif
