#include "model/premises.h"

#include "base/sort.h"

DEFINE_SORT(sort_premises, Premise, a.of < b.of)

void add_premise(Problem *problem, Fact of, Fact on) {
  if (of && on && of != on)
    PUSH(problem->ctx, problem->origins.premises, (Premise){of, on});
}

static size_t first_premise(const Premise *sorted, size_t count, Fact of) {
  size_t low = 0;
  for (size_t high = count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (sorted[middle].of < of)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

Indices origins_behind(Context *ctx, const Problem *problem, FactList facts) {
  const size_t count = problem->origins.premises.size;
  Premise *sorted = COPY_ARRAY(ctx, Premise, problem->origins.premises.data, count);
  sort_premises(ctx, sorted, count);
  FactList pending = {0};
  Indices origins = {0};
  APPEND(ctx, pending, facts.data, facts.size);
  while (pending.size) {
    const Fact fact = POP(pending);
    if (fact <= UINT32_MAX)
      PUSH(ctx, origins, (Origin)fact);
    /* A premise that has been followed is set to nothing. */
    for (size_t i = first_premise(sorted, count, fact);
         i < count && sorted[i].of == fact && sorted[i].on; i++) {
      PUSH(ctx, pending, sorted[i].on);
      sorted[i].on = 0;
    }
    spend(ctx, 50);
  }
  sort_indices(ctx, origins.data, origins.size);
  RELEASE(pending);
  release(sorted);
  return origins;
}
