#include "term/table.h"

#include "base/options.h"
#include "term/modulus.h"

enum {
  BATCH = 128,          /* Terms whose memory is fetched together. */
  FEW_TERMS = 8,        /* Up to here, comparing all pairs beats hashing. */
  INLINE_FACTORS = 4,   /* A wide product this short lies in its entry. */
  POWER_STRIDE = 16,    /* Variables that share one stored power of 2. */
  GROWTH = 3,           /* A full table makes room for this many times its terms. */
  MIDWAY_PERCENT = 173, /* Its prime suits the geometric middle of that range. */
  USUAL_STEPS = 4, /* Along a chain, for one term. Steps beyond these count against the prime. */
  KEPT_TERMS = 1 << 16 /* Clearing a larger table returns its memory. */
};

/* A product in one of three forms, of which its variables and its length allow exactly one. */
typedef union Key {
  Narrow narrow;
  Lit factors[INLINE_FACTORS]; /* Padded with zeros. */
  struct {
    uint64_t fingerprint;
    uint64_t start; /* Within `TermTable.pool`. */
  } pooled;
} Key;

typedef struct Entry {
  Key key;
  Int coef;
  uint32_t width; /* The number of factors, or 0 if the product is narrow. */
  uint32_t link;  /* LINK: one more than the number of the next entry in the chain, or 0. */
} Entry;

/* HEAD, with a Bloom filter of the chain, so that a new term seldom has to walk it. */
typedef struct Head {
  uint32_t first;
  uint32_t filter;
} Head;

struct TermTable {
  Context *ctx;
  VECTOR(Entry) entries;
  size_t merged; /* The first entries differ. The rest wait for their batch. */
  Lits pool;
  size_t merged_pool;

  Head *heads; /* If set, all merged entries are chained. */
  Modulus modulus;
  uint32_t negation;   /* 2^MAX_VARIABLES mod p: from a variable's bit to that of its negation. */
  Indices powers;      /* 2^(POWER_STRIDE * i) mod p, as far as needed. */
  size_t room;         /* Terms that this prime is meant for. */
  size_t excess_steps; /* Since the chains last looked healthy. */
  bool pinned;
  bool busy; /* A failure that leaves this set may have left the chains in any state. */

  Lit spelled[NARROW_VARIABLES];
};

TermTable *table_new(Context *ctx) {
  Context *own = context_child(ctx);
  TermTable *table = NEW(own, TermTable);
  table->ctx = own;
  return table;
}

void table_free(TermTable *table) {
  if (table)
    context_free(table->ctx);
}

static inline bool is_pooled(const Entry *entry) {
  return entry->width > INLINE_FACTORS;
}

static inline const Lit *wide_factors(const TermTable *table, const Entry *entry) {
  return is_pooled(entry) ? table->pool.data + entry->key.pooled.start : entry->key.factors;
}

static inline bool same_product(const TermTable *table, const Entry *a, const Entry *b) {
  if (a->key.narrow.sigma != b->key.narrow.sigma || a->width != b->width)
    return false;
  if (!is_pooled(a))
    return a->key.narrow.tau == b->key.narrow.tau;
  return memcmp(wide_factors(table, a), wide_factors(table, b), a->width * sizeof(Lit)) == 0;
}

static inline uint32_t filter_bits(const Entry *entry) {
  const uint64_t second = is_pooled(entry) ? 0 : entry->key.narrow.tau;
  const uint64_t hash = entry->key.narrow.sigma * UINT64_C(0x9e3779b97f4a7c15) +
                        second * UINT64_C(0xbf58476d1ce4e5b9);
  return UINT32_C(1) << (hash >> 59) | UINT32_C(1) << (hash >> 54 & 31);
}

static void extend_powers(TermTable *table, size_t count) {
  Indices *powers = &table->powers;
  RESERVE(table->ctx, *powers, count);
  while (powers->size < count) {
    const uint64_t power = powers->size ? (uint64_t)LAST(*powers) << POWER_STRIDE : 1;
    powers->data[powers->size++] = modulus_reduce(table->modulus, power);
  }
}

/* Two numbers that are congruent to σ and to the word of the negated variables. */
typedef struct Residues {
  uint64_t present;
  uint64_t negated;
} Residues;

