#include "proof/recipe.h"

#include <inttypes.h>

#include "support/test.h"

static const char *text_of(Context *ctx, const ProofRecipe *recipe) {
  ProofRecipe line = {.ctx = ctx};
  spell_recipe(&line, recipe);
  return format_text(ctx, "%.*s", (int)line.text.size, line.text.data);
}

PROPERTY(recipe, spells_numbers_as_printf_does, 400) {
  int64_t power = 1;
  for (uint32_t digits = random_below(random, 19); digits > 0; digits--)
    power *= 10;
  const int64_t size = random_bit(random) ? power - random_bit(random)
                                          : (int64_t)(random_word(random) >> 2) % (4 * power);
  const int64_t number = random_bit(random) ? size : -size;
  ProofRecipe recipe = {.ctx = ctx};
  spell_number(&recipe, SMALL(number));
  CHECK_TEXT(text_of(ctx, &recipe), format_text(ctx, " %" PRId64, number));
}

TEST(recipe, adds_constraints_in_pairs_and_axioms_in_a_row) {
  ProofRecipe recipe = {.ctx = ctx, .given = 1};
  for (ProofId step = 1; step <= 7; step++)
    recipe_add(&recipe, step, SMALL(step == 3 ? 9 : 1));
  CHECK_TEXT(text_of(ctx, &recipe), " 1 2 + 3 9 * 4 + + 5 6 + 7 + +");
  recipe_add_axiom(&recipe, make_lit(0, true), SMALL(2));
  recipe_add_axiom(&recipe, make_lit(1, false), SMALL(1));
  recipe_add_axiom(&recipe, make_lit(FIRST_PROOF_VARIABLE, false), SMALL(1));
  recipe_divide(&recipe, SMALL(2));
  CHECK_TEXT(text_of(ctx, &recipe), " 1 2 + 3 9 * 4 + + 5 6 + 7 + + ~x1 2 * + y2 + z1 + 2 d");
}
