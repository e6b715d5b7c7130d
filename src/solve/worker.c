#include "solve/worker.h"

#include "base/options.h"
#include "base/random.h"
#include "model/parts.h"

#include "solve/record.h"
#include "solve/restriction.h"

/* Jobs whose state is kept while the worker is on another: more of them, while they are small. */
enum { KEPT_JOBS = 16, KEPT_SMALL_JOBS = 512, SMALL_JOBS_BYTES = 1 << 27 };
/* Checking a reported solution takes some passes over the part, and should stay a small share. */
enum { REPORT_TICKS_PER_ITEM = 40 };

/* The methods at work on a whole part, or on its restriction to a cube. A worker has at most one
 * job on each whole part, which serves in turn as its root, a twin, and the cubes that it adopts.
 */
typedef struct Job {
  Context *ctx;
  Options options;
  uint32_t part;
  uint32_t piece;
  Portfolio *portfolio; /* NULL if the cube plainly has no solution. */
  MethodSet reserve;    /* Methods to call in if the others fail. */
  MethodSet divisible;  /* Methods that may give a cube away. */
  MethodSet rehearsed;  /* Methods that it runs only because the root asked. */
  bool leads;           /* It has been the root. */
  bool closed;          /* It has reported its piece finished. */
  bool unreported;      /* The incumbent holds a solution that the coordinator has not seen. */
  Work reported_work;   /* The portfolio's, at the last report. */

  /* For a restriction: the way from the portfolio's problem back to the part. */
  const Reduction *restriction;
  Parts remainder;
} Job;

typedef struct Workshop {
  Context *ctx;
  const Link *link;
  unsigned number;
  VECTOR(Job *) jobs;
  Job *current; /* While it is at work. */
  Orders orders;
  Report report;
} Workshop;

/* Jobs */

static void note_solution(void *data, const Incumbent *incumbent) {
  (void)incumbent;
  ((Job *)data)->unreported = true;
}

/* Only simplification restricts a cube, so each variable that is left is one of the part's. */
static const Problem *restrict_to_cube(Job *job, const Orders *orders) {
  job->restriction = reduction_assuming(job->ctx, orders->problem, SPAN(orders->cube), false);
  if (reduction_is_infeasible(job->restriction))
    return NULL;
  job->remainder = parts_find(job->ctx, job->restriction->problem, false);
  return part_problem(job->ctx, &job->remainder, 0);
}

/* A job on a whole part starts as a twin. */
static Job *job_new(Workshop *shop) {
  const Orders *orders = &shop->orders;
  Context *ctx = context_child(shop->ctx);
  Job *job = NEW(ctx, Job);
  *job = (Job){ctx, *ctx->options, orders->part, .piece = TWIN};
  ctx->options = &job->options;
  job->options.threads = 1;
  const Problem *problem = orders->problem;
  MethodSet methods = methods_of_kind(KIND_HEURISTIC) | methods_of_kind(KIND_VARIED);
  if (needs_restriction(SPAN(orders->cube), orders->method)) {
    problem = restrict_to_cube(job, orders);
    methods = (MethodSet)1 << orders->method;
    job->piece = orders->piece;
    job->reserve = (methods_of_kind(KIND_EXACT) | methods_of_kind(KIND_VARIED)) & ~methods;
    /* An adopter would not know the symmetries that were broken in the restriction. */
    job->divisible = ~adopting_methods();
  } else if (orders->piece != orders->part) {
    job->options.seed = (int64_t)(mix64((uint64_t)job->options.seed + shop->number + 1) >> 1);
  }
  if (problem) {
    job->portfolio = portfolio_new(ctx, problem, methods);
    job->portfolio->incumbent->on_solution = note_solution;
    job->portfolio->incumbent->data = job;
    job->portfolio->incumbent->subsolver = search_restricted;
    job->unreported = job->portfolio->incumbent->found;
  }
  return job;
}

/* Turns a job on a whole part to the ordered piece. */
static void redirect(Job *job, const Orders *orders) {
  job->piece = orders->piece;
  job->reserve = orders->cube.size ? methods_of_kind(KIND_EXACT) : 0;
  if (orders->cube.size) {
    portfolio_adopt(job->portfolio, orders->method, SPAN(orders->cube));
    job->divisible = (MethodSet)1 << orders->method;
    return;
  }
  portfolio_reclaim(job->portfolio);
  if (orders->piece == TWIN)
    return;
  job->portfolio->live |= methods_of_kind(KIND_EXACT);
  job->divisible = ~(MethodSet)0;
  job->leads = true;
  job->rehearsed = 0;
}

static void drop_job(Workshop *shop, size_t index) {
  Context *ctx = shop->jobs.data[index]->ctx;
  shop->jobs.data[index] = LAST(shop->jobs);
  shop->jobs.size--;
  context_free(ctx);
}

