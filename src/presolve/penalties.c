#include "presolve/penalties.h"

#include <math.h>

#include "base/options.h"
#include "base/sort.h"
#include "presolve/couplings.h"

enum {
  MOST_ROUNDS = 6, /* Of giving fines back to the remainder. */
  LIGHTNESS = 8,   /* A fine that is so much lighter than most is taken for a soft constraint. */
  OPTIMISM = 2,    /* A good solution costs this much less than a random one. */
};

typedef struct Judge {
  Context *ctx;
  const Problem *model;
  const bool *constrained;
  Fines fines; /* Those that still stand. */
  Int128 typical;
  double allowed; /* The weight of the products that may remain. */
  TermTable *table;
  Poly remainder;
  Unpenalized *result;
} Judge;

DEFINE_SORT(sort_smallest_first, Summand, a.coef < b.coef)

/* Rules */

/* `uses` is by variable, and is 1 for one that is in this fine alone. */
static Rule rule_of(Context *ctx, const Fine *fine, const uint32_t *uses) {
  Rule rule = {.fine = fine,
               .data = NEW_ARRAY(ctx, Summand, fine->size),
               .low = fine->low,
               .high = fine->high};
  Summand *sorted = COPY_ARRAY(ctx, Summand, fine->data, fine->size);
  sort_smallest_first(ctx, sorted, fine->size);
  size_t slack = 0;
  for (size_t i = 0; i < fine->size; i++) {
    if (uses[lit_var(sorted[i].lit)] == 1 && sorted[i].coef <= rule.high - rule.low + 1) {
      rule.low -= sorted[i].coef;
      sorted[slack++] = sorted[i];
    } else {
      rule.total += sorted[i].coef;
      rule.data[rule.size++] = sorted[i];
    }
  }
  memcpy(rule.data + rule.size, sorted, slack * sizeof(Summand));
  release(sorted);
  spend(ctx, 100 + 20 * (Work)fine->size);
  return rule;
}

static void set_slack(const Rule *rule, bool *values) {
  int64_t sum = 0;
  FOR_EACH (summand, *rule)
    sum += lit_holds(summand->lit, values) ? summand->coef : 0;
  int64_t low = rule->low;
  for (size_t i = rule->fine->size; i-- > rule->size;) {
    const Summand digit = rule->data[i];
    low += digit.coef;
    values[lit_var(digit.lit)] = (sum < low) != lit_negated(digit.lit);
    sum += sum < low ? digit.coef : 0;
  }
}

static void read_rules(Judge *judge) {
  Unpenalized *result = judge->result;
  uint32_t *uses = NEW_ARRAY(judge->ctx, uint32_t, judge->model->variables);
  for (Var var = 0; var < judge->model->variables; var++)
    uses[var] = judge->constrained[var];
  FOR_EACH (lit, judge->remainder.products.lits)
    uses[lit_var(*lit)] = 1;
  FOR_EACH (fine, judge->fines) {
    FOR_EACH (summand, *fine)
      uses[lit_var(summand->lit)]++;
  }
  FOR_EACH (rule, result->rules)
    release(rule->data);
  result->rules.size = 0;
  FOR_EACH (fine, judge->fines)
    PUSH(result->ctx, result->rules, rule_of(result->ctx, fine, uses));
  release(uses);
}

/* Blocks */

static void join_terms(UnionFind *blocks, Terms terms) {
  Var anchor = NO_VAR;
  for (size_t i = 0; i < terms.size; i++) {
    FOR_EACH (lit, term_at(terms, i).factors) {
      anchor = anchor == NO_VAR ? lit_var(*lit) : anchor;
      union_find_join(blocks, anchor, lit_var(*lit));
    }
  }
}

