#include "method/local/tabu.h"

#include "base/kernel.h"
#include "method/local/anneal.h"
#include "support/oracle.h"

/* Runs the method until it reaches the value, which it must. */
static void check_reaches(Context *ctx, const Method *method, const Problem *problem, Int value) {
  Incumbent *incumbent = incumbent_new(ctx, problem);
  void *state = method->start(ctx, problem, incumbent);
  CHECK(state);
  for (unsigned slice = 0;
       slice < 2000 && !(incumbent->found && !int_compare(incumbent->value, value)); slice++)
    CHECK(method->run(state, work_done(ctx) + 100 * MICROSECOND) > METHOD_GAVE_UP);
  CHECK(incumbent->found);
  CHECK_INT(incumbent->value, value);
}

PROPERTY(tabu, keeps_the_contract, 100) {
  options->vectors = random_below(random, VECTOR_LEVELS);
  const Problem *problem = random_problem(ctx, random, random_shape(random, 8));
  check_method(ctx, random, &tabu_method, problem, MILLISECOND / 2);
}

PROPERTY(tabu, finds_small_optima, 60) {
  options->vectors = random_below(random, VECTOR_LEVELS);
  const Shape shape = {.variables = 11,
                       .objective_terms = 60,
                       .objective_degree = 2 + random_below(random, 3),
                       .clauses = random_below(random, 3),
                       .clause_length = 3,
                       .one_hot_groups = random_below(random, 3)};
  const Problem *problem = random_problem(ctx, random, shape);
  const Truth truth = enumerate(ctx, problem);
  if (truth.solutions)
    check_reaches(ctx, &tabu_method, problem, truth.optimum);
}

/* A torus whose edges each cost 1 unless they agree with a hidden colouring. */
PROPERTY(anneal, finds_a_planted_ground_state, 6) {
  enum { SIDE = 16, SITES = SIDE * SIDE };
  options->vectors = random_below(random, VECTOR_LEVELS);
  bool hidden[SITES];
  for (Var site = 0; site < SITES; site++)
    hidden[site] = random_bit(random);
  Int weight = {0};
  int_shift_left(ctx, &weight, SMALL(1), random_bits(random));
  Poly energy = {0};
  for (Var edge = 0; edge < 2 * SITES; edge++) {
    const Var site = edge / 2;
    const Var next = edge % 2 ? (site + SIDE) % SITES : site / SIDE * SIDE + (site + 1) % SIDE;
    const Lit a = make_lit(MIN(site, next), hidden[MIN(site, next)]);
    const Lit b = make_lit(MAX(site, next), hidden[MAX(site, next)]);
    poly_push(ctx, &energy, weight, SPAN_OF(a, lit_not(b)));
    poly_push(ctx, &energy, weight, SPAN_OF(lit_not(a), b));
  }
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, SITES);
  problem_set_objective(problem, poly_terms(&energy), SMALL(1), false);
  check_reaches(ctx, &anneal_method, problem, SMALL(0));
}
