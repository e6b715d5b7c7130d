#include "method/integer/separation.h"

#include "base/options.h"
#include "method/integer/aggregation.h"
#include "method/integer/mixing.h"

#define MOST_PARALLEL 0.9
#define GOMORY_SCALE 0x1p52
#define LARGEST_DENOMINATOR (INT64_C(1) << 16)
enum { MOST_TABLEAU_ROWS = 100, LEAST_ROUND = 50, SHORT_CUT = 16, FREE_ENTRIES = 1000 };
/* Each family may take this long in a round, for each entry of the model. */
enum { TICKS_PER_ITEM = 300 };

size_t separate_tangents(Polytope *polytope) {
  const Arena *arena = polytope->arena;
  size_t count = 0;
  if (!arena->ctx->options->integer_tangent_cuts)
    return 0;
  FOR_EACH (product, arena->model->products) {
    if (product->left != product->right)
      continue;
    const double x = polytope->point[product->left];
    const int64_t k = nearest_in(root_range(arena->trail, product->left), floor(x));
    Entry entries[] = {{2 * k + 1, product->left}, {-1, product->result}};
    const RangedRow row = {{-NO_SIDE, (Int128)k * (k + 1)}, {entries, 2}};
    const double side = wide_to_double(row.sides.high);
    if (polytope_activity(polytope, row.entries) - side > 0.01 + 1e-9 * side) {
      polytope_add_cut(polytope, &row, true);
      count++;
    }
  }
  arena->ctx->statistics->integer_cuts += (int64_t)count;
  return count;
}

/* Gomory cuts */

static void round_tableau_row(Context *ctx, Polytope *polytope, Rounder *rounder,
                              Multiples *multiples, IntegerCuts *cuts) {
  const int64_t denominator =
      common_denominator(&polytope->multipliers, LARGEST_DENOMINATOR, 1e-12);
  const double scale = denominator ? (double)denominator : GOMORY_SCALE;
  multiples->size = 0;
  FOR_EACH (multiplier, polytope->multipliers) {
    const double size = fabs(multiplier->value) * polytope->facets.data[multiplier->index].norm;
    if (!(size < 1e12))
      return;
    if (size > 1e-11)
      PUSH(ctx, *multiples, (Multiple){(Int128)rint(multiplier->value * scale), multiplier->index});
  }
  round_multiples(rounder, multiples, (Int128)scale, cuts);
}

static void separate_gomory(Context *ctx, Polytope *polytope, Rounder *rounder, Work until,
                            IntegerCuts *cuts) {
  Arena *arena = polytope->arena;
  VECTOR(Ranked) order = {0};
  for (Column column = 0; column < model_columns(arena->model); column++) {
    const double off_centre = fabs(fraction_of(polytope->point[column]) - 0.5);
    if (off_centre < 0.49 && program_is_basic(polytope->program, column))
      PUSH(ctx, order, (Ranked){off_centre + 0.2 * random_unit(&arena->random), column});
  }
  sort_ranked(ctx, order.data, order.size);
  Multiples multiples = {0};
  for (size_t i = 0; i < MIN(order.size, MOST_TABLEAU_ROWS) && work_done(ctx) < until; i++)
    if (program_tableau_row(polytope->program, order.data[i].item, arena->ctx,
                            &polytope->multipliers))
      round_tableau_row(ctx, polytope, rounder, &multiples, cuts);
}

/* Selection */

static bool is_parallel_to_any(const IntegerCut *cut, const IntegerCuts *taken, double *dense,
                               Context *ctx) {
  FOR_EACH (entry, cut->row.entries)
    dense[entry->column] = (double)entry->coef / cut->norm;
  bool parallel = false;
  for (size_t i = 0; i < taken->size && !parallel; i++) {
    double product = 0;
    FOR_EACH (entry, taken->data[i].row.entries)
      product += dense[entry->column] * (double)entry->coef;
    parallel = product > MOST_PARALLEL * taken->data[i].norm;
    spend(ctx, 3 + (Work)taken->data[i].row.entries.size);
  }
  FOR_EACH (entry, cut->row.entries)
    dense[entry->column] = 0;
  return parallel;
}

static double room_for_long_cuts(const Polytope *polytope, double density) {
  double room = FREE_ENTRIES;
  FOR_EACH (facet, polytope->facets) {
    const double size = facet->active ? (double)facet->row.entries.size : 0;
    room += facet->cut && size > SHORT_CUT ? -size : size * density;
  }
  return room;
}

/* Short cuts go first. */
static size_t add_best_cuts(Context *ctx, Polytope *polytope, const IntegerCuts *cuts,
                            double room) {
  const Model *model = polytope->arena->model;
  Ranked *order = NEW_ARRAY(ctx, Ranked, cuts->size);
  for (uint32_t i = 0; i < cuts->size; i++)
    order[i] =
        (Ranked){-cuts->data[i].efficacy / sqrt(10 + (double)cuts->data[i].row.entries.size), i};
  sort_ranked(ctx, order, cuts->size);
  double *dense = NEW_ARRAY(ctx, double, model_columns(model));
  IntegerCuts taken = {0};
  for (size_t i = 0; i < cuts->size && taken.size < LEAST_ROUND + model->rows.size; i++) {
    const IntegerCut *cut = &cuts->data[order[i].item];
    const double charge = cut->row.entries.size > SHORT_CUT ? (double)cut->row.entries.size : 0;
    if ((charge && room <= 0) || is_parallel_to_any(cut, &taken, dense, ctx))
      continue;
    PUSH(ctx, taken, *cut);
    polytope_add_cut(polytope, &cut->row, true);
    room -= charge;
  }
  ctx->statistics->integer_cuts += (int64_t)taken.size;
  return taken.size;
}

size_t separate_round(Polytope *polytope, double density) {
  Context *ctx = context_child(polytope->arena->ctx);
  double *activities = NEW_ARRAY(ctx, double, polytope->facets.size);
  for (size_t i = 0; i < polytope->facets.size; i++)
    activities[i] = polytope_activity(polytope, polytope->facets.data[i].row.entries);
  Rounder *rounder = rounder_new(ctx, polytope, activities);
  const Work effort = MILLISECOND + TICKS_PER_ITEM * (Work)model_size(polytope->arena->model);
  IntegerCuts cuts = {0};
  if (ctx->options->integer_gomory_cuts)
    separate_gomory(ctx, polytope, rounder, work_done(ctx) + effort, &cuts);
  if (ctx->options->integer_rounding_cuts)
    separate_paths(ctx, polytope, rounder, activities, work_done(ctx) + effort, &cuts);
  if (ctx->options->integer_mixing_cuts)
    separate_mixing(ctx, polytope, &cuts);
  size_t count = polytope_recall_cuts(polytope);
  count += add_best_cuts(ctx, polytope, &cuts, room_for_long_cuts(polytope, density));
  context_free(ctx);
  return count + separate_tangents(polytope);
}
