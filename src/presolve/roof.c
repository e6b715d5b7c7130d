#include "presolve/roof.h"

#include "base/options.h"
#include "graph/components.h"
#include "graph/flow.h"

enum { OBJECTIVE_BITS = 59, FLOW_TICKS_PER_SIZE = 2000, TICKS_PER_SIZE = 10 };

/* The vertices are the literals, then the source and the sink. */
typedef struct Roof {
  Context *ctx;
  Lit literals;
  Pipes pipes;
  int64_t *costs; /* By literal: its linear coefficient, of either sign. */
  int64_t *risks; /* By literal: the most that making it true can cost elsewhere. */
  bool *occurs;   /* By variable. */
} Roof;

static void add_pair(Roof *roof, Lit a, Lit b, int64_t cost) {
  PUSH(roof->ctx, roof->pipes, (Pipe){a, lit_not(b), cost});
  PUSH(roof->ctx, roof->pipes, (Pipe){b, lit_not(a), cost});
}

static void add_term(Roof *roof, int64_t coef, LitSpan factors) {
  if (factors.size == 1) {
    roof->costs[factors.data[0]] += coef;
  } else if (factors.size == 2 && coef > 0) {
    add_pair(roof, factors.data[0], factors.data[1], coef);
  } else if (factors.size == 2) {
    /* c a b = c a - c a ¬b */
    roof->costs[factors.data[0]] += coef;
    add_pair(roof, factors.data[0], lit_not(factors.data[1]), -coef);
  } else {
    FOR_EACH (factor, factors)
      roof->risks[coef > 0 ? *factor : lit_not(*factor)] += coef > 0 ? coef : -coef;
  }
}

static void add_forbidden(Roof *roof, LitSpan product) {
  if (product.size == 2) {
    add_pair(roof, product.data[0], product.data[1], UNBOUNDED_CAPACITY);
    return;
  }
  FOR_EACH (factor, product)
    roof->risks[*factor] = UNBOUNDED_CAPACITY;
}

static void add_constraint(Roof *roof, Terms terms, Relation relation) {
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const bool positive = int_sign(term.coef) > 0;
    FOR_EACH (factor, term.factors) {
      if (relation != (positive ? AT_LEAST : AT_MOST))
        roof->risks[*factor] = UNBOUNDED_CAPACITY;
      if (relation != (positive ? AT_MOST : AT_LEAST))
        roof->risks[lit_not(*factor)] = UNBOUNDED_CAPACITY;
    }
  }
}

static void mark_occurring(Roof *roof, const LitLists *products) {
  FOR_EACH (lit, products->lits)
    roof->occurs[lit_var(*lit)] = true;
}

/* The objective goes first, because its risks are added and the others' overwrite them. */
static Roof roof_new(Context *ctx, const Problem *problem) {
  Roof roof = {.ctx = ctx, .literals = 2 * problem->variables};
  roof.costs = NEW_ARRAY(ctx, int64_t, roof.literals);
  roof.risks = NEW_ARRAY(ctx, int64_t, roof.literals);
  roof.occurs = NEW_ARRAY(ctx, bool, problem->variables);
  const Terms objective = poly_terms(&problem->objective);
  for (size_t i = 0; i < objective.size; i++)
    add_term(&roof, term_at(objective, i).coef.word, term_at(objective, i).factors);
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    add_forbidden(&roof, lists_at(&problem->forbidden, i));
  FOR_EACH (constraint, problem->constraints)
    add_constraint(&roof, constraint_terms(problem, constraint), constraint->relation);
  mark_occurring(&roof, &problem->objective.products);
  mark_occurring(&roof, &problem->forbidden);
  mark_occurring(&roof, &problem->left_sides.products);
  spend(ctx, TICKS_PER_SIZE * (Work)problem_size(problem));
  return roof;
}

/* Returns whether any literal is without an unbounded risk, and so could be chosen. */
static bool connect_terminals(Roof *roof, Edge terminals) {
  bool has_candidate = false;
  for (Lit lit = 0; lit < roof->literals; lit++) {
    const int64_t cost = roof->costs[lit] - roof->costs[lit_not(lit)];
    const int64_t drain = MIN(UNBOUNDED_CAPACITY, MAX(cost, 0) + roof->risks[lit]);
    if (cost < 0)
      PUSH(roof->ctx, roof->pipes, (Pipe){terminals.from, lit, -cost});
    if (drain)
      PUSH(roof->ctx, roof->pipes, (Pipe){lit, terminals.to, drain});
    has_candidate |= roof->occurs[lit_var(lit)] && drain < UNBOUNDED_CAPACITY;
  }
  return has_candidate;
}

/* Whether a component can join the chosen literals and leave them closed and consistent. Arcs back
 * to the source do not count, since it is true already. */
static bool can_choose(const Graph *residual, const Partition *components, const bool *chosen,
                       VertexSpan members, Edge terminals) {
  FOR_EACH (lit, members) {
    const uint32_t own = components->part_of[*lit];
    if (*lit == terminals.to || *lit == terminals.from)
      return false;
    const uint32_t opposite = components->part_of[lit_not(*lit)];
    if (opposite == own || chosen[opposite])
      return false;
    const VertexSpan targets = graph_neighbours(residual, *lit);
    FOR_EACH (target, targets)
      if (*target != terminals.from && components->part_of[*target] != own &&
          !chosen[components->part_of[*target]])
        return false;
  }
  return true;
}

static Lits persistent_literals(const Roof *roof, Graph residual, Edge terminals) {
  Context *ctx = roof->ctx;
  /* Paths through a terminal must not join components. The terminals' arcs come last. */
  residual.starts[terminals.to] = residual.starts[terminals.to + 1] =
      residual.starts[terminals.from];
  const Partition components = strong_components(ctx, &residual);
  const Graph members = partition_members(ctx, &components, residual.vertices);
  bool *chosen = NEW_ARRAY(ctx, bool, components.parts);
  for (uint32_t part = 0; part < components.parts; part++)
    chosen[part] =
        can_choose(&residual, &components, chosen, graph_neighbours(&members, part), terminals);
  Lits lits = {0};
  for (Lit lit = 0; lit < roof->literals; lit++)
    if (roof->occurs[lit_var(lit)] && chosen[components.part_of[lit]])
      PUSH(ctx, lits, lit);
  return lits;
}

bool reduce_by_roof_duality(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  if (!reduction->ctx->options->roof_duality || reduction->keep_solutions ||
      reduction_is_infeasible(reduction) ||
      !terms_fit(poly_terms(&problem->objective), OBJECTIVE_BITS))
    return false;
  Context *ctx = context_child(reduction->ctx);
  Roof roof = roof_new(ctx, problem);
  const Edge terminals = {roof.literals, roof.literals + 1};
  Lits lits = {0};
  if (connect_terminals(&roof, terminals)) {
    const Work effort = MILLISECOND + FLOW_TICKS_PER_SIZE * (Work)problem_size(problem);
    const Flow flow = maximum_flow(ctx, roof.literals + 2, &roof.pipes, terminals, effort);
    lits = persistent_literals(&roof, flow.residual, terminals);
  }
  if (lits.size)
    reduction_fix(reduction, SPAN(lits));
  ctx->statistics->roof_fixed += (int64_t)lits.size;
  context_free(ctx);
  return lits.size > 0;
}
