#include "proof/log.h"

enum { FLUSH_SIZE = 1 << 16 };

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

struct ProofLog {
  Context *ctx;
  Output *output;
  ProofRecipe lines;  /* The text that the output has not had yet. */
  size_t whole;       /* How much of it is finished steps, */
  ProofId last_whole; /* and the last of those. */
  ProofId last;
  ProofId refutation;
  Var own_variables;
  ProofLedger ledger;
  ProofIds facts;
  Claim claim;
  Evidence evidence;
  ProofRecipe recipe;
  ProofIds scratch;
};

/* Lines */

static void say(ProofLog *proof, const char *text) {
  spell_text(&proof->lines, text);
}

static void say_step(ProofLog *proof, ProofId step) {
  spell_number(&proof->lines, SMALL((int64_t)step));
}

static void say_steps(ProofLog *proof, const ProofId *steps, size_t count) {
  for (size_t i = 0; i < count; i++)
    say_step(proof, steps[i]);
  say(proof, ";\n");
}

static void say_term(ProofLog *proof, Int coef, Lit lit) {
  spell_number(&proof->lines, coef);
  spell_literal(&proof->lines, lit);
}

/* The claim's terms, or their negations, and a degree. */
static void say_sum(ProofLog *proof, bool negated, Int degree) {
  FOR_EACH (term, proof->claim.terms) {
    say_term(proof, term->coef, term->lit ^ negated);
  }
  say(proof, " >=");
  spell_number(&proof->lines, degree);
}

static void say_values(ProofLog *proof, const bool *values) {
  for (Var var = 0; var < proof->lines.given; var++)
    spell_literal(&proof->lines, make_lit(var, !values[var]));
}

static void flush(ProofLog *proof) {
  const size_t size = proof->whole;
  proof->lines.text.size = proof->whole = 0;
  put_bytes(proof->output, proof->lines.text.data, size);
}

static ProofId finish(ProofLog *proof) {
  proof->whole = proof->lines.text.size;
  proof->last_whole = proof->last;
  if (proof->whole >= FLUSH_SIZE)
    flush(proof);
  return proof->last;
}

static ProofId finish_as(ProofLog *proof, ProofKey key) {
  ledger_add(proof->ctx, &proof->ledger, key, proof->last);
  return finish(proof);
}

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
  finish(proof);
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
  const ProofKey key = clause_key(SPAN_OF(lit));
  proof_keep_for_good(proof, key);
  PUSH(proof->ctx, proof->facts, proof_need(proof, key));
}

void proof_delete(ProofLog *proof, const ProofId *steps, size_t count) {
  enum { PER_LINE = 1000 };
  for (size_t first = 0; first < count; first += PER_LINE) {
    say(proof, "deld");
    say_steps(proof, steps + first, MIN(count - first, PER_LINE));
    finish(proof);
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
  return finish(proof);
}

ProofId proof_derive(ProofLog *proof, ProofKey key, const ProofRecipe *recipe) {
  const ProofId known = proof_find(proof, key);
  if (known)
    return known;
  proof_infer(proof, recipe);
  return finish_as(proof, key);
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
    return finish_as(proof, key);
  proof->refutation = proof->last;
  return finish(proof);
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
  return finish(proof);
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

/* Claims */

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
  return finish_as(proof, proof->claim.key);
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
  return (Reified){if_true, finish(proof)};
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
  finish_as(proof, clause_key(SPAN_OF(fact)));
  proof_note_fact(proof, fact);
}

/* Solutions and bounds */

ProofId proof_solution(ProofLog *proof, const bool *values) {
  if (proof->refutation)
    fail(proof->ctx, STATUS_INTERNAL, "the proof has refuted a solution");
  if (!values)
    return proof->refutation = MAX(proof->last, 1);
  say(proof, "soli");
  say_values(proof, values);
  say(proof, ";\n");
  proof->last++;
  return finish(proof);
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
  finish(proof);
  proof_delete(proof, &old.step, old.step != NO_ID);
  int_clear(&old.bound);
  int_clear(&old.weight);
}

static void end_proof(ProofLog *proof) {
  say(proof, ";\nend pseudo-Boolean proof;\n");
  finish(proof);
  flush(proof);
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

static ProofId prove_lower_bound(ProofLog *proof) {
  const ProofId known = proof_find(proof, proof->claim.key);
  if (known)
    return known;
  ProofRecipe *recipe = proof_recipe(proof);
  recipe_add(recipe, proof->evidence.step, SMALL(1));
  SWAP(proof->scratch, proof->facts);
  return imply_with_facts(proof, recipe, proof->evidence.weight);
}

static void say_bound(ProofLog *proof, const Int *bound) {
  if (bound)
    spell_number(&proof->lines, *bound);
  else
    say(proof, " INF");
}

void proof_conclude_bounds(ProofLog *proof, const Int *lower, const Int *upper) {
  const ProofId step = prove_lower_bound(proof);
  say(proof, "output NONE;\nconclusion BOUNDS");
  say_bound(proof, lower);
  say(proof, " :");
  say_step(proof, step);
  say_bound(proof, upper);
  end_proof(proof);
}
