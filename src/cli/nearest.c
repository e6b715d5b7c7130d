#include "cli/nearest.h"

#include <stdio.h>
#include <string.h>

#include "base/context.h"

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length) {
  size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = {{0}};
  const size_t rows = MIN(a_length, LONGEST_COMPARED);
  const size_t columns = MIN(b_length, LONGEST_COMPARED);
  for (size_t i = 0; i <= rows; i++) {
    for (size_t j = 0; j <= columns; j++) {
      size_t least = i + j;
      if (i && j) {
        least = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
        least = MIN(least, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1]));
      }
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        least = MIN(least, cost[i - 2][j - 2] + 1);
      cost[i][j] = least;
    }
  }
  return cost[rows][columns];
}

static size_t common_start(const char *a, size_t a_length, const char *b) {
  size_t length = 0;
  while (length < a_length && a[length] == b[length])
    length++;
  return length;
}

/* A candidate is near if about one letter in three differs. So is one with a shared start of some
 * length, which marks an abbreviation or a synonym, as `timeout` for `time-limit`; that counts as
 * much as a slip of two letters. */
void nearest_consider(Nearest *nearest, const char *candidate) {
  enum { TELLING_START = 3, SLIP = 2, LETTERS_PER_SLIP = 3 };
  const size_t length = strlen(candidate);
  size_t distance = edit_distance(nearest->word, nearest->length, candidate, length);
  if (common_start(nearest->word, nearest->length, candidate) >= TELLING_START)
    distance = MIN(distance, SLIP);
  else if (distance > (length + 1) / LETTERS_PER_SLIP)
    return;
  if (!nearest->best || distance < nearest->distance) {
    nearest->best = candidate;
    nearest->distance = distance;
  }
}

const char *nearest_hint(Nearest *nearest, const char *dashes) {
  if (nearest->best)
    (void)snprintf(nearest->hint, sizeof nearest->hint, "; did you mean '%s%s'?", dashes,
                   nearest->best);
  return nearest->hint;
}
