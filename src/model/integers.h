/* Bounded integers, over the 0-1 variables of a problem.
 *
 * An integer is its lower bound plus a binary number. If the bits could spell more than the range
 * allows, one constraint of no origin forbids that. So each value has exactly one spelling, and
 * counts and listings need to know nothing of integers. Only what speaks to the user does. */
#ifndef SIGTAU_MODEL_INTEGERS_H
#define SIGTAU_MODEL_INTEGERS_H

#include "model/problem.h"

#define LARGEST_INTEGER (INT64_C(1) << 62)
#define NO_INTEGER UINT32_MAX

/* Adds an integer with its bits, and returns its index. No variable may have the name yet, and the
 * bounds lie within ±LARGEST_INTEGER. With `low` above `high` the problem has no solution. */
uint32_t problem_add_integer(Problem *problem, const char *name, size_t length, int64_t low,
                             int64_t high);
/* Stores the number, if it lies within ±LARGEST_INTEGER. */
bool integer_bound_of(Int number, int64_t *bound);
/* The index of the integer of that name, or NO_INTEGER. */
uint32_t problem_find_integer(const Problem *problem, const char *name, size_t length);
/* Whether a variable or an integer has that name of its own. */
bool problem_has_name(const Problem *problem, const char *name, size_t length);
/* The index of the integer of which the variable is a bit, or NO_INTEGER. */
uint32_t integer_of_bit(const Problem *problem, Var var);
/* Whether it is a 0-1 variable of the user's: neither auxiliary nor a bit. */
bool is_plain_variable(const Problem *problem, Var var);
bool has_bits(const Problem *problem, Terms terms);
/* Whether the constraint is the one that keeps some integer in its range. */
bool is_range_constraint(const Problem *problem, const Constraint *constraint);

static inline const char *integer_name(const Problem *problem, uint32_t index) {
  return names_own(problem->integer_names, index);
}

/* `high - low`, and 0 for an empty range. */
static inline uint64_t integer_span(const IntegerVariable *integer) {
  return integer->high > integer->low ? (uint64_t)integer->high - (uint64_t)integer->low : 0;
}

/* Appends `factor` times the integer, as a constant and a term for each bit. */
void integer_append(Context *ctx, Poly *poly, const IntegerVariable *integer, Int factor);
/* Its value in a solution, whose `values` are by variable. */
int64_t integer_value(const IntegerVariable *integer, const bool *values);
/* The literal of a bit that holds when the integer has this value, which must be in its range. */
Lit integer_bit_literal(const IntegerVariable *integer, uint32_t bit, int64_t value);

#endif
