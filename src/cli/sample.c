/* sigtau sample */
#include "cli/report.h"
#include "cli/session.h"
#include "cli/signals.h"

typedef struct Sampling {
  Session session;
  sigtau_verdict verdict;
  size_t samples;
  const char *optimum; /* Or NULL, as may be the next. */
  const Statistics *statistics;
} Sampling;

static const bool *sample_at(const Session *session, size_t rank) {
  return (const bool *)sigtau_values(session->handle, rank);
}

/* By variable, or NULL if there is no projection. */
static const bool *shown_variables(Context *ctx, const Problem *problem) {
  if (!problem->projected)
    return NULL;
  bool *shown = NEW_ARRAY(ctx, bool, problem->variables);
  FOR_EACH (var, problem->shown)
    shown[*var] = true;
  return shown;
}

static void put_json_samples(Context *printer, const Sampling *sampling) {
  const Session *session = &sampling->session;
  const Problem *problem = cli_problem(session->handle);
  const bool *shown = sampling->samples ? shown_variables(printer, problem) : NULL;
  Output *output = session->output;
  put_format(output, "{\"status\": \"%s\", \"samples\": [", verdict_name(sampling->verdict));
  for (size_t rank = 0; rank < sampling->samples; rank++) {
    put_text(output, rank ? ", " : "");
    put_json_values(output, problem, sample_at(session, rank), shown);
  }
  put_char(output, ']');
  if (sampling->optimum)
    put_format(output, ", \"objective\": \"%s\"", sampling->optimum);
  session_end_json(session, sampling->statistics);
}

static void put_plain_samples(Context *printer, const Sampling *sampling) {
  const Session *session = &sampling->session;
  session_put_comments(session, sampling->statistics);
  if (sampling->optimum)
    put_format(session->output, "o %s\n", sampling->optimum);
  put_verdict(session->output, sampling->samples ? SIGTAU_SATISFIABLE : sampling->verdict);
  const SampleWriter *writer =
      sampling->samples ? sample_writer_new(printer, cli_problem(session->handle)) : NULL;
  for (size_t rank = 0; rank < sampling->samples; rank++)
    write_sample(session->output, writer, sample_at(session, rank));
}

static void print_samples(Context *printer, void *data) {
  const Sampling *sampling = data;
  if (sampling->session.json)
    put_json_samples(printer, sampling);
  else
    put_plain_samples(printer, sampling);
  output_commit(sampling->session.output);
}

static int say_last_words(void *data, Status reason) {
  Sampling *sampling = data;
  session_print_last(&sampling->session, reason, print_samples, sampling);
  return session_exit_status(&sampling->session, sampling->verdict);
}

static int run_sample(Context *ctx, const Invocation *call) {
  const size_t samples = (size_t)flag_number(call, "samples", 1, INT64_MAX, 1);
  const unsigned flags = flag_given(call, "optimal") ? SIGTAU_OPTIMA : 0;
  Sampling *sampling = NEW(ctx, Sampling);
  Session *session = &sampling->session;
  session_open(session, ctx, call);
  leave_last_words(say_last_words, sampling);

  if (session_load(session))
    session_continues(session, sigtau_sample(session->handle, samples, flags));

  leave_last_words(NULL, NULL);
  sampling->verdict = sigtau_answer(session->handle);
  sampling->samples = sigtau_solutions(session->handle);
  sampling->optimum = sigtau_bound(session->handle);
  sampling->statistics = session_statistics(session);
  session_print(session, print_samples, sampling);
  return session_exit_status(session, sampling->verdict);
}

static const Flag sample_flags[] = {
    {"samples", "K", "draw K solutions (default: 1)", 0},
    {"optimal", NULL, "draw among the optimal solutions", 0},
    SAT_EXIT_CODES_FLAG,
    {0},
};

const Command sample_command = {
    .name = "sample",
    .operands = "FILE",
    .summary = "Draw random solutions",
    .description =
        "It prints 's SATISFIABLE' and independent solutions, each on one 'v' line. They are\n"
        "drawn exactly uniformly, or in proportion to the weights that FILE states, of which\n"
        "none may be negative. Under a projection they are over its variables. One seed gives\n"
        "one output. At a limit it prints 's UNKNOWN', and no samples.\n",
    .example = "sigtau sample -e 'a + b + c >= 2' --samples 5 --seed 7\n",
    .takes = TAKES_PROBLEM | TAKES_MAXIMIZE | TAKES_ASSUME | TAKES_PROJECT | TAKES_OUTPUT |
             TAKES_LIMITS | TAKES_THREADS | TAKES_SEED | TAKES_SET | TAKES_JSON | TAKES_STATS |
             TAKES_QUIET,
    .flags = sample_flags,
    .run = run_sample,
};
