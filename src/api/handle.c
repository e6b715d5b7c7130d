#include "api/handle.h"

#include <math.h>
#include <stdio.h>

#include "base/sort.h"

const char *sigtau_version(void) {
  return PACKAGE_VERSION;
}

static void pass_warning(void *data, const char *message) {
  const sigtau_problem *handle = data;
  if (handle->callback)
    handle->callback(handle->callback_data, SIGTAU_EVENT_WARNING, message);
}

static void create_handle(Context *ctx, void *data) {
  sigtau_problem *handle = NEW(ctx, sigtau_problem);
  handle->ctx = ctx;
  handle->options = default_options;
  handle->time_limit = INFINITY;
  handle->memory_limit = SIZE_MAX;
  handle->solutions = 1;
  handle->gap = RATIO(0);
  ctx->options = &handle->options;
  ctx->task->on_warning = pass_warning;
  ctx->task->warning_data = handle;
  handle->home = context_child(ctx);
  handle->problem = problem_new(handle->home);
  *(sigtau_problem **)data = handle;
}

sigtau_problem *sigtau_new(void) {
  Context *ctx = context_root(NULL);
  sigtau_problem *handle = NULL;
  if (ctx && attempt(ctx, create_handle, (void *)&handle) != STATUS_OK)
    context_free(ctx);
  return handle;
}

void sigtau_free(sigtau_problem *problem) {
  if (problem)
    context_free(problem->ctx);
}

const char *sigtau_message(const sigtau_problem *problem) {
  return problem ? problem->message : "the handle is NULL";
}

int64_t sigtau_get(const sigtau_problem *problem, sigtau_property property) {
  if (!problem)
    return -1;
  const Problem *model = problem->problem;
  switch (property) {
  case SIGTAU_VARIABLES:
    return model->variables;
  case SIGTAU_CONSTRAINTS:
    return (int64_t)(model->constraints.size + lists_size(&model->forbidden));
  case SIGTAU_HAS_OBJECTIVE:
    return model->has_objective;
  case SIGTAU_MAXIMIZES:
    return model->has_objective && model->maximize;
  case SIGTAU_WEIGHTED:
    return model->weighted;
  case SIGTAU_PROJECTED:
    return model->projected;
  case SIGTAU_SPINS:
    return model->spins;
  case SIGTAU_INTEGERS:
    return (int64_t)model->integers.size;
  case SIGTAU_MINIMAL:
    return problem->answer.minimal;
  case SIGTAU_STATEMENTS:
    return (int64_t)(problem->line_statements + model->origins.listed.size);
  }
  return -1;
}

typedef struct Call {
  sigtau_problem *handle;
  CallBody *body;
  void *arguments;
  Context *ctx;
} Call;

static void run_body(Context *root, void *data) {
  Call *call = data;
  Limits *limits = root->task->limits;
  /* The context comes before the memory limit, so that a full handle can still be given more. */
  call->ctx = context_child(root);
  if (call->handle->memory_limit != SIZE_MAX)
    limits->memory = MAX(call->handle->memory_limit, 1);
  if (root->task->next_poll == 0)
    poll_limits(root);
  call->body(call->ctx, call->handle, call->arguments);
}

void lift_limits(sigtau_problem *handle) {
  Task *task = handle->ctx->task;
  task->next_poll = INT64_MAX;
  task->on_poll = NULL;
  task->limits->deadline = 0;
  task->limits->memory = 0;
}

static void drop_draft(sigtau_problem *handle) {
  context_free(handle->draft);
  handle->draft = NULL;
}

static sigtau_status export_status(Status status) {
  static const sigtau_status exported[] = {
      [STATUS_OK] = SIGTAU_OK,
      [STATUS_INPUT] = SIGTAU_BAD_INPUT,
      [STATUS_IO] = SIGTAU_IO_ERROR,
      [STATUS_TOO_LARGE] = SIGTAU_TOO_LARGE,
      [STATUS_MEMORY] = SIGTAU_NO_MEMORY,
      [STATUS_STOPPED] = SIGTAU_STOPPED,
      [STATUS_INTERNAL] = SIGTAU_INTERNAL,
  };
  return exported[status];
}

