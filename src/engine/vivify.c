/* Vivification: a clause's literals are made false one by one, and if propagation ends that early,
 * the decisions that it needed are a shorter clause. Candidates are sorted so that neighbours share
 * their first decisions, as in CaDiCaL. Each new clause follows by unit propagation. */
#include "base/sort.h"
#include "engine/state.h"

typedef enum Tier { PERMANENT, LASTING, GIVEN, TIERS } Tier;

typedef struct Candidate {
  Lit *lits; /* A copy, the most frequent literal first. */
  uint32_t size;
  uint32_t clause;
} Candidate;

typedef VECTOR(Candidate) Candidates;

static Tier tier_of(Merit merit) {
  if (!merit.learned)
    return GIVEN;
  return merit.glue <= PERMANENT_GLUE ? PERMANENT : merit.glue <= LASTING_GLUE ? LASTING : TIERS;
}

static bool precedes(Candidate a, Candidate b) {
  for (uint32_t i = 0; i < MIN(a.size, b.size); i++)
    if (a.lits[i] != b.lits[i])
      return a.lits[i] < b.lits[i];
  return a.size < b.size;
}

DEFINE_SORT(sort_candidates, Candidate, precedes(a, b))

/* The tier's clauses that have not been tried, the newest first, as far as the effort might reach.
 * If none is left, all will be tried again. */
static Candidates gather(Context *ctx, Engine *engine, Tier tier, Work effort) {
  enum { LEAST_TICKS = 2000 };
  Candidates candidates = {0};
  for (uint32_t at = 0; at < engine->arena.size; at = next_clause(engine, at)) {
    const Clause *clause = clause_at(engine, at);
    if (tier_of(clause->merit) == tier && !clause->merit.vivified && !clause->merit.dropped)
      PUSH(ctx, candidates, (Candidate){NULL, clause->size, at});
  }
  for (uint32_t at = 0; !candidates.size && at < engine->arena.size; at = next_clause(engine, at))
    if (tier_of(clause_at(engine, at)->merit) == tier)
      clause_at(engine, at)->merit.vivified = false;
  spend(ctx, (Work)engine->arena.size);
  const size_t count = MIN(candidates.size, (size_t)(effort / LEAST_TICKS) + 1);
  if (count < candidates.size)
    memmove(candidates.data, candidates.data + candidates.size - count, count * sizeof(Candidate));
  candidates.size = count;
  return candidates;
}

static void arrange(Context *ctx, Engine *engine, Candidates *candidates) {
  uint32_t *counts = NEW_ARRAY(ctx, uint32_t, 2 * (size_t)engine->variables);
  size_t total = 0;
  FOR_EACH (candidate, *candidates) {
    for (uint32_t i = 0; i < candidate->size; i++)
      counts[clause_at(engine, candidate->clause)->lits[i]]++;
    total += candidate->size;
  }
  Lit *copies = NEW_ARRAY(ctx, Lit, total);
  FOR_EACH (candidate, *candidates) {
    const LitSpan lits = clause_literals(clause_at(engine, candidate->clause));
    engine->keys.size = 0;
    FOR_EACH (lit, lits) {
      PUSH(engine->ctx, engine->keys, (uint64_t)(UINT32_MAX - counts[*lit]) << 32 | *lit);
    }
    sort_keys(engine);
    candidate->lits = copies;
    FOR_EACH (key, engine->keys) {
      *copies++ = (Lit)*key;
    }
  }
  sort_candidates(ctx, candidates->data, candidates->size);
  spend(ctx, 10 * (Work)total + 100 * (Work)candidates->size);
}

/* Makes the literals false, keeping the levels that already do. Returns the one that turned out
 * true, or NO_LIT after a conflict or with all false. */
static Lit falsify(Engine *engine, Candidate candidate) {
  uint32_t level = 0;
  for (uint32_t i = 0; i < candidate.size; i++) {
    const Lit lit = candidate.lits[i];
    if (engine->values[lit] != IS_OPEN && level_of(engine, lit) <= level) {
      if (engine->values[lit] == IS_TRUE)
        return lit;
    } else if (level++ == engine_level(engine) ||
               engine->trail.data[engine->level_starts.data[level - 1]] != lit_not(lit)) {
      engine_backtrack(engine, level - 1);
      engine_decide(engine, lit_not(lit));
      if (!engine_propagate(engine))
        break;
    }
  }
  return NO_LIT;
}

/* Puts `engine->learned`, which is in descending order of levels, in the clause's place. */
static void replace(Engine *engine, uint32_t offset) {
  const LitSpan shorter = SPAN(engine->learned);
  Merit merit = clause_at(engine, offset)->merit;
  clause_at(engine, offset)->merit.dropped = true;
  if (merit.learned && shorter.size <= merit.glue)
    merit.glue = shorter.size > 1 ? shorter.size - 1 : 1;
  note_derived(engine, shorter, merit.glue);
  engine->ctx->statistics->vivified_clauses++;
  if (shorter.size > 1) {
    engine_backtrack(engine, level_of(engine, shorter.data[1]) - 1);
    attach_clause(engine, shorter, merit);
  } else {
    engine_backtrack(engine, 0);
    add_root_clause(engine, shorter, merit);
    engine_propagate(engine);
  }
}

static void vivify(Engine *engine, Candidate candidate) {
  Merit *merit = &clause_at(engine, candidate.clause)->merit;
  merit->vivified = true;
  const Lit implied = falsify(engine, candidate);
  assert(implied != NO_LIT || in_conflict(engine));
  if (implied != NO_LIT && !level_of(engine, implied))
    return;
  engine->learned.size = 0;
  if (implied != NO_LIT)
    PUSH(engine->ctx, engine->learned, implied);
  trace_decisions(engine, implied);
  const Reason reason = reason_of(engine, implied);
  const bool by_itself = reason.kind == REASON_CLAUSE && reason.index == candidate.clause;
  if (engine->learned.size < candidate.size)
    replace(engine, candidate.clause);
  else if (implied != NO_LIT && !by_itself && tier_of(*merit) == LASTING)
    merit->dropped = true; /* The others propagate what it would. */
  if (in_conflict(engine) && engine_level(engine))
    engine_backtrack(engine, engine_level(engine) - 1);
}

void vivify_clauses(Engine *engine, Work effort) {
  /* Of what the tiers before have left. */
  static const Work percents[TIERS] = {[PERMANENT] = 40, [LASTING] = 70, [GIVEN] = 100};
  const Work end = work_done(engine->ctx) + effort;
  engine->phases.frozen = true;
  for (Tier tier = 0; tier < TIERS && !engine->refuted; tier++) {
    Context *ctx = context_child(engine->ctx);
    const Work allowance = MAX(end - work_done(ctx), 0) * percents[tier] / 100;
    Candidates candidates = gather(ctx, engine, tier, allowance);
    arrange(ctx, engine, &candidates);
    const Work until = work_done(ctx) + allowance;
    for (size_t i = 0; i < candidates.size && work_done(ctx) < until && !engine->refuted; i++)
      vivify(engine, candidates.data[i]);
    engine_backtrack(engine, 0);
    context_free(ctx);
  }
  engine->phases.frozen = false;
}
