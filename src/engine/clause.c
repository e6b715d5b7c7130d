/* Clauses: binary ones as implications, longer ones by two watched literals. */
#include "engine/state.h"

static void watch_clause(Engine *engine, uint32_t offset) {
  const Lit *lits = clause_at(engine, offset)->lits;
  PUSH(engine->ctx, engine->watches[lits[0]].clauses, (ClauseWatch){lits[1], offset});
  PUSH(engine->ctx, engine->watches[lits[1]].clauses, (ClauseWatch){lits[0], offset});
}

Reason attach_clause(Engine *engine, LitSpan lits, Merit merit) {
  Context *ctx = engine->ctx;
  spend(ctx, 200 + 4 * (Work)lits.size);
  if (lits.size == 2) {
    PUSH(ctx, engine->watches[lits.data[0]].implied, lits.data[1]);
    PUSH(ctx, engine->watches[lits.data[1]].implied, lits.data[0]);
    return (Reason){REASON_BINARY, lits.data[1]};
  }
  const size_t offset = engine->arena.size;
  if (offset + CLAUSE_HEADER + lits.size >= UINT32_MAX)
    fail(ctx, STATUS_TOO_LARGE, "there are too many clauses");
  RESIZE(ctx, engine->arena, offset + CLAUSE_HEADER + lits.size);
  Clause *clause = clause_at(engine, (uint32_t)offset);
  *clause = (Clause){merit, (uint32_t)lits.size, 2};
  memcpy(clause->lits, lits.data, lits.size * sizeof(Lit));
  watch_clause(engine, (uint32_t)offset);
  return (Reason){REASON_CLAUSE, (uint32_t)offset};
}

void engine_add_clause(Engine *engine, LitSpan clause) {
  assert(!engine_level(engine));
  Lits *open = &engine->pending;
  open->size = 0;
  FOR_EACH (lit, clause) {
    if (engine->values[*lit] == IS_TRUE)
      return;
    if (engine->values[*lit] == IS_OPEN)
      PUSH(engine->ctx, *open, *lit);
  }
  if (open->size == 0)
    engine->refuted = true;
  else if (open->size == 1)
    assign(engine, open->data[0], (Reason){REASON_NONE, 0});
  else
    attach_clause(engine, SPAN(*open), (Merit){0});
}

static bool propagate_binaries(Engine *engine, Lit false_lit) {
  const int8_t *values = engine->values;
  FOR_EACH (lit, engine->watches[false_lit].implied) {
    if (values[*lit] == IS_OPEN) {
      assign(engine, *lit, (Reason){REASON_BINARY, false_lit});
    } else if (values[*lit] == IS_FALSE) {
      engine->conflict = (Reason){REASON_BINARY, false_lit};
      engine->conflict_lit = *lit;
      return false;
    }
  }
  return true;
}

/* The place of an unwatched literal that is not false, or 0. */
static inline uint32_t find_replacement(const int8_t *values, const Clause *clause, Work *work) {
  const uint32_t resume = clause->resume;
  for (uint32_t i = resume; i < clause->size; i++, ++*work)
    if (values[clause->lits[i]] != IS_FALSE)
      return i;
  for (uint32_t i = 2; i < resume; i++, ++*work)
    if (values[clause->lits[i]] != IS_FALSE)
      return i;
  return 0;
}

void propagate_clauses(Engine *engine, Lit false_lit) {
  Watches *watches = &engine->watches[false_lit];
  Work work = 4 * (Work)watches->implied.size + 6 * (Work)watches->clauses.size;
  const int8_t *values = engine->values;
  ClauseWatch *list = watches->clauses.data;
  const size_t size = watches->clauses.size;
  size_t kept = 0;
  size_t next = 0;
  for (bool consistent = propagate_binaries(engine, false_lit); consistent && next < size;) {
    const ClauseWatch watch = list[kept++] = list[next++];
    if (values[watch.blocker] == IS_TRUE)
      continue;
    work += 30;
    Clause *clause = clause_at(engine, watch.clause);
    const Lit other = clause->lits[0] ^ clause->lits[1] ^ false_lit;
    list[kept - 1].blocker = other;
    if (values[other] == IS_TRUE)
      continue;
    const uint32_t place = find_replacement(values, clause, &work);
    if (place && values[clause->lits[place]] == IS_TRUE) {
      list[kept - 1].blocker = clause->lits[place];
      clause->resume = place;
    } else if (place) {
      clause->resume = place;
      clause->lits[0] = other;
      clause->lits[1] = clause->lits[place];
      clause->lits[place] = false_lit;
      PUSH(engine->ctx, engine->watches[clause->lits[1]].clauses, list[--kept]);
    } else if (values[other] == IS_OPEN) {
      assign(engine, other, (Reason){REASON_CLAUSE, watch.clause});
    } else {
      engine->conflict = (Reason){REASON_CLAUSE, watch.clause};
      consistent = false;
    }
  }
  while (next < size)
    list[kept++] = list[next++];
  watches->clauses.size = kept;
  engine->ctx->task->work += work;
}
