#include "method/search/lp/relaxation.h"

#include <math.h>

#include "base/options.h"
#include "base/sort.h"
#include "engine/evidence.h"

/* In solves: how long a slack row stays in the program. */
enum { ACTIVE_AGE = 8, SOLVES_PER_PURGE = 32 };
/* Rows of this length cost more to keep while slack than to bring back. */
enum { LONG_ROW = 20 };

/* Takes the facts of level 0 out of a row. One that is not in the program is tightened too. */
static void simplify_row(Relaxation *relaxation, uint32_t row) {
  const PoolRow *header = &relaxation->pool.rows.data[row];
  Draft *draft = &relaxation->draft;
  draft_clear(draft);
  draft_add(draft, rows_at(&relaxation->pool, row), 1);
  draft_drop_fixed(draft, engine_root(relaxation->engine));
  if (!header->equal && !header->active && !header->fine) {
    draft_saturate(draft);
    draft_divide_by_gcd(draft);
  }
  draft_commit(draft);
  if (draft->proof && header->equal)
    prove_open_part(draft->proof, rows_at(&relaxation->pool, row), true,
                    engine_root(relaxation->engine));
  const Inequality simpler = draft_store(draft, &relaxation->storage);
  rows_rewrite(&relaxation->pool, row, simpler);
}

static void simplify_rows(Relaxation *relaxation) {
  RowPool *pool = &relaxation->pool;
  Simplex *simplex = relaxation->simplex;
  simplex_retire_all(simplex);
  certifier_shrink(relaxation->certifier);
  simplex_drop_fixed(simplex, engine_values(relaxation->engine));
  FOR_EACH (row, pool->live) {
    simplify_row(relaxation, *row);
  }
  rows_purge(pool);
  relaxation->fixed = engine_root(relaxation->engine).position;
  size_t model_rows = 0;
  FOR_EACH (row, pool->live) {
    model_rows += !pool->rows.data[*row].cut;
  }
  relaxation->lazy = model_rows > simplex->columns.size + 50;
  FOR_EACH (row, pool->live) {
    const PoolRow *header = &pool->rows.data[*row];
    if (!header->active && (header->equal || (!header->cut && !relaxation->lazy)))
      simplex_activate(simplex, *row);
  }
}

Relaxation *relaxation_new(Context *ctx, Engine *engine, const Linear *linear, const Costs *costs) {
  Relaxation *relaxation = NEW(ctx, Relaxation);
  *relaxation = (Relaxation){.ctx = ctx, .engine = engine, .linear = linear, .costs = costs};
  relaxation->pool.ctx = ctx;
  draft_reserve(ctx, &relaxation->draft, linear->variables);
  relaxation->pool.proof = linear->proof;
  draft_prove(&relaxation->draft, linear->proof);
  rows_add_model(&relaxation->pool, linear);
  relaxation->certifier = certifier_new(ctx, engine, &relaxation->pool, costs, linear->variables);
  relaxation->simplex =
      simplex_new(ctx, &relaxation->pool, costs, engine_values(engine), linear->variables);
  simplify_rows(relaxation);
  return relaxation;
}

void relaxation_shrink(Relaxation *relaxation) {
  const size_t newly_fixed = engine_root(relaxation->engine).position - relaxation->fixed;
  if (newly_fixed > relaxation->simplex->columns.size / 10)
    simplify_rows(relaxation);
}

bool decide_all(Engine *engine, LitSpan lits) {
  const int8_t *values = engine_values(engine);
  FOR_EACH (lit, lits) {
    if (values[*lit] == IS_TRUE)
      continue;
    if (values[*lit] == IS_FALSE)
      return false;
    engine_decide(engine, *lit);
    if (!engine_propagate(engine))
      return false;
  }
  return true;
}

/* Makes the last solve exact, and acts on it. Returns false if that refutes the trail. */
static bool certify(Relaxation *relaxation, ProgramStatus status, Lits *fixings) {
  Certifier *certifier = relaxation->certifier;
  program_multipliers(relaxation->simplex->program, relaxation->ctx, &relaxation->multipliers);
  const Finding finding = status == PROGRAM_INFEASIBLE
                              ? certify_infeasibility(certifier, &relaxation->multipliers)
                              : certify_bound(certifier, &relaxation->multipliers);
  relaxation->bound = MAX(relaxation->bound, finding.bound);
  if (!finding.implies)
    return true;
  if (!fixings) {
    certifier_apply(certifier);
    return engine_propagate(relaxation->engine);
  }
  if (finding.refutes)
    return false;
  const size_t known = fixings->size;
  certifier_list(certifier, fixings);
  return decide_all(relaxation->engine, (LitSpan){fixings->data + known, fixings->size - known});
}

