#include "proof/recipe.h"

enum { LONGEST_WORD = 24 };

void spell_text(ProofRecipe *recipe, const char *text) {
  APPEND(recipe->ctx, recipe->text, text, strlen(text));
}

/* Where a word of at most LONGEST_WORD characters can go. */
static inline char *room(ProofRecipe *recipe) {
  RESERVE(recipe->ctx, recipe->text, recipe->text.size + 2 * (size_t)LONGEST_WORD);
  return recipe->text.data + recipe->text.size;
}

static inline void end_with_digits(ProofRecipe *recipe, char *at, uint64_t number) {
  char digits[2 * LONGEST_WORD];
  size_t first = LONGEST_WORD;
  do {
    digits[--first] = (char)('0' + number % 10);
    number /= 10;
  } while (number);
  char *end = at + (LONGEST_WORD - first);
  while (first < LONGEST_WORD)
    *at++ = digits[first++];
  recipe->text.size = (size_t)(end - recipe->text.data);
}

static inline void spell_operator(ProofRecipe *recipe, char symbol) {
  char *at = room(recipe);
  at[0] = ' ';
  at[1] = symbol;
  recipe->text.size += 2;
}

void spell_number(ProofRecipe *recipe, Int number) {
  if (!int_is_small(number)) {
    char *text = int_text(recipe->ctx, number);
    spell_text(recipe, " ");
    spell_text(recipe, text);
    release(text);
    return;
  }
  char *at = room(recipe);
  *at++ = ' ';
  if (number.word < 0)
    *at++ = '-';
  end_with_digits(recipe, at, (uint64_t)(number.word < 0 ? -number.word : number.word));
}

void spell_literal(ProofRecipe *recipe, Lit lit) {
  char *at = room(recipe);
  *at++ = ' ';
  *at = '~';
  at += lit_negated(lit);
  *at++ = lit_var(lit) < recipe->given ? 'x' : 'y';
  end_with_digits(recipe, at, (uint64_t)lit_var(lit) + 1);
}

static void apply(ProofRecipe *recipe, Int operand, char symbol) {
  if (int_is_one(operand) || !recipe->text.size)
    return;
  spell_number(recipe, operand);
  spell_operator(recipe, symbol);
}

void recipe_multiply(ProofRecipe *recipe, Int factor) {
  apply(recipe, factor, '*');
}

void recipe_divide(ProofRecipe *recipe, Int divisor) {
  apply(recipe, divisor, 'd');
}

static void finish_addition(ProofRecipe *recipe, Int factor, bool first) {
  recipe_multiply(recipe, factor);
  if (!first)
    spell_operator(recipe, '+');
}

void recipe_add(ProofRecipe *recipe, ProofId step, Int factor) {
  const bool first = !recipe->text.size;
  if (int_is_zero(factor))
    return;
  spell_number(recipe, SMALL((int64_t)step));
  finish_addition(recipe, factor, first);
}

void recipe_add_axiom(ProofRecipe *recipe, Lit lit, Int factor) {
  const bool first = !recipe->text.size;
  if (int_is_zero(factor))
    return;
  spell_literal(recipe, lit);
  finish_addition(recipe, factor, first);
}

void recipe_add_recipe(ProofRecipe *recipe, const ProofRecipe *other) {
  APPEND(recipe->ctx, recipe->text, other->text.data, other->text.size);
  spell_operator(recipe, '+');
}

void recipe_saturate(ProofRecipe *recipe) {
  if (recipe->text.size && LAST(recipe->text) != 's')
    spell_operator(recipe, 's');
}

void recipe_drop(ProofRecipe *recipe, Var var) {
  spell_literal(recipe, make_lit(var, false));
  spell_operator(recipe, 'w');
}

void recipe_start_later(ProofRecipe *recipe) {
  recipe_clear(recipe);
  spell_text(recipe, " ");
}

/* The number is spelled at the end, and then moved into the place of the blank. */
void recipe_start_from(ProofRecipe *recipe, ProofId step) {
  const size_t rest = recipe->text.size - 1;
  spell_number(recipe, SMALL((int64_t)step));
  char word[LONGEST_WORD];
  const size_t length = --recipe->text.size - rest;
  memcpy(word, recipe->text.data + rest + 1, length);
  memmove(recipe->text.data + length, recipe->text.data + 1, rest);
  memcpy(recipe->text.data, word, length);
}
