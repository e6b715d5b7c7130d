#include "method/local/anneal.h"

#include "base/options.h"
#include "method/local/coarse.h"
#include "method/local/cooling.h"

enum {
  FEWEST_VARIABLES = 150, /* Below this, tabu search needs no help. */
  MOST_VARIABLES = 1 << 21,
  SPARSITY = 16, /* A variable meets at most one in this many of the others, on average. */
  FIRST_SWEEPS = 16,
  SWEEPS_PER_VARIABLE = 64, /* Longer runs seldom find more. */
  COARSE_SWEEPS = 400,      /* At most. */
  FEWEST_CLUSTERS = 16,
  CONFIRMATIONS = 4,
  LARGE = 1000, /* Variables from which a proof is unlikely, unless another method says so. */
};

static const double RUN_GROWTH = 1.2;
/* The size of a scale, against the one before it. */
static const double WANTED_SHRINKAGE = 0.7;
static const double LEAST_SHRINKAGE = 0.95;

/* The problem itself, or the clusters of the scale before it. */
typedef struct Scale {
  Context *ctx;
  Partition clusters;
  Landscape *landscape;
  Cooler *cooler;
} Scale;

typedef struct Anneal {
  Context *ctx;
  Incumbent *incumbent;
  Random random;
  Bath *bath;
  Landscape *landscape; /* It keeps the best point. */
  int64_t record;       /* Its value there. */
  VECTOR(Scale) scales; /* The last is cooling. */
  size_t sweeps;        /* Of this run, at the first scale. */
  bool combining;       /* Whether the coarser scales come from the results of all runs. */
  uint32_t *results;    /* By variable: its values at the ends of the last runs, newest lowest. */
  uint32_t *differences;
  unsigned confirmations;
} Anneal;

/* Adds the scale that `differences` leads to. Returns false if that would not pay. */
static bool coarsen(Anneal *anneal) {
  const Landscape *fine = LAST(anneal->scales).landscape;
  if (!anneal->ctx->options->anneal_clusters || fine->variables < FEWEST_CLUSTERS)
    return false;
  Scale scale = {.ctx = context_child(anneal->ctx)};
  scale.clusters = find_clusters(scale.ctx, fine, anneal->differences,
                                 (Var)(WANTED_SHRINKAGE * fine->variables));
  if (scale.clusters.parts == 1 || scale.clusters.parts > LEAST_SHRINKAGE * fine->variables) {
    context_free(scale.ctx);
    return false;
  }
  scale.landscape = coarse_landscape(scale.ctx, fine, &scale.clusters);
  scale.cooler = cooler_new(scale.ctx, scale.landscape, anneal->bath);
  PUSH(anneal->ctx, anneal->scales, scale);
  return true;
}

static void return_to_first_scale(Anneal *anneal) {
  while (anneal->scales.size > 1) {
    const Scale scale = POP(anneal->scales);
    follow_coarse(LAST(anneal->scales).landscape, &scale.clusters, scale.landscape);
    context_free(scale.ctx);
  }
}

/* Turns from the result of a run to the best point, with the other results as its rivals. */
static bool begin_combining(Anneal *anneal) {
  Landscape *landscape = anneal->landscape;
  for (Var var = 0; var < landscape->variables; var++)
    anneal->results[var] = anneal->results[var] << 1 | landscape->values[var];
  if (landscape->value > anneal->record)
    landscape_move_to(landscape, landscape->kept);
  for (Var var = 0; var < landscape->variables; var++)
    anneal->differences[var] =
        (anneal->results[var] << 1 | landscape->kept[var]) ^ -(uint32_t)landscape->values[var];
  spend(anneal->ctx, 4 * (Work)landscape->variables);
  return coarsen(anneal);
}

static void finish_run(Anneal *anneal) {
  Landscape *landscape = anneal->landscape;
  const bool improved =
      landscape->value < anneal->record && incumbent_offer(anneal->incumbent, landscape->values);
  landscape_keep(landscape);
  anneal->record = landscape->value;
  anneal->confirmations = improved ? 0 : anneal->confirmations + 1;
  anneal->sweeps = (size_t)((double)anneal->sweeps * RUN_GROWTH);
}

static void end_cooling(Anneal *anneal) {
  Cooler *cooler = LAST(anneal->scales).cooler;
  cooler_merge(cooler, anneal->scales.size == 1);
  /* On a huge problem the coarser scales take seconds, which a first solution should not wait for.
   */
  if (anneal->scales.size == 1 && anneal->record == INT64_MAX)
    incumbent_offer(anneal->incumbent, anneal->landscape->values);
  cooler_differences(cooler, anneal->differences);
  if (coarsen(anneal))
    return;
  return_to_first_scale(anneal);
  anneal->combining = !anneal->combining && begin_combining(anneal);
  if (!anneal->combining)
    finish_run(anneal);
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const Terms objective = poly_terms(&problem->objective);
  const size_t variables = problem->variables;
  if (!ctx->options->anneal || problem->constraints.size || lists_size(&problem->forbidden) ||
      variables < FEWEST_VARIABLES || variables > MOST_VARIABLES ||
      2 * objective.size * SPARSITY > variables * variables || terms_degree(objective) != 2)
    return NULL;
  Anneal *anneal = NEW(ctx, Anneal);
  *anneal = (Anneal){.ctx = ctx,
                     .incumbent = incumbent,
                     .random = {(uint64_t)ctx->options->seed},
                     .sweeps = FIRST_SWEEPS,
                     .landscape = landscape_new(ctx, objective, problem->variables),
                     .record = INT64_MAX,
                     .results = NEW_ARRAY(ctx, uint32_t, variables),
                     .differences = NEW_ARRAY(ctx, uint32_t, variables)};
  anneal->bath = bath_new(ctx, &anneal->random);
  PUSH(ctx, anneal->scales,
       (Scale){.landscape = anneal->landscape,
               .cooler = cooler_new(ctx, anneal->landscape, anneal->bath)});
  return anneal;
}

static Outlook run(void *state, Work until) {
  Anneal *anneal = state;
  while (work_done(anneal->ctx) < until) {
    const size_t sweeps =
        anneal->scales.size > 1 ? MIN(anneal->sweeps, COARSE_SWEEPS) : anneal->sweeps;
    if (cooler_sweep(LAST(anneal->scales).cooler, sweeps))
      end_cooling(anneal);
  }
  const size_t variables = anneal->incumbent->problem->variables;
  const bool promising = anneal->sweeps < SWEEPS_PER_VARIABLE * variables;
  if (variables >= LARGE && promising)
    return 4 * SHARE_EVEN;
  if (anneal->confirmations < CONFIRMATIONS)
    return SHARE_EVEN;
  return promising ? 2 * SHARE_MODEST : SHARE_LONG_SHOT;
}

const Method anneal_method = {.name = "anneal", .start = start, .run = run};
