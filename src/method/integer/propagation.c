#include "method/integer/propagation.h"

#include <math.h>

#include "base/options.h"
#include "method/integer/creep.h"
#include "method/integer/explanation.h"
#include "method/integer/multiplication.h"

#define NO_VIEW UINT32_MAX
/* A view that has risen this often, or a power of two times that, may be on a cycle. */
enum { SUSPICIOUS_RISES = 4 };

/* Nogoods */

typedef enum Visit { WATCH_STAYS, WATCH_MOVED, WATCH_CONFLICT } Visit;

static Visit visit_nogood(Trail *trail, View view, BoundWatch *watch) {
  const Nogood *nogood = &trail->nogoods.data[watch->nogood];
  Bound *bounds = trail->literals.data + nogood->first;
  if (bounds[0].view == view)
    SWAP(bounds[0], bounds[1]);
  watch->blocker_value = bounds[0].value;
  watch->blocker_view = bounds[0].view;
  trail->ctx->task->work += 20;
  if (bound_fails(trail, bounds[0]))
    return WATCH_STAYS;
  for (uint32_t i = 2; i < nogood->size; i++) {
    if (bound_holds(trail, bounds[i]))
      continue;
    SWAP(bounds[1], bounds[i]);
    watch->value = bounds[1].value;
    PUSH(trail->ctx, trail->watches[bounds[1].view], *watch);
    trail->ctx->task->work += 2 * i;
    return WATCH_MOVED;
  }
  if (bound_holds(trail, bounds[0])) {
    trail->conflict.size = 0;
    APPEND(trail->ctx, trail->conflict, bounds, nogood->size);
    return WATCH_CONFLICT;
  }
  trail_push(trail, bound_not(bounds[0]), BY_NOGOOD, watch->nogood);
  return WATCH_STAYS;
}

static bool propagate_nogoods(Trail *trail, Step step) {
  BoundWatches *watches = &trail->watches[step.view];
  size_t kept = 0;
  Visit visit = WATCH_STAYS;
  FOR_EACH (watch, *watches) {
    if (visit != WATCH_CONFLICT && watch->value <= step.value && watch->value > step.before &&
        !bound_fails(trail, (Bound){watch->blocker_value, watch->blocker_view})) {
      visit = visit_nogood(trail, step.view, watch);
      if (visit == WATCH_MOVED)
        continue;
    }
    watches->data[kept++] = *watch;
  }
  spend(trail->ctx, 25 + 4 * (Work)watches->size + 3 * (Work)trail->occurrences[step.view].size);
  watches->size = kept;
  return visit != WATCH_CONFLICT;
}

/* Inequalities */

/* Bounds the terms by the slack, which is not negative. Returns a view that may be creeping. */
static View scan_inequality(Trail *trail, uint32_t number) {
  const Inequality *inequality = &trail->inequalities.data[number];
  const Int128 slack = inequality->slack;
  const double rough_slack = wide_to_double(slack);
  const ViewTerm *first = trail->terms.data + inequality->first;
  const ViewTerm *term = first;
  const int64_t *lower = trail->lower;
  View suspect = NO_VIEW;
  for (; term < first + inequality->size && term->reach > rough_slack; term++) {
    const int64_t width = -lower[term->view ^ 1] - lower[term->view];
    if ((Int128)term->coef * width <= slack)
      continue;
    const int64_t room = slack < term->coef ? 0 : (int64_t)wide_floor(slack, term->coef);
    const Bound bound = {-lower[term->view] - room, term->view ^ 1};
    if (bound_creeps(trail, bound))
      continue;
    trail_push(trail, bound, BY_INEQUALITY, number);
    const uint32_t rises = trail->rises[bound.view].count;
    if (rises >= SUSPICIOUS_RISES && !(rises & (rises - 1)))
      suspect = bound.view;
  }
  spend(trail->ctx, 15 + 3 * (term - first));
  return suspect;
}

/* The shift that makes every coefficient of the sum small. */
static int excess_bits(const RowSum *sum) {
  Int128 all = 0;
  FOR_EACH (column, sum->support)
    all |= wide_abs(sum->coefs[*column]);
  int shift = 0;
  while (all >> shift > INT_SMALL_MAX)
    shift++;
  return shift;
}

