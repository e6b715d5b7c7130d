#include "solve/worker.h"

#include "base/pool.h"
#include "method/search/search.h"
#include "support/oracle.h"

/* A coordinator that gives one piece of work, answers no report, and then ends the run. */
typedef struct Silence {
  const Problem *problem;
  bool ordered;
  bool *last; /* The latest solution reported. */
  bool has_solution;
  bool asked;
} Silence;

static void hear(void *data, const Report *report) {
  Silence *silence = data;
  if (report->solution.size)
    memcpy(silence->last, report->solution.data, report->solution.size);
  silence->has_solution |= report->solution.size > 0;
}

static bool has_no_orders(void *data) {
  ((Silence *)data)->asked = true;
  return false;
}

static bool order_once(void *data, Orders *orders) {
  Silence *silence = data;
  orders->problem = silence->problem;
  const bool first = !silence->ordered;
  silence->ordered = true;
  return first;
}

static void work(Worker *worker, void *data) {
  worker_run(worker->ctx, 0, &(Link){.interval = -1, hear, has_no_orders, order_once, data});
}

/* With no interval it reports before it has worked, and solves the problem while it waits. */
PROPERTY(worker, a_solution_found_while_waiting_for_orders_is_reported, 10) {
  const Shape shape = {.variables = 10, .objective_terms = 30, .objective_degree = 3};
  const Problem *problem = random_problem(ctx, random, shape);
  Silence silence = {problem, .last = NEW_ARRAY(ctx, bool, problem->variables)};
  pool_run(ctx, &(PoolJob){1, work, search_leave_thread, NULL, &silence});
  CHECK(silence.asked && silence.has_solution);
  Int value = {0};
  terms_evaluate(ctx, &value, poly_terms(&problem->objective), silence.last);
  CHECK_INT(value, enumerate(ctx, problem).optimum);
}
