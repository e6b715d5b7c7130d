/* A solve works in one dense vector, by rank. A flag for each block of it says whether the block
 * may hold anything but zeros, so a sparse solve reads little more than the flags. */
#include "method/search/lp/factors.h"

#include <math.h>

#include "base/kernel.h"
#include "method/search/lp/nucleus.h"
#include "method/search/lp/triangle.h"

enum { BLOCK = 16 };
/* An eta vector is stored in full if more than one entry in this many is not zero. */
enum { DENSE_RATIO = 8 };

typedef struct Eta {
  uint32_t place;
  bool dense;
  bool is_row;       /* Whether the entries are a new row, and not a new column. */
  double reciprocal; /* Of the pivot, which is not among the entries. */
  size_t first;      /* In `numbers` if it is dense, else in `entries`. */
  size_t size;
} Eta;

struct Factors {
  Context *ctx;
  VectorLevel level;
  uint32_t order;
  Triangle triangle;
  Nucleus *nucleus;
  VECTOR(Eta) etas;
  Nonzeros entries;
  VECTOR(double) numbers;
  Work overhead;
  VECTOR(double) vector; /* All zero between solves, as are the flags. */
  VECTOR(bool) flags;
  Indices support; /* In a transposed solve: the places that are not zero. */
};

Factors *factors_new(Context *ctx) {
  Factors *factors = NEW(ctx, Factors);
  factors->ctx = ctx;
  factors->level = vector_level(ctx);
  factors->nucleus = nucleus_new(ctx);
  return factors;
}

static bool has_nucleus(const Factors *factors) {
  return factors->triangle.first < factors->triangle.end;
}

bool factors_build(Factors *factors, const Nonzeros *columns, uint32_t *basis, uint32_t order) {
  Context *ctx = factors->ctx;
  Triangle *triangle = &factors->triangle;
  factors->order = order;
  factors->overhead = 0;
  factors_rewind(factors, 0);
  RESIZE(ctx, factors->flags, order / BLOCK + 1);
  RESIZE(ctx, factors->vector, factors->flags.size * BLOCK);
  return triangle_arrange(ctx, triangle, columns, basis, order) &&
         (!has_nucleus(factors) ||
          nucleus_factorize(factors->nucleus, triangle->end - triangle->first,
                            triangle->nucleus.starts.data, triangle->nucleus.entries.data));
}

bool factors_are_void(const Factors *factors) {
  return has_nucleus(factors) && nucleus_is_void(factors->nucleus);
}

static inline void subtract_sparse(double *restrict vector, bool *restrict flags, double factor,
                                   const Nonzero *entries, size_t size) {
  for (size_t i = 0; i < size; i++) {
    const uint32_t index = entries[i].index;
    vector[index] -= factor * entries[i].value;
    flags[index / BLOCK] = true;
  }
}

KERNEL_BODY void subtract_blocks(double *restrict vector, double factor,
                                 const double *restrict numbers, size_t blocks) {
  for (size_t block = 0; block < blocks; block++, vector += BLOCK, numbers += BLOCK)
    for (size_t i = 0; i < BLOCK; i++)
      vector[i] -= factor * numbers[i];
}

DEFINE_KERNEL(void, subtract_dense,
              (double *restrict vector, double factor, const double *restrict numbers,
               size_t blocks),
              subtract_blocks(vector, factor, numbers, blocks))

/* Settles the unknown of one rank, and takes it out of the others. Returns the work. */
static inline Work substitute(Factors *factors, const Lines *lines, uint32_t rank) {
  double *vector = factors->vector.data;
  if (fabs(vector[rank]) <= NEGLIGIBLE)
    return 1;
  vector[rank] *= factors->triangle.reciprocals.data[rank];
  const uint32_t first = lines->starts.data[rank];
  const uint32_t size = lines->starts.data[rank + 1] - first;
  subtract_sparse(vector, factors->flags.data, vector[rank], lines->entries.data + first, size);
  return 10 + 3 * (Work)size / 2;
}

