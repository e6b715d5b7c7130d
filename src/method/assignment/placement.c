#include "method/assignment/placement.h"

#include "model/groups.h"

/* More than any permutation costs. Costs are cut down to it, which keeps sums far from overflow. */
static const int64_t PROHIBITIVE = INT64_C(1) << (PLACEMENT_BITS + 4);

/* Adds the constraint's variables to a new column, unless they are taken or have the wrong sign. */
static bool add_column(Square *square, const Groups *rows, const Lit *signs, LitSpan members,
                       size_t column) {
  FOR_EACH (lit, members) {
    if (square->cells[lit_var(*lit)] != UINT32_MAX || signs[lit_var(*lit)] != *lit)
      return false;
  }
  FOR_EACH (lit, members) {
    const uint32_t cell = (uint32_t)(rows->group_of[lit_var(*lit)] * square->size + column);
    square->cells[lit_var(*lit)] = cell;
    square->lits[cell] = *lit;
  }
  return true;
}

bool square_find(Context *ctx, const Problem *problem, Square *square) {
  if (problem->variables > HUNGARIAN_LIMIT * HUNGARIAN_LIMIT)
    return false;
  const Groups rows = groups_find(ctx, problem);
  const size_t size = lists_size(&rows.members);
  if (size < 2 || size > HUNGARIAN_LIMIT || rows.members.lits.size != problem->variables)
    return false;
  *square = (Square){size, NEW_ARRAY(ctx, Lit, size * size),
                     NEW_ARRAY(ctx, uint32_t, problem->variables)};
  Lit *signs = NEW_ARRAY(ctx, Lit, problem->variables);
  for (size_t cell = 0; cell < size * size; cell++)
    square->lits[cell] = NO_LIT;
  FOR_EACH (lit, rows.members.lits) {
    signs[lit_var(*lit)] = *lit;
    square->cells[lit_var(*lit)] = UINT32_MAX;
  }
  size_t columns = 0;
  Lits members = {0};
  for (size_t i = 0; i < problem->constraints.size && columns < size; i++) {
    members.size = 0;
    if (!rows.stated[i] &&
        constraint_is_one_hot(ctx, problem, &problem->constraints.data[i], &members))
      columns += add_column(square, &rows, signs, SPAN(members), columns);
  }
  size_t filled = 0;
  for (size_t cell = 0; cell < size * size; cell++)
    filled += square->lits[cell] != NO_LIT;
  return columns == size && filled == problem->variables;
}

static Placement *empty_placement(Context *parent, size_t size) {
  Context *ctx = context_child(parent);
  Placement *placement = NEW(ctx, Placement);
  placement->ctx = ctx;
  placement->size = size;
  placement->cells = NEW_ARRAY(ctx, int64_t, size * size);
  placement->pairs = NEW_ARRAY(ctx, int64_t, size * size * size * size);
  return placement;
}

/* A factor is its cell, or 1 less its cell. A linear term is its factor times itself. */
static void add_product(Placement *placement, const Square *square, int64_t coef, Lit a, Lit b) {
  const size_t count = square->size * square->size;
  const size_t first = square->cells[lit_var(a)];
  const size_t second = square->cells[lit_var(b)];
  const int64_t first_base = square->lits[first] != a;
  const int64_t second_base = square->lits[second] != b;
  const int64_t both = coef * (1 - 2 * first_base) * (1 - 2 * second_base);
  placement->constant += coef * first_base * second_base;
  placement->cells[first] += coef * (1 - 2 * first_base) * second_base;
  placement->cells[second] += coef * (1 - 2 * second_base) * first_base;
  if (first == second) {
    placement->cells[first] += both;
  } else {
    placement->pairs[first * count + second] += both;
    placement->pairs[second * count + first] += both;
  }
}

Placement *placement_new(Context *parent, const Square *square, Terms objective,
                         const Scaling *scaling) {
  const size_t size = square->size;
  Placement *placement = empty_placement(parent, size);
  placement->unit = MAX(1, (INT64_C(1) << PLACEMENT_BITS) / scaling->range);
  for (size_t i = 0; i < size; i++)
    placement->rows[i] = placement->columns[i] = (uint8_t)i;
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    if (term.factors.size)
      add_product(placement, square, placement->unit * scaling_coef(scaling, term),
                  term.factors.data[0], term.factors.data[term.factors.size - 1]);
  }
  for (size_t cell = 0; cell < size * size; cell++)
    if (square->lits[cell] == NO_LIT)
      placement->cells[cell] = PROHIBITIVE;
  spend(parent, 30 * (Work)objective.size);
  return placement;
}

