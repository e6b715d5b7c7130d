#include "model/incidence.h"

enum { TICKS_PER_OCCURRENCE = 10 };

/* An empty run ends where the literals pushed so far do. */
void incidence_end_row(Context *ctx, Incidence *incidence) {
  lists_push(ctx, &incidence->rows, EMPTY_SPAN);
}

/* It counts the occurrences of l in `starts[l + 2]`, and then advances `starts[l + 1]` from the
 * start of l's column to its end. */
void incidence_index(Context *ctx, Incidence *incidence, Var variables) {
  const LitLists *rows = &incidence->rows;
  const size_t literals = 2 * (size_t)variables;
  uint32_t *starts = incidence->starts = NEW_ARRAY(ctx, uint32_t, literals + 2);
  incidence->occurrences = NEW_ARRAY(ctx, Occurrence, rows->lits.size);
  FOR_EACH (lit, rows->lits)
    starts[*lit + 2]++;
  for (size_t lit = 0; lit < literals; lit++)
    starts[lit + 2] += starts[lit + 1];
  const uint32_t *coef = incidence->coefs.data;
  for (uint32_t row = 0; row < lists_size(rows); row++) {
    const LitSpan lits = lists_at(rows, row);
    FOR_EACH (lit, lits)
      incidence->occurrences[starts[*lit + 1]++] = (Occurrence){row, *coef++};
    spend(ctx, TICKS_PER_OCCURRENCE * (Work)lits.size);
  }
  RELEASE(incidence->coefs);
}
