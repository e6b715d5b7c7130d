/* Elimination that writes a proof, after Demirović and others.
 *
 * Each entry of each table becomes a constraint: under these values of the separator, the costs
 * that were eliminated into the table total at least so much. To keep those constraints short, a
 * long sum of costs is abridged to new variables, the digits of its total. The proof is as large as
 * the tables, so they are filled first, and written out only once the other ways to a proof have
 * had as much work. */
#ifndef SIGTAU_METHOD_ELIMINATION_PROVEN_TABLES_H
#define SIGTAU_METHOD_ELIMINATION_PROVEN_TABLES_H

#include "method/incumbent.h"
#include "model/linear.h"

typedef struct ProvenTables ProvenTables;

/* For a linear form of the incumbent's problem that has a proof. */
ProvenTables *proven_tables_new(Context *ctx, const Linear *linear, Incumbent *incumbent);
/* Goes on until all its work so far reaches `allowance`. It starts a stage only once that is near
 * its cost: an order, the tables with their best solution, and the proof of that one's bound. */
void proven_tables_advance(ProvenTables *prover, Work allowance);

#endif
