/* sigtau convert */
#include "cli/handle.h"

static int run_convert(Context *ctx, const Invocation *call) {
  const char *path = flag_text(call, "output", "-");
  const char *format = cli_output_format(call);
  if (!format)
    usage_error(call, "missing --to FORMAT (or -o FILE with a telling extension)");
  sigtau_problem *handle = cli_open_handle(ctx, call);
  cli_check(ctx, handle, cli_read_into(ctx, call, handle));
  cli_check(ctx, handle, sigtau_write_file(handle, path, format, cli_writing_flags(call)));
  return EXIT_DONE;
}

static const Flag convert_flags[] = {
    {"to", "FORMAT", "formula, opb, wbo, cnf, wcnf, lp or qubo (or by -o's extension)", 0},
    {0},
};

const Command convert_command = {
    .name = "convert",
    .operands = "FILE",
    .summary = "Write the problem in another format",
    .description =
        "A conversion keeps the optimum, and to CNF the count. What the format cannot hold,\n"
        "such as a scale, a sense or names, goes into its comments and into one warning.\n",
    .example = "sigtau convert problems/warehouses.pbf --to opb\n",
    .takes = TAKES_PROBLEM | TAKES_MAXIMIZE | TAKES_WRITING | TAKES_OUTPUT | TAKES_LIMITS |
             TAKES_SET | TAKES_QUIET,
    .flags = convert_flags,
    .run = run_convert,
};
