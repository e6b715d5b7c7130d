#include "method/integer/splits.h"

#include "base/options.h"

enum { RELIABLE_COUNT = 3, LOOKAHEAD = 6, TRIAL_PIVOTS = 30 };

Splitter *splitter_new(Polytope *polytope) {
  Context *ctx = polytope->arena->ctx;
  Splitter *splitter = NEW(ctx, Splitter);
  splitter->polytope = polytope;
  splitter->gains = NEW_ARRAY(ctx, Gain, 2 * (size_t)model_columns(polytope->arena->model));
  return splitter;
}

void splitter_observe(Splitter *splitter, View view, double distance, double rise) {
  if (distance < WHOLE_TOLERANCE || !isfinite(rise))
    return;
  Gain *const gains[] = {&splitter->gains[view], &splitter->average};
  for (size_t i = 0; i < LENGTH(gains); i++) {
    gains[i]->total += MAX(0, rise) / distance;
    gains[i]->count++;
  }
}

double splitter_gain(const Splitter *splitter, View view) {
  const Gain gain = splitter->gains[view].count ? splitter->gains[view] : splitter->average;
  return gain.count ? gain.total / gain.count : 1;
}

/* The child that rounds up comes first. */
static Split expected_split(const Splitter *splitter, Column column) {
  const double value = splitter->polytope->point[column];
  const double fraction = fraction_of(value);
  return (Split){at_least(column, (int64_t)floor(value) + 1),
                 {1 - fraction, fraction},
                 {(1 - fraction) * splitter_gain(splitter, view_of(column, false)),
                  fraction * splitter_gain(splitter, view_of(column, true))}};
}

/* Splitting a wide range settles more than its rises show. Where the relaxation does not tell the
 * columns apart, the conflicts do. */
static double score_of(const Splitter *splitter, const Split *split) {
  const Trail *trail = splitter->polytope->arena->trail;
  const double least = 1e-6 + 1e-3 * splitter->average.total / (splitter->average.count + 1);
  const double activity = trail->activity.keys[view_column(split->bound.view)] / trail->bump;
  return MAX(split->rises[0], least) * MAX(split->rises[1], least) * (1 + 0.01 * activity) *
         (double)range_width(trail_range(trail, view_column(split->bound.view)));
}

static bool is_reliable(const Splitter *splitter, Column column) {
  return MIN(splitter->gains[2 * column].count, splitter->gains[2 * column + 1].count) >=
         RELIABLE_COUNT;
}

static void try_split(Splitter *splitter, Split *split) {
  Polytope *polytope = splitter->polytope;
  const Context *ctx = polytope->arena->ctx;
  const Work start = work_done(ctx);
  const Column column = view_column(split->bound.view);
  const Range range = trail_range(polytope->arena->trail, column);
  const ProgramGoal goal = polytope_goal(polytope, TRIAL_PIVOTS, UNLIMITED_WORK);
  const Range children[] = {{split->bound.value, range.high}, {range.low, split->bound.value - 1}};
  for (unsigned child = 0; child < 2; child++) {
    const double value = program_probe(polytope->program, column, (double)children[child].low,
                                       (double)children[child].high, goal);
    const double rise = MIN(value, goal.limit) - polytope->value;
    splitter_observe(splitter, split->bound.view ^ child, split->distances[child], rise);
    split->rises[child] = value >= goal.limit ? FAILING_RISE : rise;
  }
  splitter->trial_work += work_done(ctx) - start;
}

static void rank_candidates(Splitter *splitter) {
  const Polytope *polytope = splitter->polytope;
  Context *ctx = polytope->arena->ctx;
  splitter->candidates.size = 0;
  for (Column column = 0; column < model_columns(polytope->arena->model); column++) {
    if (!is_fractional(polytope->point[column]))
      continue;
    const Split split = expected_split(splitter, column);
    PUSH(ctx, splitter->candidates, (Ranked){-score_of(splitter, &split), column});
  }
  sort_ranked(ctx, splitter->candidates.data, splitter->candidates.size);
  spend(ctx,
        3 * (Work)model_columns(polytope->arena->model) + 60 * (Work)splitter->candidates.size);
}

static void swap_children(Split *split) {
  split->bound = bound_not(split->bound);
  SWAP(split->distances[0], split->distances[1]);
  SWAP(split->rises[0], split->rises[1]);
}

/* A child that is expected to fail goes first, to be learned from. Setting a 0-1 column says more
 * than clearing it. Other columns go the cheaper way. */
