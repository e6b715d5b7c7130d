#include "cli/interactions.h"

#include "format/answer.h"
#include "model/linear.h"
#include "model/rules.h"

enum { MAX_PAIRS = 1 << 25 }; /* Of vertices that share a term, a clause or a constraint. */

Vertices find_vertices(Context *ctx, const Problem *problem, bool whole_integers) {
  Vertices vertices = {.of_variable = NEW_ARRAY(ctx, uint32_t, problem->variables)};
  for (Var var = 0; var < problem->variables; var++)
    if (!whole_integers || integer_of_bit(problem, var) == NO_INTEGER)
      vertices.of_variable[var] = vertices.booleans++;
  vertices.count = vertices.booleans;
  for (size_t i = 0; whole_integers && i < problem->integers.size; i++, vertices.count++)
    for (uint32_t bit = 0; bit < problem->integers.data[i].bits; bit++)
      vertices.of_variable[problem->integers.data[i].first + bit] = vertices.count;
  return vertices;
}

typedef struct Scopes {
  Context *ctx;
  const Vertices *vertices;
  LitLists lists;
  Lits scratch;
} Scopes;

static void add_scope(Scopes *scopes, LitSpan lits, Var defined) {
  const uint32_t *vertex_of = scopes->vertices->of_variable;
  scopes->scratch.size = 0;
  if (defined != NO_VAR)
    PUSH(scopes->ctx, scopes->scratch, make_lit(vertex_of[defined], false));
  FOR_EACH (lit, lits)
    PUSH(scopes->ctx, scopes->scratch, make_lit(vertex_of[lit_var(*lit)], false));
  product_normalize(scopes->ctx, &scopes->scratch);
  lists_push(scopes->ctx, &scopes->lists, SPAN(scopes->scratch));
}

static LitLists find_scopes(Context *ctx, const Problem *problem, const Vertices *vertices) {
  Scopes scopes = {.ctx = ctx, .vertices = vertices};
  for (size_t i = 0; i < lists_size(&problem->objective.products); i++)
    add_scope(&scopes, lists_at(&problem->objective.products, i), NO_VAR);
  for (uint32_t rule = 0; rule < problem_rules(problem); rule++)
    add_scope(&scopes, rule_literals(problem, rule), rule_defines(problem, rule));
  return scopes.lists;
}

Interactions find_interactions(Context *ctx, const Problem *problem, const Vertices *vertices) {
  const LitLists scopes = find_scopes(ctx, problem, vertices);
  double pairs = 0;
  for (size_t i = 0; i < lists_size(&scopes); i++) {
    const double size = (double)lists_at(&scopes, i).size;
    pairs += size > 3 ? size * (size - 1) / 2 : 0;
  }
  if (pairs <= MAX_PAIRS)
    return (Interactions){graph_from_scopes(ctx, vertices->count, &scopes), false};
  Edges edges = {0};
  for (size_t i = 0; i < lists_size(&scopes); i++) {
    const LitSpan ring = lists_at(&scopes, i);
    for (size_t j = 0; j < ring.size; j++)
      PUSH(ctx, edges, (Edge){lit_var(ring.data[j]), lit_var(ring.data[(j + 1) % ring.size])});
  }
  return (Interactions){graph_from_edges(ctx, vertices->count, edges.data, edges.size), true};
}

LitLists short_clauses(Context *ctx, const Problem *problem, const Vertices *vertices) {
  const Linear *linear = linearize(ctx, problem);
  LitLists clauses = {0};
  for (size_t i = 0; i < lists_size(&linear->clauses); i++) {
    const LitSpan clause = lists_at(&linear->clauses, i);
    Lit lits[2];
    size_t size = 0;
    for (; size < MIN(clause.size, LENGTH(lits)); size++) {
      const Var var = lit_var(clause.data[size]);
      if (var >= problem->variables || vertices->of_variable[var] >= vertices->booleans)
        break;
      lits[size] = make_lit(vertices->of_variable[var], lit_negated(clause.data[size]));
    }
    if (size && size == clause.size)
      lists_push(ctx, &clauses, (LitSpan){lits, size});
  }
  context_free(linear->ctx);
  return clauses;
}

const char *const *name_vertices(Context *ctx, const Problem *problem, bool literals) {
  VECTOR(const char *) labels = {0};
  for (Var var = 0; var < problem->variables; var++) {
    if (integer_of_bit(problem, var) != NO_INTEGER)
      continue;
    NameBuffer buffer;
    const char *negated = format_text(ctx, "-%s", answer_name(problem, var, &buffer));
    PUSH(ctx, labels, negated + 1);
    if (literals)
      PUSH(ctx, labels, negated);
  }
  for (uint32_t i = 0; !literals && i < problem->integers.size; i++)
    PUSH(ctx, labels, integer_name(problem, i));
  return labels.data;
}
