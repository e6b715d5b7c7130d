/* A problem: minimize a polynomial over 0-1 variables, subject to F(X) = 0 and to polynomial
 * constraints. All its numbers are integers; readers scale fractions away.
 *
 * Each function that changes a problem does so whole, or fails and leaves it as it was. */
#ifndef SIGTAU_MODEL_PROBLEM_H
#define SIGTAU_MODEL_PROBLEM_H

#include "base/ratio.h"
#include "model/names.h"
#include "model/origins.h"
#include "term/table.h"

/* A strict comparison of integers is one of these with the bound moved by 1. */
typedef enum Relation { AT_LEAST, AT_MOST, EQUAL, NOT_EQUAL } Relation;

/* `left side  relation  bound`, where the left side is merged and has no constant.
 *
 * With `defines` set it is a definition: it need not hold, and that auxiliary variable is 1 exactly
 * when it does. A definition uses only user variables and the auxiliaries of earlier definitions,
 * so the user's variables determine all the others, and counts are unchanged. */
typedef struct Constraint {
  Int bound;
  uint32_t first; /* The left side, within `Problem.left_sides`. */
  uint32_t size;
  Relation relation;
  Var defines; /* NO_VAR for a constraint that must hold. */
  Origin origin;
} Constraint;

/* How the input's format writes an assignment. */
typedef enum AnswerStyle {
  ANSWER_NAMES,   /* v a -b */
  ANSWER_NUMBERS, /* v 1 -2 0 */
  ANSWER_BITS,    /* v 10 */
} AnswerStyle;

/* The weights of a variable's two values in a weighted count. */
typedef struct Weight {
  Var var;
  Ratio when_true;
  Ratio when_false;
} Weight;

/* A whole number from `low` to `high`: `low` plus the number that its bits spell. They are 0-1
 * variables in a row, the least significant first, with no names. See `integers.h`. */
typedef struct IntegerVariable {
  int64_t low;
  int64_t high;
  Var first;
  uint32_t bits;
  bool implied; /* The other variables determine it, and answers leave it out. */
} IntegerVariable;

typedef struct Problem {
  Context *ctx; /* Its own: freeing this frees the problem. */
  Var variables;
  Names *names;
  VECTOR(bool) auxiliary;           /* By variable. Auxiliary variables never show in answers. */
  VECTOR(IntegerVariable) integers; /* In the order of their bits. */
  Names *integer_names;             /* By index in `integers`. */
  Names *omitted_names;             /* Of variables that answers leave out. See `implied.h`. */
  uint32_t omitted;

  /* The objective is merged, and always minimized. The user's value is objective / scale, negated
   * if `maximize` is set. */
  bool has_objective;
  bool maximize;
  Int scale;
  Poly objective;
  /* The input's comments may say that it stands for a model whose objective is
   * (the user's value + outer_offset) * outer_scale. */
  Ratio outer_offset;
  Ratio outer_scale;

  LitLists forbidden;        /* The terms of F, canonical: none may hold. Each negates a clause. */
  Indices forbidden_origins; /* The origin of each. */
  VECTOR(Constraint) constraints;
  Poly left_sides;

  bool weighted;
  VECTOR(Weight) weights; /* At most one for a variable; the others weigh 1 either way. */
  bool projected;
  Indices shown;  /* The variables that a projected count is over, each once. */
  Int multiplier; /* A positive factor of every count, as a preprocessor leaves one. */

  AnswerStyle style;
  bool spins; /* The input's variables are -1 or +1, and 1 here stands for +1. */

  Origins origins;
  Origin origin; /* Readers set this, and what is added next records it. */

  TermTable *table; /* Scratch for merging. */
  Lits factors;     /* Scratch for a product. */
} Problem;

/* An empty problem, in a child context of `parent`. */
Problem *problem_new(Context *parent);
void problem_free(Problem *problem);
/* A problem with the variables, integers, names, sense, scale, weights and style of `model`, but
 * with the objective 0 and no constraints, not even those that keep the integers in range. */
Problem *problem_new_like(Context *parent, const Problem *model);
Problem *problem_copy(Context *parent, const Problem *problem);

/* Adds variables that are known by number, and returns the first. Like the two functions below, it
 * fails with STATUS_TOO_LARGE past MAX_VARIABLES. */
Var problem_add_variables(Problem *problem, size_t count);
/* The variable of that name, which is added if it is new. */
Var problem_variable(Problem *problem, const char *name, size_t length);
/* Adds and returns an auxiliary variable that is 1 exactly when the comparison holds. */
Var problem_define(Problem *problem, Terms left, Relation relation, Int bound);

/* In these three and in `problem_define`, the terms need not be merged and may hold constants. They
 * must lie outside the problem. */
void problem_require(Problem *problem, Terms left, Relation relation, Int bound);
/* Adds a copy of another problem's constraint or definition, over the same variables. */
void problem_restate(Problem *problem, const Problem *source, const Constraint *constraint);
/* The user's objective is `terms / scale`, with a positive scale. */
void problem_set_objective(Problem *problem, Terms terms, Int scale, bool maximize);
/* Replaces the minimized polynomial, and keeps the sense and the scale. */
void problem_set_minimized(Problem *problem, Terms terms);

/* The literals may come in any order, repeat, clash, or be LIT_TRUE or LIT_FALSE. */
void problem_forbid(Problem *problem, LitSpan product);
void problem_add_clause(Problem *problem, LitSpan clause);

static inline Terms constraint_terms(const Problem *problem, const Constraint *constraint) {
  return (Terms){&problem->left_sides, constraint->first, constraint->size};
}

/* Variables, terms and factors in all: the cost of one pass over the problem. */
size_t problem_size(const Problem *problem);

#endif
