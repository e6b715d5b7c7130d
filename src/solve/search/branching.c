#include "solve/search/branching.h"

#include <math.h>

#include "base/options.h"
#include "base/sort.h"

/* Trials end after LOOKAHEAD variables that did not beat the best. */
enum { RELIABLE = 1, LOOKAHEAD = 6 };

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

/* The rise with the literal true; infinite if that side looks prunable. */
static double try_literal(Brancher *brancher, Lit lit) {
  Relaxation *relaxation = brancher->relaxation;
  Engine *engine = relaxation->engine;
  const Simplex *simplex = relaxation->simplex;
  const Work start = work_done(relaxation->ctx);
  const int64_t pivots = (int64_t)MAX(15, MIN(2 * brancher->node_pivots, 200));
  engine_decide(engine, lit);
  const double value = engine_propagate(engine) ? relaxation_try(relaxation, pivots) : INFINITY;
  engine_backtrack(engine, engine_level(engine) - 1);
  simplex_load_basis(relaxation->simplex, &brancher->basis);
  brancher->trial_work += work_done(relaxation->ctx) - start;
  const double room = (double)relaxation->costs->limit + 1 - simplex->value;
  const double rise = MAX(value - simplex->value, 0);
  if (value >= 0 && (isfinite(value) || costs_are_limited(relaxation->costs)))
    brancher_observe(brancher, lit, simplex->point[lit_not(lit)], MIN(rise, room));
  return rise;
}

static bool is_reliable(const Brancher *brancher, Lit lit) {
  return MIN(brancher->costs[lit].count, brancher->costs[lit_not(lit)].count) >= RELIABLE;
}

typedef VECTOR(Ranked) Candidates;

/* The fractional variables, best estimate first; the model's own if there are any. Activity in
 * conflicts settles what the estimates leave open. */
static Candidates rank_candidates(const Brancher *brancher) {
  const Relaxation *relaxation = brancher->relaxation;
  const double *activities = engine_activities(relaxation->engine);
  const int8_t *values = engine_values(relaxation->engine);
  Candidates candidates = {0};
  double most_active = 1e-300;
  FOR_EACH (var, relaxation->simplex->columns) {
    const Lit lit = make_lit(*var, false);
    if (*var >= relaxation->linear->inputs && candidates.size)
      break;
    if (values[lit] != IS_OPEN || !is_fractional(relaxation->simplex->point[lit]))
      continue;
    const double score = score_of(brancher, brancher_estimate(brancher, lit),
                                  brancher_estimate(brancher, lit_not(lit)));
    PUSH(relaxation->ctx, candidates, (Ranked){-score, *var});
    most_active = MAX(most_active, activities[*var]);
  }
  FOR_EACH (candidate, candidates) {
    candidate->key *= 1 + 0.01 * activities[candidate->item] / most_active;
  }
  sort_ranked(relaxation->ctx, candidates.data, candidates.size);
  spend(relaxation->ctx, 3 * (Work)relaxation->simplex->columns.size + 30 * (Work)candidates.size);
  return candidates;
}

Branch brancher_choose(Brancher *brancher, Work allowance) {
  Relaxation *relaxation = brancher->relaxation;
  Candidates candidates = rank_candidates(brancher);
  simplex_save_basis(relaxation->simplex, relaxation->ctx, &brancher->basis);
  Branch best = {NO_LIT, false};
  double best_score = -1;
  for (size_t i = 0, stale = 0; i < candidates.size && stale < LOOKAHEAD && !best.forced; i++) {
    const Lit lit = make_lit(candidates.data[i].item, false);
    double score = -candidates.data[i].key;
    if (!is_reliable(brancher, lit) && brancher->trial_work < allowance &&
        relaxation->ctx->options->strong_branching) {
      const double up = try_literal(brancher, lit);
      const double down = isfinite(up) ? try_literal(brancher, lit_not(lit)) : 0;
      if (!isfinite(up) || !isfinite(down))
        best = (Branch){isfinite(up) ? lit_not(lit) : lit, true};
      score = score_of(brancher, up, down);
    }
    stale++;
    if (score > best_score && !best.forced) {
      best.lit = lit ^ (relaxation->simplex->point[lit] < 0.3);
      best_score = score;
      stale = 0;
    }
  }
  RELEASE(candidates);
  return best;
}
