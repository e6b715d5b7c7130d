#include "method/search/totalizer.h"

#include "support/oracle.h"

static Board *empty_board(Context *ctx, Var variables) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  return board_new(ctx, linearize(ctx, problem), &(Chains){0}, incumbent_new(ctx, problem));
}

PROPERTY(totalizer, implies_just_the_outputs_that_the_count_reaches, 200) {
  const Var size = 3 + random_below(random, 12);
  Board *board = empty_board(ctx, size);
  Lits inputs = {0};
  for (Var var = 0; var < size; var++)
    PUSH(ctx, inputs, make_lit(var, random_bit(random)));
  Totalizer totalizer = {0};
  Lits outputs = {0};
  const size_t first = 1 + random_below(random, size);
  for (size_t count = first; count <= size; count++) {
    PUSH(ctx, outputs, board_add_variable(board, false));
    totalizer_imply(board, &totalizer, SPAN(inputs), count, LAST(outputs));
  }
  size_t count = 0;
  FOR_EACH (lit, inputs) {
    const bool holds = random_bit(random);
    count += holds;
    engine_decide(board->engine, *lit ^ !holds);
    CHECK(engine_propagate(board->engine));
  }
  for (size_t i = 0; i < outputs.size; i++)
    CHECK_EQUAL(engine_values(board->engine)[outputs.data[i]],
                first + i <= count ? IS_TRUE : IS_OPEN);
}
