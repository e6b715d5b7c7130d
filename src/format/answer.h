/* Assignments as solvers print them: `v` lines, in the style and the names of the input. */
#ifndef SIGTAU_FORMAT_ANSWER_H
#define SIGTAU_FORMAT_ANSWER_H

#include "io/output.h"
#include "io/stream.h"
#include "model/problem.h"

/* Writes the `v` lines of `values`, which is indexed by variable. Auxiliary variables are left out.
 * It does not poll the limits, so it serves after one has been reached. */
void write_answer(Output *output, const Problem *problem, const bool *values);
/* What the input calls the variable: its name, or its number where the style is not names. */
const char *answer_name(const Problem *problem, Var var, NameBuffer *buffer);

typedef struct Answer {
  bool *values;      /* By variable. Those not given are false; auxiliaries have implied values. */
  Var missing;       /* How many of the user's variables were not given, */
  Var first_missing; /* and the first of them, or NO_VAR. */
  bool has_objective;
  Ratio objective; /* What the last `o` line claims. */
} Answer;

/* Reads any solver's output, in any of the three styles, and keeps the last assignment in it. Fails
 * with STATUS_INPUT if there is none, if it names an unknown variable or if it contradicts itself.
 */
Answer read_answer(Context *ctx, Stream *stream, const Problem *problem);

#endif
