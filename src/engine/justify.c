#include "engine/justify.h"

#include "base/sort.h"

/* Where a row has been looked up for the present clause. */
typedef struct RowNote {
  uint64_t stamp;
  ProofId step;
} RowNote;

typedef struct Justifier {
  uint32_t facts;  /* How much of level 0 the proof knows. */
  bool from_draft; /* See `justify_from_draft`. */
  ProofKey core;
  uint64_t stamp;
  VECTOR(uint64_t) seen;     /* By variable: the last stamp at which the walk met it. */
  VECTOR(uint64_t) replayed; /* By literal: the last at which the hints made it true. */
  bool met_row;
  VECTOR(RowNote) rows;
  Indices positions;
  ProofIds hints;
  Lits lits;
  Summands storage;
} Justifier;

void start_justifying(Engine *engine, ProofLog *proof) {
  engine->proof = proof;
  if (proof)
    engine->justifier = NEW(engine->ctx, Justifier);
  draft_prove(&engine->draft, proof);
}

static bool is_proving(const Engine *engine) {
  return engine->proof && !proof_is_refuted(engine->proof);
}

/* Reasons */

static ProofId open_clause(Engine *engine, LitSpan clause, Moment root) {
  const Inequality inequality = clause_inequality(engine->ctx, clause, &engine->justifier->storage);
  return prove_open_part(engine->proof, inequality, false, root);
}

static ProofId open_reason(Engine *engine, Lit implied, Moment root) {
  if (is_clause(reason_of(engine, implied)))
    return open_clause(engine, reason_literals(engine, implied), root);
  return prove_open_part(engine->proof, reason_inequality(engine, implied), false, root);
}

static bool same_row(Reason a, Reason b) {
  return a.kind == b.kind && a.index == b.index && (a.kind == REASON_ROW || a.kind == REASON_LEMMA);
}

/* A long row may explain many literals, and is looked up once for all. */
static ProofId hint_for(Engine *engine, Lit implied) {
  Justifier *justifier = engine->justifier;
  const Reason reason = reason_of(engine, implied);
  if (reason.kind != REASON_ROW && reason.kind != REASON_LEMMA)
    return open_reason(engine, implied, engine_root(engine));
  const size_t index = reason.index + (reason.kind == REASON_LEMMA ? engine->rows.size : 0);
  RowNote *note = &justifier->rows.data[index];
  if (note->stamp != justifier->stamp)
    *note = (RowNote){justifier->stamp, open_reason(engine, implied, engine_root(engine))};
  return note->step;
}

/* Facts */

/* A wide row's narrow explanation needs an earlier position on the trail, which may not exist. */
static void derive_by_wide_row(Engine *engine, const WideRow *row, Lit fact, Moment moment) {
  ProofIds *hints = &engine->justifier->hints;
  hints->size = 0;
  FOR_EACH (addend, row->addends) {
    if (is_false_at(moment, addend->lit))
      PUSH(engine->ctx, *hints,
           proof_need(engine->proof, clause_key(SPAN_OF(lit_not(addend->lit)))));
  }
  PUSH(engine->ctx, *hints,
       proof_need(engine->proof, addends_key(ADDENDS(row->addends), row->degree)));
  proof_propagate(engine->proof, SPAN_OF(fact), hints->data, hints->size);
}

static void derive_facts(Engine *engine) {
  Justifier *justifier = engine->justifier;
  const uint32_t end = engine_root(engine).position;
  while (justifier->facts < end) {
    LitSpan facts = {engine->trail.data + justifier->facts, 1};
    const Reason reason = reason_of(engine, *facts.data);
    const Moment moment = {engine->falsified, justifier->facts};
    while (justifier->facts + facts.size < end &&
           same_row(reason, reason_of(engine, facts.data[facts.size])))
      facts.size++;
    if (reason.kind == REASON_WIDE)
      derive_by_wide_row(engine, &engine->wide_rows.data[reason.index], *facts.data, moment);
    if (reason.kind == REASON_WIDE || reason.kind == REASON_NONE)
      proof_note_fact(engine->proof, *facts.data);
    else
      proof_propagate_facts(engine->proof, facts, open_reason(engine, *facts.data, moment));
    justifier->facts += (uint32_t)facts.size;
  }
}

void justify_facts(Engine *engine) {
  if (!is_proving(engine))
    return;
  derive_facts(engine);
  if (engine->conflict.kind != REASON_NONE && (engine->refuted || !engine_level(engine)))
    proof_refute(engine->proof, open_reason(engine, NO_LIT, engine_root(engine)));
  else if (!engine_level(engine))
    engine->lemmas.size = engine->lemma_summands.size = 0;
}

/* Clauses */

