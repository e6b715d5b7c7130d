#include "solve/explain/explain.h"

#include <stdlib.h>

#include "base/options.h"
#include "base/sort.h"
#include "model/evaluate.h"
#include "solve/explain/farkas.h"
#include "solve/explain/guarded.h"
#include "solve/explain/rotation.h"
#include "solve/minimize.h"

/* The engine gets this many times the work of the last whole solve, and of its own making. */
enum { PATIENCE = 2 };
/* Each failure halves that, and each success makes up for one. After so many it is not asked. */
enum { MOST_FAILURES = 5 };
/* It is made anew, for the members alone, once they are this many times fewer. */
enum { SHRINKAGE = 4 };
/* The search for a first conflicting prefix starts with about this many members. */
enum { FIRST_PREFIX = 8 };

/* What is kept for the members as they were at some time. */
typedef struct Workshop {
  Context *ctx;
  size_t members;
  Scope scope;
  Indices definitions; /* Of the scope. */
  Guarded *guarded;
  Rotation rotation;
  Work making;    /* What it cost to make, which is about one search with no conflicts. */
  Work searching; /* What the engine has spent. */
} Workshop;

typedef struct Explainer {
  Context *ctx;
  Context *results;
  const Problem *problem;
  const Statements *statements;
  Explanation *found; /* Its needed members come first. */
  Excerpts *excerpts;
  Workshop *workshop;
  Standing *standings;
  bool *values;      /* They satisfy the background, and if known, the prefix before `least`. */
  size_t least;      /* No shorter prefix is a conflict. */
  Work solving;      /* The cost of the last whole solve. */
  unsigned failures; /* Of the engine. */
  bool is_loose;     /* No proof has named the members, so most may be far from the conflict. */
} Explainer;

static VertexSpan open_members(const Explanation *found) {
  return (VertexSpan){found->members.data + found->needed, found->members.size - found->needed};
}

/* Runs the whole solver on a problem with no objective. It returns a solution or NULL. */
static bool *find_solution(Context *ctx, Explainer *explainer, const Problem *problem) {
  const Work start = work_done(ctx);
  const SolveResult result =
      minimize(ctx, problem, &(SolveRequest){0}, (Goal){NULL, UNLIMITED_WORK});
  if (result.stopped_by)
    fail(ctx, result.stopped_by, "a limit ended the explanation");
  ctx->statistics->explain_solves++;
  explainer->solving = work_done(ctx) - start;
  return result.solutions.size ? result.solutions.data->values : NULL;
}

static bool solve_scope(Context *ctx, Explainer *explainer, const Scope *scope) {
  const bool *solution =
      find_solution(ctx, explainer, excerpt(ctx, explainer->excerpts, scope, NULL, 0));
  for (size_t i = 0; solution && i < scope->variables.size; i++)
    explainer->values[scope->variables.data[i]] = solution[i];
  return solution != NULL;
}

static bool solve_background(Explainer *explainer) {
  Context *ctx = context_child(explainer->ctx);
  const Scope scope = background_scope(ctx, explainer->excerpts);
  const bool solved = !scope.rules.size || solve_scope(ctx, explainer, &scope);
  problem_complete(ctx, explainer->problem, explainer->values);
  context_free(ctx);
  return solved;
}

static bool solve_prefix(Explainer *explainer, size_t length) {
  Context *ctx = context_child(explainer->ctx);
  const Problem *problem = explainer->problem;
  const Scope scope =
      scope_of(ctx, explainer->excerpts, (VertexSpan){explainer->found->members.data, length});
  const bool solved = solve_scope(ctx, explainer, &scope);
  FOR_EACH (rule, explainer->workshop->definitions) {
    const Constraint *definition = rule_constraint(problem, *rule);
    explainer->values[definition->defines] =
        constraint_holds(ctx, problem, definition, explainer->values);
  }
  context_free(ctx);
  return solved;
}

/* The workshop */

