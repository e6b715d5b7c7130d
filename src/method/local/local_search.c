#include "method/local/local_search.h"

#include "base/heap.h"
#include "base/options.h"
#include "base/random.h"
#include "method/local/demands.h"
#include "model/soft_clauses.h"

/* How many flips are compared for each kind of step, and how many weights rise in one. */
enum { REPAIR_SAMPLE = 40, SAVING_SAMPLE = 30, DESCENT_SAMPLE = 30, MOST_BUMPS = 20, TENURE = 3 };
/* One repair in this many is made at random. */
enum { NOISE = 200 };
/* A gain below this may be rounding. */
#define LEAST_GAIN 1e-6
/* What a step of age adds to a score: enough to break a tie. */
#define AGE_STEP 1e-9

typedef enum Policy { EXCHANGING, DESCENDING } Policy;

typedef struct Walk {
  Context *ctx;
  Incumbent *incumbent;
  Random random;
  Demands *demands;
  Policy policy;
  double *urges; /* By variable: the weight of its price, in a descent. */
  bool minds_costs;
  Heap savings;      /* Costly variables, by the score that each had when it was last looked at. */
  uint64_t *free_at; /* By variable: the step from which it may flip again. */
  uint64_t steps;
  bool unreported; /* `best` holds a solution that the incumbent has not seen. */
  bool *best;
  Indices changed; /* The variables flipped since `best` was brought up to date. */
  Work pass;       /* About the cost of one over the problem. */
  Work work;
  Work fruitful_work; /* As of the last improvement, */
  Work phase_start;   /* and as of the last change of policy. */
} Walk;

static void note_change(Walk *walk, Var var) {
  if (walk->changed.size < walk->demands->linear->variables)
    PUSH(walk->ctx, walk->changed, var);
}

static void flip(Walk *walk, Lit lit) {
  const Var var = lit_var(lit);
  walk->free_at[var] = walk->steps + 1 + random_below(&walk->random, TENURE);
  demands_flip(walk->demands, var);
  note_change(walk, var);
  walk->ctx->statistics->local_flips++;
}

static uint32_t any_of(Walk *walk, const Bag *bag) {
  return bag->items[random_below(&walk->random, bag->size)];
}

/* The item for a place in a sample of at most `size`: all of a small bag, or else any. */
static uint32_t sampled(Walk *walk, const Bag *bag, uint32_t place, uint32_t size) {
  return bag->size > size ? any_of(walk, bag) : bag->items[place];
}

/* Choosing a flip */

typedef struct Pick {
  Lit lit;
  double score;
} Pick;

/* An exchange goes by gain for the money, and a descent by gain less the weight of the price. */
static double score_of(const Walk *walk, Lit lit, double gain) {
  const int64_t price = walk->demands->prices[lit];
  if (walk->policy == DESCENDING)
    return gain + (price > 0 ? -1 : 1) * walk->urges[lit_var(lit)];
  const double size = (double)llabs(price) / walk->demands->usual_price;
  return (gain > 0) == (price > 0) ? gain / (size + 0.01) : gain * (100 + size);
}

/* Of equals, the longest unmoved comes first. */
static void compare(const Walk *walk, Pick *pick, Lit lit, double score) {
  if (pick->lit == NO_LIT || score > pick->score + LEAST_GAIN ||
      (score >= pick->score - LEAST_GAIN &&
       walk->free_at[lit_var(lit)] < walk->free_at[lit_var(pick->lit)]))
    *pick = (Pick){lit, score};
}

/* A flip that is still barred comes last. */
static void consider(const Walk *walk, Pick *pick, Lit lit) {
  const double gain = demands_gain(walk->demands, lit);
  const bool barred = walk->free_at[lit_var(lit)] > walk->steps &&
                      (gain < -LEAST_GAIN || walk->demands->prices[lit] >= 0);
  compare(walk, pick, lit, barred ? -1e30 : score_of(walk, lit, gain));
  spend(walk->ctx, 20);
}

/* Flips the best of some false literals of a demand. */
static void repair(Walk *walk, uint32_t demand) {
  const LitSpan members = lists_at(&walk->demands->members.rows, demand);
  Pick pick = {NO_LIT, 0};
  size_t at = random_below(&walk->random, (uint32_t)members.size);
  const unsigned sample = random_below(&walk->random, NOISE) ? REPAIR_SAMPLE : 1;
  size_t seen = 0;
  for (unsigned tried = 0; seen < members.size && tried < sample; seen++) {
    at = at + 1 < members.size ? at + 1 : 0;
    if (!lit_holds(members.data[at], walk->demands->values)) {
      consider(walk, &pick, members.data[at]);
      tried++;
    }
  }
  spend(walk->ctx, 60 + 3 * (Work)seen);
  if (pick.lit != NO_LIT)
    flip(walk, pick.lit);
}

static void stress_and_repair(Walk *walk) {
  const Bag *violated = &walk->demands->violated;
  const uint32_t chosen = any_of(walk, violated);
  const bool few = violated->size <= MOST_BUMPS;
  for (uint32_t i = 0; i < (few ? violated->size : 1); i++)
    demands_stress(walk->demands, few ? violated->items[i] : chosen);
  repair(walk, chosen);
}

