#include "count/resolve.h"

#include "base/bitset.h"
#include "base/heap.h"
#include "base/options.h"
#include "base/sort.h"

enum {
  MAX_PAIRS = 4096,     /* Of clauses to resolve, for one variable. */
  MAX_TEST_NODES = 256, /* Of the search that tells whether a variable is defined. */
  SHORT_CLAUSE = 5, /* Resolvents may grow to this length. Longer ones widen the decomposition. */
  TICKS_PER_CLAUSE = 8,
};

#define NO_PLACE UINT8_MAX

typedef struct Stored {
  size_t first;       /* In `Resolver.lits`. */
  uint64_t signature; /* Has the `word_bit` of each variable. */
  uint32_t size;
  bool removed;
} Stored;

/* A clause over the at most 64 neighbours of one variable. */
typedef struct Local {
  uint64_t positive;
  uint64_t negative;
} Local;

typedef VECTOR(Local) Locals;

typedef struct Resolver {
  Context *ctx;
  Query *query;
  VECTOR(Stored) clauses;
  Lits lits;
  Indices *occurrences; /* By literal: exactly the clauses that hold it. */
  Indices unchecked;    /* Clauses that may subsume or strengthen others. */
  Heap candidates;
  bool *kept;   /* By variable: whether it must stay. */
  bool *marked; /* By literal. */

  uint8_t *place_of; /* By variable: its index in `neighbours`, or NO_PLACE. */
  Indices neighbours;
  Locals sides; /* The variable's clauses without it: first those where it is positive. */
  Locals resolvents;
  Indices scratch;
} Resolver;

static LitSpan lits_of(const Resolver *resolver, uint32_t id) {
  const Stored *clause = &resolver->clauses.data[id];
  return (LitSpan){resolver->lits.data + clause->first, clause->size};
}

static size_t uses(const Resolver *resolver, Lit lit) {
  return resolver->occurrences[lit].size;
}

/* Has the variable tried, or tried again, in its turn: the fewer resolvents, the sooner. */
static void schedule(Resolver *resolver, Var var) {
  if (resolver->kept[var])
    return;
  const size_t pairs = uses(resolver, make_lit(var, false)) * uses(resolver, make_lit(var, true));
  heap_set_key(&resolver->candidates, var, -(double)pairs);
  heap_push(&resolver->candidates, var);
}

static void add_clause(Resolver *resolver, LitSpan lits) {
  Context *ctx = resolver->ctx;
  const uint32_t id = (uint32_t)resolver->clauses.size;
  Stored clause = {.first = resolver->lits.size, .size = (uint32_t)lits.size};
  FOR_EACH (lit, lits) {
    clause.signature |= word_bit(lit_var(*lit));
    PUSH(ctx, resolver->occurrences[*lit], id);
  }
  APPEND(ctx, resolver->lits, lits.data, lits.size);
  PUSH(ctx, resolver->clauses, clause);
  PUSH(ctx, resolver->unchecked, id);
  spend(ctx, 2 * TICKS_PER_CLAUSE * (Work)lits.size);
}

static void detach(Resolver *resolver, Lit lit, uint32_t id) {
  Indices *list = &resolver->occurrences[lit];
  size_t at = list->size - 1;
  while (list->data[at] != id)
    at--;
  spend(resolver->ctx, (Work)(list->size - at) + TICKS_PER_CLAUSE);
  list->data[at] = LAST(*list);
  list->size--;
  schedule(resolver, lit_var(lit));
}

static void remove_clause(Resolver *resolver, uint32_t id) {
  const LitSpan lits = lits_of(resolver, id);
  resolver->clauses.data[id].removed = true;
  FOR_EACH (lit, lits)
    detach(resolver, *lit, id);
}

static void remove_literal(Resolver *resolver, uint32_t id, Lit gone) {
  Stored *clause = &resolver->clauses.data[id];
  Lit *lits = resolver->lits.data + clause->first;
  uint32_t size = 0;
  clause->signature = 0;
  for (uint32_t i = 0; i < clause->size; i++) {
    if (lits[i] != gone) {
      clause->signature |= word_bit(lit_var(lits[i]));
      lits[size++] = lits[i];
    }
  }
  clause->size = size;
  detach(resolver, gone, id);
  PUSH(resolver->ctx, resolver->unchecked, id);
}

/* Compares a clause with the marked one, of `size` literals. It goes if it holds them all, and it
 * loses a literal if it holds them all but for the sign of that one. */
static void simplify_by_marked(Resolver *resolver, uint32_t id, size_t size) {
  const LitSpan lits = lits_of(resolver, id);
  size_t shared = 0;
  Lit clash = NO_LIT;
  FOR_EACH (lit, lits) {
    shared += resolver->marked[*lit];
    if (resolver->marked[lit_not(*lit)])
      clash = *lit;
  }
  if (shared == size)
    remove_clause(resolver, id);
  else if (shared + 1 == size && clash != NO_LIT)
    remove_literal(resolver, id, clash);
}

