#include "solve/board.h"

#include "solve/cardinalities.h"
#include "solve/symmetry.h"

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
  for (Var var = 0; consistent && var < board->linear->variables; var++)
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

Board *board_new(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  Linear *linear = linearize(ctx, problem);
  detect_cardinalities(ctx, linear);
  break_symmetries(ctx, linear);
  Board *board = NEW(ctx, Board);
  *board = (Board){.ctx = ctx,
                   .problem = problem,
                   .incumbent = incumbent,
                   .linear = linear,
                   .engine = engine_of_linear(ctx, linear),
                   .costs = costs_of_linear(ctx, linear),
                   .analysis = ctx->options->cutting_planes ? BY_CUTTING_PLANES : BY_CLAUSES,
                   .random = {(uint64_t)ctx->options->seed},
                   .values = NEW_ARRAY(ctx, bool, problem->variables)};
  if (incumbent->witness)
    adopt_witness(board);
  board_aim_at_best(board);
  return board;
}

void board_limit(Board *board, Slot *slot, AddendSpan addends, Int constant) {
  Context *ctx = board->ctx;
  Addends negated = {0};
  Int bound = {0};
  Int degree = {0};
  int_sub(ctx, &bound, board->incumbent->cutoff, constant);
  int_sub(ctx, &bound, bound, SMALL(1));
  addends_at_most(ctx, addends, bound, &negated, &degree);
  engine_backtrack(board->engine, 0);
  engine_replace_row(board->engine, slot, ADDENDS(negated), degree);
  RELEASE(negated);
  int_clear(&bound);
  int_clear(&degree);
}

bool board_settle(Board *board) {
  if (board->version != board->incumbent->version) {
    board->version = board->incumbent->version;
    if (board->witness.size)
      drop_witness_if_unwanted(board);
    costs_set_cutoff(&board->costs, board->incumbent->cutoff);
    board_limit(board, &board->objective, ADDENDS(board->linear->objective), board->linear->offset);
  }
  while (!engine_propagate(board->engine))
    if (!engine_learn(board->engine, board->analysis))
      return false;
  return !incumbent_is_closed(board->incumbent);
}

void board_offer(Board *board) {
  const int8_t *values = engine_values(board->engine);
  for (Var var = 0; var < board->problem->variables; var++)
    board->values[var] = values[make_lit(var, false)] == IS_TRUE;
  if (!incumbent_offer(board->incumbent, board->values) &&
      board->version == board->incumbent->version)
    fail(board->ctx, STATUS_INTERNAL, "the search ended in an assignment that is no improvement");
}

void board_raise_bound(Board *board, int64_t cost) {
  Int bound = {0};
  costs_to_objective(&board->costs, &bound, cost);
  incumbent_raise_bound(board->incumbent, bound);
  int_clear(&bound);
}

void board_aim_at_best(Board *board) {
  const Incumbent *incumbent = board->incumbent;
  FOR_EACH (addend, board->linear->objective) {
    engine_set_phase(board->engine, lit_not(addend->lit));
  }
  for (Var var = 0; incumbent->found && var < board->problem->variables; var++)
    engine_set_phase(board->engine, make_lit(var, !incumbent->values[var]));
}
