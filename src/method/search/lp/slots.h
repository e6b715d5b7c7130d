/* The slots of a program's rows. Some spare ones let rows be added without a new factorization, but
 * each costs a little in every pivot. */
#ifndef SIGTAU_METHOD_SEARCH_LP_SLOTS_H
#define SIGTAU_METHOD_SEARCH_LP_SLOTS_H

#include "method/search/lp/state.h"

/* Adds an unused slot. */
void slots_add(Program *program);
/* Takes the entries of removed rows out of the columns, and frees their slots. */
void slots_purge(Program *program);
/* If many are unused, moves rows down and drops slots. The basis must be factorized next. */
void slots_pack(Program *program);

#endif
