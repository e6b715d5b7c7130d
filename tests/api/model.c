#include "api/model.h"

static void add_variable(Model *model) {
  if (model->user_variables == MOST_USER_VARIABLES || model->variables == MOST_VARIABLES)
    return;
  const char name[] = {(char)('a' + model->user_variables), '\0'};
  sigtau_literal variable = 0;
  if (!changed(model, random_bit(model->random)
                          ? sigtau_variable(model->problem, name, &variable)
                          : sigtau_add_variables(model->problem, 1, &variable)))
    return;
  CHECK_EQUAL(variable, ++model->variables);
  for (unsigned p = 0; p < POINTS; p++)
    model->truth[variable] |= (Points)has(p, model->user_variables) << p;
  model->user[model->user_variables++] = variable;
}

static void add_term(Model *model) {
  const unsigned i = random_below(model->random, POLYS);
  const Drawn drawn = draw_literals(model, 0);
  const char *text = draw_number(model);
  const int64_t word =
      random_below(model->random, 8) ? random_between(model->random, -4, 4) : INT64_MIN;
  Ratio coef = RATIO(0);
  int_set_i128(model->ctx, &coef.numerator, word);
  sigtau_poly *poly = model->polys[i];
  const bool as_text = random_below(model->random, 3) == 0;
  const sigtau_status status =
      as_text ? sigtau_poly_add_term_text(poly, text, drawn.literals, drawn.count)
              : sigtau_poly_add_term(poly, word, drawn.literals, drawn.count);
  if (done(model, status))
    add_where(model, &model->values[i], as_text ? parsed(model, text) : coef, drawn.all);
}

static void add_terms(Model *model) {
  enum { TERMS = 3 };
  const unsigned i = random_below(model->random, POLYS);
  const bool as_text = random_bit(model->random);
  Table sum = model->values[i];
  int64_t words[TERMS];
  const char *texts[TERMS];
  VECTOR(sigtau_literal) factors = {0};
  for (unsigned t = 0; t < TERMS; t++) {
    const Drawn drawn = draw_literals(model, 0);
    APPEND(model->ctx, factors, drawn.literals, drawn.count + 1);
    words[t] = random_between(model->random, -9, 9);
    texts[t] = draw_number(model);
    add_where(model, &sum, as_text ? parsed(model, texts[t]) : RATIO(words[t]), drawn.all);
  }
  if (done(model, as_text ? sigtau_poly_add_terms_text(model->polys[i], texts, factors.data, TERMS)
                          : sigtau_poly_add_terms(model->polys[i], words, factors.data, TERMS)))
    model->values[i] = sum;
}

static bool is_wide(const Table *table) {
  for (unsigned p = 0; p < POINTS; p++)
    if (int_bits(table->at[p].numerator) + int_bits(table->at[p].denominator) > WIDEST_VALUE)
      return true;
  return false;
}

static void do_arithmetic(Model *model) {
  enum { ADD, MULTIPLY, SCALE, POWER, KINDS };
  const unsigned i = random_below(model->random, POLYS);
  const unsigned j = random_below(model->random, POLYS);
  if (is_wide(&model->values[i]) || is_wide(&model->values[j]))
    return;
  const unsigned kind = random_below(model->random, KINDS);
  const unsigned exponent = random_below(model->random, 4);
  const char *factor = draw_number(model);
  sigtau_poly *poly = model->polys[i];
  if (!done(model, kind == ADD        ? sigtau_poly_add(poly, model->polys[j])
                   : kind == MULTIPLY ? sigtau_poly_multiply(poly, model->polys[j])
                   : kind == SCALE    ? sigtau_poly_scale(poly, factor)
                                      : sigtau_poly_power(poly, exponent)))
    return;
  const Ratio scale = parsed(model, factor);
  for (unsigned p = 0; p < POINTS; p++) {
    const Ratio own = model->values[i].at[p];
    Ratio value = RATIO(1);
    for (unsigned k = 0; kind == POWER && k < exponent; k++)
      value = combined(model, ratio_mul, value, own);
    if (kind != POWER)
      value = combined(model, kind == ADD ? ratio_add : ratio_mul, own,
                       kind == SCALE ? scale : model->values[j].at[p]);
    model->values[i].at[p] = value;
  }
}

