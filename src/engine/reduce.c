/* Forgetting learned constraints, and packing the arenas afterwards. */
#include "base/sort.h"
#include "engine/justify.h"

/* A row of low glue is kept for good only if it is short as well. */
enum { SHORT_ROW = 30 };
enum { FIRST_INTERVAL = 1000, INTERVAL_STEP = 100, TIGHT_INTERVAL = 200 };

/* A learned constraint can be as long as the objective, so their size also makes a reduction due.
 */
#define MOST_NEW_BYTES ((size_t)1 << 27)

typedef VECTOR(Ranked) Candidates;

static void consider(Engine *engine, Candidates *candidates, Merit *merit, uint32_t size,
                     uint32_t item) {
  if (!merit->learned || merit->dropped)
    return;
  if (merit->used && !memory_is_tight(engine->ctx))
    merit->used--;
  else
    PUSH(engine->ctx, *candidates, (Ranked){-(merit->glue + size / (size + 100.0)), item});
}

/* How many of the candidates go, once they are sorted worst first. */
static size_t rank_candidates(Engine *engine, Candidates *candidates) {
  sort_ranked(engine->ctx, candidates->data, candidates->size);
  return memory_is_tight(engine->ctx) ? candidates->size : candidates->size * 3 / 4;
}

static void drop_clauses(Engine *engine, Candidates *candidates) {
  for (uint32_t at = 0; at < engine->arena.size; at = next_clause(engine, at)) {
    Clause *clause = clause_at(engine, at);
    if (clause->merit.glue > PERMANENT_GLUE)
      consider(engine, candidates, &clause->merit, clause->size, at);
  }
  for (size_t i = rank_candidates(engine, candidates); i-- > 0;)
    clause_at(engine, candidates->data[i].item)->merit.dropped = true;
}

static void drop_rows(Engine *engine, Candidates *candidates) {
  for (uint32_t index = 0; index < engine->rows.size; index++) {
    StoredRow *row = &engine->rows.data[index];
    if (row->merit.glue > PERMANENT_GLUE || row->size > SHORT_ROW)
      consider(engine, candidates, &row->merit, row->size, index);
  }
  for (size_t i = rank_candidates(engine, candidates); i-- > 0;)
    engine->rows.data[candidates->data[i].item].merit.dropped = true;
}

/* Facts of level 0 need no reasons. The others keep theirs. */
static void protect_reasons(Engine *engine) {
  justify_facts(engine);
  FOR_EACH (lit, engine->trail) {
    Assigned *assigned = &engine->assigned[lit_var(*lit)];
    if (!assigned->level)
      assigned->reason.kind = REASON_NONE;
    else if (assigned->reason.kind == REASON_CLAUSE)
      clause_at(engine, assigned->reason.index)->merit.dropped = false;
    else if (assigned->reason.kind == REASON_ROW)
      engine->rows.data[assigned->reason.index].merit.dropped = false;
  }
}

static bool is_satisfied_at(Moment root, const Clause *clause) {
  for (uint32_t i = 0; root.position && i < clause->size; i++)
    if (is_false_at(root, lit_not(clause->lits[i])))
      return true;
  return false;
}

/* Slides the clauses down. Until they move, a clause's `resume` holds its new offset. */
void collect_clauses(Engine *engine) {
  protect_reasons(engine);
  const Moment root = engine_root(engine);
  uint32_t end = 0;
  for (uint32_t at = 0; at < engine->arena.size; at = next_clause(engine, at)) {
    Clause *clause = clause_at(engine, at);
    clause->merit.dropped = clause->merit.dropped || is_satisfied_at(root, clause);
    clause->resume = end;
    end += clause->merit.dropped ? 0 : CLAUSE_HEADER + clause->size;
  }
  FOR_EACH (lit, engine->trail) {
    Reason *reason = &engine->assigned[lit_var(*lit)].reason;
    if (reason->kind == REASON_CLAUSE)
      reason->index = clause_at(engine, reason->index)->resume;
  }
  for (uint32_t at = 0, next = 0; at < engine->arena.size; at = next) {
    Clause *clause = clause_at(engine, at);
    next = next_clause(engine, at);
    const uint32_t target = clause->resume;
    clause->resume = 2;
    if (!clause->merit.dropped && target != at)
      memmove(engine->arena.data + target, clause, (next - at) * sizeof(uint32_t));
  }
  spend(engine->ctx, 3 * (Work)engine->arena.size);
  engine->arena.size = end;
  rewatch_clauses(engine);
}

void collect_rows(Engine *engine) {
  Context *ctx = engine->ctx;
  for (Lit lit = 0; lit < 2 * engine->variables; lit++) {
    RowWatches *watches = &engine->row_watches[lit];
    size_t kept = 0;
    FOR_EACH (watch, *watches) {
      if (!engine->rows.data[watch->row].merit.dropped)
        watches->data[kept++] = *watch;
    }
    watches->size = kept;
  }
  Summands summands = {0};
  __typeof__(engine->watched) watched = {0};
  for (uint32_t index = 0; index < engine->rows.size; index++) {
    StoredRow *row = &engine->rows.data[index];
    if (row->merit.dropped && row->size) {
      PUSH(ctx, engine->free_rows, index);
      row->size = 0;
    }
    APPEND(ctx, summands, engine->summands.data + row->first, row->size);
    APPEND(ctx, watched, engine->watched.data + row->first, row->size);
    row->first = summands.size - row->size;
  }
  spend(ctx, 10 * (Work)engine->summands.size + 20 * (Work)engine->variables);
  RELEASE(engine->summands);
  RELEASE(engine->watched);
  engine->summands = summands;
  engine->watched = watched;
  engine->dropped_summands = 0;
}

/* As if every summand were watched. */
static size_t stored_bytes(const Engine *engine) {
  return engine->arena.size * sizeof(uint32_t) +
         engine->summands.size * (sizeof(Summand) + sizeof(RowWatch));
}

static bool reduction_is_due(const Engine *engine) {
  const int64_t interval = memory_is_tight(engine->ctx)
                               ? TIGHT_INTERVAL
                               : FIRST_INTERVAL + INTERVAL_STEP * engine->reductions;
  return engine->conflicts >=
             engine->last_reduction + interval * engine->ctx->options->keep_learned / 100 ||
         stored_bytes(engine) > engine->bytes_kept + MOST_NEW_BYTES;
}

void reduce_if_due(Engine *engine) {
  if (!reduction_is_due(engine))
    return;
  engine->last_reduction = engine->conflicts;
  engine->reductions++;
  Candidates candidates = {0};
  drop_clauses(engine, &candidates);
  candidates.size = 0;
  drop_rows(engine, &candidates);
  RELEASE(candidates);
  collect_clauses(engine);
  if (engine->rows.size)
    collect_rows(engine);
  engine->bytes_kept = stored_bytes(engine);
  sweep_proof(engine);
}
