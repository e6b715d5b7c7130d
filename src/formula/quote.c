#include "formula/quote.h"

#include <inttypes.h>

#include "formula/printer.h"

/* Definitions can share their parts, so written out they can be exponentially long. */
enum { DEEPEST = 32, MOST_NESTED_TERMS = 100000 };

enum { MOST_LISTED_VALUES = 256 };

typedef struct Quote {
  Context *ctx;
  const Problem *problem;
  Quoter *quoter;
  Text text;
  size_t most;
  unsigned depth;
  size_t nested_terms;
} Quote;

static bool is_full(const Quote *quote) {
  return quote->text.size > quote->most;
}

static void say(Quote *quote, const char *words) {
  if (is_full(quote))
    return;
  APPEND(quote->ctx, quote->text, words, MIN(strlen(words), quote->most));
  if (is_full(quote))
    APPEND(quote->ctx, quote->text, " ...", strlen(" ..."));
}

static void say_number(Quote *quote, Int number) {
  char *digits = int_text(quote->ctx, number);
  say(quote, digits);
  release(digits);
}

/* The left side over integers, and the constant that it has gained by that. */
typedef struct Side {
  Terms terms;
  Int constant;
} Side;

static Side left_side(Quote *quote, const Constraint *constraint) {
  Side side = {constraint_terms(quote->problem, constraint), {0}};
  if (!has_bits(quote->problem, side.terms))
    return side;
  /* The quoter gives up its form meanwhile, so that a failure leaves it no broken one. */
  Quoter *quoter = quote->quoter;
  IntegerForm *form = quoter->form ? quoter->form : integer_form_new(quoter->ctx, quote->problem);
  quoter->form = NULL;
  Poly *restated = NEW(quote->ctx, Poly);
  Poly in_form = {0};
  integer_form_restate(form, side.terms, &in_form);
  poly_append(quote->ctx, restated, poly_terms(&in_form), SMALL(1));
  poly_release(&in_form);
  quoter->form = form;
  side.terms = poly_terms(restated);
  for (size_t i = 0; i < side.terms.size; i++)
    if (!term_at(side.terms, i).factors.size)
      side.constant = term_at(side.terms, i).coef;
  return side;
}

/* Definitions come in the order of their variables, with other constraints between them. */
static const Constraint *definition_of(const Problem *problem, Var var) {
  const Constraint *constraints = problem->constraints.data;
  for (size_t low = 0, high = problem->constraints.size; low < high;) {
    const size_t middle = low + (high - low) / 2;
    size_t next = middle;
    while (next < high && constraints[next].defines == NO_VAR)
      next++;
    if (next < high && constraints[next].defines == var)
      return &constraints[next];
    if (next < high && constraints[next].defines < var)
      low = next + 1;
    else
      high = middle;
  }
  return NULL;
}

static Constraint opposite(Context *ctx, const Constraint *constraint) {
  static const struct {
    Relation relation;
    int shift;
  } opposites[] = {[AT_LEAST] = {AT_MOST, -1},
                   [AT_MOST] = {AT_LEAST, 1},
                   [EQUAL] = {NOT_EQUAL, 0},
                   [NOT_EQUAL] = {EQUAL, 0}};
  Constraint result = *constraint;
  result.relation = opposites[constraint->relation].relation;
  result.bound = SMALL(opposites[constraint->relation].shift);
  int_add(ctx, &result.bound, result.bound, constraint->bound);
  return result;
}

static void say_integer(Quote *quote, uint32_t integer) {
  say(quote, quoted_name(quote->ctx, integer_name(quote->problem, integer)));
}

/* A bit is left where a power is too high for a small range. It is said as the values that have it.
 */
static void say_bit(Quote *quote, uint32_t index, Lit lit) {
  const IntegerVariable *integer = &quote->problem->integers.data[index];
  const uint32_t bit = lit_var(lit) - integer->first;
  if (integer_span(integer) > MOST_LISTED_VALUES) {
    say(quote, "(...)");
    return;
  }
  const char *joint = "(";
  for (int64_t value = integer->low; value <= integer->high; value++) {
    if (integer_bit_literal(integer, bit, value) != lit)
      continue;
    say(quote, joint);
    say_integer(quote, index);
    say(quote, format_text(quote->ctx, " = %" PRId64, value));
    joint = " | ";
  }
  say(quote, ")");
}

static void say_comparison(Quote *quote, const Constraint *constraint);

// NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds it.
static void say_auxiliary(Quote *quote, Lit lit) {
  const bool has_room = quote->depth < DEEPEST && quote->nested_terms < MOST_NESTED_TERMS;
  const Constraint *definition = has_room ? definition_of(quote->problem, lit_var(lit)) : NULL;
  say(quote, "(");
  if (definition) {
    quote->nested_terms += definition->size + 1;
    quote->depth++;
    const Constraint comparison = lit_negated(lit) ? opposite(quote->ctx, definition) : *definition;
    say_comparison(quote, &comparison);
    quote->depth--;
  } else {
    say(quote, "...");
  }
  say(quote, ")");
}

// NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds it.
static void say_literal(Quote *quote, Lit lit) {
  const Problem *problem = quote->problem;
  const Var var = lit_var(lit);
  if (var >= problem->variables) {
    const IntegerPower power = quote->quoter->form->powers.data[var - problem->variables];
    say_integer(quote, power.integer);
    if (power.exponent > 1)
      say(quote, format_text(quote->ctx, "^%" PRIu32, power.exponent));
  } else if (integer_of_bit(problem, var) != NO_INTEGER) {
    say_bit(quote, integer_of_bit(problem, var), lit);
  } else if (is_plain_variable(problem, var) || names_own(problem->names, var)) {
    NameBuffer buffer;
    say(quote, lit_negated(lit) ? "~" : "");
    say(quote, quoted_name(quote->ctx, names_text(problem->names, var, &buffer)));
  } else {
    say_auxiliary(quote, lit);
  }
}

// NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds it.
static void say_term(Quote *quote, Term term, bool first) {
  if (int_sign(term.coef) < 0)
    say(quote, first ? "-" : " - ");
  else
    say(quote, first ? "" : " + ");
  Int size = {0};
  int_abs(quote->ctx, &size, term.coef);
  if (!int_is_one(size)) {
    say_number(quote, size);
    say(quote, "*");
  }
  for (size_t i = 0; i < term.factors.size; i++) {
    say(quote, i ? "*" : "");
    say_literal(quote, term.factors.data[i]);
  }
}

// NOLINTNEXTLINE(misc-no-recursion): DEEPEST bounds it.
static void say_comparison(Quote *quote, const Constraint *constraint) {
  static const char *const signs[] = {
      [AT_LEAST] = " >= ", [AT_MOST] = " <= ", [EQUAL] = " = ", [NOT_EQUAL] = " != "};
  const Side side = left_side(quote, constraint);
  size_t said = 0;
  for (size_t i = 0; i < side.terms.size && !is_full(quote); i++)
    if (term_at(side.terms, i).factors.size)
      say_term(quote, term_at(side.terms, i), !said++);
  say(quote, said ? "" : "0");
  say(quote, signs[constraint->relation]);
  Int bound = {0};
  int_sub(quote->ctx, &bound, constraint->bound, side.constant);
  say_number(quote, bound);
}

static void say_clause(Quote *quote, LitSpan forbidden) {
  say(quote, forbidden.size ? "" : "0");
  for (size_t i = 0; i < forbidden.size && !is_full(quote); i++) {
    say(quote, i ? " | " : "");
    say_literal(quote, lit_not(forbidden.data[i]));
  }
}

const char *quote_rules(Context *ctx, Quoter *quoter, VertexSpan rules, size_t most) {
  const Problem *problem = quoter->problem;
  Quote quote = {.ctx = context_child(ctx), .problem = problem, .quoter = quoter, .most = most};
  say(&quote, rules.size ? "" : "1");
  for (size_t i = 0; i < rules.size; i++) {
    const Constraint *constraint = rule_constraint(problem, rules.data[i]);
    const LitSpan lits = rule_literals(problem, rules.data[i]);
    const bool bracketed = rules.size > 1 && (constraint || lits.size > 1);
    say(&quote, i ? " & " : "");
    say(&quote, bracketed ? "(" : "");
    if (constraint)
      say_comparison(&quote, constraint);
    else
      say_clause(&quote, lits);
    say(&quote, bracketed ? ")" : "");
  }
  const char *text = duplicate_text(ctx, quote.text.data, quote.text.size);
  context_free(quote.ctx);
  return text;
}

Int quoted_left_side(Context *ctx, Quoter *quoter, const Constraint *constraint,
                     const bool *values) {
  const Problem *problem = quoter->problem;
  Quote quote = {.ctx = context_child(ctx), .problem = problem, .quoter = quoter};
  Int value = {0};
  terms_evaluate(ctx, &value, constraint_terms(problem, constraint), values);
  int_sub(ctx, &value, value, left_side(&quote, constraint).constant);
  context_free(quote.ctx);
  return value;
}
