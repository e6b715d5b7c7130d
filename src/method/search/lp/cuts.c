/* A round of separation: each family proposes cuts, and the deepest that differ enough are kept. */
#include <assert.h>
#include <math.h>

#include "method/search/lp/separator.h"

enum { LARGEST_COEFFICIENT = 1 << 20, SPARSE_CUT = 30 };
#define LEAST_DEPTH 0.005
#define MOST_PARALLEL 0.85

static const Separator *const separators[] = {
    &cycle_separator, &rlt_separator,       &flower_separator, &clique_separator,
    &cover_separator, &zero_half_separator, &gomory_separator,
};

/* At nodes, a family that finds nothing waits for twice as many rounds as it did before. */
typedef struct Family {
  void *state;
  uint32_t delay;
  uint32_t wait;
} Family;

struct Cutter {
  Context *ctx;
  Relaxation *relaxation;
  Family families[LENGTH(separators)];
  RowPool proposals;
  VECTOR(Ranked) ranking;
  Draft draft;
  Summands storage;
  size_t dense_room; /* The most non-zeros that a cut may have in this round. */
  double *direction; /* By literal: scratch, all zero between uses. */
};

Cutter *cutter_new(Context *ctx, Relaxation *relaxation) {
  Cutter *cutter = NEW(ctx, Cutter);
  cutter->ctx = cutter->proposals.ctx = ctx;
  cutter->relaxation = relaxation;
  cutter->direction = NEW_ARRAY(ctx, double, 2 * (size_t)relaxation->linear->variables);
  draft_reserve(ctx, &cutter->draft, relaxation->linear->variables);
  for (size_t i = 0; i < LENGTH(separators); i++)
    cutter->families[i].state = separators[i]->start(ctx, relaxation);
  return cutter;
}

/* Small coefficients cost as much as large ones in the simplex method, and harm its accuracy. */
static void tighten(Draft *draft) {
  const int64_t negligible = draft_saturate(draft) / 10000;
  for (size_t i = 0; negligible && i < draft->vars.size; i++)
    if (draft_coef(draft, draft->vars.data[i]) <= negligible)
      draft_weaken(draft, draft->vars.data[i], draft_coef(draft, draft->vars.data[i]));
  draft_saturate(draft);
  draft_divide_by_gcd(draft);
  const int64_t largest = draft_saturate(draft);
  if (largest > LARGEST_COEFFICIENT)
    draft_divide(draft, divide_up(largest, LARGEST_COEFFICIENT));
}

bool propose_cut(Round *round) {
  Cutter *cutter = round->cutter;
  const Simplex *simplex = round->relaxation->simplex;
  draft_drop_fixed(round->draft, engine_root(round->relaxation->engine));
  tighten(round->draft);
  const Inequality cut = draft_store(round->draft, &cutter->storage);
  assert(engine_admits(round->relaxation->engine, cut));
  if (!cut.size || cut.size > cutter->dense_room)
    return false;
  const double depth = -excess_at(cut, round->point) / inequality_length(cut);
  if (depth < LEAST_DEPTH)
    return false;
  const double density = (double)cut.size / (double)(simplex->columns.size + 50);
  const uint32_t number = rows_add(&cutter->proposals, cut, false, true);
  PUSH(cutter->ctx, cutter->ranking, (Ranked){-depth / (1 + 2 * density), number});
  return true;
}

static void set_direction(const Cutter *cutter, Inequality cut, double factor) {
  FOR_EACH (summand, cut) {
    cutter->direction[summand->lit] = factor * summand->coef;
    cutter->direction[lit_not(summand->lit)] = -factor * summand->coef;
  }
}

/* Strikes out the later proposals that are nearly parallel to the one at `rank`. */
static void strike_parallel(Cutter *cutter, size_t rank, size_t end) {
  const RowPool *proposals = &cutter->proposals;
  const uint32_t kept = cutter->ranking.data[rank].item;
  set_direction(cutter, rows_at(proposals, kept), 1.0 / proposals->rows.data[kept].length);
  Work work = 0;
  for (size_t later = rank + 1; later < end; later++) {
    PoolRow *header = &proposals->rows.data[cutter->ranking.data[later].item];
    if (header->marked)
      continue;
    Inequality other = rows_at(proposals, cutter->ranking.data[later].item);
    other.degree = 0;
    header->marked = excess_at(other, cutter->direction) > MOST_PARALLEL * header->length;
    work += 10 + (Work)other.size;
  }
  set_direction(cutter, rows_at(proposals, kept), 0);
  spend(cutter->ctx, work);
}