static bool is_crowded(const Workshop *shop) {
  const size_t most = shop->ctx->task->used < SMALL_JOBS_BYTES ? KEPT_SMALL_JOBS : KEPT_JOBS;
  return shop->jobs.size > most || memory_is_tight(shop->ctx);
}

/* Makes the ordered job the last, and returns it. A piece that has to start afresh only repeats
 * work. The one dropped for room is the newest, so that a long rotation keeps most of them. */
static Job *take_up_job(Workshop *shop) {
  const bool on_whole = !needs_restriction(SPAN(shop->orders.cube), shop->orders.method);
  for (size_t i = 0; i < shop->jobs.size; i++) {
    Job *job = shop->jobs.data[i];
    if (job->part == shop->orders.part &&
        (job->restriction ? job->piece == shop->orders.piece : on_whole)) {
      SWAP(shop->jobs.data[i], LAST(shop->jobs));
      return job;
    }
  }
  for (size_t i = shop->jobs.size; i-- > 0;) {
    const Job *job = shop->jobs.data[i];
    const bool stale = job->part != shop->orders.part && !job->restriction &&
                       (job->piece != job->part || job->closed);
    if (stale || is_crowded(shop))
      drop_job(shop, i);
  }
  PUSH(shop->ctx, shop->jobs, job_new(shop));
  return LAST(shop->jobs);
}

/* Orders */

static void take_in_news(Job *job, const Orders *orders) {
  Portfolio *portfolio = job->portfolio;
  if (orders->solution.size && !job->restriction &&
      incumbent_offer(portfolio->incumbent, orders->solution.data))
    job->unreported = false;
  if (orders->has_cutoff)
    incumbent_lower_cutoff(portfolio->incumbent, orders->cutoff);
}

/* A twin runs the heuristics, its part of the search, and what the root asks it to rehearse. */
static void act_as_twin(Job *job, const Orders *orders, unsigned rank) {
  const Division division = orders->division;
  const MethodSet wanted = orders->cube.size ? job->divisible : division.rehearsal;
  const MethodSet fresh = wanted & methods_of_kind(KIND_EXACT) & ~job->rehearsed;
  if (!job->leads) {
    job->rehearsed |= fresh;
    job->portfolio->live |= fresh;
  }
  job->portfolio->paused = job->rehearsed & ~wanted;
  job->portfolio->halved = 0;
  job->options.variant = division.left_search && !rank ? VARIANT_ALONE : VARIANT_FIRST_TWIN + rank;
}

/* In company the root leaves the heuristics to the twins. If it has a method of its own that is as
 * promising as the search, it leaves them that too; otherwise they divide its strategies. */
static Division act_as_root(Job *job, const Orders *orders) {
  Portfolio *portfolio = job->portfolio;
  const MethodSet exact = methods_of_kind(KIND_EXACT);
  const MethodSet varied = methods_of_kind(KIND_VARIED);
  const Outlook own = portfolio_best_share(portfolio, exact);
  Division division = {0};
  portfolio->halved = portfolio->paused = 0;
  if (!orders->company)
    return division;
  division.left_search = (job->divisible & exact) && own >= SHARE_EVEN &&
                         own >= portfolio_best_share(portfolio, varied);
  for (unsigned row = 0; row < method_count && job->options.splitting; row++)
    if (in_set(exact & adopting_methods(), row) &&
        portfolio->players[row].share >= MAX(own, SHARE_LIKELY))
      division.rehearsal |= (MethodSet)1 << row;
  portfolio->halved = varied;
  portfolio->paused = methods_of_kind(KIND_HEURISTIC) | (division.left_search ? varied : 0);
  return division;
}

/* The first twin keeps its role even while it holds a cube, which may not be what finishes. */
static void divide_labour(Workshop *shop, Job *job) {
  const Orders *orders = &shop->orders;
  /* One of the first two workers starts on the root, so the other is the first twin. */
  const unsigned rank = MAX(shop->number, 1) - 1;
  if (job->piece == TWIN || (!job->restriction && !job->leads && !rank)) {
    act_as_twin(job, orders, rank);
    return;
  }
  job->options.variant =
      orders->company || orders->cube.size ? VARIANT_TREE : shop->ctx->options->variant;
  shop->report.division = act_as_root(job, orders);
}

/* Returns false if nothing is left that could finish the job. */
static bool take_turn(Job *job) {
  Portfolio *portfolio = job->portfolio;
  const MethodSet proving = ~methods_of_kind(KIND_HEURISTIC);
  if (!(portfolio->live & proving)) {
    portfolio->live |= job->reserve;
    if (!job->reserve && !incumbent_is_closed(portfolio->incumbent))
      return false;
    job->reserve = 0;
  }
  if (!(portfolio->live & proving & ~portfolio->paused))
    portfolio->paused = 0;
  return portfolio_turn(portfolio);
}

