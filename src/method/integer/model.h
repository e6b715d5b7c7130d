/* An integer program: minimize a linear function of bounded integer columns, subject to ranged rows
 * and to products. Presolve, restarts and neighbourhoods derive one model from another, and each
 * knows the way back to the first, its *base*. A solution has the same value in all of them.
 *
 * No arithmetic on a model can overflow. Bounds, ranges and coefficients lie below 2^62, and the
 * terms of a row or of the objective add up, in absolute value, to less than MAGNITUDE_LIMIT. */
#ifndef SIGTAU_METHOD_INTEGER_MODEL_H
#define SIGTAU_METHOD_INTEGER_MODEL_H

#include "base/integer.h"
#include "base/vector.h"

typedef uint32_t Column;
#define NO_COLUMN UINT32_MAX

#define MAGNITUDE_LIMIT 0x1p118
/* The high side of a row that has none. Its negative is a missing low side. */
#define NO_SIDE ((Int128)1 << 124)

typedef struct Range {
  int64_t low;
  int64_t high;
} Range;

typedef struct WideRange {
  Int128 low;
  Int128 high;
} WideRange;

typedef struct Entry {
  int64_t coef;
  Column column;
} Entry;

typedef VECTOR(Entry) Entries;

typedef struct EntrySpan {
  Entry *data;
  size_t size;
} EntrySpan;

#define ENTRIES(entries) ((EntrySpan){(entries).data, (entries).size})

/* Its entries have ascending columns, and no coefficient is zero. */
typedef struct RangedRow {
  WideRange sides;
  EntrySpan entries;
} RangedRow;

/* `result = left * right`. None of the three is ever negative, and the factors may be one. */
typedef struct Multiplication {
  Column result;
  Column left;
  Column right;
} Multiplication;

/* A column of the base that a model has lost is `constant` plus these entries, modulo 2^64. */
typedef struct Recovery {
  Column column;
  uint64_t constant;
  EntrySpan entries;
} Recovery;

typedef struct ModelColumn {
  Range range;
  int64_t cost;
  Column source; /* The base's column, whose value is this one's plus `shift`. */
  int64_t shift;
} ModelColumn;

typedef struct Model {
  Context *ctx; /* Its own: freeing this frees the model. */
  VECTOR(ModelColumn) columns;
  VECTOR(RangedRow) rows;
  VECTOR(Multiplication) products;
  Int128 offset; /* Of the objective. */

  const struct Model *parent;  /* It must outlive this one. */
  VECTOR(Recovery) recoveries; /* To be applied last first, and then the parent's. */
} Model;

/* An entry, seen from its column. */
typedef struct Occurrence {
  int64_t coef;
  uint32_t row;
} Occurrence;

typedef VECTOR(Occurrence) Occurrences;

Model *model_new(Context *parent);
/* A copy whose parent is `model`. */
Model *model_derive(Context *parent, const Model *model);
Column model_add_column(Model *model, Range range);
void model_add_row(Model *model, EntrySpan entries, WideRange sides);
/* Takes out a column that occurs no more, and records that it is `constant` plus the entries. */
void model_record(Model *model, Column column, Int128 constant, EntrySpan entries);
/* Moves the origin to this point. It must lie within the ranges, and be 0 in every product. */
void model_move_origin(Model *model, const int64_t *origin);

/* Each is an array by column, in `ctx`. */
Occurrences *model_occurrences(Context *ctx, const Model *model);
bool *model_multiplied(Context *ctx, const Model *model);

/* The objective, without its offset. */
Entries model_costs(Context *ctx, const Model *model);

/* Whether so many columns are 0-1 that the wide ones probably follow from them, as start times do
 * from an order. */
bool wide_columns_follow(const Model *model);
size_t model_size(const Model *model);
/* The values that the entries can add up to, and an upper estimate of their absolute sum. */
WideRange entries_range(const Model *model, EntrySpan entries);
double entries_magnitude(const Model *model, EntrySpan entries);
double objective_magnitude(const Model *model);
double entries_norm(EntrySpan entries);
Int128 entries_value(EntrySpan entries, const int64_t *values);

Int128 model_value(const Model *model, const int64_t *values);
bool model_satisfied(const Model *model, const int64_t *values);
/* Turns a solution into one of the base. */
void model_restore(const Model *model, const int64_t *values, int64_t *base_values);
/* The point within the ranges that is nearest to one of the base. */
void model_project(const Model *model, const int64_t *base_values, int64_t *values);

static inline Column model_columns(const Model *model) {
  return (Column)model->columns.size;
}

static inline Range model_range(const Model *model, Column column) {
  return model->columns.data[column].range;
}

static inline int64_t range_width(Range range) {
  return range.high - range.low;
}

/* Whether it has too many values to try one at a time. */
static inline bool is_wide(Range range) {
  return range_width(range) > 8;
}

static inline int64_t range_magnitude(Range range) {
  return MAX(range.high, -range.low);
}

static inline int64_t range_clamp(Range range, Int128 value) {
  return (int64_t)MAX(range.low, MIN(value, range.high));
}

static inline bool has_low(WideRange sides) {
  return sides.low > -NO_SIDE;
}

static inline bool has_high(WideRange sides) {
  return sides.high < NO_SIDE;
}

/* Moves the sides that there are. */
static inline WideRange sides_plus(WideRange sides, Int128 shift) {
  return (WideRange){sides.low + (has_low(sides) ? shift : 0),
                     sides.high + (has_high(sides) ? shift : 0)};
}

static inline Int128 wide_abs(Int128 a) {
  return a < 0 ? -a : a;
}

static inline bool wide_is_small(Int128 a) {
  return a >= -INT_SMALL_MAX && a <= INT_SMALL_MAX;
}

static inline double wide_to_double(Int128 a) {
  return a == (int64_t)a ? (double)(int64_t)a : (double)a;
}

/* Both take a positive divisor. */
static inline Int128 wide_floor(Int128 a, Int128 divisor) {
  if (divisor == 1)
    return a;
  if (a == (int64_t)a && divisor == (int64_t)divisor)
    return (int64_t)a / (int64_t)divisor - ((int64_t)a % (int64_t)divisor < 0);
  return a / divisor - (a % divisor < 0);
}

static inline Int128 wide_ceil(Int128 a, Int128 divisor) {
  return -wide_floor(-a, divisor);
}

#endif
