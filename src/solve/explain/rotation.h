/* Model rotation (after Belov and Marques-Silva): finding needed statements with no solving.
 *
 * A statement of a conflict is needed if some assignment violates it alone. Flipping one variable
 * of that assignment often mends it and breaks exactly one other, which is then needed too. So a
 * long chain of implications costs one solve, and not one for each link. */
#ifndef SIGTAU_SOLVE_EXPLAIN_ROTATION_H
#define SIGTAU_SOLVE_EXPLAIN_ROTATION_H

#include "solve/explain/excerpt.h"

/* What is known of a statement. */
typedef enum Standing { STANDING_DROPPED, STANDING_OPEN, STANDING_NEEDED } Standing;

typedef struct Rotation {
  Context *ctx;
  const Problem *problem;
  const Statements *statements;
  Graph occurrences; /* From each variable to the rules of the scope that it is in. */
} Rotation;

/* The scope must hold all the statements that are not dropped. */
Rotation rotation_new(Context *ctx, const Excerpts *excerpts, const Scope *scope);
bool statement_holds(const Rotation *rotation, uint32_t statement, const bool *values);
/* `values` violates only `statement`, among those not dropped and the scope's background. It marks
 * others as needed until `patience` passes with no more, and leaves the values as they were. */
void rotate(const Rotation *rotation, uint32_t statement, bool *values, Standing *standings,
            Work patience);

#endif
