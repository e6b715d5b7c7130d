#include "solve/record.h"

#include "model/evaluate.h"

/* Seconds between calls that only tell of a higher bound. */
#define BOUND_INTERVAL 0.2

static void check_gap(void *data, const Incumbent *best) {
  Record *record = data;
  Context *ctx = record->ctx;
  const Ratio *gap = record->request->gap;
  if (!gap || !best->found || record->request->solutions > 1)
    return;
  /* The bound is the lower of the two, so the larger in size is the value, or minus the bound. */
  Int allowed = {0};
  Int distance = {0};
  int_negate(ctx, &allowed, best->bound);
  int_mul(ctx, &allowed, int_compare(best->value, allowed) > 0 ? best->value : allowed,
          gap->numerator);
  int_sub(ctx, &distance, best->value, best->bound);
  int_mul(ctx, &distance, distance, gap->denominator);
  record->near_enough = int_compare(distance, allowed) <= 0;
  int_clear(&allowed);
  int_clear(&distance);
}

static void note_solution(void *data, const Incumbent *best) {
  Record *record = data;
  Context *ctx = record->ctx;
  if (record->request->on_progress)
    PUSH(ctx, record->news,
         (Solution){COPY_ARRAY(ctx, bool, best->values, best->problem->variables),
                    int_copy(ctx, best->value)});
  check_gap(record, best);
}

Record *record_new(Context *ctx, const Problem *problem, const SolveRequest *request) {
  Record *record = NEW(ctx, Record);
  record->ctx = ctx;
  record->request = request;
  record->best = incumbent_new(ctx, problem);
  record->best->on_solution = note_solution;
  record->best->on_bound = check_gap;
  record->best->data = record;
  record->bound_told = int_copy(ctx, record->best->bound);
  record->told_at = clock_seconds();
  return record;
}

static void offer_rebuilt(Record *record) {
  if (product_holds(record->request->assumptions, record->rebuilt.data))
    incumbent_offer(record->best, record->rebuilt.data);
}

void record_point(Record *record, const bool *values) {
  const Problem *problem = record->best->problem;
  record->rebuilt.size = 0;
  APPEND(record->ctx, record->rebuilt, values, problem->variables);
  problem_complete(record->ctx, problem, record->rebuilt.data);
  offer_rebuilt(record);
}

static bool is_wanted(const Incumbent *best, Int value) {
  return !best->has_cutoff || int_compare(value, best->cutoff) < 0;
}

void record_solution(Record *record, const Reduction *reduction, const bool *values, Int value) {
  if (!is_wanted(record->best, value))
    return;
  record->rebuilt.size = 0;
  APPEND(record->ctx, record->rebuilt, values, reduction->problem->variables);
  reduction_extend(record->ctx, reduction, record->rebuilt.data);
  offer_rebuilt(record);
  if (is_wanted(record->best, value))
    fail(record->ctx, STATUS_INTERNAL, "a solution did not check out against the input");
}

static void tell(Record *record, const Solution *solution, bool improved) {
  int_set(record->ctx, &record->bound_told, record->best->bound);
  record->told_at = clock_seconds();
  record->request->on_progress(record->request->data, solution, improved, record->bound_told);
}

void record_tell(Record *record) {
  const Incumbent *best = record->best;
  if (!record->request->on_progress)
    return;
  /* The list is emptied first, so that after a callback that fails nothing is told twice. */
  const size_t count = record->news.size;
  record->news.size = 0;
  for (size_t i = 0; i < count; i++) {
    Solution *solution = &record->news.data[i];
    tell(record, solution, true);
    release(solution->values);
    int_clear(&solution->value);
  }
  if (int_compare(best->bound, record->bound_told) > 0 &&
      clock_seconds() >= record->told_at + BOUND_INTERVAL)
    tell(record, best->found ? &(Solution){best->values, best->value} : NULL, false);
}
