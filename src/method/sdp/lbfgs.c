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

struct Lbfgs {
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

Lbfgs *lbfgs_new(Context *ctx, Lagrangian *lagrangian, size_t places) {
  const size_t room = round_to_lanes(places) * WIDEST_VECTOR;
  Lbfgs *lbfgs = NEW(ctx, Lbfgs);
  *lbfgs = (Lbfgs){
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
  for (size_t i = 0; i < LENGTH(lbfgs->secants); i++)
    lbfgs->secants[i] = (Secant){NEW_ALIGNED(ctx, Lanes, room), NEW_ALIGNED(ctx, Lanes, room), 0};
  return lbfgs;
}

KERNEL_BODY void precondition_body(Lbfgs *lbfgs) {
  const size_t width = 2 * lbfgs->width;
  Half *direction = (Half *)lbfgs->direction;
  for (size_t i = 0; i < lbfgs->size; i++) {
    const float factor = lbfgs->reach * lbfgs->compliances[i];
    for (size_t w = i * width; w < (i + 1) * width; w += 2) {
      direction[w] *= factor;
      direction[w + 1] *= factor;
    }
  }
}

DEFINE_KERNEL(void, precondition, (Lbfgs * lbfgs), precondition_body(lbfgs))

/* Sets the direction, which points uphill, by the two-loop recursion. */
static void choose_direction(Lbfgs *lbfgs) {
  Context *ctx = lbfgs->ctx;
  const size_t count = lbfgs->size * lbfgs->width;
  Lanes *direction = lbfgs->direction;
  float weights[MEMORY];
  memcpy(direction, lbfgs->gradient, count * sizeof(Lanes));
  for (unsigned i = 0; i < lbfgs->remembered; i++) {
    const Secant *secant = &lbfgs->secants[i];
    weights[i] = vector_dot(ctx, secant->step, direction, count) / secant->curvature;
    vector_add(ctx, direction, -weights[i], secant->change, count);
  }
  precondition[vector_level(ctx)](lbfgs);
  for (unsigned i = lbfgs->remembered; i-- > 0;) {
    const Secant *secant = &lbfgs->secants[i];
    const float back = vector_dot(ctx, secant->change, direction, count) / secant->curvature;
    vector_add(ctx, direction, weights[i] - back, secant->step, count);
  }
}

KERNEL_BODY void retract_body(Lbfgs *lbfgs, float length) {
  const size_t width = 2 * lbfgs->width;
  const Half *point = (const Half *)lbfgs->point;
  const Half *direction = (const Half *)lbfgs->direction;
  Half *trial = (Half *)lbfgs->trial;
  for (size_t i = 0, end = lbfgs->size * width; i < end; i += width) {
    Half square = {0};
    for (size_t w = i; w < i + width; w += 2) {
      const Half low = point[w] - length * direction[w];
      const Half high = point[w + 1] - length * direction[w + 1];
      trial[w] = low;
      trial[w + 1] = high;
      square += low * low + high * high;
    }
    const float factor = 1 / sqrtf(half_sum(&square));
    for (size_t w = i; w < i + width; w += 2) {
      trial[w] *= factor;
      trial[w + 1] *= factor;
    }
  }
}

DEFINE_KERNEL(void, retract, (Lbfgs * lbfgs, float length), retract_body(lbfgs, length))

/* Fills in the secant to the trial point. Returns the preconditioned square of its change. */
KERNEL_BODY float measure_body(const Lbfgs *lbfgs, Secant *secant) {
  const Lbfgs local = *lbfgs;
  Half *steps = (Half *)secant->step;
  Half *changes = (Half *)secant->change;
  Half curvature = {0};
  Half square = {0};
  for (size_t i = 0; i < local.size; i++) {
    for (size_t w = 2 * i * local.width; w < 2 * (i + 1) * local.width; w++) {
      const Half step = ((Half *)local.trial)[w] - ((Half *)local.point)[w];
      const Half change = ((Half *)local.trial_gradient)[w] - ((Half *)local.gradient)[w];
      steps[w] = step;
      changes[w] = change;
      curvature += step * change;
      square += local.compliances[i] * change * change;
    }
  }
  secant->curvature = half_sum(&curvature);
  return half_sum(&square);
}

DEFINE_KERNEL(float, measure, (const Lbfgs *lbfgs, Secant *secant),
              return measure_body(lbfgs, secant))

static void evaluate(Lbfgs *lbfgs, const Lanes *point, Lanes *gradient) {
  lagrangian_gradient(lbfgs->lagrangian, point, gradient);
  lbfgs->ctx->statistics->semidefinite_steps++;
  spend(lbfgs->ctx, (Work)(lbfgs->size * (8 + 6 * lbfgs->width)));
}

/* Leaves a trial point that is not far past the minimum along the direction, or returns false. */
static bool search_line(Lbfgs *lbfgs, float slope) {
  Context *ctx = lbfgs->ctx;
  const size_t count = lbfgs->size * lbfgs->width;
  const float square = vector_dot(ctx, lbfgs->direction, lbfgs->direction, count);
  float length = MIN(1, 0.5F * sqrtf((float)lbfgs->size / square));
  for (unsigned tries = 0; tries <= BACKTRACKS; tries++) {
    retract[vector_level(ctx)](lbfgs, length);
    evaluate(lbfgs, lbfgs->trial, lbfgs->trial_gradient);
    const float end = vector_dot(ctx, lbfgs->trial_gradient, lbfgs->direction, count);
    if (-end <= OVERSHOOT * slope)
      return true;
    const float secant = slope / (slope - end);
    length *= MAX(secant, 0.1F);
  }
  evaluate(lbfgs, lbfgs->point, lbfgs->gradient);
  return false;
}

static void accept_trial(Lbfgs *lbfgs) {
  Secant newest = lbfgs->secants[MEMORY];
  const float square = measure[vector_level(lbfgs->ctx)](lbfgs, &newest);
  SWAP(lbfgs->point, lbfgs->trial);
  SWAP(lbfgs->gradient, lbfgs->trial_gradient);
  if (!(newest.curvature > 0 && square > 0)) {
    lbfgs->remembered = 0;
    lbfgs->reach = 1;
    return;
  }
  memmove(lbfgs->secants + 1, lbfgs->secants, MEMORY * sizeof(Secant));
  lbfgs->secants[0] = newest;
  lbfgs->remembered = MIN(MEMORY, lbfgs->remembered + 1);
  lbfgs->reach = newest.curvature / square;
}

KERNEL_BODY float residual_body(const Lbfgs *lbfgs) {
  const size_t width = 2 * lbfgs->width;
  const Half *gradient = (const Half *)lbfgs->gradient;
  Half square = {0};
  for (size_t i = 0; i < lbfgs->size; i++)
    for (size_t w = i * width; w < (i + 1) * width; w += 2)
      square +=
          lbfgs->compliances[i] * (gradient[w] * gradient[w] + gradient[w + 1] * gradient[w + 1]);
  return sqrtf(half_sum(&square) / (float)lbfgs->size);
}

DEFINE_KERNEL(float, residual, (const Lbfgs *lbfgs), return residual_body(lbfgs))

Residuals lbfgs_run(Lbfgs *lbfgs, unsigned steps) {
  Context *ctx = lbfgs->ctx;
  SdpNode *node = lbfgs->lagrangian->node;
  const size_t count = (size_t)node->size * node->width;
  lbfgs->size = node->size;
  lbfgs->width = node->width;
  memcpy(lbfgs->point, node->vectors, count * sizeof(Lanes));
  lagrangian_stiffen(lbfgs->lagrangian);
  evaluate(lbfgs, lbfgs->point, lbfgs->gradient);
  for (size_t i = 0; i < node->size; i++)
    lbfgs->compliances[i] = 0.5F / lbfgs->lagrangian->curvatures[i];
  lbfgs->remembered = 0;
  const float first = residual[vector_level(ctx)](lbfgs);
  float last = first;
  for (unsigned step = 0; step < steps && last > MAX(CONVERGED, ENOUGH * first); step++) {
    choose_direction(lbfgs);
    const float slope = vector_dot(ctx, lbfgs->gradient, lbfgs->direction, count);
    if (slope > 0 && slope < INFINITY && search_line(lbfgs, slope)) {
      accept_trial(lbfgs);
      last = residual[vector_level(ctx)](lbfgs);
    } else {
      lbfgs->remembered = 0;
      lbfgs->reach = 1;
    }
  }
  memcpy(node->vectors, lbfgs->point, count * sizeof(Lanes));
  return (Residuals){first, last};
}
