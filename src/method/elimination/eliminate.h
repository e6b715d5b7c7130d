/* Minimization by elimination over (min,+), for problems whose network is narrow.
 *
 * It knows its cost before it begins, and asks for a share to match. A table is dropped once it is
 * used; only the best value of each eliminated node is kept, in a few bits an entry. */
#ifndef SIGTAU_METHOD_ELIMINATION_ELIMINATE_H
#define SIGTAU_METHOD_ELIMINATION_ELIMINATE_H

#include "method/method.h"

extern const Method elimination_method;

#endif
