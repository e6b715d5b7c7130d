/* Writes the CPLEX LP format. It is always linear, so that every solver reads it. */
#include <inttypes.h>

#include "format/lp/lp_form.h"
#include "format/lp/lp_names.h"
#include "format/lp/lp_tokens.h"
#include "format/notes.h"
#include "format/writers.h"

/* Some readers take at most 510 bytes in a line. */
enum { LINE_WIDTH = 72, USUAL_NUMBER_WIDTH = 8 };

typedef struct LpWriter {
  Context *ctx;
  Output *output;
  const LpForm *form;
  const char **names; /* By column, and NULL for one that is not written. */
  bool *mentioned;    /* By column: in the objective or a row. */
  size_t width;       /* Of the current line, roughly. */
} LpWriter;

static void name_columns(LpWriter *writer, const Problem *problem) {
  const LpForm *form = writer->form;
  const Problem *flat = form->flat;
  FOR_EACH (lit, form->objective.products.lits)
    writer->mentioned[lit_var(*lit)] = true;
  FOR_EACH (lit, form->sums.products.lits)
    writer->mentioned[lit_var(*lit)] = true;
  for (Var var = 0; var < flat->variables; var++)
    if (writer->mentioned[var] || integer_of_bit(flat, var) == NO_INTEGER)
      writer->names[var] = lp_variable_name(writer->ctx, problem, var);
  for (uint32_t index = 0; index < flat->integers.size; index++)
    writer->names[flat->variables + index] = lp_integer_name(writer->ctx, problem, index);
  if (writer->mentioned[form->one])
    writer->names[form->one] = lp_variable_name(writer->ctx, problem, flat->variables);
}

static void make_room(LpWriter *writer, size_t width) {
  if (writer->width && writer->width + width > LINE_WIDTH) {
    put_text(writer->output, "\n  ");
    writer->width = 0;
  }
  writer->width += width;
  spend(writer->ctx, 50);
}

static void end_line(LpWriter *writer) {
  put_char(writer->output, '\n');
  writer->width = 0;
}

/* Writes the terms divided by `divisor`, which may be negative. */
static void put_terms(LpWriter *writer, Terms terms, Int divisor) {
  Ratio coef = RATIO(0);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const char *name = writer->names[lit_var(term.factors.data[0])];
    make_room(writer, USUAL_NUMBER_WIDTH + int_bits(term.coef) / 4 + strlen(name));
    ratio_set(writer->ctx, &coef, term.coef, divisor);
    put_text(writer->output, int_sign(coef.numerator) < 0 ? " - " : " + ");
    int_abs(writer->ctx, &coef.numerator, coef.numerator);
    if (!int_is_one(coef.numerator) || !int_is_one(coef.denominator)) {
      put_ratio(writer->output, coef);
      put_char(writer->output, ' ');
    }
    put_text(writer->output, name);
  }
  ratio_clear(&coef);
}

/* SCIP refuses a variable that only its declaration names. */
static void mention_the_rest(LpWriter *writer) {
  for (Var column = 0; column <= writer->form->one; column++) {
    if (writer->names[column] && !writer->mentioned[column]) {
      make_room(writer, USUAL_NUMBER_WIDTH + strlen(writer->names[column]));
      put_format(writer->output, " + 0 %s", writer->names[column]);
      writer->mentioned[column] = true;
    }
  }
}

static void put_objective(LpWriter *writer, const Problem *problem, Int scale) {
  const Terms terms = poly_terms(&writer->form->objective);
  put_text(writer->output, problem->maximize ? "Maximize\n obj:" : "Minimize\n obj:");
  Int divisor = {0};
  int_mul(writer->ctx, &divisor, scale, SMALL(problem->maximize ? -1 : 1));
  if (!terms.size || int_is_zero(term_at(terms, 0).coef)) {
    Var first = 0;
    while (!writer->names[first])
      first++;
    put_format(writer->output, " 0 %s", writer->names[first]);
    writer->mentioned[first] = true;
  }
  put_terms(writer, terms, divisor);
  if (problem->has_objective)
    mention_the_rest(writer);
  end_line(writer);
}

