/* What the engine tells a proof. Each function does nothing if there is none.
 *
 * The proof knows every constraint that the engine holds, and each fact of level 0 from the next of
 * these calls on. Hints are found by walking back over the trail once a clause is finished, so the
 * analysis that made the clause need not know of them. */
#ifndef SIGTAU_ENGINE_JUSTIFY_H
#define SIGTAU_ENGINE_JUSTIFY_H

#include "engine/evidence.h"
#include "engine/state.h"

void start_justifying(Engine *engine, ProofLog *proof);

/* Derives the new facts of level 0, while their reasons exist, and the refutation if there is one.
 */
void justify_facts(Engine *engine);
/* A clause that the trail shows to hold: one of its literals is true, or there is a conflict, and
 * it has the negation of each decision behind that. */
void justify_clause(Engine *engine, LitSpan clause);
/* Has the next `justify_clause` start from the draft, which is violated, instead of the conflict.
 */
void justify_from_draft(Engine *engine);
/* The open literals of a known clause, which are so many. */
void justify_open_clause(Engine *engine, LitSpan clause, size_t open);
/* The open addends of a known row, saturated. */
void justify_open_row(Engine *engine, AddendSpan addends, Int degree, AddendSpan open, Int left);
/* A reason without the facts, divided by `divisor`, which gave `rounded`. */
void justify_rounding(Engine *engine, Inequality reason, int64_t divisor, Inequality rounded);
/* `justify_clause` for the core in `engine->learned`, which is kept until the next. */
void justify_core(Engine *engine);
/* Has the proof delete what the engine no longer holds. */
void sweep_proof(Engine *engine);

#endif
