#include "method/search/lp/triangle.h"

#define UNRANKED UINT32_MAX

/* A row or column of what is left of the matrix. When it has one entry, `others` names its mate. */
typedef struct Remainder {
  uint32_t size;
  uint32_t others; /* The exclusive or of the indices of its entries. */
} Remainder;

typedef struct Peeling {
  Triangle *triangle;
  const Nonzeros *matrix;
  const uint32_t *basis;
  uint32_t order;
  uint32_t *variable_at;
  bool *ranked; /* By column. */
  Remainder *remainders;
  uint32_t *queue;
} Peeling;

static const Nonzeros *column_of(const Peeling *peeling, uint32_t column) {
  return &peeling->matrix[peeling->basis[column]];
}

static bool is_ranked(const Peeling *peeling, uint32_t row) {
  return peeling->triangle->rank_of_row.data[row] != UNRANKED;
}

static void give_rank(Peeling *peeling, uint32_t row, uint32_t column, uint32_t rank) {
  peeling->triangle->rank_of_row.data[row] = rank;
  peeling->triangle->row_at.data[rank] = row;
  peeling->variable_at[rank] = peeling->basis[column];
  peeling->ranked[column] = true;
}

/* Returns whether one entry is left. */
static bool strike(Remainder *remainder, uint32_t index) {
  remainder->others ^= index;
  return --remainder->size == 1;
}

static void transpose(Context *ctx, const Lines *lines, Lines *result, uint32_t order) {
  result->starts.size = 0;
  RESIZE(ctx, result->starts, order + 2);
  RESERVE(ctx, result->entries, lines->entries.size + 1);
  uint32_t *starts = result->starts.data;
  FOR_EACH (entry, lines->entries) {
    starts[entry->index + 2]++;
  }
  for (uint32_t i = 0; i < order; i++)
    starts[i + 2] += starts[i + 1];
  for (uint32_t line = 0; line < order; line++)
    for (uint32_t i = lines->starts.data[line]; i < lines->starts.data[line + 1]; i++) {
      const Nonzero entry = lines->entries.data[i];
      result->entries.data[starts[entry.index + 1]++] = (Nonzero){entry.value, line};
    }
}

/* The slacks go first, so that their rows, which are most of the matrix, are never transposed. */
static void peel_unit_columns(Peeling *peeling) {
  for (uint32_t column = 0; column < peeling->order; column++) {
    const Nonzeros *entries = column_of(peeling, column);
    if (entries->size == 1 && entries->data[0].value == 1 &&
        !is_ranked(peeling, entries->data[0].index))
      give_rank(peeling, entries->data[0].index, column, --peeling->triangle->end);
  }
  peeling->triangle->units = peeling->triangle->end;
}

static void copy_remainder(Context *ctx, const Peeling *peeling, Lines *columns) {
  columns->entries.size = 0;
  for (uint32_t column = 0; column < peeling->order; column++) {
    columns->starts.data[column] = (uint32_t)columns->entries.size;
    if (peeling->ranked[column])
      continue;
    const Nonzeros *entries = column_of(peeling, column);
    RESERVE(ctx, columns->entries, columns->entries.size + entries->size);
    FOR_EACH (entry, *entries) {
      if (!is_ranked(peeling, entry->index))
        put_nonzero(&columns->entries, entry->value, entry->index);
    }
  }
  columns->starts.data[peeling->order] = (uint32_t)columns->entries.size;
}

/* Singleton columns get the last ranks, or singleton rows the first. `lines` are those that may be
 * singletons, and `crossing` is their transpose. */
static void peel(Peeling *peeling, const Lines *lines, const Lines *crossing, bool by_rows) {
  Triangle *triangle = peeling->triangle;
  Remainder *remainders = peeling->remainders;
  uint32_t queued = 0;
  for (uint32_t line = 0; line < peeling->order; line++) {
    remainders[line] = (Remainder){0};
    for (uint32_t i = lines->starts.data[line]; i < lines->starts.data[line + 1]; i++) {
      remainders[line].size++;
      remainders[line].others ^= lines->entries.data[i].index;
    }
    if (remainders[line].size == 1 && !(by_rows && is_ranked(peeling, line)))
      peeling->queue[queued++] = line;
  }
  for (uint32_t next = 0; next < queued; next++) {
    const uint32_t line = peeling->queue[next];
    const uint32_t mate = remainders[line].others;
    if (remainders[line].size != 1)
      continue;
    if (by_rows)
      give_rank(peeling, line, mate, triangle->first++);
    else
      give_rank(peeling, mate, line, --triangle->end);
    for (uint32_t i = crossing->starts.data[mate]; i < crossing->starts.data[mate + 1]; i++) {
      const uint32_t other = crossing->entries.data[i].index;
      if (strike(&remainders[other], mate) && !(by_rows && is_ranked(peeling, other)))
        peeling->queue[queued++] = other;
    }
  }
}