static void renew_poly(Model *model) {
  const unsigned i = random_below(model->random, POLYS);
  sigtau_poly *poly = NULL;
  if (!done(model, sigtau_poly_new(model->problem, &poly)))
    return;
  sigtau_poly_free(model->polys[i]);
  model->polys[i] = poly;
  model->values[i] = zero_table();
}

static void read_terms(Model *model) {
  const unsigned i = random_below(model->random, POLYS);
  const unsigned flags = random_bit(model->random) ? SIGTAU_KEEP_NEGATIONS : 0;
  size_t terms = 0;
  if (!done(model, sigtau_poly_simplify(model->polys[i], flags, &terms)))
    return;
  Table sum = zero_table();
  for (size_t t = 0; t < terms; t++) {
    const char *coef = NULL;
    const sigtau_literal *factors = NULL;
    size_t count = 0;
    if (!done(model, sigtau_poly_term(model->polys[i], t, &coef, &factors, &count)))
      return;
    Points where = UINT64_MAX;
    for (size_t k = 0; k < count; k++) {
      CHECK(flags || factors[k] > 0);
      where &= truth_of(model, factors[k]);
    }
    CHECK(strcmp(coef, "0") != 0);
    add_where(model, &sum, parsed(model, coef), where);
  }
  for (unsigned p = 0; p < POINTS; p++)
    CHECK_EQUAL(compare(model->ctx, sum.at[p], model->values[i].at[p]), 0);
}

static void set_objective(Model *model) {
  const unsigned i = random_below(model->random, POLYS);
  const int sense = random_bit(model->random) ? 1 : -1;
  const sigtau_poly *poly = random_below(model->random, 8) ? model->polys[i] : NULL;
  if (changed(model, (sense > 0 ? sigtau_minimize : sigtau_maximize)(model->problem, poly))) {
    model->sense = poly ? sense : 0;
    model->objective = model->values[i];
  }
}

static void add_comparison(Model *model) {
  const unsigned i = random_below(model->random, POLYS);
  const sigtau_relation relation = (sigtau_relation)random_below(model->random, SIGTAU_LESS + 1);
  const int64_t right = random_between(model->random, -2, 2);
  Points holds = 0;
  for (unsigned p = 0; p < POINTS; p++) {
    const int order = compare(model->ctx, model->values[i].at[p], RATIO(right));
    const bool outcomes[] = {order >= 0, order <= 0, order == 0, order != 0, order > 0, order < 0};
    holds |= (Points)outcomes[relation] << p;
  }
  /* Most sequences should keep some solutions to the end. */
  const bool harmless = (holds & solutions_of(model)) || random_below(model->random, 16) == 0;
  sigtau_literal variable = 0;
  if (harmless && random_bit(model->random)) {
    if (changed(model, sigtau_require(model->problem, model->polys[i], relation, right)))
      note_statement(model, holds);
  } else if (model->variables < MOST_VARIABLES &&
             changed(model,
                     sigtau_define(model->problem, model->polys[i], relation, right, &variable))) {
    CHECK_EQUAL(variable, ++model->variables);
    model->truth[variable] = holds;
  }
}

static void add_clause(Model *model) {
  const Drawn drawn = draw_literals(model, 1);
  if ((drawn.any & solutions_of(model)) &&
      changed(model, sigtau_add_clause(model->problem, drawn.literals, drawn.count)))
    note_statement(model, drawn.any);
}

static void shape_counts(Model *model) {
  if (!model->user_variables)
    return;
  if (random_bit(model->random)) {
    const unsigned i = random_below(model->random, model->user_variables);
    const char *texts[] = {draw_number(model), draw_number(model)};
    if (changed(model, sigtau_set_weights(model->problem, model->user[i], texts[1], texts[0])))
      for (unsigned value = 0; value < 2; value++)
        model->weights[i][value] = parsed(model, texts[value]);
    return;
  }
  const bool projected = random_bit(model->random);
  const unsigned shown = projected ? random_below(model->random, 1U << model->user_variables) : 0;
  sigtau_literal variables[MOST_USER_VARIABLES];
  size_t count = 0;
  for (int i = 0; i < model->user_variables; i++)
    if (has(shown, i))
      variables[count++] = model->user[i];
  if (changed(model, sigtau_project(model->problem, projected ? variables : NULL, count))) {
    model->projected = projected;
    model->shown = shown;
  }
}

