/* Some of a problem's statements as a problem of their own, at a cost that follows their size.
 *
 * The rules of no statement are the background. An excerpt takes the definitions that it uses, and
 * all the background that is connected to it. So a solution of it, copied into a solution of the
 * background, is still one once the other definitions are evaluated. */
#ifndef SIGTAU_SOLVE_EXPLAIN_EXCERPT_H
#define SIGTAU_SOLVE_EXPLAIN_EXCERPT_H

#include "model/rules.h"

typedef struct Excerpts {
  Context *ctx;
  const Problem *problem;
  const Statements *statements;
  Indices background; /* Its constraints, and the definitions that they use. */
  Graph ties;         /* From each variable to the background that must come with it. */
  bool *taken;        /* Scratch, by rule; as is the next, by variable. */
  Var *local;
} Excerpts;

/* What an excerpt holds of the whole. Both are ascending. */
typedef struct Scope {
  Indices rules;
  Indices variables; /* These are the excerpt's first. */
} Scope;

/* After a failure it may only be freed. */
Excerpts *excerpts_new(Context *ctx, const Problem *problem, const Statements *statements);
/* The scope of these statements, and that of all the background. They are allocated in `ctx`. */
Scope scope_of(Context *ctx, Excerpts *excerpts, VertexSpan statements);
Scope background_scope(Context *ctx, Excerpts *excerpts);
/* The problem, with no objective. If `guards` is given, by statement, each statement binds only
 * while that variable is true. The guards follow the scope's variables, and are `guard_count`. */
Problem *excerpt(Context *parent, Excerpts *excerpts, const Scope *scope, const Var *guards,
                 size_t guard_count);

#endif
