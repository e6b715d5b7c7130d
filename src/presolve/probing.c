#include "base/options.h"
#include "engine/learning.h"
#include "graph/components.h"
#include "model/simplify.h"
#include "presolve/linear.h"

/* The work allowed for each term of the problem, and again for each variable that is removed. */
enum { TICKS_PER_ITEM = 60, TICKS_PER_SUCCESS = 100000 };
#define MOST_WORK (400 * MILLISECOND)

typedef struct Prober {
  Context *ctx;
  Engine *engine;
  Var inputs;
  Lit *implied_by; /* By literal: the last probe that implied it, plus one. */
  UnionFind equal; /* Of literals. */
  Lits forced;
  int64_t merges;
} Prober;

/* Returns false if the literal failed; the engine has then learned from it. */
static bool probe(Prober *prober, Lit lit) {
  Engine *engine = prober->engine;
  const size_t start = engine_trail(engine).size + 1;
  engine_decide(engine, lit);
  if (!engine_propagate(engine)) {
    engine_learn(engine, BY_CLAUSES);
    engine_propagate(engine);
    return false;
  }
  const LitSpan trail = engine_trail(engine);
  for (size_t i = start; i < trail.size; i++) {
    const Lit implied = trail.data[i];
    if (prober->implied_by[implied] == lit_not(lit) + 1)
      PUSH(prober->ctx, prober->forced, implied);
    if (prober->implied_by[lit_not(implied)] == lit_not(lit) + 1 &&
        lit_var(implied) < prober->inputs) {
      prober->merges += union_find_join(&prober->equal, lit, implied);
      union_find_join(&prober->equal, lit_not(lit), lit_not(implied));
    }
    prober->implied_by[implied] = lit + 1;
  }
  engine_backtrack(engine, 0);
  return true;
}

static void probe_all(Prober *prober, Work allowance) {
  Engine *engine = prober->engine;
  const Work start = work_done(prober->ctx);
  for (Var var = 0; var < prober->inputs && engine_propagate(engine); var++) {
    const Work earned = TICKS_PER_SUCCESS * ((Work)engine_trail(engine).size + prober->merges);
    if (work_done(prober->ctx) - start > MIN(allowance + earned, MOST_WORK))
      return;
    const Lit lit = make_lit(var, false);
    if (engine_values(engine)[lit] == IS_OPEN && union_find_root(&prober->equal, lit) == lit &&
        probe(prober, lit))
      probe(prober, lit_not(lit));
    for (; prober->forced.size; prober->forced.size--)
      engine_add_clause(engine, (LitSpan){&LAST(prober->forced), 1});
  }
}

/* Returns how many variables it maps away. */
static int64_t fill_image(Prober *prober, Lit *image) {
  const int8_t *values = engine_values(prober->engine);
  int64_t removed = 0;
  for (Var var = 0; var < prober->inputs; var++) {
    const Lit lit = make_lit(var, false);
    const Lit root = union_find_root(&prober->equal, lit);
    if (values[lit] != IS_OPEN)
      image[var] = values[lit] == IS_TRUE ? LIT_TRUE : LIT_FALSE;
    else if (lit_var(root) != var)
      image[var] = lit_image(image, root);
    removed += image[var] != lit;
  }
  return removed;
}

static size_t size_of_constraints(const Problem *problem) {
  const LitLists *objective = &problem->objective.products;
  return problem_size(problem) - lists_size(objective) - objective->lits.size;
}

bool reduce_by_probing(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  if (!reduction->ctx->options->probing ||
      (!problem->constraints.size && !lists_size(&problem->forbidden)))
    return false;
  Context *ctx = context_child(reduction->ctx);
  const Linear *linear = linearize_constraints(ctx, problem);
  Prober prober = {.ctx = ctx,
                   .engine = engine_of_linear(ctx, linear),
                   .inputs = problem->variables,
                   .implied_by = NEW_ARRAY(ctx, Lit, 2 * (size_t)linear->variables),
                   .equal = union_find_new(ctx, 2 * problem->variables)};
  probe_all(&prober, 100 * MICROSECOND + TICKS_PER_ITEM * (Work)size_of_constraints(problem));
  Lit *image = identity_image(ctx, problem->variables);
  const bool refuted = !engine_propagate(prober.engine);
  const int64_t removed = refuted ? 0 : fill_image(&prober, image);
  if (refuted)
    reduction_refute(reduction);
  else if (removed)
    reduction_substitute(reduction, image);
  ctx->statistics->probed += removed;
  context_free(ctx);
  return refuted || removed;
}
