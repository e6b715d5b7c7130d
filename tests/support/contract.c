/* The contracts of methods and reducers, checked by enumeration. */
#include "solve/restriction.h"
#include "support/oracle.h"

/* Takes a part from the method, and offers that part's solutions. */
static void take_part(Context *ctx, const Method *method, void *state, Incumbent *incumbent) {
  Lits cube = {0};
  if (!method->split(state, ctx, &cube))
    return;
  bool *values = first_assignment(ctx, incumbent->problem);
  do {
    if (product_holds(SPAN(cube), values))
      incumbent_offer(incumbent, values);
  } while (next_assignment(ctx, incumbent->problem, values));
}

bool check_method(Context *ctx, Random *random, const Method *method, const Problem *problem,
                  Work effort) {
  Incumbent *incumbent = incumbent_new(ctx, problem);
  incumbent->subsolver = search_restricted;
  Context *own = context_child(ctx);
  void *state = method->start(own, problem, incumbent);
  if (!state) {
    context_free(own);
    return false;
  }
  const Truth truth = enumerate(ctx, problem);
  incumbent->witness = truth.best;
  if (truth.solutions && random_below(random, 4) == 0) {
    Int cutoff = {0};
    int_add(ctx, &cutoff, truth.optimum, SMALL(random_below(random, 3)));
    incumbent_lower_cutoff(incumbent, cutoff);
  }
  unsigned splits = method->split && random_bit(random) ? 4 : 0;
  Outlook outlook = SHARE_EVEN;
  for (const Work end = work_done(ctx) + effort;
       outlook > METHOD_GAVE_UP && work_done(ctx) < end && !incumbent_is_closed(incumbent);) {
    outlook = method->run(state, work_done(ctx) + ((Work)100 << random_below(random, 12)));
    spend(ctx, 100);
    if (truth.solutions)
      CHECK(int_compare(incumbent->bound, truth.optimum) <= 0);
    if (outlook > METHOD_GAVE_UP && splits && random_bit(random)) {
      take_part(ctx, method, state, incumbent);
      splits--;
    }
  }
  const bool finished = outlook <= METHOD_FINISHED || incumbent_is_closed(incumbent);
  if (finished && truth.solutions) {
    CHECK(incumbent->has_cutoff);
    CHECK_INT(incumbent->cutoff, truth.optimum);
  }
  CHECK(truth.solutions || !incumbent->found);
  context_free(own);
  return finished;
}

static void check_extensions(Context *ctx, const Reduction *reduction, const Problem *original,
                             uint64_t wanted) {
  const Problem *reduced = reduction->problem;
  bool *values = first_assignment(ctx, reduced);
  bool *extended = NEW_ARRAY(ctx, bool, reduced->variables);
  bool *seen = NEW_ARRAY(ctx, bool, (size_t)1 << original->variables);
  uint64_t distinct = 0;
  Int before = {0};
  Int after = {0};
  do {
    if (!problem_satisfied(ctx, reduced, values))
      continue;
    memcpy(extended, values, reduced->variables);
    reduction_extend(ctx, reduction, extended);
    CHECK(problem_satisfied(ctx, original, extended));
    terms_evaluate(ctx, &before, poly_terms(&reduced->objective), values);
    terms_evaluate(ctx, &after, poly_terms(&original->objective), extended);
    CHECK_INT(after, before);
    size_t code = 0;
    for (Var var = 0; var < original->variables; var++)
      code = 2 * code + extended[var];
    distinct += !seen[code];
    seen[code] = true;
  } while (next_assignment(ctx, reduced, values));
  CHECK(distinct >= wanted);
}

bool check_reducer(Context *ctx, Reducer reducer, const Problem *problem) {
  const Truth truth = enumerate(ctx, problem);
  bool changed = false;
  for (int keep = 0; keep < 2; keep++) {
    Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, keep);
    if (reduction_is_infeasible(reduction) || !reducer(reduction))
      continue;
    changed = true;
    const Truth reduced = enumerate(ctx, reduction->problem);
    CHECK_EQUAL(reduced.solutions > 0, truth.solutions > 0);
    CHECK_INT(reduced.optimum, truth.optimum);
    check_extensions(ctx, reduction, problem, keep ? truth.solutions : 0);
  }
  return changed;
}
