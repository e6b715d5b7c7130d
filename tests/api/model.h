/* A model of a handle that keeps a truth table for everything, and the steps that change both. */
#ifndef SIGTAU_TESTS_API_MODEL_H
#define SIGTAU_TESTS_API_MODEL_H

#include "api/handles.h"

enum {
  MOST_USER_VARIABLES = 6,
  POINTS = 1 << MOST_USER_VARIABLES,
  MOST_VARIABLES = 12,
  POLYS = 3,
  MOST_LITERALS = 4,
  STEPS = 60,
  ROWS = 2,
  WIDEST_VALUE = 400, /* Bits, past which a polynomial is no longer multiplied. */
};

/* Bit p says whether something holds at point p, whose bit i is the user's variable i. */
typedef uint64_t Points;

typedef struct Table {
  Ratio at[POINTS];
} Table;

typedef struct Model {
  Context *ctx;
  Random *random;
  sigtau_problem *problem;
  bool faulty;
  sigtau_poly *polys[POLYS];
  Table values[POLYS];

  int variables;
  int user_variables;
  sigtau_literal user[MOST_USER_VARIABLES];
  Points truth[MOST_VARIABLES + 1];
  Points feasible;
  int sense; /* 1 minimizes, -1 maximizes, and 0 has no objective. */
  Table objective;
  Ratio weights[MOST_USER_VARIABLES][2];
  bool projected;
  unsigned shown;
  Points assumed;
  Points statements[STEPS * ROWS]; /* Where each holds. */
  size_t statement_count;
  bool simplified; /* So that a statement may no longer say what it did. */
} Model;

typedef struct Drawn {
  sigtau_literal literals[MOST_LITERALS + 1];
  size_t count;
  Points all; /* Where all of them hold, and where any does. */
  Points any;
} Drawn;

static inline bool has(Points points, unsigned point) {
  return points >> point & 1;
}

static inline int compare(Context *ctx, Ratio a, Ratio b) {
  Ratio difference = RATIO(0);
  ratio_sub(ctx, &difference, a, b);
  return int_sign(difference.numerator);
}

static inline Table zero_table(void) {
  Table table;
  for (unsigned p = 0; p < POINTS; p++)
    table.at[p] = RATIO(0);
  return table;
}

static inline Ratio combined(Model *model, void (*operation)(Context *, Ratio *, Ratio, Ratio),
                             Ratio a, Ratio b) {
  Ratio result = RATIO(0);
  operation(model->ctx, &result, a, b);
  return result;
}

static inline void add_where(Model *model, Table *table, Ratio coef, Points where) {
  for (unsigned p = 0; p < POINTS; p++)
    if (has(where, p))
      table->at[p] = combined(model, ratio_add, table->at[p], coef);
}

static inline Points truth_of(const Model *model, sigtau_literal literal) {
  return literal > 0 ? model->truth[literal] : ~model->truth[-literal];
}

/* The feasible points, without those that only set variables which do not exist yet. */
static inline Points solutions_of(const Model *model) {
  return model->feasible & (UINT64_MAX >> (POINTS - (1U << model->user_variables)));
}

/* Those of them that agree with the assumptions. */
static inline Points candidates_of(const Model *model) {
  return solutions_of(model) & model->assumed;
}

static inline void note_statement(Model *model, Points holds) {
  model->feasible &= holds;
  model->statements[model->statement_count++] = holds;
}

static inline Drawn draw_literals(Model *model, size_t least) {
  Drawn drawn = {.all = UINT64_MAX};
  const size_t count = (size_t)random_between(model->random, (int64_t)least, MOST_LITERALS);
  while (model->variables && drawn.count < count) {
    const sigtau_literal variable = 1 + random_below(model->random, model->variables);
    const sigtau_literal literal = random_below(model->random, 3) ? variable : -variable;
    drawn.literals[drawn.count++] = literal;
    drawn.all &= truth_of(model, literal);
    drawn.any |= truth_of(model, literal);
  }
  return drawn;
}

static inline Ratio parsed(Model *model, const char *text) {
  Ratio number = RATIO(0);
  CHECK(text && ratio_parse(model->ctx, &number, text, strlen(text)));
  return number;
}

static inline const char *draw_number(Model *model) {
  static const char *const numbers[] = {"0",   "1",    "-1",  "2",    "-3",
                                        "0.5", "-1/3", "2/7", "1e-2", "-36893488147419103233"};
  return numbers[random_below(model->random, LENGTH(numbers))];
}

static inline void check_number(Model *model, const char *found, Ratio expected) {
  CHECK(found);
  CHECK_TEXT(found, ratio_text(model->ctx, expected));
}

static inline bool done(Model *model, sigtau_status status) {
  if (status != SIGTAU_OK && !(model->faulty && status == SIGTAU_NO_MEMORY))
    test_fail(__FILE__, __LINE__, "status %d: %s", status, sigtau_message(model->problem));
  return status == SIGTAU_OK;
}

/* As `done`, for a call that changes the problem, and so must discard its answer. */
static inline bool changed(Model *model, sigtau_status status) {
  if (!done(model, status))
    return false;
  CHECK_EQUAL(sigtau_answer(model->problem), SIGTAU_UNKNOWN);
  CHECK(!sigtau_values(model->problem, 0) && !sigtau_bound(model->problem));
  return true;
}

/* Makes one random call that changes a polynomial, the problem or the assumptions. */
void change_at_random(Model *model);

#endif