static void visit(Engine *engine, Lit false_lit) {
  Justifier *justifier = engine->justifier;
  uint64_t *seen = &justifier->seen.data[lit_var(false_lit)];
  if (*seen == justifier->stamp || !level_of(engine, false_lit))
    return;
  *seen = justifier->stamp;
  if (reason_of(engine, lit_not(false_lit)).kind == REASON_NONE)
    fail(engine->ctx, STATUS_INTERNAL, "a clause of the proof rests on a decision that it lacks");
  PUSH(engine->ctx, justifier->positions, engine->falsified[false_lit]);
}

static void visit_antecedents(Engine *engine, Lit implied) {
  const LitSpan reason = reason_literals(engine, implied);
  engine->justifier->met_row |= !is_clause(reason_of(engine, implied));
  FOR_EACH (lit, reason) {
    if (*lit != implied)
      visit(engine, *lit);
  }
}

/* Marks the false literals, at which the walk stops, and returns the earliest true one or NO_LIT.
 */
static Lit start_walk(Engine *engine, LitSpan clause) {
  Justifier *justifier = engine->justifier;
  RESIZE(engine->ctx, justifier->seen, engine->variables);
  RESIZE(engine->ctx, justifier->replayed, 2 * (size_t)engine->variables);
  RESIZE(engine->ctx, justifier->rows, engine->rows.size + engine->lemmas.size);
  justifier->stamp++;
  justifier->met_row = false;
  justifier->positions.size = justifier->hints.size = 0;
  uint32_t earliest = NEVER;
  FOR_EACH (lit, clause) {
    justifier->replayed.data[lit_not(*lit)] = justifier->stamp;
    if (engine->values[*lit] == IS_FALSE)
      justifier->seen.data[lit_var(*lit)] = justifier->stamp;
    earliest = MIN(earliest, engine->falsified[lit_not(*lit)]);
  }
  return earliest == NEVER ? NO_LIT : engine->trail.data[earliest];
}

/* Propagates a hint as the checker will. Returns false at a conflict. */
static bool replay(Engine *engine, Inequality hint) {
  uint64_t *replayed = engine->justifier->replayed.data;
  const uint64_t stamp = engine->justifier->stamp;
  const Moment root = engine_root(engine);
  int64_t slack = -hint.degree;
  FOR_EACH (summand, hint) {
    if (replayed[lit_not(summand->lit)] != stamp && !is_false_at(root, summand->lit))
      slack += summand->coef;
  }
  FOR_EACH (summand, hint) {
    if (summand->coef > slack && replayed[lit_not(summand->lit)] != stamp &&
        !is_false_at(root, summand->lit))
      replayed[summand->lit] = stamp;
  }
  return slack >= 0;
}

/* CakePB wants the conflict at the last hint. A row may imply more than it did on the trail, so
 * with rows the hints are replayed, and end at their first conflict. Returns whether they did. */
static bool list_hints(Engine *engine) {
  Justifier *justifier = engine->justifier;
  for (size_t i = 0; i < justifier->positions.size; i++)
    visit_antecedents(engine, engine->trail.data[justifier->positions.data[i]]);
  sort_indices(engine->ctx, justifier->positions.data, justifier->positions.size);
  FOR_EACH (position, justifier->positions) {
    const Lit lit = engine->trail.data[*position];
    if (justifier->replayed.data[lit] == justifier->stamp)
      continue;
    PUSH(engine->ctx, justifier->hints, hint_for(engine, lit));
    if (justifier->met_row && !replay(engine, reason_inequality(engine, lit)))
      return true;
  }
  return false;
}

static void derive_clause(Engine *engine, LitSpan clause) {
  Justifier *justifier = engine->justifier;
  const Lit implied = start_walk(engine, clause);
  ProofId last = NO_ID;
  if (justifier->from_draft) {
    claim_draft(engine->proof, &engine->draft);
    last = proof_need(engine->proof, proof_claimed(engine->proof));
    FOR_EACH (var, engine->draft.vars) {
      visit(engine, draft_lit(&engine->draft, *var));
    }
  } else if (implied != NO_LIT && !level_of(engine, implied)) {
    last = proof_need(engine->proof, clause_key(SPAN_OF(implied)));
  } else if (reason_of(engine, implied).kind == REASON_NONE) {
    fail(engine->ctx, STATUS_INTERNAL, "a clause of the proof has no reason");
  } else {
    last = hint_for(engine, implied);
    visit_antecedents(engine, implied);
  }
  if (!list_hints(engine))
    PUSH(engine->ctx, justifier->hints, last);
  proof_propagate(engine->proof, clause, justifier->hints.data, justifier->hints.size);
}

