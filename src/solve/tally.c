#include "solve/tally.h"

#include "base/options.h"
#include "base/sort.h"

/* A part is tiny if all its assignments together touch no more terms than starting a method. */
enum { TINY_VARIABLES = 12, TINY_TERMS = 4096 };
enum { POST_TICKS_PER_ITEM = 40 };

static bool is_tiny(const Context *ctx, const Parts *parts, uint32_t part) {
  const uint32_t variables = graph_degree(&parts->variables, part);
  return variables <= (ctx->options->tiny_parts ? TINY_VARIABLES : 0) &&
         part_size(parts, part) << variables <= TINY_TERMS;
}

/* Solves the tiny parts, and opens an account for each of the others. */
static void open_accounts(Tally *tally) {
  Context *ctx = tally->ctx;
  const Parts *parts = &tally->parts;
  VECTOR(Ranked) large = {0};
  int_set(ctx, &tally->value, parts->constant);
  for (uint32_t part = 0; part < parts->count; part++) {
    if (!is_tiny(ctx, parts, part)) {
      PUSH(ctx, large, (Ranked){(double)part_size(parts, part), part});
      continue;
    }
    ctx->statistics->tiny_parts++;
    tally->record->infeasible |= !part_enumerate(ctx, parts, part, tally->values, &tally->value);
  }
  int_set(ctx, &tally->bound, tally->value);
  sort_ranked(ctx, large.data, large.size);
  FOR_EACH (part, large) {
    const Problem *problem = part_problem(ctx, parts, part->item);
    PUSH(ctx, tally->accounts, (Account){part->item, incumbent_new(ctx, problem), false});
    int_add(ctx, &tally->bound, tally->bound, LAST(tally->accounts).best->bound);
    ctx->statistics->parts++;
    ctx->statistics->part_variables += problem->variables;
  }
  tally->open = tally->unsolved = large.size;
  RELEASE(large);
}

/* Presolve keeps the numbers of variables, so a known point often still solves the parts. */
static void offer_point(Tally *tally, const bool *point) {
  Context *ctx = tally->ctx;
  const Var variables = tally->parts.whole->variables;
  bool *whole = NEW_ARRAY(ctx, bool, variables);
  bool *local = NEW_ARRAY(ctx, bool, variables);
  memcpy(whole, point, tally->record->best->problem->variables * sizeof(bool));
  for (uint32_t i = 0; i < tally->accounts.size; i++) {
    part_gather(&tally->parts, tally->accounts.data[i].index, whole, local);
    tally_offer(tally, i, local);
  }
  release(whole);
  release(local);
}

/* A part can pass its bound by no more than the gap of the whole. */
static void pass_cutoff_down(Tally *tally) {
  Context *ctx = tally->ctx;
  Int gap = {0};
  Int cutoff = {0};
  int_sub(ctx, &gap, tally->record->best->cutoff, tally->bound);
  if (int_sign(gap) <= 0)
    return;
  FOR_EACH (account, tally->accounts) {
    int_add(ctx, &cutoff, account->best->bound, gap);
    incumbent_lower_cutoff(account->best, cutoff);
  }
}

Tally *tally_new(Context *ctx, Record *record, const Reduction *reduction) {
  const Problem *problem = reduction->problem;
  Tally *tally = NEW(ctx, Tally);
  *tally = (Tally){.ctx = ctx,
                   .record = record,
                   .reduction = reduction,
                   .parts = parts_find(ctx, problem, ctx->options->components),
                   .values = NEW_ARRAY(ctx, bool, problem->variables),
                   .credit = UNLIMITED_WORK};
  open_accounts(tally);
  if (record->infeasible)
    return tally;
  const bool *point = record->best->found ? record->best->values : record->request->start;
  if (point)
    offer_point(tally, point);
  if (record->best->has_cutoff)
    pass_cutoff_down(tally);
  tally_post(tally, 0);
  return tally;
}

void tally_offer(Tally *tally, uint32_t account, const bool *values) {
  Context *ctx = tally->ctx;
  Incumbent *best = tally->accounts.data[account].best;
  const bool first = !best->found;
  Int sum = {0};
  int_sub(ctx, &sum, tally->value, best->value);
  if (incumbent_offer(best, values)) {
    int_add(ctx, &sum, sum, best->value);
    SWAP(tally->value, sum);
    part_scatter(&tally->parts, tally->accounts.data[account].index, values, tally->values);
    tally->unsolved -= first;
  }
  int_clear(&sum);
}

void tally_raise_bound(Tally *tally, uint32_t account, Int bound) {
  Context *ctx = tally->ctx;
  Incumbent *best = tally->accounts.data[account].best;
  Int sum = {0};
  int_sub(ctx, &sum, tally->bound, best->bound);
  incumbent_raise_bound(best, bound);
  int_add(ctx, &sum, sum, best->bound);
  SWAP(tally->bound, sum);
  int_clear(&sum);
}

void tally_close(Tally *tally, uint32_t account) {
  Account *closing = &tally->accounts.data[account];
  if (closing->best->has_cutoff)
    tally_raise_bound(tally, account, closing->best->cutoff);
  else
    tally->record->infeasible = true;
  tally->open -= !closing->closed;
  closing->closed = true;
}

void tally_post(Tally *tally, Work work) {
  Record *record = tally->record;
  tally->credit = MIN(tally->credit + work, UNLIMITED_WORK);
  const Work price = POST_TICKS_PER_ITEM * (Work)problem_size(record->best->problem);
  if (!tally->unsolved && (tally->credit >= price || !tally->open)) {
    const uint64_t version = record->best->version;
    record_solution(record, tally->reduction, tally->values, tally->value);
    if (record->best->version != version)
      tally->credit = 0;
  }
  incumbent_raise_bound(record->best, tally->bound);
}
