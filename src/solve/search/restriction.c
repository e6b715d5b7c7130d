#include "solve/search/restriction.h"

#include "base/options.h"
#include "model/parts.h"
#include "solve/portfolio.h"

static Restricted solve_reduced(Context *ctx, Incumbent *incumbent, const Reduction *reduction,
                                MethodSet methods, Work effort) {
  const Parts parts = parts_find(ctx, reduction->problem, false);
  Portfolio *portfolio = portfolio_new(ctx, part_problem(ctx, &parts, 0), methods);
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
  return portfolio->whole.finished ? RESTRICTED_CLOSED : RESTRICTED_OPEN;
}

Restricted solve_restricted(Context *parent, Incumbent *incumbent, LitSpan fixed, MethodSet methods,
                            Work effort) {
  Context *ctx = context_child(parent);
  Options *options = COPY_ARRAY(ctx, Options, parent->options, 1);
  options->neighbourhoods = options->node_closing = options->symmetry = 0;
  ctx->options = options;
  ctx->statistics = NEW(ctx, Statistics);
  const Reduction *reduction = reduction_assuming(ctx, incumbent->problem, fixed, false);
  const Restricted result = reduction_is_infeasible(reduction)
                                ? RESTRICTED_REFUTED
                                : solve_reduced(ctx, incumbent, reduction, methods, effort);
  context_free(ctx);
  return result;
}