sigtau_status api_call(sigtau_problem *handle, const char *name, CallKind kind, CallBody *body,
                       void *arguments) {
  if (!handle)
    return SIGTAU_MISUSE;
  if (handle->running) {
    (void)snprintf(handle->message, MESSAGE_SIZE, "%s: called during %s", name, handle->running);
    return SIGTAU_MISUSE;
  }
  Task *task = handle->ctx->task;
  handle->running = name;
  handle->refusal = SIGTAU_OK;
  task->next_poll = kind == LONG_CALL ? 0 : INT64_MAX;
  if (kind == LONG_CALL && isfinite(handle->time_limit))
    task->limits->deadline = clock_seconds() + handle->time_limit;

  Call call = {handle, body, arguments, NULL};
  const ProblemMark mark = problem_mark(handle->problem);
  const Origin origin = handle->problem->origin;
  const Status status = attempt(handle->ctx, run_body, &call);
  if (status != STATUS_OK) {
    problem_rewind(handle->problem, &mark);
    handle->problem->origin = origin;
  }

  lift_limits(handle);
  drop_draft(handle);
  context_free(handle->results);
  handle->results = call.ctx;
  handle->running = NULL;
  handle->message[0] = '\0';
  if (status == STATUS_OK)
    return SIGTAU_OK;
  memcpy(handle->message, task->message, MESSAGE_SIZE);
  if (status == STATUS_STOPPED)
    sigtau_clear_interrupt(handle);
  if (handle->refusal != SIGTAU_OK)
    return handle->refusal;
  context_free(handle->results);
  handle->results = NULL;
  return export_status(status);
}

Context *open_draft(sigtau_problem *handle) {
  drop_draft(handle);
  handle->draft = context_child(handle->ctx);
  return handle->draft;
}

void keep_draft(sigtau_problem *handle, Context **place) {
  SWAP(handle->draft, *place);
}

void replace_problem(sigtau_problem *handle, Problem *problem) {
  sort_indices(handle->draft, problem->shown.data, problem->shown.size);
  handle->line_statements = count_line_statements(handle->draft, problem);
  note_change(handle);
  problem->origin = handle->problem->origin;
  keep_draft(handle, &handle->home);
  handle->problem = problem;
  handle->weight_places.size = 0;
}

void discard_answer(sigtau_problem *handle) {
  context_free(handle->answer.ctx);
  handle->answer = (HeldAnswer){0};
}

void note_addition(sigtau_problem *handle) {
  discard_answer(handle);
  context_free(handle->index);
  handle->index = NULL;
}

void note_change(sigtau_problem *handle) {
  note_addition(handle);
  handle->has_checkpoint = false;
}

const Statements *handle_statements(sigtau_problem *handle) {
  if (!handle->index) {
    handle->statements = statements_find(open_draft(handle), handle->problem);
    keep_draft(handle, &handle->index);
    handle->quoter = (Quoter){handle->index, handle->problem, NULL};
  }
  return &handle->statements;
}

void misuse(sigtau_problem *handle, const char *format, ...) {
  char message[MESSAGE_SIZE];
  FORMAT_MESSAGE(message, format);
  handle->refusal = SIGTAU_MISUSE;
  fail(handle->ctx, STATUS_INPUT, "%s: %s", handle->running, message);
}

void expect_pointer(sigtau_problem *handle, const void *pointer, const char *what) {
  if (!pointer)
    misuse(handle, "%s is NULL", what);
}

void expect_flags(sigtau_problem *handle, unsigned flags, unsigned allowed) {
  if (flags & ~allowed)
    misuse(handle, "it does not take the flag %#x", flags & ~allowed);
}

void expect_empty(sigtau_problem *handle) {
  const Problem *problem = handle->problem;
  if (problem_size(problem) || problem->has_objective || problem->integers.size ||
      problem->origins.listed.size)
    misuse(handle, "the problem is not empty");
}
