#include "presolve/fold.h"

#include "base/options.h"

enum { OBJECTIVE_BITS = 60, TICKS_PER_NEIGHBOUR = 3, TICKS_PER_VISIT = 30, TICKS_PER_SIZE = 400 };

/* A literal, as a vertex of the graph of forbidden pairs. */
typedef struct Vertex {
  Lits neighbours; /* Removed ones linger until the next `neighbours_of`. */
  int64_t gain;    /* If plain: what making it true takes off the objective. */
  uint64_t mark;
  uint32_t degree;
  bool plain;
  bool removed;
  bool queued;
} Vertex;

typedef struct Folder {
  Context *ctx;
  Reduction *reduction;
  Vertex *vertices; /* By literal. */
  int64_t offset;   /* The plain variables cost this, less the gains of their true vertices. */
  uint64_t mark;
  Lits queue;
  Lits around; /* The neighbours of the vertex at hand. */
  Poly step;
  int64_t removed;
} Folder;

static void enqueue(Folder *folder, Lit lit) {
  Vertex *vertex = &folder->vertices[lit];
  if (!vertex->plain || vertex->queued)
    return;
  vertex->queued = true;
  PUSH(folder->ctx, folder->queue, lit);
}

static void add_edge(Folder *folder, Lit a, Lit b) {
  PUSH(folder->ctx, folder->vertices[a].neighbours, b);
  PUSH(folder->ctx, folder->vertices[b].neighbours, a);
  folder->vertices[a].degree++;
  folder->vertices[b].degree++;
}

static LitSpan neighbours_of(Folder *folder, Lit lit) {
  Lits *neighbours = &folder->vertices[lit].neighbours;
  if (neighbours->size > folder->vertices[lit].degree) {
    size_t size = 0;
    FOR_EACH (other, *neighbours)
      if (!folder->vertices[*other].removed)
        neighbours->data[size++] = *other;
    spend(folder->ctx, TICKS_PER_NEIGHBOUR * (Work)neighbours->size);
    neighbours->size = size;
  }
  return SPAN(*neighbours);
}

static void mark_all(Folder *folder, LitSpan lits) {
  folder->mark++;
  FOR_EACH (lit, lits)
    folder->vertices[*lit].mark = folder->mark;
  spend(folder->ctx, TICKS_PER_NEIGHBOUR * (Work)lits.size);
}

static bool is_marked(const Folder *folder, Lit lit) {
  return folder->vertices[lit].mark == folder->mark;
}

/* Removes a vertex. Its literal is to be true exactly when `possible` is set and none of the
 * literals in `unless` is true. */
static void remove_vertex(Folder *folder, Lit lit, bool possible, LitSpan unless) {
  const int64_t sign = lit_negated(lit) ? -1 : 1;
  poly_truncate(&folder->step, 0);
  poly_push(folder->ctx, &folder->step, SMALL(possible ? -sign : sign), EMPTY_SPAN);
  FOR_EACH (other, unless)
    poly_push(folder->ctx, &folder->step, SMALL(2 * sign), SPAN_OF(*other));
  reduction_record(folder->reduction, lit_var(lit), poly_terms(&folder->step));

  const LitSpan neighbours = neighbours_of(folder, lit);
  FOR_EACH (other, neighbours) {
    folder->vertices[*other].degree--;
    enqueue(folder, *other);
  }
  folder->vertices[lit].removed = true;
  folder->removed++;
  spend(folder->ctx, TICKS_PER_VISIT + TICKS_PER_NEIGHBOUR * (Work)neighbours.size);
}

static void drop(Folder *folder, Lit lit) {
  remove_vertex(folder, lit, false, EMPTY_SPAN);
}

static void take(Folder *folder, Lit lit) {
  FOR_EACH (other, folder->around)
    drop(folder, *other);
  folder->offset -= folder->vertices[lit].gain;
  remove_vertex(folder, lit, true, EMPTY_SPAN);
}

/* At most one of the neighbours is true, and the vertex is best true when none is. So its gain is
 * had anyway, and they gain only what they have beyond it. */
static void transfer(Folder *folder, Lit lit) {
  const int64_t gain = folder->vertices[lit].gain;
  folder->offset -= gain;
  FOR_EACH (other, folder->around)
    folder->vertices[*other].gain -= gain;
  remove_vertex(folder, lit, true, SPAN(folder->around));
}

/* A vertex gains no less than either of its two neighbours, which are not adjacent. Then it is true
 * or they both are, and the three become one. */
