#include "format/lp/mps_bounds.h"

static bool has_value(Word kind) {
  return !word_among(kind, "fr mi pl bv");
}

/* A kind that needs no value may still be given one. */
size_t bounded_field(const Mip *mip, const Fields *fields, const char *set) {
  if (has_value(fields->at[0]))
    return fields->size == 3 ? 1 : 2;
  if (fields->size != 3)
    return fields->size == 2 ? 1 : 2;
  if (is_column(mip, fields->at[2]) || (set && is_spelled(fields->at[1], set)))
    return 2;
  return is_decimal(fields->at[2]) ? 1 : 2;
}

bool is_bound_line(const Fields *fields, size_t field) {
  return fields->size == field + 2 || (fields->size == field + 1 && !has_value(fields->at[0]));
}

static Bound bound_in(Mip *mip, Word field) {
  if (word_among(field, "inf +inf -inf infinity +infinity -infinity"))
    return INFINITE_BOUND(field.text[0] == '-' ? -1 : 1);
  return bound_of(field_number(mip, field, true));
}

void read_bound_line(Mip *mip, const Fields *fields, size_t field) {
  const Word kind = fields->at[0];
  if (!word_among(kind, "up lo fx li ui fr mi pl bv sc si"))
    fail_at(mip, kind, "a kind of bound: UP, LO, FX, LI, UI, FR, MI, PL or BV");
  const Var column = field_column(mip, fields->at[field]);
  if (word_among(kind, "sc si"))
    refuse_column(mip, column, SEMICONTINUOUS_REASON);
  const Word value = fields->at[field + 1];
  if (!has_value(kind) && value.length && !is_decimal(value))
    fail_at(mip, value, "the end of the line");
  const Bound bound = has_value(kind) ? bound_in(mip, value) : INFINITE_BOUND(0);
  expect_size(mip, fields, field + 2);
  mip->stream->at = kind.text;
  mip->columns.data[column].integer |= word_among(kind, "li ui");
  mip->columns.data[column].binary |= word_is(kind, "bv");
  if (word_among(kind, "lo li fx fr mi"))
    state_bound(mip, column, LOWER, has_value(kind) ? bound : INFINITE_BOUND(-1));
  if (word_among(kind, "up ui fx fr pl"))
    state_bound(mip, column, UPPER, has_value(kind) ? bound : INFINITE_BOUND(1));
}

void apply_default_bounds(Mip *mip) {
  bool cautioned = false;
  for (Var index = 0; index < mip->columns.size; index++) {
    Column *column = &mip->columns.data[index];
    if (column->stated[LOWER] || column->binary)
      continue;
    if (column->integer && !column->stated[UPPER])
      column->binary = true;
    if (sign_of(column->bounds.end[UPPER].value) >= 0)
      continue;
    state_bound(mip, index, LOWER, INFINITE_BOUND(-1));
    const Word name = column_name(mip, index);
    if (!cautioned)
      stream_caution(mip->stream, column->first,
                     "'%.*s' has a negative upper bound and no lower one, which is then taken to "
                     "be infinite; some solvers would keep it at 0",
                     SHOWN(name));
    cautioned = true;
  }
}
