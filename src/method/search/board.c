#include "method/search/board.h"

#include "engine/evidence.h"

/* Propagation extends the witness to the model's other variables, unless symmetry breaking has cut
 * it off. */
static void adopt_witness(Board *board) {
  Engine *engine = board->engine;
  const int8_t *values = engine_values(engine);
  bool consistent = engine_propagate(engine);
  for (Var var = 0; consistent && var < board->problem->variables; var++) {
    const Lit lit = make_lit(var, !board->incumbent->witness[var]);
    if (values[lit] == IS_OPEN)
      engine_decide(engine, lit);
    consistent = values[lit] == IS_TRUE && engine_propagate(engine);
  }
  for (Var var = 0; consistent && var < engine_variables(engine); var++)
    PUSH(board->ctx, board->witness, values[make_lit(var, false)] == IS_TRUE);
  engine_backtrack(engine, 0);
  engine_expect(engine, board->witness.data);
}

static void drop_witness_if_unwanted(Board *board) {
  Int value = {0};
  terms_evaluate(board->ctx, &value, poly_terms(&board->problem->objective), board->witness.data);
  if (int_compare(value, board->incumbent->cutoff) >= 0) {
    engine_expect(board->engine, NULL);
    RELEASE(board->witness);
  }
}

/* An inequality that has most of the variables, and twice as many as any other row. */
static const Row *dominant_row(const Linear *linear) {
  const Row *longest = NULL;
  size_t runner_up = 0;
  FOR_EACH (row, linear->rows) {
    runner_up = MAX(runner_up, longest ? MIN(row->size, longest->size) : 0);
    longest = !longest || row->size > longest->size ? row : longest;
  }
  const bool dominant = longest && !longest->equal && longest->size >= 2 * runner_up &&
                        4 * longest->size >= linear->inputs;
  return dominant ? longest : NULL;
}

static Aim choose_aim(Context *ctx, const Linear *linear) {
  const Row *row = linear->objective.size ? NULL : dominant_row(linear);
  if (!row)
    return (Aim){.addends = linear->objective, .offset = linear->offset};
  Aim aim = {.borrowed = true, .has_cutoff = true};
  addends_at_most(ctx, row_addends(linear, row), row->degree, &aim.addends, &aim.cutoff);
  int_add(ctx, &aim.cutoff, aim.cutoff, SMALL(1));
  return aim;
}

static void below_cutoff(const Board *board, AddendSpan addends, Int constant, Addends *negated,
                         Int *degree) {
  Int bound = {0};
  int_sub(board->ctx, &bound, board->aim.cutoff, constant);
  int_sub(board->ctx, &bound, bound, SMALL(1));
  addends_at_most(board->ctx, addends, bound, negated, degree);
  int_clear(&bound);
}

void board_claim_limit(const Board *board, AddendSpan addends, Int constant) {
  Addends negated = {0};
  Int degree = {0};
  below_cutoff(board, addends, constant, &negated, &degree);
  claim_addends(board->proof, ADDENDS(negated), degree);
  RELEASE(negated);
  int_clear(&degree);
}

ProofRecipe *board_cutoff_recipe(const Board *board) {
  ProofRecipe *recipe = proof_recipe(board->proof);
  if (board->aim.has_cutoff) {
    board_claim_limit(board, ADDENDS(board->aim.addends), board->aim.offset);
    recipe_add(recipe, proof_need(board->proof, proof_claimed(board->proof)), SMALL(1));
  }
  return recipe;
}

static void limit_costs(Board *board) {
  Costs *costs = &board->costs;
  if (board->aim.has_cutoff)
    costs_set_cutoff(costs, board->aim.cutoff);
  if (!board->proof)
    return;
  ProofRecipe *recipe = board_cutoff_recipe(board);
  proof_claim(board->proof, SMALL(costs->total - costs->limit));
  FOR_EACH (saving, costs->savings) {
    proof_term(board->proof, SMALL(saving->coef), saving->lit);
  }
  costs->step = proof_imply(board->proof, recipe, costs->unit, EMPTY_SPAN);
  proof_keep_for_good(board->proof, proof_claimed(board->proof));
}

