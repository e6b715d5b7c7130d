/* Which value a decision tries. It is the one that the variable had last, except that stable mode
 * aims at the longest trail without a conflict, after Biere and Fleury, or at the client's guide.
 */
#include "engine/state.h"

static int8_t phase_from(Lit lit) {
  return lit_negated(lit) ? IS_FALSE : IS_TRUE;
}

void engine_set_phase(Engine *engine, Lit lit) {
  engine->phases.saved[lit_var(lit)] = phase_from(lit);
  engine->phases.target[lit_var(lit)] = IS_OPEN;
}

void engine_guide(Engine *engine, Lit lit) {
  engine->phases.guide[lit_var(lit)] = phase_from(lit);
  engine->phases.guided = engine->ctx->options->solution_phases;
}

Lit phase_of(const Engine *engine, Var var) {
  const Phases *phases = &engine->phases;
  int8_t phase = IS_OPEN;
  if (engine->mode == MODE_STABLE)
    phase = phases->guided ? phases->guide[var] : phases->target[var];
  return make_lit(var, (phase == IS_OPEN ? phases->saved[var] : phase) == IS_FALSE);
}

static bool has_targets(const Engine *engine) {
  return engine->mode == MODE_STABLE && !engine->phases.guided &&
         engine->ctx->options->target_phases;
}

void note_target(Engine *engine) {
  Phases *phases = &engine->phases;
  if (!has_targets(engine) || !engine_level(engine))
    return;
  phases->conflicts++;
  const uint32_t size = LAST(engine->level_starts);
  if (size <= phases->target_size)
    return;
  for (uint32_t i = 0; i < size; i++)
    phases->target[lit_var(engine->trail.data[i])] = phase_from(engine->trail.data[i]);
  phases->target_size = size;
  spend(engine->ctx, 2 * (Work)size);
}

/* A target that has stopped growing is a trap. In turn it is kept but may be replaced by a shorter
 * trail, and given up for all values true, and then for all false. */
void rephase_if_due(Engine *engine) {
  enum { INTERVAL = 10 };
  static const int8_t cycle[] = {IS_OPEN, IS_OPEN, IS_TRUE, IS_OPEN, IS_OPEN, IS_FALSE};
  Phases *phases = &engine->phases;
  if (!has_targets(engine) || phases->conflicts <= INTERVAL * engine->ctx->options->search_periods *
                                                       (phases->rephasings + 1))
    return;
  engine_backtrack(engine, engine->assumed > 0);
  const int8_t phase = cycle[phases->rephasings++ % LENGTH(cycle)];
  if (phase != IS_OPEN)
    memset(phases->target, phase, engine->variables);
  phases->target_size = 0;
  phases->conflicts = 0;
}
