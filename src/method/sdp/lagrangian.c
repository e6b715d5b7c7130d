#include "method/sdp/lagrangian.h"

#include <math.h>

#include "base/sort.h"

enum { SPARSE_RATIO = 4 };

static const float MOMENTUM = 0.4F;
static const float EQUATION_PENALTY = 1;
/* A cut's penalty grows with its multiplier, so that large multipliers are reached in few steps. */
static const float GON_GROWTH = 8;
static const float LIFT_GROWTH = 1;
/* The part of a cut's penalty that each of its members feels, in a typical direction. */
static const float STIFFNESS = 0.3F;
static const float LEAST_CURVATURE = 0.1F;

DEFINE_SORT(sort_lifts, Lift, a.form < b.form)

Lagrangian *lagrangian_new(Context *ctx, const SpinModel *model) {
  const size_t room = round_to_lanes(model->size);
  Lagrangian *lagrangian = NEW(ctx, Lagrangian);
  *lagrangian = (Lagrangian){
      .ctx = ctx,
      .exact = NEW_ALIGNED(ctx, double, room *room),
      .costs = NEW_ALIGNED(ctx, float, room *room),
      .inverse = NEW_ALIGNED(ctx, Lanes, WIDEST_VECTOR * WIDEST_VECTOR * LANES),
      .spread = NEW_ALIGNED(ctx, Lanes, WIDEST_VECTOR * room),
      .curvatures = NEW_ARRAY(ctx, float, room),
      .duals = NEW_ARRAY(ctx, float, room),
      .scratch = NEW_ARRAY(ctx, double, room),
  };
  if (model->equations.size) {
    lagrangian->equations = equations_new(ctx, model);
    lagrangian->slack = NEW_ALIGNED(ctx, float, room *room);
  }
  return lagrangian;
}

static void scale_costs(Lagrangian *lagrangian) {
  const size_t entries = lagrangian->node->size * lagrangian->stride;
  const double unit = 1 / lagrangian->scale;
  for (size_t i = 0; i < entries; i++)
    lagrangian->costs[i] = (float)(lagrangian->exact[i] * unit);
  lagrangian->costs[0] = 0;
  spend(lagrangian->ctx, (Work)entries / 2);
}

/* The node's dual, to go with the scaled costs. */
static float scaled_dual(const Lagrangian *lagrangian, size_t place) {
  const double constant = place ? 0 : lagrangian->exact[0];
  return (float)((lagrangian->node->duals[place] - constant) / lagrangian->scale);
}

/* The costs, less the cuts and the duals, times their multipliers. */
static void compute_slack(Lagrangian *lagrangian) {
  const SdpNode *node = lagrangian->node;
  const size_t stride = lagrangian->stride;
  float *slack = lagrangian->slack;
  memcpy(slack, lagrangian->costs, node->size * stride * sizeof(float));
  for (size_t i = 0; i < node->size; i++)
    slack[i * stride + i] -= scaled_dual(lagrangian, i);
  FOR_EACH (gon, node->gons) {
    for (size_t i = 0; i < gon->size; i++) {
      float *row = slack + gon->places[i] * stride;
      const float factor = gon->multiplier / 2 * (float)gon->coefs[i];
      for (size_t j = 0; j < gon->size; j++)
        row[gon->places[j]] -= factor * (float)gon->coefs[j];
    }
    spend(lagrangian->ctx, 2 * (Work)gon->size * gon->size);
  }
  FOR_EACH (lift, node->lifts) {
    const Form form = node->model->inequalities.data[lift->form];
    const double half = lift->multiplier / 2 * lift_weight(form);
    FOR_EACH (term, form) {
      const size_t place = node->places[term->spin];
      const float amount = (float)(half * node->signs[term->spin] * term->coef);
      slack[place] -= amount;
      slack[place * stride] -= amount;
      slack[lift->place * stride + place] -= (float)lift->sign * amount;
      slack[place * stride + lift->place] -= (float)lift->sign * amount;
    }
    spend(lagrangian->ctx, 5 * (Work)form.size);
  }
}

void lagrangian_follow_equations(Lagrangian *lagrangian) {
  if (!lagrangian->equations)
    return;
  scale_costs(lagrangian);
  compute_slack(lagrangian);
  equations_correct(lagrangian->equations, lagrangian->costs, lagrangian->slack, EQUATION_PENALTY);
}

/* The first duals make the cost at the center of the equations a constant. */
static void center_duals(Lagrangian *lagrangian) {
  SdpNode *node = lagrangian->node;
  double *center = lagrangian->scratch;
  equations_center(lagrangian->equations, center);
  for (size_t i = 0; i < node->size; i++)
    for (size_t j = 0; j < node->size; j++)
      node->duals[0] += center[i] * center[j] * lagrangian->exact[i * lagrangian->stride + j];
}

