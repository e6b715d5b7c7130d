/* Odd-cycle cuts, after Barahona and Mahjoub. Along a closed walk through pairs of variables, the
 * value cannot change an odd number of times. So a walk from a literal to its negation has a step
 * whose two literals differ, and the cut says that the steps' differences total at least 1. The
 * most violated walk is a shortest path among the literals. */
#include "base/heap.h"
#include "method/search/lp/families.h"
#include "method/search/lp/pair_table.h"

/* Each step costs a little, so that short walks win among equals. */
#define STEP_COST 2e-3
#define LONGEST_WALK 0.95

typedef struct Walker {
  const PairTable *pairs;
  Heap queue;    /* Literals, by their negated distance from the start. */
  uint32_t *via; /* By literal: the pair of the last step, */
  Lit *previous; /* and where it came from. */
  uint32_t *stamps;
  uint32_t stamp;
  double *differences; /* By pair: how far its two variables differ at the point. */
  Var next_start;
  ProofRecipe *recipe; /* With a proof: that the steps' differences are not negative. */
} Walker;

static bool is_reached(const Walker *walker, Lit lit) {
  return walker->stamps[lit] == walker->stamp;
}

static double distance(const Walker *walker, Lit lit) {
  return -walker->queue.keys[lit];
}

static void reach(Walker *walker, Lit lit, double length, Lit from, uint32_t pair) {
  if (length >= LONGEST_WALK || (is_reached(walker, lit) && length >= distance(walker, lit)))
    return;
  walker->stamps[lit] = walker->stamp;
  walker->previous[lit] = from;
  walker->via[lit] = pair;
  heap_set_key(&walker->queue, lit, -length);
  heap_push(&walker->queue, lit);
}

/* Negating a walk gives a walk of the same length, so paths from the start to a literal and to its
 * negation close an odd cycle. Returns that literal for the shortest such cycle, or NO_LIT. */
static Lit find_meeting(Walker *walker, Context *ctx, Lit start) {
  Lit meeting = NO_LIT;
  double shortest = LONGEST_WALK;
  walker->stamp++;
  reach(walker, start, 0, NO_LIT, 0);
  while (walker->queue.size) {
    const Lit lit = heap_pop(&walker->queue);
    const double length = distance(walker, lit);
    if (is_reached(walker, lit_not(lit)) && length + distance(walker, lit_not(lit)) < shortest) {
      shortest = length + distance(walker, lit_not(lit));
      meeting = lit;
    }
    if (2 * length >= shortest)
      continue;
    const VertexSpan incident = graph_neighbours(&walker->pairs->incidence, lit_var(lit));
    FOR_EACH (index, incident) {
      const Var other = lit_var(pair_other(&walker->pairs->list.data[*index], lit_var(lit)));
      const Lit alike = make_lit(other, lit_negated(lit));
      const double difference = walker->differences[*index];
      reach(walker, alike, length + difference + STEP_COST, lit, *index);
      reach(walker, lit_not(alike), length + 1 - difference + STEP_COST, lit, *index);
    }
    spend(ctx, 100 + 30 * (Work)incident.size);
  }
  return meeting;
}

/* Returns false if a step cannot be justified. */
static bool add_path(const Walker *walker, Round *round, Lit end) {
  Engine *engine = round->relaxation->engine;
  for (Lit lit = end; walker->previous[lit] != NO_LIT; lit = walker->previous[lit]) {
    const Pair *pair = &walker->pairs->list.data[walker->via[lit]];
    for (Lit side = 0; side < 2; side++) {
      const Lit other = lit_not(walker->previous[lit]) ^ side;
      pair_add(round->draft, pair, lit ^ side, other, 1);
      if (walker->recipe && !pair_justify(engine, walker->recipe, pair, lit ^ side, other, 1))
        return false;
    }
  }
  return true;
}

/* In their total every coefficient is even, and the constant is odd. */
static bool justify_cycle(Round *round, const void *data) {
  ProofRecipe *recipe = ((const Walker *)data)->recipe;
  recipe_divide(recipe, SMALL(2));
  recipe_multiply(recipe, SMALL(2));
  return proof_imply(round->relaxation->pool.proof, recipe, SMALL(1), EMPTY_SPAN);
}

static void measure_pairs(Walker *walker, const Round *round) {
  for (size_t i = 0; i < walker->pairs->list.size; i++) {
    const Pair *pair = &walker->pairs->list.data[i];
    const Lit a = make_lit(lit_var(pair->factors[0]), false);
    const Lit b = make_lit(lit_var(pair->factors[1]), false);
    const double difference = pair_value(pair, a, lit_not(b), round->point) +
                              pair_value(pair, lit_not(a), b, round->point);
    walker->differences[i] = MAX(0, MIN(difference, 1));
  }
  spend(round->ctx, 40 * (Work)walker->pairs->list.size);
}

static void separate(void *state, Round *round) {
  Walker *walker = state;
  const Var inputs = round->relaxation->linear->inputs;
  measure_pairs(walker, round);
  for (Var tried = 0; tried < inputs && has_time(round); tried++) {
    const Lit start = make_lit(walker->next_start, false);
    walker->next_start = (walker->next_start + 1) % inputs;
    const Lit meeting =
        is_fractional(round->point[start]) ? find_meeting(walker, round->ctx, start) : NO_LIT;
    if (meeting == NO_LIT)
      continue;
    draft_clear(round->draft);
    round->draft->degree = 1;
    if (walker->recipe)
      recipe_clear(walker->recipe);
    if (add_path(walker, round, meeting) && add_path(walker, round, lit_not(meeting)))
      propose_justified_cut(round, justify_cycle, walker);
  }
}

static void *start(Context *ctx, Relaxation *relaxation) {
  const PairTable *pairs =
      ctx->options->cycle_cuts ? pair_table_new(ctx, relaxation->linear) : NULL;
  if (!pairs)
    return NULL;
  const uint32_t literals = 2 * relaxation->linear->variables;
  Walker *walker = NEW(ctx, Walker);
  walker->pairs = pairs;
  if (relaxation->pool.proof)
    walker->recipe = proof_new_recipe(ctx, relaxation->pool.proof);
  heap_reserve(ctx, &walker->queue, literals);
  walker->via = NEW_ARRAY(ctx, uint32_t, literals);
  walker->previous = NEW_ARRAY(ctx, Lit, literals);
  walker->stamps = NEW_ARRAY(ctx, uint32_t, literals);
  walker->differences = NEW_ARRAY(ctx, double, pairs->list.size);
  return walker;
}

const Separator cycle_separator = {start, separate, true};
