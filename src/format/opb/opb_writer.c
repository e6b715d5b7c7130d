/* Writes OPB and WBO in the strict form of the competition: variables x1 to xN, `min:`, `>=` and
 * `=`, a signed coefficient before each term, and `~` only within products. That form has no
 * labels, so the constraints' names go into comments. */
#include "format/flatten.h"
#include "format/notes.h"
#include "format/writers.h"

static void put_terms(Context *ctx, Output *output, Terms terms) {
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (int_sign(term.coef) >= 0)
      put_char(output, '+');
    put_int(output, term.coef);
    FOR_EACH (lit, term.factors) {
      put_text(output, lit_negated(*lit) ? " ~x" : " x");
      put_number(output, lit_var(*lit) + 1);
    }
    put_char(output, ' ');
    spend(ctx, 40 * (Work)term.factors.size);
  }
}

/* A soft constraint has a `weight`. */
static void put_constraint(const Notes *notes, const Problem *flat, size_t index,
                           const Int *weight) {
  Context *ctx = notes->ctx;
  Output *output = notes->output;
  const Constraint *constraint = &flat->constraints.data[index];
  const char *name = origin_name(&flat->origins, constraint->origin);
  if (name)
    note_constraint_name(notes, name);
  if (weight) {
    put_char(output, '[');
    put_int(output, *weight);
    put_text(output, "] ");
  }
  put_text(output, constraint->size ? "" : "+0 x1 ");
  put_terms(ctx, output, constraint_terms(flat, constraint));
  put_text(output, constraint->relation == EQUAL ? "= " : ">= ");
  put_int(output, constraint->bound);
  put_text(output, " ;\n");
}

/* The bits of |bound| plus the absolute values of the coefficients. */
static size_t magnitude_bits(Context *ctx, Terms terms, Int bound) {
  Int low = {0};
  Int total = {0};
  terms_range(ctx, &low, &total, terms);
  int_sub(ctx, &total, total, low);
  int_add_mul(ctx, &total, bound, SMALL(int_sign(bound)));
  const size_t bits = int_bits(total);
  int_clear(&low);
  int_clear(&total);
  return bits;
}

static void put_product_counts(Context *ctx, Output *output, const Problem *flat) {
  TermTable *table = table_new(ctx);
  size_t products = 0;
  size_t factors = 0;
  const Poly *const polys[] = {&flat->objective, &flat->left_sides};
  for (size_t i = 0; i < LENGTH(polys); i++) {
    for (size_t j = 0; j < polys[i]->coefs.size; j++) {
      const LitSpan product = lists_at(&polys[i]->products, j);
      if (product.size > 1 && table_intern(table, product) == products) {
        products++;
        factors += product.size;
      }
    }
  }
  table_free(table);
  /* Parsers take these keys as the sign of a nonlinear file. */
  if (products)
    put_format(output, " #product= %zu sizeproduct= %zu", products, factors);
}

/* `objective_bits` is the magnitude of the objective or of the costs. The parsers of 2024 want
 * their keys straight after `#constraint=`. Earlier ones, such as that of clasp 3.3, accept them
 * only at the end and behind a `*`. */
static void put_header(Context *ctx, Output *output, const Problem *flat, size_t objective_bits,
                       const char *soft_keys, const WriteSettings *settings) {
  size_t equalities = 0;
  size_t bits = MAX(objective_bits, 1);
  FOR_EACH (constraint, flat->constraints) {
    const size_t own = magnitude_bits(ctx, constraint_terms(flat, constraint), constraint->bound);
    equalities += constraint->relation == EQUAL;
    bits = MAX(bits, own);
  }
  put_format(output, "* #variable= %u #constraint= %zu", flat->variables, flat->constraints.size);
  const char *new_keys = format_text(ctx, " #equal= %zu intsize= %zu", equalities, bits);
  put_text(output, settings->header_2024 ? new_keys : "");
  put_product_counts(ctx, output, flat);
  put_text(output, soft_keys);
  if (!settings->header_2024)
    put_format(output, " *%s", new_keys);
  put_char(output, '\n');
}

static void put_notes(Notes *notes, const Problem *flat, Int constant, const char *format) {
  const Problem *problem = notes->problem;
  if (problem->has_objective)
    note_difference(notes, (Difference){WHOLE(constant), problem->scale, problem->maximize});
  note_numbering(notes, "x", 1);
  note_added(notes, "x", flat->variables);
  note_weights_and_projection(notes);
  notes_finish(notes, format);
}

