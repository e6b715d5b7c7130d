#include <gmp.h>
#include <string.h>

#include "base/ratio.h"
#include "support/oracle.h"

static void check_operation(Context *ctx, void (*ours)(Context *, Int *, Int, Int),
                            void (*theirs)(mpz_ptr, mpz_srcptr, mpz_srcptr), Int a, Int b) {
  mpz_t left;
  mpz_t right;
  mpz_init_set_str(left, int_text(ctx, a), 10);
  mpz_init_set_str(right, int_text(ctx, b), 10);
  theirs(left, left, right);
  char expected[200];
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
