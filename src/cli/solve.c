/* sigtau solve */
#include "api/arguments.h"
#include "cli/report.h"
#include "cli/session.h"
#include "cli/signals.h"
#include "cli/sizes.h"

/* Seconds between rows of progress: at least, and when nothing changes. */
static const double shortest_pause = 0.25;
static const double longest_pause = 10;

/* It keeps its own copy of the best solution and bound, which the last words can rely on. */
typedef struct Solving {
  Session session;
  const char *solution_file;
  Output *solution_stream; /* The same, if it is a pipe or a device. */
  bool saved;              /* Whether the best solution is in it. */
  Printout report;
  Reported best;
  VECTOR(bool) values;
  Text objective;
  Text bound;
  bool unannounced; /* Whether the best solution still lacks its `o` line. */
  bool changed;     /* Since the last row of progress. */
  double last_row;
} Solving;

/* Copies the text into the store, and returns the copy. Accepts NULL. */
static const char *keep_text(Context *ctx, Text *store, const char *text) {
  if (!text)
    return NULL;
  RESERVE(ctx, *store, strlen(text) + 2);
  store->size = 0;
  APPEND(ctx, *store, text, strlen(text) + 1);
  return store->data;
}

static bool differ(const char *a, const char *b) {
  return a && b ? strcmp(a, b) != 0 : a != b;
}

static void keep_solution(Context *ctx, Solving *solving) {
  const sigtau_problem *handle = solving->session.handle;
  const Problem *problem = cli_problem(handle);
  RESIZE(ctx, solving->values, problem->variables + 1);
  solving->best.objective = keep_text(ctx, &solving->objective, sigtau_objective(handle, 0));
  memcpy(solving->values.data, sigtau_values(handle, 0), problem->variables);
  solving->best.values = solving->values.data;
  solving->report.problem = problem;
  solving->report.verdict = SIGTAU_SATISFIABLE;
  solving->report.solutions = &solving->best;
  solving->report.solution_count = 1;
  solving->unannounced = true;
  solving->changed = true;
  solving->saved = false;
}

static void put_objective(Output *output, const char *objective) {
  if (objective)
    put_format(output, "o %s\n", objective);
}

/* A wrong path shows here, before the work. A stream stays open, and is appended to. */
static void open_solution_file(Context *printer, void *data) {
  Solving *solving = data;
  Output *file = output_open(printer, solving->solution_file);
  if (output_is_stream(file)) {
    output_heed(file, solving->session.ctx->task->limits);
    solving->solution_stream = file;
  } else {
    context_free(file->ctx);
  }
}

static void save_solution(Context *printer, Solving *solving, bool final) {
  const char *path = solving->solution_file;
  Output *stream = solving->solution_stream;
  Printout best = solving->report;
  if (!path || !best.solution_count || (stream && !final && !output_has_reader(stream)))
    return;
  best.solution_count = 1;
  best.listing = false;
  /* A file that has failed once is left alone. */
  solving->solution_file = NULL;
  Output *file = stream ? stream : output_open(printer, path);
  if (!stream || !solving->saved || best.verdict != SIGTAU_SATISFIABLE ||
      differ(best.solutions[0].objective, solving->best.objective)) {
    put_objective(file, best.solutions[0].objective);
    put_result(file, &best);
  }
  (stream && !final ? output_flush : output_commit)(file);
  if (!stream)
    context_free(file->ctx);
  solving->solution_file = path;
  solving->saved = true;
}

static void save_last_solution(Context *printer, void *data) {
  save_solution(printer, data, true);
}

/* A solution is on disk before it is announced, so a run that is killed loses none that was. */
static void take_solution(Context *printer, void *data) {
  keep_solution(printer, data);
  save_solution(printer, data, false);
}

static void keep_bound(Context *printer, void *data) {
  Solving *solving = data;
  const char *bound = sigtau_bound(solving->session.handle);
  solving->changed |= differ(bound, solving->report.bound);
  solving->report.bound = keep_text(printer, &solving->bound, bound);
}

static void print_event(Context *printer, void *data) {
  (void)printer;
  Solving *solving = data;
  Output *output = solving->session.output;
  const double seconds = session_seconds(&solving->session);
  if (solving->unannounced)
    put_objective(output, solving->best.objective);
  solving->unannounced = false;
  if (seconds - solving->last_row >= (solving->changed ? shortest_pause : longest_pause)) {
    if (solving->last_row == 0)
      put_progress_heading(output);
    put_progress(output, seconds, solving->best.objective, solving->report.bound);
    solving->last_row = seconds;
    solving->changed = false;
  }
  output_flush(output);
}

