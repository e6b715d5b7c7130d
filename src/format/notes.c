#include "format/notes.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>

#include "format/answer.h"

enum { TICKS_PER_NOTE = 100 };

void note_loss(Notes *notes, const char *what) {
  for (size_t i = 0; i < notes->losses; i++)
    if (strcmp(notes->lost[i], what) == 0)
      return;
  assert(notes->losses < MOST_LOSSES);
  notes->lost[notes->losses++] = what;
}

void note_grave_loss(Notes *notes, const char *what) {
  note_loss(notes, what);
  notes->grave = true;
}

void note_difference(Notes *notes, Difference difference) {
  const bool shifted = !int_is_zero(difference.constant.numerator);
  const bool scaled = !int_is_one(difference.scale);
  if (shifted)
    note_loss(notes, "the objective's constant");
  if (scaled)
    note_loss(notes, "the objective's scale");
  if (difference.negated)
    note_loss(notes, "the sense (max)");
  if (!shifted && !scaled && !difference.negated)
    return;
  const char *mark = notes->mark;
  put_format(notes->output, "%s original objective = %s(this objective + constant) / scale\n", mark,
             difference.negated ? "-" : "");
  put_format(notes->output, "%s constant = %s\n%s scale = %s\n", mark,
             ratio_text(notes->ctx, difference.constant), mark,
             int_text(notes->ctx, difference.scale));
}

/* The bytes of a control character or a line separator at the start of the text, or 0. */
static size_t control_length(const char *text) {
  if ((unsigned char)*text < ' ' || *text == 0x7f)
    return 1;
  if (!strncmp(text, "\xc2\x85", 2))
    return 2;
  return !strncmp(text, "\u2028", 3) || !strncmp(text, "\u2029", 3) ? 3 : 0;
}

/* A name is data: whatever it holds, it must not end the comment. */
static void put_quoted(const Notes *notes, const char *name) {
  put_char(notes->output, '"');
  for (const char *at = name; *at; at++) {
    if (*at == '"' || *at == '\\')
      put_char(notes->output, '\\');
    const size_t control = control_length(at);
    if (!control)
      put_char(notes->output, *at);
    for (size_t i = 0; i < control; i++)
      put_format(notes->output, "\\x%02x", (unsigned char)at[i]);
    at += control ? control - 1 : 0;
  }
  put_char(notes->output, '"');
  spend(notes->ctx, TICKS_PER_NOTE);
}

/* A bit goes by the name of its integer. */
static void put_original_name(const Notes *notes, Var var) {
  const uint32_t integer = integer_of_bit(notes->problem, var);
  NameBuffer buffer;
  put_quoted(notes, user_variable_name(
                        notes->problem,
                        (UserVariable){integer == NO_INTEGER ? var : NO_VAR, integer}, &buffer));
}

void note_constraint_name(const Notes *notes, const char *name) {
  put_format(notes->output, "%s constraint: ", notes->mark);
  put_quoted(notes, name);
  put_char(notes->output, '\n');
}

static bool has_named_constraint(const Problem *problem) {
  FOR_EACH (constraint, problem->constraints)
    if (origin_name(&problem->origins, constraint->origin))
      return true;
  FOR_EACH (origin, problem->forbidden_origins)
    if (origin_name(&problem->origins, *origin))
      return true;
  return false;
}

void note_constraint_names_lost(Notes *notes) {
  if (!has_named_constraint(notes->problem))
    return;
  note_loss(notes, "the constraints' names");
  put_format(notes->output, "%s the constraints' names are left out; OPB and LP keep them\n",
             notes->mark);
}

void note_name(Notes *notes, Var var, const char *written) {
  NameBuffer buffer;
  if (!is_plain_variable(notes->problem, var) ||
      strcmp(names_text(notes->problem->names, var, &buffer), written) == 0)
    return;
  note_loss(notes, "the variables' names");
  put_format(notes->output, "%s %s = ", notes->mark, written);
  put_original_name(notes, var);
  put_char(notes->output, '\n');
}

void note_integer_name(Notes *notes, uint32_t integer, const char *written) {
  const char *name = integer_name(notes->problem, integer);
  if (strcmp(name, written) == 0)
    return;
  note_loss(notes, "the variables' names");
  put_format(notes->output, "%s %s = ", notes->mark, written);
  put_quoted(notes, name);
  put_char(notes->output, '\n');
}

