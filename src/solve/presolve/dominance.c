/* Dominated columns. A literal k can be fixed to false if some literal j costs no more and does at
 * least as much in every row, and if with j true, k is either impossible or of no use. Each fixing
 * is justified on the problem that the earlier ones leave. */
#include "base/bitset.h"
#include "base/options.h"
#include "model/linear.h"
#include "solve/presolve/linear.h"

/* A literal's coefficient in one side of a row, or in a clause. */
typedef struct Entry {
  uint32_t row;
  int64_t coef;
} Entry;

typedef struct Member {
  Lit lit;
  int64_t coef;
} Member;

typedef struct Side {
  size_t first; /* Within `members`. */
  size_t size;
  int64_t degree;
  int64_t slack; /* With every literal true. */
} Side;

typedef struct Matrix {
  Context *ctx;
  VECTOR(Side) sides;
  VECTOR(Member) members;
  size_t *starts; /* By literal, within `entries`, which ascend by row. */
  Entry *entries;
  uint64_t *signatures; /* By literal: a bit for each of its rows, modulo 64. */
  int64_t *costs;       /* By literal: what making it true adds. */
  bool *settled;        /* By variable: fixed already, or beyond this reasoning. */
  Lits fixed;
} Matrix;

typedef struct Column {
  const Entry *data;
  size_t size;
} Column;

enum { COEFFICIENT_BITS = 32, MOST_RIVALS = 300 };

static Column column_of(const Matrix *matrix, Lit lit) {
  return (Column){matrix->entries + matrix->starts[lit],
                  matrix->starts[lit + 1] - matrix->starts[lit]};
}

static void close_side(Matrix *matrix, size_t first, int64_t degree) {
  Side side = {first, matrix->members.size - first, degree, -degree};
  for (size_t i = first; i < matrix->members.size; i++)
    side.slack += matrix->members.data[i].coef;
  PUSH(matrix->ctx, matrix->sides, side);
  spend(matrix->ctx, 20 * (Work)side.size);
}

static void add_row(Matrix *matrix, AddendSpan addends, const Row *row) {
  bool narrow = true;
  FOR_EACH (addend, addends) {
    narrow &= int_bits(addend->coef) <= COEFFICIENT_BITS;
  }
  for (int side = 0; narrow && side <= row->equal; side++) {
    const size_t first = matrix->members.size;
    FOR_EACH (addend, addends) {
      PUSH(matrix->ctx, matrix->members, (Member){addend->lit ^ (Lit)side, addend->coef.word});
    }
    close_side(matrix, first, side ? LAST(matrix->sides).slack : row->degree.word);
  }
  FOR_EACH (addend, addends) {
    matrix->settled[lit_var(addend->lit)] |= !narrow;
  }
}

static void index_columns(Matrix *matrix, size_t literals) {
  matrix->starts = NEW_ARRAY(matrix->ctx, size_t, literals + 2);
  matrix->signatures = NEW_ARRAY(matrix->ctx, uint64_t, literals);
  matrix->entries = NEW_ARRAY(matrix->ctx, Entry, matrix->members.size);
  FOR_EACH (member, matrix->members) {
    matrix->starts[member->lit + 2]++;
  }
  for (size_t i = 2; i < literals + 2; i++)
    matrix->starts[i] += matrix->starts[i - 1];
  for (uint32_t row = 0; row < matrix->sides.size; row++) {
    const Side side = matrix->sides.data[row];
    for (size_t i = side.first; i < side.first + side.size; i++) {
      const Member member = matrix->members.data[i];
      matrix->entries[matrix->starts[member.lit + 1]++] = (Entry){row, member.coef};
      matrix->signatures[member.lit] |= word_bit(row);
    }
    spend(matrix->ctx, 10 * (Work)side.size);
  }
}

