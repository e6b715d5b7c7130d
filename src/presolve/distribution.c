#include "presolve/distribution.h"

#include "base/heap.h"
#include "base/options.h"
#include "presolve/cardinalities.h"
#include "presolve/definition.h"

enum { MOST_OCCURRENCES = 200, LONGEST_RESOLVENT = 40, MOST_SURPLUS = 8 };
enum { TICKS_PER_LITERAL = 1500 };
#define MOST_WORK (2000 * MILLISECOND)

typedef struct Distributor {
  Context *ctx;
  Reduction *reduction;
  Occurrences *store;
  const bool *frozen;
  Heap candidates; /* The variable with the fewest resolvents first. */
  Sides sides;
  LitLists resolvents;
  Lits lits;
  Poly gain;
  int64_t eliminated;
} Distributor;

/* Which variables stay */

static void freeze(bool *frozen, const Lits *lits) {
  FOR_EACH (lit, *lits) {
    frozen[lit_var(*lit)] = true;
  }
}

/* Where much of a problem is cardinality constraints in clauses, cutting planes may have a short
 * proof that resolvents would hide. In a larger problem such constraints tend to be long, and the
 * limit on literals protects them. */
static void freeze_cardinalities(Context *ctx, const Problem *problem, bool *frozen) {
  enum { MOST_CLAUSES = 20000 };
  if (lists_size(&problem->forbidden) > MOST_CLAUSES)
    return;
  Context *quiet = context_child(ctx);
  quiet->statistics = NEW(quiet, Statistics);
  Linear *linear = linearize_constraints(quiet, problem);
  detect_cardinalities(quiet, linear, 0.25);
  FOR_EACH (addend, linear->addends) {
    if (lit_var(addend->lit) < problem->variables)
      frozen[lit_var(addend->lit)] = true;
  }
  context_free(quiet);
}

/* Returns NULL if that leaves no variable of a clause. */
static bool *frozen_variables(Context *ctx, const Problem *problem) {
  bool *frozen = NEW_ARRAY(ctx, bool, problem->variables);
  freeze(frozen, &problem->objective.products.lits);
  freeze(frozen, &problem->left_sides.products.lits);
  FOR_EACH (integer, problem->integers) {
    memset(frozen + integer->first, true, integer->bits);
  }
  spend(ctx, 2 * (Work)problem_size(problem));
  FOR_EACH (lit, problem->forbidden.lits) {
    if (!frozen[lit_var(*lit)]) {
      freeze_cardinalities(ctx, problem, frozen);
      return frozen;
    }
  }
  return NULL;
}

/* One variable */

/* Appends the resolvent of the marked clause with another, unless it is always true. */
static void resolve(Distributor *distributor, LitSpan marked, LitSpan other) {
  const bool *marks = distributor->store->marks;
  const Var pivot = distributor->sides.var;
  Lits *lits = &distributor->lits;
  RESERVE(distributor->ctx, *lits, marked.size + other.size);
  spend(distributor->ctx, 20 + 4 * (Work)(marked.size + other.size));
  lits->size = 0;
  FOR_EACH (lit, other) {
    if (lit_var(*lit) == pivot || marks[*lit])
      continue;
    if (marks[lit_not(*lit)])
      return;
    lits->data[lits->size++] = *lit;
  }
  FOR_EACH (lit, marked) {
    if (lit_var(*lit) != pivot)
      lits->data[lits->size++] = *lit;
  }
  lists_push(distributor->ctx, &distributor->resolvents, SPAN(*lits));
}

static size_t literals_in(const Occurrences *store, const Indices *clauses) {
  size_t total = 0;
  FOR_EACH (clause, *clauses) {
    total += listed_literals(store, *clause).size;
  }
  return total;
}

/* Returns false as soon as they pass a limit. */
static bool gather_resolvents(Distributor *distributor, size_t surplus) {
  Occurrences *store = distributor->store;
  const Sides *sides = &distributor->sides;
  const Indices *clauses = sides->clauses;
  const LitLists *resolvents = &distributor->resolvents;
  const size_t most = clauses[0].size + clauses[1].size + surplus;
  const size_t most_literals =
      2 * (literals_in(store, &clauses[0]) + literals_in(store, &clauses[1])) + 4 * surplus;
  lists_truncate(&distributor->resolvents, 0);
  bool few = true;
  for (size_t i = 0; few && i < clauses[0].size; i++) {
    const LitSpan marked = listed_literals(store, clauses[0].data[i]);
    set_marks(store, marked, true);
    for (size_t j = 0; few && j < (i < sides->defining[0] ? clauses[1].size : sides->defining[1]);
         j++) {
      resolve(distributor, marked, listed_literals(store, clauses[1].data[j]));
      few = lists_size(resolvents) <= most && resolvents->lits.size <= most_literals &&
            distributor->lits.size <= LONGEST_RESOLVENT;
    }
    set_marks(store, marked, false);
  }
  return few;
}

