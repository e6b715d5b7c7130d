#include "term/modulus.h"

#include "support/test.h"

static bool two_generates(uint32_t number) {
  uint32_t power = 1;
  for (uint32_t exponent = 1; exponent < number; exponent++) {
    power = 2 * power % number;
    if (power == 1)
      return exponent == number - 1;
  }
  return false;
}

TEST(modulus, is_the_next_prime_with_primitive_root_two) {
  uint32_t expected = 3;
  for (uint32_t least = 0; least < 3000; least++) {
    while (expected < least || !two_generates(expected))
      expected++;
    CHECK_EQUAL(modulus_from(least).prime, expected);
  }
}

PROPERTY(modulus, reduces_as_division_does, 100) {
  const Modulus modulus = modulus_from(MAX_MODULUS_REQUEST >> random_below(random, 31));
  const uint64_t multiple = random_word(random) / modulus.prime * modulus.prime;
  const uint64_t words[] = {0, UINT64_MAX, multiple, multiple - 1, random_word(random)};
  for (size_t i = 0; i < LENGTH(words); i++)
    CHECK_EQUAL(modulus_reduce(modulus, words[i]), words[i] % modulus.prime);
}
