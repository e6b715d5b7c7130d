#include "solve/tables.h"

#include "bound/assignment/assignment.h"
#include "bound/cover/completions.h"
#include "bound/cover/cycles.h"
#include "bound/cover/fold.h"
#include "bound/cover/independent.h"
#include "bound/cover/roof.h"
#include "bound/elimination/dolls.h"
#include "bound/elimination/eliminate.h"
#include "bound/elimination/enumeration.h"
#include "bound/elimination/minibucket.h"
#include "bound/sdp/semidefinite.h"
#include "solve/knapsack.h"
#include "solve/local/anneal.h"
#include "solve/local/local_search.h"
#include "solve/local/tabu.h"
#include "solve/presolve/linear.h"
#include "solve/presolve/low_degree.h"
#include "solve/search/search.h"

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

MethodSet adopting_methods(void) {
  MethodSet set = 0;
  for (unsigned row = 0; row < method_count; row++)
    set |= (MethodSet)(method_rows[row].method->adopt != NULL) << row;
  return set;
}
