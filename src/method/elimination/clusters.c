#include "method/elimination/clusters.h"

#include "base/kernel.h"

enum { SHARE_BITS = 16, WHOLE_SHARE = 1 << SHARE_BITS };

double clusters_entries(const Plan *plan) {
  double entries = 0;
  for (uint32_t operation = 0; operation < plan_operations(plan); operation++)
    entries += plan_entries(plan, plan->factors + operation) * plan_values(plan, operation);
  return entries;
}

static uint32_t bucket_size(const Clusters *clusters, uint32_t step) {
  return clusters->firsts[step + 1] - clusters->firsts[step];
}

Clusters *clusters_new(Context *ctx, const Plan *plan, const Scaled *scaled) {
  const uint32_t count = plan_operations(plan);
  Clusters *clusters = NEW(ctx, Clusters);
  *clusters = (Clusters){.ctx = ctx,
                         .scaled = scaled,
                         .plan = *plan,
                         .clusters = NEW_ARRAY(ctx, Cluster, count),
                         .firsts = NEW_ARRAY(ctx, uint32_t, plan->steps + 1)};
  for (uint32_t i = 0; i + 1 < count; i++)
    clusters->firsts[plan->eliminated.data[i] + 1]++;
  for (uint32_t step = 0; step < plan->steps; step++)
    clusters->firsts[step + 1] += clusters->firsts[step];
  Word *table = NEW_ARRAY(ctx, Word, (size_t)clusters_entries(plan));
  for (uint32_t i = 0; i < count; i++) {
    Cluster *cluster = &clusters->clusters[i];
    Indices bag = {0};
    plan_bag(ctx, plan, i, &bag);
    cluster->scope = SPAN(bag);
    cluster->table = table;
    table += (size_t)scope_entries(plan->domains, cluster->scope);
    cluster->splits = bag.size && bucket_size(clusters, bag.data[0]) > 1;
    const VertexSpan inputs = lists_at(&plan->inputs, i);
    FOR_EACH (input, inputs) {
      if (*input >= plan->factors) {
        clusters->clusters[*input - plan->factors].parent = i;
        cluster->splits += clusters->clusters[*input - plan->factors].splits;
      }
    }
  }
  return clusters;
}

static void add_factors(Clusters *clusters, uint32_t index) {
  const Plan *plan = &clusters->plan;
  const Cluster *cluster = &clusters->clusters[index];
  const VertexSpan inputs = lists_at(&plan->inputs, index);
  FOR_EACH (input, inputs) {
    if (*input >= plan->factors)
      continue;
    projection_prepare(clusters->ctx, clusters->projections, plan->domains, cluster->scope,
                       lists_at(&plan->scopes, *input));
    projection_add(clusters->ctx, clusters->projections, cluster->table,
                   clusters->scaled->tables[*input], clusters->scaled->top);
  }
}

static VertexSpan shared_steps(Clusters *clusters, VertexSpan a, VertexSpan b) {
  clusters->shared.size = 0;
  for (size_t i = 0, j = 0; i < a.size && j < b.size;) {
    const uint32_t left = a.data[i];
    const uint32_t right = b.data[j];
    if (left == right)
      PUSH(clusters->ctx, clusters->shared, left);
    i += left <= right;
    j += right <= left;
  }
  return SPAN(clusters->shared);
}

/* Turns two margins into the changes after which the first has `share` of their sum. */
KERNEL_BODY void divide_body(Word *restrict first, Word *restrict second, size_t entries,
                             Word share, Word top) {
  for (size_t i = 0; i < entries; i++) {
    const Word sum = first[i] + second[i];
    const Word part = (sum >> SHARE_BITS) * share + ((sum % WHOLE_SHARE) * share >> SHARE_BITS);
    const Word change = part - first[i];
    first[i] = sum >= top ? top : change;
    second[i] = sum >= top ? top : -change;
  }
}

DEFINE_KERNEL(void, divide, (Word * first, Word *second, size_t entries, Word share, Word top),
              divide_body(first, second, entries, share, top))

/* Moves costs between two clusters, so that for each value of their common steps the first has
 * `share` of the least that both cost together. A cluster that is not `projected` counts as 0. */