static void open_workshop(Explainer *explainer) {
  const Explanation *found = explainer->found;
  if (explainer->workshop)
    context_free(explainer->workshop->ctx);
  Context *ctx = context_child(explainer->ctx);
  const Work start = work_done(ctx);
  Workshop *workshop = explainer->workshop = NEW(ctx, Workshop);
  workshop->ctx = ctx;
  workshop->members = found->members.size;
  workshop->scope = scope_of(ctx, explainer->excerpts, SPAN(found->members));
  FOR_EACH (rule, workshop->scope.rules) {
    if (rule_defines(explainer->problem, *rule) != NO_VAR)
      PUSH(ctx, workshop->definitions, *rule);
  }
  workshop->rotation = rotation_new(ctx, explainer->excerpts, &workshop->scope);
  workshop->guarded = guarded_new(ctx, explainer->excerpts, &workshop->scope, SPAN(found->members));
  for (size_t i = 0; i < found->needed; i++)
    guarded_settle(workshop->guarded, found->members.data[i], true);
  explainer->failures = MIN(explainer->failures, MOST_FAILURES - 2);
  workshop->making = work_done(ctx) - start;
}

/* A smaller engine answers sooner, but must learn again what the old one knows. */
static bool workshop_is_too_large(const Explainer *explainer) {
  const Workshop *workshop = explainer->workshop;
  const double searches = (double)open_members(explainer->found).size;
  return workshop->members >= SHRINKAGE * explainer->found->members.size &&
         searches * (double)workshop->making > (double)workshop->searching;
}

static Verdict search_prefix(Explainer *explainer, size_t length) {
  Workshop *workshop = explainer->workshop;
  const Work start = work_done(explainer->ctx);
  if (!explainer->ctx->options->explain_engine || explainer->failures == MOST_FAILURES)
    return VERDICT_UNKNOWN;
  const Work effort = PATIENCE * (explainer->solving + workshop->making) >> explainer->failures;
  const Verdict verdict =
      guarded_search(workshop->guarded, open_members(explainer->found),
                     length - explainer->found->needed, effort, explainer->values);
  explainer->ctx->statistics->explain_searches++;
  workshop->searching += work_done(explainer->ctx) - start;
  if (verdict == VERDICT_UNKNOWN)
    explainer->failures++;
  else if (explainer->failures)
    explainer->failures--;
  return verdict;
}

/* The members */

/* Drops the open members past the prefix, and if the engine refuted it, those that it did not use.
 * No limit can come between the changes to the list. */
static void keep_conflict(Explainer *explainer, size_t length, bool by_engine) {
  Guarded *guarded = explainer->workshop->guarded;
  Indices *members = &explainer->found->members;
  const size_t size = members->size;
  const size_t least = explainer->least;
  members->size = explainer->found->needed;
  for (size_t i = members->size; i < size; i++) {
    if (i < length && (!by_engine || guarded_used(guarded, members->data[i]))) {
      SWAP(members->data[members->size], members->data[i]);
      members->size++;
    } else {
      explainer->least -= i + 1 < least;
    }
  }
  for (size_t i = members->size; i < size; i++) {
    explainer->standings[members->data[i]] = STANDING_DROPPED;
    guarded_settle(guarded, members->data[i], false);
  }
}

/* The solution of a prefix may happen to satisfy a longer one. */
static void pass_satisfied(Explainer *explainer, size_t length) {
  const Indices *members = &explainer->found->members;
  while (length < members->size &&
         statement_holds(&explainer->workshop->rotation, members->data[length], explainer->values))
    length++;
  if (length == members->size)
    fail(explainer->ctx, STATUS_INTERNAL, "a conflict has a solution");
  explainer->least = length + 1;
}

/* Returns whether the prefix is a conflict. */
static bool test_prefix(Explainer *explainer, size_t length, bool try_engine) {
  const Verdict verdict = try_engine ? search_prefix(explainer, length) : VERDICT_UNKNOWN;
  const bool by_engine = verdict != VERDICT_UNKNOWN;
  const bool solved = by_engine ? verdict == VERDICT_SATISFIABLE : solve_prefix(explainer, length);
  if (solved)
    pass_satisfied(explainer, length);
  else
    keep_conflict(explainer, length, by_engine);
  return !solved;
}

