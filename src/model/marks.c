#include "model/marks.h"

ProblemMark problem_mark(const Problem *problem) {
  return (ProblemMark){.variables = problem->variables,
                       .integers = problem->integers.size,
                       .forbidden = lists_size(&problem->forbidden),
                       .constraints = problem->constraints.size,
                       .origins = problem->origins.listed.size,
                       .origin_names = problem->origins.names.size,
                       .style = problem->style};
}

bool problem_has_grown(const Problem *problem, const ProblemMark *mark) {
  const ProblemMark now = problem_mark(problem);
  return now.variables > mark->variables || now.integers > mark->integers ||
         now.forbidden > mark->forbidden || now.constraints > mark->constraints ||
         now.origins > mark->origins;
}

static void rewind_constraints(Problem *problem, size_t count) {
  while (problem->constraints.size > count)
    int_clear(&POP(problem->constraints).bound);
  const Constraint *last = count ? &LAST(problem->constraints) : NULL;
  poly_truncate(&problem->left_sides, last ? last->first + last->size : 0);
}

void problem_rewind(Problem *problem, const ProblemMark *mark) {
  names_truncate(problem->names, mark->variables);
  problem->auxiliary.size = problem->variables = mark->variables;
  names_truncate(problem->integer_names, (Var)mark->integers);
  problem->integers.size = mark->integers;
  lists_truncate(&problem->forbidden, mark->forbidden);
  problem->forbidden_origins.size = mark->forbidden;
  rewind_constraints(problem, mark->constraints);
  problem->origins.listed.size = mark->origins;
  problem->origins.names.size = mark->origin_names;
  problem->style = mark->style;
}
