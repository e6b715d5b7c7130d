#include "method/integer/lift.h"

#include "base/sort.h"

/* Dissolving one numeral may show that another was wrong too. */
enum { MOST_ATTEMPTS = 3 };
/* A monomial's expansion repeats each term for each order of its factors. */
enum { MOST_ORDERS = 720 };

DEFINE_SORT(sort_entries, Entry, a.column < b.column)

typedef struct Lifter {
  Context *ctx;
  Lifting *lifting;
  Model *model;
  const Digit *digits;
  Column *column_of; /* By variable. */
  bool too_large;
  Indices mistaken; /* Variables whose numerals did not check out. */

  TermTable *known; /* Numbers the products and the complements, */
  Indices made;     /* and these are their columns. */

  /* The polynomial in hand: what is left of it, and what has been taken out. */
  TermTable *rest;
  Entries entries;
  Int constant;
  Indices seen_in; /* By column: the last polynomial that had an entry for it. */
  uint32_t polynomial;
  Lits term;
  Lits choice;
  Lits factors;
} Lifter;

Int128 int_clamp_wide(Int number) {
  enum { CLAMP_BITS = 121 };
  if (int_bits(number) > CLAMP_BITS)
    return int_sign(number) * ((Int128)1 << CLAMP_BITS);
  uint64_t limbs[2];
  int_to_limbs(number, limbs, 2);
  return int_sign(number) * ((Int128)limbs[1] << LIMB_BITS | limbs[0]);
}

/* Columns */

static Column *known_column(Lifter *lifter, LitSpan key) {
  const uint32_t number = table_intern(lifter->known, key);
  if (number == lifter->made.size)
    PUSH(lifter->ctx, lifter->made, NO_COLUMN);
  return &lifter->made.data[number];
}

static Column factor_column(Lifter *lifter, Lit lit) {
  const Column column = lifter->column_of[lit_var(lit)];
  if (!lit_negated(lit))
    return column;
  Column *complement = known_column(lifter, SPAN_OF(make_lit(column, true)));
  if (*complement == NO_COLUMN) {
    *complement = model_add_column(lifter->model, (Range){0, 1});
    Entry entries[] = {{1, column}, {1, *complement}};
    model_add_row(lifter->model, (EntrySpan){entries, 2}, (WideRange){1, 1});
  }
  return *complement;
}

static Column product_column(Lifter *lifter, Column left, Column right) {
  Model *model = lifter->model;
  const Lit key[] = {make_lit(MIN(left, right), false), make_lit(MAX(left, right), false)};
  Column *result = known_column(lifter, (LitSpan){key, left == right ? 1 : 2});
  if (*result == NO_COLUMN) {
    const Int128 high = (Int128)model_range(model, left).high * model_range(model, right).high;
    lifter->too_large |= !wide_is_small(high);
    *result = model_add_column(model, (Range){0, (int64_t)MIN(high, INT_SMALL_MAX)});
    PUSH(model->ctx, model->products, (Multiplication){*result, left, right});
  }
  return *result;
}

/* Polynomials */

static Lit first_of(const Lifter *lifter, Lit lit) {
  return make_lit(lifter->digits[lit_var(lit)].first, lit_negated(lit));
}

/* Subtracts `coef` times the product of the numerals that have a digit in `term`. */
static void subtract_monomial(Lifter *lifter, int64_t coef) {
  Context *ctx = lifter->ctx;
  const Digit *digits = lifter->digits;
  Lits *choice = &lifter->choice;
  choice->size = 0;
  FOR_EACH (lit, lifter->term)
    PUSH(ctx, *choice, first_of(lifter, *lit));
  Int weight = {0};
  for (size_t turned = 0; turned < choice->size;) {
    int_set(ctx, &weight, SMALL(-coef));
    FOR_EACH (lit, *choice)
      int_mul(ctx, &weight, weight, SMALL(digits[lit_var(*lit)].weight));
    lifter->factors.size = 0;
    APPEND(ctx, lifter->factors, choice->data, choice->size);
    product_normalize(ctx, &lifter->factors);
    table_add(lifter->rest, weight, SPAN(lifter->factors));
    spend(ctx, 30);
    for (turned = 0; turned < choice->size; turned++) {
      const Var next = digits[lit_var(choice->data[turned])].next;
      choice->data[turned] =
          next == NO_VAR ? first_of(lifter, choice->data[turned]) : make_lit(next, false);
      if (next != NO_VAR)
        break;
    }
  }
  int_clear(&weight);
}

