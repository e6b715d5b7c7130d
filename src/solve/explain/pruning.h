/* Prunes a conflict that rests on ranges which a reader derived from rows.
 *
 * The problem knows nothing of the values beyond those ranges. So each subset to be tried is
 * written as an LP file with the file's own bounds, and the reader derives ranges from it alone.
 * That is done only for a small conflict of linear rows, and with a fixed effort. */
#ifndef SIGTAU_SOLVE_EXPLAIN_PRUNING_H
#define SIGTAU_SOLVE_EXPLAIN_PRUNING_H

#include "format/answer.h"
#include "model/rules.h"

/* The members are statements that conflict under the file's own bounds and the assumed values, and
 * they still do afterwards. Returns whether it is sure that none of them can be dropped. */
bool prune_conflict(Context *parent, const Problem *problem, const Statements *statements,
                    const UserValues *assumed, Indices *members);

#endif
