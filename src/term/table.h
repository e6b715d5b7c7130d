/* Algorithm H: the one table through which like terms are merged.
 *
 * A product is read as a number, with bit j for each variable j in it and a higher bit for each
 * that is negated. Its address is that number modulo a prime (`modulus.h`), and the terms of one
 * address are chained. The table moves to another prime when it fills or its chains grow long.
 * Terms are taken in batches, so that their cache misses overlap.
 *
 * With the option `hashing` off it is Algorithm A, which compares each term with all those kept.
 * After a failure, only `table_clear` and `table_free` may be called. */
#ifndef SIGTAU_TERM_TABLE_H
#define SIGTAU_TERM_TABLE_H

#include "term/narrow.h"
#include "term/poly.h"

#define NO_TERM UINT32_MAX

typedef struct TermTable TermTable;

TermTable *table_new(Context *ctx);
/* Accepts NULL. */
void table_free(TermTable *table);
/* Empties the table, in time that follows its terms and not its capacity. It cannot fail. */
void table_clear(TermTable *table);
/* Prepares for `count` distinct products in all, which saves growing in steps. */
void table_reserve(TermTable *table, size_t count);
/* For experiments: takes the first suitable prime from `least` on, and keeps it come what may. */
void table_pin_prime(TermTable *table, uint32_t least);
/* The prime in use, or 0 while there are too few terms to hash. */
uint32_t table_prime(const TermTable *table);

/* Adds `coef` to the coefficient of a canonical product. */
void table_add(TermTable *table, Int coef, LitSpan factors);
void table_add_narrow(TermTable *table, const NarrowTerm *terms, size_t count);
/* Multiplies every coefficient. */
void table_scale(TermTable *table, Int factor);
/* The number of a canonical product, counted from 0 in order of first appearance. */
uint32_t table_intern(TermTable *table, LitSpan factors);
/* The same, or NO_TERM if the product is new. */
uint32_t table_find(TermTable *table, LitSpan factors);

/* The distinct products so far, those whose coefficient is zero included. */
size_t table_size(TermTable *table);
/* A term whose number is below the last `table_size`. It is borrowed until the table's next use. */
Term table_term(TermTable *table, size_t number);
/* The same for a term that is known to be narrow. */
NarrowTerm table_narrow_term(const TermTable *table, size_t number);
/* One more than the number of its factors, or 0 if its coefficient is zero. */
size_t table_length(const TermTable *table, size_t number);
/* A hint that it will soon be asked for. */
void table_prefetch(const TermTable *table, size_t number);
/* Appends the terms that are not zero to `poly`, which grows in `ctx`, in order of first
 * appearance. Then it clears the table. */
void table_drain(TermTable *table, Context *ctx, Poly *poly);

#endif
