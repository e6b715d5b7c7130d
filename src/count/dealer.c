#include "count/dealer.h"

#include "base/options.h"
#include "count/cubes.h"

#define NO_CUBE SIZE_MAX
enum { CUBES_PER_WORKER = 64, REFINEMENT_PER_WORKER = 4, HARD_FACTOR = 2 };
/* In units of the option `split_after`: unlike a search, a count loses work when it is split. */
enum { LEAST_TRIAL = 5 };
/* The counter pauses to look for new orders. That can cost it work, so pauses grow rarer by a
 * fraction of the cube's work. */
#define PAUSE_INTERVAL (50 * MILLISECOND)
enum { PAUSE_DIVISOR = 8 };

typedef struct Post {
  size_t cube; /* Or NO_CUBE. */
  double since;
  bool indivisible;
} Post;

struct Dealer {
  Context *ctx;
  const Query *query;
  Context *results;
  Reply *sum;
  Cubes made;
  size_t next_cube; /* Those from here on wait for a worker. */
  size_t uncounted;
  double longest; /* Seconds that a counted cube has taken. */
  VECTOR(Post) posts;
};

Dealer *dealer_new(Context *ctx, const Query *query, unsigned workers, Context *results,
                   Reply *sum) {
  Dealer *dealer = NEW(ctx, Dealer);
  *dealer = (Dealer){ctx, query, results, sum,
                     .made = make_cubes(ctx, query, CUBES_PER_WORKER * workers)};
  dealer->uncounted = lists_size(&dealer->made.cubes);
  for (unsigned worker = 0; worker < workers; worker++)
    PUSH(ctx, dealer->posts, (Post){.cube = NO_CUBE});
  return dealer;
}

const Guide *dealer_guide(const Dealer *dealer) {
  return &dealer->made.guide;
}

bool dealer_is_done(const Dealer *dealer) {
  return !dealer->uncounted;
}

static bool has_waiting_cube(const Dealer *dealer) {
  return dealer->next_cube < lists_size(&dealer->made.cubes);
}

/* Only the post that has been counting longest gives its cube up. */
static bool should_refine(const Dealer *dealer, const Post *post) {
  const Options *options = dealer->ctx->options;
  if (!options->splitting || post->indivisible)
    return false;
  if (options->split_eagerly && post->cube < dealer->posts.size)
    return true;
  const double trial = 1e-6 * (double)(LEAST_TRIAL * options->split_after);
  if (has_waiting_cube(dealer) ||
      clock_seconds() - post->since < MAX(trial, HARD_FACTOR * dealer->longest))
    return false;
  bool someone_idles = false;
  FOR_EACH (other, dealer->posts) {
    if (other->cube == NO_CUBE)
      someone_idles = true;
    else if (!other->indivisible && other->since < post->since)
      return false;
  }
  return someone_idles;
}

static bool refine(Dealer *dealer, Post *post) {
  const size_t before = lists_size(&dealer->made.cubes);
  const size_t pieces = cubes_refine(dealer->ctx, dealer->query, &dealer->made, post->cube,
                                     REFINEMENT_PER_WORKER * (uint32_t)dealer->posts.size);
  if (pieces == 1) {
    lists_truncate(&dealer->made.cubes, before);
    post->indivisible = true;
    return false;
  }
  dealer->uncounted += pieces - 1;
  dealer->ctx->statistics->count_cubes_split++;
  return true;
}

bool dealer_order(Dealer *dealer, unsigned worker, CubeOrders *orders) {
  Post *post = &dealer->posts.data[worker];
  if (dealer_is_done(dealer))
    return false;
  if (post->cube == NO_CUBE ? !has_waiting_cube(dealer)
                            : !should_refine(dealer, post) || !refine(dealer, post))
    return false;
  *post = (Post){dealer->next_cube++, clock_seconds(), false};
  const LitSpan cube = lists_at(&dealer->made.cubes, post->cube);
  orders->number = post->cube;
  orders->cube.size = 0;
  APPEND(orders->ctx, orders->cube, cube.data, cube.size);
  return true;
}

void dealer_accept(Dealer *dealer, unsigned worker, const CubeReport *report) {
  Post *post = &dealer->posts.data[worker];
  if (dealer_is_done(dealer))
    return;
  if (report->outcome == COUNTED_ALL) {
    *dealer->sum = reply_zero(dealer->results, dealer->query);
    reply_accumulate(dealer->results, dealer->query, dealer->sum, &report->reply);
    dealer->uncounted = 0;
  } else if (report->number == post->cube) {
    reply_accumulate(dealer->results, dealer->query, dealer->sum, &report->reply);
    dealer->uncounted--;
    post->cube = NO_CUBE;
    const double seconds = clock_seconds() - post->since;
    dealer->longest = MAX(dealer->longest, seconds);
    dealer->ctx->statistics->count_cubes++;
    note_closed_cube(dealer->ctx->statistics, (Work)(seconds * 1e9));
  }
}

void count_dealt_cubes(Counter *counter, const CubeLink *link) {
  Context *ctx = counter->ctx;
  for (const CubeOrders *orders; (orders = link->await(link->data));) {
    CubeReport report = {orders->number, OUT_OF_WORK, reply_zero(ctx, counter->query)};
    counter_start(counter, SPAN(orders->cube));
    const Work start = work_done(ctx);
    while (report.outcome == OUT_OF_WORK && !link->has_orders(link->data)) {
      const Work now = work_done(ctx);
      const Work pause = now + PAUSE_INTERVAL + (now - start) / PAUSE_DIVISOR;
      report.outcome = counter_run(counter, pause, &report.reply);
    }
    if (report.outcome != OUT_OF_WORK)
      link->report(link->data, &report);
    reply_release(counter->query, &report.reply);
  }
}
