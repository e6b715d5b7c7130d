/* A derivation by cutting planes, spelled in the reverse Polish notation of VeriPB as it is made.
 * Each function acts on the result so far.
 *
 * An addition costs a checker the length of both operands. So a run of constraints is added in
 * pairs, then pairs of pairs, and not one by one to an ever longer sum. */
#ifndef SIGTAU_PROOF_RECIPE_H
#define SIGTAU_PROOF_RECIPE_H

#include "proof/ledger.h"

/* The variables of the model are x1 and on, and those that the search adds are named y. From here
 * on they exist in the proof alone, and are named z. */
#define FIRST_PROOF_VARIABLE (4 * MAX_VARIABLES)

typedef struct ProofRecipe {
  Context *ctx;
  Var given; /* The variables of the model. */
  Text text;
  uint64_t
      operands; /* Of the sum that is open. Each bit is a partial sum on the checker's stack. */
} ProofRecipe;

/* Both add a multiple, which must not be negative: of a constraint, or of "`lit` is at least 0". */
void recipe_add(ProofRecipe *recipe, ProofId step, Int factor);
void recipe_add_axiom(ProofRecipe *recipe, Lit lit, Int factor);
/* Adds the result of another recipe, which must not be empty. */
void recipe_add_recipe(ProofRecipe *recipe, const ProofRecipe *other);
void recipe_multiply(ProofRecipe *recipe, Int factor);
/* Rounds up. */
void recipe_divide(ProofRecipe *recipe, Int divisor);
void recipe_saturate(ProofRecipe *recipe);
/* Weakens a variable away. A checker does a run of these, or of axioms, in one pass. */
void recipe_drop(ProofRecipe *recipe, Var var);

/* Starts over from a constraint that the second function will name. */
void recipe_start_later(ProofRecipe *recipe);
void recipe_start_from(ProofRecipe *recipe, ProofId step);

static inline void recipe_clear(ProofRecipe *recipe) {
  recipe->text.size = recipe->operands = 0;
}

static inline bool recipe_is_empty(const ProofRecipe *recipe) {
  return !recipe->operands;
}

/* The spelling that all lines of a proof share. All but the first begin with a space. */
void spell_text(ProofRecipe *recipe, const char *text);
void spell_number(ProofRecipe *recipe, Int number);
void spell_literal(ProofRecipe *recipe, Lit lit);
void spell_recipe(ProofRecipe *recipe, const ProofRecipe *other);

#endif
