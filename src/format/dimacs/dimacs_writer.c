/* Writes DIMACS CNF, and WCNF in the form of 2022. */
#include "encode/clausify.h"
#include "format/flatten.h"
#include "format/notes.h"
#include "format/writers.h"

static void put_literal(Output *output, Lit lit) {
  const int64_t number = (int64_t)lit_var(lit) + 1;
  put_number(output, lit_negated(lit) ? -number : number);
  put_char(output, ' ');
}

static void put_clause(Context *ctx, Output *output, LitSpan lits, bool negate) {
  FOR_EACH (lit, lits)
    put_literal(output, *lit ^ negate);
  put_text(output, "0\n");
  spend(ctx, 20 * (Work)(lits.size + 1));
}

static void put_clauses(Context *ctx, Output *output, const Cnf *cnf, const char *prefix) {
  for (size_t i = 0; i < lists_size(&cnf->clauses); i++) {
    put_text(output, prefix);
    put_clause(ctx, output, lists_at(&cnf->clauses, i), false);
  }
}

static void put_weight(Output *output, Lit lit, Ratio weight) {
  put_text(output, "c p weight ");
  put_literal(output, lit);
  put_ratio(output, weight);
  put_text(output, " 0\n");
}

static void put_counting_task(Context *ctx, Output *output, const Problem *problem) {
  if (problem->weighted || problem->projected)
    put_format(output, "c t %s%smc\n", problem->projected ? "p" : "", problem->weighted ? "w" : "");
  if (problem->projected) {
    put_text(output, "c p show ");
    FOR_EACH (var, problem->shown)
      put_literal(output, make_lit(*var, false));
    put_text(output, "0\n");
  }
  for (size_t i = 0; problem->weighted && i < problem->weights.size; i++) {
    const Weight *weight = &problem->weights.data[i];
    put_weight(output, make_lit(weight->var, false), weight->when_true);
    put_weight(output, make_lit(weight->var, true), weight->when_false);
    spend(ctx, MICROSECOND);
  }
  if (!int_is_one(problem->multiplier)) {
    put_text(output, "c MUST MULTIPLY BY ");
    put_int(output, problem->multiplier);
    put_text(output, " 0\n");
  }
}

void write_cnf(Context *ctx, const Problem *problem, Output *output,
               const WriteSettings *settings) {
  (void)settings;
  const Problem constraints = with_objective(problem, (Poly){0});
  const Cnf *cnf = cnf_of_linear(ctx, linearize(ctx, &constraints));
  put_format(output, "p cnf %u %zu\n", cnf->variables, lists_size(&cnf->clauses));
  put_counting_task(ctx, output, problem);
  Notes notes = {ctx, problem, output, .mark = "c"};
  if (problem->has_objective) {
    note_grave_loss(&notes, "the objective");
    put_text(output, "c the objective is left out; WCNF keeps it\n");
  }
  note_numbering(&notes, "", 1);
  note_added(&notes, "", cnf->variables);
  note_constraint_names_lost(&notes);
  notes_finish(&notes, "CNF");
  put_clauses(ctx, output, cnf, "");
}

/* The clause that the product violates. */
static void put_cost(Context *ctx, Output *output, Int weight, LitSpan product) {
  put_int(output, weight);
  put_char(output, ' ');
  put_clause(ctx, output, product, true);
}

/* A positive product is a soft clause as it stands; the linear model deals with the other terms. */
static bool is_soft_clause(Term term) {
  return term.factors.size > 1 && int_sign(term.coef) > 0;
}

void write_wcnf(Context *ctx, const Problem *problem, Output *output,
                const WriteSettings *settings) {
  (void)settings;
  const Terms objective = poly_terms(&problem->objective);
  Poly others = {0};
  for (size_t i = 0; i < objective.size; i++)
    if (!is_soft_clause(term_at(objective, i)))
      poly_push(ctx, &others, term_at(objective, i).coef, term_at(objective, i).factors);
  const Problem rest = with_objective(problem, others);
  const Linear *linear = linearize(ctx, &rest);
  const Cnf *cnf = cnf_of_linear(ctx, linear);
  const bool pays_offset = int_sign(linear->offset) > 0;

  /* With no header, only a clause can tell how many variables there are. If there are none, it
   * adds one and fixes it. */
  const Lit last = make_lit(MAX(cnf->variables, 1) - 1, false);
  put_text(output, "h ");
  put_clause(ctx, output, SPAN_OF(last, cnf->variables ? lit_not(last) : last), false);
  Notes notes = {ctx, problem, output, .mark = "c"};
  note_difference(&notes, (Difference){pays_offset ? RATIO(0) : WHOLE(linear->offset),
                                       problem->scale, problem->maximize});
  note_numbering(&notes, "", 1);
  note_added(&notes, "", cnf->variables);
  note_constraint_names_lost(&notes);
  note_weights_and_projection(&notes);
  notes_finish(&notes, "WCNF");

  put_clauses(ctx, output, cnf, "h ");
  FOR_EACH (addend, linear->objective)
    put_cost(ctx, output, addend->coef, SPAN_OF(addend->lit));
  for (size_t i = 0; i < objective.size; i++)
    if (is_soft_clause(term_at(objective, i)))
      put_cost(ctx, output, term_at(objective, i).coef, term_at(objective, i).factors);
  /* Not every solver reads an empty soft clause; of these two, exactly one is violated. */
  for (int negated = 0; pays_offset && negated <= 1; negated++)
    put_cost(ctx, output, linear->offset, SPAN_OF(last ^ (Lit)negated));
}
