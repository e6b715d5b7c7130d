/* The BDD is built reduced, by the intervals of Abío, Nieuwenhuis, Oliveras and
 * Rodríguez-Carbonell. A node at level i stands for "the addends from i on reach d" for every
 * degree d in an interval, so the work follows the number of nodes and not the size of the
 * coefficients. */
#include "encode/weighted.h"

#include "base/options.h"
#include "base/sort.h"
#include "encode/adders.h"
#include "encode/gates.h"

enum { NODE_FALSE, NODE_TRUE, TERMINALS };

/* A BDD is given up past these, whatever the size of the constraint. */
enum {
  MOST_NODES = 1 << 18,
  MOST_WIDTH = 1 << 11, /* Nodes on one level. It also bounds the cost of inserting one. */
  BITS_PER_NODE = 256,  /* Numbers count as one more node for each so many bits. */
};

typedef struct Node {
  Lit lit;
  uint32_t with; /* The node to go on from if the literal is true, and if it is false. */
  uint32_t without;
} Node;

/* The degrees from `low` to `high` share this node. */
typedef struct Interval {
  Int low;
  Int high;
  uint32_t node;
} Interval;

typedef VECTOR(Interval) Level; /* Disjoint and ascending, the terminals' intervals included. */

typedef struct Bdd {
  Context *ctx;
  const Addend *addends; /* Largest first. */
  Level *levels;
  VECTOR(Node) nodes; /* Each after its children. */
  VECTOR(Int) path;   /* By level: the degree whose node is being built. */
  size_t budget;      /* Intervals that may still be added. */
} Bdd;

DEFINE_SORT(sort_addends, Addend, int_compare(a.coef, b.coef) > 0)

/* Adders grow with the bits of the coefficients, so the BDD is allowed a multiple of that. */
static size_t node_budget(const Context *ctx, AddendSpan addends, Int limit) {
  size_t bits = 0;
  FOR_EACH (addend, addends)
    bits += int_bits(addend->coef);
  const size_t most = MOST_NODES / (1 + int_bits(limit) / BITS_PER_NODE);
  return MIN(MIN(bits, most) * (size_t)ctx->options->bdd_nodes_per_bit, most);
}

/* Every degree that is asked for lies within ±limit, so the terminals' intervals can end there. */
static Bdd bdd_new(Context *ctx, AddendSpan addends, Int limit) {
  Addend *sorted = COPY_ARRAY(ctx, Addend, addends.data, addends.size);
  sort_addends(ctx, sorted, addends.size);
  Bdd bdd = {.ctx = ctx, .addends = sorted, .budget = node_budget(ctx, addends, limit)};
  bdd.levels = NEW_ARRAY(ctx, Level, addends.size + 1);
  RESIZE(ctx, bdd.nodes, TERMINALS);
  RESIZE(ctx, bdd.path, addends.size + 1);
  Int least = {0};
  int_negate(ctx, &least, limit);
  Int unreachable = SMALL(1);
  for (size_t level = addends.size + 1; level-- > 0;) {
    if (level < addends.size)
      int_add(ctx, &unreachable, unreachable, sorted[level].coef);
    PUSH(ctx, bdd.levels[level], (Interval){least, SMALL(0), NODE_TRUE});
    PUSH(ctx, bdd.levels[level], (Interval){int_copy(ctx, unreachable), limit, NODE_FALSE});
  }
  return bdd;
}

