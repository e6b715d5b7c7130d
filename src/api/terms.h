/* Terms as the host spells them, whose factors may be integers. */
#ifndef SIGTAU_API_TERMS_H
#define SIGTAU_API_TERMS_H

#include "api/handle.h"
#include "term/algebra.h"

/* Takes one product after another. It starts with only `ctx` and `handle` set. */
typedef struct TermReader {
  Context *ctx;
  sigtau_problem *handle;
  Lits lits;        /* Of the last product, as are the next two. */
  Indices integers; /* With repeats. */
  bool is_zero;
  Algebra *algebra; /* For products of integers, once there is one. */
} TermReader;

/* An algebra with the handle's limit on terms. */
Algebra *open_algebra(Context *ctx, const sigtau_problem *handle, bool keep_negations);

/* Checks and takes the factors. */
void read_product(TermReader *reader, const sigtau_literal *factors, size_t count);
/* The same for a product that ends in 0. Returns where the next begins. */
const sigtau_literal *read_next_product(TermReader *reader, const sigtau_literal *factors);
/* Appends `coef` times the last product to `poly`, which grows in `home`. */
void append_product(TermReader *reader, Context *home, Poly *poly, Int coef);

#endif
