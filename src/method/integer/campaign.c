#include "method/integer/campaign.h"

#include "base/options.h"
#include "method/integer/dives.h"

#include "method/integer/stage.h"
#include "method/integer/vicinity.h"
#include "method/method.h"

#define SHORTEST_TURN (20 * MICROSECOND)
#define LONGEST_TURN (20 * MILLISECOND)
enum { TURN_TICKS_PER_ITEM = 100, VICINITY_TICKS_PER_ITEM = 2000, DIVE_PIVOTS = 1000 };
/* Each centring gains about fifty bits. */
enum { MOST_CENTRINGS = 3, MOST_DEPTH = 3 };

typedef enum Strategy { JUMPS, TREE, GUESSES, DIVES, VICINITIES, STRATEGIES } Strategy;

typedef struct Ledger {
  double clock; /* Its work, divided by its share. */
  Work work;
  Work idle_work; /* Since it last found a solution. */
  uint32_t turns;
} Ledger;

struct Campaign {
  Context *ctx;
  Champion *champion;
  const Model *model;
  unsigned depth; /* The campaigns that it is nested in. */
  bool finished;
  Int128 bound; /* From earlier stages. */
  Random random;
  Stage *stage;
  int centrings;
  Int128 root_limit; /* When the root was last visited. */
  Ledger ledgers[STRATEGIES];
  Vicinities vicinities;
  Work work;
};

/* Strategies */

/* Searches a derived model for a while. Returns whether nothing
 * is left in it. The depth bounds the recursion. */
// NOLINTNEXTLINE(misc-no-recursion)
static bool search_within(Campaign *campaign, Model *model, const double *centre) {
  Context *ctx = model->ctx;
  ctx->statistics = NEW(ctx, Statistics);
  Campaign inner = {.ctx = ctx,
                    .champion = campaign->champion,
                    .model = model,
                    .depth = campaign->depth + 1,
                    .finished = !stage_prepare(campaign->stage, model, centre),
                    .bound = -NO_SIDE,
                    .random = {random_word(&campaign->random)}};
  const Work effort =
      MILLISECOND + VICINITY_TICKS_PER_ITEM * (Work)campaign->stage->size + campaign->work / 50;
  return campaign_run(&inner, work_done(ctx) + effort);
}

static bool zoom(void *data) {
  Campaign *campaign = data;
  if (campaign->depth >= MOST_DEPTH)
    return false;
  Model *model = arena_restrict(campaign->ctx, campaign->stage->arena);
  const bool exhausted = search_within(campaign, model, campaign->stage->polytope->point);
  context_free(model->ctx);
  return exhausted;
}

static void run_tree(Campaign *campaign, Work until) {
  Stage *stage = campaign->stage;
  if (!stage->cuts_done) {
    stage_cut_root(stage, until);
    return;
  }
  const Int128 limit = campaign->champion->limit;
  if (stage->point && limit - stage->bound < (campaign->root_limit - stage->bound) / 8 * 7) {
    stage_revisit_root(stage, until + campaign->work / 16);
    campaign->root_limit = limit;
    return;
  }
  if (!stage->tree)
    stage->tree = branches_new(stage->splitter, zoom, campaign);
  branches_run(stage->tree, until);
}

/* Dives start from the root and from the tree in turn, and put the basis back. */
static void run_dive(Campaign *campaign) {
  Stage *stage = campaign->stage;
  const uint32_t number = campaign->ledgers[DIVES].turns;
  const Work effort =
      campaign->work / 4 + DIVE_PIVOTS * program_pivot_cost(stage->polytope->program);
  const bool from_tree = stage->tree && number % 2;
  if (!(from_tree ? branches_approach(stage->tree) : arena_restart(stage->arena)))
    return;
  Snapshot present = {0};
  polytope_save(stage->polytope, &present);
  if (!from_tree)
    polytope_load(stage->polytope, &stage->snapshot);
  dive_for_integers(stage->splitter, number, work_done(campaign->ctx) + effort);
  polytope_load(stage->polytope, &present);
  snapshot_release(stage->polytope, &present);
}

static void run_vicinity(Campaign *campaign) { // NOLINT(misc-no-recursion)
  Stage *stage = campaign->stage;
  const uint64_t version = campaign->champion->version;
  const bool from_tree = stage->point && stage->tree && random_bit(&campaign->random);
  Context *ctx = context_child(campaign->ctx);
  Model *model = vicinity_choose(ctx, &campaign->vicinities, stage->arena,
                                 from_tree ? stage->polytope->point : stage->point);
  if (model) {
    ctx->statistics->integer_neighbourhoods++;
    const bool exhausted = search_within(campaign, model, stage->point);
    vicinity_report(&campaign->vicinities, exhausted, campaign->champion->version != version);
  }
  context_free(ctx);
}

static void play(Campaign *campaign, Strategy strategy, Work until) { // NOLINT(misc-no-recursion)
  Stage *stage = campaign->stage;
  if (strategy == TREE) {
    run_tree(campaign, until);
  } else if (strategy == DIVES) {
    run_dive(campaign);
  } else if (strategy == VICINITIES) {
    run_vicinity(campaign);
  } else if (strategy == GUESSES) {
    stage->guesser = stage->guesser ? stage->guesser : guesser_new(stage->arena);
    guesser_run(stage->guesser, until);
  } else {
    stage->jumper = stage->jumper ? stage->jumper : jumper_new(stage->arena);
    jumper_run(stage->jumper, until);
  }
}

/* Shares, beside the tree's 1 */

