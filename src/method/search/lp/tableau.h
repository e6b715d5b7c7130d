/* The state of a `Program`, for the files that make up the simplex method.
 *
 * Each row has a slack, so that A x + s = 0. The *variables* are the columns and then the slacks.
 * A row keeps its slot until it is removed; an unused slot is an empty row with a free slack.
 *
 * A variable whose reduced cost has the wrong sign can move to its other bound, since the columns'
 * bounds also bound the slacks. So every basis is dual feasible, and there is no first phase. */
#ifndef SIGTAU_METHOD_SEARCH_LP_TABLEAU_H
#define SIGTAU_METHOD_SEARCH_LP_TABLEAU_H

#include "base/sort.h"
#include "method/search/lp/factors.h"
#include "method/search/lp/program.h"

#define NOWHERE UINT32_MAX
#define PRIMAL_TOLERANCE 1e-7

typedef struct Variable {
  double reduced; /* Under the shifted costs. Kept up only for slacks and where `move` is not 0. */
  double lower;
  double upper;
  double shift;   /* Added to the scaled cost, against degeneracy and rounding errors. */
  float weight;   /* Its `Basic.weight` when it was last basic. */
  uint32_t place; /* In the basis, or NOWHERE. */
  int8_t move;    /* 1 at its lower bound, -1 at its upper; 0 if it is basic or fixed. */
  bool priced;    /* Whether it is in the rows' `priced` entries. */
  bool changed;   /* Whether its bounds have, since the last solve. */
} Variable;

typedef struct Basic {
  double value;
  double lower;
  double upper;
  double weight; /* For steepest-edge pricing: the squared norm of its row of the inverse. */
  uint32_t variable;
  bool suspect; /* Whether it is among the `suspects`. */
} Basic;

typedef struct Constraint {
  Nonzeros entries;
  Nonzeros priced; /* Those of the columns that are not fixed, and of some that are. */
  double scale;    /* By which the caller's row was multiplied. */
  uint32_t name;   /* NOWHERE in an unused slot. */
} Constraint;

/* A variable that may enter the basis. */
typedef struct Breakpoint {
  double ratio; /* The dual step at which its reduced cost is 0. */
  double size;  /* Of its entry in the pivot row. */
  uint32_t variable;
} Breakpoint;

typedef struct Exchange {
  uint32_t entered;
  uint32_t left;
} Exchange;

/* What must be computed again before a solve. */
enum { STALE_FACTORS = 1, STALE_DUALS = 2, STALE_SHIFTS = 4, STALE_SCALE = 8 };

struct Program {
  Context *ctx;
  uint32_t columns;
  double *costs;
  double cost_scale; /* 0 if nothing has a cost. */
  VECTOR(Variable) variables;
  VECTOR(Nonzeros) matrix; /* By variable. */
  VECTOR(double) values;   /* By variable. Those of basic ones are written after a solve. */
  VECTOR(Constraint) rows;
  Indices slot_of; /* By name: one more than the slot, or 0. */
  Indices unused;  /* Slots. */
  Indices removed; /* Slots whose entries are still in `matrix`. */
  Indices changed;
  Indices priced;
  size_t idle_work; /* Spent on pricing fixed columns since they were last taken out. */

  unsigned stale;
  bool out_of_reach; /* Whether a slack may sit where it has no bound, which the columns' move. */
  Factors *factors;
  VECTOR(Basic) basics;
  Indices suspects;         /* Places, among them all that are out of bounds. */
  VECTOR(Exchange) history; /* The pivots since the last factorization. */
  unsigned polish;          /* How many times the shifts have been made smaller. */
  unsigned troubles;        /* Retreats and refused pivots, in a solve and its resumptions. */
  uint32_t wary;            /* For this many pivots, it factorizes often and wants large ones. */
  double objective;         /* Of the basic solution, under the shifted costs. */
  ProgramStatus status;
  double bound;
  Work refresh_cost;
  Work pivot_cost;

  /* Of the pivot at hand. */
  uint32_t leaving;     /* Its place. */
  Nonzeros inverse_row; /* By row. */
  Nonzeros pivot_row;   /* By variable: those that can move. */
  Nonzeros pivot_column;
  VECTOR(Breakpoint) breakpoints;
  Nonzeros right_side; /* Scratch, as are the next two. */
  Nonzeros solved;
  VECTOR(double) dense; /* By variable, and all zero between uses. */

  struct Snapshot *snapshot; /* For probes. */
  bool snapshot_holds;
};

static inline Variable *slack_of(const Program *program, uint32_t slot) {
  return &program->variables.data[program->columns + slot];
}

/* Positive above the upper bound, and negative below the lower. */
static inline double violation(const Basic *basic) {
  return basic->value > basic->upper   ? basic->value - basic->upper
         : basic->value < basic->lower ? basic->value - basic->lower
                                       : 0;
}

static inline void suspect(Program *program, uint32_t place) {
  Basic *basic = &program->basics.data[place];
  if (!basic->suspect && (basic->value > basic->upper + PRIMAL_TOLERANCE ||
                          basic->value < basic->lower - PRIMAL_TOLERANCE)) {
    basic->suspect = true;
    program->suspects.data[program->suspects.size++] = place;
  }
}

/* tableau.c: the basic solution and its duals, made to agree with the program. */

enum { FINEST_POLISH = 2 };

double dual_tolerance(const Program *program);
/* Takes in all that has changed or is stale. Returns false if no basis can be factorized. */
bool tableau_refresh(Program *program);
/* The lower bound if `move` is 1, else the upper. Where a slack has none, a value out of its reach.
 */
double tableau_bound(const Program *program, uint32_t index, int move);
/* Gives a nonbasic variable a new value, and adds the effect to `right_side`. */
void tableau_move(Program *program, uint32_t variable, double value);
/* Has the basic variables follow `right_side`, and empties it. */
void tableau_follow(Program *program);
/* Sets `inverse_row`. */
void tableau_inverse_row(Program *program, uint32_t place);

/* pivot.c: one iteration. */

typedef enum Pivoted {
  PIVOT_MADE,
  PIVOT_OPTIMAL,
  PIVOT_INFEASIBLE, /* `inverse_row` is a ray. */
  PIVOT_INACCURATE, /* Nothing has changed, and the factors are not to be trusted. */
} Pivoted;

Pivoted pivot(Program *program);

#endif
