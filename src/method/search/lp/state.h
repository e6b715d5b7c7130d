/* The state of a `Program`, for the files that make up the simplex method.
 *
 * Each row has a slack, so that A x + s = 0. The *variables* are the columns and then the slacks.
 * A row keeps its slot until it is removed; an unused slot is an empty row with a free slack.
 *
 * A variable whose reduced cost has the wrong sign can move to its other bound, since the columns'
 * bounds also bound the slacks. So every basis is dual feasible, and there is no first phase. */
#ifndef SIGTAU_METHOD_SEARCH_LP_STATE_H
#define SIGTAU_METHOD_SEARCH_LP_STATE_H

#include "base/sort.h"
#include "method/search/lp/factors.h"
#include "method/search/lp/goal.h"

#define NOWHERE UINT32_MAX
#define PRIMAL_TOLERANCE 1e-7

typedef struct Variable {
  double lower;
  double upper;
  double shift;   /* Added to the scaled cost, against degeneracy and rounding errors. */
  float weight;   /* Its `Basic.weight` when it was last basic. */
  uint32_t place; /* In the basis, or NOWHERE. */
  bool priced;    /* Whether it is among the rows' priced entries. */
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
  /* The entries of the columns that are not fixed, and of some that are. In 0-1 models most have
   * the same value, so for those the column is enough. */
  double usual;
  Indices usual_priced;
  Nonzeros other_priced;
  double scale;  /* By which the caller's row was multiplied. */
  double bias;   /* Of an equation: a cost on its slack, which changes no solution. */
  uint32_t name; /* NOWHERE in an unused slot. */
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

/* A variable as it was before a probe changed it. */
typedef struct Former {
  Variable variable;
  double value;
  uint32_t index;
  int8_t move;
} Former;

/* What must be computed again before a solve. */
enum { STALE_FACTORS = 1, STALE_DUALS = 2, STALE_SHIFTS = 4, STALE_SCALE = 8 };

typedef struct Program {
  Context *ctx;
  uint32_t columns;
  double *costs;
  double cost_scale; /* 0 if nothing has a cost. */
  VECTOR(Variable) variables;
  VECTOR(Nonzeros) matrix; /* By variable. */
  VECTOR(double) values;   /* By variable. Those of basic ones are written after a solve. */
  /* By variable, and apart because each pivot reads them all. The reduced cost is under the shifted
   * costs, and is kept up only for slacks and for what can move. */
  VECTOR(double) reduced;
  VECTOR(int8_t) moves; /* 1 at the lower bound, -1 at the upper; 0 if it is basic or fixed. */
  VECTOR(Constraint) rows;
  Indices slot_of; /* By name: one more than the slot, or 0. */
  Indices unused;  /* Slots. */
  Indices added;   /* Slots that the factors take for unused. */
  Indices removed; /* Slots whose entries are still in `matrix`. */
  Indices changed;
  Indices priced;
  bool has_sleepers; /* Whether a column may be neither fixed nor priced. */
  bool needs_review;
  double sleepers_loss; /* At the last review, as is the reduced cost from which they sleep. */
  double horizon;
  Work unreviewed;      /* Spent on pivots since. */
  Work review_interval; /* The longer sleepers go unwatched, the more it takes to mend them. */
  size_t idle_work;     /* Spent on pricing fixed columns since they were last taken out. */

  unsigned stale;
  bool out_of_reach; /* Whether a slack may sit where it has no bound, which the columns' move. */
  Factors *factors;
  VECTOR(Basic) basics;
  Indices suspects;         /* Places, among them all that are out of bounds. */
  VECTOR(Exchange) history; /* The pivots since the last factorization. */
  unsigned polish;          /* How many times the shifts have been made smaller. */
  unsigned polished_solves; /* How many more solves they stay so. */
  unsigned troubles;        /* Retreats and refused pivots, in a solve and its resumptions. */
  uint32_t wary;            /* For this many pivots, it factorizes often and wants large ones. */
  double objective;         /* Of the basic solution, under the shifted costs. */
  ProgramStatus status;
  double bound;
  Work solve_work; /* Of the solve at hand and its resumptions. */
  bool estimated;  /* Whether the duals have ever been. */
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
  bool probing;
  VECTOR(Former) journal;
} Program;

static inline Variable *slack_of(const Program *program, uint32_t slot) {
  return &program->variables.data[program->columns + slot];
}

static inline void start_pricing_entry(Constraint *row, double value, uint32_t column) {
  if (value == row->usual)
    row->usual_priced.data[row->usual_priced.size++] = column;
  else
    put_nonzero(&row->other_priced, value, column);
}

/* The row's dual under the true costs. */
static inline double dual_of(const Program *program, uint32_t slot) {
  return slack_of(program, slot)->shift - program->reduced.data[program->columns + slot];
}

/* To be called before a pivot changes a variable. */
static inline void journal(Program *program, uint32_t index) {
  if (program->probing)
    PUSH(program->ctx, program->journal,
         (Former){program->variables.data[index], program->values.data[index], index,
                  program->moves.data[index]});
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

#endif
