/* The writers behind the format table. Each keeps in `ctx` only what it needs meanwhile. */
#ifndef SIGTAU_FORMAT_WRITERS_H
#define SIGTAU_FORMAT_WRITERS_H

#include "format/settings.h"
#include "io/output.h"
#include "model/problem.h"

typedef void Writer(Context *ctx, const Problem *problem, Output *output,
                    const WriteSettings *settings);

Writer write_opb;
Writer write_wbo;
Writer write_cnf;
Writer write_wcnf;
Writer write_lp;
Writer write_qubo;

#endif
