#include "encode/repair.h"

#include "encode/pairs.h"

/* Notes that a constraint on `anchor` minds the literal being false, or with `both_ways` changing.
 */
static void note_use(Repairs *repairs, Var anchor, Lit lit, bool both_ways) {
  spend(repairs->ctx, 10);
  union_find_join(&repairs->blocks, anchor, lit_var(lit));
  repairs->harmless[lit_not(lit)] = false;
  if (both_ways)
    repairs->harmless[lit] = false;
}

static void note_constraints(Repairs *repairs, const Linear *linear) {
  for (size_t i = 0; i < lists_size(&linear->products); i++) {
    const Var product = linear->product_vars.data[i];
    note_use(repairs, product, make_lit(product, false), true);
    FOR_EACH (factor, lists_at(&linear->products, i))
      note_use(repairs, product, *factor, true);
  }
  for (size_t i = 0; i < lists_size(&linear->clauses); i++) {
    const LitSpan clause = lists_at(&linear->clauses, i);
    FOR_EACH (lit, clause)
      note_use(repairs, lit_var(clause.data[0]), *lit, false);
  }
  FOR_EACH (row, linear->rows) {
    const AddendSpan addends = row_addends(linear, row);
    FOR_EACH (addend, addends)
      note_use(repairs, lit_var(addends.data[0].lit), addend->lit, row->equal);
  }
}

static void add_reset_costs(Repairs *repairs, Terms objective) {
  Context *ctx = repairs->ctx;
  size_t *counted = NEW_ARRAY(ctx, size_t, repairs->blocks.size); /* Terms up to here, by root. */
  Int size = {0};
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    spend(ctx, 10 * (Work)term.factors.size);
    int_abs(ctx, &size, term.coef);
    FOR_EACH (lit, term.factors) {
      const uint32_t root = union_find_root(&repairs->blocks, lit_var(*lit));
      if (counted[root] <= i)
        int_add(ctx, &repairs->reset_costs[root], repairs->reset_costs[root], size);
      counted[root] = i + 1;
    }
  }
  release(counted);
}

Repairs repairs_new(Context *ctx, const Linear *constraints, Terms objective) {
  const size_t literals = 2 * (size_t)constraints->variables;
  Repairs repairs = {
      .ctx = ctx,
      .harmless = NEW_ARRAY(ctx, bool, literals),
      .flip_costs = literal_costs(ctx, objective, constraints->variables),
      .blocks = union_find_new(ctx, constraints->variables),
      .reset_costs = NEW_ARRAY(ctx, Int, constraints->variables),
  };
  memset(repairs.harmless, true, literals);
  note_constraints(&repairs, constraints);
  add_reset_costs(&repairs, objective);
  return repairs;
}

/* Of the cheapest way known to mend a constraint in which the literal is false. */
static Int repair_cost(Repairs *repairs, Lit lit) {
  if (repairs->harmless[lit])
    return repairs->flip_costs[lit];
  return repairs->reset_costs[union_find_root(&repairs->blocks, lit_var(lit))];
}

/* In a violated clause every literal is false, so the cheapest serves. */
void clause_weight(Repairs *repairs, Int *weight, LitSpan clause) {
  Int least = clause.size ? repair_cost(repairs, clause.data[0]) : SMALL(0);
  FOR_EACH (lit, clause) {
    const Int cost = repair_cost(repairs, *lit);
    if (int_compare(cost, least) < 0)
      least = cost;
  }
  int_add(repairs->ctx, weight, least, SMALL(1));
}

/* In a violated row any one may be the only false literal. */
void row_weight(Repairs *repairs, Int *weight, AddendSpan addends) {
  Int most = {0};
  FOR_EACH (addend, addends) {
    const Int cost = repair_cost(repairs, addend->lit);
    if (int_compare(cost, most) > 0)
      most = cost;
  }
  int_add(repairs->ctx, weight, most, SMALL(1));
}
