#include "method/integer/aggregation.h"

#include <stdlib.h>

#define NO_FACET UINT32_MAX
#define LARGEST_FACTOR (INT64_C(1) << 40)
/* A row may be added if the point lies within this distance of it. */
#define NEARLY_TIGHT 0.1
enum { LONGEST_PATH = 6, LONGEST_SUM = 500 };

/* A row of two entries, in which a wide column has the coefficient ±1 and the other is 0-1. */
typedef struct VariableBound {
  uint32_t facet;
  int64_t sign;
} VariableBound;

typedef struct Aggregator {
  Context *ctx;
  Polytope *polytope;
  Rounder *rounder;
  const double *activities;
  IntegerCuts *cuts;

  /* By column. */
  double *distances;     /* To its nearest bound, of either kind. */
  VariableBound *bounds; /* If that is a variable one. */

  Multiples path;
  RowSum *sum;
  Multiples substituted;
} Aggregator;

static const Facet *facet_at(const Aggregator *aggregator, uint32_t facet) {
  return &aggregator->polytope->facets.data[facet];
}

/* To the nearer side: positive for the high one, and negative for the low one. */
static double signed_slack(const Aggregator *aggregator, uint32_t facet) {
  const double activity = aggregator->activities[facet];
  const double above = activity - facet_at(aggregator, facet)->low;
  const double below = facet_at(aggregator, facet)->high - activity;
  return below <= above ? fabs(below) : -fabs(above);
}

static int64_t root_width(const Aggregator *aggregator, Column column) {
  return range_width(root_range(aggregator->polytope->arena->trail, column));
}

static void find_bounds(Aggregator *aggregator) {
  const Polytope *polytope = aggregator->polytope;
  for (Column column = 0; column < model_columns(polytope->arena->model); column++) {
    const Range range = root_range(polytope->arena->trail, column);
    aggregator->distances[column] = MIN(polytope->point[column] - (double)range.low,
                                        (double)range.high - polytope->point[column]);
    aggregator->bounds[column].facet = NO_FACET;
  }
  for (uint32_t facet = 0; facet < polytope->facets.size; facet++) {
    const EntrySpan entries = facet_at(aggregator, facet)->row.entries;
    for (size_t i = 0; i < 2 && entries.size == 2; i++) {
      const Entry own = entries.data[i];
      const double slack = fabs(signed_slack(aggregator, facet));
      if (llabs(own.coef) != 1 || root_width(aggregator, own.column) <= 1 ||
          root_width(aggregator, entries.data[!i].column) != 1 ||
          slack > aggregator->distances[own.column] + WHOLE_TOLERANCE)
        continue;
      aggregator->distances[own.column] = slack;
      aggregator->bounds[own.column] = (VariableBound){facet, own.coef};
    }
  }
}

/* Tries the path with the variable bounds substituted, and without. */
static bool round_path(Aggregator *aggregator) {
  Multiples *all = &aggregator->substituted;
  all->size = 0;
  APPEND(aggregator->ctx, *all, aggregator->path.data, aggregator->path.size);
  FOR_EACH (column, aggregator->sum->support) {
    const VariableBound bound = aggregator->bounds[*column];
    const Int128 coef = aggregator->sum->coefs[*column];
    if (coef && bound.facet != NO_FACET && bound.facet != aggregator->path.data[0].facet)
      PUSH(aggregator->ctx, *all, (Multiple){-coef * bound.sign, bound.facet});
  }
  return (all->size > aggregator->path.size &&
          round_multiples(aggregator->rounder, all, 0, aggregator->cuts)) ||
         round_multiples(aggregator->rounder, &aggregator->path, 0, aggregator->cuts);
}

static bool is_on_path(const Aggregator *aggregator, uint32_t facet) {
  FOR_EACH (multiple, aggregator->path)
    if (multiple->facet == facet)
      return true;
  return false;
}

