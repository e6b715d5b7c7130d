#include "solve/tables.h"

#include "bound/assignment.h"
#include "bound/completions.h"
#include "bound/cycles.h"
#include "bound/dolls.h"
#include "bound/eliminate.h"
#include "bound/enumeration.h"
#include "bound/fold.h"
#include "bound/independent.h"
#include "bound/minibucket.h"
#include "bound/roof.h"
#include "bound/semidefinite.h"
#include "solve/anneal.h"
#include "solve/knapsack.h"
#include "solve/local_search.h"
#include "solve/low_degree.h"
#include "solve/presolve.h"
#include "solve/search.h"
#include "solve/tabu.h"

/* Cheap ones first: each works on what those before it have left. */
const Reducer reducers[] = {
    reduce_rows,
    reduce_by_dominance,
    reduce_by_folding,
    eliminate_low_degree,
    reduce_by_roof_duality,
    reduce_by_probing,
    NULL,
};

/* Methods start in this order, each only if those before it have not finished in their first
 * slice. So those that solve a special structure outright come first. */
const MethodRow method_rows[] = {
    {&elimination_method, KIND_EXACT},      {&enumeration_method, KIND_EXACT},
    {&independent_set_method, KIND_EXACT},  {&cycle_packing_method, KIND_EXACT},
    {&completion_method, KIND_EXACT},       {&knapsack_method, KIND_EXACT},
    {&tabu_method, KIND_HEURISTIC},         {&anneal_method, KIND_HEURISTIC},
    {&local_search_method, KIND_HEURISTIC}, {&russian_doll_method, KIND_EXACT},
    {&mini_bucket_method, KIND_EXACT},      {&assignment_method, KIND_EXACT},
    {&semidefinite_method, KIND_EXACT},     {&search_method, KIND_VARIED},
};

const unsigned method_count = LENGTH(method_rows);
_Static_assert(LENGTH(method_rows) <= MAX_METHODS, "a set of methods is one word");

MethodSet methods_of_kind(MethodKind kind) {
  MethodSet set = 0;
  for (unsigned row = 0; row < method_count; row++)
    set |= (MethodSet)(method_rows[row].kind == kind) << row;
  return set;
}

MethodSet closing_methods(void) {
  MethodSet set = 0;
  for (unsigned row = 0; row < method_count; row++) {
    const Method *method = method_rows[row].method;
    set |= (MethodSet)(method == &elimination_method || method == &enumeration_method ||
                       method == &completion_method)
           << row;
  }
  return set;
}
