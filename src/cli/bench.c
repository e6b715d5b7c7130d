/* sigtau bench */
#include <inttypes.h>
#include <math.h>

#include "cli/experiments.h"
#include "cli/io.h"

enum {
  DEFAULT_INPUTS = 20,
  DEFAULT_TERMS = 1000000,
  FEWEST_TERMS = 100,
  MOST_TERMS = 100000000,
  MOST_NAIVE_TERMS = 10000,
  MOST_INPUTS = 10000,
};

static const double ratios[] = {0.125, 0.25, 0.5, 1, 2, 4, 8};
static const Var search_variables[] = {12, 16, 20};
static const uint32_t search_terms[] = {100, 400, 1600};

typedef struct Bench {
  Context *ctx;
  Output *output;
  Random random;
  bool csv;
  uint32_t terms; /* The most in any input. */
  unsigned inputs;
} Bench;

/* Of the table; CSV has none. */
static void put_heading(const Bench *bench, const char *text) {
  if (!bench->csv)
    put_text(bench->output, text);
}

static double nanoseconds_per_term(Timing timing) {
  return 1e9 * timing.seconds / timing.terms;
}

/* The paper's index I, in per cent. */
static double improvement(double naive_seconds, double hash_seconds) {
  return 100 * (naive_seconds - hash_seconds) / naive_seconds;
}

/* Returns λ for that many terms. */
static double vary_prime(const Bench *bench, uint32_t terms) {
  Output *output = bench->output;
  Timing timings[LENGTH(ratios)];
  if (!bench->csv)
    put_format(output, "%10" PRIu32, terms);
  for (size_t i = 0; i < LENGTH(ratios); i++) {
    timings[i] = time_merging(bench->ctx, bench->random, terms, ratios[i], bench->inputs);
    if (bench->csv)
      put_format(output, "prime,64,%" PRIu32 ",%" PRIu32 ",%.4g,,,\n", terms, timings[i].prime,
                 timings[i].seconds);
    else
      put_format(output, "%8.1f", nanoseconds_per_term(timings[i]));
  }
  const double lambda = fit_lambda(timings, LENGTH(ratios));
  if (bench->csv)
    put_format(output, "fit,64,%" PRIu32 ",,,,%.3f,\n", terms, lambda);
  else
    put_format(output, "%9.2f\n", lambda);
  output_flush(output);
  return lambda;
}

static void compare_algorithms(const Bench *bench, uint32_t terms, double lambda) {
  Context *ctx = bench->ctx;
  Output *output = bench->output;
  const Timing hash = time_merging(ctx, bench->random, terms, lambda, bench->inputs);
  if (bench->csv)
    put_format(output, "growth,64,%" PRIu32 ",%" PRIu32 ",%.4g,", terms, hash.prime, hash.seconds);
  else
    put_format(output, "%10" PRIu32 "%10" PRIu32 "%10.1f", terms, hash.prime,
               nanoseconds_per_term(hash));
  if (terms > MOST_NAIVE_TERMS) {
    put_text(output, bench->csv ? ",,\n" : "\n");
  } else {
    const Timing naive = time_merging(ctx, bench->random, terms, 0, bench->inputs);
    if (bench->csv)
      put_format(output, "%.4g,,%.1f\n", naive.seconds, improvement(naive.seconds, hash.seconds));
    else
      put_format(output, "%10.1f%10.1f\n", nanoseconds_per_term(naive),
                 naive.seconds / hash.seconds);
  }
  output_flush(output);
}

static void run_first_experiment(const Bench *bench) {
  put_heading(bench, "Experiment I: nanoseconds per term for Algorithm H, by p/m\n\n         m");
  for (size_t i = 0; !bench->csv && i < LENGTH(ratios); i++)
    put_format(bench->output, "%8g", ratios[i]);
  put_heading(bench, "   lambda\n");
  double logarithms = 0;
  unsigned sizes = 0;
  for (uint32_t terms = FEWEST_TERMS; terms <= bench->terms; terms *= 10, sizes++)
    logarithms += log(vary_prime(bench, terms));
  const double lambda = fmin(exp(logarithms / sizes), ratios[LENGTH(ratios) - 1]);
  if (!bench->csv)
    put_format(bench->output,
               "\nNanoseconds per term for Algorithm H at lambda = %.2f, and for Algorithm A\n\n"
               "         m         p         H         A       A/H\n",
               lambda);
  for (uint32_t terms = 10; terms <= bench->terms; terms *= 10) {
    compare_algorithms(bench, terms, lambda);
    if (3 * terms <= bench->terms)
      compare_algorithms(bench, 3 * terms, lambda);
  }
}

