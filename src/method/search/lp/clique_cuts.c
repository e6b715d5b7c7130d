/* Clique cuts: of literals that exclude each other in pairs, at most one is true. The engine says
 * what a literal excludes, so the conflicts reach as far as propagation does. */
#include "method/search/lp/separator.h"

enum { MOST_SEEDS = 200 };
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

/* Grows a clique by the fullest candidate. Only a violated one is worth extending by empty ones. */
static void grow_clique(Conflicts *conflicts, Round *round, Lit seed, Lits *candidates,
                        bool *covered) {
  const int8_t *values = engine_values(conflicts->engine);
  const LitSpan first = excluded_by(conflicts, seed);
  candidates->size = 0;
  FOR_EACH (lit, first) {
    if (values[*lit] == IS_OPEN)
      PUSH(round->ctx, *candidates, *lit);
  }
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
    weight += round->point[best];
    draft_add_term(round->draft, -1, best);
    narrow_candidates(conflicts, candidates, best);
  }
  if (weight < 1.02 || !propose_cut(round))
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