static void on_event(void *data, sigtau_event event, const char *text) {
  Solving *solving = data;
  Session *session = &solving->session;
  if (event == SIGTAU_EVENT_WARNING) {
    cli_pass_warning(session->ctx, session->handle, text);
    return;
  }
  session_print(session, keep_bound, solving);
  if (event == SIGTAU_EVENT_SOLUTION)
    session_print(session, take_solution, solving);
  if (!session->json && !session->quiet)
    session_print(session, print_event, solving);
}

static void print_report(Context *printer, void *data) {
  (void)printer;
  Solving *solving = data;
  const Session *session = &solving->session;
  Output *output = session->output;
  Printout *report = &solving->report;
  report->stopped = session->stopped;
  if (session->json) {
    put_json_report(output, report);
  } else {
    const char *objective = report->solution_count ? report->solutions[0].objective : NULL;
    if (solving->unannounced || differ(objective, solving->best.objective))
      put_objective(output, objective);
    if (report->statistics)
      put_statistics(output, "c", report->statistics);
    if (!session->quiet)
      put_format(output, "c time %.3f s\n", session_seconds(session));
    if (!session->quiet || session->stopped)
      put_summary(output, report);
    put_result(output, report);
  }
  output_commit(output);
}

static int say_last_words(void *data, Status reason) {
  Solving *solving = data;
  session_print_last(&solving->session, reason, print_report, solving);
  return session_exit_status(&solving->session, solving->report.verdict);
}

/* The assumptions that the handle blames. */
static const UserValues *conflict_of(Context *ctx, const Session *session) {
  size_t count = 0;
  const sigtau_literal *conflict = sigtau_conflict(session->handle, &count);
  UserValues *blamed = NEW(ctx, UserValues);
  FOR_EACH (assumed, session->assumed) {
    const sigtau_literal number = export_user_variable(assumed->variable);
    const bool negated = assumed->variable.var != NO_VAR && !assumed->value;
    size_t at = 0;
    while (at < count && conflict[at] != (negated ? -number : number))
      at++;
    if (at < count)
      PUSH(ctx, *blamed, *assumed);
  }
  return blamed;
}

/* If the library could not keep an answer, the copy made along the way stands. */
static void take_answer(Context *printer, void *data) {
  Solving *solving = data;
  const sigtau_problem *handle = solving->session.handle;
  Printout *report = &solving->report;
  report->statistics = session_statistics(&solving->session);
  if (sigtau_answer(handle) == SIGTAU_UNKNOWN && !sigtau_bound(handle))
    return;
  Reported *solutions = NEW_ARRAY(printer, Reported, sigtau_solutions(handle));
  for (size_t rank = 0; rank < sigtau_solutions(handle); rank++)
    solutions[rank] =
        (Reported){(const bool *)sigtau_values(handle, rank), sigtau_objective(handle, rank)};
  report->problem = cli_problem(handle);
  report->verdict = sigtau_answer(handle);
  report->solutions = solutions;
  report->solution_count = sigtau_solutions(handle);
  report->bound = sigtau_bound(handle);
  if (sigtau_objective(handle, 0) && has_outer_objective(report->problem))
    report->outer = outer_objective(printer, report->problem, sigtau_objective(handle, 0));
  if (report->verdict == SIGTAU_UNSATISFIABLE && flag_given(solving->session.call, "assume"))
    report->conflict = conflict_of(printer, &solving->session);
  if (report->verdict == SIGTAU_SATISFIABLE && report->bound && !solving->session.stopped)
    solving->session.stopped = "the gap is reached";
}

static void read_start(Context *ctx, void *data) {
  const Session *session = data;
  const char *path = flag_text(session->call, "start", NULL);
  const Answer start = read_answer(ctx, stream_open(ctx, path), cli_problem(session->handle));
  size_t count = 0;
  const sigtau_literal *literals = cli_literals(ctx, session->handle, start.values, &count);
  if (start.out_of_range || sigtau_check(session->handle, literals, count, NULL) == SIGTAU_VIOLATED)
    warn(ctx, "%s is no solution, and serves only as a hint: %s", path,
         start.out_of_range ? start.out_of_range : sigtau_message(session->handle));
  if (sigtau_set_start(session->handle, literals, count) != SIGTAU_OK)
    fail(ctx, STATUS_MEMORY, "%s", sigtau_message(session->handle));
}

static void put_amount(Output *output, const char *before, size_t amount, const char *noun) {
  put_format(output, "%s%zu %s%s", before, amount, noun, amount == 1 ? "" : "s");
}

