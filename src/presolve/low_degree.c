#include "presolve/low_degree.h"

#include "base/options.h"
#include "base/sort.h"
#include "graph/graph.h"
#include "model/soft_clauses.h"

enum {
  MAX_NEIGHBOURS = 3,
  MAX_POINTS = 1 << MAX_NEIGHBOURS,
  /* Rounds go on while each removes a variable for so many factors, so they take linear time. */
  FACTORS_PER_REMOVAL = 1024,
  TICKS_PER_VARIABLE = 1200,
  TICKS_PER_FACTOR = 20,
};

/* One round removes variables of which no two share a term. */
typedef struct Round {
  Context *ctx;
  Reduction *reduction;
  Terms objective;
  size_t degree;
  bool as_clauses;   /* The terms are soft clauses, and must stay so. */
  Graph occurrences; /* From each variable to its terms. */
  bool *kept;        /* By variable: it must stay, in this round at least. */
  bool *dropped;     /* By term. */
  bool *values;
  TermTable *sum;

  Var neighbours[MAX_NEIGHBOURS]; /* Those of the variable at hand, ascending. */
  uint32_t count;
  Poly gain; /* What it costs to set the variable, as a function of them. */
  Int best[MAX_POINTS];
  Poly replacement; /* Of its terms. */
  Lits factors;
} Round;

static bool find_neighbours(Round *round, Var var) {
  const VertexSpan terms = graph_neighbours(&round->occurrences, var);
  round->count = 0;
  FOR_EACH (term, terms) {
    const LitSpan factors = term_at(round->objective, *term).factors;
    FOR_EACH (lit, factors) {
      bool known = lit_var(*lit) == var;
      for (uint32_t i = 0; i < round->count; i++)
        known |= round->neighbours[i] == lit_var(*lit);
      if (!known && round->count == MAX_NEIGHBOURS)
        return false;
      if (!known)
        round->neighbours[round->count++] = lit_var(*lit);
    }
  }
  sort_indices(round->ctx, round->neighbours, round->count);
  return terms.size > 0;
}

static void find_gain(Round *round, Var var) {
  const VertexSpan terms = graph_neighbours(&round->occurrences, var);
  Int coef = {0};
  poly_truncate(&round->gain, 0);
  FOR_EACH (index, terms) {
    const Term term = term_at(round->objective, *index);
    round->factors.size = 0;
    FOR_EACH (lit, term.factors) {
      if (lit_var(*lit) == var)
        int_mul(round->ctx, &coef, term.coef, SMALL(lit_negated(*lit) ? -1 : 1));
      else
        PUSH(round->ctx, round->factors, *lit);
    }
    poly_push(round->ctx, &round->gain, coef, SPAN(round->factors));
  }
  int_clear(&coef);
}

/* Sets `best` to the least that the variable's terms can cost, by the neighbours' values. */
static void tabulate(Round *round, Var var) {
  Context *ctx = round->ctx;
  const VertexSpan terms = graph_neighbours(&round->occurrences, var);
  const uint32_t points = 1U << round->count;
  Int *best = round->best;
  round->values[var] = false;
  for (uint32_t point = 0; point < points; point++) {
    for (uint32_t i = 0; i < round->count; i++)
      round->values[round->neighbours[i]] = point >> i & 1;
    terms_evaluate(ctx, &best[point], poly_terms(&round->gain), round->values);
    if (int_sign(best[point]) > 0)
      int_clear(&best[point]);
    FOR_EACH (index, terms) {
      const Term term = term_at(round->objective, *index);
      if (product_holds(term.factors, round->values))
        int_add(ctx, &best[point], best[point], term.coef);
    }
  }
}

/* Adds the product that holds where the neighbours in `scope` have their values in `point`. Returns
 * whether its degree is low enough. */
static bool add_product(Round *round, Int coef, uint32_t scope, uint32_t point) {
  round->factors.size = 0;
  for (uint32_t i = 0; i < round->count; i++)
    if (scope >> i & 1)
      PUSH(round->ctx, round->factors, make_lit(round->neighbours[i], !(point >> i & 1)));
  poly_push(round->ctx, &round->replacement, coef, SPAN(round->factors));
  return round->factors.size <= round->degree;
}

/* Restates `best` in products without negation. Returns whether their degree is low enough. */
static bool interpolate(Round *round) {
  Context *ctx = round->ctx;
  const uint32_t points = 1U << round->count;
  Int *best = round->best;
  for (uint32_t bit = 1; bit < points; bit *= 2)
    for (uint32_t point = bit; point < points; point = (point + 1) | bit)
      int_sub(ctx, &best[point], best[point], best[point ^ bit]);
  for (uint32_t point = 0; point < points; point++)
    if (!int_is_zero(best[point]) && !add_product(round, best[point], point, point))
      return false;
  return true;
}

