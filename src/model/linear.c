#include "model/linear.h"

#include "base/divisor.h"
#include "base/sort.h"
#include "model/integers.h"

/* A linear form in literals of distinct variables: `constant` plus the addends. */
typedef struct Form {
  Addends addends;
  Int constant;
} Form;

typedef enum Purpose { FOR_SOLVING, FOR_WRITING, FOR_WRITING_WITHOUT_RANGES } Purpose;

typedef struct Builder {
  Context *ctx; /* For what does not outlast the building. */
  Linear *linear;
  TermTable *products;
  Form form;
  Lits clause;
  bool verbatim; /* The constraint in hand keeps the proportions of its coefficients. */
} Builder;

DEFINE_SORT(sort_addends, Addend, a.lit < b.lit)

static Var new_variable(Linear *linear) {
  if (linear->variables >= 2 * MAX_VARIABLES)
    fail(linear->ctx, STATUS_TOO_LARGE, "there are too many products to name");
  return linear->variables++;
}

static Lit product_literal(Builder *builder, LitSpan factors) {
  if (factors.size == 1)
    return factors.data[0];
  Linear *linear = builder->linear;
  const uint32_t index = table_intern(builder->products, factors);
  if (index == linear->product_vars.size) {
    lists_push(linear->ctx, &linear->products, factors);
    PUSH(linear->ctx, linear->product_vars, new_variable(linear));
  }
  return make_lit(linear->product_vars.data[index], false);
}

/* Gives the form positive coefficients, and each variable once. It may hold l and ~l, but no
 * literal twice. */
static void settle(Context *ctx, Form *form) {
  Addends *addends = &form->addends;
  sort_addends(ctx, addends->data, addends->size);
  size_t kept = 0;
  for (size_t i = 0; i < addends->size; i++) {
    Addend addend = addends->data[i];
    if (i + 1 < addends->size && addends->data[i + 1].lit == lit_not(addend.lit)) {
      Int *opposite = &addends->data[++i].coef;
      int_add(ctx, &form->constant, form->constant, *opposite);
      int_sub(ctx, &addend.coef, addend.coef, *opposite);
      int_clear(opposite);
    }
    if (int_sign(addend.coef) < 0) {
      int_add(ctx, &form->constant, form->constant, addend.coef);
      int_negate(ctx, &addend.coef, addend.coef);
      addend.lit = lit_not(addend.lit);
    }
    if (!int_is_zero(addend.coef))
      addends->data[kept++] = addend;
  }
  addends->size = kept;
}

/* Sets the builder's form to `sign` times the merged terms. */
static Form *load(Builder *builder, Terms terms, int64_t sign) {
  Context *ctx = builder->ctx;
  Form *form = &builder->form;
  FOR_EACH (addend, form->addends) {
    int_clear(&addend->coef);
  }
  form->addends.size = 0;
  int_clear(&form->constant);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    Int coef = {0};
    int_mul(ctx, &coef, term.coef, SMALL(sign));
    if (term.factors.size)
      PUSH(ctx, form->addends, (Addend){coef, product_literal(builder, term.factors)});
    else
      form->constant = coef;
    spend(ctx, 25);
  }
  settle(ctx, form);
  return form;
}

static void add_clause(Builder *builder, LitSpan lits) {
  Lits *clause = &builder->clause;
  clause->size = 0;
  APPEND(builder->ctx, *clause, lits.data, lits.size);
  sort_indices(builder->ctx, clause->data, clause->size);
  lists_push(builder->linear->ctx, &builder->linear->clauses, SPAN(*clause));
}

static void store_row(Builder *builder, Int degree, bool equal) {
  Linear *linear = builder->linear;
  const Addends *addends = &builder->form.addends;
  const Row row = {int_copy(linear->ctx, degree), linear->addends.size, addends->size, equal};
  FOR_EACH (addend, *addends) {
    PUSH(linear->ctx, linear->addends, (Addend){int_copy(linear->ctx, addend->coef), addend->lit});
  }
  PUSH(linear->ctx, linear->rows, row);
}

/* Divides the coefficients and the degree, rounding up, by the coefficients' greatest common
 * divisor. Returns whether the degree was a multiple of it. */
