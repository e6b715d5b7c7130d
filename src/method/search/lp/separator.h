/* What the families of cuts share. Each is a `Separator` in a file of its own. */
#ifndef SIGTAU_METHOD_SEARCH_LP_SEPARATOR_H
#define SIGTAU_METHOD_SEARCH_LP_SEPARATOR_H

#include "base/options.h"
#include "base/sort.h"
#include "method/search/lp/cuts.h"

/* One round of one family. */
typedef struct Round {
  Context *ctx; /* Freed after the round. */
  Cutter *cutter;
  Relaxation *relaxation;
  const double *point; /* By literal. */
  Indices fractional;  /* The variables, nearest to one half first. */
  Draft *draft;        /* Where a cut is built. */
  Work until;
} Round;

typedef struct Separator {
  /* Returns the family's lasting state, or NULL if it is switched off or has nothing to work on. */
  void *(*start)(Context *ctx, Relaxation *relaxation);
  void (*separate)(void *state, Round *round);
  bool at_nodes;
} Separator;

extern const Separator clique_separator;
extern const Separator cover_separator;
extern const Separator cycle_separator;
extern const Separator flower_separator;
extern const Separator gomory_separator;
extern const Separator rlt_separator;
extern const Separator zero_half_separator;

/* Proposes `round->draft`, which it tightens, and returns whether the point violates it enough. */
bool propose_cut(Round *round);

static inline bool has_time(const Round *round) {
  return work_done(round->ctx) < round->until;
}

/* A row of the pool, times an integer of either sign. */
typedef struct Multiple {
  int64_t factor;
  uint32_t row;
} Multiple;

typedef VECTOR(Multiple) Multiples;

/* Adds up the multiples as equations, with a slack variable for each inequality, and proposes the
 * best mixed-integer rounding of the total: by `divisor`, or if that is 0 by a few coefficients of
 * fractional variables. The factors times the rows' norms must total at most 2^58. */
bool propose_rounding(Round *round, const Multiples *multiples, int64_t divisor);

#endif
