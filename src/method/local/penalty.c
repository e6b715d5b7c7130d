#include "method/local/penalty.h"

#include <math.h>

#include "method/local/landscape.h"
#include "method/scaling.h"

enum { ROW_BITS = 60, MOST_FACTORS = INT32_MAX, ROWS_PER_STEP = 64 };

static const double PRICE_RISE = 1.02;
static const double PRICE_FALL = 0.9;
static const double LOWEST_PRICE = 1e-3;
static const double HIGHEST_PRICE = 1e12;
static const double WEIGHT_STEP = 0.1;

bool penalty_suits(const Problem *problem) {
  FOR_EACH (constraint, problem->constraints) {
    if (!constraint_is_small(problem, constraint, ROW_BITS))
      return false;
  }
  return problem->left_sides.products.lits.size + problem->forbidden.lits.size < MOST_FACTORS;
}

static inline int64_t violation(const PenaltyRow *row, int64_t activity) {
  return MAX(0, MAX(row->low - activity, activity - row->high));
}

/* Adds a term to the last row. */
static void add_term(Penalty *penalty, int64_t coef, LitSpan factors) {
  const uint32_t product = factors.size > 1 ? (uint32_t)penalty->false_counts.size : 0;
  uint32_t false_count = 0;
  FOR_EACH (lit, factors) {
    PUSH(penalty->ctx, penalty->columns[lit_var(*lit)],
         (PenaltyEntry){.coef = lit_negated(*lit) ? -coef : coef,
                        .row = (uint32_t)penalty->rows.size - 1,
                        .product = product,
                        .negated = lit_negated(*lit)});
    PUSH(penalty->ctx, penalty->members.lits, *lit);
    false_count += !lit_holds(*lit, penalty->values);
  }
  if (product)
    PUSH(penalty->ctx, penalty->false_counts, false_count);
  LAST(penalty->rows).activity += false_count ? 0 : coef;
  spend(penalty->ctx, (30 + 4 * penalty->miss_cost) * (Work)factors.size);
}

static void end_row(Penalty *penalty) {
  PUSH(penalty->ctx, penalty->members.ends, (uint32_t)penalty->members.lits.size);
}

static void add_constraint(Penalty *penalty, const Problem *problem, const Constraint *constraint) {
  const int64_t bound = constraint->bound.word;
  PUSH(penalty->ctx, penalty->rows,
       (PenaltyRow){.low = constraint->relation == AT_MOST ? -INT_SMALL_MAX : bound,
                    .high = constraint->relation == AT_LEAST ? INT_SMALL_MAX : bound});
  const Terms terms = constraint_terms(problem, constraint);
  double sum = 0;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    add_term(penalty, term.coef.word, term.factors);
    sum += fabs((double)term.coef.word);
  }
  LAST(penalty->rows).unit = (double)terms.size / MAX(sum, 1);
  end_row(penalty);
}

static void mark_violated(Penalty *penalty, uint32_t index) {
  penalty->rows.data[index].position = (uint32_t)penalty->violated.size;
  PUSH(penalty->ctx, penalty->violated, index);
}

Penalty *penalty_new(Context *ctx, const Problem *problem, const bool *skipped) {
  Penalty *penalty = NEW(ctx, Penalty);
  penalty->ctx = ctx;
  penalty->miss_cost = miss_cost(problem_size(problem) - problem->objective.products.lits.size);
  penalty->values = NEW_ARRAY(ctx, bool, problem->variables);
  penalty->columns = NEW_ARRAY(ctx, PenaltyColumn, problem->variables);
  PUSH(ctx, penalty->false_counts, 0);
  for (size_t i = 0; i < problem->constraints.size; i++)
    if (!skipped[i])
      add_constraint(penalty, problem, &problem->constraints.data[i]);
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    const LitSpan term = lists_at(&problem->forbidden, i);
    PUSH(ctx, penalty->rows,
         (PenaltyRow){.low = -INT_SMALL_MAX, .high = (int64_t)term.size - 1, .unit = 1});
    FOR_EACH (lit, term)
      add_term(penalty, 1, (LitSpan){lit, 1});
    end_row(penalty);
  }
  for (uint32_t i = 0; i < penalty->rows.size; i++)
    if (violation(&penalty->rows.data[i], penalty->rows.data[i].activity))
      mark_violated(penalty, i);
  penalty_reset(penalty, 1);
  return penalty;
}

