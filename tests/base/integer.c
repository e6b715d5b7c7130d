#include <gmp.h>
#include <string.h>

#include "base/divisor.h"
#include "base/ratio.h"
#include "support/oracle.h"

static void check_operation(Context *ctx, void (*ours)(Context *, Int *, Int, Int),
                            void (*theirs)(mpz_ptr, mpz_srcptr, mpz_srcptr), Int a, Int b) {
  mpz_t left;
  mpz_t right;
  mpz_init_set_str(left, int_text(ctx, a), 10);
  mpz_init_set_str(right, int_text(ctx, b), 10);
  theirs(left, left, right);
  char expected[1000];
  mpz_get_str(expected, 10, left);
  const bool small = mpz_sizeinbase(left, 2) <= 62;
  mpz_clears(left, right, NULL);
  Int aliased = int_copy(ctx, a);
  ours(ctx, &aliased, aliased, b);
  CHECK_TEXT(int_text(ctx, aliased), expected);
  CHECK_EQUAL(int_is_small(aliased), small);
}

PROPERTY(integer, agrees_with_gmp_around_the_word_size, 3000) {
  const Int a = random_coefficient(ctx, random, random_bits(random));
  const Int b = random_coefficient(ctx, random, random_bits(random));
  check_operation(ctx, int_add, mpz_add, a, b);
  check_operation(ctx, int_sub, mpz_sub, a, b);
  check_operation(ctx, int_mul, mpz_mul, a, b);
  check_operation(ctx, int_gcd, mpz_gcd, a, b);
  check_operation(ctx, int_lcm, mpz_lcm, a, b);
  Int fused = int_copy(ctx, a);
  Int expected = {0};
  int_add_mul(ctx, &fused, a, b);
  int_mul(ctx, &expected, a, b);
  int_add(ctx, &expected, expected, a);
  CHECK_INT(fused, expected);
  if (int_is_zero(b))
    return;
  check_operation(ctx, int_div_floor, mpz_fdiv_q, a, b);
  check_operation(ctx, int_div_ceil, mpz_cdiv_q, a, b);
  check_operation(ctx, int_mod, mpz_fdiv_r, a, b);
}

/* Around a power of 2^64, carries and borrows run through every limb and change the length. */
PROPERTY(integer, adds_short_numbers_to_a_long_one, 200) {
  Int sum = {0};
  int_shift_left(ctx, &sum, SMALL(random_bit(random) ? 1 : -1),
                 LIMB_BITS * (size_t)random_between(random, 15, 20));
  const Int origin = int_copy(ctx, sum);
  Int offset = {0};
  Int expected = {0};
  for (unsigned step = 0; step < 10; step++) {
    const Int addend = random_coefficient(ctx, random, random_bits(random));
    check_operation(ctx, int_add, mpz_add, sum, addend);
    check_operation(ctx, int_sub, mpz_sub, sum, addend);
    int_add(ctx, &sum, sum, addend);
    int_add(ctx, &offset, offset, addend);
    int_add(ctx, &expected, origin, offset);
    CHECK_INT(sum, expected);
  }
}

TEST(integer, pays_for_a_huge_addend_once) {
  Int sum = {0};
  int_shift_left(ctx, &sum, SMALL(3), 1000000);
  const Work before = work_done(ctx);
  for (unsigned i = 0; i < 1000; i++)
    int_add(ctx, &sum, sum, SMALL(1));
  CHECK(work_done(ctx) - before < 100 * MICROSECOND);
  int_mod(ctx, &sum, sum, SMALL(1 << 20));
  CHECK_INT(sum, SMALL(1000));
}

static void include_many(Context *ctx, void *number) {
  Int divisor = {0};
  for (unsigned i = 0; i < 1000; i++)
    divisor_include(ctx, &divisor, *(Int *)number);
}

TEST(integer, a_common_divisor_heeds_an_interrupt) {
  Int number = {0};
  int_pow(ctx, &number, SMALL(3), 10000);
  ctx->task->limits->interrupted = true;
  CHECK_EQUAL(attempt(ctx, include_many, &number), STATUS_STOPPED);
}

static void raise_three(Context *ctx, void *result) {
  int_pow(ctx, result, SMALL(3), UINT64_MAX);
}

TEST(integer, refuses_a_huge_power_but_not_a_huge_exponent) {
  Int result = {0};
  CHECK_EQUAL(attempt(ctx, raise_three, &result), STATUS_TOO_LARGE);
  int_pow(ctx, &result, SMALL(-1), UINT64_MAX);
  CHECK_INT(result, SMALL(-1));
}

TEST(ratio, reads_and_writes_exactly) {
  static const char *const spellings[][2] = {
      {"12", "12"},     {"-.50", "-0.5"},   {"+1e-3", "0.001"}, {"2/6", "1/3"},
      {"2.5E2", "250"}, {"7/-8", "-0.875"}, {"3.", "3"},        {"1e20", "100000000000000000000"},
  };
  Ratio value = RATIO(0);
  for (size_t i = 0; i < LENGTH(spellings); i++) {
    CHECK(ratio_parse(ctx, &value, spellings[i][0], strlen(spellings[i][0])));
    CHECK_TEXT(ratio_text(ctx, value), spellings[i][1]);
  }
  static const char *const wrong[] = {"", "-", ".", "1e", "1/0", "1/", "1e999999", "1 2", "e3"};
  for (size_t i = 0; i < LENGTH(wrong); i++)
    CHECK(!ratio_parse(ctx, &value, wrong[i], strlen(wrong[i])));
}