/* Works until a report is due: a first solution is due at once. */
static void work_on(Workshop *shop, Job *job) {
  const Portfolio *portfolio = job->portfolio;
  const Work check = REPORT_TICKS_PER_ITEM * (Work)problem_size(shop->orders.problem);
  while (!shop->report.stuck && !portfolio->rest.finished) {
    const Work due = !job->unreported ? shop->link->interval : shop->orders.has_cutoff ? check : 0;
    if (portfolio->work - job->reported_work > due)
      break;
    shop->report.stuck = !take_turn(job);
  }
  job->reported_work = portfolio->work;
}

/* Reports */

static void clear_report(Report *report, uint32_t part) {
  report->aside = false;
  report->part = part;
  report->work = 0;
  report->solution.size = 0;
  report->whole.finished = false;
  report->rest.finished = false;
  report->stuck = false;
  report->cube.size = 0;
  lists_truncate(&report->clauses, 0);
}

static void report_solution(Workshop *shop, Job *job) {
  Assignment *solution = &shop->report.solution;
  const bool *values = job->portfolio->incumbent->values;
  if (!job->unreported)
    return;
  if (job->restriction) {
    RESIZE(shop->ctx, *solution, shop->orders.problem->variables);
    part_scatter(&job->remainder, 0, values, solution->data);
    reduction_extend(shop->ctx, job->restriction, solution->data);
  } else {
    APPEND(shop->ctx, *solution, values, shop->orders.problem->variables);
  }
}

static void send_aside(Workshop *shop, Job *job) {
  if (!job->unreported)
    return;
  clear_report(&shop->report, job->part);
  shop->report.aside = true;
  report_solution(shop, job);
  shop->link->report(shop->link->data, &shop->report);
  job->unreported = false;
}

static void report_proofs(Workshop *shop, const Portfolio *portfolio) {
  Report *report = &shop->report;
  int_set(shop->ctx, &report->whole.bound, portfolio->whole.bound);
  int_set(shop->ctx, &report->rest.bound, portfolio->rest.bound);
  report->whole.finished = portfolio->whole.finished;
  report->rest.finished = portfolio->rest.finished;
}

static bool report_cube(Workshop *shop, const Job *job) {
  Lits *cube = &shop->report.cube;
  if (job->portfolio->rest.finished ||
      !portfolio_split(job->portfolio, job->divisible, shop->ctx, cube, &shop->report.method)) {
    cube->size = 0;
    return false;
  }
  if (job->restriction) {
    const VertexSpan variables = graph_neighbours(&job->remainder.variables, 0);
    FOR_EACH (lit, *cube)
      *lit = make_lit(variables.data[lit_var(*lit)], lit_negated(*lit));
    APPEND(shop->ctx, *cube, shop->orders.cube.data, shop->orders.cube.size);
  }
  return true;
}

/* A cube goes out at once, since a worker may be waiting for it. */
static void follow_orders(Workshop *shop, Job *job) {
  const Orders *orders = &shop->orders;
  Report *report = &shop->report;
  if (job->piece != orders->piece)
    redirect(job, orders);
  shop->current = job;
  take_in_news(job, orders);
  divide_labour(shop, job);
  if (!orders->split || !report_cube(shop, job))
    work_on(shop, job);
  report_solution(shop, job);
  report_proofs(shop, job->portfolio);
  if (orders->company && job->options.clause_sharing && !report->whole.finished)
    portfolio_exchange(job->portfolio, shop->ctx, &report->clauses, &orders->clauses);
}

/* The orders may be for another job, so a solution cannot wait for the next report on this one. */
static void work_while_waiting(Workshop *shop, Job *job) {
  const Link *link = shop->link;
  while (link->has_orders && !link->has_orders(link->data) && !job->portfolio->rest.finished &&
         take_turn(job))
    continue;
  send_aside(shop, job);
}

static void serve(Context *ctx, void *data) {
  Workshop *shop = data;
  const Link *link = shop->link;
  Report *report = &shop->report;
  Work reported = work_done(ctx);
  while (link->await(link->data, &shop->orders)) {
    clear_report(report, shop->orders.part);
    Job *job = take_up_job(shop);
    if (job->portfolio)
      follow_orders(shop, job);
    else
      report->rest.finished = true;
    report->work = work_done(ctx) - reported;
    reported = work_done(ctx);
    link->report(link->data, report);
    job->unreported = false;
    job->closed = report->rest.finished;
    const bool spent = report->stuck || (job->restriction ? report->rest : report->whole).finished;
    if (!spent)
      work_while_waiting(shop, job);
    shop->current = NULL;
    if (spent)
      drop_job(shop, shop->jobs.size - 1);
  }
}

void worker_run(Context *ctx, unsigned number, const Link *link) {
  Workshop *shop = NEW(ctx, Workshop);
  *shop = (Workshop){ctx, link, number, .orders.ctx = ctx, .report.ctx = ctx};
  const Status status = attempt(ctx, serve, shop);
  if (status == STATUS_OK)
    return;
  if (shop->current && (status == STATUS_STOPPED || status == STATUS_MEMORY)) {
    suspend_limits(ctx);
    send_aside(shop, shop->current);
  }
  fail_again(ctx);
}