static void fold(Folder *folder, Lit lit, Lit kept, Lit merged) {
  Vertex *vertices = folder->vertices;
  folder->offset -= vertices[lit].gain;
  vertices[kept].gain += vertices[merged].gain - vertices[lit].gain;
  remove_vertex(folder, lit, true, SPAN_OF(kept));
  mark_all(folder, neighbours_of(folder, kept));
  const LitSpan inherited = neighbours_of(folder, merged);
  FOR_EACH (other, inherited)
    if (!is_marked(folder, *other))
      add_edge(folder, kept, *other);
  remove_vertex(folder, merged, true, SPAN_OF(lit_not(kept)));
}

/* Whether a marked vertex is adjacent to all the other marked ones, which are those `around`. */
static bool sees_all_around(Folder *folder, Lit lit) {
  const size_t wanted = folder->around.size - 1;
  if (!wanted)
    return true;
  if (folder->vertices[lit].degree <= wanted)
    return false;
  const LitSpan neighbours = neighbours_of(folder, lit);
  size_t found = 0;
  size_t at = 0;
  for (; found < wanted && wanted - found <= neighbours.size - at; at++)
    found += is_marked(folder, neighbours.data[at]);
  spend(folder->ctx, TICKS_PER_NEIGHBOUR * (Work)(at + 1));
  return found == wanted;
}

static void reduce_degree_two(Folder *folder, Lit lit) {
  const Vertex *vertices = folder->vertices;
  Lit larger = folder->around.data[0];
  Lit smaller = folder->around.data[1];
  if (vertices[larger].degree < vertices[smaller].degree)
    SWAP(larger, smaller);
  if (sees_all_around(folder, smaller))
    transfer(folder, lit);
  else if (vertices[lit].gain >= MAX(vertices[larger].gain, vertices[smaller].gain))
    fold(folder, lit, larger, smaller);
}

/* A neighbour that conflicts with all the others, and gains no more, can give way to the vertex. */
static void reduce_by_dominance(Folder *folder, Lit lit, bool all_plain) {
  bool is_clique = all_plain;
  FOR_EACH (other, folder->around) {
    const Vertex *neighbour = &folder->vertices[*other];
    const bool is_lighter = neighbour->plain && neighbour->gain <= folder->vertices[lit].gain;
    if (!is_lighter && !is_clique)
      continue;
    if (!sees_all_around(folder, *other)) {
      is_clique = false;
    } else if (is_lighter) {
      drop(folder, *other);
      return;
    }
  }
  if (is_clique)
    transfer(folder, lit);
}

static void visit(Folder *folder, Lit lit) {
  const Vertex *vertices = folder->vertices;
  if (vertices[lit].gain <= 0) {
    drop(folder, lit);
    return;
  }
  const LitSpan neighbours = neighbours_of(folder, lit);
  folder->around.size = 0;
  APPEND(folder->ctx, folder->around, neighbours.data, neighbours.size);
  mark_all(folder, neighbours);
  bool all_plain = true;
  int64_t rival = 0;
  FOR_EACH (other, neighbours) {
    all_plain &= vertices[*other].plain;
    rival += MAX(vertices[*other].gain, 0);
  }
  if (all_plain && vertices[lit].gain >= rival)
    take(folder, lit);
  else if (all_plain && neighbours.size == 2)
    reduce_degree_two(folder, lit);
  else
    reduce_by_dominance(folder, lit, all_plain);
}

/* By literal: whether it is a plain vertex. Returns NULL if none is. */
static bool *find_plain(Context *ctx, const Problem *problem) {
  bool *paired = NEW_ARRAY(ctx, bool, 2 * (size_t)problem->variables);
  bool *elsewhere = NEW_ARRAY(ctx, bool, problem->variables);
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    const LitSpan product = lists_at(&problem->forbidden, i);
    FOR_EACH (lit, product)
      *(product.size == 2 ? &paired[*lit] : &elsewhere[lit_var(*lit)]) = true;
  }
  for (size_t i = 0; i < problem->objective.coefs.size; i++) {
    const LitSpan factors = lists_at(&problem->objective.products, i);
    FOR_EACH (lit, factors)
      elsewhere[lit_var(*lit)] |= factors.size > 1;
  }
  FOR_EACH (lit, problem->left_sides.products.lits)
    elsewhere[lit_var(*lit)] = true;
  bool *plain = NEW_ARRAY(ctx, bool, 2 * (size_t)problem->variables);
  bool any = false;
  for (Lit lit = 0; lit < 2 * problem->variables; lit++) {
    plain[lit] = paired[lit] && !paired[lit_not(lit)] && !elsewhere[lit_var(lit)];
    any |= plain[lit];
  }
  spend(ctx, TICKS_PER_NEIGHBOUR * (Work)problem_size(problem));
  return any ? plain : NULL;
}

