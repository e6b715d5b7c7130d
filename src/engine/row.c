/* Cardinality and general constraints with narrow coefficients. A row that needs few of its
 * literals to stay quiet watches just those; any other counts all of them. */
#include "base/sort.h"
#include "engine/state.h"

/* Whether the surpluses already reflect that the literal is false. */
static bool is_counted_false(const Engine *engine, Lit lit) {
  return engine->falsified[lit] < engine->rows_done;
}

static void watch_summand(Engine *engine, uint32_t index, uint32_t place, bool counting) {
  const size_t at = engine->rows.data[index].first + place;
  const Summand summand = engine->summands.data[at];
  engine->watched.data[at] = true;
  engine->in_rows[summand.lit] = true;
  PUSH(engine->ctx, engine->row_watches[summand.lit],
       (RowWatch){index, summand.coef, counting ? COUNTING : place});
  if (!is_counted_false(engine, summand.lit))
    engine->surpluses.data[index] += summand.coef;
}

/* Acts on a negative surplus. */
static void enforce(Engine *engine, uint32_t index) {
  StoredRow *row = &engine->rows.data[index];
  if (row->merit.is_limit && limits_rest(engine))
    return;
  const Summand *summands = engine->summands.data + row->first;
  const int64_t slack = engine->surpluses.data[index] + summands[0].coef;
  if (slack < 0) {
    engine->conflict = (Reason){REASON_ROW, index};
    return;
  }
  const uint32_t start = row->epoch == engine->epoch ? row->settled : 0;
  uint32_t place = start;
  for (; place < row->size && summands[place].coef > slack; place++)
    if (engine->values[summands[place].lit] == IS_OPEN)
      assign(engine, summands[place].lit, (Reason){REASON_ROW, index});
  row->settled = place;
  row->epoch = engine->epoch;
  engine->ctx->task->work += 30 + 4 * (Work)(place - start);
}

/* Watches the largest literals that are not false, then the false ones that will be undone first.
 */
static void choose_watches(Engine *engine, uint32_t index, Inequality inequality) {
  int64_t missing = inequality.degree + inequality.data[0].coef;
  uint32_t needed = 0;
  for (int64_t left = missing; needed < inequality.size && left > 0; needed++)
    left -= inequality.data[needed].coef;
  const bool counting = needed > inequality.size / 2;
  VECTOR(Ranked) false_ones = {0};
  for (uint32_t place = 0; place < inequality.size && (counting || missing > 0); place++) {
    const Summand summand = inequality.data[place];
    if (!counting && is_counted_false(engine, summand.lit)) {
      PUSH(engine->ctx, false_ones, (Ranked){-(double)engine->falsified[summand.lit], place});
      continue;
    }
    watch_summand(engine, index, place, counting);
    missing -= summand.coef;
  }
  sort_ranked(engine->ctx, false_ones.data, missing > 0 ? false_ones.size : 0);
  for (size_t i = 0; i < false_ones.size && missing > 0; i++) {
    watch_summand(engine, index, false_ones.data[i].item, false);
    missing -= inequality.data[false_ones.data[i].item].coef;
  }
  RELEASE(false_ones);
}

uint32_t attach_row(Engine *engine, Merit merit) {
  Context *ctx = engine->ctx;
  const Inequality inequality = draft_store(&engine->draft, &engine->storage);
  assert(engine_admits(engine, inequality));
  sort_summands(ctx, &engine->storage);
  if (!engine->free_rows.size) {
    PUSH(ctx, engine->free_rows, (uint32_t)engine->rows.size);
    PUSH(ctx, engine->rows, (StoredRow){0});
    PUSH(ctx, engine->surpluses, 0);
  }
  const uint32_t index = POP(engine->free_rows);
  engine->digests.size = engine->digested.size = 0;
  engine->rows.data[index] = (StoredRow){.degree = inequality.degree,
                                         .first = engine->summands.size,
                                         .size = (uint32_t)inequality.size,
                                         .merit = merit};
  APPEND(ctx, engine->summands, inequality.data, inequality.size);
  RESIZE(ctx, engine->watched, engine->summands.size);
  engine->surpluses.data[index] = -inequality.degree - inequality.data[0].coef;
  choose_watches(engine, index, inequality);
  if (engine->surpluses.data[index] < 0)
    enforce(engine, index);
  spend(ctx, 200 + 50 * (Work)inequality.size);
  return index;
}

void drop_row(Engine *engine, uint32_t index) {
  StoredRow *row = &engine->rows.data[index];
  for (size_t at = row->first; at < row->first + row->size; at++) {
    RowWatches *watches = &engine->row_watches[engine->summands.data[at].lit];
    if (!engine->watched.data[at])
      continue;
    RowWatch *watch = &LAST(*watches);
    while (watch->row != index)
      watch--;
    *watch = POP(*watches);
  }
  spend(engine->ctx, 20 * (Work)row->size);
  engine->dropped_summands += row->size;
  *row = (StoredRow){.merit.dropped = true};
  PUSH(engine->ctx, engine->free_rows, index);
  if (engine->dropped_summands > engine->summands.size / 2 + engine->variables)
    collect_rows(engine);
}

/* Watches more literals until the surplus is restored, or none is left. */
static void find_watches(Engine *engine, uint32_t index) {
  StoredRow *row = &engine->rows.data[index];
  const Summand *summands = engine->summands.data + row->first;
  const bool *watched = engine->watched.data + row->first;
  const uint32_t size = row->size;
  uint32_t place = row->resume;
  uint32_t seen = 0;
  for (; seen < size; seen++, place = place + 1 < size ? place + 1 : 0) {
    if (watched[place] || engine->values[summands[place].lit] == IS_FALSE)
      continue;
    watch_summand(engine, index, place, false);
    if (engine->surpluses.data[index] >= 0)
      break;
  }
  row->resume = place;
  engine->ctx->task->work += 80 + 4 * (Work)seen;
}

void propagate_rows(Engine *engine, Lit false_lit) {
  RowWatches *watches = &engine->row_watches[false_lit];
  int64_t *surpluses = engine->surpluses.data;
  RowWatch *list = watches->data;
  const size_t size = watches->size;
  size_t kept = 0;
  /* Every surplus falls, even after a conflict, because backtracking restores every one. */
  for (size_t next = 0; next < size; next++) {
    const RowWatch watch = list[kept++] = list[next];
    const int64_t before = surpluses[watch.row];
    surpluses[watch.row] = before - watch.coef;
    if (watch.place != COUNTING) {
      if (before >= 0 && before < watch.coef && !in_conflict(engine))
        find_watches(engine, watch.row);
      if (surpluses[watch.row] >= 0) {
        engine->watched.data[engine->rows.data[watch.row].first + watch.place] = false;
        kept--;
      }
    }
    if (surpluses[watch.row] < 0 && !in_conflict(engine))
      enforce(engine, watch.row);
  }
  watches->size = kept;
  engine->ctx->task->work += engine->visit_ticks + 8 * (Work)size;
}
