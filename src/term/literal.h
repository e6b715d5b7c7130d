/* Variables, literals, and lists of products of literals. */
#ifndef SIGTAU_TERM_LITERAL_H
#define SIGTAU_TERM_LITERAL_H

#include "base/vector.h"

/* Variables count from 0. The literal of variable v is 2v, and its negation 2v + 1. */
typedef uint32_t Var;
typedef uint32_t Lit;

#define MAX_VARIABLES ((Var)1 << 27)
#define NO_VAR UINT32_MAX
#define NO_LIT UINT32_MAX
/* Constants, for where a variable is mapped to a literal or a value. `lit_not` swaps them. */
#define LIT_TRUE (UINT32_MAX - 3)
#define LIT_FALSE (UINT32_MAX - 2)

static inline Lit make_lit(Var var, bool negated) {
  return 2 * var + negated;
}

static inline Var lit_var(Lit lit) {
  return lit >> 1;
}

static inline bool lit_negated(Lit lit) {
  return lit & 1;
}

static inline Lit lit_not(Lit lit) {
  return lit ^ 1;
}

static inline bool lit_is_constant(Lit lit) {
  return lit == LIT_TRUE || lit == LIT_FALSE;
}

/* `values` is indexed by variable. */
static inline bool lit_holds(Lit lit, const bool *values) {
  return values[lit_var(lit)] != lit_negated(lit);
}

typedef Indices Lits;

/* A borrowed run of literals. */
typedef struct LitSpan {
  const Lit *data;
  size_t size;
} LitSpan;

#define SPAN(lits) ((LitSpan){(lits).data, (lits).size})
#define SPAN_OF(...) ((LitSpan){(const Lit[]){__VA_ARGS__}, LENGTH(((const Lit[]){__VA_ARGS__}))})
#define EMPTY_SPAN ((LitSpan){NULL, 0})

/* Makes a product canonical: ascending, with no variable twice and no constant. Returns false if
 * it is zero, because it holds LIT_FALSE or a literal and its negation. */
bool product_normalize(Context *ctx, Lits *factors);
bool product_holds(LitSpan factors, const bool *values);

/* Runs of literals, stored end to end. All zeros is the empty list. */
typedef struct LitLists {
  Lits lits;
  Indices ends;
} LitLists;

static inline size_t lists_size(const LitLists *lists) {
  return lists->ends.size;
}

static inline LitSpan lists_at(const LitLists *lists, size_t index) {
  const uint32_t start = index ? lists->ends.data[index - 1] : 0;
  return (LitSpan){lists->lits.data + start, lists->ends.data[index] - start};
}

/* Fails with STATUS_TOO_LARGE past 2^32 - 1 literals in all. A failure leaves the list as it was.
 */
void lists_push(Context *ctx, LitLists *lists, LitSpan run);
void lists_truncate(LitLists *lists, size_t size);
void lists_release(LitLists *lists);

#endif
