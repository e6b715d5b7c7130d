#include "method/assignment/assignment.h"

#include "method/assignment/hungarian.h"
#include "support/oracle.h"

/* Steps to the next permutation in lexicographic order. Returns false after the last. */
static bool next_permutation(uint8_t *items, size_t size) {
  size_t i = size - 1;
  while (i && items[i - 1] > items[i])
    i--;
  if (!i)
    return false;
  size_t j = size - 1;
  while (items[j] < items[i - 1])
    j--;
  SWAP(items[i - 1], items[j]);
  for (j = size - 1; i < j; i++, j--)
    SWAP(items[i], items[j]);
  return true;
}

static int64_t permutation_cost(const int64_t *matrix, size_t size, const uint8_t *column_of) {
  int64_t cost = 0;
  for (size_t row = 0; row < size; row++)
    cost += matrix[row * size + column_of[row]];
  return cost;
}

PROPERTY(assignment, reduction_lowers_every_permutation_alike, 200) {
  const size_t size = 1 + random_below(random, 6);
  const int64_t range = random_bit(random) ? 3 : INT64_C(1) << 55;
  int64_t *matrix = NEW_ARRAY(ctx, int64_t, size * size);
  for (size_t i = 0; i < size * size; i++)
    matrix[i] = random_between(random, -range, range);
  int64_t *reduced = COPY_ARRAY(ctx, int64_t, matrix, size * size);
  uint8_t best[HUNGARIAN_LIMIT];
  const int64_t least = hungarian_reduce(ctx, reduced, size, best);
  CHECK_EQUAL(permutation_cost(matrix, size, best), least);
  for (size_t i = 0; i < size * size; i++)
    CHECK(reduced[i] >= 0);
  uint8_t columns[] = {0, 1, 2, 3, 4, 5};
  do {
    CHECK_EQUAL(permutation_cost(matrix, size, columns),
                least + permutation_cost(reduced, size, columns));
  } while (next_permutation(columns, size));
}

/* `cells` gets the literal of each cell. With `holes`, some off the diagonal are NO_LIT. */
static Problem *random_square(Context *ctx, Random *random, size_t size, bool holes, Lit *cells) {
  Problem *problem = problem_new(ctx);
  for (size_t cell = 0; cell < size * size; cell++) {
    const bool hole = holes && cell % (size + 1) && random_below(random, 4) == 0;
    cells[cell] = hole ? NO_LIT : make_lit(problem_add_variables(problem, 1), random_bit(random));
  }
  for (size_t line = 0; line < 2 * size; line++) {
    Poly sum = {0};
    for (size_t i = 0; i < size; i++) {
      const Lit lit = cells[line < size ? line * size + i : i * size + line - size];
      if (lit != NO_LIT)
        poly_push(ctx, &sum, SMALL(1), SPAN_OF(lit));
    }
    problem_require(problem, poly_terms(&sum), EQUAL, SMALL(1));
  }
  const Poly objective =
      random_poly(ctx, random, problem->variables, 30 * problem->variables, 2, random_bits(random));
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  if (random_bit(random))
    problem_forbid(problem, SPAN_OF(2 + random_bit(random), 4 + random_bit(random)));
  return problem;
}

PROPERTY(assignment, keeps_the_contract, 20) {
  Lit cells[4 * 4];
  const Problem *problem = random_square(ctx, random, 3 + random_bit(random), true, cells);
  if (assignment_method.start(ctx, problem, incumbent_new(ctx, problem)))
    CHECK(check_method(ctx, random, &assignment_method, problem, 100 * MILLISECOND));
}

/* Too many variables to enumerate, but few permutations. */
PROPERTY(assignment, finds_the_best_permutation, 15) {
  enum { SIZE = 6 };
  Lit cells[SIZE * SIZE];
  const Problem *problem = random_square(ctx, random, SIZE, false, cells);
  Incumbent *slow = incumbent_new(ctx, problem);
  uint8_t columns[SIZE] = {0, 1, 2, 3, 4, 5};
  do {
    bool values[SIZE * SIZE];
    for (size_t cell = 0; cell < LENGTH(cells); cell++)
      values[lit_var(cells[cell])] =
          (columns[cell / SIZE] == cell % SIZE) != lit_negated(cells[cell]);
    incumbent_offer(slow, values);
  } while (next_permutation(columns, SIZE));
  Incumbent *fast = incumbent_new(ctx, problem);
  void *state = assignment_method.start(ctx, problem, fast);
  CHECK(state);
  CHECK_EQUAL(assignment_method.run(state, UNLIMITED_WORK), METHOD_FINISHED);
  CHECK_INT(fast->value, slow->value);
}
