#include "method/integer/implications.h"

#include "method/integer/nogoods.h"
#include "method/integer/propagation.h"

typedef struct Prober {
  Arena *arena;
  Implications *implications;
  size_t room;
  Bounds first;  /* What the first way implied, */
  Bounds common; /* and what both did. */
} Prober;

/* With the decision d, which is 0 or 1 above its root bound: view >= root + rise * d. */
static void note_implication(Prober *prober, Bound decision, Bound implied) {
  const int64_t *root = prober->arena->trail->root;
  const int64_t rise = implied.value - root[implied.view];
  Implication row = {{{decision.view & 1 ? -rise : rise, view_column(decision.view)},
                      {implied.view & 1 ? 1 : -1, view_column(implied.view)}},
                     (Int128)rise * root[decision.view] - root[implied.view]};
  if (row.entries[0].column > row.entries[1].column)
    SWAP(row.entries[0], row.entries[1]);
  PUSH(prober->arena->ctx, *prober->implications, row);
}

/* Whether the relaxation knows the step already: it is that of a clause of two, or of a row such
 * as a one-hot one, straight from the decision. */
static bool is_plain(const Trail *trail, const Step *step) {
  if (step->cause == BY_NOGOOD)
    return trail->nogoods.data[step->reason].size == 2;
  return step->cause == BY_INEQUALITY && (trail->inequalities.data[step->reason].reach == 1 ||
                                          trail->inequalities.data[step->reason].size == 2);
}

/* Leaves the trail at the decision, and returns true; or learns from its failure. */
static bool try_way(Prober *prober, Bound decision) {
  Trail *trail = prober->arena->trail;
  trail_decide(trail, decision);
  if (!trail_propagate(trail)) {
    trail_learn(trail);
    return false;
  }
  for (uint32_t i = 1; i < trail->steps.size && prober->implications->size < prober->room; i++) {
    const Step *step = &trail->steps.data[i];
    if (trail->latest[step->view] == i && !is_plain(trail, step))
      note_implication(prober, decision, (Bound){step->value, step->view});
  }
  return true;
}

static void probe_column(Prober *prober, Column column) {
  Trail *trail = prober->arena->trail;
  const Bound up = at_least(column, trail_range(trail, column).high);
  if (!try_way(prober, up))
    return;
  prober->first.size = prober->common.size = 0;
  FOR_EACH (step, trail->steps)
    PUSH(trail->ctx, prober->first, (Bound){step->value, step->view});
  trail_backtrack(trail, 0);
  if (!try_way(prober, bound_not(up)))
    return;
  FOR_EACH (bound, prober->first)
    PUSH(trail->ctx, prober->common,
         (Bound){MIN(bound->value, trail->lower[bound->view]), bound->view});
  trail_backtrack(trail, 0);
  FOR_EACH (bound, prober->common)
    if (!bound_holds(trail, *bound))
      trail_push(trail, *bound, BY_DECISION, 0);
}

bool probe_columns(Arena *arena, Work until, Implications *implications) {
  const Model *model = arena->model;
  Prober prober = {.arena = arena, .implications = implications, .room = 2 * model_size(model)};
  bool open = arena_restart(arena);
  for (Column column = 0; column < model_columns(model) && open; column++) {
    if (work_done(arena->ctx) >= until)
      break;
    if (range_width(trail_range(arena->trail, column)) == 1)
      probe_column(&prober, column);
    open = trail_recover(arena->trail);
  }
  RELEASE(prober.first);
  RELEASE(prober.common);
  return open;
}
