/* The readers behind the format table. Each reads a stream into an empty problem, and keeps in
 * `ctx` only what it needs meanwhile. */
#ifndef SIGTAU_FORMAT_READERS_H
#define SIGTAU_FORMAT_READERS_H

#include "io/stream.h"
#include "model/problem.h"

/* OPB and WBO, which its `soft:` line tells apart. */
void read_opb(Context *ctx, Stream *stream, Problem *problem);
void read_cnf(Context *ctx, Stream *stream, Problem *problem);
void read_wcnf(Context *ctx, Stream *stream, Problem *problem);
/* LP and PIP. */
void read_lp(Context *ctx, Stream *stream, Problem *problem);
void read_mps(Context *ctx, Stream *stream, Problem *problem);
void read_qubo(Context *ctx, Stream *stream, Problem *problem);
void read_coo(Context *ctx, Stream *stream, Problem *problem);
void read_biqmac(Context *ctx, Stream *stream, Problem *problem);
void read_maxcut(Context *ctx, Stream *stream, Problem *problem);
/* Each edge is the clause of its two literals. */
void read_network_clauses(Context *ctx, Stream *stream, Problem *problem);

#endif
