/* Text that is legal, but probably not what was meant. Each kind gets one warning. */
#ifndef SIGTAU_FORMULA_DOUBTS_H
#define SIGTAU_FORMULA_DOUBTS_H

#include "io/stream.h"
#include "model/problem.h"

/* Where a variable first occurs, and whether a statement `variables` lists it. */
typedef struct Mention {
  Position position;
  bool listed;
} Mention;

typedef struct Doubts {
  Context *ctx;
  Stream *stream;
  const Problem *problem;
  VECTOR(Mention) mentions; /* By variable, in a text that has statements. */
  bool has_list;
  bool warned_of_line;
  bool warned_of_bound;
} Doubts;

/* The number at the end of the last line multiplies what stands at the stream's position. */
void doubt_joined_lines(Doubts *doubts);
/* The two sides of a comparison differ by these merged terms. */
void doubt_comparison(Doubts *doubts, Terms difference, Position position);

void doubts_note_variable(Doubts *doubts, Var var, Position position);
void doubts_note_listed(Doubts *doubts, Var var);
/* At the end of the text. */
void doubt_unlisted(const Doubts *doubts);

#endif
