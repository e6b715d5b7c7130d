#include "method/cover/conflicts.h"

#include "base/bitset.h"
#include "graph/twosat.h"

enum {
  OBJECTIVE_BITS = 57, /* Rewriting a product of negations makes four terms of one. */
  MAX_LINEAR_VERTICES = 4096,
  MAX_QUADRATIC_VERTICES = 1024,
  CLOSURE_TICKS_PER_SIZE = 300,
  TICKS_PER_ARC = 3,
};
static const Work CLOSURE_EFFORT = 30 * MILLISECOND;

bool is_over_two_cnf(const Problem *problem) {
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    if (lists_at(&problem->forbidden, i).size != 2)
      return false;
  return !problem->constraints.size && terms_fit(poly_terms(&problem->objective), OBJECTIVE_BITS);
}

/* Extends `reached`, whose literals are marked, to all that they imply. */
static void close_under_implication(Context *ctx, const Graph *implications, Lits *reached,
                                    bool *marked) {
  for (size_t head = 0; head < reached->size; head++) {
    const VertexSpan targets = graph_neighbours(implications, reached->data[head]);
    FOR_EACH (target, targets) {
      if (!marked[*target])
        PUSH(ctx, *reached, *target);
      marked[*target] = true;
    }
    spend(ctx, TICKS_PER_ARC * (Work)(targets.size + 1));
  }
}

int64_t *linear_gains(Context *ctx, const Problem *problem) {
  int64_t *gains = NEW_ARRAY(ctx, int64_t, 2 * (size_t)problem->variables);
  for (size_t i = 0; i < problem->objective.coefs.size; i++) {
    const Term term = term_at(poly_terms(&problem->objective), i);
    FOR_EACH (lit, term.factors) {
      gains[*lit] -= term.coef.word;
      gains[lit_not(*lit)] += term.coef.word;
    }
  }
  return gains;
}

/* The literals that gain, or none if there are too many. */
static Lits gaining_literals(Context *ctx, const Problem *problem) {
  const int64_t *gains = linear_gains(ctx, problem);
  Lits lits = {0};
  for (Lit lit = 0; lit < 2 * problem->variables; lit++)
    if (gains[lit] > 0)
      PUSH(ctx, lits, lit);
  lits.size = lits.size <= MAX_LINEAR_VERTICES ? lits.size : 0;
  return lits;
}

/* For each variable, the literal that clauses forbid, or else the positive one. There are none if
 * some variable has both forbidden, or there are too many. */
static Lits forbidden_literals(Context *ctx, const Problem *problem) {
  bool *forbidden = NEW_ARRAY(ctx, bool, 2 * (size_t)problem->variables);
  bool *costly = NEW_ARRAY(ctx, bool, problem->variables);
  FOR_EACH (lit, problem->forbidden.lits)
    forbidden[*lit] = true;
  FOR_EACH (lit, problem->objective.products.lits)
    costly[lit_var(*lit)] = true;
  Lits lits = {0};
  for (Lit lit = 0; lit < 2 * problem->variables; lit += 2) {
    if (forbidden[lit] && forbidden[lit_not(lit)])
      return (Lits){0};
    if (forbidden[lit] || forbidden[lit_not(lit)] || costly[lit_var(lit)])
      PUSH(ctx, lits, forbidden[lit_not(lit)] ? lit_not(lit) : lit);
  }
  lits.size = lits.size <= MAX_QUADRATIC_VERTICES ? lits.size : 0;
  return lits;
}

static void allocate_vertices(Context *ctx, Conflicts *conflicts, size_t vertices, bool coupled) {
  conflicts->vertices = (uint32_t)vertices;
  conflicts->words = bitset_words(vertices);
  conflicts->lits = NEW_ARRAY(ctx, Lit, vertices);
  conflicts->rows = NEW_ARRAY(ctx, uint64_t, vertices * conflicts->words);
  conflicts->gains = NEW_ARRAY(ctx, int64_t, vertices);
  conflicts->couplings = coupled ? NEW_ARRAY(ctx, int64_t, vertices * vertices) : NULL;
  conflicts->synergies = coupled ? NEW_ARRAY(ctx, int64_t, vertices) : NULL;
}

static void add_conflict(Conflicts *conflicts, uint32_t a, uint32_t b) {
  bitset_add(conflicts->rows + a * conflicts->words, b);
  bitset_add(conflicts->rows + b * conflicts->words, a);
}

/* Expands a term over the vertices: a factor is either its vertex, or 1 minus its vertex. Every
 * subset of the factors gives one product. */
