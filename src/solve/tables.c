#include "solve/tables.h"

#include "method/assignment/assignment.h"
#include "method/columns/columns.h"
#include "method/cover/completions.h"
#include "method/cover/cycles.h"
#include "method/cover/independent.h"
#include "method/cover/pushes.h"
#include "method/deepening/deepening.h"
#include "method/elimination/eliminate.h"
#include "method/elimination/enumeration.h"
#include "method/elimination/minibucket.h"
#include "method/glass/frustration.h"
#include "method/integer/integer_method.h"
#include "method/knapsack/knapsack.h"
#include "method/local/anneal.h"
#include "method/local/local_search.h"
#include "method/local/tabu.h"
#include "method/sdp/semidefinite.h"
#include "method/search/search.h"
#include "method/selection/selection.h"
#include "method/values/value_search.h"
#include "presolve/distribution.h"
#include "presolve/fold.h"
#include "presolve/hardening.h"
#include "presolve/linear.h"
#include "presolve/low_degree.h"
#include "presolve/planes.h"
#include "presolve/roof.h"
#include "presolve/simulation.h"

/* Cheap ones first: each works on what those before it have left. */
const Reducer reducers[] = {
    reduce_by_hardening,
    reduce_by_simulation,
    reduce_by_gates,
    reduce_by_equations,
    reduce_rows,
    reduce_by_dominance,
    reduce_by_folding,
    eliminate_low_degree,
    reduce_by_roof_duality,
    reduce_by_upper_planes,
    reduce_by_probing,
    reduce_by_distribution,
    NULL,
};

/* Methods start in this order, each only if those before it have not finished in their first
 * slice. So those that solve a special structure outright come first. */
const MethodRow method_rows[] = {
    {&integer_method, KIND_VARIED},         {&elimination_method, KIND_EXACT},
    {&enumeration_method, KIND_EXACT},      {&independent_set_method, KIND_EXACT},
    {&cycle_packing_method, KIND_EXACT},    {&completion_method, KIND_EXACT},
    {&knapsack_method, KIND_EXACT},         {&tabu_method, KIND_HEURISTIC},
    {&anneal_method, KIND_HEURISTIC},       {&push_method, KIND_HEURISTIC},
    {&local_search_method, KIND_HEURISTIC}, {&selection_method, KIND_EXACT},
    {&value_search_method, KIND_EXACT},     {&frustration_method, KIND_EXACT},
    {&mini_bucket_method, KIND_EXACT},      {&assignment_method, KIND_EXACT},
    {&semidefinite_method, KIND_EXACT},     {&column_method, KIND_EXACT},
    {&search_method, KIND_VARIED},          {&deepening_method, KIND_EXACT},
};

const unsigned method_count = LENGTH(method_rows);
_Static_assert(LENGTH(method_rows) <= MAX_METHODS, "a set of methods is one word");

MethodSet methods_of_kind(MethodKind kind) {
  MethodSet set = 0;
  for (unsigned row = 0; row < method_count; row++)
    set |= (MethodSet)(method_rows[row].kind == kind) << row;
  return set;
}

MethodSet adopting_methods(void) {
  MethodSet set = 0;
  for (unsigned row = 0; row < method_count; row++)
    set |= (MethodSet)(method_rows[row].method->adopt != NULL) << row;
  return set;
}
