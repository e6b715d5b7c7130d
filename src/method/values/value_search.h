/* Branch and bound over many-valued variables, which are one-hot groups whose terms and constraints
 * each join a few of them. Its bound is soft arc consistency (`shifting.h`). */
#ifndef SIGTAU_METHOD_VALUES_VALUE_SEARCH_H
#define SIGTAU_METHOD_VALUES_VALUE_SEARCH_H

#include "method/method.h"

extern const Method value_search_method;

#endif
