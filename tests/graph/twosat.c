#include "graph/twosat.h"

#include "support/test.h"

static bool satisfies(const LitLists *clauses, const bool *values) {
  for (size_t i = 0; i < lists_size(clauses); i++) {
    const LitSpan clause = lists_at(clauses, i);
    if (!lit_holds(clause.data[0], values) && !lit_holds(LAST(clause), values))
      return false;
  }
  return true;
}

static void check_cycle(const Graph *graph, Lits cycle) {
  bool contradicts = false;
  for (size_t i = 0; i < cycle.size; i++) {
    const LitSpan implied = graph_neighbours(graph, cycle.data[i]);
    bool follows = false;
    FOR_EACH (lit, implied)
      follows |= *lit == cycle.data[(i + 1) % cycle.size];
    CHECK(follows);
    contradicts |= cycle.data[i] == lit_not(cycle.data[0]);
  }
  CHECK(contradicts);
}

PROPERTY(two_sat, agrees_with_enumeration, 1000) {
  enum { VARIABLES = 7 };
  LitLists clauses = {0};
  for (uint32_t i = random_below(random, 3 * VARIABLES); i; i--)
    lists_push(ctx, &clauses,
               SPAN_OF(random_below(random, 2 * VARIABLES), random_below(random, 2 * VARIABLES)));
  uint32_t possible = 0;
  for (uint32_t bits = 0; bits < 1U << VARIABLES; bits++) {
    bool values[VARIABLES];
    uint32_t lits = 0;
    for (Var var = 0; var < VARIABLES; var++) {
      values[var] = bits >> var & 1;
      lits |= 1U << make_lit(var, !values[var]);
    }
    possible |= satisfies(&clauses, values) ? lits : 0;
  }
  const Graph graph = implication_graph(ctx, VARIABLES, &clauses, false);
  const TwoSat solved = two_sat(ctx, &graph);
  CHECK_EQUAL(solved.satisfiable, possible != 0);
  if (!solved.satisfiable) {
    check_cycle(&graph, solved.cycle);
    return;
  }
  CHECK(satisfies(&clauses, solved.values));
  const Lits forced = forced_literals(ctx, &graph, &solved);
  uint32_t impossible = 0;
  FOR_EACH (lit, forced)
    impossible |= 1U << lit_not(*lit);
  CHECK_EQUAL(impossible, ~possible % (1U << 2 * VARIABLES));
}
