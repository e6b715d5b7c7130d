#include "engine/evidence.h"

void claim_addends(ProofLog *proof, AddendSpan addends, Int degree) {
  proof_claim(proof, degree);
  FOR_EACH (addend, addends) {
    proof_term(proof, addend->coef, addend->lit);
  }
}

void claim_draft(ProofLog *proof, const Draft *draft) {
  proof_claim(proof, SMALL(draft->degree));
  FOR_EACH (var, draft->vars) {
    if (draft->coefs[*var])
      proof_term(proof, SMALL(draft_coef(draft, *var)), draft_lit(draft, *var));
  }
}

ProofId prove_open_part(ProofLog *proof, Inequality inequality, bool reversed, Moment root) {
  int64_t degree = reversed ? inequality_norm(inequality) - inequality.degree : inequality.degree;
  ProofKey key = 0;
  FOR_EACH (summand, inequality) {
    const Lit lit = summand->lit ^ reversed;
    if (is_false_at(root, lit_not(lit)))
      degree -= summand->coef;
    else if (!is_false_at(root, lit))
      key += word_key(summand->coef, lit);
  }
  key += word_degree_key(degree);
  const ProofId known = proof_find(proof, key);
  if (known)
    return known;
  ProofRecipe *recipe = proof_recipe(proof);
  recipe_add(recipe, proof_need(proof, inequality_key(inequality, reversed)), SMALL(1));
  FOR_EACH (summand, inequality) {
    if (is_false_at(root, lit_not(summand->lit ^ reversed)))
      recipe_drop(recipe, lit_var(summand->lit));
  }
  FOR_EACH (summand, inequality) {
    const Lit lit = summand->lit ^ reversed;
    if (is_false_at(root, lit))
      recipe_add(recipe, proof_need(proof, clause_key(SPAN_OF(lit_not(lit)))),
                 SMALL(summand->coef));
  }
  return proof_derive(proof, key, recipe);
}

void draft_commit(const Draft *draft) {
  if (!draft->proof || (!draft->vars.size && draft->degree <= 0))
    return;
  ProofKey key = word_degree_key(draft->degree);
  int64_t norm = 0;
  FOR_EACH (var, draft->vars) {
    norm += draft_coef(draft, *var);
    key += draft->coefs[*var] ? word_key(draft_coef(draft, *var), draft_lit(draft, *var)) : 0;
  }
  const ProofId step = proof_derive(draft->proof, key, draft->recipe);
  if (norm < draft->degree)
    proof_refute(draft->proof, step);
}
