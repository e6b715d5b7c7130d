/* The pool of rows that the relaxation may use: the model's own, and cuts. Only some are in the
 * linear program at any time. A row keeps its number for good. */
#ifndef SIGTAU_METHOD_SEARCH_LP_ROWS_H
#define SIGTAU_METHOD_SEARCH_LP_ROWS_H

#include "engine/derive.h"

/* A row of the model whose coefficients were rounded to be narrow, in finer units. Cuts start from
 * the narrow row, but the program and its certificates use this. */
typedef struct FineRow {
  const int64_t *coefs;
  const Lit *lits;
  size_t size;
  int64_t degree;
  ProofId step;
  double unit; /* What 1 in the narrow row was, here. */
} FineRow;

typedef struct PoolRow {
  int64_t degree;
  int64_t norm; /* The coefficients and the degree, added up. */
  size_t first;
  const FineRow *fine; /* Or NULL. */
  uint32_t size;       /* 0 once the row is dropped. */
  int32_t largest;     /* Of the coefficients. */
  float length;        /* Euclidean. */
  float depth;         /* Of a cut, when it was found. */
  Lit keeper;   /* One of its literals. In a clause, one that satisfied it at a recent point. */
  uint32_t age; /* Solves since it was last of use. */
  bool equal;
  bool cut;
  bool active; /* Whether it is in the linear program. */
  bool marked; /* Scratch. */
} PoolRow;

typedef struct RowPool {
  Context *ctx;
  VECTOR(PoolRow) rows;
  Summands summands;
  Indices live; /* The rows that are not dropped, in ascending order. */
  size_t garbage;
  ProofLog *proof; /* If set, it must know each row that comes in, and keeps it for as long. */
} RowPool;

/* A row of the pool, times an integer of either sign. */
typedef struct Multiple {
  int64_t factor;
  uint32_t row;
} Multiple;

typedef VECTOR(Multiple) Multiples;

/* The inequality must not be empty. Returns the row's number. */
uint32_t rows_add(RowPool *pool, Inequality inequality, bool equal, bool cut);
/* Adds the rows of a model. */
void rows_add_model(RowPool *pool, const Linear *linear);
/* Overwrites a row with one that is no longer. An empty one drops it. */
void rows_rewrite(RowPool *pool, uint32_t row, Inequality inequality);
/* Drops the inactive cuts that have long been of no use, and reclaims space. */
void rows_purge(RowPool *pool);

static inline Inequality rows_at(const RowPool *pool, uint32_t row) {
  const PoolRow *header = &pool->rows.data[row];
  return (Inequality){pool->summands.data + header->first, header->size, header->degree};
}

/* The left side less the degree, at a point that is given by literal. */
static inline double excess_at(Inequality inequality, const double *point) {
  double excess = -(double)inequality.degree;
  FOR_EACH (summand, inequality) {
    excess += summand->coef * point[summand->lit];
  }
  return excess;
}

/* If a row of the model lets at most one of its literals be true, or of their negations: 0 or 1,
 * to be added to them. Else -1. */
static inline int packing_polarity(const PoolRow *header) {
  if (header->cut || header->largest != 1)
    return -1;
  return header->degree + 1 == header->size ? 1 : header->equal && header->degree == 1 ? 0 : -1;
}

double inequality_length(Inequality inequality);

#endif
