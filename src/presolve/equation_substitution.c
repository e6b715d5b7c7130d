/* Substitutes the linear equations in the other linear constraints, and keeps a result that is much
 * shorter. What a circuit of adders says of its outputs becomes a statement about its inputs, and
 * often a trivial one. The equations stay, since they propagate well, and each new constraint is
 * the old one plus multiples of them. A longer result is kept only if it is plainly impossible. */
#include "base/heap.h"
#include "base/options.h"
#include "base/sort.h"
#include "presolve/linear.h"

/* The work allowed for each term of the constraints. */
enum { TICKS_PER_TERM = 200 };
/* A result is held against the clauses only if that costs little more than it did itself. */
enum { CLAUSES_PER_TERM = 16 };
/* Coefficients may grow to this size, which the engine holds in words. */
enum { HARMLESS_BITS = 30 };

/* An equation, solved for a variable with the coefficient 1 or -1 that no later one has. */
typedef struct Rule {
  const Constraint *equation;
  Var var;
  int sign;
} Rule;

typedef struct Rewriter {
  Context *ctx;
  const Problem *problem;
  VECTOR(Rule) rules;
  uint32_t *rule_of; /* By variable: one more than the index, or 0. */
  Heap pending;      /* The rules whose variables may be in the constraint at hand, */
  Int *coefs;        /* which has these by variable, */
  bool *listed;
  Indices vars;
  Int bound;
} Rewriter;

static bool is_linear(const Problem *problem, const Constraint *constraint) {
  const Terms terms = constraint_terms(problem, constraint);
  for (size_t i = 0; i < terms.size; i++)
    if (term_at(terms, i).factors.size != 1 || lit_negated(term_at(terms, i).factors.data[0]))
      return false;
  return true;
}

static Var var_at(Terms terms, size_t index) {
  return lit_var(term_at(terms, index).factors.data[0]);
}

/* The equations that have a variable and are not yet rules. */
typedef struct Uses {
  uint32_t count;
  uint32_t equations; /* The exclusive or of their indices. */
} Uses;

/* 1 or -1 if that is the variable's coefficient, else 0. */
static int unit_sign(Terms terms, Var var) {
  size_t i = 0;
  while (var_at(terms, i) != var)
    i++;
  return int_bits(term_at(terms, i).coef) == 1 ? int_sign(term_at(terms, i).coef) : 0;
}

/* The variables of just one equation. Those that an inequality has too lie on top, since the rules
 * for others would find nothing to replace. */
static Indices first_pivots(Context *ctx, const Problem *problem, const Uses *uses) {
  bool *wanted = NEW_ARRAY(ctx, bool, problem->variables);
  FOR_EACH (constraint, problem->constraints) {
    for (size_t i = 0; constraint->relation != EQUAL && i < constraint->size; i++)
      wanted[var_at(constraint_terms(problem, constraint), i)] = true;
  }
  Indices pivots = {0};
  for (int top = 0; top < 2; top++)
    for (Var var = 0; var < problem->variables; var++)
      if (uses[var].count == 1 && wanted[var] == top)
        PUSH(ctx, pivots, var);
  return pivots;
}

/* Takes away one equation after another that has a variable to itself. */
static void find_rules(Rewriter *rewriter, Work until) {
  Context *ctx = rewriter->ctx;
  const Problem *problem = rewriter->problem;
  Uses *uses = NEW_ARRAY(ctx, Uses, problem->variables);
  for (uint32_t index = 0; index < problem->constraints.size; index++) {
    const Constraint *equation = &problem->constraints.data[index];
    if (equation->relation != EQUAL || !is_linear(problem, equation))
      continue;
    for (size_t i = 0; i < equation->size; i++) {
      Uses *use = &uses[var_at(constraint_terms(problem, equation), i)];
      *use = (Uses){use->count + 1, use->equations ^ index};
    }
  }
  Indices pivots = first_pivots(ctx, problem, uses);
  while (pivots.size && work_done(ctx) < until) {
    const Var var = POP(pivots);
    const uint32_t index = uses[var].equations;
    if (uses[var].count != 1)
      continue;
    const Terms terms = constraint_terms(problem, &problem->constraints.data[index]);
    const Rule rule = {&problem->constraints.data[index], var, unit_sign(terms, var)};
    spend(ctx, 4 * (Work)terms.size);
    if (!rule.sign)
      continue;
    PUSH(ctx, rewriter->rules, rule);
    rewriter->rule_of[var] = (uint32_t)rewriter->rules.size;
    for (size_t i = 0; i < terms.size; i++) {
      Uses *use = &uses[var_at(terms, i)];
      *use = (Uses){use->count - 1, use->equations ^ index};
      if (use->count == 1)
        PUSH(ctx, pivots, var_at(terms, i));
    }
  }
}

