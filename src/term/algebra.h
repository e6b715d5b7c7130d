/* Arithmetic on polynomials with rational coefficients, in which x² = x.
 *
 * Everything is added into a `Sum`, which merges as it goes, so memory follows the result. Work
 * that would pass the algebra's limits fails with STATUS_TOO_LARGE, before it starts if that can be
 * foreseen. After a failure, the algebra and its sums may only be freed. */
#ifndef SIGTAU_TERM_ALGEBRA_H
#define SIGTAU_TERM_ALGEBRA_H

#include "base/ratio.h"
#include "term/table.h"

enum {
  DEFAULT_MAX_TERMS = 30000000,
  MAX_PRODUCT_BITS = 1 << 24, /* Of a number that multiplying makes. */
};

/* A merged polynomial over a positive denominator. */
typedef struct Polynomial {
  Poly numerator;
  Int denominator;
} Polynomial;

/* A factor of a product. */
typedef struct Power {
  Polynomial base;
  uint64_t exponent;
} Power;

typedef struct Sum {
  struct Algebra *algebra;
  TermTable *table; /* The numerators. */
  Int denominator;
  struct Sum *next_spare;
} Sum;

typedef struct Algebra {
  Context *ctx;        /* Its own: freeing this frees the algebra and its sums. */
  bool keep_negations; /* Otherwise each ¬x is multiplied out as 1 - x. */
  const char *advice;  /* Ends the message of a refusal. */
  /* Called, if set, after every few thousand terms. */
  void (*on_progress)(void *data, const struct Algebra *algebra);
  void *progress_data;
  uint64_t terms_given; /* Through `sum_add_term`. */
  uint64_t terms_made;  /* All that went into any sum. */

  size_t max_terms;
  size_t max_bytes; /* For `Task.used`. */
  bool elastic;     /* Whether `max_terms` rises with each term given. */
  Sum *spare_sums;
  Lits merged;
  Lits expanded;
  Int coef;
  Indices stamps; /* By variable. Those from `first_stamp` on are in the set of noted variables. */
  uint32_t stamp;
  uint32_t first_stamp;
} Algebra;

/* With `max_terms` 0, a polynomial may have DEFAULT_MAX_TERMS more terms than were given. */
Algebra *algebra_new(Context *parent, size_t max_terms, bool keep_negations);
/* Fails unless that many terms, in that many more bytes, are within the limits. */
void algebra_admit(Algebra *algebra, double terms, double bytes);
/* Fails if that is past MAX_PRODUCT_BITS. */
void algebra_admit_bits(Algebra *algebra, double bits);
/* Raises the limits by a term that the input spells out. */
void algebra_make_room(Algebra *algebra, size_t factors);
/* Starts an empty set of variables. */
void algebra_forget_variables(Algebra *algebra);
/* Adds the variables of the literals to that set, and returns whether none was in it before. */
bool algebra_note_variables(Algebra *algebra, LitSpan lits);

void algebra_multiply_big(Algebra *algebra, Int *result, Int a, Int b);

/* result = a * b, within MAX_PRODUCT_BITS. New limbs belong to the algebra. */
static inline void algebra_multiply(Algebra *algebra, Int *result, Int a, Int b) {
  if (int_is_small(a) && int_is_small(b))
    int_mul(algebra->ctx, result, a, b);
  else
    algebra_multiply_big(algebra, result, a, b);
}

/* The sum 0. In what follows, a coefficient need not be in lowest terms. */
Sum *sum_open(Algebra *algebra);
/* The product must be canonical. */
void sum_add_term(Sum *sum, Ratio coef, LitSpan product);
void sum_add(Sum *sum, Ratio coef, const Polynomial *addend);
void sum_add_product(Sum *sum, Ratio coef, const Polynomial *a, const Polynomial *b);
/* Adds `coef` times the product of one or more powers. */
void sum_add_powers(Sum *sum, Ratio coef, const Power *powers, size_t count);
/* Merges what is pending, and returns the size of `sum->table`. */
size_t sum_size(Sum *sum);
/* Ends the sum, and returns its value in lowest terms, allocated in `ctx`. */
Polynomial sum_close(Sum *sum, Context *ctx);

/* For `product.c`: what whole coefficients must be multiplied by to stand for `coef / denominator`
 * times themselves, which the caller owns; and the adding of a term that is already so scaled. */
Int sum_multiplier(Sum *sum, Ratio coef, Int denominator);
void sum_add_scaled(Sum *sum, Int coef, LitSpan product);
void sum_add_narrow(Sum *sum, const NarrowTerm *terms, size_t count);

/* As `product_normalize`, from literals that lie elsewhere. Narrow ones are sorted as bits. */
static inline bool product_gather(Context *ctx, Lits *result, LitSpan lits) {
  uint64_t signs[2] = {0, 0};
  Lit all = 0;
  FOR_EACH (lit, lits) {
    signs[lit_negated(*lit)] |= UINT64_C(1) << (lit_var(*lit) % NARROW_VARIABLES);
    all |= *lit;
  }
  result->size = 0;
  if (lit_var(all) >= NARROW_VARIABLES) {
    APPEND(ctx, *result, lits.data, lits.size);
    return product_normalize(ctx, result);
  }
  RESERVE(ctx, *result, lits.size);
  result->size = narrow_factors((Narrow){signs[0] | signs[1], signs[0]}, result->data).size;
  return !(signs[0] & signs[1]);
}

/* Stores the canonical product of two canonical products, and returns false if it is zero. */
static inline bool product_multiply(Context *ctx, Lits *result, LitSpan a, LitSpan b) {
  RESERVE(ctx, *result, a.size + b.size);
  size_t size = 0;
  size_t i = 0;
  size_t j = 0;
  while (i < a.size && j < b.size) {
    const Lit left = a.data[i];
    const Lit right = b.data[j];
    if (left == lit_not(right))
      return false;
    result->data[size++] = MIN(left, right);
    i += left <= right;
    j += right <= left;
  }
  for (; i < a.size; i++)
    result->data[size++] = a.data[i];
  for (; j < b.size; j++)
    result->data[size++] = b.data[j];
  result->size = size;
  return true;
}

/* The results of these three are allocated in `ctx`. */
Polynomial polynomial_term(Context *ctx, Ratio coef, LitSpan product);
Polynomial polynomial_multiply(Algebra *algebra, Context *ctx, const Polynomial *a,
                               const Polynomial *b);
Polynomial polynomial_power(Algebra *algebra, Context *ctx, const Polynomial *base,
                            uint64_t exponent);
void polynomial_release(Polynomial *polynomial);
/* An upper estimate of the terms of a power. */
double power_size(const Power *power);

static inline size_t polynomial_size(const Polynomial *polynomial) {
  return polynomial->numerator.coefs.size;
}

static inline Terms polynomial_terms(const Polynomial *polynomial) {
  return poly_terms(&polynomial->numerator);
}

/* The literals of all its terms, end to end. */
static inline LitSpan polynomial_lits(const Polynomial *polynomial) {
  return SPAN(polynomial->numerator.products.lits);
}

#endif
