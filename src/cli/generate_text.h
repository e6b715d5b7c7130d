/* The families that are formulas as people write them, with nothing merged or multiplied out. Each
 * writes one bare expression. */
#ifndef SIGTAU_CLI_GENERATE_TEXT_H
#define SIGTAU_CLI_GENERATE_TEXT_H

#include "encode/families.h"
#include "io/output.h"

/* `size` terms of `random_product`, with coefficients or joined by `|`. */
void generate_polynomial(Context *ctx, Recipe *recipe, Output *output);
void generate_products(Context *ctx, Recipe *recipe, Output *output);
/* (x1 + ... + xn - 3)^2 */
void generate_square(Context *ctx, Recipe *recipe, Output *output);
/* The length of a tour through `size` random cities, with x[city][step], plus squared penalties. */
void generate_salesman(Context *ctx, Recipe *recipe, Output *output);
/* The sum of the squared autocorrelations of `size` spins 2x - 1. */
void generate_autocorrelation(Context *ctx, Recipe *recipe, Output *output);

#endif
