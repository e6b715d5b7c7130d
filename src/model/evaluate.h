/* Exact evaluation of an assignment: the judge of every solution. */
#ifndef SIGTAU_MODEL_EVALUATE_H
#define SIGTAU_MODEL_EVALUATE_H

#include "model/problem.h"

/* Whether the relation holds between two numbers that compare as `order` does with 0. */
bool relation_holds(Relation relation, int order);
/* Whether the comparison holds, whatever it defines. */
bool constraint_holds(Context *ctx, const Problem *problem, const Constraint *constraint,
                      const bool *values);
/* Gives each defined auxiliary variable the value that the others imply. */
void problem_complete(Context *ctx, const Problem *problem, bool *values);
/* A definition with the wrong value is not satisfied. */
bool problem_satisfied(Context *ctx, const Problem *problem, const bool *values);
/* A value of the minimized polynomial, in the user's sense and scale. */
void problem_user_value(Context *ctx, const Problem *problem, Ratio *result, Int minimized);

#endif
