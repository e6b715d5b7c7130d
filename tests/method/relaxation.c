/* The relaxation and the tree on models of the kinds that they are for, against enumeration. */
#include "method/search/lp/relaxation.h"

#include "method/search/overlaps.h"
#include "method/search/pump.h"
#include "method/search/search.h"
#include "support/switches.h"

static Int near_power(Context *ctx, Random *random, unsigned bits) {
  Int value = {0};
  int_shift_left(ctx, &value, SMALL(bits ? 1 : 0), bits);
  int_add(ctx, &value, value, SMALL(random_between(random, 1, bits ? 9 : 40)));
  return value;
}

/* A few knapsacks, whose numbers are near 2^bits unless that is 0, and perhaps a partition. */
static Problem *knapsacks(Context *ctx, Random *random, Var variables, unsigned bits) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  Poly left = {0};
  for (Var var = 0; var < variables; var++)
    poly_push(ctx, &left, near_power(ctx, random, bits), SPAN_OF(make_lit(var, false)));
  problem_set_objective(problem, poly_terms(&left), SMALL(1), true);
  for (uint32_t rows = 1 + random_below(random, 3); rows > 0; rows--) {
    Int capacity = {0};
    poly_truncate(&left, 0);
    for (Var var = 0; var < variables; var++) {
      const Int weight = near_power(ctx, random, bits);
      poly_push(ctx, &left, weight, SPAN_OF(make_lit(var, !random_below(random, 8))));
      if (var % 2)
        int_add(ctx, &capacity, capacity, weight);
    }
    problem_require(problem, poly_terms(&left), random_below(random, 8) ? AT_MOST : EQUAL,
                    capacity);
  }
  poly_truncate(&left, 0);
  for (Var var = 0; var < variables; var += 3)
    poly_push(ctx, &left, SMALL(1), SPAN_OF(make_lit(var, false)));
  if (random_bit(random))
    problem_require(problem, poly_terms(&left), EQUAL, SMALL(1));
  return problem;
}

PROPERTY(relaxation, solves_knapsacks_under_any_switches, 150) {
  static const unsigned sizes[] = {0, 0, 0, 32, 45, 70};
  random_switches(random, options);
  options->improving = options->cores = options->neighbourhoods = 0;
  options->lp = 1;
  options->sifting = random_below(random, 3);
  options->reliability = random_below(random, 3);
  options->whole_lemmas = random_below(random, 20);
  const Problem *problem = knapsacks(ctx, random, 10, sizes[random_below(random, LENGTH(sizes))]);
  CHECK(check_method(ctx, random, &search_method, problem, 5000 * MILLISECOND));
  search_leave_thread();
}

static void require_count(Context *ctx, Problem *problem, uint32_t members, Relation relation,
                          int64_t count) {
  Poly left = {0};
  for (Var var = 0; var < problem->variables; var++)
    if (members >> var & 1)
      poly_push(ctx, &left, SMALL(1), SPAN_OF(make_lit(var, false)));
  problem_require(problem, poly_terms(&left), relation, SMALL(count));
}

static uint32_t sparse_set(Random *random, uint32_t all) {
  const uint32_t half = random_below(random, all);
  return half & random_below(random, all);
}

/* Covers of a ring by the rotations of a few patterns, with two kinds of variables. The tree works
 * alone, so that no other strategy hides a node that it loses. */
PROPERTY(relaxation, branches_on_orbits, 60) {
  const uint32_t size = 5 + random_below(random, 3);
  const uint32_t ring = (1U << size) - 1;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 2 * size);
  const int64_t prices[] = {random_between(random, 2, 4), random_between(random, 2, 4)};
  Poly costs = {0};
  for (Var var = 0; var < 2 * size; var++)
    poly_push(ctx, &costs, SMALL(prices[var / size]), SPAN_OF(make_lit(var, false)));
  problem_set_objective(problem, poly_terms(&costs), SMALL(1), false);
  for (int patterns = 0; patterns < 3; patterns++) {
    uint32_t low = sparse_set(random, ring);
    uint32_t high = sparse_set(random, ring) | 3;
    const int64_t count = 1 + random_bit(random);
    for (uint32_t turn = 0; turn < size; turn++) {
      require_count(ctx, problem, low | high << size, AT_LEAST, count);
      low = (low << 1 | low >> (size - 1)) & ring;
      high = (high << 1 | high >> (size - 1)) & ring;
    }
  }
  options->symmetry_delay = options->orbital_delay = 0;
  options->orbital_order = 2;
  options->improving = options->cores = options->neighbourhoods = options->diving = 0;
  options->clique_cuts = options->gomory_cuts = options->zero_half_cuts = options->roundings = 0;
  options->reliability = random_below(random, 3);
  options->lean_nodes = random_below(random, 4) > 0;
  CHECK(check_method(ctx, random, &search_method, problem, 5000 * MILLISECOND));
  search_leave_thread();
}

static size_t orbit_size(const Orbits *orbits, Lit lit) {
  size_t size = 1;
  for (Lit image = orbits->next[lit]; image != lit; image = orbits->next[image])
    size++;
  return size;
}

