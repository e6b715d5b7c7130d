/* A clique search that writes a proof, after Gocht and others.
 *
 * It takes a model whose constraints only say that two costly literals cannot both be false. Their
 * negations are then vertices that gain something, and a solution is an independent set. A node
 * covers its candidates by cliques, and branches on those that do not fit under the incumbent. It
 * closes with one clause: its vertices exclude some others, its children exclude the rest, and the
 * cliques, added to the cutoff, leave too little to gain. */
#ifndef SIGTAU_METHOD_COVER_PROVEN_CLIQUES_H
#define SIGTAU_METHOD_COVER_PROVEN_CLIQUES_H

#include "method/incumbent.h"
#include "model/linear.h"

typedef struct ProvenCliques ProvenCliques;

/* For a linear form of the incumbent's problem that has a proof. NULL if it is of another kind. */
ProvenCliques *proven_cliques_new(Context *ctx, const Linear *linear, Incumbent *incumbent);
/* Searches until all its work so far reaches `allowance`, or the proof is refuted. */
void proven_cliques_advance(ProvenCliques *search, Work allowance);

#endif
