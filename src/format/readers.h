/* The readers behind the format table. Each reads a stream into an empty problem, and keeps in
 * `ctx` only what it needs meanwhile. */
#ifndef SIGTAU_FORMAT_READERS_H
#define SIGTAU_FORMAT_READERS_H

#include "format/settings.h"
#include "io/stream.h"
#include "model/problem.h"

typedef void Reading(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings);

/* OPB and WBO, which its `soft:` line tells apart. */
Reading read_opb;
Reading read_cnf;
Reading read_wcnf;
/* LP and PIP. */
Reading read_lp;
Reading read_mps;
Reading read_qubo;
Reading read_coo;
Reading read_biqmac;
Reading read_maxcut;
/* Each edge is the clause of its two literals. */
Reading read_network_clauses;

#endif
