/* What the stages of the counter hand to one another: a question, and its answer. */
#ifndef SIGTAU_COUNT_QUERY_H
#define SIGTAU_COUNT_QUERY_H

#include "engine/engine.h"
#include "graph/graph.h"
#include "model/linear.h"

/* Variables are numbered from 0; one that occurs nowhere is free. It need not be connected. */
typedef struct Part {
  Var variables;
  LitLists clauses; /* Of any length, with no variable twice in one. */
  VECTOR(Row) rows; /* They need not be saturated or in lowest terms. */
  Addends addends;
  const Int *weights; /* By literal, of any sign; NULL if all are 1. */
} Part;

/* Asks for the total weight of the assignments to the shown variables that extend to a solution. A
 * hidden variable weighs 1 either way, so one that occurs nowhere has no effect. */
typedef struct Query {
  Part part;
  bool *hidden; /* By variable. */
  bool marginals;
} Query;

typedef struct Reply {
  Int total;
  Int *when_true; /* By variable, if marginals are asked for. It means nothing for a hidden one. */
} Reply;

static inline Int query_weight(const Query *query, Lit lit) {
  return query->part.weights ? query->part.weights[lit] : SMALL(1);
}

static inline AddendSpan part_addends(const Part *part, const Row *row) {
  return (AddendSpan){part->addends.data + row->first, row->size};
}

/* By variable: whether it is in a clause or a row. */
bool *part_occurring(Context *ctx, const Part *part);
/* Variables, literals and addends in all: the cost of one pass. */
size_t query_size(const Query *query);
bool query_is_projected(const Query *query);
/* An engine that holds the clauses and the rows. */
Engine *query_engine(Context *ctx, const Query *query);

/* Independent queries whose counts multiply to that of the whole. */
typedef struct Pieces {
  Query *queries;
  Graph members; /* From each piece to the variables of the whole that its own stand for. */
} Pieces;

/* Each piece is connected, except that the first gathers all the tiny components. Hidden variables
 * that occur nowhere are left out. There must be no empty clause or row. */
Pieces query_split(Context *ctx, const Query *query);

/* The answer 0. */
Reply reply_zero(Context *ctx, const Query *query);
void reply_release(const Query *query, Reply *reply);
void reply_accumulate(Context *ctx, const Query *query, Reply *sum, const Reply *addend);

/* The product of the numbers, by a balanced tree so that long ones cost little. */
Int product_of(Context *ctx, const Int *factors, size_t count);

#endif
