/* The open nodes of a branch-and-bound tree. A node is a path of literals from the root. */
#ifndef SIGTAU_METHOD_SEARCH_FRONTIER_H
#define SIGTAU_METHOD_SEARCH_FRONTIER_H

#include "base/heap.h"
#include "method/search/branching.h"

typedef uint32_t NodeId;
#define NO_NODE UINT32_MAX

typedef struct Node {
  NodeId parent;
  Lit lit;
  Lits more; /* Further literals that hold below it. */
  uint32_t depth;
  uint32_t holders; /* Its children, and itself until it is closed or branched on. */
  int64_t bound;    /* Proven: no solution below it costs less. */
  double value;     /* Of the parent's relaxation, */
  Move move;        /* and how the branch leaves that point. */
  double weight;    /* The fraction of the tree that it stands for. */
  NodeId keeper; /* It, or an ancestor, holds the symmetries that are left; NO_NODE if none is. */
  Group group;
  Basis basis; /* The parent's, or empty. */
} Node;

typedef struct Frontier {
  Context *ctx;
  const Group *group; /* The root's. */
  Orbits *orbits;     /* NULL if symmetry is to be ignored. */
  VECTOR(Node) nodes;
  Indices unused;
  Heap waiting;  /* Least bound first. */
  Indices stack; /* The same nodes in order of age, and some that have been taken since. */
  double closed_weight;
  size_t basis_words;
} Frontier;

static inline Node *node_at(const Frontier *frontier, NodeId node) {
  return &frontier->nodes.data[node];
}

/* Both make a node, which the caller holds, and may move the others. The first lets go of every
 * node, held or not, and makes a root. */
NodeId frontier_start(Frontier *frontier, int64_t bound);
NodeId frontier_add(Frontier *frontier, NodeId parent, const Branch *branch, double value);
/* The orbits of the node's symmetries, or NULL. It must be called before they are branched on. */
const Orbits *frontier_orbits(Frontier *frontier, NodeId node);
/* Sets a node aside, with the simplex's basis unless memory is short. */
void frontier_postpone(Frontier *frontier, NodeId node, const Simplex *simplex);
/* Lets go of a node: a closed one, or one whose children have been added. */
void frontier_release(Frontier *frontier, NodeId node, bool closed);

/* The waiting node of least bound, the newest and the shallowest; NO_NODE if none waits. */
NodeId frontier_best(const Frontier *frontier);
NodeId frontier_newest(Frontier *frontier);
NodeId frontier_shallowest(const Frontier *frontier);
/* Makes a waiting node the caller's. */
void frontier_take(Frontier *frontier, NodeId node);

/* Replaces `path` by the node's literals, from the root down. */
void frontier_path(const Frontier *frontier, NodeId node, Lits *path);

#endif