static inline Residues wide_residues(TermTable *table, const Entry *entry) {
  const Lit *factors = wide_factors(table, entry);
  const size_t needed = lit_var(factors[entry->width - 1]) / POWER_STRIDE + 1;
  if (needed > table->powers.size)
    extend_powers(table, needed);
  Residues sums = {0, 0};
  for (uint32_t i = 0; i < entry->width; i++) {
    const Var var = lit_var(factors[i]);
    const uint64_t power = (uint64_t)table->powers.data[var / POWER_STRIDE] << (var % POWER_STRIDE);
    sums.present += power;
    sums.negated += lit_negated(factors[i]) ? power : 0;
  }
  return sums;
}

/* Where an entry belongs, and the bits that stand for it in that head's filter. */
typedef struct Place {
  Head *head;
  uint32_t bits;
} Place;

static inline Place place_of(TermTable *table, const Entry *entry) {
  const Narrow narrow = entry->key.narrow;
  const Residues sums = entry->width ? wide_residues(table, entry)
                                     : (Residues){narrow.sigma, narrow.sigma ^ narrow.tau};
  uint64_t address = modulus_reduce(table->modulus, sums.present);
  if (sums.negated) {
    address += (uint64_t)table->negation * modulus_reduce(table->modulus, sums.negated);
    address = modulus_reduce(table->modulus, address);
  }
  return (Place){table->heads + address, filter_bits(entry)};
}

static inline void chain(Entry *entries, size_t number, Place place) {
  entries[number].link = place.head->first;
  *place.head = (Head){(uint32_t)number + 1, place.head->filter | place.bits};
}

static void fetch_heads(TermTable *table, const Entry *entries, size_t count,
                        Place *restrict places) {
  for (size_t i = 0; i < count; i++) {
    places[i] = place_of(table, &entries[i]);
    __builtin_prefetch(places[i].head, 1);
  }
}

static void drop_chains(TermTable *table) {
  release(table->heads);
  table->heads = NULL;
  table->room = 0;
  table->pinned = false;
}

/* Chains the merged entries anew, under the first suitable prime from `least` on. */
static void move_to_prime(TermTable *table, size_t least, size_t room) {
  table->busy = true;
  drop_chains(table);
  table->modulus = modulus_from((uint32_t)MIN(least, MAX_MODULUS_REQUEST));
  table->negation = modulus_power_of_two(table->modulus, MAX_VARIABLES);
  table->powers.size = 0;
  table->excess_steps = 0;
  table->heads = NEW_ARRAY(table->ctx, Head, table->modulus.prime);
  table->room = room;
  for (size_t first = 0; first < table->merged; first += BATCH) {
    const size_t count = MIN(BATCH, table->merged - first);
    Place places[BATCH];
    fetch_heads(table, table->entries.data + first, count, places);
    for (size_t i = 0; i < count; i++)
      chain(table->entries.data, first + i, places[i]);
    spend(table->ctx, 8 * (Work)count);
  }
  table->busy = false;
}

/* p is near λm, for the number of terms that is expected. */
static void make_room(TermTable *table, size_t expected, size_t room) {
  move_to_prime(table, expected * (size_t)table->ctx->options->lambda_percent / 100, room);
}

/* Sees to it that the prime suits the terms. The steps wasted on a bad one pay for the move. */
static inline void review_prime(TermTable *table) {
  const size_t terms = table->entries.size;
  if (table->pinned || !table->ctx->options->hashing || (terms <= FEW_TERMS && !table->heads))
    return;
  if (terms > table->room) {
    const size_t now = MAX(terms, (size_t)BATCH);
    make_room(table, now * MIDWAY_PERCENT / 100, now * GROWTH);
  } else if (table->excess_steps > 2 * terms + BATCH) {
    table->ctx->statistics->table_bad_primes++;
    move_to_prime(table, (size_t)table->modulus.prime + 1, table->room);
  }
}

/* Algorithm A's search. */
static inline uint32_t search_all(TermTable *table, const Entry *entry) {
  spend(table->ctx, (Work)table->merged);
  for (size_t i = 0; i < table->merged; i++)
    if (same_product(table, &table->entries.data[i], entry))
      return (uint32_t)i;
  return NO_TERM;
}

static inline bool may_hold(Place place) {
  return (place.bits & ~place.head->filter) == 0;
}

static inline uint32_t search_chain(TermTable *table, Place place, const Entry *entry) {
  uint32_t link = may_hold(place) ? place.head->first : 0;
  size_t steps = 1;
  for (; link && !same_product(table, &table->entries.data[link - 1], entry); steps++)
    link = table->entries.data[link - 1].link;
  if (steps > USUAL_STEPS)
    spend(table->ctx, 5 * (Work)steps);
  table->excess_steps = MAX(table->excess_steps + steps, (size_t)USUAL_STEPS) - USUAL_STEPS;
  return link - 1;
}