/* The literal with fewer clauses is to be true just when one of them needs it. */
static void record(Distributor *distributor) {
  Context *ctx = distributor->ctx;
  const Sides *sides = &distributor->sides;
  const bool negated = sides->clauses[1].size < sides->clauses[0].size;
  poly_truncate(&distributor->gain, 0);
  if (negated)
    poly_push(ctx, &distributor->gain, SMALL(-1), EMPTY_SPAN);
  FOR_EACH (clause, sides->clauses[negated]) {
    const LitSpan lits = listed_literals(distributor->store, *clause);
    distributor->lits.size = 0;
    FOR_EACH (lit, lits) {
      if (lit_var(*lit) != sides->var)
        PUSH(ctx, distributor->lits, lit_not(*lit));
    }
    product_normalize(ctx, &distributor->lits);
    poly_push(ctx, &distributor->gain, SMALL(negated ? 1 : -1), SPAN(distributor->lits));
  }
  reduction_record(distributor->reduction, sides->var, poly_terms(&distributor->gain));
}

static void try_variable(Distributor *distributor, Var var, size_t surplus) {
  Occurrences *store = distributor->store;
  Sides *sides = &distributor->sides;
  sides->var = var;
  for (unsigned side = 0; side < 2; side++) {
    const Indices *list = occurrences_of(store, make_lit(var, side));
    sides->clauses[side].size = 0;
    APPEND(distributor->ctx, sides->clauses[side], list->data, list->size);
  }
  find_definition(store, sides);
  if (!gather_resolvents(distributor, surplus))
    return;
  record(distributor);
  for (unsigned side = 0; side < 2; side++) {
    FOR_EACH (clause, sides->clauses[side]) {
      occurrences_drop(store, *clause);
    }
  }
  for (size_t i = 0; i < lists_size(&distributor->resolvents); i++)
    occurrences_add(store, lists_at(&distributor->resolvents, i));
  distributor->eliminated++;
}

/* All of them */

static bool is_candidate(const Distributor *distributor, Var var) {
  const uint32_t *counts = distributor->store->counts + make_lit(var, false);
  return !distributor->frozen[var] && counts[0] + counts[1] > 0 &&
         (counts[0] + counts[1] <= MOST_OCCURRENCES || !counts[0] || !counts[1]);
}

static void enqueue(Distributor *distributor, Var var) {
  const uint32_t *counts = distributor->store->counts + make_lit(var, false);
  if (!is_candidate(distributor, var))
    return;
  heap_set_key(&distributor->candidates, var, -(counts[0] + 1.0) * (counts[1] + 1.0));
  heap_push(&distributor->candidates, var);
  spend(distributor->ctx, 60);
}

/* Eliminates what adds at most `surplus` clauses. A variable whose clauses change is tried again.
 */
static void run_round(Distributor *distributor, size_t surplus, Work until) {
  Occurrences *store = distributor->store;
  for (Var var = 0; var < distributor->reduction->problem->variables; var++)
    enqueue(distributor, var);
  for (;;) {
    occurrences_subsume(store, until);
    for (; store->touched.size; store->touched.size--) {
      store->is_touched[LAST(store->touched)] = false;
      enqueue(distributor, LAST(store->touched));
    }
    if (!distributor->candidates.size || store->refuted || work_done(distributor->ctx) >= until)
      return;
    const Var var = heap_pop(&distributor->candidates);
    spend(distributor->ctx, 300);
    if (is_candidate(distributor, var) && distributor->ctx->options->variable_elimination)
      try_variable(distributor, var, surplus);
  }
}

static Problem *remainder_of(Distributor *distributor) {
  const Problem *problem = distributor->reduction->problem;
  const Occurrences *store = distributor->store;
  Problem *rest = problem_new_like(distributor->reduction->ctx, problem);
  problem_set_minimized(rest, poly_terms(&problem->objective));
  FOR_EACH (constraint, problem->constraints) {
    problem_restate(rest, problem, constraint);
  }
  for (uint32_t index = 0; index < store->clauses.size; index++)
    if (!store->clauses.data[index].dropped)
      problem_add_clause(rest, listed_literals(store, index));
  return rest;
}

static bool distribute(Context *ctx, Reduction *reduction, const bool *frozen) {
  const Problem *problem = reduction->problem;
  const Work effort = 20 * MILLISECOND + TICKS_PER_LITERAL * (Work)problem->forbidden.lits.size;
  Distributor distributor = {.ctx = ctx,
                             .reduction = reduction,
                             .store = occurrences_new(ctx, problem->variables, &problem->forbidden),
                             .frozen = frozen};
  heap_reserve(ctx, &distributor.candidates, problem->variables);
  const Work until = work_done(ctx) + MIN(effort, MOST_WORK);
  for (size_t surplus = 0; surplus <= MOST_SURPLUS; surplus = MAX(2 * surplus, 2U))
    run_round(&distributor, surplus, until);
  ctx->statistics->eliminated_variables += distributor.eliminated;
  ctx->statistics->subsumed_clauses += distributor.store->subsumed;
  if (!distributor.eliminated && !distributor.store->subsumed)
    return false;
  reduction_replace(reduction, remainder_of(&distributor));
  return true;
}

bool reduce_by_distribution(Reduction *reduction) {
  const Options *options = reduction->ctx->options;
  if (reduction->keep_solutions || !(options->variable_elimination || options->subsumption))
    return false;
  Context *ctx = context_child(reduction->ctx);
  const bool *frozen = frozen_variables(ctx, reduction->problem);
  const bool changed = frozen && distribute(ctx, reduction, frozen);
  context_free(ctx);
  return changed;
}
