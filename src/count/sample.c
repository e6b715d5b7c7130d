#include "count/sample.h"

#include "base/options.h"
#include "count/count.h"
#include "count/counter.h"
#include "count/preprocess.h"
#include "count/question.h"
#include "count/wide_rows.h"
#include "model/image.h"

enum { EFFORT_GROWTH = 4, GUIDE_DIVISOR = 16 };

/* Samples of a whole query, as they fill up piece by piece. */
typedef struct Draws {
  Random random;
  size_t count;
  Var variables;
  bool *values; /* End to end. */
} Draws;

/* A search that keeps its trace. */
typedef struct Tracer {
  Guide guide;
  Descent *descent;
  Trace *trace;
} Tracer;

static void start_tracer(Context *ctx, const Query *query, Tracer *tracer) {
  tracer->descent = descent_new(ctx, query, &tracer->guide, cache_new(ctx, cache_budget(ctx)));
  tracer->trace = trace_new(ctx);
  descent_keep_trace(tracer->descent, tracer->trace);
  descent_start(tracer->descent, EMPTY_SPAN);
}

/* Runs the search to its end. Under wide rows a second takes turns with it, and sweeps the rest of
 * the query so that what is left differs by little more than their partial sums. */
static const Tracer *trace_piece(Context *ctx, const Query *query) {
  Work effort = first_effort(query);
  Tracer *tracers = NEW_ARRAY(ctx, Tracer, 2);
  size_t count = 0;
  const WideRows rows = find_wide_rows(ctx, query);
  tracers[count++].guide = guide_new(ctx, query, effort);
  if (rows.size && ctx->options->count_partial_sums) {
    const Query rest = without_wide_rows(ctx, query, &rows, rows.size);
    tracers[count++].guide = guide_sweeping(ctx, &rest, effort);
  }
  for (size_t i = 0; i < count; i++)
    start_tracer(ctx, query, &tracers[i]);
  for (;; effort *= EFFORT_GROWTH) {
    for (size_t i = count; i--;)
      if (descent_run(tracers[i].descent, work_done(ctx) + effort))
        return &tracers[i];
    if (guide_improve(ctx, &tracers->guide, effort / GUIDE_DIVISOR))
      descent_start(tracers->descent, EMPTY_SPAN);
  }
}

static bool sample_piece(Context *parent, const Query *query, VertexSpan members, Draws *draws) {
  Context *ctx = context_child(parent);
  const Tracer *tracer = trace_piece(ctx, query);
  const uint32_t root = descent_traced_root(tracer->descent);
  for (size_t i = 0; root != NO_BRANCH && i < draws->count; i++)
    trace_draw(tracer->trace, root, &draws->random, members.data,
               draws->values + i * draws->variables);
  context_free(ctx);
  return root != NO_BRANCH;
}

static bool sample_query(Context *ctx, Query *query, size_t samples, Var kept, bool *values) {
  /* As for marginals, no shown variable may be resolved away. */
  query->marginals = true;
  Shrinking shrinking = preprocess(ctx, query);
  if (shrinking.unsatisfiable)
    return false;
  shrinking.query.marginals = false;
  const Pieces pieces = query_split(ctx, &shrinking.query);
  const Var variables = query->part.variables;
  Draws draws = {
      {mix64((uint64_t)ctx->options->seed)}, samples, variables, allocate(ctx, samples, variables)};
  for (uint32_t i = 0; i < pieces.members.vertices; i++)
    if (!sample_piece(ctx, &pieces.queries[i], graph_neighbours(&pieces.members, i), &draws))
      return false;
  for (size_t i = 0; i < samples; i++) {
    for (Var var = 0; var < kept; var++) {
      const Lit image = shrinking.image[var];
      values[i * kept + var] = lit_is_constant(image)
                                   ? image == LIT_TRUE
                                   : lit_holds(image, draws.values + i * variables);
    }
    spend(ctx, 10 + (Work)kept);
  }
  return true;
}

static void refuse_negative_weights(Context *ctx, const Problem *problem, const Query *query) {
  FOR_EACH (weight, problem->weights) {
    NameBuffer buffer;
    if (!query->hidden[weight->var] &&
        (int_sign(weight->when_true.numerator) < 0 || int_sign(weight->when_false.numerator) < 0))
      fail(ctx, STATUS_INPUT, "cannot sample: %s has a negative weight",
           names_text(problem->names, weight->var, &buffer));
  }
}

bool sample_solutions(Context *ctx, const Problem *problem, size_t samples, bool *values) {
  Context *scratch = context_child(ctx);
  Query query = query_of_problem(scratch, problem);
  if (problem->weighted) {
    refuse_negative_weights(scratch, problem, &query);
    query_add_weights(scratch, problem, &query);
  }
  const bool found = sample_query(scratch, &query, samples, problem->variables, values);
  if (!found && problem->weighted && count_solutions(scratch, problem, false).satisfiable)
    fail(ctx, STATUS_INPUT, "cannot sample: every solution has the weight 0");
  context_free(scratch);
  return found;
}
