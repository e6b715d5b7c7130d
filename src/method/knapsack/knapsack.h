/* Equality knapsacks by meeting in the middle, with the four lists of Schroeppel and Shamir.
 *
 * It suits a few equations, which leave a relaxation nothing to hold on to. The objective's
 * literals are enumerated, cheapest first. For each choice the equations, folded into one modulo
 * 2^64, are solved over the other variables in about the square root of the time that enumeration
 * takes. The incumbent judges each match, so a chance collision costs time alone. With too many
 * variables to exhaust, it fixes some at random and only looks for a solution. */
#ifndef SIGTAU_METHOD_KNAPSACK_KNAPSACK_H
#define SIGTAU_METHOD_KNAPSACK_KNAPSACK_H

#include "method/method.h"

extern const Method knapsack_method;

#endif
