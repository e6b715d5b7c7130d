/* The linear relaxation at a node of the search, made exact.
 * The simplex method suggests multipliers, and only their certificate prunes or fixes. */
#ifndef SIGTAU_METHOD_SEARCH_LP_RELAXATION_H
#define SIGTAU_METHOD_SEARCH_LP_RELAXATION_H

#include "method/search/lp/combination.h"
#include "method/search/lp/simplex.h"

typedef struct Relaxation {
  Context *ctx;
  Engine *engine;
  const Linear *linear;
  const Costs *costs;
  RowPool pool;
  Simplex *simplex;
  bool lazy;   /* Whether the model's rows enter only when they are violated. */
  bool solved; /* Whether a solve has ended since the rows last aged. */
  unsigned solves;
  unsigned paused; /* How often the solve at hand has been. */
  uint32_t fixed;  /* The facts of level 0 when the program was built. */
  int64_t bound;   /* From the last solve: no solution under this trail costs less. */
  Certifier *certifier;
  Nonzeros multipliers;
  Draft draft;
  Summands storage;
} Relaxation;

typedef enum Relaxed {
  RELAXED_SOLVED,     /* `simplex->point` is optimal, and agrees with the trail. */
  RELAXED_CONFLICT,   /* Nothing wanted lies under the trail. The engine may be in conflict. */
  RELAXED_UNFINISHED, /* Call again to go on. */
  RELAXED_FAILED,     /* Nothing is known. */
} Relaxed;

/* The engine must be at level 0, and fully propagated. */
Relaxation *relaxation_new(Context *ctx, Engine *engine, const Linear *linear, const Costs *costs);
/* Likewise. If many variables have been fixed, it takes them out of the rows. */
void relaxation_shrink(Relaxation *relaxation);

/* Solves under the engine's trail, adding the pool's rows as they are violated, and fixes literals
 * by their reduced costs. The engine must be fully propagated, and is so afterwards.
 *
 * If `fixings` is NULL the engine is given the reasons, and can learn from them. Otherwise, which
 * costs much less, the literals are decided, and appended there. */
Relaxed relaxation_solve(Relaxation *relaxation, Lits *fixings, Work until);

/* Decides the literals that are open, and propagates. Returns false if they cannot all hold. */
bool decide_all(Engine *engine, LitSpan lits);

/* The same for heuristics: it proves nothing, and leaves the engine alone. */
ProgramStatus relaxation_estimate(Relaxation *relaxation, double limit, Work until);
/* A value past which a certificate is all but sure to prune; INFINITY if the cost has no limit. */
double relaxation_limit(const Relaxation *relaxation);

/* Values this near to 0 or 1 count as whole. */
#define INTEGRALITY 1e-6

static inline bool is_fractional(double value) {
  return value > INTEGRALITY && value < 1 - INTEGRALITY;
}

#endif
