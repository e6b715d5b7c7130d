#include "cli/report.h"

#include <math.h>
#include <stdlib.h>

#include "format/answer.h"

const char *verdict_name(sigtau_verdict verdict) {
  switch (verdict) {
  case SIGTAU_OPTIMAL:
    return "optimal";
  case SIGTAU_SATISFIABLE:
    return "satisfiable";
  case SIGTAU_UNSATISFIABLE:
    return "unsatisfiable";
  case SIGTAU_UNKNOWN:
    break;
  }
  return "unknown";
}

void put_verdict(Output *output, sigtau_verdict verdict) {
  static const char *const lines[] = {[SIGTAU_UNKNOWN] = "s UNKNOWN\n",
                                      [SIGTAU_SATISFIABLE] = "s SATISFIABLE\n",
                                      [SIGTAU_UNSATISFIABLE] = "s UNSATISFIABLE\n",
                                      [SIGTAU_OPTIMAL] = "s OPTIMUM FOUND\n"};
  put_text(output, lines[verdict]);
}

static long double approximate(const char *number) {
  char *end = NULL;
  const long double numerator = strtold(number, &end);
  return *end == '/' ? numerator / strtold(end + 1, NULL) : numerator;
}

/* In percent of the larger magnitude, or NAN if that is not known. */
static double gap_between(const char *best, const char *bound) {
  if (!best || !bound)
    return NAN;
  if (strcmp(best, bound) == 0)
    return 0;
  const long double a = approximate(best);
  const long double b = approximate(bound);
  return (double)(100 * fabsl(a - b) / fmaxl(fabsl(a), fabsl(b)));
}

void put_progress_heading(Output *output) {
  put_format(output, "c %8s %16s %16s %8s\n", "seconds", "best", "bound", "gap");
}

void put_progress(Output *output, double seconds, const char *best, const char *bound) {
  put_format(output, "c %8.2f %16s %16s", seconds, best ? best : "-", bound ? bound : "-");
  const double gap = gap_between(best, bound);
  if (isfinite(gap))
    put_format(output, " %7.2f%%\n", gap);
  else
    put_format(output, " %8s\n", "-");
}

void put_summary(Output *output, const Report *report) {
  if (report->stopped)
    put_format(output, "c stopped: %s\n", report->stopped);
  if (report->bound)
    put_format(output, "c bound %s\n", report->bound);
}

void put_result(Output *output, const Report *report) {
  put_verdict(output, report->verdict);
  for (size_t rank = 0; rank < report->solution_count; rank++) {
    const Reported *solution = &report->solutions[rank];
    if (report->listing && solution->objective)
      put_format(output, "c solution %zu, objective %s\n", rank + 1, solution->objective);
    else if (report->listing)
      put_format(output, "c solution %zu\n", rank + 1);
    write_answer(output, report->problem, solution->values);
  }
}

static void put_json_assignment(Output *output, const Problem *problem, const bool *values) {
  put_text(output, "\"assignment\": ");
  if (!values) {
    put_text(output, "null");
    return;
  }
  const char *const when_false = problem->spins ? ": -1" : ": 0";
  const char *separator = "";
  put_char(output, '{');
  for (Var var = 0; var < problem->variables; var++) {
    if (problem->auxiliary.data[var])
      continue;
    NameBuffer buffer;
    put_text(output, separator);
    put_json_text(output, answer_name(problem, var, &buffer));
    put_text(output, values[var] ? ": 1" : when_false);
    separator = ", ";
  }
  put_char(output, '}');
}

static void put_json_list(Output *output, const Report *report) {
  put_text(output, ", \"solutions\": [");
  for (size_t rank = 0; rank < report->solution_count; rank++) {
    put_text(output, rank ? ", {\"objective\": " : "{\"objective\": ");
    put_json_text(output, report->solutions[rank].objective);
    put_text(output, ", ");
    put_json_assignment(output, report->problem, report->solutions[rank].values);
    put_char(output, '}');
  }
  put_char(output, ']');
}

void put_json_report(Output *output, const Report *report) {
  const Reported best = report->solution_count ? report->solutions[0] : (Reported){0};
  put_format(output, "{\"status\": \"%s\", \"objective\": ", verdict_name(report->verdict));
  put_json_text(output, best.objective);
  put_text(output, ", \"bound\": ");
  put_json_text(output, report->bound);
  put_text(output, ", ");
  put_json_assignment(output, report->problem, best.values);
  if (report->listing)
    put_json_list(output, report);
  if (report->stopped)
    put_format(output, ", \"stopped\": \"%s\"", report->stopped);
  put_text(output, ", ");
  put_json_statistics(output, report->statistics);
  put_text(output, "}\n");
}
