#include "method/deepening/deepening.h"

#include <math.h>

#include "base/options.h"
#include "base/sort.h"
#include "engine/engine.h"
#include "method/costs.h"
#include "method/outlook.h"

enum {
  ENTRY_TICKS = 300, /* For each item of the problem. */
  GROWTH = 4,        /* Each pass has this many times the sets of the one before. */
  MAX_GUESSES = 64,  /* Second tries on other variables, once the costly ones have values. */
};
/* A pass that takes longer does not earn even the least share. */
static const double HOPELESS_TICKS = SHARE_EVEN * EVEN_WORK;

/* A decision, and the state before it. */
typedef struct Choice {
  uint32_t place; /* Within `order`. */
  uint32_t trail_size;
  int64_t cost;
  bool is_second; /* The literal has been false, and now is true. */
} Choice;

typedef struct Deepener {
  Context *ctx;
  const Problem *problem;
  Incumbent *incumbent;
  Work price; /* What is still to be saved up for the engine. */
  Costs costs;
  double ticks_per_set;

  Engine *engine;
  int64_t *weights; /* By literal. */
  Lits order;       /* The costly literals, heaviest first, and then one of each other variable. */
  bool *values;

  /* The present pass. */
  int64_t budget;
  int64_t overrun; /* The least cost past the budget that it has met. */
  double sets;     /* About how many it has to try. */
  Work work;
  VECTOR(Choice) path;
  Choice next; /* The state at the end of the path. */
  unsigned guesses;
} Deepener;

DEFINE_SORT(sort_heaviest_first, Saving, a.coef > b.coef)

/* About how many sets of costly literals fit in the budget. The weights are rounded, so that there
 * are few sums to count by. */
static double count_sets(const Deepener *deepener, int64_t budget) {
  enum { SUMS = 32 };
  const int64_t unit = budget / SUMS + 1;
  const int64_t top = budget / unit;
  double ways[SUMS] = {1};
  double sets = 1;
  const Costs *costs = &deepener->costs;
  for (size_t i = costs->savings.size; i-- > 0 && costs->savings.data[i].coef <= budget;) {
    const int64_t weight = MIN((costs->savings.data[i].coef + unit / 2) / unit, top);
    for (int64_t sum = top; sum >= weight; sum--) {
      sets += ways[sum - weight];
      ways[sum] += ways[sum - weight];
    }
    spend(deepener->ctx, 4 * (top + 1));
    if (sets > HOPELESS_TICKS)
      return INFINITY;
  }
  return sets;
}

/* The cost below which there is known to be nothing. */
static int64_t known_cost(const Deepener *deepener) {
  const Costs *costs = &deepener->costs;
  Int cost = {0};
  int_sub(deepener->ctx, &cost, deepener->incumbent->bound, costs->offset);
  int_div_floor(deepener->ctx, &cost, cost, costs->unit);
  const int64_t known = int_compare(cost, SMALL(costs->total)) < 0 ? cost.word : costs->total;
  int_clear(&cost);
  return known;
}

static Costs costs_of_objective(Context *ctx, const Problem *problem) {
  const Linear *linear = linearize_objective(ctx, problem);
  Costs costs = costs_of(ctx, ADDENDS(linear->objective), linear->offset);
  sort_heaviest_first(ctx, costs.savings.data, costs.savings.size);
  context_free(linear->ctx);
  return costs;
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  if (!ctx->options->deepening || terms_degree(poly_terms(&problem->objective)) != 1)
    return NULL;
  Deepener *deepener = NEW(ctx, Deepener);
  const Work size = (Work)problem_size(problem);
  *deepener = (Deepener){ctx, problem, incumbent, .price = MILLISECOND + ENTRY_TICKS * size,
                         .ticks_per_set = (double)size};
  return deepener;
}

static void load(Deepener *deepener) {
  Context *ctx = deepener->ctx;
  const Linear *linear = linearize_constraints(ctx, deepener->problem);
  deepener->engine = engine_of_linear(ctx, linear);
  deepener->values = NEW_ARRAY(ctx, bool, deepener->problem->variables);
  int64_t *weights = deepener->weights = NEW_ARRAY(ctx, int64_t, 2 * (size_t)linear->variables);
  FOR_EACH (saving, deepener->costs.savings) {
    weights[lit_not(saving->lit)] = saving->coef;
    PUSH(ctx, deepener->order, lit_not(saving->lit));
  }
  for (Var var = 0; var < linear->variables; var++)
    if (!weights[make_lit(var, false)] && !weights[make_lit(var, true)])
      PUSH(ctx, deepener->order, make_lit(var, false));
  context_free(linear->ctx);
}

/* A pass */

static void begin_pass(Deepener *deepener, int64_t budget) {
  const double wanted = GROWTH * deepener->sets;
  while ((deepener->sets = count_sets(deepener, budget)) < wanted && budget < deepener->costs.limit)
    budget += budget / 8 + 1;
  deepener->budget = budget;
  deepener->overrun = INT64_MAX;
  deepener->work = 0;
  deepener->path.size = 0;
  deepener->next = (Choice){0};
  if (deepener->engine)
    engine_backtrack(deepener->engine, 0);
}

