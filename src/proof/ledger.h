/* The constraints that a proof holds, found by their content.
 *
 * The solver stores no numbers with its clauses and rows. It says what a constraint is, and the
 * ledger knows which step derived it, so one that was never derived cannot be used by mistake. Two
 * constraints that shared a key would make a checker reject the proof, never accept a false one. */
#ifndef SIGTAU_PROOF_LEDGER_H
#define SIGTAU_PROOF_LEDGER_H

#include "base/integer.h"
#include "base/random.h"
#include "term/literal.h"

/* The number of a constraint in the proof, from 1. */
typedef uint64_t ProofId;
#define NO_ID ((ProofId)0)
typedef VECTOR(ProofId) ProofIds;

/* The key of "these terms total at least the degree" is the sum of the keys of its parts. */
typedef uint64_t ProofKey;

static inline ProofKey word_key(int64_t coef, Lit lit) {
  return mix64((uint64_t)coef * UINT64_C(0x9e3779b97f4a7c15) + ((uint64_t)lit + 1));
}

static inline ProofKey word_degree_key(int64_t degree) {
  return word_key(degree, NO_LIT);
}

ProofKey term_key(Int coef, Lit lit);

static inline ProofKey degree_key(Int degree) {
  return term_key(degree, NO_LIT);
}

static inline ProofKey clause_key(LitSpan clause) {
  ProofKey key = word_degree_key(1);
  FOR_EACH (lit, clause) {
    key += word_key(1, *lit);
  }
  return key;
}

/* An entry with this many pins stays for good. */
enum { PERMANENT_PINS = (1 << 15) - 1 };

typedef struct LedgerEntry {
  ProofKey key;
  __extension__ uint64_t step : 48; /* NO_ID in an empty place. */
  __extension__ uint64_t pins : 15;
  __extension__ uint64_t spared : 1; /* From the next sweep. */
} LedgerEntry;

/* All zeros is empty. */
typedef struct ProofLedger {
  LedgerEntry *entries;
  size_t capacity; /* A power of two. */
  size_t size;
} ProofLedger;

/* NULL if there is none. It moves when the ledger changes. */
LedgerEntry *ledger_find(const ProofLedger *ledger, ProofKey key);
/* The key must be new. */
void ledger_add(Context *ctx, ProofLedger *ledger, ProofKey key, ProofId step);
/* Removes the entries that are neither pinned nor spared, and appends their steps. */
void ledger_sweep(Context *ctx, ProofLedger *ledger, ProofIds *removed);

#endif
