#include "format/lp/logic.h"

#include "base/sort.h"

Operator operator_named(Word word) {
  static const char *const names[] = {"and", "or", "max", "min", "abs"};
  Operator kind = OPERATOR_AND;
  while (kind != NO_OPERATOR && !word_is(word, names[kind]))
    kind++;
  return kind;
}

/* The row that keeps the result on this side of the sum, or at it. */
static void keep_beyond(Program *program, const GeneralConstraint *general, Side side,
                        const Expression *sum) {
  ProgramRow row = {column_expression(program, RATIO(1), general->result),
                    half_line(other_side(side), FINITE_BOUND(RATIO(0))),
                    .origin = general->origin};
  add_multiple(program, &row.sum, RATIO(-1), sum);
  merge_expression(program, &row.sum);
  PUSH(program->ctx, program->rows, row);
}

/* OR is at most the sum of its operands, and AND at least that sum less all but one. */
static void add_connective(Program *program, const GeneralConstraint *general, Side side) {
  Expression total =
      CONSTANT_EXPRESSION(RATIO(side == UPPER ? 0 : 1 - (int64_t)general->operands.size));
  program->columns.data[general->result].logical = true;
  FOR_EACH (operand, general->operands) {
    if (!operand->summands.size)
      stream_fail(program->stream, general->position, "AND and OR take variables, not numbers");
    program->columns.data[operand->summands.data[0].monomial].logical = true;
    keep_beyond(program, general, side, operand);
    add_multiple(program, &total, RATIO(1), operand);
  }
  keep_beyond(program, general, other_side(side), &total);
}

static void add_extreme(Program *program, const GeneralConstraint *general, Side side) {
  Extreme extreme = {general->result, side, .origin = general->origin};
  APPEND(program->ctx, extreme.sums, general->operands.data, general->operands.size);
  if (general->kind == OPERATOR_ABS) {
    PUSH(program->ctx, extreme.sums, CONSTANT_EXPRESSION(RATIO(0)));
    add_multiple(program, &LAST(extreme.sums), RATIO(-1), &general->operands.data[0]);
  }
  FOR_EACH (sum, extreme.sums)
    keep_beyond(program, general, side, sum);
  PUSH(program->ctx, program->extremes, extreme);
}

void add_general_constraint(Program *program, const GeneralConstraint *general) {
  const Operator kind = general->kind;
  const Side side = kind == OPERATOR_AND || kind == OPERATOR_MIN ? LOWER : UPPER;
  if (!general->operands.size || (kind == OPERATOR_ABS && general->operands.size > 1))
    stream_fail(program->stream, general->position, "this constraint needs %s operand",
                kind == OPERATOR_ABS ? "exactly one" : "an");
  if (kind == OPERATOR_AND || kind == OPERATOR_OR)
    add_connective(program, general, side);
  else
    add_extreme(program, general, side);
}

unsigned set_width_named(Word word) {
  return word_is(word, "s1") ? 1 : word_is(word, "s2") ? 2 : 0;
}

/* A member, with what comparing its weight takes. */
typedef struct Weighed {
  Context *ctx;
  SetMember member;
} Weighed;

DEFINE_SORT(sort_by_weight, Weighed, compare_ratios(a.ctx, a.member.weight, b.member.weight) < 0)

static void order_members(Program *program, OrderedSet *set) {
  Context *ctx = program->ctx;
  Weighed *sorted = NEW_ARRAY(ctx, Weighed, set->members.size);
  for (size_t i = 0; i < set->members.size; i++)
    sorted[i] = (Weighed){ctx, set->members.data[i]};
  sort_by_weight(ctx, sorted, set->members.size);
  for (size_t i = 0; i < set->members.size; i++) {
    set->members.data[i] = sorted[i].member;
    if (i && !compare_ratios(ctx, sorted[i - 1].member.weight, sorted[i].member.weight))
      stream_fail(program->stream, set->position,
                  "two members of this set have the weight %s, so it has no order",
                  ratio_text(ctx, sorted[i].member.weight));
  }
  release(sorted);
}

void order_sets(Program *program) {
  const OrderedSet **last_set = NEW_ARRAY(program->ctx, const OrderedSet *, program->columns.size);
  FOR_EACH (set, program->sets) {
    FOR_EACH (member, set->members) {
      if (last_set[member->column] == set) {
        const Word name = column_name(program, member->column);
        stream_fail(program->stream, set->position, "'%.*s' is in this set twice", SHOWN(name));
      }
      last_set[member->column] = set;
    }
    if (set->width > 1)
      order_members(program, set);
  }
  release(last_set);
}
