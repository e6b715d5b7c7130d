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
static void keep_beyond(Mip *mip, const GeneralConstraint *general, Side side,
                        const Expression *sum) {
  MipRow row = {column_expression(mip, RATIO(1), general->result),
                half_line(other_side(side), FINITE_BOUND(RATIO(0))), .origin = general->origin};
  add_multiple(mip, &row.sum, RATIO(-1), sum);
  merge_expression(mip, &row.sum);
  PUSH(mip->ctx, mip->rows, row);
}

/* OR is at most the sum of its operands, and AND at least that sum less all but one. */
static void add_connective(Mip *mip, const GeneralConstraint *general, Side side) {
  Expression total =
      CONSTANT_EXPRESSION(RATIO(side == UPPER ? 0 : 1 - (int64_t)general->operands.size));
  mip->columns.data[general->result].logical = true;
  FOR_EACH (operand, general->operands) {
    if (!operand->terms.size)
      stream_fail(mip->stream, general->position, "AND and OR take variables, not numbers");
    mip->columns.data[operand->terms.data[0].monomial].logical = true;
    keep_beyond(mip, general, side, operand);
    add_multiple(mip, &total, RATIO(1), operand);
  }
  keep_beyond(mip, general, other_side(side), &total);
}

static void add_extreme(Mip *mip, const GeneralConstraint *general, Side side) {
  Extreme extreme = {general->result, side, .origin = general->origin};
  APPEND(mip->ctx, extreme.sums, general->operands.data, general->operands.size);
  if (general->kind == OPERATOR_ABS) {
    PUSH(mip->ctx, extreme.sums, CONSTANT_EXPRESSION(RATIO(0)));
    add_multiple(mip, &LAST(extreme.sums), RATIO(-1), &general->operands.data[0]);
  }
  FOR_EACH (sum, extreme.sums)
    keep_beyond(mip, general, side, sum);
  PUSH(mip->ctx, mip->extremes, extreme);
}

void add_general_constraint(Mip *mip, const GeneralConstraint *general) {
  const Operator kind = general->kind;
  const Side side = kind == OPERATOR_AND || kind == OPERATOR_MIN ? LOWER : UPPER;
  if (!general->operands.size || (kind == OPERATOR_ABS && general->operands.size > 1))
    stream_fail(mip->stream, general->position, "this constraint needs %s operand",
                kind == OPERATOR_ABS ? "exactly one" : "an");
  if (kind == OPERATOR_AND || kind == OPERATOR_OR)
    add_connective(mip, general, side);
  else
    add_extreme(mip, general, side);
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

static void order_members(Mip *mip, OrderedSet *set) {
  Context *ctx = mip->ctx;
  Weighed *sorted = NEW_ARRAY(ctx, Weighed, set->members.size);
  for (size_t i = 0; i < set->members.size; i++)
    sorted[i] = (Weighed){ctx, set->members.data[i]};
  sort_by_weight(ctx, sorted, set->members.size);
  for (size_t i = 0; i < set->members.size; i++) {
    set->members.data[i] = sorted[i].member;
    if (i && !compare_ratios(ctx, sorted[i - 1].member.weight, sorted[i].member.weight))
      stream_fail(mip->stream, set->position,
                  "two members of this set have the weight %s, so it has no order",
                  ratio_text(ctx, sorted[i].member.weight));
  }
  release(sorted);
}

void order_sets(Mip *mip) {
  const OrderedSet **last_set = NEW_ARRAY(mip->ctx, const OrderedSet *, mip->columns.size);
  FOR_EACH (set, mip->sets) {
    FOR_EACH (member, set->members) {
      if (last_set[member->column] == set) {
        const Word name = column_name(mip, member->column);
        stream_fail(mip->stream, set->position, "'%.*s' is in this set twice", SHOWN(name));
      }
      last_set[member->column] = set;
    }
    if (set->width > 1)
      order_members(mip, set);
  }
  release(last_set);
}