/* The two policies */

/* Brings a costly variable's place among the savings up to date. Of equals, the longest unmoved
 * comes first. */
static void rank_saving(Walk *walk, Var var) {
  const Lit lit = false_literal(walk->demands, var);
  const double score = score_of(walk, lit, demands_gain(walk->demands, lit));
  heap_set_key(&walk->savings, var, score - AGE_STEP * (double)walk->free_at[var]);
  heap_push(&walk->savings, var);
  spend(walk->ctx, 60);
}

/* The heap is lazy. A gain that has risen shows among the promising variables, or if that was by a
 * long demand, in a sample. */
static void rank_risen_savings(Walk *walk) {
  Demands *demands = walk->demands;
  for (unsigned ranked = 0; demands->promising.size && ranked < SAVING_SAMPLE;) {
    const Var var = demands->promising.items[demands->promising.size - 1];
    bag_remove(&demands->promising, var);
    if (demands->costly.places[var]) {
      rank_saving(walk, var);
      ranked++;
    }
  }
  const unsigned sample = demands->first_long < demands->list.size ? SAVING_SAMPLE / 4 : 1;
  for (unsigned i = 0; i < MIN(sample, demands->costly.size); i++)
    rank_saving(walk, sampled(walk, &demands->costly, i, sample));
}

/* A gain that has fallen shows when it comes to the top. Some variable must be costly. */
static Var best_saving(Walk *walk) {
  const Demands *demands = walk->demands;
  Heap *savings = &walk->savings;
  rank_risen_savings(walk);
  Var barred[TENURE + 1] = {0};
  unsigned bars = 0;
  Var best = NO_VAR;
  for (unsigned checks = 0; best == NO_VAR && savings->size;) {
    const Var var = savings->items[0];
    if (!demands->costly.places[var]) {
      heap_pop(savings);
    } else if (walk->free_at[var] > walk->steps && bars <= TENURE &&
               demands->gains[var] < -LEAST_GAIN) {
      barred[bars++] = heap_pop(savings);
    } else {
      rank_saving(walk, var);
      best = savings->items[0] == var || ++checks == SAVING_SAMPLE ? var : NO_VAR;
    }
    spend(walk->ctx, 50);
  }
  for (unsigned i = 0; i < bars; i++)
    heap_push(savings, barred[i]);
  return best == NO_VAR ? barred[0] : best;
}

/* Once a solution is known, an assignment that is too dear first gives something up. */
static void exchange(Walk *walk) {
  const Demands *demands = walk->demands;
  if (demands->cost <= demands->costs.limit)
    stress_and_repair(walk);
  else
    flip(walk, false_literal(demands, best_saving(walk)));
}

static Lit downhill_flip(Walk *walk) {
  Bag *promising = &walk->demands->promising;
  Pick pick = {NO_LIT, 0};
  for (uint32_t found = 0; found < MIN(promising->size, DESCENT_SAMPLE);) {
    const Var var = sampled(walk, promising, found, DESCENT_SAMPLE);
    const Lit lit = false_literal(walk->demands, var);
    const double score = score_of(walk, lit, demands_gain(walk->demands, lit));
    if (score > LEAST_GAIN) {
      compare(walk, &pick, lit, score);
      found++;
    } else {
      bag_remove(promising, var);
    }
    spend(walk->ctx, 15);
  }
  return pick.lit;
}

static double price_step(const Demands *demands, Var var) {
  return (double)llabs(demands->prices[make_lit(var, false)]) / demands->usual_price;
}

static void urge(Walk *walk, Var var) {
  walk->urges[var] += price_step(walk->demands, var);
  bag_add(&walk->demands->promising, var);
  spend(walk->ctx, 20);
}

static void weigh_costs(Walk *walk) {
  Demands *demands = walk->demands;
  for (Var var = 0; var < demands->linear->variables; var++)
    urge(walk, var);
  for (uint32_t index = demands->first_soft; index < demands->first_long; index++)
    demands_stress(demands, index);
  walk->minds_costs = true;
}

/* Adds weight to a sample of the costs that are paid, and undoes the dearest of two. */
static void stress_costs(Walk *walk) {
  Demands *demands = walk->demands;
  const uint32_t paid = demands->fined.size + demands->costly.size;
  for (uint32_t i = 0; i < MIN(paid, MOST_BUMPS); i++) {
    const uint32_t place = paid > MOST_BUMPS ? random_below(&walk->random, paid) : i;
    if (place < demands->costly.size)
      urge(walk, demands->costly.items[place]);
    else
      demands_stress(demands, demands->fined.items[place - demands->costly.size]);
  }
  const Var var = demands->costly.size ? any_of(walk, &demands->costly) : NO_VAR;
  const uint32_t clause = demands->fined.size ? any_of(walk, &demands->fined) : 0;
  if (var == NO_VAR ||
      (demands->fined.size && demands->steps.data[clause] >= price_step(demands, var))) {
    demands_stress(demands, clause);
    repair(walk, clause);
  } else {
    flip(walk, false_literal(demands, var));
  }
}

