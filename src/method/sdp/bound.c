#include "method/sdp/bound.h"

#include <math.h>

#include "base/options.h"

enum {
  STEPS = 8,           /* Of descent, between two moves of the multipliers. */
  ASCENTS = 2,         /* Such moves in a round. */
  TRIANGLE_ROUNDS = 4, /* At the root, before larger gons are sought. */
  REVIEW_PERIOD = 6,   /* Rounds between two proofs of whatever bound there is. */
  MOST_ROUNDS = 60,
  MOST_FAILED_PROOFS = 10,
  HOLDING_FAILURES = 2,   /* Of proofs, after which the multipliers are held. */
  ENUMERATION_SHARE = 20, /* An enumeration takes at most this fraction of the work on its node. */
};

/* A node gets at least `rounds`, and more while `patience` rounds would close its gap. */
typedef struct Persistence {
  unsigned rounds;
  double patience;
} Persistence;

static const Persistence AT_ROOT = {10, 20};
static const Persistence BELOW_ROOT = {3, 3};

static const float LEAST_PENALTY = 0.04F;
static const float MOST_PENALTY = 1;
static const double MOST_BARRIER = 3;
static const double BARRIER_PER_GAP = 0.5;
static const double BARRIER_DECAY = 0.7;
static const double BARRIER_LOSS = 0.6; /* The part of the barrier that the bound pays for it. */

SdpBound *sdp_bound_new(Context *ctx, const SpinModel *model, Incumbent *incumbent,
                        Random *random) {
  SdpBound *bound = NEW(ctx, SdpBound);
  Lagrangian *lagrangian = lagrangian_new(ctx, model);
  *bound = (SdpBound){
      .ctx = ctx,
      .incumbent = incumbent,
      .random = random,
      .lagrangian = lagrangian,
      .lbfgs = lbfgs_new(ctx, lagrangian, model->size),
      .finder = gon_finder_new(ctx, model->size, random),
      .certificate = certificate_new(ctx, model->size),
  };
  return bound;
}

/* Solutions of rank above about three fifths of the places do not occur. */
static bool can_widen(const SdpNode *node) {
  return node->width < WIDEST_VECTOR && 5 * LANES * node->width < 3 * node->size;
}

void sdp_bound_begin(SdpBound *bound, SdpNode *node, bool is_root) {
  bound->node = node;
  bound->is_root = is_root;
  bound->rounds = bound->failed_proofs = 0;
  bound->proven = -INFINITY;
  bound->work = 0;
  if (is_root) {
    node->penalty = LEAST_PENALTY;
    node->barrier = (float)MOST_BARRIER;
    if (can_widen(node))
      sdp_node_widen(node, bound->random);
  }
  lagrangian_read_costs(bound->lagrangian, node);
  lagrangian_read_cuts(bound->lagrangian);
}

static double target(const SdpBound *bound) {
  return spin_model_target(bound->node->model, bound->incumbent);
}

double sdp_bound_gap(const SdpBound *bound, double value) {
  return (target(bound) - value) / bound->lagrangian->scale;
}

/* A stiffer penalty moves the multipliers faster, and is affordable while descent is easy. */
static void adapt_penalty(SdpNode *node, Residuals residuals) {
  const float easy = 0.1F;
  const float hard = 0.3F;
  if (residuals.last < easy * residuals.first && node->gons.size + node->lifts.size)
    node->penalty = MIN(MOST_PENALTY, node->penalty * 1.4F);
  else if (residuals.last > hard * residuals.first)
    node->penalty = MAX(LEAST_PENALTY, node->penalty / 1.1F);
}

/* The barrier speeds descent and proofs, so it is as high as the gap, on either side, allows. */
static void adapt_barrier(SdpBound *bound) {
  SdpNode *node = bound->node;
  const double wanted = BARRIER_PER_GAP * sdp_bound_gap(bound, bound->estimate);
  const bool to_spare = -sdp_bound_gap(bound, bound->promised) > node->barrier / 2;
  const double barrier =
      to_spare ? MAX(node->barrier, -0.8 * wanted) : MAX(BARRIER_DECAY * node->barrier, wanted);
  node->barrier = (float)MIN(barrier, MOST_BARRIER);
}

/* Whether the multipliers would close the node, if only the vectors were optimal for them. */
static bool is_proving(const SdpBound *bound) {
  return bound->failed_proofs && bound->promised > target(bound);
}

/* A proof then needs descent to converge, and each move of the multipliers sets that back. */
static Ascent next_ascent(const SdpBound *bound) {
  if (!is_proving(bound))
    return ASCENT_FAST;
  return bound->failed_proofs < HOLDING_FAILURES ? ASCENT_PLAIN : ASCENT_HELD;
}

static void ascend(SdpBound *bound) {
  Lagrangian *lagrangian = bound->lagrangian;
  const unsigned steps = STEPS * (1 + MIN(bound->failed_proofs / 2, 3));
  const Residuals residuals = lbfgs_run(bound->lbfgs, steps);
  bound->residual = residuals.last;
  bound->promised = lagrangian_update(lagrangian, next_ascent(bound));
  bound->estimate = bound->promised + BARRIER_LOSS * bound->node->barrier * lagrangian->scale;
  lagrangian_follow_equations(lagrangian);
  adapt_penalty(bound->node, residuals);
  adapt_barrier(bound);
}

