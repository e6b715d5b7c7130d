/* The engine's own search: decisions by activity and saved phase, and restarts. */
#include "engine/state.h"

#define ACTIVITY_DECAY 0.93
#define ACTIVITY_LIMIT 1e100

const double *engine_activities(const Engine *engine) {
  return engine->order.keys;
}

void engine_bump(Engine *engine, Var var, double weight) {
  heap_set_key(&engine->order, var, engine->order.keys[var] + weight * engine->bump);
  engine->ctx->task->work += 40;
}

void decay_activities(Engine *engine) {
  engine->bump /= ACTIVITY_DECAY;
  if (engine->bump < ACTIVITY_LIMIT)
    return;
  for (Var var = 0; var < engine->variables; var++)
    engine->order.keys[var] /= ACTIVITY_LIMIT;
  engine->bump /= ACTIVITY_LIMIT;
}

void engine_set_phase(Engine *engine, Lit lit) {
  engine->phases[lit_var(lit)] = !lit_negated(lit);
}

Lit engine_pick(Engine *engine) {
  Heap *order = &engine->order;
  if (engine->trail.size == engine->variables)
    return NO_LIT;
  while (engine->values[make_lit(order->items[0], false)] != IS_OPEN) {
    heap_pop(order);
    engine->ctx->task->work += 120;
  }
  return make_lit(order->items[0], !engine->phases[order->items[0]]);
}

void note_glue(Engine *engine, unsigned glue) {
  enum { RECENT_SPAN = 32, USUAL_SPAN = 4096 };
  Restarts *restarts = &engine->restarts;
  restarts->conflicts++;
  restarts->recent_glue +=
      (glue - restarts->recent_glue) / (double)MIN(engine->conflicts, RECENT_SPAN);
  restarts->usual_glue +=
      (glue - restarts->usual_glue) / (double)MIN(engine->conflicts, USUAL_SPAN);
}

/* 1, 1, 2, 1, 1, 2, 4, ... for an index from 1. */
static int64_t luby(uint64_t index) {
  while (index & (index + 1))
    index -= (UINT64_C(1) << (63 - __builtin_clzll(index))) - 1;
  return (int64_t)(index + 1) / 2;
}

/* Clause learning restarts when its recent clauses are worse than usual. The glue of a row says
 * less, so cutting planes follow the Luby sequence. */
static bool restart_is_due(Engine *engine, Analysis analysis) {
  enum { LEAST_INTERVAL = 10, LUBY_UNIT = 50 };
  Restarts *restarts = &engine->restarts;
  if (restarts->conflicts < LEAST_INTERVAL)
    return false;
  if (analysis == BY_CLAUSES)
    return restarts->recent_glue > 1.1 * restarts->usual_glue;
  const bool due = restarts->conflicts >= LUBY_UNIT * luby(restarts->count + 1);
  restarts->count += due;
  return due;
}

/* Keeps the levels whose decisions would be made again. */
static void restart(Engine *engine) {
  const Lit next = engine_pick(engine);
  const double *activities = engine->order.keys;
  uint32_t level = engine->assumed_levels;
  while (next != NO_LIT && level < engine_level(engine) &&
         activities[lit_var(engine->trail.data[engine->level_starts.data[level]])] >
             activities[lit_var(next)])
    level++;
  engine_backtrack(engine, level);
  engine->restarts.conflicts = 0;
  engine->ctx->statistics->restarts++;
}

static Outcome search(Engine *engine, LitSpan assumptions, Analysis analysis, Work until) {
  while (work_done(engine->ctx) < until) {
    if (!engine_propagate(engine)) {
      if (!engine_learn(engine, analysis))
        return ENGINE_REFUTED;
      continue;
    }
    if (restart_is_due(engine, analysis))
      restart(engine);
    const uint32_t level = engine_level(engine);
    const Lit lit = level < assumptions.size ? assumptions.data[level] : engine_pick(engine);
    if (lit == NO_LIT)
      return ENGINE_SATISFIED;
    if (engine->values[lit] == IS_FALSE)
      return ENGINE_ASSUMPTION_FAILED;
    if (engine->values[lit] == IS_OPEN)
      engine_decide(engine, lit);
    else /* An assumption that holds already gets an empty level. */
      PUSH(engine->ctx, engine->level_starts, (uint32_t)engine->trail.size);
  }
  return ENGINE_PAUSED;
}

Outcome engine_search(Engine *engine, LitSpan assumptions, Analysis analysis, Work until) {
  engine->assumed_levels = (uint32_t)assumptions.size;
  const Outcome outcome = search(engine, assumptions, analysis, until);
  engine->assumed_levels = 0;
  return outcome;
}