/* Counts the flip of the entry's variable from `value`, and returns what that adds to its term. */
static inline int64_t flip_entry(uint32_t *false_counts, const PenaltyEntry *entry, bool value) {
  const int64_t change = value ? -entry->coef : entry->coef;
  if (!entry->product)
    return change;
  uint32_t *count = &false_counts[entry->product];
  const bool falls = value != entry->negated;
  *count = falls ? *count + 1 : *count - 1;
  return *count == falls ? change : 0;
}

double penalty_change(Penalty *penalty, const Var *vars, unsigned count) {
  PenaltyRow *rows = penalty->rows.data;
  uint32_t *false_counts = penalty->false_counts.data;
  size_t entries = 0;
  for (unsigned i = 0; i < count; i++) {
    const bool value = penalty->values[vars[i]];
    FOR_EACH (entry, penalty->columns[vars[i]])
      rows[entry->row].pending += flip_entry(false_counts, entry, value);
    entries += penalty->columns[vars[i]].size;
  }
  double change = 0;
  for (unsigned i = 0; i < count; i++) {
    const bool value = penalty->values[vars[i]];
    FOR_EACH (entry, penalty->columns[vars[i]]) {
      PenaltyRow *row = &rows[entry->row];
      const int64_t after = violation(row, row->activity + row->pending);
      change += row->weight * (double)(after - violation(row, row->activity));
      row->pending = 0;
      flip_entry(false_counts, entry, !value);
    }
  }
  spend(penalty->ctx,
        10 + 7 * (Work)entries + penalty->miss_cost * (Work)(entries + 2 * count) / 2);
  return penalty->price * change;
}

void penalty_flip(Penalty *penalty, Var var) {
  FOR_EACH (entry, penalty->columns[var]) {
    PenaltyRow *row = &penalty->rows.data[entry->row];
    const int64_t before = violation(row, row->activity);
    row->activity += flip_entry(penalty->false_counts.data, entry, penalty->values[var]);
    const int64_t after = violation(row, row->activity);
    penalty->weighted += row->weight * (double)(after - before);
    if (after && !before) {
      mark_violated(penalty, entry->row);
    } else if (before && !after) {
      const uint32_t last = POP(penalty->violated);
      penalty->violated.data[row->position] = last;
      penalty->rows.data[last].position = row->position;
    }
  }
  penalty->values[var] = !penalty->values[var];
  spend(penalty->ctx, (8 + penalty->miss_cost) * (Work)penalty->columns[var].size);
}

void penalty_adapt(Penalty *penalty) {
  const double price = penalty->price * (penalty->violated.size ? PRICE_RISE : PRICE_FALL);
  penalty->price = MIN(HIGHEST_PRICE, MAX(LOWEST_PRICE, price));
  /* When every violated row has its turn, the sum is made anew, which undoes its rounding errors.
   */
  const size_t count = MIN(penalty->violated.size, ROWS_PER_STEP);
  const bool all = count == penalty->violated.size;
  if (all)
    penalty->weighted = 0;
  for (size_t i = 0; i < count; i++) {
    penalty->turn = penalty->turn + 1 < penalty->violated.size ? penalty->turn + 1 : 0;
    PenaltyRow *row = &penalty->rows.data[penalty->violated.data[penalty->turn]];
    const double step = WEIGHT_STEP * row->unit;
    row->weight += step;
    penalty->weighted += (all ? row->weight : step) * (double)violation(row, row->activity);
  }
  penalty->total = penalty->price * penalty->weighted;
  spend(penalty->ctx, (4 + penalty->miss_cost / 4) * (Work)count);
}

void penalty_reset(Penalty *penalty, double price) {
  penalty->price = price;
  penalty->weighted = 0;
  FOR_EACH (row, penalty->rows) {
    row->weight = row->unit;
    penalty->weighted += row->weight * (double)violation(row, row->activity);
  }
  spend(penalty->ctx, 4 * (Work)penalty->rows.size);
}
