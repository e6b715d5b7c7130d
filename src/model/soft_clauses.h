/* An objective that is weighted MaxSAT: each product is the violation of a soft clause. */
#ifndef SIGTAU_MODEL_SOFT_CLAUSES_H
#define SIGTAU_MODEL_SOFT_CLAUSES_H

#include "term/poly.h"

/* Whether each product is a penalty, and some have negated factors. */
bool are_soft_clauses(Terms terms);

#endif
