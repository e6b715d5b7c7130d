#include "method/search/lp/separator.h"

#include <assert.h>

#include "engine/evidence.h"

enum { LARGEST_COEFFICIENT = 1 << 20 };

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

/* Few proposals are deep enough, so the recipe of the tightening is written first, and the cut that
 * it starts from is derived only afterwards. */
static ProofKey defer_proof(Draft *draft, ProofLog *proof) {
  claim_draft(proof, draft);
  draft_prove(draft, proof);
  recipe_start_later(draft->recipe);
  return proof_claimed(proof);
}

static void finish_proof(Draft *draft, ProofLog *proof, ProofKey proposed) {
  draft_prove(draft, proof);
  recipe_start_from(draft->recipe, proof_need(proof, proposed));
  draft_commit(draft);
  draft_prove(draft, NULL);
}

bool propose_cut(Round *round) {
  return !round->relaxation->pool.proof && propose_justified_cut(round, NULL, NULL);
}

bool propose_justified_cut(Round *round, CutProof *justify, const void *data) {
  ProofLog *proof = round->relaxation->pool.proof;
  const ProofKey proposed = proof ? defer_proof(round->draft, proof) : 0;
  Proposals *proposals = round->proposals;
  const Simplex *simplex = round->relaxation->simplex;
  draft_drop_fixed(round->draft, engine_root(round->relaxation->engine));
  tighten(round->draft);
  draft_prove(round->draft, NULL);
  const Inequality cut = draft_store(round->draft, &proposals->storage);
  assert(engine_admits(round->relaxation->engine, cut));
  if (!cut.size || cut.size > proposals->dense_room)
    return false;
  const double depth = -excess_at(cut, round->point) / inequality_length(cut);
  if (depth < round->least_depth)
    return false;
  if (proof && !proof_find(proof, proposed) && !justify(round, data))
    return false;
  if (proof)
    finish_proof(round->draft, proof, proposed);
  round->until = MIN(round->until + round->reward, round->latest);
  const double density = (double)cut.size / (double)(simplex->columns.size + 50);
  const uint32_t number = rows_add(&proposals->cuts, cut, false, true);
  LAST(proposals->cuts.rows).depth = (float)depth;
  PUSH(proposals->cuts.ctx, proposals->ranking, (Ranked){-depth / (1 + 2 * density), number});
  return true;
}
