#include "method/search/lp/relaxation.h"

#include <math.h>

#include "base/options.h"
#include "base/sort.h"

/* In solves: how long a slack row stays in the program. */
enum { ACTIVE_AGE = 8 };
/* Rows of this length cost more to keep while slack than to bring back. */
enum { LONG_ROW = 20 };

static void add_model_row(void *pool, Inequality inequality, bool equal) {
  rows_add(pool, inequality, equal, false);
}

/* Takes the facts of level 0 out of a row. One that is not in the program is tightened too. */
static void simplify_row(Relaxation *relaxation, uint32_t row) {
  const PoolRow *header = &relaxation->pool.rows.data[row];
  Draft *draft = &relaxation->draft;
  draft_clear(draft);
  draft_add(draft, rows_at(&relaxation->pool, row), 1);
  draft_drop_fixed(draft, engine_root(relaxation->engine));
  if (!header->equal && !header->active) {
    draft_saturate(draft);
    draft_divide_by_gcd(draft);
  }
  const Inequality simpler = draft_store(draft, &relaxation->storage);
  if (simpler.size || !header->active)
    rows_rewrite(&relaxation->pool, row, simpler);
}

static void simplify_rows(Relaxation *relaxation) {
  RowPool *pool = &relaxation->pool;
  Simplex *simplex = relaxation->simplex;
  simplex_retire_all(simplex);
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
  visit_narrowed(ctx, linear, true, add_model_row, &relaxation->pool);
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

/* Sets the draft to the rows times their multipliers, plus the cost limit if asked,
 * all scaled as far as words allow. Returns the scale, which is the cost limit's multiplier. */
static int64_t combine(Relaxation *relaxation, bool with_costs) {
  Nonzeros *multipliers = &relaxation->multipliers;
  program_multipliers(relaxation->simplex->program, relaxation->ctx, multipliers);
  const PoolRow *headers = relaxation->pool.rows.data;
  double norm = with_costs ? 2 * (double)relaxation->costs->total + 2 : 0;
  FOR_EACH (multiplier, *multipliers) {
    norm += fabs(multiplier->value) * (double)headers[multiplier->index].norm;
  }
  Draft *draft = &relaxation->draft;
  draft_clear(draft);
  const double scale = exp2(floor(log2((double)NORM_LIMIT / MAX(norm, 1))));
  if (!(scale >= 1))
    return 0;
  /* Truncation never enlarges a multiplier, so the draft stays within the norm. */
  FOR_EACH (multiplier, *multipliers) {
    const int64_t rounded = (int64_t)(scale * multiplier->value);
    if (rounded > 0 || (rounded < 0 && headers[multiplier->index].equal))
      draft_add(draft, rows_at(&relaxation->pool, multiplier->index), rounded);
  }
  if (with_costs)
    draft_add(draft, costs_within_limit(relaxation->costs), (int64_t)scale);
  return (int64_t)scale;
}

/* Hands the draft to the engine, if it is in conflict or implies a literal. */
static void apply_certificate(Relaxation *relaxation, int64_t slack) {
  enum { CERTIFICATE_MAX = 1 << 24 };
  Engine *engine = relaxation->engine;
  const int8_t *values = engine_values(engine);
  Draft *draft = &relaxation->draft;
  bool useful = slack < 0;
  for (size_t i = 0; !useful && i < draft->vars.size; i++) {
    const Var var = draft->vars.data[i];
    useful = draft_coef(draft, var) > slack && values[make_lit(var, false)] == IS_OPEN;
  }
  if (!useful)
    return;
  draft_drop_fixed(draft, engine_root(engine));
  draft_narrow(draft, CERTIFICATE_MAX, engine_now(engine));
  engine_apply_lemma(engine, draft_store(draft, &relaxation->storage));
}

static void certify_bound(Relaxation *relaxation) {
  const int64_t scale = combine(relaxation, true);
  if (!scale)
    return;
  const int64_t slack = draft_slack(&relaxation->draft, engine_now(relaxation->engine));
  /* Each unit by which the cost lies below the limit takes `scale` from the slack. */
  relaxation->bound = MAX(relaxation->bound, relaxation->costs->limit + divide_up(-slack, scale));
  apply_certificate(relaxation, slack);
}

static void certify_infeasibility(Relaxation *relaxation) {
  combine(relaxation, false);
  const int64_t slack = draft_slack(&relaxation->draft, engine_now(relaxation->engine));
  if (slack < 0)
    apply_certificate(relaxation, slack);
}

/* A cut comes back only if it is deep enough to pay for another solve. */
static double least_violation(const PoolRow *header) {
  if (!header->cut)
    return 1e-6;
  return header->size < LONG_ROW ? 0.02 : 0.1;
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
    const double distance = excess_at(rows_at(pool, *row), simplex->point) / header->length;
    header->age++;
    work += 12 + 4 * (Work)header->size;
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

/* A value past which a certificate is all but sure to prune. */
static double pruning_value(const Relaxation *relaxation) {
  const double limit = (double)relaxation->costs->limit;
  return costs_are_limited(relaxation->costs) ? limit + 1e-3 + 1e-9 * limit : INFINITY;
}

Relaxed relaxation_solve(Relaxation *relaxation, Work until) {
  Engine *engine = relaxation->engine;
  Simplex *simplex = relaxation->simplex;
  double limit = pruning_value(relaxation);
  relaxation->bound = 0;
  if (relaxation->solved)
    simplex_retire(simplex, ACTIVE_AGE, relaxation->lazy ? 0 : LONG_ROW);
  relaxation->solved = false;
  while (simplex->columns.size) {
    const double accuracy = 1e-3 + 1e-4 * fabs(simplex->value);
    const ProgramStatus status = simplex_solve(simplex, engine_trail(engine),
                                               (ProgramGoal){limit, accuracy, INT64_MAX, until});
    if (status == PROGRAM_FAILED)
      break;
    if (status == PROGRAM_UNFINISHED)
      return RELAXED_UNFINISHED;
    relaxation->solved = true;
    if (status == PROGRAM_OPTIMAL && activate_violated(relaxation)) {
      if (work_done(relaxation->ctx) >= until + MILLISECOND)
        return RELAXED_UNFINISHED;
      continue;
    }
    const size_t assigned = engine_trail(engine).size;
    if (status == PROGRAM_INFEASIBLE)
      certify_infeasibility(relaxation);
    else
      certify_bound(relaxation);
    if (!engine_propagate(engine))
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
