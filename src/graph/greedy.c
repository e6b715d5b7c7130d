#include "graph/greedy.h"

#include <math.h>

#include "base/heap.h"

enum {
  HUB_DEGREE = 256,
  TICKS_PER_VERTEX = 120,
  TICKS_PER_SCORE = 50,
  CACHED_VERTICES = 1 << 14, /* In a larger graph, to touch a vertex is to miss the cache. */
  TICKS_PER_MISS = 200,
};
/* A sweep ranks the vertices in three classes, whose scores lie this far apart. */
static const double CLASS_GAP = 1e9;
static const double TIE_BREAK = 1e-3;

typedef struct Vertex {
  size_t first; /* Its neighbours, within the pool. */
  uint32_t size;
  uint32_t capacity;
  uint32_t stale;   /* A hub's list is tidied only now and then, and may hold this many extras. */
  uint32_t reached; /* The step at which the sweep met it, or 0. */
  int64_t fill;     /* The pairs of its neighbours that are not adjacent. */
  float bits;       /* The logarithm of its domain. */
  float chance;
  bool changed;
} Vertex;

typedef struct Greedy {
  Context *ctx;
  Strategy strategy;
  bool counts_fill;
  bool weighted;
  Work score_ticks;
  Vertex *vertices;
  Indices pool;
  uint64_t *marks; /* By vertex: the last stamp, or ELIMINATED. */
  uint64_t stamp;
  Indices changed;
  Heap queue;
} Greedy;

#define ELIMINATED UINT64_MAX

static VertexSpan neighbours_of(const Greedy *greedy, uint32_t vertex) {
  const Vertex *entry = &greedy->vertices[vertex];
  return (VertexSpan){greedy->pool.data + entry->first, entry->size};
}

static void add_neighbour(Greedy *greedy, uint32_t vertex, uint32_t neighbour) {
  Vertex *entry = &greedy->vertices[vertex];
  Indices *pool = &greedy->pool;
  if (entry->size == entry->capacity) {
    entry->capacity = 2 * entry->capacity + 4;
    RESERVE(greedy->ctx, *pool, pool->size + entry->capacity);
    memcpy(pool->data + pool->size, pool->data + entry->first, entry->size * sizeof(uint32_t));
    entry->first = pool->size;
    pool->size += entry->capacity;
  }
  pool->data[entry->first + entry->size++] = neighbour;
}

/* Drops eliminated and repeated neighbours, and leaves the others and the vertex itself marked. */
static void tidy_and_mark(Greedy *greedy, uint32_t vertex) {
  Vertex *entry = &greedy->vertices[vertex];
  uint32_t *list = greedy->pool.data + entry->first;
  uint64_t *marks = greedy->marks;
  const uint64_t stamp = ++greedy->stamp;
  const uint32_t size = entry->size;
  uint32_t kept = 0;
  marks[vertex] = stamp;
  for (uint32_t i = 0; i < size; i++) {
    if (marks[list[i]] < stamp) {
      marks[list[i]] = stamp;
      list[kept++] = list[i];
    }
  }
  entry->size = kept;
  entry->stale = 0;
  spend(greedy->ctx, 3 * (Work)size);
}

static void note_change(Greedy *greedy, uint32_t vertex) {
  if (!greedy->vertices[vertex].changed)
    greedy->changed.data[greedy->changed.size++] = vertex;
  greedy->vertices[vertex].changed = true;
}

static double weighted_degree(const Greedy *greedy, uint32_t vertex) {
  const VertexSpan neighbours = neighbours_of(greedy, vertex);
  if (!greedy->weighted || neighbours.size > HUB_DEGREE)
    return (double)neighbours.size;
  double bits = 0;
  FOR_EACH (neighbour, neighbours)
    bits += greedy->vertices[*neighbour].bits;
  return bits;
}

