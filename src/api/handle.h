/* What lies behind the handles of `sigtau.h`, and the guard that each of its calls runs in. */
#ifndef SIGTAU_API_HANDLE_H
#define SIGTAU_API_HANDLE_H

#include "api/backend.h"
#include "base/options.h"
#include "format/answer.h"
#include "format/simplify.h"
#include "formula/quote.h"
#include "model/marks.h"
#include "model/rules.h"
#include "sigtau.h"

typedef struct Ranking {
  const bool *values;
  const int64_t *integers;
  const char *objective; /* NULL if the problem has none. */
} Ranking;

/* It holds its texts ready, so that reading it cannot fail. All zeros is no answer. */
typedef struct HeldAnswer {
  Context *ctx;
  sigtau_verdict verdict;
  VECTOR(Ranking) solutions;
  const char *bound;
  const sigtau_literal *conflict;
  size_t conflict_size;
  const size_t *explanation;
  size_t explanation_size;
  bool minimal;
  struct Continuation *continuation; /* For `sigtau_next_solution`, or NULL. */
  const Marginal *marginals;
  bool has_marginals;
  bool complete; /* Until then the context holds work in progress. */
} HeldAnswer;

struct sigtau_problem {
  Context *ctx;  /* The root, which holds the handle too. */
  Context *home; /* The parent of the problem's context. */
  Problem *problem;
  HeldAnswer answer;
  SimplifyReport simplified; /* Of the last simplification, or the one in progress. */
  Indices weight_places;     /* By variable: one more than its index in `problem->weights`, or 0. */
  size_t line_statements;    /* How many statements are known by their lines alone. */
  Context *index;            /* Holds the next two, which are valid while this is not NULL. */
  Statements statements;
  Quoter quoter;
  Origin violated; /* By the last check that found a fault. */
  bool has_checkpoint;
  ProblemMark checkpoint;
  sigtau_poly *newest_poly; /* It links to the others. */

  Options options;
  double time_limit;
  size_t memory_limit;
  size_t solutions;
  size_t max_terms;
  Ratio gap;
  char *proof; /* Its path, or NULL. */
  bool has_start;
  Lits start;
  UserValues assumed;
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

/* Runs the body of the public function `name`, and turns its failure into a status. Whatever a
 * body that fails has added to the problem is taken back. */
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
/* Each drops what no longer holds: after adding variables or constraints, or any other change. */
void note_addition(sigtau_problem *handle);
void note_change(sigtau_problem *handle);
/* The problem's statements. They last until it changes. */
const Statements *handle_statements(sigtau_problem *handle);

/* Each fails unless things are as `sigtau.h` asks. */
void expect_pointer(sigtau_problem *handle, const void *pointer, const char *what);
void expect_flags(sigtau_problem *handle, unsigned flags, unsigned allowed);
void expect_empty(sigtau_problem *handle);

/* Stores a result if it is wanted. */
#define GIVE(pointer, value) ((pointer) ? (void)(*(pointer) = (value)) : (void)0)

#endif
