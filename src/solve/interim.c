/* Exhaustive search, standing in for the learning search until that exists. */
#include "solve/search.h"

typedef struct Exhaustive {
  Incumbent *incumbent;
  bool *values;
} Exhaustive;

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  Exhaustive *state = NEW(ctx, Exhaustive);
  *state = (Exhaustive){incumbent, NEW_ARRAY(ctx, bool, problem->variables)};
  return state;
}

static Outlook run(void *data, Work until) {
  Exhaustive *state = data;
  const Var variables = state->incumbent->problem->variables;
  do {
    incumbent_offer(state->incumbent, state->values);
    Var var = 0;
    while (var < variables && !(state->values[var] = !state->values[var]))
      var++;
    if (var == variables)
      return METHOD_FINISHED;
  } while (work_done(state->incumbent->ctx) < until);
  return SHARE_LONG_SHOT;
}

const Method search_method = {.name = "exhaustive", .start = start, .run = run};

void search_leave_thread(void) {
}
