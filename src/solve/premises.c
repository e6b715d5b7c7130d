#include "solve/premises.h"

#include "engine/engine.h"
#include "engine/evidence.h"
#include "format/flatten.h"

/* An inequality of the model, with positive coefficients that it owns. */
typedef struct Given {
  Addends addends;
  Int degree;
} Given;

static void load_side(Context *ctx, Given *given, Terms terms, Int bound, int sign) {
  FOR_EACH (addend, given->addends) {
    int_clear(&addend->coef);
  }
  given->addends.size = 0;
  int_mul(ctx, &given->degree, bound, SMALL(sign));
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const bool negated = int_sign(term.coef) != sign;
    Addend addend = {{0}, term.factors.data[0] ^ negated};
    int_abs(ctx, &addend.coef, term.coef);
    if (negated)
      int_add(ctx, &given->degree, given->degree, addend.coef);
    PUSH(ctx, given->addends, addend);
  }
  spend(ctx, 50 + 20 * (Work)terms.size);
}

static bool is_impossible(Context *ctx, AddendSpan addends, Int degree) {
  Int norm = {0};
  FOR_EACH (addend, addends) {
    int_add(ctx, &norm, norm, addend->coef);
  }
  const bool impossible = int_compare(norm, degree) < 0;
  int_clear(&norm);
  return impossible;
}

/* Derives the form in which `linearize` holds the inequality: saturated unless it is half of an
 * equation, and with no common divisor. */
static ProofId normalize(Premises *premises, Given *given, ProofId step, bool saturate) {
  Context *ctx = premises->ctx;
  ProofRecipe *recipe = proof_recipe(premises->proof);
  recipe_add(recipe, step, SMALL(1));
  Int divisor = {0};
  FOR_EACH (addend, given->addends) {
    if (saturate && int_compare(addend->coef, given->degree) > 0) {
      int_set(ctx, &addend->coef, given->degree);
      recipe_saturate(recipe);
    }
    if (!int_is_one(divisor))
      int_gcd(ctx, &divisor, divisor, addend->coef);
  }
  if (int_bits(divisor) > 1) {
    FOR_EACH (addend, given->addends) {
      int_div_floor(ctx, &addend->coef, addend->coef, divisor);
    }
    int_div_ceil(ctx, &given->degree, given->degree, divisor);
    recipe_divide(recipe, divisor);
  }
  int_clear(&divisor);
  const ProofKey key = addends_key(ADDENDS(given->addends), given->degree);
  step = proof_derive(premises->proof, key, recipe);
  proof_keep_for_good(premises->proof, key);
  return step;
}

/* Returns the step of its normal form, and leaves that in `given`. */
static ProofId enter_inequality(Premises *premises, Given *given, ProofId step, bool equal) {
  const AddendSpan addends = ADDENDS(given->addends);
  proof_given(premises->proof, addends_key(addends, given->degree), step);
  if (is_impossible(premises->ctx, addends, given->degree))
    proof_refute(premises->proof, step);
  if (equal || int_sign(given->degree) > 0)
    step = normalize(premises, given, step, !equal);
  if (addends.size == 1 && int_is_one(given->degree))
    proof_note_fact(premises->proof, addends.data->lit);
  return step;
}

/* The halves of an equation contradict each other if the division had to round. */
static void enter_equation(Premises *premises, Given halves[2], ProofId step) {
  const ProofId lower = enter_inequality(premises, &halves[0], step, true);
  const ProofId upper = enter_inequality(premises, &halves[1], step + 1, true);
  Int both = {0};
  int_add(premises->ctx, &both, halves[0].degree, halves[1].degree);
  if (is_impossible(premises->ctx, ADDENDS(halves[0].addends), both)) {
    ProofRecipe *recipe = proof_recipe(premises->proof);
    recipe_add(recipe, lower, SMALL(1));
    recipe_add(recipe, upper, SMALL(1));
    proof_refute(premises->proof, proof_derive(premises->proof, clause_key(EMPTY_SPAN), recipe));
  }
  int_clear(&both);
}

static void enter_model(Premises *premises, const Problem *flat, Output *output) {
  ProofId count = 0;
  FOR_EACH (constraint, flat->constraints) {
    count += 1 + (constraint->relation == EQUAL);
  }
  premises->proof = proof_open(output, flat->variables, count);
  Given sides[2] = {0};
  ProofId step = 1;
  FOR_EACH (constraint, flat->constraints) {
    const bool equal = constraint->relation == EQUAL;
    for (int side = 0; side <= equal; side++)
      load_side(premises->ctx, &sides[side], constraint_terms(flat, constraint), constraint->bound,
                side ? -1 : 1);
    if (equal)
      enter_equation(premises, sides, step);
    else
      enter_inequality(premises, sides, step, false);
    step += 1 + equal;
  }
}

