#include "cli/experiments.h"

#include <math.h>
#include <time.h>

#include "base/options.h"

/* A small input is merged again and again, until this many terms or pairs make it measurable. */
#define MEASURABLE_TERMS 5e4
#define MEASURABLE_PAIRS 2e6

TermTable *experiment_table(Context *ctx, bool hashing) {
  Context *own = context_child(ctx);
  Options *options = COPY_ARRAY(own, Options, ctx->options, 1);
  options->hashing = hashing;
  own->options = options;
  return table_new(own);
}

double processor_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* As in the paper, the time includes zeroing HEAD but not finding the prime. */
static double time_input(TermTable *table, const NarrowTerm *input, size_t terms,
                         unsigned repeats) {
  const double start = processor_seconds();
  for (unsigned i = 0; i < repeats; i++) {
    table_add_narrow(table, input, terms);
    table_size(table);
    table_clear(table);
  }
  return (processor_seconds() - start) / repeats;
}

Timing time_merging(Context *ctx, Random random, uint32_t terms, double ratio, unsigned inputs) {
  Context *scratch = context_child(ctx);
  TermTable *table = experiment_table(scratch, ratio > 0);
  Timing timing = {.terms = terms};
  if (ratio > 0)
    table_pin_prime(table, (uint32_t)fmin(ratio * terms, INT32_MAX));
  timing.prime = table_prime(table);
  const double repeats =
      fmin(MEASURABLE_TERMS / terms, ratio > 0 ? INFINITY : MEASURABLE_PAIRS / terms / terms);
  NarrowTerm *input = NEW_ARRAY(scratch, NarrowTerm, terms);
  /* Input 0 only brings the table's memory in. */
  for (unsigned i = 0; i <= inputs; i++) {
    for (uint32_t j = 0; j < terms; j++) {
      const uint64_t word = random_word(&random);
      input[j] = (NarrowTerm){{word, word}, SMALL(1)};
    }
    const double seconds = time_input(table, input, terms, (unsigned)ceil(repeats));
    timing.seconds += i ? seconds / inputs : 0;
  }
  context_free(scratch);
  return timing;
}

/* The determinant of the matrix with these columns. */
static double determinant(const double *u, const double *v, const double *w) {
  return u[0] * (v[1] * w[2] - v[2] * w[1]) - u[1] * (v[0] * w[2] - v[2] * w[0]) +
         u[2] * (v[0] * w[1] - v[1] * w[0]);
}

/* Least squares on the relative error, by Cramer's rule. */
double fit_lambda(const Timing *timings, size_t count) {
  double normal[3][3] = {{0}};
  double right[3] = {0};
  const Timing *best = timings;
  for (const Timing *timing = timings; timing < timings + count; timing++) {
    const double m = timing->terms;
    const double p = timing->prime;
    const double parts[3] = {(m - 1) * (m - 2) / (2 * p), m, p};
    for (size_t i = 0; i < 3; i++) {
      right[i] += parts[i] / timing->seconds;
      for (size_t j = 0; j < 3; j++)
        normal[i][j] += parts[i] * parts[j] / (timing->seconds * timing->seconds);
    }
    best = timing->seconds < best->seconds ? timing : best;
  }
  const double whole = determinant(normal[0], normal[1], normal[2]);
  const double a = determinant(right, normal[1], normal[2]) / whole;
  const double c = determinant(normal[0], normal[1], right) / whole;
  return a > 0 && c > 0 ? sqrt(a / (2 * c)) : (double)best->prime / best->terms;
}
