/* Numbers the variables that a file names, in order of appearance. Most files spell them as a
 * prefix and a number; those are found in an array, and can later be put in the file's own order.
 */
#ifndef SIGTAU_FORMAT_LABELS_H
#define SIGTAU_FORMAT_LABELS_H

#include "io/scan.h"
#include "model/problem.h"

#define NOT_NUMBERED UINT32_MAX

typedef struct Labels {
  Context *ctx;
  const char *prefix;
  Indices numbers;   /* By label: the number in its name, or NOT_NUMBERED. */
  Indices by_number; /* 1 + the label, for small numbers. */
  Names *names;      /* Of the other labels. */
  Var expected;      /* The numbers up to this have the first labels, in their order, */
  uint64_t *seen;    /* and a bit each that is set once they appear. */
  char spelling[32];
} Labels;

Labels labels_new(Context *ctx, const char *prefix);
/* Before any name is read: a hint that the numbers 1 to `count` will come. Their labels then need
 * no look-up, which in a large file would miss the cache each time. */
void labels_expect(Labels *labels, uint64_t count);
/* The label of the name, which is added if it is new. */
Var label_of(Labels *labels, Word name);
/* The label of the name, or NO_VAR. */
Var labels_find(const Labels *labels, Word name);
/* The name lasts until the next call. */
const char *label_name(Labels *labels, Var label);
/* Whether every name is the prefix and a number that is at least `least`. */
bool labels_all_numbered(const Labels *labels, uint32_t least);
/* If each of these labels has a number, puts them in that order and returns true. */
bool labels_sort(const Labels *labels, Indices *some);
/* Adds a variable of the label's name. If `all_numbered`, a name that is the default is not kept.
 */
Lit label_to_variable(Labels *labels, Problem *problem, Var label, bool all_numbered);
/* Gives each label a variable of the problem, and returns their literals by label. The variables
 * that the problem has already stand for the numbers from 1 up. The rest are added in the order of
 * their numbers, if all have one, and else of their appearance. A `skipped` label gets none. */
Lit *labels_to_variables(Labels *labels, Problem *problem, Var skipped);

static inline Var labels_size(const Labels *labels) {
  return (Var)labels->numbers.size;
}

#endif
