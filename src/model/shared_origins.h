/* For the readers in which all that goes by one name is one constraint. */
#ifndef SIGTAU_MODEL_SHARED_ORIGINS_H
#define SIGTAU_MODEL_SHARED_ORIGINS_H

#include "model/problem.h"

/* All zeros is none. */
typedef struct SharedOrigins {
  Names *names; /* By index in `origins`. */
  Indices origins;
} SharedOrigins;

/* The problem's origin of that name, which is added with the line if it is new. `shared` grows in
 * `ctx`. */
static inline Origin shared_origin(Context *ctx, SharedOrigins *shared, Problem *problem,
                                   const char *name, size_t length, uint32_t line) {
  if (!shared->names)
    shared->names = names_new(ctx);
  const Var known = names_find(shared->names, name, length);
  if (known != NO_VAR)
    return shared->origins.data[known];
  names_add(shared->names, (Var)shared->origins.size, name, length);
  PUSH(ctx, shared->origins, origins_add(problem->ctx, &problem->origins, name, length, line));
  return LAST(shared->origins);
}

#endif
