#include "model/integer_form.h"

#include "base/sort.h"
#include "term/algebra.h"

enum { MOST_BITS = 64 };

/* Terms that differ only in the bits of one integer, and so may be a polynomial in it. */
typedef struct Family {
  uint32_t integer;
  Lits rest; /* The factors that they share. */
  Poly own;  /* The terms without those. */
} Family;

IntegerForm *integer_form_new(Context *ctx, const Problem *problem) {
  IntegerForm *form = NEW(ctx, IntegerForm);
  *form = (IntegerForm){.ctx = ctx,
                        .problem = problem,
                        .keeps_bits = NEW_ARRAY(ctx, bool, problem->integers.size),
                        .keys = table_new(ctx),
                        .merger = table_new(ctx)};
  for (uint32_t i = 0; i < problem->integers.size; i++)
    PUSH(ctx, form->powers, (IntegerPower){i, 1, 0});
  return form;
}

static Lit power_symbol(IntegerForm *form, uint32_t integer, size_t exponent) {
  uint32_t index = integer;
  while (form->powers.data[index].exponent < exponent) {
    if (!form->powers.data[index].next) {
      PUSH(form->ctx, form->powers,
           (IntegerPower){integer, form->powers.data[index].exponent + 1, 0});
      form->powers.data[index].next = (uint32_t)form->powers.size - 1;
    }
    index = form->powers.data[index].next;
  }
  return make_lit(form->problem->variables + index, false);
}

/* One family */

/* Whether the terms are many enough to be a polynomial of that degree, in which most products of
 * up to so many bits occur. This keeps the trial from outgrowing them. */
static bool may_have_degree(Terms terms, uint32_t bits, size_t degree) {
  double products = 1;
  for (size_t i = 0; i < MIN(degree, bits / 2); i++)
    products *= (double)(bits - i) / (double)(i + 1);
  return products <= 2 * (double)terms.size;
}

/* Appends the product of two polynomials in bits to `result`. */
static void multiply(IntegerForm *form, Context *ctx, Terms a, Terms b, Poly *result) {
  Lits product = {0};
  Int coef = {0};
  for (size_t i = 0; i < a.size; i++) {
    for (size_t j = 0; j < b.size; j++) {
      int_mul(ctx, &coef, term_at(a, i).coef, term_at(b, j).coef);
      product_multiply(ctx, &product, term_at(a, i).factors, term_at(b, j).factors);
      table_add(form->merger, coef, SPAN(product));
    }
    spend(ctx, 30 * (Work)b.size);
  }
  table_drain(form->merger, ctx, result);
}

/* The coefficient of the product of the integer's `count` lowest bits. */
static Int lowest_bits_coefficient(Terms terms, const IntegerVariable *integer, size_t count) {
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (term.factors.size == count &&
        (!count || lit_var(LAST(term.factors)) < integer->first + count))
      return term.coef;
  }
  return SMALL(0);
}

/* Replaces `poly` by itself less `factor` times the terms. */
static void subtract(IntegerForm *form, Context *ctx, Poly *poly, Terms terms, Int factor) {
  Int negated = {0};
  int_negate(ctx, &negated, factor);
  poly_append(ctx, poly, terms, negated);
  for (size_t i = 0; i < poly->coefs.size; i++)
    table_add(form->merger, poly->coefs.data[i], lists_at(&poly->products, i));
  poly_truncate(poly, 0);
  table_drain(form->merger, ctx, poly);
}

/* Finds the coefficients of the integer's powers, from the top: no lower power than d has a product
 * of d bits. Returns whether they account for all the terms. */
static bool find_coefficients(IntegerForm *form, Context *ctx, const Family *family, Int *coefs) {
  const IntegerVariable *integer = &form->problem->integers.data[family->integer];
  const size_t degree = terms_degree(poly_terms(&family->own));
  if (!may_have_degree(poly_terms(&family->own), integer->bits, degree))
    return false;
  Poly *powers = NEW_ARRAY(ctx, Poly, degree + 1);
  poly_push(ctx, &powers[0], SMALL(1), EMPTY_SPAN);
  integer_append(ctx, &powers[1], integer, SMALL(1));
  for (size_t d = 2; d <= degree; d++)
    multiply(form, ctx, poly_terms(&powers[d - 1]), poly_terms(&powers[1]), &powers[d]);
  Poly left = {0};
  poly_append(ctx, &left, poly_terms(&family->own), SMALL(1));
  for (size_t d = degree + 1; d--;) {
    const Terms power = poly_terms(&powers[d]);
    int_div_floor(ctx, &coefs[d], lowest_bits_coefficient(poly_terms(&left), integer, d),
                  lowest_bits_coefficient(power, integer, d));
    if (!int_is_zero(coefs[d]))
      subtract(form, ctx, &left, power, coefs[d]);
  }
  return !left.coefs.size;
}

