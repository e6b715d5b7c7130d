#include "count/count.h"

#include "base/divisor.h"
#include "count/counter.h"
#include "count/partial_sums.h"
#include "count/pieces.h"
#include "count/preprocess.h"
#include "count/question.h"

/* Of the elimination that is tried before any preprocessing. */
enum { DIRECT_TICKS_PER_SIZE = 500 };
static const Work DIRECT_EFFORT = MILLISECOND;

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

/* The workers get the pieces that their partial sums do not settle. */
static Reply *count_each(Context *ctx, const Pieces *pieces, const Counters *counters) {
  Reply *replies = NEW_ARRAY(ctx, Reply, pieces->members.vertices);
  VECTOR(Query) queries = {0};
  VECTOR(Reply) open = {0};
  Indices places = {0};
  for (uint32_t i = 0; i < pieces->members.vertices; i++) {
    replies[i] = reply_zero(ctx, &pieces->queries[i]);
    if (!count_by_partial_sums(ctx, &pieces->queries[i], &replies[i])) {
      PUSH(ctx, queries, pieces->queries[i]);
      PUSH(ctx, open, replies[i]);
      PUSH(ctx, places, i);
    }
  }
  if (queries.size)
    count_pieces(ctx, queries.data, queries.size, open.data, counters);
  for (size_t i = 0; i < queries.size; i++)
    replies[places.data[i]] = open.data[i];
  return replies;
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
  const Reply *replies = count_each(ctx, &pieces, counters);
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
  Ratio scale = problem->weighted ? query_add_weights(scratch, problem, &query) : RATIO(1);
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
