/* The engine's kinds of constraint, as the proof log takes them. */
#ifndef SIGTAU_ENGINE_EVIDENCE_H
#define SIGTAU_ENGINE_EVIDENCE_H

#include "engine/derive.h"

void claim_addends(ProofLog *proof, AddendSpan addends, Int degree);
void claim_draft(ProofLog *proof, const Draft *draft);

/* A known inequality, or with `reversed` the other half of a known equation, without the literals
 * that are assigned at `root`. Those must be known facts. It uses the log's own recipe. */
ProofId prove_open_part(ProofLog *proof, Inequality inequality, bool reversed, Moment root);

/* Derives the draft by its recipe, if it has one. One that is impossible refutes the proof. */
void draft_commit(const Draft *draft);

#endif
