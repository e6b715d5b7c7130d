/* Changes are recorded here and handed to GLPK inside `guarded`, the only place that calls it. A
 * guarded step must not `fail`, so the arrays that it fills are reserved beforehand. */
#include "method/search/lp/simplex.h"

#include <float.h>
#include <glpk.h>
#include <math.h>
#include <setjmp.h>

#include "base/options.h"
#include "engine/engine.h"

typedef struct Session {
  glp_prob *program; /* NULL until it is built, and void if `epoch` is not the task's. */
  unsigned epoch;
  int *column_of;     /* By variable, from 1; 0 for none. */
  int8_t *fixed;      /* By column: its value as GLPK has it. */
  double constant;    /* The cost with every column at 0. */
  size_t sent;        /* The active rows that GLPK has. */
  VECTOR(int) doomed; /* From index 1: GLPK's numbers of the rows to delete. */
  VECTOR(bool) tight; /* By active row, in the last solve. */
  Basis basis;
  bool loading; /* Whether the next solve starts from the basis of `tight` and `marks`. */
  bool *marks;  /* By variable: basic. */
  VECTOR(int) indices;
  VECTOR(double) numbers;
} Session;

typedef struct Solve {
  const int8_t *values;
  int pivots;
  double limit;
  SimplexStatus status;
} Solve;

typedef struct Tableau {
  int variable; /* In GLPK's numbering: rows first. */
  Multipliers *multipliers;
} Tableau;

static int stay_silent(void *data, const char *text) {
  (void)data;
  (void)text;
  return 1;
}

static void escape(void *target) {
  longjmp(*(jmp_buf *)target, 1);
}

static bool is_built(const Simplex *simplex) {
  return simplex->session->program && simplex->session->epoch == simplex->ctx->task->glpk_epoch;
}

static bool guarded(Simplex *simplex, void (*step)(Simplex *, void *), void *data) {
  jmp_buf target;
  if (glp_init_env() > 1)
    return false;
  if (setjmp(target)) {
    glp_free_env();
    simplex->ctx->task->glpk_epoch++;
    simplex->ctx->statistics->lp_failures++;
    return false;
  }
  glp_term_hook(stay_silent, NULL);
  glp_error_hook(escape, &target);
  step(simplex, data);
  glp_error_hook(NULL, NULL);
  return true;
}

static void delete_program(Simplex *simplex, void *unused) {
  (void)unused;
  glp_delete_prob(simplex->session->program);
}

static void close_session(void *simplex) {
  if (is_built(simplex))
    guarded(simplex, delete_program, NULL);
}

void simplex_leave_thread(void) {
  glp_free_env();
}

Simplex *simplex_new(Context *ctx, RowPool *pool, const Costs *costs, const int8_t *values,
                     Var variables) {
  Simplex *simplex = NEW(ctx, Simplex);
  Session *session = NEW(ctx, Session);
  *simplex = (Simplex){.ctx = ctx, .pool = pool, .costs = costs, .session = session};
  simplex->point = NEW_ARRAY(ctx, double, 2 * (size_t)variables);
  session->column_of = NEW_ARRAY(ctx, int, variables);
  session->marks = NEW_ARRAY(ctx, bool, variables);
  for (Var var = 0; var < variables; var++) {
    const int8_t value = values[make_lit(var, false)];
    simplex->point[make_lit(var, value != IS_TRUE)] = 1;
    if (value == IS_OPEN) {
      PUSH(ctx, simplex->columns, var);
      session->column_of[var] = (int)simplex->columns.size;
    }
  }
  session->fixed = NEW_ARRAY(ctx, int8_t, simplex->columns.size + 1);
  FOR_EACH (saving, costs->savings) {
    session->constant += saving->coef * simplex->point[lit_not(saving->lit)];
  }
  context_defer(ctx, close_session, simplex);
  return simplex;
}

void simplex_activate(Simplex *simplex, uint32_t row) {
  PoolRow *header = &simplex->pool->rows.data[row];
  PUSH(simplex->ctx, simplex->rows, row);
  PUSH(simplex->ctx, simplex->session->tight, true);
  header->active = true;
  header->age = 0;
  simplex->nonzeros += header->size;
}

