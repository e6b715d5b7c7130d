/* The semidefinite relaxation of a spin model at one node of the search: a unit vector for each
 * open spin, and the cuts in use, with their multipliers. A child starts from its parent's.
 *
 * A fixed spin is spin 0 or its negation, so the relaxation of a child is a smaller one of the same
 * kind. The open spins are numbered by their *places*, and spin 0 has place 0. */
#ifndef SIGTAU_METHOD_SDP_NODE_H
#define SIGTAU_METHOD_SDP_NODE_H

#include "base/random.h"
#include "method/sdp/linear_algebra.h"
#include "method/sdp/spin_model.h"

enum { LARGEST_GON = 7 };

/* The hypermetric inequality (Σ coef·s)² >= 1. It holds because the coefficients add up to an odd
 * number. Those of a triple are `tight`: they hold with equality. */
typedef struct Gon {
  uint16_t places[LARGEST_GON]; /* Ascending. */
  int8_t coefs[LARGEST_GON];
  uint8_t size;
  bool tight;
  float multiplier;
  float drift; /* How far momentum carries it on. */
} Gon;

/* An inequality of the model times a literal: form·(1 + sign·s) >= 0. At place 0 the sign is 1. */
typedef struct Lift {
  uint32_t form;
  uint16_t place;
  int8_t sign;
  float multiplier;
  float drift;
} Lift;

typedef struct SdpNode {
  Context *ctx; /* Its own: freeing this frees the node. */
  const SpinModel *model;
  uint32_t size;
  uint32_t *spins;  /* By place. */
  uint16_t *places; /* By spin, like the signs: the spin is `sign` times the one at that place. */
  int8_t *signs;

  unsigned width; /* Of each vector, in lanes. */
  Lanes *vectors;
  /* By place: the multiplier of s² = 1, in the model's units. They add up to the cost of the
   * vectors less the cuts' squares, so those of merged spins add up too. */
  double *duals;
  float barrier; /* Its weight, summed over the dimensions: the most that it costs the bound. */
  float penalty; /* The least on the square of a cut's violation. */
  VECTOR(Gon) gons;
  VECTOR(Lift) lifts;
} SdpNode;

/* Random vectors, and no cuts but the triples. */
SdpNode *sdp_node_root(Context *parent, const SpinModel *model, Random *random);
/* `values` is by literal: positive if true, negative if false, 0 if open. */
SdpNode *sdp_node_child(Context *parent, const SdpNode *node, const int8_t *values);
/* Gives the vectors more dimensions, and moves them a little into those. */
void sdp_node_widen(SdpNode *node, Random *random);
/* Stores the model's costs between places, exactly, in rows that are `stride` apart. */
void sdp_node_costs(const SdpNode *node, double *costs, size_t stride);
/* Stores the form's coefficient at each place. It is exact. */
void sdp_node_form(const SdpNode *node, Form form, double *coefs);
/* Sorts the members and merges those at one place. Returns false if no valid cut remains. */
bool gon_normalize(Gon *gon);

#endif
