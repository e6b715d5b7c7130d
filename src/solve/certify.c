#include "solve/certify.h"

#include "base/options.h"
#include "base/pool.h"
#include "method/cover/proven_cliques.h"
#include "method/elimination/proven_tables.h"
#include "method/search/search.h"
#include "solve/premises.h"
#include "solve/restriction.h"

#define SLICE (2 * MILLISECOND)
#define LONG_SCOUTING (100 * MILLISECOND)
/* Checking a solution against the record takes some passes over the problem. */
enum { POST_TICKS_PER_ITEM = 40 };

const char *const justified_options[] = {
    /* These derive what they conclude. */
    "cutting_planes", "clause_learning", "shrinking", "vivification", "cores", "core_minimization",
    "exclusive_groups", "cardinality_detection", "lp", "fine_rows", "clique_cuts", "cover_cuts",
    "gomory_cuts", "zero_half_cuts", "cycle_cuts", "rlt_cuts", "flower_cuts", "elimination",
    "cover_search", "dominance", "probing",
    /* These only steer, or find solutions. */
    "focused_mode", "stable_mode", "target_phases", "solution_phases", "improving", "plain_cores",
    "dual_estimates", "measured_shares", "steepest_edge", "bound_flipping", "perturbation", "pump",
    "roundings", "diving", "dive_remainders", "neighbourhoods", "hashing", NULL};

typedef struct Prover {
  Worker *worker;
  Record *record;
  Scout *scout;
  const Options *options; /* The caller's. */
  Options *justified;     /* The search's. */
  Premises *premises;
  Incumbent *incumbent;
  Work search_work;
  Work scout_work;
  Work posted_work;        /* The search's, when the record last took a solution. */
  unsigned idle_scoutings; /* Long ones that found nothing. Each halves the scout's share. */
  bool scouted;            /* The scout has nothing more to find. */
  bool exhausted;          /* The search has found that nothing lies below the cutoff. */
  bool ended;
  bool written;
  bool final; /* The record wants no more. */
} Prover;

static Options *justified_part(Context *ctx) {
  Options *options = COPY_ARRAY(ctx, Options, ctx->options, 1);
  for (size_t i = 0; i < OPTION_COUNT; i++) {
    const char *const *name = justified_options;
    while (*name && strcmp(*name, option_rows[i].name) != 0)
      name++;
    if (!*name && option_rows[i].low == 0 && option_rows[i].high == 1)
      *option_at(options, i) = 0;
  }
  return options;
}

/* Solutions */

static void enter_solution(void *data, const Incumbent *incumbent) {
  const Prover *prover = data;
  suspend_limits(incumbent->ctx);
  premises_solve(prover->premises, incumbent->values, incumbent->value);
  resume_limits(incumbent->ctx);
}

static bool search_neighbourhood(Context *parent, Incumbent *incumbent, LitSpan fixed,
                                 Work effort) {
  Context *ctx = context_child(parent);
  ctx->options = ((const Prover *)incumbent->data)->options;
  const bool closed = search_restricted(ctx, incumbent, fixed, effort);
  context_free(ctx);
  return closed;
}

static void retire_heuristics(Options *options) {
  options->neighbourhoods = options->diving = options->roundings = options->pump = 0;
}

/* The scout starts over each time, with more work, as long as it has had no more than its share. */
static void scout_if_due(Context *parent, Prover *prover) {
  Incumbent *incumbent = prover->incumbent;
  const Work setup = 200 * (Work)problem_size(incumbent->problem) + MILLISECOND;
  const Work effort =
      prover->search_work / 100 * prover->options->scouting >> prover->idle_scoutings;
  if (prover->scouted || effort < 2 * prover->scout_work + setup)
    return;
  Context *ctx = context_child(parent);
  ctx->statistics = NEW(ctx, Statistics);
  const Work before = work_done(ctx);
  const bool *start = incumbent->found ? incumbent->values : prover->record->request->start;
  const SolveResult result =
      prover->scout(ctx, incumbent->problem, &(SolveRequest){.start = start}, effort);
  suspend_limits(ctx);
  const bool paid =
      result.solutions.size && incumbent_offer(incumbent, result.solutions.data->values);
  prover->idle_scoutings += !paid && effort > LONG_SCOUTING;
  resume_limits(ctx);
  prover->scouted = result.stopped_by || result.verdict == VERDICT_OPTIMAL ||
                    result.verdict == VERDICT_UNSATISFIABLE;
  if (prover->scouted && !result.stopped_by)
    retire_heuristics(prover->justified);
  prover->scout_work += work_done(ctx) - before;
  parent->statistics->scout_microseconds += (work_done(ctx) - before) / MICROSECOND;
  context_free(ctx);
}

/* The record */

/* NULL is infinite. */
static const Int *proven_bound(const Prover *prover) {
  const Incumbent *incumbent = prover->incumbent;
  if (prover->premises->proof)
    return premises_bound(prover->premises);
  return !prover->exhausted ? &incumbent->bound : incumbent->found ? &incumbent->value : NULL;
}