static bool divide_out(Context *ctx, Addends *addends, Int *degree) {
  Int divisor = {0};
  for (size_t i = 0; i < addends->size && !int_is_one(divisor); i++)
    divisor_include(ctx, &divisor, addends->data[i].coef);
  if (int_bits(divisor) <= 1)
    return true;
  FOR_EACH (addend, *addends) {
    divide_exactly(ctx, &addend->coef, divisor);
  }
  Int remainder = {0};
  int_mod(ctx, &remainder, *degree, divisor);
  int_div_ceil(ctx, degree, *degree, divisor);
  const bool exact = int_is_zero(remainder);
  int_clear(&remainder);
  int_clear(&divisor);
  return exact;
}

static bool reaches(Context *ctx, const Addends *addends, Int degree) {
  Int sum = {0};
  FOR_EACH (addend, *addends) {
    int_add(ctx, &sum, sum, addend->coef);
  }
  const bool reached = int_compare(sum, degree) >= 0;
  int_clear(&sum);
  return reached;
}

static void store_inequality(Builder *builder, Int *degree) {
  Context *ctx = builder->ctx;
  Addends *addends = &builder->form.addends;
  FOR_EACH (addend, *addends) {
    if (!builder->verbatim && int_compare(addend->coef, *degree) > 0)
      int_set(ctx, &addend->coef, *degree);
  }
  divide_out(ctx, addends, degree);
  if (!reaches(ctx, addends, *degree)) {
    add_clause(builder, EMPTY_SPAN);
  } else if (!builder->verbatim && int_is_one(*degree)) {
    Lits lits = {0};
    FOR_EACH (addend, *addends) {
      PUSH(ctx, lits, addend->lit);
    }
    add_clause(builder, SPAN(lits));
    RELEASE(lits);
  } else {
    store_row(builder, *degree, false);
  }
}

/* States that if `condition` holds, `sign * (terms - bound)` is at least `margin`. */
static void imply(Builder *builder, Lit condition, Terms terms, Int bound, int64_t sign,
                  int64_t margin) {
  if (condition == LIT_FALSE)
    return;
  Context *ctx = builder->ctx;
  Form *form = load(builder, terms, sign);
  Int degree = SMALL(margin);
  int_add_mul(ctx, &degree, bound, SMALL(sign));
  int_sub(ctx, &degree, degree, form->constant);
  if (int_sign(degree) > 0) {
    if (condition != LIT_TRUE)
      PUSH(ctx, form->addends, (Addend){int_copy(ctx, degree), lit_not(condition)});
    store_inequality(builder, &degree);
  }
  int_clear(&degree);
}

/* States that `truth` holds exactly when `sign * (terms - bound)` is not negative. */
static void equate(Builder *builder, Lit truth, Terms terms, Int bound, int64_t sign) {
  imply(builder, truth, terms, bound, sign, 0);
  imply(builder, lit_not(truth), terms, bound, -sign, 1);
}

static void add_equation(Builder *builder, Terms terms, Int bound) {
  Context *ctx = builder->ctx;
  Form *form = load(builder, terms, 1);
  Int degree = {0};
  int_sub(ctx, &degree, bound, form->constant);
  if (int_sign(degree) < 0 || !divide_out(ctx, &form->addends, &degree) ||
      !reaches(ctx, &form->addends, degree))
    add_clause(builder, EMPTY_SPAN);
  else if (form->addends.size)
    store_row(builder, degree, true);
  int_clear(&degree);
}

/* States that `truth` holds exactly when the terms equal the bound. */
static void add_equality(Builder *builder, Lit truth, Terms terms, Int bound) {
  if (truth == LIT_TRUE) {
    add_equation(builder, terms, bound);
    return;
  }
  const Lit at_least = make_lit(new_variable(builder->linear), false);
  equate(builder, at_least, terms, bound, 1);
  if (truth == LIT_FALSE) {
    imply(builder, at_least, terms, bound, 1, 1);
    return;
  }
  const Lit at_most = make_lit(new_variable(builder->linear), false);
  equate(builder, at_most, terms, bound, -1);
  add_clause(builder, SPAN_OF(lit_not(truth), at_least));
  add_clause(builder, SPAN_OF(lit_not(truth), at_most));
  add_clause(builder, SPAN_OF(truth, lit_not(at_least), lit_not(at_most)));
}

