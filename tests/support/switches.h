/* Runs of the whole solver with its techniques on and off at random. */
#ifndef SIGTAU_TESTS_SUPPORT_SWITCHES_H
#define SIGTAU_TESTS_SUPPORT_SWITCHES_H

#include "solve/solve.h"
#include "support/oracle.h"

/* Sets every off switch, the seed and the variant at random. */
void random_switches(Random *random, Options *options);
/* Checks that the solution satisfies the problem and the assumptions, and has the stated value. */
void check_solution(Context *ctx, const Problem *problem, LitSpan assumptions,
                    const Solution *solution);

#endif
