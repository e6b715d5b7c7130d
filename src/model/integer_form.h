/* Polynomials over bits, restated over the integers that the bits spell: for writing them.
 *
 * In the result a *symbol* stands for a power of an integer. Symbols are numbered like variables,
 * but they are not 0 or 1, so such a polynomial is only fit to be printed. Bits stay wherever they
 * do not add up to a polynomial in their integer with whole coefficients. */
#ifndef SIGTAU_MODEL_INTEGER_FORM_H
#define SIGTAU_MODEL_INTEGER_FORM_H

#include "model/integers.h"

typedef struct IntegerPower {
  uint32_t integer;
  uint32_t exponent;
  uint32_t next; /* The index of the next higher power, or 0 if that has no symbol yet. */
} IntegerPower;

typedef struct IntegerForm {
  Context *ctx;
  const Problem *problem;
  /* Symbol `problem->variables + i` is `powers[i]`. The first are the integers themselves. */
  VECTOR(IntegerPower) powers;
  bool *keeps_bits; /* By integer: whether some result so far has one of its bits. */
  TermTable *keys;  /* Scratch, as is the next. */
  TermTable *merger;
} IntegerForm;

IntegerForm *integer_form_new(Context *ctx, const Problem *problem);
/* Replaces `result`, which grows in the form's context, by merged terms of the same value as the
 * merged `terms`. They may have a constant even if those have none. */
void integer_form_restate(IntegerForm *form, Terms terms, Poly *result);

static inline Lit integer_symbol(const IntegerForm *form, uint32_t integer) {
  return make_lit(form->problem->variables + integer, false);
}

#endif
