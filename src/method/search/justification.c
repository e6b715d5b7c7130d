#include "method/search/justification.h"

/* The tree */

/* The clause of a closed node is pinned until its sibling closes too. */
void justify_closing(Engine *engine, const Frontier *frontier, NodeId node, LitSpan path) {
  ProofLog *proof = engine_proof(engine);
  Lits clause = {0};
  FOR_EACH (lit, path) {
    PUSH(frontier->ctx, clause, lit_not(*lit));
  }
  engine_justify(engine, SPAN(clause));
  for (; clause.size; node = node_at(frontier, node)->parent) {
    const ProofKey own = clause_key(SPAN(clause));
    if (node_at(frontier, node_at(frontier, node)->parent)->holders > 1) {
      proof_pin(proof, own);
      break;
    }
    LAST(clause) = lit_not(LAST(clause));
    const ProofKey sibling = clause_key(SPAN(clause));
    const Lit pivot = POP(clause);
    proof_resolve(proof, SPAN(clause), pivot);
    proof_unpin(proof, sibling);
  }
  RELEASE(clause);
}

/* Counters */

void justify_all_but_one(Context *ctx, ProofLog *proof, Inequality core) {
  Lits lits = {0};
  FOR_EACH (summand, core) {
    PUSH(ctx, lits, summand->lit);
  }
  proof_all_but_one(proof, SPAN(lits));
  RELEASE(lits);
}

static void claim_each(ProofLog *proof, LitSpan lits, bool negated) {
  FOR_EACH (lit, lits) {
    proof_term(proof, SMALL(1), *lit ^ negated);
  }
}

static ProofId kept(ProofLog *proof, ProofId step) {
  proof_keep_for_good(proof, proof_claimed(proof));
  return step;
}

CounterProof justify_count(ProofLog *proof, Inequality core, int64_t divisor, LitSpan inputs,
                           int64_t least) {
  ProofRecipe *recipe = proof_recipe(proof);
  recipe_add(recipe, proof_need(proof, inequality_key(core, false)), SMALL(1));
  proof_claim(proof, SMALL(least));
  claim_each(proof, inputs, false);
  const ProofId count = kept(proof, proof_imply(proof, recipe, SMALL(divisor), EMPTY_SPAN));
  for (size_t i = 0; (size_t)least == inputs.size && i < inputs.size; i++)
    proof_propagate(proof, SPAN_OF(inputs.data[i]), &count, 1);
  return (CounterProof){.at_least = count};
}

/* If the claim failed, the newest output would be true, and then the inputs would be too many. */
static ProofId justify_at_least(ProofLog *proof, ProofId before, ProofId if_true, int64_t total) {
  const ProofId negation = proof_suppose(proof);
  ProofRecipe *recipe = proof_recipe(proof);
  recipe_add(recipe, negation, SMALL(1));
  recipe_add(recipe, before, SMALL(1));
  recipe_multiply(recipe, SMALL(total));
  recipe_add(recipe, if_true, SMALL(1));
  recipe_add(recipe, negation, SMALL(1));
  const ProofId sum = proof_infer(proof, recipe);
  return kept(proof, proof_contradict(proof, &sum, 1));
}

/* If the claim failed, the output before the newest would be true, and so all those before it. */
static ProofId justify_at_most(ProofLog *proof, ProofId before, ProofId if_false, LitSpan outputs) {
  const ProofId negation = proof_suppose(proof);
  ProofRecipe *recipe = proof_recipe(proof);
  ProofIds hints = {0};
  recipe_add(recipe, negation, SMALL(1));
  recipe_add(recipe, before, SMALL(1));
  PUSH(recipe->ctx, hints, proof_infer(proof, recipe));
  for (size_t i = outputs.size - 2; i > 0; i--)
    PUSH(recipe->ctx, hints,
         proof_need(proof, clause_key(SPAN_OF(lit_not(outputs.data[i]), outputs.data[i - 1]))));
  recipe_clear(recipe);
  recipe_add(recipe, negation, SMALL(1));
  recipe_add(recipe, if_false, SMALL(1));
  PUSH(recipe->ctx, hints, proof_infer(proof, recipe));
  const ProofId step = kept(proof, proof_contradict(proof, hints.data, hints.size));
  RELEASE(hints);
  return step;
}

static void justify_order(ProofLog *proof, ProofId if_true, ProofId below, LitSpan outputs) {
  ProofRecipe *recipe = proof_recipe(proof);
  recipe_add(recipe, if_true, SMALL(1));
  recipe_add(recipe, below, SMALL(1));
  proof_claim(proof, SMALL(1));
  claim_each(proof, SPAN_OF(lit_not(LAST(outputs)), outputs.data[outputs.size - 2]), false);
  kept(proof, proof_imply(proof, recipe, SMALL(1), EMPTY_SPAN));
}

void justify_output(ProofLog *proof, CounterProof *counter, LitSpan inputs, int64_t least,
                    LitSpan outputs) {
  if (proof_is_refuted(proof))
    return;
  const int64_t total = least + (int64_t)outputs.size;
  proof_claim(proof, SMALL(total));
  claim_each(proof, inputs, false);
  const Reified newest = proof_reify(proof, LAST(outputs));
  claim_each(proof, outputs, true);
  counter->at_least = justify_at_least(proof, counter->at_least, newest.if_true, total);
  if (outputs.size > 1)
    justify_order(proof, newest.if_true, counter->below_newest, outputs);
  proof_claim(proof, SMALL((int64_t)inputs.size - least));
  claim_each(proof, inputs, true);
  claim_each(proof, (LitSpan){outputs.data, outputs.size - 1}, false);
  proof_term(proof, SMALL((int64_t)inputs.size - total + 1), LAST(outputs));
  if (outputs.size > 1)
    counter->at_most = justify_at_most(proof, counter->at_most, newest.if_false, outputs);
  else
    proof_given(proof, proof_claimed(proof), counter->at_most = newest.if_false);
  counter->below_newest = newest.if_false;
}