/* The values violate only the last member. */
static void need_last(Explainer *explainer) {
  Explanation *found = explainer->found;
  Workshop *workshop = explainer->workshop;
  uint32_t *members = found->members.data;
  explainer->standings[LAST(found->members)] = STANDING_NEEDED;
  if (explainer->ctx->options->explain_rotation)
    rotate(&workshop->rotation, LAST(found->members), explainer->values, explainer->standings,
           workshop->making);
  /* The open ones keep their order. */
  size_t open = found->members.size;
  for (size_t i = found->members.size; i-- > found->needed;)
    if (explainer->standings[members[i]] == STANDING_OPEN) {
      open--;
      SWAP(members[open], members[i]);
    }
  for (; found->needed < open; found->needed++)
    guarded_settle(workshop->guarded, members[found->needed], true);
  explainer->least = found->needed;
}

/* The search */

/* Puts the open members with the highest scores first. They are by statement. */
static void sort_open(Explainer *explainer, const double *scores) {
  const VertexSpan open = open_members(explainer->found);
  Ranked *ranked = NEW_ARRAY(explainer->ctx, Ranked, open.size);
  for (size_t i = 0; i < open.size; i++)
    ranked[i] = (Ranked){-scores[open.data[i]], open.data[i]};
  sort_ranked(explainer->ctx, ranked, open.size);
  for (size_t i = 0; i < open.size; i++)
    explainer->found->members.data[explainer->found->needed + i] = ranked[i].item;
  release(ranked);
}

static void sort_by_blame(Explainer *explainer) {
  double *scores = NEW_ARRAY(explainer->ctx, double, explainer->statements->origins.size);
  FOR_EACH (member, explainer->found->members)
    scores[*member] = guarded_blame(explainer->workshop->guarded, *member);
  sort_open(explainer, scores);
  release(scores);
}

/* A minimal conflict is connected, so the rest of it is likely to share variables with what is
 * known to be needed. */
static void sort_by_overlap(Explainer *explainer) {
  const Explanation *found = explainer->found;
  Context *ctx = context_child(explainer->ctx);
  double *scores = NEW_ARRAY(ctx, double, explainer->statements->origins.size);
  const Scope needed =
      scope_of(ctx, explainer->excerpts, (VertexSpan){found->members.data, found->needed});
  FOR_EACH (var, needed.variables) {
    const VertexSpan rules = graph_neighbours(&explainer->workshop->rotation.occurrences, *var);
    FOR_EACH (rule, rules) {
      if (explainer->statements->of_rule[*rule] != NO_STATEMENT)
        scores[explainer->statements->of_rule[*rule]]++;
    }
    spend(ctx, 3 * (Work)rules.size);
  }
  sort_open(explainer, scores);
  context_free(ctx);
}

/* Finds the shortest conflicting prefix with the whole solver, from below. Each guess divides what
 * is left as the costs of the two outcomes do, so a dear refutation is seldom repeated. */
static void find_shortest_prefix(Explainer *explainer, Work refuting) {
  const Indices *members = &explainer->found->members;
  Work satisfying = refuting;
  while (explainer->least < members->size) {
    const size_t least = explainer->least;
    const double share = (double)satisfying / (double)(satisfying + MAX(refuting, satisfying));
    const size_t guess = least + (size_t)(share * (double)(members->size - least));
    const Work start = work_done(explainer->ctx);
    const bool refuted = test_prefix(explainer, MIN(guess, 2 * least + FIRST_PREFIX), false);
    *(refuted ? &refuting : &satisfying) = work_done(explainer->ctx) - start + 1;
  }
}

/* Finds it from above, in steps that double, which suits members that are mostly needed. If many
 * loose members prove not to be, it goes over to the other way. */
static void trim_prefix(Explainer *explainer) {
  const Explanation *found = explainer->found;
  for (size_t step = 1; explainer->least < found->members.size;) {
    if (workshop_is_too_large(explainer))
      open_workshop(explainer);
    const size_t unknown = found->members.size - explainer->least;
    if (!test_prefix(explainer, found->members.size - MIN(step, (unknown + 1) / 2), true))
      continue;
    step = MIN(2 * step, unknown);
    if (explainer->is_loose && explainer->least == found->needed && unknown > 2 * FIRST_PREFIX) {
      sort_by_overlap(explainer);
      find_shortest_prefix(explainer, explainer->solving + 1);
    }
  }
}