static void substitute_forward(Factors *factors, uint32_t from, uint32_t to) {
  Work work = 0;
  for (uint32_t rank = from; rank < to;) {
    const uint32_t end = MIN((rank / BLOCK + 1) * BLOCK, to);
    if (factors->flags.data[rank / BLOCK])
      for (; rank < end; rank++)
        work += substitute(factors, &factors->triangle.columns, rank);
    rank = end;
  }
  factors->ctx->task->work += work + (to - from) / BLOCK;
}

static void substitute_backward(Factors *factors, uint32_t from, uint32_t to) {
  Work work = 0;
  for (uint32_t rank = to; rank > from;) {
    const uint32_t end = MAX((rank - 1) / BLOCK * BLOCK, from);
    if (factors->flags.data[end / BLOCK])
      while (rank > end)
        work += substitute(factors, &factors->triangle.rows, --rank);
    rank = end;
  }
  factors->ctx->task->work += work + (to - from) / BLOCK;
}

static void solve_nucleus(Factors *factors, bool transposed) {
  const uint32_t first = factors->triangle.first;
  const uint32_t end = factors->triangle.end;
  uint32_t rank = first;
  while (rank < end && fabs(factors->vector.data[rank]) <= NEGLIGIBLE)
    rank = factors->flags.data[rank / BLOCK] ? rank + 1 : (rank / BLOCK + 1) * BLOCK;
  if (rank >= end)
    return;
  nucleus_solve(factors->nucleus, factors->vector.data + first, transposed);
  memset(factors->flags.data + first / BLOCK, true, (end - 1) / BLOCK - first / BLOCK + 1);
}

/* Moves the vector into the result. */
static void gather(Factors *factors, Nonzeros *result) {
  double *vector = factors->vector.data;
  Nonzero *entries = result->data;
  size_t size = 0;
  Work work = 30 + (Work)factors->flags.size;
  for (uint32_t block = 0; block < factors->flags.size; block++) {
    if (!factors->flags.data[block])
      continue;
    factors->flags.data[block] = false;
    const uint32_t end = MIN((block + 1) * BLOCK, factors->order);
    for (uint32_t rank = block * BLOCK; rank < end; rank++) {
      entries[size] = (Nonzero){vector[rank], rank};
      size += fabs(vector[rank]) > NEGLIGIBLE;
      vector[rank] = 0;
    }
    work += 3 * BLOCK / 2;
  }
  result->size = size;
  factors->ctx->task->work += work;
}

static void count_overhead(Factors *factors, Work work) {
  factors->overhead += work;
  factors->ctx->task->work += work;
}

static void apply_etas(Factors *factors) {
  double *vector = factors->vector.data;
  bool filled = false;
  Work work = 3 * (Work)factors->etas.size;
  FOR_EACH (eta, factors->etas) {
    if (eta->is_row) {
      vector[eta->place] -= dot_product(factors->entries.data + eta->first, eta->size, vector);
      factors->flags.data[eta->place / BLOCK] = true;
      work += 8 + (Work)eta->size;
      continue;
    }
    if (fabs(vector[eta->place]) <= NEGLIGIBLE)
      continue;
    const double factor = vector[eta->place] *= eta->reciprocal;
    if (eta->dense)
      subtract_dense[factors->level](vector, factor, factors->numbers.data + eta->first,
                                     factors->flags.size);
    else
      subtract_sparse(vector, factors->flags.data, factor, factors->entries.data + eta->first,
                      eta->size);
    filled |= eta->dense;
    work += 10 + (Work)(eta->dense ? eta->size / 4 : 3 * eta->size / 2);
  }
  if (filled)
    memset(factors->flags.data, true, factors->flags.size);
  count_overhead(factors, work);
}

void factors_solve(Factors *factors, const Nonzeros *by_row, Nonzeros *by_place) {
  FOR_EACH (entry, *by_row) {
    const uint32_t rank = factors->triangle.rank_of_row.data[entry->index];
    factors->vector.data[rank] += entry->value;
    factors->flags.data[rank / BLOCK] = true;
  }
  factors->ctx->task->work += 2 * (Work)by_row->size;
  substitute_forward(factors, 0, factors->triangle.first);
  solve_nucleus(factors, false);
  substitute_forward(factors, factors->triangle.first, factors->triangle.units);
  apply_etas(factors);
  gather(factors, by_place);
}