/* Lists the cells outside the row and the column of this one, and returns their number. */
static size_t compatible_cells(size_t size, size_t cell, uint16_t *others) {
  const size_t own_row = cell / size;
  const size_t own_column = cell % size;
  size_t count = 0;
  for (size_t row = 0; row < size; row++) {
    for (size_t column = 0; column + 1 < size && row != own_row; column++)
      others[count++] = (uint16_t)(row * size + column + (column >= own_column));
  }
  return count;
}

Placement *placement_child(Context *parent, const Placement *placement, size_t cell) {
  const size_t size = placement->size;
  uint16_t others[HUNGARIAN_LIMIT * HUNGARIAN_LIMIT];
  const size_t count = compatible_cells(size, cell, others);
  Placement *child = empty_placement(parent, size - 1);
  for (size_t i = 0; i + 1 < size; i++) {
    child->rows[i] = placement->rows[i + (i >= cell / size)];
    child->columns[i] = placement->columns[i + (i >= cell % size)];
  }
  for (size_t i = 0; i < count; i++) {
    const int64_t *pairs = placement->pairs + others[i] * size * size;
    child->cells[i] = placement->cells[others[i]] + pairs[cell];
    for (size_t j = 0; j < count; j++)
      child->pairs[i * count + j] = pairs[others[j]];
  }
  child->unit = placement->unit;
  child->reduced = true;
  child->constant = placement->constant + placement->cells[cell] +
                    hungarian_reduce(parent, child->cells, size - 1, child->column_of);
  spend(parent, 2 * (Work)(count * count));
  return child;
}

/* A chosen cell pairs with one cell in each other row, so its cost can be spread over its pairs. */
static void spread_cells(Placement *placement, int64_t limit) {
  const size_t count = placement->size * placement->size;
  const int64_t partners = (int64_t)placement->size - 1;
  const int64_t gap = MAX(limit - placement->constant, 0);
  int64_t shares[HUNGARIAN_LIMIT * HUNGARIAN_LIMIT];
  for (size_t cell = 0; cell < count; cell++) {
    const int64_t cost = placement->cells[cell];
    /* A cell that costs more than the gap is not wanted, and can give any amount. */
    shares[cell] = cost > gap ? PROHIBITIVE : cost / partners;
    placement->cells[cell] = cost > gap ? PROHIBITIVE : cost % partners;
  }
  for (size_t i = 0; i < count; i++) {
    int64_t *pairs = placement->pairs + i * count;
    for (size_t j = 0; j < count; j++)
      pairs[j] = MIN(pairs[j] + shares[i] + shares[j], PROHIBITIVE);
  }
  spend(placement->ctx, (Work)(count * count));
}

/* Moves to the cell the least that its pairs can cost. */
static void gather_cell(Placement *placement, size_t cell) {
  const size_t size = placement->size;
  uint16_t others[HUNGARIAN_LIMIT * HUNGARIAN_LIMIT];
  int64_t matrix[HUNGARIAN_LIMIT * HUNGARIAN_LIMIT];
  uint8_t column_of[HUNGARIAN_LIMIT];
  const size_t count = compatible_cells(size, cell, others);
  int64_t *pairs = placement->pairs + cell * size * size;
  for (size_t i = 0; i < count; i++)
    matrix[i] = pairs[others[i]];
  placement->cells[cell] += hungarian_reduce(placement->ctx, matrix, size - 1, column_of);
  for (size_t i = 0; i < count; i++)
    pairs[others[i]] = placement->pairs[others[i] * size * size + cell] = matrix[i];
  spend(placement->ctx, 4 * (Work)count);
}

void placement_ascend(Placement *placement, int64_t limit, Random *random) {
  const size_t count = placement->size * placement->size;
  if (placement->reduced)
    spread_cells(placement, limit);
  uint32_t order[HUNGARIAN_LIMIT * HUNGARIAN_LIMIT];
  for (uint32_t cell = 0; cell < count; cell++)
    order[cell] = cell;
  random_shuffle(random, order, (uint32_t)count);
  for (size_t i = 0; i < count; i++)
    if (!placement->reduced || placement->cells[order[i]] < PROHIBITIVE)
      gather_cell(placement, order[i]);
  placement->constant +=
      hungarian_reduce(placement->ctx, placement->cells, placement->size, placement->column_of);
  placement->reduced = true;
}