static void subsume_with(Resolver *resolver, uint32_t id) {
  const Stored clause = resolver->clauses.data[id];
  const LitSpan lits = lits_of(resolver, id);
  if (clause.removed || !lits.size)
    return;
  Lit rarest = lits.data[0];
  FOR_EACH (lit, lits) {
    resolver->marked[*lit] = true;
    if (uses(resolver, *lit) + uses(resolver, lit_not(*lit)) <
        uses(resolver, rarest) + uses(resolver, lit_not(rarest)))
      rarest = *lit;
  }
  for (Lit sign = 0; sign < 2; sign++) {
    const Indices *list = &resolver->occurrences[rarest ^ sign];
    spend(resolver->ctx, TICKS_PER_CLAUSE + 2 * (Work)list->size);
    /* Backwards, because the list can lose the clause at hand. */
    for (size_t at = list->size; at-- > 0;) {
      const Stored *other = &resolver->clauses.data[list->data[at]];
      if (!(clause.signature & ~other->signature) && list->data[at] != id)
        simplify_by_marked(resolver, list->data[at], lits.size);
    }
  }
  FOR_EACH (lit, lits)
    resolver->marked[*lit] = false;
}

/* Appends the clauses of a literal to `sides`. Returns false if there are too many neighbours. */
static bool localize(Resolver *resolver, Lit pivot) {
  FOR_EACH (id, resolver->occurrences[pivot]) {
    const LitSpan lits = lits_of(resolver, *id);
    Local local = {0};
    FOR_EACH (lit, lits) {
      uint8_t *place = &resolver->place_of[lit_var(*lit)];
      if (*lit == pivot)
        continue;
      if (*place == NO_PLACE) {
        if (resolver->neighbours.size == WORD_BITS)
          return false;
        *place = (uint8_t)resolver->neighbours.size;
        PUSH(resolver->ctx, resolver->neighbours, lit_var(*lit));
      }
      *(lit_negated(*lit) ? &local.negative : &local.positive) |= word_bit(*place);
    }
    PUSH(resolver->ctx, resolver->sides, local);
    spend(resolver->ctx, TICKS_PER_CLAUSE * (Work)lits.size);
  }
  return true;
}

static uint32_t local_size(Local clause) {
  return word_size(clause.positive | clause.negative);
}

/* Whether a short search shows that the clauses cannot all hold. An assignment is a `Local` too:
 * its true literals. */
static bool are_contradictory(Context *ctx, const Locals *clauses) {
  Local open[WORD_BITS + 1] = {{0}};
  size_t depth = 1;
  for (unsigned nodes = 0; depth && nodes < MAX_TEST_NODES; nodes++) {
    const Local made = open[--depth];
    const uint64_t assigned = made.positive | made.negative;
    uint32_t fewest = WORD_BITS + 1;
    Local shortest = {0};
    FOR_EACH (clause, *clauses) {
      if ((clause->positive & made.positive) | (clause->negative & made.negative))
        continue;
      const Local rest = {clause->positive & ~assigned, clause->negative & ~assigned};
      if (local_size(rest) < fewest) {
        fewest = local_size(rest);
        shortest = rest;
      }
    }
    spend(ctx, 3 * (Work)clauses->size);
    if (fewest > WORD_BITS)
      return false;
    if (!fewest)
      continue;
    const uint64_t bit = word_bit(word_first(shortest.positive | shortest.negative));
    const Local lit = {shortest.positive & bit, shortest.negative & bit};
    if (fewest > 1)
      open[depth++] = (Local){made.positive | lit.negative, made.negative | lit.positive};
    open[depth++] = (Local){made.positive | lit.positive, made.negative | lit.negative};
  }
  return depth == 0;
}

/* Whether shown neighbours determine the localized variable. */
static bool is_defined(const Resolver *resolver) {
  FOR_EACH (neighbour, resolver->neighbours)
    if (resolver->query->hidden[*neighbour])
      return false;
  return are_contradictory(resolver->ctx, &resolver->sides);
}

static bool local_subsumes(Local a, Local b) {
  return !((a.positive & ~b.positive) | (a.negative & ~b.negative));
}

static void keep_resolvent(Resolver *resolver, Local resolvent) {
  Locals *resolvents = &resolver->resolvents;
  spend(resolver->ctx, 2 * (Work)resolvents->size);
  FOR_EACH (other, *resolvents)
    if (local_subsumes(*other, resolvent))
      return;
  size_t size = 0;
  FOR_EACH (other, *resolvents)
    if (!local_subsumes(resolvent, *other))
      resolvents->data[size++] = *other;
  resolvents->size = size;
  PUSH(resolver->ctx, *resolvents, resolvent);
}

