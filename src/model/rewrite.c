#include "model/rewrite.h"

#include "base/divisor.h"
#include "model/evaluate.h"
#include "model/image.h"
#include "model/integers.h"
#include "model/repeated.h"

/* The clauses that replace a constraint may be this many times as long as it is. */
enum { CLAUSE_GROWTH = 2 };

typedef struct Rewriter {
  Context *ctx;
  Problem *result;
  const Lit *image;
  Deriving deriving;
  bool derive; /* From the constraint in hand. */
  bool refuted;
  TermTable *merger;
  Lits factors;
  bool *values;

  /* The constraint in hand, and the least and greatest values that its signs allow. */
  Poly left;
  Relation relation;
  Int bound;
  Int low;
  Int high;
  Int constant;
  Poly spare;
} Rewriter;

/* Forbids the product in `factors`, which need not be canonical. */
static void forbid_factors(Rewriter *rewriter) {
  Problem *result = rewriter->result;
  if (!product_normalize(rewriter->ctx, &rewriter->factors))
    return;
  rewriter->refuted |= !rewriter->factors.size;
  lists_push(result->ctx, &result->forbidden, SPAN(rewriter->factors));
  PUSH(result->ctx, result->forbidden_origins, result->origin);
}

static void forbid(Rewriter *rewriter, LitSpan stem, LitSpan rest) {
  rewriter->factors.size = 0;
  APPEND(rewriter->ctx, rewriter->factors, stem.data, stem.size);
  APPEND(rewriter->ctx, rewriter->factors, rest.data, rest.size);
  forbid_factors(rewriter);
}

/* Requires the product to have `value` whenever `stem` holds. */
static void require_product(Rewriter *rewriter, LitSpan stem, LitSpan product, bool value) {
  if (!value) {
    forbid(rewriter, stem, product);
    return;
  }
  FOR_EACH (factor, product)
    forbid(rewriter, stem, SPAN_OF(lit_not(*factor)));
}

/* Substitution */

static void map_factors(Rewriter *rewriter, LitSpan product) {
  RESERVE(rewriter->ctx, rewriter->factors, product.size + 1);
  rewriter->factors.size = product.size;
  for (size_t i = 0; i < product.size; i++)
    rewriter->factors.data[i] = lit_image(rewriter->image, product.data[i]);
  spend(rewriter->ctx, 15 + 4 * (Work)product.size);
}

static bool is_negated_literal(LitSpan product) {
  return product.size == 1 && lit_negated(product.data[0]);
}

static bool is_untouched(const Rewriter *rewriter, Terms terms) {
  for (size_t i = 0; i < terms.size; i++) {
    const LitSpan product = term_at(terms, i).factors;
    if (!product.size || is_negated_literal(product))
      return false;
    FOR_EACH (factor, product)
      if (lit_image(rewriter->image, *factor) != *factor)
        return false;
  }
  return true;
}

/* Leaves the image of merged terms in `left` and `constant`. */
static void substitute(Rewriter *rewriter, Terms terms) {
  Context *ctx = rewriter->ctx;
  poly_truncate(&rewriter->left, 0);
  int_clear(&rewriter->constant);
  spend(ctx, 30 + 15 * (Work)terms.size);
  if (is_untouched(rewriter, terms)) {
    poly_append(ctx, &rewriter->left, terms, SMALL(1));
    return;
  }
  Int negated = {0};
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    map_factors(rewriter, term.factors);
    if (!product_normalize(ctx, &rewriter->factors))
      continue;
    const LitSpan product = SPAN(rewriter->factors);
    if (!product.size) {
      int_add(ctx, &rewriter->constant, rewriter->constant, term.coef);
    } else if (is_negated_literal(product)) {
      int_add(ctx, &rewriter->constant, rewriter->constant, term.coef);
      int_negate(ctx, &negated, term.coef);
      table_add(rewriter->merger, negated, SPAN_OF(lit_not(product.data[0])));
    } else {
      table_add(rewriter->merger, term.coef, product);
    }
  }
  int_clear(&negated);
  table_drain(rewriter->merger, ctx, &rewriter->left);
}

/* The constraint in hand, by its range and its divisor */

typedef enum Holds { HOLDS_NEVER, HOLDS_ALWAYS, HOLDS_SOMETIMES } Holds;

/* Divides by the greatest common divisor. Returns false if that leaves a fraction on the right of
 * an equality or a disequality. */