static double score(const Greedy *greedy, uint32_t vertex) {
  const Vertex *entry = &greedy->vertices[vertex];
  const Strategy *strategy = &greedy->strategy;
  const double degree = weighted_degree(greedy, vertex);
  const double scale = 1 + strategy->noise * entry->chance;
  switch (strategy->rule) {
  case RULE_DEGREE:
    return degree * scale;
  case RULE_FILL:
    return ((double)entry->fill + TIE_BREAK * degree) * scale;
  case RULE_MEAN_FILL:
    return ((double)entry->fill / (entry->size + 1) + TIE_BREAK * degree) * scale;
  case RULE_SWEEP:
    break;
  }
  if (degree <= strategy->threshold)
    return degree + TIE_BREAK * entry->chance - CLASS_GAP;
  if (entry->reached)
    return degree + strategy->patience * (entry->reached + entry->chance);
  return degree * scale + CLASS_GAP;
}

static void count_fill(Greedy *greedy, uint32_t vertex) {
  tidy_and_mark(greedy, vertex);
  const VertexSpan neighbours = neighbours_of(greedy, vertex);
  int64_t marked = 0;
  FOR_EACH (neighbour, neighbours) {
    const VertexSpan beyond = neighbours_of(greedy, *neighbour);
    FOR_EACH (other, beyond)
      marked += greedy->marks[*other] == greedy->stamp;
    spend(greedy->ctx, (Work)beyond.size);
  }
  /* Each edge among the neighbours was met twice, and the vertex itself once from each. */
  const int64_t degree = (int64_t)neighbours.size;
  greedy->vertices[vertex].fill = (degree * degree - marked) / 2;
}

/* Joins `vertex`, whose neighbours are marked, to `other`, and keeps every fill exact. */
static void add_counted_edge(Greedy *greedy, uint32_t vertex, uint32_t other) {
  const VertexSpan beyond = neighbours_of(greedy, other);
  int64_t common = 0;
  FOR_EACH (third, beyond) {
    if (greedy->marks[*third] == greedy->stamp) {
      common++;
      greedy->vertices[*third].fill--;
      note_change(greedy, *third);
    }
  }
  spend(greedy->ctx, 3 * (Work)beyond.size);
  greedy->vertices[vertex].fill += greedy->vertices[vertex].size - common;
  greedy->vertices[other].fill += (int64_t)beyond.size - common;
  add_neighbour(greedy, vertex, other);
  add_neighbour(greedy, other, vertex);
  greedy->marks[other] = greedy->stamp;
}

static void eliminate_counting_fill(Greedy *greedy, uint32_t vertex, VertexSpan separator) {
  FOR_EACH (member, separator) {
    tidy_and_mark(greedy, *member);
    FOR_EACH (other, separator)
      if (greedy->marks[*other] != greedy->stamp)
        add_counted_edge(greedy, *member, *other);
  }
  greedy->marks[vertex] = ELIMINATED;
  FOR_EACH (member, separator) {
    Vertex *entry = &greedy->vertices[*member];
    entry->fill -= (int64_t)entry->size - (int64_t)separator.size;
    tidy_and_mark(greedy, *member);
  }
}

static void eliminate_plainly(Greedy *greedy, uint32_t vertex, VertexSpan separator) {
  greedy->marks[vertex] = ELIMINATED;
  FOR_EACH (member, separator) {
    Vertex *entry = &greedy->vertices[*member];
    const bool lazy = entry->size > HUB_DEGREE && 2 * (entry->stale + separator.size) < entry->size;
    if (lazy)
      entry->stale += (uint32_t)separator.size;
    else
      tidy_and_mark(greedy, *member);
    FOR_EACH (other, separator)
      if (lazy ? other != member : greedy->marks[*other] != greedy->stamp)
        add_neighbour(greedy, *member, *other);
  }
}

