#include "method/integer/nogoods.h"

#include <math.h>

#include "base/options.h"
#include "method/integer/explanation.h"
#include "method/integer/propagation.h"

#define ACTIVITY_DECAY 0.95
#define ACTIVITY_LIMIT 1e100
enum { LASTING_GLUE = 2, REDUCTION_UNIT = 12, FIRST_REDUCTION = 1000 };
/* A longer reason seldom lies within the nogood. */
enum { LONGEST_MINIMIZING_REASON = 64 };

static void bump_column(Trail *trail, Column column) {
  Heap *activity = &trail->activity;
  heap_set_key(activity, column, activity->keys[column] + trail->bump);
}

static void decay_activities(Trail *trail) {
  trail->bump /= ACTIVITY_DECAY;
  if (trail->bump < ACTIVITY_LIMIT)
    return;
  for (Column column = 0; column < model_columns(trail->model); column++)
    trail->activity.keys[column] /= ACTIVITY_LIMIT;
  trail->bump /= ACTIVITY_LIMIT;
}

/* Analysis */

/* Marks the steps that the bounds rest on. Returns how many of that level are new. */
static uint32_t mark_bounds(Trail *trail, const Bounds *bounds, uint32_t level) {
  uint32_t count = 0;
  FOR_EACH (bound, *bounds) {
    const uint32_t index = step_of(trail, *bound);
    if (index == NO_STEP)
      continue;
    Step *step = &trail->steps.data[index];
    step->needed = step->marked ? MAX(step->needed, bound->value) : bound->value;
    if (step->marked)
      continue;
    step->marked = true;
    count += step->level == level;
    PUSH(trail->ctx, trail->marked, index);
    bump_column(trail, view_column(step->view));
    trail->ctx->task->work += 40;
  }
  return count;
}

static uint32_t conflict_level(const Trail *trail) {
  uint32_t level = 0;
  FOR_EACH (bound, trail->conflict) {
    const uint32_t step = step_of(trail, *bound);
    level = step == NO_STEP ? level : MAX(level, trail->steps.data[step].level);
  }
  return level;
}

/* Resolves until one marked step of the last level is left, and returns it. */
static uint32_t resolve(Trail *trail) {
  const uint32_t level = trail_level(trail);
  uint32_t open = mark_bounds(trail, &trail->conflict, level);
  for (uint32_t index = (uint32_t)trail->steps.size - 1;; index--) {
    Step *step = &trail->steps.data[index];
    if (!step->marked)
      continue;
    if (open-- == 1)
      return index;
    step->marked = false;
    if (step->cause == BY_NOGOOD)
      trail->nogoods.data[step->reason].used = true;
    explain_step(trail, index, step->needed, &trail->reason);
    open += mark_bounds(trail, &trail->reason, level);
  }
}

static bool has_short_reason(const Trail *trail, const Step *step) {
  if (step->cause == BY_INEQUALITY)
    return trail->inequalities.data[step->reason].size <= LONGEST_MINIMIZING_REASON;
  return step->cause != BY_DECISION;
}

/* Whether earlier bounds of the nogood imply the step's. */
static bool is_redundant(Trail *trail, uint32_t index) {
  const Step *steps = trail->steps.data;
  if (!has_short_reason(trail, &steps[index]))
    return false;
  explain_step(trail, index, steps[index].needed, &trail->reason);
  FOR_EACH (bound, trail->reason) {
    const uint32_t held = trail->held[bound->view];
    if (bound->value > trail->root[bound->view] &&
        (!held || held > index || steps[held - 1].needed < bound->value))
      return false;
  }
  return true;
}

/* Leaves the nogood in `conflict`, latest bound first, and clears the marks. Returns the level of
 * its second bound. */
