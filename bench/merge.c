/* Merges different 64-variable terms in memory by the term table, by uthash and by FLINT, and
 * prints a Markdown row of processor time per term for each count on the command line.
 *
 * Each starts from the terms in an array, gets its memory inside the timing, and ends with them
 * merged. Only FLINT's sort-and-combine is timed, not the packing of its input. */
#include <flint/fmpz_mpoly.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <uthash.h>

/* FLINT brings in the system's. */
#undef MIN
#undef MAX
#include "base/random.h"
#include "term/table.h"

/* The best of this many runs counts, as far as that many seconds allow. */
enum { MOST_RUNS = 3, MOST_SECONDS = 3 };

static double processor_seconds(void) {
  return (double)clock() / CLOCKS_PER_SEC;
}

static void expect_merged(size_t found, size_t count) {
  if (found == count)
    return;
  (void)fprintf(stderr, "merge: %zu terms came out of %zu\n", found, count);
  exit(EXIT_FAILURE);
}

static double time_table(const NarrowTerm *terms, size_t count, bool reserve) {
  Context *ctx = context_root(NULL);
  const double start = processor_seconds();
  TermTable *table = table_new(ctx);
  if (reserve)
    table_reserve(table, count);
  table_add_narrow(table, terms, count);
  expect_merged(table_size(table), count);
  const double seconds = processor_seconds() - start;
  context_free(ctx);
  return seconds;
}

static double by_table(const NarrowTerm *terms, size_t count) {
  return time_table(terms, count, true);
}

static double by_growing_table(const NarrowTerm *terms, size_t count) {
  return time_table(terms, count, false);
}

typedef struct Item {
  uint64_t word;
  int64_t coef;
  UT_hash_handle hh;
} Item;

static double by_uthash(const NarrowTerm *terms, size_t count) {
  const double start = processor_seconds();
  Item *items = malloc(count * sizeof(Item));
  Item *table = NULL;
  size_t size = 0;
  for (size_t i = 0; items && i < count; i++) {
    const uint64_t word = terms[i].product.sigma;
    unsigned hash = 0;
    Item *item = NULL;
    HASH_VALUE(&word, sizeof word, hash);
    HASH_FIND_BYHASHVALUE(hh, table, &word, sizeof word, hash, item);
    if (!item) {
      item = &items[size++];
      *item = (Item){.word = word};
      HASH_ADD_BYHASHVALUE(hh, table, word, sizeof word, hash, item);
    }
    item->coef += terms[i].coef.word;
  }
  const double seconds = processor_seconds() - start;
  expect_merged(size, count);
  HASH_CLEAR(hh, table);
  free(items);
  return seconds;
}

static double by_flint(const NarrowTerm *terms, size_t count) {
  fmpz_mpoly_ctx_t ring;
  fmpz_mpoly_t poly;
  fmpz_mpoly_ctx_init(ring, NARROW_VARIABLES, ORD_LEX);
  fmpz_mpoly_init2(poly, (slong)count, ring);
  for (size_t i = 0; i < count; i++) {
    ulong exponents[NARROW_VARIABLES];
    for (size_t var = 0; var < NARROW_VARIABLES; var++)
      exponents[var] = terms[i].product.sigma >> var & 1;
    fmpz_mpoly_push_term_si_ui(poly, terms[i].coef.word, exponents, ring);
  }
  const double start = processor_seconds();
  fmpz_mpoly_sort_terms(poly, ring);
  fmpz_mpoly_combine_like_terms(poly, ring);
  const double seconds = processor_seconds() - start;
  expect_merged((size_t)fmpz_mpoly_length(poly, ring), count);
  fmpz_mpoly_clear(poly, ring);
  fmpz_mpoly_ctx_clear(ring);
  return seconds;
}

static double nanoseconds(double (*merge)(const NarrowTerm *, size_t), const NarrowTerm *terms,
                          size_t count) {
  double best = INFINITY;
  const double start = processor_seconds();
  for (int run = 0; run < MOST_RUNS && processor_seconds() - start < MOST_SECONDS; run++)
    best = fmin(best, merge(terms, count));
  return 1e9 * best / (double)count;
}

static void compare(size_t count) {
  NarrowTerm *terms = calloc(count, sizeof(NarrowTerm));
  expect_merged(terms ? count : 0, count);
  Random random = {count};
  for (size_t i = 0; i < count; i++) {
    const uint64_t word = random_word(&random);
    terms[i] = (NarrowTerm){{word, word}, SMALL(1 + (int64_t)(i % 99))};
  }
  const double table = nanoseconds(by_table, terms, count);
  const double growing = nanoseconds(by_growing_table, terms, count);
  const double uthash = nanoseconds(by_uthash, terms, count);
  const double flint = nanoseconds(by_flint, terms, count);
  printf("| %zu | %.1f | %.1f | %.0f | %.0f | %.1f | %.1f |\n", count, table, growing, uthash,
         flint, uthash / table, flint / table);
  (void)fflush(stdout);
  free(terms);
}

int main(int count, char **arguments) {
  puts("| Terms | sigtau, ns a term | with the count unknown | uthash | FLINT | uthash / sigtau "
       "| FLINT / sigtau |\n|--:|--:|--:|--:|--:|--:|--:|");
  for (int i = 1; i < count; i++)
    compare((size_t)fmax(1, strtod(arguments[i], NULL)));
  return EXIT_SUCCESS;
}