static bool divide(Rewriter *rewriter) {
  Context *ctx = rewriter->ctx;
  Int divisor = {0};
  for (size_t i = 0; i < rewriter->left.coefs.size && !int_is_one(divisor); i++)
    divisor_include(ctx, &divisor, rewriter->left.coefs.data[i]);
  if (int_is_zero(divisor) || int_is_one(divisor))
    return true;
  Int remainder = {0};
  int_mod(ctx, &remainder, rewriter->bound, divisor);
  const bool possible =
      int_is_zero(remainder) || rewriter->relation == AT_LEAST || rewriter->relation == AT_MOST;
  if (possible) {
    FOR_EACH (coef, rewriter->left.coefs)
      divide_exactly(ctx, coef, divisor);
    if (rewriter->relation == AT_LEAST)
      int_div_ceil(ctx, &rewriter->bound, rewriter->bound, divisor);
    else
      int_div_floor(ctx, &rewriter->bound, rewriter->bound, divisor);
  }
  int_clear(&remainder);
  int_clear(&divisor);
  return possible;
}

/* Divides and finds the range. A disequality at an end of its range becomes an inequality. */
static Holds judge(Rewriter *rewriter) {
  const Relation relation = rewriter->relation;
  if (!divide(rewriter))
    return relation == EQUAL ? HOLDS_NEVER : HOLDS_ALWAYS;
  terms_range(rewriter->ctx, &rewriter->low, &rewriter->high, poly_terms(&rewriter->left));
  const int at_low = int_compare(rewriter->low, rewriter->bound);
  const int at_high = int_compare(rewriter->high, rewriter->bound);
  const bool at_bound = relation_holds(relation, 0);
  const bool first = relation_holds(relation, at_low);
  const bool passes_bound = at_low < 0 && at_high > 0;
  if (first == relation_holds(relation, at_high) && (!passes_bound || first == at_bound))
    return first ? HOLDS_ALWAYS : HOLDS_NEVER;
  if (relation == NOT_EQUAL && !passes_bound) {
    rewriter->relation = at_low ? AT_MOST : AT_LEAST;
    int_add(rewriter->ctx, &rewriter->bound, rewriter->bound, SMALL(at_low ? -1 : 1));
  }
  return HOLDS_SOMETIMES;
}

/* The constraint in hand, one side at a time. Each term *helps* a side with one of its values, by
 * the absolute value of its coefficient. */

static bool has_side(const Rewriter *rewriter, Relation side) {
  return rewriter->relation == side || rewriter->relation == EQUAL;
}

static bool helping_value(Term term, Relation side) {
  return (int_sign(term.coef) > 0) == (side == AT_LEAST);
}

/* The help that the side needs, or with `spare`, the help that it can do without. */
static Int side_margin(const Rewriter *rewriter, Relation side, bool spare) {
  Int margin = {0};
  if ((side == AT_LEAST) == spare)
    int_sub(rewriter->ctx, &margin, rewriter->high, rewriter->bound);
  else
    int_sub(rewriter->ctx, &margin, rewriter->bound, rewriter->low);
  return margin;
}

static int compare_weight(Context *ctx, Int coef, Int other) {
  Int weight = {0};
  int_abs(ctx, &weight, coef);
  const int order = int_compare(weight, other);
  int_clear(&weight);
  return order;
}

/* Moves the terms that the side cannot do without to F. Returns whether there were any. */
static bool extract_forced(Rewriter *rewriter, Relation side) {
  if (!has_side(rewriter, side))
    return false;
  Context *ctx = rewriter->ctx;
  const Terms terms = poly_terms(&rewriter->left);
  Int slack = side_margin(rewriter, side, true);
  bool any = false;
  for (size_t i = 0; i < terms.size && !any; i++)
    any = compare_weight(ctx, term_at(terms, i).coef, slack) > 0;
  spend(ctx, 10 * (Work)terms.size);
  if (any) {
    poly_truncate(&rewriter->spare, 0);
    for (size_t i = 0; i < terms.size; i++) {
      const Term term = term_at(terms, i);
      if (compare_weight(ctx, term.coef, slack) <= 0) {
        poly_push(ctx, &rewriter->spare, term.coef, term.factors);
        continue;
      }
      require_product(rewriter, EMPTY_SPAN, term.factors, helping_value(term, side));
      if (helping_value(term, side))
        int_sub(ctx, &rewriter->bound, rewriter->bound, term.coef);
    }
    SWAP(rewriter->left, rewriter->spare);
  }
  int_clear(&slack);
  return any;
}

/* A side that says: unless `stem` holds, which is that no large term helps, all is well; if it
 * does, each of the `needed` terms must help. With none of those, the stem is forbidden. */
typedef struct Clausal {
  Lits stem;
  Indices needed;
} Clausal;

/* Lists the terms that cannot satisfy the side alone, if all of them together can. Returns false
 * if fewer than all can. */
