/* Within the log: its state, and how its lines are said and finished. */
#ifndef SIGTAU_PROOF_LINES_H
#define SIGTAU_PROOF_LINES_H

#include "io/output.h"
#include "proof/recipe.h"

typedef struct ClaimedTerm {
  Int coef;
  Lit lit;
} ClaimedTerm;

/* A constraint as it is being stated. */
typedef struct Claim {
  VECTOR(ClaimedTerm) terms;
  Int degree;
  ProofKey key;
} Claim;

typedef struct Evidence {
  Int bound;
  Int weight;
  ProofId step;
} Evidence;

typedef struct ProofLog {
  Context *ctx;
  Output *output;
  ProofRecipe lines;  /* The text that the output has not had yet. */
  size_t whole;       /* How much of it is finished steps, */
  ProofId last_whole; /* and the last of those. */
  ProofId last;
  ProofId refutation;
  Var own_variables;
  ProofLedger ledger;
  Lits facts;
  Claim claim;
  Evidence evidence;
  ProofRecipe recipe;
  ProofIds scratch;
} ProofLog;

static inline void say(ProofLog *proof, const char *text) {
  spell_text(&proof->lines, text);
}

static inline void say_step(ProofLog *proof, ProofId step) {
  spell_number(&proof->lines, SMALL((int64_t)step));
}

/* This also ends the line. */
static inline void say_steps(ProofLog *proof, const ProofId *steps, size_t count) {
  for (size_t i = 0; i < count; i++)
    say_step(proof, steps[i]);
  say(proof, ";\n");
}

static inline void say_term(ProofLog *proof, Int coef, Lit lit) {
  spell_number(&proof->lines, coef);
  spell_literal(&proof->lines, lit);
}

/* What has been said so far is whole, and will reach the file. Both return the last step, and the
 * second enters it in the ledger. */
ProofId finish_step(ProofLog *proof);
ProofId finish_step_as(ProofLog *proof, ProofKey key);
void flush_steps(ProofLog *proof);

#endif
