#include "method/search/symmetry.h"

#include "base/options.h"
#include "base/sort.h"
#include "graph/automorphism.h"
#include "graph/components.h"

/* The comparison with an image covers at most this many variables. */
enum { LONGEST_CHAIN = 30, MOST_ITEMS = 1000000 };

typedef enum Kind { INPUT, OTHER_LITERAL, CLAUSE, INEQUALITY, EQUATION, COEFFICIENT } Kind;

/* Vertices have one colour if they agree in all of this. */
typedef struct Label {
  Kind kind;
  Int number;
  uint32_t vertex;
} Label;

static int compare_labels(Label a, Label b) {
  return a.kind != b.kind ? (int)a.kind - (int)b.kind : int_compare(a.number, b.number);
}

DEFINE_SORT(sort_labels, Label, compare_labels(a, b) < 0)
DEFINE_SORT(sort_by_coefficient, Addend, int_compare(a.coef, b.coef) < 0)

/* The model as a graph: the literals, then a vertex for each constraint and for each coefficient
 * other than 1 within a row. */
typedef struct Drawing {
  Context *ctx;
  VECTOR(Label) labels;
  Edges edges;
} Drawing;

static uint32_t add_vertex(Drawing *drawing, Kind kind, Int number) {
  PUSH(drawing->ctx, drawing->labels, (Label){kind, number, (uint32_t)drawing->labels.size});
  return LAST(drawing->labels).vertex;
}

static void draw_clauses(Drawing *drawing, const LitLists *clauses) {
  for (size_t i = 0; i < lists_size(clauses); i++) {
    const LitSpan clause = lists_at(clauses, i);
    const uint32_t vertex = add_vertex(drawing, CLAUSE, SMALL(0));
    FOR_EACH (lit, clause) {
      PUSH(drawing->ctx, drawing->edges, (Edge){vertex, *lit});
    }
  }
}

static void draw_row(Drawing *drawing, AddendSpan addends, const Row *row) {
  Addend *sorted = COPY_ARRAY(drawing->ctx, Addend, addends.data, addends.size);
  sort_by_coefficient(drawing->ctx, sorted, addends.size);
  const uint32_t vertex = add_vertex(drawing, row->equal ? EQUATION : INEQUALITY, row->degree);
  uint32_t holder = vertex;
  for (size_t i = 0; i < addends.size; i++) {
    if (int_compare(sorted[i].coef, i ? sorted[i - 1].coef : SMALL(1)) != 0) {
      holder = add_vertex(drawing, COEFFICIENT, sorted[i].coef);
      PUSH(drawing->ctx, drawing->edges, (Edge){vertex, holder});
    }
    PUSH(drawing->ctx, drawing->edges, (Edge){holder, sorted[i].lit});
  }
  release(sorted);
}

static LitLists find_generators(Context *ctx, const Linear *linear) {
  Drawing drawing = {.ctx = ctx};
  RESERVE(ctx, drawing.labels, 2 * (size_t)linear->variables + 1);
  for (Lit lit = 0; lit < 2 * linear->variables; lit++) {
    add_vertex(&drawing, lit_var(lit) < linear->inputs ? INPUT : OTHER_LITERAL, SMALL(0));
    if (lit_negated(lit))
      PUSH(ctx, drawing.edges, (Edge){lit, lit_not(lit)});
  }
  FOR_EACH (addend, linear->objective) {
    drawing.labels.data[addend->lit].number = addend->coef;
  }
  LitLists ties = {0};
  linear_product_clauses(ctx, linear, &ties);
  draw_clauses(&drawing, &ties);
  draw_clauses(&drawing, &linear->clauses);
  FOR_EACH (row, linear->rows) {
    draw_row(&drawing, row_addends(linear, row), row);
  }
  const uint32_t count = (uint32_t)drawing.labels.size;
  const Label *labels = drawing.labels.data;
  uint32_t *colours = NEW_ARRAY(ctx, uint32_t, count);
  sort_labels(ctx, drawing.labels.data, count);
  for (uint32_t i = 1; i < count; i++)
    colours[labels[i].vertex] =
        colours[labels[i - 1].vertex] + (compare_labels(labels[i - 1], labels[i]) != 0);
  const Graph graph = graph_from_edges(ctx, count, drawing.edges.data, drawing.edges.size);
  const Work effort = MIN(MILLISECOND + 1500 * (Work)drawing.edges.size, 50 * MILLISECOND);
  return graph_automorphisms(ctx, &graph, colours, 2 * linear->inputs, effort);
}

typedef struct Breaker {
  Context *ctx;
  Linear *linear;
  Chains *chains;
  LitLists generators;
  uint32_t *ranks; /* By variable: its place in the lexicographic order. */
  Lits clause;
} Breaker;

static void add_clause(Breaker *breaker, LitSpan lits) {
  /* A clause is canonical, and not trivially true, exactly when its negation is such a product. */
  Lits *clause = &breaker->clause;
  clause->size = 0;
  FOR_EACH (lit, lits) {
    PUSH(breaker->ctx, *clause, lit_not(*lit));
  }
  if (!product_normalize(breaker->ctx, clause))
    return;
  FOR_EACH (lit, *clause) {
    *lit = lit_not(*lit);
  }
  Linear *linear = breaker->linear;
  const bool linked = lit_var(LAST(*clause)) >= linear->variables;
  lists_push(linear->ctx, linked ? &breaker->chains->clauses : &linear->clauses, SPAN(*clause));
}

