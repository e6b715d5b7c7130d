#include "method/integer/dives.h"

#include "method/integer/nogoods.h"

enum { MOST_CONFLICTS = 12 };

typedef enum Rule { BY_LOCKS, BY_LENGTH, BY_GAINS, BY_BEST, BY_FRACTION, RULES } Rule;

/* A direction for a column, and how much the rule dislikes taking it. */
typedef struct Rounding {
  bool up;
  double cost;
} Rounding;

/* Goes the way that fewer rows mind. */
static Rounding by_locks(const Arena *arena, Column column, double fraction) {
  double up = 0;
  double down = 0;
  FOR_EACH (occurrence, arena->occurrences[column]) {
    const WideRange sides = arena->model->rows.data[occurrence->row].sides;
    up += occurrence->coef > 0 ? has_high(sides) : has_low(sides);
    down += occurrence->coef > 0 ? has_low(sides) : has_high(sides);
  }
  arena->ctx->task->work += 4 * (Work)arena->occurrences[column].size;
  const bool rises = up == down ? fraction > 0.5 : up < down;
  return (Rounding){rises, MIN(up, down) + (rises ? 1 - fraction : fraction)};
}

static Rounding judge(const Splitter *splitter, Rule rule, Column column) {
  const Arena *arena = splitter->polytope->arena;
  const double value = splitter->polytope->point[column];
  const double fraction = fraction_of(value);
  const double cost = (double)arena->model->columns.data[column].cost;
  if (rule == BY_LOCKS)
    return by_locks(arena, column, fraction);
  if (rule == BY_LENGTH) /* Pays the least for each row that it helps to settle. */
    return (Rounding){cost >= 0, (cost >= 0 ? 1 - fraction : fraction) * (fabs(cost) + 1e-3) /
                                     (double)(arena->occurrences[column].size + 1)};
  if (rule == BY_GAINS) {
    const double up = (1 - fraction) * (splitter_gain(splitter, view_of(column, false)) + 1e-6);
    const double down = fraction * (splitter_gain(splitter, view_of(column, true)) + 1e-6);
    return (Rounding){up < down, MIN(up, down) / MAX(up, down)};
  }
  const bool up = rule == BY_BEST && arena->champion->found ? (double)arena->best[column] > value
                                                            : fraction > 0.5;
  return (Rounding){up, up ? 1 - fraction : fraction};
}

/* 0-1 columns go first: they tend to be the decisions, and the others their consequences. */
static bool choose_rounding(const Splitter *splitter, Rule rule, Bound *bound) {
  const Polytope *polytope = splitter->polytope;
  Arena *arena = polytope->arena;
  double least = INFINITY;
  for (Column column = 0; column < model_columns(arena->model); column++) {
    if (!is_fractional(polytope->point[column]))
      continue;
    const Rounding rounding = judge(splitter, rule, column);
    const bool wide = range_width(model_range(arena->model, column)) > 1;
    const double cost = rounding.cost * (wide ? 100 : 1) * (1 + 0.1 * random_unit(&arena->random));
    if (cost >= least)
      continue;
    least = cost;
    const int64_t below = (int64_t)floor(polytope->point[column]);
    *bound = rounding.up ? at_least(column, below + 1) : at_most(column, below);
  }
  spend(arena->ctx, 5 * (Work)model_columns(arena->model));
  return least < INFINITY;
}

void dive_for_integers(Splitter *splitter, uint32_t number, Work until) {
  Polytope *polytope = splitter->polytope;
  Trail *trail = polytope->arena->trail;
  for (int conflicts = 0; conflicts < MOST_CONFLICTS && work_done(trail->ctx) < until;) {
    const Settled settled = polytope_settle(polytope, until);
    if (settled == SETTLED_CONFLICT) {
      if (!trail_learn(trail))
        return;
      conflicts++;
      continue;
    }
    Bound bound;
    if (settled != SETTLED_POINT)
      return;
    polytope_offer_point(polytope);
    if (!choose_rounding(splitter, (Rule)(number % RULES), &bound))
      return;
    trail_decide(trail, bound);
  }
}
