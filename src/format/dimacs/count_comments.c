#include "format/dimacs/count_comments.h"

#include "format/dimacs/literal.h"
#include "format/projection.h"

static void read_weight(CountingComments *comments) {
  Stream *stream = comments->stream;
  skip_blanks(stream);
  LiteralWeight entry = {.position = stream_position(stream)};
  entry.lit = read_dimacs_literal(stream, "a literal");
  if (entry.lit == NO_LIT)
    stream_fail(stream, entry.position, "found '0'; expected a literal");
  use_variables(comments->problem, lit_var(entry.lit) + 1);
  entry.weight = read_number_word(comments->ctx, stream, peek_word(stream), "a weight");
  if (!accept_word(stream, "0") && stream_peek(stream) != '\n')
    fail_expected(stream, "the 0 that ends the line");
  PUSH(comments->ctx, comments->weights, entry);
}

static void read_variables(const CountingComments *comments, VariableLines *lines) {
  Stream *stream = comments->stream;
  if (!lines->present)
    lines->first = (Position){stream_position(stream).line, 1};
  lines->present = true;
  while (skip_blanks(stream) != '\n') {
    if (*stream->at == '-')
      fail_expected(stream, "a variable, with no sign");
    const Lit lit = read_dimacs_literal(stream, "a variable, or the 0 that ends the line");
    if (lit == NO_LIT)
      return;
    PUSH(comments->ctx, lines->variables, lit_var(lit));
  }
}

static bool is_in_base(int character) {
  return is_visible(character) && character != '*' && character != '^';
}

/* `16`, `2**4` or `2^4`. */
static void read_factor(CountingComments *comments) {
  Context *ctx = comments->ctx;
  Stream *stream = comments->stream;
  skip_blanks(stream);
  const Position position = stream_position(stream);
  Ratio factor = read_number_word(ctx, stream, peek_while(stream, is_in_base), "a count's factor");
  skip_blanks(stream);
  if (accept_text(stream, "**") || accept_text(stream, "^")) {
    const uint64_t exponent = read_count(stream, "an exponent");
    int_pow(ctx, &factor.numerator, factor.numerator, exponent);
    int_pow(ctx, &factor.denominator, factor.denominator, exponent);
  }
  if (!accept_word(stream, "0") && !ends_line(stream_peek(stream)))
    fail_expected(stream, "the end of the line");
  if (comments->has_factor && compare_ratios(ctx, factor, comments->factor))
    stream_fail(stream, position, "the count has another factor already");
  comments->has_factor = true;
  comments->factor = factor;
  comments->factor_position = position;
}

void read_counting_comment(CountingComments *comments) {
  Stream *stream = comments->stream;
  if (!accept_word(stream, "c"))
    return;
  if (accept_word(stream, "p")) {
    if (accept_word(stream, "weight")) {
      read_weight(comments);
    } else if (accept_word(stream, "show")) {
      const size_t known = comments->shown.variables.size;
      read_variables(comments, &comments->shown);
      for (size_t i = known; i < comments->shown.variables.size; i++)
        use_variables(comments->problem, comments->shown.variables.data[i] + 1);
    }
  } else if (accept_word(stream, "t")) {
    const Word task = peek_word(stream);
    if (!word_among(task, "mc wmc pmc pwmc"))
      return;
    comments->has_task = true;
    comments->weighted = word_among(task, "wmc pwmc");
    comments->projected = word_among(task, "pmc pwmc");
  } else if (accept_word(stream, "ind")) {
    if (is_digit(skip_blanks(stream)))
      read_variables(comments, &comments->support);
  } else if (accept_word(stream, "must") && accept_word(stream, "multiply") &&
             accept_word(stream, "by")) {
    read_factor(comments);
  }
}

/* `c ind` may be a mere hint that these variables determine the rest. Then it counts the same. */
static const VariableLines *projecting_lines(const CountingComments *comments) {
  if (comments->has_task && !comments->projected)
    return NULL;
  if (comments->shown.present)
    return &comments->shown;
  return comments->support.present ? &comments->support : NULL;
}

static void set_projection(const CountingComments *comments) {
  Problem *problem = comments->problem;
  const VariableLines *lines = projecting_lines(comments);
  problem->projected = lines || comments->projected;
  if (lines) {
    APPEND(problem->ctx, problem->shown, lines->variables.data, lines->variables.size);
    settle_projection(comments->ctx, problem);
    if (problem->shown.size && LAST(problem->shown) >= problem->variables) {
      stream_caution(comments->stream, lines->first,
                     "'c ind' names variable %u, which the header and the clauses lack",
                     LAST(problem->shown) + 1);
      use_variables(problem, LAST(problem->shown) + 1);
    }
  } else if (comments->shown.present) {
    stream_caution(
        comments->stream, comments->shown.first,
        "'c p show' is ignored, since the 'c t' line asks for a count over all variables");
  } else {
    for (Var var = 0; problem->projected && var < problem->variables; var++)
      PUSH(problem->ctx, problem->shown, var);
  }
}

