#include "presolve/packing.h"

#include <math.h>

#include "base/random.h"

enum { MOST_ITEMS = 4096, WORD_ROOM = 60, TRIES_PER_ITEM = 12, MOST_CHANGES = 3 };

static bool has_paying_pairs(Terms objective, Var variables) {
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    if (term.factors.size > 2 || (term.factors.size == 2 && int_sign(term.coef) > 0))
      return false;
    FOR_EACH (lit, term.factors)
      if (lit_negated(*lit))
        return false;
  }
  return objective.size > 2 * (size_t)variables && terms_fit(objective, WORD_ROOM);
}

static bool read_weights(Rucksack *rucksack, const Problem *problem) {
  const Constraint *row = problem->constraints.data;
  const Terms terms = constraint_terms(problem, row);
  if ((row->relation != AT_MOST && row->relation != AT_LEAST) || !terms_fit(terms, WORD_ROOM) ||
      int_bits(row->bound) > WORD_ROOM)
    return false;
  const int64_t sign = row->relation == AT_MOST ? 1 : -1;
  rucksack->capacity = sign * row->bound.word;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (term.factors.size != 1 || lit_negated(term.factors.data[0]) || sign * term.coef.word < 0)
      return false;
    rucksack->weights[lit_var(term.factors.data[0])] = sign * term.coef.word;
    rucksack->total_weight += sign * term.coef.word;
  }
  return rucksack->capacity >= 0 && rucksack->capacity < rucksack->total_weight;
}

static void read_profits(Rucksack *rucksack, Terms objective) {
  uint32_t *ends = rucksack->starts;
  for (size_t i = 0; i < objective.size; i++) {
    const LitSpan factors = term_at(objective, i).factors;
    FOR_EACH (lit, factors)
      ends[lit_var(*lit)] += factors.size == 2;
  }
  for (Var item = 0; item < rucksack->items; item++)
    ends[item + 1] += ends[item];
  rucksack->bonds = NEW_ARRAY(rucksack->ctx, Bond, ends[rucksack->items]);
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    const int64_t profit = term.factors.size ? -term.coef.word : 0;
    rucksack->total_profit += MAX(profit, -profit);
    if (term.factors.size == 1)
      rucksack->profits[lit_var(term.factors.data[0])] = profit;
    if (term.factors.size != 2)
      continue;
    const Var a = lit_var(term.factors.data[0]);
    const Var b = lit_var(term.factors.data[1]);
    ends[a]--;
    ends[b]--;
    rucksack->bonds[ends[a]] = (Bond){b, ends[b], profit};
    rucksack->bonds[ends[b]] = (Bond){a, ends[a], profit};
  }
  spend(rucksack->ctx, 30 * (Work)objective.size);
}

Rucksack *rucksack_new(Context *ctx, const Problem *problem) {
  const Terms objective = poly_terms(&problem->objective);
  const Var items = problem->variables;
  if (problem->constraints.size != 1 || lists_size(&problem->forbidden) || items > MOST_ITEMS ||
      !has_paying_pairs(objective, items))
    return NULL;
  Rucksack *rucksack = NEW(ctx, Rucksack);
  *rucksack = (Rucksack){.ctx = ctx,
                         .items = items,
                         .weights = NEW_ARRAY(ctx, int64_t, items),
                         .profits = NEW_ARRAY(ctx, int64_t, items),
                         .starts = NEW_ARRAY(ctx, uint32_t, items + 1)};
  if (!read_weights(rucksack, problem))
    return NULL;
  read_profits(rucksack, objective);
  return ((Int128)rucksack->total_profit * rucksack->total_weight) >> WORD_ROOM ? NULL : rucksack;
}

typedef struct Packing {
  const Rucksack *rucksack;
  bool *packed;
  int64_t *margins; /* By item: what it adds to the others that are packed. */
  int64_t profit;
  int64_t room;
  Indices moves;
} Packing;

static void move(Packing *packing, Var item) {
  const Rucksack *rucksack = packing->rucksack;
  const int64_t sign = packing->packed[item] ? -1 : 1;
  packing->packed[item] = sign > 0;
  packing->profit += sign * packing->margins[item];
  packing->room -= sign * rucksack->weights[item];
  for (uint32_t i = rucksack->starts[item]; i < rucksack->starts[item + 1]; i++)
    packing->margins[rucksack->bonds[i].other] += sign * rucksack->bonds[i].profit;
  spend(rucksack->ctx, 2 * (Work)(rucksack->starts[item + 1] - rucksack->starts[item]));
}

/* The item to unpack while they do not fit, and then the one to pack, or NO_VAR. It changes the
 * `spared` one only if it must. */
static Var greedy_item(const Packing *packing, Var spared) {
  const Rucksack *rucksack = packing->rucksack;
  const bool crowded = packing->room < 0;
  Var chosen = crowded ? spared : NO_VAR;
  double best = crowded ? -INFINITY : 0;
  for (Var item = 0; item < rucksack->items; item++) {
    const int64_t weight = rucksack->weights[item];
    if (packing->packed[item] != crowded || item == spared ||
        (crowded ? !weight : weight > packing->room))
      continue;
    const double worth =
        (crowded ? -1 : 1) * (double)packing->margins[item] / ((double)weight + 1e-3);
    if (worth > best) {
      best = worth;
      chosen = item;
    }
  }
  spend(rucksack->ctx, 4 * (Work)rucksack->items);
  return chosen;
}

static void repair(Packing *packing, Var spared) {
  for (Var item = greedy_item(packing, spared); item != NO_VAR;
       item = greedy_item(packing, spared)) {
    move(packing, item);
    PUSH(packing->rucksack->ctx, packing->moves, item);
  }
}

int64_t rucksack_pack(const Rucksack *rucksack, bool *best) {
  Context *ctx = rucksack->ctx;
  const Var items = rucksack->items;
  Packing packing = {.rucksack = rucksack,
                     .packed = best,
                     .margins = COPY_ARRAY(ctx, int64_t, rucksack->profits, items),
                     .room = rucksack->capacity};
  memset(best, false, items);
  for (Var item = 0; item < items; item++)
    move(&packing, item);
  repair(&packing, NO_VAR);
  Random random = {0};
  for (size_t tries = 0; tries < TRIES_PER_ITEM * (size_t)items; tries++) {
    const int64_t before = packing.profit;
    packing.moves.size = 0;
    for (unsigned changes = 1 + random_below(&random, MOST_CHANGES); changes; changes--) {
      const Var item = random_below(&random, items);
      move(&packing, item);
      PUSH(ctx, packing.moves, item);
      repair(&packing, item);
    }
    repair(&packing, NO_VAR);
    for (const bool worse = packing.profit < before; worse && packing.moves.size;)
      move(&packing, POP(packing.moves));
  }
  return packing.profit;
}
