/* What lies behind a `sigtau_poly`. */
#ifndef SIGTAU_API_POLY_H
#define SIGTAU_API_POLY_H

#include "api/handle.h"
#include "term/algebra.h"

/* Adding only appends, so that a sum of n terms costs n; like terms are merged when it matters. */
struct sigtau_poly {
  sigtau_problem *handle;
  Context *home; /* Holds `value`. */
  Polynomial value;
  size_t size; /* Terms past this are what a failed call left behind. */
  bool simplified;
  sigtau_poly *older; /* The handle's polynomials form a list. */
  sigtau_poly *newer;
};

/* Fails unless the polynomial is one of the handle's. Returns its numerator. */
Terms import_poly(sigtau_problem *handle, const sigtau_poly *poly);
/* Sets each polynomial that mentions a variable that the problem no longer has to 0. */
void clear_stale_polys(sigtau_problem *handle);

#endif
