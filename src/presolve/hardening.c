#include "presolve/hardening.h"

#include <stdlib.h>

#include "base/options.h"
#include "model/soft_clauses.h"

/* The price of a literal that a constraint may forbid. */
#define PRICELESS INT64_MAX

/* By literal: the most that making it true can add to the objective. */
static int64_t *literal_prices(Context *ctx, const Problem *problem) {
  const Terms objective = poly_terms(&problem->objective);
  int64_t *prices = NEW_ARRAY(ctx, int64_t, 2 * (size_t)problem->variables);
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    FOR_EACH (lit, term.factors) {
      prices[*lit ^ (term.coef.word < 0)] += llabs(term.coef.word);
    }
  }
  FOR_EACH (lit, problem->forbidden.lits) {
    prices[*lit] = PRICELESS;
  }
  FOR_EACH (lit, problem->left_sides.products.lits) {
    prices[*lit] = prices[lit_not(*lit)] = PRICELESS;
  }
  return prices;
}

/* Once a product is forbidden, its factors can no longer be made true at will. */
static bool harden(int64_t *prices, Term term) {
  bool avoidable = false;
  FOR_EACH (lit, term.factors) {
    avoidable |= prices[lit_not(*lit)] <= term.coef.word;
  }
  for (size_t i = 0; avoidable && i < term.factors.size; i++)
    prices[term.factors.data[i]] = PRICELESS;
  return avoidable;
}

static Problem *hardened_problem(Context *ctx, const Reduction *reduction, const bool *hard) {
  const Terms objective = poly_terms(&reduction->problem->objective);
  Problem *problem = problem_copy(reduction->ctx, reduction->problem);
  Poly rest = {0};
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    if (hard[i])
      problem_forbid(problem, term.factors);
    else
      poly_push(ctx, &rest, term.coef, term.factors);
  }
  problem_set_minimized(problem, poly_terms(&rest));
  return problem;
}

/* A few hard clauses would only shut out the methods that want no constraints. */
bool reduce_by_hardening(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  const Terms objective = poly_terms(&problem->objective);
  if (!reduction->ctx->options->hardening || reduction->keep_solutions ||
      !are_soft_clauses(objective) || !terms_fit(objective, 62))
    return false;
  Context *ctx = context_child(reduction->ctx);
  int64_t *prices = literal_prices(ctx, problem);
  bool *hard = NEW_ARRAY(ctx, bool, objective.size);
  size_t soft = 0;
  size_t hardened = 0;
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    hard[i] = term.factors.size > 1 && harden(prices, term);
    soft += term.factors.size > 1;
    hardened += hard[i];
  }
  spend(ctx, 6 * (Work)problem_size(problem));
  const bool changed = 2 * hardened > soft;
  if (changed) {
    reduction_replace(reduction, hardened_problem(ctx, reduction, hard));
    ctx->statistics->hardened_clauses += (int64_t)hardened;
  }
  context_free(ctx);
  return changed;
}
