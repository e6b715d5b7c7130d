/* Integers of any size: a machine word, or GMP limbs once the value outgrows it.
 *
 * All zeros is the number 0. An `Int` passed or returned by value is borrowed. A destination owns
 * its limbs, is overwritten, and may be one of the operands; new limbs come from `ctx`. To keep a
 * borrowed value, use `int_set` or `int_copy`. Limbs go with their context, so only long loops need
 * `int_clear`. GMP cannot recover from exhausted memory, so a result that would pass INT_MAX_BITS
 * fails with STATUS_TOO_LARGE before it is computed. */
#ifndef SIGTAU_BASE_INTEGER_H
#define SIGTAU_BASE_INTEGER_H

#include "base/context.h"

__extension__ typedef __int128 Int128;

/* `word` is the value if it lies within ±INT_SMALL_MAX, and an encoded address otherwise. */
typedef struct Int {
  int64_t word;
} Int;

enum { LIMB_BITS = 64 };

#define INT_SMALL_MAX ((INT64_C(1) << 62) - 1)
#define INT_MAX_BITS ((size_t)1 << 28)
/* A value known to lie within ±INT_SMALL_MAX. */
#define SMALL(value) ((Int){(value)})

static inline bool int_is_small(Int a) {
  return a.word <= INT_SMALL_MAX;
}

static inline bool fits_small(int64_t value) {
  return value >= -INT_SMALL_MAX && value <= INT_SMALL_MAX;
}

static inline bool int_is_zero(Int a) {
  return a.word == 0;
}

static inline bool int_is_one(Int a) {
  return a.word == 1;
}

/* The general cases of the inline functions below. */
int int_compare_big(Int a, Int b);
void int_clear_big(Int *a);
void int_set_big(Context *ctx, Int *result, Int a);
void int_add_big(Context *ctx, Int *result, Int a, Int b);
void int_sub_big(Context *ctx, Int *result, Int a, Int b);
void int_mul_big(Context *ctx, Int *result, Int a, Int b);

/* Negative, zero or positive, as a - b is. */
static inline int int_compare(Int a, Int b) {
  if (int_is_small(a) && int_is_small(b))
    return (a.word > b.word) - (a.word < b.word);
  return int_compare_big(a, b);
}

static inline int int_sign(Int a) {
  return int_compare(a, SMALL(0));
}

static inline void int_clear(Int *a) {
  if (!int_is_small(*a))
    int_clear_big(a);
  a->word = 0;
}

static inline void int_set(Context *ctx, Int *result, Int a) {
  if (int_is_small(a) && int_is_small(*result))
    *result = a;
  else
    int_set_big(ctx, result, a);
}

/* A copy that the caller owns. */
static inline Int int_copy(Context *ctx, Int a) {
  Int copy = {0};
  int_set(ctx, &copy, a);
  return copy;
}

static inline bool int_all_small(Int a, Int b, Int c) {
  return int_is_small(a) && int_is_small(b) && int_is_small(c);
}

static inline void int_add(Context *ctx, Int *result, Int a, Int b) {
  if (int_all_small(*result, a, b) && fits_small(a.word + b.word))
    result->word = a.word + b.word;
  else
    int_add_big(ctx, result, a, b);
}

static inline void int_sub(Context *ctx, Int *result, Int a, Int b) {
  if (int_all_small(*result, a, b) && fits_small(a.word - b.word))
    result->word = a.word - b.word;
  else
    int_sub_big(ctx, result, a, b);
}

static inline void int_mul(Context *ctx, Int *result, Int a, Int b) {
  int64_t product = 0;
  if (int_all_small(*result, a, b) && !__builtin_mul_overflow(a.word, b.word, &product) &&
      fits_small(product))
    result->word = product;
  else
    int_mul_big(ctx, result, a, b);
}

void int_set_i128(Context *ctx, Int *result, Int128 value);
/* The value must fit. */
Int128 int_to_i128(Int a);
/* result += a * b */
void int_add_mul(Context *ctx, Int *result, Int a, Int b);
void int_negate(Context *ctx, Int *result, Int a);
void int_abs(Context *ctx, Int *result, Int a);
/* The divisor must not be zero. */
void int_div_floor(Context *ctx, Int *result, Int a, Int divisor);
void int_div_ceil(Context *ctx, Int *result, Int a, Int divisor);
/* The remainder of `int_div_floor`, which has the divisor's sign. */
void int_mod(Context *ctx, Int *result, Int a, Int divisor);
/* Neither is ever negative. */
void int_gcd(Context *ctx, Int *result, Int a, Int b);
void int_lcm(Context *ctx, Int *result, Int a, Int b);
void int_pow(Context *ctx, Int *result, Int base, uint64_t exponent);
void int_shift_left(Context *ctx, Int *result, Int a, size_t bits);
/* Rounds down. */
void int_shift_right(Context *ctx, Int *result, Int a, size_t bits);

/* The length of |a| in bits; 0 for 0. */
size_t int_bits(Int a);
/* Bit `index` of |a|. */
bool int_bit(Int a, size_t index);

/* Approximations, for guidance and display. The first may be infinite. */
double int_to_double(Int a);
double int_log10(Int a);

/* Reads `length` decimal digits, with no sign. */
void int_parse_digits(Context *ctx, Int *result, const char *digits, size_t length);
/* The decimal spelling, allocated in `ctx`. */
char *int_text(Context *ctx, Int a);

/* |a| as limbs, least significant first, and back: for kernels with their own arithmetic.
 * `int_to_limbs` pads with zeros, and the value must fit. */
void int_to_limbs(Int a, uint64_t *limbs, size_t count);
void int_from_limbs(Context *ctx, Int *result, const uint64_t *limbs, size_t count);

static inline int64_t gcd64(int64_t a, int64_t b) {
  while (b) {
    const int64_t rest = a % b;
    a = b;
    b = rest;
  }
  return a < 0 ? -a : a;
}

#endif
