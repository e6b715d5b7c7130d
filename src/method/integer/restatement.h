/* A model over other columns than its original's, with the same optimum. */
#ifndef SIGTAU_METHOD_INTEGER_RESTATEMENT_H
#define SIGTAU_METHOD_INTEGER_RESTATEMENT_H

#include "method/integer/model.h"

typedef struct Restatement {
  Model *model; /* It is a base, or NULL if there is no restatement. */
  /* Turns a solution into one of the original, of the same value. */
  void (*expand)(const void *data, const int64_t *values, int64_t *original);
  const void *data;
} Restatement;

#endif
