#include "eliminate/plan.h"

#include <math.h>

#include "base/heap.h"
#include "base/options.h"
#include "base/sort.h"

enum {
  GATHER_FROM = 1 << 10,    /* In smaller buckets, gathering does not pay. */
  GATHER_DIVISOR = 16,      /* A gathered table is this much smaller than its bucket, */
  GATHER_ENTRIES = 1 << 19, /* and stays in the cache. */
  MANY_TABLES = 32,
  OPEN_PARTS = 64, /* A table may join only the newest parts of a partition. */
  TICKS_PER_TABLE = 40,
};

typedef struct BucketPart {
  Indices scope;
  Indices tables;
} BucketPart;

typedef struct Planner {
  Context *ctx; /* The plan's. */
  Context *scratch;
  Plan plan;
  uint32_t *heads; /* By step, and one for the constants: the first table in its bucket. */
  Indices next;    /* By table: the next in its bucket. */
  Indices bucket;
  Indices scope;
  Indices merged;
  VECTOR(Ranked) ranking;
  VECTOR(BucketPart) parts; /* They are reused, so only the first `part_count` are in use. */
  size_t part_count;
  Heap queue;
} Planner;

static VertexSpan scope_of(const Planner *planner, uint32_t table) {
  return lists_at(&planner->plan.scopes, table);
}

/* Leaves the union in `merged`. */
static VertexSpan unite(Planner *planner, VertexSpan a, VertexSpan b) {
  Indices *merged = &planner->merged;
  RESERVE(planner->scratch, *merged, a.size + b.size + 1);
  merged->size = 0;
  for (size_t i = 0, j = 0; i < a.size || j < b.size;) {
    const uint32_t left = i < a.size ? a.data[i] : NO_VERTEX;
    const uint32_t right = j < b.size ? b.data[j] : NO_VERTEX;
    merged->data[merged->size++] = MIN(left, right);
    i += left <= right;
    j += right <= left;
  }
  spend(planner->ctx, 4 * (Work)(merged->size + 1));
  return SPAN(*merged);
}

static VertexSpan joint_scope(Planner *planner, VertexSpan tables) {
  RESERVE(planner->scratch, planner->scope, 1);
  planner->scope.size = 0;
  FOR_EACH (table, tables) {
    unite(planner, SPAN(planner->scope), scope_of(planner, *table));
    SWAP(planner->scope, planner->merged);
  }
  return SPAN(planner->scope);
}

static uint32_t add_table(Planner *planner, VertexSpan scope) {
  lists_push(planner->ctx, &planner->plan.scopes, scope);
  PUSH(planner->scratch, planner->next, NO_VERTEX);
  spend(planner->ctx, TICKS_PER_TABLE);
  return (uint32_t)planner->next.size - 1;
}

static void put_in_bucket(Planner *planner, uint32_t table) {
  const VertexSpan scope = scope_of(planner, table);
  uint32_t *head = &planner->heads[scope.size ? scope.data[0] : planner->plan.steps];
  planner->next.data[table] = *head;
  *head = table;
}

static uint32_t add_operation(Planner *planner, VertexSpan inputs, uint32_t eliminated) {
  const VertexSpan scope = joint_scope(planner, inputs);
  const size_t skipped = eliminated != NO_VERTEX;
  lists_push(planner->ctx, &planner->plan.inputs, inputs);
  PUSH(planner->ctx, planner->plan.eliminated, eliminated);
  return add_table(planner, (VertexSpan){scope.data + skipped, scope.size - skipped});
}

