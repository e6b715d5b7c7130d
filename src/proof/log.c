#include "proof/log.h"

#include "proof/lines.h"

void proof_recover(ProofLog *proof) {
  proof->lines.text.size = proof->whole;
  proof->last = proof->last_whole;
}

ProofLog *proof_open(Output *output, Var variables, ProofId inequalities) {
  Context *ctx = output->ctx;
  const ProofRecipe empty = {.ctx = ctx, .given = variables};
  ProofLog *proof = NEW(ctx, ProofLog);
  *proof = (ProofLog){ctx, output, empty, .last = inequalities, .recipe = empty};
  say(proof, "pseudo-Boolean proof version 3.0\nf");
  say_steps(proof, &inequalities, 1);
  finish_step(proof);
  return proof;
}

bool proof_is_refuted(const ProofLog *proof) {
  return proof->refutation;
}

/* What is known */

void proof_given(ProofLog *proof, ProofKey key, ProofId step) {
  if (!proof_find(proof, key))
    ledger_add(proof->ctx, &proof->ledger, key, step);
  proof_keep_for_good(proof, key);
}

ProofId proof_find(const ProofLog *proof, ProofKey key) {
  if (proof->refutation)
    return proof->refutation;
  const LedgerEntry *entry = ledger_find(&proof->ledger, key);
  return entry ? entry->step : NO_ID;
}

ProofId proof_need(const ProofLog *proof, ProofKey key) {
  const ProofId step = proof_find(proof, key);
  if (!step)
    fail(proof->ctx, STATUS_INTERNAL, "the proof lacks a constraint that the search has used");
  return step;
}

/* NULL once nothing matters. */
static LedgerEntry *entry_of(ProofLog *proof, ProofKey key) {
  LedgerEntry *entry = proof->refutation ? NULL : ledger_find(&proof->ledger, key);
  if (!entry)
    proof_need(proof, key);
  return entry;
}

void proof_pin(ProofLog *proof, ProofKey key) {
  LedgerEntry *entry = entry_of(proof, key);
  if (entry && entry->pins < PERMANENT_PINS)
    entry->pins++;
}

void proof_unpin(ProofLog *proof, ProofKey key) {
  LedgerEntry *entry = entry_of(proof, key);
  if (entry && entry->pins && entry->pins < PERMANENT_PINS)
    entry->pins--;
}

void proof_keep_for_good(ProofLog *proof, ProofKey key) {
  LedgerEntry *entry = entry_of(proof, key);
  if (entry)
    entry->pins = PERMANENT_PINS;
}

void proof_spare(ProofLog *proof, ProofKey key) {
  LedgerEntry *entry = entry_of(proof, key);
  if (entry)
    entry->spared = true;
}

void proof_note_fact(ProofLog *proof, Lit lit) {
  proof_keep_for_good(proof, clause_key(SPAN_OF(lit)));
  PUSH(proof->ctx, proof->facts, lit);
}

void proof_delete(ProofLog *proof, const ProofId *steps, size_t count) {
  enum { PER_LINE = 1000 };
  for (size_t first = 0; first < count; first += PER_LINE) {
    say(proof, "deld");
    say_steps(proof, steps + first, MIN(count - first, PER_LINE));
    finish_step(proof);
  }
}

void proof_sweep(ProofLog *proof) {
  if (proof->refutation)
    return;
  proof->scratch.size = 0;
  ledger_sweep(proof->ctx, &proof->ledger, &proof->scratch);
  proof_delete(proof, proof->scratch.data, proof->scratch.size);
}

/* Derivations */

ProofRecipe *proof_new_recipe(Context *ctx, const ProofLog *proof) {
  return COPY_ARRAY(ctx, ProofRecipe, &((ProofRecipe){.ctx = ctx, .given = proof->lines.given}), 1);
}

ProofRecipe *proof_recipe(ProofLog *proof) {
  recipe_clear(&proof->recipe);
  return &proof->recipe;
}

ProofId proof_infer(ProofLog *proof, const ProofRecipe *recipe) {
  say(proof, recipe_is_empty(recipe) ? "rup >= 0 : ~" : "pol");
  spell_recipe(&proof->lines, recipe);
  say(proof, ";\n");
  return ++proof->last;
}

ProofId proof_record(ProofLog *proof, const ProofRecipe *recipe) {
  proof_infer(proof, recipe);
  return finish_step(proof);
}

ProofId proof_derive(ProofLog *proof, ProofKey key, const ProofRecipe *recipe) {
  const ProofId known = proof_find(proof, key);
  if (known)
    return known;
  proof_infer(proof, recipe);
  return finish_step_as(proof, key);
}

ProofId proof_infer_clause(ProofLog *proof, LitSpan clause, const ProofId *hints, size_t count) {
  say(proof, "rup");
  FOR_EACH (lit, clause) {
    say_term(proof, SMALL(1), *lit);
  }
  say(proof, " >= 1 : ~");
  say_steps(proof, hints, count);
  return ++proof->last;
}

ProofId proof_propagate(ProofLog *proof, LitSpan clause, const ProofId *hints, size_t count) {
  const ProofKey key = clause_key(clause);
  const ProofId known = proof_find(proof, key);
  if (known && (clause.size || proof->refutation))
    return known;
  proof_infer_clause(proof, clause, hints, count);
  if (clause.size)
    return finish_step_as(proof, key);
  proof->refutation = proof->last;
  return finish_step(proof);
}

