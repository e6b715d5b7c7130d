#include "proof/ledger.h"

enum { LEAST_CAPACITY = 64 };

/* The limbs of a number can be had only all at once, so a huge one goes bit by bit. */
ProofKey term_key(Int coef, Lit lit) {
  enum { MOST_LIMBS = 64 };
  if (int_is_small(coef))
    return word_key(coef.word, lit);
  const size_t bits = int_bits(coef);
  const size_t count = (bits + LIMB_BITS - 1) / LIMB_BITS;
  const bool huge = count > MOST_LIMBS;
  uint64_t limbs[MOST_LIMBS];
  if (!huge)
    int_to_limbs(coef, limbs, count);
  ProofKey key = word_key(int_sign(coef), lit);
  for (size_t i = 0; i < (huge ? bits : count); i++)
    key = mix64(key + 1 + (huge ? int_bit(coef, i) : limbs[i]));
  return key;
}

static LedgerEntry *place_of(const ProofLedger *ledger, ProofKey key) {
  size_t at = key & (ledger->capacity - 1);
  while (ledger->entries[at].step && ledger->entries[at].key != key)
    at = (at + 1) & (ledger->capacity - 1);
  return &ledger->entries[at];
}

LedgerEntry *ledger_find(const ProofLedger *ledger, ProofKey key) {
  LedgerEntry *entry = ledger->capacity ? place_of(ledger, key) : NULL;
  return entry && entry->step ? entry : NULL;
}

static void grow(Context *ctx, ProofLedger *ledger) {
  const size_t capacity = MAX(2 * ledger->capacity, LEAST_CAPACITY);
  const ProofLedger grown = {NEW_ARRAY(ctx, LedgerEntry, capacity), capacity, ledger->size};
  for (size_t at = 0; at < ledger->capacity; at++)
    if (ledger->entries[at].step)
      *place_of(&grown, ledger->entries[at].key) = ledger->entries[at];
  release(ledger->entries);
  *ledger = grown;
}

void ledger_add(Context *ctx, ProofLedger *ledger, ProofKey key, ProofId step) {
  if (2 * ledger->size >= ledger->capacity)
    grow(ctx, ledger);
  *place_of(ledger, key) = (LedgerEntry){.key = key, .step = step};
  ledger->size++;
}

/* It goes round from an empty place, so that each entry that stays can move up into the gaps. */
void ledger_sweep(Context *ctx, ProofLedger *ledger, ProofIds *removed) {
  RESERVE(ctx, *removed, removed->size + ledger->size);
  size_t start = 0;
  while (start < ledger->capacity && ledger->entries[start].step)
    start++;
  for (size_t i = start; i < start + ledger->capacity; i++) {
    LedgerEntry *place = &ledger->entries[i & (ledger->capacity - 1)];
    LedgerEntry entry = *place;
    if (!entry.step)
      continue;
    place->step = NO_ID;
    if (entry.pins || entry.spared) {
      entry.spared = false;
      *place_of(ledger, entry.key) = entry;
    } else {
      removed->data[removed->size++] = entry.step;
      ledger->size--;
    }
  }
}
