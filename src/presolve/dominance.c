/* Dominated columns. A literal k can be fixed to false if some literal j costs no more and does at
 * least as much in every row, and if with j true, k is either impossible or of no use. Each fixing
 * is justified on the problem that the earlier ones leave.
 *
 * A literal that gains nothing, and helps only in one binary clause, is true just when that needs
 * it. MaxSAT encodings are full of those. */
#include "base/bitset.h"
#include "base/options.h"
#include "model/image.h"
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
  Var inputs;
  Incidence incidence;
  VECTOR(Side) sides;   /* By row. */
  uint64_t *signatures; /* By literal: a bit for each of its rows, modulo 64. */
  int64_t *costs;       /* By literal: what making it true adds. */
  bool *settled;        /* By variable: changed already, or beyond this reasoning. */
  Lit *implied_by;      /* By literal: the last that was found to imply it, plus one. */
  Lit *image;
} Matrix;

enum { COEFFICIENT_BITS = 32, MOST_RIVALS = 300, TICKS_PER_MEMBER = 100, SHORT = 4 };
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
                   .inputs = linear->inputs,
                   .signatures = NEW_ARRAY(ctx, uint64_t, 2 * (size_t)linear->variables),
                   .costs = NEW_ARRAY(ctx, int64_t, 2 * (size_t)linear->variables),
                   .settled = NEW_ARRAY(ctx, bool, linear->variables),
                   .implied_by = NEW_ARRAY(ctx, Lit, 2 * (size_t)linear->variables),
                   .image = identity_image(ctx, linear->inputs)};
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

/* Implications */

/* The row's literals if it is a short clause, and otherwise none. */
static LitSpan short_clause(const Matrix *matrix, uint32_t row) {
  const LitSpan lits = lists_at(&matrix->incidence.rows, row);
  return matrix->sides.data[row].degree == 1 && lits.size <= SHORT ? lits : EMPTY_SPAN;
}

/* Marks the literal, and what it implies through a few short clauses of its own. */
static void mark_implied(Matrix *matrix, Lit lit) {
  const OccurrenceSpan column = column_of(matrix, lit_not(lit));
  matrix->implied_by[lit] = lit + 1;
  for (size_t i = 0; column.size <= SHORT && i < 2 * column.size; i++) {
    const LitSpan clause = short_clause(matrix, column.data[i % column.size].row);
    size_t open = 0;
    Lit last = NO_LIT;
    FOR_EACH (other, clause) {
      if (matrix->implied_by[lit_not(*other)] != lit + 1) {
        open++;
        last = *other;
      }
    }
    if (open == 1)
      matrix->implied_by[last] = lit + 1;
    spend(matrix->ctx, 20);
  }
}

/* Whether each row that the rival harms holds anyway, by some third literal that `lit` implies. */
static bool is_harmless(Matrix *matrix, Lit rival, Lit lit) {
  const OccurrenceSpan column = column_of(matrix, lit_not(rival));
  bool holds = true;
  for (size_t i = 0; holds && i < column.size; i++) {
    const LitSpan clause = short_clause(matrix, column.data[i].row);
    holds = false;
    FOR_EACH (other, clause) {
      holds |= *other == lit_not(lit) ||
               (matrix->implied_by[*other] == lit + 1 && *other != lit && *other != lit_not(rival));
    }
    spend(matrix->ctx, 15);
  }
  return holds;
}

/* The only literal that can make this one necessary, or NO_LIT. */
static Lit sole_cause(const Matrix *matrix, Lit lit) {
  const OccurrenceSpan column = column_of(matrix, lit);
  const LitSpan clause = column.size == 1 ? short_clause(matrix, column.data[0].row) : EMPTY_SPAN;
  if (clause.size != 2 || matrix->costs[lit] <= 0 || !matrix->ctx->options->sole_causes)
    return NO_LIT;
  const Lit cause = lit_not(clause.data[0] ^ clause.data[1] ^ lit);
  const bool stands = lit_var(cause) < matrix->inputs && lit_image(matrix->image, cause) == cause;
  return stands ? cause : NO_LIT;
}

/* Dominance */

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
  if (helps.satisfies && matrix->costs[lit] >= 0)
    return harms.covered || is_harmless(matrix, rival, lit);
  return harms.covered && harms.needed;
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
  if (matrix->ctx->options->sole_causes)
    mark_implied(matrix, lit);
  FOR_EACH (rival, rivals)
    if (dominates(matrix, *rival, lit))
      return true;
  return false;
}

/* Returns whether it found a constant or another literal for this one. */
static bool replace(Matrix *matrix, Lit lit) {
  const bool occurs =
      matrix->costs[lit] || column_of(matrix, lit).size || column_of(matrix, lit_not(lit)).size;
  if (!occurs || matrix->settled[lit_var(lit)])
    return false;
  const Lit image = is_dominated(matrix, lit) ? LIT_FALSE : sole_cause(matrix, lit);
  if (image == NO_LIT)
    return false;
  if (image != LIT_FALSE)
    matrix->settled[lit_var(image)] = true;
  matrix->settled[lit_var(lit)] = true;
  matrix->image[lit_var(lit)] = image ^ lit_negated(lit);
  return true;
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
  int64_t replaced = 0;
  for (Lit lit = 0; lit < 2 * problem->variables && work_done(ctx) < until; lit++)
    replaced += replace(&matrix, lit);
  if (replaced)
    reduction_substitute(reduction, matrix.image);
  ctx->statistics->dominated += replaced;
  context_free(ctx);
  return replaced > 0;
}