static void eliminate(Greedy *greedy, uint32_t vertex, VertexSpan separator, uint32_t step) {
  const bool sweeping = greedy->queue.keys[vertex] < CLASS_GAP / 2;
  if (greedy->counts_fill)
    eliminate_counting_fill(greedy, vertex, separator);
  else
    eliminate_plainly(greedy, vertex, separator);
  FOR_EACH (member, separator) {
    note_change(greedy, *member);
    if (sweeping && !greedy->vertices[*member].reached)
      greedy->vertices[*member].reached = step + 1;
  }
  FOR_EACH (changed, greedy->changed) {
    greedy->vertices[*changed].changed = false;
    heap_set_key(&greedy->queue, *changed, -score(greedy, *changed));
  }
  spend(greedy->ctx, TICKS_PER_VERTEX + greedy->score_ticks * (Work)greedy->changed.size +
                         2 * (Work)(separator.size * separator.size));
  greedy->changed.size = 0;
}

static Greedy greedy_new(Context *ctx, const Graph *graph, const uint32_t *domains,
                         Strategy strategy, Random *random) {
  Greedy greedy = {
      .ctx = ctx,
      .strategy = strategy,
      .score_ticks = TICKS_PER_SCORE + (graph->vertices > CACHED_VERTICES ? TICKS_PER_MISS : 0),
      .counts_fill = strategy.rule == RULE_FILL || strategy.rule == RULE_MEAN_FILL,
      .vertices = NEW_ARRAY(ctx, Vertex, graph->vertices),
      .marks = NEW_ARRAY(ctx, uint64_t, graph->vertices),
  };
  APPEND(ctx, greedy.pool, graph->targets, graph_arcs(graph));
  RESERVE(ctx, greedy.changed, graph->vertices);
  heap_reserve(ctx, &greedy.queue, graph->vertices);
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    greedy.vertices[vertex] = (Vertex){
        .first = graph->starts[vertex],
        .size = graph_degree(graph, vertex),
        .capacity = graph_degree(graph, vertex),
        .bits = domains ? log2f((float)domains[vertex]) : 1,
        .chance = (float)random_unit(random),
    };
    greedy.weighted |= domains && domains[vertex] != domains[0];
  }
  spend(ctx, TICKS_PER_VERTEX * (Work)graph->vertices + (Work)graph_arcs(graph));
  return greedy;
}

static double bag_entries(const uint32_t *domains, uint32_t vertex, VertexSpan separator) {
  double entries = domains ? domains[vertex] : 2;
  FOR_EACH (member, separator)
    entries *= domains ? domains[*member] : 2;
  return entries;
}

Attempt greedy_attempt(Context *ctx, const Graph *graph, const OrderGoal *goal, Strategy strategy,
                       Random *random, Work until) {
  Greedy greedy = greedy_new(ctx, graph, goal->domains, strategy, random);
  Attempt attempt = {0};
  for (uint32_t vertex = 0; vertex < graph->vertices && work_done(ctx) <= until; vertex++) {
    if (greedy.counts_fill)
      count_fill(&greedy, vertex);
    heap_set_key(&greedy.queue, vertex, -score(&greedy, vertex));
    heap_push(&greedy.queue, vertex);
  }
  for (uint32_t step = 0; step < graph->vertices && work_done(ctx) <= until; step++) {
    const uint32_t vertex = heap_pop(&greedy.queue);
    tidy_and_mark(&greedy, vertex);
    const VertexSpan neighbours = neighbours_of(&greedy, vertex);
    attempt.width = MAX(attempt.width, (uint32_t)neighbours.size);
    attempt.cost += bag_entries(goal->domains, vertex, neighbours);
    if (attempt.width > goal->max_width || (goal->max_cost > 0 && attempt.cost > goal->max_cost))
      break;
    PUSH(ctx, attempt.vertices, vertex);
    lists_push(ctx, &attempt.separators, neighbours);
    eliminate(&greedy, vertex, lists_at(&attempt.separators, step), step);
  }
  return attempt;
}
