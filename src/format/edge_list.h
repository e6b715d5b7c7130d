/* Edge lists: `u v [signs]` on each line, separated by blanks, commas or semicolons, perhaps under
 * a row of column titles. */
#ifndef SIGTAU_FORMAT_EDGE_LIST_H
#define SIGTAU_FORMAT_EDGE_LIST_H

#include "format/network.h"

/* Fills an empty network, which grows in `ctx`. */
void read_edge_list(Context *ctx, Stream *stream, Network *network);

#endif
