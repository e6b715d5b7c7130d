#include "method/sdp/lbfgs.h"

#include <math.h>

#include "base/options.h"
#include "method/sdp/linear_algebra.h"

enum { MEMORY = 4, BACKTRACKS = 4 };

static const float OVERSHOOT = 0.9F; /* The slope at a step's end, against that at its start. */
static const float ENOUGH = 0.05F;   /* Of the first residual. */
static const float CONVERGED = 1e-6F;

/* A past step, and what it did to the gradient. */
typedef struct Secant {
  Lanes *step;
  Lanes *change;
  float curvature;
} Secant;

struct SdpDescent {
  Context *ctx;
  Lagrangian *lagrangian;
  size_t size;
  size_t width;
  Lanes *point;
  Lanes *gradient;
  Lanes *trial;
  Lanes *trial_gradient;
  Lanes *direction;
  float *compliances;         /* By place: the preconditioner. */
  float reach;                /* Its factor, from the newest secant. */
  Secant secants[MEMORY + 1]; /* Newest first. */
  unsigned remembered;
};

SdpDescent *sdp_descent_new(Context *ctx, Lagrangian *lagrangian, size_t places) {
  const size_t room = round_to_lanes(places) * WIDEST_VECTOR;
  SdpDescent *descent = NEW(ctx, SdpDescent);
  *descent = (SdpDescent){
      .ctx = ctx,
      .lagrangian = lagrangian,
      .point = NEW_ALIGNED(ctx, Lanes, room),
      .gradient = NEW_ALIGNED(ctx, Lanes, room),
      .trial = NEW_ALIGNED(ctx, Lanes, room),
      .trial_gradient = NEW_ALIGNED(ctx, Lanes, room),
      .direction = NEW_ALIGNED(ctx, Lanes, room),
      .compliances = NEW_ARRAY(ctx, float, places),
      .reach = 1,
  };
  for (size_t i = 0; i < LENGTH(descent->secants); i++)
    descent->secants[i] = (Secant){NEW_ALIGNED(ctx, Lanes, room), NEW_ALIGNED(ctx, Lanes, room), 0};
  return descent;
}

KERNEL_BODY void precondition_body(SdpDescent *descent) {
  const size_t width = descent->width;
  Lanes *direction = descent->direction;
  for (size_t i = 0; i < descent->size; i++) {
    const float factor = descent->reach * descent->compliances[i];
    for (size_t w = 0; w < width; w++)
      direction[i * width + w] *= factor;
  }
}

DEFINE_KERNEL(void, precondition, (SdpDescent * descent), precondition_body(descent))

/* Sets the direction, which points uphill, by the two-loop recursion. */
static void choose_direction(SdpDescent *descent) {
  Context *ctx = descent->ctx;
  const size_t count = descent->size * descent->width;
  Lanes *direction = descent->direction;
  float weights[MEMORY];
  memcpy(direction, descent->gradient, count * sizeof(Lanes));
  for (unsigned i = 0; i < descent->remembered; i++) {
    const Secant *secant = &descent->secants[i];
    weights[i] = dense_dot(ctx, secant->step, direction, count) / secant->curvature;
    dense_add(ctx, direction, -weights[i], secant->change, count);
  }
  precondition[vector_level(ctx)](descent);
  for (unsigned i = descent->remembered; i-- > 0;) {
    const Secant *secant = &descent->secants[i];
    const float back = dense_dot(ctx, secant->change, direction, count) / secant->curvature;
    dense_add(ctx, direction, weights[i] - back, secant->step, count);
  }
}

KERNEL_BODY void retract_body(SdpDescent *descent, float length) {
  const size_t width = descent->width;
  const Lanes *point = descent->point;
  const Lanes *direction = descent->direction;
  Lanes *trial = descent->trial;
  for (size_t i = 0, end = descent->size * width; i < end; i += width) {
    Lanes square = {0};
    for (size_t w = i; w < i + width; w++) {
      const Lanes moved = point[w] - length * direction[w];
      trial[w] = moved;
      square += moved * moved;
    }
    const float factor = 1 / sqrtf(lanes_sum(&square));
    for (size_t w = i; w < i + width; w++)
      trial[w] *= factor;
  }
}

DEFINE_KERNEL(void, retract, (SdpDescent * descent, float length), retract_body(descent, length))

