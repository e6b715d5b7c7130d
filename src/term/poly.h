/* Polynomials as plain lists of weighted products: the form in which modules hand them over.
 * Merging like terms is the table's job (`table.h`). */
#ifndef SIGTAU_TERM_POLY_H
#define SIGTAU_TERM_POLY_H

#include "base/integer.h"
#include "term/literal.h"

/* Each product is canonical and may hold negated factors; the empty one is the constant. All
 * zeros is the polynomial 0. It is *merged* if its products differ and no coefficient is zero. */
typedef struct Poly {
  LitLists products;
  VECTOR(Int) coefs;
} Poly;

/* Borrowed from a polynomial. */
typedef struct Term {
  Int coef;
  LitSpan factors;
} Term;

/* A borrowed run of a polynomial's terms. It stays valid while the polynomial grows. */
typedef struct Terms {
  const Poly *poly;
  size_t first;
  size_t size;
} Terms;

static inline Terms poly_terms(const Poly *poly) {
  return (Terms){poly, 0, poly->coefs.size};
}

static inline Term term_at(Terms terms, size_t index) {
  const size_t at = terms.first + index;
  return (Term){terms.poly->coefs.data[at], lists_at(&terms.poly->products, at)};
}

/* Appends a copy of the term, whose factors must be canonical and lie outside `poly`. A failure
 * leaves the polynomial as it was. */
void poly_push(Context *ctx, Poly *poly, Int coef, LitSpan factors);
/* Appends `factor` times the terms, which must lie outside `poly`. */
void poly_append(Context *ctx, Poly *poly, Terms terms, Int factor);
void poly_truncate(Poly *poly, size_t size);
void poly_release(Poly *poly);

size_t terms_degree(Terms terms);
void terms_evaluate(Context *ctx, Int *result, Terms terms, const bool *values);
/* Bounds on the value, from the signs of the coefficients alone. */
void terms_range(Context *ctx, Int *low, Int *high, Terms terms);
/* Whether the absolute values of the coefficients add up to less than 2^bits, for bits <= 62. If
 * so, `coef.word` is each coefficient and no sum of them overflows. */
bool terms_fit(Terms terms, unsigned bits);

#endif
