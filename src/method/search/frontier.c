#include "method/search/frontier.h"

#include <math.h>

#define MOST_BASIS_WORDS ((size_t)1 << 24)

static NodeId place(Frontier *frontier, Node node) {
  if (!frontier->unused.size) {
    RESERVE(frontier->ctx, frontier->nodes, frontier->nodes.size + 1);
    heap_reserve(frontier->ctx, &frontier->waiting, (uint32_t)frontier->nodes.capacity);
    PUSH(frontier->ctx, frontier->unused, (NodeId)frontier->nodes.size++);
  }
  const NodeId id = POP(frontier->unused);
  node.holders = 1;
  *node_at(frontier, id) = node;
  return id;
}

static void empty(Node *node) {
  basis_release(&node->basis);
  RELEASE(node->more);
  lists_release(&node->group);
}

NodeId frontier_start(Frontier *frontier, int64_t bound) {
  while (frontier->waiting.size)
    heap_pop(&frontier->waiting);
  FOR_EACH (node, frontier->nodes) {
    empty(node);
  }
  frontier->nodes.size = frontier->unused.size = frontier->stack.size = 0;
  frontier->closed_weight = 0;
  frontier->basis_words = 0;
  const NodeId root = place(frontier, (Node){.parent = NO_NODE, .bound = bound, .weight = 1});
  node_at(frontier, root)->keeper = frontier->orbits ? root : NO_NODE;
  return root;
}

static const Group *group_of(const Frontier *frontier, NodeId keeper) {
  const Node *node = node_at(frontier, keeper);
  return node->depth ? &node->group : frontier->group;
}

NodeId frontier_add(Frontier *frontier, NodeId parent, const Branch *branch, double value) {
  Node *above = node_at(frontier, parent);
  Node child = {.parent = parent,
                .lit = branch->lits.data[0],
                .depth = above->depth + 1,
                .bound = above->bound,
                .value = value,
                .move = branch->move,
                .weight = above->weight / 2,
                .keeper = branch->kept == LIT_TRUE ? above->keeper : NO_NODE};
  above->holders++;
  if (branch->lits.size > 1)
    APPEND(frontier->ctx, child.more, branch->lits.data + 1, branch->lits.size - 1);
  if (above->keeper != NO_NODE && branch->kept != LIT_TRUE && branch->kept != NO_LIT)
    child.group =
        orbits_stabilizer(frontier->orbits, group_of(frontier, above->keeper), branch->kept);
  const NodeId id = place(frontier, child);
  if (lists_size(&child.group))
    node_at(frontier, id)->keeper = id;
  return id;
}

const Orbits *frontier_orbits(Frontier *frontier, NodeId node) {
  const NodeId keeper = node_at(frontier, node)->keeper;
  if (keeper == NO_NODE)
    return NULL;
  orbits_find(frontier->orbits, group_of(frontier, keeper));
  return frontier->orbits;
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
  frontier->basis_words += postponed->basis.members.size;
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
  frontier->basis_words -= released->basis.members.size;
  basis_release(&released->basis);
  for (; node != NO_NODE && --node_at(frontier, node)->holders == 0;
       node = node_at(frontier, node)->parent) {
    empty(node_at(frontier, node));
    PUSH(frontier->ctx, frontier->unused, node);
  }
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
  const Node *last = node_at(frontier, node);
  size_t size = 0;
  for (const Node *step = last; step->depth; step = node_at(frontier, step->parent))
    size += 1 + step->more.size;
  RESIZE(frontier->ctx, *path, size);
  for (const Node *step = last; step->depth; step = node_at(frontier, step->parent)) {
    size -= 1 + step->more.size;
    path->data[size] = step->lit;
    if (step->more.size)
      memcpy(path->data + size + 1, step->more.data, step->more.size * sizeof(Lit));
  }
  spend(frontier->ctx, 100 + 20 * (Work)last->depth + 4 * (Work)path->size);
}
