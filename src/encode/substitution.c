#include "encode/substitution.h"

#include <assert.h>

/* A forbidden product with two positive factors holds under no candidate, and one with a single
 * positive factor under that variable's alone. One with none holds unless a factor is switched on.
 */
Candidates substitute_candidates(Context *ctx, const Problem *problem) {
  assert(problem->constraints.size == 0);
  bool *only = NEW_ARRAY(ctx, bool, problem->variables);
  bool *refuted = NEW_ARRAY(ctx, bool, problem->variables);
  size_t *escapes = NEW_ARRAY(ctx, size_t, problem->variables);
  size_t negative_products = 0;
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    const LitSpan product = lists_at(&problem->forbidden, i);
    spend(ctx, 5 * (Work)product.size);
    size_t positives = 0;
    Var positive = NO_VAR;
    FOR_EACH (lit, product) {
      if (!lit_negated(*lit)) {
        positives++;
        positive = lit_var(*lit);
      }
    }
    if (positives == 1)
      refuted[positive] = true;
    if (positives == 0) {
      negative_products++;
      FOR_EACH (lit, product)
        escapes[lit_var(*lit)]++;
    }
  }
  for (Var var = 0; var < problem->variables; var++)
    only[var] = !refuted[var] && escapes[var] == negative_products;
  release(refuted);
  release(escapes);
  return (Candidates){negative_products == 0, only};
}

Problem *candidates_disjunction(Context *parent, const Problem *problem, Candidates candidates) {
  Problem *result = problem_new(parent);
  problem_add_variables(result, problem->variables);
  result->style = problem->style;
  Lits clause = {0};
  if (problem->variables == 0 && candidates.all_false)
    PUSH(result->ctx, clause, LIT_TRUE);
  for (Var var = 0; var < problem->variables; var++) {
    const bool alone = candidates.only[var];
    if (alone != candidates.all_false)
      PUSH(result->ctx, clause, make_lit(var, !alone));
    else if (alone)
      PUSH(result->ctx, clause, LIT_TRUE);
  }
  problem_add_clause(result, SPAN(clause));
  RELEASE(clause);
  return result;
}
