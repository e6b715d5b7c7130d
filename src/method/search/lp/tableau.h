/* The basic solution of a program and its duals, and how they follow changes to the program. */
#ifndef SIGTAU_METHOD_SEARCH_LP_TABLEAU_H
#define SIGTAU_METHOD_SEARCH_LP_TABLEAU_H

#include "method/search/lp/state.h"

enum { FINEST_POLISH = 2 };

double dual_tolerance(const Program *program);
/* The size of the shifts, relative to a cost. */
double dual_perturbation(const Program *program);
/* Takes in all that has changed or is stale. Returns false if no basis can be factorized. */
bool tableau_refresh(Program *program);
/* The lower bound if `move` is 1, else the upper. Where a slack has none, a value out of its reach.
 */
double tableau_bound(const Program *program, uint32_t index, int move);
/* Chooses the bound of a nonbasic variable by its reduced cost, and returns it. A sleeper stays. */
double tableau_choose_bound(Program *program, uint32_t index);
/* Sets the slacks' part of `dense` to the duals, or back to zero. */
void tableau_spread_duals(Program *program, bool wanted);
/* Computes a column's reduced cost. The duals must be spread. */
void tableau_price(Program *program, uint32_t column);
/* Gives a nonbasic variable a new value, and adds the effect to `right_side`. */
void tableau_move(Program *program, uint32_t variable, double value);
/* Has the basic variables follow `right_side`, and empties it. */
void tableau_follow(Program *program);
/* Sets `inverse_row`. */
void tableau_inverse_row(Program *program, uint32_t place);

/* By how much the variable keeps the bound below the point's cost, because of its shift. */
static inline double tableau_loss(const Program *program, uint32_t index) {
  const Variable *variable = &program->variables.data[index];
  const double reduced = program->reduced.data[index] - variable->shift;
  if (reduced == 0 || (variable->place == NOWHERE && program->moves.data[index] * reduced >= 0))
    return 0;
  const double best = tableau_bound(program, index, reduced > 0 ? 1 : -1);
  return reduced * (program->values.data[index] - best);
}

#endif
