#include "count/count.h"

#include "base/divisor.h"
#include "count/counter.h"
#include "count/pieces.h"
#include "count/preprocess.h"

/* Of the elimination that is tried before any preprocessing. */
enum { DIRECT_TICKS_PER_SIZE = 500 };
static const Work DIRECT_EFFORT = MILLISECOND;

/* The problem's own variables come first, under the same numbers. */
static Query query_of_problem(Context *ctx, const Problem *problem) {
  Linear *linear = linearize(ctx, problem);
  linear_product_clauses(linear->ctx, linear, &linear->clauses);
  Query query = {{.variables = linear->variables,
                  .clauses = linear->clauses,
                  .rows = {linear->rows.data, linear->rows.size, linear->rows.capacity},
                  .addends = linear->addends},
                 NEW_ARRAY(ctx, bool, linear->variables),
                 false};
  if (problem->projected) {
    memset(query.hidden, true, linear->variables);
    FOR_EACH (var, problem->shown)
      query.hidden[*var] = false;
  }
  return query;
}

/* Gives each shown variable coprime whole weights, and returns the factor that this takes out of
 * the count. Equal weights become 1. A literal of weight 0 is forbidden instead. */
static Ratio add_weights(Context *ctx, const Problem *problem, Query *query) {
  Int *weights = NEW_ARRAY(ctx, Int, 2 * (size_t)query->part.variables);
  for (Lit lit = 0; lit < 2 * query->part.variables; lit++)
    weights[lit] = SMALL(1);
  VECTOR(Int) numerators = {0};
  VECTOR(Int) denominators = {0};
  FOR_EACH (weight, problem->weights) {
    if (query->hidden[weight->var])
      continue;
    Int *pair = &weights[make_lit(weight->var, false)];
    Int divisor = {0};
    Int denominator = {0};
    int_mul(ctx, &pair[0], weight->when_true.numerator, weight->when_false.denominator);
    int_mul(ctx, &pair[1], weight->when_false.numerator, weight->when_true.denominator);
    int_mul(ctx, &denominator, weight->when_true.denominator, weight->when_false.denominator);
    int_gcd(ctx, &divisor, pair[0], pair[1]);
    for (int side = 0; side < 2; side++) {
      if (int_is_zero(pair[side])) {
        lists_push(ctx, &query->part.clauses, SPAN_OF(make_lit(weight->var, !side)));
        pair[side] = SMALL(1);
      } else {
        int_div_floor(ctx, &pair[side], pair[side], divisor);
      }
      if (!int_is_one(pair[side]))
        query->part.weights = weights;
    }
    spend_on_limbs(ctx, denominator);
    PUSH(ctx, numerators, divisor);
    PUSH(ctx, denominators, denominator);
  }
  Ratio scale = RATIO(0);
  ratio_set(ctx, &scale, product_of(ctx, numerators.data, numerators.size),
            product_of(ctx, denominators.data, denominators.size));
  return scale;
}

/* The marginals of a piece are multiplied by the totals of all the others, which may be 0. */
static Reply multiply_pieces(Context *ctx, const Query *query, const Pieces *pieces,
                             const Reply *replies) {
  const uint32_t count = pieces->members.vertices;
  VECTOR(Int) factors = {0};
  for (uint32_t i = 0; i < count; i++)
    if (!int_is_zero(replies[i].total))
      PUSH(ctx, factors, replies[i].total);
  const size_t zeros = count - factors.size;
  const Int nonzero = product_of(ctx, factors.data, factors.size);
  Reply reply = reply_zero(ctx, query);
  reply.total = zeros ? SMALL(0) : nonzero;
  Int others = {0};
  for (uint32_t i = 0; query->marginals && i < count; i++) {
    if (zeros > int_is_zero(replies[i].total))
      continue;
    int_div_floor(ctx, &others, nonzero, zeros ? SMALL(1) : replies[i].total);
    const VertexSpan members = graph_neighbours(&pieces->members, i);
    for (size_t j = 0; j < members.size; j++) {
      int_mul(ctx, &reply.when_true[members.data[j]], replies[i].when_true[j], others);
      spend_on_limbs(ctx, nonzero);
    }
  }
  return reply;
}

static Reply count_query(Context *ctx, const Query *query, const Counters *counters) {
  Reply reply = reply_zero(ctx, query);
  const Work effort = DIRECT_EFFORT + DIRECT_TICKS_PER_SIZE * (Work)query_size(query);
  if (count_if_narrow(ctx, query, effort, &reply))
    return reply;
  const Shrinking shrinking = preprocess(ctx, query);
  if (shrinking.unsatisfiable)
    return reply;
  const Pieces pieces = query_split(ctx, &shrinking.query);
  const Reply *replies = count_pieces(ctx, pieces.queries, pieces.members.vertices, counters);
  reply = multiply_pieces(ctx, &shrinking.query, &pieces, replies);
  return shrinking_restore(ctx, &shrinking, &reply);
}

/* A projection on no variable counts 1 or 0. */
static bool is_satisfiable(Context *ctx, const Problem *problem, const Counters *counters) {
  const Query query = query_of_problem(ctx, problem);
  memset(query.hidden, true, query.part.variables);
  return !int_is_zero(count_query(ctx, &query, counters).total);
}

static Marginal *scaled_marginals(Context *ctx, Var variables, const Query *query,
                                  const Reply *reply, Ratio scale) {
  Marginal *marginals = NEW_ARRAY(ctx, Marginal, variables);
  Int when_false = {0};
  for (Var var = 0; var < variables; var++) {
    marginals[var] = (Marginal){RATIO(0), RATIO(0)};
    if (query->hidden[var])
      continue;
    int_sub(ctx, &when_false, reply->total, reply->when_true[var]);
    ratio_mul(ctx, &marginals[var].when_true, WHOLE(reply->when_true[var]), scale);
    ratio_mul(ctx, &marginals[var].when_false, WHOLE(when_false), scale);
    int_clear(&reply->when_true[var]);
    poll_limits(ctx);
  }
  int_clear(&when_false);
  return marginals;
}

Count count_solutions_by(Context *ctx, const Problem *problem, bool marginals,
                         const Counters *counters) {
  Context *scratch = context_child(ctx);
  Query query = query_of_problem(scratch, problem);
  query.marginals = marginals;
  Ratio scale = problem->weighted ? add_weights(scratch, problem, &query) : RATIO(1);
  ratio_mul(scratch, &scale, scale, WHOLE(problem->multiplier));
  const Reply reply = count_query(scratch, &query, counters);

  Count count = {.total = RATIO(0)};
  count.satisfiable = !int_is_zero(reply.total) ||
                      (problem->weighted && is_satisfiable(scratch, problem, counters));
  ratio_mul(ctx, &count.total, WHOLE(reply.total), scale);
  if (marginals)
    count.marginals = scaled_marginals(ctx, problem->variables, &query, &reply, scale);
  context_free(scratch);
  return count;
}

Count count_solutions(Context *ctx, const Problem *problem, bool marginals) {
  return count_solutions_by(ctx, problem, marginals, &thread_counters);
}
