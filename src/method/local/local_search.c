#include "method/local/local_search.h"

#include "base/options.h"
#include "base/random.h"
#include "method/costs.h"
#include "model/incidence.h"

/* How many flips are compared for a repair and for a saving, and how many weights rise in a step.
 */
enum { REPAIR_SAMPLE = 40, SAVING_SAMPLE = 30, MOST_BUMPS = 20, TENURE = 3 };
/* One repair in this many is made at random. */
enum { NOISE = 200 };

typedef struct Demand {
  int64_t excess; /* Of the true literals over the degree. */
  float weight;   /* For each unit of shortfall. */
  float step;     /* By which the weight rises. */
} Demand;

/* Items with constant-time insertion, removal and sampling. */
typedef struct Bag {
  uint32_t *items;
  uint32_t *places;
  uint32_t size;
} Bag;

typedef struct Walk {
  Context *ctx;
  const Problem *problem;
  Incumbent *incumbent;
  Random random;
  Costs costs;
  Var variables; /* Of the linear form. */

  VECTOR(Demand) demands;
  Incidence members; /* A row for each demand. */
  int64_t *prices;   /* By literal: what making it true costs. */
  double usual_price;

  bool *values;
  uint64_t *free_at; /* By variable: the step from which it may flip again. */
  uint64_t steps;
  int64_t cost;
  Bag violated;
  Bag costly;      /* The variables whose value has a price. */
  bool unreported; /* `best` holds a solution that the incumbent has not seen. */
  bool *best;
  Indices changed; /* The variables flipped since `best` was brought up to date. */
  Work work;
  Work fruitful_work; /* As of the last improvement. */
} Walk;

static Bag bag_new(Context *ctx, size_t capacity) {
  return (Bag){NEW_ARRAY(ctx, uint32_t, capacity), NEW_ARRAY(ctx, uint32_t, capacity), 0};
}

static void bag_add(Bag *bag, uint32_t item) {
  bag->places[item] = bag->size;
  bag->items[bag->size++] = item;
}

static void bag_remove(Bag *bag, uint32_t item) {
  const uint32_t last = bag->items[--bag->size];
  bag->items[bag->places[item]] = last;
  bag->places[last] = bag->places[item];
}

static void add_demand(void *data, Inequality inequality, bool equal) {
  (void)equal;
  Walk *walk = data;
  Context *ctx = walk->ctx;
  Demand demand = {.excess = -inequality.degree};
  FOR_EACH (summand, inequality) {
    incidence_push(ctx, &walk->members, summand->lit, (uint32_t)summand->coef);
    demand.excess += lit_holds(summand->lit, walk->values) ? summand->coef : 0;
  }
  incidence_end_row(ctx, &walk->members);
  demand.weight = demand.step = (float)inequality.size / (float)MAX(inequality_norm(inequality), 1);
  PUSH(ctx, walk->demands, demand);
  spend(ctx, 40 + 5 * (Work)inequality.size);
}

/* It starts from the cheapest assignment. */
static void set_up(Walk *walk) {
  Context *ctx = walk->ctx;
  const Linear *linear = linearize(ctx, walk->problem);
  const Var variables = walk->variables = linear->variables;
  walk->costs = costs_of(ctx, ADDENDS(linear->objective), linear->offset);
  walk->prices = NEW_ARRAY(ctx, int64_t, 2 * (size_t)variables);
  walk->values = NEW_ARRAY(ctx, bool, variables);
  walk->free_at = NEW_ARRAY(ctx, uint64_t, variables);
  walk->costly = bag_new(ctx, variables);
  FOR_EACH (saving, walk->costs.savings) {
    walk->values[lit_var(saving->lit)] = !lit_negated(saving->lit);
    walk->prices[saving->lit] = -saving->coef;
    walk->prices[lit_not(saving->lit)] = saving->coef;
  }
  walk->usual_price = (double)(walk->costs.total + 1) / (double)(walk->costs.savings.size + 1);
  walk->best = COPY_ARRAY(ctx, bool, walk->values, variables);
  visit_narrowed(ctx, linear, false, add_demand, walk);
  context_free(linear->ctx);
  incidence_index(ctx, &walk->members, variables);
  walk->violated = bag_new(ctx, walk->demands.size);
  for (uint32_t demand = 0; demand < walk->demands.size; demand++)
    if (walk->demands.data[demand].excess < 0)
      bag_add(&walk->violated, demand);
}

