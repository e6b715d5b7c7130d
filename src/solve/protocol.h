/* What a worker and the coordinator say to each other, between threads or between ranks.
 *
 * The presolved problem falls into independent *parts*. A part is covered by *pieces*: first just
 * its root, then also the cubes that workers give away. A worker with no piece runs a *twin* of a
 * part's root, with other seeds and strategies. After every few milliseconds of work a worker sends
 * a report and gets orders; they share nothing else.
 *
 * Solutions travel in the same report as the proofs and clauses that rest on them, so the
 * coordinator never holds a claim without the solution behind it. */
#ifndef SIGTAU_SOLVE_PROTOCOL_H
#define SIGTAU_SOLVE_PROTOCOL_H

#include "solve/portfolio.h"

#define TWIN UINT32_MAX

typedef VECTOR(bool) Assignment;

/* Whether a piece is solved as a problem of its own. A root is not, and nor is a cube from a method
 * that can adopt it into the tree that it has. */
static inline bool needs_restriction(LitSpan cube, uint32_t method) {
  return cube.size && !in_set(adopting_methods(), method);
}

/* What the root asks of the twins. */
typedef struct Division {
  bool left_search;    /* It has a better method than the search, and leaves that to them. */
  MethodSet rehearsal; /* It expects to give them cubes of these, so they should start on them. */
} Division;

/* Numbers and literals are all those of the part. Vectors and numbers grow in `ctx`. */
typedef struct Orders {
  Context *ctx;
  uint32_t part;
  uint32_t piece;         /* Or TWIN. */
  const Problem *problem; /* Of the part. */
  Lits cube;              /* Empty for a root or a twin. */
  uint32_t method;        /* The row that gave the cube away. */
  bool has_cutoff;
  Int cutoff;
  Assignment solution; /* The part's best if it is news to the worker, else empty. */
  bool split;          /* Another worker could use a cube. */
  bool company;        /* Another worker is on the whole part, and hears of its clauses. */
  Division division;
  LitLists clauses;
} Orders;

/* On the piece of the last orders. An *aside* holds only a solution of its part. It can come at any
 * time, and gets no orders in return. */
typedef struct Report {
  Context *ctx;
  bool aside;
  uint32_t part;
  Work work;
  Assignment solution; /* Empty unless it found a better one. */
  Proof whole;         /* Of the part; void if the worker restricted it to a cube. */
  Proof rest;          /* Of what it had left of the piece before giving away `cube`. */
  bool stuck;          /* No method is left that could finish it. */
  Division division;
  Lits cube; /* Empty, or a new piece, with all the literals from the root on. */
  uint32_t method;
  LitLists clauses;
} Report;

/* A worker's line to the coordinator. */
typedef struct Link {
  Work interval; /* Between reports. */
  void (*report)(void *data, const Report *report);
  /* Optional: whether `await` would return at once. Until then the worker goes on as it was. */
  bool (*has_orders)(void *data);
  /* Waits for orders. Returns false when the run is over. */
  bool (*await)(void *data, Orders *orders);
  void *data;
} Link;

#endif
