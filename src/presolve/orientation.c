#include "presolve/orientation.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"
#include "graph/graph.h"

#define MOST_WORK (40 * MILLISECOND)

/* A variable whose slope is to change in a direction, and the change of aim that made it so. */
typedef struct Visit {
  Var var;
  int direction;
  uint32_t parent;
  uint32_t square;
  int step;
} Visit;

typedef struct Orienter {
  Context *ctx;
  Square *squares;
  double *slopes;
  Graph pairs;   /* From each variable to its squares. */
  double weight; /* Of the fines that are being turned. */
  VECTOR(Visit) visits;
  bool *seen; /* By literal: a variable and a direction. */
} Orienter;

static Lit literal_of(Visit visit) {
  return make_lit(visit.var, visit.direction < 0);
}

/* The change of aim that moves one weight: a whole clause turns, or half of a double one. */
static int stride(const Orienter *orienter, const Square *square) {
  const double weights = (double)square->stiffness / orienter->weight;
  return fabs(weights - 1) < 0.25 ? 2 : fabs(weights - 2) < 0.25 ? 1 : 0;
}

static bool is_in_range(const Square *square, int64_t aim) {
  return llabs(aim - square->form.data[0].coef - square->form.data[1].coef) <= 1;
}

static bool is_on_path(const Orienter *orienter, uint32_t last, Var var) {
  for (; last && orienter->visits.data[last].var != var; spend(orienter->ctx, 4))
    last = orienter->visits.data[last].parent;
  return orienter->visits.data[last].var == var;
}

static void turn_path(Orienter *orienter) {
  for (Visit visit = LAST(orienter->visits); visit.step;
       visit = orienter->visits.data[visit.parent]) {
    Square *square = &orienter->squares[visit.square];
    square->aim += visit.step;
    FOR_EACH (entry, square->form)
      orienter->slopes[entry->var] += (double)(visit.step * square->stiffness * entry->coef);
  }
  FOR_EACH (visit, orienter->visits)
    orienter->seen[literal_of(*visit)] = false;
}

/* Returns whether it reached a slope that cancels. */
static bool expand(Orienter *orienter, uint32_t parent) {
  const Visit from = orienter->visits.data[parent];
  const VertexSpan pairs = graph_neighbours(&orienter->pairs, from.var);
  spend(orienter->ctx, 20 * (Work)pairs.size);
  FOR_EACH (index, pairs) {
    const Square *square = &orienter->squares[*index];
    const Entry *form = square->form.data;
    const bool is_second = form[1].var == from.var;
    const int sign = from.direction * (int)form[is_second].coef;
    const Visit to = {form[!is_second].var, -sign * (int)form[!is_second].coef, parent, *index,
                      sign * stride(orienter, square)};
    if (!to.step || !is_in_range(square, square->aim + to.step) || orienter->seen[literal_of(to)] ||
        (orienter->seen[lit_not(literal_of(to))] && is_on_path(orienter, parent, to.var)))
      continue;
    orienter->seen[literal_of(to)] = true;
    PUSH(orienter->ctx, orienter->visits, to);
    if (to.direction * orienter->slopes[to.var] > orienter->weight)
      return true;
  }
  return false;
}

/* What a search reaches in vain stays marked, since no later one can get through it either. */
static bool cancel_slope(Orienter *orienter, Var var) {
  const Visit root = {.var = var, .direction = orienter->slopes[var] < 0 ? 1 : -1};
  if (fabs(orienter->slopes[var]) <= orienter->weight || orienter->seen[literal_of(root)])
    return false;
  orienter->seen[literal_of(root)] = true;
  orienter->visits.size = 0;
  PUSH(orienter->ctx, orienter->visits, root);
  for (uint32_t next = 0; next < orienter->visits.size; next++) {
    if (expand(orienter, next)) {
      turn_path(orienter);
      return true;
    }
  }
  return false;
}

void orient_pairs(Context *parent, Squares *squares, Var variables, double *slopes) {
  Context *ctx = context_child(parent);
  Edges arcs = {0};
  VECTOR(Ranked) weights = {0};
  for (uint32_t index = 0; index < squares->size; index++) {
    const Square *square = &squares->data[index];
    if (square->form.size != 2)
      continue;
    FOR_EACH (entry, square->form)
      PUSH(ctx, arcs, (Edge){entry->var, index});
    PUSH(ctx, weights, (Ranked){(double)square->stiffness / (square->aim % 2 ? 1 : 2), index});
  }
  sort_ranked(ctx, weights.data, weights.size);
  Orienter orienter = {.ctx = ctx,
                       .squares = squares->data,
                       .pairs = digraph_from_arcs(ctx, variables, arcs.data, arcs.size),
                       .weight = weights.size ? weights.data[weights.size / 2].key : INFINITY,
                       .seen = NEW_ARRAY(ctx, bool, 2 * (size_t)variables)};
  orienter.slopes = slopes;
  const Work deadline = work_done(ctx) + MOST_WORK;
  for (Var var = 0; var < variables; var++)
    while (work_done(ctx) < deadline && cancel_slope(&orienter, var))
      continue;
  context_free(ctx);
}
