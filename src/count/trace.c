#include "count/trace.h"

#include "engine/engine.h"

typedef struct Branch {
  Int count;
  Int total;     /* With the counts of the others. */
  uint64_t odds; /* The first 64 bits of count / total, once it has been drawn from. */
  size_t first;  /* In `Trace.items`: its true variables, and then its components. */
  uint32_t variables;
  uint32_t components;
  uint32_t others;
  bool has_odds;
} Branch;

struct Trace {
  Context *ctx;
  VECTOR(Branch) branches;
  Indices items;
  Indices stack;
  Indices free_components; /* By variable. */
};

Trace *trace_new(Context *ctx) {
  Trace *trace = NEW(ctx, Trace);
  trace->ctx = ctx;
  RESIZE(ctx, trace->branches, NO_BRANCH + 1);
  return trace;
}

size_t trace_mark(const Trace *trace) {
  return trace->stack.size;
}

void trace_push(Trace *trace, uint32_t component) {
  PUSH(trace->ctx, trace->stack, component);
}

/* Its items are those from `first` on. */
static uint32_t add_branch(Trace *trace, uint32_t others, Int count, size_t first,
                           size_t components) {
  Context *ctx = trace->ctx;
  if (trace->branches.size == UINT32_MAX)
    fail(ctx, STATUS_TOO_LARGE, "the search has too many branches to keep for sampling");
  Branch branch = {.count = int_copy(ctx, count),
                   .first = first,
                   .variables = (uint32_t)(trace->items.size - first - components),
                   .components = (uint32_t)components,
                   .others = others};
  int_add(ctx, &branch.total, count, trace->branches.data[others].total);
  PUSH(ctx, trace->branches, branch);
  return (uint32_t)trace->branches.size - 1;
}

uint32_t trace_close(Trace *trace, size_t mark, uint32_t others, Int count, LitSpan variables,
                     const int8_t *values) {
  const size_t components = trace->stack.size - mark;
  trace->stack.size = mark;
  if (int_is_zero(count))
    return others;
  const size_t first = trace->items.size;
  FOR_EACH (var, variables)
    if (values[make_lit(*var, false)] == IS_TRUE)
      PUSH(trace->ctx, trace->items, *var);
  if (components)
    APPEND(trace->ctx, trace->items, trace->stack.data + mark, components);
  spend(trace->ctx, 50 + (Work)variables.size);
  return add_branch(trace, others, count, first, components);
}

uint32_t trace_free_variable(Trace *trace, Var var, Int when_true, Int when_false) {
  if (trace->free_components.size <= var)
    RESIZE(trace->ctx, trace->free_components, (size_t)var + 1);
  if (trace->free_components.data[var] == NO_BRANCH) {
    const size_t first = trace->items.size;
    const uint32_t unset =
        int_is_zero(when_false) ? NO_BRANCH : add_branch(trace, NO_BRANCH, when_false, first, 0);
    PUSH(trace->ctx, trace->items, var);
    trace->free_components.data[var] = add_branch(trace, unset, when_true, first, 0);
  }
  return trace->free_components.data[var];
}

/* The next 64 bits of a fraction below 1. The numerator becomes that of what follows them. */
static uint64_t next_bits(Context *ctx, Int *numerator, Int denominator) {
  Int quotient = {0};
  uint64_t bits = 0;
  int_shift_left(ctx, numerator, *numerator, LIMB_BITS);
  int_div_floor(ctx, &quotient, *numerator, denominator);
  int_mod(ctx, numerator, *numerator, denominator);
  int_to_limbs(quotient, &bits, 1);
  int_clear(&quotient);
  return bits;
}

/* Whether a uniform real number lies below count / total. Their bits are compared until they
 * differ, so the chance is exact. */
static bool is_chosen(Context *ctx, Branch *branch, Random *random) {
  uint64_t drawn = random_word(random);
  if (branch->has_odds && drawn != branch->odds)
    return drawn < branch->odds;
  Int rest = int_copy(ctx, branch->count);
  uint64_t bits = branch->odds = next_bits(ctx, &rest, branch->total);
  branch->has_odds = true;
  while (drawn == bits) {
    drawn = random_word(random);
    bits = next_bits(ctx, &rest, branch->total);
  }
  int_clear(&rest);
  return drawn < bits;
}

void trace_draw(Trace *trace, uint32_t component, Random *random, const Var *renamed,
                bool *values) {
  Context *ctx = trace->ctx;
  trace->stack.size = 0; /* An abandoned search leaves components there. */
  for (trace_push(trace, component); trace->stack.size;) {
    Branch *branch = &trace->branches.data[POP(trace->stack)];
    while (branch->others != NO_BRANCH && !is_chosen(ctx, branch, random))
      branch = &trace->branches.data[branch->others];
    for (size_t i = 0; i < branch->variables; i++)
      values[renamed[trace->items.data[branch->first + i]]] = true;
    for (size_t i = 0; i < branch->components; i++)
      trace_push(trace, trace->items.data[branch->first + branch->variables + i]);
    spend(ctx, 15 + (Work)branch->variables);
  }
}
