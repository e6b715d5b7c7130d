#include "method/search/branching.h"

Brancher *brancher_new(Relaxation *relaxation) {
  Brancher *brancher = NEW(relaxation->ctx, Brancher);
  brancher->relaxation = relaxation;
  brancher->costs =
      NEW_ARRAY(relaxation->ctx, PseudoCost, 2 * (size_t)relaxation->linear->variables);
  return brancher;
}

void brancher_observe(Brancher *brancher, Lit lit, double distance, double rise) {
  if (distance < 1e-3)
    return;
  const double slope = MAX(rise, 0) / distance;
  brancher->costs[lit].total += slope;
  brancher->costs[lit].count++;
  brancher->average.total += slope;
  brancher->average.count++;
}

double brancher_estimate(const Brancher *brancher, Lit lit) {
  const PseudoCost cost = brancher->costs[lit].count ? brancher->costs[lit] : brancher->average;
  const double distance = brancher->relaxation->simplex->point[lit_not(lit)];
  return distance * (cost.count ? cost.total / cost.count : 1);
}

static double score_of(const Brancher *brancher, double up, double down) {
  const PseudoCost average = brancher->average;
  const double least = 1e-6 + (average.count ? 0.01 * average.total / average.count : 0);
  return (up + least) * (down + least);
}

/* The model's own variables come first, if any is fractional. */
static Indices fractional_candidates(const Relaxation *relaxation) {
  const int8_t *values = engine_values(relaxation->engine);
  Indices candidates = {0};
  FOR_EACH (var, relaxation->simplex->columns) {
    const Lit lit = make_lit(*var, false);
    if (*var >= relaxation->linear->inputs && candidates.size)
      break;
    if (values[lit] == IS_OPEN && is_fractional(relaxation->simplex->point[lit]))
      PUSH(relaxation->ctx, candidates, *var);
  }
  spend(relaxation->ctx, 3 * (Work)relaxation->simplex->columns.size + 30 * (Work)candidates.size);
  return candidates;
}

/* Activity in conflicts settles what the estimates leave open. */
Lit brancher_choose(const Brancher *brancher) {
  const Relaxation *relaxation = brancher->relaxation;
  const double *activities = engine_activities(relaxation->engine);
  Indices candidates = fractional_candidates(relaxation);
  double most_active = 1e-300;
  FOR_EACH (var, candidates)
    most_active = MAX(most_active, activities[*var]);
  Lit best = NO_LIT;
  double best_score = -1;
  FOR_EACH (var, candidates) {
    const Lit lit = make_lit(*var, false);
    const double score = score_of(brancher, brancher_estimate(brancher, lit),
                                  brancher_estimate(brancher, lit_not(lit))) *
                         (1 + 0.01 * activities[*var] / most_active);
    if (score > best_score) {
      best = lit ^ (relaxation->simplex->point[lit] < 0.3);
      best_score = score;
    }
  }
  RELEASE(candidates);
  return best;
}