static bool may_retire(const Simplex *simplex, size_t index, uint32_t age, uint32_t shortest) {
  const PoolRow *header = &simplex->pool->rows.data[simplex->rows.data[index]];
  return !simplex->session->tight.data[index] && !header->equal && header->age > age &&
         (header->cut || header->size >= shortest);
}

void simplex_retire(Simplex *simplex, uint32_t age, uint32_t shortest) {
  Session *session = simplex->session;
  size_t freed = 0;
  for (size_t i = 0; i < simplex->rows.size; i++)
    if (may_retire(simplex, i, age, shortest))
      freed += 4 + simplex->pool->rows.data[simplex->rows.data[i]].size;
  if (freed <= (4 * simplex->rows.size + simplex->nonzeros) / 16 || session->doomed.size ||
      session->loading)
    return;
  PUSH(simplex->ctx, session->doomed, 0);
  size_t kept = 0;
  for (size_t i = 0; i < simplex->rows.size; i++) {
    PoolRow *header = &simplex->pool->rows.data[simplex->rows.data[i]];
    if (may_retire(simplex, i, age, shortest)) {
      PUSH(simplex->ctx, session->doomed, (int)i + 1);
      header->active = false;
      simplex->nonzeros -= header->size;
    } else {
      session->tight.data[kept] = session->tight.data[i];
      simplex->rows.data[kept++] = simplex->rows.data[i];
    }
  }
  session->sent -= simplex->rows.size - kept;
  simplex->rows.size = session->tight.size = kept;
}

static void build_columns(Simplex *simplex) {
  Session *session = simplex->session;
  glp_prob *program = session->program = glp_create_prob();
  session->epoch = simplex->ctx->task->glpk_epoch;
  session->sent = session->doomed.size = 0;
  glp_add_cols(program, (int)simplex->columns.size);
  for (int column = 1; column <= (int)simplex->columns.size; column++) {
    glp_set_col_bnds(program, column, GLP_DB, 0, 1);
    session->fixed[column] = IS_OPEN;
  }
  FOR_EACH (saving, simplex->costs->savings) {
    const int column = session->column_of[lit_var(saving->lit)];
    if (!column)
      continue;
    glp_set_obj_coef(program, column, lit_negated(saving->lit) ? saving->coef : -saving->coef);
    glp_set_col_stat(program, column, lit_negated(saving->lit) ? GLP_NL : GLP_NU);
  }
  glp_set_obj_coef(program, 0, session->constant);
}

/* GLPK sees each row divided by this. */
static double row_scale(const Simplex *simplex, size_t index) {
  return simplex->pool->rows.data[simplex->rows.data[index]].largest;
}

static void send_rows(Simplex *simplex) {
  Session *session = simplex->session;
  if (session->doomed.size > 1)
    glp_del_rows(session->program, (int)session->doomed.size - 1, session->doomed.data);
  session->doomed.size = 0;
  if (session->sent < simplex->rows.size)
    glp_add_rows(session->program, (int)(simplex->rows.size - session->sent));
  for (; session->sent < simplex->rows.size; session->sent++) {
    const uint32_t row = simplex->rows.data[session->sent];
    const Inequality inequality = rows_at(simplex->pool, row);
    const double scale = row_scale(simplex, session->sent);
    int64_t bound = inequality.degree;
    for (size_t i = 0; i < inequality.size; i++) {
      const Summand summand = inequality.data[i];
      session->indices.data[i + 1] = session->column_of[lit_var(summand.lit)];
      session->numbers.data[i + 1] =
          (lit_negated(summand.lit) ? -summand.coef : summand.coef) / scale;
      bound -= lit_negated(summand.lit) ? summand.coef : 0;
    }
    const int number = (int)session->sent + 1;
    glp_set_mat_row(session->program, number, (int)inequality.size, session->indices.data,
                    session->numbers.data);
    glp_set_row_bnds(session->program, number,
                     simplex->pool->rows.data[row].equal ? GLP_FX : GLP_LO, (double)bound / scale,
                     0);
    simplex->ctx->task->work += 200 + 60 * (Work)inequality.size;
  }
}

static void send_bounds(Simplex *simplex, const int8_t *values) {
  Session *session = simplex->session;
  for (int column = 1; column <= (int)simplex->columns.size; column++) {
    const int8_t value = values[make_lit(simplex->columns.data[column - 1], false)];
    if (value != session->fixed[column])
      glp_set_col_bnds(session->program, column, value == IS_OPEN ? GLP_DB : GLP_FX,
                       value == IS_TRUE, 1);
    session->fixed[column] = value;
  }
}

