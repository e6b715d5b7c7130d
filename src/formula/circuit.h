/* Logical conditions as gates, and their way into a problem as sums of products or polynomials.
 *
 * What would grow too large is *named*: an auxiliary variable is defined to stand for it. The
 * functions recurse as deep as the gates nest, so the builder must bound that. */
#ifndef SIGTAU_FORMULA_CIRCUIT_H
#define SIGTAU_FORMULA_CIRCUIT_H

#include "model/problem.h"
#include "term/algebra.h"

/* A literal, LIT_TRUE, LIT_FALSE, or the output of a gate. `lit_not` negates any of them. */
typedef Lit Condition;

/* How much is multiplied out rather than named. */
typedef enum Expansion {
  EXPAND_LITTLE,     /* For solving and counting. */
  EXPAND_ARITHMETIC, /* All arithmetic, and most logic. */
  EXPAND_ALL,        /* Only a comparison within logic is named. The algebra's limits apply. */
} Expansion;

typedef struct Gate {
  enum { GATE_AND, GATE_XOR, GATE_COMPARISON } kind; /* An exclusive or has two inputs. */
  Relation relation;                                 /* Of a comparison's left side to 0. */
  uint32_t first; /* Within `Circuit.inputs`, or for a comparison `Circuit.left_sides`. */
  uint32_t size;
  Lit name;       /* A literal that equals its output, or NO_LIT. */
  uint32_t known; /* One more than where its two sums of products lie in `Circuit.known`, or 0. */
} Gate;

typedef struct Circuit {
  Context *ctx; /* The algebra's. */
  Problem *problem;
  Algebra *algebra;
  Expansion expansion;
  VECTOR(Gate) gates;
  Lits inputs;
  Poly left_sides;
  VECTOR(LitLists) known;
  Names *comparisons;  /* The variable of each named comparison, by a key of bytes. */
  TermTable *products; /* Numbers the products in those keys. */
  Lits factors;
  VECTOR(bool) values; /* Scratch, by variable. */
} Circuit;

#define FIRST_GATE (2 * MAX_VARIABLES)

static inline bool is_gate(Condition condition) {
  return condition >= FIRST_GATE && !lit_is_constant(condition);
}

static inline Gate *gate_of(const Circuit *circuit, Condition condition) {
  return &circuit->gates.data[lit_var(condition - FIRST_GATE)];
}

static inline LitSpan gate_inputs(const Circuit *circuit, const Gate *gate) {
  return (LitSpan){circuit->inputs.data + gate->first, gate->size};
}

static inline Terms gate_terms(const Circuit *circuit, const Gate *gate) {
  return (Terms){&circuit->left_sides, gate->first, gate->size};
}

Circuit *circuit_new(Problem *problem, Algebra *algebra, Expansion expansion);
/* Forgets the gates. */
void circuit_clear(Circuit *circuit);

Condition circuit_and(Circuit *circuit, LitSpan inputs);
/* Of one or more inputs, which it overwrites. */
Condition circuit_xor(Circuit *circuit, Condition *inputs, size_t count);
/* `left  relation  0` */
Condition circuit_compare(Circuit *circuit, const Polynomial *left, Relation relation);

/* States in the problem that the condition is false. */
void circuit_forbid(Circuit *circuit, Condition condition);
/* The condition as a sum of products, which the caller owns. */
LitLists circuit_products(Circuit *circuit, Condition condition);
/* A literal or constant that equals the condition. */
Lit circuit_name(Circuit *circuit, Condition condition);
/* The cases of those for a comparison or its negation. Those with the same terms share one
 * variable. */
void circuit_require_comparison(Circuit *circuit, Condition condition);
Lit circuit_name_comparison(Circuit *circuit, Condition condition);
/* A new auxiliary variable that is 1 exactly when `left  relation  bound`. */
Lit circuit_define(Circuit *circuit, Terms left, Relation relation, Int bound);

/* The condition as a polynomial with the values 0 and 1, which the caller owns. */
Polynomial circuit_value(Circuit *circuit, Condition condition);
/* As `sum_add_powers`. If that would make too many terms, factors are first replaced by their
 * binary digits, which are named. */
void circuit_add_powers(Circuit *circuit, Sum *sum, Ratio coef, Power *powers, size_t count);

#endif
