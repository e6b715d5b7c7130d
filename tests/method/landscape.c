#include "method/local/landscape.h"

#include "support/oracle.h"

static int64_t value_at(Context *ctx, Terms terms, const bool *values) {
  Int value = {0};
  terms_evaluate(ctx, &value, terms, values);
  return value.word;
}

/* With many variables there is no matrix, and interactions come from the lists. */
PROPERTY(landscape, changes_match_evaluation, 100) {
  enum { USED = 12 };
  options->vectors = random_below(random, VECTOR_LEVELS);
  const unsigned degree = 2 + random_below(random, 4);
  const Poly poly = random_poly(ctx, random, USED, 1 + random_below(random, 80), degree, 0);
  const Terms terms = poly_terms(&poly);
  Landscape *landscape = landscape_new(ctx, terms, random_bit(random) ? USED : 2000);
  const int64_t origin = value_at(ctx, terms, landscape->values);
  for (unsigned step = 0; step < 50; step++) {
    const Var a = random_below(random, USED);
    const Var b = (a + 1 + random_below(random, USED - 1)) % USED;
    const int64_t expected = landscape->value + landscape_change(landscape, a) +
                             landscape_change(landscape, b) +
                             landscape_interaction(landscape, a, b);
    landscape_flip(landscape, a);
    landscape_flip(landscape, b);
    CHECK_EQUAL(origin + landscape->value, value_at(ctx, terms, landscape->values));
    if (random_below(random, 8) == 0) {
      landscape_keep(landscape);
      CHECK(!memcmp(landscape->kept, landscape->values, landscape->variables));
    }
    CHECK(degree > 2 || landscape->value == expected);
  }
}
