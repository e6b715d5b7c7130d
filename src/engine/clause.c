/* Clauses: binary ones as implications, longer ones by two watched literals. */
#include "engine/justify.h"

Reason attach_clause(Engine *engine, LitSpan lits, Merit merit) {
  Context *ctx = engine->ctx;
  spend(ctx, 3 * engine->visit_ticks + 4 * (Work)lits.size);
  if (lits.size == 2) {
    if (engine->proof)
      proof_keep_for_good(engine->proof, clause_key(lits));
    watch_binary(engine, lits.data[0], lits.data[1]);
    return (Reason){REASON_BINARY, lits.data[1]};
  }
  const size_t offset = engine->arena.size;
  if (offset + CLAUSE_HEADER + lits.size >= UINT32_MAX)
    fail(ctx, STATUS_TOO_LARGE, "there are too many clauses");
  RESERVE(ctx, engine->arena, offset + CLAUSE_HEADER + lits.size);
  engine->arena.size += CLAUSE_HEADER + lits.size;
  Clause *clause = clause_at(engine, (uint32_t)offset);
  *clause = (Clause){merit, (uint32_t)lits.size, 2};
  memcpy(clause->lits, lits.data, lits.size * sizeof(Lit));
  watch_clause(engine, (uint32_t)offset);
  return (Reason){REASON_CLAUSE, (uint32_t)offset};
}

void add_root_clause(Engine *engine, LitSpan clause, Merit merit) {
  assert(!engine_level(engine));
  Lits *open = &engine->pending;
  open->size = 0;
  FOR_EACH (lit, clause) {
    if (engine->values[*lit] == IS_TRUE)
      return;
    if (engine->values[*lit] == IS_OPEN)
      PUSH(engine->ctx, *open, *lit);
  }
  justify_open_clause(engine, clause, open->size);
  if (open->size == 0)
    engine->refuted = true;
  else if (open->size == 1)
    assign(engine, open->data[0], (Reason){REASON_NONE, 0});
  else
    attach_clause(engine, SPAN(*open), merit);
}

void engine_add_clause(Engine *engine, LitSpan clause) {
  add_root_clause(engine, clause, (Merit){0});
}

/* What propagation reads most, copied out of the engine: a store to a value could change any field
 * of that, as far as the compiler knows, and these stay in registers. */
typedef struct Sweep {
  int8_t *values;
  uint32_t *arena;
  WatchList *lists;
  Watch *pool;
  uint32_t visits;
  uint32_t steps;
} Sweep;

static inline void imply(Engine *engine, const Sweep *sweep, Lit lit, Reason reason) {
  __builtin_prefetch(sweep->pool + sweep->lists[lit_not(lit)].start);
  assign(engine, lit, reason);
}

static inline bool visit_binaries(Engine *engine, const Sweep *sweep, Lit false_lit) {
  const Watch *watch = sweep->pool + sweep->lists[false_lit].start;
  for (const Watch *end = watch + sweep->lists[false_lit].binaries; watch != end; watch++) {
    const int8_t value = sweep->values[watch->blocker];
    if (value == IS_TRUE)
      continue;
    if (value == IS_FALSE) {
      engine->conflict = (Reason){REASON_BINARY, false_lit};
      engine->conflict_lit = watch->blocker;
      return false;
    }
    imply(engine, sweep, watch->blocker, (Reason){REASON_BINARY, false_lit});
  }
  return true;
}

/* The place of an unwatched literal that is not false, or 0. */
static inline uint32_t find_replacement(Sweep *sweep, const Clause *clause) {
  const uint32_t resume = clause->resume;
  const uint32_t size = clause->size;
  for (uint32_t i = resume; i < size; i++)
    if (sweep->values[clause->lits[i]] != IS_FALSE)
      return i;
  sweep->steps += size / 4;
  for (uint32_t i = 2; i < resume; i++)
    if (sweep->values[clause->lits[i]] != IS_FALSE)
      return i;
  return 0;
}

/* The pool must stay put while a list is read, so a watch that finds no room waits. */
static inline void move_watch(Engine *engine, const Sweep *sweep, Lit lit, Watch watch) {
  WatchList *list = &sweep->lists[lit];
  if (__builtin_expect(list->size < list->capacity, true))
    sweep->pool[list->start + list->size++] = watch;
  else
    PUSH(engine->ctx, engine->moves, (Move){lit, watch});
}

static inline bool visit_clauses(Engine *engine, Sweep *sweep, Lit false_lit) {
  WatchList *list = &sweep->lists[false_lit];
  Watch *kept = sweep->pool + list->start + list->binaries;
  const Watch *next = kept;
  const Watch *end = sweep->pool + list->start + list->size;
  const int8_t *values = sweep->values;
  bool consistent = true;
  sweep->steps += list->size;
  while (next != end) {
    const Watch watch = *kept++ = *next++;
    if (values[watch.blocker] == IS_TRUE)
      continue;
    sweep->visits++;
    Clause *clause = (Clause *)(sweep->arena + watch.clause);
    const Lit other = clause->lits[0] ^ clause->lits[1] ^ false_lit;
    if (values[other] == IS_TRUE) {
      kept[-1].blocker = other;
      continue;
    }
    const uint32_t place = find_replacement(sweep, clause);
    if (place) {
      const Lit replacement = clause->lits[place];
      clause->resume = place;
      if (values[replacement] == IS_TRUE) {
        kept[-1].blocker = replacement;
        continue;
      }
      clause->lits[0] = other;
      clause->lits[1] = replacement;
      clause->lits[place] = false_lit;
      move_watch(engine, sweep, replacement, (Watch){other, watch.clause});
      kept--;
    } else if (values[other] == IS_OPEN) {
      imply(engine, sweep, other, (Reason){REASON_CLAUSE, watch.clause});
    } else {
      engine->conflict = (Reason){REASON_CLAUSE, watch.clause};
      consistent = false;
      break;
    }
  }
  while (next != end)
    *kept++ = *next++;
  list->size -= (uint32_t)(end - kept);
  return consistent;
}

static void finish_moves(Engine *engine) {
  FOR_EACH (move, engine->moves) {
    add_watch(engine, move->lit, move->watch);
  }
  engine->moves.size = 0;
}

void propagate_clauses(Engine *engine) {
  Sweep sweep = {engine->values, engine->arena.data, engine->watches, engine->pool.data, 0, 0};
  uint32_t done = engine->clauses_done;
  for (bool consistent = true; consistent && done < engine->trail.size;) {
    const Lit false_lit = lit_not(engine->trail.data[done++]);
    consistent =
        visit_binaries(engine, &sweep, false_lit) && visit_clauses(engine, &sweep, false_lit);
    if (engine->moves.size) {
      finish_moves(engine);
      sweep.pool = engine->pool.data;
    }
  }
  const Work visits = (Work)sweep.visits + 2 * (Work)(done - engine->clauses_done);
  engine->ctx->task->work += engine->visit_ticks * visits + 4 * (Work)sweep.steps;
  engine->clauses_done = done;
}