static bool goes_down_first(const Splitter *splitter, const Split *split) {
  if (MAX(split->rises[0], split->rises[1]) >= FAILING_RISE)
    return split->rises[1] >= FAILING_RISE;
  const Range range = root_range(splitter->polytope->arena->trail, view_column(split->bound.view));
  return range_width(range) > 1 && split->rises[1] < split->rises[0];
}

bool split_at_fraction(Splitter *splitter, Work allowance, Split *split) {
  const bool trials = splitter->polytope->arena->ctx->options->integer_trials;
  rank_candidates(splitter);
  double best = -1;
  for (size_t i = 0, idle = 0; i < splitter->candidates.size && idle < LOOKAHEAD; i++, idle++) {
    const Column column = splitter->candidates.data[i].item;
    Split candidate = expected_split(splitter, column);
    if (trials && splitter->trial_work < allowance && !is_reliable(splitter, column))
      try_split(splitter, &candidate);
    const double score = score_of(splitter, &candidate);
    if (score > best) {
      best = score;
      *split = candidate;
      idle = 0;
    }
    if (MAX(candidate.rises[0], candidate.rises[1]) >= FAILING_RISE)
      break;
  }
  if (best >= 0 && goes_down_first(splitter, split))
    swap_children(split);
  return best >= 0;
}

/* The wider factor of the product that is most wrong at the point. */
static Column worst_factor(const Polytope *polytope) {
  const Trail *trail = polytope->arena->trail;
  const double *point = polytope->point;
  Column worst = NO_COLUMN;
  double largest = 0.5;
  FOR_EACH (product, trail->model->products) {
    const double error =
        fabs(point[product->left] * point[product->right] - point[product->result]);
    const int64_t left = range_width(trail_range(trail, product->left));
    const int64_t right = range_width(trail_range(trail, product->right));
    if (error > largest && MAX(left, right)) {
      largest = error;
      worst = left > right ? product->left : product->right;
    }
  }
  return worst;
}

/* The column whose distance from a whole number, however small, moves some row the most. */
static Column most_leveraged(const Polytope *polytope) {
  const Arena *arena = polytope->arena;
  Column worst = NO_COLUMN;
  double largest = 0.1;
  for (Column column = 0; column < model_columns(arena->model); column++) {
    const double error = fabs(polytope->point[column] - rint(polytope->point[column]));
    for (size_t i = 0; error && i < arena->occurrences[column].size; i++) {
      const double move = error * fabs((double)arena->occurrences[column].data[i].coef);
      worst = move > largest ? column : worst;
      largest = MAX(largest, move);
    }
  }
  return worst;
}

/* The most active 0-1 column that is open. */
static Column active_binary(const Trail *trail) {
  Column best = NO_COLUMN;
  for (Column column = 0; column < model_columns(trail->model); column++)
    if (range_width(model_range(trail->model, column)) == 1 &&
        range_width(trail_range(trail, column)) &&
        (best == NO_COLUMN || trail->activity.keys[column] > trail->activity.keys[best]))
      best = column;
  return best;
}

static Column widest_column(const Trail *trail) {
  Column widest = NO_COLUMN;
  int64_t width = 0;
  for (Column column = 0; column < model_columns(trail->model); column++) {
    if (range_width(trail_range(trail, column)) > width) {
      width = range_width(trail_range(trail, column));
      widest = column;
    }
  }
  return widest;
}

/* A wrong product is split in the middle. Otherwise the proof was too rough, and the part of the
 * range that is far from the point is cut off, which roughness cannot save. */
bool split_at_range(const Splitter *splitter, bool has_point, Split *split) {
  const Polytope *polytope = splitter->polytope;
  const Trail *trail = polytope->arena->trail;
  const Column leveraged = has_point ? most_leveraged(polytope) : NO_COLUMN;
  spend(trail->ctx, 10 * (Work)model_columns(trail->model));
  if (leveraged != NO_COLUMN) {
    *split = expected_split(splitter, leveraged);
    return true;
  }
  const Column factor = has_point ? worst_factor(polytope) : active_binary(trail);
  const Column column = factor == NO_COLUMN ? widest_column(trail) : factor;
  if (column == NO_COLUMN)
    return false;
  const Range range = trail_range(trail, column);
  const int64_t at = has_point ? nearest_in(range, polytope->point[column]) : range.low;
  int64_t last = range.low + range_width(range) / 2; /* Of the lower child. */
  if (has_point && factor == NO_COLUMN)
    last = at <= last ? at + (int64_t)sqrt((double)(range.high - at)) - 1
                      : at - (int64_t)sqrt((double)(at - range.low));
  last = MAX(range.low, MIN(last, range.high - 1));
  *split = (Split){.bound = at <= last ? at_most(column, last) : at_least(column, last + 1)};
  return true;
}
