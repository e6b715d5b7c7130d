/* Random sequences of calls, held to a model that keeps a truth table for everything. In some of
 * them allocations fail, and a call that fails must change nothing. */
#include "api/model.h"

static Points best_of(Model *model, Points points) {
  Points best = 0;
  for (unsigned p = 0; p < POINTS; p++) {
    if (!has(points, p))
      continue;
    const Ratio *at = model->objective.at;
    const int order =
        best ? model->sense * compare(model->ctx, at[p], at[__builtin_ctzll(best)]) : 0;
    if (order <= 0)
      best = (order < 0 ? 0 : best) | (Points)1 << p;
  }
  return best;
}

/* Checks that the solution of that rank is a best one of the points, and returns it. */
static unsigned check_solution(Model *model, size_t rank, Points points) {
  unsigned point = 0;
  for (int i = 0; i < model->user_variables; i++)
    point |= (unsigned)sigtau_values(model->problem, rank)[model->user[i] - 1] << i;
  CHECK(has(best_of(model, points), point));
  for (sigtau_literal variable = 1; variable <= model->variables; variable++)
    CHECK_EQUAL(sigtau_value(model->problem, rank, -variable), !has(model->truth[variable], point));
  if (model->sense)
    check_number(model, sigtau_objective(model->problem, rank), model->objective.at[point]);
  else
    CHECK(!sigtau_objective(model->problem, rank));
  return point;
}

static void check_conflict(Model *model, const Drawn *assumed) {
  size_t count = 0;
  const sigtau_literal *conflict = sigtau_conflict(model->problem, &count);
  Points left = solutions_of(model);
  for (size_t k = 0; k < count; k++) {
    bool was_assumed = !(model->assumed & ~truth_of(model, conflict[k]));
    for (size_t a = 0; a < assumed->count; a++)
      was_assumed |= assumed->literals[a] == conflict[k];
    CHECK(was_assumed);
    left &= truth_of(model, conflict[k]);
  }
  CHECK_EQUAL(left, 0);
}

static void solve_problem(Model *model) {
  sigtau_problem *problem = model->problem;
  const Drawn assumed = random_bit(model->random) ? draw_literals(model, 0) : (Drawn){.all = ~0ULL};
  const Drawn start = draw_literals(model, 0);
  const int wanted = random_bit(model->random) ? 1 : (int)random_between(model->random, 2, 5);
  if (!done(model, sigtau_set_option(problem, "solutions", wanted)) ||
      !done(model, sigtau_set_option(problem, "seed", random_below(model->random, 100))) ||
      !done(model, sigtau_set_start(problem, start.count ? start.literals : NULL, start.count)) ||
      !done(model, sigtau_solve(problem, assumed.literals, assumed.count)))
    return;
  Points left = candidates_of(model) & assumed.all;
  CHECK_EQUAL(sigtau_solutions(problem), MIN(wanted, __builtin_popcountll(left)));
  if (!left) {
    CHECK_EQUAL(sigtau_answer(problem), SIGTAU_UNSATISFIABLE);
    check_conflict(model, &assumed);
    return;
  }
  CHECK_EQUAL(sigtau_answer(problem), model->sense ? SIGTAU_OPTIMAL : SIGTAU_SATISFIABLE);
  if (model->sense)
    CHECK_TEXT(sigtau_bound(problem), sigtau_objective(problem, 0));
  for (size_t rank = 0; rank < sigtau_solutions(problem); rank++)
    left &= ~((Points)1 << check_solution(model, rank, left));
  for (int tries = wanted == 1 ? 4 : 0; tries; tries--) {
    const size_t rank = sigtau_solutions(problem);
    const bool found = done(model, sigtau_next_solution(problem)) && left;
    CHECK_EQUAL(sigtau_solutions(problem), rank + found);
    if (found)
      left &= ~((Points)1 << check_solution(model, rank, left));
  }
}

