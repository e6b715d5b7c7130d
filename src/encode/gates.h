/* Gates: each returns a literal that its clauses make equal to a function of the operands.
 *
 * Operands may be LIT_TRUE or LIT_FALSE. Where that decides the result, no variable is added. */
#ifndef SIGTAU_ENCODE_GATES_H
#define SIGTAU_ENCODE_GATES_H

#include "encode/cnf.h"

Lit gate_fresh(Cnf *cnf);
/* `lit ? with : without`, where `without` must imply `with`: one step of a monotone function. */
Lit gate_step(Cnf *cnf, Lit lit, Lit with, Lit without);
Lit gate_and(Cnf *cnf, Lit a, Lit b);
Lit gate_or(Cnf *cnf, Lit a, Lit b);

typedef struct AdderOutput {
  Lit sum;
  Lit carry;
} AdderOutput;

/* The two binary digits of a + b + c. With LIT_FALSE for `c` it is a half adder. */
AdderOutput gate_adder(Cnf *cnf, Lit a, Lit b, Lit c);

#endif
