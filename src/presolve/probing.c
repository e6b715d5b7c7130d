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
  Linear *model; /* If set, it gets the clauses of the equivalences. */
  Var inputs;
  Lit *implied_by; /* By literal: the last probe that implied it, plus one. */
  UnionFind equal; /* Of literals. */
  Lits forced;     /* By both values of the variable in hand. */
  Lits merged;     /* Equal to one of its literals. */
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
      if (union_find_join(&prober->equal, lit, implied))
        PUSH(prober->ctx, prober->merged, implied);
      union_find_join(&prober->equal, lit_not(lit), lit_not(implied));
    }
    prober->implied_by[implied] = lit + 1;
  }
  engine_backtrack(engine, 0);
  return true;
}

/* States what one value of the variable has to do with the findings. */
static void state_implications(Prober *prober, Lit lit) {
  Engine *engine = prober->engine;
  ProofLog *proof = prober->model->proof;
  engine_decide(engine, lit);
  engine_propagate(engine);
  FOR_EACH (fact, prober->forced) {
    engine_justify(engine, SPAN_OF(lit_not(lit), *fact));
  }
  FOR_EACH (other, prober->merged) {
    const Lit implied = *other ^ (engine_values(engine)[*other] == IS_FALSE);
    const LitSpan clause = SPAN_OF(MIN(lit_not(lit), implied), MAX(lit_not(lit), implied));
    engine_justify(engine, clause);
    if (proof)
      proof_keep_for_good(proof, clause_key(clause));
    lists_push(prober->model->ctx, &prober->model->clauses, clause);
  }
  engine_backtrack(engine, 0);
}

static void adopt_findings(Prober *prober, Lit lit) {
  if (prober->model && prober->forced.size + prober->merged.size) {
    state_implications(prober, lit);
    state_implications(prober, lit_not(lit));
  }
  for (; prober->forced.size; prober->forced.size--) {
    const LitSpan fact = {&LAST(prober->forced), 1};
    if (engine_proof(prober->engine))
      proof_resolve(engine_proof(prober->engine), fact, lit);
    engine_add_clause(prober->engine, fact);
  }
  prober->merges += (int64_t)prober->merged.size;
  prober->merged.size = 0;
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
    adopt_findings(prober, lit);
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

static Prober prober_of(Context *ctx, const Linear *linear) {
  return (Prober){.ctx = ctx,
                  .engine = engine_of_linear(ctx, linear),
                  .inputs = linear->inputs,
                  .implied_by = NEW_ARRAY(ctx, Lit, 2 * (size_t)linear->variables),
                  .equal = union_find_new(ctx, 2 * linear->inputs)};
}

void probe_model(Context *parent, Linear *linear) {
  const size_t size = linear->addends.size + linear->clauses.lits.size;
  if (!parent->options->probing || size < 2)
    return;
  Context *ctx = context_child(parent);
  Prober prober = prober_of(ctx, linear);
  prober.model = linear;
  const size_t known = engine_trail(prober.engine).size;
  probe_all(&prober, 100 * MICROSECOND + TICKS_PER_ITEM * (Work)size);
  const bool refuted = !engine_propagate(prober.engine);
  const LitSpan trail = engine_trail(prober.engine);
  for (size_t i = known; i < trail.size + refuted; i++) {
    const LitSpan clause = i < trail.size ? (LitSpan){&trail.data[i], 1} : EMPTY_SPAN;
    engine_justify(prober.engine, clause);
    lists_push(linear->ctx, &linear->clauses, clause);
  }
  ctx->statistics->probed += (int64_t)(trail.size - known) + prober.merges;
  context_free(ctx);
}

bool reduce_by_probing(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  if (!reduction->ctx->options->probing ||
      (!problem->constraints.size && !lists_size(&problem->forbidden)))
    return false;
  Context *ctx = context_child(reduction->ctx);
  Prober prober = prober_of(ctx, linearize_constraints(ctx, problem));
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