static UnionFind find_blocks(Context *ctx, const Problem *model, const Rules *rules) {
  UnionFind blocks = union_find_new(ctx, model->variables);
  FOR_EACH (rule, *rules) {
    FOR_EACH (summand, *rule)
      union_find_join(&blocks, lit_var(rule->data[0].lit), lit_var(summand->lit));
  }
  for (size_t i = 0; i < lists_size(&model->forbidden); i++) {
    const LitSpan product = lists_at(&model->forbidden, i);
    FOR_EACH (lit, product)
      union_find_join(&blocks, lit_var(product.data[0]), lit_var(*lit));
  }
  FOR_EACH (constraint, model->constraints)
    join_terms(&blocks, constraint_terms(model, constraint));
  return blocks;
}

static uint32_t block_of(Unpenalized *result, Lit lit) {
  return union_find_root(&result->blocks, lit_var(lit));
}

/* By block: the most that the remainder can grow when the block is set to these values. */
static Int128 *reset_costs(Unpenalized *result, const bool *values) {
  const Terms remainder = poly_terms(&result->problem->objective);
  Int128 *costs = NEW_ARRAY(result->ctx, Int128, result->blocks.size);
  size_t *counted = NEW_ARRAY(result->ctx, size_t, result->blocks.size); /* Terms up to here. */
  for (size_t i = 0; i < remainder.size; i++) {
    const Term term = term_at(remainder, i);
    bool inside = true;
    FOR_EACH (lit, term.factors)
      inside &= block_of(result, *lit) == block_of(result, term.factors.data[0]);
    const bool least = inside && product_holds(term.factors, values) == (int_sign(term.coef) < 0);
    FOR_EACH (lit, term.factors) {
      const uint32_t block = block_of(result, *lit);
      costs[block] += least || counted[block] > i ? 0 : magnitude(int_to_i128(term.coef));
      counted[block] = i + 1;
    }
  }
  release(counted);
  return costs;
}

static bool beats_all_fined(const Unpenalized *unpenalized, const bool *values) {
  Int value = {0};
  terms_evaluate(unpenalized->ctx, &value, poly_terms(&unpenalized->problem->objective), values);
  const bool beats = int_compare(value, unpenalized->fined) <= 0;
  int_clear(&value);
  return beats;
}

void unpenalized_take(Unpenalized *unpenalized, bool *values) {
  FOR_EACH (rule, unpenalized->rules)
    set_slack(rule, values);
  unpenalized->proved = unpenalized->proved || beats_all_fined(unpenalized, values);
  if (unpenalized->proved)
    return;
  Int128 *costs = reset_costs(unpenalized, values);
  unpenalized->proved = true;
  FOR_EACH (rule, unpenalized->rules)
    unpenalized->proved &=
        rule->mendable || costs[block_of(unpenalized, rule->data[0].lit)] <= rule->fine->weight;
  release(costs);
}

/* Which fines stand */

/* By block: about what a reset costs, if each rule's literals are true as often as it allows. */
static double *likely_reset_costs(const Judge *judge) {
  Unpenalized *result = judge->result;
  const size_t variables = judge->model->variables;
  double *chances = NEW_ARRAY(judge->ctx, double, 2 * variables);
  double *costs = NEW_ARRAY(judge->ctx, double, variables);
  for (size_t lit = 0; lit < 2 * variables; lit++)
    chances[lit] = 0.5;
  FOR_EACH (rule, result->rules) {
    FOR_EACH (summand, *rule)
      chances[summand->lit] = fmin(chances[summand->lit], (double)rule->high / (double)rule->total);
  }
  const Terms remainder = poly_terms(&judge->remainder);
  for (size_t i = 0; i < remainder.size; i++) {
    const Term term = term_at(remainder, i);
    double chance = 1;
    FOR_EACH (lit, term.factors)
      chance *= chances[*lit];
    const double cost = int_to_double(term.coef) * (int_sign(term.coef) < 0 ? chance - 1 : chance);
    FOR_EACH (lit, term.factors)
      costs[block_of(result, *lit)] += cost / (double)term.factors.size;
  }
  spend(judge->ctx, 20 * (Work)judge->remainder.products.lits.size);
  release(chances);
  return costs;
}

static bool is_hopeless(const Judge *judge, const Rule *rule, const double *costs) {
  const Int128 weight = rule->fine->weight;
  return !rule->mendable &&
         (weight < judge->typical / LIGHTNESS ||
          OPTIMISM * (double)weight < costs[block_of(judge->result, rule->data[0].lit)]);
}

