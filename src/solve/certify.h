/* Solving with a proof.
 *
 * The learning search works on the problem as the checker reads it, with only the techniques that
 * justify themselves. Beside it the ordinary solver, with all of its presolve and methods, gets a
 * share of the work as a *scout*: nothing that it concludes is believed, but its solutions are. So
 * a new technique needs no proof to be of use here, and cannot spoil one. */
#ifndef SIGTAU_SOLVE_CERTIFY_H
#define SIGTAU_SOLVE_CERTIFY_H

#include "solve/record.h"

/* Solves without a proof, for about so much work. */
typedef SolveResult Scout(Context *ctx, const Problem *problem, const SolveRequest *request,
                          Work effort);

/* Writes the proof that the record's request asks for, and enters in the record what that shows.
 * After a limit the proof has been concluded. After any other failure there is no file. */
void certify(Context *ctx, Record *record, Scout *scout);

_Noreturn void refuse_assumptions(Context *ctx);

/* The switches that may stay on in the search that writes the proof. NULL ends them. */
extern const char *const justified_options[];

#endif