/* Where variables are bare numbers, brackets tell them from the coefficients. */
static void note_integer(Notes *notes, uint32_t index, const char *prefix, Var first) {
  const IntegerVariable *integer = &notes->problem->integers.data[index];
  note_loss(notes, "integers");
  put_format(notes->output, "%s integer ", notes->mark);
  put_quoted(notes, integer_name(notes->problem, index));
  put_format(notes->output, " = %" PRId64, integer->low);
  for (uint32_t bit = 0; bit < integer->bits; bit++)
    put_format(notes->output, " + %" PRIu64 " %s%u%s", UINT64_C(1) << bit, *prefix ? prefix : "[",
               first + integer->first + bit, *prefix ? "" : "]");
  put_char(notes->output, '\n');
}

void note_numbering(Notes *notes, const char *prefix, Var first) {
  for (Var var = 0; var < notes->problem->variables; var++) {
    if (!names_own(notes->problem->names, var))
      continue;
    NameBuffer written;
    (void)snprintf(written.text, sizeof written.text, "%s%u", prefix, first + var);
    note_name(notes, var, written.text);
  }
  for (uint32_t index = 0; index < notes->problem->integers.size; index++)
    note_integer(notes, index, prefix, first);
}

void note_added(Notes *notes, const char *prefix, Var variables) {
  const Problem *problem = notes->problem;
  Var last_user = problem->variables;
  while (last_user && problem->auxiliary.data[last_user - 1])
    last_user--;
  if (variables > last_user)
    put_format(notes->output,
               "%s from %s%u on, variables are auxiliary: the others determine them\n", notes->mark,
               prefix, last_user + 1);
}

void note_weights_and_projection(Notes *notes) {
  const Problem *problem = notes->problem;
  if (problem->weighted)
    note_grave_loss(notes, "the weights");
  for (size_t i = 0; problem->weighted && i < problem->weights.size; i++) {
    const Weight *weight = &problem->weights.data[i];
    put_format(notes->output, "%s weights of ", notes->mark);
    put_original_name(notes, weight->var);
    put_text(notes->output, ": true ");
    put_ratio(notes->output, weight->when_true);
    put_text(notes->output, ", false ");
    put_ratio(notes->output, weight->when_false);
    put_char(notes->output, '\n');
  }
  if (problem->projected)
    note_grave_loss(notes, "the projection");
  for (size_t i = 0; problem->projected && i < problem->shown.size; i++) {
    const uint32_t integer = integer_of_bit(problem, problem->shown.data[i]);
    if (integer != NO_INTEGER && problem->integers.data[integer].first != problem->shown.data[i])
      continue;
    put_format(notes->output, "%s the count is projected onto ", notes->mark);
    put_original_name(notes, problem->shown.data[i]);
    put_char(notes->output, '\n');
  }
  if (!int_is_one(problem->multiplier)) {
    note_grave_loss(notes, "the count's factor");
    put_format(notes->output, "%s the count is multiplied by ", notes->mark);
    put_int(notes->output, problem->multiplier);
    put_char(notes->output, '\n');
  }
}

void notes_finish(Notes *notes, const char *format) {
  if (has_outer_objective(notes->problem)) {
    note_loss(notes, "the objective of the model behind the input");
    put_format(notes->output, "%s the model's objective = (original objective + %s) * %s\n",
               notes->mark, ratio_text(notes->ctx, notes->problem->outer_offset),
               ratio_text(notes->ctx, notes->problem->outer_scale));
  }
  if (notes->problem->spins) {
    note_loss(notes, "spins");
    put_format(notes->output, "%s the original variables are spins: 1 is +1, and 0 is -1\n",
               notes->mark);
  }
  if (!notes->losses)
    return;
  const char *list = notes->lost[0];
  for (size_t i = 1; i < notes->losses; i++)
    list = format_text(notes->ctx, "%s%s%s", list, i + 1 < notes->losses ? ", " : " or ",
                       notes->lost[i]);
  (notes->grave ? caution : warn)(notes->ctx, "%s cannot hold %s; see the comments in the output",
                                  format, list);
}

Int decimal_scale(Context *ctx, const Problem *problem) {
  const char *reciprocal = ratio_text(ctx, (Ratio){SMALL(1), problem->scale});
  return strchr(reciprocal, '/') ? SMALL(1) : problem->scale;
}
