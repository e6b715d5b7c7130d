/* Integers and named constraints in the formula language, and its warnings. */
#include "model/integers.h"

#include <inttypes.h>

#include "format/simplify.h"
#include "formula/reader.h"
#include "formula/writer.h"
#include "support/oracle.h"

static Problem *parse(Context *ctx, const char *text) {
  return read_formula(ctx, stream_of_bytes(ctx, "f", text, strlen(text)));
}

static const char *written(Context *ctx, const Problem *problem) {
  Output *output = output_to_memory(ctx);
  write_formula(ctx, problem, output);
  size_t length = 0;
  return output_contents(output, &length);
}

static void parse_only(Context *ctx, void *text) {
  parse(ctx, *(const char **)text);
}

static void keep_caution(void *data, const char *message) {
  Context *ctx = data;
  if (ctx->task->cautioning)
    memcpy(ctx->task->message, message, strlen(message) + 1);
}

/* The error, or else the last caution, or else nothing. */
static const char *complaint(Context *ctx, const char *text) {
  ctx->task->on_warning = keep_caution;
  ctx->task->warning_data = ctx;
  ctx->task->message[0] = '\0';
  attempt(ctx, parse_only, (void *)&text);
  return ctx->task->message;
}

TEST(integers, are_written_as_they_were_declared) {
  static const char *const texts[] = {
      "integer q in -3..40\nvariables a\nmaximize 30*q - 2*a\nrequire wood: 2*q + 5*a <= 12\n",
      "integer p in 1..9\ninteger q in 2..50\nminimize 7 + q^3 - 2*p*q^2\nrequire p*q != 12\n",
      "integer q in -4611686018427387904..4611686018427387904\nminimize q^2\n",
      "integer \"integer\" in 0..5\ninteger in in 0..2\nrequire \"integer\" + in >= 3\n",
      "variables a\ninteger q in 0..9\nforbid \"no way\": a & (q >= 4)\n",
  };
  for (size_t i = 0; i < LENGTH(texts); i++)
    CHECK_TEXT(written(ctx, parse(ctx, texts[i])), texts[i]);
}

TEST(integers, leave_their_words_free_as_names) {
  CHECK_EQUAL(enumerate(ctx, parse(ctx, "variables integer a in require a")).solutions, 4);
  CHECK_EQUAL(enumerate(ctx, parse(ctx, "integer + in >= 1")).solutions, 3);
  CHECK_EQUAL(enumerate(ctx, parse(ctx, "minimize 2 integer\ninteger q in 0..2")).solutions, 6);
  CHECK_EQUAL(enumerate(ctx, parse(ctx, "minimize 2 Y\ninteger q, # two\n O in -2^1..0")).solutions,
              18);
}

TEST(integers, get_errors_with_a_place) {
  CHECK_CONTAINS(complaint(ctx, "minimize q\ninteger q in 0..3"),
                 "f:2:9: found a name that is in use");
  CHECK_CONTAINS(complaint(ctx, "integer q in 0..2.5"), "f:1:17: found a bound that is not");
  CHECK_CONTAINS(complaint(ctx, "integer q in 0..2^62+1"), "f:1:17: found a bound past");
  CHECK_CONTAINS(complaint(ctx, "integer q in 0..3 require ~q"), "f:1:28: found arithmetic");
  CHECK_CONTAINS(complaint(ctx, "integer q in 0..3 variables q"), "f:1:29: ");
  CHECK_CONTAINS(complaint(ctx, "integer q\nminimize q"), "'integer NAME in LOW..HIGH'");
}

TEST(formula, warns_of_what_was_probably_not_meant) {
  CHECK_CONTAINS(complaint(ctx, "require a + b >= 1 # one\n  c + d >= 1"),
                 "f:2:3: this is multiplied");
  CHECK_CONTAINS(complaint(ctx, "variables north south\nrequire north + suoth <= 1"),
                 "f:2:17: suoth is not listed");
  CHECK_CONTAINS(complaint(ctx, "maximize 3 q require q <= 10"), "'integer q in LOW..HIGH'");
  CHECK_CONTAINS(complaint(ctx, "require -1 < q"), "'integer q in LOW..HIGH'");
  CHECK_CONTAINS(complaint(ctx, "variables a\ninteger q"), "f:2:1: 'integer' is taken as a 0-1");
  CHECK_CONTAINS(complaint(ctx, "integer q in 3..2"), "the range is empty");
  CHECK_TEXT(complaint(ctx, "minimize 2 a\n + 3 *\n b require 0 <= a <= 1 variables a b"), "");
}

