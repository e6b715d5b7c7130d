#include "method/integer/expedition.h"

#include "base/options.h"
#include "method/integer/campaign.h"
#include "method/integer/lattice.h"
#include "method/integer/patterns.h"
#include "method/integer/shrink.h"

struct Expedition {
  Context *ctx;
  Champion *champion;
  Model *model;       /* Presolved. */
  Campaign *campaign; /* NULL if presolve left no solution. */

  Restatement restatement;
  Champion *restated; /* Of the restatement if there is one, and otherwise `champion`. */
  int64_t *expanded;
};

static void pass_solution_on(void *data, const int64_t *values) {
  Expedition *expedition = data;
  expedition->restatement.expand(expedition->restatement.data, values, expedition->expanded);
  if (!champion_offer(expedition->champion, expedition->model, expedition->expanded))
    fail(expedition->ctx, STATUS_INTERNAL, "a solution in integers did not survive restatement");
}

/* Returns the model to search, or NULL if it has no solution. */
static Model *restate(Expedition *expedition) {
  Context *ctx = expedition->ctx;
  Restatement *restatement = &expedition->restatement;
  if (ctx->options->integer_patterns)
    *restatement = restate_by_patterns(ctx, expedition->model);
  if (ctx->options->integer_lattice && !restatement->model)
    *restatement = restate_over_lattice(ctx, expedition->model);
  if (!restatement->model)
    return expedition->model;
  ctx->statistics->integer_restatements++;
  expedition->expanded = NEW_ARRAY(ctx, int64_t, model_columns(expedition->model));
  expedition->restated = champion_new(ctx, restatement->model);
  expedition->restated->on_solution = pass_solution_on;
  expedition->restated->data = expedition;
  Model *model = model_derive(ctx, restatement->model);
  return model_shrink(model) ? model : NULL;
}

Expedition *expedition_new(Context *ctx, Champion *champion) {
  Expedition *expedition = NEW(ctx, Expedition);
  *expedition = (Expedition){.ctx = ctx,
                             .champion = champion,
                             .model = model_derive(ctx, champion->base),
                             .restated = champion};
  const Model *model = model_shrink(expedition->model) ? restate(expedition) : NULL;
  if (model)
    expedition->campaign = campaign_new(ctx, model, expedition->restated);
  return expedition;
}

bool expedition_is_restated(const Expedition *expedition) {
  return expedition->restatement.model != NULL;
}

bool expedition_run(Expedition *expedition, Work until) {
  if (expedition->champion->limit < NO_SIDE)
    champion_lower_cutoff(expedition->restated, expedition->champion->limit + 1);
  return !expedition->campaign || campaign_run(expedition->campaign, until);
}

Int128 expedition_bound(const Expedition *expedition) {
  return expedition->campaign ? campaign_bound(expedition->campaign) : -NO_SIDE;
}
