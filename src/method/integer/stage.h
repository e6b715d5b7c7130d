/* What is built on one model and goes at a restart, and the work at its root. */
#ifndef SIGTAU_METHOD_INTEGER_STAGE_H
#define SIGTAU_METHOD_INTEGER_STAGE_H

#include "method/integer/branches.h"
#include "method/integer/guesses.h"
#include "method/integer/implications.h"
#include "method/integer/jumps.h"

/* Each strategy's state is made at its first turn. */
typedef struct Stage {
  Arena *arena;
  bool nested; /* Its model is a neighbourhood, which deserves less preparation. */
  size_t size;
  double digits; /* Of all the ranges, when it began. */
  Implications implications;
  Polytope *polytope;
  Splitter *splitter;
  Branches *tree;
  Guesser *guesser;
  Jumper *jumper;

  /* The relaxation at the root. */
  double *point; /* The last, or NULL. */
  Snapshot snapshot;
  Int128 bound;
  double first_value;
  double value;
  int rounds;
  int stalls;
  bool cuts_done;
} Stage;

/* In a child context of `parent`, which is the arena's. It probes unless it is nested. */
Stage *stage_new(Context *parent, const Model *model, Champion *champion, uint64_t seed,
                 bool nested);
/* Solves the relaxation at the root, and adds a round of cuts unless they are done. */
void stage_cut_root(Stage *stage, Work until);
/* Tightens the root's ranges by its reduced costs, and leaves the basis as it was. */
void stage_revisit_root(Stage *stage, Work until);

/* No solution within the limit has a lower value. */
Int128 stage_bound(const Stage *stage);
/* The part of the gap that the relaxation closes and propagation does not, or NAN if there is none
 * yet. */
double stage_relaxation_worth(const Stage *stage);

/* Whether the root has narrowed so much that a smaller model is worth the loss of the tree. */
bool stage_has_shrunk(const Stage *stage);

/* Presolves a model that is derived from the stage's, and puts the origin of its wide columns at
 * a point of the stage's, unless that is NULL. Returns false if it has no solution. */
bool stage_prepare(const Stage *stage, Model *model, const double *point);

#endif