static void send_basis(Simplex *simplex) {
  Session *session = simplex->session;
  for (size_t i = 0; i < simplex->rows.size; i++)
    glp_set_row_stat(session->program, (int)i + 1, session->tight.data[i] ? GLP_NL : GLP_BS);
  for (int column = 1; column <= (int)simplex->columns.size; column++) {
    const bool basic = session->marks[simplex->columns.data[column - 1]];
    if (basic != (glp_get_col_stat(session->program, column) == GLP_BS))
      glp_set_col_stat(session->program, column, basic ? GLP_BS : GLP_NL);
  }
}

static void add_multiplier(const Simplex *simplex, Multipliers *multipliers, size_t index,
                           double value) {
  if (value != 0 && isfinite(value))
    multipliers->data[multipliers->size++] =
        (Multiplier){value / row_scale(simplex, index), simplex->rows.data[index]};
}

static void read_tableau_row(Simplex *simplex, void *data) {
  const Tableau *tableau = data;
  Session *session = simplex->session;
  const int rows = (int)simplex->rows.size;
  tableau->multipliers->size = 0;
  if (!glp_bf_exists(session->program) && glp_factorize(session->program) != 0)
    return;
  const int place = tableau->variable <= rows
                        ? glp_get_row_bind(session->program, tableau->variable)
                        : glp_get_col_bind(session->program, tableau->variable - rows);
  if (!place)
    return;
  double *inverse_row = session->numbers.data;
  memset(inverse_row, 0, (simplex->rows.size + 1) * sizeof(double));
  inverse_row[place] = 1;
  glp_btran(session->program, inverse_row);
  for (int i = 1; i <= rows; i++)
    if (fabs(inverse_row[i]) > 1e-11)
      add_multiplier(simplex, tableau->multipliers, (size_t)i - 1, inverse_row[i]);
}

static void read_solution(Simplex *simplex, bool aging) {
  Session *session = simplex->session;
  session->basis.size = simplex->multipliers.size = 0;
  for (int column = 1; column <= (int)simplex->columns.size; column++) {
    const Var var = simplex->columns.data[column - 1];
    const double value = glp_get_col_prim(session->program, column);
    simplex->point[make_lit(var, false)] = value > 0 ? MIN(value, 1) : 0;
    simplex->point[make_lit(var, true)] = 1 - simplex->point[make_lit(var, false)];
    if (glp_get_col_stat(session->program, column) == GLP_BS)
      session->basis.data[session->basis.size++] = var;
  }
  for (size_t i = 0; i < simplex->rows.size; i++) {
    const bool tight = glp_get_row_stat(session->program, (int)i + 1) != GLP_BS;
    PoolRow *header = &simplex->pool->rows.data[simplex->rows.data[i]];
    session->tight.data[i] = tight;
    header->age = tight ? 0 : header->age + aging;
    if (tight) {
      session->basis.data[session->basis.size++] = simplex->rows.data[i];
      add_multiplier(simplex, &simplex->multipliers, i,
                     glp_get_row_dual(session->program, (int)i + 1));
    }
  }
}

static SimplexStatus run_glpk(Simplex *simplex, const Solve *solve) {
  glp_prob *program = simplex->session->program;
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.msg_lev = GLP_MSG_OFF;
  settings.meth = GLP_DUAL;
  settings.r_test = GLP_RT_FLIP;
  settings.it_lim = solve->pivots;
  settings.obj_ul = MIN(solve->limit, DBL_MAX);
  glp_set_it_cnt(program, 0);
  int code = glp_simplex(program, &settings);
  if (code == GLP_EBADB || code == GLP_ESING || code == GLP_ECOND || code == GLP_EFAIL) {
    glp_std_basis(program);
    settings.meth = GLP_DUALP;
    settings.r_test = GLP_RT_HAR;
    code = glp_simplex(program, &settings);
  }
  simplex->pivots = glp_get_it_cnt(program);
  if (code == GLP_EOBJUL)
    return SIMPLEX_PAST_LIMIT;
  if (code == GLP_EITLIM)
    return SIMPLEX_UNFINISHED;
  if (code == 0 && glp_get_status(program) == GLP_OPT)
    return SIMPLEX_OPTIMAL;
  return code == 0 && glp_get_prim_stat(program) == GLP_NOFEAS ? SIMPLEX_INFEASIBLE
                                                               : SIMPLEX_FAILED;
}

