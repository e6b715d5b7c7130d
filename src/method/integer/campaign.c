#include "method/integer/campaign.h"

#include "base/options.h"
#include "method/integer/branches.h"
#include "method/integer/dives.h"
#include "method/integer/guesses.h"
#include "method/integer/implications.h"
#include "method/integer/jumps.h"
#include "method/integer/nogoods.h"
#include "method/integer/separation.h"
#include "method/integer/shrink.h"
#include "method/integer/vicinity.h"
#include "method/method.h"

/* Doubles resolve whole numbers well, up to here. */
#define FAR_FROM_ORIGIN 0x1p24
#define RESTART_FRACTION 0.8
enum { PROBING_TICKS_PER_ITEM = 1000, VICINITY_TICKS_PER_ITEM = 2000, TURN_TICKS_PER_ITEM = 100 };
enum { MOST_CUT_ROUNDS = 60, MOST_STALLS = 3, MOST_CENTRINGS = 4 };

typedef enum Strategy { JUMPS, TREE, GUESSES, DIVES, VICINITIES, STRATEGIES } Strategy;

typedef struct Account {
  double clock; /* Its work, divided by its share. */
  Work work;
  Work idle_work; /* Since it last found a solution. */
  uint32_t turns;
} Account;

/* The cuts at the root. */
typedef struct Root {
  bool done;
  int rounds;
  int stalls;
  double first_value;
  double value;
  double *point; /* The last, or NULL. */
} Root;

/* What is built on one model, and goes at a restart. */
typedef struct Stage {
  Arena *arena;
  Implications implications;
  Polytope *polytope;
  Splitter *splitter;
  Branches *tree;
  Guesser *guesser;
  Jumper *jumper;
  Root root;
  double digits; /* Of all the ranges, when it began. */
  size_t size;
} Stage;

struct Campaign {
  Context *ctx;
  Champion *champion;
  Model *model;
  bool nested; /* It searches a neighbourhood. */
  bool finished;
  Int128 bound;
  Random random;
  Stage stage;
  int centrings;
  Account accounts[STRATEGIES];
  Vicinities vicinities;
  Work work;
};

/* Stages */

static double count_digits(const Trail *trail) {
  double digits = 0;
  for (Column column = 0; column < model_columns(trail->model); column++) {
    const int64_t width = range_width(root_range(trail, column));
    digits += width ? 1 + 0.1 * ilogb((double)width) : 0;
  }
  spend(trail->ctx, 5 * (Work)model_columns(trail->model));
  return digits;
}

static void open_stage(Campaign *campaign) {
  Context *ctx = context_child(campaign->ctx);
  Stage *stage = &campaign->stage;
  *stage = (Stage){
      .arena = arena_new(ctx, campaign->model, campaign->champion, random_word(&campaign->random)),
      .size = model_size(campaign->model)};
  stage->digits = count_digits(stage->arena->trail);
  if (ctx->options->integer_probing && !campaign->nested)
    probe_columns(stage->arena, work_done(ctx) + PROBING_TICKS_PER_ITEM * (Work)stage->size,
                  &stage->implications);
}

/* Puts the origin at a point of the base, as far as the ranges and the products allow. */
static void centre_on(Context *ctx, Model *model, const int64_t *base_point) {
  const bool *multiplied = model_multiplied(ctx, model);
  int64_t *origin = NEW_ARRAY(ctx, int64_t, model_columns(model));
  model_project(model, base_point, origin);
  for (Column column = 0; column < model_columns(model); column++)
    if (multiplied[column] || (double)range_width(model_range(model, column)) < FAR_FROM_ORIGIN)
      origin[column] = 0;
  model_move_origin(model, origin);
}

/* The relaxation's point in the base's terms, or NULL. Columns that are gone have 0. */
static int64_t *base_point(const Campaign *campaign, Context *ctx) {
  const double *point = campaign->stage.root.point;
  if (!point || !ctx->options->integer_centring)
    return NULL;
  int64_t *values = NEW_ARRAY(ctx, int64_t, model_columns(campaign->champion->base));
  FOR_EACH (column, campaign->model->columns)
    values[column->source] = nearest_in(column->range, *point++) + column->shift;
  return values;
}

/* Presolves a model that is derived from the present one. Returns false if it has no solution. */
static bool prepare_model(const Campaign *campaign, Model *model) {
  if (!model_shrink(model))
    return false;
  Context *ctx = context_child(campaign->ctx);
  const int64_t *centre = base_point(campaign, ctx);
  if (centre)
    centre_on(ctx, model, centre);
  context_free(ctx);
  return true;
}

static void restart(Campaign *campaign) {
  const Arena *arena = campaign->stage.arena;
  campaign->bound = campaign_bound(campaign);
  Model *model = model_derive(campaign->ctx, campaign->model);
  for (Column column = 0; column < model_columns(model); column++)
    model->columns.data[column].range = root_range(arena->trail, column);
  campaign->finished = !prepare_model(campaign, model);
  context_free(arena->ctx);
  campaign->stage = (Stage){0};
  campaign->model = model;
  campaign->ctx->statistics->integer_restarts += !campaign->nested;
}

