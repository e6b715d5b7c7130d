/* Cutting a count into cubes, along the first branchings that the search would make. */
#ifndef SIGTAU_COUNT_CUBES_H
#define SIGTAU_COUNT_CUBES_H

#include "count/guide.h"

typedef struct Cubes {
  /* They partition the solutions, and those that look hardest come first. Each literal is open
   * after those before it are propagated. */
  LitLists cubes;
  Guide guide; /* The one that chose them. */
} Cubes;

/* Splits the cube with the largest component, until there are `wanted` or all are trivial. */
Cubes make_cubes(Context *ctx, const Query *query, uint32_t wanted);
/* Appends a partition of one cube, made likewise, and returns its size. */
size_t cubes_refine(Context *ctx, const Query *query, Cubes *made, size_t index, uint32_t wanted);

/* Enters the work of a cube, of a count or of a search, in the statistics. */
void note_closed_cube(struct Statistics *statistics, Work work);

#endif
