#include "method/search/orbits.h"

#include "engine/engine.h"

/* A few random elements generate almost any group. */
enum { RANDOM_ELEMENTS = 5 };
#define UNREACHED UINT32_MAX

Orbits *orbits_new(Context *ctx, Var variables) {
  const uint32_t literals = 2 * variables;
  Orbits *orbits = NEW(ctx, Orbits);
  *orbits = (Orbits){.ctx = ctx, .sets = union_find_new(ctx, literals)};
  orbits->next = COPY_ARRAY(ctx, Lit, orbits->sets.parents, literals);
  orbits->images = COPY_ARRAY(ctx, Lit, orbits->sets.parents, literals);
  return orbits;
}

void orbits_find(Orbits *orbits, const Group *group) {
  Lit *next = orbits->next;
  FOR_EACH (lit, orbits->moved) {
    next[*lit] = orbits->sets.parents[*lit] = *lit;
  }
  orbits->moved.size = 0;
  for (size_t i = 0; i < group->lits.size; i += 2) {
    const Lit *pair = group->lits.data + i;
    if (!union_find_join(&orbits->sets, pair[0], pair[1]))
      continue;
    for (size_t side = 0; side < 2; side++)
      if (next[pair[side]] == pair[side])
        PUSH(orbits->ctx, orbits->moved, pair[side]);
    SWAP(next[pair[0]], next[pair[1]]);
  }
  spend(orbits->ctx, 8 * (Work)group->lits.size);
}

void orbits_spread(const Orbits *orbits, const int8_t *values, Lits *implied) {
  FOR_EACH (lit, orbits->moved) {
    if (values[*lit] == IS_TRUE)
      for (Lit image = orbits->next[*lit]; values[image] != IS_TRUE; image = orbits->next[image])
        PUSH(orbits->ctx, *implied, image);
  }
  spend(orbits->ctx, 4 * (Work)orbits->moved.size);
}

/* How the generators lead from one literal to each of its images: a Schreier tree. */
typedef struct Transversal {
  uint32_t *generators; /* By literal: the last one on the way, */
  Lit *previous;        /* and where it started. */
} Transversal;

static Transversal transversal_from(Context *ctx, const Orbits *orbits, const Group *group,
                                    Lit root) {
  const Transversal tree = {NEW_ARRAY(ctx, uint32_t, orbits->sets.size),
                            NEW_ARRAY(ctx, Lit, orbits->sets.size)};
  FOR_EACH (lit, orbits->moved) {
    tree.generators[*lit] = *lit == root ? 0 : UNREACHED;
  }
  for (bool grown = true; grown;) {
    grown = false;
    for (uint32_t index = 0; index < lists_size(group); index++) {
      const LitSpan pairs = lists_at(group, index);
      for (const Lit *pair = pairs.data; pair < pairs.data + pairs.size; pair += 2) {
        if (tree.generators[pair[0]] == UNREACHED || tree.generators[pair[1]] != UNREACHED)
          continue;
        tree.generators[pair[1]] = index;
        tree.previous[pair[1]] = pair[0];
        grown = true;
      }
    }
    spend(ctx, 2 * (Work)group->lits.size);
  }
  return tree;
}

/* Has the generator act before `images` does. */
static void prepend(Orbits *orbits, LitSpan pairs, Lit *scratch) {
  for (size_t i = 0; i < pairs.size; i += 2)
    scratch[i / 2] = orbits->images[pairs.data[i + 1]];
  for (size_t i = 0; i < pairs.size; i += 2)
    orbits->images[pairs.data[i]] = scratch[i / 2];
  spend(orbits->ctx, 20 + 2 * (Work)pairs.size);
}

/* Walks `images` on at random, and then back along the tree until it fixes the root. */
static void wander(Orbits *orbits, const Group *group, Transversal tree, Lit root, Lit *scratch) {
  enum { LEAST_STEPS = 8 };
  const uint32_t count = (uint32_t)lists_size(group);
  for (uint32_t steps = count + LEAST_STEPS + random_bit(&orbits->random); steps > 0; steps--)
    prepend(orbits, lists_at(group, random_below(&orbits->random, count)), scratch);
  Lit source = root;
  while (orbits->images[source] != root)
    source = orbits->next[source];
  for (; source != root; source = tree.previous[source])
    prepend(orbits, lists_at(group, tree.generators[source]), scratch);
}

bool generator_moves(LitSpan pairs, Lit lit) {
  for (size_t i = 0; i < pairs.size; i += 2)
    if (pairs.data[i] == lit)
      return true;
  return false;
}

/* The generators that fix the literal stay, since random elements would not make up for many small
 * ones that have nothing to do with each other. */
Group orbits_stabilizer(Orbits *orbits, const Group *group, Lit lit) {
  Context *ctx = context_child(orbits->ctx);
  Group stabilizer = {0};
  for (size_t i = 0; i < lists_size(group); i++)
    if (!generator_moves(lists_at(group, i), lit))
      lists_push(orbits->ctx, &stabilizer, lists_at(group, i));
  const Transversal tree = transversal_from(ctx, orbits, group, lit);
  Lit *scratch = NEW_ARRAY(ctx, Lit, 2 * orbits->moved.size);
  for (int i = 0; i < RANDOM_ELEMENTS; i++) {
    wander(orbits, group, tree, lit, scratch);
    size_t size = 0;
    FOR_EACH (moved, orbits->moved) {
      if (orbits->images[*moved] != *moved) {
        scratch[size++] = *moved;
        scratch[size++] = orbits->images[*moved];
      }
    }
    if (size)
      lists_push(orbits->ctx, &stabilizer, (LitSpan){scratch, size});
  }
  FOR_EACH (moved, orbits->moved) {
    orbits->images[*moved] = *moved;
  }
  context_free(ctx);
  return stabilizer;
}