static Matrix matrix_of(Context *ctx, const Linear *linear) {
  Matrix matrix = {.ctx = ctx,
                   .costs = NEW_ARRAY(ctx, int64_t, 2 * (size_t)linear->variables),
                   .settled = NEW_ARRAY(ctx, bool, linear->variables)};
  for (Var var = linear->inputs; var < linear->variables; var++)
    matrix.settled[var] = true;
  FOR_EACH (lit, linear->products.lits) {
    matrix.settled[lit_var(*lit)] = true;
  }
  FOR_EACH (addend, linear->objective) {
    matrix.settled[lit_var(addend->lit)] |= !int_is_small(addend->coef);
    matrix.costs[addend->lit] = addend->coef.word;
    matrix.costs[lit_not(addend->lit)] = -addend->coef.word;
  }
  for (size_t i = 0; i < lists_size(&linear->clauses); i++) {
    const LitSpan clause = lists_at(&linear->clauses, i);
    FOR_EACH (lit, clause) {
      PUSH(ctx, matrix.members, (Member){*lit, 1});
    }
    close_side(&matrix, matrix.members.size - clause.size, 1);
  }
  FOR_EACH (row, linear->rows) {
    add_row(&matrix, row_addends(linear, row), row);
  }
  index_columns(&matrix, 2 * (size_t)linear->variables);
  return matrix;
}

typedef struct Comparison {
  bool covered; /* The larger column has at least the smaller's coefficient in each of its rows, */
  bool satisfies; /* in each it reaches the degree alone, */
  bool needed;    /* and some row cannot do without both. */
} Comparison;

static Comparison compare(Matrix *matrix, Column smaller, Column larger) {
  Comparison result = {smaller.size <= larger.size, true, false};
  size_t at = 0;
  for (size_t i = 0; result.covered && i < smaller.size; i++) {
    const Entry entry = smaller.data[i];
    while (at < larger.size && larger.data[at].row < entry.row)
      at++;
    result.covered =
        at < larger.size && larger.data[at].row == entry.row && larger.data[at].coef >= entry.coef;
    if (result.covered) {
      const Side *side = &matrix->sides.data[entry.row];
      result.satisfies &= larger.data[at].coef >= side->degree;
      result.needed |= entry.coef + larger.data[at].coef > side->slack;
    }
  }
  spend(matrix->ctx, 30 + 4 * (Work)at);
  return result;
}

static bool dominates(Matrix *matrix, Lit rival, Lit lit) {
  if ((matrix->signatures[lit] & ~matrix->signatures[rival]) || lit_var(rival) == lit_var(lit) ||
      matrix->settled[lit_var(rival)] || matrix->costs[rival] > matrix->costs[lit])
    return false;
  const Comparison helps = compare(matrix, column_of(matrix, lit), column_of(matrix, rival));
  if (!helps.covered)
    return false;
  const Comparison harms =
      compare(matrix, column_of(matrix, lit_not(rival)), column_of(matrix, lit_not(lit)));
  return harms.covered && (harms.needed || (helps.satisfies && matrix->costs[lit] >= 0));
}

/* A rival must be in every row that the literal helps, so those of the shortest are all there are.
 */
static bool is_dominated(Matrix *matrix, Lit lit) {
  const Column column = column_of(matrix, lit);
  if (!column.size)
    return matrix->costs[lit] >= 0;
  const Side *shortest = &matrix->sides.data[column.data[0].row];
  FOR_EACH (entry, column) {
    if (matrix->sides.data[entry->row].size < shortest->size)
      shortest = &matrix->sides.data[entry->row];
  }
  spend(matrix->ctx, 4 * (Work)(column.size + MIN(shortest->size, MOST_RIVALS)));
  for (size_t i = 0; i < MIN(shortest->size, MOST_RIVALS); i++)
    if (dominates(matrix, matrix->members.data[shortest->first + i].lit, lit))
      return true;
  return false;
}

bool reduce_by_dominance(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  if (!reduction->ctx->options->dominance || reduction->keep_solutions ||
      (!problem->constraints.size && !lists_size(&problem->forbidden)))
    return false;
  Context *ctx = context_child(reduction->ctx);
  Matrix matrix = matrix_of(ctx, linearize(ctx, problem));
  const Work until = work_done(ctx) + MILLISECOND + 100 * (Work)MIN(matrix.members.size, 500000);
  for (Lit lit = 0; lit < 2 * problem->variables && work_done(ctx) < until; lit++) {
    const bool occurs =
        matrix.costs[lit] || column_of(&matrix, lit).size || column_of(&matrix, lit_not(lit)).size;
    if (occurs && !matrix.settled[lit_var(lit)] && is_dominated(&matrix, lit)) {
      matrix.settled[lit_var(lit)] = true;
      PUSH(ctx, matrix.fixed, lit_not(lit));
    }
  }
  if (matrix.fixed.size)
    reduction_fix(reduction, SPAN(matrix.fixed));
  ctx->statistics->dominated += (int64_t)matrix.fixed.size;
  context_free(ctx);
  return matrix.fixed.size > 0;
}
