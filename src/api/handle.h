/* What lies behind the handles of `sigtau.h`, and the guard that each of its calls runs in. */
#ifndef SIGTAU_API_HANDLE_H
#define SIGTAU_API_HANDLE_H

#include "api/backend.h"
#include "base/options.h"
#include "format/simplify.h"
#include "sigtau.h"

typedef struct Ranking {
  const bool *values;
  const char *objective; /* NULL if the problem has none. */
} Ranking;

/* It holds its texts ready, so that reading it cannot fail. All zeros is no answer. */
typedef struct HeldAnswer {
  Context *ctx;
  sigtau_verdict verdict;
  const Ranking *solutions;
  size_t solution_count;
  const char *bound;
  const sigtau_literal *conflict;
  size_t conflict_size;
  const Marginal *marginals;
  const bool *counted; /* With marginals: by variable, whether the count is over it. */
  bool complete;       /* Until then the context holds work in progress. */
} HeldAnswer;

struct sigtau_problem {
  Context *ctx;  /* The root, which holds the handle too. */
  Context *home; /* The parent of the problem's context. */
  Problem *problem;
  HeldAnswer answer;
  SimplifyReport simplified; /* Of the last simplification, or the one in progress. */
  Indices weight_places;     /* By variable: one more than its index in `problem->weights`, or 0. */

  Options options;
  double time_limit;
  size_t memory_limit;
  size_t solutions;
  size_t max_terms;
  bool has_start;
  Lits start;
  sigtau_callback *callback;
  void *callback_data;
  const Backend *backend;

  const char *running;   /* The name of the call in progress, or NULL. */
  Context *results;      /* What the last call returned. */
  Context *draft;        /* See `open_draft`. */
  sigtau_status refusal; /* Stands for the task's status, if that cannot express the failure. */
  char message[MESSAGE_SIZE];
};

typedef enum CallKind {
  SHORT_CALL, /* Neither the time limit nor an interrupt stops it. */
  LONG_CALL,
} CallKind;

/* `ctx` is fresh. It lasts until the next call has ended, so it can hold results, and these can be
 * that call's arguments. Anything large that is no result belongs in a child that the body frees.
 */
typedef void CallBody(Context *ctx, sigtau_problem *handle, void *arguments);

/* Runs the body of the public function `name`, and turns its failure into a status. */
sigtau_status api_call(sigtau_problem *handle, const char *name, CallKind kind, CallBody *body,
                       void *arguments);
/* Lets the rest of the call run past every limit, to hand over what has been found. */
void lift_limits(sigtau_problem *handle);
/* A context for what may come to outlast the call. It goes when the call ends or opens another,
 * unless `keep_draft` has put it in the place of another, which goes instead. */
Context *open_draft(sigtau_problem *handle);
void keep_draft(sigtau_problem *handle, Context **place);
/* Makes the problem, which lies in the draft, the handle's. */
void replace_problem(sigtau_problem *handle, Problem *problem);
/* Fails with SIGTAU_MISUSE, naming the call. */
_Noreturn void misuse(sigtau_problem *handle, const char *format, ...) PRINTF_LIKE(2, 3);
void discard_answer(sigtau_problem *handle);
/* A value of the minimized polynomial as the user sees it, or NULL if there is no objective. */
const char *value_text(Context *ctx, const Problem *problem, Int minimized);
/* The literals hold; each other variable is 0, or if it is defined, what the rest imply. */
bool *assignment_of(Context *ctx, const Problem *problem, LitSpan lits);

/* The arguments of a call that takes only literals. */
typedef struct Literals {
  const sigtau_literal *data;
  size_t size;
} Literals;

/* Each checks an argument, and fails if it is not as `sigtau.h` says. */
void expect_pointer(sigtau_problem *handle, const void *pointer, const char *what);
void expect_flags(sigtau_problem *handle, unsigned flags, unsigned allowed);
Lit import_literal(sigtau_problem *handle, sigtau_literal literal);
Lits import_literals(Context *ctx, sigtau_problem *handle, const sigtau_literal *literals,
                     size_t count);
Ratio import_number(Context *ctx, sigtau_problem *handle, const char *text);

sigtau_literal *export_literals(Context *ctx, LitSpan lits);

static inline sigtau_literal export_literal(Lit lit) {
  const sigtau_literal variable = (sigtau_literal)lit_var(lit) + 1;
  return lit_negated(lit) ? -variable : variable;
}

static inline bool literal_exists(const sigtau_problem *handle, sigtau_literal literal) {
  const sigtau_literal variables = (sigtau_literal)handle->problem->variables;
  return literal != 0 && literal >= -variables && literal <= variables;
}

/* Stores a result if it is wanted. */
#define GIVE(pointer, value) ((pointer) ? (void)(*(pointer) = (value)) : (void)0)

#endif
