#include "format/dimacs/parity.h"

/* So many literals make 16 clauses. */
enum { MOST_DIRECT = 5, TICKS_PER_LINK = 200 };

static void forbid_even_assignments(Problem *problem, const Lit *lits, size_t size) {
  for (unsigned holding = 0; holding < 1U << size; holding++) {
    Lit product[MOST_DIRECT];
    for (size_t i = 0; i < size; i++)
      product[i] = holding >> i & 1 ? lits[i] : lit_not(lits[i]);
    if (!__builtin_parity(holding))
      problem_forbid(problem, (LitSpan){product, size});
  }
}

void require_odd_parity(Context *ctx, Problem *problem, LitSpan lits) {
  Lit rest[MOST_DIRECT] = {0};
  const size_t size = MIN(lits.size, (size_t)MOST_DIRECT);
  for (size_t i = 0; i < size; i++)
    rest[i] = lits.data[lits.size - size + i];
  Poly pair = {0};
  for (size_t i = lits.size - size; i-- > 0;) {
    poly_truncate(&pair, 0);
    poly_push(ctx, &pair, SMALL(1), SPAN_OF(lits.data[i]));
    poly_push(ctx, &pair, SMALL(1), SPAN_OF(rest[0]));
    rest[0] = make_lit(problem_define(problem, poly_terms(&pair), EQUAL, SMALL(1)), false);
    spend(ctx, TICKS_PER_LINK);
  }
  poly_release(&pair);
  forbid_even_assignments(problem, rest, size);
  spend(ctx, TICKS_PER_LINK);
}
