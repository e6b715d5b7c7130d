/* The inverse of a basis, in factored form.
 *
 * Most of a basis is triangular once its rows and columns are put in order, and is solved by
 * substitution, at the cost of the entries that are met. GLPK factorizes the rest, the nucleus.
 * GLPK has no public update, so each pivot adds an eta vector here, in product form.
 *
 * A *place* is the number of a column of the basis. Nothing here polls the limits during a solve.
 */
#ifndef SIGTAU_METHOD_SEARCH_LP_FACTORS_H
#define SIGTAU_METHOD_SEARCH_LP_FACTORS_H

#include "method/search/lp/nonzero.h"

typedef struct Factors Factors;

Factors *factors_new(Context *ctx);
/* Factorizes the matrix of the `order` columns `columns[basis[place]]`, and reorders `basis`.
 * Returns false if it is singular, or GLPK fails. */
bool factors_build(Factors *factors, const Nonzeros *columns, uint32_t *basis, uint32_t order);
/* Whether an error of GLPK has destroyed them. */
bool factors_are_void(const Factors *factors);

/* The right side may name a row twice. The result is by place, and must have room for all. */
void factors_solve(Factors *factors, const Nonzeros *by_row, Nonzeros *by_place);
void factors_solve_transposed(Factors *factors, const Nonzeros *by_place, Nonzeros *by_row);

/* Puts a new column at the place. `solved` is what `factors_solve` made of it. */
void factors_update(Factors *factors, uint32_t place, double pivot, const Nonzeros *solved);
/* Gives entries to a row that had none but the 1 of the column at the place. */
void factors_add_row(Factors *factors, uint32_t place, const Nonzeros *by_place);
size_t factors_updates(const Factors *factors);
/* Takes back all but the first `updates`. */
void factors_rewind(Factors *factors, size_t updates);
/* The work that the updates have added to the solves. */
Work factors_overhead(const Factors *factors);

#endif