/* Moves a waiting entry down to the end of the merged ones, and chains it if it has a head. */
static inline uint32_t keep(TermTable *table, const Entry *entry, Place place) {
  Entry *kept = &table->entries.data[table->merged];
  if (kept != entry)
    *kept = *entry;
  if (is_pooled(kept)) {
    if (kept->key.pooled.start != table->merged_pool)
      memmove(table->pool.data + table->merged_pool, wide_factors(table, kept),
              kept->width * sizeof(Lit));
    kept->key.pooled.start = table->merged_pool;
    table->merged_pool += kept->width;
  }
  if (place.head)
    chain(table->entries.data, table->merged, place);
  return (uint32_t)table->merged++;
}

static inline void merge(TermTable *table, Entry *entry, Place place) {
  const uint32_t like = place.head ? search_chain(table, place, entry) : search_all(table, entry);
  if (like == NO_TERM) {
    keep(table, entry, place);
  } else {
    Int *sum = &table->entries.data[like].coef;
    int_add(table->ctx, sum, *sum, entry->coef);
    int_clear(&entry->coef);
  }
}

static void merge_hashed(TermTable *table, size_t first, size_t count) {
  Entry *entries = table->entries.data;
  Place places[BATCH];
  fetch_heads(table, entries + first, count, places);
  for (size_t i = 0; i < count; i++)
    __builtin_prefetch(&entries[may_hold(places[i]) ? places[i].head->first - 1 : first], 1);
  for (size_t i = 0; i < count; i++) {
    Entry *entry = &entries[first + i];
    if (may_hold(places[i]))
      merge(table, entry, places[i]);
    else
      keep(table, entry, places[i]);
  }
}

static void drop_waiting(TermTable *table) {
  table->entries.size = table->merged;
  table->pool.size = table->merged_pool;
}

static void merge_waiting(TermTable *table) {
  const size_t first = table->merged;
  const size_t count = table->entries.size - first;
  if (!count)
    return;
  review_prime(table);
  const Work factors = (Work)(table->pool.size - table->merged_pool);
  table->busy = true;
  if (table->heads)
    merge_hashed(table, first, count);
  else
    for (size_t i = 0; i < count; i++)
      merge(table, &table->entries.data[first + i], (Place){NULL, 0});
  drop_waiting(table);
  table->busy = false;
  table->ctx->statistics->table_terms += (int64_t)count;
  spend(table->ctx, 20 * (Work)count + 2 * factors);
}

static inline void reserve_entries(TermTable *table, size_t more) {
  if (table->entries.size + more <= table->entries.capacity)
    return;
  if (table->entries.size + more > MAX_MODULUS_REQUEST)
    fail(table->ctx, STATUS_TOO_LARGE, "more than 2^31 distinct terms");
  RESERVE(table->ctx, table->entries, table->entries.size + more);
}

static void pool_factors(TermTable *table, Entry *entry, LitSpan factors) {
  uint64_t fingerprint = 0;
  for (size_t i = 0; i < factors.size; i++)
    fingerprint = (fingerprint + factors.data[i]) * UINT64_C(0x94d049bb133111eb);
  entry->key.pooled.fingerprint = fingerprint;
  entry->key.pooled.start = table->pool.size;
  APPEND(table->ctx, table->pool, factors.data, factors.size);
}

/* Appends a waiting entry with the coefficient 0. */
static inline Entry *push_product(TermTable *table, LitSpan factors) {
  reserve_entries(table, 1);
  Entry *entry = &table->entries.data[table->entries.size];
  *entry = (Entry){.width = product_is_narrow(factors) ? 0 : (uint32_t)factors.size};
  if (!entry->width)
    entry->key.narrow = narrow_from(factors);
  else if (is_pooled(entry))
    pool_factors(table, entry, factors);
  else
    for (size_t i = 0; i < INLINE_FACTORS; i++)
      entry->key.factors[i] = i < factors.size ? factors.data[i] : 0;
  table->entries.size++;
  return entry;
}

void table_add(TermTable *table, Int coef, LitSpan factors) {
  int_set(table->ctx, &push_product(table, factors)->coef, coef);
  if (table->entries.size - table->merged == BATCH)
    merge_waiting(table);
}

