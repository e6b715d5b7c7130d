/* Constraints as the user stated them. A statement is all the clauses and comparisons of one
 * origin, which are its rules. Definitions, and rules of no origin, belong to no statement.
 *
 * Rules are numbered: first the terms of F, and then the constraints. */
#ifndef SIGTAU_MODEL_RULES_H
#define SIGTAU_MODEL_RULES_H

#include "graph/graph.h"
#include "model/problem.h"

#define NO_STATEMENT UINT32_MAX

/* They come in the order of their lines, and then those with no line in the order of their adding.
 * Each listed origin is one, even if it has no rules because it always holds. */
typedef struct Statements {
  Indices origins;
  Graph rules;       /* From each statement to its rules, ascending. */
  uint32_t *of_rule; /* The statement of each rule, or NO_STATEMENT. */
} Statements;

Statements statements_find(Context *ctx, const Problem *problem);
/* How many of them are known only by their lines. It costs much less than finding them. */
size_t count_line_statements(Context *ctx, const Problem *problem);
/* Its own name, or else `line:12`, or else `constraint:3`, after its place among listed origins. */
const char *statement_name(Context *ctx, const Problem *problem, Origin origin);

static inline size_t problem_rules(const Problem *problem) {
  return lists_size(&problem->forbidden) + problem->constraints.size;
}

/* NULL if the rule is a term of F. */
static inline const Constraint *rule_constraint(const Problem *problem, uint32_t rule) {
  const size_t clauses = lists_size(&problem->forbidden);
  return rule < clauses ? NULL : &problem->constraints.data[rule - clauses];
}

/* NO_ORIGIN for a definition. */
Origin rule_origin(const Problem *problem, uint32_t rule);
/* The variable that it defines, or NO_VAR. */
Var rule_defines(const Problem *problem, uint32_t rule);
/* The factors of all its terms, end to end. */
LitSpan rule_literals(const Problem *problem, uint32_t rule);
/* A definition holds if its variable has the right value. */
bool rule_holds(Context *ctx, const Problem *problem, uint32_t rule, const bool *values);

#endif
