/* The engine as the minimizer uses it: backjumping, constraints that come and go, implications
 * from outside, and the engine's own decision loop. */
#ifndef SIGTAU_ENGINE_LEARNING_H
#define SIGTAU_ENGINE_LEARNING_H

#include "engine/derive.h"
#include "engine/engine.h"

Var engine_variables(const Engine *engine);
/* At level 0. */
Var engine_add_variable(Engine *engine);
/* The present point of the trail, and the end of level 0 or of any other level. */
Moment engine_now(const Engine *engine);
Moment engine_root(const Engine *engine);
Moment engine_level_end(const Engine *engine, uint32_t level);
/* Whether the constraints are known to have no solution. */
bool engine_is_refuted(const Engine *engine);

/* A constraint that a stronger one will replace. All zeros is an empty slot. */
typedef struct Slot {
  uint32_t row; /* One more than the index, as is `wide`. */
  uint32_t wide;
} Slot;

/* As `engine_add_row`, but drops the slot's previous constraint. */
void engine_replace_row(Engine *engine, Slot *slot, AddendSpan addends, Int degree);

/* The same for a *limit*: a constraint that can be told to act on level 0 alone. */
void engine_replace_limit(Engine *engine, Slot *slot, AddendSpan addends, Int degree);
/* A change returns to level 0. */
void engine_ignore_limits(Engine *engine, bool ignore);
bool engine_ignores_limits(const Engine *engine);

/* Applies a consequence of the constraints once, at this level: it becomes the conflict, or the
 * reason of the literals that it implies. Returns whether it did either. */
bool engine_apply_lemma(Engine *engine, Inequality lemma);

typedef enum Analysis { BY_CLAUSES, BY_CUTTING_PLANES } Analysis;

/* After a conflict: learns a constraint, and jumps back to where it first takes effect. Returns
 * false if the constraints are refuted. */
bool engine_learn(Engine *engine, Analysis analysis);

typedef enum Outcome {
  ENGINE_PAUSED,
  ENGINE_SATISFIED, /* Every variable has a value. */
  ENGINE_REFUTED,
  ENGINE_ASSUMPTION_FAILED,
} Outcome;

/* Searches by activity, with restarts, until `work_done` reaches `until`. Any open levels must be
 * from an earlier call with the same assumptions. The search by clauses alternates between a
 * focused and a stable mode, and now and then simplifies the clauses to equivalent ones. */
Outcome engine_search(Engine *engine, LitSpan assumptions, Analysis analysis, Work until);
/* How many of the assumptions the search has made so far. */
size_t engine_assumed(const Engine *engine);
/* After ENGINE_ASSUMPTION_FAILED: a consequence of the constraints, over negated assumptions
 * alone, that is violated if they are all false. It returns to level 0. The result is valid until
 * the next call of the engine. */
Inequality engine_core(Engine *engine, LitSpan assumptions);
/* The same as a clause, which costs less. */
LitSpan engine_clausal_core(Engine *engine, LitSpan assumptions);

/* The value that a decision on the variable tries first, until the search assigns it again. */
void engine_set_phase(Engine *engine, Lit lit);
/* The value that the search for a solution tries first from now on, whatever it has assigned. */
void engine_guide(Engine *engine, Lit lit);
void engine_bump(Engine *engine, Var var, double weight);
/* The open literal that the search would decide next, or NO_LIT. */
Lit engine_pick(Engine *engine);

/* Starts recording short learned clauses, and hands over those recorded so far. */
LitLists *engine_short_clauses(Engine *engine);

/* The proof of the model that the engine was made from, or NULL. With one, every constraint and
 * lemma that a client adds must be known to it, and the engine derives all that it learns. */
ProofLog *engine_proof(const Engine *engine);
/* Derives a clause that the trail shows to hold: one of its literals is true, or there is a
 * conflict, and it has the negation of each decision behind that. */
void engine_justify(Engine *engine, LitSpan clause);
/* At level 0: derives by propagation that no two of these are true, as a clause for each pair.
 * Returns false if that fails, or would cost too much. */
bool engine_justify_exclusion(Engine *engine, LitSpan lits);

/* In checked builds, every constraint that is derived from now on must hold for these values, one
 * for each variable that the engine has or will have. NULL ends that. */
void engine_expect(Engine *engine, const bool *witness);
/* Whether the inequality agrees with the witness, if there is one. */
bool engine_admits(const Engine *engine, Inequality inequality);

#endif
