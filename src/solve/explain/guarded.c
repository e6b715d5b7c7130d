#include "solve/explain/guarded.h"

#include "engine/learning.h"

/* Activities remember only the last conflicts, so they are read this often in a search. */
enum { READINGS = 16 };

struct Guarded {
  Context *ctx;
  const Scope *scope;
  Engine *engine;
  Analysis analysis;
  Var *guards; /* By statement. */
  size_t guard_count;
  bool *used; /* By guard, from the first; as is the next. */
  double *blame;
  Lits assumptions;
};

static size_t guard_index(const Guarded *guarded, Var guard) {
  return guard - guarded->scope->variables.size;
}

Guarded *guarded_new(Context *ctx, Excerpts *excerpts, const Scope *scope, VertexSpan statements) {
  Guarded *guarded = NEW(ctx, Guarded);
  *guarded = (Guarded){.ctx = ctx,
                       .scope = scope,
                       .guards = NEW_ARRAY(ctx, Var, excerpts->statements->origins.size),
                       .guard_count = statements.size,
                       .used = NEW_ARRAY(ctx, bool, statements.size),
                       .blame = NEW_ARRAY(ctx, double, statements.size)};
  for (size_t i = 0; i < statements.size; i++)
    guarded->guards[statements.data[i]] = (Var)(scope->variables.size + i);
  Problem *problem = excerpt(ctx, excerpts, scope, guarded->guards, statements.size);
  const Linear *linear = linearize_constraints(problem->ctx, problem);
  guarded->engine = engine_of_linear(ctx, linear);
  guarded->analysis = linear->rows.size ? BY_CUTTING_PLANES : BY_CLAUSES;
  problem_free(problem);
  return guarded;
}

void guarded_settle(Guarded *guarded, uint32_t statement, bool binds) {
  engine_add_clause(guarded->engine, SPAN_OF(make_lit(guarded->guards[statement], !binds)));
}

static void read_blame(Guarded *guarded) {
  const double *activities = engine_activities(guarded->engine) + guarded->scope->variables.size;
  double most = 0;
  for (size_t i = 0; i < guarded->guard_count; i++)
    most = MAX(most, activities[i]);
  for (size_t i = 0; most > 0 && i < guarded->guard_count; i++)
    guarded->blame[i] += activities[i] / most;
  spend(guarded->ctx, 2 * (Work)guarded->guard_count);
}

static Outcome search(Guarded *guarded, Work effort) {
  const Work start = work_done(guarded->ctx);
  Outcome outcome = ENGINE_PAUSED;
  for (Work reading = 1; reading <= READINGS && outcome == ENGINE_PAUSED; reading++) {
    outcome = engine_search(guarded->engine, SPAN(guarded->assumptions), guarded->analysis,
                            start + effort / READINGS * reading);
    read_blame(guarded);
  }
  return outcome;
}

static void read_solution(const Guarded *guarded, bool *values) {
  const int8_t *found = engine_values(guarded->engine);
  for (Var local = 0; local < guarded->scope->variables.size; local++)
    values[guarded->scope->variables.data[local]] = found[make_lit(local, false)] == IS_TRUE;
}

static void read_core(Guarded *guarded) {
  const Inequality core = engine_core(guarded->engine, SPAN(guarded->assumptions));
  FOR_EACH (summand, core)
    guarded->used[guard_index(guarded, lit_var(summand->lit))] = true;
}

Verdict guarded_search(Guarded *guarded, VertexSpan unsettled, size_t count, Work effort,
                       bool *values) {
  guarded->assumptions.size = 0;
  for (size_t i = 0; i < unsettled.size; i++) {
    const size_t at = (count + i) % unsettled.size;
    PUSH(guarded->ctx, guarded->assumptions,
         make_lit(guarded->guards[unsettled.data[at]], at >= count));
  }
  memset(guarded->used, 0, guarded->guard_count * sizeof(bool));
  const Outcome outcome = search(guarded, effort);
  if (outcome == ENGINE_SATISFIED)
    read_solution(guarded, values);
  if (outcome == ENGINE_ASSUMPTION_FAILED)
    read_core(guarded);
  engine_backtrack(guarded->engine, 0);
  if (outcome == ENGINE_PAUSED)
    return VERDICT_UNKNOWN;
  return outcome == ENGINE_SATISFIED ? VERDICT_SATISFIABLE : VERDICT_UNSATISFIABLE;
}

bool guarded_used(const Guarded *guarded, uint32_t statement) {
  return guarded->used[guard_index(guarded, guarded->guards[statement])];
}

double guarded_blame(const Guarded *guarded, uint32_t statement) {
  return guarded->blame[guard_index(guarded, guarded->guards[statement])];
}
