#include "solve/portfolio.h"

#include <math.h>

#include "base/options.h"

#define SHORTEST_SLICE (50 * MICROSECOND)
#define LONGEST_SLICE (10 * MILLISECOND)
/* A slice is at most this fraction of the work so far, which bounds what the last one wastes. */
enum { SLICE_DIVISOR = 16 };
/* A method that is sure to finish may still be a thousand times slower than another. So no share
 * is more than even at first, and the most that one can be grows by that much with each such span
 * of work. The others then lose only the logarithm of the time. */
#define TRUST_SPAN (8 * MILLISECOND)
/* A method to which the problem is native works this long before the others start. */
#define HEAD_START (200 * MILLISECOND)
/* After this much work, a method has gone half of the way from its own share to what it is left. */
#define FAIR_TRIAL (30 * MILLISECOND)
enum { ENTRY_TICKS = 100 }; /* About what a method takes to start, for each item of the problem. */

Portfolio *portfolio_new(Context *ctx, const Problem *problem, MethodSet methods) {
  Portfolio *portfolio = NEW(ctx, Portfolio);
  portfolio->ctx = ctx;
  portfolio->incumbent = incumbent_new(ctx, problem);
  portfolio->live = methods;
  portfolio->holder = method_count;
  if (!problem->variables)
    incumbent_offer(portfolio->incumbent, portfolio->incumbent->values);
  portfolio->whole.bound = int_copy(ctx, portfolio->incumbent->bound);
  portfolio->rest.bound = int_copy(ctx, portfolio->incumbent->bound);
  return portfolio;
}

static void retire(Portfolio *portfolio, unsigned row) {
  Player *player = &portfolio->players[row];
  context_free(player->ctx);
  *player = (Player){0};
  portfolio->live &= ~((MethodSet)1 << row);
}

/* A call into a method. */
typedef struct Call {
  Portfolio *portfolio;
  unsigned row;
  Context *results;
  Lits *cube;
  LitSpan adopted;
  LitLists *learned;
  const LitLists *received;
} Call;

/* Returns false if the method had to be dropped. */
static bool call_method(Call *call, void (*body)(Context *, void *)) {
  Context *ctx = call->portfolio->ctx;
  const Status status = attempt(ctx, body, call);
  if (status == STATUS_OK)
    return true;
  if (status != STATUS_MEMORY && status != STATUS_TOO_LARGE)
    fail_again(ctx);
  ctx->statistics->methods_dropped++;
  retire(call->portfolio, call->row);
  return false;
}

/* Turns */

static Player *started_player(const Call *call) {
  const Portfolio *portfolio = call->portfolio;
  Player *player = &call->portfolio->players[call->row];
  if (!player->ctx) {
    player->ctx = context_child(portfolio->ctx);
    player->yield = yield_new(portfolio->incumbent->problem);
    player->state = method_rows[call->row].method->start(player->ctx, portfolio->incumbent->problem,
                                                         portfolio->incumbent);
  }
  return player;
}

static Work next_slice(const Portfolio *portfolio) {
  return MIN(MAX(portfolio->work / SLICE_DIVISOR, SHORTEST_SLICE), LONGEST_SLICE);
}

static void play(Context *ctx, void *data) {
  const Call *call = data;
  const Method *method = method_rows[call->row].method;
  Player *player = started_player(call);
  const Work until = work_done(ctx) + next_slice(call->portfolio);
  player->share = player->state ? method->run(player->state, until) : METHOD_GAVE_UP;
}

static void strengthen(Context *ctx, Proof *proof, bool finished, Int bound) {
  proof->finished |= finished;
  if (int_compare(bound, proof->bound) > 0)
    int_set(ctx, &proof->bound, bound);
}

/* A partial method speaks of the rest alone, so the others must not see its bounds. */
static void note_proof(Portfolio *portfolio, bool finished, bool of_rest) {
  Context *ctx = portfolio->ctx;
  Incumbent *incumbent = portfolio->incumbent;
  strengthen(ctx, &portfolio->rest, finished || incumbent_is_closed(incumbent), incumbent->bound);
  if (of_rest && int_compare(incumbent->bound, portfolio->whole.bound) > 0)
    int_set(ctx, &incumbent->bound, portfolio->whole.bound);
  strengthen(ctx, &portfolio->whole, (finished && !of_rest) || incumbent_is_closed(incumbent),
             incumbent->bound);
}

