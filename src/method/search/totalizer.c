#include "method/search/totalizer.h"

/* For each way to make up the count from the two sums, a clause that says that it implies `lit`. */
static void imply(Board *board, const PartialSum pair[2], size_t count, Lit lit) {
  for (size_t left = count - MIN(count, pair[1].size); left <= MIN(count, pair[0].size); left++) {
    Lit clause[3] = {lit};
    size_t size = 1;
    if (left > 0)
      clause[size++] = lit_not(pair[0].data[left - 1]);
    if (left < count)
      clause[size++] = lit_not(pair[1].data[count - left - 1]);
    engine_add_clause(board->engine, (LitSpan){clause, size});
  }
}

static size_t witnessed(const Board *board, const PartialSum pair[2]) {
  size_t count = 0;
  for (unsigned side = 0; board->witness.size && side < 2; side++) {
    FOR_EACH (lit, pair[side]) {
      count += lit_holds(*lit, board->witness.data);
    }
  }
  return count;
}

static void extend(Board *board, PartialSum *sum, const PartialSum pair[2], size_t count) {
  while (sum->size < MIN(count, pair[0].size + pair[1].size)) {
    const Lit lit = board_add_variable(board, witnessed(board, pair) > sum->size);
    PUSH(board->ctx, *sum, lit);
    imply(board, pair, sum->size, lit);
  }
}

void totalizer_imply(Board *board, Totalizer *sums, LitSpan inputs, size_t count, Lit output) {
  const size_t inner = inputs.size - 2; /* The root needs no literals of its own. */
  if (!sums->size) {
    RESIZE(board->ctx, *sums, inputs.size + inner);
    for (size_t i = 0; i < inputs.size; i++)
      PUSH(board->ctx, sums->data[i], inputs.data[i]);
  }
  for (size_t i = 0; i < inner; i++)
    extend(board, &sums->data[inputs.size + i], &sums->data[2 * i], count);
  imply(board, &sums->data[2 * inner], count, output);
  spend(board->ctx, 100 * (Work)inputs.size);
}
