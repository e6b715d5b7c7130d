/* A quadratic problem over spins, which are 1 or -1. Spin 0 is always 1, and spin v + 1 is 1 when
 * variable v is true. That makes the objective a quadratic form and each constraint a linear one.
 *
 * Every number here is exact. The model is a relaxation: large objective coefficients are rounded
 * down, and constraints that are not linear, or do not fit a double, are left out. */
#ifndef SIGTAU_METHOD_SDP_SPIN_MODEL_H
#define SIGTAU_METHOD_SDP_SPIN_MODEL_H

#include "method/scaling.h"
#include "model/linear.h"

typedef struct SpinTerm {
  uint32_t spin;
  double coef;
} SpinTerm;

/* A linear form, whose first term is that of spin 0. */
typedef struct Form {
  const SpinTerm *data;
  size_t size;
  double norm; /* Euclidean, without the first term. */
} Form;

typedef VECTOR(Form) Forms;

/* Three signed spins that are never all equal, so that their sum is 1 or -1. A clause of two
 * literals says that, with spin 0, and so does a clause of three together with its negation. */
typedef struct Triple {
  uint32_t spins[3];
  int8_t signs[3];
} Triple;

typedef struct SpinModel {
  Context *ctx;
  uint32_t size;
  Scaling scaling;
  double *costs; /* The scaled objective is sᵀ·costs·s. */

  Forms equations;        /* Each is 0. */
  Forms inequalities;     /* Each is at least 0. */
  VECTOR(Triple) triples; /* The first few dozen for each spin. */
  bool symmetric; /* Whether negating every variable keeps both the value and the constraints. */
} SpinModel;

/* The objective must be of degree 2. `constraints` is the linear form of the problem. */
SpinModel *spin_model_new(Context *ctx, const Problem *problem, const Linear *constraints);
/* Every solution below the cutoff has sᵀ·costs·s at most this. */
double spin_model_target(const SpinModel *model, const Incumbent *incumbent);
/* Takes a bound on sᵀ·costs·s at those solutions. */
void spin_model_raise_bound(const SpinModel *model, Incumbent *incumbent, double bound);

#endif