static bool find_needed(const Rewriter *rewriter, Int degree, Indices *needed) {
  Context *ctx = rewriter->ctx;
  Int excess = {0};
  Int least = int_copy(ctx, degree);
  Int weight = {0};
  int_negate(ctx, &excess, degree);
  bool tight = true;
  for (uint32_t i = 0; i < rewriter->left.coefs.size && tight; i++) {
    int_abs(ctx, &weight, rewriter->left.coefs.data[i]);
    if (int_compare(weight, degree) >= 0)
      continue;
    PUSH(ctx, *needed, i);
    int_add(ctx, &excess, excess, weight);
    if (int_compare(weight, least) < 0)
      int_set(ctx, &least, weight);
    tight = int_compare(excess, least) < 0;
  }
  if (int_sign(excess) < 0)
    needed->size = 0;
  int_clear(&excess);
  int_clear(&least);
  int_clear(&weight);
  return tight;
}

static bool find_clausal(const Rewriter *rewriter, Relation side, Clausal *clausal) {
  Context *ctx = rewriter->ctx;
  const Terms terms = poly_terms(&rewriter->left);
  Int degree = side_margin(rewriter, side, false);
  bool possible = find_needed(rewriter, degree, &clausal->needed);
  for (uint32_t i = 0; i < terms.size && possible; i++) {
    const Term term = term_at(terms, i);
    if (compare_weight(ctx, term.coef, degree) < 0)
      continue;
    if (!helping_value(term, side)) {
      APPEND(ctx, clausal->stem, term.factors.data, term.factors.size);
    } else if (term.factors.size == 1) {
      PUSH(ctx, clausal->stem, lit_not(term.factors.data[0]));
    } else {
      /* A product that must be true is a conjunction too, and two would multiply out. */
      possible = !clausal->needed.size;
      PUSH(ctx, clausal->needed, i);
    }
  }
  int_clear(&degree);
  size_t rest = 0;
  FOR_EACH (index, clausal->needed)
    rest += term_at(terms, *index).factors.size;
  return possible && clausal->stem.size * rest <= CLAUSE_GROWTH * (clausal->stem.size + rest);
}

/* Replaces the constraint by terms of F, if each of its sides is clausal. */
static bool restate_sides(Rewriter *rewriter) {
  const Relation sides[] = {AT_MOST, AT_LEAST};
  Clausal found[LENGTH(sides)] = {0};
  bool possible = rewriter->relation != NOT_EQUAL;
  for (size_t i = 0; i < LENGTH(sides) && possible; i++)
    possible = !has_side(rewriter, sides[i]) || find_clausal(rewriter, sides[i], &found[i]);
  for (size_t i = 0; i < LENGTH(sides); i++) {
    if (possible && has_side(rewriter, sides[i])) {
      if (!found[i].needed.size)
        forbid(rewriter, SPAN(found[i].stem), EMPTY_SPAN);
      FOR_EACH (index, found[i].needed) {
        const Term term = term_at(poly_terms(&rewriter->left), *index);
        require_product(rewriter, SPAN(found[i].stem), term.factors, helping_value(term, sides[i]));
      }
    }
    RELEASE(found[i].stem);
    RELEASE(found[i].needed);
  }
  return possible;
}

/* Replaces a constraint on just two variables by its truth table. */
static bool restate_pair(Rewriter *rewriter) {
  const Lits *lits = &rewriter->left.products.lits;
  const Var x = lit_var(lits->data[0]);
  Var y = x;
  FOR_EACH (lit, *lits) {
    if (y == x)
      y = lit_var(*lit);
    if (lit_var(*lit) != x && lit_var(*lit) != y)
      return false;
  }
  if (y == x)
    return false;
  bool fails[2][2];
  Int value = {0};
  for (unsigned row = 0; row < 4; row++) {
    rewriter->values[x] = row / 2;
    rewriter->values[y] = row % 2;
    terms_evaluate(rewriter->ctx, &value, poly_terms(&rewriter->left), rewriter->values);
    fails[row / 2][row % 2] =
        !relation_holds(rewriter->relation, int_compare(value, rewriter->bound));
  }
  int_clear(&value);
  for (unsigned row = 0; row < 4; row++) {
    const bool i = row / 2;
    const bool j = row % 2;
    if (!fails[i][j])
      continue;
    /* Where a neighbouring row fails too, the variable that they differ in plays no part. */
    const Lit first = make_lit(x, !i);
    const Lit second = make_lit(y, !j);
    if (fails[i][!j])
      forbid(rewriter, SPAN_OF(first), EMPTY_SPAN);
    else
      forbid(rewriter, SPAN_OF(second), fails[!i][j] ? EMPTY_SPAN : SPAN_OF(first));
  }
  return true;
}

/* Whole constraints */

