#include "presolve/reduction.h"

#include "model/simplify.h"

/* Definitions */

/* Requires `left relation bound` unless `escape` is true. The escape moves the left side past the
 * bound, from anywhere in its range. */
static void require_unless(Context *ctx, Problem *problem, Terms left, Relation relation, Int bound,
                           Lit escape) {
  Int low = {0};
  Int high = {0};
  Int shift = {0};
  terms_range(ctx, &low, &high, left);
  int_sub(ctx, &shift, bound, relation == AT_MOST ? high : low);
  if (relation == NOT_EQUAL)
    int_add(ctx, &shift, shift, SMALL(1));
  /* A shift in the other direction means that the comparison always holds. */
  if (int_sign(shift) != (relation == AT_MOST ? -1 : 1))
    return;
  Poly relaxed = {0};
  poly_append(ctx, &relaxed, left, SMALL(1));
  poly_push(ctx, &relaxed, shift, SPAN_OF(escape));
  problem_require(problem, poly_terms(&relaxed), relation, bound);
  poly_release(&relaxed);
}

static void state_definition(Context *ctx, Problem *plain, Terms left,
                             const Constraint *definition) {
  const Relation relation = definition->relation;
  const Lit holds = make_lit(definition->defines, false);
  if (relation == EQUAL || relation == NOT_EQUAL) {
    const Lit equal = holds ^ (relation == NOT_EQUAL);
    require_unless(ctx, plain, left, AT_LEAST, definition->bound, lit_not(equal));
    require_unless(ctx, plain, left, AT_MOST, definition->bound, lit_not(equal));
    require_unless(ctx, plain, left, NOT_EQUAL, definition->bound, equal);
    return;
  }
  Int beyond = {0};
  int_add(ctx, &beyond, definition->bound, SMALL(relation == AT_LEAST ? -1 : 1));
  require_unless(ctx, plain, left, relation, definition->bound, lit_not(holds));
  require_unless(ctx, plain, left, relation == AT_LEAST ? AT_MOST : AT_LEAST, beyond, holds);
}

static bool has_definitions(const Problem *problem) {
  FOR_EACH (constraint, problem->constraints)
    if (constraint->defines != NO_VAR)
      return true;
  return false;
}

/* The same solutions, with each definition as constraints in both directions. */
static Problem *without_definitions(Context *parent, const Problem *problem) {
  Problem *plain = problem_new_like(parent, problem);
  Context *ctx = context_child(plain->ctx);
  problem_set_minimized(plain, poly_terms(&problem->objective));
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    problem_forbid(plain, lists_at(&problem->forbidden, i));
  FOR_EACH (constraint, problem->constraints) {
    if (constraint->defines == NO_VAR) {
      problem_restate(plain, problem, constraint);
      continue;
    }
    plain->auxiliary.data[constraint->defines] = false;
    state_definition(ctx, plain, constraint_terms(problem, constraint), constraint);
  }
  context_free(ctx);
  return plain;
}

/* Steps */

static void end_step(Reduction *reduction, Var var) {
  PUSH(reduction->ctx, reduction->step_vars, var);
  PUSH(reduction->ctx, reduction->step_ends, (uint32_t)reduction->step_terms.coefs.size);
}

void reduction_record(Reduction *reduction, Var var, Terms gain) {
  poly_append(reduction->ctx, &reduction->step_terms, gain, SMALL(1));
  end_step(reduction, var);
}

static void record_image(Reduction *reduction, Var var, Lit image) {
  if (image != LIT_FALSE)
    poly_push(reduction->ctx, &reduction->step_terms, SMALL(-1),
              image == LIT_TRUE ? EMPTY_SPAN : SPAN_OF(image));
  end_step(reduction, var);
}

void reduction_extend(Context *ctx, const Reduction *reduction, bool *values) {
  Int gain = {0};
  for (size_t step = reduction->step_vars.size; step-- > 0;) {
    const size_t first = step ? reduction->step_ends.data[step - 1] : 0;
    const Terms terms = {&reduction->step_terms, first, reduction->step_ends.data[step] - first};
    terms_evaluate(ctx, &gain, terms, values);
    values[reduction->step_vars.data[step]] = int_sign(gain) < 0;
  }
  int_clear(&gain);
}

/* Changes */

/* Moves to the simplification of `problem`, and releases `image`. */
static void advance(Reduction *reduction, const Problem *problem, Lit *image) {
  Problem *simplified = problem_simplify(reduction->ctx, problem, image, reduction->deriving);
  for (Var var = 0; var < problem->variables; var++)
    if (image[var] != make_lit(var, false))
      record_image(reduction, var, image[var]);
  release(image);
  if (reduction->owned)
    problem_free(reduction->owned);
  reduction->problem = reduction->owned = simplified;
}

void reduction_replace(Reduction *reduction, Problem *problem) {
  advance(reduction, problem, identity_image(reduction->ctx, problem->variables));
  problem_free(problem);
}

void reduction_substitute(Reduction *reduction, const Lit *image) {
  const Problem *problem = reduction->problem;
  advance(reduction, problem, COPY_ARRAY(reduction->ctx, Lit, image, problem->variables));
}

void reduction_refute(Reduction *reduction) {
  Problem *refuted = problem_new_like(reduction->ctx, reduction->problem);
  problem_forbid(refuted, EMPTY_SPAN);
  reduction_replace(reduction, refuted);
}

void reduction_fix(Reduction *reduction, LitSpan lits) {
  const Problem *problem = reduction->problem;
  Lit *image = identity_image(reduction->ctx, problem->variables);
  bool clash = false;
  FOR_EACH (lit, lits) {
    clash |= lit_image(image, *lit) == LIT_FALSE;
    image[lit_var(*lit)] = LIT_TRUE ^ lit_negated(*lit);
  }
  if (!clash) {
    advance(reduction, problem, image);
    return;
  }
  release(image);
  reduction_refute(reduction);
}

static Reduction *begin(Reduction start, LitSpan assumptions) {
  Reduction *reduction = COPY_ARRAY(start.ctx, Reduction, &start, 1);
  if (has_definitions(start.problem))
    reduction->problem = reduction->owned = without_definitions(start.ctx, start.problem);
  reduction_fix(reduction, assumptions);
  return reduction;
}

Reduction *reduction_assuming(Context *ctx, const Problem *problem, LitSpan assumptions,
                              bool keep_solutions) {
  return begin((Reduction){.ctx = ctx, .problem = problem, .keep_solutions = keep_solutions},
               assumptions);
}

Reduction *reduction_of_integers(Context *ctx, const Problem *problem, LitSpan assumptions) {
  return begin((Reduction){.ctx = ctx, .problem = problem, .deriving = DERIVE_UNWEIGHTED},
               assumptions);
}

bool reduction_is_infeasible(const Reduction *reduction) {
  return problem_is_refuted(reduction->problem);
}
