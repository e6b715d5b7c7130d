#include "method/cover/completions.h"

#include "base/bitset.h"
#include "base/options.h"
#include "count/dense.h"
#include "method/outlook.h"
#include "model/evaluate.h"

enum {
  MAX_UNRELATED = 26, /* Variables of which no two share a clause: about 2^this models. */
  COEFFICIENT_BITS = 62,
  CACHE_BYTES = 16 << 20,
  TICKS_PER_MODEL = 30,
  TICKS_PER_USE = 2,
  OBJECTIVE_SUM = 0,
  FORBIDDEN_SUM = 1, /* The longer terms of F that hold. The constraints' left sides follow. */
  FIRST_CONSTRAINT_SUM = 2,
};
static const Work FIRST_EFFORT = 200 * MICROSECOND;
static const Work MAX_COUNT_EFFORT = 200 * MILLISECOND;
/* Enumeration that takes longer does not earn even the least share. */
static const double HOPELESS_TICKS = SHARE_EVEN * EVEN_WORK;

typedef struct Product {
  int64_t coef;
  uint32_t sum;
  uint32_t false_factors;
} Product;

/* Each model is a departure from a base model: a node of the search sets some variables the other
 * way, and with the base values for the open ones that is itself a model. */
typedef struct Completer {
  Context *ctx;
  const Problem *problem;
  Incumbent *incumbent;
  Indices variables; /* The problem's that occur. Everything else here goes by index in this. */
  Var *index_of;
  size_t words;
  Dense *dense;
  Work effort;   /* Of the next attempt to count. */
  double models; /* Not yet tried; negative until they are counted. */

  uint64_t *base;   /* The variables that are true in it. */
  uint64_t *open;   /* A set for each depth. */
  Indices departed; /* The variables that differ from the base, in order, */
  Indices depths;   /* and how many of them did before each depth. */
  bool *values;     /* By the problem's variable. */
  VECTOR(Product) products;
  Graph uses; /* From each literal to its products. */
  int64_t *sums;
} Completer;

/* Whether the binary clauses leave so much free that counting is not worth trying. */
static bool is_loose(Context *ctx, const Query *query) {
  const Graph graph = graph_from_scopes(ctx, query->part.variables, &query->part.clauses);
  bool *related = NEW_ARRAY(ctx, bool, graph.vertices);
  uint32_t unrelated = 0;
  for (Var var = 0; var < graph.vertices; var++) {
    if (related[var])
      continue;
    unrelated++;
    const VertexSpan neighbours = graph_neighbours(&graph, var);
    FOR_EACH (other, neighbours)
      related[*other] = true;
  }
  return unrelated > MIN(MAX_UNRELATED, graph.vertices / 2);
}

static bool fits_words(const Problem *problem) {
  FOR_EACH (constraint, problem->constraints)
    if (constraint->defines != NO_VAR ||
        !terms_fit(constraint_terms(problem, constraint), COEFFICIENT_BITS))
      return false;
  return terms_fit(poly_terms(&problem->objective), COEFFICIENT_BITS);
}

static void index_variables(Completer *completer, const LitLists *products) {
  FOR_EACH (lit, products->lits) {
    if (completer->index_of[lit_var(*lit)] != NO_VAR)
      continue;
    completer->index_of[lit_var(*lit)] = (Var)completer->variables.size;
    PUSH(completer->ctx, completer->variables, lit_var(*lit));
  }
}

static Lit local_lit(const Completer *completer, Lit lit) {
  return make_lit(completer->index_of[lit_var(lit)], lit_negated(lit));
}