/* The mean length of a row of costs, in which spin 0 counts for little. */
static double typical_field(const Lagrangian *lagrangian) {
  const size_t size = lagrangian->node->size;
  double sum = 0;
  for (size_t i = 1; i < size; i++) {
    const float *row = lagrangian->costs + i * lagrangian->stride;
    double squares = (double)row[0] * row[0] / (double)size;
    for (size_t j = 1; j < size; j++)
      squares += i == j ? 0 : (double)row[j] * row[j];
    sum += sqrt(squares);
  }
  return MAX(sum / (double)size, 0.01);
}

static void list_sparse_costs(Lagrangian *lagrangian) {
  const SdpNode *node = lagrangian->node;
  const size_t limit = (size_t)node->size * node->size / SPARSE_RATIO;
  Members *list = &lagrangian->sparse_costs;
  list->size = lagrangian->sparse_ends.size = 0;
  RESERVE(lagrangian->ctx, *list, limit + node->size + 1);
  for (size_t i = 0; i < node->size && list->size <= limit; i++) {
    const float *row = lagrangian->costs + i * lagrangian->stride;
    for (uint32_t j = 0; j < node->size; j++) {
      list->data[list->size] = (Member){j, row[j]};
      list->size += row[j] != 0;
    }
    PUSH(lagrangian->ctx, lagrangian->sparse_ends, (uint32_t)list->size);
    spend(lagrangian->ctx, node->size);
  }
  if (list->size > limit)
    lagrangian->sparse_ends.size = 0;
}

void lagrangian_read_costs(Lagrangian *lagrangian, SdpNode *node) {
  lagrangian->node = node;
  lagrangian->stride = round_to_lanes(node->size);
  sdp_node_costs(node, lagrangian->exact, lagrangian->stride);
  if (lagrangian->equations)
    equations_read(lagrangian->equations, node);
  if (lagrangian->scale == 0) {
    lagrangian->scale = 1;
    if (lagrangian->equations)
      center_duals(lagrangian);
    scale_costs(lagrangian);
    lagrangian_follow_equations(lagrangian);
    lagrangian->scale = typical_field(lagrangian);
  }
  for (size_t i = 0; i < node->size; i++)
    lagrangian->duals[i] = scaled_dual(lagrangian, i);
  if (lagrangian->equations) {
    lagrangian_follow_equations(lagrangian);
  } else {
    scale_costs(lagrangian);
    list_sparse_costs(lagrangian);
  }
}

static void add_multiplier(Lagrangian *lagrangian, float multiplier, bool free_sign) {
  PUSH(lagrangian->ctx, lagrangian->multipliers, multiplier);
  PUSH(lagrangian->ctx, lagrangian->floors, free_sign ? -INFINITY : 0);
}

/* Gons of one size follow each other, and among them those that begin with nearby places, whose
 * vectors then stay in the cache. */
static size_t gon_bucket(const Gon *gon, size_t blocks) {
  return (gon->size * blocks + gon->places[0] / LANES) * blocks + gon->places[1] / LANES;
}

static void sort_gons(Lagrangian *lagrangian) {
  SdpNode *node = lagrangian->node;
  const size_t blocks = lagrangian->stride / LANES;
  const size_t buckets = (LARGEST_GON + 1) * blocks * blocks;
  uint32_t *next = NEW_ARRAY(lagrangian->ctx, uint32_t, buckets + 1);
  Gon *unsorted = COPY_ARRAY(lagrangian->ctx, Gon, node->gons.data, node->gons.size);
  memset(lagrangian->gon_counts, 0, sizeof lagrangian->gon_counts);
  for (size_t i = 0; i < node->gons.size; i++) {
    lagrangian->gon_counts[unsorted[i].size]++;
    next[gon_bucket(&unsorted[i], blocks) + 1]++;
  }
  for (size_t bucket = 0; bucket < buckets; bucket++)
    next[bucket + 1] += next[bucket];
  for (size_t i = 0; i < node->gons.size; i++)
    node->gons.data[next[gon_bucket(&unsorted[i], blocks)]++] = unsorted[i];
  release(unsorted);
  release(next);
}

static void read_gons(Lagrangian *lagrangian) {
  const SdpNode *node = lagrangian->node;
  sort_gons(lagrangian);
  FOR_EACH (gon, node->gons) {
    for (size_t i = 0; i < gon->size; i++)
      PUSH(lagrangian->ctx, lagrangian->members,
           (Member){gon->places[i] * node->width * (uint32_t)sizeof(Lanes), gon->coefs[i]});
    add_multiplier(lagrangian, gon->multiplier + gon->drift, gon->tight);
  }
}

