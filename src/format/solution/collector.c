#include "format/solution/collector.h"

#include <inttypes.h>

#include "model/evaluate.h"
#include "model/implied.h"

/* Solvers call a value whole if it is within one part in this many of a whole number. */
enum { INTEGRALITY_PARTS = 100000, TICKS_PER_VALUE = 100 };

Assignment assignment_new(Context *ctx, Stream *stream, const Problem *problem) {
  const size_t slots = problem->variables + problem->integers.size;
  return (Assignment){ctx,
                      stream,
                      problem,
                      .round = 1,
                      .given_in = NEW_ARRAY(ctx, uint64_t, slots),
                      .values = NEW_ARRAY(ctx, int64_t, slots),
                      .objective = RATIO(0)};
}

bool find_user_variable(const Problem *problem, Word name, UserVariable *variable) {
  *variable = (UserVariable){names_find(problem->names, name.text, name.length), NO_INTEGER};
  if (variable->var == NO_VAR)
    variable->integer = problem_find_integer(problem, name.text, name.length);
  if (variable->var != NO_VAR)
    return true;
  if (variable->integer != NO_INTEGER)
    return !problem->integers.data[variable->integer].implied;
  const size_t prefix = name.length && name.text[0] == 'x';
  uint64_t number = 0;
  if (!word_to_count((Word){name.text + prefix, name.length - prefix}, &number) || !number ||
      number > problem->variables)
    return false;
  variable->var = (Var)number - 1;
  return is_plain_variable(problem, variable->var) && !names_own(problem->names, variable->var);
}

/* Puts the nearest whole number in `whole`, and returns whether that is near enough. */
static bool round_to_whole(Context *ctx, Ratio number, bool tolerant, Int *whole) {
  Int error = {0};
  int_shift_right(ctx, whole, number.denominator, 1);
  int_add(ctx, whole, *whole, number.numerator);
  int_div_floor(ctx, whole, *whole, number.denominator);
  int_mul(ctx, &error, *whole, number.denominator);
  int_sub(ctx, &error, error, number.numerator);
  int_abs(ctx, &error, error);
  int_mul(ctx, &error, error, SMALL(INTEGRALITY_PARTS));
  const bool near = int_compare(error, tolerant ? number.denominator : SMALL(0)) <= 0;
  int_clear(&error);
  return near;
}

/* What does not fit is outside every integer's range, and stays so. */
static int64_t saturated(Int number) {
  uint64_t size = INT64_MAX;
  if (int_bits(number) < LIMB_BITS)
    int_to_limbs(number, &size, 1);
  return int_sign(number) * (int64_t)size;
}

int64_t value_from_text(const Assignment *assignment, UserVariable variable, Word text,
                        Position position, bool in_floating_point) {
  Context *ctx = assignment->ctx;
  const bool spins = assignment->problem->spins;
  Ratio number = RATIO(0);
  Int whole = {0};
  const bool is_whole = text.length && ratio_parse(ctx, &number, text.text, text.length) &&
                        round_to_whole(ctx, number, in_floating_point, &whole);
  const int64_t value = saturated(whole);
  spend(ctx, TICKS_PER_VALUE + (Work)(int_bits(number.numerator) + int_bits(number.denominator)));
  ratio_clear(&number);
  int_clear(&whole);
  if (is_whole && variable.var == NO_VAR)
    return value;
  if (is_whole && value <= 1 && value >= (spins ? -1 : 0))
    return value == 1;
  NameBuffer buffer;
  const char *binary = spins ? "-1 or 1" : "0 or 1";
  stream_fail(assignment->stream, position, "found '%.*s'; expected %s as the value of %s",
              SHOWN(text), variable.var == NO_VAR ? "a whole number" : binary,
              user_variable_name(assignment->problem, variable, &buffer));
}

static size_t slot_of(const Problem *problem, UserVariable variable) {
  return variable.var == NO_VAR ? (size_t)problem->variables + variable.integer : variable.var;
}

/* Solvers that print every improvement do not mark where one ends, but then a variable repeats. */
void assignment_give(Assignment *assignment, UserVariable variable, int64_t value) {
  const size_t slot = slot_of(assignment->problem, variable);
  if (assignment->given_in[slot] == assignment->round) {
    NameBuffer buffer;
    if (assignment->may_restart)
      assignment->round++;
    else if (assignment->values[slot] != value)
      stream_fail(assignment->stream, stream_position(assignment->stream),
                  "found a second value for %s; expected one for each variable",
                  user_variable_name(assignment->problem, variable, &buffer));
  }
  assignment->may_restart = false;
  assignment->given_in[slot] = assignment->round;
  assignment->values[slot] = value;
}

void assignment_give_entry(Assignment *assignment, Word name, Word value, Position position) {
  UserVariable variable;
  if (find_user_variable(assignment->problem, name, &variable)) {
    assignment_give(assignment, variable,
                    value_from_text(assignment, variable, value, position, true));
  } else if (!problem_omits_name(assignment->problem, name.text, name.length) &&
             !assignment->strangers++) {
    assignment->first_stranger = format_text(assignment->ctx, "%.*s", SHOWN(name));
    assignment->stranger_position = position;
  }
}

static void caution_of_strangers(const Assignment *assignment) {
  const uint64_t others = assignment->strangers - 1;
  stream_caution(assignment->stream, assignment->stranger_position,
                 "the problem has no variable '%s'%s", assignment->first_stranger,
                 others ? format_text(assignment->ctx,
                                      ", nor %" PRIu64 " more of these: their values are ignored",
                                      others)
                        : ": its value is ignored");
}

static void set_integer(const Assignment *assignment, uint32_t index, int64_t value,
                        Answer *answer) {
  const IntegerVariable *integer = &assignment->problem->integers.data[index];
  if ((value < integer->low || value > integer->high) && !answer->out_of_range)
    answer->out_of_range =
        format_text(assignment->ctx, "%s is outside its range, %" PRId64 "..%" PRId64,
                    integer_name(assignment->problem, index), integer->low, integer->high);
  const int64_t nearest = MAX(integer->low, MIN(value, integer->high));
  for (uint32_t bit = 0; bit < integer->bits; bit++)
    answer->values[integer->first + bit] = !lit_negated(integer_bit_literal(integer, bit, nearest));
}

static void note_missing(const Assignment *assignment, UserVariable variable, Answer *answer) {
  if (answer->missing++)
    return;
  const Problem *problem = assignment->problem;
  NameBuffer buffer;
  answer->missing_name =
      format_text(assignment->ctx, "%s", user_variable_name(problem, variable, &buffer));
}

Answer assignment_finish(Assignment *assignment) {
  const Problem *problem = assignment->problem;
  Answer answer = {NEW_ARRAY(assignment->ctx, bool, problem->variables),
                   .has_objective = assignment->has_objective, .objective = assignment->objective};
  if (assignment->strangers)
    caution_of_strangers(assignment);
  UserWalk walk = {.problem = problem};
  for (UserVariable variable; next_user_variable(&walk, &variable);) {
    const size_t slot = slot_of(problem, variable);
    const bool given = assignment->given_in[slot] == assignment->round;
    const int64_t value = given ? assignment->values[slot] : 0;
    if (!given && !assignment->omits_zeros)
      note_missing(assignment, variable, &answer);
    else if (variable.var == NO_VAR)
      set_integer(assignment, variable.integer, value, &answer);
    else
      answer.values[variable.var] = value;
  }
  release(assignment->given_in);
  release(assignment->values);
  complete_implied_integers(assignment->ctx, problem, answer.values);
  problem_complete(assignment->ctx, problem, answer.values);
  return answer;
}
