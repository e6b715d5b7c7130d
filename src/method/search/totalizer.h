/* A tree of clauses that counts true literals, after Bailleux and Boufkhad, built only as far as
 * it is asked to count.
 *
 * An inequality would propagate as much. But clause learning can speak of the tree's partial sums,
 * where with the inequality it would have to refute each set of inputs by itself. */
#ifndef SIGTAU_METHOD_SEARCH_TOTALIZER_H
#define SIGTAU_METHOD_SEARCH_TOTALIZER_H

#include "method/search/board.h"

/* Its literal at place i is true if more than i of the inputs below it are. */
typedef Lits PartialSum;

/* The inputs come first, and each further sum adds up the next two. All zeros is a new one. */
typedef VECTOR(PartialSum) Totalizer;

/* At level 0: adds clauses that make `output` true if `count` of the inputs are. There are three
 * inputs or more, and the same in each call. */
void totalizer_imply(Board *board, Totalizer *sums, LitSpan inputs, size_t count, Lit output);

#endif