static Query binary_clauses(Completer *completer) {
  const Problem *problem = completer->problem;
  completer->index_of = NEW_ARRAY(completer->ctx, Var, problem->variables);
  memset(completer->index_of, UINT8_MAX, problem->variables * sizeof(Var));
  index_variables(completer, &problem->forbidden);
  index_variables(completer, &problem->objective.products);
  index_variables(completer, &problem->left_sides.products);
  Query query = {.part.variables = (Var)completer->variables.size,
                 .hidden = NEW_ARRAY(completer->ctx, bool, completer->variables.size)};
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    const LitSpan pair = lists_at(&problem->forbidden, i);
    if (pair.size == 2 && query.part.variables <= MAX_DENSE_VARIABLES)
      lists_push(completer->ctx, &query.part.clauses,
                 SPAN_OF(lit_not(local_lit(completer, pair.data[0])),
                         lit_not(local_lit(completer, pair.data[1]))));
  }
  spend(completer->ctx, TICKS_PER_USE * (Work)problem_size(problem));
  return query;
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  if (!ctx->options->completions || !lists_size(&problem->forbidden) || !fits_words(problem))
    return NULL;
  Completer *completer = NEW(ctx, Completer);
  *completer = (Completer){ctx, problem, incumbent, .effort = FIRST_EFFORT, .models = -1};
  const Query query = binary_clauses(completer);
  const size_t pairs = lists_size(&query.part.clauses);
  /* That is the search for independent sets' own ground, where it has bounds. */
  const bool is_graph = pairs == lists_size(&problem->forbidden) && !problem->constraints.size &&
                        terms_degree(poly_terms(&problem->objective)) <= 2;
  if (!pairs || is_graph || is_loose(ctx, &query) || !dense_suits(&query))
    return NULL;
  completer->words = bitset_words(query.part.variables);
  completer->dense = dense_new(ctx, &query, cache_new(ctx, CACHE_BYTES));
  return completer->dense ? completer : NULL;
}

static bool can_hold(const Completer *completer, LitSpan factors) {
  FOR_EACH (first, factors) {
    for (const Lit *second = factors.data; second != first; second++)
      if (bitset_has(
              dense_implied(completer->dense, local_lit(completer, *first), !lit_negated(*second)),
              completer->index_of[lit_var(*second)]))
        return false;
  }
  return true;
}

static void add_product(Completer *completer, Edges *uses, uint32_t sum, Term term) {
  spend(completer->ctx, TICKS_PER_USE * (Work)(term.factors.size * term.factors.size));
  if (!can_hold(completer, term.factors))
    return;
  Product product = {term.coef.word, sum, 0};
  FOR_EACH (factor, term.factors) {
    product.false_factors += !lit_holds(*factor, completer->values);
    PUSH(completer->ctx, *uses,
         (Edge){local_lit(completer, *factor), (uint32_t)completer->products.size});
  }
  completer->sums[sum] += product.false_factors ? 0 : product.coef;
  PUSH(completer->ctx, completer->products, product);
}

static void add_products(Completer *completer) {
  const Problem *problem = completer->problem;
  Edges uses = {0};
  completer->sums =
      NEW_ARRAY(completer->ctx, int64_t, FIRST_CONSTRAINT_SUM + problem->constraints.size);
  for (size_t i = 0; i < problem->objective.coefs.size; i++)
    add_product(completer, &uses, OBJECTIVE_SUM, term_at(poly_terms(&problem->objective), i));
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    add_product(completer, &uses, FORBIDDEN_SUM,
                (Term){SMALL(1), lists_at(&problem->forbidden, i)});
  for (uint32_t i = 0; i < problem->constraints.size; i++) {
    const Terms terms = constraint_terms(problem, &problem->constraints.data[i]);
    for (size_t j = 0; j < terms.size; j++)
      add_product(completer, &uses, FIRST_CONSTRAINT_SUM + i, term_at(terms, j));
  }
  completer->uses = digraph_from_arcs(completer->ctx, 2 * (uint32_t)completer->variables.size,
                                      uses.data, uses.size);
  RELEASE(uses);
}

static void try_model(Completer *completer) {
  const Incumbent *incumbent = completer->incumbent;
  const int64_t *sums = completer->sums;
  completer->models--;
  completer->ctx->statistics->completions_tried++;
  spend(completer->ctx, TICKS_PER_MODEL);
  if (sums[FORBIDDEN_SUM] ||
      (incumbent->has_cutoff && int_compare(SMALL(sums[OBJECTIVE_SUM]), incumbent->cutoff) >= 0))
    return;
  const int64_t *left = sums + FIRST_CONSTRAINT_SUM;
  FOR_EACH (constraint, completer->problem->constraints) {
    spend(completer->ctx, TICKS_PER_USE);
    if (!relation_holds(constraint->relation, int_compare(SMALL(*left++), constraint->bound)))
      return;
  }
  incumbent_offer(completer->incumbent, completer->values);
}

