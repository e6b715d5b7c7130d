/* Products and powers of polynomials. */
#include "term/algebra.h"

#include <math.h>

enum {
  NARROW_BATCH = 128,
  NARROW_PAIRS = 64, /* From here on it pays to turn the factors into words. */
  SMALL_BITS = 62,
};

static size_t widest_coefficient(const Polynomial *polynomial) {
  size_t bits = 0;
  FOR_EACH (coef, polynomial->numerator.coefs)
    bits = MAX(bits, int_bits(*coef));
  return bits;
}

/* Whether the terms can be multiplied as words, and their products need no multiplying out. */
static bool suits_words(const Algebra *algebra, const Polynomial *polynomial) {
  const LitSpan lits = polynomial_lits(polynomial);
  FOR_EACH (lit, lits)
    if (lit_var(*lit) >= NARROW_VARIABLES || (lit_negated(*lit) && !algebra->keep_negations))
      return false;
  return true;
}

/* In a square (`a` is `b`), this and the next function take each pair of terms once, doubled. */
static void multiply_narrow(Sum *sum, int64_t multiplier, const Polynomial *a,
                            const Polynomial *b) {
  const Terms rows = polynomial_terms(a);
  const Terms columns = polynomial_terms(b);
  Narrow *words = NEW_ARRAY(sum->algebra->ctx, Narrow, columns.size);
  for (size_t j = 0; j < columns.size; j++)
    words[j] = narrow_from(term_at(columns, j).factors);
  NarrowTerm batch[NARROW_BATCH];
  size_t size = 0;
  for (size_t i = 0; i < rows.size; i++) {
    const Narrow row = narrow_from(term_at(rows, i).factors);
    const int64_t row_coef = multiplier * term_at(rows, i).coef.word;
    for (size_t j = a == b ? i : 0; j < columns.size; j++) {
      const int64_t coef = row_coef * b->numerator.coefs.data[j].word * (a == b && i != j ? 2 : 1);
      batch[size] = (NarrowTerm){narrow_multiply(row, words[j]), SMALL(coef)};
      size += !narrow_clash(row, words[j]);
      if (size == NARROW_BATCH) {
        sum_add_narrow(sum, batch, size);
        size = 0;
      }
    }
    spend(sum->algebra->ctx, 2 * (Work)columns.size);
  }
  sum_add_narrow(sum, batch, size);
  release(words);
}

static void multiply_wide(Sum *sum, Int multiplier, const Polynomial *a, const Polynomial *b) {
  Algebra *algebra = sum->algebra;
  const Terms rows = polynomial_terms(a);
  const Terms columns = polynomial_terms(b);
  Int row_coef = {0};
  for (size_t i = 0; i < rows.size; i++) {
    const Term row = term_at(rows, i);
    algebra_multiply(algebra, &row_coef, multiplier, row.coef);
    for (size_t j = a == b ? i : 0; j < columns.size; j++) {
      const Term column = term_at(columns, j);
      if (product_multiply(algebra->ctx, &algebra->merged, row.factors, column.factors)) {
        algebra_multiply(algebra, &algebra->coef, row_coef, column.coef);
        sum_add_scaled(sum, algebra->coef, SPAN(algebra->merged));
      }
      if (a == b && i == j)
        int_add(algebra->ctx, &row_coef, row_coef, row_coef);
    }
    spend(algebra->ctx, 10 * (Work)columns.size);
  }
  int_clear(&row_coef);
}

void sum_add_product(Sum *sum, Ratio coef, const Polynomial *a, const Polynomial *b) {
  Algebra *algebra = sum->algebra;
  Int denominator = {0};
  algebra_multiply(algebra, &denominator, a->denominator, b->denominator);
  Int multiplier = sum_multiplier(sum, coef, denominator);
  if (polynomial_size(a) * polynomial_size(b) >= NARROW_PAIRS && suits_words(algebra, a) &&
      suits_words(algebra, b) &&
      int_bits(multiplier) + widest_coefficient(a) + widest_coefficient(b) < SMALL_BITS)
    multiply_narrow(sum, multiplier.word, a, b);
  else
    multiply_wide(sum, multiplier, a, b);
  int_clear(&multiplier);
  int_clear(&denominator);
}

Polynomial polynomial_multiply(Algebra *algebra, Context *ctx, const Polynomial *a,
                               const Polynomial *b) {
  Sum *sum = sum_open(algebra);
  sum_add_product(sum, RATIO(1), a, b);
  return sum_close(sum, ctx);
}

/* The sets of 1 to `most` items out of `count`, or infinity if they are past all limits. */
static double subsets_up_to(size_t count, uint64_t most) {
  double total = 0;
  double binomial = 1;
  for (size_t k = 1; k <= MIN(count, most) && isfinite(total); k++) {
    binomial = binomial * (double)(count - k + 1) / (double)k;
    total += binomial;
  }
  return total;
}

double power_size(const Power *power) {
  return fmax(1, subsets_up_to(polynomial_size(&power->base), power->exponent));
}

/* A lower bound on the terms met on the way to a power. Each set of k variables of a linear base is
 * a term of its k-th power. */
