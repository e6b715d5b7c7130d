/* The libFuzzer harness of the readers; `scripts/fuzz` builds and runs it. SIGTAU_FUZZ_TARGET names
 * the reader. Beyond what the sanitizers see, it is a finding if
 *   - an input reads differently when it arrives a few bytes at a time,
 *   - an error does not start with the name of the input, or
 *   - what is written from a small problem cannot be read back. */
#include <stdio.h>
#include <stdlib.h>

#include "format/answer.h"
#include "format/format.h"
#include "format/trickle.h"
#include "formula/writer.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { MOST_NAMES = 4, MEMORY_LIMIT = 1 << 25, SMALL_PROBLEM = 300, SMALL_TEXT = 2000 };

static const double seconds_per_reading = 0.25;

typedef struct Target {
  const char *target;
  const char *names[MOST_NAMES]; /* Each input is read under each, whose extension is the format. */
} Target;

static const Target targets[] = {
    {"opb", {"input.opb"}},
    {"dimacs", {"input.cnf", "input.wcnf"}},
    {"lp", {"input.lp"}},
    {"mps", {"input.mps"}},
    {"matrix", {"input.qubo", "input.coo", "input.sparse", "input.mc"}},
    {"network", {"input.edges", "input.col", "input.graph"}},
    {"formula", {"input.pbf"}},
    {"answer", {"input.answer"}},
    {"stream", {"input"}}, /* Unpacking, decoding and recognition. */
};

static const Target *target; // NOLINT(cppcoreguidelines-avoid-non-const-global-variables)

typedef struct Reading {
  const char *name;
  const char *bytes;
  size_t size;
  size_t step; /* Bytes at a time, or 0 for all at once. */
  Context *ctx;
  Limits limits;
  Status status;
  const Problem *problem;
  const char *outcome; /* What was read, as text, or the first line of the error. */
} Reading;

static _Noreturn void report(const char *finding, const char *first, const char *second) {
  (void)fprintf(stderr, "%s\n%s\n%s\n", finding, first, second);
  abort();
}

static Problem *read_text(Context *ctx, const char *format, const char *text) {
  return read_problem(ctx, stream_of_bytes(ctx, "text", text, strlen(text)),
                      &(ReadSettings){.format = format});
}

static void read_answers(Context *ctx, Stream *stream, Output *output, size_t choice) {
  static const char *const problems[] = {
      "soft: ; [1] a + \"b c\" + x3 = 2 ;", "p cnf 3 0", "h 1 2 3 0",
      "variables a\ninteger q in -2..3\nrequire a + \"b c\" + q >= 1"};
  const Problem *problem = read_text(ctx, NULL, problems[choice % LENGTH(problems)]);
  write_answer(output, problem, read_answer(ctx, stream, problem).values);
}

static void read_input(Context *ctx, void *data) {
  Reading *reading = data;
  Stream *stream =
      reading->step
          ? trickling_stream(ctx, reading->name, reading->bytes, reading->size, reading->step)
          : stream_of_bytes(ctx, reading->name, reading->bytes, reading->size);
  Output *output = output_to_memory(ctx);
  if (has_extension(reading->name, ".answer")) {
    read_answers(ctx, stream, output, reading->size);
  } else {
    reading->problem = read_problem(ctx, stream, &(ReadSettings){0});
    if (problem_size(reading->problem) < SMALL_PROBLEM)
      write_formula(ctx, reading->problem, output);
  }
  reading->outcome = output_contents(output, NULL);
}

static void run_reading(Reading *reading) {
  reading->limits.memory = MEMORY_LIMIT;
  reading->limits.deadline = clock_seconds() + seconds_per_reading;
  reading->ctx = context_root(&reading->limits);
  reading->status = attempt(reading->ctx, read_input, reading);
  if (reading->status == STATUS_OK)
    return;
  char *message = reading->ctx->task->message;
  message[strcspn(message, "\n")] = '\0';
  reading->outcome = message;
  if (reading->status == STATUS_INTERNAL ||
      (reading->status == STATUS_INPUT &&
       strncmp(message, reading->name, strlen(reading->name)) != 0))
    report("an error has no place:", message, "");
}

static void convert_and_read(Context *ctx, void *data) {
  const Reading *reading = data;
  size_t formats = 1;
  while (format_name(formats, true))
    formats++;
  const WriteSettings settings = {format_name(reading->size % formats, true), reading->size % 2,
                                  reading->size % 3 == 0};
  Output *output = output_to_memory(ctx);
  write_problem(ctx, reading->problem, output, &settings);
  const char *text = output_contents(output, NULL);
  if (*text)
    read_text(ctx, settings.format, text);
}

static bool is_decided(const Reading *reading) {
  return reading->status == STATUS_OK || reading->status == STATUS_INPUT;
}

static bool is_fault_of_the_bytes(const Reading *reading) {
  return strstr(reading->outcome, "NUL byte") || strstr(reading->outcome, "damaged") ||
         strstr(reading->outcome, "cut short");
}

/* If both the bytes and the syntax are at fault, how far the reader looks ahead decides which
 * shows. */
static bool outcomes_agree(const Reading *a, const Reading *b) {
  if (a->status == STATUS_INPUT && b->status == STATUS_INPUT &&
      (is_fault_of_the_bytes(a) || is_fault_of_the_bytes(b)))
    return true;
  return strcmp(a->outcome, b->outcome) == 0;
}

static void check_input(const char *name, const char *bytes, size_t size) {
  Reading whole = {name, bytes, size, .step = 0};
  Reading parts = {name, bytes, size, .step = 1 + size % 3};
  run_reading(&whole);
  if (is_decided(&whole))
    run_reading(&parts);
  if (parts.ctx && is_decided(&parts) && !outcomes_agree(&whole, &parts))
    report("the outcome depends on the window:", whole.outcome, parts.outcome);
  if (whole.status == STATUS_OK && whole.problem && *whole.outcome &&
      strlen(whole.outcome) < SMALL_TEXT) {
    const Status status = attempt(whole.ctx, convert_and_read, &whole);
    if (status == STATUS_INPUT || status == STATUS_INTERNAL)
      report("a conversion cannot be read:", whole.ctx->task->message, whole.outcome);
  }
  context_free(whole.ctx);
  context_free(parts.ctx);
}

int LLVMFuzzerInitialize(int *argc, char ***argv) { // NOLINT(readability-non-const-parameter)
  (void)argc;
  (void)argv;
  const char *wanted = getenv("SIGTAU_FUZZ_TARGET");
  for (size_t i = 0; wanted && i < LENGTH(targets); i++)
    if (strcmp(targets[i].target, wanted) == 0)
      target = &targets[i];
  if (!target)
    report("SIGTAU_FUZZ_TARGET names no reader", "", "");
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  /* Signatures and byte-order marks count only at the very start. */
  const size_t run_up = strcmp(target->target, "stream") == 0 ? 0 : TRICKLE_RUN_UP;
  char *bytes = calloc(run_up + size + 1, 1);
  if (!bytes)
    return 0;
  memset(bytes, '\n', run_up);
  memcpy(bytes + run_up, data, size);
  for (size_t i = 0; i < MOST_NAMES && target->names[i]; i++)
    check_input(target->names[i], bytes, run_up + size);
  free(bytes);
  return 0;
}