static void add_constraint(Builder *builder, const Problem *problem, const Constraint *constraint) {
  const Terms terms = constraint_terms(problem, constraint);
  const Lit truth = constraint->defines == NO_VAR ? LIT_TRUE : make_lit(constraint->defines, false);
  const Relation relation = constraint->relation;
  if (relation == AT_LEAST || relation == AT_MOST)
    equate(builder, truth, terms, constraint->bound, relation == AT_LEAST ? 1 : -1);
  else
    add_equality(builder, relation == EQUAL ? truth : lit_not(truth), terms, constraint->bound);
}

static void add_for_writing(Builder *builder, const Problem *problem,
                            const Constraint *constraint) {
  Linear *linear = builder->linear;
  builder->verbatim = has_bits(problem, constraint_terms(problem, constraint));
  add_constraint(builder, problem, constraint);
  while (linear->clause_origins.size < lists_size(&linear->clauses))
    PUSH(linear->ctx, linear->clause_origins, constraint->origin);
  while (linear->row_origins.size < linear->rows.size)
    PUSH(linear->ctx, linear->row_origins, constraint->origin);
}

static Linear *linearize_with(Context *parent, const Problem *problem, Terms terms,
                              Purpose purpose) {
  Context *ctx = context_child(parent);
  Linear *linear = NEW(ctx, Linear);
  *linear = (Linear){.ctx = ctx, .variables = problem->variables, .inputs = problem->variables};
  const LitLists *forbidden = &problem->forbidden;
  APPEND(ctx, linear->clauses.lits, forbidden->lits.data, forbidden->lits.size);
  APPEND(ctx, linear->clauses.ends, forbidden->ends.data, forbidden->ends.size);
  FOR_EACH (lit, linear->clauses.lits) {
    *lit = lit_not(*lit);
  }
  Builder builder = {.ctx = context_child(ctx), .linear = linear};
  builder.products = table_new(builder.ctx);
  if (purpose != FOR_SOLVING)
    APPEND(ctx, linear->clause_origins, problem->forbidden_origins.data, lists_size(forbidden));
  FOR_EACH (constraint, problem->constraints) {
    if (purpose == FOR_SOLVING)
      add_constraint(&builder, problem, constraint);
    else if (purpose == FOR_WRITING || !is_range_constraint(problem, constraint))
      add_for_writing(&builder, problem, constraint);
  }
  const Form *objective = load(&builder, terms, 1);
  FOR_EACH (addend, objective->addends) {
    PUSH(ctx, linear->objective, (Addend){int_copy(ctx, addend->coef), addend->lit});
  }
  linear->offset = int_copy(ctx, objective->constant);
  context_free(builder.ctx);
  return linear;
}

Linear *linearize(Context *parent, const Problem *problem) {
  return linearize_with(parent, problem, poly_terms(&problem->objective), FOR_SOLVING);
}

Linear *linearize_constraints(Context *parent, const Problem *problem) {
  return linearize_with(parent, problem, (Terms){&problem->objective, 0, 0}, FOR_SOLVING);
}

Linear *linearize_objective(Context *parent, const Problem *problem) {
  const Problem unconstrained = {.variables = problem->variables};
  return linearize_with(parent, &unconstrained, poly_terms(&problem->objective), FOR_SOLVING);
}

Linear *linearize_for_writing(Context *parent, const Problem *problem, bool ranges) {
  return linearize_with(parent, problem, poly_terms(&problem->objective),
                        ranges ? FOR_WRITING : FOR_WRITING_WITHOUT_RANGES);
}

void linear_product_clauses(Context *ctx, const Linear *linear, LitLists *clauses) {
  Lits clause = {0};
  for (size_t i = 0; i < linear->product_vars.size; i++) {
    const Lit product = make_lit(linear->product_vars.data[i], false);
    const LitSpan factors = lists_at(&linear->products, i);
    clause.size = 0;
    FOR_EACH (factor, factors) {
      lists_push(ctx, clauses, SPAN_OF(*factor, lit_not(product)));
      PUSH(ctx, clause, lit_not(*factor));
    }
    PUSH(ctx, clause, product);
    lists_push(ctx, clauses, SPAN(clause));
    spend(ctx, 10 * (Work)clause.size);
  }
  RELEASE(clause);
}

void addends_at_most(Context *ctx, AddendSpan addends, Int bound, Addends *negated, Int *degree) {
  int_negate(ctx, degree, bound);
  negated->size = 0;
  FOR_EACH (addend, addends) {
    int_add(ctx, degree, *degree, addend->coef);
    PUSH(ctx, *negated, (Addend){addend->coef, lit_not(addend->lit)});
  }
}
