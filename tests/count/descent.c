#include "count/descent.h"

#include "support/test.h"

/* One clause on two variables, and beside it the first few of the eight clauses on three others. */
static size_t bytes_cached_beside(Context *ctx, unsigned clauses, int64_t models) {
  Query query = {.part.variables = 5, .hidden = NEW_ARRAY(ctx, bool, 5)};
  lists_push(ctx, &query.part.clauses, SPAN_OF(make_lit(3, false), make_lit(4, false)));
  for (unsigned signs = 0; signs < clauses; signs++)
    lists_push(ctx, &query.part.clauses,
               SPAN_OF(make_lit(0, signs & 1), make_lit(1, signs & 2), make_lit(2, signs & 4)));
  const Guide guide = guide_new(ctx, &query, 0);
  Cache *cache = cache_new(ctx, SIZE_MAX);
  Descent *descent = descent_new(ctx, &query, &guide, cache);
  descent_start(descent, EMPTY_SPAN);
  CHECK_INT(descent_run(descent, UNLIMITED_WORK)->total, SMALL(models));
  Bytes parcel = {0};
  cache_export(cache, 0, SIZE_MAX, &parcel);
  return parcel.size;
}

/* Learned clauses spoil such a count too rarely for random formulas to show it. */
TEST(descent, forgets_the_siblings_of_a_component_with_no_solution) {
  CHECK(bytes_cached_beside(ctx, 7, 3) > 0);
  CHECK_EQUAL(bytes_cached_beside(ctx, 8, 0), 0);
}
