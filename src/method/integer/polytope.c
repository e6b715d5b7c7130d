#include "method/integer/polytope.h"

#include "base/options.h"
#include "method/integer/propagation.h"

#define VIOLATION_TOLERANCE 1e-6
#define RECALL_EFFICACY 1e-3
#define WIDE_RANGE (INT64_C(1) << 24)
#define LARGEST_DENOMINATOR (INT64_C(1) << 30)
/* A cut that has waited this long is forgotten. */
enum { LONGEST_WAIT = 60 };
enum { LEAST_BATCH = 20, PIVOTS_PER_VARIABLE = 20 };
/* Tighter bounds that cut the point off bring another solve, but only so often. */
enum { MOST_RESOLVES = 8 };

/* Rows */

static void activate(Polytope *polytope, uint32_t name) {
  Facet *facet = &polytope->facets.data[name];
  polytope->scratch.size = 0;
  FOR_EACH (entry, facet->row.entries)
    PUSH(polytope->arena->ctx, polytope->scratch, (Nonzero){(double)entry->coef, entry->column});
  program_add_row(polytope->program, name, polytope->scratch.data, polytope->scratch.size,
                  facet->low, facet->high);
  facet->active = true;
  facet->age = 0;
}

static uint32_t add_facet(Polytope *polytope, RangedRow row, bool cut) {
  Facet facet = {.row = row,
                 .low = has_low(row.sides) ? (double)row.sides.low : -INFINITY,
                 .high = has_high(row.sides) ? (double)row.sides.high : INFINITY,
                 .cut = cut};
  facet.magnitude = entries_magnitude(polytope->arena->model, row.entries) +
                    (has_low(row.sides) ? fabs((double)row.sides.low) : 0) +
                    (has_high(row.sides) ? fabs((double)row.sides.high) : 0);
  facet.norm = entries_norm(row.entries);
  if (!polytope->vacant.size) {
    PUSH(polytope->arena->ctx, polytope->facets, facet);
    return (uint32_t)polytope->facets.size - 1;
  }
  polytope->facets.data[LAST(polytope->vacant)] = facet;
  return POP(polytope->vacant);
}

void polytope_add_cut(Polytope *polytope, const RangedRow *row, bool active) {
  RangedRow copy = *row;
  copy.entries.data = COPY_ARRAY(polytope->arena->ctx, Entry, row->entries.data, row->entries.size);
  const uint32_t name = add_facet(polytope, copy, true);
  if (active)
    activate(polytope, name);
}

bool polytope_is_off_centre(const Polytope *polytope) {
  const Model *model = polytope->arena->model;
  if (!polytope->wide || model->products.size || !polytope->arena->ctx->options->integer_centring)
    return false;
  for (Column column = 0; column < model_columns(model); column++)
    if (fabs(polytope->point[column]) > FAR_FROM_ORIGIN)
      return true;
  return false;
}

double polytope_activity(const Polytope *polytope, EntrySpan entries) {
  double activity = 0;
  FOR_EACH (entry, entries)
    activity += (double)entry->coef * polytope->point[entry->column];
  polytope->arena->ctx->task->work += 6 + (Work)entries.size;
  return activity;
}

/* Implications cost little, and are kept. */
static bool is_forgotten(const Facet *facet) {
  return facet->cut && !facet->active && facet->age > LONGEST_WAIT && facet->row.entries.size != 2;
}

/* Activates the waiting cuts, or the waiting rows of the model, that are violated most. Many say
 * nearly the same, so it takes only so many at a time. */