/* An entry that cancels keeps a trace, lest it be listed twice. */
static inline void set_supported(Factors *factors, uint32_t place, double value) {
  if (factors->vector.data[place] != 0) {
    factors->vector.data[place] = value != 0 ? value : 1e-100;
  } else if (fabs(value) > NEGLIGIBLE) {
    factors->vector.data[place] = value;
    factors->support.data[factors->support.size++] = place;
  }
}

/* A column's eta vector changes one entry, so the support stays small. Returns the work. */
static Work apply_transposed(Factors *factors, const Eta *eta) {
  const double *vector = factors->vector.data;
  const double own = vector[eta->place];
  if (eta->is_row) {
    const size_t size = fabs(own) > NEGLIGIBLE ? eta->size : 0;
    for (size_t i = eta->first; i < eta->first + size; i++) {
      const Nonzero entry = factors->entries.data[i];
      set_supported(factors, entry.index, vector[entry.index] - own * entry.value);
    }
    return 4 + 4 * (Work)size;
  }
  double sum = 0;
  if (eta->dense) {
    FOR_EACH (place, factors->support) {
      sum += factors->numbers.data[eta->first + *place] * vector[*place];
    }
  } else {
    sum = dot_product(factors->entries.data + eta->first, eta->size, vector);
  }
  set_supported(factors, eta->place, (own - sum) * eta->reciprocal);
  return 8 + (Work)(eta->dense ? 2 * factors->support.size : eta->size);
}

void factors_solve_transposed(Factors *factors, const Nonzeros *by_place, Nonzeros *by_row) {
  RESERVE(factors->ctx, factors->support, factors->order);
  factors->support.size = 0;
  FOR_EACH (entry, *by_place) {
    factors->vector.data[entry->index] = entry->value;
    if (entry->value != 0)
      factors->support.data[factors->support.size++] = entry->index;
  }
  for (size_t i = factors->etas.size; i-- > 0;)
    count_overhead(factors, apply_transposed(factors, &factors->etas.data[i]));
  FOR_EACH (place, factors->support) {
    factors->flags.data[*place / BLOCK] = true;
  }
  const Triangle *triangle = &factors->triangle;
  substitute_backward(factors, triangle->end, factors->order);
  solve_nucleus(factors, true);
  substitute_backward(factors, 0, triangle->end);
  gather(factors, by_row);
  FOR_EACH (entry, *by_row) {
    entry->index = triangle->row_at.data[entry->index];
  }
}

void factors_update(Factors *factors, uint32_t place, double pivot, const Nonzeros *solved) {
  Context *ctx = factors->ctx;
  Eta eta = {place, DENSE_RATIO * solved->size > factors->order, .reciprocal = 1 / pivot};
  if (eta.dense) {
    eta.first = factors->numbers.size;
    eta.size = factors->vector.size;
    RESIZE(ctx, factors->numbers, eta.first + eta.size);
    FOR_EACH (entry, *solved) {
      factors->numbers.data[eta.first + entry->index] = entry->value;
    }
    factors->numbers.data[eta.first + place] = 0;
  } else {
    eta.first = factors->entries.size;
    RESERVE(ctx, factors->entries, eta.first + solved->size);
    FOR_EACH (entry, *solved) {
      if (entry->index != place)
        put_nonzero(&factors->entries, entry->value, entry->index);
    }
    eta.size = factors->entries.size - eta.first;
  }
  PUSH(ctx, factors->etas, eta);
  ctx->task->work += 2 * (Work)solved->size;
}

void factors_add_row(Factors *factors, uint32_t place, const Nonzeros *by_place) {
  PUSH(factors->ctx, factors->etas,
       (Eta){place, .is_row = true, .first = factors->entries.size, .size = by_place->size});
  APPEND(factors->ctx, factors->entries, by_place->data, by_place->size);
}

size_t factors_updates(const Factors *factors) {
  return factors->etas.size;
}

void factors_rewind(Factors *factors, size_t updates) {
  while (factors->etas.size > updates) {
    const Eta eta = POP(factors->etas);
    *(eta.dense ? &factors->numbers.size : &factors->entries.size) = eta.first;
  }
}

Work factors_overhead(const Factors *factors) {
  return factors->overhead;
}
