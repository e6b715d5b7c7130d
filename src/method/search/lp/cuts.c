/* A round of separation: each family proposes cuts, and the deepest that differ enough are kept. */
#include "method/search/lp/cuts.h"

#include <math.h>

#include "method/search/lp/families.h"

/* Rounds end after this many in a row that each closed little of the gap. */
enum { ROOT_STALLS = 3, NODE_STALLS = 1, MOST_ROOT_ROUNDS = 200, MOST_NODE_ROUNDS = 10 };
enum { SPARSE_CUT = 30 };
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
  Proposals proposals;
  Draft draft;
  size_t sparse_size; /* Longer cuts are dense. */
  double *direction;  /* By literal: scratch, all zero between uses. */
};

Cutter *cutter_new(Context *ctx, Relaxation *relaxation) {
  Cutter *cutter = NEW(ctx, Cutter);
  cutter->ctx = cutter->proposals.cuts.ctx = ctx;
  cutter->relaxation = relaxation;
  cutter->direction = NEW_ARRAY(ctx, double, 2 * (size_t)relaxation->linear->variables);
  draft_reserve(ctx, &cutter->draft, relaxation->linear->variables);
  for (size_t i = 0; i < LENGTH(separators); i++)
    cutter->families[i].state = separators[i]->start(ctx, relaxation);
  return cutter;
}

static void set_direction(const Cutter *cutter, Inequality cut, double factor) {
  FOR_EACH (summand, cut) {
    cutter->direction[summand->lit] = factor * summand->coef;
    cutter->direction[lit_not(summand->lit)] = -factor * summand->coef;
  }
}

/* Strikes out the later proposals that are nearly parallel to the one at `rank`. */
static void strike_parallel(Cutter *cutter, size_t rank, size_t end) {
  const RowPool *proposals = &cutter->proposals.cuts;
  const uint32_t kept = cutter->proposals.ranking.data[rank].item;
  set_direction(cutter, rows_at(proposals, kept), 1.0 / proposals->rows.data[kept].length);
  Work work = 0;
  for (size_t later = rank + 1; later < end; later++) {
    PoolRow *header = &proposals->rows.data[cutter->proposals.ranking.data[later].item];
    if (header->marked)
      continue;
    Inequality other = rows_at(proposals, cutter->proposals.ranking.data[later].item);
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
  const size_t end = MIN(cutter->proposals.ranking.size, 4 * most);
  const size_t full = simplex->nonzeros + 300 + simplex->columns.size + simplex->nonzeros / 8;
  size_t dense = 0;
  sort_ranked(cutter->ctx, cutter->proposals.ranking.data, cutter->proposals.ranking.size);
  size_t count = 0;
  for (size_t rank = 0; rank < end && count < most && simplex->nonzeros < full; rank++) {
    const uint32_t number = cutter->proposals.ranking.data[rank].item;
    const PoolRow *header = &cutter->proposals.cuts.rows.data[number];
    if (header->marked ||
        (header->size > cutter->sparse_size && dense > 2 * cutter->proposals.dense_room))
      continue;
    dense += header->size > cutter->sparse_size ? header->size : 0;
    const uint32_t row =
        rows_add(&relaxation->pool, rows_at(&cutter->proposals.cuts, number), false, true);
    relaxation->pool.rows.data[row].depth = header->depth;
    simplex_activate(simplex, row);
    strike_parallel(cutter, rank, MIN(end, rank + 200));
    count++;
  }
  cutter->ctx->statistics->cuts += (int64_t)count;
  return count;
}

/* Dense cuts slow every later solve, so together they may take only a part of what the model does.
 * A cut from one knapsack is as long as that, and does not count as dense. */
static void make_room(Cutter *cutter) {
  const Relaxation *relaxation = cutter->relaxation;
  const PoolRow *headers = relaxation->pool.rows.data;
  size_t model = 0;
  size_t longest = 0;
  FOR_EACH (row, relaxation->simplex->rows) {
    model += headers[*row].cut ? 0 : headers[*row].size;
    if (!headers[*row].cut && headers[*row].largest > 1)
      longest = MAX(longest, headers[*row].size);
  }
  cutter->sparse_size = MAX(SPARSE_CUT, MIN(longest, relaxation->simplex->columns.size / 10));
  size_t dense = 0;
  FOR_EACH (row, relaxation->simplex->rows) {
    dense += headers[*row].cut && headers[*row].size > cutter->sparse_size ? headers[*row].size : 0;
  }
  const size_t allowed = 1500 + model / 2;
  cutter->proposals.dense_room =
      cutter->sparse_size + (dense < allowed ? (allowed - dense) / 4 : 0);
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

static size_t separate(Cutter *cutter) {
  Relaxation *relaxation = cutter->relaxation;
  const bool at_root = !engine_level(relaxation->engine);
  Round round = {.proposals = &cutter->proposals,
                 .relaxation = relaxation,
                 .point = relaxation->simplex->point,
                 .draft = &cutter->draft};
  RowPool *proposals = &cutter->proposals.cuts;
  proposals->rows.size = proposals->live.size = proposals->summands.size =
      cutter->proposals.ranking.size = 0;
  for (size_t i = 0; i < LENGTH(separators); i++) {
    Family *family = &cutter->families[i];
    if (!is_due(family, separators[i], at_root))
      continue;
    if (!round.ctx) {
      make_room(cutter);
      round.ctx = context_child(cutter->ctx);
      round.fractional = fractional_variables(round.ctx, relaxation->simplex);
    }
    const size_t before = cutter->proposals.ranking.size;
    round.least_depth = LEAST_DEPTH;
    round.reward = 10 * pass_cost(relaxation->simplex);
    round.until = work_done(cutter->ctx) + (at_root ? 3 : 1) * round.reward;
    round.latest = work_done(cutter->ctx) + (at_root ? 30 : 4) * round.reward;
    separators[i]->separate(family->state, &round);
    family->delay = cutter->proposals.ranking.size > before ? 0 : MIN(2 * family->delay + 1, 1000);
    family->wait = family->delay;
  }
  if (!round.ctx)
    return 0;
  context_free(round.ctx);
  return activate_best(cutter);
}

bool cutter_round(Cutter *cutter, Cutting *cutting) {
  const Relaxation *relaxation = cutter->relaxation;
  const bool at_root = !engine_level(relaxation->engine);
  const double value = relaxation->simplex->value;
  if (cutting->over)
    return false;
  if (!cutting->rounds++) {
    cutting->first_value = value;
  } else {
    const double gap = (double)relaxation->costs->limit + 1 - value;
    const double scale =
        at_root ? MIN(0.01 * gap, 0.05 * (value - cutting->first_value)) : 0.1 * gap;
    cutting->stalls = value - cutting->last_value > scale + 1e-6 ? 0 : cutting->stalls + 1;
  }
  cutting->last_value = value;
  cutting->over = cutting->stalls >= (at_root ? ROOT_STALLS : NODE_STALLS) ||
                  cutting->rounds > (at_root ? MOST_ROOT_ROUNDS : MOST_NODE_ROUNDS) ||
                  !separate(cutter);
  return !cutting->over;
}