void write_opb(Context *ctx, const Problem *problem, Output *output,
               const WriteSettings *settings) {
  const Problem *flat = flatten(ctx, problem, !settings->linear);
  const Terms objective = poly_terms(&flat->objective);
  put_header(ctx, output, flat, magnitude_bits(ctx, objective, SMALL(0)), "", settings);
  Notes notes = {ctx, problem, output, .mark = "*"};
  put_notes(&notes, flat, SMALL(0), "OPB");
  if (problem->has_objective) {
    put_text(output, objective.size ? "min: " : "min: +0 x1 ");
    put_terms(ctx, output, objective);
    put_text(output, ";\n");
  }
  for (size_t i = 0; i < flat->constraints.size; i++)
    put_constraint(&notes, flat, i, NULL);
}

typedef struct Costs {
  VECTOR(Int) weights; /* Of the last constraints of the flat problem. */
  Int constant;
  Poly sum;
} Costs;

/* A positive term is paid unless one of its factors is false. A negative term is a constant, and a
 * cost that is paid unless all its factors are true. Either way the constraint is linear. */
static void add_soft_constraint(Context *ctx, Problem *flat, Costs *costs, Term term) {
  const int sign = int_sign(term.coef);
  int64_t bound = sign > 0 ? 1 - (int64_t)term.factors.size : (int64_t)term.factors.size;
  poly_truncate(&costs->sum, 0);
  FOR_EACH (lit, term.factors) {
    poly_push(ctx, &costs->sum, SMALL(lit_negated(*lit) ? sign : -sign),
              SPAN_OF(make_lit(lit_var(*lit), false)));
    bound += lit_negated(*lit) ? sign : 0;
  }
  problem_require(flat, poly_terms(&costs->sum), AT_LEAST, SMALL(bound));
  PUSH(ctx, costs->weights, SMALL(0));
  int_abs(ctx, &LAST(costs->weights), term.coef);
  if (sign < 0)
    int_add(ctx, &costs->constant, costs->constant, term.coef);
  spend(ctx, 100 * (Work)term.factors.size);
}

static Costs add_costs(Context *ctx, Problem *flat, Terms objective) {
  Costs costs = {0};
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    if (term.factors.size)
      add_soft_constraint(ctx, flat, &costs, term);
    else
      int_add(ctx, &costs.constant, costs.constant, term.coef);
  }
  if (int_sign(costs.constant) > 0) {
    poly_truncate(&costs.sum, 0);
    poly_push(ctx, &costs.sum, SMALL(1), SPAN_OF(make_lit(0, false)));
    problem_require(flat, poly_terms(&costs.sum), AT_LEAST, SMALL(2));
    PUSH(ctx, costs.weights, costs.constant);
    costs.constant = SMALL(0);
  }
  return costs;
}

void write_wbo(Context *ctx, const Problem *problem, Output *output,
               const WriteSettings *settings) {
  const Problem constraints = with_objective(problem, (Poly){0});
  Problem *flat = flatten(ctx, &constraints, !settings->linear);
  const size_t hard = flat->constraints.size;
  const Costs costs = add_costs(ctx, flat, poly_terms(&problem->objective));
  Int least = costs.weights.size ? costs.weights.data[0] : SMALL(0);
  Int most = {0};
  Int total = {0};
  FOR_EACH (weight, costs.weights) {
    least = int_compare(*weight, least) < 0 ? *weight : least;
    most = int_compare(*weight, most) > 0 ? *weight : most;
    int_add(ctx, &total, total, *weight);
  }
  put_header(ctx, output, flat, int_bits(total),
             format_text(ctx, " #soft= %zu mincost= %s maxcost= %s sumcost= %s", costs.weights.size,
                         int_text(ctx, least), int_text(ctx, most), int_text(ctx, total)),
             settings);
  Notes notes = {ctx, problem, output, .mark = "*"};
  put_notes(&notes, flat, costs.constant, "WBO");
  /* Not every parser accepts that there is no top, so it is one that cannot be reached. */
  int_add(ctx, &total, total, SMALL(1));
  put_format(output, "soft: %s ;\n", int_text(ctx, total));
  for (size_t i = 0; i < flat->constraints.size; i++)
    put_constraint(&notes, flat, i, i < hard ? NULL : &costs.weights.data[i - hard]);
}