unsigned portfolio_next(const Portfolio *portfolio) {
  const MethodSet ready = portfolio->live & ~portfolio->paused;
  unsigned next = method_count;
  for (unsigned row = 0; row < method_count; row++)
    if (in_set(ready, row) &&
        (next == method_count || portfolio->players[row].clock < portfolio->players[next].clock))
      next = row;
  return next;
}

/* The part of its share that a method keeps when it has stopped paying. A proof can be near its end
 * with nothing to show, so it keeps more than a heuristic does. But one that does not expect to end
 * gives way, after a fair trial, to the holder of the bound, and the more so if the holder does. */
static double kept_part(const Portfolio *portfolio, unsigned row) {
  const double part = method_rows[row].kind == KIND_HEURISTIC ? 0.25 : 0.5;
  const unsigned holder = portfolio->holder;
  if (holder == row || holder == method_count || portfolio->players[row].share >= SHARE_LIKELY ||
      !in_set(portfolio->live & ~portfolio->paused, holder))
    return part;
  const double least = portfolio->players[holder].share >= SHARE_LIKELY ? 0.125 : 0.25;
  return least + (part - least) * FAIR_TRIAL / (double)(FAIR_TRIAL + portfolio->players[row].work);
}

static double share_of(const Portfolio *portfolio, unsigned row) {
  const Player *player = &portfolio->players[row];
  if (player->share == SHARE_NATIVE)
    return player->work < HEAD_START ? INFINITY : SHARE_LIKELY;
  const bool foreign = portfolio_best_share(portfolio, portfolio->live) == SHARE_NATIVE;
  const Work trusted =
      foreign ? SHARE_EVEN / 2 : SHARE_EVEN + SHARE_EVEN * portfolio->work / TRUST_SPAN;
  double share = (double)MIN((Work)player->share, trusted);
  if (portfolio->ctx->options->measured_shares)
    share *= yield_factor(&player->yield, kept_part(portfolio, row));
  return in_set(portfolio->halved, row) ? share / 2 : share;
}

/* A start cannot be cut into slices. So once a method expects to finish, those that have not
 * started wait as if they had. */
static void delay_entries(Portfolio *portfolio) {
  const Work entry = ENTRY_TICKS * (Work)problem_size(portfolio->incumbent->problem);
  for (unsigned row = 0; row < method_count; row++)
    if (!portfolio->players[row].ctx)
      portfolio->players[row].clock = entry;
}

/* A method that was paused does not get the time back, nor does one that ends its slice early. */
static void advance_clock(Portfolio *portfolio, unsigned row, Work work) {
  Player *player = &portfolio->players[row];
  portfolio->clock = MAX(portfolio->clock, player->clock);
  player->clock = portfolio->clock + (Work)((double)work * SHARE_EVEN / share_of(portfolio, row));
  if (player->share >= SHARE_LIKELY)
    delay_entries(portfolio);
}

