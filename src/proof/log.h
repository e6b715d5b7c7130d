/* The proof log: it writes the kernel form of VeriPB 3.0, and is all that knows that format.
 *
 * Constraints go by their keys (`ledger.h`), and one that is known is never derived again. It lasts
 * until the next sweep that does not spare it, unless it is pinned. A step reaches the file whole
 * or not at all, so a proof can be concluded after any limit. Logging counts no work, which leaves
 * the search as it is. Once a contradiction is known, every constraint is, and nothing is written.
 */
#ifndef SIGTAU_PROOF_LOG_H
#define SIGTAU_PROOF_LOG_H

#include "io/output.h"
#include "proof/recipe.h"

typedef struct ProofLog ProofLog;

/* For a model with so many variables and inequalities. It lives in the output's context. */
ProofLog *proof_open(Output *output, Var variables, ProofId inequalities);
bool proof_is_refuted(const ProofLog *proof);

/* What is known */

/* Enters an inequality of the model, for good. */
void proof_given(ProofLog *proof, ProofKey key, ProofId step);
/* NO_ID if it is not known. */
ProofId proof_find(const ProofLog *proof, ProofKey key);
/* Fails with STATUS_INTERNAL if it is not known, rather than write a step that does not hold. */
ProofId proof_need(const ProofLog *proof, ProofKey key);
/* Keeps a known unit clause for good. */
void proof_note_fact(ProofLog *proof, Lit lit);

void proof_pin(ProofLog *proof, ProofKey key);
void proof_unpin(ProofLog *proof, ProofKey key);
void proof_keep_for_good(ProofLog *proof, ProofKey key);
void proof_spare(ProofLog *proof, ProofKey key);
/* Deletes what is neither pinned nor spared. */
void proof_sweep(ProofLog *proof);

/* Derivations */

/* An empty recipe for the caller to keep, and the log's own, emptied, for use at once. */
ProofRecipe *proof_new_recipe(Context *ctx, const ProofLog *proof);
ProofRecipe *proof_recipe(ProofLog *proof);
/* The recipe must give exactly the constraint of this key. */
ProofId proof_derive(ProofLog *proof, ProofKey key, const ProofRecipe *recipe);
/* A step with no key, which lasts until the caller deletes it. */
ProofId proof_record(ProofLog *proof, const ProofRecipe *recipe);
void proof_delete(ProofLog *proof, const ProofId *steps, size_t count);
/* If the clause's literals are false, propagating the hints in order must leave the last violated.
 */
ProofId proof_propagate(ProofLog *proof, LitSpan clause, const ProofId *hints, size_t count);
/* Derives a clause from the two known ones that have `pivot` and its negation besides. */
void proof_resolve(ProofLog *proof, LitSpan clause, Lit pivot);
/* Derives and notes facts that this constraint implies on its own. */
void proof_propagate_facts(ProofLog *proof, LitSpan facts, ProofId reason);
/* From a constraint whose terms cannot reach its degree. */
void proof_refute(ProofLog *proof, ProofId impossible);
/* Derives "at most one of these is false", given the clause of each pair. Returns its key. */
ProofKey proof_all_but_one(ProofLog *proof, LitSpan lits);

/* Claims: a constraint is stated term by term, and then proved by one of the functions below. Its
 * coefficients are positive, and borrowed until then. */

void proof_claim(ProofLog *proof, Int degree);
void proof_term(ProofLog *proof, Int coef, Lit lit);
ProofKey proof_claimed(const ProofLog *proof);
/* The claim follows from the recipe's result by dropping the `facts`, which are known to be true,
 * weakening, dividing by `divisor` and saturating. It changes the recipe. */
ProofId proof_imply(ProofLog *proof, ProofRecipe *recipe, Int divisor, LitSpan facts);
/* A proof by contradiction: the first returns the step of the claim's negation, the next two
 * derive steps that last until the last, and that ends with hints that propagate to a conflict.
 * Nothing else may be derived meanwhile, and the claim must not be known. */
ProofId proof_suppose(ProofLog *proof);
ProofId proof_infer(ProofLog *proof, const ProofRecipe *recipe);
ProofId proof_infer_clause(ProofLog *proof, LitSpan clause, const ProofId *hints, size_t count);
ProofId proof_contradict(ProofLog *proof, const ProofId *hints, size_t count);
/* Of a variable that no search has. */
Lit proof_new_literal(ProofLog *proof);
/* Defines a literal of a new variable as the truth of the claim, which must be neither trivial nor
 * impossible. Returns the steps of the two implications, which have no keys. */
typedef struct Reified {
  ProofId if_true;
  ProofId if_false;
} Reified;
Reified proof_reify(ProofLog *proof, Lit lit);

/* A solution with `lit` stays one, and no worse, if that is made false and `rival` true. */
typedef struct Exchange {
  Lit lit;
  Lit rival;         /* Or LIT_TRUE. */
  ProofId exclusion; /* Violated if both are true, or NO_ID. */
  ProofIds shaken; /* The constraints that lose a literal, unless they hold outright afterwards. */
  bool costly;     /* The objective has one of the two. */
} Exchange;
/* Notes the fact that the literal is false. */
void proof_exchange(ProofLog *proof, const Exchange *exchange);

/* Solutions and bounds */

/* Enters a solution that is better than all before it, by variable of the model. The checker then
 * knows that the objective lies below its value: the step of that is returned, and stays. NULL
 * stands for any solution of a model with no objective: then none is better, as if it were refuted.
 */
ProofId proof_solution(ProofLog *proof, const bool *values);
/* Keeps the best evidence of a bound: `weight` times "the objective lies below `bound`" plus the
 * recipe's result is impossible, given the facts. */
void proof_offer_bound(ProofLog *proof, Int bound, const ProofRecipe *recipe, Int weight);
/* NULL if there has been none. */
const Int *proof_bound(const ProofLog *proof);

/* These two end the proof and commit its file. In the first, `solution` may be NULL. */
void proof_conclude_decision(ProofLog *proof, const bool *solution);
/* Unless the proof is refuted, the claim must be that the objective is at least `lower`, which is
 * trivial or at most `proof_bound`. NULL is infinite. */
void proof_conclude_bounds(ProofLog *proof, const Int *lower, const Int *upper);
/* Forgets the step that a failure left half done. */
void proof_recover(ProofLog *proof);

#endif