/* Appends the family as a polynomial in its integer, if it is one. */
static bool restate_family(IntegerForm *form, Context *ctx, const Family *family, Poly *result) {
  Context *trial = context_child(ctx);
  Int coefs[MOST_BITS + 1] = {0};
  const bool found = find_coefficients(form, trial, family, coefs);
  Lits product = {0};
  for (size_t d = 0; found && d < LENGTH(coefs); d++) {
    if (int_is_zero(coefs[d]))
      continue;
    product.size = 0;
    APPEND(trial, product, family->rest.data, family->rest.size);
    if (d)
      PUSH(trial, product, power_symbol(form, family->integer, d));
    product_normalize(trial, &product);
    poly_push(ctx, result, coefs[d], SPAN(product));
  }
  context_free(trial);
  return found;
}

/* A whole polynomial */

/* Finds the first integer that has a bit among the factors. Its bits go to `own`, and the other
 * factors to `rest`. With a negated bit, all the factors go to `rest`. */
static uint32_t split_factors(const IntegerForm *form, Context *ctx, LitSpan factors, Lits *own,
                              Lits *rest) {
  uint32_t first = NO_INTEGER;
  own->size = rest->size = 0;
  FOR_EACH (lit, factors) {
    const uint32_t integer = integer_of_bit(form->problem, lit_var(*lit));
    if (integer != NO_INTEGER && lit_negated(*lit)) {
      own->size = rest->size = 0;
      APPEND(ctx, *rest, factors.data, factors.size);
      return NO_INTEGER;
    }
    first = MIN(first, integer);
    Lits *side = integer != NO_INTEGER && integer == first ? own : rest;
    PUSH(ctx, *side, *lit);
  }
  return first;
}

/* The terms, with those of a family together where the first of them stood. */
static Ranked *order_by_family(IntegerForm *form, Context *ctx, Terms terms) {
  Ranked *order = NEW_ARRAY(ctx, Ranked, terms.size);
  Lits own = {0};
  Lits key = {0};
  for (uint32_t i = 0; i < terms.size; i++) {
    const uint32_t integer = split_factors(form, ctx, term_at(terms, i).factors, &own, &key);
    if (integer != NO_INTEGER) {
      PUSH(ctx, key, make_lit(form->problem->integers.data[integer].first, false));
      product_gather(ctx, &own, SPAN(key));
      SWAP(own, key);
    }
    order[i] = (Ranked){table_intern(form->keys, SPAN(key)), i};
    spend(ctx, 60);
  }
  table_clear(form->keys);
  sort_ranked(ctx, order, terms.size);
  return order;
}

/* Restates each term's first integer. Returns whether any was. */
static bool restate_once(IntegerForm *form, Poly *poly) {
  Context *ctx = context_child(form->ctx);
  const Terms terms = poly_terms(poly);
  const Ranked *order = order_by_family(form, ctx, terms);
  Poly restated = {0};
  Family family = {0};
  Lits own = {0};
  bool changed = false;
  for (size_t first = 0, end = 0; first < terms.size; first = end) {
    poly_truncate(&family.own, 0);
    for (; end < terms.size && order[end].key == order[first].key; end++) {
      const Term term = term_at(terms, order[end].item);
      family.integer = split_factors(form, ctx, term.factors, &own, &family.rest);
      poly_push(ctx, &family.own, term.coef, SPAN(own));
    }
    const bool found =
        family.integer != NO_INTEGER && restate_family(form, ctx, &family, &restated);
    for (size_t i = first; !found && i < end; i++)
      poly_append(ctx, &restated, (Terms){poly, order[i].item, 1}, SMALL(1));
    changed |= found;
  }
  for (size_t i = 0; i < restated.coefs.size; i++)
    table_add(form->merger, restated.coefs.data[i], lists_at(&restated.products, i));
  poly_truncate(poly, 0);
  table_drain(form->merger, form->ctx, poly);
  context_free(ctx);
  return changed;
}

void integer_form_restate(IntegerForm *form, Terms terms, Poly *result) {
  poly_truncate(result, 0);
  poly_append(form->ctx, result, terms, SMALL(1));
  while (has_bits(form->problem, poly_terms(result)) && restate_once(form, result))
    continue;
  FOR_EACH (lit, result->products.lits) {
    const uint32_t integer = integer_of_bit(form->problem, lit_var(*lit));
    if (integer != NO_INTEGER)
      form->keeps_bits[integer] = true;
  }
}
