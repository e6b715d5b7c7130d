/* One attempt at an elimination order: always eliminate the vertex that a rule likes best. */
#ifndef SIGTAU_GRAPH_GREEDY_H
#define SIGTAU_GRAPH_GREEDY_H

#include "base/random.h"
#include "graph/graph.h"

typedef struct OrderGoal {
  uint32_t max_width;      /* An attempt ends as soon as it passes this, */
  double max_cost;         /* or this, if it is not 0. */
  const uint32_t *domains; /* By vertex, its number of values; NULL if each has two. */
  /* No attempt starts after this much work. The first, by minimum degree, needs none. */
  Work effort;
  /* If not 0, the ticks that a unit of `cost` will take: the search also ends once it has used a
   * fair part of what the best order will. */
  double ticks_per_cost;
} OrderGoal;

typedef enum GreedyRule {
  RULE_DEGREE,    /* The smallest separator. */
  RULE_FILL,      /* The fewest new edges. */
  RULE_MEAN_FILL, /* The fewest new edges for each edge removed. */
  /* Grow one region, at the smallest and oldest separator on its border. The other rules grow many
   * regions, whose borders add up when they meet: on a grid that is half as wide again. */
  RULE_SWEEP,
} GreedyRule;

typedef struct Strategy {
  GreedyRule rule;
  double noise;    /* How far chance may scale a vertex's score. */
  double patience; /* A sweep counts each step that a vertex has waited as this much less degree. */
  double threshold; /* Before it starts, it eliminates the vertices up to this degree. */
} Strategy;

typedef struct Attempt {
  Indices vertices;    /* In the order of elimination: fewer than all, if it failed. */
  LitLists separators; /* By step, as vertices. */
  uint32_t width;
  double cost;
} Attempt;

/* Fails if it passes the goal's width or cost, or if `work_done` passes `until`. */
Attempt greedy_attempt(Context *ctx, const Graph *graph, const OrderGoal *goal, Strategy strategy,
                       Random *random, Work until);

#endif