static void add_term(Conflicts *conflicts, const uint32_t *vertex_of, Term term) {
  for (unsigned subset = 0; subset < 1U << term.factors.size; subset++) {
    int64_t coef = term.coef.word;
    uint32_t vertices[2] = {0};
    size_t size = 0;
    for (size_t i = 0; i < term.factors.size; i++) {
      const uint32_t vertex = vertex_of[lit_var(term.factors.data[i])];
      const bool is_vertex = conflicts->lits[vertex] == term.factors.data[i];
      if (subset >> i & 1) {
        vertices[size++] = vertex;
        coef = is_vertex ? coef : -coef;
      } else if (is_vertex) {
        coef = 0;
      }
    }
    if (size == 0) {
      conflicts->offset += coef;
    } else if (size == 1) {
      conflicts->gains[vertices[0]] -= coef;
    } else {
      conflicts->couplings[(size_t)vertices[0] * conflicts->vertices + vertices[1]] -= coef;
      conflicts->couplings[(size_t)vertices[1] * conflicts->vertices + vertices[0]] -= coef;
    }
  }
}

/* A vertex that implies its own negation gains nothing. Returns false if it takes too long. */
static bool add_implied_conflicts(Context *ctx, Conflicts *conflicts, const uint32_t *vertex_of,
                                  Work until) {
  bool *marked = NEW_ARRAY(ctx, bool, 2 * (size_t)conflicts->variables);
  Lits reached = {0};
  for (uint32_t vertex = 0; vertex < conflicts->vertices; vertex++) {
    if (work_done(ctx) >= until)
      return false;
    reached.size = 0;
    PUSH(ctx, reached, conflicts->lits[vertex]);
    marked[conflicts->lits[vertex]] = true;
    close_under_implication(ctx, &conflicts->implications, &reached, marked);
    FOR_EACH (lit, reached) {
      const uint32_t other = vertex_of[lit_var(*lit)];
      marked[*lit] = false;
      if (other == NO_VERTEX || conflicts->lits[other] == *lit)
        continue;
      if (other == vertex)
        conflicts->gains[vertex] = 0;
      else
        add_conflict(conflicts, vertex, other);
    }
  }
  return true;
}

static void add_penalty_conflicts(Context *ctx, Conflicts *conflicts) {
  for (uint32_t vertex = 0; vertex < conflicts->vertices; vertex++) {
    const int64_t *couplings = couplings_of(conflicts, vertex);
    for (uint32_t other = 0; other < conflicts->vertices; other++)
      if (couplings[other] > 0 && !bitset_has(conflicts_of(conflicts, vertex), other))
        conflicts->synergies[vertex] += couplings[other];
    const int64_t most = conflicts->gains[vertex] + conflicts->synergies[vertex];
    for (uint32_t other = 0; other < conflicts->vertices; other++)
      if (couplings[other] < 0 && most + couplings[other] <= 0)
        add_conflict(conflicts, vertex, other);
    spend(ctx, TICKS_PER_ARC * (Work)conflicts->vertices);
  }
}

/* The vertices that can gain. Each has the most conflicts among itself and those before it. */
static Indices degeneracy_order(Context *ctx, const Conflicts *conflicts) {
  uint64_t *left = NEW_ARRAY(ctx, uint64_t, conflicts->words);
  Indices order = {0};
  for (uint32_t vertex = 0; vertex < conflicts->vertices; vertex++) {
    if (conflicts->gains[vertex] + (conflicts->couplings ? conflicts->synergies[vertex] : 0) > 0) {
      bitset_add(left, vertex);
      PUSH(ctx, order, vertex);
    }
  }
  uint32_t *degrees = NEW_ARRAY(ctx, uint32_t, conflicts->vertices);
  FOR_EACH (vertex, order)
    degrees[*vertex] = bitset_common(conflicts_of(conflicts, *vertex), left, conflicts->words);
  for (size_t size = order.size; size > 1; size--) {
    size_t worst = 0;
    for (size_t i = 1; i < size; i++) {
      const uint32_t a = order.data[i];
      const uint32_t b = order.data[worst];
      if (degrees[a] > degrees[b] ||
          (degrees[a] == degrees[b] && conflicts->gains[a] <= conflicts->gains[b]))
        worst = i;
    }
    const uint32_t last = order.data[worst];
    for (size_t i = worst + 1; i < size; i++)
      order.data[i - 1] = order.data[i];
    order.data[size - 1] = last;
    for (size_t i = 0; i + 1 < size; i++)
      degrees[order.data[i]] -= bitset_has(conflicts_of(conflicts, last), order.data[i]);
    spend(ctx, TICKS_PER_ARC * (Work)size);
  }
  return order;
}

