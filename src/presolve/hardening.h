/* Soft clauses that some optimum satisfies become hard.
 *
 * That is so if a literal of the clause can always be made true, for no more than the clause's
 * weight. A covering problem that is stated with penalties thus gets its constraints back. */
#ifndef SIGTAU_PRESOLVE_HARDENING_H
#define SIGTAU_PRESOLVE_HARDENING_H

#include "presolve/reduction.h"

bool reduce_by_hardening(Reduction *reduction);

#endif
