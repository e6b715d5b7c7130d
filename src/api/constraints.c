/* The objective and the constraints. */
#include "api/arguments.h"
#include "api/poly.h"
#include "api/terms.h"
#include "base/doubles.h"

typedef struct Comparison {
  const sigtau_poly *poly;
  bool maximize;
  sigtau_relation relation;
  int64_t right;
  bool defines;
  sigtau_literal *variable;
} Comparison;

static void set_objective(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  const Comparison *comparison = arguments;
  const sigtau_poly *poly = comparison->poly;
  const Poly zero = {0};
  if (poly)
    problem_set_objective(handle->problem, import_poly(handle, poly), poly->value.denominator,
                          comparison->maximize);
  else
    problem_set_objective(handle->problem, poly_terms(&zero), SMALL(1), false);
  handle->problem->has_objective = poly != NULL;
  note_change(handle);
}

sigtau_status sigtau_minimize(sigtau_problem *problem, const sigtau_poly *objective) {
  return api_call(problem, __func__, SHORT_CALL, set_objective, &(Comparison){.poly = objective});
}

sigtau_status sigtau_maximize(sigtau_problem *problem, const sigtau_poly *objective) {
  return api_call(problem, __func__, SHORT_CALL, set_objective,
                  &(Comparison){.poly = objective, .maximize = true});
}

/* A statement is open while the problem has an origin for what is added. */
static bool in_statement(const sigtau_problem *handle) {
  return handle->problem->origin != NO_ORIGIN;
}

static void open_statement(Context *ctx, Problem *problem, const char *name) {
  if (name)
    expect_writable(ctx, name);
  problem->origin =
      origins_add(problem->ctx, &problem->origins, name ? name : "", name ? strlen(name) : 0, 0);
}

/* Opens a statement for one constraint, unless one is open. Returns the origin to go back to. */
static Origin enter_statement(Context *ctx, sigtau_problem *handle, const char *name) {
  const Origin outer = handle->problem->origin;
  if (!in_statement(handle))
    open_statement(ctx, handle->problem, name);
  else if (name)
    misuse(handle, "a row within a statement cannot have a name");
  return outer;
}

/* The left side is whole, so a strict comparison moves its bound by 1. */
static Relation import_relation(Context *ctx, sigtau_problem *handle, sigtau_relation relation,
                                Int *bound) {
  static const struct {
    Relation relation;
    int shift;
  } meanings[] = {
      [SIGTAU_AT_LEAST] = {AT_LEAST, 0}, [SIGTAU_AT_MOST] = {AT_MOST, 0},
      [SIGTAU_EQUAL] = {EQUAL, 0},       [SIGTAU_NOT_EQUAL] = {NOT_EQUAL, 0},
      [SIGTAU_GREATER] = {AT_LEAST, 1},  [SIGTAU_LESS] = {AT_MOST, -1},
  };
  if ((size_t)relation >= LENGTH(meanings))
    misuse(handle, "%d is no relation", (int)relation);
  int_add(ctx, bound, *bound, SMALL(meanings[relation].shift));
  return meanings[relation].relation;
}

static void add_comparison(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Comparison *comparison = arguments;
  Problem *problem = handle->problem;
  const Terms left = import_poly(handle, comparison->poly);
  Int bound = {0};
  int_set_i128(ctx, &bound, comparison->right);
  int_mul(ctx, &bound, bound, comparison->poly->value.denominator);
  const Relation relation = import_relation(ctx, handle, comparison->relation, &bound);
  if (comparison->defines) {
    const Var var = problem_define(problem, left, relation, bound);
    GIVE(comparison->variable, export_literal(make_lit(var, false)));
  } else {
    const Origin outer = enter_statement(ctx, handle, NULL);
    problem_require(problem, left, relation, bound);
    problem->origin = outer;
  }
  note_addition(handle);
}

sigtau_status sigtau_require(sigtau_problem *problem, const sigtau_poly *left,
                             sigtau_relation relation, int64_t right) {
  return api_call(problem, __func__, SHORT_CALL, add_comparison,
                  &(Comparison){.poly = left, .relation = relation, .right = right});
}

sigtau_status sigtau_define(sigtau_problem *problem, const sigtau_poly *left,
                            sigtau_relation relation, int64_t right, sigtau_literal *variable) {
  return api_call(problem, __func__, SHORT_CALL, add_comparison,
                  &(Comparison){left, false, relation, right, true, variable});
}

static void add_clause(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Literals *given = arguments;
  const Lits clause = import_literals(ctx, handle, given->data, given->size);
  const Origin outer = enter_statement(ctx, handle, NULL);
  problem_add_clause(handle->problem, SPAN(clause));
  handle->problem->origin = outer;
  note_addition(handle);
}

sigtau_status sigtau_add_clause(sigtau_problem *problem, const sigtau_literal *literals,
                                size_t count) {
  return api_call(problem, __func__, SHORT_CALL, add_clause, &(Literals){literals, count});
}

