#include "model/repeated.h"

#include "base/bitset.h"
#include "base/random.h"

/* Each term has one bit of the mesh of its last variable. Neighbours in F have near ones. */
typedef struct Mesh {
  uint64_t once;
  uint64_t twice;
} Mesh;

static uint64_t bit_of(LitSpan term) {
  uint64_t hash = 0;
  FOR_EACH (lit, term)
    hash = 1000003 * hash + *lit;
  return UINT64_C(1) << mix64(hash) % WORD_BITS;
}

static Mesh *sieve(Context *ctx, const Problem *problem) {
  Mesh *meshes = NEW_ARRAY(ctx, Mesh, problem->variables);
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    const LitSpan term = lists_at(&problem->forbidden, i);
    Mesh *mesh = &meshes[lit_var(LAST(term))];
    const uint64_t bit = bit_of(term);
    mesh->twice |= mesh->once & bit;
    mesh->once |= bit;
    spend(ctx, 6 + (Work)term.size);
  }
  return meshes;
}

void drop_repeated_terms(Context *ctx, Problem *problem) {
  LitLists *terms = &problem->forbidden;
  const size_t count = lists_size(terms);
  if (count < 2)
    return;
  const Mesh *meshes = sieve(ctx, problem);
  TermTable *known = table_new(ctx);
  uint32_t distinct = 0;
  size_t kept = 0;
  uint32_t length = 0;
  for (size_t i = 0, first = 0; i < count; i++) {
    const LitSpan term = {terms->lits.data + first, terms->ends.data[i] - first};
    first += term.size;
    spend(ctx, 6 + (Work)term.size);
    if (meshes[lit_var(LAST(term))].twice & bit_of(term)) {
      if (table_intern(known, term) < distinct)
        continue;
      distinct++;
    }
    FOR_EACH (lit, term)
      terms->lits.data[length++] = *lit;
    terms->ends.data[kept] = length;
    problem->forbidden_origins.data[kept++] = problem->forbidden_origins.data[i];
  }
  lists_truncate(terms, kept);
  problem->forbidden_origins.size = kept;
}
