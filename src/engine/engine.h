/* The engine: a trail of assignments, propagation, and learning from conflicts.
 * This header is all that a client with a search of its own needs. */
#ifndef SIGTAU_ENGINE_ENGINE_H
#define SIGTAU_ENGINE_ENGINE_H

#include "model/linear.h"

typedef struct Engine Engine;

enum { IS_FALSE = -1, IS_OPEN = 0, IS_TRUE = 1 };

/* The engine lives in `ctx`. */
Engine *engine_new(Context *ctx, Var variables);
/* An engine with the model's variables, clauses, rows and products, but not its objective. */
Engine *engine_of_linear(Context *ctx, const Linear *linear);

/* These add at level 0, and no variable may occur twice. A contradiction shows at the next
 * `engine_propagate`, and at every one after it. */
void engine_add_clause(Engine *engine, LitSpan clause);
void engine_add_clauses(Engine *engine, const LitLists *clauses);
void engine_add_row(Engine *engine, AddendSpan addends, Int degree);

/* IS_FALSE, IS_OPEN or IS_TRUE, by literal. The array moves only when variables are added. */
const int8_t *engine_values(const Engine *engine);
/* The true literals, in the order of their assignment. */
LitSpan engine_trail(const Engine *engine);
uint32_t engine_level(const Engine *engine);
/* By variable: grows with its part in recent conflicts. Only ratios have a meaning. */
const double *engine_activities(const Engine *engine);

/* Opens a level, and makes an open literal true in it. */
void engine_decide(Engine *engine, Lit lit);
/* Returns false at a conflict. Backtrack, or learn, before deciding again. */
bool engine_propagate(Engine *engine);
/* Undoes the levels above `level`. */
void engine_backtrack(Engine *engine, uint32_t level);

/* For searches that cannot backjump. After a conflict above level 0, it learns a clause and undoes
 * just the last level. The clause takes effect at the next `engine_propagate`, on the level that is
 * then open. Old learned clauses are dropped as new ones come. */
void engine_learn_in_place(Engine *engine);

#endif
