#include "mpi/rescue.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/signals.h"
#include "format/answer.h"
#include "model/evaluate.h"

/* The terminal between a rank and the launcher holds about twice this. */
enum { SAFE_ANSWER_BYTES = 8192 };

bool answer_needs_launcher(int argc, char **argv) {
  static const char *const to_files[] = {"--solution-file", "--output", "-o"};
  for (int i = 1; i < argc; i++)
    for (size_t j = 0; j < LENGTH(to_files); j++)
      if (strncmp(argv[i], to_files[j], strlen(to_files[j])) == 0)
        return false;
  return getenv("OMPI_COMM_WORLD_RANK");
}

typedef struct Rescue {
  const Problem *problem;
  const SolveResult *result;
} Rescue;

static void save_if_long(Context *ctx, void *data) {
  const Rescue *rescue = data;
  Output *answer = output_to_memory(ctx);
  if (rescue->problem->has_objective) {
    Ratio value = RATIO(0);
    problem_user_value(ctx, rescue->problem, &value, rescue->result->solutions.data->value);
    put_format(answer, "o %s\n", ratio_text(ctx, value));
  }
  put_text(answer, "s SATISFIABLE\n");
  write_answer(answer, rescue->problem, rescue->result->solutions.data->values);
  size_t length = 0;
  const char *text = output_contents(answer, &length);
  if (length <= SAFE_ANSWER_BYTES)
    return;
  const char *path = format_text(ctx, "sigtau-%ld.solution", (long)getpid());
  Output *file = output_open(ctx, path);
  put_bytes(file, text, length);
  output_commit(file);
  (void)fprintf(stderr, "sigtau: mpirun may cut the answer short; all of it is in %s\n", path);
}

void rescue_long_answer(const Problem *problem, const SolveResult *result) {
  Context *ctx = stopping_signal() == SIGTERM && result->solutions.size ? context_root(NULL) : NULL;
  if (ctx && attempt(ctx, save_if_long, &(Rescue){problem, result}) != STATUS_OK)
    (void)fprintf(stderr, "sigtau: %s\n", ctx->task->message);
  context_free(ctx);
}