/* The coefficient that the monomial of `term` must have, for `term` to have this one in its
 * expansion. Returns 0 if there is none. */
static int64_t monomial_coefficient(Lifter *lifter, Int coef) {
  Context *ctx = lifter->ctx;
  const Lit *lits = lifter->term.data;
  Int unit = SMALL(1);
  int64_t orders = 1;
  for (size_t i = 0, power = 1; i < lifter->term.size && orders <= MOST_ORDERS; i++) {
    power = i && first_of(lifter, lits[i]) == first_of(lifter, lits[i - 1]) ? power + 1 : 1;
    orders *= (int64_t)power;
    int_mul(ctx, &unit, unit, SMALL(lifter->digits[lit_var(lits[i])].weight));
  }
  int_mul(ctx, &unit, unit, SMALL(orders));
  Int quotient = {0};
  int_div_floor(ctx, &quotient, coef, unit);
  int_mul(ctx, &unit, unit, quotient);
  const bool exact = orders <= MOST_ORDERS && !int_compare(unit, coef);
  lifter->too_large |= exact && !int_is_small(quotient);
  const int64_t result = exact && int_is_small(quotient) ? quotient.word : 0;
  int_clear(&unit);
  int_clear(&quotient);
  return result;
}

/* Takes the monomial of a leading term out of the rest. Returns false if the rest has no such. */
static bool peel(Lifter *lifter, Term term) {
  Context *ctx = lifter->ctx;
  lifter->term.size = 0;
  APPEND(ctx, lifter->term, term.factors.data, term.factors.size);
  const int64_t coef = monomial_coefficient(lifter, term.coef);
  Column column = factor_column(lifter, lifter->term.data[0]);
  for (size_t i = 1; i < lifter->term.size && coef; i++)
    column = product_column(lifter, column, factor_column(lifter, lifter->term.data[i]));
  if (lifter->seen_in.size <= column)
    RESIZE(ctx, lifter->seen_in, model_columns(lifter->model));
  if (!coef || lifter->too_large || lifter->seen_in.data[column] == lifter->polynomial) {
    FOR_EACH (lit, lifter->term)
      PUSH(ctx, lifter->mistaken, lit_var(*lit));
    return false;
  }
  lifter->seen_in.data[column] = lifter->polynomial;
  PUSH(ctx, lifter->entries, (Entry){coef, column});
  subtract_monomial(lifter, coef);
  return true;
}

/* Leaves the terms in `entries` and `constant`, unless it finds a numeral mistaken. */
static void lift_terms(Lifter *lifter, Terms terms) {
  TermTable *rest = lifter->rest;
  table_clear(rest);
  lifter->polynomial++;
  lifter->entries.size = 0;
  int_clear(&lifter->constant);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (term.factors.size)
      table_add(rest, term.coef, term.factors);
    else
      int_add(lifter->ctx, &lifter->constant, lifter->constant, term.coef);
  }
  for (size_t degree = terms_degree(terms); degree > 0; degree--) {
    for (size_t i = 0; i < table_size(rest); i++)
      while (table_size(rest) && table_length(rest, i) == degree + 1)
        if (!peel(lifter, table_term(rest, i)))
          return;
    spend(lifter->ctx, 20 * (Work)table_size(rest));
  }
  sort_entries(lifter->ctx, lifter->entries.data, lifter->entries.size);
  lifter->too_large |= entries_magnitude(lifter->model, ENTRIES(lifter->entries)) > MAGNITUDE_LIMIT;
}

/* Rows */

/* A new 0-1 column says whether the entries lie above the value or below it. */
static void add_disequality(Lifter *lifter, Int128 value) {
  Model *model = lifter->model;
  const WideRange reach = entries_range(model, ENTRIES(lifter->entries));
  if (value < reach.low || value > reach.high)
    return;
  if (!wide_is_small(reach.high - reach.low + 1)) {
    lifter->too_large = true;
    return;
  }
  const Column above = model_add_column(model, (Range){0, 1});
  PUSH(lifter->ctx, lifter->entries, (Entry){(int64_t)(value - 1 - reach.high), above});
  model_add_row(model, ENTRIES(lifter->entries), (WideRange){-NO_SIDE, value - 1});
  LAST(lifter->entries).coef = (int64_t)(reach.low - value - 1);
  model_add_row(model, ENTRIES(lifter->entries), (WideRange){reach.low, NO_SIDE});
}

