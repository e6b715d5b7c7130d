#include "format/lp/lp_form.h"

#include "format/flatten.h"

static void push_column(LpForm *form, Poly *sum, Int coef, Var column) {
  poly_push(form->ctx, sum, coef, SPAN_OF(make_lit(column, false)));
}

/* Appends the terms over the columns, and takes their constant from `rest`. */
static void append_restated(LpForm *form, Poly *sum, Terms terms, Int *rest, Poly *scratch) {
  integer_form_restate(form->integers, terms, scratch);
  for (size_t i = 0; i < scratch->coefs.size; i++) {
    const Term term = term_at(poly_terms(scratch), i);
    if (term.factors.size)
      poly_push(form->ctx, sum, term.coef, term.factors);
    else
      int_sub(form->ctx, rest, *rest, term.coef);
  }
}

/* Its sum is what has been added to the sums since the last row. */
static void close_row(LpForm *form, bool equal, Int bound, Origin origin) {
  const size_t first = form->rows.size ? LAST(form->rows).first + LAST(form->rows).size : 0;
  PUSH(form->ctx, form->rows, (WrittenRow){first, form->sums.coefs.size - first, equal, bound});
  PUSH(form->ctx, form->origins, origin);
}

static Int whole(Context *ctx, Int128 value) {
  Int number = {0};
  int_set_i128(ctx, &number, value);
  return number;
}

/* Some readers refuse bounds that cross, so an empty range takes a row. */
static void add_integer_rows(LpForm *form, uint32_t index) {
  const IntegerVariable *integer = &form->flat->integers.data[index];
  const Var column = form->flat->variables + index;
  if (form->integers->keeps_bits[index]) {
    push_column(form, &form->sums, SMALL(1), column);
    for (uint32_t bit = 0; bit < integer->bits; bit++)
      push_column(form, &form->sums, whole(form->ctx, -((Int128)1 << bit)), integer->first + bit);
    close_row(form, true, whole(form->ctx, integer->low), NO_ORIGIN);
  }
  if (integer->low > integer->high) {
    push_column(form, &form->sums, SMALL(-1), column);
    close_row(form, false, whole(form->ctx, -integer->high), NO_ORIGIN);
  }
}

/* Returns the problem with an objective in which flattening finds no constant, and takes that from
 * `rest`. Otherwise the lower bounds of integers would make one that is not needed. */
static Problem without_constant(Context *ctx, const Problem *problem, Int *rest) {
  const Terms terms = poly_terms(&problem->objective);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (!term.factors.size || (term.factors.size == 1 && lit_negated(term.factors.data[0])))
      int_sub(ctx, rest, *rest, term.coef);
  }
  Poly objective = {0};
  TermTable *table = table_new(ctx);
  table_add(table, *rest, EMPTY_SPAN);
  for (size_t i = 0; i < terms.size; i++)
    table_add(table, term_at(terms, i).coef, term_at(terms, i).factors);
  table_drain(table, ctx, &objective);
  table_free(table);
  return with_objective(problem, objective);
}

LpForm lp_form(Context *ctx, const Problem *problem) {
  Int constant = {0};
  const Problem shifted = without_constant(ctx, problem, &constant);
  const Problem *flat = flatten_around_integers(ctx, &shifted);
  LpForm form = {ctx, flat, integer_form_new(ctx, flat),
                 .one = flat->variables + (Var)flat->integers.size};
  Poly scratch = {0};
  append_restated(&form, &form.objective, poly_terms(&flat->objective), &constant, &scratch);
  int_negate(ctx, &constant, constant);
  FOR_EACH (constraint, flat->constraints) {
    Int bound = int_copy(ctx, constraint->bound);
    append_restated(&form, &form.sums, constraint_terms(flat, constraint), &bound, &scratch);
    close_row(&form, constraint->relation == EQUAL, bound, constraint->origin);
  }
  for (uint32_t index = 0; index < flat->integers.size; index++)
    add_integer_rows(&form, index);
  /* `0 x` stands for no objective, so one that is zero needs a second term. */
  const bool carries =
      !int_is_zero(constant) || (problem->has_objective && !form.objective.coefs.size);
  if (carries)
    push_column(&form, &form.objective, constant, form.one);
  if (carries || !form.rows.size) {
    push_column(&form, &form.sums, SMALL(1), form.one);
    close_row(&form, true, SMALL(1), NO_ORIGIN);
  }
  return form;
}
