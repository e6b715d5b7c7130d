/* Adding constraints at level 0: each goes to the cheapest storage that holds it exactly. */
#include "engine/justify.h"

/* Returns one more than the index of the row, or 0 if it needed none. */
static uint32_t add_narrow(Engine *engine, Inequality inequality, bool as_row) {
  assert(engine_admits(engine, inequality));
  Draft *draft = &engine->draft;
  draft_clear(draft);
  draft_add(draft, inequality, 1);
  draft_drop_fixed(draft, engine_now(engine));
  draft_saturate(draft);
  draft_divide_by_gcd(draft);
  draft_commit(draft);
  if (!draft->degree)
    return 0;
  if (draft->vars.size > 1 && (as_row || draft->degree > 1))
    return attach_row(engine, (Merit){0}) + 1;
  engine->refuted |= draft_slack(draft, engine_now(engine)) < 0;
  engine->learned.size = 0;
  FOR_EACH (var, draft->vars) {
    PUSH(engine->ctx, engine->learned, draft_lit(draft, *var));
  }
  engine_add_clause(engine, SPAN(engine->learned));
  return 0;
}

/* Copies the open addends, saturated, and lowers the degree by the true ones. */
static Addends open_addends(Engine *engine, AddendSpan addends, Int *degree) {
  Context *ctx = engine->ctx;
  FOR_EACH (addend, addends) {
    if (engine->values[addend->lit] == IS_TRUE)
      int_sub(ctx, degree, *degree, addend->coef);
  }
  Addends open = {0};
  RESERVE(ctx, open, addends.size);
  for (size_t i = 0; int_sign(*degree) > 0 && i < addends.size; i++) {
    const Addend addend = addends.data[i];
    const Int coef = int_compare(addend.coef, *degree) < 0 ? addend.coef : *degree;
    if (engine->values[addend.lit] == IS_OPEN)
      PUSH(ctx, open, (Addend){int_copy(ctx, coef), addend.lit});
  }
  return open;
}

static Slot add_row(Engine *engine, AddendSpan addends, Int degree, bool replaceable) {
  assert(!engine_level(engine));
  Int left = int_copy(engine->ctx, degree);
  Addends open = open_addends(engine, addends, &left);
  justify_open_row(engine, addends, degree, ADDENDS(open), left);
  /* A wide row's rounded twin is stored too: it learns better, and usually acts first. */
  const Inequality narrow =
      narrow_consequence(engine->ctx, ADDENDS(open), left, NULL, &engine->reason_storage);
  prove_narrow_consequence(engine->ctx, engine->proof, ADDENDS(open), left, narrow);
  Slot slot = {add_narrow(engine, narrow, replaceable), 0};
  if (!addends_are_narrow(ADDENDS(open))) {
    slot.wide = attach_wide_row(engine, open, left) + 1;
  } else {
    RELEASE(open);
    int_clear(&left);
  }
  return slot;
}

void engine_add_row(Engine *engine, AddendSpan addends, Int degree) {
  add_row(engine, addends, degree, false);
}

void engine_replace_row(Engine *engine, Slot *slot, AddendSpan addends, Int degree) {
  justify_facts(engine);
  if (slot->row)
    drop_row(engine, slot->row - 1);
  if (slot->wide)
    drop_wide_row(engine, slot->wide - 1);
  *slot = add_row(engine, addends, degree, true);
}

void engine_replace_limit(Engine *engine, Slot *slot, AddendSpan addends, Int degree) {
  engine_replace_row(engine, slot, addends, degree);
  if (slot->row)
    engine->rows.data[slot->row - 1].merit.is_limit = true;
  if (slot->wide)
    engine->wide_rows.data[slot->wide - 1].is_limit = true;
}

void engine_ignore_limits(Engine *engine, bool ignore) {
  if (ignore != engine->ignores_limits)
    engine_backtrack(engine, 0);
  engine->ignores_limits = ignore;
}

bool engine_ignores_limits(const Engine *engine) {
  return engine->ignores_limits;
}

void engine_add_clauses(Engine *engine, const LitLists *clauses) {
  if (lists_size(clauses) > engine->variables / 2)
    expect_clauses(engine, clauses);
  for (size_t i = 0; i < lists_size(clauses); i++)
    engine_add_clause(engine, lists_at(clauses, i));
}

Engine *engine_of_linear(Context *ctx, const Linear *linear) {
  Engine *engine = engine_new(ctx, linear->variables);
  start_justifying(engine, linear->proof);
  LitLists ties = {0};
  linear_product_clauses(ctx, linear, &ties);
  engine_add_clauses(engine, &linear->clauses);
  engine_add_clauses(engine, &ties);
  lists_release(&ties);
  Addends negated = {0};
  Int degree = {0};
  FOR_EACH (row, linear->rows) {
    engine_add_row(engine, row_addends(linear, row), row->degree);
    if (row->equal) {
      addends_at_most(ctx, row_addends(linear, row), row->degree, &negated, &degree);
      engine_add_row(engine, ADDENDS(negated), degree);
    }
  }
  RELEASE(negated);
  return engine;
}
