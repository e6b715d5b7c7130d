/* A big value's limbs are ours, so that a context can free them. GMP reads them through read-only
 * views and computes into the task's temporary, from which the result is copied. */
#include "base/integer.h"

#include <gmp.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(GMP_NUMB_BITS == LIMB_BITS, "GMP's limbs must be 64-bit words");

__extension__ typedef unsigned __int128 Unsigned128;

typedef struct Big {
  int32_t size; /* In limbs, with the sign of the value. */
  uint32_t capacity;
  mp_limb_t limbs[];
} Big;

typedef struct Scratch {
  mpz_t result;
} Scratch;

typedef struct View {
  mpz_t value;
  mp_limb_t limb;
} View;

#define BIG_TAG (INT64_C(1) << 62)

static Big *big_of(Int a) {
  return (Big *)((uintptr_t)(a.word ^ BIG_TAG) << 2); // NOLINT(performance-no-int-to-ptr)
}

static mpz_srcptr view(View *storage, Int a) {
  if (!int_is_small(a))
    return mpz_roinit_n(storage->value, big_of(a)->limbs, big_of(a)->size);
  storage->limb = (mp_limb_t)(a.word < 0 ? -a.word : a.word);
  return mpz_roinit_n(storage->value, &storage->limb, a.word < 0 ? -1 : 1);
}

#define VIEW(a) view(&(View){.limb = 0}, (a))

static void clear_scratch(void *scratch) {
  mpz_clear(((Scratch *)scratch)->result);
}

/* The task's temporary, for a result of at most `bits` bits. */
static mpz_ptr temporary(Context *ctx, size_t bits) {
  if (bits > INT_MAX_BITS)
    fail(ctx, STATUS_TOO_LARGE, "a number would have more than %zu bits", INT_MAX_BITS);
  if (!ctx->task->scratch) {
    Context *root = ctx;
    while (root->parent)
      root = root->parent;
    Scratch *scratch = NEW(root, Scratch);
    mpz_init(scratch->result);
    context_defer(root, clear_scratch, scratch);
    ctx->task->scratch = scratch;
  }
  ctx->task->work += 20 + (Work)(bits / 32);
  return ctx->task->scratch->result;
}

/* The top limb must not be zero. */
static inline void store_limbs(Context *ctx, Int *result, const mp_limb_t *limbs, size_t size,
                               int sign) {
  if (size == 0 || (size == 1 && limbs[0] <= INT_SMALL_MAX)) {
    const int64_t word = size ? (int64_t)limbs[0] * sign : 0;
    int_clear(result);
    result->word = word;
    return;
  }
  Big *big = int_is_small(*result) ? NULL : big_of(*result);
  if (!big || big->capacity < size) {
    /* One that has grown may grow again, but most are only ever copied. */
    const size_t capacity = size + (big != NULL);
    big = reallocate(ctx, big, capacity + 1, sizeof(mp_limb_t));
    big->capacity = (uint32_t)capacity;
    result->word = (int64_t)((uintptr_t)big >> 2) | BIG_TAG;
  }
  memmove(big->limbs, limbs, size * sizeof(mp_limb_t));
  big->size = (int32_t)size * sign;
}

static void store(Context *ctx, Int *result, mpz_srcptr value) {
  store_limbs(ctx, result, mpz_limbs_read(value), mpz_size(value), mpz_sgn(value));
}

static void apply(Context *ctx, Int *result, void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr),
                  Int a, Int b, size_t bits) {
  mpz_ptr value = temporary(ctx, bits);
  operation(value, VIEW(a), VIEW(b));
  store(ctx, result, value);
}

static size_t longer(Int a, Int b) {
  return MAX(int_bits(a), int_bits(b));
}

int int_compare_big(Int a, Int b) {
  const int order = mpz_cmp(VIEW(a), VIEW(b));
  return (order > 0) - (order < 0);
}

void int_clear_big(Int *a) {
  release(big_of(*a));
}

void int_set_big(Context *ctx, Int *result, Int a) {
  if (int_is_small(a)) {
    int_clear(result);
    *result = a;
    return;
  }
  const Big *big = big_of(a);
  store_limbs(ctx, result, big->limbs, (size_t)abs(big->size), big->size < 0 ? -1 : 1);
}

/* Adds a much shorter number to `*sum`, or subtracts it, in the time of the shorter. Without this,
 * one huge coefficient would make each term of a sum cost as much as itself. */
