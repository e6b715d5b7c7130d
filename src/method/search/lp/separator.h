/* What the families of cuts share. */
#ifndef SIGTAU_METHOD_SEARCH_LP_SEPARATOR_H
#define SIGTAU_METHOD_SEARCH_LP_SEPARATOR_H

#include "base/options.h"
#include "base/sort.h"
#include "method/search/lp/relaxation.h"

/* The cuts that a round has found. */
typedef struct Proposals {
  RowPool cuts;
  VECTOR(Ranked) ranking; /* The lower the key, the better the cut. */
  size_t dense_room;      /* The most non-zeros that one may have. */
  Summands storage;
} Proposals;

/* One round of one family. */
typedef struct Round {
  Context *ctx; /* Freed after the round. */
  Proposals *proposals;
  Relaxation *relaxation;
  const double *point; /* By literal. */
  Indices fractional;  /* The variables, nearest to one half first. */
  Draft *draft;        /* Where a cut is built. */
  Work until;          /* Each cut that is found moves this on by `reward`, up to `latest`. */
  Work reward;
  Work latest;
  double least_depth; /* Of a cut that is worth proposing. */
} Round;

typedef struct Separator {
  /* Returns the family's lasting state, or NULL if it is switched off or has nothing to work on. */
  void *(*start)(Context *ctx, Relaxation *relaxation);
  void (*separate)(void *state, Round *round);
  bool at_nodes;
} Separator;

/* Proposes `round->draft`, which it tightens, and returns whether the point violates it enough. */
bool propose_cut(Round *round);
/* Derives the draft as it was proposed, which is the proof's claim. Returns false if it cannot. */
typedef bool CutProof(Round *round, const void *data);
/* The same for a cut that can be justified. With a proof, no other is taken. */
bool propose_justified_cut(Round *round, CutProof *justify, const void *data);

static inline bool has_time(const Round *round) {
  return work_done(round->ctx) < round->until;
}

#endif
