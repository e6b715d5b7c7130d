/* The comments of a CNF file that say what to count: those of the Model Counting Competition, and
 * the older ones of ApproxMC, Ganak and Arjun. */
#ifndef SIGTAU_FORMAT_DIMACS_COUNT_COMMENTS_H
#define SIGTAU_FORMAT_DIMACS_COUNT_COMMENTS_H

#include "io/stream.h"
#include "model/problem.h"

typedef struct LiteralWeight {
  Lit lit;
  Ratio weight;
  Position position;
} LiteralWeight;

/* The variables of all the lines of one kind. */
typedef struct VariableLines {
  bool present;
  Position first;
  Indices variables;
} VariableLines;

typedef struct CountingComments {
  Context *ctx;
  Stream *stream;
  Problem *problem;

  bool has_task; /* A `c t` line has said whether the count is */
  bool weighted;
  bool projected;
  VariableLines shown;
  VariableLines support; /* `c ind` */
  VECTOR(LiteralWeight) weights;
  bool has_factor;
  Ratio factor;
  Position factor_position;
} CountingComments;

/* At a comment's `c`. It stops somewhere in the line. */
void read_counting_comment(CountingComments *comments);
/* After the last clause: gives the problem its weights, its projection and its multiplier. */
void set_counting_task(CountingComments *comments);

#endif
