/* The proof behind every semidefinite bound. It takes the multipliers as mere suggestions.
 *
 * Subtracting nonnegative multiples of the cuts' slacks from the objective, adding squares of the
 * equations, and using s² = 1 to change the diagonal at will, gives a matrix A and a number b with
 *
 *     objective(s) >= b + sᵀAs     at every solution s of the node.
 *
 * A is built in doubles, and each rounding is charged as it happens: it is at most u = 2^-53 times
 * the size of its result, and moves sᵀAs by no more than itself, since every s is 1 or -1.
 *
 * If Cholesky's algorithm runs to its end on A, then whatever the order of its sums, the computed
 * factor has RᵀR = A + E with |E| <= γ|R|ᵀ|R| entry by entry, where γ is about (n + 1)u (Demmel's
 * bound, on which Rump's test also rests). So |sᵀEs| <= γ·Σ (the 1-norm of a row of R)², and
 *
 *     objective(s) >= b - charges + |Rs|².
 *
 * Dropping |Rs|² gives the bound. Keeping it confines the solutions below the target to an
 * ellipsoid, whose points can be listed row by row of the triangular R. That closes gaps which are
 * too small for floating point, with the incumbent's exact arithmetic as the judge. The ellipsoid
 * may also be too thin, in the direction of a spin, to hold both its signs. */
#ifndef SIGTAU_METHOD_SDP_CERTIFICATE_H
#define SIGTAU_METHOD_SDP_CERTIFICATE_H

#include "method/sdp/lagrangian.h"

typedef struct Certificate Certificate;

Certificate *certificate_new(Context *ctx, size_t places);
/* Builds A and b from the multipliers of the Lagrangian's node. Returns about the bound that they
 * give if A is positive definite. */
double certificate_build(Certificate *certificate, const Lagrangian *lagrangian);
/* Tries to prove a bound `sacrifice` below that, by raising the diagonal. Returns the proven bound
 * on sᵀ·costs·s, or -INFINITY. */
double certificate_prove(Certificate *certificate, double sacrifice);
/* After a proof, offers every point that it leaves at or below the incumbent's target. Returns
 * false if that would take more than `effort`. */
bool certificate_enumerate(Certificate *certificate, Incumbent *incumbent, Work effort);
/* After a proof, appends the literals that hold at every such point. They grow in `ctx`. */
void certificate_imply(Certificate *certificate, const Incumbent *incumbent, Context *ctx,
                       Lits *implied);

#endif