static void post(Context *shared, void *data) {
  Prover *prover = data;
  Record *record = prover->record;
  const Incumbent *incumbent = prover->incumbent;
  const Work price = POST_TICKS_PER_ITEM * (Work)problem_size(incumbent->problem);
  const bool is_new = incumbent->found && (!record->best->found ||
                                           int_compare(incumbent->value, record->best->value) < 0);
  const bool is_due = !record->best->found || prover->search_work - prover->posted_work >= price;
  suspend_limits(shared);
  if (is_new && (is_due || prover->ended)) {
    record_point(record, incumbent->values);
    prover->posted_work = prover->search_work;
  }
  const Int *bound = proven_bound(prover);
  if (bound)
    incumbent_raise_bound(record->best, *bound);
  record->infeasible = !bound;
  record->certified = prover->written;
  prover->final = record_is_final(record);
  resume_limits(shared);
}

static void watch(Context *ctx, void *data) {
  (void)ctx;
  record_tell(((const Prover *)data)->record);
}

/* The search */

static bool is_proven(const Prover *prover) {
  const Int *bound = proven_bound(prover);
  return !bound || (prover->incumbent->found && !int_compare(*bound, prover->incumbent->value));
}

static void prove(Context *ctx, void *data) {
  Prover *prover = data;
  Context *own = context_child(ctx);
  own->options = prover->justified = justified_part(own);
  void *search = search_of_linear(own, prover->incumbent, prover->premises->linear);
  ProvenTables *tables = proven_tables_new(own, prover->premises->linear, prover->incumbent);
  ProvenCliques *cliques = proven_cliques_new(own, prover->premises->linear, prover->incumbent);
  premises_presolve(own, prover->premises);
  while (!prover->final && !is_proven(prover)) {
    if (prover->exhausted)
      fail(ctx, STATUS_INTERNAL, "the search has ended, but its proof has not");
    const Work before = work_done(ctx);
    const uint64_t version = prover->incumbent->version;
    const Work until = before + MIN(SLICE, MILLISECOND / 20 + prover->search_work);
    prover->exhausted = search_method.run(search, until) <= METHOD_FINISHED;
    prover->search_work += work_done(ctx) - before;
    const Work allowance = prover->search_work * prover->options->proving_specialists / 100;
    if (cliques && !is_proven(prover))
      proven_cliques_advance(cliques, allowance);
    if (!is_proven(prover))
      proven_tables_advance(tables, allowance);
    if (!is_proven(prover))
      scout_if_due(ctx, prover);
    worker_exclusive(prover->worker, post, prover);
    if (version != prover->incumbent->version)
      worker_call_watch(prover->worker);
  }
}

static void conclude(Context *ctx, void *data) {
  (void)ctx;
  Prover *prover = data;
  if (prover->premises->proof)
    premises_conclude(prover->premises);
  prover->written = true;
}

static void begin(Context *ctx, Prover *prover) {
  const Incumbent *best = prover->record->best;
  Output *output =
      ctx->options->proof_writing ? output_open(ctx, prover->record->request->proof) : NULL;
  if (output)
    output_heed(output, ctx->task->limits);
  prover->incumbent = incumbent_new(ctx, best->problem);
  prover->premises = premises_new(ctx, best->problem, output, prover->incumbent->bound);
  prover->incumbent->on_solution = output ? enter_solution : NULL;
  prover->incumbent->subsolver = search_neighbourhood;
  prover->incumbent->data = prover;
  suspend_limits(ctx);
  if (best->found)
    incumbent_offer(prover->incumbent, best->values);
  resume_limits(ctx);
}

static void work(Worker *worker, void *data) {
  Prover *prover = data;
  Context *ctx = worker->ctx;
  prover->worker = worker;
  begin(ctx, prover);
  bool unfinished = false;
  Context *scratch = context_child(ctx);
  Status status = attempt(scratch, prove, prover);
  context_free(scratch);
  suspend_limits(ctx);
  if (status == STATUS_OK || status == STATUS_STOPPED || status == STATUS_MEMORY) {
    const Status written = attempt(ctx, conclude, prover);
    status = written ? written : status;
    unfinished = written == STATUS_MEMORY;
  }
  prover->ended = true;
  worker_exclusive(worker, post, prover);
  if (unfinished)
    fail(ctx, STATUS_IO, "%s: no memory is left to end the proof", prover->record->request->proof);
  if (status != STATUS_OK)
    fail_again(ctx);
}

void refuse_assumptions(Context *ctx) {
  fail(ctx, STATUS_INPUT, "a proof cannot rest on assumptions: state them as constraints");
}

void certify(Context *ctx, Record *record, Scout *scout) {
  const SolveRequest *request = record->request;
  if (request->crew || ctx->options->threads > 1)
    fail(ctx, STATUS_INPUT, "a proof is written by one worker: leave out the threads or ranks");
  if (request->assumptions.size)
    refuse_assumptions(ctx);
  if (request->solutions > 1)
    fail(ctx, STATUS_INPUT, "a proof covers the best solution, not a list of them");
  Prover prover = {.record = record, .scout = scout, .options = ctx->options};
  pool_run(ctx, &(PoolJob){1, work, search_leave_thread, watch, &prover});
}
