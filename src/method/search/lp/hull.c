#include "method/search/lp/hull.h"

#include <math.h>

#include "base/bitset.h"
#include "base/sort.h"
#include "method/search/lp/program.h"

enum { MOST_SOLUTIONS = 60, MOST_STEPS = 5000 };
#define LEAST_VIOLATION 1e-3

typedef struct Packing {
  uint32_t items; /* By rank. */
  uint32_t next;
  int64_t room;
  double profit;
} Packing;

/* The most that the packing can earn from its next item on, if items could be split. */
static double outlook_of(const SmallKnapsack *knapsack, const Ranked *order, const double *profits,
                         Packing packing) {
  for (uint32_t rank = packing.next; rank < knapsack->size; rank++) {
    const int64_t weight = knapsack->weights[order[rank].item];
    if (weight > packing.room)
      return packing.profit - order[rank].key * (double)packing.room;
    packing.room -= weight;
    packing.profit += profits[order[rank].item];
  }
  return packing.profit;
}

/* The items of the best solution, if that earns more than 1; else 0. Depth-first search. */
static uint32_t best_solution(Context *ctx, const SmallKnapsack *knapsack, const double *profits) {
  Ranked order[MOST_HULL_ITEMS];
  for (uint32_t item = 0; item < knapsack->size; item++)
    order[item] = (Ranked){-MAX(profits[item], 0) / (double)knapsack->weights[item], item};
  sort_ranked(ctx, order, knapsack->size);
  Packing stack[MOST_HULL_ITEMS + 1] = {{.room = knapsack->capacity}};
  Packing best = {.profit = 1 + 1e-6};
  Work steps = 0;
  for (size_t depth = 1; depth && steps < MOST_STEPS; steps++) {
    Packing packing = stack[--depth];
    best = packing.profit > best.profit ? packing : best;
    if (packing.next == knapsack->size ||
        outlook_of(knapsack, order, profits, packing) <= best.profit)
      continue;
    const uint32_t rank = packing.next++;
    stack[depth++] = packing;
    packing.items |= 1U << rank;
    packing.room -= knapsack->weights[order[rank].item];
    packing.profit += profits[order[rank].item];
    if (packing.room >= 0)
      stack[depth++] = packing;
  }
  spend(ctx, 200 + 20 * steps);
  uint32_t items = 0;
  for (uint32_t rank = 0; rank < knapsack->size; rank++) {
    const int64_t weight = knapsack->weights[order[rank].item];
    const bool added = best.items && !(best.items >> rank & 1) && weight <= best.room;
    best.room -= added ? weight : 0;
    items |= (uint32_t)(added || best.items >> rank & 1) << order[rank].item;
  }
  return items;
}

/* The multiple of the profits, up to `largest`, that is nearest to being whole. */
static void make_whole(const double *point, uint32_t size, int64_t largest, int64_t *profits) {
  int64_t best = 1;
  double least = INFINITY;
  for (int64_t factor = 1; factor <= largest && least > 1e-6; factor++) {
    double error = 0;
    for (uint32_t item = 0; item < size; item++)
      error += fabs(point[item] - floor(point[item] * (double)factor + 0.5) / (double)factor);
    best = error < least ? factor : best;
    least = MIN(least, error);
  }
  for (uint32_t item = 0; item < size; item++)
    profits[item] = llround(point[item] * (double)best);
}

static bool generate_rows(Context *ctx, const SmallKnapsack *knapsack, Program *program) {
  const ProgramGoal goal = {-1 - LEAST_VIOLATION, 1e-4, 100, UNLIMITED_WORK};
  for (uint32_t row = 0; row < MOST_SOLUTIONS; row++) {
    if (program_solve(program, goal) != PROGRAM_OPTIMAL)
      return false;
    uint32_t items = best_solution(ctx, knapsack, program_point(program));
    if (!items)
      break;
    Nonzero entries[MOST_HULL_ITEMS];
    size_t size = 0;
    for (; items; items &= items - 1)
      entries[size++] = (Nonzero){1, word_first(items)};
    program_add_row(program, row, entries, size, -INFINITY, 1);
  }
  return true;
}

bool hull_separate(Context *parent, const SmallKnapsack *knapsack, int64_t largest,
                   int64_t *profits) {
  Context *ctx = context_child(parent);
  Program *program = program_new(ctx, knapsack->size);
  program_reserve_rows(program, knapsack->size);
  for (uint32_t item = 0; item < knapsack->size; item++)
    program_set_cost(program, item, -knapsack->point[item]);
  const bool violated = generate_rows(ctx, knapsack, program);
  if (violated)
    make_whole(program_point(program), knapsack->size, largest, profits);
  context_free(ctx);
  return violated;
}
