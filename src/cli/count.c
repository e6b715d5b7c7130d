/* sigtau count */
#include <math.h>
#include <stdlib.h>

#include "cli/report.h"
#include "cli/session.h"
#include "cli/signals.h"
#include "format/answer.h"

typedef struct Counting {
  Session session;
  sigtau_verdict verdict; /* SIGTAU_UNKNOWN until there is a count. */
  const char *count;
  const char *optimum;
  const Statistics *statistics;
} Counting;

static const char *count_type(const sigtau_problem *handle) {
  static const char *const types[2][2] = {{"mc", "wmc"}, {"pmc", "pwmc"}};
  return types[sigtau_get(handle, SIGTAU_PROJECTED)][sigtau_get(handle, SIGTAU_WEIGHTED)];
}

/* The competition has fractions where the library spells a decimal. */
static const char *as_fraction(Context *ctx, const char *number) {
  Ratio value = RATIO(0);
  if (!strchr(number, '.'))
    return number;
  if (!ratio_parse(ctx, &value, number, strlen(number)))
    fail(ctx, STATUS_INTERNAL, "the count is no number");
  return format_text(ctx, "%s/%s", int_text(ctx, value.numerator),
                     int_text(ctx, value.denominator));
}

/* Of the whole number that the text starts with. */
static double log10_of_digits(const char *digits) {
  enum { LEADING = 18, DECIMAL = 10 };
  const size_t length = strspn(digits, "0123456789");
  const size_t used = MIN(length, LEADING);
  int64_t leading = 0;
  for (size_t i = 0; i < used; i++)
    leading = DECIMAL * leading + (digits[i] - '0');
  return log10((double)leading) + (double)(length - used);
}

static void put_count_lines(Output *output, const Counting *counting) {
  const bool negative = counting->count[0] == '-';
  const char *slash = strchr(counting->count, '/');
  const double magnitude =
      log10_of_digits(counting->count + negative) - (slash ? log10_of_digits(slash + 1) : 0);
  if (counting->optimum)
    put_format(output, "c o optimum %s\n", counting->optimum);
  put_verdict(output, counting->verdict == SIGTAU_OPTIMAL ? SIGTAU_SATISFIABLE : counting->verdict);
  put_format(output, "c s type %s\n", count_type(counting->session.handle));
  put_format(output, "c s %slog10-estimate %.15g\n", negative ? "neg" : "", magnitude);
  put_format(output, "c s exact arb %s ", slash ? "frac" : "int");
  put_text(output, counting->count);
  put_char(output, '\n');
}

/* Returns NULL if the count is not over that variable. */
static const char *marginal_text(Context *ctx, sigtau_problem *handle, sigtau_literal literal) {
  const char *text = NULL;
  cli_check(ctx, handle, sigtau_marginal(handle, literal, &text));
  return text ? as_fraction(ctx, duplicate_text(ctx, text, strlen(text))) : NULL;
}

static void put_marginals(Context *printer, const Session *session) {
  const Problem *problem = cli_problem(session->handle);
  Output *output = session->output;
  const char *separator = "";
  for (Var var = 0; var < problem->variables; var++) {
    Context *ctx = context_child(printer);
    const char *when_true = marginal_text(ctx, session->handle, (sigtau_literal)var + 1);
    const char *when_false = marginal_text(ctx, session->handle, -(sigtau_literal)var - 1);
    NameBuffer buffer;
    const char *name = answer_name(problem, var, &buffer);
    if (when_true && session->json) {
      put_text(output, separator);
      put_json_text(output, name);
      put_format(output, ": [\"%s\", \"%s\"]", when_true, when_false);
      separator = ", ";
    } else if (when_true) {
      put_text(output, session->quiet ? "" : "c o marginal ");
      put_within_line(output, name);
      put_format(output, " %s %s\n", when_true, when_false);
    }
    context_free(ctx);
  }
}