/* The cuts of one round may add a fraction to the size of the program. */
static size_t activate_best(Cutter *cutter) {
  Relaxation *relaxation = cutter->relaxation;
  Simplex *simplex = relaxation->simplex;
  const size_t most = 40 + simplex->columns.size / 4;
  const size_t end = MIN(cutter->ranking.size, 4 * most);
  const size_t full = simplex->nonzeros + 300 + simplex->columns.size + simplex->nonzeros / 8;
  size_t dense = 0;
  sort_ranked(cutter->ctx, cutter->ranking.data, cutter->ranking.size);
  size_t count = 0;
  for (size_t rank = 0; rank < end && count < most && simplex->nonzeros < full; rank++) {
    const uint32_t number = cutter->ranking.data[rank].item;
    const PoolRow *header = &cutter->proposals.rows.data[number];
    if (header->marked || (header->size > SPARSE_CUT && dense > 2 * cutter->dense_room))
      continue;
    dense += header->size > SPARSE_CUT ? header->size : 0;
    simplex_activate(simplex,
                     rows_add(&relaxation->pool, rows_at(&cutter->proposals, number), false, true));
    strike_parallel(cutter, rank, MIN(end, rank + 200));
    count++;
  }
  cutter->ctx->statistics->cuts += (int64_t)count;
  return count;
}

/* Dense cuts slow every later solve, so together they may take only a part of what the model does.
 */
static size_t room_for_dense_cuts(const Relaxation *relaxation) {
  size_t model = 0;
  size_t dense = 0;
  FOR_EACH (row, relaxation->simplex->rows) {
    const PoolRow *header = &relaxation->pool.rows.data[*row];
    model += header->cut ? 0 : header->size;
    dense += header->cut && header->size > SPARSE_CUT ? header->size : 0;
  }
  const size_t allowed = 1500 + model / 2;
  return SPARSE_CUT + (dense < allowed ? (allowed - dense) / 4 : 0);
}

static Indices fractional_variables(Context *ctx, const Simplex *simplex) {
  VECTOR(Ranked) ranked = {0};
  FOR_EACH (var, simplex->columns) {
    const double value = simplex->point[make_lit(*var, false)];
    if (is_fractional(value))
      PUSH(ctx, ranked, (Ranked){fabs(value - 0.5), *var});
  }
  sort_ranked(ctx, ranked.data, ranked.size);
  Indices vars = {0};
  FOR_EACH (entry, ranked) {
    PUSH(ctx, vars, entry->item);
  }
  return vars;
}

static bool is_due(Family *family, const Separator *separator, bool at_root) {
  if (!family->state || at_root)
    return family->state != NULL;
  if (family->wait)
    family->wait--;
  return separator->at_nodes && !family->wait;
}

/* About what it costs to look at the whole program. */
static Work pass_cost(const Simplex *simplex) {
  return 3000 + 100 * (Work)simplex->rows.size + 20 * (Work)simplex->columns.size +
         2 * (Work)simplex->nonzeros;
}

size_t cutter_round(Cutter *cutter) {
  Relaxation *relaxation = cutter->relaxation;
  const bool at_root = !engine_level(relaxation->engine);
  Round round = {.cutter = cutter,
                 .relaxation = relaxation,
                 .point = relaxation->simplex->point,
                 .draft = &cutter->draft};
  cutter->dense_room = room_for_dense_cuts(relaxation);
  RowPool *proposals = &cutter->proposals;
  proposals->rows.size = proposals->live.size = proposals->summands.size = cutter->ranking.size = 0;
  for (size_t i = 0; i < LENGTH(separators); i++) {
    Family *family = &cutter->families[i];
    if (!is_due(family, separators[i], at_root))
      continue;
    if (!round.ctx) {
      round.ctx = context_child(cutter->ctx);
      round.fractional = fractional_variables(round.ctx, relaxation->simplex);
    }
    const size_t before = cutter->ranking.size;
    round.until = work_done(cutter->ctx) + (at_root ? 150 : 40) * pass_cost(relaxation->simplex);
    separators[i]->separate(family->state, &round);
    family->delay = cutter->ranking.size > before ? 0 : MIN(2 * family->delay + 1, 1000);
    family->wait = family->delay;
  }
  context_free(round.ctx);
  rows_purge(&relaxation->pool);
  return activate_best(cutter);
}