/* The plain vertex whose variable a term is linear in, or NO_LIT. */
static Lit vertex_of_term(const Folder *folder, Term term) {
  if (term.factors.size != 1)
    return NO_LIT;
  const Lit lit = term.factors.data[0];
  if (folder->vertices[lit].plain)
    return lit;
  return folder->vertices[lit_not(lit)].plain ? lit_not(lit) : NO_LIT;
}

static Folder folder_new(Context *ctx, Reduction *reduction, const bool *plain) {
  const Problem *problem = reduction->problem;
  Folder folder = {ctx, reduction,
                   .vertices = NEW_ARRAY(ctx, Vertex, 2 * (size_t)problem->variables)};
  for (Lit lit = 0; lit < 2 * problem->variables; lit++) {
    folder.vertices[lit].plain = plain[lit];
    enqueue(&folder, lit);
  }
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    const LitSpan product = lists_at(&problem->forbidden, i);
    if (product.size == 2)
      add_edge(&folder, product.data[0], product.data[1]);
    spend(ctx, TICKS_PER_VISIT);
  }
  const Terms objective = poly_terms(&problem->objective);
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    const Lit lit = vertex_of_term(&folder, term);
    if (lit == NO_LIT)
      continue;
    const bool as_written = lit == term.factors.data[0];
    folder.vertices[lit].gain += as_written ? -term.coef.word : term.coef.word;
    folder.offset += as_written ? 0 : term.coef.word;
  }
  return folder;
}

static Problem *folded_problem(Folder *folder) {
  Context *ctx = folder->ctx;
  const Problem *old = folder->reduction->problem;
  Problem *problem = problem_new_like(folder->reduction->ctx, old);
  Poly objective = {0};
  poly_push(ctx, &objective, SMALL(folder->offset), EMPTY_SPAN);
  for (size_t i = 0; i < old->objective.coefs.size; i++) {
    const Term term = term_at(poly_terms(&old->objective), i);
    if (vertex_of_term(folder, term) == NO_LIT)
      poly_push(ctx, &objective, term.coef, term.factors);
  }
  for (Lit lit = 0; lit < 2 * old->variables; lit++) {
    if (folder->vertices[lit].removed)
      continue;
    if (folder->vertices[lit].plain)
      poly_push(ctx, &objective, SMALL(-folder->vertices[lit].gain), SPAN_OF(lit));
    const LitSpan neighbours = neighbours_of(folder, lit);
    FOR_EACH (other, neighbours)
      if (lit < *other)
        problem_forbid(problem, SPAN_OF(lit, *other));
  }
  problem_set_minimized(problem, poly_terms(&objective));
  for (size_t i = 0; i < lists_size(&old->forbidden); i++)
    if (lists_at(&old->forbidden, i).size != 2)
      problem_forbid(problem, lists_at(&old->forbidden, i));
  FOR_EACH (constraint, old->constraints)
    problem_restate(problem, old, constraint);
  return problem;
}

/* Returns the number of vertices removed. */
static int64_t fold_all(Context *ctx, Reduction *reduction, const bool *plain) {
  Folder folder = folder_new(ctx, reduction, plain);
  const Work until = work_done(ctx) + TICKS_PER_SIZE * (Work)problem_size(reduction->problem);
  for (size_t head = 0; head < folder.queue.size && work_done(ctx) < until; head++) {
    const Lit lit = folder.queue.data[head];
    folder.vertices[lit].queued = false;
    if (!folder.vertices[lit].removed)
      visit(&folder, lit);
    spend(ctx, TICKS_PER_VISIT);
  }
  if (folder.removed)
    reduction_replace(reduction, folded_problem(&folder));
  return folder.removed;
}

bool reduce_by_folding(Reduction *reduction) {
  if (!reduction->ctx->options->cover_reduce || reduction->keep_solutions ||
      !terms_fit(poly_terms(&reduction->problem->objective), OBJECTIVE_BITS))
    return false;
  Context *ctx = context_child(reduction->ctx);
  const bool *plain = find_plain(ctx, reduction->problem);
  const int64_t removed = plain ? fold_all(ctx, reduction, plain) : 0;
  ctx->statistics->cover_removed += removed;
  context_free(ctx);
  return removed > 0;
}
