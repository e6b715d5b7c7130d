/* Conflict analysis by resolution: the first unique implication point, and clause minimization. */
#include "engine/state.h"

enum { UNMARKED, IN_CLAUSE, IMPLIED, NOT_IMPLIED };
enum { SHORT_CLAUSE = 8, SHORT_GLUE = 2 };

static void mark(Engine *engine, Lit lit, uint8_t state) {
  engine->marks[lit_var(lit)] = state;
  PUSH(engine->ctx, engine->marked, lit_var(lit));
}

static void unmark_from(Engine *engine, size_t start) {
  while (engine->marked.size > start)
    engine->marks[POP(engine->marked)] = UNMARKED;
}

/* Takes a reason's literals into the clause. Returns how many new ones lie on `level`. */
static uint32_t take_literals(Engine *engine, LitSpan lits, uint32_t level) {
  uint32_t open = 0;
  FOR_EACH (lit, lits) {
    if (engine->marks[lit_var(*lit)] || !level_of(engine, *lit))
      continue;
    mark(engine, *lit, IN_CLAUSE);
    if (level_of(engine, *lit) == level)
      open++;
    else
      PUSH(engine->ctx, engine->learned, *lit);
  }
  engine->ctx->task->work += 60 + 12 * (Work)lits.size;
  return open;
}

Resolved resolve_conflict(Engine *engine, bool through_rows) {
  if (!through_rows && !is_clause(engine->conflict))
    return MET_A_ROW;
  const LitSpan conflict = reason_literals(engine, NO_LIT);
  uint32_t level = 0;
  FOR_EACH (lit, conflict) {
    level = MAX(level, level_of(engine, *lit));
  }
  if (!level) {
    engine->refuted = true;
    return RESOLVED_NOTHING;
  }
  engine->learned.size = 0;
  PUSH(engine->ctx, engine->learned, NO_LIT);
  note_use(engine, NO_LIT);
  uint32_t open = take_literals(engine, conflict, level);
  for (size_t position = engine->trail.size - 1;; position--) {
    const Lit lit = engine->trail.data[position];
    if (!engine->marks[lit_var(lit)])
      continue;
    if (--open == 0) {
      engine->learned.data[0] = lit_not(lit);
      break;
    }
    if (!through_rows && !is_clause(reason_of(engine, lit))) {
      unmark_from(engine, 0);
      return MET_A_ROW;
    }
    note_use(engine, lit);
    open += take_literals(engine, reason_literals(engine, lit), level);
  }
  FOR_EACH (var, engine->marked) {
    engine_bump(engine, *var, 1);
  }
  unmark_from(engine, 0);
  return RESOLVED;
}

/* Whether a false literal's reason is worth following: it exists, it is cheap to explain, and its
 * level occurs in the clause. */
static bool may_be_implied(const Engine *engine, Lit lit) {
  enum { LONGEST_ROW = 64 };
  const Assigned *assigned = &engine->assigned[lit_var(lit)];
  const Reason reason = assigned->reason;
  return engine->marks[lit_var(lit)] != NOT_IMPLIED &&
         engine->level_stamps[MAX(assigned->level, engine->assumed_levels)] == engine->stamp &&
         (is_clause(reason) ||
          (reason.kind == REASON_ROW && engine->rows.data[reason.index].size <= LONGEST_ROW));
}

/* Whether the clause's other literals being false forces this one false. */
static bool is_redundant(Engine *engine, Lit start) {
  const size_t marked = engine->marked.size;
  Lits *pending = &engine->pending;
  pending->size = 0;
  PUSH(engine->ctx, *pending, start);
  while (pending->size) {
    const Lit implied = lit_not(POP(*pending));
    const LitSpan reason = reason_literals(engine, implied);
    engine->ctx->task->work += 40 + 6 * (Work)reason.size;
    FOR_EACH (lit, reason) {
      const uint8_t state = engine->marks[lit_var(*lit)];
      if (state == IN_CLAUSE || state == IMPLIED || !level_of(engine, *lit))
        continue;
      if (!may_be_implied(engine, *lit)) {
        unmark_from(engine, marked);
        if (!engine->marks[lit_var(implied)])
          mark(engine, implied, NOT_IMPLIED);
        return false;
      }
      mark(engine, *lit, IMPLIED);
      PUSH(engine->ctx, *pending, *lit);
    }
  }
  return true;
}

/* Drops redundant literals, puts the one of the second highest level second, and returns the glue.
 */
static unsigned minimize(Engine *engine) {
  Lits *clause = &engine->learned;
  FOR_EACH (lit, *clause) {
    mark(engine, *lit, IN_CLAUSE);
  }
  glue_of(engine, SPAN(*clause));
  size_t kept = 1;
  for (size_t i = 1; i < clause->size; i++) {
    const Lit lit = clause->data[i];
    if (may_be_implied(engine, lit) && is_redundant(engine, lit))
      continue;
    clause->data[kept++] = lit;
    if (level_of(engine, lit) > level_of(engine, clause->data[1]))
      SWAP(clause->data[1], clause->data[kept - 1]);
  }
  clause->size = kept;
  unmark_from(engine, 0);
  return glue_of(engine, SPAN(*clause));
}

static inline bool witness_satisfies(const Engine *engine, LitSpan clause) {
  bool satisfied = !engine->witness;
  for (size_t i = 0; !satisfied && i < clause.size; i++)
    satisfied = lit_holds(clause.data[i], engine->witness);
  return satisfied;
}

void learn_clause(Engine *engine) {
  const unsigned glue = minimize(engine);
  const LitSpan clause = SPAN(engine->learned);
  assert(witness_satisfies(engine, clause));
  note_glue(engine, glue);
  if (engine->recording && clause.size <= SHORT_CLAUSE && glue <= SHORT_GLUE)
    lists_push(engine->ctx, &engine->short_clauses, clause);
  engine_backtrack(engine, clause.size > 1 ? level_of(engine, clause.data[1]) : 0);
  assign(engine, clause.data[0],
         clause.size > 1 ? attach_clause(engine, clause, learned_merit(glue))
                         : (Reason){REASON_NONE, 0});
}

void engine_learn_in_place(Engine *engine) {
  Context *ctx = engine->ctx;
  engine->conflicts++;
  ctx->statistics->conflicts++;
  const bool resolved = !engine->refuted && resolve_conflict(engine, true) == RESOLVED;
  const unsigned glue = resolved ? minimize(engine) : 0;
  engine_backtrack(engine, engine_level(engine) - 1);
  decay_activities(engine);
  engine->late_clause.size = 0;
  reduce_if_due(engine);
  const LitSpan clause = SPAN(engine->learned);
  /* A clause that is still false could not be watched. */
  if (!resolved || engine->values[clause.data[0]] != IS_OPEN)
    return;
  if (clause.size == 1) {
    PUSH(ctx, engine->late_units, clause.data[0]);
    return;
  }
  engine->late_reason = attach_clause(engine, clause, learned_merit(glue));
  APPEND(ctx, engine->late_clause, clause.data, clause.size);
}
