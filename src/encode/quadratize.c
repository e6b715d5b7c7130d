/* The constraints are linearized and become penalties, whose weights `repair.h` chooses. Then
 * `pairs.h` brings the sum down to degree 2. Negations are multiplied out last, when each term has
 * at most two. */
#include "encode/quadratize.h"

#include "encode/pairs.h"
#include "encode/repair.h"

/* The penalty of a row has a term for each pair of its addends. This bounds them over all rows. */
#define MAX_PENALTY_TERMS ((size_t)1 << 24)

typedef struct Builder {
  Context *ctx;
  Qubo *qubo;
  const Linear *linear;
  Pairs pairs;
  Lit *images; /* By variable of the linear form: its literal in the QUBO. */
  TermTable *sum;
  Lits factors;
  Addends load; /* Of the row at hand, with coefficients of either sign. */
  size_t penalty_terms;
  size_t slack_rows;
} Builder;

static void map_variables(Builder *builder) {
  const Linear *linear = builder->linear;
  Lit *images = NEW_ARRAY(builder->ctx, Lit, linear->variables);
  for (Var var = 0; var < linear->variables; var++)
    images[var] = var < linear->inputs ? make_lit(var, false) : NO_LIT;
  const LitLists products = pairs_shorten(builder->ctx, &builder->pairs, &linear->products, 1);
  for (size_t i = 0; i < lists_size(&products); i++)
    images[linear->product_vars.data[i]] = lists_at(&products, i).data[0];
  const QuboAuxiliary side = {.kind = QUBO_SIDE};
  for (Var var = linear->inputs; var < linear->variables; var++)
    if (images[var] == NO_LIT)
      images[var] = make_lit(qubo_add_auxiliary(builder->qubo, side), false);
  builder->images = images;
}

static Lit negated_image(const Builder *builder, Lit lit) {
  return builder->images[lit_var(lit)] ^ !lit_negated(lit);
}

/* Adds `coef` times the product of `builder->factors`. */
static void add_factors(Builder *builder, Int coef) {
  spend(builder->ctx, 40 + 5 * (Work)builder->factors.size);
  if (!int_is_zero(coef) && product_normalize(builder->ctx, &builder->factors))
    table_add(builder->sum, coef, SPAN(builder->factors));
}

static void add_term(Builder *builder, Int coef, LitSpan factors) {
  builder->factors.size = 0;
  APPEND(builder->ctx, builder->factors, factors.data, factors.size);
  add_factors(builder, coef);
}

static void penalize_clause(Builder *builder, LitSpan clause, Int weight) {
  builder->factors.size = 0;
  FOR_EACH (lit, clause)
    PUSH(builder->ctx, builder->factors, negated_image(builder, *lit));
  add_factors(builder, weight);
}

/* Adds `weight` times u(u - 1)/2 if `halved`, and otherwise times (u - target)^2, where u is the
 * sum of the load. */
static void add_square(Builder *builder, Int weight, Int target, bool halved) {
  Context *ctx = builder->ctx;
  const Addends *load = &builder->load;
  builder->penalty_terms += load->size * (load->size + 1) / 2;
  if (builder->penalty_terms > MAX_PENALTY_TERMS)
    fail(ctx, STATUS_TOO_LARGE,
         "the penalties would have more than %zu terms: a constraint on n variables takes n^2/2",
         MAX_PENALTY_TERMS);
  Int coef = {0};
  Int scaled = {0};
  for (size_t i = 0; i < load->size; i++) {
    const Addend first = load->data[i];
    int_mul(ctx, &scaled, weight, first.coef);
    int_set(ctx, &coef, halved ? SMALL(-1) : SMALL(0));
    int_add_mul(ctx, &coef, target, SMALL(-2));
    int_add(ctx, &coef, coef, first.coef);
    int_mul(ctx, &coef, coef, scaled);
    int_shift_right(ctx, &coef, coef, halved);
    add_term(builder, coef, SPAN_OF(first.lit));
    int_shift_left(ctx, &scaled, scaled, !halved);
    for (size_t j = i + 1; j < load->size; j++) {
      int_mul(ctx, &coef, scaled, load->data[j].coef);
      add_term(builder, coef, SPAN_OF(first.lit, load->data[j].lit));
    }
  }
  int_mul(ctx, &coef, target, target);
  int_mul(ctx, &coef, coef, weight);
  add_term(builder, coef, EMPTY_SPAN);
  int_clear(&coef);
  int_clear(&scaled);
}

