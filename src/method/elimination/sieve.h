/* Linear constraints, checked on a block of assignments at a time: those that agree on all but the
 * first SIEVE_VARIABLES variables. An assignment's number has a bit for each variable. */
#ifndef SIGTAU_METHOD_ELIMINATION_SIEVE_H
#define SIGTAU_METHOD_ELIMINATION_SIEVE_H

#include "model/problem.h"

enum { SIEVE_VARIABLES = 12, SIEVE_SIZE = 1 << SIEVE_VARIABLES };

typedef struct Sieve Sieve;

/* Returns NULL unless the constraints are few, linear, and small enough for 32 bits. */
Sieve *sieve_new(Context *ctx, const Problem *problem);
/* About the most that a block costs. */
Work sieve_cost(const Sieve *sieve);
/* `values` has an entry for each assignment whose other variables spell `high`, and the least is
 * `best`. If one below `wanted` meets the constraints, it returns the least such, and has raised
 * the entries of those that do not to INT32_MAX. Otherwise it returns at least `wanted`. */
int32_t sieve_sift(const Sieve *sieve, uint32_t high, int32_t *values, int32_t best,
                   int32_t wanted);

#endif
