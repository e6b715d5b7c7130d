#include "count/preprocess.h"

#include "base/options.h"
#include "count/resolve.h"
#include "count/wide_rows.h"
#include "engine/learning.h"

enum {
  MAX_ROUNDS = 4,
  TICKS_PER_SIZE = 1000, /* For each technique, in each round. */
  SLOW_SHRINKING = 20,   /* A round that removes less than one part in this many is the last. */
};
static const Work BASE_EFFORT = 5 * MILLISECOND;

/* The techniques that reason by propagation. They only add implied clauses to the query, or shorten
 * its own; settling then draws the consequences. */
typedef struct Prober {
  Context *ctx;
  Context *owner; /* Of the query's vectors. */
  Part *part;
  Engine *engine;
  const int8_t *values;
  Indices variables; /* Those that occur. */
  Work effort;
} Prober;

static Indices occurring_variables(Context *ctx, const Part *part) {
  const bool *occurs = part_occurring(ctx, part);
  Indices variables = {0};
  for (Var var = 0; var < part->variables; var++)
    if (occurs[var])
      PUSH(ctx, variables, var);
  return variables;
}

static void assert_unit(Prober *prober, Lit lit) {
  engine_backtrack(prober->engine, 0);
  engine_add_clause(prober->engine, SPAN_OF(lit));
  engine_propagate(prober->engine);
}

/* Assigns an open literal on a new level, and returns what it implies. If it fails, its negation is
 * asserted and the span is empty. */
static LitSpan try_literal(Prober *prober, Lit lit) {
  const size_t first = engine_trail(prober->engine).size;
  engine_decide(prober->engine, lit);
  if (!engine_propagate(prober->engine)) {
    assert_unit(prober, lit_not(lit));
    return EMPTY_SPAN;
  }
  const LitSpan trail = engine_trail(prober->engine);
  return (LitSpan){trail.data + first, trail.size - first};
}

/* What both values of a variable imply is true, and what they imply opposite values of is
 * equivalent to it. `implier` is by literal: the last probed literal that implied it. */
static void probe_variable(Prober *prober, Lit lit, Lit *implier, Lits *units) {
  const LitSpan when_true = try_literal(prober, lit);
  if (!when_true.size)
    return;
  FOR_EACH (implied, when_true)
    implier[*implied] = lit;
  engine_backtrack(prober->engine, 0);
  const LitSpan when_false = try_literal(prober, lit_not(lit));
  units->size = 0;
  for (size_t i = 1; i < when_false.size; i++) {
    const Lit implied = when_false.data[i];
    if (implier[implied] == lit) {
      PUSH(prober->ctx, *units, implied);
    } else if (implier[lit_not(implied)] == lit && lit < implied) {
      lists_push(prober->owner, &prober->part->clauses, SPAN_OF(lit, implied));
      lists_push(prober->owner, &prober->part->clauses, SPAN_OF(lit_not(lit), lit_not(implied)));
    }
  }
  engine_backtrack(prober->engine, 0);
  FOR_EACH (unit, *units)
    assert_unit(prober, *unit);
}

static void probe(Prober *prober) {
  const Work until = work_done(prober->ctx) + prober->effort;
  Lit *implier = NEW_ARRAY(prober->ctx, Lit, 2 * (size_t)prober->part->variables);
  memset(implier, UINT8_MAX, 2 * (size_t)prober->part->variables * sizeof *implier);
  Lits units = {0};
  FOR_EACH (var, prober->variables) {
    if (engine_is_refuted(prober->engine) || work_done(prober->ctx) >= until)
      return;
    if (prober->values[make_lit(*var, false)] == IS_OPEN)
      probe_variable(prober, make_lit(*var, false), implier, &units);
  }
}

/* Keeps the candidates that the engine's solution holds, and steers the next away from them. */
static void filter_candidates(Prober *prober, Lits *candidates) {
  size_t size = 0;
  FOR_EACH (lit, *candidates)
    if (prober->values[*lit] == IS_TRUE)
      candidates->data[size++] = *lit;
  candidates->size = size;
  engine_backtrack(prober->engine, 0);
  FOR_EACH (lit, *candidates)
    engine_set_phase(prober->engine, lit_not(*lit));
  spend(prober->ctx, 4 * (Work)size);
}

/* To find one solution is no harder than to count, so that has no limit. The harder it was, the
 * more the backbone is worth. */