static double least_power_size(Algebra *algebra, const Power *power) {
  const Terms terms = polynomial_terms(&power->base);
  if (power->exponent <= 1)
    return power->exponent ? (double)terms.size : 1;
  const LitSpan lits = polynomial_lits(&power->base);
  bool linear = terms_degree(terms) == 1;
  FOR_EACH (lit, lits)
    linear &= !lit_negated(*lit);
  spend(algebra->ctx, (Work)lits.size);
  if (!linear)
    return 1;
  double binomial = 1;
  for (size_t k = 1; k <= MIN(lits.size / 2, power->exponent) && isfinite(binomial); k++)
    binomial = binomial * (double)(lits.size - k + 1) / (double)k;
  return binomial;
}

/* Refuses a power whose value at all ones, and so some coefficient, is past the limit. */
static void admit_power_bits(Algebra *algebra, const Polynomial *base, uint64_t exponent) {
  Int value = {0};
  const Terms terms = polynomial_terms(base);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    bool holds = true;
    FOR_EACH (lit, term.factors)
      holds &= !lit_negated(*lit);
    if (holds)
      int_add(algebra->ctx, &value, value, term.coef);
  }
  const size_t bits = MAX(int_bits(value), int_bits(base->denominator));
  algebra_admit_bits(algebra, (double)(bits - 1) * (double)exponent);
  int_clear(&value);
}

static void multiply_into(Algebra *algebra, Polynomial *product, const Polynomial *factor) {
  const Polynomial next = polynomial_multiply(algebra, algebra->ctx, product, factor);
  polynomial_release(product);
  *product = next;
}

/* By the exponent's bits from the top. Squaring costs the square of the size so far, so a power
 * that is still growing is doubled by repeated multiplication instead. */
static Polynomial raise_to(Algebra *algebra, const Polynomial *base, uint64_t exponent) {
  Polynomial power = polynomial_term(algebra->ctx, RATIO(1), EMPTY_SPAN);
  uint64_t reached = 0;
  for (int bit = 63; bit >= 0; bit--) {
    const double stepwise = (double)reached * (double)polynomial_size(base);
    if (reached && (double)polynomial_size(&power) <= 2 * stepwise) {
      multiply_into(algebra, &power, &power);
      reached *= 2;
    }
    for (; reached < exponent >> bit; reached++)
      multiply_into(algebra, &power, base);
  }
  return power;
}

/* Factors with no variable in common multiply their sizes, so a product that starts with such
 * factors can be refused unseen. Returns the size that can so be foreseen, or 0. */
static double admit_powers(Algebra *algebra, const Power *powers, size_t count) {
  double size = 1;
  bool disjoint = true;
  algebra_forget_variables(algebra);
  for (size_t i = 0; i < count; i++) {
    const double own = least_power_size(algebra, &powers[i]);
    disjoint = disjoint && algebra_note_variables(algebra, polynomial_lits(&powers[i].base));
    size = disjoint ? size * own : own;
    algebra_admit(algebra, size, 0);
    if (powers[i].exponent > 1)
      admit_power_bits(algebra, &powers[i].base, powers[i].exponent);
  }
  return disjoint ? size : 0;
}

static void multiply_by_power(Algebra *algebra, Polynomial *product, const Polynomial *base,
                              uint64_t exponent) {
  if (exponent == 1) {
    multiply_into(algebra, product, base);
  } else if (exponent) {
    Polynomial power = raise_to(algebra, base, exponent);
    multiply_into(algebra, product, &power);
    polynomial_release(&power);
  }
}

void sum_add_powers(Sum *sum, Ratio coef, const Power *powers, size_t count) {
  Algebra *algebra = sum->algebra;
  for (size_t i = 0; i < count; i++)
    if (int_is_zero(coef.numerator) || (powers[i].exponent && !polynomial_size(&powers[i].base)))
      return;
  const size_t foreseen = (size_t)admit_powers(algebra, powers, count);
  table_reserve(sum->table, foreseen + foreseen / 16);
  const Power *last = &powers[count - 1];
  if (count == 1 && last->exponent == 1) {
    sum_add(sum, coef, &last->base);
  } else if (count == 1 && last->exponent == 2) {
    sum_add_product(sum, coef, &last->base, &last->base);
  } else if (count == 2 && powers[0].exponent == 1 && last->exponent == 1) {
    sum_add_product(sum, coef, &powers[0].base, &last->base);
  } else {
    /* The last multiplication, which is the largest, goes straight into the sum. */
    Polynomial product = polynomial_term(algebra->ctx, RATIO(1), EMPTY_SPAN);
    for (size_t i = 0; i + 1 < count; i++)
      multiply_by_power(algebra, &product, &powers[i].base, powers[i].exponent);
    if (last->exponent) {
      multiply_by_power(algebra, &product, &last->base, last->exponent - 1);
      sum_add_product(sum, coef, &product, &last->base);
    } else {
      sum_add(sum, coef, &product);
    }
    polynomial_release(&product);
  }
}

Polynomial polynomial_power(Algebra *algebra, Context *ctx, const Polynomial *base,
                            uint64_t exponent) {
  Sum *sum = sum_open(algebra);
  sum_add_powers(sum, RATIO(1), &(Power){*base, exponent}, 1);
  return sum_close(sum, ctx);
}
