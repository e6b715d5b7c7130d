/* Hints for a mistyped word. */
#ifndef SIGTAU_CLI_NEAREST_H
#define SIGTAU_CLI_NEAREST_H

#include <stddef.h>

enum { LONGEST_COMPARED = 32 };

/* The best candidate so far for a mistyped word, or NULL while none is near. It starts with only
 * `word` and `length` set. */
typedef struct Nearest {
  const char *word;
  size_t length;
  const char *best;
  size_t distance;
  char hint[2 * LONGEST_COMPARED];
} Nearest;

void nearest_consider(Nearest *nearest, const char *candidate);
/* The end of a complaint about the word, which is empty if no candidate is near. */
const char *nearest_hint(Nearest *nearest, const char *dashes);

#endif