static size_t activate_violated(Polytope *polytope, bool cuts, double tolerance) {
  Context *ctx = polytope->arena->ctx;
  size_t active = 0;
  polytope->violated.size = 0;
  for (uint32_t name = 0; name < polytope->facets.size; name++) {
    const Facet *facet = &polytope->facets.data[name];
    active += facet->active;
    if (facet->active || facet->cut != cuts || is_forgotten(facet))
      continue;
    const double activity = polytope_activity(polytope, facet->row.entries);
    const double excess = MAX(activity - facet->high, facet->low - activity);
    if (excess > tolerance * facet->norm)
      PUSH(ctx, polytope->violated, (Ranked){-excess / facet->norm, name});
  }
  spend(ctx, 2 * (Work)polytope->facets.size);
  sort_ranked(ctx, polytope->violated.data, polytope->violated.size);
  const size_t count = MIN(polytope->violated.size, LEAST_BATCH + active / 4);
  for (size_t i = 0; i < count; i++)
    activate(polytope, polytope->violated.data[i].item);
  return count;
}

size_t polytope_recall_cuts(Polytope *polytope) {
  return activate_violated(polytope, true, RECALL_EFFICACY);
}

static bool is_stale(const Facet *facet, uint32_t patience) {
  return facet->active && facet->age > patience && facet->row.sides.low != facet->row.sides.high;
}

/* The model's own rows leave only in bulk, since checking them costs a solve now and then. */
void polytope_age(Polytope *polytope, uint32_t patience) {
  enum { LEAST_BULK = 30 };
  size_t active = 0;
  size_t stale = 0;
  for (uint32_t name = 0; name < polytope->facets.size; name++) {
    Facet *facet = &polytope->facets.data[name];
    facet->age = facet->active && program_is_tight(polytope->program, name) ? 0 : facet->age + 1;
    active += facet->active;
    stale += !facet->cut && is_stale(facet, patience);
  }
  const bool bulk = stale >= LEAST_BULK && 3 * stale > active;
  for (uint32_t name = 0; name < polytope->facets.size; name++) {
    Facet *facet = &polytope->facets.data[name];
    if (is_stale(facet, patience) && (facet->cut || bulk)) {
      program_remove_row(polytope->program, name);
      facet->active = false;
    } else if (is_forgotten(facet) && facet->row.entries.size && !facet->holders) {
      release(facet->row.entries.data);
      facet->row.entries = (EntrySpan){0};
      PUSH(polytope->arena->ctx, polytope->vacant, name);
    }
  }
  spend(polytope->arena->ctx, 8 * (Work)polytope->facets.size);
}

void snapshot_release(Polytope *polytope, Snapshot *snapshot) {
  FOR_EACH (name, snapshot->tight)
    polytope->facets.data[*name].holders--;
  RELEASE(snapshot->tight);
  basis_release(&snapshot->basis);
}

void polytope_save(Polytope *polytope, Snapshot *snapshot) {
  Context *ctx = polytope->arena->ctx;
  snapshot_release(polytope, snapshot);
  program_save_basis(polytope->program, ctx, &snapshot->basis);
  RESERVE(ctx, snapshot->tight, snapshot->basis.rank);
  for (uint32_t name = 0; name < polytope->facets.size; name++) {
    if (polytope->facets.data[name].active && program_is_tight(polytope->program, name)) {
      PUSH(ctx, snapshot->tight, name);
      polytope->facets.data[name].holders++;
    }
  }
  spend(ctx, 3 * (Work)polytope->facets.size);
}

void polytope_load(Polytope *polytope, const Snapshot *snapshot) {
  FOR_EACH (name, snapshot->tight) {
    if (!polytope->facets.data[*name].active)
      activate(polytope, *name);
    polytope->facets.data[*name].age = 0;
  }
  if (snapshot->basis.members.size)
    program_load_basis(polytope->program, &snapshot->basis);
}