/* Combines the two smallest tables, the older ones among equals, until two are left. */
static void pair_up(Planner *planner) {
  Indices *bucket = &planner->bucket;
  const uint32_t size = (uint32_t)bucket->size;
  if (size <= 2)
    return;
  const double age = 0.5 / size;
  heap_reserve(planner->scratch, &planner->queue, 2 * size);
  for (uint32_t i = 0; i < 2 * size - 2; i++) {
    if (i >= size) {
      const uint32_t first = bucket->data[heap_pop(&planner->queue)];
      const uint32_t second = bucket->data[heap_pop(&planner->queue)];
      PUSH(planner->scratch, *bucket, add_operation(planner, SPAN_OF(first, second), NO_VERTEX));
    }
    heap_set_key(&planner->queue, i, -plan_entries(&planner->plan, bucket->data[i]) - age * i);
    heap_push(&planner->queue, i);
  }
  const uint32_t first = bucket->data[heap_pop(&planner->queue)];
  bucket->data[1] = bucket->data[heap_pop(&planner->queue)];
  bucket->data[0] = first;
  bucket->size = 2;
}

/* The part that the scope makes grow least within the limit, or else a new one. */
static BucketPart *choose_part(Planner *planner, VertexSpan scope, double limit) {
  const uint32_t *domains = planner->plan.domains;
  BucketPart *best = NULL;
  double least_growth = INFINITY;
  for (size_t i = planner->part_count - MIN(planner->part_count, OPEN_PARTS);
       i < planner->part_count; i++) {
    BucketPart *part = &planner->parts.data[i];
    const double entries = scope_entries(domains, unite(planner, SPAN(part->scope), scope));
    const double growth = entries / scope_entries(domains, SPAN(part->scope));
    if (entries <= limit && growth < least_growth) {
      best = part;
      least_growth = growth;
    }
  }
  if (best)
    return best;
  if (planner->part_count == planner->parts.size)
    PUSH(planner->scratch, planner->parts, (BucketPart){0});
  best = &planner->parts.data[planner->part_count++];
  best->scope.size = 0;
  best->tables.size = 0;
  return best;
}

/* Divides the bucket into parts of at most `limit` entries, placing the largest tables first. */
static void partition(Planner *planner, double limit) {
  planner->ranking.size = 0;
  planner->part_count = 0;
  FOR_EACH (table, planner->bucket)
    PUSH(planner->scratch, planner->ranking,
         (Ranked){-plan_entries(&planner->plan, *table), *table});
  sort_ranked(planner->scratch, planner->ranking.data, planner->ranking.size);
  FOR_EACH (ranked, planner->ranking) {
    BucketPart *part = choose_part(planner, scope_of(planner, ranked->item), limit);
    PUSH(planner->scratch, part->tables, ranked->item);
    unite(planner, SPAN(part->scope), scope_of(planner, ranked->item));
    SWAP(part->scope, planner->merged);
  }
}

static void gather_parts(Planner *planner, double limit) {
  partition(planner, limit);
  planner->bucket.size = planner->part_count;
  for (size_t i = 0; i < planner->part_count; i++) {
    const VertexSpan tables = SPAN(planner->parts.data[i].tables);
    planner->bucket.data[i] =
        tables.size == 1 ? tables.data[0] : add_operation(planner, tables, NO_VERTEX);
  }
}

/* Many tables are gathered twice, so that few are added at the larger size. */
static void gather(Planner *planner) {
  const Indices *bucket = &planner->bucket;
  if (bucket->size <= 2)
    return;
  const double entries = scope_entries(planner->plan.domains, joint_scope(planner, SPAN(*bucket)));
  if (entries < GATHER_FROM)
    return;
  const double limit = fmin(entries / GATHER_DIVISOR, GATHER_ENTRIES);
  if (bucket->size > MANY_TABLES && limit > GATHER_FROM * GATHER_DIVISOR)
    gather_parts(planner, limit / MANY_TABLES);
  gather_parts(planner, limit);
}

