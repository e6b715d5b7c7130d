#include "method/glass/patches.h"

#include "base/options.h"
#include "method/glass/subgraph.h"

enum {
  MOST_DEGREE = 16, /* On average. With more, a narrow subgraph holds too few. */
  LARGE = 1000,
  MOST_PATCHES = 6, /* In a region. */
  IDLE_COVERS = 2,  /* It is left once patches have covered it so often in vain. */
};

/* It first grows a point of its own, if it can in this time, since the best of other heuristics may
 * lie in a basin that patches cannot leave. */
#define APART_WORK (800 * MILLISECOND)
enum { MOST_APART = 4000 };

typedef struct Patches {
  Context *ctx;
  Incumbent *incumbent;
  Random random;
  Landscape *landscape; /* It keeps the best point. */
  Patcher *patcher;
  int64_t offered;
  uint64_t version; /* Of the incumbent, when it was last looked at. */
  Indices region;
  size_t idle; /* Patches of the region in a row that gained nothing. */
  bool *differs;
  Indices part;
  Work work;
  Work work_at_record;
} Patches;

/* Flips the connected parts of the difference from `target` on which that is no worse. */
static void merge(Patches *patches, const bool *target) {
  Landscape *landscape = patches->landscape;
  for (Var var = 0; var < landscape->variables; var++)
    patches->differs[var] = target[var] != landscape->values[var];
  landscape_merge(landscape, patches->differs, &patches->part);
}

static void next_region(Patches *patches) {
  Landscape *landscape = patches->landscape;
  const Incumbent *incumbent = patches->incumbent;
  merge(patches, landscape->kept);
  const bool apart = patches->work < APART_WORK && landscape->variables < MOST_APART;
  if (!apart && incumbent->found && incumbent->version != patches->version)
    merge(patches, incumbent->values);
  landscape_keep(landscape);
  if (landscape->value < patches->offered && incumbent_offer(patches->incumbent, landscape->values))
    patches->work_at_record = patches->work;
  patches->offered = landscape->value;
  patches->version = apart ? 0 : incumbent->version;

  const Var centre = random_below(&patches->random, landscape->variables);
  const size_t size = PATCH_SIZE + random_below(&patches->random, (MOST_PATCHES - 1) * PATCH_SIZE);
  const LitSpan ball = patcher_ball(patches->patcher, centre, size);
  patches->region.size = patches->idle = 0;
  APPEND(patches->ctx, patches->region, ball.data, ball.size);
  FOR_EACH (var, patches->region)
    if (random_bit(&patches->random))
      landscape_flip(landscape, *var);
}

static Outlook run(void *state, Work until) {
  Patches *patches = state;
  Context *ctx = patches->ctx;
  const Landscape *landscape = patches->landscape;
  while (work_done(ctx) < until) {
    const Work before = work_done(ctx);
    if (patches->idle * PATCH_SIZE >= IDLE_COVERS * patches->region.size)
      next_region(patches);
    const int64_t value = landscape->value;
    const uint32_t at = random_below(&patches->random, (uint32_t)patches->region.size);
    patcher_solve(patches->patcher, patches->region.data[at]);
    patches->idle = landscape->value < value ? 0 : patches->idle + 1;
    patches->work += work_done(ctx) - before;
  }
  /* A smaller problem is likely to be proved, and other heuristics soon have its optimum. */
  if (landscape->variables < LARGE)
    return SHARE_MODEST / 2;
  const Work patience = 3 * patches->work_at_record + 200 * MICROSECOND * landscape->variables;
  return patches->work < patience ? 4 * SHARE_EVEN : SHARE_EVEN;
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const Terms objective = poly_terms(&problem->objective);
  if (!ctx->options->patches || problem->constraints.size || lists_size(&problem->forbidden) ||
      problem->variables < (uint64_t)ctx->options->glass_size ||
      2 * objective.size > MOST_DEGREE * (size_t)problem->variables || terms_degree(objective) != 2)
    return NULL;
  Patches *patches = NEW(ctx, Patches);
  *patches = (Patches){.ctx = ctx,
                       .incumbent = incumbent,
                       .random = {(uint64_t)ctx->options->seed},
                       .landscape = landscape_new(ctx, objective, problem->variables),
                       .offered = INT64_MAX,
                       .differs = NEW_ARRAY(ctx, bool, problem->variables)};
  patches->patcher = patcher_new(ctx, patches->landscape, &patches->random);
  return patches;
}

const Method patch_method = {.name = "patches", .start = start, .run = run};
