/* Edge lists: `u v [signs]` on each line, separated by blanks, commas, semicolons or tabs alone,
 * perhaps under a row of column titles. */
#ifndef SIGTAU_FORMAT_NETWORK_EDGE_LIST_H
#define SIGTAU_FORMAT_NETWORK_EDGE_LIST_H

#include "format/network/edges.h"
#include "io/scan.h"

/* A semicolon or a comma if the line has one outside quotes and brackets, and else a space. */
int edge_list_separator(Word line);
/* Fills an empty network, which grows in `ctx`. */
void read_edge_list(Context *ctx, Stream *stream, Network *network);

#endif
