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
/* Forgets the names of the variables from `count` on. It cannot fail. */
void names_truncate(Names *names, Var count);
/* The variable with that name of its own, or NO_VAR. */
Var names_find(const Names *names, const char *name, size_t length);
/* A shortcut for a name that is an ASCII letter and then a number with no leading zero. It may miss
 * the variable, so NO_VAR calls for `names_find`. */
Var names_find_numbered(const Names *names, char letter, size_t number);
/* The variable's own name, or NULL. It lives as long as the names do. */
const char *names_own(const Names *names, Var var);
/* The name of the variable, which lies in `buffer` if it is made from the number. */
const char *names_text(const Names *names, Var var, NameBuffer *buffer);

#endif
