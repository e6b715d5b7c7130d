#include "method/search/lp/pricing.h"

#include <math.h>

#include "base/options.h"

/* A program is sifted if it has this many times the columns that are worth keeping awake. */
enum { WIDE = 3 };
/* Between reviews, pivots get this many times the work of one: more while all is found well. */
enum { SHORTEST_INTERVAL = 2, LONGEST_INTERVAL = 16 };

static bool is_asleep(const Program *program, uint32_t column) {
  return program->moves.data[column] && !program->variables.data[column].priced;
}

static void start_pricing(Program *program, uint32_t column) {
  program->variables.data[column].priced = true;
  PUSH(program->ctx, program->priced, column);
  FOR_EACH (entry, program->matrix.data[column]) {
    start_pricing_entry(&program->rows.data[entry->index], entry->value, column);
  }
  program->ctx->task->work += 20 + 4 * (Work)program->matrix.data[column].size;
}

static void keep_entries(Constraint *row, const bool *stays) {
  size_t usual = 0;
  size_t other = 0;
  FOR_EACH (column, row->usual_priced) {
    row->usual_priced.data[usual] = *column;
    usual += stays[*column];
  }
  FOR_EACH (entry, row->other_priced) {
    row->other_priced.data[other] = *entry;
    other += stays[entry->index];
  }
  row->usual_priced.size = usual;
  row->other_priced.size = other;
}

/* How far a nonbasic column's reduced cost is on the right side of 0. */
static double room_of(const Program *program, uint32_t column) {
  return program->moves.data[column] * program->reduced.data[column];
}

/* Stops pricing the fixed columns, and those with more room than `horizon`. */
static void stop_pricing(Program *program, double horizon) {
  const Indices before = program->priced;
  bool *stays = NEW_ARRAY(program->ctx, bool, program->columns);
  program->priced.size = 0;
  FOR_EACH (column, before) {
    Variable *variable = &program->variables.data[*column];
    const bool is_free = variable->lower < variable->upper;
    stays[*column] = variable->priced = is_free && room_of(program, *column) <= horizon;
    program->has_sleepers |= is_free && !variable->priced;
    program->priced.data[program->priced.size] = *column;
    program->priced.size += variable->priced;
  }
  Work work = 6 * (Work)before.size;
  FOR_EACH (row, program->rows) {
    work += 8 + (Work)(row->usual_priced.size + 2 * row->other_priced.size);
    keep_entries(row, stays);
  }
  release(stays);
  program->idle_work = 0;
  spend(program->ctx, work);
}

void pricing_drop_fixed(Program *program) {
  if (program->idle_work > 2 * (program->priced.size + program->rows.size))
    stop_pricing(program, INFINITY);
}

/* How many columns are worth keeping awake, or SIZE_MAX. An equation's slack will give way to one.
 */
static size_t working_size(const Program *program) {
  size_t rank = 0;
  FOR_EACH (basic, program->basics) {
    rank += basic->variable < program->columns || basic->lower == basic->upper;
  }
  const size_t percent = (size_t)program->ctx->options->sifting;
  return percent ? 1 + (100 + 2 * rank) * percent / 100 : SIZE_MAX;
}

/* A key that about `wanted` of the keys do not pass, by a sample; INFINITY unless that is few. */
static double horizon_of(Program *program, const Nonzeros *keys, size_t wanted) {
  enum { SAMPLE = 128 };
  if (keys->size / WIDE < wanted)
    return INFINITY;
  Ranked sample[SAMPLE];
  for (size_t i = 0; i < SAMPLE; i++)
    sample[i] = (Ranked){keys->data[i * keys->size / SAMPLE].value, 0};
  sort_ranked(program->ctx, sample, SAMPLE);
  return sample[SAMPLE * wanted / keys->size].key;
}

/* The column's reduced cost must be up to date. */
static void wake(Program *program, uint32_t column) {
  start_pricing(program, column);
  tableau_move(program, column, tableau_choose_bound(program, column));
}

