/* sigtau explain */
#include <inttypes.h>

#include "cli/report.h"
#include "cli/session.h"
#include "cli/signals.h"
#include "formula/quote.h"

/* In a comment line, a long constraint is shown by its start. */
enum { SHOWN_LENGTH = 240 };

typedef struct Member {
  const char *name;
  uint32_t line; /* Or 0. */
  const char *text;
} Member;

typedef struct Explaining {
  Session session;
  sigtau_verdict verdict;
  bool minimal;
  VECTOR(Member) members;
  const Statistics *statistics;
} Explaining;

static void take_answer(Context *printer, void *data) {
  Explaining *explaining = data;
  const Session *session = &explaining->session;
  const Problem *problem = cli_problem(session->handle);
  size_t count = 0;
  const size_t *indices = sigtau_explanation(session->handle, &count);
  const Statements statements = count ? statements_find(printer, problem) : (Statements){0};
  Quoter quoter = {printer, problem, NULL};
  for (size_t i = 0; i < count; i++) {
    const Origin origin = statements.origins.data[indices[i]];
    const VertexSpan rules = graph_neighbours(&statements.rules, (uint32_t)indices[i]);
    PUSH(printer, explaining->members,
         (Member){statement_name(printer, problem, origin), origin_line(&problem->origins, origin),
                  quote_rules(printer, &quoter, rules, session->json ? SIZE_MAX : SHOWN_LENGTH)});
  }
  explaining->verdict = sigtau_answer(session->handle);
  explaining->minimal = sigtau_get(session->handle, SIGTAU_MINIMAL);
  explaining->statistics = session_statistics(session);
}

static void put_json_explanation(const Explaining *explaining) {
  const Session *session = &explaining->session;
  Output *output = session->output;
  put_format(output, "{\"status\": \"%s\", \"constraints\": ", verdict_name(explaining->verdict));
  if (explaining->verdict == SIGTAU_UNSATISFIABLE) {
    put_char(output, '[');
    FOR_EACH (member, explaining->members) {
      put_text(output, member == explaining->members.data ? "{\"name\": " : ", {\"name\": ");
      put_json_text(output, member->name);
      if (member->line)
        put_format(output, ", \"line\": %" PRIu32 ", \"text\": ", member->line);
      else
        put_text(output, ", \"line\": null, \"text\": ");
      put_json_text(output, member->text);
      put_char(output, '}');
    }
    put_format(output, "], \"minimal\": %s", explaining->minimal ? "true" : "false");
  } else {
    put_text(output, "null");
  }
  session_end_json(session, explaining->statistics);
}

static void put_member(Output *output, const char *path, const Member *member) {
  put_format(output, "c %s", path ? path : "<text>");
  if (member->line)
    put_format(output, ":%" PRIu32, member->line);
  if (strncmp(member->name, "line:", strlen("line:")) != 0) {
    put_text(output, ": ");
    put_within_line(output, member->name);
  }
  put_format(output, ": %s\n", member->text);
}

static void put_conflict_comments(const Explaining *explaining) {
  const Session *session = &explaining->session;
  const Problem *problem = cli_problem(session->handle);
  Output *output = session->output;
  FOR_EACH (member, explaining->members)
    put_member(output, session->call->path, member);
  if (!explaining->members.size)
    put_text(output, "c there is no solution even without the constraints\n");
  for (uint32_t i = 0; !explaining->members.size && i < problem->integers.size; i++)
    if (problem->integers.data[i].low > problem->integers.data[i].high)
      put_comment(output,
                  format_text(output->ctx, "the range of %s is empty", integer_name(problem, i)));
  if (session->assumed.size) {
    put_text(output, "c given the assumptions");
    put_values(output, problem, &session->assumed);
  }
}

static void put_plain_explanation(const Explaining *explaining) {
  const Session *session = &explaining->session;
  const bool refuted = explaining->verdict == SIGTAU_UNSATISFIABLE;
  session_put_comments(session, explaining->statistics);
  if (refuted && !session->quiet)
    put_conflict_comments(explaining);
  if (refuted && session->stopped)
    put_text(session->output, "c this is the smallest set so far, and may not be minimal\n");
  else if (refuted && !explaining->minimal)
    put_text(session->output, "c this set has rows that bound or define variables of others, and "
                              "may not be minimal\n");
  put_verdict(session->output, explaining->verdict);
  FOR_EACH (member, explaining->members) {
    put_text(session->output, "u ");
    put_within_line(session->output, member->name);
    put_char(session->output, '\n');
  }
}

static void print_explanation(Context *printer, void *data) {
  (void)printer;
  const Explaining *explaining = data;
  (explaining->session.json ? put_json_explanation : put_plain_explanation)(explaining);
  output_commit(explaining->session.output);
}

static int say_last_words(void *data, Status reason) {
  Explaining *explaining = data;
  session_print_last(&explaining->session, reason, print_explanation, explaining);
  return session_exit_status(&explaining->session, explaining->verdict);
}

static int run_explain(Context *ctx, const Invocation *call) {
  Explaining *explaining = NEW(ctx, Explaining);
  Session *session = &explaining->session;
  session_open(session, ctx, call);
  leave_last_words(say_last_words, explaining);

  if (session_load(session))
    session_continues(session, sigtau_explain(session->handle));

  leave_last_words(NULL, NULL);
  session_print(session, take_answer, explaining);
  if (!session->failed)
    session_print(session, print_explanation, explaining);
  return session_exit_status(session, explaining->verdict);
}

static const Flag explain_flags[] = {SAT_EXIT_CODES_FLAG, {0}};

const Command explain_command = {
    .name = "explain",
    .operands = "FILE",
    .summary = "Find constraints that conflict, if there is no solution",
    .description =
        "It prints 's UNSATISFIABLE' and a line 'u NAME' for each constraint of a set that\n"
        "has no solution, and from which none can be dropped. A constraint with no name is\n"
        "called by its line, as 'line:12'. Comments show each with its place. At a limit it\n"
        "gives the smallest set so far. If there is a solution it prints 's SATISFIABLE'.\n",
    .example = "sigtau explain -e 'require x: a -> b require y: a + b = 1' --assume a\n",
    .takes = TAKES_PROBLEM | TAKES_MAXIMIZE | TAKES_ASSUME | TAKES_OUTPUT | TAKES_LIMITS |
             TAKES_THREADS | TAKES_SEED | TAKES_SET | TAKES_JSON | TAKES_STATS | TAKES_QUIET,
    .flags = explain_flags,
    .run = run_explain,
};