static double weight_of_products(const Fine *fine) {
  double total = 0;
  double pairs = 0;
  FOR_EACH (summand, *fine) {
    pairs += total * (double)summand->coef;
    total += (double)summand->coef;
  }
  return (double)fine->weight * (fine->is_clause ? 1 : fine->low == fine->high ? 2 * pairs : pairs);
}

/* Gives hopeless fines back to the remainder, and returns whether there were any. Clauses go first,
 * since without them the others may be groups. If they weigh too much, no fine stands. */
static bool give_back(Judge *judge) {
  double *costs = likely_reset_costs(judge);
  const Rule *rules = judge->result->rules.data;
  bool clauses = false;
  for (size_t i = 0; i < judge->fines.size; i++)
    clauses |= rules[i].fine->is_clause && is_hopeless(judge, &rules[i], costs);
  Fines kept = {0};
  Fines given = {0};
  double weight = 0;
  for (size_t i = 0; i < judge->fines.size; i++) {
    if ((rules[i].fine->is_clause || !clauses) && is_hopeless(judge, &rules[i], costs)) {
      PUSH(judge->ctx, given, *rules[i].fine);
      weight += weight_of_products(rules[i].fine);
    } else {
      PUSH(judge->result->ctx, kept, *rules[i].fine);
    }
  }
  release(costs);
  if (!given.size)
    return false;
  judge->fines = weight > judge->allowed ? (Fines){0} : kept;
  if (!judge->fines.size)
    return true;
  FOR_EACH (fine, given)
    add_fine(judge->ctx, judge->table, fine, 1);
  const Terms remainder = poly_terms(&judge->remainder);
  for (size_t i = 0; i < remainder.size; i++)
    table_add(judge->table, term_at(remainder, i).coef, term_at(remainder, i).factors);
  spend(judge->ctx, 30 * (Work)remainder.size);
  return true;
}

/* Returns whether the fines that stand in the end are worth enforcing. */
static bool settle_fines(Judge *judge) {
  const Problem *model = judge->model;
  Unpenalized *result = judge->result;
  for (unsigned round = 0; round < MOST_ROUNDS && judge->fines.size; round++) {
    poly_truncate(&judge->remainder, 0);
    table_drain(judge->table, judge->ctx, &judge->remainder);
    const Terms remainder = poly_terms(&judge->remainder);
    if (weight_of_terms(remainder, 2) > judge->allowed ||
        weight_of_terms(remainder, 1) >= MOST_WEIGHT)
      return false;
    read_rules(judge);
    mark_mendable(judge->ctx, model, remainder, &result->rules);
    result->proved = true;
    FOR_EACH (rule, result->rules)
      result->proved &= rule->mendable;
    if (!result->proved && !model->constraints.size && !lists_size(&model->forbidden))
      result->proved = groups_are_mendable(judge->ctx, model->variables, remainder, &result->rules);
    result->blocks = find_blocks(result->ctx, model, &result->rules);
    if (result->proved || !give_back(judge))
      return true;
  }
  return false;
}

/* The constrained problem */

static void require_rule(Context *ctx, Problem *problem, const Rule *rule, Poly *sum) {
  poly_truncate(sum, 0);
  FOR_EACH (summand, *rule)
    poly_push(ctx, sum, SMALL(summand->coef), SPAN_OF(summand->lit));
  if (rule->low == rule->high) {
    problem_require(problem, poly_terms(sum), EQUAL, SMALL(rule->low));
    return;
  }
  if (rule->low > 0)
    problem_require(problem, poly_terms(sum), AT_LEAST, SMALL(rule->low));
  if (rule->high < rule->total)
    problem_require(problem, poly_terms(sum), AT_MOST, SMALL(rule->high));
}

/* A bound that does not depend on how negations were multiplied out: a product of two literals is
 * at least their mean, less a half if it costs something. */
