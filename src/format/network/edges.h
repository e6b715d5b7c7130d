/* A network as its file lists it. */
#ifndef SIGTAU_FORMAT_NETWORK_EDGES_H
#define SIGTAU_FORMAT_NETWORK_EDGES_H

#include "model/names.h"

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

#endif