/* A heuristic's falls with the part of all the work that it has spent in vain. */
static double heuristic_share(const Campaign *campaign, Strategy strategy, double most) {
  const double idle = (double)campaign->ledgers[strategy].idle_work;
  return most / (1 + 30 * idle / (double)(campaign->work + MILLISECOND));
}

/* The learning search leads where the relaxation adds little to propagation. */
static double guessing_share(const Campaign *campaign) {
  const double worth = stage_relaxation_worth(campaign->stage);
  if (isnan(worth))
    return 0.3;
  return worth < 0.2 ? 4 : worth < 0.5 ? 0.5 : 0.08;
}

/* A twin leaves the tree to the first worker. */
static void find_shares(const Campaign *campaign, double *shares) {
  const Options *options = campaign->ctx->options;
  const Stage *stage = campaign->stage;
  const bool twin = options->variant >= VARIANT_FIRST_TWIN && !campaign->depth;
  if (options->integer_lp)
    shares[TREE] = twin && stage->cuts_done ? 0.05 : 1;
  if (options->integer_learning || !options->integer_lp)
    shares[GUESSES] = guessing_share(campaign);
  if (options->integer_dives && stage->point &&
      (stage->cuts_done || !campaign->ledgers[DIVES].turns))
    shares[DIVES] = heuristic_share(campaign, DIVES, 0.25);
  if (options->integer_jumps && !campaign->model->products.size && !campaign->depth)
    shares[JUMPS] = heuristic_share(campaign, JUMPS, campaign->champion->found ? 0.03 : 0.3);
  if (options->integer_neighbourhoods && !campaign->depth &&
      (options->integer_lp ? stage->cuts_done : campaign->champion->found))
    shares[VICINITIES] = heuristic_share(campaign, VICINITIES, 1);
}

/* Turns */

/* The strategy whose clock is earliest. One that has to wait does not get the time back. */
static Strategy next_strategy(Ledger *ledgers, const double *shares) {
  Strategy next = shares[TREE] ? TREE : GUESSES;
  for (Strategy strategy = STRATEGIES; strategy-- > 0;)
    if (shares[strategy] && ledgers[strategy].clock <= ledgers[next].clock)
      next = strategy;
  for (Strategy strategy = 0; strategy < STRATEGIES; strategy++)
    ledgers[strategy].clock = MAX(ledgers[strategy].clock, ledgers[next].clock);
  return next;
}

static void take_turn(Campaign *campaign) { // NOLINT(misc-no-recursion)
  double shares[STRATEGIES] = {0};
  find_shares(campaign, shares);
  const Strategy strategy = next_strategy(campaign->ledgers, shares);
  const uint64_t version = campaign->champion->version;
  const Work start = work_done(campaign->ctx);
  const Work slice = SHORTEST_TURN + TURN_TICKS_PER_ITEM * (Work)campaign->stage->size +
                     MIN(campaign->work / 32, LONGEST_TURN);
  play(campaign, strategy, start + slice);
  spend(campaign->ctx, MICROSECOND);
  const Work work = work_done(campaign->ctx) - start;
  Ledger *ledger = &campaign->ledgers[strategy];
  ledger->clock += (double)work / shares[strategy];
  ledger->work += work;
  ledger->idle_work = campaign->champion->version == version ? ledger->idle_work + work : 0;
  ledger->turns++;
  campaign->work += work;
}

static bool restart_is_due(Campaign *campaign) {
  const Stage *stage = campaign->stage;
  if (campaign->centrings < MOST_CENTRINGS && stage->rounds == 1 && !stage->tree &&
      polytope_is_off_centre(stage->polytope)) {
    campaign->centrings++;
    return true;
  }
  return campaign->ctx->options->integer_restarts && stage_has_shrunk(stage);
}

static void restart(Campaign *campaign) {
  const Arena *arena = campaign->stage->arena;
  campaign->bound = campaign_bound(campaign);
  trail_backtrack(arena->trail, 0);
  Model *model = arena_restrict(campaign->ctx, arena);
  campaign->finished = !stage_prepare(campaign->stage, model, campaign->stage->point);
  context_free(arena->ctx);
  campaign->stage = NULL;
  campaign->model = model;
  campaign->ctx->statistics->integer_restarts++;
}

Campaign *campaign_new(Context *ctx, const Model *model, Champion *champion) {
  Campaign *campaign = NEW(ctx, Campaign);
  *campaign = (Campaign){.ctx = ctx,
                         .champion = champion,
                         .model = model,
                         .bound = -NO_SIDE,
                         .root_limit = NO_SIDE,
                         .random = {(uint64_t)ctx->options->seed}};
  return campaign;
}

bool campaign_run(Campaign *campaign, Work until) { // NOLINT(misc-no-recursion)
  while (!campaign->finished) {
    if (!campaign->stage)
      campaign->stage = stage_new(campaign->ctx, campaign->model, campaign->champion,
                                  random_word(&campaign->random), campaign->depth > 0);
    const Int128 bound = MAX(campaign->bound, campaign->stage->bound);
    if (bound > campaign->champion->limit || !arena_refresh(campaign->stage->arena))
      campaign->finished = true;
    else if (work_done(campaign->ctx) >= until)
      break;
    else if (restart_is_due(campaign))
      restart(campaign);
    else
      take_turn(campaign);
  }
  return campaign->finished;
}

Int128 campaign_bound(const Campaign *campaign) {
  const Int128 bound = campaign->stage ? stage_bound(campaign->stage) : -NO_SIDE;
  return MIN(MAX(bound, campaign->bound), campaign->champion->limit + campaign->champion->step);
}
