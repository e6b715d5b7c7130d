#include "count/pieces.h"

#include "base/options.h"
#include "base/pool.h"
#include "count/counter.h"
#include "count/cubes.h"

enum { MAILBOXES_PER_CACHE = 8 };

/* What the threads of a pool share. */
typedef struct Job {
  const Query *queries;
  const Cubes *cubes; /* Of the first query; NULL while the tasks are pieces. */
  size_t tasks;
  atomic_size_t next;
  /* What these point to changes only in exclusive sections. */
  Reply *replies; /* By query. */
  bool *counted;
  Bytes *mailboxes; /* By worker: cache entries from the others. */
} Job;

typedef struct Delivery {
  Job *job;
  size_t index;
  const Reply *reply;
  bool is_whole;
} Delivery;

static void deliver(Context *shared, void *data) {
  const Delivery *delivery = data;
  Job *job = delivery->job;
  const size_t index = delivery->index;
  if (job->counted[index])
    return;
  if (delivery->is_whole)
    job->replies[index] = reply_zero(shared, &job->queries[index]);
  reply_accumulate(shared, &job->queries[index], &job->replies[index], delivery->reply);
  job->counted[index] = delivery->is_whole;
}

static void work_on_pieces(Worker *worker, void *data) {
  Job *job = data;
  for (size_t index = job->next++; index < job->tasks; index = job->next++) {
    Context *ctx = context_child(worker->ctx);
    Reply reply = reply_zero(ctx, &job->queries[index]);
    if (count_alone(ctx, &job->queries[index], ctx->options->count_solo * MICROSECOND, &reply))
      worker_exclusive(worker, deliver, &(Delivery){job, index, &reply, true});
    context_free(ctx);
  }
}

typedef struct Post {
  Job *job;
  Worker *worker;
  Bytes parcel;
} Post;

/* Leaves the parcel with every other worker, and replaces it by the worker's own mail. */
static void exchange_parcel(Context *shared, void *data) {
  Post *post = data;
  Bytes *own = &post->job->mailboxes[post->worker->number];
  for (int64_t number = 0; number < shared->options->threads; number++) {
    Bytes *mailbox = &post->job->mailboxes[number];
    const size_t room = MIN(cache_budget(shared), memory_available(shared)) / MAILBOXES_PER_CACHE;
    if (mailbox != own && mailbox->size + post->parcel.size < room)
      APPEND(shared, *mailbox, post->parcel.data, post->parcel.size);
  }
  post->parcel.size = 0;
  APPEND(post->worker->ctx, post->parcel, own->data, own->size);
  RELEASE(*own);
}

static void share_cache(Job *job, Worker *worker, Cache *cache, uint64_t mark) {
  Post post = {job, worker, {0}};
  const size_t room = MIN(cache_budget(worker->ctx), memory_available(worker->ctx));
  cache_export(cache, mark, room / MAILBOXES_PER_CACHE / 2, &post.parcel);
  worker_exclusive(worker, exchange_parcel, &post);
  cache_import(cache, &post.parcel);
  RELEASE(post.parcel);
}

static void work_on_cubes(Worker *worker, void *data) {
  Job *job = data;
  Counter counter = counter_new(worker->ctx, job->queries, &job->cubes->guide);
  counter.eliminates = worker->number == 0;
  Reply sum = reply_zero(worker->ctx, job->queries);
  for (size_t index = job->next++; index < job->tasks; index = job->next++) {
    const uint64_t mark = cache_mark(counter.cache);
    counter_start(&counter, lists_at(&job->cubes->cubes, index));
    if (counter_run(&counter, UNLIMITED_WORK, &sum) == COUNTED_ALL) {
      worker_exclusive(worker, deliver, &(Delivery){job, 0, &sum, true});
      worker_dismiss_all(worker);
      return;
    }
    worker->ctx->statistics->count_cubes++;
    share_cache(job, worker, counter.cache, mark);
  }
  worker_exclusive(worker, deliver, &(Delivery){job, 0, &sum, false});
}

static void count_by_cubes(Context *ctx, const Query *query, Reply *reply, void *unused) {
  (void)unused;
  const unsigned threads = (unsigned)ctx->options->threads;
  const Cubes cubes = make_cubes(ctx, query, CUBES_PER_WORKER * threads);
  Job job = {query,
             &cubes,
             lists_size(&cubes.cubes),
             .replies = reply,
             .counted = NEW(ctx, bool),
             .mailboxes = NEW_ARRAY(ctx, Bytes, threads)};
  pool_run(ctx, &(PoolJob){.workers = threads, .work = work_on_cubes, .data = &job});
  for (unsigned number = 0; number < threads; number++)
    RELEASE(job.mailboxes[number]);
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
  Job job = {queries, NULL, count, .replies = replies, .counted = counted};
  const unsigned workers = (unsigned)MIN((size_t)ctx->options->threads, count);
  pool_run(ctx, &(PoolJob){.workers = workers, .work = work_on_pieces, .data = &job});
}

const Counters thread_counters = {count_easy, count_by_cubes, NULL};

Reply *count_pieces(Context *ctx, const Query *queries, size_t count, const Counters *counters) {
  Reply *replies = NEW_ARRAY(ctx, Reply, count);
  bool *counted = NEW_ARRAY(ctx, bool, count);
  for (size_t i = 0; i < count; i++)
    replies[i] = reply_zero(ctx, &queries[i]);
  counters->count_easy(ctx, queries, count, replies, counted, counters->data);
  for (size_t i = 0; i < count; i++)
    if (!counted[i])
      counters->count_by_cubes(ctx, &queries[i], &replies[i], counters->data);
  return replies;
}
