/* Taking back what was added to a problem: variables, integers, constraints and their names. */
#ifndef SIGTAU_MODEL_MARKS_H
#define SIGTAU_MODEL_MARKS_H

#include "model/problem.h"

/* How much a problem held. */
typedef struct ProblemMark {
  Var variables;
  size_t integers;
  size_t forbidden;
  size_t constraints;
  size_t origins;
  size_t origin_names;
  AnswerStyle style;
} ProblemMark;

ProblemMark problem_mark(const Problem *problem);
bool problem_has_grown(const Problem *problem, const ProblemMark *mark);
/* Removes all that came after the mark, and cannot fail. The objective, the weights and the
 * projection must not mention any of it. */
void problem_rewind(Problem *problem, const ProblemMark *mark);

#endif
