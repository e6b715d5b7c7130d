#include "method/integer/champion.h"

Champion *champion_new(Context *ctx, const Model *base) {
  int64_t step = 0;
  FOR_EACH (column, base->columns)
    step = gcd64(column->cost, step);
  Champion *champion = NEW(ctx, Champion);
  *champion = (Champion){.ctx = ctx,
                         .base = base,
                         .step = MAX(step, 1),
                         .limit = NO_SIDE,
                         .values = NEW_ARRAY(ctx, int64_t, model_columns(base)),
                         .restored = NEW_ARRAY(ctx, int64_t, model_columns(base))};
  return champion;
}

void champion_lower_cutoff(Champion *champion, Int128 cutoff) {
  champion->limit = MIN(champion->limit, champion_round_up(champion, cutoff) - champion->step);
}

bool champion_offer(Champion *champion, const Model *model, const int64_t *values) {
  const Int128 value = model_value(model, values);
  spend(champion->ctx, 2 * (Work)model_columns(model));
  if (value > champion->limit)
    return false;
  spend(champion->ctx, 2 * (Work)model_size(model));
  if (!model_satisfied(model, values))
    return false;
  model_restore(model, values, champion->restored);
  if (!model_satisfied(champion->base, champion->restored) ||
      model_value(champion->base, champion->restored) != value)
    fail(champion->ctx, STATUS_INTERNAL, "a solution in integers did not survive presolve");
  SWAP(champion->values, champion->restored);
  champion->found = true;
  champion->version++;
  champion_lower_cutoff(champion, value);
  if (champion->on_solution)
    champion->on_solution(champion->data, champion->values);
  return true;
}