/* Appends the sum as an inequality. What is cut from a coefficient, and a fixed column's whole
 * term, go to the limit at their least. */
static void derive_inequality(Trail *trail, const RowSum *sum) {
  const int shift = excess_bits(sum);
  Inequality inequality = {.limit = sum->limit, .first = (uint32_t)trail->terms.size};
  RESERVE(trail->ctx, trail->terms, trail->terms.size + sum->support.size + 1);
  ViewTerm *terms = trail->terms.data + inequality.first;
  int64_t divisor = 0;
  FOR_EACH (column, sum->support) {
    const View view = view_of(*column, sum->coefs[*column] < 0);
    const Int128 size = wide_abs(sum->coefs[*column]);
    const int64_t coef = range_width(root_range(trail, *column)) ? (int64_t)(size >> shift) : 0;
    inequality.limit -= (size - ((Int128)coef << shift)) * trail->root[view];
    if (coef)
      terms[inequality.size++] = (ViewTerm){coef, view, INFINITY};
    divisor = divisor == 1 ? 1 : gcd64(coef, divisor);
  }
  inequality.limit = inequality.slack = wide_floor(inequality.limit >> shift, MAX(divisor, 1));
  for (ViewTerm *term = terms; term < terms + inequality.size; term++) {
    if (divisor > 1)
      term->coef /= divisor;
    inequality.slack -= (Int128)term->coef * trail->lower[term->view];
  }
  trail->terms.size += inequality.size;
  PUSH(trail->ctx, trail->inequalities, inequality);
  spend(trail->ctx, 50 + 12 * (Work)sum->support.size);
}

bool trail_apply(Trail *trail, const RowSum *sum) {
  const uint32_t number = (uint32_t)trail->inequalities.size;
  const size_t steps = trail->steps.size;
  derive_inequality(trail, sum);
  const bool holds = LAST(trail->inequalities).slack >= 0;
  if (holds)
    scan_inequality(trail, number);
  else
    explain_failure(trail, number);
  if (trail->steps.size == steps)
    trail->terms.size = POP(trail->inequalities).first;
  return holds;
}

static bool propagate_inequality(Trail *trail, uint32_t number) {
  trail->inequalities.data[number].queued = false;
  if (trail->inequalities.data[number].slack < 0) {
    explain_failure(trail, number);
    return false;
  }
  const View suspect = scan_inequality(trail, number);
  if (suspect == NO_VIEW || !trail->ctx->options->integer_cycles || !sum_cycle(trail, suspect))
    return true;
  trail->ctx->statistics->integer_cycles++;
  return trail_apply(trail, trail->cycle);
}

/* The loop */

static bool propagate_step(Trail *trail) {
  const Step step = trail->steps.data[trail->propagated++];
  const int64_t rise = step.value - step.before;
  FOR_EACH (occurrence, trail->occurrences[step.view]) {
    trail->inequalities.data[occurrence->row].slack -= (Int128)occurrence->coef * rise;
    trail_enqueue(trail, occurrence->row);
  }
  if (!propagate_nogoods(trail, step))
    return false;
  if (trail->products)
    FOR_EACH (product, trail->products[view_column(step.view)])
      if (!propagate_product(trail, trail->model->products.data[*product]))
        return false;
  return true;
}

bool trail_propagate(Trail *trail) {
  bool consistent = !trail->refuted;
  if (trail->products && !trail->call)
    FOR_EACH (product, trail->model->products)
      consistent = consistent && propagate_product(trail, *product);
  trail->call += 1 + (trail->call == UINT32_MAX);
  while (consistent) {
    if (trail->propagated < trail->steps.size)
      consistent = propagate_step(trail);
    else if (trail->queue_head < trail->queue.size)
      consistent = propagate_inequality(trail, trail->queue.data[trail->queue_head++]);
    else
      break;
  }
  if (!consistent) {
    trail->refuted |= !trail_level(trail);
    return false;
  }
  trail->queue.size = trail->queue_head = 0;
  if (!trail_level(trail))
    trail_settle_root(trail);
  return true;
}
