/* The trace of a counting search, as a circuit from which solutions are drawn.
 *
 * A *branch* makes some variables true, and leaves independent components. A component is a list of
 * branches, known by the number of its last. To draw, pick a branch in proportion to its count, and
 * go on in each of its components. */
#ifndef SIGTAU_COUNT_TRACE_H
#define SIGTAU_COUNT_TRACE_H

#include "base/integer.h"
#include "base/random.h"
#include "term/literal.h"

typedef struct Trace Trace;

/* The component with no solution. */
#define NO_BRANCH ((uint32_t)0)

Trace *trace_new(Context *ctx);
/* The components of open branches wait on a stack. A branch has those from its mark on. */
size_t trace_mark(const Trace *trace);
void trace_push(Trace *trace, uint32_t component);
/* Takes a branch's components off the stack, and returns the component that has it after the
 * branches of `others`. It makes true those of the variables that are so in `values`, which is by
 * literal. A branch whose count is 0 is dropped, and none may be negative. */
uint32_t trace_close(Trace *trace, size_t mark, uint32_t others, Int count, LitSpan variables,
                     const int8_t *values);
/* The component of a variable that nothing binds. Its weights are the same at each call. */
uint32_t trace_free_variable(Trace *trace, Var var, Int when_true, Int when_false);

/* Draws a solution of the component, and sets `values[renamed[var]]` for its true variables. */
void trace_draw(Trace *trace, uint32_t component, Random *random, const Var *renamed, bool *values);

#endif