static bool is_off_centre(const Campaign *campaign) {
  const double *point = campaign->stage.root.point;
  if (!point || !campaign->ctx->options->integer_centring || campaign->model->products.size ||
      campaign->centrings >= MOST_CENTRINGS)
    return false;
  for (Column column = 0; column < model_columns(campaign->model); column++)
    if (fabs(point[column]) > FAR_FROM_ORIGIN)
      return true;
  return false;
}

/* A tree that is well on its way is worth more than a smaller model. */
static bool restart_is_due(Campaign *campaign) {
  const Stage *stage = &campaign->stage;
  if (!stage->root.done && is_off_centre(campaign))
    return ++campaign->centrings;
  return campaign->ctx->options->integer_restarts &&
         count_digits(stage->arena->trail) < RESTART_FRACTION * stage->digits &&
         (!stage->tree || branches_progress(stage->tree) < 0.3);
}

/* The root */

static void open_relaxation(Stage *stage) {
  stage->polytope = polytope_new(stage->arena);
  stage->splitter = splitter_new(stage->polytope);
  FOR_EACH (implication, stage->implications)
    polytope_add_cut(stage->polytope,
                     &(RangedRow){{-NO_SIDE, implication->high}, {implication->entries, 2}}, false);
  RELEASE(stage->implications);
}

static void keep_root_point(Stage *stage) {
  release(stage->root.point);
  stage->root.point = COPY_ARRAY(stage->arena->ctx, double, stage->polytope->point,
                                 model_columns(stage->arena->model));
}

/* Whether the last round of cuts was worth another. */
static bool cuts_still_pay(Root *root, double value, int most_rounds) {
  if (!root->rounds)
    root->first_value = value;
  else
    root->stalls =
        value - root->value > 0.01 * (value - root->first_value) + 1e-6 ? 0 : root->stalls + 1;
  root->value = value;
  return root->rounds++ < most_rounds && root->stalls < MOST_STALLS;
}

/* Solves the root, and adds a round of cuts unless they are done. */
static void cut_root(Campaign *campaign, Work until) {
  Stage *stage = &campaign->stage;
  Polytope *polytope = stage->polytope;
  if (!arena_restart(stage->arena))
    return;
  const Settled settled = polytope_settle(polytope, until);
  if (settled == SETTLED_CONFLICT)
    trail_learn(stage->arena->trail);
  stage->root.done |= settled == SETTLED_UNKNOWN;
  if (settled != SETTLED_POINT)
    return;
  campaign->bound = MAX(campaign->bound, polytope->bound);
  keep_root_point(stage);
  polytope_offer_point(polytope);
  if (stage->root.done || is_off_centre(campaign))
    return;
  const int most_rounds = campaign->nested ? MOST_CUT_ROUNDS / 10 : MOST_CUT_ROUNDS;
  stage->root.done = !cuts_still_pay(&stage->root, polytope->value, most_rounds) ||
                     !separate_round(polytope, true);
  polytope_age(polytope, stage->root.done ? 0 : 2);
}

/* Strategies */

static void run_tree(Campaign *campaign, Work until) {
  Stage *stage = &campaign->stage;
  if (!stage->polytope)
    open_relaxation(stage);
  if (!stage->root.done) {
    cut_root(campaign, until);
    return;
  }
  if (!stage->tree)
    stage->tree = branches_new(stage->splitter);
  branches_run(stage->tree, until);
}

static void run_dive(Campaign *campaign) {
  enum { LEAST_PIVOTS = 1000 };
  Stage *stage = &campaign->stage;
  const uint32_t number = campaign->accounts[DIVES].turns;
  const Work effort =
      campaign->work / 4 + LEAST_PIVOTS * program_pivot_cost(stage->polytope->program);
  if (stage->tree && number % 2 ? branches_approach(stage->tree) : arena_restart(stage->arena))
    dive_for_integers(stage->splitter, number, work_done(campaign->ctx) + effort);
}

/* The recursion is one deep: a nested campaign searches no neighbourhoods. */
static void run_vicinity(Campaign *campaign) { // NOLINT(misc-no-recursion)
  Stage *stage = &campaign->stage;
  const uint64_t version = campaign->champion->version;
  if (stage->root.done && campaign->accounts[VICINITIES].idle_work == 0)
    cut_root(campaign, work_done(campaign->ctx) + campaign->work / 16);
  Context *ctx = context_child(campaign->ctx);
  const double *point =
      stage->tree && random_bit(&campaign->random) ? stage->polytope->point : stage->root.point;
  Model *model =
      vicinity_choose(ctx, &campaign->vicinities, stage->arena, stage->root.point ? point : NULL);
  if (model) {
    ctx->statistics->integer_neighbourhoods++;
    ctx->statistics = NEW(ctx, Statistics);
    Campaign inner = {.ctx = ctx,
                      .champion = campaign->champion,
                      .model = model,
                      .nested = true,
                      .finished = !prepare_model(campaign, model),
                      .bound = -NO_SIDE,
                      .random = {random_word(&campaign->random)}};
    const Work effort = VICINITY_TICKS_PER_ITEM * (Work)stage->size + campaign->work / 50;
    const bool exhausted = campaign_run(&inner, work_done(ctx) + effort);
    vicinity_report(&campaign->vicinities, exhausted, campaign->champion->version != version);
  }
  context_free(ctx);
}

