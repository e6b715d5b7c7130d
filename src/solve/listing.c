#include "solve/listing.h"

#include "base/options.h"
#include "solve/minimize.h"

/* The way that has been cheaper gets this many times the work of the other. */
enum { PREFERENCE = 8 };
/* What a solve under assumptions costs at least. */
enum { SOLVE_TICKS_PER_ITEM = 50 };

/* The experience with one way to cover a region. It begins with an estimate. */
typedef struct Way {
  double work;
  double solutions; /* That this work has taken out of their regions. */
} Way;

/* The solutions in a cube, other than one that is listed already. */
typedef struct Region {
  Lits cube;
  const bool *excluded; /* Or NULL. */
  Solution best;
  size_t round; /* In which it was made. */
} Region;

struct Listing {
  Context *ctx;
  Context *results;
  const Problem *problem;
  const SolveRequest *request;
  SolveResult *result;
  Way by_clause;
  Way by_variable;
  /* Worst first, and no more than can still be listed. */
  VECTOR(Region) regions;
  Region last;      /* Of the last listed solution. Covering its rest is one round. */
  size_t rounds;    /* That are complete. */
  Context *scratch; /* Of a round that is not. */
};

static size_t still_wanted(const Listing *listing) {
  return listing->request->solutions - listing->result->solutions.size;
}

static const Int *cutoff(const Listing *listing) {
  return listing->regions.size < still_wanted(listing) ? NULL : &listing->regions.data->best.value;
}

static void release_region(Region *region) {
  RELEASE(region->cube);
  release(region->best.values);
  int_clear(&region->best.value);
}

static void keep_region(Listing *listing, Region region) {
  PUSH(listing->ctx, listing->regions, region);
  Region *regions = listing->regions.data;
  for (size_t i = listing->regions.size - 1;
       i && int_compare(regions[i - 1].best.value, regions[i].best.value) < 0; i--)
    SWAP(regions[i - 1], regions[i]);
  if (listing->regions.size > still_wanted(listing)) {
    release_region(regions);
    memmove(regions, regions + 1, --listing->regions.size * sizeof(Region));
  }
}

/* Whether the solutions in hand are enough, because none can be better than the last listed. */
static bool is_saturated(const Listing *listing) {
  const Int *worst = cutoff(listing);
  return worst && int_compare(*worst, LAST(listing->result->solutions).value) <= 0;
}

/* Solves a region, and keeps it if its best may be wanted. Returns false if the effort ran out. */
static bool explore(Listing *listing, const Problem *problem, const SolveRequest *request,
                    const bool *excluded, Work effort) {
  Context *ctx = listing->ctx;
  ctx->statistics->listing_solves++;
  SolveResult result = minimize(ctx, problem, request, (Goal){cutoff(listing), effort});
  if (result.stopped_by)
    fail(ctx, result.stopped_by, "a limit ended the listing");
  const bool solved =
      result.solutions.size && !int_compare(result.bound, result.solutions.data->value);
  if (solved) {
    Region region = {.excluded = excluded, .best = POP(result.solutions), .round = listing->rounds};
    APPEND(ctx, region.cube, request->assumptions.data, request->assumptions.size);
    keep_region(listing, region);
  }
  result_release(&result);
  return solved || result.verdict == VERDICT_UNSATISFIABLE;
}

/* The literals of a solution over the user's variables outside the cube. */
static Lits open_literals(Context *ctx, const Problem *problem, LitSpan cube, const bool *values) {
  bool *fixed = NEW_ARRAY(ctx, bool, problem->variables);
  FOR_EACH (lit, cube)
    fixed[lit_var(*lit)] = true;
  Lits open = {0};
  for (Var var = 0; var < problem->variables; var++)
    if (!fixed[var] && !problem->auxiliary.data[var])
      PUSH(ctx, open, make_lit(var, !values[var]));
  return open;
}

static double cost_of(Way way) {
  return way.work / way.solutions;
}

static bool clause_is_due(const Listing *listing) {
  const bool cheaper = cost_of(listing->by_clause) < cost_of(listing->by_variable);
  const double ratio = cheaper ? PREFERENCE : 1.0 / PREFERENCE;
  return listing->ctx->options->listing_clauses &&
         listing->by_clause.work < ratio * listing->by_variable.work;
}

static bool explore_with_clause(Listing *listing, Context *scratch, LitSpan cube, LitSpan open,
                                const bool *excluded) {
  const double effort = PREFERENCE * cost_of(listing->by_variable);
  Problem *without = problem_copy(scratch, listing->problem);
  problem_forbid(without, open);
  const SolveRequest request = {.assumptions = cube, .crew = listing->request->crew};
  return explore(listing, without, &request, excluded, (Work)MIN(effort, (double)UNLIMITED_WORK));
}

/* Region i agrees with the excluded solution on the first i open variables, and not on the next.
 * The small regions come first, since they are quick and set a cutoff for the large ones. */
