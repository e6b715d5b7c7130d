#include "solve/explain/selection.h"

#include "engine/learning.h"

/* Activities remember only the last conflicts, so they are read this often in a search. */
enum { READINGS = 16 };

struct Selection {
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

static size_t guard_index(const Selection *selection, Var guard) {
  return guard - selection->scope->variables.size;
}

Selection *selection_new(Context *ctx, Excerpts *excerpts, const Scope *scope,
                         VertexSpan statements) {
  Selection *selection = NEW(ctx, Selection);
  *selection = (Selection){.ctx = ctx,
                           .scope = scope,
                           .guards = NEW_ARRAY(ctx, Var, excerpts->statements->origins.size),
                           .guard_count = statements.size,
                           .used = NEW_ARRAY(ctx, bool, statements.size),
                           .blame = NEW_ARRAY(ctx, double, statements.size)};
  for (size_t i = 0; i < statements.size; i++)
    selection->guards[statements.data[i]] = (Var)(scope->variables.size + i);
  Problem *problem = excerpt(ctx, excerpts, scope, selection->guards, statements.size);
  const Linear *linear = linearize_constraints(problem->ctx, problem);
  selection->engine = engine_of_linear(ctx, linear);
  selection->analysis = linear->rows.size ? BY_CUTTING_PLANES : BY_CLAUSES;
  problem_free(problem);
  return selection;
}

void selection_settle(Selection *selection, uint32_t statement, bool binds) {
  engine_add_clause(selection->engine, SPAN_OF(make_lit(selection->guards[statement], !binds)));
}

static void read_blame(Selection *selection) {
  const double *activities =
      engine_activities(selection->engine) + selection->scope->variables.size;
  double most = 0;
  for (size_t i = 0; i < selection->guard_count; i++)
    most = MAX(most, activities[i]);
  for (size_t i = 0; most > 0 && i < selection->guard_count; i++)
    selection->blame[i] += activities[i] / most;
  spend(selection->ctx, 2 * (Work)selection->guard_count);
}

static Outcome search(Selection *selection, Work effort) {
  const Work start = work_done(selection->ctx);
  Outcome outcome = ENGINE_PAUSED;
  for (Work reading = 1; reading <= READINGS && outcome == ENGINE_PAUSED; reading++) {
    outcome = engine_search(selection->engine, SPAN(selection->assumptions), selection->analysis,
                            start + effort / READINGS * reading);
    read_blame(selection);
  }
  return outcome;
}

static void read_solution(const Selection *selection, bool *values) {
  const int8_t *found = engine_values(selection->engine);
  for (Var local = 0; local < selection->scope->variables.size; local++)
    values[selection->scope->variables.data[local]] = found[make_lit(local, false)] == IS_TRUE;
}

static void read_core(Selection *selection) {
  const Inequality core = engine_core(selection->engine, SPAN(selection->assumptions));
  FOR_EACH (summand, core)
    selection->used[guard_index(selection, lit_var(summand->lit))] = true;
}

Verdict selection_search(Selection *selection, VertexSpan unsettled, size_t count, Work effort,
                         bool *values) {
  selection->assumptions.size = 0;
  for (size_t i = 0; i < unsettled.size; i++) {
    const size_t at = (count + i) % unsettled.size;
    PUSH(selection->ctx, selection->assumptions,
         make_lit(selection->guards[unsettled.data[at]], at >= count));
  }
  memset(selection->used, 0, selection->guard_count * sizeof(bool));
  const Outcome outcome = search(selection, effort);
  if (outcome == ENGINE_SATISFIED)
    read_solution(selection, values);
  if (outcome == ENGINE_ASSUMPTION_FAILED)
    read_core(selection);
  engine_backtrack(selection->engine, 0);
  if (outcome == ENGINE_PAUSED)
    return VERDICT_UNKNOWN;
  return outcome == ENGINE_SATISFIED ? VERDICT_SATISFIABLE : VERDICT_UNSATISFIABLE;
}

bool selection_used(const Selection *selection, uint32_t statement) {
  return selection->used[guard_index(selection, selection->guards[statement])];
}

double selection_blame(const Selection *selection, uint32_t statement) {
  return selection->blame[guard_index(selection, selection->guards[statement])];
}
