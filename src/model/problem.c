#include "model/problem.h"

Problem *problem_new(Context *parent) {
  Context *ctx = context_child(parent);
  Problem *problem = NEW(ctx, Problem);
  problem->ctx = ctx;
  problem->names = names_new(ctx);
  problem->integer_names = names_new(ctx);
  problem->omitted_names = names_new(ctx);
  problem->scale = SMALL(1);
  problem->outer_offset = RATIO(0);
  problem->outer_scale = RATIO(1);
  problem->multiplier = SMALL(1);
  return problem;
}

void problem_free(Problem *problem) {
  if (problem)
    context_free(problem->ctx);
}

static Ratio copy_ratio(Context *ctx, Ratio ratio) {
  return (Ratio){int_copy(ctx, ratio.numerator), int_copy(ctx, ratio.denominator)};
}

Problem *problem_new_like(Context *parent, const Problem *model) {
  Context *ctx = context_child(parent);
  Problem *problem = NEW(ctx, Problem);
  problem->ctx = ctx;
  problem->variables = model->variables;
  problem->names = names_copy(ctx, model->names);
  APPEND(ctx, problem->auxiliary, model->auxiliary.data, model->auxiliary.size);
  APPEND(ctx, problem->integers, model->integers.data, model->integers.size);
  problem->integer_names = names_copy(ctx, model->integer_names);
  problem->omitted_names = names_copy(ctx, model->omitted_names);
  problem->omitted = model->omitted;
  problem->origins = origins_copy(ctx, &model->origins);
  problem->has_objective = model->has_objective;
  problem->maximize = model->maximize;
  problem->scale = int_copy(ctx, model->scale);
  problem->outer_offset = copy_ratio(ctx, model->outer_offset);
  problem->outer_scale = copy_ratio(ctx, model->outer_scale);
  problem->weighted = model->weighted;
  FOR_EACH (weight, model->weights) {
    PUSH(ctx, problem->weights,
         (Weight){weight->var, copy_ratio(ctx, weight->when_true),
                  copy_ratio(ctx, weight->when_false)});
  }
  problem->projected = model->projected;
  APPEND(ctx, problem->shown, model->shown.data, model->shown.size);
  problem->multiplier = int_copy(ctx, model->multiplier);
  problem->style = model->style;
  problem->spins = model->spins;
  return problem;
}

Problem *problem_copy(Context *parent, const Problem *problem) {
  Problem *copy = problem_new_like(parent, problem);
  Context *ctx = copy->ctx;
  const LitLists *forbidden = &problem->forbidden;
  poly_append(ctx, &copy->objective, poly_terms(&problem->objective), SMALL(1));
  APPEND(ctx, copy->forbidden.lits, forbidden->lits.data, forbidden->lits.size);
  APPEND(ctx, copy->forbidden.ends, forbidden->ends.data, forbidden->ends.size);
  APPEND(ctx, copy->forbidden_origins, problem->forbidden_origins.data,
         problem->forbidden_origins.size);
  FOR_EACH (constraint, problem->constraints) {
    problem_restate(copy, problem, constraint);
  }
  return copy;
}

static void reserve_variables(Problem *problem, size_t count) {
  if (count > MAX_VARIABLES - problem->variables)
    fail(problem->ctx, STATUS_TOO_LARGE, "there would be more than %u variables", MAX_VARIABLES);
  RESERVE(problem->ctx, problem->auxiliary, problem->variables + count);
}

Var problem_add_variables(Problem *problem, size_t count) {
  reserve_variables(problem, count);
  const Var first = problem->variables;
  problem->variables += (Var)count;
  RESIZE(problem->ctx, problem->auxiliary, problem->variables);
  return first;
}

Var problem_variable(Problem *problem, const char *name, size_t length) {
  const Var known = names_find(problem->names, name, length);
  if (known != NO_VAR)
    return known;
  reserve_variables(problem, 1);
  names_add(problem->names, problem->variables, name, length);
  return problem_add_variables(problem, 1);
}

static bool comes_before(LitSpan a, LitSpan b) {
  size_t same = 0;
  while (same < a.size && same < b.size && a.data[same] == b.data[same])
    same++;
  return same < b.size && (same == a.size || a.data[same] < b.data[same]);
}

/* Whether the products ascend, as those of a row or a matrix often do, and so are merged as they
 * stand. None may be the constant. */
static bool is_plainly_merged(Terms terms) {
  LitSpan previous = {0};
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (int_is_zero(term.coef) || !comes_before(previous, term.factors))
      return false;
    previous = term.factors;
  }
  return true;
}

