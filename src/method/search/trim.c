#include "method/search/trim.h"

#include "base/sort.h"

static int compare_literals(const void *a, const void *b) {
  return (*(const Lit *)a > *(const Lit *)b) - (*(const Lit *)a < *(const Lit *)b);
}

Trimmer trimmer_new(Board *board) {
  return (Trimmer){.board = board, .success = 0.3};
}

/* The first attempt leaves nothing out: in another order, propagation often needs fewer. */
static void prepare_attempt(Trimmer *trimmer, size_t left_out) {
  engine_backtrack(trimmer->board->engine, 0);
  trimmer->assumptions.size = 0;
  for (size_t i = trimmer->doubts; i < trimmer->core.size; i++)
    if (i != left_out)
      PUSH(trimmer->board->ctx, trimmer->assumptions, lit_not(trimmer->core.data[i]));
  for (size_t i = 0; i < trimmer->doubts; i++)
    PUSH(trimmer->board->ctx, trimmer->assumptions, lit_not(trimmer->core.data[i]));
  trimmer->attempt = trimmer->attempt_limit;
  trimmer->allowance -= 100 + 4 * (Work)trimmer->core.size;
}

void trimmer_start(Trimmer *trimmer, LitSpan core, Work unit) {
  enum { MOST_MULTIPLE = 10, LEAST_ATTEMPTS = 6 };
  trimmer->core.size = 0;
  APPEND(trimmer->board->ctx, trimmer->core, core.data, core.size);
  trimmer->doubts = trimmer->first_size = core.size;
  trimmer->allowance = (Work)((0.5 + MOST_MULTIPLE * trimmer->success) * (double)unit);
  trimmer->attempt_limit = MIN(unit, trimmer->allowance / LEAST_ATTEMPTS) + MICROSECOND;
  trimmer->wasted = trimmer->misses = 0;
  prepare_attempt(trimmer, SIZE_MAX);
}

/* Keeps the literals that are in the engine's core, in their order. */
static void adopt_core(Trimmer *trimmer) {
  Context *ctx = trimmer->board->ctx;
  const LitSpan found = engine_clausal_core(trimmer->board->engine, SPAN(trimmer->assumptions));
  Lit *sorted = COPY_ARRAY(ctx, Lit, found.data, found.size);
  sort_indices(ctx, sorted, found.size);
  size_t kept = 0;
  size_t doubts = 0;
  for (size_t i = 0; i < trimmer->core.size; i++) {
    if (!bsearch(&trimmer->core.data[i], sorted, found.size, sizeof(Lit), compare_literals))
      continue;
    doubts += i < trimmer->doubts;
    trimmer->core.data[kept++] = trimmer->core.data[i];
  }
  spend(ctx, 40 * (Work)trimmer->core.size);
  release(sorted);
  trimmer->core.size = kept;
  trimmer->doubts = doubts;
}

/* Whether the allowance could pay for a fair part of the attempts that are left. */
static bool is_worth_going_on(const Trimmer *trimmer) {
  enum { FREE_MISSES = 2, FAIR_PART = 8 };
  if (trimmer->allowance <= 0 || !trimmer->doubts || trimmer->core.size < 2)
    return false;
  return trimmer->misses < FREE_MISSES ||
         trimmer->wasted / trimmer->misses < FAIR_PART * trimmer->allowance / (Work)trimmer->doubts;
}

bool trimmer_run(Trimmer *trimmer, Analysis analysis, Work until) {
  Board *board = trimmer->board;
  const Work start = work_done(board->ctx);
  const size_t size = trimmer->core.size;
  const Outcome outcome = engine_search(board->engine, SPAN(trimmer->assumptions), analysis,
                                        MIN(until, start + trimmer->attempt));
  if (outcome == ENGINE_SATISFIED)
    board_offer(board);
  else if (outcome == ENGINE_ASSUMPTION_FAILED)
    adopt_core(trimmer);
  const Work work = work_done(board->ctx) - start;
  trimmer->attempt -= work;
  trimmer->allowance -= work;
  trimmer->wasted += work;
  if (outcome == ENGINE_PAUSED && trimmer->attempt > 0)
    return false;
  trimmer->misses++;
  if (trimmer->core.size + size / 100 < size)
    trimmer->wasted = trimmer->misses = 0;
  if (is_worth_going_on(trimmer)) {
    prepare_attempt(trimmer, --trimmer->doubts);
    return false;
  }
  engine_backtrack(board->engine, 0);
  const double lost = 1 - (double)trimmer->core.size / (double)trimmer->first_size;
  trimmer->success += (lost - trimmer->success) / 8;
  board->ctx->statistics->trimmed_literals += (int64_t)(trimmer->first_size - trimmer->core.size);
  return true;
}
