/* The best solution that any search of a base model, or of one derived from it, has found. */
#ifndef SIGTAU_METHOD_INTEGER_CHAMPION_H
#define SIGTAU_METHOD_INTEGER_CHAMPION_H

#include "method/integer/model.h"

typedef struct Champion {
  Context *ctx;
  const Model *base;
  Int128 step; /* Any two values of the objective differ by a multiple of this. */

  /* The highest value that is still wanted, or NO_SIDE. It may fall without a solution. */
  Int128 limit;
  bool found;
  int64_t *values;  /* In the base. */
  uint64_t version; /* Rises whenever the values change. */

  /* Called with each better solution. */
  void (*on_solution)(void *data, const int64_t *values);
  void *data;
  int64_t *restored;
} Champion;

Champion *champion_new(Context *ctx, const Model *base);
/* From now on only values below the cutoff are wanted. */
void champion_lower_cutoff(Champion *champion, Int128 cutoff);
/* Keeps the point if it solves the model within the limit, and returns whether it did. */
bool champion_offer(Champion *champion, const Model *model, const int64_t *values);

/* The least value that the objective can take from `bound` on. */
static inline Int128 champion_round_up(const Champion *champion, Int128 bound) {
  const Int128 offset = champion->base->offset;
  return offset + wide_ceil(bound - offset, champion->step) * champion->step;
}

#endif
