/* Conflict analysis by resolution, to the first unique implication point or to the decisions. */
#include "engine/justify.h"

enum { SHORT_CLAUSE = 8, SHORT_GLUE = 2 };

/* Takes a reason's literals into the clause. Returns how many new ones lie on `level`. */
static uint32_t take_literals(Engine *engine, LitSpan lits, uint32_t level) {
  RESERVE(engine->ctx, engine->learned, engine->learned.size + lits.size);
  uint32_t open = 0;
  FOR_EACH (lit, lits) {
    if (engine->marks[lit_var(*lit)] || !level_of(engine, *lit))
      continue;
    mark(engine, *lit, IN_CLAUSE);
    if (level_of(engine, *lit) == level)
      open++;
    else
      engine->learned.data[engine->learned.size++] = *lit;
  }
  engine->ctx->task->work += 2 * engine->visit_ticks + 8 * (Work)lits.size;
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
  engine->refuted |= !level;
  if (level <= engine->shared_level)
    return RESOLVED_NOTHING;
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
      unmark_all(engine);
      return MET_A_ROW;
    }
    note_use(engine, lit);
    open += take_literals(engine, reason_literals(engine, lit), level);
  }
  bump_marked(engine);
  unmark_all(engine);
  return RESOLVED;
}

static uint32_t mark_antecedents(Engine *engine, Lit implied) {
  const size_t before = engine->marked.size;
  const LitSpan reason = reason_literals(engine, implied);
  FOR_EACH (lit, reason) {
    if (level_of(engine, *lit) && *lit != implied)
      mark(engine, *lit, IN_CLAUSE);
  }
  engine->ctx->task->work += 2 * engine->visit_ticks + 6 * (Work)reason.size;
  return (uint32_t)(engine->marked.size - before);
}

bool trace_decisions(Engine *engine, Lit implied) {
  bool met_row = !is_clause(reason_of(engine, implied));
  size_t position = engine->trail.size;
  for (uint32_t open = mark_antecedents(engine, implied); open > 0;) {
    const Lit lit = engine->trail.data[--position];
    if (!engine->marks[lit_var(lit)])
      continue;
    open--;
    if (reason_of(engine, lit).kind == REASON_NONE) {
      PUSH(engine->ctx, engine->learned, lit_not(lit));
    } else {
      met_row |= !is_clause(reason_of(engine, lit));
      open += mark_antecedents(engine, lit);
    }
  }
  spend(engine->ctx, 2 * (Work)(engine->trail.size - position));
  unmark_all(engine);
  return met_row;
}

static inline bool witness_satisfies(const Engine *engine, LitSpan clause) {
  bool satisfied = !engine->witness;
  for (size_t i = 0; !satisfied && i < clause.size; i++)
    satisfied = lit_holds(clause.data[i], engine->witness);
  return satisfied;
}

void note_derived(Engine *engine, LitSpan clause, unsigned glue) {
  assert(witness_satisfies(engine, clause));
  justify_clause(engine, clause);
  if (engine->recording && clause.size <= SHORT_CLAUSE && glue <= SHORT_GLUE)
    lists_push(engine->ctx, &engine->short_clauses, clause);
}

void learn_clause(Engine *engine) {
  const unsigned glue = minimize_learned(engine);
  const LitSpan clause = SPAN(engine->learned);
  note_derived(engine, clause, glue);
  note_glue(engine, glue);
  Merit merit = learned_merit(glue);
  merit.used = glue <= LASTING_GLUE;
  engine_backtrack(engine, clause.size > 1 ? level_of(engine, clause.data[1]) : 0);
  assign(engine, clause.data[0],
         clause.size > 1 ? attach_clause(engine, clause, merit) : (Reason){REASON_NONE, 0});
}

void engine_learn_in_place(Engine *engine) {
  Context *ctx = engine->ctx;
  engine->conflicts++;
  ctx->statistics->conflicts++;
  set_mode(engine, MODE_PLAIN);
  const bool resolved = !engine->refuted && resolve_conflict(engine, true) == RESOLVED;
  const unsigned glue = resolved ? minimize_learned(engine) : 0;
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