static void solve_interrupted(Model *model) {
  sigtau_interrupt(model->problem);
  const sigtau_status status = sigtau_solve(model->problem, NULL, 0);
  CHECK(status == SIGTAU_STOPPED || !done(model, status));
  CHECK_EQUAL(sigtau_answer(model->problem), SIGTAU_UNKNOWN);
  if (status != SIGTAU_STOPPED)
    sigtau_clear_interrupt(model->problem);
}

static unsigned counted_variables(const Model *model) {
  return model->projected ? model->shown : (1U << model->user_variables) - 1;
}

static Ratio weight_of(Model *model, Points points) {
  const unsigned counted = counted_variables(model);
  Points seen = 0;
  Ratio total = RATIO(0);
  for (unsigned p = 0; p < POINTS; p++) {
    if (!has(points, p) || has(seen, p & counted))
      continue;
    seen |= (Points)1 << (p & counted);
    Ratio weight = RATIO(1);
    for (int i = 0; i < model->user_variables; i++)
      if (has(counted, i))
        weight = combined(model, ratio_mul, weight, model->weights[i][has(p, i)]);
    total = combined(model, ratio_add, total, weight);
  }
  return total;
}

static void count_problem(Model *model) {
  const unsigned flags = (random_bit(model->random) ? SIGTAU_MARGINALS : 0) |
                         (random_bit(model->random) ? SIGTAU_OPTIMA : 0);
  const char *count = NULL;
  if (!done(model, sigtau_count(model->problem, flags, &count)))
    return;
  const Points points =
      flags & SIGTAU_OPTIMA ? best_of(model, candidates_of(model)) : candidates_of(model);
  check_number(model, count, weight_of(model, points));
  CHECK_EQUAL(sigtau_answer(model->problem) == SIGTAU_UNSATISFIABLE, !points);
  if (points && model->sense && (flags & SIGTAU_OPTIMA))
    check_number(model, sigtau_bound(model->problem), model->objective.at[__builtin_ctzll(points)]);
  for (int i = 0; (flags & SIGTAU_MARGINALS) && i < model->user_variables; i++) {
    const sigtau_literal literal = random_bit(model->random) ? model->user[i] : -model->user[i];
    if (!done(model, sigtau_marginal(model->problem, literal, &count)))
      return;
    if (has(counted_variables(model), i))
      check_number(model, count, weight_of(model, points & truth_of(model, literal)));
    else
      CHECK(!count);
  }
}

static void check_point(Model *model) {
  const unsigned point = random_below(model->random, 1U << model->user_variables);
  sigtau_literal literals[MOST_USER_VARIABLES];
  for (int i = 0; i < model->user_variables; i++)
    literals[i] = has(point, i) ? model->user[i] : -model->user[i];
  const char *objective = NULL;
  const sigtau_status status =
      sigtau_check(model->problem, literals, (size_t)model->user_variables, &objective);
  if (status != SIGTAU_VIOLATED && !done(model, status))
    return;
  CHECK_EQUAL(status == SIGTAU_OK, has(model->feasible, point));
  /* Simplification keeps the objective's value only at solutions. */
  if (model->sense && status == SIGTAU_OK)
    check_number(model, objective, model->objective.at[point]);
}

static void write_and_read(Model *model) {
  const char *text = NULL;
  if (!done(model, sigtau_write_text(model->problem, "formula", 0, &text)))
    return;
  sigtau_problem *copy = handle_of(model->ctx, text);
  CHECK_EQUAL(sigtau_count(copy, SIGTAU_OPTIMA, &text), SIGTAU_OK);
  const Points best = best_of(model, solutions_of(model));
  check_number(model, text, RATIO(__builtin_popcountll(best)));
  if (best && model->sense)
    check_number(model, sigtau_bound(copy), model->objective.at[__builtin_ctzll(best)]);
}