static void solve_step(Simplex *simplex, void *data) {
  Solve *solve = data;
  Session *session = simplex->session;
  if (!is_built(simplex))
    build_columns(simplex);
  const int64_t period = simplex->ctx->options->lp_failure;
  if (period && (simplex->ctx->statistics->lp_solves + 1) % period == 0)
    glp_add_rows(session->program, 0);
  send_rows(simplex);
  send_bounds(simplex, solve->values);
  if (session->loading)
    send_basis(simplex);
  solve->status = run_glpk(simplex, solve);
  simplex->value = glp_get_obj_val(session->program);
  if (solve->status == SIMPLEX_FAILED)
    return;
  read_solution(simplex, solve->status == SIMPLEX_OPTIMAL);
  const int ray = glp_get_unbnd_ray(session->program);
  if (solve->status == SIMPLEX_INFEASIBLE && ray)
    read_tableau_row(simplex, &(Tableau){ray, &simplex->multipliers});
}

Work simplex_pivot_cost(const Simplex *simplex) {
  return 3000 + 100 * (Work)simplex->rows.size + 20 * (Work)simplex->columns.size +
         2 * (Work)simplex->nonzeros;
}

SimplexStatus simplex_solve(Simplex *simplex, const int8_t *values, int64_t pivots, double limit) {
  Context *ctx = simplex->ctx;
  Session *session = simplex->session;
  const size_t dimension = simplex->rows.size + simplex->columns.size + 1;
  RESERVE(ctx, session->indices, dimension);
  RESERVE(ctx, session->numbers, dimension);
  RESERVE(ctx, session->basis, dimension);
  RESERVE(ctx, simplex->multipliers, simplex->rows.size);
  Solve solve = {values, (int)MIN(pivots, INT32_MAX / 2), limit, SIMPLEX_FAILED};
  simplex->pivots = 0;
  if (!guarded(simplex, solve_step, &solve) || !isfinite(simplex->value))
    solve.status = SIMPLEX_FAILED;
  session->loading = false;
  ctx->statistics->lp_solves++;
  ctx->statistics->lp_pivots += simplex->pivots;
  spend(ctx, 20 * MICROSECOND + 300 * (Work)dimension + 40 * (Work)simplex->nonzeros +
                 simplex->pivots * simplex_pivot_cost(simplex));
  return solve.status;
}

bool simplex_tableau_row(Simplex *simplex, Var var, Multipliers *multipliers) {
  const Session *session = simplex->session;
  if (!is_built(simplex) || session->sent != simplex->rows.size || session->doomed.size)
    return false;
  RESERVE(simplex->ctx, *multipliers, simplex->rows.size);
  Tableau tableau = {(int)simplex->rows.size + session->column_of[var], multipliers};
  spend(simplex->ctx, 40 * (Work)simplex->rows.size);
  return guarded(simplex, read_tableau_row, &tableau) && multipliers->size;
}

void simplex_save_basis(const Simplex *simplex, Context *ctx, Basis *basis) {
  basis->size = 0;
  APPEND(ctx, *basis, simplex->session->basis.data, simplex->session->basis.size);
}

void simplex_load_basis(Simplex *simplex, const Basis *basis) {
  Session *session = simplex->session;
  PoolRow *headers = simplex->pool->rows.data;
  const size_t rank = basis->size / 2;
  if (!rank)
    return;
  const uint32_t *tight_rows = basis->data + rank;
  for (size_t i = 0; i < rank; i++)
    if (!session->column_of[basis->data[i]] || !headers[tight_rows[i]].size)
      return;
  FOR_EACH (var, simplex->columns) {
    session->marks[*var] = false;
  }
  for (size_t i = 0; i < rank; i++) {
    session->marks[basis->data[i]] = true;
    if (!headers[tight_rows[i]].active)
      simplex_activate(simplex, tight_rows[i]);
    headers[tight_rows[i]].marked = true;
  }
  for (size_t i = 0; i < simplex->rows.size; i++) {
    session->tight.data[i] = headers[simplex->rows.data[i]].marked;
    headers[simplex->rows.data[i]].marked = false;
  }
  session->loading = true;
}
