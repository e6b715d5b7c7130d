#include "method/integer/explanation.h"

/* What it costs the inequality to let one of the bounds fall to the root's. */
static Int128 dropping_cost(const Trail *trail, const Bounds *reason, size_t index) {
  const Bound bound = reason->data[index];
  return (Int128)trail->weights.data[index] * (bound.value - trail->root[bound.view]);
}

/* Drops the cheapest bounds first, but none that the conflict rests on anyway. */
static Int128 drop_bounds(Trail *trail, Bounds *reason, Int128 spare) {
  trail->droppable.size = 0;
  for (uint32_t i = 0; i < reason->size; i++) {
    const Int128 cost = dropping_cost(trail, reason, i);
    if (cost <= spare && !trail->steps.data[step_of(trail, reason->data[i])].marked)
      PUSH(trail->ctx, trail->droppable, (Ranked){wide_to_double(cost), i});
  }
  sort_ranked(trail->ctx, trail->droppable.data, trail->droppable.size);
  FOR_EACH (candidate, trail->droppable) {
    const Int128 cost = dropping_cost(trail, reason, candidate->item);
    if (cost > spare)
      break;
    spare -= cost;
    reason->data[candidate->item].value = trail->root[reason->data[candidate->item].view];
  }
  return spare;
}

static void weaken_bounds(Trail *trail, Bounds *reason, Int128 spare) {
  size_t kept = 0;
  for (size_t i = 0; i < reason->size; i++) {
    Bound bound = reason->data[i];
    const int64_t weight = trail->weights.data[i];
    const int64_t root = trail->root[bound.view];
    if (spare >= weight) {
      const int64_t fall = (int64_t)MIN(wide_floor(spare, weight), bound.value - root);
      bound.value -= fall;
      spare -= (Int128)weight * fall;
    }
    if (bound.value > root)
      reason->data[kept++] = bound;
  }
  reason->size = kept;
}

/* Finds bounds from before `time` under which the inequality fails if `supposed` holds too. */
static void explain_inequality(Trail *trail, uint32_t number, uint32_t time, const Bound *supposed,
                               Bounds *reason) {
  const Inequality *inequality = &trail->inequalities.data[number];
  const ViewTerm *terms = trail->terms.data + inequality->first;
  Int128 spare = -inequality->limit - 1;
  RESERVE(trail->ctx, *reason, inequality->size + 1);
  RESERVE(trail->ctx, trail->weights, inequality->size + 1);
  reason->size = 0;
  for (const ViewTerm *term = terms; term < terms + inequality->size; term++) {
    if (supposed && term->view == supposed->view) {
      spare += (Int128)term->coef * supposed->value;
      continue;
    }
    const uint32_t step = step_before(trail, term->view, time);
    const int64_t value = step == NO_STEP ? trail->root[term->view] : trail->steps.data[step].value;
    spare += (Int128)term->coef * value;
    if (step != NO_STEP) {
      trail->weights.data[reason->size] = term->coef;
      reason->data[reason->size++] = (Bound){value, term->view};
    }
  }
  if (spare > 0)
    weaken_bounds(trail, reason, drop_bounds(trail, reason, spare));
  spend(trail->ctx, 20 + 5 * (Work)inequality->size + 10 * (Work)reason->size);
}

void explain_step(Trail *trail, uint32_t step, int64_t needed, Bounds *reason) {
  const Step *own = &trail->steps.data[step];
  reason->size = 0;
  if (own->cause == BY_INEQUALITY) {
    const Bound supposed = bound_not((Bound){needed, own->view});
    explain_inequality(trail, own->reason, step, &supposed, reason);
  } else if (own->cause == BY_PREMISES) {
    APPEND(trail->ctx, *reason, trail->premises.data + own->reason, 2);
  } else {
    const Nogood *nogood = &trail->nogoods.data[own->reason];
    const Bound *bounds = trail->literals.data + nogood->first;
    for (uint32_t i = 0; i < nogood->size; i++)
      if (bounds[i].view != (own->view ^ 1))
        PUSH(trail->ctx, *reason, bounds[i]);
    spend(trail->ctx, 10 + 4 * (Work)nogood->size);
  }
}

void explain_failure(Trail *trail, uint32_t inequality) {
  trail->conflict.size = 0;
  if (trail_level(trail))
    explain_inequality(trail, inequality, NO_STEP, NULL, &trail->conflict);
}
