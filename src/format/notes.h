/* What a format cannot hold goes into its comments, and into one warning. */
#ifndef SIGTAU_FORMAT_NOTES_H
#define SIGTAU_FORMAT_NOTES_H

#include "io/output.h"
#include "model/problem.h"

enum { MOST_LOSSES = 16 };

typedef struct Notes {
  Context *ctx;
  const Problem *problem;
  Output *output;
  const char *mark; /* Starts a comment. */
  const char *lost[MOST_LOSSES];
  size_t losses;
  bool grave;
} Notes;

/* How the written objective differs from the user's, which is (written + constant) / scale, negated
 * if `negated` is set. */
typedef struct Difference {
  Ratio constant;
  Int scale;
  bool negated;
} Difference;

/* Adds to the warning. `what` is a string constant, and counts once. */
void note_loss(Notes *notes, const char *what);
/* The same for a loss after which the output poses another question. */
void note_grave_loss(Notes *notes, const char *what);
void note_difference(Notes *notes, Difference difference);
/* Says what the variable that is written as `written` was called, if that differs. */
void note_name(Notes *notes, Var var, const char *written);
/* The same for an integer. */
void note_integer_name(Notes *notes, uint32_t integer, const char *written);
/* The same for all variables, which are written as the prefix and a number, counted from `first`.
 * It spells out each integer in its bits. */
void note_numbering(Notes *notes, const char *prefix, Var first);
/* Names the variables from the problem's last to `variables` as added, in the same spelling. */
void note_added(Notes *notes, const char *prefix, Var variables);
/* Names the row that follows, in a way that our own OPB reader understands. */
void note_constraint_name(const Notes *notes, const char *name);
/* For a format that has no rows to name. */
void note_constraint_names_lost(Notes *notes);
/* And the count's multiplier. */
void note_weights_and_projection(Notes *notes);
/* Notes what no written format holds, such as spins, and gives the warning if anything is lost. */
void notes_finish(Notes *notes, const char *format);

/* For formats with decimals: the problem's scale if dividing by it gives exact ones, or else 1. */
Int decimal_scale(Context *ctx, const Problem *problem);

#endif
