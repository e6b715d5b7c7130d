#include "bound/costs.h"

static void normalize(Costs *costs, Cost *table, size_t entries) {
  Cost least = FORBIDDEN;
  Cost most = -FORBIDDEN;
  for (size_t i = 0; i < entries; i++) {
    least = MIN(least, table[i]);
    most = table[i] == FORBIDDEN ? most : MAX(most, table[i]);
  }
  if (least == FORBIDDEN)
    return;
  for (size_t i = 0; i < entries; i++)
    table[i] -= table[i] == FORBIDDEN ? 0 : least;
  costs->offset += least;
  costs->range += most - least;
}

Costs costs_new(Context *ctx, const Plan *plan) {
  Costs costs = {.tables = NEW_ARRAY(ctx, Cost *, plan->factors)};
  size_t total = 0;
  for (uint32_t factor = 0; factor < plan->factors; factor++)
    total += (size_t)plan_entries(plan, factor);
  Cost *table = NEW_ARRAY(ctx, Cost, total);
  for (uint32_t factor = 0; factor < plan->factors; factor++) {
    const size_t entries = (size_t)plan_entries(plan, factor);
    plan_tabulate(plan, factor, table);
    normalize(&costs, table, entries);
    costs.tables[factor] = table;
    table += entries;
    spend(ctx, 4 * (Work)entries);
  }
  return costs;
}
