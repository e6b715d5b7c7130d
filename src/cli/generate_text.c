#include "cli/generate_text.h"

#include <inttypes.h>
#include <stdlib.h>

enum { TERMS_PER_LINE = 8, MAP_SIDE = 100 };

static void put_operator(Output *output, uint64_t number, const char *symbol) {
  if (!number)
    return;
  put_text(output, number % TERMS_PER_LINE ? " " : "\n ");
  put_text(output, symbol);
}

static void put_random_product(Context *ctx, Recipe *recipe, Lits *product, Output *output,
                               const char *joint) {
  random_product(ctx, recipe, product);
  for (size_t i = 0; i < product->size; i++) {
    if (i)
      put_text(output, joint);
    if (lit_negated(product->data[i]))
      put_char(output, '~');
    put_char(output, 'x');
    put_number(output, lit_var(product->data[i]) + 1);
  }
}

void generate_polynomial(Context *ctx, Recipe *recipe, Output *output) {
  Lits product = {0};
  for (uint32_t i = 0; i < recipe->size; i++) {
    const int64_t coef = random_term_coefficient(recipe);
    put_operator(output, i, coef < 0 ? "- " : "+ ");
    put_number(output, i ? llabs(coef) : coef);
    put_char(output, '*');
    put_random_product(ctx, recipe, &product, output, "*");
  }
  put_char(output, '\n');
}

void generate_products(Context *ctx, Recipe *recipe, Output *output) {
  Lits product = {0};
  recipe->negations = true;
  for (uint32_t i = 0; i < recipe->size; i++) {
    put_operator(output, i, "| ");
    put_random_product(ctx, recipe, &product, output, " & ");
  }
  put_char(output, '\n');
}

void generate_square(Context *ctx, Recipe *recipe, Output *output) {
  put_char(output, '(');
  for (uint32_t i = 0; i < recipe->size; i++) {
    put_operator(output, i, "+ ");
    put_format(output, "x%" PRIu32, i + 1);
    spend(ctx, 100);
  }
  put_text(output, " - 3)^2\n");
}

static void put_visit(Output *output, uint32_t city, uint32_t step) {
  put_format(output, "x[%" PRIu32 "][%" PRIu32 "]", city + 1, step + 1);
}

/* Each city is visited once, and each step visits one city. No tour saves as much as a penalty. */
static void put_penalties(Output *output, uint32_t cities) {
  for (uint32_t i = 0; i < 2 * cities; i++) {
    put_format(output, "%s%d*(", i ? "\n + " : "", 4 * MAP_SIDE);
    for (uint32_t j = 0; j < cities; j++) {
      put_visit(output, i < cities ? i : j, i < cities ? j : i - cities);
      put_text(output, j + 1 < cities ? " + " : " - 1)^2");
    }
    spend(output->ctx, 100 * (Work)cities);
  }
}

void generate_salesman(Context *ctx, Recipe *recipe, Output *output) {
  const uint32_t cities = recipe->size;
  int64_t *east = NEW_ARRAY(ctx, int64_t, cities);
  int64_t *north = NEW_ARRAY(ctx, int64_t, cities);
  for (uint32_t i = 0; i < cities; i++) {
    east[i] = random_below(&recipe->random, MAP_SIDE);
    north[i] = random_below(&recipe->random, MAP_SIDE);
  }
  put_penalties(output, cities);
  uint64_t terms = TERMS_PER_LINE;
  for (uint32_t from = 0; from < cities; from++) {
    for (uint32_t to = 0; to < cities; to++) {
      for (uint32_t step = 0; from != to && step < cities; step++) {
        put_operator(output, terms++, "+ ");
        put_number(output, llabs(east[from] - east[to]) + llabs(north[from] - north[to]));
        put_char(output, '*');
        put_visit(output, from, step);
        put_char(output, '*');
        put_visit(output, to, (step + 1) % cities);
      }
      spend(ctx, 200 * (Work)cities);
    }
  }
  put_char(output, '\n');
}

void generate_autocorrelation(Context *ctx, Recipe *recipe, Output *output) {
  const uint32_t spins = recipe->size;
  for (uint32_t shift = 1; shift < spins; shift++) {
    put_text(output, shift > 1 ? "\n + (" : "(");
    for (uint32_t i = 0; i + shift < spins; i++) {
      put_operator(output, i, "+ ");
      put_format(output, "(2*x%" PRIu32 " - 1)*(2*x%" PRIu32 " - 1)", i + 1, i + shift + 1);
    }
    put_text(output, ")^2");
    spend(ctx, 100 * (Work)spins);
  }
  put_text(output, spins > 1 ? "\n" : "0\n");
}
