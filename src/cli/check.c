/* sigtau check */
#include <inttypes.h>

#include "cli/report.h"

typedef struct Finding {
  const char *objective; /* Or NULL, as may be the others. */
  const char *outer;     /* That of the model that the file stands for. */
  const char *fault;
  const char *constraint; /* The name of the one that is violated. */
} Finding;

static Finding judge(Context *ctx, sigtau_problem *handle, const char *path) {
  const Problem *problem = cli_problem(handle);
  const Answer answer = read_answer(ctx, stream_open(ctx, path), problem);
  if (answer.missing)
    fail(ctx, STATUS_INPUT, "%s: the answer gives no value to %s%s", path, answer.missing_name,
         answer.missing > 1 ? format_text(ctx, " and %" PRIu32 " more", answer.missing - 1) : "");
  if (answer.out_of_range)
    return (Finding){.fault = answer.out_of_range};
  size_t count = 0;
  const sigtau_literal *literals = cli_literals(ctx, handle, answer.values, &count);
  Finding finding = {0};
  const sigtau_status status = sigtau_check(handle, literals, count, &finding.objective);
  if (status == SIGTAU_VIOLATED) {
    finding.fault = sigtau_message(handle);
    finding.constraint = cli_violated(ctx, handle);
  } else {
    cli_check(ctx, handle, status);
  }
  if (finding.objective && has_outer_objective(problem))
    finding.outer = outer_objective(ctx, problem, finding.objective);
  const char *claim = answer.has_objective ? ratio_text(ctx, answer.objective) : NULL;
  if (claim && finding.objective && strcmp(claim, finding.objective) != 0)
    warn(ctx, "%s claims the objective %s, but its assignment has %s", path, claim,
         finding.objective);
  return finding;
}

static void put_json_finding(Output *output, Finding finding) {
  put_format(output, "{\"status\": \"%s\", \"objective\": ", finding.fault ? "violated" : "valid");
  put_json_text(output, finding.objective);
  put_text(output, ", \"violation\": ");
  put_json_text(output, finding.fault);
  if (finding.outer)
    put_format(output, ", \"model_objective\": \"%s\"", finding.outer);
  if (finding.fault) {
    put_text(output, ", \"constraint\": ");
    put_json_text(output, finding.constraint);
  }
  put_text(output, "}\n");
}

static int run_check(Context *ctx, const Invocation *call) {
  const char *path = operand_at(call, 0, "ANSWER (or - for standard input)");
  if (call->path && strcmp(call->path, "-") == 0 && strcmp(path, "-") == 0)
    usage_error(call, "FILE and ANSWER cannot both be standard input");
  sigtau_problem *handle = cli_open_handle(ctx, call);
  cli_check(ctx, handle, cli_read_into(ctx, call, handle));
  const Finding finding = judge(ctx, handle, path);

  Output *output = cli_open_output(ctx, call);
  if (flag_given(call, "json")) {
    put_json_finding(output, finding);
  } else if (finding.fault) {
    put_comment(output, finding.fault);
    put_text(output, "s VIOLATED\n");
  } else {
    if (finding.objective)
      put_format(output, "o %s\n", finding.objective);
    put_outer(output, finding.outer);
    put_text(output, "s VALID\n");
  }
  output_commit(output);
  return finding.fault ? EXIT_VIOLATED : EXIT_DONE;
}

const Command check_command = {
    .name = "check",
    .operands = "FILE ANSWER",
    .summary = "Check any solver's solution",
    .description =
        "ANSWER holds 'v' lines, of which the last assignment counts; the output of --json;\n"
        "or a solution file of Gurobi, SCIP, HiGHS, CBC or CPLEX. It evaluates that exactly. It "
        "prints\n"
        "the objective and 's VALID', or else a violated constraint and 's VIOLATED', with\n"
        "exit status 3. It does not check that a solution is optimal.\n",
    .example = "sigtau solve problems/warehouses.pbf | sigtau check problems/warehouses.pbf -\n",
    .takes =
        TAKES_PROBLEM | TAKES_MAXIMIZE | TAKES_OUTPUT | TAKES_LIMITS | TAKES_JSON | TAKES_QUIET,
    .most_operands = 1,
    .run = run_check,
};
