/* The counter inside the minimizer.
 *
 * It counts the models of the binary clauses, which bounds the number of solutions. If they are few
 * it knows what enumerating them will cost, asks for a share to match, and does so, whatever the
 * degree of the objective and the other constraints. */
#ifndef SIGTAU_METHOD_COVER_COMPLETIONS_H
#define SIGTAU_METHOD_COVER_COMPLETIONS_H

#include "method/method.h"

extern const Method completion_method;

#endif