/* By how much making the false literal true lowers the weighted shortfall. */
static double gain_of(Walk *walk, Lit lit) {
  const Demand *demands = walk->demands.data;
  const OccurrenceSpan helped = incidence_column(&walk->members, lit);
  const OccurrenceSpan harmed = incidence_column(&walk->members, lit_not(lit));
  double gain = 0;
  FOR_EACH (occurrence, helped) {
    const Demand *demand = &demands[occurrence->row];
    gain += demand->weight * (float)MIN(MAX(-demand->excess, 0), occurrence->coef);
  }
  FOR_EACH (occurrence, harmed) {
    const Demand *demand = &demands[occurrence->row];
    gain -= demand->weight * (float)MAX(occurrence->coef - MAX(demand->excess, 0), 0);
  }
  spend(walk->ctx, 70 + 7 * (Work)(helped.size + harmed.size));
  return gain;
}

static void shift_demands(Walk *walk, Lit lit, int64_t sign) {
  const OccurrenceSpan column = incidence_column(&walk->members, lit);
  FOR_EACH (occurrence, column) {
    int64_t *excess = &walk->demands.data[occurrence->row].excess;
    const bool was_violated = *excess < 0;
    *excess += sign * occurrence->coef;
    if (was_violated && *excess >= 0)
      bag_remove(&walk->violated, occurrence->row);
    else if (!was_violated && *excess < 0)
      bag_add(&walk->violated, occurrence->row);
  }
  spend(walk->ctx, 40 + 10 * (Work)column.size);
}

static void make_true(Walk *walk, Lit lit) {
  const Var var = lit_var(lit);
  walk->values[var] = !lit_negated(lit);
  walk->free_at[var] = walk->steps + 1 + random_below(&walk->random, TENURE);
  walk->cost += walk->prices[lit];
  if (walk->prices[lit] > 0)
    bag_add(&walk->costly, var);
  else if (walk->prices[lit] < 0)
    bag_remove(&walk->costly, var);
  shift_demands(walk, lit, 1);
  shift_demands(walk, lit_not(lit), -1);
  if (walk->changed.size < walk->variables)
    PUSH(walk->ctx, walk->changed, var);
  walk->ctx->statistics->local_flips++;
}

typedef struct Pick {
  Lit lit;
  double score;
} Pick;

/* Gain for the money; a flip that is still barred comes last, and the longest unmoved first. */
static void consider(Walk *walk, Pick *pick, Lit lit) {
  const uint64_t free_at = walk->free_at[lit_var(lit)];
  const double price = (double)llabs(walk->prices[lit]) / walk->usual_price;
  const double gain = gain_of(walk, lit);
  const bool barred = free_at > walk->steps && (gain < 0 || walk->prices[lit] >= 0);
  const bool worth_less = (gain > 0) == (walk->prices[lit] > 0);
  const double score =
      (worth_less ? gain / (price + 0.01) : gain * (100 + price)) - (barred ? 1e30 : 0);
  if (pick->lit == NO_LIT || score > pick->score ||
      (score == pick->score && free_at < walk->free_at[lit_var(pick->lit)]))
    *pick = (Pick){lit, score};
}

static void save_money(Walk *walk) {
  const Bag *costly = &walk->costly;
  Pick pick = {NO_LIT, 0};
  for (uint32_t i = 0; i < MIN(costly->size, SAVING_SAMPLE); i++) {
    const Var var =
        costly->items[costly->size > SAVING_SAMPLE ? random_below(&walk->random, costly->size) : i];
    consider(walk, &pick, make_lit(var, walk->values[var]));
  }
  make_true(walk, pick.lit);
}