static void play(Campaign *campaign, Strategy strategy, Work until) { // NOLINT(misc-no-recursion)
  Stage *stage = &campaign->stage;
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

/* Turns */

/* A heuristic's share falls with the part of all the work that it has spent in vain. */
static double heuristic_share(const Campaign *campaign, Strategy strategy, double most) {
  const Account *account = &campaign->accounts[strategy];
  return most / (1 + 10 * (double)account->idle_work / (double)(campaign->work + MILLISECOND));
}

/* The learning search leads where the relaxation leaves most of the gap open. */
static double guessing_share(const Campaign *campaign) {
  return campaign->nested ? 0.2 : 0.4;
}

static double share_of(const Campaign *campaign, Strategy strategy) {
  const Options *options = campaign->ctx->options;
  const Stage *stage = &campaign->stage;
  const bool twin = options->variant >= VARIANT_FIRST_TWIN && !campaign->nested;
  switch (strategy) {
  case TREE:
    return !options->integer_lp ? 0 : twin && stage->root.done ? 0.1 : 1;
  case GUESSES:
    return options->integer_learning || !options->integer_lp ? guessing_share(campaign) : 0;
  case DIVES:
    return options->integer_dives && stage->root.point && stage->root.done
               ? heuristic_share(campaign, DIVES, 0.3)
               : 0;
  case JUMPS:
    return options->integer_jumps && !campaign->model->products.size && !campaign->nested
               ? heuristic_share(campaign, JUMPS, 0.05)
               : 0;
  default:
    return options->integer_neighbourhoods && !campaign->nested &&
                   (options->integer_lp ? stage->root.done : campaign->champion->found)
               ? heuristic_share(campaign, VICINITIES, 0.7)
               : 0;
  }
}

/* The strategy whose clock is earliest. One that has to wait does not get the time back. */
static Strategy next_strategy(Campaign *campaign) {
  Account *accounts = campaign->accounts;
  Strategy next = STRATEGIES;
  for (Strategy strategy = 0; strategy < STRATEGIES; strategy++)
    if (share_of(campaign, strategy) > 0 &&
        (next == STRATEGIES || accounts[strategy].clock < accounts[next].clock))
      next = strategy;
  for (Strategy strategy = 0; strategy < STRATEGIES; strategy++)
    accounts[strategy].clock = MAX(accounts[strategy].clock, accounts[next].clock);
  return next;
}

static void take_turn(Campaign *campaign) { // NOLINT(misc-no-recursion)
  const Strategy strategy = next_strategy(campaign);
  const double share = share_of(campaign, strategy);
  const uint64_t version = campaign->champion->version;
  const Work start = work_done(campaign->ctx);
  const Work slice = TURN_TICKS_PER_ITEM * (Work)campaign->stage.size +
                     MIN(campaign->work / 32, 20 * MILLISECOND) + 20 * MICROSECOND;
  play(campaign, strategy, start + slice);
  spend(campaign->ctx, MICROSECOND);
  const Work work = work_done(campaign->ctx) - start;
  Account *account = &campaign->accounts[strategy];
  account->clock += (double)work / share;
  account->work += work;
  account->idle_work = campaign->champion->version == version ? account->idle_work + work : 0;
  account->turns++;
  campaign->work += work;
}

Campaign *campaign_new(Context *ctx, Model *model, Champion *champion) {
  Campaign *campaign = NEW(ctx, Campaign);
  *campaign = (Campaign){.ctx = ctx,
                         .champion = champion,
                         .model = model,
                         .finished = !model_shrink(model),
                         .bound = -NO_SIDE,
                         .random = {(uint64_t)ctx->options->seed}};
  return campaign;
}

bool campaign_run(Campaign *campaign, Work until) { // NOLINT(misc-no-recursion)
  while (!campaign->finished) {
    if (!campaign->stage.arena)
      open_stage(campaign);
    if (campaign->bound > campaign->champion->limit || !arena_refresh(campaign->stage.arena))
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
  const Stage *stage = &campaign->stage;
  const Int128 bound = MAX(campaign->bound, stage->tree ? branches_bound(stage->tree) : -NO_SIDE);
  return MIN(bound, campaign->champion->limit + campaign->champion->step);
}
