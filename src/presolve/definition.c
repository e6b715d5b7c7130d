/* Clauses define a variable if, with it struck out, they contradict each other. */
#include "presolve/definition.h"

#include "base/options.h"

enum { MOST_INPUTS = 5, MOST_SEEDS = 6 };

static void take(Sides *sides, unsigned side, size_t place) {
  SWAP(sides->clauses[side].data[sides->defining[side]], sides->clauses[side].data[place]);
  sides->defining[side]++;
}

/* The other literal of a binary clause, or NO_LIT. */
static Lit partner(const Occurrences *store, uint32_t clause, Lit lit) {
  const LitSpan lits = listed_literals(store, clause);
  return lits.size == 2 ? lits.data[0] ^ lits.data[1] ^ lit : NO_LIT;
}

static void mark_partners(Occurrences *store, const Indices *clauses, Lit lit, bool mark) {
  FOR_EACH (clause, *clauses) {
    if (partner(store, *clause, lit) != NO_LIT)
      store->marks[partner(store, *clause, lit)] = mark;
  }
}

/* Whether the literal on this side is the conjunction of some literals that it implies. */
static bool find_conjunction(Occurrences *store, Sides *sides, unsigned side) {
  const Lit output = make_lit(sides->var, side);
  const Indices *implications = &sides->clauses[!side];
  mark_partners(store, implications, lit_not(output), true);
  for (size_t place = 0; place < sides->clauses[side].size && !sides->defining[side]; place++) {
    const LitSpan lits = listed_literals(store, sides->clauses[side].data[place]);
    bool implied = true;
    for (size_t i = 0; implied && i < lits.size; i++)
      implied = lits.data[i] == output || store->marks[lit_not(lits.data[i])];
    if (implied)
      take(sides, side, place);
  }
  mark_partners(store, implications, lit_not(output), false);
  if (!sides->defining[side])
    return false;
  const LitSpan base = listed_literals(store, sides->clauses[side].data[0]);
  set_marks(store, base, true);
  for (size_t place = 0; place < implications->size; place++) {
    const Lit input = partner(store, implications->data[place], lit_not(output));
    if (input != NO_LIT && store->marks[lit_not(input)])
      take(sides, !side, place);
  }
  set_marks(store, base, false);
  return true;
}

typedef struct Inputs {
  Var vars[MOST_INPUTS];
  unsigned size;
} Inputs;

static unsigned place_of(const Inputs *inputs, Var var) {
  unsigned place = 0;
  while (place < inputs->size && inputs->vars[place] != var)
    place++;
  return place;
}

/* Adds the clause's variables, but for the output. Returns false if they are too many. */
static bool widen(Inputs *inputs, LitSpan clause, Var output) {
  FOR_EACH (lit, clause) {
    if (lit_var(*lit) == output || place_of(inputs, lit_var(*lit)) < inputs->size)
      continue;
    if (inputs->size == MOST_INPUTS)
      return false;
    inputs->vars[inputs->size++] = lit_var(*lit);
  }
  return true;
}

/* The values of the inputs, a bit for each, at which the clause forces the output. There are none
 * if it has another variable. */
static uint32_t forcing_points(const Inputs *inputs, LitSpan clause, Var output) {
  static const uint32_t columns[MOST_INPUTS] = {0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00,
                                                0xffff0000};
  uint32_t points = UINT32_MAX;
  FOR_EACH (lit, clause) {
    if (lit_var(*lit) == output)
      continue;
    const unsigned place = place_of(inputs, lit_var(*lit));
    if (place == inputs->size)
      return 0;
    points &= lit_negated(*lit) ? columns[place] : ~columns[place];
  }
  return points;
}

/* Whether the clauses over these inputs force the output at every point. */
static bool try_inputs(Occurrences *store, Sides *sides, const Inputs *inputs) {
  uint32_t forced = 0;
  for (unsigned side = 0; side < 2; side++) {
    for (size_t place = 0; place < sides->clauses[side].size; place++) {
      const LitSpan clause = listed_literals(store, sides->clauses[side].data[place]);
      forced |= forcing_points(inputs, clause, sides->var);
    }
  }
  spend(store->ctx, 20 * (Work)(sides->clauses[0].size + sides->clauses[1].size));
  if (forced != UINT32_MAX)
    return false;
  forced = 0;
  for (unsigned side = 0; side < 2; side++) {
    for (size_t place = 0; place < sides->clauses[side].size; place++) {
      const LitSpan clause = listed_literals(store, sides->clauses[side].data[place]);
      const uint32_t points = forcing_points(inputs, clause, sides->var);
      if (points & ~forced)
        take(sides, side, place);
      forced |= points;
    }
  }
  return true;
}

/* A parity has its inputs in each clause. A choice or a majority has them in two that overlap. */
static bool find_function(Occurrences *store, Sides *sides) {
  for (size_t i = 0; i < MIN(sides->clauses[0].size, MOST_SEEDS); i++) {
    Inputs seed = {0};
    if (!widen(&seed, listed_literals(store, sides->clauses[0].data[i]), sides->var))
      continue;
    if (try_inputs(store, sides, &seed))
      return true;
    for (size_t j = 0, tries = 0; j < sides->clauses[1].size && tries < 2; j++) {
      Inputs inputs = seed;
      const LitSpan other = listed_literals(store, sides->clauses[1].data[j]);
      if (other.size < 3 || !widen(&inputs, other, sides->var) || inputs.size != seed.size + 1)
        continue;
      if (try_inputs(store, sides, &inputs))
        return true;
      tries++;
    }
  }
  return false;
}

void find_definition(Occurrences *store, Sides *sides) {
  sides->defining[0] = sides->defining[1] = 0;
  spend(store->ctx, 40 * (Work)(sides->clauses[0].size + sides->clauses[1].size));
  if (store->ctx->options->gate_definitions &&
      (find_conjunction(store, sides, 0) || find_conjunction(store, sides, 1) ||
       find_function(store, sides)))
    return;
  sides->defining[0] = sides->clauses[0].size;
  sides->defining[1] = sides->clauses[1].size;
}