void table_add_narrow(TermTable *table, const NarrowTerm *terms, size_t count) {
  while (count) {
    const size_t taken = MIN(count, table->merged + BATCH - table->entries.size);
    reserve_entries(table, taken);
    Entry *entries = table->entries.data + table->entries.size;
    for (size_t i = 0; i < taken; i++)
      entries[i] = (Entry){{terms[i].product}, int_copy(table->ctx, terms[i].coef), 0, 0};
    table->entries.size += taken;
    if (table->entries.size - table->merged == BATCH)
      merge_waiting(table);
    terms += taken;
    count -= taken;
  }
}

void table_scale(TermTable *table, Int factor) {
  FOR_EACH (entry, table->entries) {
    int_mul(table->ctx, &entry->coef, entry->coef, factor);
    spend(table->ctx, 2);
  }
}

static uint32_t look_up(TermTable *table, LitSpan factors, bool insert) {
  merge_waiting(table);
  const Entry *entry = push_product(table, factors);
  review_prime(table);
  const Place place = table->heads ? place_of(table, entry) : (Place){NULL, 0};
  uint32_t number = place.head ? search_chain(table, place, entry) : search_all(table, entry);
  if (number == NO_TERM && insert)
    number = keep(table, entry, place);
  drop_waiting(table);
  spend(table->ctx, 30 + 2 * (Work)factors.size);
  return number;
}

uint32_t table_intern(TermTable *table, LitSpan factors) {
  return look_up(table, factors, true);
}

uint32_t table_find(TermTable *table, LitSpan factors) {
  return look_up(table, factors, false);
}

void table_reserve(TermTable *table, size_t count) {
  if (count > table->entries.size)
    reserve_entries(table, count - table->entries.size);
  if (count > MAX(table->room, (size_t)BATCH) && !table->pinned && table->ctx->options->hashing)
    make_room(table, count, count + BATCH);
}

void table_pin_prime(TermTable *table, uint32_t least) {
  move_to_prime(table, least, 0);
  table->pinned = true;
}

uint32_t table_prime(const TermTable *table) {
  return table->heads ? table->modulus.prime : 0;
}

size_t table_size(TermTable *table) {
  merge_waiting(table);
  return table->merged;
}

Term table_term(TermTable *table, size_t number) {
  const Entry *entry = &table->entries.data[number];
  if (!entry->width)
    return (Term){entry->coef, narrow_factors(entry->key.narrow, table->spelled)};
  return (Term){entry->coef, {wide_factors(table, entry), entry->width}};
}

NarrowTerm table_narrow_term(const TermTable *table, size_t number) {
  const Entry *entry = &table->entries.data[number];
  return (NarrowTerm){entry->key.narrow, entry->coef};
}

size_t table_length(const TermTable *table, size_t number) {
  const Entry *entry = &table->entries.data[number];
  if (int_is_zero(entry->coef))
    return 0;
  return 1 + (entry->width ? entry->width : (size_t)__builtin_popcountll(entry->key.narrow.sigma));
}

void table_prefetch(const TermTable *table, size_t number) {
  __builtin_prefetch(&table->entries.data[number].key);
  __builtin_prefetch(&table->entries.data[number].link);
}

static void empty_chains(TermTable *table) {
  enum { HEADS_PER_ADDRESS = 16 }; /* Zeroing this many costs as much as finding one. */
  if (table->modulus.prime <= HEADS_PER_ADDRESS * table->merged)
    memset(table->heads, 0, table->modulus.prime * sizeof(Head));
  else
    for (size_t i = 0; i < table->merged; i++)
      *place_of(table, &table->entries.data[i]).head = (Head){0, 0};
}

void table_clear(TermTable *table) {
  const bool large = table->entries.capacity > KEPT_TERMS;
  if (table->busy || (large && !table->pinned))
    drop_chains(table);
  else if (table->heads)
    empty_chains(table);
  /* In the middle of a batch two entries may share limbs, which then stay with the context. */
  for (size_t i = 0; !table->busy && i < table->entries.size; i++)
    if (!int_is_small(table->entries.data[i].coef))
      int_clear(&table->entries.data[i].coef);
  if (large && !table->pinned) {
    RELEASE(table->entries);
    RELEASE(table->pool);
  }
  table->merged = table->merged_pool = table->excess_steps = 0;
  table->busy = false;
  drop_waiting(table);
}

void table_drain(TermTable *table, Context *ctx, Poly *poly) {
  const size_t size = table_size(table);
  for (size_t i = 0; i < size; i++) {
    if (int_is_zero(table->entries.data[i].coef))
      continue;
    const Term term = table_term(table, i);
    poly_push(ctx, poly, term.coef, term.factors);
    spend(ctx, 10 + (Work)term.factors.size);
  }
  table_clear(table);
}
