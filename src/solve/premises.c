#include "solve/premises.h"

#include "engine/engine.h"
#include "engine/evidence.h"
#include "format/flatten.h"
#include "presolve/linear.h"
#include "presolve/proven_dominance.h"

/* The inequalities as they are stated */

static void state_side(Linear *stated, Terms terms, Int bound, int sign, bool equal) {
  Context *ctx = stated->ctx;
  Row row = {.first = stated->addends.size, .size = terms.size, .equal = equal};
  int_mul(ctx, &row.degree, bound, SMALL(sign));
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const bool negated = int_sign(term.coef) != sign;
    Addend addend = {{0}, term.factors.data[0] ^ negated};
    int_abs(ctx, &addend.coef, term.coef);
    if (negated)
      int_add(ctx, &row.degree, row.degree, addend.coef);
    PUSH(ctx, stated->addends, addend);
  }
  PUSH(ctx, stated->rows, row);
  spend(ctx, 50 + 20 * (Work)terms.size);
}

/* Row i is step i + 1 of the proof. Here `equal` marks the two halves of an equation. */
static Linear state_model(Context *ctx, const Problem *flat, const Linear *linear) {
  Linear stated = {ctx, flat->variables, .objective = linear->objective};
  FOR_EACH (constraint, flat->constraints) {
    const bool equal = constraint->relation == EQUAL;
    for (int side = 0; side <= equal; side++)
      state_side(&stated, constraint_terms(flat, constraint), constraint->bound, side ? -1 : 1,
                 equal);
  }
  return stated;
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
static ProofId normalize(Linear *stated, Row *row, ProofId step) {
  Context *ctx = stated->ctx;
  Addends addends = {stated->addends.data + row->first, row->size, 0};
  ProofRecipe *recipe = proof_recipe(stated->proof);
  recipe_add(recipe, step, SMALL(1));
  Int divisor = {0};
  FOR_EACH (addend, addends) {
    if (!row->equal && int_compare(addend->coef, row->degree) > 0) {
      int_set(ctx, &addend->coef, row->degree);
      recipe_saturate(recipe);
    }
    if (!int_is_one(divisor))
      int_gcd(ctx, &divisor, divisor, addend->coef);
  }
  if (int_bits(divisor) > 1) {
    FOR_EACH (addend, addends) {
      int_div_floor(ctx, &addend->coef, addend->coef, divisor);
    }
    int_div_ceil(ctx, &row->degree, row->degree, divisor);
    recipe_divide(recipe, divisor);
  }
  int_clear(&divisor);
  const ProofKey key = addends_key(ADDENDS(addends), row->degree);
  step = proof_derive(stated->proof, key, recipe);
  proof_keep_for_good(stated->proof, key);
  return step;
}

/* Leaves the row in its normal form, and returns the step of that. */
static ProofId enter_inequality(Linear *stated, Row *row) {
  const AddendSpan addends = row_addends(stated, row);
  ProofId step = (ProofId)(row - stated->rows.data) + 1;
  proof_given(stated->proof, addends_key(addends, row->degree), step);
  if (is_impossible(stated->ctx, addends, row->degree))
    proof_refute(stated->proof, step);
  if (row->equal || int_sign(row->degree) > 0)
    step = normalize(stated, row, step);
  if (addends.size == 1 && int_is_one(row->degree))
    proof_note_fact(stated->proof, addends.data->lit);
  spend(stated->ctx, 50 + 20 * (Work)addends.size);
  return step;
}

/* The halves of an equation contradict each other if the division had to round. */
static void enter_equation(Linear *stated, Row halves[2]) {
  const ProofId lower = enter_inequality(stated, &halves[0]);
  const ProofId upper = enter_inequality(stated, &halves[1]);
  Int both = {0};
  int_add(stated->ctx, &both, halves[0].degree, halves[1].degree);
  if (is_impossible(stated->ctx, row_addends(stated, halves), both)) {
    ProofRecipe *recipe = proof_recipe(stated->proof);
    recipe_add(recipe, lower, SMALL(1));
    recipe_add(recipe, upper, SMALL(1));
    proof_refute(stated->proof, proof_derive(stated->proof, clause_key(EMPTY_SPAN), recipe));
  }
  int_clear(&both);
}

static void enter_model(Premises *premises, const Problem *flat, Output *output) {
  Context *ctx = context_child(premises->ctx);
  Linear stated = state_model(ctx, flat, premises->linear);
  if (output)
    premises->proof = stated.proof = proof_open(output, flat->variables, stated.rows.size);
  premises->dominant = fix_dominated(premises->ctx, &stated);
  for (size_t i = 0; output && i < stated.rows.size; i++) {
    if (stated.rows.data[i].equal)
      enter_equation(&stated, &stated.rows.data[i++]);
    else
      enter_inequality(&stated, &stated.rows.data[i]);
  }
  context_free(ctx);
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
  enter_model(premises, flat, output);
  problem_free(flat);
  premises->linear->proof = premises->proof;
  if (output && problem->has_objective)
    proof_offer_bound(premises->proof, floor, proof_recipe(premises->proof), SMALL(1));
  return premises;
}

void premises_presolve(Context *ctx, Premises *premises) {
  Linear *linear = premises->linear;
  FOR_EACH (lit, premises->dominant) {
    lists_push(linear->ctx, &linear->clauses, (LitSpan){lit, 1});
  }
  probe_model(ctx, linear);
}

/* Solutions */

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
