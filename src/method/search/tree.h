/* Branch and cut on the engine's trail.
 *
 * The tree keeps its open nodes as paths, and puts one on the trail at a time. Conflicts are
 * learned from as in any other search, where that pays; the constraints then close other nodes as
 * they are visited.  */
#ifndef SIGTAU_METHOD_SEARCH_TREE_H
#define SIGTAU_METHOD_SEARCH_TREE_H

#include "method/search/board.h"
#include "method/search/lp/simplex.h"

typedef struct Tree Tree;

Tree *tree_new(Board *board);
/* Returns whether every node is closed, or nothing lies below the cutoff. */
bool tree_run(Tree *tree, Work until);
/* Gives away the largest open node, as `Method.split`. */
bool tree_split(Tree *tree, Context *ctx, Lits *cube);
/* Replaces the open nodes by the cube, which it borrows, as `Method.adopt`. Cuts and pseudo-costs
 * stay. */
void tree_adopt(Tree *tree, LitSpan cube);
/* Raises the incumbent's bound to the tree's. */
void tree_report_bound(const Tree *tree);

/* About that bound as a cost, but not rounded and not proven; it rises while the root is being
 * solved, too. */
double tree_level(const Tree *tree);
/* The root's point, by literal, or NULL until there is one. */
const double *tree_root_point(const Tree *tree);
/* The share of the work that its progress merits, where 1 is modest. */
double tree_share(const Tree *tree);
bool tree_expects_to_finish(const Tree *tree);

#endif