void justify_clause(Engine *engine, LitSpan clause) {
  justify_facts(engine);
  if (!is_proving(engine))
    return;
  if (!proof_find(engine->proof, clause_key(clause)))
    derive_clause(engine, clause);
  engine->justifier->from_draft = false;
}

void justify_from_draft(Engine *engine) {
  if (engine->proof)
    engine->justifier->from_draft = true;
}

void justify_open_clause(Engine *engine, LitSpan clause, size_t open) {
  justify_facts(engine);
  if (!is_proving(engine))
    return;
  const ProofId step = open_clause(engine, clause, engine_root(engine));
  if (!open)
    proof_refute(engine->proof, step);
}

/* Rows */

void justify_open_row(Engine *engine, AddendSpan addends, Int degree, AddendSpan open, Int left) {
  justify_facts(engine);
  if (!is_proving(engine))
    return;
  Lits *facts = &engine->justifier->lits;
  facts->size = 0;
  FOR_EACH (addend, addends) {
    if (engine->values[addend->lit] == IS_FALSE)
      PUSH(engine->ctx, *facts, lit_not(addend->lit));
  }
  ProofRecipe *recipe = proof_recipe(engine->proof);
  recipe_add(recipe, proof_need(engine->proof, addends_key(addends, degree)), SMALL(1));
  claim_addends(engine->proof, open, left);
  proof_imply(engine->proof, recipe, SMALL(1), SPAN(*facts));
}

void justify_rounding(Engine *engine, Inequality reason, int64_t divisor, Inequality rounded) {
  if (!is_proving(engine) || proof_find(engine->proof, inequality_key(rounded, false)))
    return;
  const ProofId open = prove_open_part(engine->proof, reason, false, engine_root(engine));
  ProofRecipe *recipe = proof_recipe(engine->proof);
  recipe_add(recipe, open, SMALL(1));
  claim_inequality(engine->proof, rounded);
  proof_imply(engine->proof, recipe, SMALL(divisor), EMPTY_SPAN);
}

/* Deletion */

void justify_core(Engine *engine) {
  if (!engine->proof)
    return;
  const ProofKey key = clause_key(SPAN(engine->learned));
  justify_clause(engine, SPAN(engine->learned));
  proof_pin(engine->proof, key);
  if (engine->justifier->core)
    proof_unpin(engine->proof, engine->justifier->core);
  engine->justifier->core = key;
}

void sweep_proof(Engine *engine) {
  if (!is_proving(engine))
    return;
  ProofLog *proof = engine->proof;
  for (uint32_t at = 0; at < engine->arena.size; at = next_clause(engine, at))
    proof_spare(proof, clause_key(clause_literals(clause_at(engine, at))));
  FOR_EACH (row, engine->rows) {
    if (row->size)
      proof_spare(proof, inequality_key(row_inequality(engine, row), false));
  }
  FOR_EACH (row, engine->wide_rows) {
    if (row->addends.size)
      proof_spare(proof, addends_key(ADDENDS(row->addends), row->degree));
  }
  FOR_EACH (lemma, engine->lemmas) {
    const Summand *summands = engine->lemma_summands.data + lemma->first;
    proof_spare(proof, inequality_key((Inequality){summands, lemma->size, lemma->degree}, false));
  }
  proof_sweep(proof);
}

/* For clients */

ProofLog *engine_proof(const Engine *engine) {
  return engine->proof;
}

void engine_justify(Engine *engine, LitSpan clause) {
  justify_clause(engine, clause);
}

static void justify_pairs(Engine *engine, Lit member, LitSpan lits) {
  if (engine->values[member] == IS_OPEN) {
    engine_decide(engine, member);
    engine_propagate(engine);
  }
  const bool impossible = engine->values[member] == IS_FALSE || in_conflict(engine);
  FOR_EACH (other, lits) {
    if (*other != member && (impossible || engine->values[*other] == IS_FALSE))
      justify_clause(engine, SPAN_OF(lit_not(member), lit_not(*other)));
  }
  engine_backtrack(engine, 0);
}

static bool pairs_are_known(const Engine *engine, Lit member, LitSpan lits) {
  FOR_EACH (other, lits) {
    if (*other != member &&
        !proof_find(engine->proof, clause_key(SPAN_OF(lit_not(member), lit_not(*other)))))
      return false;
  }
  return true;
}

bool engine_justify_exclusion(Engine *engine, LitSpan lits) {
  enum { MOST_MEMBERS = 300 };
  if (!engine_propagate(engine) || lits.size > MOST_MEMBERS)
    return false;
  FOR_EACH (member, lits) {
    if (!pairs_are_known(engine, *member, lits))
      justify_pairs(engine, *member, lits);
  }
  FOR_EACH (member, lits) {
    if (!pairs_are_known(engine, *member, lits))
      return false;
  }
  return true;
}