static void simplify(Model *model) {
  model->simplified |=
      changed(model, sigtau_simplify(model->problem,
                                     random_bit(model->random) ? SIGTAU_KEEP_NEGATIONS : 0));
  CHECK_EQUAL(sigtau_get(model->problem, SIGTAU_VARIABLES), model->variables);
  /* It may add one statement, of consequences. */
  if ((size_t)sigtau_get(model->problem, SIGTAU_STATEMENTS) > model->statement_count)
    note_statement(model, model->feasible);
}

/* Each row has two terms, with coefficients in tenths. */
static void add_rows(Model *model) {
  const size_t sizes[ROWS] = {2, 2};
  const sigtau_relation relations[ROWS] = {SIGTAU_AT_LEAST, SIGTAU_LESS};
  const char *const names[ROWS] = {NULL, "row"};
  double coefficients[2 * ROWS];
  double rights[ROWS];
  Points holds[ROWS] = {0};
  VECTOR(sigtau_literal) factors = {0};
  for (size_t row = 0; row < ROWS; row++) {
    const int64_t right = random_between(model->random, -3, 3);
    int64_t sums[POINTS] = {0};
    for (size_t t = 2 * row; t < 2 * row + 2; t++) {
      const Drawn drawn = draw_literals(model, 0);
      const int64_t tenths = random_between(model->random, -3, 3);
      APPEND(model->ctx, factors, drawn.literals, drawn.count + 1);
      coefficients[t] = (double)tenths / 10;
      for (unsigned p = 0; p < POINTS; p++)
        sums[p] += tenths * has(drawn.all, p);
    }
    rights[row] = (double)right / 10;
    for (unsigned p = 0; p < POINTS; p++)
      holds[row] |= (Points)((sums[p] >= right) == (relations[row] == SIGTAU_AT_LEAST)) << p;
  }
  if ((holds[0] & holds[1] & solutions_of(model)) &&
      changed(model, sigtau_require_rows(model->problem, ROWS, sizes, coefficients, factors.data,
                                         relations, rights, names)))
    for (size_t row = 0; row < ROWS; row++)
      note_statement(model, holds[row]);
}

/* What it adds would leave no solution. */
static void add_and_roll_back(Model *model) {
  sigtau_problem *problem = model->problem;
  if (!done(model, sigtau_checkpoint(problem)))
    return;
  sigtau_literal added = 0;
  if (done(model, sigtau_begin_statement(problem, "gone")) &&
      done(model, sigtau_integer(problem, "q", 3, 8, NULL)) &&
      done(model, sigtau_variable(problem, "extra", &added)) &&
      done(model, sigtau_define(problem, model->polys[0], SIGTAU_EQUAL, 0, NULL)) &&
      done(model, sigtau_add_clause(problem, &added, 1)))
    done(model, sigtau_add_clause(problem, (sigtau_literal[]){-added}, 1));
  while (!done(model, sigtau_rollback(problem)))
    continue;
  CHECK(!sigtau_find_variable(problem, "extra") && !sigtau_find_integer(problem, "q"));
  CHECK_EQUAL(sigtau_get(problem, SIGTAU_VARIABLES), model->variables);
}

static void assume(Model *model) {
  const int count = (int)random_below(model->random, MIN(model->user_variables, 3) + 1);
  int64_t values[MOST_USER_VARIABLES];
  Points assumed = UINT64_MAX;
  for (int i = 0; i < count; i++) {
    values[i] = random_bit(model->random);
    assumed &= truth_of(model, values[i] ? model->user[i] : -model->user[i]);
  }
  if (done(model, sigtau_assume(model->problem, model->user, values, (size_t)count)))
    model->assumed = assumed;
}

void change_at_random(Model *model) {
  static void (*const steps[])(Model *) = {
      add_variable, add_variable,  add_variable,   add_term,          add_term,
      add_terms,    add_terms,     do_arithmetic,  do_arithmetic,     renew_poly,
      read_terms,   set_objective, add_comparison, add_comparison,    add_clause,
      shape_counts, simplify,      add_rows,       add_and_roll_back, assume};
  steps[random_below(model->random, LENGTH(steps))](model);
}
