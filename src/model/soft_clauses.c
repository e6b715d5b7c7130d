#include "model/soft_clauses.h"

bool are_soft_clauses(Terms terms) {
  bool negation = false;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (term.factors.size < 2)
      continue;
    if (int_sign(term.coef) < 0)
      return false;
    FOR_EACH (lit, term.factors)
      negation |= lit_negated(*lit);
  }
  return negation;
}