/* The base takes the literals that assign least, so that most models lie close to it. */
static void start_enumeration(Completer *completer) {
  Context *ctx = completer->ctx;
  const size_t variables = completer->variables.size;
  completer->base = NEW_ARRAY(ctx, uint64_t, completer->words);
  completer->open = NEW_ARRAY(ctx, uint64_t, (variables + 1) * completer->words);
  completer->values = NEW_ARRAY(ctx, bool, completer->problem->variables);
  uint64_t *unset = completer->open + completer->words;
  for (Var var = 0; var < variables; var++) {
    bitset_add(completer->open, var);
    bitset_add(unset, var);
  }
  for (Var var = 0; var < variables; var++) {
    if (bitset_has(unset, var)) {
      const Lit lit = lit_not(dense_stronger(completer->dense, var));
      dense_leave_open(completer->dense, unset, unset, lit);
      for (size_t i = 0; i < completer->words; i++)
        completer->base[i] |= dense_implied(completer->dense, lit, false)[i];
    }
    completer->values[completer->variables.data[var]] = bitset_has(completer->base, var);
  }
  add_products(completer);
  PUSH(ctx, completer->depths, 0);
  try_model(completer);
}

static void flip(Completer *completer, Var var) {
  bool *value = &completer->values[completer->variables.data[var]];
  const VertexSpan falling = graph_neighbours(&completer->uses, make_lit(var, !*value));
  const VertexSpan rising = graph_neighbours(&completer->uses, make_lit(var, *value));
  *value = !*value;
  FOR_EACH (use, falling) {
    Product *product = &completer->products.data[*use];
    if (!product->false_factors++)
      completer->sums[product->sum] -= product->coef;
  }
  FOR_EACH (use, rising) {
    Product *product = &completer->products.data[*use];
    if (!--product->false_factors)
      completer->sums[product->sum] += product->coef;
  }
  spend(completer->ctx, TICKS_PER_USE * (Work)(falling.size + rising.size));
}

/* Opens a node in which the variable departs. In the present node it then keeps its base value, and
 * so does all that this implies. */
static void depart(Completer *completer, uint64_t *open, Var var) {
  const Lit lit = make_lit(var, bitset_has(completer->base, var));
  const uint64_t *made_true = dense_implied(completer->dense, lit, false);
  const uint64_t *made_false = dense_implied(completer->dense, lit, true);
  PUSH(completer->ctx, completer->depths, (uint32_t)completer->departed.size);
  for (size_t i = 0; i < completer->words; i++) {
    const uint64_t base = completer->base[i];
    for (uint64_t rest = open[i] & ((made_true[i] & ~base) | (made_false[i] & base)); rest;
         rest &= rest - 1) {
      PUSH(completer->ctx, completer->departed, (Var)(i * WORD_BITS) + word_first(rest));
      flip(completer, LAST(completer->departed));
    }
  }
  dense_leave_open(completer->dense, open + completer->words, open, lit);
  dense_leave_open(completer->dense, open, open, lit_not(lit));
  try_model(completer);
}

static void step(Completer *completer) {
  uint64_t *open = completer->open + (completer->depths.size - 1) * completer->words;
  for (size_t i = 0; i < completer->words; i++) {
    if (open[i]) {
      depart(completer, open, (Var)(i * WORD_BITS) + word_first(open[i]));
      return;
    }
  }
  for (const size_t kept = POP(completer->depths); completer->departed.size > kept;)
    flip(completer, POP(completer->departed));
}

/* Returns whether it has the count. */
static bool count_models(Completer *completer) {
  Reply reply = {0};
  const Work until = work_done(completer->ctx) + completer->effort;
  completer->effort += completer->effort / 2;
  if (!dense_count(completer->dense, EMPTY_SPAN, until, &reply))
    return false;
  completer->ctx->statistics->completion_counts++;
  completer->models = int_to_double(reply.total);
  return true;
}

static Outlook run(void *state, Work until) {
  Completer *completer = state;
  while (!completer->base) {
    if (count_models(completer))
      start_enumeration(completer);
    else if (completer->effort > MAX_COUNT_EFFORT)
      return METHOD_GAVE_UP;
    else if (work_done(completer->ctx) >= until)
      return SHARE_EVEN;
  }
  while (completer->depths.size && work_done(completer->ctx) < until)
    step(completer);
  if (!completer->depths.size)
    return METHOD_FINISHED;
  const double uses = (double)graph_arcs(&completer->uses) / (double)completer->variables.size;
  const double ticks = completer->models * (TICKS_PER_MODEL + 2 * TICKS_PER_USE * uses);
  return ticks > HOPELESS_TICKS ? METHOD_GAVE_UP : share_for_work(ticks);
}

const Method completion_method = {.name = "completions", .start = start, .run = run};
