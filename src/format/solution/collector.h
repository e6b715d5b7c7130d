/* What the readers of solutions share: they find variables by name and give them values, and this
 * keeps the last assignment that the input holds. */
#ifndef SIGTAU_FORMAT_SOLUTION_COLLECTOR_H
#define SIGTAU_FORMAT_SOLUTION_COLLECTOR_H

#include "format/answer.h"
#include "io/scan.h"

typedef struct Assignment {
  Context *ctx;
  Stream *stream;
  const Problem *problem;
  uint64_t round; /* Counts the assignments in the input, from 1. */
  /* By variable, and after those by integer: the last round that gave it a value, and that value.
   */
  uint64_t *given_in;
  int64_t *values;
  bool may_restart; /* Since the last value came something that may end an assignment. */
  bool omits_zeros;
  uint64_t strangers; /* Names that the problem lacks, */
  const char *first_stranger;
  Position stranger_position;
  bool has_objective;
  Ratio objective;
} Assignment;

Assignment assignment_new(Context *ctx, Stream *stream, const Problem *problem);

/* A variable with no name of its own answers to `7` and to `x7`. Bits answer to nothing. */
bool find_user_variable(const Problem *problem, Word name, UserVariable *variable);
/* The value that the text, which stands at `position`, gives the variable. If a solver wrote it
 * `in_floating_point`, it need only be near a whole number. */
int64_t value_from_text(const Assignment *assignment, UserVariable variable, Word text,
                        Position position, bool in_floating_point);

/* Fails if the variable has another value in this round, unless a new one may start. */
void assignment_give(Assignment *assignment, UserVariable variable, int64_t value);
/* For an entry of a solution file. A name that the problem lacks may be that of a helper which a
 * conversion or the solver added, so it is only counted. */
void assignment_give_entry(Assignment *assignment, Word name, Word value, Position position);
Answer assignment_finish(Assignment *assignment);

#endif