static void print_size(Context *printer, void *data) {
  (void)printer;
  const Session *session = data;
  const Sizes sizes = problem_sizes(cli_problem(session->handle));
  Output *output = session->output;
  put_format(output, "c sigtau %s", sigtau_version());
  put_amount(output, ": ", sizes.variables + sizes.auxiliaries, "variable");
  if (sizes.integers)
    put_amount(output, ", ", sizes.integers, "integer");
  put_amount(output, ", ", sizes.clauses + sizes.constraints, "constraint");
  put_char(output, '\n');
}

static void set_gap(const Invocation *call, sigtau_problem *handle, int64_t solutions) {
  const char *gap = flag_text(call, "gap", NULL);
  if (gap && solutions > 1)
    usage_error(call, "--gap and --solutions cannot be combined");
  if (gap && sigtau_set_gap(handle, gap) != SIGTAU_OK)
    usage_error(call, "--gap must be a fraction of at least 0, such as 0.01, not '%s'", gap);
}

static void set_proof(Context *ctx, const Invocation *call, sigtau_problem *handle) {
  const char *path = flag_text(call, "proof", NULL);
  if (path && strcmp(path, "-") == 0)
    usage_error(call, "--proof needs a file of its own: the answer goes to standard output");
  cli_check(ctx, handle, sigtau_set_proof(handle, path));
}

/* A proof that cannot be written is an error, but the answer so far is still printed. */
static void solve_in(Session *session) {
  const sigtau_status status = sigtau_solve(session->handle, NULL, 0);
  if (status != SIGTAU_IO_ERROR) {
    session_continues(session, status);
    return;
  }
  lock_last_words();
  print_error(sigtau_message(session->handle));
  session->failed = true;
  session->stopped = "the proof could not be written";
  unlock_last_words();
}

static int run_solve(Context *ctx, const Invocation *call) {
  const int64_t solutions = flag_number(call, "solutions", 1, INT64_MAX, 1);
  Solving *solving = NEW(ctx, Solving);
  Session *session = &solving->session;
  session_open(session, ctx, call);
  solving->solution_file = flag_text(call, "solution-file", NULL);
  if (solving->solution_file)
    session_prepare(session, open_solution_file, solving);
  solving->report.listing = flag_given(call, "solutions");
  sigtau_problem *handle = session->handle;
  cli_check(ctx, handle, sigtau_set_option(handle, "solutions", solutions));
  set_gap(call, handle, solutions);
  set_proof(ctx, call, handle);
  sigtau_set_callback(handle, on_event, solving);
  /* Last words would end the process while a long proof is still on its way to the disk. */
  if (!flag_given(call, "proof"))
    leave_last_words(say_last_words, solving);

  if (session_load(session) && (!flag_given(call, "start") || session_step(session, read_start))) {
    if (!session->json && !session->quiet)
      session_print(session, print_size, session);
    solve_in(session);
  }

  leave_last_words(NULL, NULL);
  session_print(session, take_answer, solving);
  session_print(session, save_last_solution, solving);
  session_print(session, print_report, solving);
  return session_exit_status(&solving->session, solving->report.verdict);
}

static const Flag solve_flags[] = {
    {"solutions", "K", "list the K best solutions, in order", 0},
    {"gap", "FRACTION",
     "stop once the value and the bound differ by at most this part of the larger in size", 0},
    {"solution-file", "FILE", "keep the best solution so far in FILE, replaced atomically", 0},
    {"proof", "FILE", "write a proof of the answer to FILE, for a checker such as CakePB", 0},
    {"start", "FILE", "start from the solution in FILE, as any solver writes it", 0},
    SAT_EXIT_CODES_FLAG,
    {0},
};

const Command solve_command = {
    .name = "solve",
    .operands = "FILE",
    .summary = "Find the optimum, or any solution if there is no objective",
    .description =
        "It prints 'o VALUE' at each improvement, then one 's' line, then the solution on\n"
        "'v' lines. At a limit, Ctrl-C or SIGTERM it prints the best solution so far and\n"
        "the proven bound. FILE may be compressed, and '-' is standard input.\n",
    .example = "sigtau solve problems/warehouses.pbf --time-limit 10\n"
               "sigtau solve -e 'minimize a + b - 3 a*b' --json\n",
    .takes = TAKES_PROBLEM | TAKES_MAXIMIZE | TAKES_ASSUME | TAKES_OUTPUT | TAKES_LIMITS |
             TAKES_THREADS | TAKES_SEED | TAKES_SET | TAKES_JSON | TAKES_STATS | TAKES_QUIET,
    .flags = solve_flags,
    .run = run_solve,
};
