/* Improves the best solution of a sparse quadratic objective by solving narrow subgraphs exactly,
 * after Hamze, de Freitas and Selby. That turns over whole droplets, which single flips cannot.
 *
 * It scrambles a region, solves patches there until they gain no more, and then keeps each
 * connected part of the change that is no worse. It proves nothing. */
#ifndef SIGTAU_METHOD_GLASS_PATCHES_H
#define SIGTAU_METHOD_GLASS_PATCHES_H

#include "method/method.h"

extern const Method patch_method;

#endif
