/* sigtau simplify */
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/handle.h"

#define FIRST_PROGRESS_SECONDS 1.0
#define PROGRESS_SECONDS 0.2

/* A line on the terminal that is rewritten as the work goes on. */
typedef struct Progress {
  Context *ctx;
  const sigtau_problem *handle;
  bool wanted;
  bool showing;
  double started;
  double due;
} Progress;

static void erase_progress(Progress *progress) {
  if (progress->showing)
    (void)fputs("\r\033[K", stderr);
  progress->showing = false;
}

static void on_event(void *data, sigtau_event event, const char *text) {
  Progress *progress = data;
  if (event == SIGTAU_EVENT_WARNING) {
    erase_progress(progress);
    cli_pass_warning(progress->ctx, progress->handle, text);
  } else if (progress->wanted && clock_seconds() >= progress->due) {
    const SimplifyReport *report = cli_simplify_report(progress->handle);
    const double now = clock_seconds();
    (void)fprintf(stderr, "\r%" PRIu64 " terms in, %" PRIu64 " merged so far, %.1f s\033[K\r",
                  report->terms_in, report->terms_merged, now - progress->started);
    progress->showing = true;
    progress->due = now + PROGRESS_SECONDS;
  }
}

static void print_report(const SimplifyReport *report, double seconds) {
  (void)fprintf(stderr, "%" PRIu64 " term%s in, %" PRIu64 " out", report->terms_in,
                report->terms_in == 1 ? "" : "s", report->terms_out);
  if (report->fixed || report->equivalent)
    (void)fprintf(stderr, ", %" PRIu64 " forced and %" PRIu64 " equivalent variables",
                  report->fixed, report->equivalent);
  (void)fprintf(stderr, ", %.3f s\n", seconds);
}

static void print_statistics(const Statistics *statistics) {
  for (size_t i = 0; i < STATISTIC_COUNT; i++)
    if (statistic_at(statistics, i))
      (void)fprintf(stderr, "%s %" PRId64 "\n", statistic_rows[i].name,
                    statistic_at(statistics, i));
}

static void set_options(Context *ctx, const Invocation *call, sigtau_problem *handle) {
  static const char *const algorithms[] = {"naive", "hash", NULL};
  if (flag_given(call, "algorithm")) {
    const size_t hashing =
        parse_choice(call, "--algorithm", flag_text(call, "algorithm", ""), algorithms);
    cli_check(ctx, handle, sigtau_set_option(handle, "hashing", (int64_t)hashing));
  }
  const int64_t max_terms = flag_number(call, "max-terms", 1, INT64_MAX, 0);
  cli_check(ctx, handle, sigtau_set_option(handle, "max-terms", max_terms));
}

static sigtau_status simplify(Context *ctx, const Invocation *call, sigtau_problem *handle) {
  const unsigned flags = (flag_given(call, "keep-negations") ? SIGTAU_KEEP_NEGATIONS : 0) |
                         cli_reading_flags(call) | cli_writing_flags(call);
  const char *source = cli_input_format(call);
  const char *target = cli_output_format(call);
  if (!call->formula)
    return sigtau_simplify_file(handle, call->path, source, flag_text(call, "output", "-"), target,
                                flags);
  Output *output = cli_open_output(ctx, call);
  const char *text = NULL;
  const sigtau_status status =
      sigtau_simplify_text(handle, call->formula, source, target, flags, &text);
  if (status == SIGTAU_OK) {
    put_text(output, text);
    output_commit(output);
  }
  return status;
}

static int run_simplify(Context *ctx, const Invocation *call) {
  sigtau_problem *handle = cli_open_handle(ctx, call);
  set_options(ctx, call, handle);
  const bool quiet = flag_given(call, "quiet");
  Progress progress = {ctx,   handle,        !quiet && isatty(STDERR_FILENO),
                       false, call->started, call->started + FIRST_PROGRESS_SECONDS};
  sigtau_set_callback(handle, on_event, &progress);
  const sigtau_status status = simplify(ctx, call, handle);
  erase_progress(&progress);
  cli_check(ctx, handle, status);
  if (!quiet)
    print_report(cli_simplify_report(handle), clock_seconds() - call->started);
  if (flag_given(call, "stats"))
    print_statistics(cli_statistics(handle));
  return EXIT_DONE;
}

static const Flag simplify_flags[] = {
    {"to", "FORMAT", "write this format (default: by -o's extension, else formula)", 0},
    {"keep-negations", NULL, "do not multiply out negated factors", 0},
    {"max-terms", "N", "refuse a larger expansion (default: 30 million more than are read)", 0},
    {"algorithm", "NAME", "hash (default), or naive, which compares all pairs of terms", 0},
    {0},
};

const Command simplify_command = {
    .name = "simplify",
    .operands = "FILE",
    .summary = "Write an equivalent simplified formula or problem",
    .description =
        "A polynomial comes out in its multilinear form, and a condition as a sum of products.\n"
        "In a whole problem, forced and equivalent variables are substituted too; its variables,\n"
        "solutions and objective values stay the same. Counts and time go to standard error.\n",
    .example = "sigtau simplify -e '(a + b - 1)^2'\n"
               "sigtau simplify -e 'a & b | a & ~b | a & c'\n"
               "sigtau simplify problems/warehouses.pbf\n",
    .takes = TAKES_PROBLEM | TAKES_MAXIMIZE | TAKES_WRITING | TAKES_OUTPUT | TAKES_LIMITS |
             TAKES_SET | TAKES_STATS | TAKES_QUIET,
    .flags = simplify_flags,
    .run = run_simplify,
};
