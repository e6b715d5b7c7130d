#include "term/poly.h"

#include <stdlib.h>

void poly_push(Context *ctx, Poly *poly, Int coef, LitSpan factors) {
  RESERVE(ctx, poly->coefs, poly->coefs.size + 1);
  const Int copy = int_copy(ctx, coef);
  lists_push(ctx, &poly->products, factors);
  poly->coefs.data[poly->coefs.size++] = copy;
}

void poly_append(Context *ctx, Poly *poly, Terms terms, Int factor) {
  Int coef = {0};
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (!int_is_one(factor))
      int_mul(ctx, &coef, term.coef, factor);
    poly_push(ctx, poly, int_is_one(factor) ? term.coef : coef, term.factors);
    spend(ctx, 10);
  }
  int_clear(&coef);
}

void poly_truncate(Poly *poly, size_t size) {
  for (size_t i = size; i < poly->coefs.size; i++)
    int_clear(&poly->coefs.data[i]);
  poly->coefs.size = size;
  lists_truncate(&poly->products, size);
}

void poly_release(Poly *poly) {
  poly_truncate(poly, 0);
  RELEASE(poly->coefs);
  lists_release(&poly->products);
}

size_t terms_degree(Terms terms) {
  size_t degree = 0;
  for (size_t i = 0; i < terms.size; i++)
    degree = MAX(degree, term_at(terms, i).factors.size);
  return degree;
}

void terms_evaluate(Context *ctx, Int *result, Terms terms, const bool *values) {
  int_clear(result);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (product_holds(term.factors, values))
      int_add(ctx, result, *result, term.coef);
  }
}

void terms_range(Context *ctx, Int *low, Int *high, Terms terms) {
  int_clear(low);
  int_clear(high);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (!term.factors.size || int_sign(term.coef) < 0)
      int_add(ctx, low, *low, term.coef);
    if (!term.factors.size || int_sign(term.coef) > 0)
      int_add(ctx, high, *high, term.coef);
  }
}

bool terms_fit(Terms terms, unsigned bits) {
  int64_t sum = 0;
  for (size_t i = 0; i < terms.size; i++) {
    const Int coef = term_at(terms, i).coef;
    if (!int_is_small(coef))
      return false;
    sum += llabs(coef.word);
    if (sum >> bits)
      return false;
  }
  return true;
}