/* Exchanges of neighbours generate all permutations, so each stabilizer moves all the others. */
TEST(relaxation, stabilizers_fix_their_literal_and_little_else) {
  enum { VARIABLES = 9 };
  Group group = {0};
  for (Lit lit = 0; lit + 2 < 2 * VARIABLES; lit += 2)
    lists_push(ctx, &group,
               SPAN_OF(lit, lit + 2, lit + 1, lit + 3, lit + 2, lit, lit + 3, lit + 1));
  Orbits *orbits = orbits_new(ctx, VARIABLES);
  orbits_find(orbits, &group);
  for (Var fixed = 0; fixed < 4; fixed++) {
    const Lit lit = make_lit(2 * fixed + 1, fixed % 2);
    CHECK_EQUAL(orbit_size(orbits, lit), VARIABLES - fixed);
    group = orbits_stabilizer(orbits, &group, lit);
    orbits_find(orbits, &group);
    for (Var before = 0; before <= fixed; before++)
      CHECK_EQUAL(orbit_size(orbits, make_lit(2 * before + 1, false)), 1);
  }
}

static Board *board_for(Context *ctx, const Problem *problem) {
  return board_new(ctx, linearize(ctx, problem), NEW(ctx, Chains), incumbent_new(ctx, problem));
}

static uint32_t ruled_out(Packings *packings, const Overlap *overlap, Side side) {
  Lits lits = {0};
  uint32_t set = 0;
  packings_side(packings, overlap, side, &lits);
  FOR_EACH (lit, lits) {
    CHECK(lit_negated(*lit));
    set |= 1U << lit_var(*lit);
  }
  return set;
}

/* A solution with a column that one side rules out can have none that the other does. */
PROPERTY(relaxation, overlaps_part_the_columns_of_two_rows, 20) {
  enum { ROWS = 5, COLUMNS = 30 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, COLUMNS);
  uint32_t members[ROWS];
  for (uint32_t row = 0; row < ROWS; row++) {
    members[row] = random_below(random, 1U << (COLUMNS - ROWS - 2)) << (ROWS + 2) | 4U << row | 3;
    require_count(ctx, problem, members[row], random_bit(random) ? AT_MOST : EQUAL, 1);
  }
  Board *board = board_for(ctx, problem);
  CHECK(board_settle(board));
  Relaxation *relaxation = relaxation_new(ctx, board->engine, board->linear, &board->costs);
  Indices fractional = {0};
  for (Var var = 0; var < ROWS + 2; var++) {
    relaxation->simplex->point[make_lit(var, false)] = 1.0 / 3;
    PUSH(ctx, fractional, var);
  }
  Packings *packings = packings_new(relaxation);
  Overlaps overlaps = {0};
  packings_overlaps(packings, &fractional, &overlaps);
  CHECK_EQUAL(overlaps.size, ROWS * (ROWS - 1) / 2);
  FOR_EACH (overlap, overlaps) {
    const uint32_t first = members[overlap->rows[0]];
    const uint32_t second = members[overlap->rows[1]];
    CHECK_EQUAL(ruled_out(packings, overlap, APART), first & second);
    CHECK_EQUAL(ruled_out(packings, overlap, TOGETHER), first ^ second);
  }
}

/* Any two of three items fit, so the relaxation's optimum is whole. */
TEST(relaxation, proves_a_bound_past_31_bits_to_the_unit) {
  const int64_t large = INT64_C(1) << 40;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 3);
  Poly costs = {0};
  Poly count = {0};
  for (Var var = 0; var < 3; var++) {
    poly_push(ctx, &costs, SMALL(large + 1 + 2 * var), SPAN_OF(make_lit(var, false)));
    poly_push(ctx, &count, SMALL(1), SPAN_OF(make_lit(var, false)));
  }
  problem_set_objective(problem, poly_terms(&costs), SMALL(1), false);
  problem_require(problem, poly_terms(&count), AT_LEAST, SMALL(2));
  Board *board = board_for(ctx, problem);
  CHECK(board_settle(board));
  Relaxation *relaxation = relaxation_new(ctx, board->engine, board->linear, &board->costs);
  board->costs.limit = 2 * large + 6;
  CHECK_EQUAL(relaxation_solve(relaxation, NULL, UNLIMITED_WORK), RELAXED_SOLVED);
  CHECK_EQUAL(relaxation->bound, 2 * large + 4);
}

/* The incumbent checks each solution, so what is left to check is that the pump finds one. */
PROPERTY(relaxation, the_pump_finds_a_solution, 30) {
  const Problem *problem = knapsacks(ctx, random, 8, 0);
  Board *board = board_for(ctx, problem);
  if (board_settle(board))
    pump_run(pump_new(ctx, board, NEW_ARRAY(ctx, double, 2 * board->linear->variables)),
             work_done(ctx) + 10 * MILLISECOND);
  CHECK_EQUAL(board->incumbent->found, enumerate(ctx, problem).solutions > 0);
}
