#include "format/flatten.h"

#include "model/integers.h"
#include "model/linear.h"

typedef struct Flattener {
  Context *ctx;
  const Linear *linear;
  Problem *flat;
  /* By variable of the linear model: 1 + the product that replaces it, or else 0 and its number. */
  uint32_t *product_of;
  Var *renumbered;
  Poly sum;
  Int negated;
} Flattener;

/* Adds a variable, and a constraint that fixes it at 1. */
static Lit add_fixed_variable(Problem *flat) {
  const Lit one = make_lit(problem_add_variables(flat, 1), false);
  Poly sum = {0};
  poly_push(flat->ctx, &sum, SMALL(1), SPAN_OF(one));
  problem_require(flat, poly_terms(&sum), EQUAL, SMALL(1));
  poly_release(&sum);
  return one;
}

/* Adds `coef * lit` to the sum, but its constant part to `constant`. */
static void add_addend(Flattener *flattener, Int coef, Lit lit, Int *constant) {
  Context *ctx = flattener->ctx;
  if (lit_negated(lit)) {
    int_add(ctx, constant, *constant, coef);
    int_negate(ctx, &flattener->negated, coef);
    coef = flattener->negated;
  }
  const uint32_t product = flattener->product_of[lit_var(lit)];
  const Lit plain = make_lit(flattener->renumbered[lit_var(lit)], false);
  poly_push(ctx, &flattener->sum, coef,
            product ? lists_at(&flattener->linear->products, product - 1) : (LitSpan){&plain, 1});
  spend(ctx, 30);
}

/* Requires `sum + constant relation degree`, and clears the sum and the constant. */
static void require_sum(Flattener *flattener, Int *constant, Relation relation, Int degree) {
  int_sub(flattener->ctx, constant, degree, *constant);
  problem_require(flattener->flat, poly_terms(&flattener->sum), relation, *constant);
  poly_truncate(&flattener->sum, 0);
  int_clear(constant);
}

static void add_clauses(Flattener *flattener, const LitLists *clauses, const Origin *origins) {
  for (size_t i = 0; i < lists_size(clauses); i++) {
    const LitSpan clause = lists_at(clauses, i);
    flattener->flat->origin = origins ? origins[i] : NO_ORIGIN;
    Int constant = {0};
    FOR_EACH (lit, clause)
      add_addend(flattener, SMALL(1), *lit, &constant);
    if (!clause.size)
      add_addend(flattener, SMALL(1), make_lit(0, false), &constant);
    require_sum(flattener, &constant, AT_LEAST, SMALL(clause.size ? 1 : 2));
  }
}

static void add_rows(Flattener *flattener) {
  const Linear *linear = flattener->linear;
  FOR_EACH (row, linear->rows) {
    flattener->flat->origin = linear->row_origins.data[row - linear->rows.data];
    const AddendSpan addends = row_addends(linear, row);
    Int constant = {0};
    FOR_EACH (addend, addends)
      add_addend(flattener, addend->coef, addend->lit, &constant);
    require_sum(flattener, &constant, row->equal ? EQUAL : AT_LEAST, row->degree);
  }
}

static bool is_linear(Terms terms) {
  for (size_t i = 0; i < terms.size; i++)
    if (term_at(terms, i).factors.size > 1)
      return false;
  return true;
}

static bool is_plain(const Problem *problem) {
  FOR_EACH (constraint, problem->constraints) {
    if (constraint->defines != NO_VAR || constraint->relation == NOT_EQUAL ||
        !is_linear(constraint_terms(problem, constraint)))
      return false;
  }
  return !lists_size(&problem->forbidden) && is_linear(poly_terms(&problem->objective));
}

static void add_as_stated(Flattener *flattener, const Problem *problem) {
  Int coef = {0};
  Int bound = {0};
  FOR_EACH (constraint, problem->constraints) {
    const Int sign = SMALL(constraint->relation == AT_MOST ? -1 : 1);
    const Terms terms = constraint_terms(problem, constraint);
    Int constant = {0};
    for (size_t i = 0; i < terms.size; i++) {
      int_mul(flattener->ctx, &coef, term_at(terms, i).coef, sign);
      add_addend(flattener, coef, term_at(terms, i).factors.data[0], &constant);
    }
    int_mul(flattener->ctx, &bound, constraint->bound, sign);
    flattener->flat->origin = constraint->origin;
    require_sum(flattener, &constant, constraint->relation == EQUAL ? EQUAL : AT_LEAST, bound);
  }
}

static void add_linear_form(Flattener *flattener, bool keep_products) {
  const Linear *linear = flattener->linear;
  add_rows(flattener);
  add_clauses(flattener, &linear->clauses, linear->clause_origins.data);
  if (!keep_products) {
    LitLists ties = {0};
    linear_product_clauses(flattener->ctx, linear, &ties);
    add_clauses(flattener, &ties, NULL);
  }
}

static void add_objective(Flattener *flattener) {
  Int constant = int_copy(flattener->ctx, flattener->linear->offset);
  FOR_EACH (addend, flattener->linear->objective)
    add_addend(flattener, addend->coef, addend->lit, &constant);
  if (!int_is_zero(constant))
    poly_push(flattener->ctx, &flattener->sum, constant,
              SPAN_OF(add_fixed_variable(flattener->flat)));
  problem_set_minimized(flattener->flat, poly_terms(&flattener->sum));
}

static Problem *flatten_with(Context *parent, const Problem *problem, bool keep_products,
                             bool ranges) {
  Problem *flat = problem_new(parent);
  flat->origins = origins_copy(flat->ctx, &problem->origins);
  Context *ctx = context_child(parent);
  const Linear *linear = linearize_for_writing(ctx, problem, ranges);
  Flattener flattener = {ctx, linear, flat,
                         .product_of = NEW_ARRAY(ctx, uint32_t, linear->variables + 1),
                         .renumbered = NEW_ARRAY(ctx, Var, linear->variables + 1)};
  for (uint32_t i = 0; keep_products && i < linear->product_vars.size; i++)
    flattener.product_of[linear->product_vars.data[i]] = i + 1;
  for (Var var = 0; var < linear->variables; var++)
    if (!flattener.product_of[var])
      flattener.renumbered[var] = problem_add_variables(flat, 1);
  if (!flat->variables)
    add_fixed_variable(flat);
  if (!keep_products && ranges && is_plain(problem))
    add_as_stated(&flattener, problem);
  else
    add_linear_form(&flattener, keep_products);
  flat->origin = NO_ORIGIN;
  add_objective(&flattener);
  context_free(ctx);
  return flat;
}

Problem *flatten(Context *parent, const Problem *problem, bool keep_products) {
  return flatten_with(parent, problem, keep_products, true);
}

Problem *flatten_around_integers(Context *parent, const Problem *problem) {
  Problem *flat = flatten_with(parent, problem, false, false);
  APPEND(flat->ctx, flat->integers, problem->integers.data, problem->integers.size);
  flat->integer_names = names_copy(flat->ctx, problem->integer_names);
  return flat;
}

const char *name_or_number(Context *ctx, const Problem *problem, Var var,
                           bool (*holds)(const char *name)) {
  const char *name = var < problem->variables ? names_own(problem->names, var) : NULL;
  spend(ctx, MICROSECOND / 4);
  if (name && (!holds || holds(name)))
    return name;
  name = format_text(ctx, "x%u", var + 1);
  for (unsigned suffix = 1; problem_has_name(problem, name, strlen(name)); suffix++)
    name = format_text(ctx, "x%u_%u", var + 1, suffix);
  return name;
}
