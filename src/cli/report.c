#include "cli/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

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

void put_values(Output *output, const Problem *problem, const UserValues *values) {
  FOR_EACH (given, *values) {
    NameBuffer buffer;
    const bool is_integer = given->variable.var == NO_VAR;
    put_text(output, is_integer || given->value ? " " : " -");
    put_name(output, user_variable_name(problem, given->variable, &buffer));
    if (is_integer)
      put_format(output, "=%" PRId64, given->value);
  }
  put_char(output, '\n');
}

void put_comment(Output *output, const char *text) {
  put_text(output, "c ");
  put_within_line(output, text);
  put_char(output, '\n');
}

void put_outer(Output *output, const char *outer) {
  if (outer)
    put_format(output, "c the objective of the model that the file stands for is %s\n", outer);
}

void put_summary(Output *output, const Printout *report) {
  if (report->stopped)
    put_format(output, "c stopped: %s\n", report->stopped);
  if (report->bound)
    put_format(output, "c bound %s\n", report->bound);
  put_outer(output, report->outer);
  if (report->conflict && report->conflict->size) {
    put_text(output, "c these assumptions cannot all hold:");
    put_values(output, report->problem, report->conflict);
  } else if (report->conflict) {
    put_text(output, "c there is no solution even without the assumptions\n");
  }
}

void put_result(Output *output, const Printout *report) {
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

/* Past 2^53 a number is a string, since most readers would round it. */
static void put_json_value(Output *output, const Problem *problem, UserValue given) {
  const int64_t largest_exact = INT64_C(1) << 53;
  const bool spin = problem->spins && given.variable.var != NO_VAR;
  const char *quote = given.value > largest_exact || given.value < -largest_exact ? "\"" : "";
  NameBuffer buffer;
  put_json_text(output, user_variable_name(problem, given.variable, &buffer));
  put_text(output, ": ");
  put_text(output, quote);
  put_number(output, spin ? 2 * given.value - 1 : given.value);
  put_text(output, quote);
}

void put_json_values(Output *output, const Problem *problem, const bool *values,
                     const bool *shown) {
  const char *separator = "";
  UserWalk walk = {.problem = problem};
  UserVariable variable;
  put_char(output, '{');
  while (next_user_variable(&walk, &variable)) {
    const IntegerVariable *integer =
        variable.var == NO_VAR ? &problem->integers.data[variable.integer] : NULL;
    if (shown && (integer ? integer->bits && !shown[integer->first] : !shown[variable.var]))
      continue;
    put_text(output, separator);
    put_json_value(
        output, problem,
        (UserValue){variable, integer ? integer_value(integer, values) : values[variable.var]});
    separator = ", ";
  }
  put_char(output, '}');
}

static void put_json_assignment(Output *output, const Problem *problem, const bool *values) {
  put_text(output, "\"assignment\": ");
  if (values)
    put_json_values(output, problem, values, NULL);
  else
    put_text(output, "null");
}

/* It is a list, since it may give one variable two values. */
static void put_json_conflict(Output *output, const Printout *report) {
  put_text(output, ", \"conflict\": [");
  FOR_EACH (assumed, *report->conflict) {
    put_text(output, assumed == report->conflict->data ? "{" : ", {");
    put_json_value(output, report->problem, *assumed);
    put_char(output, '}');
  }
  put_char(output, ']');
}

static void put_json_list(Output *output, const Printout *report) {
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

void put_json_report(Output *output, const Printout *report) {
  const Reported best = report->solution_count ? report->solutions[0] : (Reported){0};
  put_format(output, "{\"status\": \"%s\", \"objective\": ", verdict_name(report->verdict));
  put_json_text(output, best.objective);
  put_text(output, ", \"bound\": ");
  put_json_text(output, report->bound);
  put_text(output, ", ");
  put_json_assignment(output, report->problem, best.values);
  if (report->listing)
    put_json_list(output, report);
  if (report->outer)
    put_format(output, ", \"model_objective\": \"%s\"", report->outer);
  if (report->conflict)
    put_json_conflict(output, report);
  if (report->stopped)
    put_format(output, ", \"stopped\": \"%s\"", report->stopped);
  put_text(output, ", ");
  put_json_statistics(output, report->statistics);
  put_text(output, "}\n");
}
