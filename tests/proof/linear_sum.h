/* The checker's arithmetic: "the coefficients times the variables total at least the degree". */
#ifndef SIGTAU_TESTS_PROOF_LINEAR_SUM_H
#define SIGTAU_TESTS_PROOF_LINEAR_SUM_H

#include <gmp.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct LinearSum {
  mpz_t *coefs; /* By variable, and of either sign. Those past `size` are 0. */
  size_t size;
  mpz_t degree;
} LinearSum;

enum { UNASSIGNED = -1 };

/* 0 >= 0 */
LinearSum *linear_sum_new(void);
void linear_sum_free(LinearSum *sum);
void linear_sum_add_literal(LinearSum *sum, const mpz_t coef, size_t var, bool negated);
void linear_sum_add(LinearSum *sum, const LinearSum *other, long factor);
void linear_sum_multiply(LinearSum *sum, const mpz_t factor);
/* The opposite: the total is below the degree. */
void linear_sum_negate(LinearSum *sum);
void linear_sum_assign(LinearSum *sum, size_t var, bool value);
/* These three act on the form with positive coefficients, over literals. */
void linear_sum_divide(LinearSum *sum, const mpz_t divisor);
void linear_sum_saturate(LinearSum *sum);
void linear_sum_weaken(LinearSum *sum, size_t var);

bool linear_sum_mentions(const LinearSum *sum, size_t var);
/* By how much the total can at best exceed the degree. `values` is by variable, or NULL. */
void linear_sum_slack(mpz_t slack, const LinearSum *sum, const int *values);
bool linear_sum_is_violated(const LinearSum *sum, const int *values);
/* Assigns the variables that it forces. */
void linear_sum_propagate(const LinearSum *sum, int *values);

#endif
