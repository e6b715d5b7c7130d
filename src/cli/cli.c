#include "cli/cli.h"

#include "cli/commands.h"
#include "cli/help.h"
#include "cli/io.h"
#include "cli/signals.h"

static void print_any_warning(void *task, const char *message) {
  (void)task;
  print_warning(message);
}

static void print_caution(void *task, const char *message) {
  if (((const Task *)task)->cautioning)
    print_warning(message);
}

static void apply_setting(Context *ctx, void *data) {
  Options *options = (Options *)ctx->options;
  const char *setting = *(const char **)data;
  const size_t length = strcspn(setting, "=");
  if (!setting[length])
    fail(ctx, STATUS_INPUT, "--set needs NAME=VALUE, not '%s'", setting);
  option_set(ctx, options, duplicate_text(ctx, setting, length), setting + length + 1);
}

static void apply_options(Context *ctx, const Invocation *call) {
  enum { MOST_THREADS = 1024 };
  Options *options = COPY_ARRAY(ctx, Options, ctx->options, 1);
  ctx->options = options;
  if (call->command->takes & TAKES_THREADS)
    options->threads = flag_number(call, "threads", 1, MOST_THREADS, options->threads);
  if (call->command->takes & TAKES_SEED)
    options->seed = flag_number(call, "seed", 0, INT64_MAX, options->seed);
  FOR_EACH (given, call->flags) {
    if (strcmp(given->flag->name, "set") == 0 &&
        attempt(ctx, apply_setting, (void *)&given->value) != STATUS_OK)
      usage_error(call, "%s", ctx->task->message);
  }
}

static void apply_limits(Limits *limits, const Invocation *call) {
  const double largest = 1e12;
  const double megabyte = 1 << 20;
  if (flag_given(call, "time-limit"))
    limits->deadline = call->started + flag_real(call, "time-limit", 0, largest, 0);
  if (flag_given(call, "memory-limit"))
    limits->memory = (size_t)(flag_real(call, "memory-limit", 1, largest, 0) * megabyte);
}

typedef struct Run {
  Invocation call;
  int count; /* Of the arguments, without the program's name. */
  char **arguments;
  int exit_status;
} Run;

static bool is_one_of(const char *word, const char *a, const char *b, const char *c) {
  return strcmp(word, a) == 0 || strcmp(word, b) == 0 || strcmp(word, c) == 0;
}

/* `topic` is a command, `options`, or NULL for the overview. */
static void print_help(Context *ctx, const char *topic) {
  Output *output = output_open(ctx, "-");
  if (!topic || is_one_of(topic, "help", "--help", "-h"))
    put_overview(output);
  else if (strcmp(topic, "options") == 0)
    put_tuning_help(output);
  else
    put_command_help(output, find_command(topic));
  output_commit(output);
}

static void print_version(Context *ctx) {
  Output *output = output_open(ctx, "-");
  put_format(output, "sigtau %s\n", sigtau_version());
  put_text(output, "License GPLv3+: GNU GPL version 3 or later. There is NO WARRANTY.\n");
  output_commit(output);
}

static void run_command(Context *ctx, Run *run) {
  Invocation *call = &run->call;
  call->command = find_command(run->arguments[0]);
  parse_arguments(ctx, call, run->count - 1, run->arguments + 1);
  if (flag_given(call, "help")) {
    print_help(ctx, call->command->name);
    return;
  }
  apply_options(ctx, call);
  apply_limits(ctx->task->limits, call);
  ctx->task->on_warning = flag_given(call, "quiet") ? print_caution : print_any_warning;
  ctx->task->warning_data = ctx->task;
  watch_signals(ctx->task->limits);
  run->exit_status = call->command->run(ctx, call);
}

static void dispatch(Context *ctx, void *data) {
  Run *run = data;
  if (run->count < 1)
    usage_error(NULL, "missing COMMAND, as in 'sigtau solve FILE'");
  const char *first = run->arguments[0];
  if (is_one_of(first, "help", "--help", "-h"))
    print_help(ctx, run->count > 1 ? run->arguments[1] : NULL);
  else if (is_one_of(first, "version", "--version", "-V"))
    print_version(ctx);
  else
    run_command(ctx, run);
}

int cli_main(int argc, char **argv, const struct Backend *backend) {
  Run run = {.call = {.started = clock_seconds(), .backend = backend},
             .count = argc - 1,
             .arguments = argv + 1};
  /* Static, because a signal handler on another thread may be looking at it as the run ends. */
  static Limits limits;
  Context *ctx = context_root(&limits);
  if (!ctx) {
    print_error("out of memory");
    return EXIT_FAILED;
  }
  if (attempt(ctx, dispatch, &run) != STATUS_OK) {
    print_error(ctx->task->message);
    run.exit_status = EXIT_FAILED;
  }
  context_free(ctx);
  return run.exit_status;
}
