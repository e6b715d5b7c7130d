/* Flower cuts, after Del Pia and Khajavirad. If some products and literals together have all the
 * factors of a product, the centre, then the centre is true or one of those petals is false. */
#include "graph/graph.h"
#include "method/search/lp/families.h"

typedef struct Flowers {
  const Linear *linear;
  Graph products_of; /* From each literal to the products that have it. */
  bool *uncovered;   /* By literal. */
  size_t next_centre;
  size_t centre; /* Of the present flower, */
  Lits clause;   /* its cut, */
  Lits ties;     /* and pairs of a factor and the negation of the petal that covers it. */
} Flowers;

static Lit product_lit(const Linear *linear, size_t index) {
  return make_lit(linear->product_vars.data[index], false);
}

/* How much smaller the cut's left side gets if this product covers the factors that it can. */
static double petal_gain(const Flowers *flowers, const Round *round, uint32_t petal) {
  const LitSpan factors = lists_at(&flowers->linear->products, petal);
  double gain = -round->point[lit_not(product_lit(flowers->linear, petal))];
  FOR_EACH (lit, factors) {
    gain += flowers->uncovered[*lit] ? round->point[lit_not(*lit)] : 0;
  }
  spend(round->ctx, 5 + 2 * (Work)factors.size);
  return gain;
}

/* Covers the factor, by the best petal or else by itself, and returns the covering literal. */
static Lit cover_factor(Flowers *flowers, const Round *round, size_t centre, Lit factor) {
  const VertexSpan petals = graph_neighbours(&flowers->products_of, factor);
  double best_gain = INTEGRALITY;
  uint32_t best = NO_VERTEX;
  FOR_EACH (petal, petals) {
    const double gain = *petal == centre ? 0 : petal_gain(flowers, round, *petal);
    if (gain > best_gain) {
      best_gain = gain;
      best = *petal;
    }
  }
  const LitSpan covered =
      best == NO_VERTEX ? (LitSpan){&factor, 1} : lists_at(&flowers->linear->products, best);
  FOR_EACH (lit, covered) {
    if (best != NO_VERTEX && flowers->uncovered[*lit])
      APPEND(round->relaxation->ctx, flowers->ties,
             ((Lit[]){*lit, lit_not(product_lit(flowers->linear, best))}), 2);
    flowers->uncovered[*lit] = false;
  }
  return best == NO_VERTEX ? factor : product_lit(flowers->linear, best);
}

/* The petals make every factor true, and then the centre. */
static bool justify_flower(Round *round, const void *data) {
  const Flowers *flowers = data;
  ProofLog *proof = round->relaxation->pool.proof;
  ProofIds hints = {0};
  for (size_t i = 0; i < flowers->ties.size; i += 2)
    PUSH(round->ctx, hints, proof_need(proof, clause_key((LitSpan){flowers->ties.data + i, 2})));
  const LitSpan factors = lists_at(&flowers->linear->products, flowers->centre);
  ProofKey tie = clause_key(SPAN_OF(flowers->clause.data[0]));
  FOR_EACH (factor, factors) {
    tie += word_key(1, lit_not(*factor));
  }
  PUSH(round->ctx, hints, proof_need(proof, tie));
  return proof_propagate(proof, SPAN(flowers->clause), hints.data, hints.size);
}

static void grow_flower(Flowers *flowers, Round *round, size_t centre) {
  const LitSpan factors = lists_at(&flowers->linear->products, centre);
  const Lit product = product_lit(flowers->linear, centre);
  double total = round->point[product];
  draft_clear(round->draft);
  round->draft->degree = 1;
  draft_add_term(round->draft, 1, product);
  flowers->centre = centre;
  flowers->clause.size = flowers->ties.size = 0;
  PUSH(round->relaxation->ctx, flowers->clause, product);
  FOR_EACH (lit, factors) {
    flowers->uncovered[*lit] = true;
  }
  FOR_EACH (lit, factors) {
    if (!flowers->uncovered[*lit])
      continue;
    const Lit petal = cover_factor(flowers, round, centre, *lit);
    draft_add_term(round->draft, 1, lit_not(petal));
    PUSH(round->relaxation->ctx, flowers->clause, lit_not(petal));
    total += round->point[lit_not(petal)];
  }
  if (total < 0.99)
    propose_justified_cut(round, justify_flower, flowers);
}

static void separate(void *state, Round *round) {
  Flowers *flowers = state;
  const size_t products = flowers->linear->product_vars.size;
  for (size_t tried = 0; tried < products && has_time(round); tried++) {
    grow_flower(flowers, round, flowers->next_centre);
    flowers->next_centre = (flowers->next_centre + 1) % products;
  }
}

static void *start(Context *ctx, Relaxation *relaxation) {
  const Linear *linear = relaxation->linear;
  if (!ctx->options->flower_cuts || linear->products.lits.size <= 2 * linear->product_vars.size)
    return NULL;
  Edges arcs = {0};
  for (uint32_t i = 0; i < linear->product_vars.size; i++) {
    const LitSpan factors = lists_at(&linear->products, i);
    FOR_EACH (lit, factors) {
      PUSH(ctx, arcs, (Edge){*lit, i});
    }
  }
  Flowers *flowers = NEW(ctx, Flowers);
  flowers->linear = linear;
  flowers->products_of = digraph_from_arcs(ctx, 2 * linear->inputs, arcs.data, arcs.size);
  flowers->uncovered = NEW_ARRAY(ctx, bool, 2 * (size_t)linear->inputs);
  RELEASE(arcs);
  return flowers;
}

const Separator flower_separator = {start, separate, true};
