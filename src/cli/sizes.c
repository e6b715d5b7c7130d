#include "cli/sizes.h"

#include "model/integer_form.h"

Sizes problem_sizes(const Problem *problem) {
  Sizes sizes = {.variables = problem->variables, .clauses = lists_size(&problem->forbidden)};
  FOR_EACH (auxiliary, problem->auxiliary)
    sizes.auxiliaries += *auxiliary;
  sizes.variables -= sizes.auxiliaries;
  FOR_EACH (integer, problem->integers) {
    sizes.variables -= integer->bits;
    *(integer->implied ? &sizes.auxiliaries : &sizes.integers) += 1;
  }
  FOR_EACH (constraint, problem->constraints)
    sizes.constraints += !is_range_constraint(problem, constraint);
  return sizes;
}

/* Restates the terms over integers into `result`, and returns their degree. */
static size_t degree_over_integers(IntegerForm *form, Terms terms, Poly *result) {
  const Var variables = form->problem->variables;
  integer_form_restate(form, terms, result);
  size_t most = 0;
  for (size_t i = 0; i < result->coefs.size; i++) {
    const LitSpan factors = lists_at(&result->products, i);
    size_t degree = 0;
    FOR_EACH (lit, factors)
      degree +=
          lit_var(*lit) < variables ? 1 : form->powers.data[lit_var(*lit) - variables].exponent;
    most = MAX(most, degree);
  }
  return most;
}

Degrees problem_degrees(Context *parent, const Problem *problem) {
  Context *ctx = context_child(parent);
  IntegerForm *form = integer_form_new(ctx, problem);
  Poly restated = {0};
  Degrees degrees = {.objective =
                         degree_over_integers(form, poly_terms(&problem->objective), &restated)};
  degrees.objective_terms = restated.coefs.size;
  FOR_EACH (constraint, problem->constraints) {
    if (is_range_constraint(problem, constraint))
      continue;
    const size_t degree =
        degree_over_integers(form, constraint_terms(problem, constraint), &restated);
    degrees.constraints = MAX(degrees.constraints, degree);
  }
  context_free(ctx);
  return degrees;
}