TEST(formula, statements_of_one_name_share_an_origin) {
  const Problem *problem = parse(ctx, "require a\nrequire: pair: b | c\nforbid pair : a & b");
  const Origin *origins = problem->forbidden_origins.data;
  CHECK_EQUAL(origin_line(&problem->origins, origins[0]), 1);
  CHECK(!origin_name(&problem->origins, origins[0]));
  CHECK_TEXT(origin_name(&problem->origins, origins[1]), "pair");
  CHECK_EQUAL(origin_line(&problem->origins, origins[1]), 2);
  CHECK_EQUAL(origins[2], origins[1]);
}

TEST(formula, a_small_comparison_is_a_polynomial) {
  CHECK_TEXT(written(ctx, parse(ctx, "maximize (a != b)")),
             "variables a b\nmaximize a + b - 2*a*b\n");
}

/* c·a^i·p^j·q^k, for a 0-1 variable and two integers. */
typedef struct Monomial {
  int64_t coef;
  unsigned exponents[3];
} Monomial;

enum { MONOMIALS = 3 };

static const char *random_monomials(Context *ctx, Random *random, Monomial *monomials) {
  const char *text = "0";
  for (size_t i = 0; i < MONOMIALS; i++) {
    Monomial *monomial = &monomials[i];
    *monomial = (Monomial){random_between(random, -3, 3),
                           {random_bit(random), random_below(random, 4), random_below(random, 2)}};
    text = format_text(ctx, "%s + %" PRId64 " a^%u*p^%u*q^%u", text, monomial->coef,
                       monomial->exponents[0], monomial->exponents[1], monomial->exponents[2]);
  }
  return text;
}

static Int value_at(Context *ctx, const Monomial *monomials, const int64_t *point) {
  Int sum = {0};
  for (size_t i = 0; i < MONOMIALS; i++) {
    Int product = SMALL(monomials[i].coef);
    for (size_t var = 0; var < 3; var++) {
      Int power = {0};
      int_set_i128(ctx, &power, point[var]);
      int_pow(ctx, &power, power, monomials[i].exponents[var]);
      int_mul(ctx, &product, product, power);
    }
    int_add(ctx, &sum, sum, product);
  }
  return sum;
}

static void check_truth(Context *ctx, const Problem *problem, Truth expected) {
  const Truth found = enumerate(ctx, problem);
  CHECK_EQUAL(problem->integers.size, 2);
  CHECK_EQUAL(found.solutions, expected.solutions);
  if (!expected.solutions)
    return;
  Int scaled = {0};
  int_mul(ctx, &scaled, expected.optimum, problem->scale);
  CHECK_INT(found.optimum, scaled);
}

PROPERTY(integers, agree_with_enumeration_when_read_written_and_simplified, 200) {
  int64_t low[2];
  int64_t high[2];
  for (size_t i = 0; i < 2; i++) {
    const int64_t offsets[] = {0, -3, -LARGEST_INTEGER + 1, LARGEST_INTEGER - 9};
    low[i] = offsets[random_below(random, LENGTH(offsets))];
    high[i] = low[i] + random_between(random, -1, 9);
  }
  Monomial cost[MONOMIALS];
  Monomial rule[MONOMIALS];
  const char *objective = random_monomials(ctx, random, cost);
  const char *condition = random_monomials(ctx, random, rule);
  const bool guarded = random_bit(random);
  Truth truth = {0};
  for (int64_t i = 0; i < 200; i++) {
    const int64_t point[] = {i % 2, low[0] + i / 2 % 10, low[1] + i / 20};
    if (point[1] > high[0] || point[2] > high[1] ||
        (int_sign(value_at(ctx, rule, point)) < 0 && !(guarded && point[0])))
      continue;
    const Int value = value_at(ctx, cost, point);
    if (!truth.solutions++ || int_compare(value, truth.optimum) < 0)
      truth.optimum = value;
  }
  const Problem *problem =
      parse(ctx, format_text(ctx,
                             "variables a integer p in %" PRId64 "..%" PRId64
                             " integer q in %" PRId64 "..%" PRId64 " minimize %s require %s >= 0%s",
                             low[0], high[0], low[1], high[1], objective, condition,
                             guarded ? " | a" : ""));
  check_truth(ctx, problem, truth);
  check_truth(ctx, parse(ctx, written(ctx, problem)), truth);
  SimplifyReport report;
  const Problem *simplified = simplify_whole(ctx, problem, &(SimplifySettings){0}, &report);
  check_truth(ctx, parse(ctx, written(ctx, simplified)), truth);
}
