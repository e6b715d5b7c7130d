/* Dominated columns. A literal k can be fixed to false if some literal j costs no more and does at
 * least as much in every row, and if with j true, k is either impossible or of no use. Each fixing
 * is justified on the problem that the earlier ones leave. */
#include "base/bitset.h"
#include "base/options.h"
#include "model/incidence.h"
#include "model/linear.h"
#include "presolve/linear.h"

/* A clause, an inequality, or one direction of an equation. */
typedef struct Side {
  int64_t degree;
  int64_t slack; /* With every literal true. */
} Side;

typedef struct Matrix {
  Context *ctx;
  Incidence incidence;
  VECTOR(Side) sides;   /* By row. */
  uint64_t *signatures; /* By literal: a bit for each of its rows, modulo 64. */
  int64_t *costs;       /* By literal: what making it true adds. */
  bool *settled;        /* By variable: fixed already, or beyond this reasoning. */
  Lits fixed;
} Matrix;

enum { COEFFICIENT_BITS = 32, MOST_RIVALS = 300, TICKS_PER_MEMBER = 100 };
#define MOST_WORK (50 * MILLISECOND)

static OccurrenceSpan column_of(const Matrix *matrix, Lit lit) {
  return incidence_column(&matrix->incidence, lit);
}

static void open_side(Matrix *matrix, int64_t degree) {
  PUSH(matrix->ctx, matrix->sides, (Side){degree, -degree});
}

static void add_member(Matrix *matrix, Lit lit, uint32_t coef) {
  incidence_push(matrix->ctx, &matrix->incidence, lit, coef);
  LAST(matrix->sides).slack += coef;
  matrix->signatures[lit] |= word_bit(matrix->sides.size - 1);
  spend(matrix->ctx, 20);
}

static void add_clause(Matrix *matrix, LitSpan clause) {
  open_side(matrix, 1);
  FOR_EACH (lit, clause)
    add_member(matrix, *lit, 1);
  incidence_end_row(matrix->ctx, &matrix->incidence);
}

static void add_inequality(Matrix *matrix, AddendSpan addends, bool negated, int64_t degree) {
  open_side(matrix, degree);
  FOR_EACH (addend, addends)
    add_member(matrix, addend->lit ^ negated, (uint32_t)addend->coef.word);
  incidence_end_row(matrix->ctx, &matrix->incidence);
}

/* A row with larger coefficients is left out, and its variables are left alone. */
static void add_row(Matrix *matrix, AddendSpan addends, const Row *row) {
  bool narrow = true;
  FOR_EACH (addend, addends)
    narrow &= int_bits(addend->coef) <= COEFFICIENT_BITS;
  if (!narrow) {
    FOR_EACH (addend, addends)
      matrix->settled[lit_var(addend->lit)] = true;
    return;
  }
  add_inequality(matrix, addends, false, row->degree.word);
  if (row->equal)
    add_inequality(matrix, addends, true, LAST(matrix->sides).slack);
}

static Matrix matrix_of(Context *ctx, const Linear *linear) {
  Matrix matrix = {.ctx = ctx,
                   .signatures = NEW_ARRAY(ctx, uint64_t, 2 * (size_t)linear->variables),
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
  for (size_t i = 0; i < lists_size(&linear->clauses); i++)
    add_clause(&matrix, lists_at(&linear->clauses, i));
  FOR_EACH (row, linear->rows) {
    add_row(&matrix, row_addends(linear, row), row);
  }
  incidence_index(ctx, &matrix.incidence, linear->variables);
  return matrix;
}

typedef struct Comparison {
  bool covered; /* The larger column has at least the smaller's coefficient in each of its rows, */
  bool satisfies; /* in each it reaches the degree alone, */
  bool needed;    /* and some row cannot do without both. */
} Comparison;

static Comparison compare(Matrix *matrix, OccurrenceSpan smaller, OccurrenceSpan larger) {
  Comparison result = {smaller.size <= larger.size, true, false};
  size_t at = 0;
  for (size_t i = 0; result.covered && i < smaller.size; i++) {
    const Occurrence entry = smaller.data[i];
    while (at < larger.size && larger.data[at].row < entry.row)
      at++;
    result.covered =
        at < larger.size && larger.data[at].row == entry.row && larger.data[at].coef >= entry.coef;
    if (result.covered) {
      const Side *side = &matrix->sides.data[entry.row];
      result.satisfies &= larger.data[at].coef >= side->degree;
      result.needed |= (int64_t)entry.coef + larger.data[at].coef > side->slack;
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
  const OccurrenceSpan column = column_of(matrix, lit);
  if (!column.size)
    return matrix->costs[lit] >= 0;
  const LitLists *rows = &matrix->incidence.rows;
  LitSpan rivals = lists_at(rows, column.data[0].row);
  FOR_EACH (entry, column) {
    if (lists_at(rows, entry->row).size < rivals.size)
      rivals = lists_at(rows, entry->row);
  }
  rivals.size = MIN(rivals.size, MOST_RIVALS);
  spend(matrix->ctx, 4 * (Work)(column.size + rivals.size));
  FOR_EACH (rival, rivals)
    if (dominates(matrix, *rival, lit))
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
  const Work members = (Work)matrix.incidence.rows.lits.size;
  const Work until = work_done(ctx) + MILLISECOND + MIN(TICKS_PER_MEMBER * members, MOST_WORK);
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
