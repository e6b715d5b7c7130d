#include "proof/recipe.h"

enum { LONGEST_WORD = 24 };

/* Spelling */

void spell_text(ProofRecipe *recipe, const char *text) {
  APPEND(recipe->ctx, recipe->text, text, strlen(text));
}

/* Where a word of at most LONGEST_WORD characters can go. */
static inline char *room(ProofRecipe *recipe) {
  RESERVE(recipe->ctx, recipe->text, recipe->text.size + 2 * (size_t)LONGEST_WORD);
  return recipe->text.data + recipe->text.size;
}

/* The eight digits of a number below 10^8, the first in the lowest byte. Each round halves all the
 * fields at once, and divides by multiplying. */
static inline uint64_t digits_of(uint64_t number) {
  uint64_t fields = number / 10000 | number % 10000 << 32;
  uint64_t high = fields * 10486 >> 20 & UINT64_C(0x0000007f0000007f);
  fields = high | (fields - 100 * high) << 16;
  high = fields * 103 >> 10 & UINT64_C(0x000f000f000f000f);
  return high | (fields - 10 * high) << 8;
}

static inline char *put_digits(char *at, uint64_t digits, unsigned skipped) {
  digits = (digits | UINT64_C(0x3030303030303030)) >> 8 * skipped;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  digits = __builtin_bswap64(digits);
#endif
  memcpy(at, &digits, sizeof digits);
  return at + sizeof digits - skipped;
}

static inline void end_with_digits(ProofRecipe *recipe, char *at, uint64_t number) {
  enum { BLOCK = 100000000 };
  uint64_t blocks[2];
  size_t count = 0;
  for (; number >= BLOCK; number /= BLOCK)
    blocks[count++] = number % BLOCK;
  const uint64_t first = digits_of(number);
  at = put_digits(at, first, (unsigned)__builtin_ctzll(first | UINT64_C(1) << 56) / 8);
  while (count)
    at = put_digits(at, digits_of(blocks[--count]), 0);
  recipe->text.size = (size_t)(at - recipe->text.data);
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
  const Var var = lit_var(lit);
  char *at = room(recipe);
  *at++ = ' ';
  *at = '~';
  at += lit_negated(lit);
  *at++ = var < recipe->given ? 'x' : var < FIRST_PROOF_VARIABLE ? 'y' : 'z';
  end_with_digits(recipe, at, (uint64_t)(var % FIRST_PROOF_VARIABLE) + 1);
}

/* Sums */

static void add_partial_sums(ProofRecipe *recipe, uint64_t operands) {
  while (operands &= operands - 1)
    spell_operator(recipe, '+');
}

void spell_recipe(ProofRecipe *recipe, const ProofRecipe *other) {
  APPEND(recipe->ctx, recipe->text, other->text.data, other->text.size);
  add_partial_sums(recipe, other->operands);
}

/* Returns whether there is a result to act on. */
static bool close_sum(ProofRecipe *recipe) {
  add_partial_sums(recipe, recipe->operands);
  recipe->operands = MIN(recipe->operands, 1);
  return recipe->operands;
}

static void count_operand(ProofRecipe *recipe) {
  for (uint64_t carries = recipe->operands++; carries & 1; carries >>= 1)
    spell_operator(recipe, '+');
}

static void apply_to_top(ProofRecipe *recipe, Int operand, char symbol) {
  if (int_is_one(operand))
    return;
  spell_number(recipe, operand);
  spell_operator(recipe, symbol);
}

void recipe_add(ProofRecipe *recipe, ProofId step, Int factor) {
  if (int_is_zero(factor))
    return;
  spell_number(recipe, SMALL((int64_t)step));
  apply_to_top(recipe, factor, '*');
  count_operand(recipe);
}

void recipe_add_axiom(ProofRecipe *recipe, Lit lit, Int factor) {
  if (int_is_zero(factor))
    return;
  const bool onto_sum = close_sum(recipe);
  spell_literal(recipe, lit);
  apply_to_top(recipe, factor, '*');
  if (onto_sum)
    spell_operator(recipe, '+');
  recipe->operands = 1;
}

void recipe_add_recipe(ProofRecipe *recipe, const ProofRecipe *other) {
  spell_recipe(recipe, other);
  count_operand(recipe);
}

/* Other operations */

void recipe_multiply(ProofRecipe *recipe, Int factor) {
  if (close_sum(recipe))
    apply_to_top(recipe, factor, '*');
}

void recipe_divide(ProofRecipe *recipe, Int divisor) {
  if (close_sum(recipe))
    apply_to_top(recipe, divisor, 'd');
}

void recipe_saturate(ProofRecipe *recipe) {
  if (close_sum(recipe) && LAST(recipe->text) != 's')
    spell_operator(recipe, 's');
}

void recipe_drop(ProofRecipe *recipe, Var var) {
  close_sum(recipe);
  spell_literal(recipe, make_lit(var, false));
  spell_operator(recipe, 'w');
}

void recipe_start_later(ProofRecipe *recipe) {
  recipe_clear(recipe);
  spell_text(recipe, " ");
  recipe->operands = 1;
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
