/* Zero-half cuts: half the sum of some rows, rounded. Gaussian elimination modulo 2 looks for sets
 * of nearly tight rows whose fractional variables cancel and whose degree is odd. */
#include "base/bitset.h"
#include "method/search/lp/families.h"
#include "method/search/lp/rounding.h"

enum { MOST_ROWS = 1024, MOST_COLUMNS = 1024, NO_COLUMN = -1 };
#define LARGEST_COST 0.9

/* A set of rows, added up modulo 2. */
typedef struct Parity {
  uint64_t *bits; /* The columns with an odd coefficient, then the rows in the set. */
  double slack;
  bool odd;
  bool pivoted;
} Parity;

typedef struct System {
  Round *round;
  int *column_of; /* By variable. */
  size_t columns;
  size_t column_words;
  size_t words;
  Indices rows;
  VECTOR(Parity) parities;
} System;

static void add_row(System *system, uint32_t number) {
  const Round *round = system->round;
  const Inequality row = rows_at(&round->relaxation->pool, number);
  Parity parity = {.slack = MAX(excess_at(row, round->point), 0), .odd = row.degree & 1};
  spend(round->ctx, 8 * (Work)row.size);
  if (parity.slack >= LARGEST_COST)
    return;
  parity.bits = NEW_ARRAY(round->ctx, uint64_t, system->words);
  bool fractional = false;
  FOR_EACH (summand, row) {
    const int column = system->column_of[lit_var(summand->lit)];
    if (summand->coef % 2 == 0)
      continue;
    parity.odd ^= round->point[summand->lit] > 0.5;
    if (column != NO_COLUMN)
      bitset_add(parity.bits, (size_t)column);
    fractional |= column != NO_COLUMN;
  }
  if (!fractional && !parity.odd) {
    release(parity.bits);
    return;
  }
  bitset_add(parity.bits + system->column_words, system->rows.size);
  PUSH(round->ctx, system->rows, number);
  PUSH(round->ctx, system->parities, parity);
}

/* Clears the column from all other sets, using the tightest set that has it. */
static void eliminate(System *system, size_t column) {
  Parity *pivot = NULL;
  FOR_EACH (parity, system->parities) {
    if (!parity->pivoted && bitset_has(parity->bits, column) &&
        (!pivot || parity->slack < pivot->slack))
      pivot = parity;
  }
  if (!pivot || pivot->slack > INTEGRALITY)
    return;
  pivot->pivoted = true;
  Work work = 8 * (Work)system->parities.size;
  FOR_EACH (parity, system->parities) {
    if (parity == pivot || !bitset_has(parity->bits, column))
      continue;
    for (size_t word = 0; word < system->words; word++)
      parity->bits[word] ^= pivot->bits[word];
    parity->odd ^= pivot->odd;
    work += (Work)system->words;
  }
  spend(system->round->ctx, work);
}

/* The rounding is violated by half of what this leaves of 1. */
static double cost_of(const System *system, const Parity *parity) {
  const Round *round = system->round;
  double cost = parity->slack;
  for (size_t word = 0; word < system->column_words && cost < LARGEST_COST; word++) {
    for (uint64_t bits = parity->bits[word]; bits; bits &= bits - 1) {
      const Var var = round->fractional.data[WORD_BITS * word + word_first(bits)];
      cost += MIN(round->point[make_lit(var, false)], round->point[make_lit(var, true)]);
    }
  }
  return cost;
}

static void propose_sets(System *system) {
  Round *round = system->round;
  Multiples multiples = {0};
  FOR_EACH (parity, system->parities) {
    if (!parity->odd || cost_of(system, parity) >= LARGEST_COST || !has_time(round))
      continue;
    multiples.size = 0;
    for (size_t i = 0; i < system->rows.size; i++)
      if (bitset_has(parity->bits + system->column_words, i))
        PUSH(round->ctx, multiples, (Multiple){1, system->rows.data[i]});
    propose_rounding(round, &multiples, 2);
  }
}

static void separate(void *state, Round *round) {
  const Relaxation *relaxation = state;
  const Simplex *simplex = relaxation->simplex;
  System system = {.round = round, .columns = MIN(round->fractional.size, MOST_COLUMNS)};
  system.column_words = bitset_words(system.columns);
  system.words = system.column_words + bitset_words(MIN(simplex->rows.size, MOST_ROWS));
  system.column_of = NEW_ARRAY(round->ctx, int, relaxation->linear->variables);
  for (Var var = 0; var < relaxation->linear->variables; var++)
    system.column_of[var] = NO_COLUMN;
  for (size_t column = 0; column < system.columns; column++)
    system.column_of[round->fractional.data[column]] = (int)column;
  for (size_t i = 0; i < simplex->rows.size && system.rows.size < MOST_ROWS; i++)
    if (relaxation->pool.rows.data[simplex->rows.data[i]].largest < 100)
      add_row(&system, simplex->rows.data[i]);
  for (size_t column = 0; column < system.columns; column++)
    eliminate(&system, column);
  propose_sets(&system);
}

static void *start(Context *ctx, Relaxation *relaxation) {
  return ctx->options->zero_half_cuts ? relaxation : NULL;
}

const Separator zero_half_separator = {start, separate, false};