/* Under `c ind` it is unclear whether the weights or the projection are meant, and the two answers
 * differ. */
static void check_hidden_weights(const CountingComments *comments) {
  const Problem *problem = comments->problem;
  bool *shown = NEW_ARRAY(comments->ctx, bool, problem->variables);
  FOR_EACH (var, problem->shown)
    shown[*var] = true;
  FOR_EACH (weight, problem->weights) {
    if (shown[weight->var] || (!compare_ratios(comments->ctx, weight->when_true, RATIO(1)) &&
                               !compare_ratios(comments->ctx, weight->when_false, RATIO(1))))
      continue;
    if (!comments->shown.present)
      stream_fail(comments->stream, comments->support.first,
                  "variable %u has a weight, but is not in 'c ind'; say what to count with "
                  "'c t wmc' or 'c p show'",
                  weight->var + 1);
    stream_caution(comments->stream, comments->shown.first,
                   "the weights of variables that are not shown, such as %u, are ignored",
                   weight->var + 1);
    return;
  }
}

static void caution_of_lone_weights(const CountingComments *comments) {
  const LiteralWeight *const first = comments->weights.data;
  FOR_EACH (entry, comments->weights) {
    const bool paired = (entry != first && lit_var(entry[-1].lit) == lit_var(entry->lit)) ||
                        (entry + 1 != entry_end && lit_var(entry[1].lit) == lit_var(entry->lit));
    if (paired || (int_sign(entry->weight.numerator) >= 0 &&
                   compare_ratios(comments->ctx, entry->weight, RATIO(1)) <= 0))
      continue;
    stream_caution(comments->stream, entry->position,
                   "this weight is outside 0 to 1, and the opposite literal has none, so that one "
                   "weighs 1 minus this");
    return;
  }
}

DEFINE_SORT(sort_by_literal, LiteralWeight, a.lit < b.lit)

/* A polarity that has no weight of its own gets 1 minus the other's. */
static void set_weights(CountingComments *comments) {
  Problem *problem = comments->problem;
  sort_by_literal(comments->ctx, comments->weights.data, comments->weights.size);
  Lit previous = NO_LIT;
  FOR_EACH (entry, comments->weights) {
    const bool negated = lit_negated(entry->lit);
    if (entry->lit == previous && compare_ratios(comments->ctx, entry->weight, entry[-1].weight))
      stream_fail(comments->stream, entry->position, "this literal has another weight already");
    if (lit_var(entry->lit) != lit_var(previous)) {
      Weight weight = {lit_var(entry->lit), RATIO(0), RATIO(0)};
      ratio_sub(problem->ctx, negated ? &weight.when_true : &weight.when_false, RATIO(1),
                entry->weight);
      PUSH(problem->ctx, problem->weights, weight);
    }
    Weight *weight = &LAST(problem->weights);
    ratio_set(problem->ctx, negated ? &weight->when_false : &weight->when_true,
              entry->weight.numerator, entry->weight.denominator);
    previous = entry->lit;
  }
  caution_of_lone_weights(comments);
  if (problem->projected)
    check_hidden_weights(comments);
}

/* Returns false if the count is over no variable. */
static bool scale_some_weights(Problem *problem, Ratio factor) {
  if (problem->projected ? !problem->shown.size : !problem->variables)
    return false;
  const Var var = problem->projected ? problem->shown.data[0] : 0;
  size_t index = 0;
  while (index < problem->weights.size && problem->weights.data[index].var != var)
    index++;
  if (index == problem->weights.size)
    PUSH(problem->ctx, problem->weights, (Weight){var, RATIO(1), RATIO(1)});
  Weight *weight = &problem->weights.data[index];
  ratio_mul(problem->ctx, &weight->when_true, weight->when_true, factor);
  ratio_mul(problem->ctx, &weight->when_false, weight->when_false, factor);
  return true;
}

static bool has_empty_clause(const Problem *problem) {
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    if (!lists_at(&problem->forbidden, i).size)
      return true;
  return false;
}

/* A preprocessor leaves a fraction in a weighted problem, and 0 in one that it has refuted. */
static void set_factor(const CountingComments *comments) {
  Problem *problem = comments->problem;
  const Ratio factor = comments->factor;
  if (int_is_one(factor.denominator) && int_sign(factor.numerator) > 0)
    int_set(problem->ctx, &problem->multiplier, factor.numerator);
  else if (!has_empty_clause(problem) &&
           !(problem->weighted && scale_some_weights(problem, factor)))
    stream_fail(
        comments->stream, comments->factor_position,
        "a count's factor must be a positive whole number, unless some variable has a weight");
}

void set_counting_task(CountingComments *comments) {
  Problem *problem = comments->problem;
  const bool has_weights = comments->weights.size > 0;
  set_projection(comments);
  problem->weighted = comments->has_task ? comments->weighted : has_weights;
  if (problem->weighted)
    set_weights(comments);
  else if (has_weights)
    stream_caution(comments->stream, comments->weights.data[0].position,
                   "weights are ignored, since the 'c t' line asks for a count without them");
  if (comments->has_factor)
    set_factor(comments);
}
