/* The rules of the log that state a constraint, and then prove it in a subproof. */
#include "proof/lines.h"
#include "proof/log.h"

void proof_claim(ProofLog *proof, Int degree) {
  proof->claim.terms.size = 0;
  int_set(proof->ctx, &proof->claim.degree, degree);
  proof->claim.key = degree_key(degree);
}

void proof_term(ProofLog *proof, Int coef, Lit lit) {
  PUSH(proof->ctx, proof->claim.terms, (ClaimedTerm){coef, lit});
  proof->claim.key += term_key(coef, lit);
}

ProofKey proof_claimed(const ProofLog *proof) {
  return proof->claim.key;
}

/* Contradiction */

/* The claim's terms, or their negations, and a degree. */
static void say_sum(ProofLog *proof, bool negated, Int degree) {
  FOR_EACH (term, proof->claim.terms) {
    say_term(proof, term->coef, term->lit ^ negated);
  }
  say(proof, " >=");
  spell_number(&proof->lines, degree);
}

ProofId proof_suppose(ProofLog *proof) {
  say(proof, "pbc");
  say_sum(proof, false, proof->claim.degree);
  say(proof, " : subproof\n");
  return ++proof->last;
}

static void end_goal(ProofLog *proof, ProofId contradiction) {
  say(proof, "qed :");
  say_steps(proof, &contradiction, 1);
}

static ProofId infer_conflict(ProofLog *proof, const ProofId *hints, size_t count) {
  say(proof, "rup >= 1 :");
  say_steps(proof, hints, count);
  return ++proof->last;
}

static ProofId end_subproof(ProofLog *proof, ProofId contradiction) {
  end_goal(proof, contradiction);
  proof->last++;
  return finish_step_as(proof, proof->claim.key);
}

ProofId proof_contradict(ProofLog *proof, const ProofId *hints, size_t count) {
  return end_subproof(proof, infer_conflict(proof, hints, count));
}

static bool has_saturated_term(const Claim *claim) {
  FOR_EACH (term, claim->terms) {
    if (int_compare(term->coef, claim->degree) >= 0)
      return true;
  }
  return false;
}

/* The recipe's result plus `divisor` times the claim's negation is impossible, but for the terms
 * that the facts or saturation removed. Those propagate to false. The facts are in `scratch`. */
static ProofId imply_with_facts(ProofLog *proof, ProofRecipe *recipe, Int divisor) {
  const ProofId negation = proof_suppose(proof);
  if (int_sign(proof->claim.degree) <= 0)
    return end_subproof(proof, negation);
  recipe_add(recipe, negation, divisor);
  const ProofId sum = proof_infer(proof, recipe);
  if (!proof->scratch.size && !has_saturated_term(&proof->claim))
    return end_subproof(proof, sum);
  PUSH(proof->ctx, proof->scratch, negation);
  PUSH(proof->ctx, proof->scratch, sum);
  return proof_contradict(proof, proof->scratch.data, proof->scratch.size);
}

ProofId proof_imply(ProofLog *proof, ProofRecipe *recipe, Int divisor, LitSpan facts) {
  const ProofId known = proof_find(proof, proof->claim.key);
  if (known)
    return known;
  proof->scratch.size = 0;
  FOR_EACH (fact, facts) {
    PUSH(proof->ctx, proof->scratch, proof_need(proof, clause_key((LitSpan){fact, 1})));
  }
  return imply_with_facts(proof, recipe, divisor);
}

/* Redundance */

Lit proof_new_literal(ProofLog *proof) {
  return make_lit(FIRST_PROOF_VARIABLE + proof->own_variables++, false);
}

static void say_witness(ProofLog *proof, Lit lit) {
  spell_literal(&proof->lines, make_lit(lit_var(lit), false));
  say(proof, lit_negated(lit) ? " -> 0" : " -> 1");
}

/* Returns the step of the goal's negation. NO_ID stands for the objective, the second of the goals
 * that are no constraints. */
static ProofId open_goal(ProofLog *proof, ProofId goal) {
  say(proof, goal ? "proofgoal" : "proofgoal #2");
  if (goal)
    say_step(proof, goal);
  say(proof, "\n");
  return ++proof->last;
}

static ProofId infer_sum(ProofLog *proof, ProofId first, ProofId second) {
  ProofRecipe *recipe = proof_recipe(proof);
  recipe_add(recipe, first, SMALL(1));
  recipe_add(recipe, second, SMALL(1));
  return proof_infer(proof, recipe);
}

/* Opens the rule for "`condition` implies this side of the claim", which falsifying it makes true.
 * Returns the step of its negation. */
static ProofId open_implication(ProofLog *proof, Lit condition, bool negated, Int degree) {
  say(proof, "red");
  say_term(proof, degree, lit_not(condition));
  say_sum(proof, negated, degree);
  say(proof, " :");
  say_witness(proof, lit_not(condition));
  say(proof, " : subproof\n");
  return ++proof->last;
}

/* The second implication must not spoil the first: where it fails, the claim holds. */
Reified proof_reify(ProofLog *proof, Lit lit) {
  Context *ctx = proof->ctx;
  if (proof->refutation)
    return (Reified){proof->refutation, proof->refutation};
  Int excess = SMALL(1);
  FOR_EACH (term, proof->claim.terms) {
    int_add(ctx, &excess, excess, term->coef);
  }
  int_sub(ctx, &excess, excess, proof->claim.degree);
  open_implication(proof, lit, false, proof->claim.degree);
  say(proof, "qed;\n");
  const ProofId if_true = ++proof->last;
  const ProofId negation = open_implication(proof, lit_not(lit), true, excess);
  end_goal(proof, infer_sum(proof, negation, open_goal(proof, if_true)));
  say(proof, "qed;\n");
  proof->last++;
  int_clear(&excess);
  return (Reified){if_true, finish_step(proof)};
}

/* In the sum of a constraint and its negation after the exchange, only the two literals are left.
 */
void proof_exchange(ProofLog *proof, const Exchange *exchange) {
  const Lit fact = lit_not(exchange->lit);
  say(proof, "red");
  say_term(proof, SMALL(1), fact);
  say(proof, " >= 1 :");
  say_witness(proof, fact);
  if (exchange->rival != LIT_TRUE)
    say_witness(proof, exchange->rival);
  say(proof, " : subproof\n");
  ProofId hints[3] = {++proof->last, exchange->exclusion};
  const size_t known = exchange->exclusion ? 2 : 1;
  if (exchange->exclusion)
    hints[1] = proof_infer_clause(proof, SPAN_OF(lit_not(exchange->rival)), hints, 2);
  FOR_EACH (step, exchange->shaken) {
    hints[known] = infer_sum(proof, *step, open_goal(proof, *step));
    end_goal(proof, infer_conflict(proof, hints, known + 1));
  }
  if (exchange->costly) {
    hints[known] = open_goal(proof, NO_ID);
    end_goal(proof, infer_conflict(proof, hints, known + 1));
  }
  say(proof, "qed;\n");
  proof->last++;
  finish_step_as(proof, clause_key(SPAN_OF(fact)));
  proof_note_fact(proof, fact);
}
