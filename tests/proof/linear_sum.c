#include "proof/linear_sum.h"

#include <stdlib.h>

static void *must_have(void *memory) {
  if (!memory)
    abort();
  return memory;
}

LinearSum *linear_sum_new(void) {
  LinearSum *sum = must_have(calloc(1, sizeof *sum));
  mpz_init(sum->degree);
  return sum;
}

void linear_sum_free(LinearSum *sum) {
  for (size_t var = 0; var < sum->size; var++)
    mpz_clear(sum->coefs[var]);
  mpz_clear(sum->degree);
  free(sum->coefs);
  free(sum);
}

static void widen(LinearSum *sum, size_t size) {
  if (size > sum->size)
    sum->coefs = must_have(realloc(sum->coefs, size * sizeof(mpz_t)));
  for (; sum->size < size; sum->size++)
    mpz_init(sum->coefs[sum->size]);
}

void linear_sum_add_literal(LinearSum *sum, const mpz_t coef, size_t var, bool negated) {
  widen(sum, var + 1);
  (negated ? mpz_sub : mpz_add)(sum->coefs[var], sum->coefs[var], coef);
  if (negated)
    mpz_sub(sum->degree, sum->degree, coef);
}

void linear_sum_add(LinearSum *sum, const LinearSum *other, long factor) {
  void (*add)(mpz_ptr, mpz_srcptr, unsigned long) = factor < 0 ? mpz_submul_ui : mpz_addmul_ui;
  widen(sum, other->size);
  for (size_t var = 0; var < other->size; var++)
    add(sum->coefs[var], other->coefs[var], (unsigned long)labs(factor));
  add(sum->degree, other->degree, (unsigned long)labs(factor));
}

void linear_sum_multiply(LinearSum *sum, const mpz_t factor) {
  for (size_t var = 0; var < sum->size; var++)
    mpz_mul(sum->coefs[var], sum->coefs[var], factor);
  mpz_mul(sum->degree, sum->degree, factor);
}

void linear_sum_negate(LinearSum *sum) {
  for (size_t var = 0; var < sum->size; var++)
    mpz_neg(sum->coefs[var], sum->coefs[var]);
  mpz_ui_sub(sum->degree, 1, sum->degree);
}

bool linear_sum_mentions(const LinearSum *sum, size_t var) {
  return var < sum->size && mpz_sgn(sum->coefs[var]) != 0;
}

void linear_sum_assign(LinearSum *sum, size_t var, bool value) {
  if (!linear_sum_mentions(sum, var))
    return;
  if (value)
    mpz_sub(sum->degree, sum->degree, sum->coefs[var]);
  mpz_set_ui(sum->coefs[var], 0);
}

void linear_sum_weaken(LinearSum *sum, size_t var) {
  linear_sum_assign(sum, var, linear_sum_mentions(sum, var) && mpz_sgn(sum->coefs[var]) > 0);
}

/* A negative coefficient stands for a positive one on the negation, and a constant. This moves
 * those constants into the degree, or with `mpz_add` back. */
static void shift_degree(LinearSum *sum, void (*shift)(mpz_ptr, mpz_srcptr, mpz_srcptr)) {
  for (size_t var = 0; var < sum->size; var++)
    if (mpz_sgn(sum->coefs[var]) < 0)
      shift(sum->degree, sum->degree, sum->coefs[var]);
}

void linear_sum_divide(LinearSum *sum, const mpz_t divisor) {
  shift_degree(sum, mpz_sub);
  for (size_t var = 0; var < sum->size; var++)
    (mpz_sgn(sum->coefs[var]) < 0 ? mpz_fdiv_q : mpz_cdiv_q)(sum->coefs[var], sum->coefs[var],
                                                             divisor);
  mpz_cdiv_q(sum->degree, sum->degree, divisor);
  shift_degree(sum, mpz_add);
}

void linear_sum_saturate(LinearSum *sum) {
  shift_degree(sum, mpz_sub);
  for (size_t var = 0; var < sum->size; var++) {
    if (mpz_sgn(sum->degree) <= 0)
      mpz_set_ui(sum->coefs[var], 0);
    else if (mpz_cmpabs(sum->coefs[var], sum->degree) > 0)
      mpz_mul_si(sum->coefs[var], sum->degree, mpz_sgn(sum->coefs[var]));
  }
  shift_degree(sum, mpz_add);
}

void linear_sum_slack(mpz_t slack, const LinearSum *sum, const int *values) {
  mpz_neg(slack, sum->degree);
  for (size_t var = 0; var < sum->size; var++) {
    const int value = values ? values[var] : UNASSIGNED;
    if (value == UNASSIGNED ? mpz_sgn(sum->coefs[var]) > 0 : value)
      mpz_add(slack, slack, sum->coefs[var]);
  }
}

bool linear_sum_is_violated(const LinearSum *sum, const int *values) {
  mpz_t slack;
  mpz_init(slack);
  linear_sum_slack(slack, sum, values);
  const bool violated = mpz_sgn(slack) < 0;
  mpz_clear(slack);
  return violated;
}

void linear_sum_propagate(const LinearSum *sum, int *values) {
  mpz_t slack;
  mpz_init(slack);
  linear_sum_slack(slack, sum, values);
  for (size_t var = 0; var < sum->size; var++)
    if (values[var] == UNASSIGNED && mpz_cmpabs(sum->coefs[var], slack) > 0)
      values[var] = mpz_sgn(sum->coefs[var]) > 0;
  mpz_clear(slack);
}