/* About what a proof loses to the gradient that remains, in the Lagrangian's units. */
static double expected_loss(const SdpBound *bound) {
  return bound->node->size * (bound->residual + 1e-6);
}

static bool prove_above_target(SdpBound *bound) {
  if (!(-sdp_bound_gap(bound, bound->promised) > expected_loss(bound) / 10))
    return false;
  const double excess = certificate_build(bound->certificate, bound->lagrangian) - target(bound);
  if (certificate_prove(bound->certificate, excess - fabs(excess) / 100) > target(bound))
    return true;
  bound->failed_proofs++;
  return false;
}

/* Proves about the best bound that the multipliers give, and returns what that loses on their
 * promise, in the Lagrangian's units. */
static double prove_best(SdpBound *bound) {
  enum { TRIES = 8 };
  const double scale = bound->lagrangian->scale;
  double loss = expected_loss(bound);
  certificate_build(bound->certificate, bound->lagrangian);
  for (unsigned tries = 0; tries < TRIES; tries++) {
    const double proven = certificate_prove(bound->certificate, scale * loss);
    if (proven > -INFINITY) {
      bound->proven = MAX(bound->proven, proven);
      return loss;
    }
    loss *= 3;
  }
  return INFINITY;
}

static bool enumerate_gap(SdpBound *bound) {
  const Work effort = bound->work / (ENUMERATION_SHARE + 8 * MIN(bound->failed_enumerations, 20));
  const bool closed = bound->ctx->options->semidefinite_enumerate &&
                      certificate_enumerate(bound->certificate, bound->incumbent, effort);
  bound->failed_enumerations = closed ? 0 : bound->failed_enumerations + 1;
  bound->ctx->statistics->semidefinite_enumerated += closed;
  return closed;
}

/* A loss that the gradient does not explain lies in a dimension that the vectors lack. */
static bool widen_if_cramped(SdpBound *bound, double loss) {
  if (!can_widen(bound->node) || loss < MAX(8 * expected_loss(bound), bound->node->barrier))
    return false;
  sdp_node_widen(bound->node, bound->random);
  lagrangian_read_cuts(bound->lagrangian);
  bound->failed_proofs = 0;
  return true;
}

/* New cuts disturb a proof that is within reach, so they then come seldom, and not at all once one
 * has been tried. */
static void separate(SdpBound *bound) {
  if (!bound->rounds || is_proving(bound) ||
      (bound->promised > target(bound) && bound->rounds % 4 != 3))
    return;
  const unsigned largest = 2 * (unsigned)bound->ctx->options->semidefinite_gons + 1;
  const bool early = bound->is_root && bound->rounds <= TRIANGLE_ROUNDS;
  gon_finder_run(bound->finder, bound->node, early ? MIN(largest, 3) : largest);
  lagrangian_read_cuts(bound->lagrangian);
}

static bool is_hopeful(const SdpBound *bound) {
  const Persistence persistence = bound->is_root ? AT_ROOT : BELOW_ROOT;
  const double reach = persistence.patience * MAX(bound->progress, 0) / bound->lagrangian->scale +
                       BARRIER_LOSS / 2 * bound->node->barrier;
  return bound->rounds < persistence.rounds ||
         (sdp_bound_gap(bound, bound->estimate) < reach && bound->rounds < MOST_ROUNDS &&
          bound->failed_proofs < MOST_FAILED_PROOFS);
}

static NodeState play_round(SdpBound *bound) {
  const double before = bound->estimate;
  separate(bound);
  for (unsigned i = 0; i < ASCENTS; i++) {
    ascend(bound);
    if (prove_above_target(bound))
      return NODE_CLOSED;
  }
  const double gain = bound->estimate - before;
  bound->progress = bound->rounds < 2 ? gain : (bound->progress + gain) / 2;
  bound->rounds++;
  const bool hopeful = is_hopeful(bound);
  if (hopeful && bound->rounds % REVIEW_PERIOD && bound->failed_proofs <= ASCENTS)
    return NODE_IMPROVING;
  const double loss = prove_best(bound);
  if (bound->proven > target(bound) || (loss < INFINITY && enumerate_gap(bound)))
    return NODE_CLOSED;
  if (widen_if_cramped(bound, loss) || hopeful)
    return NODE_IMPROVING;
  bound->implied.size = 0;
  if (loss < INFINITY && bound->ctx->options->semidefinite_fixing)
    certificate_imply(bound->certificate, bound->incumbent, bound->ctx, &bound->implied);
  bound->ctx->statistics->semidefinite_fixed += (int64_t)bound->implied.size;
  return NODE_STALLED;
}

NodeState sdp_bound_round(SdpBound *bound) {
  const Work before = work_done(bound->ctx);
  const NodeState state = play_round(bound);
  bound->work += work_done(bound->ctx) - before;
  return state;
}
