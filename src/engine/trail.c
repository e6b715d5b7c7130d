/* Variables, the trail, and the propagation loop. */
#include "engine/justify.h"

static void *grow_zeroed(Context *ctx, void *array, size_t old, size_t count, size_t size) {
  if (!array)
    return allocate(ctx, count, size);
  char *grown = reallocate(ctx, array, count, size);
  memset(grown + old * size, 0, (count - old) * size);
  return grown;
}

#define GROW(array, per_variable)                                                 \
  ((array) = grow_zeroed(ctx, (array), (per_variable) * (size_t)engine->capacity, \
                         (per_variable) * (size_t)capacity, sizeof *(array)))

static void reserve_variables(Engine *engine, Var capacity) {
  Context *ctx = engine->ctx;
  GROW(engine->values, 2);
  GROW(engine->falsified, 2);
  GROW(engine->watches, 2);
  GROW(engine->assigned, 1);
  GROW(engine->row_watches, 2);
  GROW(engine->in_rows, 2);
  GROW(engine->queue.links, 1);
  GROW(engine->phases.saved, 1);
  GROW(engine->phases.target, 1);
  GROW(engine->phases.guide, 1);
  GROW(engine->marks, 1);
  GROW(engine->levels, 1);
  RESERVE(ctx, engine->marked, capacity);
  RESERVE(ctx, engine->trail, capacity);
  heap_reserve(ctx, &engine->order, capacity);
  draft_reserve(ctx, &engine->draft, capacity);
  engine->capacity = capacity;
}

Var engine_add_variable(Engine *engine) {
  if (engine->variables + 2 >= engine->capacity)
    reserve_variables(engine, engine->capacity + engine->capacity / 2 + 2);
  const Var var = engine->variables++;
  engine->falsified[make_lit(var, false)] = NEVER;
  engine->falsified[make_lit(var, true)] = NEVER;
  engine->phases.saved[var] = IS_FALSE;
  enqueue_variable(engine, var);
  return var;
}

Engine *engine_new(Context *ctx, Var variables) {
  Engine *engine = NEW(ctx, Engine);
  engine->ctx = ctx;
  engine->bump = 1;
  engine->random = (Random){(uint64_t)ctx->options->seed};
  engine->visit_ticks = LEAST_VISIT_TICKS;
  RESERVE(ctx, engine->pool, 1);
  reserve_variables(engine, variables + 3);
  for (Var var = 0; var < variables; var++)
    engine_add_variable(engine);
  spend(ctx, 120 * (Work)variables);
  return engine;
}

Var engine_variables(const Engine *engine) {
  return engine->variables;
}

const int8_t *engine_values(const Engine *engine) {
  return engine->values;
}

LitSpan engine_trail(const Engine *engine) {
  return SPAN(engine->trail);
}

uint32_t engine_level(const Engine *engine) {
  return (uint32_t)engine->level_starts.size;
}

Moment engine_now(const Engine *engine) {
  return (Moment){engine->falsified, (uint32_t)engine->trail.size};
}

Moment engine_level_end(const Engine *engine, uint32_t level) {
  if (level >= engine_level(engine))
    return engine_now(engine);
  return (Moment){engine->falsified, engine->level_starts.data[level]};
}

Moment engine_root(const Engine *engine) {
  return engine_level_end(engine, 0);
}

bool engine_is_refuted(const Engine *engine) {
  return engine->refuted;
}

void engine_decide(Engine *engine, Lit lit) {
  PUSH(engine->ctx, engine->level_starts, (uint32_t)engine->trail.size);
  assign(engine, lit, (Reason){REASON_NONE, 0});
  engine->ctx->statistics->decisions++;
}

static void restore_rows(Engine *engine, uint32_t size) {
  int64_t *surpluses = engine->surpluses.data;
  Work work = 0;
  for (uint32_t position = engine->rows_done; position-- > size;) {
    const Lit false_lit = lit_not(engine->trail.data[position]);
    if (engine->in_rows[false_lit]) {
      FOR_EACH (watch, engine->row_watches[false_lit]) {
        surpluses[watch->row] += watch->coef;
      }
      work += 8 + 3 * (Work)engine->row_watches[false_lit].size;
    }
    if (false_lit < engine->wide_watches.size)
      restore_wide_rows(engine, false_lit);
  }
  engine->ctx->task->work += work;
}

static bool has_rows(const Engine *engine) {
  return engine->rows.size || engine->wide_rows.size;
}

void undo_trail(Engine *engine, uint32_t size) {
  if (has_rows(engine))
    restore_rows(engine, size);
  int8_t *values = engine->values;
  int8_t *saved = engine->phases.frozen ? NULL : engine->phases.saved;
  uint32_t *falsified = engine->falsified;
  const LitSpan undone = {engine->trail.data + size, engine->trail.size - size};
  FOR_EACH (lit, undone) {
    values[*lit] = values[lit_not(*lit)] = IS_OPEN;
    falsified[lit_not(*lit)] = NEVER;
    if (saved)
      saved[lit_var(*lit)] = lit_negated(*lit) ? IS_FALSE : IS_TRUE;
  }
  reopen_variables(engine, size);
  engine->trail.size = size;
  engine->clauses_done = MIN(engine->clauses_done, size);
  engine->rows_done = MIN(engine->rows_done, size);
  engine->conflict.kind = REASON_NONE;
  engine->epoch++;
  spend(engine->ctx, 8 * (Work)undone.size);
}