static bool has_positive_term(Terms terms) {
  for (size_t i = 0; i < terms.size; i++)
    if (int_sign(term_at(terms, i).coef) > 0)
      return true;
  return false;
}

static void put_rows(LpWriter *writer, const Notes *notes) {
  const LpForm *form = writer->form;
  const RowLabel *labels =
      lp_row_labels(writer->ctx, &form->flat->origins, form->origins.data, form->rows.size);
  put_text(writer->output, "Subject To\n");
  Int bound = {0};
  for (size_t i = 0; i < form->rows.size; i++) {
    const WrittenRow *row = &form->rows.data[i];
    const Terms sum = {&form->sums, row->first, row->size};
    const Int sign = SMALL(has_positive_term(sum) ? 1 : -1);
    if (labels[i].name)
      note_constraint_name(notes, labels[i].name);
    put_format(writer->output, " %s:", labels[i].text);
    put_terms(writer, sum, sign);
    if (i + 1 == form->rows.size)
      mention_the_rest(writer);
    put_text(writer->output, row->equal ? " = " : int_is_one(sign) ? " >= " : " <= ");
    int_mul(writer->ctx, &bound, row->bound, sign);
    put_int(writer->output, bound);
    end_line(writer);
  }
}

/* Lists the columns that are integers, or those that are not. */
static void put_declarations(LpWriter *writer, bool integers) {
  const LpForm *form = writer->form;
  for (Var column = 0; column <= form->one; column++) {
    if (!writer->names[column] ||
        (column >= form->flat->variables && column < form->one) != integers)
      continue;
    if (!writer->width)
      put_text(writer->output, integers ? "General\n" : "Binary\n");
    make_room(writer, strlen(writer->names[column]) + 1);
    put_format(writer->output, " %s", writer->names[column]);
  }
  if (writer->width)
    end_line(writer);
}

static void put_bounds(LpWriter *writer) {
  const Problem *flat = writer->form->flat;
  for (uint32_t index = 0; index < flat->integers.size; index++) {
    const IntegerVariable *integer = &flat->integers.data[index];
    put_format(writer->output, "%s %" PRId64 " <= %s <= %" PRId64 "\n", index ? "" : "Bounds\n",
               integer->low, writer->names[flat->variables + index],
               MAX(integer->low, integer->high));
  }
}

static void put_notes(const LpWriter *writer, Notes *notes, Int scale) {
  const Problem *problem = notes->problem;
  const LpForm *form = writer->form;
  put_text(writer->output, LITERAL_MARK "\n");
  note_difference(notes,
                  (Difference){RATIO(0), int_is_one(scale) ? problem->scale : SMALL(1), false});
  for (Var var = 0; var < problem->variables; var++)
    note_name(notes, var, writer->names[var]);
  for (uint32_t index = 0; index < problem->integers.size; index++)
    note_integer_name(notes, index, writer->names[form->flat->variables + index]);
  note_added(notes, "x", form->flat->variables + writer->mentioned[form->one]);
  note_weights_and_projection(notes);
  notes_finish(notes, "LP");
}

void write_lp(Context *ctx, const Problem *problem, Output *output, const WriteSettings *settings) {
  (void)settings;
  const LpForm form = lp_form(ctx, problem);
  LpWriter writer = {ctx, output, &form, .names = NEW_ARRAY(ctx, const char *, form.one + 1),
                     .mentioned = NEW_ARRAY(ctx, bool, form.one + 1)};
  name_columns(&writer, problem);
  const Int scale = decimal_scale(ctx, problem);
  Notes notes = {ctx, problem, output, .mark = "\\"};
  put_notes(&writer, &notes, scale);
  put_objective(&writer, problem, scale);
  put_rows(&writer, &notes);
  put_bounds(&writer);
  put_declarations(&writer, true);
  put_declarations(&writer, false);
  put_text(output, "End\n");
}