static void put_search_row(const Bench *bench, const char *name, Var variables, uint32_t terms,
                           const double *seconds) {
  put_format(bench->output, "%s,%" PRIu32 ",%" PRIu32 ",,%.4g,%.4g,,%.1f\n", name, variables, terms,
             seconds[1], seconds[0], improvement(seconds[0], seconds[1]));
}

static void compare_searches(const Bench *bench, Var variables, uint32_t terms) {
  const SearchTiming timing =
      time_search(bench->ctx, bench->random, variables, terms, bench->inputs);
  if (bench->csv) {
    put_search_row(bench, "search", variables, terms, timing.total);
    put_search_row(bench, "simplification", variables, terms, timing.simplifying);
  } else {
    put_format(bench->output,
               "%10" PRIu32 "%10" PRIu32 "%10" PRIu64 "%10.4f%10.4f%9.1f%%%16.1f%%\n", variables,
               terms, timing.nodes, timing.total[1], timing.total[0],
               improvement(timing.total[0], timing.total[1]),
               improvement(timing.simplifying[0], timing.simplifying[1]));
  }
  output_flush(bench->output);
}

static void run_second_experiment(const Bench *bench) {
  put_heading(bench,
              "Experiment II: seconds of branch and bound, and I = (A - H)/A\n\n"
              " variables     terms     nodes         H         A   I, total   I, simplifying\n");
  for (size_t i = 0; i < LENGTH(search_variables); i++)
    for (size_t j = 0; j < LENGTH(search_terms) && search_terms[j] <= bench->terms; j++)
      compare_searches(bench, search_variables[i], search_terms[j]);
}

static int run_bench(Context *ctx, const Invocation *call) {
  const int64_t experiment = flag_number(call, "experiment", 1, 2, 0);
  Bench bench = {
      .ctx = ctx,
      .random = {(uint64_t)ctx->options->seed},
      .csv = flag_given(call, "csv"),
      .terms = (uint32_t)flag_number(call, "terms", FEWEST_TERMS, MOST_TERMS, DEFAULT_TERMS),
      .inputs = (unsigned)flag_number(call, "inputs", 1, MOST_INPUTS, DEFAULT_INPUTS),
  };
  bench.output = cli_open_output(ctx, call);
  if (bench.csv)
    put_text(bench.output, "experiment,variables,terms,prime,hash_seconds,naive_seconds,lambda,"
                           "improvement_percent\n");
  if (experiment != 2)
    run_first_experiment(&bench);
  if (experiment == 0)
    put_heading(&bench, "\n");
  if (experiment != 1)
    run_second_experiment(&bench);
  output_commit(bench.output);
  return EXIT_DONE;
}

static const Flag bench_flags[] = {
    {"experiment", "N", "run only Experiment 1 or 2", 0},
    {"csv", NULL, "print CSV in place of tables", 0},
    {"terms", "N", "most terms in an input (default 1e6)", 0},
    {"inputs", "N", "random inputs for each figure (default 20)", 0},
    {0},
};

const Command bench_command = {
    .name = "bench",
    .operands = "",
    .summary = "Time hashed against naive simplification",
    .description =
        "These are the experiments of Imai, Yoshida and Fukumura (1977). The first times\n"
        "Algorithm H on m terms for a range of primes p, fits the best ratio lambda = p/m, and\n"
        "then times it against Algorithm A, which compares all pairs. The second solves random\n"
        "problems by a branch and bound that simplifies at each node, once with each algorithm.\n",
    .example = "sigtau bench --terms 1000 --inputs 3\n",
    .takes = TAKES_OUTPUT | TAKES_SEED | TAKES_LIMITS,
    .flags = bench_flags,
    .run = run_bench,
};