static void keep_constraint(const Rewriter *rewriter, Var defines) {
  Problem *result = rewriter->result;
  const Constraint constraint = {.bound = int_copy(result->ctx, rewriter->bound),
                                 .first = (uint32_t)result->left_sides.coefs.size,
                                 .size = (uint32_t)rewriter->left.coefs.size,
                                 .relation = rewriter->relation,
                                 .defines = defines,
                                 .origin = result->origin};
  poly_append(result->ctx, &result->left_sides, poly_terms(&rewriter->left), SMALL(1));
  PUSH(result->ctx, result->constraints, constraint);
}

static void negate_constraint(Rewriter *rewriter) {
  static const Relation opposite[] = {
      [AT_LEAST] = AT_MOST, [AT_MOST] = AT_LEAST, [EQUAL] = NOT_EQUAL, [NOT_EQUAL] = EQUAL};
  const int step = (rewriter->relation == AT_MOST) - (rewriter->relation == AT_LEAST);
  int_add(rewriter->ctx, &rewriter->bound, rewriter->bound, SMALL(step));
  rewriter->relation = opposite[rewriter->relation];
}

static bool may_become_clauses(const Rewriter *rewriter) {
  if (!rewriter->derive || rewriter->deriving != DERIVE_UNWEIGHTED)
    return rewriter->derive;
  FOR_EACH (coef, rewriter->left.coefs)
    if (int_bits(*coef) > 1)
      return false;
  return true;
}

static void settle_requirement(Rewriter *rewriter) {
  Holds holds = judge(rewriter);
  while (holds == HOLDS_SOMETIMES && rewriter->derive &&
         (extract_forced(rewriter, AT_LEAST) || extract_forced(rewriter, AT_MOST)))
    holds = judge(rewriter);
  rewriter->refuted |= holds == HOLDS_NEVER;
  if (holds != HOLDS_SOMETIMES)
    return;
  if (!may_become_clauses(rewriter) || !(restate_pair(rewriter) || restate_sides(rewriter)))
    keep_constraint(rewriter, NO_VAR);
}

static void rewrite_constraint(Rewriter *rewriter, const Problem *problem,
                               const Constraint *constraint) {
  rewriter->result->origin = constraint->origin;
  substitute(rewriter, constraint_terms(problem, constraint));
  rewriter->derive = rewriter->deriving == DERIVE_AROUND_INTEGERS
                         ? !has_bits(problem, poly_terms(&rewriter->left))
                         : rewriter->deriving != DERIVE_NOTHING;
  rewriter->relation = constraint->relation;
  int_sub(rewriter->ctx, &rewriter->bound, constraint->bound, rewriter->constant);
  const Lit defined =
      constraint->defines == NO_VAR ? LIT_TRUE : rewriter->image[constraint->defines];
  if (defined == LIT_FALSE)
    negate_constraint(rewriter);
  if (lit_is_constant(defined)) {
    settle_requirement(rewriter);
    return;
  }
  const Holds holds = judge(rewriter);
  if (holds != HOLDS_SOMETIMES && rewriter->derive)
    require_product(rewriter, EMPTY_SPAN, SPAN_OF(defined), holds == HOLDS_ALWAYS);
  keep_constraint(rewriter, constraint->defines);
}

static void rewrite_objective(Rewriter *rewriter, const Problem *problem) {
  Problem *result = rewriter->result;
  substitute(rewriter, poly_terms(&problem->objective));
  if (!int_is_zero(rewriter->constant))
    poly_push(result->ctx, &result->objective, rewriter->constant, EMPTY_SPAN);
  poly_append(result->ctx, &result->objective, poly_terms(&rewriter->left), SMALL(1));
}

static void refute(Problem *problem) {
  problem->constraints.size = 0;
  poly_truncate(&problem->left_sides, 0);
  lists_truncate(&problem->forbidden, 0);
  problem->forbidden_origins.size = 0;
  problem_forbid(problem, EMPTY_SPAN);
}

Problem *problem_rewrite(Context *parent, const Problem *problem, const Lit *image,
                         Deriving deriving) {
  Problem *result = problem_new_like(parent, problem);
  Context *ctx = context_child(result->ctx);
  Rewriter rewriter = {.ctx = ctx,
                       .result = result,
                       .image = image,
                       .deriving = deriving,
                       .merger = table_new(ctx),
                       .values = NEW_ARRAY(ctx, bool, problem->variables)};
  rewrite_objective(&rewriter, problem);
  for (size_t i = 0; i < lists_size(&problem->forbidden) && !rewriter.refuted; i++) {
    result->origin = problem->forbidden_origins.data[i];
    map_factors(&rewriter, lists_at(&problem->forbidden, i));
    forbid_factors(&rewriter);
  }
  for (size_t i = 0; i < problem->constraints.size && !rewriter.refuted; i++)
    rewrite_constraint(&rewriter, problem, &problem->constraints.data[i]);
  result->origin = 0;
  if (rewriter.refuted)
    refute(result);
  else
    drop_repeated_terms(ctx, result);
  context_free(ctx);
  return result;
}
