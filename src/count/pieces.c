#include "count/pieces.h"

#include "base/options.h"
#include "base/pool.h"
#include "count/dealer.h"

enum { MAILBOXES_PER_CACHE = 8 };

/* Easy pieces */

typedef struct Easy {
  const Query *queries;
  size_t count;
  atomic_size_t next;
  /* What these point to changes only in exclusive sections. */
  Reply *replies;
  bool *counted;
} Easy;

typedef struct Delivery {
  Easy *easy;
  size_t index;
  const Reply *reply;
} Delivery;

static void deliver(Context *shared, void *data) {
  const Delivery *delivery = data;
  Easy *easy = delivery->easy;
  const size_t index = delivery->index;
  reply_accumulate(shared, &easy->queries[index], &easy->replies[index], delivery->reply);
  easy->counted[index] = true;
}

static void work_on_pieces(Worker *worker, void *data) {
  Easy *easy = data;
  for (size_t index = easy->next++; index < easy->count; index = easy->next++) {
    Context *ctx = context_child(worker->ctx);
    Reply reply = reply_zero(ctx, &easy->queries[index]);
    if (count_alone(ctx, &easy->queries[index], ctx->options->count_solo * MICROSECOND, &reply))
      worker_exclusive(worker, deliver, &(Delivery){easy, index, &reply});
    context_free(ctx);
  }
}

/* One thread has nothing to share out, so every piece is easy. */
static void count_easy(Context *ctx, const Query *queries, size_t count, Reply *replies,
                       bool *counted, void *unused) {
  (void)unused;
  if (ctx->options->threads == 1) {
    for (size_t i = 0; i < count; i++)
      counted[i] = count_alone(ctx, &queries[i], UNLIMITED_WORK, &replies[i]);
    return;
  }
  Easy easy = {queries, count, .replies = replies, .counted = counted};
  const unsigned workers = (unsigned)MIN((size_t)ctx->options->threads, count);
  pool_run(ctx, &(PoolJob){.workers = workers, .work = work_on_pieces, .data = &easy});
}

/* Cubes */

/* What the threads share, in exclusive sections. */
typedef struct Table {
  const Query *query;
  Dealer *dealer;
  Bytes *mailboxes; /* By worker: cache entries from the others. */
} Table;

/* One worker's side of a talk with the dealer. */
typedef struct Line {
  Table *table;
  Worker *worker;
  Cache *cache;
  uint64_t mark; /* The entries from here on have not been passed on. */
  Bytes parcel;
  CubeOrders orders;
  bool ordered; /* It has not acted on them yet. */
  const CubeReport *report;
  bool done;
} Line;

static bool fetch_orders(Context *shared, void *data) {
  (void)shared;
  Line *line = data;
  Dealer *dealer = line->table->dealer;
  line->ordered = line->ordered || dealer_order(dealer, line->worker->number, &line->orders);
  line->done = dealer_is_done(dealer);
  return line->ordered || line->done;
}

static void look_for_orders(Context *shared, void *data) {
  fetch_orders(shared, data);
}

static bool has_orders(void *data) {
  Line *line = data;
  worker_exclusive(line->worker, look_for_orders, line);
  return line->ordered || line->done;
}

static const CubeOrders *await_orders(void *data) {
  Line *line = data;
  worker_await(line->worker, fetch_orders, line);
  line->ordered = false;
  return line->done ? NULL : &line->orders;
}

/* Also leaves the parcel with every other worker, and replaces it by the worker's own mail. */
static void hand_in(Context *shared, void *data) {
  Line *line = data;
  dealer_accept(line->table->dealer, line->worker->number, line->report);
  line->done = dealer_is_done(line->table->dealer);
  Bytes *own = &line->table->mailboxes[line->worker->number];
  for (int64_t number = 0; number < shared->options->threads; number++) {
    Bytes *mailbox = &line->table->mailboxes[number];
    const size_t room = MIN(cache_budget(shared), memory_available(shared)) / MAILBOXES_PER_CACHE;
    if (mailbox != own && mailbox->size + line->parcel.size < room)
      APPEND(shared, *mailbox, line->parcel.data, line->parcel.size);
  }
  line->parcel.size = 0;
  APPEND(line->worker->ctx, line->parcel, own->data, own->size);
  RELEASE(*own);
}

static void send_report(void *data, const CubeReport *report) {
  Line *line = data;
  Context *ctx = line->worker->ctx;
  const size_t room = MIN(cache_budget(ctx), memory_available(ctx));
  if (report->outcome == COUNTED_CUBE)
    cache_export(line->cache, line->mark, room / MAILBOXES_PER_CACHE / 2, &line->parcel);
  line->report = report;
  worker_exclusive(line->worker, hand_in, line);
  if (line->done)
    worker_dismiss_all(line->worker);
  else
    cache_import(line->cache, &line->parcel);
  RELEASE(line->parcel);
  line->mark = cache_mark(line->cache);
}

static void work_on_cubes(Worker *worker, void *data) {
  Table *table = data;
  Counter counter = counter_new(worker->ctx, table->query, dealer_guide(table->dealer));
  counter.eliminates = worker->number == 0;
  Line line = {table, worker, counter.cache, cache_mark(counter.cache), .orders.ctx = worker->ctx};
  count_dealt_cubes(&counter, &(CubeLink){await_orders, has_orders, send_report, &line});
}

static void count_by_cubes(Context *ctx, const Query *query, Reply *reply, void *unused) {
  (void)unused;
  Context *scratch = context_child(ctx);
  const unsigned threads = (unsigned)ctx->options->threads;
  Table table = {query, dealer_new(scratch, query, threads, ctx, reply),
                 NEW_ARRAY(scratch, Bytes, threads)};
  pool_run(scratch, &(PoolJob){.workers = threads, .work = work_on_cubes, .data = &table});
  context_free(scratch);
}

const Counters thread_counters = {count_easy, count_by_cubes, NULL};

void count_pieces(Context *ctx, const Query *queries, size_t count, Reply *replies,
                  const Counters *counters) {
  bool *counted = NEW_ARRAY(ctx, bool, count);
  counters->count_easy(ctx, queries, count, replies, counted, counters->data);
  for (size_t i = 0; i < count; i++)
    if (!counted[i])
      counters->count_by_cubes(ctx, &queries[i], &replies[i], counters->data);
}
