/* The names of variables. A variable with no name of its own is known as x1, x2, ... by number. */
#ifndef SIGTAU_MODEL_NAMES_H
#define SIGTAU_MODEL_NAMES_H

#include "term/literal.h"

typedef struct Names Names;

/* Room for the name of a numbered variable. */
typedef struct NameBuffer {
  char text[16];
} NameBuffer;

Names *names_new(Context *ctx);
Names *names_copy(Context *ctx, const Names *names);
/* Gives `var` a name that no variable has yet. */
void names_add(Names *names, Var var, const char *name, size_t length);
/* The variable with that name of its own, or NO_VAR. */
Var names_find(const Names *names, const char *name, size_t length);
/* The name of the variable, which lies in `buffer` if it is made from the number. */
const char *names_text(const Names *names, Var var, NameBuffer *buffer);

#endif
