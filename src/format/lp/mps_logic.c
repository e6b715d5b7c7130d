#include "format/lp/mps_logic.h"

/* Where fixed MPS has its second field. A line that starts before it has a kind in the first. */
enum { SECOND_FIELD = 4 };

/* `S1 [SOS] NAME [PRIORITY]` */
static void open_set(Mip *mip, const Fields *fields, unsigned width) {
  const Position position = field_position(mip, fields->at[0]);
  const Word name = fields->at[1 + (fields->size > 2 && word_is(fields->at[1], "sos"))];
  expect_size(mip, fields, 4);
  PUSH(mip->ctx, mip->sets,
       (OrderedSet){width, mip_origin(mip, name, position), .position = position});
}

/* A member is `[SET] COLUMN WEIGHT`, or a column alone, and then they count up. */
void read_set_line(Mip *mip, const Fields *fields) {
  const unsigned width = set_width_named(fields->at[0]);
  if (width && indentation(fields) < SECOND_FIELD &&
      !(is_column(mip, fields->at[0]) && is_decimal(fields->at[1]))) {
    open_set(mip, fields, width);
    return;
  }
  if (!mip->sets.size)
    fail_at(mip, fields->at[0], "S1 or S2");
  OrderedSet *set = &LAST(mip->sets);
  const size_t field = fields->size > 2;
  const Var column = known_column(mip, fields->at[field]);
  const Ratio weight = fields->size > 1 ? field_number(mip, fields->at[field + 1], false)
                                        : RATIO((int64_t)set->members.size + 1);
  expect_size(mip, fields, 3);
  PUSH(mip->ctx, set->members, (SetMember){column, weight});
}

/* `IF ROW COLUMN VALUE`. CPLEX has `FI` for the other direction, and `FF` for both. */
void read_indicator_line(Mip *mip, const Fields *fields, MipRow *row) {
  const Word kind = fields->at[0];
  if (!word_among(kind, "if fi ff"))
    fail_at(mip, kind, "IF");
  if (is_conditional(row))
    fail_at(mip, fields->at[1], "a row that has no indicator yet");
  const Var column = known_column(mip, fields->at[2]);
  const Ratio value = field_number(mip, fields->at[3], false);
  if (sign_of(value) && compare_ratios(mip->ctx, value, RATIO(1)))
    fail_at(mip, fields->at[3], "0 or 1");
  expect_size(mip, fields, 4);
  row->indicator =
      (RowCondition){!word_is(kind, "fi"), !word_is(kind, "if"), sign_of(value), column};
  mip->columns.data[column].logical = true;
}

static GeneralConstraint open_general(Mip *mip, const Fields *fields) {
  const Operator kind = operator_named(fields->at[0]);
  if (kind == NO_OPERATOR)
    fail_at(mip, fields->at[0], EXPECTED_OPERATOR);
  expect_size(mip, fields, 2);
  const Position position = field_position(mip, fields->at[0]);
  return (GeneralConstraint){kind, mip_origin(mip, fields->at[1], position), position,
                             .result = NO_VAR};
}

/* `AND NAME`, then a line for the result and one for each operand. */
void read_general_line(Mip *mip, const Fields *fields, GeneralConstraints *generals) {
  const Word first = fields->at[0];
  const bool known = is_column(mip, first);
  if (!generals->size || fields->size > 1 || (!known && operator_named(first) != NO_OPERATOR))
    PUSH(mip->ctx, *generals, open_general(mip, fields));
  else if (LAST(*generals).result == NO_VAR)
    LAST(*generals).result = known_column(mip, first);
  else if (!known && is_decimal(first))
    PUSH(mip->ctx, LAST(*generals).operands, CONSTANT_EXPRESSION(field_number(mip, first, true)));
  else
    PUSH(mip->ctx, LAST(*generals).operands,
         column_expression(mip, RATIO(1), known_column(mip, first)));
}
