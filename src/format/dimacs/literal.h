/* Literals as DIMACS numbers them. */
#ifndef SIGTAU_FORMAT_DIMACS_LITERAL_H
#define SIGTAU_FORMAT_DIMACS_LITERAL_H

#include "io/scan.h"
#include "model/problem.h"

/* A file has the variables up to the largest that it names. */
static inline void use_variables(Problem *problem, Var count) {
  if (count > problem->variables)
    problem_add_variables(problem, count - problem->variables);
}

/* Returns NO_LIT for 0. */
static inline Lit read_dimacs_literal(Stream *stream, const char *what) {
  peek_ahead(stream, SMALL_DIGITS + 1);
  const char *at = stream->at;
  const bool negated = *at == '-';
  const char *const digits = at + (negated || *at == '+');
  uint64_t number = 0;
  for (at = digits; is_digit(*at) && at - digits < SMALL_DIGITS; at++)
    number = 10 * number + (uint64_t)(*at - '0');
  if (number > MAX_VARIABLES)
    stream_refuse(stream, "variables", MAX_VARIABLES);
  if (at == digits || is_visible((unsigned char)*at) || (negated && !number))
    fail_expected(stream, what);
  stream->at = at;
  return number ? make_lit((Var)number - 1, negated) : NO_LIT;
}

#endif