static void lift_constraint(Lifter *lifter, const Problem *problem, const Constraint *constraint) {
  lift_terms(lifter, constraint_terms(problem, constraint));
  if (lifter->too_large || lifter->mistaken.size)
    return;
  const Int128 bound = int_clamp_wide(constraint->bound);
  if (constraint->relation == NOT_EQUAL)
    add_disequality(lifter, bound);
  else
    model_add_row(lifter->model, ENTRIES(lifter->entries),
                  (WideRange){constraint->relation == AT_MOST ? -NO_SIDE : bound,
                              constraint->relation == AT_LEAST ? NO_SIDE : bound});
}

/* The variables of a clause are numerals of one digit. */
static void lift_forbidden(Lifter *lifter, LitSpan product) {
  Int128 most = -1;
  lifter->entries.size = 0;
  FOR_EACH (lit, product) {
    PUSH(lifter->ctx, lifter->entries,
         (Entry){lit_negated(*lit) ? -1 : 1, lifter->column_of[lit_var(*lit)]});
    most += !lit_negated(*lit);
  }
  model_add_row(lifter->model, ENTRIES(lifter->entries), (WideRange){-NO_SIDE, most});
}

static void lift_all(Lifter *lifter, const Problem *problem) {
  Model *model = lifter->model;
  Lifting *lifting = lifter->lifting;
  for (Var var = 0; var < problem->variables; var++) {
    if (lifter->digits[var].first != var)
      continue;
    PUSH(model->ctx, lifting->firsts, var);
    const Column column = model_add_column(model, (Range){0, numeral_span(lifter->digits, var)});
    for (Var digit = var; digit != NO_VAR; digit = lifter->digits[digit].next)
      lifter->column_of[digit] = column;
  }
  lift_terms(lifter, poly_terms(&problem->objective));
  lifting->constant = int_copy(model->ctx, lifter->constant);
  FOR_EACH (entry, lifter->entries)
    model->columns.data[entry->column].cost = entry->coef;
  for (size_t i = 0; i < problem->constraints.size && !lifter->too_large; i++)
    lift_constraint(lifter, problem, &problem->constraints.data[i]);
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    lift_forbidden(lifter, lists_at(&problem->forbidden, i));
}

Lifting *lift_problem(Context *ctx, const Problem *problem, Digit *digits) {
  FOR_EACH (constraint, problem->constraints)
    if (constraint->defines != NO_VAR)
      return NULL;
  bool hopeless = false;
  for (int attempts = 0; attempts < MOST_ATTEMPTS && !hopeless; attempts++) {
    Model *model = model_new(ctx);
    Lifting *lifting = NEW(model->ctx, Lifting);
    *lifting = (Lifting){.model = model, .digits = digits};
    Context *scratch = context_child(model->ctx);
    Lifter lifter = {.ctx = scratch,
                     .lifting = lifting,
                     .model = model,
                     .digits = digits,
                     .column_of = NEW_ARRAY(scratch, Column, problem->variables),
                     .known = table_new(scratch),
                     .rest = table_new(scratch)};
    lift_all(&lifter, problem);
    hopeless = lifter.too_large;
    if (!hopeless && !lifter.mistaken.size) {
      context_free(scratch);
      return lifting;
    }
    FOR_EACH (var, lifter.mistaken)
      numeral_dissolve(digits, *var);
    context_free(model->ctx);
  }
  return NULL;
}

void lifting_write(const Lifting *lifting, const int64_t *numbers, bool *values) {
  FOR_EACH (first, lifting->firsts)
    numeral_write(lifting->digits, *first, *numbers++, values);
}

void lifting_read(const Lifting *lifting, const bool *values, int64_t *numbers) {
  for (Column column = 0; column < lifting->firsts.size; column++)
    numbers[column] = numeral_read(lifting->digits, lifting->firsts.data[column], values);
  FOR_EACH (product, lifting->model->products)
    numbers[product->result] = numbers[product->left] * numbers[product->right];
}