/* Each corner of the factors' box gives a plane on one side of their product (McCormick). */
static void add_envelope(Polytope *polytope, Multiplication product) {
  Context *ctx = polytope->arena->ctx;
  const Range left = root_range(polytope->arena->trail, product.left);
  const Range right = root_range(polytope->arena->trail, product.right);
  for (int corner = 0; corner < 4; corner++) {
    const int64_t x = corner & 1 ? left.high : left.low;
    const int64_t y = corner & 2 ? right.high : right.low;
    const bool below = corner == 0 || corner == 3;
    Entries entries = {0};
    row_sum_clear(polytope->sum);
    row_sum_add(polytope->sum, product.left, y);
    row_sum_add(polytope->sum, product.right, x);
    row_sum_add(polytope->sum, product.result, -1);
    if ((corner == 2 && product.left == product.right) || !row_sum_entries(polytope->sum, &entries))
      continue;
    const WideRange sides = {below ? -NO_SIDE : (Int128)x * y, below ? (Int128)x * y : NO_SIDE};
    activate(polytope, add_facet(polytope, (RangedRow){sides, ENTRIES(entries)}, false));
    spend(ctx, 100);
  }
}

Polytope *polytope_new(Arena *arena) {
  Context *ctx = arena->ctx;
  const Model *model = arena->model;
  const Column columns = model_columns(model);
  Polytope *polytope = NEW(ctx, Polytope);
  *polytope = (Polytope){.arena = arena,
                         .program = program_new(ctx, columns),
                         .ranges = NEW_ARRAY(ctx, Range, columns),
                         .cost_magnitude = objective_magnitude(model),
                         .point = NEW_ARRAY(ctx, double, columns),
                         .sum = row_sum_new(ctx, columns)};
  for (Column column = 0; column < columns; column++) {
    polytope->ranges[column] = (Range){0, 1};
    polytope->wide |= range_width(model_range(model, column)) > WIDE_RANGE;
    program_set_cost(polytope->program, column, (double)model->columns.data[column].cost);
  }
  FOR_EACH (row, model->rows)
    activate(polytope, add_facet(polytope, *row, false));
  FOR_EACH (product, model->products)
    add_envelope(polytope, *product);
  return polytope;
}

/* Proofs */

int64_t common_denominator(const Nonzeros *multipliers, int64_t most, double error) {
  int64_t common = 1;
  FOR_EACH (multiplier, *multipliers) {
    const double value = fabs(multiplier->value) * (double)common;
    const double tolerance = error * (value + (double)common);
    double rest = fraction_of(value);
    double before = 0;
    double denominator = 1;
    /* The convergents of the continued fraction. */
    while (fabs(value * denominator - rint(value * denominator)) > tolerance * denominator) {
      const double next = floor(1 / rest) * denominator + before;
      rest = fraction_of(1 / rest);
      before = denominator;
      denominator = next;
      if (!(denominator * (double)common <= (double)most))
        return 0;
    }
    common *= (int64_t)denominator;
  }
  return common;
}

/* The largest power of two by which the multipliers may be scaled, or 0 if even 1 is too large. */
static double safe_scale(const Polytope *polytope) {
  double magnitude = 1 + 2 * polytope->cost_magnitude;
  FOR_EACH (multiplier, polytope->multipliers)
    magnitude += 2 * fabs(multiplier->value) * polytope->facets.data[multiplier->index].magnitude;
  return magnitude < SUM_LIMIT ? ldexp(1, ilogb(SUM_LIMIT / magnitude)) : 0;
}

static Int128 least_of_sum(const Trail *trail, const RowSum *sum) {
  Int128 least = 0;
  FOR_EACH (column, sum->support) {
    const Range range = trail_range(trail, *column);
    least += sum->coefs[*column] * (sum->coefs[*column] > 0 ? range.low : range.high);
  }
  return least;
}

/* Adds the objective and its limit to the sum of rows, and finds the bound that it proves. */
static void add_objective(Polytope *polytope, Int128 scale) {
  const Arena *arena = polytope->arena;
  const Model *model = arena->model;
  RowSum *sum = polytope->sum;
  for (Column column = 0; column < model_columns(model); column++)
    if (model->columns.data[column].cost)
      row_sum_add(sum, column, scale * model->columns.data[column].cost);
  const Int128 bound = wide_ceil(least_of_sum(arena->trail, sum) - sum->limit, scale);
  polytope->bound = MAX(polytope->bound, champion_round_up(arena->champion, model->offset + bound));
  sum->limit += scale * arena->trail->inequalities.data[0].limit;
  spend(arena->ctx, 8 * (Work)model_columns(model));
}