static void copy_in_order(Context *ctx, Conflicts *conflicts, const Conflicts *old, Indices order) {
  allocate_vertices(ctx, conflicts, order.size, old->couplings);
  size_t arcs = 0;
  for (uint32_t vertex = 0; vertex < order.size; vertex++) {
    const uint32_t source = order.data[vertex];
    conflicts->lits[vertex] = old->lits[source];
    conflicts->gains[vertex] = old->gains[source];
    if (old->couplings)
      conflicts->synergies[vertex] = old->synergies[source];
    for (uint32_t other = 0; other < order.size; other++) {
      const bool conflict = bitset_has(conflicts_of(old, source), order.data[other]);
      arcs += conflict;
      if (conflict)
        bitset_add(conflicts->rows + vertex * conflicts->words, other);
      if (old->couplings)
        conflicts->couplings[vertex * order.size + other] =
            conflict ? CONFLICT_COUPLING : couplings_of(old, source)[order.data[other]];
    }
    spend(ctx, TICKS_PER_ARC * (Work)order.size);
  }
  conflicts->density = (double)arcs / (double)MAX(1, order.size * order.size);
}

/* Keeps only the final graph, the implications and the model in `ctx`. */
static Conflicts *build(Context *ctx, Context *scratch, const Problem *problem, bool coupled) {
  const Lits lits = (coupled ? forbidden_literals : gaining_literals)(scratch, problem);
  if (!lits.size)
    return NULL;
  Conflicts draft = {.variables = problem->variables};
  draft.implications = implication_graph(ctx, problem->variables, &problem->forbidden, true);
  const TwoSat two_cnf = two_sat(scratch, &draft.implications);
  if (!two_cnf.satisfiable)
    return NULL;
  draft.model = COPY_ARRAY(ctx, bool, two_cnf.values, problem->variables);
  allocate_vertices(scratch, &draft, lits.size, coupled);
  uint32_t *vertex_of = NEW_ARRAY(scratch, uint32_t, problem->variables);
  memset(vertex_of, UINT8_MAX, problem->variables * sizeof *vertex_of);
  for (uint32_t vertex = 0; vertex < lits.size; vertex++) {
    draft.lits[vertex] = lits.data[vertex];
    vertex_of[lit_var(lits.data[vertex])] = vertex;
    if (coupled)
      draft.model[lit_var(lits.data[vertex])] = lit_negated(lits.data[vertex]);
  }
  for (size_t i = 0; i < problem->objective.coefs.size; i++)
    add_term(&draft, vertex_of, term_at(poly_terms(&problem->objective), i));
  const Work effort = CLOSURE_EFFORT + CLOSURE_TICKS_PER_SIZE * (Work)problem_size(problem);
  if (!add_implied_conflicts(scratch, &draft, vertex_of, work_done(ctx) + effort))
    return NULL;
  if (coupled)
    add_penalty_conflicts(scratch, &draft);
  Conflicts *conflicts = COPY_ARRAY(ctx, Conflicts, &draft, 1);
  copy_in_order(ctx, conflicts, &draft, degeneracy_order(scratch, &draft));
  return conflicts;
}

Conflicts *conflicts_new(Context *ctx, const Problem *problem) {
  const Terms objective = poly_terms(&problem->objective);
  if (!is_over_two_cnf(problem) || terms_degree(objective) > 2)
    return NULL;
  Context *scratch = context_child(ctx);
  Conflicts *conflicts = build(ctx, scratch, problem, terms_degree(objective) == 2);
  context_free(scratch);
  return conflicts;
}

bool *conflicts_solution(Context *ctx, const Conflicts *conflicts, VertexSpan set) {
  bool *values = COPY_ARRAY(ctx, bool, conflicts->model, conflicts->variables);
  bool *marked = NEW_ARRAY(ctx, bool, 2 * (size_t)conflicts->variables);
  Lits reached = {0};
  FOR_EACH (vertex, set) {
    PUSH(ctx, reached, conflicts->lits[*vertex]);
    marked[conflicts->lits[*vertex]] = true;
  }
  close_under_implication(ctx, &conflicts->implications, &reached, marked);
  FOR_EACH (lit, reached)
    values[lit_var(*lit)] = !lit_negated(*lit);
  release(marked);
  RELEASE(reached);
  return values;
}
