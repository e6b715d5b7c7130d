#include "method/incumbent.h"

#include "model/evaluate.h"

Incumbent *incumbent_new(Context *ctx, const Problem *problem) {
  Incumbent *incumbent = NEW(ctx, Incumbent);
  incumbent->ctx = ctx;
  incumbent->problem = problem;
  incumbent->values = NEW_ARRAY(ctx, bool, problem->variables);
  Int high = {0};
  terms_range(ctx, &incumbent->bound, &high, poly_terms(&problem->objective));
  int_clear(&high);
  return incumbent;
}

static bool is_wanted(const Incumbent *incumbent, Int value) {
  return !incumbent->has_cutoff || int_compare(value, incumbent->cutoff) < 0;
}

bool incumbent_offer(Incumbent *incumbent, const bool *values) {
  Context *ctx = incumbent->ctx;
  const Problem *problem = incumbent->problem;
  spend(ctx, 2 * (Work)problem_size(problem));
  Int value = {0};
  terms_evaluate(ctx, &value, poly_terms(&problem->objective), values);
  const bool better = is_wanted(incumbent, value) && problem_satisfied(ctx, problem, values);
  if (better) {
    incumbent_lower_cutoff(incumbent, value);
    SWAP(incumbent->value, value);
    memmove(incumbent->values, values, problem->variables * sizeof(bool));
    incumbent->found = true;
  }
  int_clear(&value);
  if (better && incumbent->on_solution)
    incumbent->on_solution(incumbent->data, incumbent);
  return better;
}

void incumbent_lower_cutoff(Incumbent *incumbent, Int cutoff) {
  if (!is_wanted(incumbent, cutoff))
    return;
  if (int_compare(incumbent->bound, cutoff) > 0)
    int_set(incumbent->ctx, &incumbent->bound, cutoff);
  int_set(incumbent->ctx, &incumbent->cutoff, cutoff);
  incumbent->has_cutoff = true;
  incumbent->version++;
}

void incumbent_raise_bound(Incumbent *incumbent, Int bound) {
  if (!is_wanted(incumbent, bound))
    bound = incumbent->cutoff;
  if (int_compare(bound, incumbent->bound) <= 0)
    return;
  int_set(incumbent->ctx, &incumbent->bound, bound);
  if (incumbent->on_bound)
    incumbent->on_bound(incumbent->data, incumbent);
}

bool incumbent_is_closed(const Incumbent *incumbent) {
  return !is_wanted(incumbent, incumbent->bound);
}
