/* Products of the first 64 variables as a pair of words. Bit j of (σ,τ) is (1,1) for the factor xj,
 * (1,0) for its negation and (0,0) if it is absent. With τ = σ this is the word η of a monomial. */
#ifndef SIGTAU_TERM_NARROW_H
#define SIGTAU_TERM_NARROW_H

#include "base/integer.h"
#include "term/literal.h"

enum { NARROW_VARIABLES = 64 };

typedef struct Narrow {
  uint64_t sigma;
  uint64_t tau;
} Narrow;

typedef struct NarrowTerm {
  Narrow product;
  Int coef;
} NarrowTerm;

/* Of a canonical product. */
static inline bool product_is_narrow(LitSpan factors) {
  return !factors.size || lit_var(factors.data[factors.size - 1]) < NARROW_VARIABLES;
}

static inline Narrow narrow_from(LitSpan factors) {
  Narrow product = {0, 0};
  for (size_t i = 0; i < factors.size; i++) {
    product.sigma |= UINT64_C(1) << lit_var(factors.data[i]);
    product.tau |= (uint64_t)!lit_negated(factors.data[i]) << lit_var(factors.data[i]);
  }
  return product;
}

/* Spells the product out in `room`, which holds NARROW_VARIABLES literals. */
static inline LitSpan narrow_factors(Narrow product, Lit *room) {
  size_t size = 0;
  for (uint64_t rest = product.sigma; rest; rest &= rest - 1) {
    const Var var = (Var)__builtin_ctzll(rest);
    room[size++] = make_lit(var, !(product.tau >> var & 1));
  }
  return (LitSpan){room, size};
}

/* Whether the product of the two is zero, because one has a factor that the other negates. */
static inline bool narrow_clash(Narrow a, Narrow b) {
  return (a.sigma & b.sigma & (a.tau ^ b.tau)) != 0;
}

/* The two must not clash. */
static inline Narrow narrow_multiply(Narrow a, Narrow b) {
  return (Narrow){a.sigma | b.sigma, a.tau | b.tau};
}

#endif