static bool add_in_place(Context *ctx, Int *sum, Int addend, bool subtract) {
  enum { LEAST_LEAD = 16 }; /* In limbs. */
  if (int_is_small(*sum))
    return false;
  Big *big = big_of(*sum);
  const bool negative = big->size < 0;
  mp_size_t size = abs(big->size);
  mpz_srcptr other = VIEW(addend);
  const mp_size_t length = (mp_size_t)mpz_size(other);
  const bool may_overflow = size == big->capacity && big->limbs[size - 1] == GMP_NUMB_MAX;
  if (size < length + LEAST_LEAD || may_overflow)
    return false;
  ctx->task->work += 20 + 2 * length;
  if (!length)
    return true;
  if (((mpz_sgn(other) < 0) != subtract) != negative) {
    mpn_sub(big->limbs, big->limbs, size, mpz_limbs_read(other), length);
    size -= big->limbs[size - 1] == 0;
  } else if (mpn_add(big->limbs, big->limbs, size, mpz_limbs_read(other), length)) {
    big->limbs[size++] = 1;
  }
  big->size = (int32_t)(negative ? -size : size);
  return true;
}

void int_add_big(Context *ctx, Int *result, Int a, Int b) {
  if (result->word != a.word || !add_in_place(ctx, result, b, false))
    apply(ctx, result, mpz_add, a, b, longer(a, b) + 1);
}

void int_sub_big(Context *ctx, Int *result, Int a, Int b) {
  if (result->word != a.word || !add_in_place(ctx, result, b, true))
    apply(ctx, result, mpz_sub, a, b, longer(a, b) + 1);
}

/* GMP would multiply by a long power of two as by any other number. */
static bool is_long_power_of_two(Int a) {
  return !int_is_small(a) && big_of(a)->size > 2 && mpz_scan1(VIEW(a), 0) + 1 == int_bits(a);
}

void int_mul_big(Context *ctx, Int *result, Int a, Int b) {
  if (is_long_power_of_two(a))
    SWAP(a, b);
  if (is_long_power_of_two(b)) {
    ctx->task->work += (Work)((int_bits(a) + int_bits(b)) / LIMB_BITS);
    int_shift_left(ctx, result, a, int_bits(b) - 1);
    return;
  }
  const size_t bits = int_bits(a) + int_bits(b);
  const double shorter_limbs = (double)(bits - longer(a, b)) / LIMB_BITS;
  ctx->task->work += (Work)((double)bits / LIMB_BITS * MIN(shorter_limbs, 300));
  apply(ctx, result, mpz_mul, a, b, bits);
}

void int_set_i128(Context *ctx, Int *result, Int128 value) {
  if (value >= -INT_SMALL_MAX && value <= INT_SMALL_MAX) {
    int_set(ctx, result, SMALL((int64_t)value));
    return;
  }
  const Unsigned128 size = value < 0 ? -(Unsigned128)value : (Unsigned128)value;
  const mp_limb_t limbs[] = {(mp_limb_t)size, (mp_limb_t)(size >> LIMB_BITS)};
  store_limbs(ctx, result, limbs, 1 + (limbs[1] != 0), value < 0 ? -1 : 1);
}

void int_add_mul(Context *ctx, Int *result, Int a, Int b) {
  if (int_all_small(*result, a, b)) {
    int_set_i128(ctx, result, result->word + (Int128)a.word * b.word);
    return;
  }
  mpz_ptr value = temporary(ctx, MAX(int_bits(*result), int_bits(a) + int_bits(b)) + 1);
  mpz_mul(value, VIEW(a), VIEW(b));
  mpz_add(value, value, VIEW(*result));
  store(ctx, result, value);
}

void int_negate(Context *ctx, Int *result, Int a) {
  int_sub(ctx, result, SMALL(0), a);
}

void int_abs(Context *ctx, Int *result, Int a) {
  if (int_sign(a) < 0)
    int_negate(ctx, result, a);
  else
    int_set(ctx, result, a);
}

static int64_t floor_quotient(int64_t a, int64_t divisor) {
  return a / divisor - (a % divisor != 0 && (a < 0) != (divisor < 0));
}

void int_div_floor(Context *ctx, Int *result, Int a, Int divisor) {
  if (int_all_small(*result, a, divisor))
    result->word = floor_quotient(a.word, divisor.word);
  else
    apply(ctx, result, mpz_fdiv_q, a, divisor, int_bits(a));
}

void int_div_ceil(Context *ctx, Int *result, Int a, Int divisor) {
  if (int_all_small(*result, a, divisor))
    result->word = -floor_quotient(-a.word, divisor.word);
  else
    apply(ctx, result, mpz_cdiv_q, a, divisor, int_bits(a));
}