void engine_backtrack(Engine *engine, uint32_t level) {
  if (level >= engine_level(engine))
    return;
  undo_trail(engine, engine->level_starts.data[level]);
  engine->level_starts.size = level;
  if (!level) {
    engine->assumed = 0;
    engine->shared_level = false;
  }
  while (engine->lemmas.size && LAST(engine->lemmas).level > level)
    engine->lemma_summands.size = POP(engine->lemmas).first;
}

/* A late unit counts as level 0 wherever it stands on the trail, so analysis passes over it. */
static void apply_late_units(Engine *engine) {
  FOR_EACH (unit, engine->late_units) {
    if (engine->values[*unit] == IS_OPEN) {
      assign(engine, *unit, (Reason){REASON_NONE, 0});
      engine->assigned[lit_var(*unit)].level = 0;
    }
  }
  if (!engine_level(engine))
    engine->late_units.size = 0;
}

static void apply_late_clause(Engine *engine) {
  const Lits clause = engine->late_clause;
  engine->late_clause.size = 0;
  for (size_t i = 1; i < clause.size; i++)
    if (engine->values[clause.data[i]] != IS_FALSE)
      return;
  if (engine->values[clause.data[0]] == IS_OPEN)
    assign(engine, clause.data[0], engine->late_reason);
}

/* Stops as soon as a row implies something. */
static void propagate_through_rows(Engine *engine) {
  if (!has_rows(engine))
    engine->rows_done = engine->clauses_done;
  while (engine->rows_done < engine->trail.size && engine->clauses_done == engine->trail.size &&
         !in_conflict(engine)) {
    const Lit false_lit = lit_not(engine->trail.data[engine->rows_done++]);
    if (engine->in_rows[false_lit])
      propagate_rows(engine, false_lit);
    if (false_lit < engine->wide_watches.size)
      propagate_wide_rows(engine, false_lit);
  }
}

bool engine_propagate(Engine *engine) {
  if (engine->late_units.size)
    apply_late_units(engine);
  if (engine->late_clause.size)
    apply_late_clause(engine);
  const uint32_t start = engine->clauses_done;
  /* Clauses go first, because they are cheap to visit and give short reasons. */
  while (!in_conflict(engine) && engine->rows_done < engine->trail.size) {
    propagate_clauses(engine);
    propagate_through_rows(engine);
  }
  engine->refuted = in_conflict(engine) && (engine->refuted || !engine_level(engine));
  if (engine->proof)
    justify_facts(engine);
  engine->ctx->statistics->propagations += engine->clauses_done - start;
  spend(engine->ctx, 40);
  return !in_conflict(engine);
}

bool engine_apply_lemma(Engine *engine, Inequality lemma) {
  assert(engine_admits(engine, lemma));
  int64_t slack = -lemma.degree;
  FOR_EACH (summand, lemma) {
    slack += engine->values[summand->lit] == IS_FALSE ? 0 : summand->coef;
  }
  const Reason reason = {REASON_LEMMA, (uint32_t)engine->lemmas.size};
  const size_t before = engine->trail.size;
  if (slack < 0)
    engine->conflict = reason;
  for (size_t i = 0; slack >= 0 && i < lemma.size; i++)
    if (lemma.data[i].coef > slack && engine->values[lemma.data[i].lit] == IS_OPEN)
      assign(engine, lemma.data[i].lit, reason);
  if (slack >= 0 && engine->trail.size == before)
    return false;
  if (engine_level(engine) || engine->proof) {
    PUSH(engine->ctx, engine->lemmas,
         (Lemma){lemma.degree, engine->lemma_summands.size, (uint32_t)lemma.size,
                 engine_level(engine)});
    APPEND(engine->ctx, engine->lemma_summands, lemma.data, lemma.size);
  }
  return true;
}

bool learn_from_conflict(Engine *engine, Analysis analysis) {
  engine->refuted |= !engine_level(engine);
  justify_facts(engine);
  if (engine->refuted)
    return false;
  engine->conflicts++;
  engine->ctx->statistics->conflicts++;
  Resolved resolved = resolve_conflict(engine, analysis == BY_CLAUSES);
  if (resolved == MET_A_ROW && !learn_by_cutting_planes(engine))
    resolved = resolve_conflict(engine, true);
  if (resolved == RESOLVED)
    learn_clause(engine);
  else if (resolved == RESOLVED_NOTHING && !engine->refuted)
    engine_backtrack(engine, 0);
  justify_facts(engine);
  decay_activities(engine);
  if (!in_conflict(engine))
    reduce_if_due(engine);
  return !engine->refuted;
}

bool engine_learn(Engine *engine, Analysis analysis) {
  /* Nothing is implied by taking back one of several assumptions. */
  if (engine->shared_level && engine_level(engine) == 1) {
    engine_backtrack(engine, 0);
    return !engine->refuted;
  }
  set_mode(engine, MODE_PLAIN);
  return learn_from_conflict(engine, analysis);
}

LitLists *engine_short_clauses(Engine *engine) {
  engine->recording = true;
  return &engine->short_clauses;
}

void engine_expect(Engine *engine, const bool *witness) {
  engine->witness = witness;
}

bool engine_admits(const Engine *engine, Inequality inequality) {
  return !engine->witness || inequality_holds(inequality, engine->witness);
}
