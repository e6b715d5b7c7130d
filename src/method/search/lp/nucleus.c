/* GLPK factorizes only bases, so the matrix is given to it as a problem in which every column is
 * basic. All that can raise an error runs inside `guarded`, where nothing may `fail`. */
#include "method/search/lp/nucleus.h"

#include <glpk.h>
#include <math.h>
#include <setjmp.h>

#include "base/options.h"

struct Nucleus {
  Context *ctx;
  glp_prob *problem; /* NULL until it is needed, and void if `epoch` is not the task's. */
  unsigned epoch;
  uint32_t order;
  const uint32_t *starts;
  const Nonzero *entries;
  bool regular;
  size_t bytes; /* What GLPK has allocated for the factors. */
  Work solve_cost;
  VECTOR(int) indices; /* Both count from 1, as GLPK does. */
  VECTOR(double) numbers;
};

static bool glpk_is_reentrant(void) {
  return glp_config("TLS") != NULL;
}

static int stay_silent(void *data, const char *text) {
  (void)data;
  (void)text;
  return 1;
}

static void escape(void *target) {
  longjmp(*(jmp_buf *)target, 1);
}

static bool guarded(Nucleus *nucleus, void (*step)(Nucleus *)) {
  jmp_buf target;
  if (glp_init_env() > 1)
    return false;
  if (setjmp(target)) {
    glp_free_env();
    nucleus->ctx->task->glpk_epoch++;
    nucleus->ctx->statistics->lp_failures++;
    return false;
  }
  glp_term_hook(stay_silent, NULL);
  glp_error_hook(escape, &target);
  step(nucleus);
  glp_error_hook(NULL, NULL);
  return true;
}

bool nucleus_is_void(const Nucleus *nucleus) {
  return !nucleus->problem || nucleus->epoch != nucleus->ctx->task->glpk_epoch;
}

static void delete_problem(Nucleus *nucleus) {
  glp_delete_prob(nucleus->problem);
}

static void close_nucleus(void *nucleus) {
  if (!nucleus_is_void(nucleus))
    guarded(nucleus, delete_problem);
}

void nucleus_leave_thread(void) {
  if (glpk_is_reentrant())
    glp_free_env();
}

Nucleus *nucleus_new(Context *ctx) {
  if (!glpk_is_reentrant() || ctx->options->lp_failure < 0)
    fail(ctx, STATUS_INTERNAL,
         "this GLPK was built without thread-local storage, and is not safe to use: "
         "install one that was configured with --enable-reentrant");
  Nucleus *nucleus = NEW(ctx, Nucleus);
  nucleus->ctx = ctx;
  context_defer(ctx, close_nucleus, nucleus);
  return nucleus;
}

/* The problem is kept from one factorization to the next, and with it GLPK's work space. */
static void resize(Nucleus *nucleus) {
  if (nucleus_is_void(nucleus)) {
    nucleus->problem = glp_create_prob();
    nucleus->epoch = nucleus->ctx->task->glpk_epoch;
    nucleus->bytes = 0;
  }
  glp_prob *problem = nucleus->problem;
  const int old = glp_get_num_rows(problem);
  const int order = (int)nucleus->order;
  glp_load_matrix(problem, 0, NULL, NULL, NULL);
  if (order < old) {
    for (int i = 1; i <= old - order; i++)
      nucleus->indices.data[i] = order + i;
    glp_del_rows(problem, old - order, nucleus->indices.data);
    glp_del_cols(problem, old - order, nucleus->indices.data);
  } else if (order > old) {
    glp_add_rows(problem, order - old);
    glp_add_cols(problem, order - old);
  }
  for (int i = old + 1; i <= order; i++) {
    glp_set_row_stat(problem, i, GLP_NF);
    glp_set_col_stat(problem, i, GLP_BS);
  }
}

static size_t glpk_bytes(void) {
  size_t bytes = 0;
  glp_mem_usage(NULL, NULL, &bytes, NULL);
  return bytes;
}

static void factorize(Nucleus *nucleus) {
  resize(nucleus);
  const int64_t period = nucleus->ctx->options->lp_failure;
  if (period && nucleus->ctx->statistics->lp_factorizations % period == 0)
    glp_add_rows(nucleus->problem, 0);
  for (uint32_t column = 0; column < nucleus->order; column++) {
    int size = 0;
    for (uint32_t i = nucleus->starts[column]; i < nucleus->starts[column + 1]; i++) {
      nucleus->indices.data[++size] = (int)nucleus->entries[i].index + 1;
      nucleus->numbers.data[size] = -nucleus->entries[i].value; /* GLPK's basis holds -A. */
    }
    glp_set_mat_col(nucleus->problem, (int)column + 1, size, nucleus->indices.data,
                    nucleus->numbers.data);
  }
  const size_t before = glpk_bytes();
  nucleus->regular = glp_factorize(nucleus->problem) == 0;
  nucleus->bytes += glpk_bytes() - before;
}

/* GLPK does not tell the size of its factors. Elimination ends in a dense block, which is the
 * larger the more entries a column has beyond two, and which must fit in the memory that was taken.
 */
static double dense_order(const Nucleus *nucleus) {
  const double order = nucleus->order;
  const double excess = MAX(nucleus->starts[nucleus->order] - 2 * order, 0);
  const double room = MAX((double)nucleus->bytes - 200 * order, 0) / 100;
  return MIN(order * excess / (excess + 8 * order), sqrt(room));
}

bool nucleus_factorize(Nucleus *nucleus, uint32_t order, const uint32_t *starts,
                       const Nonzero *entries) {
  Context *ctx = nucleus->ctx;
  RESERVE(ctx, nucleus->indices, order + 1);
  RESERVE(ctx, nucleus->numbers, order + 1);
  nucleus->order = order;
  nucleus->starts = starts;
  nucleus->entries = entries;
  ctx->statistics->lp_factorizations++;
  if (!guarded(nucleus, factorize))
    return false;
  const double dense = dense_order(nucleus);
  nucleus->solve_cost = 50 + 14 * (Work)order + (Work)(starts[order] + dense * dense);
  spend(ctx, 2000 + 400 * (Work)order + 120 * (Work)starts[order] + (Work)(dense * dense * dense));
  return nucleus->regular;
}

void nucleus_solve(Nucleus *nucleus, double *vector, bool transposed) {
  memcpy(nucleus->numbers.data + 1, vector, nucleus->order * sizeof(double));
  (transposed ? glp_btran : glp_ftran)(nucleus->problem, nucleus->numbers.data);
  memcpy(vector, nucleus->numbers.data + 1, nucleus->order * sizeof(double));
  nucleus->ctx->task->work += nucleus->solve_cost;
}
