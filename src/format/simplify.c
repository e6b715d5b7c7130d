#include "format/simplify.h"

#include "formula/reader.h"
#include "formula/symbolic.h"
#include "formula/writer.h"
#include "model/simplify.h"
#include "term/sop.h"

/* Each round makes a pass over the problem. Real problems settle in two or three. */
enum { MAX_ROUNDS = 100 };

typedef struct Run {
  const SimplifySettings *settings;
  SimplifyReport *report;
  Algebra *algebra;
  bool reading; /* Whether the algebra's count of given terms is the count of the input's. */
} Run;

static void note_progress(void *data, const Algebra *algebra) {
  const Run *run = data;
  if (run->reading)
    run->report->terms_in = algebra->terms_given;
  run->report->terms_merged = algebra->terms_made;
  if (run->settings->on_progress)
    run->settings->on_progress(run->settings->progress_data, run->report);
}

static void start(Run *run, Context *ctx, const SimplifySettings *settings,
                  SimplifyReport *report) {
  *report = (SimplifyReport){0};
  *run = (Run){settings, report, algebra_new(ctx, settings->max_terms, true), false};
  run->algebra->advice = settings->keep_negations
                             ? "; --max-terms raises the limit"
                             : "; --keep-negations leaves negated factors as they are, and "
                               "--max-terms raises the limit";
  run->algebra->on_progress = note_progress;
  run->algebra->progress_data = run;
}

static void finish(const Run *run) {
  run->report->terms_merged = run->algebra->terms_made;
  context_free(run->algebra->ctx);
}

/* An integer counts as one term, and not as its bits. */
static uint64_t count_terms(Context *parent, const Problem *problem) {
  Context *ctx = context_child(parent);
  const Problem *shown =
      problem->integers.size ? symbolic_problem(ctx, integer_form_new(ctx, problem)) : problem;
  uint64_t terms =
      shown->objective.coefs.size + lists_size(&shown->forbidden) + shown->left_sides.coefs.size;
  FOR_EACH (constraint, problem->constraints)
    terms -= constraint->size && is_range_constraint(problem, constraint);
  context_free(ctx);
  return terms;
}

static bool has_negations(const Poly *poly) {
  FOR_EACH (lit, poly->products.lits) {
    if (lit_negated(*lit))
      return true;
  }
  return false;
}

static Polynomial multiply_out(Algebra *algebra, Terms terms) {
  Sum *sum = sum_open(algebra);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    sum_add_term(sum, WHOLE(term.coef), term.factors);
  }
  return sum_close(sum, algebra->ctx);
}

/* Replaces each constraint by one with no negated factor. */
static void multiply_out_constraints(Algebra *algebra, Problem *problem) {
  Problem old = *problem;
  problem->left_sides = (Poly){0};
  problem->constraints.size = 0;
  for (size_t i = 0; i < old.constraints.size; i++) {
    Constraint constraint = old.constraints.data[i];
    Polynomial left = multiply_out(algebra, constraint_terms(&old, &constraint));
    problem->origin = constraint.origin;
    problem_require(problem, polynomial_terms(&left), constraint.relation, constraint.bound);
    LAST(problem->constraints).defines = constraint.defines;
    polynomial_release(&left);
  }
  problem->origin = 0;
  poly_release(&old.left_sides);
}

/* Returns whether there was anything to multiply out. */
static bool remove_negations(Algebra *algebra, Problem *problem) {
  const bool in_objective = has_negations(&problem->objective);
  const bool in_constraints = has_negations(&problem->left_sides);
  if (in_objective) {
    Polynomial objective = multiply_out(algebra, poly_terms(&problem->objective));
    problem_set_minimized(problem, polynomial_terms(&objective));
    polynomial_release(&objective);
  }
  if (in_constraints)
    multiply_out_constraints(algebra, problem);
  return in_objective || in_constraints;
}

/* Returns whether F got shorter. Its terms then no longer match lines of the input. */
static bool simplify_forbidden(Problem *problem) {
  const size_t before = problem->forbidden.lits.size;
  sop_simplify(problem->ctx, &problem->forbidden);
  if (problem->forbidden.lits.size == before)
    return false;
  problem->forbidden_origins.size = 0;
  RESIZE(problem->ctx, problem->forbidden_origins, lists_size(&problem->forbidden));
  return true;
}

/* Says in the problem what the substitution took out of it. An auxiliary variable, which can only
 * have become a constant, gets a definition that says so. */
