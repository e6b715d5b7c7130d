/* A derivation by cutting planes, spelled in the reverse Polish notation of VeriPB as it is made.
 * Each function acts on the result so far. */
#ifndef SIGTAU_PROOF_RECIPE_H
#define SIGTAU_PROOF_RECIPE_H

#include "proof/ledger.h"

typedef struct ProofRecipe {
  Context *ctx;
  Var given; /* The variables of the model, x1 and on. The proof's own are named y. */
  Text text; /* Empty while it has no ingredient. */
} ProofRecipe;

/* Both add a multiple, which must not be negative: of a constraint, or of "`lit` is at least 0". */
void recipe_add(ProofRecipe *recipe, ProofId step, Int factor);
void recipe_add_axiom(ProofRecipe *recipe, Lit lit, Int factor);
/* Adds the result of another recipe. Neither may be empty. */
void recipe_add_recipe(ProofRecipe *recipe, const ProofRecipe *other);
void recipe_multiply(ProofRecipe *recipe, Int factor);
/* Rounds up. */
void recipe_divide(ProofRecipe *recipe, Int divisor);
void recipe_saturate(ProofRecipe *recipe);
/* Weakens a variable away. */
void recipe_drop(ProofRecipe *recipe, Var var);

/* Starts over from a constraint that the second function will name. */
void recipe_start_later(ProofRecipe *recipe);
void recipe_start_from(ProofRecipe *recipe, ProofId step);

static inline void recipe_clear(ProofRecipe *recipe) {
  recipe->text.size = 0;
}

/* The spelling that all lines of a proof share. The last two begin with a space. */
void spell_text(ProofRecipe *recipe, const char *text);
void spell_number(ProofRecipe *recipe, Int number);
void spell_literal(ProofRecipe *recipe, Lit lit);

#endif