/* Moves the least value of `best` on a face of the cube into the face's product. */
static bool peel_face(Round *round, uint32_t scope, uint32_t corner) {
  const uint32_t points = 1U << round->count;
  Int least = int_copy(round->ctx, round->best[corner]);
  for (uint32_t point = 0; point < points; point++)
    if ((point & scope) == corner && int_compare(round->best[point], least) < 0)
      int_set(round->ctx, &least, round->best[point]);
  for (uint32_t point = 0; point < points; point++)
    if ((point & scope) == corner)
      int_sub(round->ctx, &round->best[point], round->best[point], least);
  const bool fits = int_is_zero(least) || add_product(round, least, scope, corner);
  int_clear(&least);
  return fits;
}

/* Restates `best` as a constant and products of positive weight, the shortest first. Then zero
 * stays the cost of satisfying every clause, which cores rest on. Returns whether they are few. */
static bool peel(Round *round, size_t most) {
  const uint32_t points = 1U << round->count;
  peel_face(round, 0, 0);
  most += round->replacement.coefs.size;
  for (int degree = 1; degree <= MAX_NEIGHBOURS; degree++)
    for (uint32_t scope = 1; scope < points; scope++)
      for (uint32_t corner = 0; __builtin_popcount(scope) == degree && corner <= scope; corner++)
        if ((corner & scope) == corner && !peel_face(round, scope, corner))
          return false;
  return round->replacement.coefs.size <= most;
}

static bool try_variable(Round *round, Var var) {
  if (round->kept[var] || !find_neighbours(round, var))
    return false;
  spend(round->ctx, TICKS_PER_VARIABLE);
  find_gain(round, var);
  tabulate(round, var);
  const VertexSpan terms = graph_neighbours(&round->occurrences, var);
  poly_truncate(&round->replacement, 0);
  if (!(round->as_clauses ? peel(round, terms.size) : interpolate(round)))
    return false;
  reduction_record(round->reduction, var, poly_terms(&round->gain));
  for (size_t i = 0; i < round->replacement.coefs.size; i++) {
    const Term term = term_at(poly_terms(&round->replacement), i);
    table_add(round->sum, term.coef, term.factors);
  }
  FOR_EACH (term, terms)
    round->dropped[*term] = true;
  for (uint32_t i = 0; i < round->count; i++)
    round->kept[round->neighbours[i]] = true;
  return true;
}

/* Returns the number of variables removed, and if there are any, appends what is left to `rest`. */
static size_t run_round(Context *ctx, Reduction *reduction, const Poly *objective,
                        const bool *constrained, bool as_clauses, Poly *rest) {
  const Var variables = reduction->problem->variables;
  Context *scratch = context_child(ctx);
  Round round = {.ctx = scratch,
                 .reduction = reduction,
                 .objective = poly_terms(objective),
                 .degree = terms_degree(poly_terms(objective)),
                 .as_clauses = as_clauses,
                 .occurrences = graph_of_occurrences(scratch, variables, &objective->products),
                 .kept = COPY_ARRAY(scratch, bool, constrained, variables),
                 .dropped = NEW_ARRAY(scratch, bool, objective->coefs.size),
                 .values = NEW_ARRAY(scratch, bool, variables),
                 .sum = table_new(scratch)};
  spend(ctx, TICKS_PER_FACTOR * (Work)objective->products.lits.size);
  size_t removed = 0;
  for (Var var = 0; var < variables; var++)
    removed += try_variable(&round, var);
  for (size_t i = 0; removed && i < round.objective.size; i++)
    if (!round.dropped[i])
      table_add(round.sum, term_at(round.objective, i).coef, term_at(round.objective, i).factors);
  table_drain(round.sum, ctx, rest);
  context_free(scratch);
  return removed;
}

static bool *find_constrained(Context *ctx, const Problem *problem) {
  bool *constrained = NEW_ARRAY(ctx, bool, problem->variables);
  FOR_EACH (lit, problem->forbidden.lits)
    constrained[lit_var(*lit)] = true;
  FOR_EACH (lit, problem->left_sides.products.lits)
    constrained[lit_var(*lit)] = true;
  return constrained;
}

bool eliminate_low_degree(Reduction *reduction) {
  if (!reduction->ctx->options->low_degree || reduction->keep_solutions)
    return false;
  Context *ctx = context_child(reduction->ctx);
  const bool *constrained = find_constrained(ctx, reduction->problem);
  const Poly *objective = &reduction->problem->objective;
  const bool as_clauses =
      ctx->options->keep_soft_clauses && are_soft_clauses(poly_terms(objective));
  Poly reduced = {0};
  for (size_t removed = SIZE_MAX; removed > objective->products.lits.size / FACTORS_PER_REMOVAL;) {
    Poly rest = {0};
    removed = run_round(ctx, reduction, objective, constrained, as_clauses, &rest);
    if (!removed)
      break;
    poly_release(&reduced);
    reduced = rest;
    objective = &reduced;
    ctx->statistics->low_degree_variables += (int64_t)removed;
  }
  const bool changed = objective == &reduced;
  if (changed) {
    Problem *problem = problem_copy(reduction->ctx, reduction->problem);
    problem_set_minimized(problem, poly_terms(objective));
    reduction_replace(reduction, problem);
  }
  context_free(ctx);
  return changed;
}