void proof_resolve(ProofLog *proof, LitSpan clause, Lit pivot) {
  const ProofKey key = clause_key(clause);
  const ProofId hints[] = {proof_need(proof, key + word_key(1, pivot)),
                           proof_need(proof, key + word_key(1, lit_not(pivot)))};
  proof_propagate(proof, clause, hints, LENGTH(hints));
}

static ProofId bundle_facts(ProofLog *proof, LitSpan facts, ProofId reason) {
  say(proof, "rup");
  FOR_EACH (fact, facts) {
    say_term(proof, SMALL(1), *fact);
  }
  say(proof, " >=");
  spell_number(&proof->lines, SMALL((int64_t)facts.size));
  say(proof, " :");
  say_step(proof, reason);
  say(proof, " ~;\n");
  proof->last++;
  return finish_step(proof);
}

/* A checker reads the whole reason each time, so many facts are taken from it a bundle at a time.
 */
void proof_propagate_facts(ProofLog *proof, LitSpan facts, ProofId reason) {
  enum { BUNDLE = 32 };
  for (size_t first = 0; first < facts.size && !proof->refutation; first += BUNDLE) {
    const LitSpan some = {facts.data + first, MIN(facts.size - first, BUNDLE)};
    const ProofId hint = facts.size > BUNDLE ? bundle_facts(proof, some, reason) : reason;
    FOR_EACH (fact, some) {
      proof_propagate(proof, (LitSpan){fact, 1}, &hint, 1);
      proof_note_fact(proof, *fact);
    }
    proof_delete(proof, &hint, hint != reason);
  }
}

void proof_refute(ProofLog *proof, ProofId impossible) {
  proof_propagate(proof, EMPTY_SPAN, &impossible, 1);
}

/* If all but one of n literals are true, n - 1 times that and the n clauses with one more literal,
 * divided by n, say the same of them all. */
ProofKey proof_all_but_one(ProofLog *proof, LitSpan lits) {
  const ProofKey key =
      clause_key(lits) - word_degree_key(1) + word_degree_key((int64_t)lits.size - 1);
  if (proof_find(proof, key))
    return key;
  ProofRecipe *recipe = proof_recipe(proof);
  for (size_t count = 0; count < lits.size; count++) {
    recipe_multiply(recipe, SMALL((int64_t)count - 1));
    for (size_t i = 0; i < count; i++)
      recipe_add(recipe, proof_need(proof, clause_key(SPAN_OF(lits.data[i], lits.data[count]))),
                 SMALL(1));
    recipe_divide(recipe, SMALL((int64_t)count));
  }
  proof_derive(proof, key, recipe);
  return key;
}

/* Solutions and bounds */

static void say_values(ProofLog *proof, const bool *values) {
  for (Var var = 0; var < proof->lines.given; var++)
    spell_literal(&proof->lines, make_lit(var, !values[var]));
}

ProofId proof_solution(ProofLog *proof, const bool *values) {
  if (proof->refutation)
    fail(proof->ctx, STATUS_INTERNAL, "the proof has refuted a solution");
  if (!values)
    return proof->refutation = MAX(proof->last, 1);
  say(proof, "soli");
  say_values(proof, values);
  say(proof, ";\n");
  proof->last++;
  return finish_step(proof);
}

const Int *proof_bound(const ProofLog *proof) {
  return proof->evidence.step ? &proof->evidence.bound : NULL;
}

void proof_offer_bound(ProofLog *proof, Int bound, const ProofRecipe *recipe, Int weight) {
  Evidence old = proof->evidence;
  if (proof->refutation || (old.step && int_compare(bound, old.bound) <= 0))
    return;
  proof->evidence = (Evidence){int_copy(proof->ctx, bound), int_copy(proof->ctx, weight),
                               proof_infer(proof, recipe)};
  finish_step(proof);
  proof_delete(proof, &old.step, old.step != NO_ID);
  int_clear(&old.bound);
  int_clear(&old.weight);
}

static void end_proof(ProofLog *proof) {
  say(proof, ";\nend pseudo-Boolean proof;\n");
  finish_step(proof);
  flush_steps(proof);
  output_commit(proof->output);
}

void proof_conclude_decision(ProofLog *proof, const bool *solution) {
  say(proof, "output NONE;\nconclusion");
  say(proof, solution ? " SAT :" : proof->refutation ? " UNSAT :" : " NONE");
  if (solution)
    say_values(proof, solution);
  else if (proof->refutation)
    say_step(proof, proof->refutation);
  end_proof(proof);
}

static void say_bound(ProofLog *proof, const Int *bound) {
  if (bound)
    spell_number(&proof->lines, *bound);
  else
    say(proof, " INF");
}

void proof_conclude_bounds(ProofLog *proof, const Int *lower, const Int *upper) {
  ProofRecipe *recipe = proof_recipe(proof);
  recipe_add(recipe, proof->evidence.step, SMALL(1));
  const ProofId step = proof_imply(proof, recipe, proof->evidence.weight, SPAN(proof->facts));
  say(proof, "output NONE;\nconclusion BOUNDS");
  say_bound(proof, lower);
  say(proof, " :");
  say_step(proof, step);
  say_bound(proof, upper);
  end_proof(proof);
}
