#include "format/lp/mps_fields.h"

static Fields split_free(Word line, bool keep_indices) {
  Fields fields = {.line = line};
  const char *at = line.text;
  const char *const end = at + line.length;
  for (size_t i = 0; i <= MOST_FIELDS; i++) {
    while (at != end && is_blank(*at))
      at++;
    const char *start = at;
    for (ptrdiff_t depth = 0; at != end && (depth > 0 || !is_blank(*at)); at++)
      if (keep_indices)
        depth += (*at == '[' || *at == '(') - (*at == ']' || *at == ')');
    fields.at[i] = (Word){start, (size_t)(at - start)};
    fields.size += at != start;
  }
  return fields;
}

static Fields split_fixed(Word line) {
  static const size_t starts[MOST_FIELDS] = {1, 4, 14, 24, 39, 49};
  static const size_t ends[MOST_FIELDS] = {3, 12, 22, 36, 47, 61};
  Fields fields = {.line = line};
  size_t column = 0;
  for (size_t i = 0; i < MOST_FIELDS; i++) {
    size_t end = MIN(ends[i], line.length);
    for (; column < end && line.text[column] == ' ';)
      column++;
    if (column < MIN(starts[i], end))
      return (Fields){.line = line};
    while (end > column && line.text[end - 1] == ' ')
      end--;
    if (end > column)
      fields.at[fields.size++] = (Word){line.text + column, end - column};
    column = end;
  }
  while (column < line.length && line.text[column] == ' ')
    column++;
  for (size_t i = fields.size; i <= MOST_FIELDS; i++)
    fields.at[i] = (Word){line.text + line.length, 0};
  return column == line.length ? fields : (Fields){.line = line};
}

Fields split_line(Word line, Splitting splitting) {
  return splitting == SPLIT_AT_COLUMNS ? split_fixed(line)
                                       : split_free(line, splitting == SPLIT_AROUND_INDICES);
}

Word rest_of_line(const Fields *fields, size_t first) {
  const char *start = fields->at[first].text;
  Word rest = {start, fields->line.length - (size_t)(start - fields->line.text)};
  while (rest.length && is_blank(start[rest.length - 1]))
    rest.length--;
  return rest;
}

Position field_position(Mip *mip, Word field) {
  mip->stream->at = field.text;
  return stream_position(mip->stream);
}

void fail_at(Mip *mip, Word field, const char *expected) {
  mip->stream->at = field.text;
  fail_expected(mip->stream, expected);
}

void expect_size(Mip *mip, const Fields *fields, size_t most) {
  if (fields->size > most)
    fail_at(mip, fields->at[most], "the end of the line");
}

bool is_column(const Mip *mip, Word field) {
  return labels_find(&mip->labels, field) != NO_VAR;
}

Var known_column(Mip *mip, Word field) {
  const Var column = labels_find(&mip->labels, field);
  if (column == NO_VAR)
    fail_at(mip, field, "the name of a column");
  return column;
}

Var field_column(Mip *mip, Word field) {
  if (!field.length)
    fail_at(mip, field, "the name of a column");
  mip->stream->at = field.text;
  return column_of(mip, field);
}

Ratio field_number(Mip *mip, Word field, bool decides) {
  mip->stream->at = field.text;
  const Ratio written = read_number_word(mip->ctx, mip->stream, field, "a number");
  if (int_is_one(written.denominator))
    return written;
  return numeral_meaning(&mip->numerals, written, field_position(mip, field), decides);
}
