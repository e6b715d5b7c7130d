#include "encode/families.h"

#include "support/oracle.h"

static uint64_t models(Context *ctx, Problem *(*generate)(Context *, Recipe *), Recipe recipe) {
  return enumerate(ctx, generate(ctx, &recipe)).solutions;
}

TEST(families, graphs_have_their_known_counts) {
  CHECK_EQUAL(models(ctx, generate_path, (Recipe){.size = 10}), 144);
  CHECK_EQUAL(models(ctx, generate_star, (Recipe){.size = 10}), 513);
  CHECK_EQUAL(models(ctx, generate_grid, (Recipe){.size = 9, .width = 3}), 63);
  CHECK_EQUAL(models(ctx, generate_cactus, (Recipe){.size = 4}), 7);
  CHECK_EQUAL(models(ctx, generate_cactus, (Recipe){.size = 7}), 5 * 5 + 2 * 2);
  /* Two branches that are complete graphs on four vertices. */
  CHECK_EQUAL(models(ctx, generate_sparse, (Recipe){.size = 9, .cycles = 3}), 5 * 5 + 4 * 4);
}

TEST(families, sizes_are_as_stated) {
  CHECK_EQUAL(lists_size(&generate_sparse(ctx, &(Recipe){.size = 16, .cycles = 4})->forbidden), 27);
  CHECK_EQUAL(lists_size(&generate_cactus(ctx, &(Recipe){.size = 66001})->forbidden), 88000);
  CHECK_EQUAL(lists_size(&generate_tree(ctx, &(Recipe){.size = 50})->forbidden), 49);
  CHECK_EQUAL(generate_cover(ctx, &(Recipe){.size = 100, .degree = 5})->forbidden.lits.size, 500);
}

PROPERTY(families, a_random_problem_has_a_solution, 40) {
  const Var size = 1 + random_below(random, 8);
  const Recipe recipe = {*random,           size,          .terms = 9, .clauses = 60,
                         .least_degree = 1, .degree = size};
  CHECK(models(ctx, generate_problem, recipe) > 0);
}