static uint32_t collect_nogood(Trail *trail, uint32_t last) {
  Step *steps = trail->steps.data;
  sort_indices(trail->ctx, trail->marked.data, trail->marked.size);
  FOR_EACH (index, trail->marked)
    if (steps[*index].marked)
      trail->held[steps[*index].view] = *index + 1;
  trail->conflict.size = 0;
  trail->glue = 0;
  uint32_t second_level = 0;
  uint32_t level = 0;
  for (size_t i = trail->marked.size; i-- > 0;) {
    const uint32_t index = trail->marked.data[i];
    const Step *step = &steps[index];
    if (trail->held[step->view] != index + 1 || (index != last && is_redundant(trail, index)))
      continue;
    PUSH(trail->ctx, trail->conflict, (Bound){step->needed, step->view});
    trail->glue += step->level != level;
    level = step->level;
    second_level = trail->conflict.size == 2 ? level : second_level;
  }
  FOR_EACH (index, trail->marked) {
    steps[*index].marked = false;
    trail->held[steps[*index].view] = 0;
  }
  trail->marked.size = 0;
  return second_level;
}

bool trail_learn(Trail *trail) {
  const uint32_t level = trail->refuted || !trail_level(trail) ? 0 : conflict_level(trail);
  trail_backtrack(trail, level);
  trail->refuted = !level;
  if (trail->refuted)
    return false;
  trail->conflicts++;
  trail->ctx->statistics->integer_conflicts++;
  trail_backtrack(trail, collect_nogood(trail, resolve(trail)));
  decay_activities(trail);
  const Bounds *nogood = &trail->conflict;
  if (nogood->size == 1)
    trail_push(trail, bound_not(nogood->data[0]), BY_DECISION, 0);
  else
    trail_push(trail, bound_not(nogood->data[0]), BY_NOGOOD,
               trail_add_nogood(trail, nogood->data, nogood->size, trail->glue));
  return true;
}

bool trail_recover(Trail *trail) {
  while (!trail_propagate(trail))
    if (!trail_learn(trail))
      return false;
  return true;
}

/* Forgetting */

/* Empties the worse half of the nogoods that are neither lasting nor in use. */
static void condemn_nogoods(Trail *trail) {
  VECTOR(Ranked) idle = {0};
  for (uint32_t i = 0; i < trail->nogoods.size; i++) {
    Nogood *nogood = &trail->nogoods.data[i];
    if (nogood->glue > LASTING_GLUE || (nogood->glue && !nogood->used && nogood->size > 3))
      PUSH(trail->ctx, idle,
           (Ranked){-((nogood->used ? 0.3 : 1) * (nogood->glue + 0.1 * nogood->size)), i});
    nogood->used = false;
  }
  sort_ranked(trail->ctx, idle.data, idle.size);
  for (size_t i = 0; i < idle.size / 2; i++)
    trail->nogoods.data[idle.data[i].item].size = 0;
  RELEASE(idle);
}

/* Moves the open bounds of a nogood to the end of the literals, and returns how many they are; 0
 * if one fails. The root is propagated, so there is never just one. */
static uint32_t compact_nogood(Trail *trail, const Nogood *nogood) {
  Bound *bounds = trail->literals.data;
  uint32_t size = 0;
  for (uint32_t i = nogood->first; i < nogood->first + nogood->size; i++) {
    if (bound_fails(trail, bounds[i]))
      return 0;
    if (!bound_holds(trail, bounds[i]))
      bounds[trail->literals.size + size++] = bounds[i];
  }
  return size;
}

void trail_forget(Trail *trail) {
  if (trail->conflicts < trail->next_reduction + FIRST_REDUCTION)
    return;
  trail->next_reduction =
      trail->conflicts + (int64_t)(REDUCTION_UNIT * sqrt((double)trail->conflicts));
  trail_backtrack(trail, 0);
  if (!trail_propagate(trail))
    return;
  condemn_nogoods(trail);
  spend(trail->ctx, 5 * (Work)trail->literals.size + 50 * (Work)trail->nogoods.size);
  for (View view = 0; view < 2 * model_columns(trail->model); view++)
    trail->watches[view].size = 0;
  trail->literals.size = 0;
  uint32_t kept = 0;
  FOR_EACH (nogood, trail->nogoods) {
    const uint32_t size = compact_nogood(trail, nogood);
    if (!size)
      continue;
    trail->nogoods.data[kept] = (Nogood){(uint32_t)trail->literals.size, size, nogood->glue, false};
    trail->literals.size += size;
    trail_watch(trail, kept++);
  }
  trail->nogoods.size = kept;
}