/* Takes from the load a slack that can be any number from 0 to `most`, and no other. */
static void subtract_slack(Builder *builder, Int most) {
  Context *ctx = builder->ctx;
  Int rest = int_copy(ctx, most);
  Int power = SMALL(1);
  builder->slack_rows += int_sign(rest) > 0;
  while (int_sign(rest) > 0) {
    spend(ctx, 100);
    const Int digit = int_copy(builder->qubo->ctx, int_compare(power, rest) < 0 ? power : rest);
    const QuboAuxiliary slack = {.kind = QUBO_SLACK, .weight = digit, .row = builder->slack_rows};
    Addend addend = {.lit = make_lit(qubo_add_auxiliary(builder->qubo, slack), false)};
    int_negate(ctx, &addend.coef, digit);
    PUSH(ctx, builder->load, addend);
    int_sub(ctx, &rest, rest, digit);
    int_shift_left(ctx, &power, power, 1);
  }
}

/* A row limits its load, the coefficients of its false literals, to the room that the degree
 * leaves. As u(u - 1)/2 is zero at both 0 and 1, the slack need only reach one short of the room:
 * so "at most one" takes no slack at all. Past the room, the penalty rises with the load. */
static void penalize_row(Builder *builder, const Row *row, Int weight) {
  Context *ctx = builder->ctx;
  Int room = {0};
  int_negate(ctx, &room, row->degree);
  builder->load.size = 0;
  FOR_EACH (addend, row_addends(builder->linear, row)) {
    int_add(ctx, &room, room, addend->coef);
    PUSH(ctx, builder->load, (Addend){addend->coef, negated_image(builder, addend->lit)});
  }
  if (int_is_zero(room)) {
    FOR_EACH (addend, builder->load)
      add_term(builder, weight, SPAN_OF(addend->lit));
  } else if (row->equal || int_sign(room) < 0) {
    add_square(builder, weight, room, false);
  } else {
    int_sub(ctx, &room, room, SMALL(1));
    subtract_slack(builder, room);
    add_square(builder, weight, SMALL(0), true);
  }
}

static void penalize_constraints(Builder *builder, Terms objective) {
  const Linear *linear = builder->linear;
  Repairs repairs = repairs_new(builder->ctx, linear, objective);
  Int weight = {0};
  for (size_t i = 0; i < lists_size(&linear->clauses); i++) {
    const LitSpan clause = lists_at(&linear->clauses, i);
    clause_weight(&repairs, &weight, clause);
    penalize_clause(builder, clause, weight);
  }
  FOR_EACH (row, linear->rows) {
    row_weight(&repairs, &weight, row_addends(linear, row));
    penalize_row(builder, row, weight);
  }
  builder->qubo->penalized = lists_size(&linear->clauses) || linear->rows.size;
}

/* Merges the sum again, with every product cut down to two factors. */
static void reduce_degree(Builder *builder) {
  Poly sum = {0};
  table_drain(builder->sum, builder->ctx, &sum);
  LitLists products = pairs_shorten(builder->ctx, &builder->pairs, &sum.products, 2);
  for (size_t i = 0; i < sum.coefs.size; i++)
    add_term(builder, sum.coefs.data[i], lists_at(&products, i));
  lists_release(&products);
  poly_release(&sum);
}

/* Each negated factor is 1 - x: a subset says which of them give the x. */
static void add_multiplied_out(Builder *builder, Term term) {
  Int coef = {0};
  for (unsigned subset = 0; subset < 1U << term.factors.size; subset++) {
    bool possible = true;
    builder->factors.size = 0;
    int_set(builder->ctx, &coef, term.coef);
    for (size_t i = 0; i < term.factors.size; i++) {
      const Lit lit = term.factors.data[i];
      if (subset >> i & 1) {
        PUSH(builder->ctx, builder->factors, make_lit(lit_var(lit), false));
        if (lit_negated(lit))
          int_negate(builder->ctx, &coef, coef);
      } else if (!lit_negated(lit)) {
        possible = false;
      }
    }
    if (possible)
      add_factors(builder, coef);
  }
  int_clear(&coef);
}

Qubo *quadratize(Context *parent, const Problem *problem) {
  Context *own = context_child(parent);
  Qubo *qubo = NEW(own, Qubo);
  *qubo = (Qubo){.ctx = own, .variables = problem->variables, .inputs = problem->variables};
  Context *ctx = context_child(own);
  Builder builder = {
      .ctx = ctx,
      .qubo = qubo,
      .linear = linearize_constraints(ctx, problem),
      .pairs = {.ctx = ctx, .qubo = qubo, .table = table_new(ctx)},
      .sum = table_new(ctx),
  };
  const Terms objective = poly_terms(&problem->objective);
  for (size_t i = 0; i < objective.size; i++)
    add_term(&builder, term_at(objective, i).coef, term_at(objective, i).factors);
  map_variables(&builder);
  penalize_constraints(&builder, objective);
  reduce_degree(&builder);

  Poly quadratic = {0};
  table_drain(builder.sum, ctx, &quadratic);
  pairs_add_penalties(ctx, qubo, &quadratic);
  for (size_t i = 0; i < quadratic.coefs.size; i++)
    add_multiplied_out(&builder, term_at(poly_terms(&quadratic), i));
  table_drain(builder.sum, own, &qubo->objective);
  context_free(ctx);
  return qubo;
}
