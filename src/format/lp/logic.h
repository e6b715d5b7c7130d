/* The constraints that are no rows: special ordered sets, and Gurobi's general constraints. LP and
 * MPS spell them differently, and mean the same. */
#ifndef SIGTAU_FORMAT_LP_LOGIC_H
#define SIGTAU_FORMAT_LP_LOGIC_H

#include "format/lp/mip.h"

typedef enum Operator {
  OPERATOR_AND,
  OPERATOR_OR,
  OPERATOR_MAX,
  OPERATOR_MIN,
  OPERATOR_ABS,
  NO_OPERATOR,
} Operator;

/* What a message should say is expected in place of another operator. */
#define EXPECTED_OPERATOR "AND, OR, MAX, MIN or ABS; other general constraints are not supported"

/* `result = kind(operands)`, where each operand is a column or a constant. */
typedef struct GeneralConstraint {
  Operator kind;
  Origin origin;
  Position position;
  Var result;
  VECTOR(Expression) operands;
} GeneralConstraint;

Operator operator_named(Word word);
/* States it as rows, and if those do not say it all, as an `Extreme`. */
void add_general_constraint(Mip *mip, const GeneralConstraint *general);

/* 1 for `S1`, 2 for `S2`, and otherwise 0. */
unsigned set_width_named(Word word);
/* Puts the members of each set in order, or fails if they have none. */
void order_sets(Mip *mip);

#endif
