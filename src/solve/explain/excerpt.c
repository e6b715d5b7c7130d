#include "solve/explain/excerpt.h"

#include "base/sort.h"
#include "model/integers.h"

static void tie_rule(Excerpts *excerpts, Edges *ties, uint32_t rule, bool *used) {
  const LitSpan lits = rule_literals(excerpts->problem, rule);
  PUSH(excerpts->ctx, excerpts->background, rule);
  FOR_EACH (lit, lits) {
    PUSH(excerpts->ctx, *ties, (Edge){lit_var(*lit), rule});
    used[lit_var(*lit)] = true;
  }
  spend(excerpts->ctx, 10 * (Work)lits.size);
}

/* A definition restricts its inputs only if a constraint of the background depends on it. It uses
 * only earlier ones, so going backwards finds that out in time. */
static void tie_background(Excerpts *excerpts) {
  Context *ctx = excerpts->ctx;
  const Problem *problem = excerpts->problem;
  const uint32_t rules = (uint32_t)problem_rules(problem);
  bool *used = NEW_ARRAY(ctx, bool, problem->variables);
  Edges ties = {0};
  for (uint32_t rule = 0; rule < rules; rule++)
    if (excerpts->statements->of_rule[rule] == NO_STATEMENT &&
        rule_defines(problem, rule) == NO_VAR)
      tie_rule(excerpts, &ties, rule, used);
  for (uint32_t rule = rules; rule--;) {
    const Var defined = rule_defines(problem, rule);
    if (defined == NO_VAR)
      continue;
    PUSH(ctx, ties, (Edge){defined, rule});
    if (used[defined])
      tie_rule(excerpts, &ties, rule, used);
  }
  excerpts->ties = digraph_from_arcs(ctx, problem->variables, ties.data, ties.size);
  RELEASE(ties);
  release(used);
}

Excerpts *excerpts_new(Context *ctx, const Problem *problem, const Statements *statements) {
  Excerpts *excerpts = NEW(ctx, Excerpts);
  *excerpts = (Excerpts){.ctx = ctx,
                         .problem = problem,
                         .statements = statements,
                         .taken = NEW_ARRAY(ctx, bool, problem_rules(problem)),
                         .local = NEW_ARRAY(ctx, Var, problem->variables)};
  for (Var var = 0; var < problem->variables; var++)
    excerpts->local[var] = NO_VAR;
  tie_background(excerpts);
  return excerpts;
}

/* Scopes */

static void take_rules(Context *ctx, Excerpts *excerpts, Scope *scope, VertexSpan rules) {
  FOR_EACH (rule, rules) {
    if (!excerpts->taken[*rule])
      PUSH(ctx, scope->rules, *rule);
    excerpts->taken[*rule] = true;
  }
}

/* An integer comes with all its bits. */
static void take_variable(Context *ctx, Excerpts *excerpts, Scope *scope, Var var) {
  if (var == NO_VAR || excerpts->local[var] != NO_VAR)
    return;
  const uint32_t index = integer_of_bit(excerpts->problem, var);
  const IntegerVariable whole = index == NO_INTEGER ? (IntegerVariable){.first = var, .bits = 1}
                                                    : excerpts->problem->integers.data[index];
  for (Var bit = whole.first; bit < whole.first + whole.bits; bit++) {
    excerpts->local[bit] = 0;
    PUSH(ctx, scope->variables, bit);
    take_rules(ctx, excerpts, scope, graph_neighbours(&excerpts->ties, bit));
  }
}

static void forget_variables(Excerpts *excerpts, const Scope *scope) {
  FOR_EACH (var, scope->variables)
    excerpts->local[*var] = NO_VAR;
}

static void close_scope(Context *ctx, Excerpts *excerpts, Scope *scope) {
  for (size_t i = 0; i < scope->rules.size; i++) {
    const uint32_t rule = scope->rules.data[i];
    const LitSpan lits = rule_literals(excerpts->problem, rule);
    take_variable(ctx, excerpts, scope, rule_defines(excerpts->problem, rule));
    FOR_EACH (lit, lits)
      take_variable(ctx, excerpts, scope, lit_var(*lit));
    spend(ctx, 20 + 5 * (Work)lits.size);
  }
  FOR_EACH (rule, scope->rules)
    excerpts->taken[*rule] = false;
  forget_variables(excerpts, scope);
  sort_indices(ctx, scope->rules.data, scope->rules.size);
  sort_indices(ctx, scope->variables.data, scope->variables.size);
}

Scope scope_of(Context *ctx, Excerpts *excerpts, VertexSpan statements) {
  Scope scope = {0};
  FOR_EACH (statement, statements)
    take_rules(ctx, excerpts, &scope, graph_neighbours(&excerpts->statements->rules, *statement));
  close_scope(ctx, excerpts, &scope);
  return scope;
}

