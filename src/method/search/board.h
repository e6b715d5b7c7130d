/* What the strategies of the learning search share: one model, one engine, and the incumbent. */
#ifndef SIGTAU_METHOD_SEARCH_BOARD_H
#define SIGTAU_METHOD_SEARCH_BOARD_H

#include "base/options.h"
#include "base/random.h"
#include "engine/learning.h"
#include "method/costs.h"
#include "method/method.h"
#include "method/search/symmetry.h"

/* What the search minimizes. A problem with no objective may lend it a dominant row instead: any
 * solution will then do, but bounds and branching have something to go by. */
typedef struct Aim {
  Addends addends;
  Int offset;
  bool borrowed;
  bool has_cutoff;
  Int cutoff;
} Aim;

typedef struct Board {
  Context *ctx;
  const Problem *problem;
  Incumbent *incumbent;
  const Linear *linear;
  const Chains *chains;
  Engine *engine;
  Aim aim;
  Costs costs;
  Slot objective;   /* The engine's constraint that the objective lies below the cutoff, */
  uint64_t version; /* and that cutoff's version. */
  ProofLog *proof;  /* Or NULL. */
  Analysis analysis;
  Random random;
  bool *values;         /* Scratch for an assignment of the problem. */
  VECTOR(bool) witness; /* The incumbent's, over the engine's variables, while it is wanted. */
} Board;

Board *board_new(Context *ctx, const Linear *linear, const Chains *chains, Incumbent *incumbent);

/* Passes a new cutoff on to the engine, which then returns to level 0, and propagates, learning
 * from any conflicts. Returns false once nothing lies below the cutoff. */
bool board_settle(Board *board);
/* Replaces the slot's constraint by "`constant` plus the addends is below the cutoff". */
void board_limit(Board *board, Slot *slot, AddendSpan addends, Int constant);
/* With a proof: claims that constraint. */
void board_claim_limit(const Board *board, AddendSpan addends, Int constant);
/* With a proof: the recipe that starts from "the aim is below the cutoff". */
ProofRecipe *board_cutoff_recipe(const Board *board);
/* At level 0: a new variable, which is true in the witness if `witnessed` is. */
Lit board_add_variable(Board *board, bool witnessed);
/* The literals on the trail that are the problem's own. */
Lits board_assigned_inputs(const Board *board, Context *ctx);
/* Offers the engine's complete assignment to the incumbent. */
void board_offer(Board *board);
/* Reports that no wanted solution lies below this value of the aim. With a proof, only the
 * bounds that it has been offered count. */
void board_raise_bound(Board *board, Int bound);

#endif