/* Finds the resolvents, and returns whether they are no worse than the clauses they replace. */
static bool resolve_sides(Resolver *resolver, size_t positives) {
  const Locals *sides = &resolver->sides;
  resolver->resolvents.size = 0;
  for (size_t i = 0; i < positives; i++) {
    for (size_t j = positives; j < sides->size; j++) {
      const Local resolvent = {sides->data[i].positive | sides->data[j].positive,
                               sides->data[i].negative | sides->data[j].negative};
      if (!(resolvent.positive & resolvent.negative))
        keep_resolvent(resolver, resolvent);
      if (resolver->resolvents.size > sides->size)
        return false;
    }
  }
  uint32_t longest = SHORT_CLAUSE;
  FOR_EACH (side, *sides)
    longest = MAX(longest, local_size(*side) + 1);
  FOR_EACH (resolvent, resolver->resolvents)
    if (local_size(*resolvent) > longest)
      return false;
  return true;
}

static void replace_clauses(Resolver *resolver, Var var) {
  resolver->kept[var] = true;
  resolver->query->hidden[var] = true;
  for (Lit lit = make_lit(var, false); lit_var(lit) == var; lit++)
    while (uses(resolver, lit))
      remove_clause(resolver, LAST(resolver->occurrences[lit]));
  Lits *lits = &resolver->scratch;
  FOR_EACH (resolvent, resolver->resolvents) {
    lits->size = 0;
    for (uint64_t rest = resolvent->positive | resolvent->negative; rest; rest &= rest - 1) {
      const uint32_t place = word_first(rest);
      PUSH(resolver->ctx, *lits,
           make_lit(resolver->neighbours.data[place], resolvent->negative & word_bit(place)));
    }
    sort_indices(resolver->ctx, lits->data, lits->size);
    add_clause(resolver, SPAN(*lits));
  }
}

static bool try_variable(Resolver *resolver, Var var) {
  const size_t positives = uses(resolver, make_lit(var, false));
  const size_t negatives = uses(resolver, make_lit(var, true));
  const bool hidden = resolver->query->hidden[var];
  if (positives * negatives > MAX_PAIRS ||
      !(hidden ? positives + negatives : positives * negatives))
    return false;
  FOR_EACH (neighbour, resolver->neighbours)
    resolver->place_of[*neighbour] = NO_PLACE;
  resolver->neighbours.size = 0;
  resolver->sides.size = 0;
  if (!localize(resolver, make_lit(var, false)) || !localize(resolver, make_lit(var, true)))
    return false;
  if (!resolve_sides(resolver, positives))
    return false;
  if (!hidden && !is_defined(resolver))
    return false;
  replace_clauses(resolver, var);
  return true;
}

static Resolver resolver_new(Context *ctx, Query *query) {
  const Part *part = &query->part;
  Resolver resolver = {.ctx = ctx,
                       .query = query,
                       .occurrences = NEW_ARRAY(ctx, Indices, 2 * (size_t)part->variables),
                       .kept = NEW_ARRAY(ctx, bool, part->variables),
                       .marked = NEW_ARRAY(ctx, bool, 2 * (size_t)part->variables),
                       .place_of = NEW_ARRAY(ctx, uint8_t, part->variables)};
  memset(resolver.place_of, NO_PLACE, part->variables);
  for (size_t i = 0; i < lists_size(&part->clauses); i++)
    add_clause(&resolver, lists_at(&part->clauses, i));
  FOR_EACH (addend, part->addends)
    resolver.kept[lit_var(addend->lit)] = true;
  heap_reserve(ctx, &resolver.candidates, part->variables);
  for (Var var = 0; var < part->variables; var++) {
    const bool weighs_one = int_is_one(query_weight(query, make_lit(var, false))) &&
                            int_is_one(query_weight(query, make_lit(var, true)));
    resolver.kept[var] |= !query->hidden[var] && (query->marginals || !weighs_one);
    schedule(&resolver, var);
  }
  return resolver;
}

void resolve_away(Context *ctx, Query *query, Work effort) {
  Resolver resolver = resolver_new(context_child(ctx), query);
  for (const Work until = work_done(ctx) + effort; work_done(ctx) < until;) {
    if (resolver.unchecked.size)
      subsume_with(&resolver, POP(resolver.unchecked));
    else if (resolver.candidates.size)
      ctx->statistics->count_resolved += try_variable(&resolver, heap_pop(&resolver.candidates));
    else
      break;
  }
  lists_truncate(&query->part.clauses, 0);
  for (uint32_t id = 0; id < resolver.clauses.size; id++)
    if (!resolver.clauses.data[id].removed)
      lists_push(ctx, &query->part.clauses, lits_of(&resolver, id));
  context_free(resolver.ctx);
}
