#include "presolve/proven_dominance.h"

#include "base/bitset.h"
#include "base/options.h"
#include "engine/derive.h"
#include "model/incidence.h"

enum { MOST_RIVALS = 300, TICKS_PER_MEMBER = 100 };
#define MOST_WORK (50 * MILLISECOND)
/* For each fixing, a checker goes through the whole objective. */
enum { MOST_CHECKED_TERMS = 30000000 };

typedef struct Columns {
  Context *ctx;
  const Linear *stated;
  Incidence incidence;
  int64_t *slacks;      /* By row, with every literal true. */
  uint64_t *signatures; /* By literal: a bit for each of its rows, modulo 64. */
  int64_t *costs;       /* By literal: what making it true adds. */
  bool *settled;        /* By variable: fixed already, or beyond this reasoning. */
  /* Of the last comparison, as steps of the proof: */
  ProofIds shaken;   /* The rows that the exchange does not satisfy outright. */
  ProofId exclusion; /* A row that forbids both literals at once, or NO_ID. */
} Columns;

static void add_row(Columns *columns, uint32_t index) {
  const Row *row = &columns->stated->rows.data[index];
  const AddendSpan addends = row_addends(columns->stated, row);
  const bool narrow = addends_are_narrow(addends) && int_is_small(row->degree);
  columns->slacks[index] = -row->degree.word;
  for (size_t i = 0; i < addends.size && int_sign(row->degree) > 0; i++) {
    const Addend addend = addends.data[i];
    columns->settled[lit_var(addend.lit)] |= !narrow;
    if (!narrow)
      continue;
    incidence_push(columns->ctx, &columns->incidence, addend.lit, (uint32_t)addend.coef.word);
    columns->slacks[index] += addend.coef.word;
    columns->signatures[addend.lit] |= word_bit(index);
  }
  incidence_end_row(columns->ctx, &columns->incidence);
  spend(columns->ctx, 20 * (Work)(addends.size + 1));
}

static Columns columns_of(Context *ctx, const Linear *stated) {
  const size_t literals = 2 * (size_t)stated->variables;
  Columns columns = {ctx,
                     stated,
                     .slacks = NEW_ARRAY(ctx, int64_t, stated->rows.size),
                     .signatures = NEW_ARRAY(ctx, uint64_t, literals),
                     .costs = NEW_ARRAY(ctx, int64_t, literals),
                     .settled = NEW_ARRAY(ctx, bool, stated->variables)};
  FOR_EACH (addend, stated->objective) {
    columns.settled[lit_var(addend->lit)] |= !int_is_small(addend->coef);
    columns.costs[addend->lit] = addend->coef.word;
    columns.costs[lit_not(addend->lit)] = -addend->coef.word;
  }
  for (uint32_t index = 0; index < stated->rows.size; index++)
    add_row(&columns, index);
  incidence_index(ctx, &columns.incidence, stated->variables);
  return columns;
}

/* Whether `gained` makes up for `lost` in each of its rows. With `harm`, they are the negations of
 * the rival and of the dominated literal. */
static bool makes_up_for(Columns *columns, Lit gained, Lit lost, bool harm) {
  const OccurrenceSpan losses = incidence_column(&columns->incidence, lost);
  const OccurrenceSpan gains = incidence_column(&columns->incidence, gained);
  if (columns->signatures[lost] & ~columns->signatures[gained] || losses.size > gains.size)
    return false;
  const Occurrence *gain = gains.data;
  FOR_EACH (loss, losses) {
    const Occurrence *from = gain;
    while (gain + 1 < gains.data + gains.size && gain->row < loss->row)
      gain++;
    spend(columns->ctx, 4 + 2 * (gain - from));
    const int64_t degree = columns->stated->rows.data[loss->row].degree.word;
    if (gain->row != loss->row || gain->coef < MIN(loss->coef, degree))
      return false;
    if (gain->coef < degree)
      PUSH(columns->ctx, columns->shaken, (ProofId)loss->row + 1);
    if (harm && (int64_t)gain->coef + loss->coef > columns->slacks[loss->row])
      columns->exclusion = (ProofId)loss->row + 1;
  }
  return true;
}

/* If both may be true at once, the literal must then be of no use. */
static bool dominates(Columns *columns, Lit rival, Lit lit) {
  columns->shaken.size = 0;
  columns->exclusion = NO_ID;
  if (lit_var(rival) == lit_var(lit) || columns->settled[lit_var(rival)] ||
      columns->costs[rival] > columns->costs[lit] || !makes_up_for(columns, rival, lit, false))
    return false;
  const bool useless = !columns->shaken.size && columns->costs[lit] >= 0;
  return makes_up_for(columns, lit_not(lit), lit_not(rival), true) &&
         (useless || columns->exclusion);
}

/* One of its shortest row, LIT_TRUE if it needs none, or NO_LIT. */
static Lit find_rival(Columns *columns, Lit lit) {
  const OccurrenceSpan column = incidence_column(&columns->incidence, lit);
  columns->shaken.size = 0;
  columns->exclusion = NO_ID;
  if (!column.size)
    return columns->costs[lit] >= 0 ? LIT_TRUE : NO_LIT;
  LitSpan rivals = lists_at(&columns->incidence.rows, column.data->row);
  FOR_EACH (entry, column) {
    if (lists_at(&columns->incidence.rows, entry->row).size < rivals.size)
      rivals = lists_at(&columns->incidence.rows, entry->row);
  }
  rivals.size = MIN(rivals.size, MOST_RIVALS);
  spend(columns->ctx, 6 * (Work)(column.size + rivals.size));
  FOR_EACH (rival, rivals) {
    if (dominates(columns, *rival, lit))
      return *rival;
  }
  return NO_LIT;
}

Lits fix_dominated(Context *parent, const Linear *stated) {
  Lits fixed = {0};
  if (!parent->options->dominance)
    return fixed;
  Context *ctx = context_child(parent);
  Columns columns = columns_of(ctx, stated);
  const Work until =
      work_done(ctx) + MILLISECOND + MIN(TICKS_PER_MEMBER * (Work)stated->addends.size, MOST_WORK);
  const size_t most = MOST_CHECKED_TERMS / (stated->objective.size + 1);
  for (Lit lit = 0; lit < 2 * stated->variables && work_done(ctx) < until && fixed.size < most;
       lit++) {
    const Lit rival = columns.settled[lit_var(lit)] ? NO_LIT : find_rival(&columns, lit);
    if (rival == NO_LIT)
      continue;
    columns.settled[lit_var(lit)] = true;
    PUSH(parent, fixed, lit_not(lit));
    const bool costly = columns.costs[lit] || (rival != LIT_TRUE && columns.costs[rival]);
    if (stated->proof)
      proof_exchange(stated->proof,
                     &(Exchange){lit, rival, columns.exclusion, columns.shaken, costly});
  }
  ctx->statistics->dominated += (int64_t)fixed.size;
  context_free(ctx);
  return fixed;
}
