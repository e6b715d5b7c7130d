#include "method/integer/creep.h"

enum { LONGEST_CYCLE = 256 };
#define LARGEST_FACTOR (INT64_C(1) << 40)

/* Adds a multiple of an inequality, and returns whether `view` is in it. */
static bool add_inequality(Trail *trail, const Inequality *inequality, int64_t factor, View view) {
  const ViewTerm *terms = trail->terms.data + inequality->first;
  bool found = false;
  for (const ViewTerm *term = terms; term < terms + inequality->size; term++) {
    const Int128 coef = (Int128)factor * term->coef;
    row_sum_add(trail->cycle, view_column(term->view), term->view & 1 ? -coef : coef);
    found |= term->view == view;
  }
  trail->cycle->limit += factor * inequality->limit;
  return found;
}

static double inequality_magnitude(const Trail *trail, const Inequality *inequality) {
  const ViewTerm *terms = trail->terms.data + inequality->first;
  double magnitude = wide_to_double(wide_abs(inequality->limit));
  for (const ViewTerm *term = terms; term < terms + inequality->size; term++)
    magnitude += (double)term->coef *
                 (1 + (double)range_magnitude(root_range(trail, view_column(term->view))));
  return magnitude;
}

/* The last step before `time` that raised a view of the sum which has risen more than once. */
static uint32_t last_creeping_step(const Trail *trail, uint32_t time) {
  const RowSum *sum = trail->cycle;
  uint32_t last = NO_STEP;
  FOR_EACH (column, sum->support) {
    const View view = view_of(*column, sum->coefs[*column] < 0);
    if (!sum->coefs[*column] || trail_rises(trail, view) < 2)
      continue;
    const uint32_t step = step_before(trail, view, time);
    if (step != NO_STEP && (last == NO_STEP || step > last))
      last = step;
  }
  spend(trail->ctx, 20 + 8 * (Work)sum->support.size);
  return last;
}

static int64_t coefficient_of(const Trail *trail, const Inequality *inequality, View view) {
  const ViewTerm *term = trail->terms.data + inequality->first;
  while (term->view != view)
    term++;
  return term->coef;
}

bool sum_cycle(Trail *trail, View view) {
  RowSum *sum = trail->cycle;
  row_sum_clear(sum);
  double magnitude = 0;
  uint32_t time = trail->latest[view];
  for (int length = 0; length < LONGEST_CYCLE && time != NO_STEP; length++) {
    const Step *step = &trail->steps.data[time];
    if (step->cause != BY_INEQUALITY)
      return false;
    const Inequality *reason = &trail->inequalities.data[step->reason];
    const int64_t own = coefficient_of(trail, reason, step->view ^ 1);
    const Int128 held = length ? wide_abs(sum->coefs[view_column(step->view)]) : own;
    if (held > LARGEST_FACTOR)
      return false;
    const int64_t common = gcd64(own, (int64_t)held);
    const int64_t scale = own / common;
    const int64_t factor = (int64_t)held / common;
    magnitude = magnitude * (double)scale + inequality_magnitude(trail, reason) * (double)factor;
    if (magnitude > SUM_LIMIT)
      return false;
    row_sum_scale(sum, scale);
    if (add_inequality(trail, reason, factor, view))
      return true;
    time = last_creeping_step(trail, time);
  }
  return false;
}