Scope background_scope(Context *ctx, Excerpts *excerpts) {
  Scope scope = {0};
  take_rules(ctx, excerpts, &scope, SPAN(excerpts->background));
  close_scope(ctx, excerpts, &scope);
  return scope;
}

/* Problems */

typedef struct Copy {
  Context *ctx;
  const Excerpts *excerpts;
  Problem *problem;
  Lits factors; /* Scratch, as is the next. */
  Poly left;
} Copy;

static void copy_variables(Copy *copy, const Scope *scope) {
  const Problem *whole = copy->excerpts->problem;
  Problem *problem = copy->problem;
  problem_add_variables(problem, scope->variables.size);
  for (Var local = 0; local < problem->variables; local++) {
    const Var var = scope->variables.data[local];
    const uint32_t index = integer_of_bit(whole, var);
    copy->excerpts->local[var] = local;
    problem->auxiliary.data[local] = whole->auxiliary.data[var];
    if (index == NO_INTEGER || whole->integers.data[index].first != var)
      continue;
    const char *name = integer_name(whole, index);
    names_add(problem->integer_names, (Var)problem->integers.size, name, strlen(name));
    PUSH(problem->ctx, problem->integers, whole->integers.data[index]);
    LAST(problem->integers).first = local;
  }
}

/* Variables keep their order, so a product stays canonical. */
static void copy_factors(Copy *copy, LitSpan factors) {
  copy->factors.size = 0;
  FOR_EACH (lit, factors)
    PUSH(copy->ctx, copy->factors,
         make_lit(copy->excerpts->local[lit_var(*lit)], lit_negated(*lit)));
  spend(copy->ctx, 20 + 5 * (Work)factors.size);
}

/* With the guard false, one more term brings even the farthest left side to the bound. */
static void require_guarded(Copy *copy, Relation relation, Int bound, Var guard) {
  const size_t size = copy->left.coefs.size;
  Int low = {0};
  Int high = {0};
  Int relief = {0};
  terms_range(copy->ctx, &low, &high, poly_terms(&copy->left));
  int_sub(copy->ctx, &relief, bound, relation == AT_LEAST ? low : high);
  if (int_sign(relief) != (relation == AT_LEAST ? 1 : -1))
    return;
  poly_push(copy->ctx, &copy->left, relief, SPAN_OF(make_lit(guard, true)));
  problem_require(copy->problem, poly_terms(&copy->left), relation, bound);
  poly_truncate(&copy->left, size);
}

static void copy_constraint(Copy *copy, const Constraint *constraint, Var guard) {
  Problem *problem = copy->problem;
  const Terms terms = constraint_terms(copy->excerpts->problem, constraint);
  poly_truncate(&copy->left, 0);
  for (size_t i = 0; i < terms.size; i++) {
    copy_factors(copy, term_at(terms, i).factors);
    poly_push(copy->ctx, &copy->left, term_at(terms, i).coef, SPAN(copy->factors));
  }
  if (guard == NO_VAR) {
    problem_require(problem, poly_terms(&copy->left), constraint->relation, constraint->bound);
    if (constraint->defines != NO_VAR)
      LAST(problem->constraints).defines = copy->excerpts->local[constraint->defines];
  } else if (constraint->relation == NOT_EQUAL) {
    const Var equal = problem_define(problem, poly_terms(&copy->left), EQUAL, constraint->bound);
    problem_forbid(problem, SPAN_OF(make_lit(guard, false), make_lit(equal, false)));
  } else {
    if (constraint->relation != AT_MOST)
      require_guarded(copy, AT_LEAST, constraint->bound, guard);
    if (constraint->relation != AT_LEAST)
      require_guarded(copy, AT_MOST, constraint->bound, guard);
  }
}

static void copy_rule(Copy *copy, uint32_t rule, Var guard) {
  const Problem *whole = copy->excerpts->problem;
  const Constraint *constraint = rule_constraint(whole, rule);
  if (constraint) {
    copy_constraint(copy, constraint, guard);
    return;
  }
  copy_factors(copy, rule_literals(whole, rule));
  if (guard != NO_VAR)
    PUSH(copy->ctx, copy->factors, make_lit(guard, false));
  problem_forbid(copy->problem, SPAN(copy->factors));
}

Problem *excerpt(Context *parent, Excerpts *excerpts, const Scope *scope, const Var *guards,
                 size_t guard_count) {
  Problem *problem = problem_new(parent);
  Copy copy = {.ctx = context_child(problem->ctx), .excerpts = excerpts, .problem = problem};
  copy_variables(&copy, scope);
  problem_add_variables(problem, guard_count);
  FOR_EACH (rule, scope->rules) {
    const uint32_t statement = excerpts->statements->of_rule[*rule];
    copy_rule(&copy, *rule, guards && statement != NO_STATEMENT ? guards[statement] : NO_VAR);
  }
  forget_variables(excerpts, scope);
  context_free(copy.ctx);
  return problem;
}