/* A cut comes back only if it is deep enough to pay for another solve, or as it was at first. */
static double least_violation(const PoolRow *header) {
  if (!header->cut)
    return 1e-6;
  return MIN(header->size < LONG_ROW ? 0.02 : 0.1, header->depth);
}

/* Activates the pool's most violated rows, and returns whether there were any. */
static bool activate_violated(Relaxation *relaxation) {
  RowPool *pool = &relaxation->pool;
  Simplex *simplex = relaxation->simplex;
  VECTOR(Ranked) violated = {0};
  Work work = 0;
  FOR_EACH (row, pool->live) {
    PoolRow *header = &pool->rows.data[*row];
    if (header->active)
      continue;
    header->age++;
    work += 5;
    if (header->degree == 1 && simplex->point[header->keeper] == 1)
      continue;
    const Inequality inequality = rows_at(pool, *row);
    const double distance = excess_at(inequality, simplex->point) / header->length;
    for (size_t i = 0; header->degree == 1 && distance >= 0 && i < inequality.size; i++)
      if (simplex->point[inequality.data[i].lit] == 1)
        header->keeper = inequality.data[i].lit;
    work += 10 + 3 * (Work)header->size;
    if (distance < -least_violation(header))
      PUSH(relaxation->ctx, violated, (Ranked){distance, *row});
  }
  spend(relaxation->ctx, work);
  sort_ranked(relaxation->ctx, violated.data, violated.size);
  const size_t count = MIN(violated.size, 50 + simplex->columns.size / 2);
  for (size_t i = 0; i < count; i++)
    simplex_activate(simplex, violated.data[i].item);
  RELEASE(violated);
  return count > 0;
}

static bool point_agrees(const Relaxation *relaxation, size_t from) {
  const LitSpan trail = engine_trail(relaxation->engine);
  for (size_t i = from; i < trail.size; i++)
    if (lit_var(trail.data[i]) < relaxation->linear->variables &&
        relaxation->simplex->point[trail.data[i]] < 1 - INTEGRALITY)
      return false;
  return true;
}

double relaxation_limit(const Relaxation *relaxation) {
  const double limit = (double)relaxation->costs->limit;
  return costs_are_limited(relaxation->costs) ? limit + 1e-3 + 1e-14 * limit : INFINITY;
}

ProgramStatus relaxation_estimate(Relaxation *relaxation, double limit, Work until) {
  Simplex *simplex = relaxation->simplex;
  if (relaxation->solved)
    simplex_retire(simplex, ACTIVE_AGE, relaxation->lazy ? 0 : LONG_ROW);
  if (++relaxation->solves % SOLVES_PER_PURGE == 0)
    rows_purge(&relaxation->pool);
  ProgramStatus status = PROGRAM_UNFINISHED;
  do {
    const double gap = MIN(fabs(simplex->value), fabs(limit - simplex->value));
    status = simplex_solve(simplex, engine_trail(relaxation->engine),
                           (ProgramGoal){limit, 1e-2 + 1e-3 * gap, INT64_MAX, until});
    relaxation->solved = status != PROGRAM_UNFINISHED;
    if (status != PROGRAM_OPTIMAL || !activate_violated(relaxation))
      return status;
  } while (work_done(relaxation->ctx) < until + MILLISECOND);
  return PROGRAM_UNFINISHED;
}

/* The duals of a long solve prove a bound at any time. */
static Relaxed pause_solve(Relaxation *relaxation, Lits *fixings) {
  enum { PAUSES_PER_CERTIFICATE = 4 };
  if (++relaxation->paused % PAUSES_PER_CERTIFICATE)
    return RELAXED_UNFINISHED;
  return certify(relaxation, PROGRAM_UNFINISHED, fixings) ? RELAXED_UNFINISHED : RELAXED_CONFLICT;
}

Relaxed relaxation_solve(Relaxation *relaxation, Lits *fixings, Work until) {
  Engine *engine = relaxation->engine;
  double limit = relaxation_limit(relaxation);
  relaxation->bound = 0;
  while (relaxation->simplex->columns.size) {
    const ProgramStatus status = relaxation_estimate(relaxation, limit, until);
    if (status == PROGRAM_FAILED)
      break;
    if (status == PROGRAM_UNFINISHED)
      return pause_solve(relaxation, fixings);
    relaxation->paused = 0;
    const size_t assigned = engine_trail(engine).size;
    if (!certify(relaxation, status, fixings))
      return RELAXED_CONFLICT;
    if (status == PROGRAM_INFEASIBLE)
      break;
    if (status == PROGRAM_PAST_LIMIT)
      limit = INFINITY;
    else if (point_agrees(relaxation, assigned))
      return RELAXED_SOLVED;
  }
  return RELAXED_FAILED;
}