/* How many intervals of the level start at or below the degree: at least the first does. */
static size_t rank(const Level *level, Int degree) {
  size_t low = 1;
  size_t high = level->size;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (int_compare(level->data[middle].low, degree) <= 0)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static const Interval *find(const Level *level, Int degree) {
  const Interval *interval = &level->data[rank(level, degree) - 1];
  return int_compare(degree, interval->high) <= 0 ? interval : NULL;
}

/* Records the node over two children, with all the degrees that lead to both. */
static void join(Bdd *bdd, size_t depth, const Interval *with, const Interval *without) {
  Context *ctx = bdd->ctx;
  const Addend addend = bdd->addends[depth];
  Interval joined = {.node = with->node};
  if (with->node != without->node) {
    joined.node = (uint32_t)bdd->nodes.size;
    PUSH(ctx, bdd->nodes, (Node){addend.lit, with->node, without->node});
  }
  int_add(ctx, &joined.low, with->low, addend.coef);
  if (int_compare(without->low, joined.low) > 0)
    int_set(ctx, &joined.low, without->low);
  int_add(ctx, &joined.high, with->high, addend.coef);
  if (int_compare(without->high, joined.high) < 0)
    int_set(ctx, &joined.high, without->high);

  Level *level = &bdd->levels[depth];
  const size_t at = rank(level, joined.low);
  RESIZE(ctx, *level, level->size + 1);
  memmove(level->data + at + 1, level->data + at, (level->size - at - 1) * sizeof(Interval));
  level->data[at] = joined;
  spend(ctx, 200 + (Work)(level->size - at));
}

/* Finds the node of "the sum reaches the degree", depth first. Returns false past the budget. */
static bool build(Bdd *bdd, Int degree, uint32_t *root) {
  Int *path = bdd->path.data;
  int_set(bdd->ctx, &path[0], degree);
  size_t depth = 0;
  while (!find(&bdd->levels[0], degree)) {
    const Level *below = &bdd->levels[depth + 1];
    int_sub(bdd->ctx, &path[depth + 1], path[depth], bdd->addends[depth].coef);
    const Interval *with = find(below, path[depth + 1]);
    const Interval *without = find(below, path[depth]);
    if (with && without) {
      if (bdd->budget == 0 || bdd->levels[depth].size > MOST_WIDTH)
        return false;
      bdd->budget--;
      join(bdd, depth, with, without);
      depth -= depth > 0;
    } else {
      if (with)
        int_set(bdd->ctx, &path[depth + 1], path[depth]);
      depth++;
    }
  }
  *root = find(&bdd->levels[0], degree)->node;
  return true;
}

/* Requires low <= sum <= high, unless that takes too many nodes. */
static bool encode_bdd(Context *ctx, Cnf *cnf, AddendSpan addends, Int low, Int high, Int total) {
  Int too_high = {0};
  Int past_total = {0};
  int_add(ctx, &too_high, high, SMALL(1));
  int_add(ctx, &past_total, total, SMALL(1));
  Bdd bdd = bdd_new(ctx, addends, past_total);
  uint32_t reaches = NODE_FALSE;
  uint32_t passes = NODE_FALSE;
  if (!build(&bdd, low, &reaches) || !build(&bdd, too_high, &passes))
    return false;

  Lit *lits = NEW_ARRAY(ctx, Lit, bdd.nodes.size);
  lits[NODE_FALSE] = LIT_FALSE;
  lits[NODE_TRUE] = LIT_TRUE;
  for (size_t i = TERMINALS; i < bdd.nodes.size; i++) {
    const Node node = bdd.nodes.data[i];
    lits[i] = gate_step(cnf, node.lit, lits[node.with], lits[node.without]);
  }
  cnf_add(cnf, SPAN_OF(lits[reaches]));
  cnf_add(cnf, SPAN_OF(lit_not(lits[passes])));
  ctx->statistics->bdd_rows++;
  return true;
}

void encode_weighted(Cnf *cnf, AddendSpan addends, Int degree, bool equal) {
  Context *ctx = context_child(cnf->ctx);
  Int total = {0};
  FOR_EACH (addend, addends)
    int_add(ctx, &total, total, addend->coef);
  const Int low = int_sign(degree) > 0 ? degree : SMALL(0);
  const Int high = equal ? degree : total;
  if (int_compare(low, high) > 0 || int_compare(low, total) > 0)
    cnf_add(cnf, EMPTY_SPAN);
  else if (!encode_bdd(ctx, cnf, addends, low, high, total))
    encode_adders(cnf, addends, low, high);
  context_free(ctx);
}
