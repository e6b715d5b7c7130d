#include "term/sop.h"

#include "encode/families.h"
#include "support/test.h"

static bool sum_holds(const LitLists *products, const bool *values) {
  for (size_t i = 0; i < lists_size(products); i++)
    if (product_holds(lists_at(products, i), values))
      return true;
  return false;
}

/* Whether `a` absorbs `b`, or the two differ in one sign alone. */
static bool reducible(LitSpan a, LitSpan b) {
  size_t same = 0;
  size_t opposite = 0;
  FOR_EACH (x, a) {
    FOR_EACH (y, b) {
      same += *x == *y;
      opposite += *x == lit_not(*y);
    }
  }
  return same == a.size || (a.size == b.size && opposite == 1 && same + 1 == a.size);
}

PROPERTY(sop, keeps_the_function_and_leaves_nothing_to_reduce, 150) {
  const bool wide = random_below(random, 4) == 0;
  Recipe recipe = {
      .random = *random, .variables = wide ? 60 : 2 + random_below(random, 7), .negations = true};
  recipe.degree = wide ? 3 : 1 + random_below(random, recipe.variables);
  recipe.least_degree = wide ? 2 : 1 + random_below(random, recipe.degree);
  LitLists given = {0};
  LitLists simplified = {0};
  Lits product = {0};
  for (uint32_t count = random_below(random, wide ? 300 : 120); count--;) {
    random_product(ctx, &recipe, &product);
    lists_push(ctx, &given, SPAN(product));
    lists_push(ctx, &simplified, SPAN(product));
  }
  sop_simplify(ctx, &simplified);
  CHECK(lists_size(&simplified) <= lists_size(&given));
  for (size_t i = 0; i < lists_size(&simplified); i++)
    for (size_t j = 0; j < lists_size(&simplified); j++)
      CHECK(i == j || !reducible(lists_at(&simplified, i), lists_at(&simplified, j)));
  bool values[60];
  for (uint64_t point = 0; point < 256; point++) {
    const uint64_t bits = wide ? random_word(random) : point;
    for (Var var = 0; var < recipe.variables; var++)
      values[var] = bits >> var & 1;
    CHECK_EQUAL(sum_holds(&simplified, values), sum_holds(&given, values));
  }
}

PROPERTY(sop, absorption_drops_just_what_all_pairs_would, 12) {
  Recipe recipe = {.random = *random,
                   .variables = 12 + random_below(random, 100),
                   .least_degree = 3,
                   .degree = 9,
                   .negations = random_bit(random)};
  TermTable *seen = table_new(ctx);
  LitLists products = {0};
  Indices listed = {0};
  Lits product = {0};
  for (int i = 0; i < 700; i++) {
    random_product(ctx, &recipe, &product);
    /* Half of the products share their first factor, so that the trie gets deep. */
    product.data[0] = i % 2 ? make_lit(0, false) : product.data[0];
    if (table_intern(seen, SPAN(product)) == listed.size) {
      lists_push(ctx, &products, SPAN(product));
      PUSH(ctx, listed, (uint32_t)listed.size);
    }
  }
  sop_absorb(ctx, &products, &listed);
  size_t next = 0;
  for (size_t i = 0; i < lists_size(&products); i++) {
    const LitSpan query = lists_at(&products, i);
    bool absorbed = false;
    for (size_t j = 0; j < lists_size(&products) && !absorbed; j++)
      absorbed =
          lists_at(&products, j).size < query.size && reducible(lists_at(&products, j), query);
    CHECK_EQUAL(next < listed.size && listed.data[next] == i, !absorbed);
    next += !absorbed;
  }
}

TEST(sop, a_full_truth_table_collapses_in_near_linear_work) {
  enum { FREE = 14, LENGTH = 75 };
  LitLists products = {0};
  for (uint32_t signs = 0; signs < 1U << FREE; signs++) {
    Lit minterm[LENGTH];
    for (Var var = 0; var < LENGTH; var++)
      minterm[var] = make_lit(var, var >= LENGTH - FREE && (signs >> (LENGTH - 1 - var) & 1));
    lists_push(ctx, &products, (LitSpan){minterm, LENGTH});
  }
  sop_simplify(ctx, &products);
  CHECK_EQUAL(lists_size(&products), 1);
  CHECK_EQUAL(products.lits.size, LENGTH - FREE);
  CHECK(work_done(ctx) < (Work)4000 << FREE);
}
