/* Random problems, and the slow, obvious answers that the fast code is held to. */
#ifndef SIGTAU_TESTS_SUPPORT_ORACLE_H
#define SIGTAU_TESTS_SUPPORT_ORACLE_H

#include "method/method.h"
#include "model/evaluate.h"
#include "presolve/reduction.h"
#include "support/test.h"

typedef struct Shape {
  Var variables;
  unsigned objective_terms; /* With 0 there is no objective. */
  unsigned objective_degree;
  unsigned clauses;
  unsigned clause_length; /* At most. */
  unsigned constraints;   /* In every relation; most are built to hold at one hidden point. */
  unsigned constraint_degree;
  unsigned one_hot_groups; /* Disjoint. */
  unsigned definitions;    /* Auxiliary variables, beyond `variables`. */
  unsigned bits; /* Coefficients are small, or near a multiple of 2^bits if this is set. */
} Shape;

/* A coefficient of either sign, as `Shape.bits` describes. */
Int random_coefficient(Context *ctx, Random *random, unsigned bits);
/* 0 half of the time, otherwise a size at which some word overflows: near 31, 53, 63 or 130. */
unsigned random_bits(Random *random);
Poly random_poly(Context *ctx, Random *random, Var variables, unsigned terms, unsigned degree,
                 unsigned bits);
/* Any mixture of features, on at most `variables` user variables. */
Shape random_shape(Random *random, Var variables);
Problem *random_problem(Context *ctx, Random *random, Shape shape);

/* Steps through the assignments of the user's variables, starting from all false, and completes
 * the defined ones. Returns false after the last. Use it as:
 *   bool *values = first_assignment(ctx, problem);
 *   do { ... } while (next_assignment(ctx, problem, values)); */
bool *first_assignment(Context *ctx, const Problem *problem);
bool next_assignment(Context *ctx, const Problem *problem, bool *values);

typedef struct Truth {
  uint64_t solutions; /* Neither weighted nor projected. */
  uint64_t optima;
  Int optimum; /* Of the minimized polynomial, if there are solutions. */
  bool *best;  /* An optimal solution, or NULL. */
} Truth;

Truth enumerate(Context *ctx, const Problem *problem);

/* Runs a method to its end in slices of random length, and checks each bound and its final claim
 * against enumeration. If it can split, parts are sometimes taken from it and enumerated. Returns
 * whether it finished, rather than declining, giving up or using up `effort`. */
bool check_method(Context *ctx, Random *random, const Method *method, const Problem *problem,
                  Work effort);
/* Checks that a reducer keeps the optimum and that solutions extend, and that with
 * `keep_solutions` it keeps them all. Returns whether it changed the problem. */
bool check_reducer(Context *ctx, Reducer reducer, const Problem *problem);

#endif