static bool is_affordable(Deepener *deepener, int64_t cost) {
  if (cost > deepener->budget)
    deepener->overrun = MIN(deepener->overrun, cost);
  return cost <= MIN(deepener->budget, deepener->costs.limit);
}

/* Returns false at a conflict, or past the budget. */
static bool propagate(Deepener *deepener) {
  if (!engine_propagate(deepener->engine))
    return false;
  const LitSpan trail = engine_trail(deepener->engine);
  Choice *next = &deepener->next;
  for (; next->trail_size < trail.size; next->trail_size++)
    next->cost += deepener->weights[trail.data[next->trail_size]];
  return is_affordable(deepener, next->cost);
}

static void offer(Deepener *deepener) {
  const int8_t *values = engine_values(deepener->engine);
  for (Var var = 0; var < deepener->problem->variables; var++)
    deepener->values[var] = values[make_lit(var, false)] == IS_TRUE;
  if (incumbent_offer(deepener->incumbent, deepener->values))
    costs_set_cutoff(&deepener->costs, deepener->incumbent->cutoff);
}

/* Makes the next open literal false. If there is none, it offers the solution and returns false. */
static bool descend(Deepener *deepener) {
  const int8_t *values = engine_values(deepener->engine);
  Choice *next = &deepener->next;
  const uint32_t first = next->place;
  while (next->place < deepener->order.size && values[deepener->order.data[next->place]] != IS_OPEN)
    next->place++;
  spend(deepener->ctx, 20 + 2 * (Work)(next->place - first));
  if (next->place == deepener->order.size) {
    offer(deepener);
    return false;
  }
  PUSH(deepener->ctx, deepener->path, *next);
  engine_decide(deepener->engine, lit_not(deepener->order.data[next->place]));
  return true;
}

/* Makes the last literal true that has only been false. Returns false at the end of the pass. */
static bool retreat(Deepener *deepener) {
  for (; deepener->path.size; deepener->path.size--) {
    Choice *choice = &LAST(deepener->path);
    const Lit lit = deepener->order.data[choice->place];
    if (choice->is_second || !is_affordable(deepener, choice->cost + deepener->weights[lit]))
      continue;
    deepener->next = *choice;
    choice->is_second = true;
    deepener->guesses = deepener->weights[lit] ? 0 : deepener->guesses + 1;
    deepener->ctx->statistics->deepening_sets += !deepener->guesses;
    engine_backtrack(deepener->engine, (uint32_t)deepener->path.size - 1);
    engine_decide(deepener->engine, lit);
    return true;
  }
  return false;
}

/* Returns false if nothing is left below the cutoff. */
static bool end_pass(Deepener *deepener) {
  if (deepener->overrun > deepener->costs.limit)
    return false;
  Int bound = {0};
  costs_to_objective(&deepener->costs, &bound, deepener->overrun);
  incumbent_raise_bound(deepener->incumbent, bound);
  int_clear(&bound);
  deepener->ticks_per_set = (double)deepener->work / deepener->sets;
  begin_pass(deepener, deepener->overrun);
  return true;
}

/* A pass that has outlasted its estimate is taken to be half done. */
static double ticks_left(const Deepener *deepener) {
  const double work = (double)deepener->work;
  return MAX(deepener->sets * deepener->ticks_per_set - work, work / 2);
}

static bool is_hopeless(const Deepener *deepener) {
  return deepener->guesses > MAX_GUESSES || ticks_left(deepener) > HOPELESS_TICKS;
}

static Outlook run(void *state, Work until) {
  Deepener *deepener = state;
  if (!save_up(deepener->ctx, &deepener->price, until))
    return SHARE_EVEN;
  if (!deepener->costs.ctx)
    deepener->costs = costs_of_objective(deepener->ctx, deepener->problem);
  if (deepener->incumbent->has_cutoff)
    costs_set_cutoff(&deepener->costs, deepener->incumbent->cutoff);
  const int64_t known = known_cost(deepener);
  if (!deepener->engine || known > deepener->budget)
    begin_pass(deepener, known);
  if (!deepener->engine && !is_hopeless(deepener))
    load(deepener);
  while (!is_hopeless(deepener)) {
    const Work before = work_done(deepener->ctx);
    if (before >= until) {
      const Outlook share = share_for_work(ticks_left(deepener));
      return deepener->budget >= deepener->costs.limit ? share : MIN(share, SHARE_EVEN);
    }
    const bool goes_on = (propagate(deepener) && descend(deepener)) || retreat(deepener);
    deepener->work += work_done(deepener->ctx) - before;
    if (!goes_on && !end_pass(deepener))
      return METHOD_FINISHED;
  }
  return METHOD_GAVE_UP;
}

const Method deepening_method = {.name = "deepening", .start = start, .run = run};