void int_mod(Context *ctx, Int *result, Int a, Int divisor) {
  if (int_all_small(*result, a, divisor))
    result->word = a.word - divisor.word * floor_quotient(a.word, divisor.word);
  else
    apply(ctx, result, mpz_fdiv_r, a, divisor, longer(a, divisor));
}

void int_gcd(Context *ctx, Int *result, Int a, Int b) {
  if (int_all_small(*result, a, b))
    result->word = gcd64(a.word, b.word);
  else
    apply(ctx, result, mpz_gcd, a, b, longer(a, b));
}

void int_lcm(Context *ctx, Int *result, Int a, Int b) {
  apply(ctx, result, mpz_lcm, a, b, int_bits(a) + int_bits(b));
}

void int_pow(Context *ctx, Int *result, Int base, uint64_t exponent) {
  if (int_bits(base) <= 1 && exponent > 2)
    exponent = 2 - exponent % 2;
  const double bits = int_is_zero(base) ? 0 : int_log10(base) / log10(2) * (double)exponent;
  mpz_ptr value = temporary(ctx, (size_t)MIN(bits, (double)INT_MAX_BITS) + 1);
  mpz_pow_ui(value, VIEW(base), exponent);
  store(ctx, result, value);
}

void int_shift_left(Context *ctx, Int *result, Int a, size_t bits) {
  mpz_ptr value = temporary(ctx, int_bits(a) + MIN(bits, INT_MAX_BITS + 1));
  mpz_mul_2exp(value, VIEW(a), bits);
  store(ctx, result, value);
}

void int_shift_right(Context *ctx, Int *result, Int a, size_t bits) {
  if (int_is_small(a)) {
    int_set(ctx, result, SMALL(a.word >> MIN(bits, 63)));
    return;
  }
  mpz_ptr value = temporary(ctx, int_bits(a));
  mpz_fdiv_q_2exp(value, VIEW(a), bits);
  store(ctx, result, value);
}

size_t int_bits(Int a) {
  if (!int_is_small(a))
    return mpz_sizeinbase(VIEW(a), 2);
  return a.word ? 64 - (size_t)__builtin_clzll((uint64_t)(a.word < 0 ? -a.word : a.word)) : 0;
}

bool int_bit(Int a, size_t index) {
  return (mpz_getlimbn(VIEW(a), (mp_size_t)(index / LIMB_BITS)) >> (index % LIMB_BITS)) & 1;
}

double int_to_double(Int a) {
  if (int_is_small(a))
    return (double)a.word;
  long exponent = 0;
  const double fraction = mpz_get_d_2exp(&exponent, VIEW(a));
  return ldexp(fraction, (int)exponent);
}

double int_log10(Int a) {
  if (int_is_small(a))
    return log10(fabs((double)a.word));
  long exponent = 0;
  const double fraction = mpz_get_d_2exp(&exponent, VIEW(a));
  return log10(fabs(fraction)) + (double)exponent * log10(2);
}

void int_parse_digits(Context *ctx, Int *result, const char *digits, size_t length) {
  enum { WORD_DIGITS = 18 };
  if (length <= WORD_DIGITS) {
    int64_t word = 0;
    for (size_t i = 0; i < length; i++)
      word = 10 * word + (digits[i] - '0');
    int_set(ctx, result, SMALL(word));
    return;
  }
  mpz_ptr value = temporary(ctx, (size_t)((double)length / log10(2)) + 1);
  char *text = duplicate_text(ctx, digits, length);
  mpz_set_str(value, text, 10);
  release(text);
  store(ctx, result, value);
}

char *int_text(Context *ctx, Int a) {
  char *text = NEW_ARRAY(ctx, char, mpz_sizeinbase(VIEW(a), 10) + 2);
  return mpz_get_str(text, 10, VIEW(a));
}

void int_to_limbs(Int a, uint64_t *limbs, size_t count) {
  mpz_srcptr value = VIEW(a);
  for (size_t i = 0; i < count; i++)
    limbs[i] = mpz_getlimbn(value, (mp_size_t)i);
}

Int128 int_to_i128(Int a) {
  if (int_is_small(a))
    return a.word;
  uint64_t limbs[2];
  int_to_limbs(a, limbs, LENGTH(limbs));
  return int_sign(a) * ((Int128)limbs[1] << LIMB_BITS | limbs[0]);
}

void int_from_limbs(Context *ctx, Int *result, const uint64_t *limbs, size_t count) {
  mpz_t storage;
  store(ctx, result, mpz_roinit_n(storage, (const mp_limb_t *)limbs, (mp_size_t)count));
}
