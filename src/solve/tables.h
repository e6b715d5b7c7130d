/* The reducers and the methods, in the order in which they are tried. */
#ifndef SIGTAU_SOLVE_TABLES_H
#define SIGTAU_SOLVE_TABLES_H

#include "method/method.h"
#include "presolve/reduction.h"

typedef enum MethodKind {
  KIND_HEURISTIC, /* Only finds solutions, and uses no GLPK. Each seed gives another run. */
  KIND_EXACT,     /* Proves bounds or optima. A second copy would repeat the first. */
  KIND_VARIED,    /* Proves optima, and its copies differ by seed and by the option `variant`. */
} MethodKind;

typedef struct MethodRow {
  const Method *method;
  MethodKind kind;
} MethodRow;

/* A set of methods has one bit for each row. */
typedef uint32_t MethodSet;
enum { MAX_METHODS = 32 };

/* NULL ends the reducers. They run on the caller's thread, so they use no GLPK. */
extern const Reducer reducers[];
extern const MethodRow method_rows[];
extern const unsigned method_count;

static inline bool in_set(MethodSet set, unsigned row) {
  return set >> row & 1;
}

MethodSet methods_of_kind(MethodKind kind);
/* Those that take over a cube in place. */
MethodSet adopting_methods(void);

#endif
