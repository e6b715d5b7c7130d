/* What `solve` prints: the competitions' lines, or one JSON object. Nothing here uses GMP or polls
 * a limit, so it serves as last words too. */
#ifndef SIGTAU_CLI_REPORT_H
#define SIGTAU_CLI_REPORT_H

#include "cli/handle.h"
#include "format/answer.h"

typedef struct Reported {
  const bool *values;
  const char *objective; /* Or NULL. */
} Reported;

typedef struct Printout {
  const Problem *problem; /* Needed only if there are solutions. */
  sigtau_verdict verdict;
  const Reported *solutions;
  size_t solution_count;
  bool listing;        /* Whether several were asked for. */
  const char *bound;   /* This and those below may be NULL. */
  const char *outer;   /* The best objective of the model that the file stands for. */
  const char *stopped; /* Why the run ended early. */
  const Statistics *statistics;
  const UserValues *conflict; /* Assumptions that cannot all hold, or NULL. */
} Printout;

/* As JSON spells it. */
const char *verdict_name(sigtau_verdict verdict);
/* The `s` line. */
void put_verdict(Output *output, sigtau_verdict verdict);

void put_progress_heading(Output *output);
/* `best` and `bound` may be NULL. */
void put_progress(Output *output, double seconds, const char *best, const char *bound);
/* Ends a line with the values, each after a space. */
void put_values(Output *output, const Problem *problem, const UserValues *values);
/* A `c` line, whatever the names in the text hold. */
void put_comment(Output *output, const char *text);
/* Accepts NULL. */
void put_outer(Output *output, const char *outer);
/* The `c` lines of the bound or the conflict, and of why the run stopped. */
void put_summary(Output *output, const Printout *report);
/* The `s` line and the `v` lines. */
void put_result(Output *output, const Printout *report);
/* An object with the values of the user's variables, or of those that `shown` marks if it is given.
 */
void put_json_values(Output *output, const Problem *problem, const bool *values, const bool *shown);
void put_json_report(Output *output, const Printout *report);

#endif