/* A tight and short row of the model that holds the column, with some chance in the choice. */
static const Occurrence *choose_row(Aggregator *aggregator, Column column) {
  Arena *arena = aggregator->polytope->arena;
  const Occurrence *best = NULL;
  double least = INFINITY;
  FOR_EACH (occurrence, arena->occurrences[column]) {
    const Facet *facet = facet_at(aggregator, occurrence->row);
    const double distance = fabs(signed_slack(aggregator, occurrence->row)) / facet->norm;
    if (distance > NEARLY_TIGHT || occurrence->row == aggregator->bounds[column].facet ||
        is_on_path(aggregator, occurrence->row))
      continue;
    const double cost =
        (1e-3 + distance) * (double)facet->row.entries.size * (1 + random_unit(&arena->random));
    if (cost < least) {
      least = cost;
      best = occurrence;
    }
  }
  spend(aggregator->ctx, 15 * (Work)arena->occurrences[column].size);
  return best;
}

/* Adds a row so that the column cancels. Returns false if the numbers would grow too large. */
static bool cancel(Aggregator *aggregator, Column column, Occurrence occurrence) {
  const Int128 held = aggregator->sum->coefs[column];
  if (wide_abs(held) > LARGEST_FACTOR)
    return false;
  const int64_t common = gcd64((int64_t)held, occurrence.coef);
  const int64_t scale = llabs(occurrence.coef) / common;
  const Int128 factor = (occurrence.coef > 0 ? -held : held) / common;
  FOR_EACH (multiple, aggregator->path) {
    multiple->factor *= scale;
    if (wide_abs(multiple->factor) > LARGEST_FACTOR)
      return false;
  }
  PUSH(aggregator->ctx, aggregator->path, (Multiple){factor, occurrence.row});
  row_sum_scale(aggregator->sum, scale);
  row_sum_add_entries(aggregator->sum, facet_at(aggregator, occurrence.row)->row.entries, factor);
  return true;
}

/* Cancels the wide column that lies farthest from its bounds, of those that can be. */
static bool extend_path(Aggregator *aggregator) {
  const Occurrence *best = NULL;
  Column chosen = NO_COLUMN;
  double farthest = WHOLE_TOLERANCE;
  FOR_EACH (column, aggregator->sum->support) {
    if (!aggregator->sum->coefs[*column] || aggregator->distances[*column] <= farthest ||
        root_width(aggregator, *column) <= 1)
      continue;
    const Occurrence *occurrence = choose_row(aggregator, *column);
    if (!occurrence)
      continue;
    best = occurrence;
    chosen = *column;
    farthest = aggregator->distances[*column];
  }
  return best && cancel(aggregator, chosen, *best);
}

static void follow_path(Aggregator *aggregator, uint32_t facet) {
  const Int128 sign = signbit(signed_slack(aggregator, facet)) ? -1 : 1;
  aggregator->path.size = 0;
  PUSH(aggregator->ctx, aggregator->path, (Multiple){sign, facet});
  row_sum_clear(aggregator->sum);
  row_sum_add_entries(aggregator->sum, facet_at(aggregator, facet)->row.entries, sign);
  while (!round_path(aggregator) && aggregator->path.size < LONGEST_PATH &&
         aggregator->sum->support.size < LONGEST_SUM && extend_path(aggregator))
    continue;
}

void separate_paths(Context *ctx, Polytope *polytope, Rounder *rounder, const double *activities,
                    Work until, IntegerCuts *cuts) {
  const Model *model = polytope->arena->model;
  const Column columns = model_columns(model);
  Aggregator aggregator = {.ctx = ctx,
                           .polytope = polytope,
                           .rounder = rounder,
                           .activities = activities,
                           .cuts = cuts,
                           .distances = NEW_ARRAY(ctx, double, columns),
                           .bounds = NEW_ARRAY(ctx, VariableBound, columns),
                           .sum = row_sum_new(ctx, columns)};
  find_bounds(&aggregator);
  const uint32_t rows = (uint32_t)model->rows.size;
  const uint32_t start = random_below(&polytope->arena->random, rows);
  for (uint32_t i = 0; i < rows && work_done(ctx) < until; i++) {
    const uint32_t facet = (start + i) % rows;
    if (fabs(signed_slack(&aggregator, facet)) <= NEARLY_TIGHT * facet_at(&aggregator, facet)->norm)
      follow_path(&aggregator, facet);
  }
}
