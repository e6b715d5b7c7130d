#include "model/implied.h"

#include "model/integers.h"

void problem_omit_name(Problem *problem, const char *name, size_t length) {
  names_add(problem->omitted_names, problem->omitted, name, length);
  problem->omitted++;
}

bool problem_omits_name(const Problem *problem, const char *name, size_t length) {
  return problem->omitted && names_find(problem->omitted_names, name, length) != NO_VAR;
}

/* The implied integer whose lowest bit is the term's only factor, or NO_INTEGER. */
static uint32_t implied_integer_in(const Problem *problem, Term term) {
  if (term.factors.size != 1)
    return NO_INTEGER;
  const Var var = lit_var(term.factors.data[0]);
  const uint32_t index = integer_of_bit(problem, var);
  const IntegerVariable *integers = problem->integers.data;
  return index != NO_INTEGER && integers[index].implied && integers[index].first == var
             ? index
             : NO_INTEGER;
}

/* If the constraint holds an implied integer up, raises its entry of `least`, the number that its
 * bits must spell. They are all 0 in `values`. */
static void raise_to_meet(Context *ctx, const Problem *problem, const Constraint *constraint,
                          const bool *values, Int *least) {
  const Terms terms = constraint_terms(problem, constraint);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const uint32_t index = implied_integer_in(problem, term);
    if (index == NO_INTEGER ||
        constraint->relation != (int_sign(term.coef) > 0 ? AT_LEAST : AT_MOST))
      continue;
    Int needed = {0};
    terms_evaluate(ctx, &needed, terms, values);
    int_sub(ctx, &needed, constraint->bound, needed);
    int_div_ceil(ctx, &needed, needed, term.coef);
    if (int_compare(needed, least[index]) > 0)
      least[index] = needed;
  }
  spend(ctx, 30 * (Work)terms.size);
}

void complete_implied_integers(Context *parent, const Problem *problem, bool *values) {
  if (!problem->omitted)
    return;
  Context *ctx = context_child(parent);
  Int *least = NEW_ARRAY(ctx, Int, problem->integers.size);
  FOR_EACH (integer, problem->integers)
    if (integer->implied)
      memset(values + integer->first, 0, integer->bits * sizeof *values);
  FOR_EACH (constraint, problem->constraints)
    if (constraint->defines == NO_VAR)
      raise_to_meet(ctx, problem, constraint, values, least);
  for (size_t i = 0; i < problem->integers.size; i++) {
    const IntegerVariable *integer = &problem->integers.data[i];
    for (uint32_t bit = 0; integer->implied && bit < integer->bits; bit++)
      values[integer->first + bit] = int_bit(least[i], bit);
  }
  context_free(ctx);
}
