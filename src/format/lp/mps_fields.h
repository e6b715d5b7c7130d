/* The fields of a line of MPS. They lie in the stream's window, so while they are in use nothing
 * may ask the stream for more. */
#ifndef SIGTAU_FORMAT_LP_MPS_FIELDS_H
#define SIGTAU_FORMAT_LP_MPS_FIELDS_H

#include "format/lp/mip.h"

enum { MOST_FIELDS = 6 };

/* Those from `size` on are empty, and stand at the line's end. */
typedef struct Fields {
  Word line;
  Word at[MOST_FIELDS + 1];
  size_t size;
} Fields;

/* The ways to split a line, in the order in which they are tried. */
typedef enum Splitting {
  SPLIT_AT_BLANKS,
  SPLIT_AT_COLUMNS,     /* Fixed MPS. There are no fields if something stands between them. */
  SPLIT_AROUND_INDICES, /* At blanks, but for those within brackets, as in `x[1, 2]`. */
  SPLITTINGS,
} Splitting;

Fields split_line(Word line, Splitting splitting);

/* The fields from this one on as one, with the blanks between them. */
Word rest_of_line(const Fields *fields, size_t first);

static inline size_t indentation(const Fields *fields) {
  return (size_t)(fields->at[0].text - fields->line.text);
}

/* Moves the stream to the field, and returns that position. */
Position field_position(Mip *mip, Word field);
_Noreturn void fail_at(Mip *mip, Word field, const char *expected);
void expect_size(Mip *mip, const Fields *fields, size_t most);

bool is_column(const Mip *mip, Word field);
Var known_column(Mip *mip, Word field);
/* The same, but the column is added if it is new. */
Var field_column(Mip *mip, Word field);
/* `decides` is as for `numeral_meaning`. */
Ratio field_number(Mip *mip, Word field, bool decides);

#endif
