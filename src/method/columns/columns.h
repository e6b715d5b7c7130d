/* Dantzig and Wolfe's reformulation, for products that fall into small blocks (`layout.h`).
 *
 * The assignments of each block are listed, and the *master* problem chooses one for each. It is
 * linear, and its relaxation has the convex hull of every block, where linearizing each product
 * apart leaves next to nothing. The learning search solves it. */
#ifndef SIGTAU_METHOD_COLUMNS_COLUMNS_H
#define SIGTAU_METHOD_COLUMNS_COLUMNS_H

#include "method/method.h"

/* It runs GLPK, as `search_method` does. */
extern const Method column_method;

#endif
