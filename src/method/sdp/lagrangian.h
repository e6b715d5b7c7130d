/* The augmented Lagrangian of a node's relaxation, as a function of its vectors V, in single
 * precision. Everything is evaluated on the vectors themselves, never on their Gram matrix: a cut
 * costs a few vector instructions for each of its members.
 *
 * It includes a barrier, -log det VᵀV. Without it, dimensions that are idle for a while shrink to
 * nothing, and are slow to return when new multipliers need them. With it, the dual slack matrix is
 * positive definite on the span of the vectors, which is what a proof needs. */
#ifndef SIGTAU_METHOD_SDP_LAGRANGIAN_H
#define SIGTAU_METHOD_SDP_LAGRANGIAN_H

#include "method/sdp/equations.h"

/* A coefficient of the vector that starts `offset` bytes into an array of vectors. In the lists of
 * costs, the offset is the place itself. */
typedef struct Member {
  uint32_t offset;
  float coef;
} Member;

typedef VECTOR(Member) Members;
typedef VECTOR(float) Floats;

/* The lifts of one form, which end where the next group's begin. */
typedef struct LiftGroup {
  uint32_t members_end;
  uint32_t lifts_end;
} LiftGroup;

typedef struct Lagrangian {
  Context *ctx;
  SdpNode *node;
  double scale; /* The unit of cost, in which a typical spin feels a field of 1. */

  /* The costs between places, exact and then scaled. The scaled ones lack the first entry, which is
   * a constant, and include the terms of the equations. The lists hold them too if they are sparse.
   */
  size_t stride;
  double *exact;
  float *costs;
  Members sparse_costs;
  Indices sparse_ends;
  Equations *equations; /* NULL if there are none, like the next. */
  float *slack;

  /* The cuts in the node's order: gons by size, and then lifts by form. */
  Members members;
  size_t gon_counts[LARGEST_GON + 1];
  VECTOR(LiftGroup) groups;
  Floats multipliers;
  Floats penalties; /* On the square of each violation. */
  Floats floors;    /* The least that each multiplier may be. */

  float *curvatures; /* By place: a rough second derivative. */

  /* From the last evaluation. */
  Floats forces; /* By cut: the next multiplier. */
  float *duals;  /* By place: the multiplier of the vector's unit length. */

  Lanes *inverse; /* Scratch, like the next two. */
  Lanes *spread;
  double *scratch;
} Lagrangian;

/* Where the multipliers in use go. */
typedef enum Ascent {
  ASCENT_FAST,  /* Past the forces, by momentum. */
  ASCENT_PLAIN, /* To the forces. */
  ASCENT_HELD,  /* Nowhere, so that descent goes on with the same function. */
} Ascent;

/* With room for any node of the model. */
Lagrangian *lagrangian_new(Context *ctx, const SpinModel *model);
/* Turns to a node, and reads its costs and equations. */
void lagrangian_read_costs(Lagrangian *lagrangian, SdpNode *node);
/* Orders and reads the node's cuts. Call it after any change to them or to the width. */
void lagrangian_read_cuts(Lagrangian *lagrangian);
/* Sets the penalties and the curvatures from the multipliers. Call it before evaluating. */
void lagrangian_stiffen(Lagrangian *lagrangian);
/* Stores half the gradient, tangent to the unit spheres, and sets the forces and the duals. */
void lagrangian_gradient(Lagrangian *lagrangian, const Lanes *vectors, Lanes *gradient);
/* Moves the node's multipliers to the forces, and those in use as `ascent` says.
 * The last evaluation must have been at the node's vectors. Returns the bound that they would
 * give, in the model's units, if those vectors were optimal. */
double lagrangian_update(Lagrangian *lagrangian, Ascent ascent);
/* Moves the multipliers of the equations to suit all the others. */
void lagrangian_follow_equations(Lagrangian *lagrangian);
/* What a form is multiplied by in its lifts, to make them about as stiff as gons. */
float lift_weight(Form form);

#endif
