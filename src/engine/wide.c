/* Constraints whose coefficients are too large for words. */
#include "base/sort.h"
#include "engine/state.h"

DEFINE_SORT(sort_largest_first, Addend, int_compare(a.coef, b.coef) > 0)

static void enforce(Engine *engine, uint32_t index) {
  const WideRow *row = &engine->wide_rows.data[index];
  if (int_sign(row->slack) < 0) {
    engine->conflict = (Reason){REASON_WIDE, index};
    return;
  }
  FOR_EACH (addend, row->addends) {
    if (engine->values[addend->lit] != IS_OPEN)
      continue;
    if (int_compare(addend->coef, row->slack) <= 0)
      break;
    assign(engine, addend->lit, (Reason){REASON_WIDE, index});
  }
  engine->ctx->task->work += 40 + (Work)row->addends.size;
}

uint32_t attach_wide_row(Engine *engine, Addends addends, Int degree) {
  Context *ctx = engine->ctx;
  const uint32_t index = (uint32_t)engine->wide_rows.size;
  WideRow row = {.addends = addends, .degree = degree};
  sort_largest_first(ctx, addends.data, addends.size);
  int_negate(ctx, &row.slack, degree);
  RESIZE(ctx, engine->wide_watches, 2 * (size_t)engine->variables);
  for (uint32_t place = 0; place < addends.size; place++) {
    const Addend addend = addends.data[place];
    assert(engine->falsified[addend.lit] >= engine->rows_done);
    int_add(ctx, &row.slack, row.slack, addend.coef);
    PUSH(ctx, engine->wide_watches.data[addend.lit], (RowWatch){.row = index, .place = place});
  }
  PUSH(ctx, engine->wide_rows, row);
  enforce(engine, index);
  return index;
}

void drop_wide_row(Engine *engine, uint32_t index) {
  WideRow *row = &engine->wide_rows.data[index];
  FOR_EACH (addend, row->addends) {
    WideWatches *watches = &engine->wide_watches.data[addend->lit];
    RowWatch *watch = &LAST(*watches);
    while (watch->row != index)
      watch--;
    *watch = POP(*watches);
    int_clear(&addend->coef);
  }
  RELEASE(row->addends);
  int_clear(&row->degree);
  int_clear(&row->slack);
}

void propagate_wide_rows(Engine *engine, Lit false_lit) {
  FOR_EACH (watch, engine->wide_watches.data[false_lit]) {
    WideRow *row = &engine->wide_rows.data[watch->row];
    int_sub(engine->ctx, &row->slack, row->slack, row->addends.data[watch->place].coef);
    if (!in_conflict(engine) && !(row->is_limit && limits_rest(engine)))
      enforce(engine, watch->row);
  }
}

void restore_wide_rows(Engine *engine, Lit false_lit) {
  FOR_EACH (watch, engine->wide_watches.data[false_lit]) {
    WideRow *row = &engine->wide_rows.data[watch->row];
    int_add(engine->ctx, &row->slack, row->slack, row->addends.data[watch->place].coef);
  }
}

/* The row would have been in conflict with `implied` false. A consequence that keeps that conflict
 * therefore implies the literal. */
Inequality explain_wide_row(Engine *engine, uint32_t index, Lit implied) {
  const WideRow *row = &engine->wide_rows.data[index];
  Moment moment = engine_now(engine);
  if (implied != NO_LIT) {
    moment.position = engine->falsified[lit_not(implied)];
    engine->falsified[implied] = 0;
  }
  const Inequality narrow = narrow_consequence(engine->ctx, ADDENDS(row->addends), row->degree,
                                               &moment, &engine->reason_storage);
  if (implied != NO_LIT)
    engine->falsified[implied] = NEVER;
  prove_narrow_consequence(engine->ctx, engine->proof, ADDENDS(row->addends), row->degree, narrow);
  return narrow;
}
