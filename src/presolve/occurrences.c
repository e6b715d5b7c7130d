#include "presolve/occurrences.h"

#include "base/options.h"

static uint32_t signature_of(LitSpan lits) {
  uint32_t signature = 0;
  FOR_EACH (lit, lits) {
    signature |= UINT32_C(1) << lit_var(*lit) % 32;
  }
  return signature;
}

static void touch(Occurrences *store, LitSpan lits) {
  FOR_EACH (lit, lits) {
    if (!store->is_touched[lit_var(*lit)])
      PUSH(store->ctx, store->touched, lit_var(*lit));
    store->is_touched[lit_var(*lit)] = true;
  }
  spend(store->ctx, 20 + 15 * (Work)lits.size);
}

void occurrences_add(Occurrences *store, LitSpan clause) {
  Context *ctx = store->ctx;
  if (store->lits.size + clause.size >= UINT32_MAX)
    fail(ctx, STATUS_TOO_LARGE, "there are too many clauses");
  const uint32_t index = (uint32_t)store->clauses.size;
  PUSH(ctx, store->clauses,
       (ListedClause){(uint32_t)store->lits.size, (uint32_t)clause.size, signature_of(clause),
                      false});
  APPEND(ctx, store->lits, clause.data, clause.size);
  FOR_EACH (lit, clause) {
    PUSH(ctx, store->lists[*lit], index);
    store->counts[*lit]++;
  }
  spend(ctx, 25 * (Work)clause.size);
  touch(store, clause);
  store->refuted |= !clause.size;
  if (ctx->options->subsumption)
    PUSH(ctx, store->queue, index);
}

Occurrences *occurrences_new(Context *ctx, Var variables, const LitLists *forbidden) {
  const size_t literals = 2 * (size_t)variables;
  Occurrences *store = NEW(ctx, Occurrences);
  *store = (Occurrences){.ctx = ctx,
                         .lists = NEW_ARRAY(ctx, Indices, literals),
                         .counts = NEW_ARRAY(ctx, uint32_t, literals),
                         .is_touched = NEW_ARRAY(ctx, bool, variables),
                         .marks = NEW_ARRAY(ctx, bool, literals)};
  Lits clause = {0};
  for (size_t i = 0; i < lists_size(forbidden); i++) {
    const LitSpan product = lists_at(forbidden, i);
    clause.size = 0;
    FOR_EACH (lit, product) {
      PUSH(ctx, clause, lit_not(*lit));
    }
    occurrences_add(store, SPAN(clause));
  }
  return store;
}

void occurrences_drop(Occurrences *store, uint32_t index) {
  const LitSpan lits = listed_literals(store, index);
  store->clauses.data[index].dropped = true;
  FOR_EACH (lit, lits) {
    store->counts[*lit]--;
  }
  touch(store, lits);
}

const Indices *occurrences_of(Occurrences *store, Lit lit) {
  Indices *list = &store->lists[lit];
  if (list->size == store->counts[lit])
    return list;
  size_t kept = 0;
  FOR_EACH (index, *list) {
    if (!store->clauses.data[*index].dropped)
      list->data[kept++] = *index;
  }
  spend(store->ctx, 6 * (Work)list->size);
  list->size = kept;
  return list;
}

/* The clause is added anew, which spares a search of the literal's list. */
static void shorten(Occurrences *store, uint32_t index, Lit lost) {
  const LitSpan lits = listed_literals(store, index);
  Lits rest = {0};
  FOR_EACH (lit, lits) {
    if (*lit != lost)
      PUSH(store->ctx, rest, *lit);
  }
  occurrences_drop(store, index);
  occurrences_add(store, SPAN(rest));
  RELEASE(rest);
}

/* Removes or shortens a clause, if the `size` marked literals allow it. */
static void compare_with_marks(Occurrences *store, uint32_t index, uint32_t size) {
  const LitSpan lits = listed_literals(store, index);
  uint32_t shared = 0;
  Lit negated = NO_LIT;
  FOR_EACH (lit, lits) {
    shared += store->marks[*lit];
    negated = store->marks[lit_not(*lit)] ? *lit : negated;
  }
  spend(store->ctx, 20 + 3 * (Work)lits.size);
  if (shared + (negated != NO_LIT) < size)
    return;
  store->subsumed++;
  if (shared == size)
    occurrences_drop(store, index);
  else
    shorten(store, index, negated);
}

static uint32_t occurrences_in_all(const Occurrences *store, Lit lit) {
  return store->counts[lit] + store->counts[lit_not(lit)];
}

static void subsume_by(Occurrences *store, uint32_t index) {
  enum { LONGEST_LIST = 1000 };
  const ListedClause clause = store->clauses.data[index];
  const LitSpan lits = listed_literals(store, index);
  Lit rarest = lits.data[0];
  FOR_EACH (lit, lits) {
    rarest = occurrences_in_all(store, *lit) < occurrences_in_all(store, rarest) ? *lit : rarest;
  }
  if (clause.size > 1 && occurrences_in_all(store, rarest) > LONGEST_LIST)
    return;
  set_marks(store->marks, lits, true);
  for (Lit side = 0; side < 2; side++) {
    const Indices *list = occurrences_of(store, rarest ^ side);
    for (size_t i = 0, count = list->size; i < count; i++) {
      const ListedClause *other = &store->clauses.data[list->data[i]];
      if (!(clause.signature & ~other->signature) && !other->dropped &&
          other->size >= clause.size && list->data[i] != index)
        compare_with_marks(store, list->data[i], clause.size);
    }
    spend(store->ctx, 30 + 5 * (Work)list->size);
  }
  set_marks(store->marks, listed_literals(store, index), false);
}

void occurrences_subsume(Occurrences *store, Work until) {
  while (store->queue.size && !store->refuted && work_done(store->ctx) < until) {
    const uint32_t index = POP(store->queue);
    if (!store->clauses.data[index].dropped)
      subsume_by(store, index);
  }
}