static Int balanced_bound(Context *ctx, Terms terms, Var variables) {
  Int128 *slopes = NEW_ARRAY(ctx, Int128, 2 * (size_t)variables); /* Doubled, as is the next. */
  Int128 least = 0;
  Int constant = {0};
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const Int128 coef = term.factors.size ? int_to_i128(term.coef) : 0;
    if (!term.factors.size)
      int_add(ctx, &constant, constant, term.coef);
    for (size_t j = 0; term.factors.size <= 2 && j < term.factors.size; j++)
      slopes[term.factors.data[j]] += term.factors.size == 1 ? 2 * coef : coef;
    least += term.factors.size == 2 ? -MAX(coef, 0) : term.factors.size > 2 ? 2 * MIN(coef, 0) : 0;
  }
  for (Var var = 0; var < variables; var++)
    least += MIN(slopes[make_lit(var, false)], slopes[make_lit(var, true)]);
  release(slopes);
  Int bound = {0};
  int_set_i128(ctx, &bound, least >> 1);
  int_add(ctx, &bound, bound, constant);
  return bound;
}

static void state_problem(const Judge *judge) {
  Unpenalized *result = judge->result;
  const Terms remainder = poly_terms(&judge->remainder);
  result->problem = problem_with_objective(result->ctx, judge->model, remainder);
  Poly sum = {0};
  Int128 lightest = result->rules.data->fine->weight;
  FOR_EACH (rule, result->rules) {
    require_rule(judge->ctx, result->problem, rule, &sum);
    lightest = MIN(lightest, rule->fine->weight);
  }
  Int high = {0};
  terms_range(result->ctx, &result->fined, &high, remainder);
  const Int balanced = balanced_bound(judge->ctx, remainder, judge->model->variables);
  Int step = {0};
  int_set_i128(judge->ctx, &step, lightest);
  int_add(result->ctx, &result->fined,
          int_compare(balanced, result->fined) > 0 ? balanced : result->fined, step);
  judge->ctx->statistics->penalties_undone += (int64_t)result->rules.size;
}

/* The guesses leave much behind, so the fines move to the result's context. */
static Fines copy_fines(Context *ctx, Fines fines) {
  fines.data = COPY_ARRAY(ctx, Fine, fines.data, fines.size);
  FOR_EACH (fine, fines)
    fine->data = COPY_ARRAY(ctx, Summand, fine->data, fine->size);
  return fines;
}

static Unpenalized *judge_fines(Context *parent, const Problem *model, Fines fines) {
  if (!fines.size)
    return NULL;
  Context *own = context_child(parent);
  Context *ctx = context_child(own);
  Judge judge = {.ctx = ctx,
                 .model = model,
                 .constrained = constrained_variables(ctx, model),
                 .fines = copy_fines(own, fines),
                 .typical = typical_weight(ctx, &fines),
                 .allowed = weight_of_terms(poly_terms(&model->objective), 2) / 2,
                 .table = table_multiplied_out(ctx, poly_terms(&model->objective)),
                 .result = NEW(own, Unpenalized)};
  judge.result->ctx = own;
  FOR_EACH (fine, fines)
    add_fine(ctx, judge.table, fine, -1);
  if (!settle_fines(&judge)) {
    context_free(own);
    return NULL;
  }
  state_problem(&judge);
  context_free(ctx);
  return judge.result;
}

Unpenalized *undo_penalties(Context *parent, const Problem *model) {
  const Terms objective = poly_terms(&model->objective);
  if (!parent->options->penalties || terms_degree(objective) < 2 ||
      weight_of_terms(objective, 1) >= MOST_WEIGHT)
    return NULL;
  Context *ctx = context_child(parent);
  const Fines fines = guess_fines(ctx, objective, model->variables);
  Unpenalized *result = judge_fines(parent, model, fines);
  /* Products of the objective that were taken for fines can spoil the proofs of the true ones. */
  Fines anchored = {0};
  FOR_EACH (fine, fines)
    if (fine->is_anchored)
      PUSH(ctx, anchored, *fine);
  if (!result && anchored.size < fines.size)
    result = judge_fines(parent, model, anchored);
  context_free(ctx);
  return result;
}
