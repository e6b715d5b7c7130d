/* Absorption. The products form a trie by their literals in order, and each product follows only
 * the branches whose literals it holds and below which there is a product short enough. */
#include "term/sop.h"

#include "base/options.h"
#include "base/sort.h"

enum { LEAF_ITEMS = 48 }; /* Scanning this many signatures costs less than splitting them. */

typedef struct Item {
  uint64_t signature; /* A bit for each literal, so that a subset has a subset of the bits. */
  Lit label;          /* Its literal at the depth that is being split. */
  uint32_t product;
} Item;

DEFINE_SORT(sort_items, Item, a.label < b.label)

typedef struct Node {
  uint32_t first; /* Its items if it is a leaf, or else its children, which ascend by label. */
  uint32_t count;
  uint32_t shortest; /* The length of the shortest product below. */
  unsigned depth : 31;
  unsigned leaf : 1;
} Node;

/* A node to visit, and how many of the query's literals are passed on reaching it. */
typedef struct Visit {
  uint32_t node;
  uint32_t passed;
} Visit;

typedef struct Trie {
  Context *ctx;
  const LitLists *products;
  Item *items;
  VECTOR(Node) nodes;
  Lits labels;         /* By node: the literal that leads to it. */
  uint32_t *positions; /* By literal: one more than its position in the query, or 0. */
  VECTOR(Visit) stack;
} Trie;

static uint64_t signature_of(LitSpan factors) {
  uint64_t signature = 0;
  FOR_EACH (lit, factors) {
    signature |= UINT64_C(1) << (*lit % 64);
  }
  return signature;
}

/* Each node starts as a leaf. A product that ends at it absorbs all its other items. */
static void split(Trie *trie, size_t index) {
  Node node = trie->nodes.data[index];
  Item *items = trie->items + node.first;
  const uint32_t count = node.count;
  for (uint32_t i = 0; i < count; i++) {
    const LitSpan factors = lists_at(trie->products, items[i].product);
    node.shortest = MIN(node.shortest, (uint32_t)factors.size);
    if (factors.size == node.depth) {
      node.first += i;
      node.count = 1;
      break;
    }
    items[i].label = factors.data[node.depth];
  }
  if (node.count > LEAF_ITEMS) {
    sort_items(trie->ctx, items, count);
    const uint32_t first_child = (uint32_t)trie->nodes.size;
    for (uint32_t first = 0, end = 0; first < count; first = end) {
      while (end < count && items[end].label == items[first].label)
        end++;
      PUSH(trie->ctx, trie->nodes,
           (Node){node.first + first, end - first, UINT32_MAX, node.depth + 1U, true});
      PUSH(trie->ctx, trie->labels, items[first].label);
    }
    node.first = first_child;
    node.count = (uint32_t)trie->nodes.size - first_child;
    node.leaf = false;
  }
  trie->nodes.data[index] = node;
  spend(trie->ctx, 20 * (Work)count);
}

/* Only products shorter than the longest can absorb. Returns false if there is none. */
static bool build(Trie *trie, const Indices *listed) {
  size_t longest = 0;
  Lit highest = 0;
  FOR_EACH (product, *listed) {
    const LitSpan factors = lists_at(trie->products, *product);
    longest = MAX(longest, factors.size);
    highest = factors.size ? MAX(highest, LAST(factors)) : highest;
  }
  trie->items = NEW_ARRAY(trie->ctx, Item, listed->size);
  uint32_t count = 0;
  FOR_EACH (product, *listed) {
    const LitSpan factors = lists_at(trie->products, *product);
    if (factors.size < longest)
      trie->items[count++] = (Item){signature_of(factors), NO_LIT, *product};
  }
  if (!count)
    return false;
  PUSH(trie->ctx, trie->nodes, (Node){0, count, UINT32_MAX, 0, true});
  PUSH(trie->ctx, trie->labels, NO_LIT);
  for (size_t i = 0; i < trie->nodes.size; i++)
    split(trie, i);
  trie->positions = NEW_ARRAY(trie->ctx, uint32_t, (size_t)highest + 1);
  return true;
}

static inline void consider(Trie *trie, uint32_t index, uint32_t passed, LitSpan query) {
  const Node *node = &trie->nodes.data[index];
  if (node->shortest < query.size && node->shortest - node->depth <= query.size - passed)
    PUSH(trie->ctx, trie->stack, (Visit){index, passed});
}

/* Goes through the children or through the rest of the query, whichever is much the shorter. */
static void follow_children(Trie *trie, Node node, uint32_t passed, LitSpan query) {
  enum { STEPS_PER_SEARCH = 8 };
  const Lit *labels = trie->labels.data;
  if (node.count <= STEPS_PER_SEARCH * (query.size - passed)) {
    for (uint32_t child = node.first; child < node.first + node.count; child++)
      if (trie->positions[labels[child]])
        consider(trie, child, trie->positions[labels[child]], query);
    spend(trie->ctx, node.count);
    return;
  }
  for (uint32_t i = passed; i < query.size; i++) {
    uint32_t child = node.first;
    for (uint32_t size = node.count; size > 1; size -= size / 2)
      child += labels[child + size / 2] <= query.data[i] ? size / 2 : 0;
    if (labels[child] == query.data[i])
      consider(trie, child, i + 1, query);
    spend(trie->ctx, 30);
  }
}

static bool absorbs(const Trie *trie, uint32_t product, LitSpan query) {
  const LitSpan factors = lists_at(trie->products, product);
  bool subset = factors.size < query.size;
  for (size_t i = 0; subset && i < factors.size; i++)
    subset = trie->positions[factors.data[i]] != 0;
  return subset;
}

static bool leaf_absorbs(const Trie *trie, Node leaf, LitSpan query, uint64_t signature) {
  const Item *items = trie->items + leaf.first;
  for (uint32_t i = 0; i < leaf.count; i++)
    if (!(items[i].signature & ~signature) && absorbs(trie, items[i].product, query))
      return true;
  return false;
}

static bool is_absorbed(Trie *trie, LitSpan query) {
  for (uint32_t i = 0; i < query.size; i++)
    trie->positions[query.data[i]] = i + 1;
  const uint64_t signature = signature_of(query);
  trie->stack.size = 0;
  consider(trie, 0, 0, query);
  bool absorbed = false;
  while (trie->stack.size && !absorbed) {
    const Visit visit = POP(trie->stack);
    const Node node = trie->nodes.data[visit.node];
    if (!node.leaf)
      follow_children(trie, node, visit.passed, query);
    else
      absorbed = leaf_absorbs(trie, node, query, signature);
    spend(trie->ctx, 40);
  }
  FOR_EACH (lit, query) {
    trie->positions[*lit] = 0;
  }
  return absorbed;
}

void sop_absorb(Context *ctx, const LitLists *products, Indices *listed) {
  Trie trie = {.ctx = context_child(ctx), .products = products};
  if (build(&trie, listed)) {
    size_t kept = 0;
    FOR_EACH (product, *listed) {
      if (!is_absorbed(&trie, lists_at(products, *product)))
        listed->data[kept++] = *product;
    }
    ctx->statistics->products_absorbed += (int64_t)(listed->size - kept);
    listed->size = kept;
  }
  context_free(trie.ctx);
}