/* The flat problem's last clauses tie the products to their factors. The search would rather know
 * the products, and makes those clauses again. */
static void restore_products(Linear *linear, const Problem *problem) {
  Context *ctx = linear->ctx;
  const Linear *named = linearize(ctx, problem);
  const LitLists *products = &named->products;
  for (size_t i = 0; i < lists_size(products); i++) {
    lists_push(ctx, &linear->products, lists_at(products, i));
    PUSH(ctx, linear->product_vars, named->product_vars.data[i]);
  }
  const size_t ties = products->lits.size + lists_size(products);
  lists_truncate(&linear->clauses, lists_size(&linear->clauses) - ties);
  context_free(named->ctx);
}

Premises *premises_new(Context *ctx, const Problem *problem, Output *output, Int floor) {
  Problem *flat = flatten(ctx, problem, false);
  Premises *premises = NEW(ctx, Premises);
  *premises = (Premises){ctx, problem, linearize(ctx, flat),
                         .values = NEW_ARRAY(ctx, bool, flat->variables)};
  premises->linear->inputs = problem->variables;
  if (flat->variables > problem->variables) {
    restore_products(premises->linear, problem);
    premises->completer = engine_of_linear(ctx, premises->linear);
  }
  if (output)
    enter_model(premises, flat, output);
  problem_free(flat);
  premises->linear->proof = premises->proof;
  if (output && problem->has_objective)
    proof_offer_bound(premises->proof, floor, proof_recipe(premises->proof), SMALL(1));
  return premises;
}

/* Each added variable is determined by the problem's own, and propagation finds its value. */
static void complete(Premises *premises, const bool *values) {
  Engine *engine = premises->completer;
  const int8_t *known = engine_values(engine);
  bool consistent = engine_propagate(engine);
  for (Var var = 0; consistent && var < premises->problem->variables; var++) {
    const Lit lit = make_lit(var, !values[var]);
    if (known[lit] == IS_OPEN)
      engine_decide(engine, lit);
    consistent = known[lit] == IS_TRUE && engine_propagate(engine);
  }
  if (!consistent || engine_trail(engine).size != premises->linear->variables)
    fail(premises->ctx, STATUS_INTERNAL, "a solution does not extend to the proof's model");
  for (Var var = 0; var < premises->linear->variables; var++)
    premises->values[var] = known[make_lit(var, false)] == IS_TRUE;
  engine_backtrack(engine, 0);
}

static void enter_cutoff(Premises *premises, ProofId step) {
  Context *ctx = premises->ctx;
  Addends negated = {0};
  Int most = {0};
  Int degree = {0};
  int_sub(ctx, &most, premises->value, premises->linear->offset);
  int_sub(ctx, &most, most, SMALL(1));
  addends_at_most(ctx, ADDENDS(premises->linear->objective), most, &negated, &degree);
  proof_given(premises->proof, addends_key(ADDENDS(negated), degree), step);
  if (int_sign(most) < 0)
    proof_refute(premises->proof, step);
  RELEASE(negated);
  int_clear(&most);
  int_clear(&degree);
}

void premises_solve(Premises *premises, const bool *values, Int value) {
  if (premises->completer)
    complete(premises, values);
  else
    memcpy(premises->values, values, premises->problem->variables * sizeof(bool));
  const bool minimizing = premises->problem->has_objective;
  const ProofId cutoff = proof_solution(premises->proof, minimizing ? premises->values : NULL);
  int_set(premises->ctx, &premises->value, value);
  premises->solved = true;
  if (minimizing)
    enter_cutoff(premises, cutoff);
}

/* With nothing to minimize, the search's bounds are of a row that it has borrowed. */
const Int *premises_bound(const Premises *premises) {
  const Int *best = premises->solved ? &premises->value : NULL;
  if (proof_is_refuted(premises->proof))
    return best;
  const Linear *linear = premises->linear;
  const Int *bound = linear->objective.size ? proof_bound(premises->proof) : &linear->offset;
  return best && int_compare(*best, *bound) < 0 ? best : bound;
}

void premises_conclude(Premises *premises) {
  ProofLog *proof = premises->proof;
  proof_recover(proof);
  if (!premises->problem->has_objective) {
    proof_conclude_decision(proof, premises->solved ? premises->values : NULL);
    return;
  }
  const Int *lower = premises_bound(premises);
  if (lower) {
    Int degree = {0};
    int_sub(premises->ctx, &degree, *lower, premises->linear->offset);
    claim_addends(proof, ADDENDS(premises->linear->objective), degree);
  }
  proof_conclude_bounds(proof, lower, premises->solved ? &premises->value : NULL);
}