static void find_backbone(Prober *prober) {
  Engine *engine = prober->engine;
  const Work start = work_done(prober->ctx);
  if (engine_search(engine, EMPTY_SPAN, BY_CLAUSES, UNLIMITED_WORK) != ENGINE_SATISFIED)
    return;
  const Work until = work_done(prober->ctx) + 2 * (work_done(prober->ctx) - start + prober->effort);
  Lits candidates = {0};
  FOR_EACH (var, prober->variables)
    PUSH(prober->ctx, candidates, make_lit(*var, prober->values[make_lit(*var, true)] == IS_TRUE));
  filter_candidates(prober, &candidates);
  while (candidates.size && work_done(prober->ctx) < until) {
    const Lit lit = POP(candidates);
    if (prober->values[lit] != IS_OPEN)
      continue;
    const Outcome outcome = engine_search(engine, SPAN_OF(lit_not(lit)), BY_CLAUSES, until);
    if (outcome == ENGINE_SATISFIED)
      filter_candidates(prober, &candidates);
    else if (outcome == ENGINE_ASSUMPTION_FAILED)
      assert_unit(prober, lit);
  }
  engine_backtrack(engine, 0);
  engine_propagate(engine);
}

/* Makes the literals false one by one. Those that the earlier ones falsify can go, and so can all
 * after a conflict or a true one. */
static void vivify_clause(Prober *prober, LitSpan clause, Lits *kept) {
  kept->size = 0;
  FOR_EACH (lit, clause) {
    if (prober->values[*lit] == IS_FALSE)
      continue;
    PUSH(prober->ctx, *kept, *lit);
    if (prober->values[*lit] == IS_TRUE)
      break;
    engine_decide(prober->engine, lit_not(*lit));
    if (!engine_propagate(prober->engine))
      break;
  }
  engine_backtrack(prober->engine, 0);
}

static void vivify(Prober *prober) {
  const Work until = work_done(prober->ctx) + prober->effort;
  LitLists clauses = {0};
  Lits kept = {0};
  for (size_t i = 0; i < lists_size(&prober->part->clauses); i++) {
    LitSpan clause = lists_at(&prober->part->clauses, i);
    if (clause.size > 2 && work_done(prober->ctx) < until) {
      vivify_clause(prober, clause, &kept);
      prober->ctx->statistics->count_shortened += kept.size < clause.size;
      clause = SPAN(kept);
    }
    lists_push(prober->owner, &clauses, clause);
  }
  lists_release(&prober->part->clauses);
  prober->part->clauses = clauses;
}

static void reason_by_propagation(Shrinking *shrinking, Work effort, bool with_backbone) {
  Context *ctx = context_child(shrinking->ctx);
  Part *part = &shrinking->query.part;
  Engine *engine = query_engine(ctx, &shrinking->query);
  Prober prober = {.ctx = ctx,
                   .owner = shrinking->ctx,
                   .part = part,
                   .engine = engine,
                   .values = engine_values(engine),
                   .variables = occurring_variables(ctx, part),
                   .effort = effort};
  engine_propagate(engine);
  if (ctx->options->count_probe)
    probe(&prober);
  if (with_backbone && !engine_is_refuted(engine))
    find_backbone(&prober);
  if (ctx->options->count_vivify && !engine_is_refuted(engine))
    vivify(&prober);
  shrinking->unsatisfiable = engine_is_refuted(engine);
  const LitSpan units = engine_trail(engine);
  FOR_EACH (unit, units)
    lists_push(shrinking->ctx, &part->clauses, SPAN_OF(*unit));
  context_free(ctx);
  shrinking_settle(shrinking);
}

/* In a 2-CNF, probing finds the whole backbone, which the counter on bitsets needs gone. Under a
 * tight budget, to find a solution by clauses is harder than to count by partial sums. */
static bool wants_backbone(Context *ctx, const Query *query) {
  const Part *part = &query->part;
  const bool binary = !part->rows.size && part->clauses.lits.size == 2 * lists_size(&part->clauses);
  return ctx->options->count_backbone && !binary && !find_wide_rows(ctx, query).size;
}

static size_t constraint_size(const Part *part) {
  return part->clauses.lits.size + part->addends.size;
}

Shrinking preprocess(Context *ctx, const Query *query) {
  Shrinking shrinking = shrinking_new(ctx, query);
  const Part *part = &shrinking.query.part;
  shrinking_settle(&shrinking);
  for (unsigned round = 0; round < MAX_ROUNDS && !shrinking.unsatisfiable; round++) {
    const size_t size = constraint_size(part);
    const Work effort = BASE_EFFORT + TICKS_PER_SIZE * (Work)size;
    reason_by_propagation(&shrinking, effort, round == 0 && wants_backbone(ctx, &shrinking.query));
    if (ctx->options->count_resolve && !shrinking.unsatisfiable) {
      resolve_away(ctx, &shrinking.query, effort);
      shrinking_settle(&shrinking);
    }
    if (constraint_size(part) + size / SLOW_SHRINKING >= size)
      break;
  }
  return shrinking;
}
