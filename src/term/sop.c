#include "term/sop.h"

#include "base/options.h"
#include "base/random.h"
#include "base/sort.h"
#include "term/table.h"

/* A product among those of its length. Two can merge only if they have the same variables. */
typedef struct Member {
  uint64_t signs; /* The exclusive or of `sign_bit` over its negated factors. */
  uint32_t support;
  uint32_t product;
} Member;

DEFINE_SORT(sort_members, Member,
            a.support != b.support ? a.support < b.support : a.signs < b.signs)

typedef struct Merger {
  Context *ctx;
  TermTable *seen;
  LitLists products; /* Numbered as in `seen`. */
  Indices places;    /* By product: where it stands in the output. */
  VECTOR(bool) covered;
  TermTable *supports;
  VECTOR(Member) members;
  Indices level; /* The products of the length in hand. */
  Lits factors;
} Merger;

/* Exact for the first 64 factors. Later ones are hashed, so a match is checked. */
static uint64_t sign_bit(size_t position) {
  return position < NARROW_VARIABLES ? UINT64_C(1) << position : mix64(position);
}

/* Returns whether the product is new. */
static bool record(Merger *merger, LitSpan factors, uint32_t place) {
  if (table_intern(merger->seen, factors) < merger->places.size)
    return false;
  lists_push(merger->ctx, &merger->products, factors);
  PUSH(merger->ctx, merger->places, place);
  PUSH(merger->ctx, merger->covered, false);
  return true;
}

static Member describe(Merger *merger, uint32_t product) {
  const LitSpan factors = lists_at(&merger->products, product);
  Member member = {.product = product};
  RESIZE(merger->ctx, merger->factors, factors.size);
  for (size_t i = 0; i < factors.size; i++) {
    merger->factors.data[i] = make_lit(lit_var(factors.data[i]), false);
    member.signs ^= lit_negated(factors.data[i]) ? sign_bit(i) : 0;
  }
  member.support = table_intern(merger->supports, SPAN(merger->factors));
  return member;
}

static const Member *find_signs(const Member *group, size_t size, uint64_t signs) {
  while (size > 1) {
    const size_t half = size / 2;
    group += group[half].signs <= signs ? half : 0;
    size -= half;
  }
  return group->signs == signs ? group : NULL;
}

/* If the two differ in the sign at `position` alone, covers them by what they share. */
static void merge_pair(Merger *merger, uint32_t first, uint32_t second, size_t position) {
  const LitSpan a = lists_at(&merger->products, first);
  const LitSpan b = lists_at(&merger->products, second);
  merger->factors.size = 0;
  for (size_t i = 0; i < a.size; i++) {
    if (a.data[i] != (b.data[i] ^ (i == position)))
      return;
    if (i != position)
      PUSH(merger->ctx, merger->factors, a.data[i]);
  }
  merger->covered.data[first] = merger->covered.data[second] = true;
  merger->ctx->statistics->products_merged++;
  const uint32_t place = MIN(merger->places.data[first], merger->places.data[second]);
  if (record(merger, SPAN(merger->factors), place))
    PUSH(merger->ctx, merger->level, (uint32_t)merger->places.size - 1);
}

/* Each merge covers a product that was not covered, so the sum cannot grow. Going variable by
 * variable makes a full subcube collapse to one product. */
static void merge_group(Merger *merger, const Member *group, size_t size) {
  const size_t length = lists_at(&merger->products, group->product).size;
  for (size_t position = length; position--;) {
    for (size_t i = 0; i < size; i++) {
      if (merger->covered.data[group[i].product])
        continue;
      const Member *partner = find_signs(group, size, group[i].signs ^ sign_bit(position));
      if (partner)
        merge_pair(merger, group[i].product, partner->product, position);
      spend(merger->ctx, 20);
    }
    spend(merger->ctx, (Work)size);
  }
}

/* Replaces the level by the new products, one factor shorter, that its merges give. */
static void merge_level(Merger *merger) {
  merger->members.size = 0;
  FOR_EACH (product, merger->level) {
    PUSH(merger->ctx, merger->members, describe(merger, *product));
  }
  table_clear(merger->supports);
  merger->level.size = 0;
  const Member *members = merger->members.data;
  const size_t count = merger->members.size;
  sort_members(merger->ctx, merger->members.data, count);
  for (size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && members[end].support == members[first].support)
      end++;
    if (end - first > 1)
      merge_group(merger, members + first, end - first);
  }
}

/* Longest first, so that one pass leaves no pair to merge. */
static void merge_all(Merger *merger) {
  const size_t count = merger->places.size;
  Ranked *order = NEW_ARRAY(merger->ctx, Ranked, count);
  for (uint32_t i = 0; i < count; i++)
    order[i] = (Ranked){(double)lists_at(&merger->products, i).size, i};
  sort_ranked(merger->ctx, order, count);
  for (size_t left = count; left || merger->level.size;) {
    const uint32_t sample = merger->level.size ? merger->level.data[0] : order[left - 1].item;
    const size_t length = lists_at(&merger->products, sample).size;
    for (; left && (size_t)order[left - 1].key == length; left--)
      PUSH(merger->ctx, merger->level, order[left - 1].item);
    merge_level(merger);
  }
  release(order);
}

void sop_simplify(Context *ctx, LitLists *products) {
  if (lists_size(products) <= 1)
    return;
  Context *scratch = context_child(ctx);
  Merger merger = {.ctx = scratch, .seen = table_new(scratch), .supports = table_new(scratch)};
  for (uint32_t i = 0; i < lists_size(products); i++)
    record(&merger, lists_at(products, i), i);
  lists_release(products);
  merge_all(&merger);
  table_free(merger.seen);

  Indices kept = {0};
  for (uint32_t i = 0; i < merger.covered.size; i++)
    if (!merger.covered.data[i])
      PUSH(scratch, kept, i);
  sop_absorb(scratch, &merger.products, &kept);

  Ranked *order = NEW_ARRAY(scratch, Ranked, kept.size);
  for (size_t i = 0; i < kept.size; i++)
    order[i] = (Ranked){merger.places.data[kept.data[i]], kept.data[i]};
  sort_ranked(scratch, order, kept.size);
  for (size_t i = 0; i < kept.size; i++) {
    lists_push(ctx, products, lists_at(&merger.products, order[i].item));
    spend(ctx, 10);
  }
  context_free(scratch);
}
