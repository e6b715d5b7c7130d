#include "method/search/branching.h"

#include <math.h>

#include "base/options.h"
#include "base/sort.h"

/* Trials at a node end after this many in a row have not changed the choice. */
enum { LOOKAHEAD = 8 };
enum { PROBE_PIVOTS = 20, IDLE_PENALTY = 4 };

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

typedef VECTOR(Ranked) Ranking;

/* Best first. Activity in conflicts settles what the estimates leave open. */
static Ranking rank_candidates(const Brancher *brancher) {
  const Relaxation *relaxation = brancher->relaxation;
  const double *activities = engine_activities(relaxation->engine);
  Indices candidates = fractional_candidates(relaxation);
  double most_active = 1e-300;
  FOR_EACH (var, candidates)
    most_active = MAX(most_active, activities[*var]);
  Ranking ranking = {0};
  RESERVE(relaxation->ctx, ranking, candidates.size);
  FOR_EACH (var, candidates) {
    const double score = score_of(brancher, brancher_estimate(brancher, make_lit(*var, false)),
                                  brancher_estimate(brancher, make_lit(*var, true)));
    PUSH(relaxation->ctx, ranking,
         (Ranked){-score * (1 + 0.01 * activities[*var] / most_active), *var});
  }
  RELEASE(candidates);
  sort_ranked(relaxation->ctx, ranking.data, ranking.size);
  return ranking;
}

static bool is_reliable(const Brancher *brancher, Var var) {
  return MIN(brancher->costs[make_lit(var, false)].count,
             brancher->costs[make_lit(var, true)].count) >=
         brancher->relaxation->ctx->options->reliability;
}

/* The rise of the value. One that would prune says nothing of the slope, and counts as the gap. */
static double probe(Brancher *brancher, Lit lit) {
  const Relaxation *relaxation = brancher->relaxation;
  Simplex *simplex = relaxation->simplex;
  const Work start = work_done(relaxation->ctx);
  const double limit = relaxation_limit(relaxation);
  const double value =
      simplex_probe(simplex, lit, (ProgramGoal){limit, 0, PROBE_PIVOTS, UNLIMITED_WORK});
  const bool telling = value - simplex->value > 1e-3;
  brancher->probe_work += (work_done(relaxation->ctx) - start) * (telling ? 1 : IDLE_PENALTY);
  if (isfinite(value) && value <= limit) {
    brancher_observe(brancher, lit, simplex->point[lit_not(lit)], value - simplex->value);
    return value - simplex->value;
  }
  return MIN(limit, (double)relaxation->costs->total) + 1 - simplex->value;
}

Lit brancher_choose(Brancher *brancher, Work allowance) {
  const Simplex *simplex = brancher->relaxation->simplex;
  Ranking ranking = rank_candidates(brancher);
  Lit best = NO_LIT;
  double best_score = -1;
  for (size_t i = 0, idle = 0; i < ranking.size && idle < LOOKAHEAD; i++) {
    const Lit up = make_lit(ranking.data[i].item, false);
    const Lit lit = up ^ (simplex->point[up] < 0.3);
    const bool trusted = is_reliable(brancher, lit_var(lit));
    const bool tried = !trusted && brancher->probe_work < allowance;
    if (!trusted && !tried && i)
      break;
    const double first = tried ? probe(brancher, lit) : 0;
    const double second = tried ? probe(brancher, lit_not(lit)) : 0;
    const double score = tried ? score_of(brancher, first, second) : -ranking.data[i].key;
    idle = score > best_score ? 0 : idle + 1;
    if (score > best_score) {
      best = lit;
      best_score = score;
    }
  }
  RELEASE(ranking);
  return best;
}
