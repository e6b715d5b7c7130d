/* The derivations that the strategies of the search owe a proof, beyond what the engine derives. */
#ifndef SIGTAU_METHOD_SEARCH_JUSTIFICATION_H
#define SIGTAU_METHOD_SEARCH_JUSTIFICATION_H

#include "engine/learning.h"
#include "method/search/frontier.h"

/* Derives that the path of a node cannot hold, as the trail shows, and the same of each ancestor
 * that closing it will close. */
void justify_closing(Engine *engine, const Frontier *frontier, NodeId node, LitSpan path);

/* `proof_all_but_one`, for the literals of a core. */
void justify_all_but_one(Context *ctx, ProofLog *proof, Inequality core);

/* The proof of a core's counter. Each output is defined as "the inputs total at least `least` plus
 * its rank", from which the engine's constraints follow. */
typedef struct CounterProof {
  ProofId at_least; /* The inputs total at least `least` plus the outputs. */
  ProofId at_most;
  ProofId below_newest; /* If the newest output is false, the inputs fall short of it. */
} CounterProof;

/* Starts from a known core, whose `least`-th largest coefficient is `divisor`. */
CounterProof justify_count(ProofLog *proof, Inequality core, int64_t divisor, LitSpan inputs,
                           int64_t least);
/* Defines the last of the outputs. */
void justify_output(ProofLog *proof, CounterProof *counter, LitSpan inputs, int64_t least,
                    LitSpan outputs);

#endif
