#include "method/elimination/cost_tables.h"

static void normalize(CostTables *costs, Cost *table, size_t entries) {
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

void cost_tables_normalize(CostTables *costs, uint32_t factors) {
  costs->offset = 0;
  costs->range = 0;
  for (Cost **table = costs->tables; table != costs->tables + factors; table++)
    normalize(costs, table[0], (size_t)(table[1] - table[0]));
}

CostTables cost_tables_new(Context *ctx, const Plan *plan) {
  CostTables costs = {.tables = NEW_ARRAY(ctx, Cost *, plan->factors + 1)};
  size_t total = 0;
  for (uint32_t factor = 0; factor < plan->factors; factor++)
    total += (size_t)plan_entries(plan, factor);
  costs.tables[0] = NEW_ARRAY(ctx, Cost, total);
  for (uint32_t factor = 0; factor < plan->factors; factor++) {
    plan_tabulate(plan, factor, costs.tables[factor]);
    costs.tables[factor + 1] = costs.tables[factor] + (size_t)plan_entries(plan, factor);
  }
  cost_tables_normalize(&costs, plan->factors);
  spend(ctx, 4 * (Work)total);
  return costs;
}