static void add_multiple(Rewriter *rewriter, const Constraint *constraint, Int factor) {
  Context *ctx = rewriter->ctx;
  const Terms terms = constraint_terms(rewriter->problem, constraint);
  int_add_mul(ctx, &rewriter->bound, factor, constraint->bound);
  for (size_t i = 0; i < terms.size; i++) {
    const Var var = var_at(terms, i);
    int_add_mul(ctx, &rewriter->coefs[var], factor, term_at(terms, i).coef);
    if (rewriter->listed[var])
      continue;
    rewriter->listed[var] = true;
    PUSH(ctx, rewriter->vars, var);
    if (rewriter->rule_of[var])
      heap_push(&rewriter->pending, rewriter->rule_of[var] - 1);
  }
  spend(ctx, (Work)terms.size * (20 + (Work)int_bits(factor) / 8));
}

static size_t largest_bits(Terms terms) {
  size_t bits = 0;
  for (size_t i = 0; i < terms.size; i++)
    bits = MAX(bits, int_bits(term_at(terms, i).coef));
  return bits;
}

/* Whether the literal moves the left side in this direction. */
static bool helps(const Rewriter *rewriter, Lit lit, int direction) {
  return int_sign(rewriter->coefs[lit_var(lit)]) == (lit_negated(lit) ? -direction : direction);
}

/* Whether the left side cannot get to the bound, upward for 1 and downward for -1. Of two literals
 * that exclude each other, one must fail to help. It uses up the coefficients. */
static bool falls_short(Rewriter *rewriter, int direction) {
  Context *ctx = rewriter->ctx;
  const LitLists *forbidden = &rewriter->problem->forbidden;
  Int reach = {0};
  Int sizes[2] = {0};
  FOR_EACH (var, rewriter->vars) {
    if (helps(rewriter, make_lit(*var, false), direction))
      int_add(ctx, &reach, reach, rewriter->coefs[*var]);
  }
  for (size_t i = 0; i < lists_size(forbidden); i++) {
    const LitSpan pair = lists_at(forbidden, i);
    if (pair.size != 2 || !helps(rewriter, pair.data[0], direction) ||
        !helps(rewriter, pair.data[1], direction))
      continue;
    for (size_t k = 0; k < 2; k++)
      int_abs(ctx, &sizes[k], rewriter->coefs[lit_var(pair.data[k])]);
    const Int lost = sizes[int_compare(sizes[1], sizes[0]) < 0];
    int_add_mul(ctx, &reach, lost, SMALL(-direction));
    FOR_EACH (lit, pair) {
      Int *coef = &rewriter->coefs[lit_var(*lit)];
      int_add_mul(ctx, coef, lost, SMALL(-int_sign(*coef)));
    }
  }
  spend(ctx, 4 * (Work)lists_size(forbidden) + 10 * (Work)rewriter->vars.size);
  return int_compare(reach, rewriter->bound) * direction < 0;
}

/* Sets `left` and `bound` to the constraint with the rules applied. Returns whether it is better.
 */