bool portfolio_turn(Portfolio *portfolio) {
  Context *ctx = portfolio->ctx;
  if (incumbent_is_closed(portfolio->incumbent)) {
    note_proof(portfolio, true, false);
    return true;
  }
  Call call = {.portfolio = portfolio, .row = portfolio_next(portfolio)};
  if (call.row == method_count)
    return false;
  Player *player = &portfolio->players[call.row];
  const bool partial = player->partial;
  const Work before = work_done(ctx);
  const Work slice = next_slice(portfolio);
  const Gap gap = gap_of(portfolio->incumbent);
  call_method(&call, play);
  spend(ctx, MICROSECOND);

  const Work work = work_done(ctx) - before;
  portfolio->work += work;
  player->work += work;
  ctx->statistics->method_turns++;
  ctx->statistics->method_microseconds += work / MICROSECOND;
  const bool of_rest = partial && player->share != METHOD_REFUTED;
  if (int_compare(portfolio->incumbent->bound, portfolio->rest.bound) > 0)
    portfolio->holder = call.row;
  note_proof(portfolio, player->share <= METHOD_FINISHED, of_rest);
  if (portfolio->rest.finished) {
    ctx->statistics->winner_microseconds += player->work / MICROSECOND;
    player->work = 0;
  }
  if (player->share <= METHOD_GAVE_UP) {
    const bool awaits_cube =
        of_rest && player->share == METHOD_FINISHED && in_set(adopting_methods(), call.row);
    if (!awaits_cube)
      retire(portfolio, call.row);
    return true;
  }
  yield_note(&player->yield, work, gain_since(gap, portfolio->incumbent));
  advance_clock(portfolio, call.row, MAX(work, slice));
  return true;
}

/* Splitting and sharing */

static void split(Context *ctx, void *data) {
  (void)ctx;
  const Call *call = data;
  Player *player = &call->portfolio->players[call->row];
  if (method_rows[call->row].method->split(player->state, call->results, call->cube))
    player->partial = true;
  else
    call->cube->size = 0;
}

Outlook portfolio_best_share(const Portfolio *portfolio, MethodSet methods) {
  Outlook best = METHOD_GAVE_UP;
  for (unsigned row = 0; row < method_count; row++)
    if (in_set(methods, row))
      best = MAX(best, portfolio->players[row].share);
  return best;
}

bool portfolio_split(Portfolio *portfolio, MethodSet methods, Context *ctx, Lits *cube,
                     uint32_t *row) {
  const MethodSet ready = portfolio->live & ~portfolio->paused;
  const Outlook least = MAX(portfolio_best_share(portfolio, ready),
                            ctx->options->split_eagerly ? SHARE_LONG_SHOT : SHARE_FAVOURED);
  Call call = {.portfolio = portfolio, .results = ctx, .cube = cube};
  while (call.row < method_count &&
         !(in_set(ready & methods, call.row) && method_rows[call.row].method->split &&
           portfolio->players[call.row].share >= least))
    call.row++;
  if (call.row == method_count)
    return false;
  *row = call.row;
  cube->size = 0;
  return call_method(&call, split) && cube->size;
}

static void adopt(Context *ctx, void *data) {
  (void)ctx;
  const Call *call = data;
  Player *player = started_player(call);
  if (player->state)
    method_rows[call->row].method->adopt(player->state, call->adopted);
  player->partial = call->adopted.size > 0;
}

void portfolio_reclaim(Portfolio *portfolio) {
  portfolio->rest.finished = portfolio->whole.finished;
  int_set(portfolio->ctx, &portfolio->rest.bound, portfolio->whole.bound);
  for (unsigned row = 0; row < method_count; row++) {
    if (!portfolio->players[row].partial)
      continue;
    if (in_set(adopting_methods(), row))
      call_method(&(Call){.portfolio = portfolio, .row = row}, adopt);
    else
      retire(portfolio, row);
  }
}

void portfolio_adopt(Portfolio *portfolio, uint32_t row, LitSpan cube) {
  portfolio_reclaim(portfolio);
  portfolio->live |= (MethodSet)1 << row;
  call_method(&(Call){.portfolio = portfolio, .row = row, .adopted = cube}, adopt);
}

static void exchange(Context *ctx, void *data) {
  (void)ctx;
  const Call *call = data;
  const Player *player = &call->portfolio->players[call->row];
  method_rows[call->row].method->exchange(player->state, call->results, call->learned,
                                          call->received);
}

void portfolio_exchange(Portfolio *portfolio, Context *ctx, LitLists *learned,
                        const LitLists *received) {
  Call call = {.portfolio = portfolio, .results = ctx, .learned = learned, .received = received};
  for (; call.row < method_count; call.row++) {
    const size_t before = lists_size(learned);
    if (portfolio->players[call.row].state && method_rows[call.row].method->exchange &&
        !call_method(&call, exchange))
      lists_truncate(learned, before);
  }
}
