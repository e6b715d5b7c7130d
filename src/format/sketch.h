/* A problem as a file states it: with fractions, and over labels whose meaning may be known only at
 * the file's end. Building the `Problem` from it is the one place where fractions are scaled away,
 * strict comparisons tightened, and soft constraints turned into costs. */
#ifndef SIGTAU_FORMAT_SKETCH_H
#define SIGTAU_FORMAT_SKETCH_H

#include "io/scan.h"
#include "model/problem.h"

/* A run of the sketch's terms. */
typedef struct Sum {
  size_t first;
  size_t size;
} Sum;

typedef struct Statement {
  Sum left;
  Relation relation;
  bool strict;
  bool soft; /* It need not hold, but costs `weight` if it does not. */
  Origin origin;
  Ratio bound;
  Ratio weight;
} Statement;

typedef struct Sketch {
  Context *ctx;
  LitLists products; /* Of the labels' literals, in any order and with repeats. */
  VECTOR(Ratio) coefs;
  VECTOR(Statement) statements;

  bool has_objective;
  bool maximize;
  Sum objective;
  bool has_top; /* The objective must stay strictly below `top`. */
  Ratio top;
  uint32_t top_line;
} Sketch;

/* The coefficient's limbs must last as long as the sketch, and stay unchanged. */
static inline void sketch_add_term(Sketch *sketch, Ratio coef, LitSpan factors) {
  lists_push(sketch->ctx, &sketch->products, factors);
  PUSH(sketch->ctx, sketch->coefs, coef);
}

/* The terms added since the sketch had `first` of them. */
static inline Sum sketch_sum_since(const Sketch *sketch, size_t first) {
  return (Sum){first, sketch->coefs.size - first};
}

/* Reads `>=`, `=<`, `!=`, `≤` and the like, if one comes next. */
bool accept_relation(Stream *stream, Statement *statement);

/* The part of a name before any `≤`, `≥` or `≠`, whose bytes look like those of letters. */
static inline Word before_relation_sign(Word name) {
  for (size_t i = 0; i < name.length; i++) {
    const char *rest = name.text + i;
    if (*rest == "≤"[0] &&
        (!strncmp(rest, "≤", 3) || !strncmp(rest, "≥", 3) || !strncmp(rest, "≠", 3)))
      name.length = i;
  }
  return name;
}

/* Adds everything to the problem. `meaning` gives each label's literal, or LIT_TRUE or LIT_FALSE;
 * NULL says that the labels are the problem's variables. */
void sketch_build(const Sketch *sketch, Problem *problem, const Lit *meaning);

#endif
