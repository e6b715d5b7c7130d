/* Exact fractions, and the decimal spellings that files use for them. Ownership is as for `Int`. */
#ifndef SIGTAU_BASE_RATIO_H
#define SIGTAU_BASE_RATIO_H

#include "base/integer.h"

/* In lowest terms, with a positive denominator. Start from RATIO(0), never from all zeros. */
typedef struct Ratio {
  Int numerator;
  Int denominator;
} Ratio;

#define RATIO(value) ((Ratio){{(value)}, {1}})
/* An `Int` as a borrowed ratio. */
#define WHOLE(integer) ((Ratio){(integer), {1}})

/* The largest power of ten that a number's exponent may name, in either direction. */
enum { RATIO_MAX_EXPONENT = 100000 };

void ratio_clear(Ratio *a);
/* The denominator must not be zero. */
void ratio_set(Context *ctx, Ratio *result, Int numerator, Int denominator);
void ratio_add(Context *ctx, Ratio *result, Ratio a, Ratio b);
void ratio_sub(Context *ctx, Ratio *result, Ratio a, Ratio b);
void ratio_mul(Context *ctx, Ratio *result, Ratio a, Ratio b);
/* `b` must not be zero. */
void ratio_div(Context *ctx, Ratio *result, Ratio a, Ratio b);

/* Reads the whole text as `12`, `-0.5`, `.5`, `+1e-3` or `2/3`. Returns false if it is none of
 * these, divides by zero, or has an exponent past RATIO_MAX_EXPONENT. */
bool ratio_parse(Context *ctx, Ratio *result, const char *text, size_t length);
/* `-12`, else an exact decimal such as `0.25`, else `1/3`. Allocated in `ctx`. */
char *ratio_text(Context *ctx, Ratio a);

#endif
