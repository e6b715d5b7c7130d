/* What the tests of the public interface share. */
#ifndef SIGTAU_TESTS_API_HANDLES_H
#define SIGTAU_TESTS_API_HANDLES_H

#include "api/handle.h"
#include "support/test.h"

#define CHECK_OK(call) CHECK_EQUAL(call, SIGTAU_OK)

static inline void free_handle(void *problem) {
  sigtau_free(problem);
}

/* A handle that goes with `ctx`. It holds the formula, unless that is NULL. */
static inline sigtau_problem *handle_of(Context *ctx, const char *formula) {
  sigtau_problem *problem = sigtau_new();
  CHECK(problem);
  context_defer(ctx, free_handle, problem);
  if (formula)
    CHECK_OK(sigtau_read_text(problem, formula, "formula", 0));
  return problem;
}

/* A covering problem with a knapsack row, too wide to enumerate, so that the relaxation runs. */
static inline const char *covering_formula(Context *ctx, unsigned variables, uint64_t seed) {
  Random random = {seed};
  Text text = {0};
  for (unsigned row = 0; row <= variables / 2; row++) {
    const char *keyword = row ? "\nrequire 0" : "minimize 0";
    APPEND(ctx, text, keyword, strlen(keyword));
    for (unsigned var = 0; var < variables; var++) {
      const char *term = format_text(ctx, " + %u v%u", 1 + random_below(&random, 30), var);
      if (!row || random_bit(&random))
        APPEND(ctx, text, term, strlen(term));
    }
    const char *side = row ? format_text(ctx, " >= %u", variables) : "";
    APPEND(ctx, text, side, strlen(side));
  }
  PUSH(ctx, text, '\0');
  return text.data;
}

#endif
