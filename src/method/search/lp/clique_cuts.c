/* Clique cuts: of literals that exclude each other in pairs, at most one is true. The engine says
 * what a literal excludes, so the conflicts reach as far as propagation does. */
#include "method/search/lp/families.h"

enum { MOST_SEEDS = 200, MOST_EXTENSION = 200000 };
#define MOST_CACHED ((size_t)1 << 24)

typedef struct Conflicts {
  Context *ctx;
  Engine *engine;
  Var variables;
  LitLists excluded;
  uint32_t *list_of; /* By literal: one more than the index of its list, or 0. */
  bool *marks;       /* By literal. */
} Conflicts;

static LitSpan excluded_by(Conflicts *conflicts, Lit lit) {
  Engine *engine = conflicts->engine;
  if (!conflicts->list_of[lit] && conflicts->excluded.lits.size < MOST_CACHED) {
    const size_t start = engine_trail(engine).size;
    engine_decide(engine, lit);
    engine_propagate(engine);
    const LitSpan trail = engine_trail(engine);
    Lits others = {0};
    for (size_t i = start + 1; i < trail.size; i++)
      if (lit_var(trail.data[i]) < conflicts->variables)
        PUSH(conflicts->ctx, others, lit_not(trail.data[i]));
    engine_backtrack(engine, 0);
    lists_push(conflicts->ctx, &conflicts->excluded, SPAN(others));
    conflicts->list_of[lit] = (uint32_t)lists_size(&conflicts->excluded);
    RELEASE(others);
  }
  return conflicts->list_of[lit] ? lists_at(&conflicts->excluded, conflicts->list_of[lit] - 1)
                                 : EMPTY_SPAN;
}

/* Keeps the candidates that the new member excludes. */
static void narrow_candidates(Conflicts *conflicts, Lits *candidates, Lit member) {
  const LitSpan excluded = excluded_by(conflicts, member);
  FOR_EACH (lit, excluded) {
    conflicts->marks[*lit] = true;
  }
  size_t kept = 0;
  FOR_EACH (lit, *candidates) {
    if (conflicts->marks[*lit])
      candidates->data[kept++] = *lit;
  }
  FOR_EACH (lit, excluded) {
    conflicts->marks[*lit] = false;
  }
  spend(conflicts->ctx, 4 * (Work)(excluded.size + candidates->size));
  candidates->size = kept;
}

/* Adds the candidates in the packing row that has most of them. They exclude each other. */
static void extend_by_row(Conflicts *conflicts, Round *round, const Lits *candidates) {
  const RowPool *pool = &round->relaxation->pool;
  FOR_EACH (lit, *candidates) {
    conflicts->marks[*lit] = true;
  }
  Inequality best = {0};
  int best_polarity = 0;
  size_t most = 0;
  FOR_EACH (number, round->relaxation->simplex->rows) {
    const int polarity = packing_polarity(&pool->rows.data[*number]);
    const Inequality row = rows_at(pool, *number);
    if (polarity < 0 || row.size <= most)
      continue;
    size_t count = 0;
    FOR_EACH (summand, row) {
      count += conflicts->marks[summand->lit ^ (Lit)polarity];
    }
    spend(round->ctx, 10 + (Work)row.size);
    best = count > most ? row : best;
    best_polarity = count > most ? polarity : best_polarity;
    most = MAX(most, count);
  }
  FOR_EACH (summand, best) {
    if (conflicts->marks[summand->lit ^ (Lit)best_polarity])
      draft_add_term(round->draft, -1, summand->lit ^ (Lit)best_polarity);
  }
  FOR_EACH (lit, *candidates) {
    conflicts->marks[*lit] = false;
  }
}

/* The members are open, so tightening has left the draft as it was. */
static bool justify_clique(Round *round, const void *data) {
  (void)data;
  Lits members = {0};
  FOR_EACH (var, round->draft->vars) {
    PUSH(round->ctx, members, lit_not(draft_lit(round->draft, *var)));
  }
  ProofLog *proof = round->relaxation->pool.proof;
  const ProofKey claimed = proof_claimed(proof);
  if (!engine_justify_exclusion(round->relaxation->engine, SPAN(members)))
    return false;
  FOR_EACH (member, members) {
    *member = lit_not(*member);
  }
  return proof_all_but_one(proof, SPAN(members)) == claimed;
}

/* Grows a clique by the fullest candidate. Only a violated one is worth extending by empty ones,
 * and one by one only if they are few. */
static void grow_clique(Conflicts *conflicts, Round *round, Lit seed, Lits *candidates,
                        bool *covered) {
  const int8_t *values = engine_values(conflicts->engine);
  const LitSpan first = excluded_by(conflicts, seed);
  candidates->size = 0;
  FOR_EACH (lit, first) {
    if (values[*lit] == IS_OPEN)
      PUSH(round->ctx, *candidates, *lit);
  }
  const size_t seed_size = candidates->size;
  draft_clear(round->draft);
  round->draft->degree = -1;
  draft_add_term(round->draft, -1, seed);
  double weight = round->point[seed];
  while (candidates->size) {
    Lit best = candidates->data[0];
    FOR_EACH (lit, *candidates) {
      best = round->point[*lit] > round->point[best] ? *lit : best;
    }
    if (round->point[best] <= INTEGRALITY && (weight < 1.02 || !has_time(round)))
      break;
    if (round->point[best] <= INTEGRALITY && candidates->size * seed_size > MOST_EXTENSION) {
      extend_by_row(conflicts, round, candidates);
      break;
    }
    weight += round->point[best];
    draft_add_term(round->draft, -1, best);
    narrow_candidates(conflicts, candidates, best);
  }
  if (weight < 1.02 || !propose_justified_cut(round, justify_clique, NULL))
    return;
  FOR_EACH (var, round->draft->vars) {
    covered[lit_not(draft_lit(round->draft, *var))] = true;
  }
}

static void separate(void *state, Round *round) {
  Conflicts *conflicts = state;
  bool *covered = NEW_ARRAY(round->ctx, bool, 2 * (size_t)conflicts->variables);
  Lits candidates = {0};
  for (size_t i = 0; i < 2 * MIN(round->fractional.size, MOST_SEEDS) && has_time(round); i++) {
    const Lit seed = make_lit(round->fractional.data[i / 2], i % 2);
    if (!covered[seed] && engine_values(conflicts->engine)[seed] == IS_OPEN)
      grow_clique(conflicts, round, seed, &candidates, covered);
  }
}

static void *start(Context *ctx, Relaxation *relaxation) {
  if (!ctx->options->clique_cuts)
    return NULL;
  const Var variables = relaxation->linear->variables;
  Conflicts *conflicts = NEW(ctx, Conflicts);
  *conflicts = (Conflicts){.ctx = ctx, .engine = relaxation->engine, .variables = variables};
  conflicts->list_of = NEW_ARRAY(ctx, uint32_t, 2 * (size_t)variables);
  conflicts->marks = NEW_ARRAY(ctx, bool, 2 * (size_t)variables);
  return conflicts;
}

const Separator clique_separator = {start, separate, false};