static void explore_each_variable(Listing *listing, Context *scratch, LitSpan cube, LitSpan open,
                                  const bool *excluded) {
  Lits assumed = {0};
  APPEND(scratch, assumed, cube.data, cube.size);
  APPEND(scratch, assumed, open.data, open.size);
  bool *start = COPY_ARRAY(scratch, bool, excluded, listing->problem->variables);
  for (; assumed.size > cube.size && !is_saturated(listing); assumed.size--) {
    const Var var = lit_var(LAST(assumed));
    LAST(assumed) = lit_not(LAST(assumed));
    start[var] = !excluded[var];
    const SolveRequest request = {SPAN(assumed), start, .crew = listing->request->crew};
    explore(listing, listing->problem, &request, NULL, UNLIMITED_WORK);
    start[var] = excluded[var];
  }
}

/* Covers the solutions of the cube, other than the excluded one, by regions. */
static void cover(Listing *listing, LitSpan cube, const bool *excluded) {
  if (is_saturated(listing))
    return;
  Context *scratch = context_child(listing->scratch);
  const Lits open = open_literals(scratch, listing->problem, cube, excluded);
  bool covered = false;
  if (clause_is_due(listing)) {
    const Work start = work_done(scratch);
    covered = explore_with_clause(listing, scratch, cube, SPAN(open), excluded);
    listing->by_clause.work += (double)(work_done(scratch) - start);
    listing->by_clause.solutions += covered ? 0.5 : 0;
  }
  if (!covered) {
    const Work start = work_done(scratch);
    explore_each_variable(listing, scratch, cube, SPAN(open), excluded);
    listing->by_variable.work += (double)(work_done(scratch) - start);
    listing->by_variable.solutions++;
  }
  context_free(scratch);
}

/* Covers what is left of a region once its best is listed. */
static void cover_rest(Listing *listing, const Region *region, const bool *best) {
  Lits cube = {0};
  APPEND(listing->scratch, cube, region->cube.data, region->cube.size);
  if (region->excluded) {
    Var var = 0;
    while (best[var] == region->excluded[var] || listing->problem->auxiliary.data[var])
      var++;
    PUSH(listing->scratch, cube, make_lit(var, best[var]));
    cover(listing, SPAN(cube), region->excluded);
    LAST(cube) = lit_not(LAST(cube));
  }
  cover(listing, SPAN(cube), best);
}

/* A round that a limit cut short is begun again, so its regions must go. */
static void undo_round(Listing *listing) {
  size_t kept = 0;
  FOR_EACH (region, listing->regions) {
    if (region->round == listing->rounds)
      release_region(region);
    else
      listing->regions.data[kept++] = *region;
  }
  listing->regions.size = kept;
}

static void run_round(Listing *listing) {
  if (listing->scratch)
    undo_round(listing);
  context_free(listing->scratch);
  listing->scratch = NULL;
  listing->scratch = context_child(listing->ctx);
  cover_rest(listing, &listing->last, LAST(listing->result->solutions).values);
  context_free(listing->scratch);
  listing->scratch = NULL;
  listing->rounds++;
}

bool listing_next(Listing *listing) {
  Context *results = listing->results;
  if (listing->rounds < listing->result->solutions.size)
    run_round(listing);
  if (!listing->regions.size)
    return false;
  const Solution *best = &LAST(listing->regions).best;
  PUSH(results, listing->result->solutions,
       (Solution){COPY_ARRAY(results, bool, best->values, listing->problem->variables),
                  int_copy(results, best->value)});
  release_region(&listing->last);
  listing->last = POP(listing->regions);
  return true;
}

static Listing *open_listing(Context *ctx, Listing given) {
  Listing *listing = COPY_ARRAY(ctx, Listing, &given, 1);
  const LitSpan assumptions = listing->request->assumptions;
  const double work = (double)listing->result->work;
  const double passes =
      (double)listing->problem->variables * (double)problem_size(listing->problem);
  listing->ctx = ctx;
  listing->by_clause = (Way){work, 1};
  listing->by_variable = (Way){work + SOLVE_TICKS_PER_ITEM * passes, 1};
  APPEND(ctx, listing->last.cube, assumptions.data, assumptions.size);
  return listing;
}

Listing *listing_new(Context *results, const Problem *problem, const SolveRequest *request,
                     SolveResult *result) {
  return open_listing(
      results,
      (Listing){.results = results, .problem = problem, .request = request, .result = result});
}

static void list(Context *ctx, void *data) {
  Listing *listing = open_listing(ctx, *(const Listing *)data);
  while (still_wanted(listing) && listing_next(listing))
    continue;
}

void list_solutions(Context *ctx, const Problem *problem, const SolveRequest *request,
                    SolveResult *result) {
  Listing given = {.results = ctx, .problem = problem, .request = request, .result = result};
  Context *scratch = context_child(ctx);
  result->stopped_by = attempt(scratch, list, &given);
  context_free(scratch);
  if (result->stopped_by && result->stopped_by != STATUS_STOPPED &&
      result->stopped_by != STATUS_MEMORY)
    fail_again(ctx);
}