static void plan_bucket(Planner *planner, uint32_t step, PlanKind kind, double limit) {
  planner->bucket.size = 0;
  for (uint32_t table = planner->heads[step]; table != NO_VERTEX; table = planner->next.data[table])
    PUSH(planner->scratch, planner->bucket, table);
  if (kind == PLAN_PAIRWISE)
    pair_up(planner);
  else if (kind == PLAN_GATHERED)
    gather(planner);
  if (step == planner->plan.steps) {
    add_operation(planner, SPAN(planner->bucket), NO_VERTEX);
  } else if (kind == PLAN_MINI_BUCKETS) {
    partition(planner, limit);
    for (size_t i = 0; i < planner->part_count; i++)
      put_in_bucket(planner, add_operation(planner, SPAN(planner->parts.data[i].tables), step));
  } else if (planner->bucket.size) {
    put_in_bucket(planner, add_operation(planner, SPAN(planner->bucket), step));
  }
}

/* A plan with no operations yet. */
static Plan plan_of_factors(Context *ctx, CostNetwork *network, const Order *order) {
  const uint32_t steps = (uint32_t)network->domains.size;
  Plan plan = {.network = network,
               .order = order,
               .steps = steps,
               .domains = NEW_ARRAY(ctx, uint32_t, steps),
               .factors = (uint32_t)network->factors.size};
  for (uint32_t step = 0; step < steps; step++)
    plan.domains[step] = network->domains.data[order->vertices[step]];
  for (uint32_t factor = 0; factor < plan.factors; factor++) {
    const VertexSpan nodes = lists_at(&network->scopes, factor);
    lists_push(ctx, &plan.scopes, nodes);
    uint32_t *scope = plan.scopes.lits.data + plan.scopes.lits.size - nodes.size;
    for (size_t i = 0; i < nodes.size; i++)
      scope[i] = order->step_of[nodes.data[i]];
    sort_indices(ctx, scope, nodes.size);
    spend(ctx, TICKS_PER_TABLE);
  }
  return plan;
}

Plan plan_new(Context *ctx, CostNetwork *network, const Order *order, PlanKind kind, double limit) {
  Planner planner = {
      .ctx = ctx, .scratch = context_child(ctx), .plan = plan_of_factors(ctx, network, order)};
  const uint32_t steps = planner.plan.steps;
  planner.heads = NEW_ARRAY(planner.scratch, uint32_t, steps + 1);
  memset(planner.heads, UINT8_MAX, (steps + 1) * sizeof(uint32_t));
  RESIZE(planner.scratch, planner.next, planner.plan.factors);
  for (uint32_t factor = 0; factor < planner.plan.factors; factor++)
    put_in_bucket(&planner, factor);
  for (uint32_t step = 0; step <= steps; step++)
    plan_bucket(&planner, step, kind, limit);
  context_free(planner.scratch);
  return planner.plan;
}

double plan_memory(const Context *ctx) {
  static const double megabyte = 1 << 20;
  const double allowed = (double)ctx->options->elimination_memory * megabyte;
  return fmin(allowed, (double)memory_available(ctx) / 2) / (double)ctx->options->threads;
}

void plan_bag(Context *ctx, const Plan *plan, uint32_t operation, Indices *bag) {
  const VertexSpan scope = lists_at(&plan->scopes, plan->factors + operation);
  bag->size = 0;
  if (plan->eliminated.data[operation] != NO_VERTEX)
    PUSH(ctx, *bag, plan->eliminated.data[operation]);
  APPEND(ctx, *bag, scope.data, scope.size);
}

void plan_tabulate(const Plan *plan, uint32_t factor, Cost *table) {
  CostNetwork *network = plan->network;
  const VertexSpan scope = lists_at(&plan->scopes, factor);
  network->nodes.size = 0;
  FOR_EACH (step, scope)
    PUSH(network->ctx, network->nodes, plan->order->vertices[*step]);
  network_tabulate(network, factor, SPAN(network->nodes), table);
}

void plan_assignment(const Plan *plan, const uint32_t *step_values, bool *values) {
  for (Var var = 0; var < plan->network->variables; var++) {
    const Indicator indicator = plan->network->indicators[var];
    values[var] = indicator_holds(indicator, step_values[plan->order->step_of[indicator.node]]);
  }
}
