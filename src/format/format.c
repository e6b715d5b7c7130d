#include "format/format.h"

#include <strings.h>

#include "format/flatten.h"
#include "format/foreign.h"
#include "format/notes.h"
#include "format/readers.h"
#include "format/recognize.h"
#include "format/writers.h"
#include "formula/reader.h"
#include "formula/writer.h"
#include "io/scan.h"
#include "model/integers.h"

enum { MOST_EXTENSIONS = 4 };

typedef struct Format {
  const char *name;
  const char *extensions[MOST_EXTENSIONS];
  Reading *read; /* The formula's makes its own. */
  Writer *write;
} Format;

/* The problem without products, but with its integers, its names, its sense and its scale. */
static const Problem *linear_form(Context *ctx, const Problem *problem) {
  Problem *flat = flatten_around_integers(ctx, problem);
  for (Var var = 0; var < flat->variables; var++) {
    if (integer_of_bit(flat, var) != NO_INTEGER)
      continue;
    const char *name = name_or_number(ctx, problem, var, NULL);
    names_add(flat->names, var, name, strlen(name));
  }
  flat->has_objective = problem->has_objective;
  flat->maximize = problem->maximize;
  int_set(flat->ctx, &flat->scale, problem->scale);
  return flat;
}

static void write_noted_formula(Context *ctx, const Problem *problem, Output *output,
                                const WriteSettings *settings) {
  Notes notes = {ctx, problem, output, .mark = "#"};
  note_weights_and_projection(&notes);
  notes_finish(&notes, "a formula");
  write_formula(ctx, settings->linear ? linear_form(ctx, problem) : problem, output);
}

static const Format formats[] = {
    {"formula", {".pbf"}, NULL, write_noted_formula},
    {"opb", {".opb", ".pb"}, read_opb, write_opb},
    {"wbo", {".wbo"}, read_opb, write_wbo},
    {"cnf", {".cnf", ".dimacs"}, read_cnf, write_cnf},
    {"wcnf", {".wcnf"}, read_wcnf, write_wcnf},
    {"lp", {".lp"}, read_lp, write_lp},
    {"pip", {".pip"}, read_lp, NULL},
    {"mps", {".mps"}, read_mps, NULL},
    {"qubo", {".qubo"}, read_qubo, write_qubo},
    {"coo", {".coo"}, read_coo, NULL},
    {"biqmac", {".sparse"}, read_biqmac, NULL},
    {"maxcut", {".mc"}, read_maxcut, NULL},
    {"network", {".edges", ".col", ".clq", ".graph"}, read_network_clauses, NULL},
};

const char *format_name(size_t index, bool writing) {
  for (size_t i = 0; i < LENGTH(formats); i++)
    if ((!writing || formats[i].write) && index-- == 0)
      return formats[i].name;
  return NULL;
}

const char *format_of_path(const char *path) {
  for (size_t i = 0; i < LENGTH(formats); i++)
    for (size_t j = 0; j < MOST_EXTENSIONS && formats[i].extensions[j]; j++)
      if (has_extension(path, formats[i].extensions[j]))
        return formats[i].name;
  return NULL;
}

static const Format *find_format(Context *ctx, const char *name, bool writing) {
  for (size_t i = 0; i < LENGTH(formats); i++)
    if ((!writing || formats[i].write) && strcasecmp(formats[i].name, name) == 0)
      return &formats[i];
  const char *known = format_name(0, writing);
  for (size_t i = 1; format_name(i, writing); i++)
    known = format_text(ctx, "%s, %s", known, format_name(i, writing));
  fail(ctx, STATUS_INPUT, "cannot %s the format '%s'; the choices are %s",
       writing ? "write" : "read", name, known);
}

const char *format_of(Stream *stream, const ReadSettings *settings) {
  if (settings->format)
    return find_format(stream->ctx, settings->format, false)->name;
  const char *name = format_of_path(stream->name);
  refuse_foreign_format(stream, !name);
  return name ? name : recognize_format(stream);
}

void maximize_instead(Context *ctx, const Stream *stream, Problem *problem) {
  if (!problem->has_objective) {
    caution(ctx, "%s: there is no objective to maximize", stream->name);
  } else if (!problem->maximize) {
    Poly written = {0};
    poly_append(ctx, &written, poly_terms(&problem->objective), SMALL(1));
    problem_set_objective(problem, poly_terms(&written), int_copy(ctx, problem->scale), true);
  }
}

Problem *read_problem(Context *parent, Stream *stream, const ReadSettings *settings) {
  expect_content(stream);
  const Format *format = find_format(stream->ctx, format_of(stream, settings), false);
  Context *ctx = context_child(parent);
  Problem *problem = format->read ? problem_new(parent) : read_formula(parent, stream);
  if (format->read)
    format->read(ctx, stream, problem, settings);
  stream_finish(stream);
  if (settings->maximize)
    maximize_instead(ctx, stream, problem);
  context_free(ctx);
  return problem;
}

void write_problem(Context *ctx, const Problem *problem, Output *output,
                   const WriteSettings *settings) {
  Context *scratch = context_child(ctx);
  find_format(scratch, settings->format, true)->write(scratch, problem, output, settings);
  context_free(scratch);
}
