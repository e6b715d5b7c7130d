#include "format/lp/program.h"

#include "base/sort.h"

Program program_new(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  return (Program){ctx,
                   stream,
                   problem,
                   .numerals = {ctx, stream, .decimals = settings->decimals},
                   .labels = labels_new(ctx, "x"),
                   .objective = CONSTANT_EXPRESSION(RATIO(0))};
}

Var column_of(Program *program, Word name) {
  const Var column = label_of(&program->labels, name);
  if (column == program->columns.size)
    PUSH(program->ctx, program->columns,
         (Column){half_line(LOWER, FINITE_BOUND(RATIO(0))),
                  .first = stream_position(program->stream)});
  return column;
}

Word column_name(Program *program, Var column) {
  const char *name = label_name(&program->labels, column);
  return (Word){name, strlen(name)};
}

void refuse_column(Program *program, Var column, const char *reason) {
  const Word name = column_name(program, column);
  stream_fail(program->stream, program->columns.data[column].first, "the variable '%.*s' %s",
              SHOWN(name), reason);
}

Origin program_origin(Program *program, Word name, Position position) {
  Problem *problem = program->problem;
  if (!name.length)
    return line_of(position);
  return origins_add(problem->ctx, &problem->origins, name.text, name.length, line_of(position));
}

Bound bound_of(Ratio number) {
  static const double least_infinity = 1e20;
  const double value = int_is_one(number.denominator) ? int_to_double(number.numerator) : 0;
  if (value >= least_infinity || value <= -least_infinity)
    return INFINITE_BOUND(value > 0 ? 1 : -1);
  return FINITE_BOUND(number);
}

void state_bound(Program *program, Var column, Side side, Bound bound) {
  Column *entry = &program->columns.data[column];
  const Word name = bound.infinity || entry->stated[side] ? column_name(program, column) : (Word){0};
  if (bound.infinity == -side_sign(side))
    stream_fail(program->stream, stream_position(program->stream),
                "no value of '%.*s' meets this infinite bound", SHOWN(name));
  if (!entry->stated[side] || !is_tighter(program->ctx, side, entry->bounds.end[side], bound)) {
    entry->bounds.end[side] = bound;
    entry->stated[side] = true;
  } else if (!program->cautioned_of_bounds) {
    program->cautioned_of_bounds = true;
    stream_caution(program->stream, stream_position(program->stream),
                   "'%.*s' has a tighter %s bound already, which stays; some solvers would take "
                   "the later one",
                   SHOWN(name), side == LOWER ? "lower" : "upper");
  }
}

DEFINE_SORT(sort_powers, ColumnPower, a.column < b.column)

/* A sum that is too large keeps only its parity, which is all that any usable base depends on. */
static uint64_t add_exponents(uint64_t a, uint64_t b) {
  return a + b >= a ? a + b : UINT64_MAX - 1 + ((a ^ b) & 1);
}

/* Returns how many are left. */
static size_t merge_powers(Context *ctx, ColumnPower *powers, size_t count) {
  sort_powers(ctx, powers, count);
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (kept && powers[kept - 1].column == powers[i].column)
      powers[kept - 1].exponent = add_exponents(powers[kept - 1].exponent, powers[i].exponent);
    else if (powers[i].exponent)
      powers[kept++] = powers[i];
  }
  return kept;
}

void add_product(Program *program, Expression *sum, Ratio coef, ColumnPower *powers, size_t count) {
  Context *ctx = program->ctx;
  count = merge_powers(ctx, powers, count);
  if (!count) {
    sum->constant = plus(ctx, sum->constant, coef);
  } else if (count == 1 && powers[0].exponent == 1) {
    PUSH(ctx, sum->summands, (Summand){coef, powers[0].column});
  } else {
    if (program->powers.size + count >= FIRST_PRODUCT)
      stream_refuse(program->stream, "factors of products", FIRST_PRODUCT - 1);
    PUSH(ctx, sum->summands, (Summand){coef, FIRST_PRODUCT + (Monomial)program->product_ends.size});
    APPEND(ctx, program->powers, powers, count);
    PUSH(ctx, program->product_ends, (uint32_t)program->powers.size);
  }
}

void add_multiple(Program *program, Expression *sum, Ratio factor, const Expression *addend) {
  Context *ctx = program->ctx;
  RESERVE(ctx, sum->summands, sum->summands.size + addend->summands.size);
  FOR_EACH (summand, addend->summands)
    PUSH(ctx, sum->summands, (Summand){times(ctx, factor, summand->coef), summand->monomial});
  sum->constant = plus(ctx, sum->constant, times(ctx, factor, addend->constant));
  spend(ctx, 10 * (Work)addend->summands.size);
}

static uint32_t *slot_of(const Program *program, Monomial monomial) {
  return &program->slots[is_product(monomial)].data[monomial % FIRST_PRODUCT];
}

/* A slot is 1 + the place of its monomial in the sum, and 0 between calls. */
void merge_expression(Program *program, Expression *sum) {
  Context *ctx = program->ctx;
  RESIZE(ctx, program->slots[0], program->columns.size);
  RESIZE(ctx, program->slots[1], program->product_ends.size);
  Summand *merged = sum->summands.data;
  uint32_t count = 0;
  FOR_EACH (summand, sum->summands) {
    uint32_t *slot = slot_of(program, summand->monomial);
    if (*slot) {
      merged[*slot - 1].coef = plus(ctx, merged[*slot - 1].coef, summand->coef);
    } else {
      merged[count++] = *summand;
      *slot = count;
    }
  }
  spend(ctx, 10 * (Work)sum->summands.size);
  sum->summands.size = 0;
  for (uint32_t i = 0; i < count; i++) {
    *slot_of(program, merged[i].monomial) = 0;
    if (sign_of(merged[i].coef))
      merged[sum->summands.size++] = merged[i];
  }
}

Expression column_expression(Program *program, Ratio coef, Var column) {
  Expression sum = CONSTANT_EXPRESSION(RATIO(0));
  PUSH(program->ctx, sum.summands, (Summand){coef, column});
  return sum;
}
