/* The best way to flip any of the variables near one, found by elimination.
 *
 * The *patch* is the nearest hundred or so. Where it is too wide, a few of them keep their values,
 * which leaves a narrow subgraph. The objective must be quadratic. */
#ifndef SIGTAU_METHOD_GLASS_SUBGRAPH_H
#define SIGTAU_METHOD_GLASS_SUBGRAPH_H

#include "base/random.h"
#include "method/local/landscape.h"

enum { PATCH_SIZE = 128 };

typedef struct Patcher Patcher;

Patcher *patcher_new(Context *ctx, Landscape *landscape, Random *random);
/* Up to `count` variables, nearest first. The list lasts until the patcher's next use. */
LitSpan patcher_ball(Patcher *patcher, Var centre, size_t count);
/* Moves the landscape to the best point of the patch, which is never worse. Ties fall at random. */
void patcher_solve(Patcher *patcher, Var centre);

#endif
