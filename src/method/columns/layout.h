/* A problem as small *blocks* of variables, such that each product lies within one block.
 *
 * The blocks are the biconnected components of the graph of products. Each has its own copy of a
 * variable that several share, and a row says that the copies are equal. A row whose terms all lie
 * in one block is *local*; the others *link* the blocks. */
#ifndef SIGTAU_METHOD_COLUMNS_LAYOUT_H
#define SIGTAU_METHOD_COLUMNS_LAYOUT_H

#include "model/problem.h"

enum { MOST_PLACES = 64, OBJECTIVE_ROW = 0 };

/* An assignment of a block, or a set of its variables, with one bit for each place. */
typedef uint64_t Pattern;

/* A term of a row. It holds if the pattern is `wanted` at the places in `scope`. */
typedef struct BlockTerm {
  uint32_t row;
  int64_t coef;
  Pattern scope;
  Pattern wanted;
} BlockTerm;

typedef struct VariableBlock {
  Indices vars;            /* By place. Those with most local rows come first. */
  VECTOR(BlockTerm) terms; /* In the order of their rows. */
} VariableBlock;

typedef struct LayoutRow {
  int64_t floor; /* Its sum must lie from here to the ceiling, */
  int64_t ceiling;
  int64_t least; /* and can lie from here to `most`. */
  int64_t most;
  bool links;
} LayoutRow;

/* The first row is the objective, without its constant. */
typedef struct Layout {
  VECTOR(VariableBlock) blocks;
  VECTOR(LayoutRow) rows;
} Layout;

/* Returns NULL unless the numbers are words, the products form several blocks that are more than
 * single terms, and each block is small or has rows of its own. */
Layout *layout_new(Context *ctx, const Problem *problem);

static inline bool block_term_holds(const BlockTerm *term, Pattern pattern) {
  return (pattern & term->scope) == term->wanted;
}

#endif
