/* The linear program of the active rows of a pool, in the engine's terms: literals, and the values
 * on a trail. All that comes out of here is a suggestion in floating point. */
#ifndef SIGTAU_METHOD_SEARCH_LP_SIMPLEX_H
#define SIGTAU_METHOD_SEARCH_LP_SIMPLEX_H

#include "method/costs.h"
#include "method/search/lp/program.h"
#include "method/search/lp/rows.h"

typedef struct Simplex {
  Context *ctx;
  RowPool *pool;
  Program *program;    /* Its rows are named by their numbers in the pool. */
  uint32_t *column_of; /* By variable, for those that were open at the start. */
  Indices columns;     /* The variables that are not known to be fixed for good. */
  Indices rows;        /* The active rows. */
  size_t nonzeros;
  double constant; /* The cost with every column at 0. */

  /* Of the last solve. */
  double value;
  double *point; /* By literal. */

  Var variables;
  Lits assigned; /* The trail, as the program has it. */
  Nonzeros entries;
  VECTOR(Narrowing) narrowings;
} Simplex;

/* A program with no rows. The variables below `variables` that are open in `values` get columns;
 * the others must keep their values for as long as it lives, and occur in no active row. */
Simplex *simplex_new(Context *ctx, RowPool *pool, const Costs *costs, const int8_t *values,
                     Var variables);
void simplex_activate(Simplex *simplex, uint32_t row);
/* Deactivates the slack inequalities that are older than `age`, if they are many enough to be worth
 * a new factorization. The model's own stay if they are shorter than `shortest`. */
void simplex_retire(Simplex *simplex, uint32_t age, uint32_t shortest);
/* Deactivates every row that is not tight. */
void simplex_retire_all(Simplex *simplex);
/* The variables that have a value will keep it: takes them off `columns`. */
void simplex_drop_fixed(Simplex *simplex, const int8_t *values);

/* Solves from the present basis, with the literals of the trail fixed. */
ProgramStatus simplex_solve(Simplex *simplex, LitSpan trail, ProgramGoal goal);
/* After an optimal solve: about what the value would be if the open literals were true. */
double simplex_probe(Simplex *simplex, LitSpan lits, ProgramGoal goal);
/* Has the next solve start from the basis, unless it is empty or one of its rows is gone. */
void simplex_load_basis(Simplex *simplex, const Basis *basis);

/* Frees GLPK's state for this thread. */
void simplex_leave_thread(void);

#endif
