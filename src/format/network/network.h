/* Networks: edge lists, DIMACS graphs (`p edge`) and METIS adjacency lists. */
#ifndef SIGTAU_FORMAT_NETWORK_NETWORK_H
#define SIGTAU_FORMAT_NETWORK_NETWORK_H

#include "io/stream.h"
#include "model/problem.h"

/* Each end is a literal of its vertex, negated where the sign is `-`. */
typedef struct NetworkEdge {
  Lit from;
  Lit to;
  uint32_t line;
} NetworkEdge;

typedef struct Network {
  Var vertices;
  /* Vertices of an edge list have names, and count in order of appearance. Those of the other two
   * kinds are `numbered`, and have no names. */
  bool numbered;
  Names *names;
  /* In the file's order and direction, with its loops and repeats. METIS lists each edge at both
   * ends; it is here once, from the lower vertex. */
  VECTOR(NetworkEdge) edges;
} Network;

/* Reads the whole stream. The extension and the content tell the three kinds apart. */
Network *read_network(Context *ctx, Stream *stream);
/* What the file calls the vertex. */
const char *network_vertex_name(const Network *network, Var vertex, NameBuffer *buffer);

#endif
