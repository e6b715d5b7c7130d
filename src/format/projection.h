/* What the readers of projections share. */
#ifndef SIGTAU_FORMAT_PROJECTION_H
#define SIGTAU_FORMAT_PROJECTION_H

#include "base/sort.h"
#include "model/problem.h"

/* Sorts the shown variables, and drops repeats. */
static inline void settle_projection(Context *ctx, Problem *problem) {
  Indices *shown = &problem->shown;
  sort_indices(ctx, shown->data, shown->size);
  size_t kept = 0;
  FOR_EACH (var, *shown)
    if (!kept || shown->data[kept - 1] != *var)
      shown->data[kept++] = *var;
  shown->size = kept;
}

#endif
