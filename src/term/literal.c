#include "term/literal.h"

#include "base/sort.h"

bool product_normalize(Context *ctx, Lits *factors) {
  if (factors->size > 2 || (factors->size == 2 && factors->data[0] > factors->data[1]))
    sort_indices(ctx, factors->data, factors->size);
  size_t kept = 0;
  FOR_EACH (lit, *factors) {
    if (*lit == LIT_FALSE || (kept && factors->data[kept - 1] == lit_not(*lit)))
      return false;
    if (*lit != LIT_TRUE && (!kept || factors->data[kept - 1] != *lit))
      factors->data[kept++] = *lit;
  }
  factors->size = kept;
  return true;
}

bool product_holds(LitSpan factors, const bool *values) {
  FOR_EACH (lit, factors) {
    if (!lit_holds(*lit, values))
      return false;
  }
  return true;
}

void lists_push(Context *ctx, LitLists *lists, LitSpan run) {
  if (lists->lits.size + run.size >= UINT32_MAX || lists->ends.size >= UINT32_MAX - 1)
    fail(ctx, STATUS_TOO_LARGE, "there would be more than %u terms or factors", UINT32_MAX - 1);
  RESERVE(ctx, lists->ends, lists->ends.size + 1);
  RESERVE(ctx, lists->lits, lists->lits.size + run.size + 1);
  for (size_t i = 0; i < run.size; i++)
    lists->lits.data[lists->lits.size++] = run.data[i];
  lists->ends.data[lists->ends.size++] = (uint32_t)lists->lits.size;
}

void lists_truncate(LitLists *lists, size_t size) {
  lists->ends.size = size;
  lists->lits.size = size ? lists->ends.data[size - 1] : 0;
}

void lists_release(LitLists *lists) {
  RELEASE(lists->lits);
  RELEASE(lists->ends);
}