/* Sets `keys` to the room of each column that can move. Returns the least of the sleepers'. */
static double price_sleepers(Program *program, Nonzeros *keys) {
  double least = INFINITY;
  keys->size = 0;
  tableau_spread_duals(program, true);
  for (uint32_t column = 0; column < program->columns; column++) {
    if (!program->moves.data[column])
      continue;
    if (!program->variables.data[column].priced) {
      tableau_price(program, column);
      least = MIN(least, room_of(program, column));
    }
    put_nonzero(keys, room_of(program, column), column);
  }
  tableau_spread_duals(program, false);
  spend(program->ctx, (Work)(program->columns + 6 * keys->size));
  return least;
}

void pricing_tally(Program *program) {
  if (!program->has_sleepers)
    return;
  price_sleepers(program, &program->pivot_row);
  program->sleepers_loss = 0;
  FOR_EACH (key, program->pivot_row) {
    program->sleepers_loss +=
        is_asleep(program, key->index) ? tableau_loss(program, key->index) : 0;
  }
}

bool pricing_review(Program *program) {
  const Work start = work_done(program->ctx);
  const size_t wanted = working_size(program);
  if (!program->has_sleepers && program->priced.size / WIDE < wanted)
    return false;
  FOR_EACH (basic, program->basics) {
    if (basic->variable < program->columns && basic->lower < basic->upper &&
        !program->variables.data[basic->variable].priced)
      start_pricing(program, basic->variable);
  }
  Nonzeros *keys = &program->pivot_row;
  const double least = price_sleepers(program, keys);
  const bool wrong = least < -dual_tolerance(program);
  const double horizon = horizon_of(program, keys, wanted);
  program->has_sleepers = false;
  program->sleepers_loss = 0;
  FOR_EACH (key, *keys) {
    if (key->value <= MAX(horizon, wrong ? least : 0) && is_asleep(program, key->index)) {
      wake(program, key->index);
    } else if (is_asleep(program, key->index)) {
      program->has_sleepers = true;
      program->sleepers_loss += tableau_loss(program, key->index);
    }
  }
  tableau_follow(program);
  program->horizon = MAX(horizon, 20 * dual_perturbation(program));
  if (!wrong && isfinite(horizon) && program->priced.size > 2 * wanted + program->rows.size)
    stop_pricing(program, program->horizon);
  program->unreviewed = 0;
  const Work cost = work_done(program->ctx) - start;
  program->review_interval =
      wrong ? SHORTEST_INTERVAL * cost
            : MIN(2 * program->review_interval + cost, LONGEST_INTERVAL * cost);
  return wrong;
}

bool pricing_refutes_ray(Program *program) {
  if (!program->has_sleepers)
    return false;
  const double sign = violation(&program->basics.data[program->leaving]) > 0 ? 1 : -1;
  double *ray = program->dense.data + program->columns;
  Nonzeros *helpers = &program->pivot_row;
  helpers->size = 0;
  FOR_EACH (entry, program->inverse_row) {
    ray[entry->index] = sign * entry->value;
  }
  for (uint32_t column = 0; column < program->columns; column++) {
    if (!is_asleep(program, column))
      continue;
    const Nonzeros *entries = &program->matrix.data[column];
    const double size =
        program->moves.data[column] * dot_product(entries->data, entries->size, ray);
    if (size > 1e-9)
      put_nonzero(helpers, size, column);
    program->ctx->task->work += 20 + (Work)entries->size;
  }
  tableau_spread_duals(program, true);
  FOR_EACH (helper, *helpers) {
    tableau_price(program, helper->index);
    helper->value = room_of(program, helper->index) / helper->value;
  }
  tableau_spread_duals(program, false);
  const double horizon = horizon_of(program, helpers, working_size(program));
  FOR_EACH (helper, *helpers) {
    if (helper->value <= horizon)
      wake(program, helper->index);
  }
  tableau_follow(program);
  return helpers->size > 0;
}
