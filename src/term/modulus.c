#include "term/modulus.h"

#include <stdbool.h>

uint32_t modulus_power_of_two(Modulus modulus, uint32_t exponent) {
  uint64_t result = 1;
  for (uint64_t square = 2; exponent; exponent /= 2) {
    if (exponent & 1)
      result = modulus_reduce(modulus, result * square);
    square = modulus_reduce(modulus, square * square);
  }
  return (uint32_t)result;
}

static uint32_t least_prime_factor(uint32_t number) {
  if (number % 2 == 0)
    return 2;
  for (uint32_t divisor = 3; (uint64_t)divisor * divisor <= number; divisor += 2)
    if (number % divisor == 0)
      return divisor;
  return number;
}

/* Lucas's test: if 2 has order p - 1, that proves p prime as well. */
static bool two_has_full_order(Modulus modulus) {
  const uint32_t order = modulus.prime - 1;
  if (modulus_power_of_two(modulus, order) != 1)
    return false;
  for (uint32_t rest = order; rest > 1;) {
    const uint32_t factor = least_prime_factor(rest);
    if (modulus_power_of_two(modulus, order / factor) == 1)
      return false;
    while (rest % factor == 0)
      rest /= factor;
  }
  return true;
}

Modulus modulus_from(uint32_t least) {
  for (uint32_t candidate = least < 3 ? 3 : least | 1;; candidate += 2) {
    const Modulus modulus = {UINT64_MAX / candidate, candidate};
    if (two_has_full_order(modulus))
      return modulus;
  }
}
