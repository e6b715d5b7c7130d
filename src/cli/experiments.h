/* The two experiments of Imai, Yoshida and Fukumura, which time Algorithm H against Algorithm A. */
#ifndef SIGTAU_CLI_EXPERIMENTS_H
#define SIGTAU_CLI_EXPERIMENTS_H

#include "base/random.h"
#include "term/table.h"

/* This thread's time on the processor, which other programs disturb less than the clock. */
double processor_seconds(void);
/* A table that merges by Algorithm H or by Algorithm A. It goes with `ctx`. */
TermTable *experiment_table(Context *ctx, bool hashing);

/* Experiment I. Its inputs are `terms` different random words, which is the worst case. */
typedef struct Timing {
  uint32_t terms;
  uint32_t prime; /* 0 for Algorithm A. */
  double seconds; /* Of the processor, for one input on average. */
} Timing;

/* Times Algorithm H with a prime near `ratio * terms`, or Algorithm A if the ratio is 0. */
Timing time_merging(Context *ctx, Random random, uint32_t terms, double ratio, unsigned inputs);
/* Fits T = a(m-1)(m-2)/2p + bm + cp to timings of one m, and returns λ = √(a/2c). If noise makes a
 * or c negative, it returns the best ratio that was measured. */
double fit_lambda(const Timing *timings, size_t count);

/* Experiment II: a branch and bound that simplifies y and F after each fixing. */
typedef struct SearchTiming {
  double total[2]; /* Seconds for all the problems: by Algorithm A, and by Algorithm H. */
  double simplifying[2];
  uint64_t nodes;
} SearchTiming;

/* Solves random problems of at most 64 variables both ways, and fails if the two disagree. */
SearchTiming time_search(Context *ctx, Random random, Var variables, uint32_t terms,
                         unsigned problems);

#endif