/* Returns whether the members are now those that the relaxation blames. */
static bool follow_relaxation(Explainer *explainer) {
  Context *ctx = context_child(explainer->ctx);
  const Work refuting = explainer->solving;
  const Indices guess =
      farkas_statements(ctx, explainer->problem, explainer->statements, PATIENCE * refuting);
  const Scope scope = scope_of(ctx, explainer->excerpts, SPAN(guess));
  const bool refuted = guess.size && !solve_scope(ctx, explainer, &scope);
  if (refuted) {
    memcpy(explainer->found->members.data, guess.data, guess.size * sizeof(uint32_t));
    explainer->found->members.size = guess.size;
  } else {
    explainer->solving = refuting;
  }
  context_free(ctx);
  return refuted;
}

static void shrink(Explainer *explainer) {
  Explanation *found = explainer->found;
  const bool has_ray = explainer->ctx->options->explain_relaxation &&
                       explainer->problem->constraints.size && follow_relaxation(explainer);
  const Work refuting = explainer->solving + 1;
  if (!solve_background(explainer)) {
    found->members.size = 0;
    return;
  }
  FOR_EACH (member, found->members)
    explainer->standings[*member] = STANDING_OPEN;
  open_workshop(explainer);
  explainer->solving = refuting;
  const bool has_core = search_prefix(explainer, found->members.size) == VERDICT_UNSATISFIABLE;
  if (has_core)
    keep_conflict(explainer, found->members.size, true);
  sort_by_blame(explainer);
  pass_satisfied(explainer, 0);
  explainer->is_loose = !has_ray && !has_core;
  if (explainer->is_loose)
    find_shortest_prefix(explainer, refuting);
  while (found->needed < found->members.size) {
    trim_prefix(explainer);
    if (found->needed < found->members.size)
      need_last(explainer);
  }
}

/* Solves the problem as it is, but for its objective. */
static void decide(Explainer *explainer) {
  Context *ctx = context_child(explainer->ctx);
  Explanation *found = explainer->found;
  const Problem *problem = explainer->problem;
  if (problem->has_objective) {
    Problem *copy = problem_copy(ctx, problem);
    poly_truncate(&copy->objective, 0);
    copy->has_objective = false;
    problem = copy;
  }
  const bool *solution = find_solution(ctx, explainer, problem);
  if (solution)
    found->solution = COPY_ARRAY(explainer->results, bool, solution, problem->variables);
  context_free(ctx);
  for (uint32_t i = 0; !solution && i < explainer->statements->origins.size; i++)
    if (graph_degree(&explainer->statements->rules, i))
      PUSH(explainer->results, found->members, i);
  found->verdict = solution ? VERDICT_SATISFIABLE : VERDICT_UNSATISFIABLE;
}

static void run(Context *ctx, void *data) {
  Explainer *explainer = data;
  const Explanation *found = explainer->found;
  decide(explainer);
  if (!found->members.size)
    return;
  explainer->excerpts = excerpts_new(ctx, explainer->problem, explainer->statements);
  explainer->values = NEW_ARRAY(ctx, bool, explainer->problem->variables);
  explainer->standings = NEW_ARRAY(ctx, Standing, explainer->statements->origins.size);
  shrink(explainer);
}

void explain(Context *ctx, const Problem *problem, const Statements *statements,
             Explanation *explanation) {
  Explainer explainer = {.ctx = context_child(ctx),
                         .results = ctx,
                         .problem = problem,
                         .statements = statements,
                         .found = explanation};
  const Status status = attempt(explainer.ctx, run, &explainer);
  context_free(explainer.ctx);
  if (status != STATUS_OK && status != STATUS_STOPPED && status != STATUS_MEMORY)
    fail_again(ctx);
  explanation->stopped_by = status;
  if (explanation->verdict != VERDICT_UNSATISFIABLE)
    explanation->members.size = 0;
  /* Unlike our own sort, it can neither fail nor be stopped. */
  if (explanation->members.size)
    qsort(explanation->members.data, explanation->members.size, sizeof(uint32_t), compare_indices);
}