/* Costs gain weight only where every constraint holds, so until then this is a feasibility jump. */
static void descend(Walk *walk) {
  const Lit lit = downhill_flip(walk);
  if (lit != NO_LIT)
    flip(walk, lit);
  else if (walk->demands->violated.size)
    stress_and_repair(walk);
  else if (walk->minds_costs)
    stress_costs(walk);
  else
    weigh_costs(walk);
}

static void keep_solution(Walk *walk) {
  Demands *demands = walk->demands;
  if (walk->changed.size == demands->linear->variables)
    memcpy(walk->best, demands->values, demands->linear->variables);
  FOR_EACH (var, walk->changed) {
    walk->best[*var] = demands->values[*var];
  }
  walk->changed.size = 0;
  walk->unreported = true;
  demands->costs.limit = demands->cost - 1;
}

static void step(Walk *walk) {
  walk->steps++;
  if (!walk->demands->violated.size && walk->demands->cost <= walk->demands->costs.limit)
    keep_solution(walk);
  else if (walk->policy == EXCHANGING)
    exchange(walk);
  else
    descend(walk);
}

/* The method */

static void set_up(Walk *walk) {
  Context *ctx = walk->ctx;
  Demands *demands = walk->demands = demands_new(ctx, walk->incumbent->problem);
  const Var variables = demands->linear->variables;
  walk->urges = NEW_ARRAY(ctx, double, variables);
  heap_reserve(ctx, &walk->savings, variables);
  walk->free_at = NEW_ARRAY(ctx, uint64_t, variables);
  walk->best = COPY_ARRAY(ctx, bool, demands->values, variables);
  walk->policy = demands->fines.size ? DESCENDING : EXCHANGING;
}

/* A policy that has stopped paying hands over to the other, which starts from the best solution. An
 * exchange has no way to give up a soft clause. Each has used up the promising variables. */
static void review_policy(Walk *walk) {
  enum { PATIENCE_PASSES = 30 };
  const Work idle = walk->work - MAX(walk->fruitful_work, walk->phase_start);
  if (idle < PATIENCE_PASSES * walk->pass + walk->work / 2 || !walk->ctx->options->local_descent)
    return;
  walk->phase_start = walk->work;
  if (!walk->demands->fines.size)
    walk->policy = walk->policy == EXCHANGING ? DESCENDING : EXCHANGING;
  for (Var var = 0; var < walk->demands->linear->variables; var++)
    bag_add(&walk->demands->promising, var);
  if (!walk->incumbent->found)
    return;
  demands_move_to(walk->demands, walk->incumbent->values);
  memcpy(walk->best, walk->demands->values, walk->demands->linear->variables);
  walk->changed.size = 0;
}

static Outlook run(void *state, Work until) {
  Walk *walk = state;
  const Work start = work_done(walk->ctx);
  if (!walk->demands)
    set_up(walk);
  Costs *costs = &walk->demands->costs;
  if (walk->incumbent->has_cutoff)
    costs_set_cutoff(costs, walk->incumbent->cutoff);
  review_policy(walk);
  /* A report costs a pass over the problem, so a slice lasts at least as long. */
  while (costs->limit >= 0 &&
         work_done(walk->ctx) <
             MAX(until, start + (walk->unreported && walk->incumbent->found ? walk->pass : 0)))
    step(walk);
  walk->work += work_done(walk->ctx) - start;
  if (walk->unreported && incumbent_offer(walk->incumbent, walk->best))
    walk->fruitful_work = walk->work;
  walk->unreported = false;
  if (costs->limit < 0)
    return METHOD_GAVE_UP;
  if (walk->work > 10 * MILLISECOND && 2 * walk->work < 3 * walk->fruitful_work)
    return SHARE_EVEN + SHARE_EVEN / 2;
  if (walk->work < 3 * walk->fruitful_work + 20 * walk->pass)
    return SHARE_EVEN / 2;
  if (walk->incumbent->found)
    return 2 * SHARE_LONG_SHOT;
  return walk->work < 100 * walk->pass ? SHARE_MODEST : SHARE_LONG_SHOT;
}

/* A product that is no soft clause follows its factors only through repairs, which is slow. */
static bool suits(const Options *options, const Problem *problem) {
  if (options->local_descent && are_soft_clauses(poly_terms(&problem->objective)))
    return true;
  const size_t constraints = problem->constraints.size + lists_size(&problem->forbidden);
  size_t products = 0;
  for (size_t i = 0; i < problem->objective.coefs.size; i++)
    products += lists_at(&problem->objective.products, i).size > 1;
  return constraints && products <= constraints + problem->variables;
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  if (!ctx->options->local_search || !suits(ctx->options, problem))
    return NULL;
  Walk *walk = NEW(ctx, Walk);
  *walk = (Walk){.ctx = ctx,
                 .incumbent = incumbent,
                 .random = {(uint64_t)ctx->options->seed},
                 .pass = 10 * (Work)problem_size(problem)};
  return walk;
}

const Method local_search_method = {.name = "local search", .start = start, .run = run};
