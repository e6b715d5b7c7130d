#include "presolve/distribution.h"

#include "base/heap.h"
#include "base/options.h"
#include "presolve/cardinalities.h"
#include "presolve/definition.h"
#include "presolve/occurrences.h"

enum { MOST_OCCURRENCES = 200, LONGEST_RESOLVENT = 40, MOST_SURPLUS = 8 };
enum { TICKS_PER_LITERAL = 1500 };
#define MOST_WORK (2000 * MILLISECOND)

typedef struct Distributor {
  Context *ctx;
  Reduction *reduction;
  Occurrences *store;
  const bool *frozen;
  Heap candidates; /* The variable with the fewest resolvents first. */
  Indices waiting; /* Those to try once the candidates are used up. */
  uint8_t
      *needs; /* By variable: the surplus that it was found to need, until its clauses change. */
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

/* The size of the resolvent of the marked clause with another, or -1 if that is always true. */
static int64_t resolvent_size(const Sides *sides, LitSpan marked, LitSpan other) {
  size_t size = marked.size + other.size - 2;
  FOR_EACH (lit, other) {
    if (sides->marks[lit_not(*lit)] && lit_var(*lit) != sides->var)
      return -1;
    size -= sides->marks[*lit];
  }
  return (int64_t)size;
}

static void keep_resolvent(Distributor *distributor, LitSpan marked, LitSpan other) {
  const Sides *sides = &distributor->sides;
  Lits *lits = &distributor->lits;
  RESERVE(distributor->ctx, *lits, marked.size + other.size);
  lits->size = 0;
  FOR_EACH (lit, other) {
    if (lit_var(*lit) != sides->var && !sides->marks[*lit])
      lits->data[lits->size++] = *lit;
  }
  FOR_EACH (lit, marked) {
    if (lit_var(*lit) != sides->var)
      lits->data[lits->size++] = *lit;
  }
  lists_push(distributor->ctx, &distributor->resolvents, SPAN(*lits));
  spend(distributor->ctx, 30 + 4 * (Work)lits->size);
}

static int64_t literals_in(const LitSpans *clauses) {
  size_t total = 0;
  FOR_EACH (clause, *clauses) {
    total += clause->size;
  }
  return (int64_t)total;
}

/* Goes through the resolvents, and returns the surplus that they need: the clauses that they add,
 * or a quarter of their literals beyond twice the old ones. It stops once that is too much. Two
 * clauses outside a definition need not be resolved, since that follows from the rest. */
static uint8_t resolve_all(Distributor *distributor, bool keep) {
  const Sides *sides = &distributor->sides;
  const LitSpans *clauses = sides->clauses;
  int64_t added = -(int64_t)(clauses[0].size + clauses[1].size);
  const int64_t opposite = literals_in(&clauses[1]);
  int64_t literals = -2 * (literals_in(&clauses[0]) + opposite);
  for (size_t i = 0; i < clauses[0].size && MAX(added, literals / 4) <= MOST_SURPLUS; i++) {
    const LitSpan marked = clauses[0].data[i];
    const size_t partners = i < sides->defining[0] ? clauses[1].size : sides->defining[1];
    set_marks(sides->marks, marked, true);
    for (size_t j = 0; j < partners; j++) {
      const int64_t size = resolvent_size(sides, marked, clauses[1].data[j]);
      if (size < 0)
        continue;
      added = size > LONGEST_RESOLVENT ? MAX(added, MOST_SURPLUS) + 1 : added + 1;
      literals += size;
      if (keep)
        keep_resolvent(distributor, marked, clauses[1].data[j]);
    }
    set_marks(sides->marks, marked, false);
    spend(distributor->ctx, 20 + 12 * (Work)partners + 2 * (Work)marked.size + opposite);
  }
  return (uint8_t)MIN(MAX(MAX(added, (literals + 3) / 4), 0), MOST_SURPLUS + 1);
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
    distributor->lits.size = 0;
    FOR_EACH (lit, *clause) {
      if (lit_var(*lit) != sides->var)
        PUSH(ctx, distributor->lits, lit_not(*lit));
    }
    product_normalize(ctx, &distributor->lits);
    poly_push(ctx, &distributor->gain, SMALL(negated ? 1 : -1), SPAN(distributor->lits));
  }
  reduction_record(distributor->reduction, sides->var, poly_terms(&distributor->gain));
}

static void gather_sides(Distributor *distributor, Var var) {
  Sides *sides = &distributor->sides;
  sides->var = var;
  for (unsigned side = 0; side < 2; side++) {
    const Indices *list = occurrences_of(distributor->store, make_lit(var, side));
    sides->clauses[side].size = 0;
    FOR_EACH (index, *list) {
      PUSH(distributor->ctx, sides->clauses[side], listed_literals(distributor->store, *index));
    }
    spend(distributor->ctx, 20 * (Work)list->size);
  }
  if (distributor->ctx->options->gate_definitions && find_definition(sides))
    return;
  sides->defining[0] = sides->clauses[0].size;
  sides->defining[1] = sides->clauses[1].size;
}

static void try_variable(Distributor *distributor, Var var, size_t surplus) {
  Occurrences *store = distributor->store;
  gather_sides(distributor, var);
  distributor->needs[var] = resolve_all(distributor, false);
  if (distributor->needs[var] > surplus)
    return;
  lists_truncate(&distributor->resolvents, 0);
  resolve_all(distributor, true);
  record(distributor);
  for (unsigned side = 0; side < 2; side++) {
    const Indices *list = occurrences_of(store, make_lit(var, side));
    FOR_EACH (index, *list) {
      occurrences_drop(store, *index);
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

/* Ties go by number, so that like blocks of a problem stay alike, and symmetric. */
static void enqueue(Distributor *distributor, Var var) {
  const uint32_t *counts = distributor->store->counts + make_lit(var, false);
  if (!is_candidate(distributor, var))
    return;
  heap_set_key(&distributor->candidates, var,
               -(counts[0] + 1.0) * (counts[1] + 1.0) - var / (double)MAX_VARIABLES);
  heap_push(&distributor->candidates, var);
  spend(distributor->ctx, 60);
}

/* A variable that has been tried waits for the others, whose turns may change its clauses again. */
static void note_changes(Distributor *distributor) {
  Occurrences *store = distributor->store;
  while (store->touched.size) {
    const Var var = POP(store->touched);
    store->is_touched[var] = false;
    if (distributor->needs[var])
      PUSH(distributor->ctx, distributor->waiting, var);
    else if (heap_contains(&distributor->candidates, var))
      enqueue(distributor, var);
    distributor->needs[var] = 0;
  }
}

/* Eliminates what needs at most this surplus. */
static void run_round(Distributor *distributor, size_t surplus, Work until) {
  Occurrences *store = distributor->store;
  for (Var var = 0; var < distributor->reduction->problem->variables; var++)
    if (distributor->needs[var] <= surplus)
      PUSH(distributor->ctx, distributor->waiting, var);
  for (;;) {
    occurrences_subsume(store, until);
    note_changes(distributor);
    for (const bool idle = !distributor->candidates.size; idle && distributor->waiting.size;)
      enqueue(distributor, POP(distributor->waiting));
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
                             .frozen = frozen,
                             .needs = NEW_ARRAY(ctx, uint8_t, problem->variables)};
  distributor.sides = (Sides){.ctx = ctx, .marks = distributor.store->marks};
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