static void rank_nucleus(Peeling *peeling) {
  uint32_t row = 0;
  uint32_t column = 0;
  for (uint32_t rank = peeling->triangle->first; rank < peeling->triangle->end; rank++) {
    while (is_ranked(peeling, row))
      row++;
    while (peeling->ranked[column])
      column++;
    give_rank(peeling, row, column, rank);
  }
}

/* Deals a column's entries to the diagonal, the nucleus and the rest. Returns false if neither of
 * the first two gets any. */
static bool deal_column(Context *ctx, Triangle *triangle, const Nonzeros *entries, uint32_t rank) {
  Nonzeros *inner = &triangle->nucleus.entries;
  Nonzeros *outer = &triangle->columns.entries;
  const bool in_nucleus = rank >= triangle->first && rank < triangle->end;
  const size_t before = inner->size;
  double diagonal = 1;
  RESERVE(ctx, *inner, inner->size + entries->size);
  RESERVE(ctx, *outer, outer->size + entries->size + 1);
  FOR_EACH (entry, *entries) {
    const uint32_t row = triangle->rank_of_row.data[entry->index];
    if (in_nucleus && row < triangle->end)
      put_nonzero(inner, entry->value, row - triangle->first);
    else if (row == rank)
      diagonal = entry->value;
    else
      put_nonzero(outer, entry->value, row);
  }
  triangle->reciprocals.data[rank] = 1 / diagonal;
  triangle->columns.starts.data[rank + 1] = (uint32_t)outer->size;
  if (in_nucleus)
    PUSH(ctx, triangle->nucleus.starts, (uint32_t)inner->size);
  return !in_nucleus || inner->size > before;
}

bool triangle_arrange(Context *ctx, Triangle *triangle, const Nonzeros *columns, uint32_t *basis,
                      uint32_t order) {
  RESIZE(ctx, triangle->rank_of_row, order);
  RESIZE(ctx, triangle->row_at, order);
  RESIZE(ctx, triangle->reciprocals, order);
  RESIZE(ctx, triangle->columns.starts, order + 1);
  FOR_EACH (rank, triangle->rank_of_row) {
    *rank = UNRANKED;
  }
  triangle->first = 0;
  triangle->end = order;
  Context *scratch = context_child(ctx);
  Peeling peeling = {.triangle = triangle,
                     .matrix = columns,
                     .basis = basis,
                     .order = order,
                     .variable_at = NEW_ARRAY(scratch, uint32_t, order),
                     .ranked = NEW_ARRAY(scratch, bool, order),
                     .remainders = NEW_ARRAY(scratch, Remainder, order),
                     .queue = NEW_ARRAY(scratch, uint32_t, order)};
  peel_unit_columns(&peeling);
  copy_remainder(ctx, &peeling, &triangle->columns);
  transpose(ctx, &triangle->columns, &triangle->rows, order);
  peel(&peeling, &triangle->columns, &triangle->rows, false);
  peel(&peeling, &triangle->rows, &triangle->columns, true);
  rank_nucleus(&peeling);
  memcpy(basis, peeling.variable_at, order * sizeof(uint32_t));
  context_free(scratch);

  const size_t peeled = triangle->columns.entries.size;
  triangle->columns.entries.size = triangle->nucleus.entries.size = 0;
  triangle->nucleus.starts.size = 0;
  PUSH(ctx, triangle->nucleus.starts, 0);
  bool regular = true;
  for (uint32_t rank = 0; rank < order; rank++)
    regular &= deal_column(ctx, triangle, &columns[basis[rank]], rank);
  transpose(ctx, &triangle->columns, &triangle->rows, order);
  spend(ctx,
        500 + 60 * (Work)order + 20 * (Work)peeled + 14 * (Work)triangle->columns.entries.size);
  return regular;
}
