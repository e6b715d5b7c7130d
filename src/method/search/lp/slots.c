#include "method/search/lp/slots.h"

#include <math.h>

enum { SPARE_SLOTS = 16 };

void slots_add(Program *program) {
  Context *ctx = program->ctx;
  const uint32_t slot = (uint32_t)program->rows.size;
  PUSH(ctx, program->rows, (Constraint){.name = NOWHERE});
  PUSH(ctx, program->variables, (Variable){-INFINITY, INFINITY, .weight = 1, .place = slot});
  PUSH(ctx, program->values, 0);
  PUSH(ctx, program->reduced, 0);
  PUSH(ctx, program->moves, 0);
  PUSH(ctx, program->basics, (Basic){.weight = 1, .variable = program->columns + slot});
  PUSH(ctx, program->matrix, (Nonzeros){0});
  PUSH(ctx, LAST(program->matrix), (Nonzero){1, slot});
  PUSH(ctx, program->unused, slot);
  program->stale |= STALE_FACTORS;
}

void slots_purge(Program *program) {
  double *purged = program->dense.data;
  FOR_EACH (slot, program->removed) {
    FOR_EACH (entry, program->rows.data[*slot].entries) {
      if (purged[entry->index] != 0)
        continue;
      purged[entry->index] = 1;
      Nonzeros *column = &program->matrix.data[entry->index];
      const Nonzeros all = *column;
      column->size = 0;
      FOR_EACH (other, all) {
        if (program->rows.data[other->index].name != NOWHERE)
          put_nonzero(column, other->value, other->index);
      }
      program->ctx->task->work += 15 + 3 * (Work)all.size;
    }
  }
  FOR_EACH (slot, program->removed) {
    Constraint *row = &program->rows.data[*slot];
    FOR_EACH (entry, row->entries) {
      purged[entry->index] = 0;
    }
    row->entries.size = row->usual_priced.size = row->other_priced.size = 0;
    PUSH(program->ctx, program->unused, *slot);
  }
  program->removed.size = 0;
}

/* Exchanges a row with an unused slot, whose slack is basic. */
static void move_row(Program *program, uint32_t from, uint32_t to) {
  const uint32_t source = program->columns + from;
  const uint32_t target = program->columns + to;
  SWAP(program->rows.data[from], program->rows.data[to]);
  program->variables.data[target] = program->variables.data[source];
  program->moves.data[target] = program->moves.data[source];
  program->slot_of.data[program->rows.data[to].name] = to + 1;
}

void slots_pack(Program *program) {
  const uint32_t used = (uint32_t)(program->rows.size - program->unused.size);
  const uint32_t kept = used + used / 8 + SPARE_SLOTS;
  if (program->rows.size <= kept + used / 4 + SPARE_SLOTS)
    return;
  uint32_t *moved = NEW_ARRAY(program->ctx, uint32_t, program->rows.size);
  for (uint32_t slot = 0, unused = 0; slot < program->rows.size; slot++) {
    moved[slot] = slot;
    if (slot < kept || program->rows.data[slot].name == NOWHERE)
      continue;
    while (program->rows.data[unused].name != NOWHERE)
      unused++;
    move_row(program, slot, moved[slot] = unused);
  }
  for (uint32_t column = 0; column < program->columns; column++) {
    FOR_EACH (entry, program->matrix.data[column]) {
      entry->index = moved[entry->index];
    }
    spend(program->ctx, 4 + (Work)program->matrix.data[column].size);
  }
  release(moved);
  while (program->rows.size > kept) {
    Constraint row = POP(program->rows);
    RELEASE(row.entries);
    RELEASE(row.usual_priced);
    RELEASE(row.other_priced);
    release(POP(program->matrix).data);
  }
  program->variables.size = program->values.size = program->matrix.size;
  program->reduced.size = program->moves.size = program->matrix.size;
  program->basics.size = kept;
  program->unused.size = program->history.size = 0;
  for (uint32_t slot = 0; slot < kept; slot++)
    if (program->rows.data[slot].name == NOWHERE)
      PUSH(program->ctx, program->unused, slot);
}