static bool has_marginals(const Counting *counting) {
  return counting->count && flag_given(counting->session.call, "marginals");
}

static void put_json_count(Context *printer, const Counting *counting) {
  const Session *session = &counting->session;
  Output *output = session->output;
  put_format(output, "{\"status\": \"%s\", \"count\": ", verdict_name(counting->verdict));
  put_json_text(output, counting->count);
  if (counting->count)
    put_format(output, ", \"type\": \"%s\"", count_type(session->handle));
  if (counting->optimum)
    put_format(output, ", \"objective\": \"%s\"", counting->optimum);
  if (has_marginals(counting)) {
    put_text(output, ", \"marginals\": {");
    put_marginals(printer, session);
    put_char(output, '}');
  }
  session_end_json(session, counting->statistics);
}

static void put_plain_count(Context *printer, const Counting *counting) {
  const Session *session = &counting->session;
  Output *output = session->output;
  session_put_comments(session, counting->statistics);
  if (!counting->count)
    put_verdict(output, SIGTAU_UNKNOWN);
  else if (session->quiet)
    put_format(output, "%s\n", counting->count);
  else
    put_count_lines(output, counting);
  if (has_marginals(counting))
    put_marginals(printer, session);
}

static void print_count(Context *printer, void *data) {
  Counting *counting = data;
  if (counting->count)
    counting->count =
        as_fraction(printer, duplicate_text(printer, counting->count, strlen(counting->count)));
  if (counting->session.json)
    put_json_count(printer, counting);
  else
    put_plain_count(printer, counting);
  output_commit(counting->session.output);
}

static int say_last_words(void *data, Status reason) {
  Counting *counting = data;
  session_print_last(&counting->session, reason, print_count, counting);
  return session_exit_status(&counting->session, counting->verdict);
}

static int run_count(Context *ctx, const Invocation *call) {
  Counting *counting = NEW(ctx, Counting);
  Session *session = &counting->session;
  session_open(session, ctx, call);
  session->comment = "c o";
  sigtau_problem *handle = session->handle;
  const unsigned flags = (flag_given(call, "marginals") ? SIGTAU_MARGINALS : 0) |
                         (flag_given(call, "optimal") ? SIGTAU_OPTIMA : 0);
  leave_last_words(say_last_words, counting);

  const char *count = NULL;
  if (session_load(session))
    session_continues(session, sigtau_count(handle, flags, &count));

  leave_last_words(NULL, NULL);
  counting->count = count;
  counting->verdict = sigtau_answer(handle);
  counting->optimum = sigtau_bound(handle);
  counting->statistics = session_statistics(session);
  session_print(session, print_count, counting);
  return session_exit_status(&counting->session, counting->verdict);
}

static const Flag count_flags[] = {
    {"marginals", NULL, "also give each 0-1 variable's count with it true, and with it false", 0},
    {"optimal", NULL, "count only the optimal solutions", 0},
    SAT_EXIT_CODES_FLAG,
    {0},
};

const Command count_command = {
    .name = "count",
    .operands = "FILE",
    .summary = "Count the solutions",
    .description =
        "It counts over the variables that FILE declares or names, with the weights and\n"
        "the projection that a CNF file states. The count is exact. At a limit it prints\n"
        "'s UNKNOWN', and never a partial count. With --quiet it prints the number alone.\n",
    .example = "sigtau count -e 'a + b + c >= 2' --marginals\n"
               "sigtau count -e 'integer q in 0..9 require q + a <= 5' --assume a\n",
    .takes = TAKES_PROBLEM | TAKES_MAXIMIZE | TAKES_ASSUME | TAKES_PROJECT | TAKES_OUTPUT |
             TAKES_LIMITS | TAKES_THREADS | TAKES_SEED | TAKES_SET | TAKES_JSON | TAKES_STATS |
             TAKES_QUIET,
    .flags = count_flags,
    .run = run_count,
};