static bool rewrite(Rewriter *rewriter, const Constraint *constraint, Poly *left, Work until) {
  Context *ctx = rewriter->ctx;
  Int factor = {0};
  int_set(ctx, &rewriter->bound, SMALL(0));
  add_multiple(rewriter, constraint, SMALL(1));
  while (rewriter->pending.size) {
    const Rule *rule = &rewriter->rules.data[heap_pop(&rewriter->pending)];
    int_mul(ctx, &factor, rewriter->coefs[rule->var], SMALL(-rule->sign));
    if (!int_is_zero(factor) && work_done(ctx) < until)
      add_multiple(rewriter, rule->equation, factor);
  }
  int_clear(&factor);
  poly_truncate(left, 0);
  for (size_t i = rewriter->vars.size; i-- > 0;) {
    const Var var = rewriter->vars.data[i];
    if (!int_is_zero(rewriter->coefs[var]))
      poly_push(ctx, left, rewriter->coefs[var], SPAN_OF(make_lit(var, false)));
  }
  const bool impossible =
      constraint->relation != NOT_EQUAL && rewriter->vars.size > constraint->size &&
      lists_size(&rewriter->problem->forbidden) <= CLAUSES_PER_TERM * rewriter->vars.size &&
      falls_short(rewriter, constraint->relation == AT_LEAST ? 1 : -1);
  while (rewriter->vars.size) {
    const Var var = POP(rewriter->vars);
    int_set(ctx, &rewriter->coefs[var], SMALL(0));
    rewriter->listed[var] = false;
  }
  if (impossible) {
    poly_truncate(left, 0);
    int_set(ctx, &rewriter->bound, SMALL(constraint->relation == AT_LEAST ? 1 : -1));
  }
  const Terms before = constraint_terms(rewriter->problem, constraint);
  return 2 * left->coefs.size <= before.size &&
         largest_bits(poly_terms(left)) <= MAX(largest_bits(before), HARMLESS_BITS);
}

/* The constraints that may be rewritten, longest first, since they have most to gain. */
static Indices candidates(Context *ctx, const Problem *problem) {
  VECTOR(Ranked) ranked = {0};
  for (uint32_t i = 0; i < problem->constraints.size; i++) {
    const Constraint *constraint = &problem->constraints.data[i];
    if (constraint->relation != EQUAL && is_linear(problem, constraint))
      PUSH(ctx, ranked, (Ranked){-(double)constraint->size, i});
  }
  sort_ranked(ctx, ranked.data, ranked.size);
  Indices indices = {0};
  FOR_EACH (entry, ranked) {
    PUSH(ctx, indices, entry->item);
  }
  return indices;
}

static void copy_the_rest(Problem *result, const Problem *problem, const bool *rewritten) {
  problem_set_minimized(result, poly_terms(&problem->objective));
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    problem_forbid(result, lists_at(&problem->forbidden, i));
  for (size_t i = 0; i < problem->constraints.size; i++)
    if (!rewritten[i])
      problem_restate(result, problem, &problem->constraints.data[i]);
}

/* Returns the new problem, or NULL if nothing got shorter. */
static Problem *rewrite_all(Rewriter *rewriter, Context *parent, Work until) {
  Context *ctx = rewriter->ctx;
  const Problem *problem = rewriter->problem;
  rewriter->coefs = NEW_ARRAY(ctx, Int, problem->variables);
  rewriter->listed = NEW_ARRAY(ctx, bool, problem->variables);
  heap_reserve(ctx, &rewriter->pending, (uint32_t)rewriter->rules.size);
  for (uint32_t rule = 0; rule < rewriter->rules.size; rule++)
    heap_set_key(&rewriter->pending, rule, -(double)rule);
  const Indices order = candidates(ctx, problem);
  bool *rewritten = NEW_ARRAY(ctx, bool, problem->constraints.size);
  Problem *result = NULL;
  Poly left = {0};
  for (size_t i = 0; i < order.size && work_done(ctx) < until; i++) {
    const Constraint *constraint = &problem->constraints.data[order.data[i]];
    if (!rewrite(rewriter, constraint, &left, until))
      continue;
    result = result ? result : problem_new_like(parent, problem);
    problem_require(result, poly_terms(&left), constraint->relation, rewriter->bound);
    rewritten[order.data[i]] = true;
    ctx->statistics->substituted++;
  }
  if (result)
    copy_the_rest(result, problem, rewritten);
  return result;
}

bool reduce_by_equations(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  if (!reduction->ctx->options->substitution || problem->constraints.size < 2)
    return false;
  Context *ctx = context_child(reduction->ctx);
  const Work until =
      work_done(ctx) + 100 * MICROSECOND + TICKS_PER_TERM * (Work)problem->left_sides.coefs.size;
  Rewriter rewriter = {
      .ctx = ctx, .problem = problem, .rule_of = NEW_ARRAY(ctx, uint32_t, problem->variables)};
  find_rules(&rewriter, until);
  Problem *result = rewriter.rules.size ? rewrite_all(&rewriter, reduction->ctx, until) : NULL;
  context_free(ctx);
  if (result)
    reduction_replace(reduction, result);
  return result != NULL;
}
