/* Writes the CPLEX LP format. It is always linear, so that every solver reads it. */
#include "format/flatten.h"
#include "format/lp/lp_tokens.h"
#include "format/notes.h"
#include "format/writers.h"

/* Some readers take at most 255 bytes in a name, and 510 in a line. */
enum { LONGEST_NAME = 255, LINE_WIDTH = 72, USUAL_NUMBER_WIDTH = 8 };

typedef struct LpWriter {
  Context *ctx;
  Output *output;
  const char **names;
  size_t width; /* Of the current line, roughly. */
} LpWriter;

static bool holds_name(const char *name) {
  const Word word = {name, strlen(name)};
  if (!word.length || word.length > LONGEST_NAME || lp_is_reserved(word))
    return false;
  for (size_t i = 0; i < word.length; i++)
    if (!is_letter(name[i]) && name[i] != '_' &&
        !(i && (is_digit(name[i]) || strchr("#()!$%&,.;?@{}|~", name[i]))))
      return false;
  return true;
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

/* `0 x` stands for no objective, so an objective that is zero gets two such terms. */
static void put_objective(LpWriter *writer, const Problem *problem, const Problem *flat,
                          Int scale) {
  put_text(writer->output, problem->maximize ? "Maximize\n obj:" : "Minimize\n obj:");
  Int divisor = {0};
  int_mul(writer->ctx, &divisor, scale, SMALL(problem->maximize ? -1 : 1));
  put_terms(writer, poly_terms(&flat->objective), divisor);
  if (!flat->objective.coefs.size)
    put_format(writer->output, " 0 %s", writer->names[0]);
  if (!flat->objective.coefs.size && problem->has_objective)
    put_format(writer->output, " + 0 %s", writer->names[1]);
  end_line(writer);
}

static void put_rows(LpWriter *writer, const Problem *flat) {
  put_text(writer->output, "Subject To\n");
  for (size_t i = 0; i < flat->constraints.size; i++) {
    const Constraint *constraint = &flat->constraints.data[i];
    put_format(writer->output, " c%zu:", i + 1);
    put_terms(writer, constraint_terms(flat, constraint), SMALL(1));
    put_text(writer->output, constraint->relation == EQUAL ? " = " : " >= ");
    put_int(writer->output, constraint->bound);
    end_line(writer);
  }
}

static void put_binaries(LpWriter *writer, Var variables) {
  put_text(writer->output, "Binary\n");
  for (Var var = 0; var < variables; var++) {
    make_room(writer, strlen(writer->names[var]) + 1);
    put_char(writer->output, ' ');
    put_text(writer->output, writer->names[var]);
  }
  put_text(writer->output, "\nEnd\n");
}

void write_lp(Context *ctx, const Problem *problem, Output *output, const WriteSettings *settings) {
  (void)settings;
  Problem *flat = flatten(ctx, problem, false);
  const bool zero_objective = problem->has_objective && !flat->objective.coefs.size;
  if (!flat->constraints.size || (zero_objective && flat->variables < 2))
    add_fixed_variable(flat);
  LpWriter writer = {ctx, output, NEW_ARRAY(ctx, const char *, flat->variables), 0};
  for (Var var = 0; var < flat->variables; var++)
    writer.names[var] = name_or_number(ctx, problem, var, holds_name);
  const Int scale = decimal_scale(ctx, problem);
  Notes notes = {ctx, problem, output, .mark = "\\"};
  note_difference(&notes,
                  (Difference){RATIO(0), int_is_one(scale) ? problem->scale : SMALL(1), false});
  for (Var var = 0; var < problem->variables; var++)
    note_name(&notes, var, writer.names[var]);
  note_added(&notes, "x", flat->variables);
  note_weights_and_projection(&notes);
  notes_finish(&notes, "LP");
  put_objective(&writer, problem, flat, scale);
  put_rows(&writer, flat);
  put_binaries(&writer, flat->variables);
}
