#include "solve/early.h"

#include "model/parts.h"
#include "solve/portfolio.h"

enum { EARLY_TICKS_PER_ITEM = 150 };

static void vote(int64_t *votes, LitSpan product, bool wanted) {
  FOR_EACH (lit, product)
    votes[lit_var(*lit)] += wanted != lit_negated(*lit) ? 1 : -1;
}

void early_guess(Context *ctx, Record *record) {
  const Problem *problem = record->best->problem;
  int64_t *votes = NEW_ARRAY(ctx, int64_t, problem->variables);
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    vote(votes, lists_at(&problem->forbidden, i), false);
  FOR_EACH (constraint, problem->constraints) {
    const bool one_sided = constraint->relation == AT_LEAST || constraint->relation == AT_MOST;
    for (size_t i = 0; one_sided && i < constraint->size; i++) {
      const Term term = term_at(constraint_terms(problem, constraint), i);
      vote(votes, term.factors, (int_sign(term.coef) > 0) == (constraint->relation == AT_LEAST));
    }
  }
  bool *point = NEW_ARRAY(ctx, bool, problem->variables);
  for (Var var = 0; var < problem->variables; var++)
    point[var] = votes[var] > 0;
  spend(ctx, 4 * (Work)problem_size(problem));
  record_point(record, point);
  release(point);
  release(votes);
}

void early_search(Context *parent, Record *record, const Reduction *reduction) {
  Context *ctx = context_child(parent);
  const Parts parts = parts_find(ctx, reduction->problem, false);
  const Problem *problem = part_problem(ctx, &parts, 0);
  Portfolio *portfolio = portfolio_new(ctx, problem, methods_of_kind(KIND_HEURISTIC));
  const Incumbent *incumbent = portfolio->incumbent;
  const Work effort = EARLY_TICKS_PER_ITEM * (Work)problem_size(problem);
  while (!incumbent->found && portfolio->work < effort && portfolio_turn(portfolio))
    continue;
  if (incumbent->found) {
    bool *values = NEW_ARRAY(ctx, bool, reduction->problem->variables);
    part_scatter(&parts, 0, incumbent->values, values);
    record_solution(record, reduction, values, incumbent->value);
  }
  context_free(ctx);
}