/* Adds up the rows by the scaled multipliers, and applies the sum. Returns false on a conflict. */
static bool apply_multipliers(Polytope *polytope, double scale, bool with_objective) {
  Arena *arena = polytope->arena;
  row_sum_clear(polytope->sum);
  FOR_EACH (multiplier, polytope->multipliers) {
    const RangedRow *row = &polytope->facets.data[multiplier->index].row;
    const Int128 factor = -(Int128)rint(multiplier->value * scale);
    if (factor && (factor > 0 ? has_high(row->sides) : has_low(row->sides)))
      row_sum_add_row(polytope->sum, row, factor);
  }
  if (with_objective)
    add_objective(polytope, (Int128)scale);
  const bool tightens =
      arena->champion->limit < NO_SIDE && arena->ctx->options->integer_reduced_costs;
  if (with_objective && !tightens && polytope->bound <= arena->champion->limit)
    return true;
  return trail_apply(arena->trail, polytope->sum);
}

/* Over a wide range the least error in a multiplier loses much, so there they are also tried as
 * fractions. Returns false on a conflict. */
static bool prove(Polytope *polytope, bool with_objective) {
  static const double errors[] = {1e-13, 1e-8};
  program_multipliers(polytope->program, polytope->arena->ctx, &polytope->multipliers);
  const double safe = safe_scale(polytope);
  for (size_t i = 0; i < LENGTH(errors) && polytope->wide; i++) {
    const int64_t most = (int64_t)MIN(safe, LARGEST_DENOMINATOR);
    const int64_t denominator =
        most ? common_denominator(&polytope->multipliers, most, errors[i]) : 0;
    if (denominator && !apply_multipliers(polytope, (double)denominator, with_objective))
      return false;
  }
  return !safe || apply_multipliers(polytope, safe, with_objective);
}

/* Solving */

ProgramGoal polytope_goal(const Polytope *polytope, int64_t pivots, Work until) {
  const Arena *arena = polytope->arena;
  const double step = wide_to_double(arena->champion->step);
  const double limit = wide_to_double(arena->champion->limit - arena->model->offset);
  if (arena->champion->limit == NO_SIDE)
    return (ProgramGoal){INFINITY, 0.001 * step + 1e-5 * fabs(polytope->value), pivots, until};
  return (ProgramGoal){limit + 0.01 * step + 1e-12 * fabs(limit),
                       0.001 * MAX(step, MIN(limit - polytope->value, 0.01 * fabs(limit))), pivots,
                       until};
}

static void update_ranges(Polytope *polytope) {
  const Trail *trail = polytope->arena->trail;
  for (Column column = 0; column < model_columns(trail->model); column++) {
    const Range range = trail_range(trail, column);
    if (range.low == polytope->ranges[column].low && range.high == polytope->ranges[column].high)
      continue;
    polytope->ranges[column] = range;
    program_set_bounds(polytope->program, column, (double)range.low, (double)range.high);
  }
  spend(trail->ctx, 2 * (Work)model_columns(trail->model));
}

/* Solves until the point satisfies the model's rows, even those that were set aside. */
static ProgramStatus solve_all_rows(Polytope *polytope, ProgramGoal goal) {
  for (;;) {
    const ProgramStatus status = program_solve(polytope->program, goal);
    polytope->value = program_bound(polytope->program);
    if (status != PROGRAM_OPTIMAL)
      return status;
    const double *point = program_point(polytope->program);
    for (Column column = 0; column < model_columns(polytope->arena->model); column++)
      polytope->point[column] = point[column];
    if (!activate_violated(polytope, false, VIOLATION_TOLERANCE))
      return status;
  }
}