/* Puts next in the order a variable with the largest orbit under the generators in play, and says
 * that it is at least each literal of that orbit. Those that move it then leave the play. */
static void lead_next_orbit(Breaker *breaker, Indices *in_play, uint32_t rank) {
  Context *ctx = context_child(breaker->ctx);
  const uint32_t literals = 2 * breaker->linear->inputs;
  UnionFind orbits = union_find_new(ctx, literals);
  uint32_t *sizes = NEW_ARRAY(ctx, uint32_t, literals);
  FOR_EACH (index, *in_play) {
    const LitSpan generator = lists_at(&breaker->generators, *index);
    for (size_t i = 0; i < generator.size; i += 2)
      union_find_join(&orbits, generator.data[i], generator.data[i + 1]);
    spend(ctx, 5 * (Work)generator.size);
  }
  for (Lit lit = 0; lit < literals; lit++)
    sizes[union_find_root(&orbits, lit)]++;
  Lit leader = 0;
  for (Lit lit = 0; lit < literals; lit += 2)
    leader = sizes[lit] > sizes[leader] ? lit : leader;
  for (Lit lit = leader + 1; lit < literals; lit++)
    if (union_find_root(&orbits, lit) == leader)
      add_clause(breaker, SPAN_OF(leader, lit_not(lit)));
  breaker->ranks[lit_var(leader)] = rank;
  breaker->chains->order *= sizes[leader];
  size_t kept = 0;
  FOR_EACH (index, *in_play) {
    if (!generator_moves(lists_at(&breaker->generators, *index), leader))
      in_play->data[kept++] = *index;
  }
  in_play->size = kept;
  spend(ctx, 10 * (Work)literals);
  context_free(ctx);
}

/* Each link of the chain is a variable that says that all the pairs so far are equal. */
static void compare_with_image(Breaker *breaker, LitSpan generator) {
  VECTOR(Ranked) order = {0};
  for (uint32_t i = 0; i < generator.size; i += 2)
    if (!lit_negated(generator.data[i]))
      PUSH(breaker->ctx, order, (Ranked){breaker->ranks[lit_var(generator.data[i])], i});
  sort_ranked(breaker->ctx, order.data, order.size);
  Lit equal = LIT_TRUE;
  for (size_t i = 0, links = 0; i < order.size && links < LONGEST_CHAIN; i++) {
    const Lit lit = generator.data[order.data[i].item];
    const Lit image = generator.data[order.data[i].item + 1];
    bool repeated = false;
    for (size_t j = 0; j < i; j++)
      repeated |= generator.data[order.data[j].item] == image &&
                  generator.data[order.data[j].item + 1] == lit;
    if (repeated)
      continue;
    add_clause(breaker, SPAN_OF(lit_not(equal), lit, lit_not(image)));
    if (image == lit_not(lit) || i + 2 >= order.size)
      break;
    const Lit next = make_lit(breaker->linear->variables + breaker->chains->links++, false);
    add_clause(breaker, SPAN_OF(lit_not(equal), lit, next));
    add_clause(breaker, SPAN_OF(lit_not(equal), lit_not(image), next));
    add_clause(breaker, SPAN_OF(lit_not(next), equal));
    add_clause(breaker, SPAN_OF(lit_not(next), lit_not(lit), image));
    equal = next;
    links++;
  }
  RELEASE(order);
}

bool break_symmetries(Context *parent, Linear *linear, Chains *chains) {
  enum { MOST_LEADERS = 200 };
  const size_t items = linear->variables + linear->clauses.lits.size + linear->addends.size +
                       4 * linear->products.lits.size;
  if (!parent->options->symmetry || items > MOST_ITEMS)
    return false;
  Context *ctx = context_child(parent);
  Breaker breaker = {
      ctx, linear, chains, find_generators(ctx, linear), NEW_ARRAY(ctx, uint32_t, linear->inputs),
      {0}};
  for (Var var = 0; var < linear->inputs; var++)
    breaker.ranks[var] = MOST_LEADERS + var;
  chains->order = 1;
  chains->own_clauses = lists_size(&linear->clauses);
  Indices in_play = {0};
  for (uint32_t i = 0; i < lists_size(&breaker.generators); i++)
    PUSH(ctx, in_play, i);
  for (uint32_t rank = 0; in_play.size && rank < MOST_LEADERS; rank++)
    lead_next_orbit(&breaker, &in_play, rank);
  for (size_t i = 0; i < lists_size(&breaker.generators); i++) {
    compare_with_image(&breaker, lists_at(&breaker.generators, i));
    lists_push(linear->ctx, &chains->group, lists_at(&breaker.generators, i));
  }
  const size_t found = lists_size(&breaker.generators);
  ctx->statistics->symmetries += (int64_t)found;
  context_free(ctx);
  return found > 0;
}
