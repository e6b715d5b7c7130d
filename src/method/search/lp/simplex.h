/* GLPK's dual simplex method, over the active rows of a pool.
 *
 * All that comes out of here is a suggestion in floating point. An error inside GLPK destroys
 * every problem of the thread; the call then reports failure, and the next one builds anew. */
#ifndef SIGTAU_METHOD_SEARCH_LP_SIMPLEX_H
#define SIGTAU_METHOD_SEARCH_LP_SIMPLEX_H

#include "method/costs.h"
#include "method/search/lp/rows.h"

typedef enum SimplexStatus {
  SIMPLEX_OPTIMAL,
  SIMPLEX_PAST_LIMIT, /* The value passed the limit. */
  SIMPLEX_INFEASIBLE,
  SIMPLEX_UNFINISHED,
  SIMPLEX_FAILED,
} SimplexStatus;

typedef struct Multiplier {
  double value;
  uint32_t row;
} Multiplier;

typedef VECTOR(Multiplier) Multipliers;

/* The basic variables, followed by as many rows that are tight. */
typedef Indices Basis;

typedef struct Simplex {
  Context *ctx;
  RowPool *pool;
  const Costs *costs;
  Indices columns; /* The variables that have one. */
  Indices rows;    /* The active rows. */
  size_t nonzeros;

  /* Of the last solve. After SIMPLEX_INFEASIBLE the multipliers are a Farkas ray, or its negative;
   * otherwise they are the duals that are not zero. */
  double value;
  double *point; /* By literal. */
  Multipliers multipliers;
  int64_t pivots;

  struct Session *session;
} Simplex;

/* A program with no rows. The variables below `variables` that are open in `values` get columns;
 * the others must keep their values for as long as it lives, and occur in no active row. */
Simplex *simplex_new(Context *ctx, RowPool *pool, const Costs *costs, const int8_t *values,
                     Var variables);
void simplex_activate(Simplex *simplex, uint32_t row);
/* Deactivates the slack inequalities that are older than `age`, if they are many enough to be worth
 * a new factorization. The model's own stay if they are shorter than `shortest`. */
void simplex_retire(Simplex *simplex, uint32_t age, uint32_t shortest);

/* Solves from the present basis, with the columns fixed as in `values`, in at most `pivots`
 * iterations, and stops early once the value passes `limit`. */
SimplexStatus simplex_solve(Simplex *simplex, const int8_t *values, int64_t pivots, double limit);
/* About what one iteration costs. */
Work simplex_pivot_cost(const Simplex *simplex);

/* After a solve, the combination of rows that isolates a basic variable. Returns false if there is
 * none. */
bool simplex_tableau_row(Simplex *simplex, Var var, Multipliers *multipliers);
/* Copies the basis of the last solve. */
void simplex_save_basis(const Simplex *simplex, Context *ctx, Basis *basis);
/* Has the next solve start from the basis, unless it is empty or one of its rows or columns is
 * gone. */
void simplex_load_basis(Simplex *simplex, const Basis *basis);

/* Frees GLPK's state for this thread. */
void simplex_leave_thread(void);

#endif
