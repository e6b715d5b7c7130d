/* A linear program that is solved again and again: minimize c x, with every column between finite
 * bounds and every row in a range. The method is the dual simplex method, over GLPK's
 * factorization. Basis, factors and pricing weights last from one solve to the next, so a solve
 * costs what its pivots do, and one that is paused loses nothing.
 *
 * All that comes out of here is a suggestion in floating point, to be checked in integers.
 * Numerical trouble and GLPK's errors are survived. A program belongs to the thread that made it.
 */
#ifndef SIGTAU_METHOD_SEARCH_LP_PROGRAM_H
#define SIGTAU_METHOD_SEARCH_LP_PROGRAM_H

#include "method/search/lp/goal.h"
#include "method/search/lp/nonzero.h"

typedef struct Program Program;

/* A column, or a row by its name, with its pricing weight if it is basic. */
typedef struct Member {
  uint32_t name;
  float weight;
} Member;

/* The basic columns, as many rows that are tight, and then the other rows. With the weights of
 * another basis, a solve from this one would take a third more pivots. */
typedef struct Basis {
  VECTOR(Member) members;
  size_t rank;
} Basis;

static inline void basis_release(Basis *basis) {
  RELEASE(basis->members);
  basis->rank = 0;
}

/* A program with no rows, and columns from 0 to 1 that cost nothing. It lives as long as `ctx`.
 * Fails if GLPK is not safe to use from a thread. */
Program *program_new(Context *ctx, uint32_t columns);
/* Both are cheap, the more so if nothing changes. Fixed columns cost nothing in a pivot. */
void program_set_bounds(Program *program, uint32_t column, double lower, double upper);
void program_set_cost(Program *program, uint32_t column, double cost);

/* The caller names each row by a small number that no present row has. A column may occur in it
 * once. One side may be infinite. Scaling is done here. */
void program_add_row(Program *program, uint32_t name, const Nonzero *entries, size_t size,
                     double lower, double upper);
/* The row must not be tight. Removals cost one factorization for all. */
void program_remove_row(Program *program, uint32_t name);
/* Whether the row's slack is outside the basis. */
bool program_is_tight(const Program *program, uint32_t name);
bool program_is_basic(const Program *program, uint32_t column);

ProgramStatus program_solve(Program *program, ProgramGoal goal);

/* The results of the last solve, until the next change. */

/* The bound on c x that the multipliers prove. */
double program_bound(const Program *program);
/* By column. Feasible only after PROGRAM_OPTIMAL. */
const double *program_point(const Program *program);
/* The duals y that are not zero: positive on a row's lower side and negative on its upper, and
 * never on an infinite one. The bound is y (sides) + the least of (c - y A) x within the columns'
 * bounds. After PROGRAM_INFEASIBLE they are a Farkas ray: that sum, with c = 0, is positive. */
void program_multipliers(const Program *program, Context *ctx, Nonzeros *multipliers);
/* The multipliers y for which y A is 1 at a basic column and 0 at the other basic ones. Returns
 * false if there are none. */
bool program_tableau_row(Program *program, uint32_t column, Context *ctx, Nonzeros *multipliers);
/* For strong branching, after PROGRAM_OPTIMAL: about what the bound would be, within the goal, if
 * the column had these narrower bounds; INFINITY if infeasible. The program stays as it was. */
double program_probe(Program *program, uint32_t column, double lower, double upper,
                     ProgramGoal goal);
/* The same for several columns at once. */
double program_probe_all(Program *program, const Narrowing *narrowings, size_t count,
                         ProgramGoal goal);

void program_save_basis(const Program *program, Context *ctx, Basis *basis);
/* Has the next solve start from the basis, unless the present one is so near that a factorization
 * would not pay. Does nothing, and returns false, if a row is missing. */
bool program_load_basis(Program *program, const Basis *basis);

/* About what one pivot has cost of late. */
Work program_pivot_cost(const Program *program);

#endif
