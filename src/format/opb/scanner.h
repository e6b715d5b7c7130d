/* The names, numbers and sums of an OPB file. Terms go straight into a sketch. */
#ifndef SIGTAU_FORMAT_OPB_SCANNER_H
#define SIGTAU_FORMAT_OPB_SCANNER_H

#include "format/labels.h"
#include "format/opb/comments.h"
#include "format/sketch.h"

typedef struct OpbScanner {
  Context *ctx;
  Stream *stream;
  OpbComments comments;
  Sketch sketch;
  Labels labels;
  Lits factors;
  Text quoted;

  /* For finding where an objective with no `;` ends. */
  bool on_new_line; /* No token has been read since the last line end. */
  size_t line_breaks;
  size_t term_after_break;
  Position after_break;
} OpbScanner;

/* The next character within a statement, where `*` starts a comment only at the start of a line. */
int opb_next_token(OpbScanner *scanner);
/* The name at `at`, or an empty word. */
Word opb_peek_name(Stream *stream);
/* The length of a word `@name` that stands before a coefficient, a weight, or the literals of a
 * reified constraint, and otherwise 0. */
size_t opb_label_length(Stream *stream);
Sum opb_read_sum(OpbScanner *scanner);
Ratio opb_read_signed(OpbScanner *scanner, const char *what);

#endif
