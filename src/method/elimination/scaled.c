#include "method/elimination/scaled.h"

#include "base/options.h"
#include "method/elimination/cost_tables.h"

enum {
  RANGE_BITS = 30, /* Centering at most triples the range. */
  MAX_GAIN = 16,
  MAX_SWAPPABLE = 32,
};

CostNetwork *scaled_network(Context *ctx, const Problem *problem, size_t *shift) {
  Int low = {0};
  Int high = {0};
  terms_range(ctx, &low, &high, poly_terms(&problem->objective));
  size_t bits = MAX(int_bits(low), int_bits(high));
  FOR_EACH (coef, problem->objective.coefs)
    bits = MAX(bits, int_bits(*coef));
  /* The absolute values add up to at most high - low and the constant: three such numbers. */
  *shift = bits + 3 > COST_BITS ? bits + 3 - COST_BITS : 0;
  CostNetwork *network = network_of_problem(ctx, problem, *shift);
  for (Var var = 0; network && var < problem->variables; var++)
    network_charge(network, SPAN_OF(make_lit(var, false)), 0);
  return network;
}

static Cost apply_gain(Cost cost, int gain) {
  return gain >= 0 ? cost << gain : cost >> -gain;
}

/* Moves the mean of each line of a table to `own`. Line i has the entries i * step + j * stride. */
static void move_means(Cost *table, uint32_t lines, uint32_t step, uint32_t length, uint32_t stride,
                       Cost *own) {
  for (size_t i = 0; i < lines; i++) {
    Cost sum = 0;
    for (size_t j = 0; j < length; j++)
      sum += table[i * step + j * stride];
    const Cost mean = sum / MAX(length, 1);
    for (size_t j = 0; j < length; j++)
      table[i * step + j * stride] -= mean;
    own[i] += own[i] == FORBIDDEN ? 0 : mean;
  }
}

static bool is_soft(const Cost *table, size_t entries) {
  for (size_t i = 0; i < entries; i++)
    if (table[i] == FORBIDDEN)
      return false;
  return true;
}

static void center_pairs(Context *ctx, const Plan *plan, const CostTables *costs) {
  Cost **own = NEW_ARRAY(ctx, Cost *, plan->steps);
  for (uint32_t factor = 0; factor < plan->factors; factor++)
    if (lists_at(&plan->scopes, factor).size == 1)
      own[lists_at(&plan->scopes, factor).data[0]] = costs->tables[factor];
  for (uint32_t factor = 0; factor < plan->factors; factor++) {
    const VertexSpan scope = lists_at(&plan->scopes, factor);
    if (scope.size != 2 || !own[scope.data[0]] || !own[scope.data[1]])
      continue;
    Cost *table = costs->tables[factor];
    const uint32_t rows = plan->domains[scope.data[0]];
    const uint32_t columns = plan->domains[scope.data[1]];
    if (is_soft(table, (size_t)rows * columns)) {
      move_means(table, rows, columns, columns, 1, own[scope.data[0]]);
      move_means(table, columns, 1, rows, columns, own[scope.data[1]]);
    }
  }
}

/* Whether a table whose digits all have `domain` values stays the same under the swap. */
static bool keeps_swap(const Word *table, uint32_t entries, uint32_t domain, uint32_t value) {
  for (uint32_t entry = 0; entry < entries; entry++) {
    uint32_t image = entry;
    for (uint32_t stride = 1; stride < entries; stride *= domain) {
      const uint32_t digit = entry / stride % domain;
      image += digit == value ? stride : 0;
      image -= digit == value + 1 ? stride : 0;
    }
    if (table[image] != table[entry])
      return false;
  }
  return true;
}

static uint32_t find_swappable(Context *ctx, const Plan *plan, const Scaled *scaled) {
  const uint32_t domain = plan->steps ? plan->domains[0] : 0;
  for (uint32_t step = 0; step < plan->steps; step++)
    if (plan->domains[step] != domain || domain > MAX_SWAPPABLE)
      return 0;
  uint32_t swappable = 0;
  for (uint32_t value = 0; value + 1 < domain; value++) {
    bool kept = true;
    for (uint32_t factor = 0; kept && factor < plan->factors; factor++) {
      const uint32_t entries = (uint32_t)plan_entries(plan, factor);
      kept = keeps_swap(scaled->tables[factor], entries, domain, value);
      spend(ctx, 20 * (Work)entries);
    }
    swappable |= kept ? value_bit(value + 1) : 0;
  }
  return swappable;
}

Scaled scaled_new(Context *ctx, const Plan *plan, size_t shift) {
  Context *scratch = context_child(ctx);
  CostTables costs = cost_tables_new(scratch, plan);
  const size_t bits = int_bits(SMALL(costs.range)) + 1;
  const int gain = MIN(MAX_GAIN, RANGE_BITS - (int)bits);
  const Cost range = apply_gain(costs.range, gain);
  Scaled scaled = {.tables = NEW_ARRAY(ctx, Word *, plan->factors),
                   .exact = gain >= 0 && !shift,
                   .shift = shift,
                   .gain = gain,
                   .offset = costs.offset};
  for (Cost *cost = costs.tables[0]; cost != costs.tables[plan->factors]; cost++)
    *cost = *cost == FORBIDDEN ? FORBIDDEN : apply_gain(*cost, gain);
  center_pairs(scratch, plan, &costs);
  cost_tables_normalize(&costs, plan->factors);
  scaled.scaled_offset = costs.offset;
  scaled.top = (Word)MAX(0, range - costs.offset + 1);
  Word *words = NEW_ARRAY(ctx, Word, (size_t)(costs.tables[plan->factors] - costs.tables[0]));
  for (uint32_t factor = 0; factor < plan->factors; factor++) {
    scaled.tables[factor] = words;
    for (const Cost *cost = costs.tables[factor]; cost != costs.tables[factor + 1]; cost++)
      *words++ = (Word)MIN(*cost, (Cost)scaled.top);
  }
  if (scaled.exact && ctx->options->value_symmetry)
    scaled.swappable = find_swappable(ctx, plan, &scaled);
  context_free(scratch);
  return scaled;
}

int64_t scaled_limit(Context *ctx, const Scaled *scaled, const Incumbent *incumbent) {
  int64_t limit = (int64_t)scaled->top - 1;
  if (!incumbent->has_cutoff)
    return limit;
  Int most = {0};
  int_sub(ctx, &most, incumbent->cutoff, SMALL(1));
  int_shift_right(ctx, &most, most, scaled->shift);
  int_sub(ctx, &most, most, SMALL(scaled->offset));
  int_shift_left(ctx, &most, most, (size_t)MAX(scaled->gain, 0));
  int_shift_right(ctx, &most, most, (size_t)MAX(-scaled->gain, 0));
  int_sub(ctx, &most, most, SMALL(scaled->scaled_offset));
  if (int_compare(most, SMALL(limit)) < 0)
    limit = int_sign(most) < 0 ? -1 : most.word;
  int_clear(&most);
  return limit;
}

void scaled_raise_bound(Context *ctx, const Scaled *scaled, Incumbent *incumbent, Word sum) {
  Int bound = SMALL(scaled->scaled_offset + sum);
  int_div_ceil(ctx, &bound, bound, SMALL(INT64_C(1) << MAX(scaled->gain, 0)));
  int_shift_left(ctx, &bound, bound, (size_t)MAX(-scaled->gain, 0));
  int_add(ctx, &bound, bound, SMALL(scaled->offset));
  int_shift_left(ctx, &bound, bound, scaled->shift);
  incumbent_raise_bound(incumbent, bound);
  int_clear(&bound);
}