/* Has the engine's decisions follow the best solution, or else the objective. */
static void follow_best(Board *board) {
  const Incumbent *incumbent = board->incumbent;
  FOR_EACH (addend, board->aim.addends) {
    engine_set_phase(board->engine, lit_not(addend->lit));
  }
  for (Var var = 0; incumbent->found && var < board->problem->variables; var++) {
    engine_set_phase(board->engine, make_lit(var, !incumbent->values[var]));
    engine_guide(board->engine, make_lit(var, !incumbent->values[var]));
  }
  spend(board->ctx, 4 * (Work)board->linear->variables);
}

Board *board_new(Context *ctx, const Linear *linear, const Chains *chains, Incumbent *incumbent) {
  const Problem *problem = incumbent->problem;
  const Aim aim = choose_aim(ctx, linear);
  Board *board = NEW(ctx, Board);
  *board = (Board){.ctx = ctx,
                   .problem = problem,
                   .incumbent = incumbent,
                   .linear = linear,
                   .chains = chains,
                   .engine = engine_of_linear(ctx, linear),
                   .aim = aim,
                   .costs = costs_of(ctx, ADDENDS(aim.addends), aim.offset),
                   .proof = linear->proof,
                   .analysis = ctx->options->cutting_planes ? BY_CUTTING_PLANES : BY_CLAUSES,
                   .random = {(uint64_t)ctx->options->seed},
                   .values = NEW_ARRAY(ctx, bool, problem->variables)};
  for (Var link = 0; link < chains->links; link++)
    engine_add_variable(board->engine);
  engine_add_clauses(board->engine, &chains->clauses);
  limit_costs(board);
  if (incumbent->witness)
    adopt_witness(board);
  follow_best(board);
  return board;
}

void board_limit(Board *board, Slot *slot, AddendSpan addends, Int constant) {
  Addends negated = {0};
  Int degree = {0};
  below_cutoff(board, addends, constant, &negated, &degree);
  engine_backtrack(board->engine, 0);
  engine_replace_limit(board->engine, slot, ADDENDS(negated), degree);
  RELEASE(negated);
  int_clear(&degree);
}

static void adopt_cutoff(Board *board) {
  Aim *aim = &board->aim;
  board->version = board->incumbent->version;
  if (board->witness.size)
    drop_witness_if_unwanted(board);
  if (aim->borrowed)
    return;
  int_set(board->ctx, &aim->cutoff, board->incumbent->cutoff);
  aim->has_cutoff = true;
  limit_costs(board);
  board_limit(board, &board->objective, ADDENDS(aim->addends), aim->offset);
  follow_best(board);
}

bool board_settle(Board *board) {
  if (board->version != board->incumbent->version)
    adopt_cutoff(board);
  while (!engine_propagate(board->engine))
    if (!engine_learn(board->engine, board->analysis))
      return false;
  return !incumbent_is_closed(board->incumbent);
}

Lit board_add_variable(Board *board, bool witnessed) {
  if (board->witness.size) {
    PUSH(board->ctx, board->witness, witnessed);
    engine_expect(board->engine, board->witness.data);
  }
  return make_lit(engine_add_variable(board->engine), false);
}

Lits board_assigned_inputs(const Board *board, Context *ctx) {
  const LitSpan trail = engine_trail(board->engine);
  Lits lits = {0};
  FOR_EACH (lit, trail)
    if (lit_var(*lit) < board->problem->variables)
      PUSH(ctx, lits, *lit);
  return lits;
}

void board_offer(Board *board) {
  const int8_t *values = engine_values(board->engine);
  for (Var var = 0; var < board->problem->variables; var++)
    board->values[var] = values[make_lit(var, false)] == IS_TRUE;
  if (!incumbent_offer(board->incumbent, board->values) &&
      board->version == board->incumbent->version && !engine_ignores_limits(board->engine))
    fail(board->ctx, STATUS_INTERNAL, "the search ended in an assignment that is no improvement");
}

void board_raise_bound(Board *board, Int bound) {
  if (!board->aim.borrowed && !board->proof)
    incumbent_raise_bound(board->incumbent, bound);
}
