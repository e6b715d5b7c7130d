#include "format/opb/reification.h"

bool accept_arrow(Stream *stream, Reification *reification) {
  const bool is_implied = accept_text(stream, "<==");
  const bool implies = accept_text(stream, is_implied ? ">" : "==>");
  reification->implies = implies;
  reification->is_implied = is_implied;
  return implies || is_implied;
}

/* What, added to the left side, makes the statement hold whatever its variables are. */
static Ratio relief(const Sketch *sketch, const Statement *statement) {
  Context *ctx = sketch->ctx;
  const int sign = statement->relation == AT_MOST ? -1 : 1;
  Ratio relief = RATIO(0);
  const bool past_bound = statement->strict || statement->relation == NOT_EQUAL;
  ratio_add(ctx, &relief, statement->bound, RATIO(past_bound ? sign : 0));
  for (size_t i = statement->left.first; i < statement->left.first + statement->left.size; i++)
    if (int_sign(sketch->coefs.data[i].numerator) == -sign)
      ratio_sub(ctx, &relief, relief, sketch->coefs.data[i]);
  return int_sign(relief.numerator) == sign ? relief : RATIO(0);
}

/* Each condition that is false relieves the row. */
static void add_relieved(Sketch *sketch, LitSpan conditions, Statement statement) {
  const Ratio amount = relief(sketch, &statement);
  const size_t first = sketch->coefs.size;
  Lits factors = {0};
  for (size_t i = statement.left.first; i < statement.left.first + statement.left.size; i++) {
    const LitSpan product = lists_at(&sketch->products, i);
    factors.size = 0;
    APPEND(sketch->ctx, factors, product.data, product.size);
    sketch_add_term(sketch, sketch->coefs.data[i], SPAN(factors));
    spend(sketch->ctx, 30);
  }
  FOR_EACH (condition, conditions)
    sketch_add_term(sketch, amount, SPAN_OF(lit_not(*condition)));
  statement.left = sketch_sum_since(sketch, first);
  PUSH(sketch->ctx, sketch->statements, statement);
  RELEASE(factors);
}

static void add_implication(Sketch *sketch, LitSpan conditions, Statement statement) {
  if (statement.relation == EQUAL) {
    statement.relation = AT_LEAST;
    add_relieved(sketch, conditions, statement);
    statement.relation = AT_MOST;
  }
  add_relieved(sketch, conditions, statement);
}

static Statement negation(Statement statement) {
  static const Relation opposites[] = {
      [AT_LEAST] = AT_MOST, [AT_MOST] = AT_LEAST, [EQUAL] = NOT_EQUAL, [NOT_EQUAL] = EQUAL};
  statement.strict =
      !statement.strict && (statement.relation == AT_LEAST || statement.relation == AT_MOST);
  statement.relation = opposites[statement.relation];
  return statement;
}

void add_reified(Sketch *sketch, const Reification *reification, Statement statement) {
  if (reification->implies)
    add_implication(sketch, SPAN(reification->literals), statement);
  for (size_t i = 0; reification->is_implied && i < reification->literals.size; i++)
    add_implication(sketch, SPAN_OF(lit_not(reification->literals.data[i])), negation(statement));
}
