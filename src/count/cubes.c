#include "count/cubes.h"

#include "base/heap.h"
#include "base/options.h"
#include "count/counter.h"

/* A guide for cubes cannot change later, so it gets this many first efforts. */
enum { GUIDE_EFFORTS = 8 };

static size_t partition(Context *ctx, const Query *query, Cubes *made, LitSpan stem,
                        uint32_t wanted) {
  Context *scratch = context_child(ctx);
  Descent *descent = descent_new(scratch, query, &made->guide, cache_new(scratch, 0));
  LitLists nodes = {0};
  Var *forks = NEW_ARRAY(scratch, Var, 2 * (size_t)wanted + 1); /* By node. */
  Heap leaves = {0};
  heap_reserve(scratch, &leaves, 2 * wanted + 1);
  Lits cube = {0};
  lists_push(scratch, &nodes, stem);
  for (uint32_t forked = 0;;) {
    while (forked < lists_size(&nodes)) {
      const uint32_t node = forked++;
      const Fork fork = descent_fork(descent, lists_at(&nodes, node));
      forks[node] = fork.var;
      heap_set_key(&leaves, node, fork.var == NO_VAR ? 0 : fork.size);
      heap_push(&leaves, node);
    }
    if (leaves.size >= wanted || forks[leaves.items[0]] == NO_VAR)
      break;
    const uint32_t node = heap_pop(&leaves);
    const LitSpan parent = lists_at(&nodes, node);
    cube.size = 0;
    APPEND(scratch, cube, parent.data, parent.size);
    PUSH(scratch, cube, make_lit(forks[node], false));
    lists_push(scratch, &nodes, SPAN(cube));
    LAST(cube) = lit_not(LAST(cube));
    lists_push(scratch, &nodes, SPAN(cube));
  }
  const size_t count = leaves.size;
  while (leaves.size)
    lists_push(ctx, &made->cubes, lists_at(&nodes, heap_pop(&leaves)));
  context_free(scratch);
  return count;
}

Cubes make_cubes(Context *ctx, const Query *query, uint32_t wanted) {
  Cubes made = {.guide = guide_new(ctx, query, GUIDE_EFFORTS * first_effort(query))};
  partition(ctx, query, &made, EMPTY_SPAN, wanted);
  return made;
}

size_t cubes_refine(Context *ctx, const Query *query, Cubes *made, size_t index, uint32_t wanted) {
  return partition(ctx, query, made, lists_at(&made->cubes, index), wanted);
}

void note_closed_cube(Statistics *statistics, Work work) {
  statistics->cube_microseconds += work / MICROSECOND;
  if (work < 10 * MILLISECOND)
    statistics->cubes_under_10ms++;
  else if (work < 1000 * MILLISECOND)
    statistics->cubes_under_1s++;
  else
    statistics->cubes_over_1s++;
}
