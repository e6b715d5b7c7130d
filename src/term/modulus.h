/* The modulus of Algorithm H: a prime p of which 2 is a primitive root. The powers of 2 then run
 * through every address but 0, so any p - 1 consecutive variables have addresses of their own. */
#ifndef SIGTAU_TERM_MODULUS_H
#define SIGTAU_TERM_MODULUS_H

#include <stdint.h>

#define MAX_MODULUS_REQUEST (UINT32_C(1) << 31)

typedef struct Modulus {
  uint64_t reciprocal; /* 2^64 / prime, rounded down. */
  uint32_t prime;
} Modulus;

/* The least such prime that is at least `least`, which must be about MAX_MODULUS_REQUEST at most.
 */
Modulus modulus_from(uint32_t least);
/* 2^exponent mod p. */
uint32_t modulus_power_of_two(Modulus modulus, uint32_t exponent);

/* word mod p, without a division: the estimated quotient is right or one too small. */
static inline uint32_t modulus_reduce(Modulus modulus, uint64_t word) {
  __extension__ typedef unsigned __int128 DoubleWord;
  const uint64_t quotient = (uint64_t)(((DoubleWord)word * modulus.reciprocal) >> 64);
  const uint64_t rest = word - quotient * modulus.prime;
  return (uint32_t)(rest >= modulus.prime ? rest - modulus.prime : rest);
}

#endif
