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
} Region;

typedef struct Listing {
  Context *ctx;
  Context *results;
  const Problem *problem;
  const SolveRequest *request;
  SolveResult *result;
  Way by_clause;
  Way by_variable;
  /* Worst first, and no more than can still be listed. */
  VECTOR(Region) regions;
} Listing;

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
    Region region = {.excluded = excluded, .best = POP(result.solutions)};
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
  Context *scratch = context_child(listing->ctx);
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
static void cover_rest(Listing *listing, Region *region, const bool *best) {
  if (region->excluded) {
    Var var = 0;
    while (best[var] == region->excluded[var] || listing->problem->auxiliary.data[var])
      var++;
    PUSH(listing->ctx, region->cube, make_lit(var, best[var]));
    cover(listing, SPAN(region->cube), region->excluded);
    LAST(region->cube) = lit_not(LAST(region->cube));
  }
  cover(listing, SPAN(region->cube), best);
}

static void list(Context *ctx, void *data) {
  (void)ctx;
  Listing *listing = data;
  Context *results = listing->results;
  cover(listing, listing->request->assumptions, listing->result->solutions.data->values);
  while (listing->regions.size) {
    Region region = POP(listing->regions);
    bool *best = COPY_ARRAY(results, bool, region.best.values, listing->problem->variables);
    PUSH(results, listing->result->solutions,
         (Solution){best, int_copy(results, region.best.value)});
    if (still_wanted(listing))
      cover_rest(listing, &region, best);
    release_region(&region);
  }
}

void list_solutions(Context *ctx, const Problem *problem, const SolveRequest *request, Work work,
                    SolveResult *result) {
  Listing listing = {
      context_child(ctx), ctx, problem, request, result, .by_clause = {(double)work, 1}};
  const double passes = (double)problem->variables * (double)problem_size(problem);
  listing.by_variable = (Way){(double)work + SOLVE_TICKS_PER_ITEM * passes, 1};
  result->stopped_by = attempt(listing.ctx, list, &listing);
  context_free(listing.ctx);
  if (result->stopped_by && result->stopped_by != STATUS_STOPPED &&
      result->stopped_by != STATUS_MEMORY)
    fail_again(ctx);
}
