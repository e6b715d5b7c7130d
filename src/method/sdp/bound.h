/* The work on one node of the semidefinite search, in rounds: add cuts, descend, move the
 * multipliers, and try for a proof. It stops as soon as branching promises more. */
#ifndef SIGTAU_METHOD_SDP_BOUND_H
#define SIGTAU_METHOD_SDP_BOUND_H

#include "method/sdp/certificate.h"
#include "method/sdp/lbfgs.h"
#include "method/sdp/separate.h"

typedef enum NodeState {
  NODE_IMPROVING,
  NODE_STALLED,
  NODE_CLOSED, /* It is proved to hold no solution below the cutoff. */
} NodeState;

typedef struct SdpBound {
  Context *ctx;
  Incumbent *incumbent;
  Random *random;
  Lagrangian *lagrangian;
  Lbfgs *lbfgs;
  GonFinder *finder;
  Certificate *certificate;
  unsigned failed_enumerations; /* Since the last one that closed a node. */

  /* Of the node in hand. */
  SdpNode *node;
  bool is_root;
  unsigned rounds;
  unsigned failed_proofs;
  float residual;
  Work work;
  Lits implied; /* Once it has stalled: what holds in its solutions below the cutoff. */

  /* Its bounds on sᵀ·costs·s. */
  double proven;
  double promised; /* By the multipliers, if the vectors are optimal for them. */
  double estimate; /* The same without the barrier. */
  double progress; /* Of the estimate in a round, smoothed. */
} SdpBound;

SdpBound *sdp_bound_new(Context *ctx, const SpinModel *model, Incumbent *incumbent, Random *random);
void sdp_bound_begin(SdpBound *bound, SdpNode *node, bool is_root);
NodeState sdp_bound_round(SdpBound *bound);
/* How far a bound lies below the target, in the Lagrangian's units. */
double sdp_bound_gap(const SdpBound *bound, double value);

#endif
