#include "model/integers.h"

void integer_append(Context *ctx, Poly *poly, const IntegerVariable *integer, Int factor) {
  Int coef = {0};
  if (int_is_zero(factor))
    return;
  if (integer->low) {
    int_set_i128(ctx, &coef, integer->low);
    int_mul(ctx, &coef, coef, factor);
    poly_push(ctx, poly, coef, EMPTY_SPAN);
  }
  int_set(ctx, &coef, factor);
  for (uint32_t bit = 0; bit < integer->bits; bit++) {
    poly_push(ctx, poly, coef, SPAN_OF(make_lit(integer->first + bit, false)));
    int_add(ctx, &coef, coef, coef);
  }
  int_clear(&coef);
}

static bool needs_range_constraint(const IntegerVariable *integer) {
  const uint64_t span = integer_span(integer);
  return integer->low > integer->high || (span & (span + 1));
}

static void require_range(Context *ctx, Problem *problem, const IntegerVariable *integer) {
  Poly value = {0};
  Int high = {0};
  integer_append(ctx, &value, integer, SMALL(1));
  int_set_i128(ctx, &high, integer->high);
  problem_require(problem, poly_terms(&value), AT_MOST, high);
  LAST(problem->constraints).origin = NO_ORIGIN;
  poly_release(&value);
  int_clear(&high);
}

typedef struct Addition {
  Problem *problem;
  const char *name;
  size_t length;
  IntegerVariable integer;
} Addition;

static void add_integer(Context *ctx, void *data) {
  const Addition *addition = data;
  Problem *problem = addition->problem;
  RESERVE(ctx, problem->integers, problem->integers.size + 1);
  problem_add_variables(problem, addition->integer.bits);
  if (needs_range_constraint(&addition->integer))
    require_range(ctx, problem, &addition->integer);
  names_add(problem->integer_names, (Var)problem->integers.size, addition->name, addition->length);
  PUSH(ctx, problem->integers, addition->integer);
}

uint32_t problem_add_integer(Problem *problem, const char *name, size_t length, int64_t low,
                             int64_t high) {
  Addition addition = {problem, name, length, {low, high, .first = problem->variables}};
  for (uint64_t rest = integer_span(&addition.integer); rest; rest >>= 1)
    addition.integer.bits++;
  const size_t constraints = problem->constraints.size;
  if (attempt(problem->ctx, add_integer, &addition) != STATUS_OK) {
    problem->auxiliary.size = problem->variables = addition.integer.first;
    problem->constraints.size = constraints;
    fail_again(problem->ctx);
  }
  return (uint32_t)problem->integers.size - 1;
}

bool integer_bound_of(Int number, int64_t *bound) {
  uint64_t size = 0;
  if (int_bits(number) > LIMB_BITS)
    return false;
  int_to_limbs(number, &size, 1);
  if (size > (uint64_t)LARGEST_INTEGER)
    return false;
  *bound = int_sign(number) * (int64_t)size;
  return true;
}

uint32_t problem_find_integer(const Problem *problem, const char *name, size_t length) {
  return problem->integers.size ? names_find(problem->integer_names, name, length) : NO_INTEGER;
}

bool problem_has_name(const Problem *problem, const char *name, size_t length) {
  return names_find(problem->names, name, length) != NO_VAR ||
         problem_find_integer(problem, name, length) != NO_INTEGER;
}

uint32_t integer_of_bit(const Problem *problem, Var var) {
  const IntegerVariable *integers = problem->integers.data;
  size_t low = 0;
  for (size_t high = problem->integers.size; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (integers[middle].first + integers[middle].bits <= var)
      low = middle + 1;
    else
      high = middle;
  }
  return low < problem->integers.size && integers[low].first <= var ? (uint32_t)low : NO_INTEGER;
}

bool is_plain_variable(const Problem *problem, Var var) {
  return !problem->auxiliary.data[var] && integer_of_bit(problem, var) == NO_INTEGER;
}

bool has_bits(const Problem *problem, Terms terms) {
  for (size_t i = 0; problem->integers.size && i < terms.size; i++) {
    const LitSpan factors = term_at(terms, i).factors;
    FOR_EACH (lit, factors)
      if (integer_of_bit(problem, lit_var(*lit)) != NO_INTEGER)
        return true;
  }
  return false;
}

static bool is_word(Int number, uint64_t word) {
  uint64_t limb = 0;
  if (int_sign(number) < 0 || int_bits(number) > LIMB_BITS)
    return false;
  int_to_limbs(number, &limb, 1);
  return limb == word;
}

bool is_range_constraint(const Problem *problem, const Constraint *constraint) {
  if (constraint->origin != NO_ORIGIN || constraint->relation != AT_MOST ||
      constraint->defines != NO_VAR || !constraint->size)
    return false;
  const Terms terms = constraint_terms(problem, constraint);
  const uint32_t index = integer_of_bit(problem, lit_var(term_at(terms, 0).factors.data[0]));
  if (index == NO_INTEGER || problem->integers.data[index].bits != terms.size)
    return false;
  const IntegerVariable *integer = &problem->integers.data[index];
  for (uint32_t bit = 0; bit < integer->bits; bit++) {
    const Term term = term_at(terms, bit);
    if (term.factors.size != 1 || term.factors.data[0] != make_lit(integer->first + bit, false) ||
        !is_word(term.coef, UINT64_C(1) << bit))
      return false;
  }
  return is_word(constraint->bound, integer_span(integer));
}

int64_t integer_value(const IntegerVariable *integer, const bool *values) {
  uint64_t value = (uint64_t)integer->low;
  for (uint32_t bit = 0; bit < integer->bits; bit++)
    value += (uint64_t)values[integer->first + bit] << bit;
  return (int64_t)value;
}

Lit integer_bit_literal(const IntegerVariable *integer, uint32_t bit, int64_t value) {
  const uint64_t number = (uint64_t)value - (uint64_t)integer->low;
  return make_lit(integer->first + bit, !(number >> bit & 1));
}
