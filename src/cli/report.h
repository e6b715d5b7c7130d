/* What `solve` prints: the competitions' lines, or one JSON object. Nothing here uses GMP or polls
 * a limit, so it serves as last words too. */
#ifndef SIGTAU_CLI_REPORT_H
#define SIGTAU_CLI_REPORT_H

#include "cli/handle.h"

typedef struct Reported {
  const bool *values;
  const char *objective; /* Or NULL. */
} Reported;

typedef struct Report {
  const Problem *problem; /* Needed only if there are solutions. */
  sigtau_verdict verdict;
  const Reported *solutions;
  size_t solution_count;
  bool listing;        /* Whether several were asked for. */
  const char *bound;   /* This and the next two may be NULL. */
  const char *stopped; /* Why the run ended early. */
  const Statistics *statistics;
} Report;

/* As JSON spells it. */
const char *verdict_name(sigtau_verdict verdict);
/* The `s` line. */
void put_verdict(Output *output, sigtau_verdict verdict);

void put_progress_heading(Output *output);
/* `best` and `bound` may be NULL. */
void put_progress(Output *output, double seconds, const char *best, const char *bound);
/* The `c` lines of the bound, and of why the run stopped. */
void put_summary(Output *output, const Report *report);
/* The `s` line and the `v` lines. */
void put_result(Output *output, const Report *report);
void put_json_report(Output *output, const Report *report);

#endif
