#include "presolve/definition.h"

#include "presolve/occurrences.h"

enum { MOST_INPUTS = 5, MOST_SEEDS = 6 };

static void take(Sides *sides, unsigned side, size_t place) {
  SWAP(sides->clauses[side].data[sides->defining[side]], sides->clauses[side].data[place]);
  sides->defining[side]++;
}

/* The other literal of a binary clause. */
static Lit partner(LitSpan clause, Lit lit) {
  return clause.data[0] ^ clause.data[1] ^ lit;
}

/* Returns how many there are. */
static size_t mark_partners(Sides *sides, unsigned side, bool mark) {
  size_t count = 0;
  FOR_EACH (clause, sides->clauses[side]) {
    if (clause->size != 2)
      continue;
    sides->marks[partner(*clause, make_lit(sides->var, side))] = mark;
    count++;
  }
  return count;
}

/* Whether the literal on this side is the conjunction of some literals that it implies. */
static bool find_conjunction(Sides *sides, unsigned side) {
  const Lit output = make_lit(sides->var, side);
  if (!mark_partners(sides, !side, true))
    return false;
  for (size_t place = 0; place < sides->clauses[side].size && !sides->defining[side]; place++) {
    const LitSpan lits = sides->clauses[side].data[place];
    bool implied = true;
    for (size_t i = 0; implied && i < lits.size; i++)
      implied = lits.data[i] == output || sides->marks[lit_not(lits.data[i])];
    if (implied)
      take(sides, side, place);
  }
  mark_partners(sides, !side, false);
  if (!sides->defining[side])
    return false;
  const LitSpan base = sides->clauses[side].data[0];
  set_marks(sides->marks, base, true);
  for (size_t place = 0; place < sides->clauses[!side].size; place++) {
    const LitSpan clause = sides->clauses[!side].data[place];
    if (clause.size == 2 && sides->marks[lit_not(partner(clause, lit_not(output)))])
      take(sides, !side, place);
  }
  set_marks(sides->marks, base, false);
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
static bool try_inputs(Sides *sides, const Inputs *inputs) {
  uint32_t forced = 0;
  for (unsigned side = 0; side < 2; side++) {
    FOR_EACH (clause, sides->clauses[side]) {
      if (clause->size <= inputs->size + 1)
        forced |= forcing_points(inputs, *clause, sides->var);
    }
  }
  spend(sides->ctx, 20 * (Work)(sides->clauses[0].size + sides->clauses[1].size));
  if (forced != UINT32_MAX)
    return false;
  forced = 0;
  for (unsigned side = 0; side < 2; side++) {
    for (size_t place = 0; place < sides->clauses[side].size; place++) {
      const LitSpan clause = sides->clauses[side].data[place];
      const uint32_t points = forcing_points(inputs, clause, sides->var);
      if (points & ~forced)
        take(sides, side, place);
      forced |= points;
    }
  }
  return true;
}

/* A parity has its inputs in each clause. A choice or a majority has them in two that overlap.
 * A constant may have clauses on one side alone. */
static bool find_function(Sides *sides) {
  const LitSpans *seeds = &sides->clauses[!sides->clauses[0].size];
  for (size_t i = 0; i < MIN(seeds->size, MOST_SEEDS); i++) {
    Inputs seed = {0};
    if (!widen(&seed, seeds->data[i], sides->var))
      continue;
    if (try_inputs(sides, &seed))
      return true;
    for (size_t j = 0, tries = 0; j < sides->clauses[1].size && tries < 2; j++) {
      Inputs inputs = seed;
      const LitSpan other = sides->clauses[1].data[j];
      if (other.size < 3 || !widen(&inputs, other, sides->var) || inputs.size != seed.size + 1)
        continue;
      if (try_inputs(sides, &inputs))
        return true;
      tries++;
    }
  }
  return false;
}

bool find_definition(Sides *sides) {
  sides->defining[0] = sides->defining[1] = 0;
  spend(sides->ctx, 20 * (Work)(sides->clauses[0].size + sides->clauses[1].size));
  return find_conjunction(sides, 0) || find_conjunction(sides, 1) || find_function(sides);
}