/* Appends the merged terms to `poly`. With `constant` given, their constant goes there instead. */
static void append_merged(Problem *problem, Poly *poly, Terms terms, Int *constant) {
  if (is_plainly_merged(terms)) {
    poly_append(problem->ctx, poly, terms, SMALL(1));
    return;
  }
  /* The problem gives up its table meanwhile, so that a failure leaves it no half-filled one. */
  TermTable *table = problem->table ? problem->table : table_new(problem->ctx);
  problem->table = NULL;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (constant && !term.factors.size)
      int_add(problem->ctx, constant, *constant, term.coef);
    else
      table_add(table, term.coef, term.factors);
  }
  table_drain(table, problem->ctx, poly);
  problem->table = table;
}

/* Starts a constraint after the last one, dropping any terms that a failure left there. */
static Constraint open_constraint(Problem *problem, Relation relation, Var defines, Origin origin) {
  const Constraint *last = problem->constraints.size ? &LAST(problem->constraints) : NULL;
  const uint32_t first = last ? last->first + last->size : 0;
  poly_truncate(&problem->left_sides, first);
  return (Constraint){.first = first, .relation = relation, .defines = defines, .origin = origin};
}

static void close_constraint(Problem *problem, Constraint constraint) {
  constraint.size = (uint32_t)problem->left_sides.coefs.size - constraint.first;
  PUSH(problem->ctx, problem->constraints, constraint);
}

static void add_constraint(Problem *problem, Terms left, Relation relation, Int bound,
                           Var defines) {
  Constraint constraint = open_constraint(problem, relation, defines, problem->origin);
  append_merged(problem, &problem->left_sides, left, &constraint.bound);
  int_sub(problem->ctx, &constraint.bound, bound, constraint.bound);
  close_constraint(problem, constraint);
}

Var problem_define(Problem *problem, Terms left, Relation relation, Int bound) {
  reserve_variables(problem, 1);
  add_constraint(problem, left, relation, bound, problem->variables);
  const Var var = problem_add_variables(problem, 1);
  problem->auxiliary.data[var] = true;
  return var;
}

void problem_require(Problem *problem, Terms left, Relation relation, Int bound) {
  add_constraint(problem, left, relation, bound, NO_VAR);
}

void problem_restate(Problem *problem, const Problem *source, const Constraint *constraint) {
  Constraint copy =
      open_constraint(problem, constraint->relation, constraint->defines, constraint->origin);
  poly_append(problem->ctx, &problem->left_sides, constraint_terms(source, constraint), SMALL(1));
  copy.bound = int_copy(problem->ctx, constraint->bound);
  close_constraint(problem, copy);
}

static void replace_objective(Problem *problem, Terms terms, bool negate) {
  Poly objective = {0};
  append_merged(problem, &objective, terms, NULL);
  for (size_t i = 0; negate && i < objective.coefs.size; i++)
    int_negate(problem->ctx, &objective.coefs.data[i], objective.coefs.data[i]);
  poly_release(&problem->objective);
  problem->objective = objective;
}

void problem_set_objective(Problem *problem, Terms terms, Int scale, bool maximize) {
  const Int copy = int_copy(problem->ctx, scale);
  replace_objective(problem, terms, maximize);
  int_clear(&problem->scale);
  problem->scale = copy;
  problem->maximize = maximize;
  problem->has_objective = true;
}

void problem_set_minimized(Problem *problem, Terms terms) {
  replace_objective(problem, terms, false);
}

static void forbid(Problem *problem, LitSpan lits, bool negate) {
  Context *ctx = problem->ctx;
  RESERVE(ctx, problem->factors, lits.size);
  problem->factors.size = lits.size;
  for (size_t i = 0; i < lits.size; i++)
    problem->factors.data[i] = lits.data[i] ^ negate;
  if (!product_normalize(ctx, &problem->factors))
    return;
  RESERVE(ctx, problem->forbidden_origins, problem->forbidden_origins.size + 1);
  lists_push(ctx, &problem->forbidden, SPAN(problem->factors));
  PUSH(ctx, problem->forbidden_origins, problem->origin);
}

void problem_forbid(Problem *problem, LitSpan product) {
  forbid(problem, product, false);
}

void problem_add_clause(Problem *problem, LitSpan clause) {
  forbid(problem, clause, true);
}

static size_t lists_weight(const LitLists *lists) {
  return lists->ends.size + lists->lits.size;
}

size_t problem_size(const Problem *problem) {
  return problem->variables + problem->constraints.size + lists_weight(&problem->forbidden) +
         lists_weight(&problem->objective.products) + lists_weight(&problem->left_sides.products);
}