static void restate_image(Problem *problem, const Lit *image, SimplifyReport *report) {
  for (Var var = 0; var < problem->variables; var++) {
    const Lit lit = make_lit(var, false);
    if (image[var] == lit)
      continue;
    if (problem->auxiliary.data[var]) {
      const Int bound = SMALL(image[var] == LIT_FALSE);
      problem_restate(problem, problem,
                      &(Constraint){.bound = bound, .relation = AT_LEAST, .defines = var});
      continue;
    }
    problem_forbid(problem, SPAN_OF(lit, lit_not(image[var])));
    problem_forbid(problem, SPAN_OF(lit_not(lit), image[var]));
    ++*(lit_is_constant(image[var]) ? &report->fixed : &report->equivalent);
    spend(problem->ctx, 30);
  }
}

/* Substituting can let terms merge, and merging can force variables, so the two alternate. */
static Problem *simplify(Context *parent, const Problem *problem, const Run *run) {
  Algebra *algebra = run->algebra;
  run->report->terms_in = count_terms(parent, problem);
  algebra->keep_negations = run->settings->keep_negations;
  Lit *image = identity_image(algebra->ctx, problem->variables);
  Problem *current = problem_simplify(parent, problem, image, DERIVE_AROUND_INTEGERS);
  for (int round = 1; !problem_is_refuted(current); round++) {
    const bool merged = simplify_forbidden(current);
    const bool multiplied = !algebra->keep_negations && remove_negations(algebra, current);
    if (!(merged || multiplied) || round == MAX_ROUNDS)
      break;
    Problem *next = problem_simplify(parent, current, image, DERIVE_AROUND_INTEGERS);
    problem_free(current);
    current = next;
  }
  /* With no solution there are no values to keep, and the definitions are gone. */
  if (problem_is_refuted(current))
    poly_truncate(&current->objective, 0);
  else
    restate_image(current, image, run->report);
  run->report->terms_out = count_terms(parent, current);
  return current;
}

Problem *simplify_whole(Context *parent, const Problem *problem, const SimplifySettings *settings,
                        SimplifyReport *report) {
  Run run;
  start(&run, parent, settings, report);
  Problem *simplified = simplify(parent, problem, &run);
  finish(&run);
  return simplified;
}

static void simplify_bare(Run *run, FormulaParser *parser, Output *output) {
  Algebra *algebra = run->algebra;
  algebra->keep_negations = run->settings->keep_negations;
  parser->circuit->expansion = EXPAND_ALL;
  const Value value = parse_bare_expression(parser);
  if (value.sum) {
    sum_size(value.sum);
    run->report->terms_in = algebra->terms_given;
    run->report->terms_out = write_bare_sum(algebra->ctx, parser->problem, value.sum, output);
    return;
  }
  algebra->advice = "; after the keyword 'require' a condition is multiplied out only as far as "
                    "pays, and --max-terms raises the limit";
  LitLists products = circuit_products(parser->circuit, value.condition);
  run->report->terms_in = lists_size(&products);
  sop_simplify(algebra->ctx, &products);
  algebra_admit(algebra, (double)lists_size(&products), 0);
  run->report->terms_out = lists_size(&products);
  write_bare_products(algebra->ctx, parser->problem, &products, output);
}

/* Returns the problem, or NULL if it was a bare expression and `output` has it simplified. */
static Problem *read_for_simplifying(Context *ctx, Run *run, Stream *stream, Output *output) {
  Problem *problem = problem_new(ctx);
  FormulaParser *parser =
      formula_parser(circuit_new(problem, run->algebra, EXPAND_ARITHMETIC), stream);
  const bool bare = output && parser->bare;
  run->reading = true;
  if (bare)
    simplify_bare(run, parser, output);
  else
    parse_problem(parser);
  run->reading = false;
  return bare ? NULL : problem;
}

void simplify_stream(Context *ctx, Stream *stream, const ReadSettings *read, Output *output,
                     const WriteSettings *write, const SimplifySettings *settings,
                     SimplifyReport *report) {
  ReadSettings source = *read;
  source.format = format_of(stream, read);
  Context *scratch = context_child(ctx);
  Problem *problem =
      strcmp(source.format, "formula") != 0 ? read_problem(scratch, stream, &source) : NULL;
  Run run;
  start(&run, scratch, settings, report);
  if (!problem) {
    const bool as_it_is =
        strcmp(write->format, "formula") == 0 && !write->linear && !read->maximize;
    problem = read_for_simplifying(scratch, &run, stream, as_it_is ? output : NULL);
    if (read->maximize)
      maximize_instead(scratch, stream, problem);
  }
  const Problem *simplified = problem ? simplify(scratch, problem, &run) : NULL;
  finish(&run);
  problem_free(problem);
  if (simplified)
    write_problem(scratch, simplified, output, write);
  context_free(scratch);
}
