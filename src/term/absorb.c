/* Absorption. The products form a trie by their literals in order, and each product follows only
 * the branches whose literals it holds and below which there is a product short enough. */
#include "term/sop.h"

#include "base/options.h"
#include "base/sort.h"

/* A leaf stands for one product: the only one below it, or one that ends here and absorbs the rest.
 */
typedef struct Node {
  uint32_t first;    /* Its first child, or the product of a leaf. */
  uint32_t children; /* They are consecutive, and ascend by label. */
  uint32_t shortest; /* The length of the shortest product below. */
  uint32_t depth;
} Node;

/* A node to visit, and how many of the query's literals are passed on reaching it. */
typedef struct Visit {
  uint32_t node;
  uint32_t passed;
} Visit;

typedef struct Trie {
  Context *ctx;
  const LitLists *products;
  VECTOR(Node) nodes;
  Lits labels;         /* By node: the literal that leads to it. */
  uint32_t *positions; /* By literal: one more than its position in the query, or 0. */
  VECTOR(Visit) stack;
} Trie;

/* A product, and its literal at the depth that is being split. */
typedef struct Item {
  Lit label;
  uint32_t product;
} Item;

DEFINE_SORT(sort_items, Item, a.label < b.label)

/* Until it is split, a node holds the run of its items in `first` and `children`. */
static void split(Trie *trie, size_t index, Item *all) {
  const Node node = trie->nodes.data[index];
  Item *items = all + node.first;
  const uint32_t count = node.children;
  Node result = {.shortest = UINT32_MAX, .depth = node.depth};
  for (uint32_t i = 0; i < count; i++) {
    const LitSpan factors = lists_at(trie->products, items[i].product);
    items[i].label = node.depth < factors.size ? factors.data[node.depth] : NO_LIT;
    if (factors.size < result.shortest) {
      result.shortest = (uint32_t)factors.size;
      result.first = items[i].product;
    }
  }
  if (count > 1 && result.shortest > node.depth) {
    sort_items(trie->ctx, items, count);
    result.first = (uint32_t)trie->nodes.size;
    for (uint32_t first = 0, end = 0; first < count; first = end, result.children++) {
      while (end < count && items[end].label == items[first].label)
        end++;
      PUSH(trie->ctx, trie->nodes, (Node){node.first + first, end - first, 0, node.depth + 1});
      PUSH(trie->ctx, trie->labels, items[first].label);
    }
  }
  trie->nodes.data[index] = result;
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
  Item *items = NEW_ARRAY(trie->ctx, Item, listed->size);
  uint32_t count = 0;
  FOR_EACH (product, *listed) {
    if (lists_at(trie->products, *product).size < longest)
      items[count++].product = *product;
  }
  if (!count)
    return false;
  PUSH(trie->ctx, trie->nodes, (Node){0, count, 0, 0});
  PUSH(trie->ctx, trie->labels, NO_LIT);
  for (size_t i = 0; i < trie->nodes.size; i++)
    split(trie, i, items);
  release(items);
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
  if (node.children <= STEPS_PER_SEARCH * (query.size - passed)) {
    for (uint32_t child = node.first; child < node.first + node.children; child++)
      if (trie->positions[labels[child]])
        consider(trie, child, trie->positions[labels[child]], query);
    spend(trie->ctx, node.children);
    return;
  }
  for (uint32_t i = passed; i < query.size; i++) {
    uint32_t child = node.first;
    for (uint32_t size = node.children; size > 1; size -= size / 2)
      child += labels[child + size / 2] <= query.data[i] ? size / 2 : 0;
    if (labels[child] == query.data[i])
      consider(trie, child, i + 1, query);
    spend(trie->ctx, 30);
  }
}

static bool leaf_absorbs(const Trie *trie, Node leaf) {
  const LitSpan factors = lists_at(trie->products, leaf.first);
  for (size_t i = leaf.depth; i < factors.size; i++)
    if (!trie->positions[factors.data[i]])
      return false;
  return true;
}

static bool is_absorbed(Trie *trie, LitSpan query) {
  for (uint32_t i = 0; i < query.size; i++)
    trie->positions[query.data[i]] = i + 1;
  trie->stack.size = 0;
  consider(trie, 0, 0, query);
  bool absorbed = false;
  while (trie->stack.size && !absorbed) {
    const Visit visit = POP(trie->stack);
    const Node node = trie->nodes.data[visit.node];
    if (node.children)
      follow_children(trie, node, visit.passed, query);
    else
      absorbed = leaf_absorbs(trie, node);
    spend(trie->ctx, 20);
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