float lift_weight(Form form) {
  return (float)(1 / (form.norm * sqrt(sqrt((double)form.size))));
}

static void read_lifts(Lagrangian *lagrangian) {
  Context *ctx = lagrangian->ctx;
  SdpNode *node = lagrangian->node;
  const Lift *lifts = node->lifts.data;
  sort_lifts(ctx, node->lifts.data, node->lifts.size);
  for (uint32_t i = 0; i < node->lifts.size; i++) {
    add_multiplier(lagrangian, lifts[i].multiplier + lifts[i].drift, false);
    if (i + 1 < node->lifts.size && lifts[i + 1].form == lifts[i].form)
      continue;
    const Form form = node->model->inequalities.data[lifts[i].form];
    const float weight = lift_weight(form);
    sdp_node_form(node, form, lagrangian->scratch);
    for (uint32_t place = 0; place < node->size; place++)
      if (lagrangian->scratch[place] != 0)
        PUSH(ctx, lagrangian->members,
             (Member){place * node->width * (uint32_t)sizeof(Lanes),
                      weight * (float)lagrangian->scratch[place]});
    PUSH(ctx, lagrangian->groups, (LiftGroup){(uint32_t)lagrangian->members.size, i + 1});
  }
}

void lagrangian_read_cuts(Lagrangian *lagrangian) {
  lagrangian->members.size = lagrangian->groups.size = 0;
  lagrangian->multipliers.size = lagrangian->floors.size = 0;
  read_gons(lagrangian);
  read_lifts(lagrangian);
  RESIZE(lagrangian->ctx, lagrangian->forces, lagrangian->multipliers.size);
  spend(lagrangian->ctx, 8 * (Work)lagrangian->members.size);
}

void lagrangian_stiffen(Lagrangian *lagrangian) {
  const SdpNode *node = lagrangian->node;
  float *curvatures = lagrangian->curvatures;
  RESIZE(lagrangian->ctx, lagrangian->penalties, lagrangian->multipliers.size);
  float *penalty = lagrangian->penalties.data;
  for (size_t i = 0; i < node->size; i++)
    curvatures[i] = lagrangian->costs[i * lagrangian->stride + i] - lagrangian->duals[i];
  FOR_EACH (gon, node->gons) {
    *penalty = node->penalty + GON_GROWTH * fabsf(gon->multiplier);
    const float bend = STIFFNESS * *penalty++ - gon->multiplier / 2;
    for (size_t i = 0; i < gon->size; i++)
      curvatures[gon->places[i]] += bend * (float)(gon->coefs[i] * gon->coefs[i]);
  }
  FOR_EACH (lift, node->lifts) {
    *penalty = node->penalty + LIFT_GROWTH * lift->multiplier;
    curvatures[0] += STIFFNESS * *penalty;
    curvatures[lift->place] += STIFFNESS * *penalty++;
  }
  for (size_t i = 0; i < node->size; i++)
    curvatures[i] = MAX(curvatures[i], 0) + LEAST_CURVATURE;
  spend(lagrangian->ctx, 2 * (Work)lagrangian->members.size);
}

/* How far the next multiplier in use lies from the force. */
static float drift_of(float force, float last_force, float in_use, Ascent ascent) {
  return ascent == ASCENT_HELD   ? in_use - force
         : ascent == ASCENT_FAST ? MOMENTUM * (force - last_force)
                                 : 0;
}

double lagrangian_update(Lagrangian *lagrangian, Ascent ascent) {
  SdpNode *node = lagrangian->node;
  const float *forces = lagrangian->forces.data;
  float *next = lagrangian->multipliers.data;
  double bound = 0;
  for (size_t i = 0; i < node->size; i++) {
    node->duals[i] = lagrangian->scale * lagrangian->duals[i] + (i ? 0 : lagrangian->exact[0]);
    bound += node->duals[i];
  }
  FOR_EACH (gon, node->gons) {
    gon->drift = drift_of(*forces, gon->multiplier, *next, ascent);
    gon->multiplier = *forces++;
    *next++ = gon->multiplier + gon->drift;
    bound += lagrangian->scale * gon->multiplier / 2;
  }
  FOR_EACH (lift, node->lifts) {
    lift->drift = drift_of(*forces, lift->multiplier, *next, ascent);
    lift->multiplier = *forces++;
    *next++ = lift->multiplier + lift->drift;
  }
  spend(lagrangian->ctx, 3 * (Work)lagrangian->forces.size);
  return bound;
}
