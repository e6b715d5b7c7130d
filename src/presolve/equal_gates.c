/* Two literals that are each the conjunction of the same inputs are equivalent. Probing cannot see
 * that, since nothing follows from a conjunction that is false. Both implications follow by unit
 * propagation, so a proof needs two lines for each. */
#include "base/options.h"
#include "base/random.h"
#include "base/sort.h"
#include "graph/components.h"
#include "model/simplify.h"
#include "presolve/linear.h"

enum { MOST_INPUTS = 16 };

/* A term of F is the inputs and the negated output. */
typedef struct Gate {
  uint64_t hash; /* Of the inputs. */
  uint32_t term;
  Lit output;
} Gate;

typedef VECTOR(Gate) Gates;

DEFINE_SORT(sort_by_inputs, Gate, a.hash < b.hash)

/* The terms of F that have two literals, in a hash table. */
typedef struct Pairs {
  uint64_t *keys; /* 0 where there is none. */
  size_t mask;
  uint32_t *counts; /* By literal. */
} Pairs;

static uint64_t pair_key(Lit a, Lit b) {
  return (uint64_t)MIN(a, b) << 32 | MAX(a, b);
}

static uint64_t *pair_slot(const Pairs *pairs, uint64_t key) {
  size_t slot = mix64(key) & pairs->mask;
  while (pairs->keys[slot] && pairs->keys[slot] != key)
    slot = (slot + 1) & pairs->mask;
  return &pairs->keys[slot];
}

static Pairs find_pairs(Context *ctx, const Problem *problem) {
  const LitLists *terms = &problem->forbidden;
  size_t count = 0;
  for (size_t i = 0; i < lists_size(terms); i++)
    count += lists_at(terms, i).size == 2;
  size_t slots = 1;
  while (slots <= 3 * count / 2)
    slots *= 2;
  Pairs pairs = {NEW_ARRAY(ctx, uint64_t, slots), slots - 1,
                 NEW_ARRAY(ctx, uint32_t, 2 * (size_t)problem->variables)};
  for (size_t i = 0; i < lists_size(terms); i++) {
    const LitSpan term = lists_at(terms, i);
    if (term.size != 2)
      continue;
    const uint64_t key = pair_key(term.data[0], term.data[1]);
    *pair_slot(&pairs, key) = key;
    pairs.counts[term.data[0]]++;
    pairs.counts[term.data[1]]++;
    spend(ctx, 40);
  }
  return pairs;
}

/* Adds the gate, if the output implies each other literal of the term. */
static void try_gate(Context *ctx, const Pairs *pairs, LitSpan term, Gate gate, Gates *gates) {
  FOR_EACH (input, term) {
    if (*input == lit_not(gate.output))
      continue;
    spend(ctx, 30);
    if (!*pair_slot(pairs, pair_key(gate.output, lit_not(*input))))
      return;
    gate.hash += mix64(*input + 1);
  }
  PUSH(ctx, *gates, gate);
}

static Gates find_gates(Context *ctx, const Problem *problem) {
  const Pairs pairs = find_pairs(ctx, problem);
  Gates gates = {0};
  for (uint32_t i = 0; i < lists_size(&problem->forbidden); i++) {
    const LitSpan term = lists_at(&problem->forbidden, i);
    for (size_t k = 0; term.size > 2 && term.size <= MOST_INPUTS + 1 && k < term.size; k++)
      if (pairs.counts[lit_not(term.data[k])] >= term.size - 1)
        try_gate(ctx, &pairs, term, (Gate){0, i, lit_not(term.data[k])}, &gates);
    spend(ctx, 4 * (Work)term.size);
  }
  return gates;
}

static bool have_same_inputs(const LitLists *terms, Gate first, Gate second) {
  const LitSpan a = lists_at(terms, first.term);
  const LitSpan b = lists_at(terms, second.term);
  for (size_t i = 0, j = 0, left = a.size - 1; a.size == b.size && left > 0; left--) {
    i += a.data[i] == lit_not(first.output);
    j += b.data[j] == lit_not(second.output);
    if (a.data[i++] != b.data[j++])
      return false;
  }
  return a.size == b.size;
}

/* Returns the number of merges, or -1 if a literal is equivalent to its negation. */
static int64_t merge_outputs(const LitLists *terms, const Gates *gates, UnionFind *equal) {
  int64_t merges = 0;
  for (size_t i = 1; i < gates->size; i++) {
    const Gate first = gates->data[i - 1];
    const Gate second = gates->data[i];
    if (first.hash != second.hash || !have_same_inputs(terms, first, second))
      continue;
    if (union_find_root(equal, first.output) == union_find_root(equal, lit_not(second.output)))
      return -1;
    merges += union_find_join(equal, first.output, second.output);
    union_find_join(equal, lit_not(first.output), lit_not(second.output));
  }
  return merges;
}

static bool has_long_term(const LitLists *terms) {
  return terms->lits.size > 2 * lists_size(terms);
}

bool reduce_by_gates(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  if (!reduction->ctx->options->equal_gates || !has_long_term(&problem->forbidden))
    return false;
  Context *ctx = context_child(reduction->ctx);
  Gates gates = find_gates(ctx, problem);
  sort_by_inputs(ctx, gates.data, gates.size);
  UnionFind equal = union_find_new(ctx, 2 * problem->variables);
  const int64_t merges = merge_outputs(&problem->forbidden, &gates, &equal);
  if (merges < 0) {
    reduction_refute(reduction);
  } else if (merges) {
    Lit *image = NEW_ARRAY(ctx, Lit, problem->variables);
    for (Var var = 0; var < problem->variables; var++)
      image[var] = union_find_root(&equal, make_lit(var, false));
    reduction_substitute(reduction, image);
    ctx->statistics->equal_gates += merges;
  }
  context_free(ctx);
  return merges != 0;
}