static void shift_costs(Clusters *clusters, const uint32_t indices[2], const bool projected[2],
                        Word share) {
  Context *ctx = clusters->ctx;
  const Cluster *pair[] = {&clusters->clusters[indices[0]], &clusters->clusters[indices[1]]};
  const VertexSpan shared = shared_steps(clusters, pair[0]->scope, pair[1]->scope);
  const size_t entries = (size_t)scope_entries(clusters->plan.domains, shared);
  const Word top = clusters->scaled->top;
  Word *margins[2];
  for (size_t i = 0; i < 2; i++) {
    RESERVE(ctx, clusters->margins[i], entries);
    margins[i] = clusters->margins[i].data;
    projection_prepare(ctx, &clusters->projections[i], clusters->plan.domains, pair[i]->scope,
                       shared);
    if (projected[i])
      projection_least(ctx, &clusters->projections[i], pair[i]->table, margins[i]);
    else
      memset(margins[i], 0, entries * sizeof(Word));
  }
  divide[vector_level(ctx)](margins[0], margins[1], entries, share, top);
  spend(ctx, (Work)entries / 2);
  for (size_t i = 0; i < 2; i++)
    projection_add(ctx, &clusters->projections[i], pair[i]->table, margins[i], top);
}

static void pass_up(Clusters *clusters, uint32_t child) {
  const uint32_t pair[] = {child, clusters->clusters[child].parent};
  shift_costs(clusters, pair, (const bool[]){true, false}, 0);
}

/* The child has passed up all that it could, so its margin is 0. */
static void pass_down(Clusters *clusters, uint32_t child, Word share) {
  const uint32_t pair[] = {child, clusters->clusters[child].parent};
  shift_costs(clusters, pair, (const bool[]){false, true}, share);
}

static void even_out(Clusters *clusters, uint32_t step) {
  const uint32_t first = clusters->firsts[step];
  for (uint32_t i = clusters->firsts[step + 1]; i > first; i--)
    for (uint32_t j = i - 1; j > first; j--)
      shift_costs(clusters, (const uint32_t[]){j - 1, i - 1}, (const bool[]){true, true},
                  WHOLE_SHARE / 2);
}

static void step_forward(Clusters *clusters, uint32_t step) {
  const uint32_t end = clusters->firsts[step + 1];
  for (uint32_t i = clusters->firsts[step]; i < end && !clusters->passes; i++)
    add_factors(clusters, i);
  even_out(clusters, step);
  for (uint32_t i = clusters->firsts[step]; i < end; i++)
    if (!clusters->passes || clusters->clusters[i].splits)
      pass_up(clusters, i);
}

/* A cluster hands all that it can to its children, by the split buckets below each. */
static void step_backward(Clusters *clusters, uint32_t step) {
  const Plan *plan = &clusters->plan;
  for (uint32_t i = clusters->firsts[step]; i < clusters->firsts[step + 1]; i++) {
    const VertexSpan inputs = lists_at(&plan->inputs, i);
    uint64_t claims = clusters->clusters[i].splits - (bucket_size(clusters, step) > 1);
    FOR_EACH (input, inputs) {
      const uint32_t child = *input - plan->factors;
      const uint64_t claim = *input >= plan->factors ? clusters->clusters[child].splits : 0;
      if (claim)
        pass_down(clusters, child, (Word)(WHOLE_SHARE * claim / claims));
      claims -= claim;
    }
  }
}

bool clusters_pass(Clusters *clusters, Work until) {
  const uint32_t steps = clusters->plan.steps;
  for (; clusters->position < steps; clusters->position++) {
    if (work_done(clusters->ctx) >= until)
      return false;
    if (clusters->passes % 2)
      step_backward(clusters, steps - 1 - clusters->position);
    else
      step_forward(clusters, clusters->position);
  }
  if (!clusters->passes)
    add_factors(clusters, clusters->firsts[steps]);
  clusters->position = 0;
  clusters->passes++;
  return true;
}

Word clusters_bound(const Clusters *clusters) {
  return clusters->clusters[clusters->firsts[clusters->plan.steps]].table[0];
}
