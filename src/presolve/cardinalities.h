/* Cardinality constraints that are spelled out as clauses. Cutting planes and the relaxation can
 * count with a row, but not with its clauses. */
#ifndef SIGTAU_PRESOLVE_CARDINALITIES_H
#define SIGTAU_PRESOLVE_CARDINALITIES_H

#include "model/linear.h"

/* Where every k of some literals make a clause, replaces those clauses by the row "at most k - 1 of
 * them are false". The solutions stay the same. It changes nothing if that would replace less than
 * the fraction `least` of the clauses. */
void detect_cardinalities(Context *parent, Linear *linear, double least);

#endif
