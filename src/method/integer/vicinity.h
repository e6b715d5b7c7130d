/* Neighbourhoods of the best solution, or of the relaxation's point, as smaller models. Each kind
 * learns how much it can leave open and still be searched to the end. */
#ifndef SIGTAU_METHOD_INTEGER_VICINITY_H
#define SIGTAU_METHOD_INTEGER_VICINITY_H

#include "method/integer/arena.h"

typedef enum VicinityKind {
  AROUND_POINT, /* Each column lies next to its value in the relaxation. */
  BETWEEN_BOTH, /* Each lies between that value and the best solution's. */
  ALONG_ROWS,   /* Columns that share rows are open. */
  AT_RANDOM,
  VICINITY_KINDS,
} VicinityKind;

/* All zeros is a fresh one. */
typedef struct Vicinities {
  double opening[VICINITY_KINDS]; /* The log-odds that a column is left open. */
  uint32_t tries[VICINITY_KINDS];
  uint32_t successes[VICINITY_KINDS];
  VicinityKind last;
} Vicinities;

/* A model derived from the arena's, in `ctx`, or NULL if there is nothing to start from. `point` is
 * the relaxation's, or NULL. It uses the trail, which may be refuted afterwards. */
Model *vicinity_choose(Context *ctx, Vicinities *vicinities, Arena *arena, const double *point);
/* Says how the search of the last one ended. */
void vicinity_report(Vicinities *vicinities, bool exhausted, bool improved);

#endif