/* A solve that has taken this long is going round in circles, as it may when numbers are huge. */
static Work patience_for_solve(const Polytope *polytope) {
  const size_t variables = polytope->facets.size + model_columns(polytope->arena->model);
  return PIVOTS_PER_VARIABLE * (Work)(variables + 10) *
         (program_pivot_cost(polytope->program) + MICROSECOND);
}

static Settled solve_and_prove(Polytope *polytope, Work until) {
  const Work start = work_done(polytope->arena->ctx) - polytope->paused_work;
  const Work end = start + patience_for_solve(polytope);
  ProgramGoal goal = polytope_goal(polytope, INT64_MAX, MIN(until, end));
  update_ranges(polytope);
  ProgramStatus status = solve_all_rows(polytope, goal);
  if (status == PROGRAM_PAST_LIMIT) {
    if (!prove(polytope, true))
      return SETTLED_CONFLICT;
    goal.limit = INFINITY;
    status = solve_all_rows(polytope, goal);
  }
  polytope->paused_work = 0;
  if (status == PROGRAM_UNFINISHED && until < end) {
    polytope->paused_work = work_done(polytope->arena->ctx) - start;
    return SETTLED_PAUSED;
  }
  if (status != PROGRAM_FAILED && !prove(polytope, status != PROGRAM_INFEASIBLE))
    return SETTLED_CONFLICT;
  if (!trail_propagate(polytope->arena->trail))
    return SETTLED_CONFLICT;
  return status == PROGRAM_OPTIMAL ? SETTLED_POINT : SETTLED_UNKNOWN;
}

/* Moves the point into the trail's ranges. Returns whether it was there already, or nearly. */
static bool confine_point(Polytope *polytope) {
  const Trail *trail = polytope->arena->trail;
  bool inside = true;
  for (Column column = 0; column < model_columns(trail->model); column++) {
    const Range range = trail_range(trail, column);
    const double value = polytope->point[column];
    polytope->point[column] = MAX((double)range.low, MIN(value, (double)range.high));
    if (range_width(range) < range_width(polytope->ranges[column]))
      inside &= fabs(value - polytope->point[column]) <= WHOLE_TOLERANCE;
  }
  return inside;
}

Settled polytope_settle(Polytope *polytope, Work until) {
  Trail *trail = polytope->arena->trail;
  if (!trail_propagate(trail))
    return SETTLED_CONFLICT;
  polytope->bound = trail_least_objective(trail);
  for (int solves = 1;; solves++) {
    const Settled settled = solve_and_prove(polytope, until);
    if (settled != SETTLED_POINT || confine_point(polytope) || solves == MOST_RESOLVES)
      return settled;
  }
}

/* Solutions */

/* 1 or -1 if no row minds a move in that direction, and otherwise 0. */
static int free_direction(const Arena *arena, Column column) {
  bool up = true;
  bool down = true;
  FOR_EACH (occurrence, arena->occurrences[column]) {
    const WideRange sides = arena->model->rows.data[occurrence->row].sides;
    up &= occurrence->coef > 0 ? !has_high(sides) : !has_low(sides);
    down &= occurrence->coef > 0 ? !has_low(sides) : !has_high(sides);
    if (!up && !down)
      return 0;
  }
  return up - down;
}

bool polytope_offer_point(Polytope *polytope) {
  Arena *arena = polytope->arena;
  for (Column column = 0; column < model_columns(arena->model); column++) {
    double value = polytope->point[column];
    if (is_fractional(value)) {
      const int direction = free_direction(arena, column);
      if (!direction && !arena->model->products.size)
        return false;
      value = direction > 0 ? ceil(value) : direction < 0 ? floor(value) : value;
    }
    arena->point[column] = nearest_in(trail_range(arena->trail, column), value);
  }
  FOR_EACH (product, arena->model->products)
    arena->point[product->result] =
        range_clamp(model_range(arena->model, product->result),
                    (Int128)arena->point[product->left] * arena->point[product->right]);
  return arena_offer(arena, arena->point);
}
