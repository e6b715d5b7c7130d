#include "presolve/couplings.h"

#include <math.h>

double weight_of_terms(Terms terms, size_t least_degree) {
  double weight = 0;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    weight += term.factors.size >= least_degree ? fabs(int_to_double(term.coef)) : 0;
  }
  return weight;
}

static Lit plain(Lit lit) {
  return make_lit(lit_var(lit), false);
}

static Int128 with_sign_of(Lit lit, Int128 coef) {
  return lit_negated(lit) ? -coef : coef;
}

Int128 coupling_of(const Couplings *couplings, Var a, Var b) {
  const uint32_t pair =
      table_find(couplings->pairs, SPAN_OF(make_lit(MIN(a, b), false), make_lit(MAX(a, b), false)));
  spend(couplings->ctx, 40);
  return pair == NO_TERM ? 0 : couplings->values.data[pair];
}

void coupling_add(Couplings *couplings, Var a, Var b, Int128 amount) {
  Context *ctx = couplings->ctx;
  const uint32_t pair = table_intern(
      couplings->pairs, SPAN_OF(make_lit(MIN(a, b), false), make_lit(MAX(a, b), false)));
  if (pair == couplings->values.size) {
    PUSH(ctx, couplings->values, 0);
    PUSH(ctx, couplings->links[a], (Link){b, pair});
    PUSH(ctx, couplings->links[b], (Link){a, pair});
  }
  couplings->values.data[pair] = capped_sum(couplings->values.data[pair], amount);
  spend(ctx, 50);
}

Couplings *couplings_new(Context *ctx, Terms terms, Var variables) {
  Couplings *couplings = NEW(ctx, Couplings);
  *couplings = (Couplings){.ctx = ctx,
                           .variables = variables,
                           .linear = NEW_ARRAY(ctx, Int128, variables),
                           .links = NEW_ARRAY(ctx, Links, variables),
                           .in_longer = NEW_ARRAY(ctx, bool, variables),
                           .pairs = table_new(ctx)};
  table_reserve(couplings->pairs, terms.size);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const Lit *lits = term.factors.data;
    const Int128 coef = term.factors.size ? int_to_i128(term.coef) : 0;
    if (term.factors.size == 1)
      couplings->linear[lit_var(lits[0])] += with_sign_of(lits[0], coef);
    for (size_t j = 0; term.factors.size > 2 && j < term.factors.size; j++)
      couplings->in_longer[lit_var(lits[j])] = true;
    if (term.factors.size != 2)
      continue;
    coupling_add(couplings, lit_var(lits[0]), lit_var(lits[1]),
                 with_sign_of(lits[0], with_sign_of(lits[1], coef)));
    for (size_t j = 0; j < 2; j++)
      if (lit_negated(lits[1 - j]))
        couplings->linear[lit_var(lits[j])] += with_sign_of(lits[j], coef);
  }
  return couplings;
}

void add_as_it_is(Context *ctx, TermTable *table, Int128 coef, LitSpan factors) {
  Int exact = {0};
  int_set_i128(ctx, &exact, coef);
  table_add(table, exact, factors);
  int_clear(&exact);
}

static void add_linear(Context *ctx, TermTable *table, Int128 coef, Lit lit) {
  add_as_it_is(ctx, table, with_sign_of(lit, coef), SPAN_OF(plain(lit)));
  if (lit_negated(lit))
    add_as_it_is(ctx, table, coef, EMPTY_SPAN);
}

void add_multiplied_out(Context *ctx, TermTable *table, Int128 coef, LitSpan factors) {
  const Lit *lits = factors.data;
  if (factors.size == 1) {
    add_linear(ctx, table, coef, lits[0]);
  } else if (factors.size == 2) {
    const Int128 first = with_sign_of(lits[0], coef);
    add_as_it_is(ctx, table, with_sign_of(lits[1], first), SPAN_OF(plain(lits[0]), plain(lits[1])));
    if (lit_negated(lits[1]))
      add_as_it_is(ctx, table, first, SPAN_OF(plain(lits[0])));
    if (lit_negated(lits[0]))
      add_linear(ctx, table, coef, lits[1]);
  } else {
    add_as_it_is(ctx, table, coef, factors);
  }
}

TermTable *table_multiplied_out(Context *ctx, Terms terms) {
  TermTable *table = table_new(ctx);
  table_reserve(table, terms.size);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (term.factors.size)
      add_multiplied_out(ctx, table, int_to_i128(term.coef), term.factors);
    else
      table_add(table, term.coef, term.factors);
    spend(ctx, 30);
  }
  return table;
}

bool *constrained_variables(Context *ctx, const Problem *problem) {
  bool *constrained = NEW_ARRAY(ctx, bool, problem->variables);
  FOR_EACH (lit, problem->forbidden.lits)
    constrained[lit_var(*lit)] = true;
  FOR_EACH (lit, problem->left_sides.products.lits)
    constrained[lit_var(*lit)] = true;
  return constrained;
}

Problem *problem_with_objective(Context *parent, const Problem *problem, Terms terms) {
  Problem *changed = problem_new_like(parent, problem);
  problem_set_minimized(changed, terms);
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    problem_forbid(changed, lists_at(&problem->forbidden, i));
  FOR_EACH (constraint, problem->constraints)
    problem_restate(changed, problem, constraint);
  return changed;
}
