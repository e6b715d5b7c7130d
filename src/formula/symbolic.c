#include "formula/symbolic.h"

/* From the top, each bit says whether what the higher ones leave is still at least its weight. */
static void define_bits(const IntegerForm *form, uint32_t index, Problem *symbolic) {
  Context *ctx = symbolic->ctx;
  const IntegerVariable *integer = &form->problem->integers.data[index];
  Poly left = {0};
  Int number = {0};
  poly_push(ctx, &left, SMALL(1), SPAN_OF(integer_symbol(form, index)));
  for (uint32_t bit = integer->bits; bit--;) {
    const Int128 weight = (Int128)1 << bit;
    int_set_i128(ctx, &number, integer->low + weight);
    problem_require(symbolic, poly_terms(&left), AT_LEAST, number);
    LAST(symbolic->constraints).defines = integer->first + bit;
    int_set_i128(ctx, &number, -weight);
    poly_push(ctx, &left, number, SPAN_OF(make_lit(integer->first + bit, false)));
  }
  poly_release(&left);
}

static void restate_forbidden(IntegerForm *form, Problem *symbolic) {
  const Problem *problem = form->problem;
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    const LitSpan product = lists_at(&problem->forbidden, i);
    symbolic->origin = problem->forbidden_origins.data[i];
    problem_forbid(symbolic, product);
    FOR_EACH (lit, product)
      if (integer_of_bit(problem, lit_var(*lit)) != NO_INTEGER)
        form->keeps_bits[integer_of_bit(problem, lit_var(*lit))] = true;
  }
}

/* Moves the constraints from `first` on to the front. */
static void put_first(Problem *symbolic, size_t first) {
  Constraint *constraints = symbolic->constraints.data;
  const size_t count = symbolic->constraints.size - first;
  if (!count)
    return;
  Constraint *moved = COPY_ARRAY(symbolic->ctx, Constraint, constraints + first, count);
  memmove(constraints + count, constraints, first * sizeof(Constraint));
  memcpy(constraints, moved, count * sizeof(Constraint));
  release(moved);
}

Problem *symbolic_problem(Context *ctx, IntegerForm *form) {
  const Problem *problem = form->problem;
  Problem *symbolic = problem_new_like(ctx, problem);
  Poly restated = {0};
  integer_form_restate(form, poly_terms(&problem->objective), &restated);
  problem_set_minimized(symbolic, poly_terms(&restated));
  restate_forbidden(form, symbolic);
  FOR_EACH (constraint, problem->constraints) {
    integer_form_restate(form, constraint_terms(problem, constraint), &restated);
    symbolic->origin = constraint->origin;
    problem_require(symbolic, poly_terms(&restated), constraint->relation, constraint->bound);
    LAST(symbolic->constraints).defines = constraint->defines;
  }
  symbolic->origin = NO_ORIGIN;
  for (uint32_t i = 0; i < problem->integers.size; i++) {
    const IntegerVariable *integer = &problem->integers.data[i];
    for (uint32_t bit = 0; bit < integer->bits; bit++)
      symbolic->auxiliary.data[integer->first + bit] = true;
    if (form->keeps_bits[i])
      define_bits(form, i, symbolic);
  }
  put_first(symbolic, problem->constraints.size);
  problem_add_variables(symbolic, form->powers.size);
  return symbolic;
}
