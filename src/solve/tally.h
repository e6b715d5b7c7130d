/* The best solution and bound of each part of a presolved problem, and their sums. */
#ifndef SIGTAU_SOLVE_TALLY_H
#define SIGTAU_SOLVE_TALLY_H

#include "model/parts.h"
#include "solve/record.h"

/* A part that needs the methods. */
typedef struct Account {
  uint32_t index; /* In `Tally.parts`. */
  Incumbent *best;
  bool closed;
} Account;

typedef struct Tally {
  Context *ctx;
  Record *record;
  const Reduction *reduction;
  Parts parts;
  VECTOR(Account) accounts; /* Smallest first. */
  size_t open;              /* Accounts that are not closed, */
  size_t unsolved;          /* and those with no solution. */

  bool *values; /* The best solution of every part that has one, with the sum of their values. */
  Int value;
  Int bound;
  Work credit; /* Work since the last entry in the record. */
} Tally;

/* Finds the parts and solves the tiny ones. The record may be final afterwards. */
Tally *tally_new(Context *ctx, Record *record, const Reduction *reduction);

void tally_offer(Tally *tally, uint32_t account, const bool *values);
void tally_raise_bound(Tally *tally, uint32_t account, Int bound);
/* No solution of the account lies below its cutoff. */
void tally_close(Tally *tally, uint32_t account);
/* Brings the record up to date. Checking a solution of the whole takes a pass over it, so further
 * ones wait until enough `work` has been credited; UNLIMITED_WORK never waits. */
void tally_post(Tally *tally, Work work);

#endif
