#include "term/table.h"

#include "encode/families.h"
#include "support/oracle.h"

static bool same_span(LitSpan a, LitSpan b) {
  return a.size == b.size && (!a.size || memcmp(a.data, b.data, a.size * sizeof(Lit)) == 0);
}

/* The number of the product in the list, which gains it if it is new. */
static size_t slow_intern(Context *ctx, Poly *list, LitSpan factors) {
  for (size_t i = 0; i < list->coefs.size; i++)
    if (same_span(lists_at(&list->products, i), factors))
      return i;
  poly_push(ctx, list, SMALL(0), factors);
  return list->coefs.size - 1;
}

static void fill_and_drain(Context *ctx, Random *random, TermTable *table) {
  Recipe recipe = {.random = {random_word(random)},
                   .variables = 7,
                   .least_degree = 1,
                   .degree = 1 + random_below(random, 7),
                   .negations = random_bit(random)};
  const Var spread = random_bit(random) ? 1 : 1 + random_below(random, 40);
  const unsigned bits = random_bits(random);
  Poly expected = {0};
  Lits product = {0};
  for (uint32_t count = random_below(random, random_bit(random) ? 12 : 700); count--;) {
    random_product(ctx, &recipe, &product);
    product.size -= random_below(random, 20) == 0;
    FOR_EACH (lit, product) {
      *lit = make_lit(lit_var(*lit) * spread, lit_negated(*lit));
    }
    const size_t known = expected.coefs.size;
    const size_t number = slow_intern(ctx, &expected, SPAN(product));
    if (random_below(random, 50) == 0) {
      CHECK_EQUAL(table_find(table, SPAN(product)), number < known ? number : NO_TERM);
      CHECK_EQUAL(table_intern(table, SPAN(product)), number);
    }
    const Int coef = random_coefficient(ctx, random, bits);
    int_add(ctx, &expected.coefs.data[number], expected.coefs.data[number], coef);
    if (product_is_narrow(SPAN(product)) && random_bit(random))
      table_add_narrow(table, &(NarrowTerm){narrow_from(SPAN(product)), coef}, 1);
    else
      table_add(table, coef, SPAN(product));
  }
  Poly found = {0};
  table_drain(table, ctx, &found);
  size_t next = 0;
  for (size_t i = 0; i < expected.coefs.size; i++) {
    if (int_is_zero(expected.coefs.data[i]))
      continue;
    CHECK(next < found.coefs.size);
    CHECK_INT(found.coefs.data[next], expected.coefs.data[i]);
    CHECK(same_span(lists_at(&found.products, next++), lists_at(&expected.products, i)));
  }
  CHECK_EQUAL(found.coefs.size, next);
}

PROPERTY(table, both_algorithms_merge_as_a_plain_list_does, 100) {
  options->hashing = random_below(random, 4) > 0;
  TermTable *table = table_new(ctx);
  for (int use = 0; use < 3; use++)
    fill_and_drain(ctx, random, table);
}

enum { MANY = 1 << 16 };

/* The table counts its steps along chains as work. Quadratic work would be MANY / 2 for a term. */
static void check_linear(Context *ctx, TermTable *table) {
  CHECK_EQUAL(table_size(table), MANY);
  CHECK(work_done(ctx) < (Work)200 * MANY);
}

TEST(table, stays_linear_on_multiples_of_its_prime) {
  TermTable *table = table_new(ctx);
  table_reserve(table, MANY);
  const uint64_t prime = table_prime(table);
  for (uint64_t i = 0; i < MANY; i++)
    table_add_narrow(table, &(NarrowTerm){{i * prime, i * prime}, SMALL(1)}, 1);
  check_linear(ctx, table);
  CHECK(table_prime(table) != prime);
}

TEST(table, stays_linear_on_one_support) {
  for (Var first = 0; first <= 1000; first += 1000) {
    Context *own = context_root(NULL);
    TermTable *table = table_new(own);
    for (uint32_t signs = 0; signs < MANY; signs++) {
      Lit minterm[16];
      for (Var i = 0; i < LENGTH(minterm); i++)
        minterm[i] = make_lit(first + i, signs >> i & 1);
      table_add(table, SMALL(1), (LitSpan){minterm, LENGTH(minterm)});
    }
    check_linear(own, table);
    context_free(own);
  }
}

TEST(table, stays_linear_on_a_million_variables) {
  TermTable *table = table_new(ctx);
  for (Var i = 0; i < MANY; i++)
    table_add(table, SMALL(1), SPAN_OF(make_lit(16 * i, false), make_lit(16 * i + 8, true)));
  check_linear(ctx, table);
}

static void add_big_terms(Context *ctx, void *table) {
  Int coef = {0};
  int_shift_left(ctx, &coef, SMALL(1), 100);
  for (Var i = 0; i < 600; i++)
    table_add(table, coef, SPAN_OF(make_lit(i % 450, false)));
  table_size(table);
}

PROPERTY(table, can_be_cleared_after_any_failed_allocation, 100) {
  TermTable *table = table_new(ctx);
  ctx->task->limits->failing_allocation = 1 + random_below(random, 600);
  CHECK_EQUAL(attempt(ctx, add_big_terms, table), STATUS_MEMORY);
  table_clear(table);
  CHECK_EQUAL(table_size(table), 0);
  add_big_terms(ctx, table);
  CHECK_EQUAL(table_size(table), 450);
  CHECK_EQUAL(int_bits(table_term(table, 0).coef), 102);
}
