/* The independent parts of a problem: no term and no constraint has variables of two of them. */
#ifndef SIGTAU_MODEL_PARTS_H
#define SIGTAU_MODEL_PARTS_H

#include "graph/graph.h"
#include "model/problem.h"

typedef struct Parts {
  const Problem *whole;
  uint32_t count;
  /* From each part to its members, in ascending order. A variable that does not occur is in none.
   */
  Graph variables;
  Graph objective;
  Graph forbidden;
  Graph constraints;
  Var *place;   /* By variable: its number within its part. */
  Int constant; /* Of the objective, unless there is just one part, which then holds it. */
} Parts;

/* Without `apart` there is exactly one part, which only leaves out the variables that do not occur.
 * Constraints and terms of F that have no variables are in no part. */
Parts parts_find(Context *ctx, const Problem *whole, bool apart);

/* A part of a simplified problem without definitions, with its variables numbered from 0. It lives
 * in `ctx`, or is the whole itself. */
const Problem *part_problem(Context *ctx, const Parts *parts, uint32_t part);

/* Copy between an assignment of the whole and one of a part. */
void part_gather(const Parts *parts, uint32_t part, const bool *whole, bool *local);
void part_scatter(const Parts *parts, uint32_t part, const bool *local, bool *whole);

/* The variables, terms and constraints of a part. */
size_t part_size(const Parts *parts, uint32_t part);
/* Tries every assignment of a part of a few variables, in place. If it has solutions, it leaves the
 * best in `values`, adds that one's value to `total`, and returns true. */
bool part_enumerate(Context *ctx, const Parts *parts, uint32_t part, bool *values, Int *total);

#endif