static void explain(Model *model) {
  CHECK_EQUAL(sigtau_get(model->problem, SIGTAU_STATEMENTS), model->statement_count);
  if (!done(model, sigtau_explain(model->problem)))
    return;
  CHECK_EQUAL(sigtau_answer(model->problem),
              candidates_of(model) ? SIGTAU_SATISFIABLE : SIGTAU_UNSATISFIABLE);
  size_t count = 0;
  const size_t *members = sigtau_explanation(model->problem, &count);
  for (size_t dropped = 0; !candidates_of(model) && !model->simplified && dropped <= count;
       dropped++) {
    Points left = model->assumed;
    for (size_t k = 0; k < count; k++)
      left &= k == dropped ? UINT64_MAX : model->statements[members[k]];
    CHECK_EQUAL(left != 0, dropped < count);
  }
}

static void sample(Model *model) {
  enum { SAMPLES = 3 };
  for (int i = 0; i < model->user_variables; i++)
    if (int_sign(model->weights[i][0].numerator) <= 0 ||
        int_sign(model->weights[i][1].numerator) <= 0)
      return;
  const unsigned flags = random_bit(model->random) ? SIGTAU_OPTIMA : 0;
  if (!done(model, sigtau_sample(model->problem, SAMPLES, flags)))
    return;
  const Points points = flags ? best_of(model, candidates_of(model)) : candidates_of(model);
  CHECK_EQUAL(sigtau_solutions(model->problem), points ? SAMPLES : 0);
  for (size_t rank = 0; rank < sigtau_solutions(model->problem); rank++) {
    Points alike = points;
    for (int i = 0; i < model->user_variables; i++) {
      const sigtau_literal variable = model->user[i];
      CHECK_EQUAL(sigtau_is_counted(model->problem, variable), has(counted_variables(model), i));
      if (has(counted_variables(model), i))
        alike &=
            truth_of(model, sigtau_value(model->problem, rank, variable) ? variable : -variable);
    }
    CHECK(alike);
  }
}

/* The other steps that only ask are run on the restored problem. */
static void save_and_restore(Model *model) {
  const char *image = NULL;
  if (!done(model, sigtau_save(model->problem, &image)))
    return;
  Model *other = COPY_ARRAY(model->ctx, Model, model, 1);
  other->problem = handle_of(model->ctx, NULL);
  other->assumed = UINT64_MAX;
  CHECK_OK(sigtau_restore(other->problem, image));
  count_problem(other);
  explain(other);
}

static void run_sequence(Context *ctx, Random *random, bool faulty) {
  static void (*const questions[])(Model *) = {check_point,   solve_problem,  solve_problem,
                                               count_problem, write_and_read, solve_interrupted,
                                               explain,       sample,         save_and_restore};
  Model *model = NEW(ctx, Model);
  *model = (Model){
      ctx, random, handle_of(ctx, NULL), faulty, .feasible = UINT64_MAX, .assumed = UINT64_MAX};
  for (unsigned i = 0; i < POLYS; i++) {
    CHECK_EQUAL(sigtau_poly_new(model->problem, &model->polys[i]), SIGTAU_OK);
    model->values[i] = zero_table();
  }
  model->objective = zero_table();
  for (unsigned i = 0; i < MOST_USER_VARIABLES; i++)
    model->weights[i][0] = model->weights[i][1] = RATIO(1);
  for (unsigned step = 0; step < STEPS; step++) {
    const int64_t within = (int64_t)1 << random_between(random, 2, 9);
    const bool fails = faulty && random_bit(random);
    model->problem->ctx->task->limits->failing_allocation =
        fails ? random_between(random, 1, within) : 0;
    if (random_below(random, 3))
      change_at_random(model);
    else
      questions[random_below(random, LENGTH(questions))](model);
  }
}

PROPERTY(api, sequences_of_calls_match_the_model, 100) {
  run_sequence(ctx, random, false);
}

PROPERTY(api, calls_that_fail_change_nothing, 100) {
  run_sequence(ctx, random, true);
}
