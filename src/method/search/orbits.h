/* Groups of symmetries of the model, for orbital branching (Ostrowski, Linderoth, Rossi and
 * Smriglio): either a literal is true, or every image of it is false, since a solution with a true
 * image has a twin on the first side.
 *
 * That holds for any group that maps the wanted solutions of a node to each other. So the second
 * side keeps the group, and the first keeps what leaves the literal in place. */
#ifndef SIGTAU_METHOD_SEARCH_ORBITS_H
#define SIGTAU_METHOD_SEARCH_ORBITS_H

#include "base/random.h"
#include "graph/components.h"
#include "term/literal.h"

/* Generators. Each lists the literals that it moves, in pairs with their images. */
typedef LitLists Group;

bool generator_moves(LitSpan pairs, Lit lit);

typedef struct Orbits {
  Context *ctx;
  Lit *next;  /* By literal: each orbit is a ring. */
  Lits moved; /* The literals that are not alone in theirs. */
  UnionFind sets;
  Lit *images; /* Scratch: a permutation, and the identity between uses. */
  Random random;
} Orbits;

/* Those of the trivial group. */
Orbits *orbits_new(Context *ctx, Var variables);
/* Replaces them by the orbits of the group. */
void orbits_find(Orbits *orbits, const Group *group);
/* Appends the images of true literals that are not true themselves. */
void orbits_spread(const Orbits *orbits, const int8_t *values, Lits *implied);
/* After `orbits_find`: a subgroup that fixes the literal, and most likely the largest. */
Group orbits_stabilizer(Orbits *orbits, const Group *group, Lit lit);

#endif