typedef struct Rows {
  size_t count;
  const size_t *sizes;
  const double *coefficients; /* This and the next move on with each row. */
  const sigtau_literal *factors;
  const sigtau_relation *relations;
  const double *rights;
  const char *const *names;
  Poly left; /* Scratch, as is the next. */
  VECTOR(double) numbers;
} Rows;

static bool is_clause(const Problem *problem, Terms left, Relation relation, Int bound) {
  for (size_t i = 0; i < left.size; i++)
    if (!int_is_one(term_at(left, i).coef) || term_at(left, i).factors.size != 1)
      return false;
  return relation == AT_LEAST && int_is_one(bound) && !has_bits(problem, left);
}

static void add_row(TermReader *reader, Rows *rows, size_t row) {
  Context *ctx = reader->ctx;
  sigtau_problem *handle = reader->handle;
  const size_t size = rows->sizes[row];
  if (size) {
    expect_pointer(handle, rows->coefficients, "the array of coefficients");
    expect_pointer(handle, rows->factors, "the array of factors");
  }
  rows->numbers.size = 0;
  APPEND(ctx, rows->numbers, rows->coefficients, size);
  PUSH(ctx, rows->numbers, rows->rights[row]);
  Doubles doubles = doubles_new(ctx, rows->numbers.data, size + 1);
  Int number = {0};
  poly_truncate(&rows->left, 0);
  for (size_t i = 0; i < size; i++, rows->coefficients++) {
    rows->factors = read_next_product(reader, rows->factors);
    doubles_sum(ctx, &number, &doubles, i, 1);
    append_product(reader, ctx, &rows->left, number);
  }
  doubles_sum(ctx, &number, &doubles, size, 1);
  const Relation relation = import_relation(ctx, handle, rows->relations[row], &number);
  if (is_clause(handle->problem, poly_terms(&rows->left), relation, number))
    problem_add_clause(handle->problem, SPAN(rows->left.products.lits));
  else
    problem_require(handle->problem, poly_terms(&rows->left), relation, number);
  int_clear(&number);
  int_clear(&doubles.denominator);
  release(doubles.decimals);
}

static void add_rows(Context *ctx, sigtau_problem *handle, void *arguments) {
  Rows *rows = arguments;
  if (!rows->count)
    return;
  expect_pointer(handle, rows->sizes, "the array of sizes");
  expect_pointer(handle, rows->relations, "the array of relations");
  expect_pointer(handle, rows->rights, "the array of right sides");
  TermReader reader = {.ctx = ctx, .handle = handle};
  for (size_t row = 0; row < rows->count; row++) {
    const Origin outer = enter_statement(ctx, handle, rows->names ? rows->names[row] : NULL);
    add_row(&reader, rows, row);
    handle->problem->origin = outer;
  }
  note_addition(handle);
}

sigtau_status sigtau_require_rows(sigtau_problem *problem, size_t count, const size_t *sizes,
                                  const double *coefficients, const sigtau_literal *factors,
                                  const sigtau_relation *relations, const double *rights,
                                  const char *const *names) {
  return api_call(problem, __func__, SHORT_CALL, add_rows,
                  &(Rows){count, sizes, coefficients, factors, relations, rights, .names = names});
}

static void begin_statement(Context *ctx, sigtau_problem *handle, void *arguments) {
  if (in_statement(handle))
    misuse(handle, "the last statement has not ended");
  open_statement(ctx, handle->problem, *(const char **)arguments);
  note_addition(handle);
}

sigtau_status sigtau_begin_statement(sigtau_problem *problem, const char *name) {
  return api_call(problem, __func__, SHORT_CALL, begin_statement, (void *)&name);
}

static void end_statement(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  (void)arguments;
  if (!in_statement(handle))
    misuse(handle, "no statement has begun");
  handle->problem->origin = NO_ORIGIN;
}

sigtau_status sigtau_end_statement(sigtau_problem *problem) {
  return api_call(problem, __func__, SHORT_CALL, end_statement, NULL);
}

typedef struct StatementQuery {
  size_t index;
  const char **name;
  size_t *line;
  const char **text;
} StatementQuery;

static void export_statement(Context *ctx, sigtau_problem *handle, void *arguments) {
  const StatementQuery *query = arguments;
  const Problem *problem = handle->problem;
  const Statements *statements = handle_statements(handle);
  if (query->index >= statements->origins.size)
    misuse(handle, "there is no statement %zu among %zu", query->index, statements->origins.size);
  const Origin origin = statements->origins.data[query->index];
  const VertexSpan rules = graph_neighbours(&statements->rules, (uint32_t)query->index);
  const char *name = statement_name(ctx, problem, origin);
  GIVE(query->text, quote_rules(ctx, &handle->quoter, rules, SIZE_MAX));
  GIVE(query->name, name);
  GIVE(query->line, origin_line(&problem->origins, origin));
}

sigtau_status sigtau_statement(sigtau_problem *problem, size_t index, const char **name,
                               size_t *line, const char **text) {
  return api_call(problem, __func__, SHORT_CALL, export_statement,
                  &(StatementQuery){index, name, line, text});
}
