#include "method/search/frontier.h"

#include <math.h>

#define MOST_BASIS_WORDS ((size_t)1 << 25)

NodeId frontier_add(Frontier *frontier, Node node) {
  if (!frontier->unused.size) {
    RESERVE(frontier->ctx, frontier->nodes, frontier->nodes.size + 1);
    heap_reserve(frontier->ctx, &frontier->waiting, (uint32_t)frontier->nodes.capacity);
    PUSH(frontier->ctx, frontier->unused, (NodeId)frontier->nodes.size++);
  }
  const NodeId id = POP(frontier->unused);
  node.holders = 1;
  if (node.parent != NO_NODE) {
    node.depth = node_at(frontier, node.parent)->depth + 1;
    node_at(frontier, node.parent)->holders++;
  }
  *node_at(frontier, id) = node;
  return id;
}

static void drop_taken(Frontier *frontier) {
  size_t kept = 0;
  FOR_EACH (node, frontier->stack) {
    if (heap_contains(&frontier->waiting, *node))
      frontier->stack.data[kept++] = *node;
  }
  frontier->stack.size = kept;
}

void frontier_postpone(Frontier *frontier, NodeId node, const Simplex *simplex) {
  Node *postponed = node_at(frontier, node);
  if (simplex && frontier->basis_words < MOST_BASIS_WORDS && !memory_is_tight(frontier->ctx))
    program_save_basis(simplex->program, frontier->ctx, &postponed->basis);
  frontier->basis_words += postponed->basis.size;
  /* The key orders by bound, exactly while that is below 2^52, and then by value. */
  const double lead = MAX(0, MIN((double)postponed->bound - postponed->value, 0.5));
  heap_set_key(&frontier->waiting, node, lead - (double)postponed->bound);
  heap_push(&frontier->waiting, node);
  if (frontier->stack.size > 2 * (size_t)frontier->waiting.size + 100)
    drop_taken(frontier);
  PUSH(frontier->ctx, frontier->stack, node);
}

void frontier_release(Frontier *frontier, NodeId node, bool closed) {
  Node *released = node_at(frontier, node);
  frontier->closed_weight += closed ? released->weight : 0;
  frontier->basis_words -= released->basis.size;
  RELEASE(released->basis);
  for (; node != NO_NODE && --node_at(frontier, node)->holders == 0;
       node = node_at(frontier, node)->parent)
    PUSH(frontier->ctx, frontier->unused, node);
}

void frontier_clear(Frontier *frontier) {
  while (frontier->waiting.size)
    heap_pop(&frontier->waiting);
  FOR_EACH (node, frontier->nodes)
    RELEASE(node->basis);
  frontier->nodes.size = frontier->unused.size = frontier->stack.size = 0;
  frontier->closed_weight = 0;
  frontier->basis_words = 0;
}

NodeId frontier_best(const Frontier *frontier) {
  return frontier->waiting.size ? frontier->waiting.items[0] : NO_NODE;
}

NodeId frontier_newest(Frontier *frontier) {
  while (frontier->stack.size && !heap_contains(&frontier->waiting, LAST(frontier->stack)))
    frontier->stack.size--;
  return frontier->stack.size ? LAST(frontier->stack) : NO_NODE;
}

NodeId frontier_shallowest(const Frontier *frontier) {
  NodeId found = frontier_best(frontier);
  for (uint32_t i = 1; i < frontier->waiting.size; i++)
    if (node_at(frontier, frontier->waiting.items[i])->weight > node_at(frontier, found)->weight)
      found = frontier->waiting.items[i];
  return found;
}

void frontier_take(Frontier *frontier, NodeId node) {
  heap_set_key(&frontier->waiting, node, INFINITY);
  heap_pop(&frontier->waiting);
}

void frontier_path(const Frontier *frontier, NodeId node, Lits *path) {
  RESIZE(frontier->ctx, *path, node_at(frontier, node)->depth);
  for (size_t i = path->size; i-- > 0; node = node_at(frontier, node)->parent)
    path->data[i] = node_at(frontier, node)->lit;
  spend(frontier->ctx, 100 + 10 * (Work)path->size);
}
