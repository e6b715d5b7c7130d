#include "format/sketch.h"

enum { TICKS_PER_TERM = 15 };

typedef struct Builder {
  Context *ctx;
  const Sketch *sketch;
  Problem *problem;
  const Lit *meaning;
  Poly left;
  Poly objective;
  Lits factors;
  Int scale; /* Of the objective. */
  Int product;
} Builder;

bool accept_relation(Stream *stream, Statement *statement) {
  static const struct {
    const char *text;
    Relation relation;
    bool strict;
  } spellings[] = {
      {">=", AT_LEAST, false},  {"<=", AT_MOST, false},   {"=>", AT_LEAST, false},
      {"=<", AT_MOST, false},   {"==", EQUAL, false},     {"=", EQUAL, false},
      {"!=", NOT_EQUAL, false}, {"<>", NOT_EQUAL, false}, {">", AT_LEAST, true},
      {"<", AT_MOST, true},     {"≥", AT_LEAST, false},   {"≤", AT_MOST, false},
      {"≠", NOT_EQUAL, false},
  };
  for (size_t i = 0; i < LENGTH(spellings); i++) {
    if (accept_text(stream, spellings[i].text)) {
      statement->relation = spellings[i].relation;
      statement->strict = spellings[i].strict;
      return true;
    }
  }
  return false;
}

static void widen_scale(Context *ctx, Int *scale, Ratio number) {
  if (!int_is_one(number.denominator)) {
    int_lcm(ctx, scale, *scale, number.denominator);
    spend(ctx, TICKS_PER_TERM + (Work)int_bits(*scale));
  }
}

static void widen_scale_for_sum(const Builder *builder, Int *scale, Sum sum) {
  for (size_t i = sum.first; i < sum.first + sum.size; i++)
    widen_scale(builder->ctx, scale, builder->sketch->coefs.data[i]);
}

/* The number times a multiple of its denominator. The result lasts until the next call. */
static Int scaled(Builder *builder, Ratio number, Int scale) {
  if (int_is_one(scale))
    return number.numerator;
  int_div_floor(builder->ctx, &builder->product, scale, number.denominator);
  int_mul(builder->ctx, &builder->product, builder->product, number.numerator);
  spend(builder->ctx, TICKS_PER_TERM + (Work)int_bits(builder->product));
  return builder->product;
}

static void append_sum(Builder *builder, Poly *poly, Sum sum, Int scale) {
  Lits *factors = &builder->factors;
  for (size_t i = sum.first; i < sum.first + sum.size; i++) {
    const LitSpan labels = lists_at(&builder->sketch->products, i);
    RESERVE(builder->ctx, *factors, labels.size);
    factors->size = labels.size;
    for (size_t j = 0; j < labels.size; j++) {
      const Lit lit = labels.data[j];
      factors->data[j] = builder->meaning ? builder->meaning[lit_var(lit)] ^ lit_negated(lit) : lit;
    }
    if (product_normalize(builder->ctx, factors))
      poly_push(builder->ctx, poly, scaled(builder, builder->sketch->coefs.data[i], scale),
                SPAN(*factors));
    spend(builder->ctx, TICKS_PER_TERM);
  }
}

/* If `terms relation bound` fails exactly when every literal has its worse value, as a clause does,
 * collects those values in `factors`. */
static bool find_only_violation(Builder *builder, Terms terms, Relation relation, Int bound) {
  enum { SUM_BITS = 60 };
  if (relation == EQUAL || relation == NOT_EQUAL || !terms_fit(terms, SUM_BITS) ||
      int_bits(bound) > SUM_BITS)
    return false;
  const int64_t sign = relation == AT_LEAST ? 1 : -1;
  int64_t shortfall = sign * bound.word;
  int64_t least_gain = INT64_MAX;
  builder->factors.size = 0;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const int64_t coef = sign * term.coef.word;
    if (term.factors.size != 1)
      return false;
    shortfall -= MIN(coef, 0);
    least_gain = MIN(least_gain, MAX(coef, -coef));
    PUSH(builder->ctx, builder->factors, term.factors.data[0] ^ (coef > 0));
  }
  return shortfall > 0 && shortfall <= least_gain;
}

static void add_cost(Builder *builder, const Statement *statement, Int bound) {
  const Terms left = poly_terms(&builder->left);
  if (!find_only_violation(builder, left, statement->relation, bound)) {
    const Var holds = problem_define(builder->problem, left, statement->relation, bound);
    builder->factors.size = 0;
    PUSH(builder->ctx, builder->factors, make_lit(holds, true));
  }
  if (product_normalize(builder->ctx, &builder->factors))
    poly_push(builder->ctx, &builder->objective, scaled(builder, statement->weight, builder->scale),
              SPAN(builder->factors));
}

static void add_statement(Builder *builder, const Statement *statement) {
  Context *ctx = builder->ctx;
  Int scale = int_copy(ctx, statement->bound.denominator);
  widen_scale_for_sum(builder, &scale, statement->left);
  poly_truncate(&builder->left, 0);
  append_sum(builder, &builder->left, statement->left, scale);
  Int bound = int_copy(ctx, scaled(builder, statement->bound, scale));
  if (statement->strict)
    int_add(ctx, &bound, bound, SMALL(statement->relation == AT_LEAST ? 1 : -1));
  builder->problem->origin = statement->origin;
  if (statement->soft)
    add_cost(builder, statement, bound);
  else
    problem_require(builder->problem, poly_terms(&builder->left), statement->relation, bound);
  int_clear(&scale);
  int_clear(&bound);
}

/* The objective is an integer, so it is below the top if it is below the top's ceiling. */
static void add_top(Builder *builder) {
  const Sketch *sketch = builder->sketch;
  Int limit = {0};
  int_mul(builder->ctx, &limit, sketch->top.numerator, builder->scale);
  int_div_ceil(builder->ctx, &limit, limit, sketch->top.denominator);
  int_sub(builder->ctx, &limit, limit, SMALL(1));
  Int low = {0};
  Int high = {0};
  terms_range(builder->ctx, &low, &high, poly_terms(&builder->objective));
  builder->problem->origin = sketch->top_line;
  if (int_compare(high, limit) > 0)
    problem_require(builder->problem, poly_terms(&builder->objective), AT_MOST, limit);
}

void sketch_build(const Sketch *sketch, Problem *problem, const Lit *meaning) {
  Context *ctx = context_child(sketch->ctx);
  Builder builder = {ctx, sketch, problem, meaning, .scale = SMALL(1)};
  widen_scale_for_sum(&builder, &builder.scale, sketch->objective);
  FOR_EACH (statement, sketch->statements)
    if (statement->soft)
      widen_scale(ctx, &builder.scale, statement->weight);
  append_sum(&builder, &builder.objective, sketch->objective, builder.scale);
  FOR_EACH (statement, sketch->statements)
    add_statement(&builder, statement);
  if (sketch->has_top)
    add_top(&builder);
  if (sketch->has_objective)
    problem_set_objective(problem, poly_terms(&builder.objective), builder.scale, sketch->maximize);
  problem->origin = 0;
  context_free(ctx);
}
