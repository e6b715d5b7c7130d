/* The engine's own search: assumptions, decisions, restarts, and what happens between restarts. */
#include "engine/state.h"

/* Restarts */

void note_glue(Engine *engine, unsigned glue) {
  enum { RECENT_SPAN = 32, USUAL_SPAN = 16384 };
  Restarts *restarts = &engine->restarts[engine->mode];
  restarts->conflicts++;
  restarts->samples++;
  restarts->recent_glue +=
      (glue - restarts->recent_glue) / (double)MIN(restarts->samples, RECENT_SPAN);
  restarts->usual_glue +=
      (glue - restarts->usual_glue) / (double)MIN(restarts->samples, USUAL_SPAN);
}

/* 1, 1, 2, 1, 1, 2, 4, ... for an index from 1. */
static int64_t luby(uint64_t index) {
  while (index & (index + 1))
    index -= (UINT64_C(1) << (63 - __builtin_clzll(index))) - 1;
  return (int64_t)(index + 1) / 2;
}

/* Focused mode restarts when its recent clauses are worse than usual. The glue of a row says less,
 * so cutting planes follow the Luby sequence, as stable mode does at a slower pace. */
static bool restart_is_due(const Engine *engine) {
  enum { FOCUSED_INTERVAL = 4, PLAIN_UNIT = 50, STABLE_UNIT = 512 };
  const Restarts *restarts = &engine->restarts[engine->mode];
  if (engine->mode == MODE_FOCUSED)
    return restarts->conflicts >= FOCUSED_INTERVAL &&
           restarts->recent_glue > 1.1 * restarts->usual_glue;
  const int64_t unit = engine->mode == MODE_STABLE ? STABLE_UNIT : PLAIN_UNIT;
  return restarts->conflicts >= unit && restarts->conflicts >= unit * luby(restarts->count + 1);
}

/* Keeps the levels whose decisions would be made again. */
static void restart(Engine *engine) {
  const Lit next = engine_pick(engine);
  uint32_t level = engine->assumed > 0;
  while (next != NO_LIT && level < engine_level(engine) &&
         is_preferred(engine, lit_var(engine->trail.data[engine->level_starts.data[level]]),
                      lit_var(next)))
    level++;
  engine_backtrack(engine, level);
  engine->restarts[engine->mode].conflicts = 0;
  engine->restarts[engine->mode].count++;
  engine->ctx->statistics->restarts++;
}

/* The calendar of the search by clauses */

static Mode mode_by_calendar(const Engine *engine) {
  const Options *options = engine->ctx->options;
  if (options->focused_mode && options->stable_mode)
    return engine->calendar.switches % 2 ? MODE_STABLE : MODE_FOCUSED;
  return options->focused_mode ? MODE_FOCUSED : options->stable_mode ? MODE_STABLE : MODE_PLAIN;
}

/* The two modes get equal work, in stays that grow. */
static void switch_if_due(Engine *engine) {
  enum { FIRST_CONFLICTS = 10 };
  Calendar *calendar = &engine->calendar;
  if (calendar->work < calendar->next_switch ||
      calendar->conflicts <= FIRST_CONFLICTS * engine->ctx->options->search_periods)
    return;
  if (!calendar->switches)
    calendar->first_span = calendar->work;
  const int64_t pairs = ++calendar->switches / 2 + 1;
  calendar->next_switch = calendar->work + calendar->first_span * pairs * pairs;
  engine_backtrack(engine, engine->assumed > 0);
  set_mode(engine, mode_by_calendar(engine));
}

static bool simplification_is_due(const Engine *engine) {
  enum { INTERVAL = 10 };
  const Calendar *calendar = &engine->calendar;
  return calendar->conflicts - calendar->last_simplified >
         INTERVAL * engine->ctx->options->search_periods * (calendar->simplifications + 2);
}

static void simplify(Engine *engine) {
  enum { VIVIFYING_PERCENT = 25 };
  Calendar *calendar = &engine->calendar;
  engine_backtrack(engine, 0);
  if (engine->ctx->options->vivification && engine_propagate(engine))
    vivify_clauses(engine, (calendar->work - calendar->work_simplified) * VIVIFYING_PERCENT / 100);
  if (engine_propagate(engine))
    substitute_equivalences(engine);
  calendar->simplifications++;
  calendar->last_simplified = calendar->conflicts;
  calendar->work_simplified = calendar->work;
}

/* Comes after each conflict, and gets the work since the last call. */
static void keep_calendar(Engine *engine, Work work) {
  engine->calendar.work += work;
  switch_if_due(engine);
  rephase_if_due(engine);
  if (simplification_is_due(engine))
    simplify(engine);
}

/* The search */

size_t engine_assumed(const Engine *engine) {
  return engine->assumed;
}

/* Returns false if the next assumption is false. */
static bool assume(Engine *engine, Lit lit) {
  if (!engine_level(engine))
    PUSH(engine->ctx, engine->level_starts, (uint32_t)engine->trail.size);
  if (engine->values[lit] == IS_FALSE)
    return false;
  if (engine->values[lit] == IS_OPEN) {
    engine->shared_level = engine->trail.size > engine->level_starts.data[0];
    assign(engine, lit, (Reason){REASON_NONE, 0});
  }
  engine->assumed++;
  return true;
}

/* Learns until propagation ends without a conflict. Then the outcome is a pause. */
static Outcome settle(Engine *engine, Analysis analysis) {
  while (!engine_propagate(engine)) {
    if (!engine->refuted && engine->shared_level && engine_level(engine) == 1)
      return ENGINE_ASSUMPTION_FAILED;
    note_target(engine);
    engine->calendar.conflicts += analysis == BY_CLAUSES;
    if (!learn_from_conflict(engine, analysis))
      return ENGINE_REFUTED;
  }
  return ENGINE_PAUSED;
}

Outcome engine_search(Engine *engine, LitSpan assumptions, Analysis analysis, Work until) {
  set_mode(engine, analysis == BY_CLAUSES ? mode_by_calendar(engine) : MODE_PLAIN);
  Work counted = work_done(engine->ctx);
  for (int64_t conflicts = engine->conflicts;;) {
    const Outcome outcome = settle(engine, analysis);
    if (outcome != ENGINE_PAUSED || work_done(engine->ctx) >= until)
      return outcome;
    if (engine->conflicts != conflicts) {
      conflicts = engine->conflicts;
      if (restart_is_due(engine))
        restart(engine);
      if (analysis == BY_CLAUSES)
        keep_calendar(engine, work_done(engine->ctx) - counted);
      counted = work_done(engine->ctx);
    } else if (engine->assumed < assumptions.size) {
      if (!assume(engine, assumptions.data[engine->assumed]))
        return ENGINE_ASSUMPTION_FAILED;
    } else if (engine->trail.size < engine->variables) {
      engine_decide(engine, engine_pick(engine));
    } else {
      return ENGINE_SATISFIED;
    }
  }
}