static void repair(Walk *walk) {
  const Bag *violated = &walk->violated;
  const uint32_t chosen = violated->items[random_below(&walk->random, violated->size)];
  const LitSpan members = lists_at(&walk->members.rows, chosen);
  Pick pick = {NO_LIT, 0};
  size_t at = random_below(&walk->random, (uint32_t)members.size);
  const unsigned sample = random_below(&walk->random, NOISE) ? REPAIR_SAMPLE : 1;
  size_t seen = 0;
  for (unsigned tried = 0; seen < members.size && tried < sample; seen++) {
    at = at + 1 < members.size ? at + 1 : 0;
    if (!lit_holds(members.data[at], walk->values)) {
      consider(walk, &pick, members.data[at]);
      tried++;
    }
  }
  spend(walk->ctx, 60 + 3 * (Work)seen);
  const bool few = violated->size <= MOST_BUMPS;
  for (uint32_t i = 0; i < (few ? violated->size : 1); i++) {
    Demand *demand = &walk->demands.data[few ? violated->items[i] : chosen];
    demand->weight += demand->step;
  }
  if (pick.lit != NO_LIT)
    make_true(walk, pick.lit);
}

static void keep_solution(Walk *walk) {
  if (walk->changed.size == walk->variables)
    memcpy(walk->best, walk->values, walk->variables);
  FOR_EACH (var, walk->changed) {
    walk->best[*var] = walk->values[*var];
  }
  walk->changed.size = 0;
  walk->unreported = true;
  walk->costs.limit = walk->cost - 1;
}

/* Once a solution is known, an assignment that is too dear first gives something up. */
static void step(Walk *walk) {
  walk->steps++;
  if (!walk->violated.size && walk->cost <= walk->costs.limit)
    keep_solution(walk);
  else if (walk->cost > walk->costs.limit)
    save_money(walk);
  else
    repair(walk);
}

static Outlook run(void *state, Work until) {
  Walk *walk = state;
  const Work start = work_done(walk->ctx);
  if (!walk->values)
    set_up(walk);
  if (walk->incumbent->has_cutoff)
    costs_set_cutoff(&walk->costs, walk->incumbent->cutoff);
  /* A report costs a pass over the problem, so a slice lasts at least as long. */
  const Work pass = 10 * (Work)problem_size(walk->problem);
  while (walk->costs.limit >= 0 &&
         work_done(walk->ctx) <
             MAX(until, start + (walk->unreported && walk->incumbent->found ? pass : 0)))
    step(walk);
  walk->work += work_done(walk->ctx) - start;
  if (walk->unreported && incumbent_offer(walk->incumbent, walk->best))
    walk->fruitful_work = walk->work;
  walk->unreported = false;
  if (walk->costs.limit < 0)
    return METHOD_GAVE_UP;
  if (walk->work < 3 * walk->fruitful_work + 20 * pass)
    return SHARE_EVEN / 2;
  return walk->incumbent->found ? SHARE_LONG_SHOT : 2 * SHARE_LONG_SHOT;
}

/* A product variable follows its factors only through repairs, which is slow. */
static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const size_t constraints = problem->constraints.size + lists_size(&problem->forbidden);
  size_t products = 0;
  for (size_t i = 0; i < problem->objective.coefs.size; i++)
    products += lists_at(&problem->objective.products, i).size > 1;
  if (!ctx->options->local_search || !constraints || products > constraints + problem->variables)
    return NULL;
  Walk *walk = NEW(ctx, Walk);
  *walk = (Walk){.ctx = ctx,
                 .problem = problem,
                 .incumbent = incumbent,
                 .random = {(uint64_t)ctx->options->seed}};
  return walk;
}

const Method local_search_method = {.name = "local search", .start = start, .run = run};
