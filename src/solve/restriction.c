#include "solve/restriction.h"

#include "base/options.h"
#include "model/parts.h"
#include "solve/portfolio.h"

static bool search_reduced(Context *ctx, Incumbent *incumbent, const Reduction *reduction,
                           Work effort) {
  const Parts parts = parts_find(ctx, reduction->problem, false);
  Portfolio *portfolio =
      portfolio_new(ctx, part_problem(ctx, &parts, 0), methods_of_kind(KIND_VARIED));
  if (incumbent->has_cutoff)
    incumbent_lower_cutoff(portfolio->incumbent, incumbent->cutoff);
  while (!portfolio->whole.finished && portfolio->work < effort && portfolio_turn(portfolio))
    continue;
  if (portfolio->incumbent->found) {
    bool *values = NEW_ARRAY(ctx, bool, reduction->problem->variables);
    part_scatter(&parts, 0, portfolio->incumbent->values, values);
    reduction_extend(ctx, reduction, values);
    incumbent_offer(incumbent, values);
  }
  return portfolio->whole.finished;
}

bool search_restricted(Context *parent, Incumbent *incumbent, LitSpan fixed, Work effort) {
  Context *ctx = context_child(parent);
  Options *options = COPY_ARRAY(ctx, Options, parent->options, 1);
  options->symmetry = 0;
  ctx->options = options;
  ctx->statistics = NEW(ctx, Statistics);
  const Reduction *reduction = reduction_assuming(ctx, incumbent->problem, fixed, false);
  const bool closed =
      reduction_is_infeasible(reduction) || search_reduced(ctx, incumbent, reduction, effort);
  context_free(ctx);
  return closed;
}
