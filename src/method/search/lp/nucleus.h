/* GLPK's LU factorization of a square matrix. This module alone calls GLPK.
 *
 * GLPK's state belongs to a thread, and an error inside GLPK destroys all of it. The call then
 * reports failure, and every other nucleus of the thread is void until it is factorized again. */
#ifndef SIGTAU_METHOD_SEARCH_LP_NUCLEUS_H
#define SIGTAU_METHOD_SEARCH_LP_NUCLEUS_H

#include "method/search/lp/nonzero.h"

typedef struct Nucleus Nucleus;

/* Fails if this GLPK shares one state among all threads. */
Nucleus *nucleus_new(Context *ctx);
/* Column `j` is `entries[starts[j]]` up to `entries[starts[j + 1]]`. Returns false if the matrix is
 * singular or GLPK fails. */
bool nucleus_factorize(Nucleus *nucleus, uint32_t order, const uint32_t *starts,
                       const Nonzero *entries);
bool nucleus_is_void(const Nucleus *nucleus);
/* Multiplies the vector by the inverse, or by its transpose. */
void nucleus_solve(Nucleus *nucleus, double *vector, bool transposed);

/* Frees GLPK's state for this thread. */
void nucleus_leave_thread(void);

#endif
