/* Networks: edge lists, DIMACS graphs (`p edge`) and METIS adjacency lists. */
#ifndef SIGTAU_FORMAT_NETWORK_NETWORK_H
#define SIGTAU_FORMAT_NETWORK_NETWORK_H

#include "format/network/edges.h"
#include "io/stream.h"
#include "model/problem.h"

/* Reads the whole stream. The extension and the content tell the three kinds apart. */
Network *read_network(Context *ctx, Stream *stream);
/* What the file calls the vertex. */
const char *network_vertex_name(const Network *network, Var vertex, NameBuffer *buffer);

#endif
