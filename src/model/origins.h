/* Where constraints come from. Those of one origin are one constraint to the user. */
#ifndef SIGTAU_MODEL_ORIGINS_H
#define SIGTAU_MODEL_ORIGINS_H

#include "base/vector.h"

/* A line of the input, or from FIRST_LISTED_ORIGIN on an entry of `Origins`. So the million clauses
 * of a file without names cost nothing more than their lines. */
typedef uint32_t Origin;

/* Of what the user did not state, such as the constraint that keeps an integer's bits in range. */
#define NO_ORIGIN ((Origin)0)
#define FIRST_LISTED_ORIGIN ((Origin)1 << 31)

typedef struct ListedOrigin {
  size_t name; /* Within `Origins.names`. */
  uint32_t line;
} ListedOrigin;

/* What a reader made of one thing rests on another. See `premises.h`. */
typedef struct Premise {
  uint64_t of;
  uint64_t on;
} Premise;

/* All zeros is the empty list. */
typedef struct Origins {
  VECTOR(ListedOrigin) listed;
  Text names; /* End to end, with a NUL after each. */
  VECTOR(Premise) premises;
} Origins;

/* A new origin. The name may be empty, or the same as another's, and the line may be 0. */
Origin origins_add(Context *ctx, Origins *origins, const char *name, size_t length, uint32_t line);
Origins origins_copy(Context *ctx, const Origins *origins);

/* NULL if it has none. It lives until the next origin is added. */
const char *origin_name(const Origins *origins, Origin origin);
/* 0 if it has none. */
uint32_t origin_line(const Origins *origins, Origin origin);

#endif
