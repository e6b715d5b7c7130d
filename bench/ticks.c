/* Runs presolve and the schedule on one file, and times each step against the work that it counts.
 * `bench/ticks` builds it and judges what it prints: a line for each worker, with its name, its
 * ticks and its nanoseconds.
 *
 *   bench-ticks FILE SECONDS [OPTION=VALUE]... */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/options.h"
#include "format/format.h"
#include "method/search/search.h"
#include "model/parts.h"
#include "solve/portfolio.h"
#include "solve/restriction.h"

/* The search's strategies, in the order of their statistics, and then the rest of it. */
static const char *const strategies[] = {"cutting planes", "clauses",        "tree",
                                         "cores",          "neighbourhoods", "set-up"};
enum { STRATEGIES = LENGTH(strategies) };

typedef struct Account {
  double ticks;
  double nanoseconds;
} Account;

static Account reading(const Context *ctx) {
  struct timespec now;
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
  return (Account){(double)work_done(ctx), 1e9 * (double)now.tv_sec + (double)now.tv_nsec};
}

static void charge(const Context *ctx, Account *account, Account start) {
  const Account end = reading(ctx);
  account->ticks += end.ticks - start.ticks;
  account->nanoseconds += end.nanoseconds - start.nanoseconds;
}

static void print(const char *group, const char *name, Account account) {
  if (account.ticks > 0)
    printf("%s%s\t%.0f\t%.0f\n", group, name, account.ticks, account.nanoseconds);
}

static void time_reducers(Context *ctx, Reduction *reduction) {
  for (int row = 0; reducers[row] && !reduction_is_infeasible(reduction); row++) {
    Account account = {0};
    const Account start = reading(ctx);
    reducers[row](reduction);
    charge(ctx, &account, start);
    print("reducer ", format_text(ctx, "%d", row), account);
  }
}

/* The strategy that did most in a turn is charged with it. */
static unsigned busiest(const Statistics *before, const Statistics *after, Work work) {
  const int64_t done[] = {after->cutting_planes_microseconds - before->cutting_planes_microseconds,
                          after->clauses_microseconds - before->clauses_microseconds,
                          after->tree_microseconds - before->tree_microseconds,
                          after->cores_microseconds - before->cores_microseconds,
                          after->neighbourhoods_microseconds - before->neighbourhoods_microseconds};
  unsigned most = 0;
  for (unsigned i = 0; i < LENGTH(done); i++)
    most = done[i] > done[most] ? i : most;
  return 4 * done[most] * MICROSECOND > work ? most : STRATEGIES - 1;
}

static void time_turns(Context *ctx, const Problem *problem, double seconds) {
  Portfolio *portfolio = portfolio_new(ctx, problem, UINT32_MAX >> (MAX_METHODS - method_count));
  portfolio->incumbent->subsolver = search_restricted;
  Account methods[MAX_METHODS] = {0};
  Account search[STRATEGIES] = {0};
  for (Account start = reading(ctx);
       !portfolio->whole.finished && start.nanoseconds < 1e9 * seconds; start = reading(ctx)) {
    const Statistics before = *ctx->statistics;
    const unsigned row = portfolio_next(portfolio);
    if (!portfolio_turn(portfolio) || row == method_count)
      break;
    const unsigned strategy = busiest(&before, ctx->statistics, work_done(ctx) - (Work)start.ticks);
    charge(ctx, method_rows[row].method == &search_method ? &search[strategy] : &methods[row],
           start);
  }
  for (unsigned row = 0; row < method_count; row++)
    print("", method_rows[row].method->name, methods[row]);
  for (unsigned strategy = 0; strategy < STRATEGIES; strategy++)
    print("search: ", strategies[strategy], search[strategy]);
}

static void run(Context *ctx, void *data) {
  char **arguments = data;
  Options *options = COPY_ARRAY(ctx, Options, &default_options, 1);
  for (char **setting = arguments + 3; *setting; setting++) {
    const size_t length = strcspn(*setting, "=");
    option_set(ctx, options, duplicate_text(ctx, *setting, length),
               *setting + length + ((*setting)[length] != 0));
  }
  ctx->options = options;
  const Problem *problem = read_problem(ctx, stream_open(ctx, arguments[1]), &(ReadSettings){0});
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, false);
  time_reducers(ctx, reduction);
  if (reduction_is_infeasible(reduction))
    return;
  const Parts parts = parts_find(ctx, reduction->problem, false);
  time_turns(ctx, part_problem(ctx, &parts, 0), strtod(arguments[2], NULL));
}

int main(int count, char **arguments) {
  Context *ctx = count >= 3 ? context_root(NULL) : NULL;
  if (!ctx) {
    fprintf(stderr, "usage: bench-ticks FILE SECONDS [OPTION=VALUE]...\n");
    return 2;
  }
  const Status status = attempt(ctx, run, arguments);
  if (status != STATUS_OK)
    fprintf(stderr, "%s\n", ctx->task->message);
  context_free(ctx);
  return status != STATUS_OK;
}
