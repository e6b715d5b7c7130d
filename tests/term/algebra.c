#include "term/algebra.h"

#include "support/oracle.h"

enum { VARIABLES = 6 };

static Polynomial random_polynomial(Context *ctx, Random *random, Algebra *algebra, Var spread) {
  Poly poly = random_poly(ctx, random, VARIABLES, random_below(random, 14), 3, random_bits(random));
  FOR_EACH (lit, poly.products.lits) {
    *lit = make_lit(lit_var(*lit) * spread, lit_negated(*lit));
  }
  Sum *sum = sum_open(algebra);
  for (size_t i = 0; i < poly.coefs.size; i++) {
    const Term term = term_at(poly_terms(&poly), i);
    sum_add_term(sum, (Ratio){term.coef, SMALL(1 + random_below(random, 4))}, term.factors);
  }
  return sum_close(sum, ctx);
}

static Ratio value_at(Context *ctx, const Polynomial *polynomial, const bool *values) {
  Int numerator = {0};
  terms_evaluate(ctx, &numerator, polynomial_terms(polynomial), values);
  Ratio value = RATIO(0);
  ratio_set(ctx, &value, numerator, polynomial->denominator);
  return value;
}

PROPERTY(algebra, a_product_of_powers_has_the_product_of_their_values, 150) {
  Algebra *algebra = algebra_new(ctx, 0, random_bit(random));
  const Var spread = random_bit(random) ? 1 : 30;
  Power powers[3];
  const size_t count = 1 + random_below(random, LENGTH(powers));
  for (size_t i = 0; i < count; i++)
    powers[i] = (Power){random_polynomial(ctx, random, algebra, spread),
                        random_below(random, count == 1 ? 12 : 3)};
  const Ratio coef = {SMALL(-3), SMALL(7)};
  Sum *sum = sum_open(algebra);
  sum_add_powers(sum, coef, powers, count);
  const Polynomial product = sum_close(sum, ctx);

  const LitSpan lits = polynomial_lits(&product);
  FOR_EACH (lit, lits) {
    CHECK(algebra->keep_negations || !lit_negated(*lit));
  }
  bool *values = NEW_ARRAY(ctx, bool, (size_t)VARIABLES *spread);
  for (unsigned point = 0; point < 1U << VARIABLES; point++) {
    for (size_t var = 0; var < VARIABLES; var++)
      values[var * spread] = point >> var & 1;
    Ratio expected = coef;
    for (size_t i = 0; i < count; i++)
      for (uint64_t k = 0; k < powers[i].exponent; k++)
        ratio_mul(ctx, &expected, expected, value_at(ctx, &powers[i].base, values));
    CHECK_TEXT(ratio_text(ctx, value_at(ctx, &product, values)), ratio_text(ctx, expected));
  }
}