/* Fills in the secant to the trial point. Returns the preconditioned square of its change. */
KERNEL_BODY float measure_body(const SdpDescent *descent, Secant *secant) {
  const SdpDescent local = *descent;
  Lanes *steps = secant->step;
  Lanes *changes = secant->change;
  Lanes curvature = {0};
  Lanes square = {0};
  for (size_t i = 0; i < local.size; i++) {
    for (size_t w = i * local.width; w < (i + 1) * local.width; w++) {
      const Lanes step = local.trial[w] - local.point[w];
      const Lanes change = local.trial_gradient[w] - local.gradient[w];
      steps[w] = step;
      changes[w] = change;
      curvature += step * change;
      square += local.compliances[i] * change * change;
    }
  }
  secant->curvature = lanes_sum(&curvature);
  return lanes_sum(&square);
}

DEFINE_KERNEL(float, measure, (const SdpDescent *descent, Secant *secant),
              return measure_body(descent, secant))

static void evaluate(SdpDescent *descent, const Lanes *point, Lanes *gradient) {
  lagrangian_gradient(descent->lagrangian, point, gradient);
  descent->ctx->statistics->semidefinite_steps++;
  spend(descent->ctx, (Work)(descent->size * (8 + 6 * descent->width)));
}

/* Leaves a trial point that is not far past the minimum along the direction, or returns false. */
static bool search_line(SdpDescent *descent, float slope) {
  Context *ctx = descent->ctx;
  const size_t count = descent->size * descent->width;
  const float square = dense_dot(ctx, descent->direction, descent->direction, count);
  float length = MIN(1, 0.5F * sqrtf((float)descent->size / square));
  for (unsigned tries = 0; tries <= BACKTRACKS; tries++) {
    retract[vector_level(ctx)](descent, length);
    evaluate(descent, descent->trial, descent->trial_gradient);
    const float end = dense_dot(ctx, descent->trial_gradient, descent->direction, count);
    if (-end <= OVERSHOOT * slope)
      return true;
    const float secant = slope / (slope - end);
    length *= MAX(secant, 0.1F);
  }
  evaluate(descent, descent->point, descent->gradient);
  return false;
}

static void accept_trial(SdpDescent *descent) {
  Secant newest = descent->secants[MEMORY];
  const float square = measure[vector_level(descent->ctx)](descent, &newest);
  SWAP(descent->point, descent->trial);
  SWAP(descent->gradient, descent->trial_gradient);
  if (!(newest.curvature > 0 && square > 0)) {
    descent->remembered = 0;
    descent->reach = 1;
    return;
  }
  memmove(descent->secants + 1, descent->secants, MEMORY * sizeof(Secant));
  descent->secants[0] = newest;
  descent->remembered = MIN(MEMORY, descent->remembered + 1);
  descent->reach = newest.curvature / square;
}

KERNEL_BODY float residual_body(const SdpDescent *descent) {
  const size_t width = descent->width;
  Lanes square = {0};
  for (size_t i = 0; i < descent->size; i++)
    for (size_t w = i * width; w < (i + 1) * width; w++)
      square += descent->compliances[i] * descent->gradient[w] * descent->gradient[w];
  return sqrtf(lanes_sum(&square) / (float)descent->size);
}

DEFINE_KERNEL(float, residual, (const SdpDescent *descent), return residual_body(descent))

Residuals sdp_descent_run(SdpDescent *descent, unsigned steps) {
  Context *ctx = descent->ctx;
  SdpNode *node = descent->lagrangian->node;
  const size_t count = (size_t)node->size * node->width;
  descent->size = node->size;
  descent->width = node->width;
  memcpy(descent->point, node->vectors, count * sizeof(Lanes));
  lagrangian_stiffen(descent->lagrangian);
  evaluate(descent, descent->point, descent->gradient);
  for (size_t i = 0; i < node->size; i++)
    descent->compliances[i] = 0.5F / descent->lagrangian->curvatures[i];
  descent->remembered = 0;
  const float first = residual[vector_level(ctx)](descent);
  float last = first;
  for (unsigned step = 0; step < steps && last > MAX(CONVERGED, ENOUGH * first); step++) {
    choose_direction(descent);
    const float slope = dense_dot(ctx, descent->gradient, descent->direction, count);
    if (slope > 0 && slope < INFINITY && search_line(descent, slope)) {
      accept_trial(descent);
      last = residual[vector_level(ctx)](descent);
    } else {
      descent->remembered = 0;
      descent->reach = 1;
    }
  }
  memcpy(node->vectors, descent->point, count * sizeof(Lanes));
  return (Residuals){first, last};
}
