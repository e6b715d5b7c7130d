/* Tabu search on the objective polynomial itself, of any degree. It finds solutions and proves
 * nothing. It runs in phases, each from a shaken copy of a good point and with its own tenure, and
 * asks for less time as phases keep ending at the same value. It takes a problem only if a fair
 * part of it is products, in the objective or in the constraints. */
#ifndef SIGTAU_METHOD_LOCAL_TABU_H
#define SIGTAU_METHOD_LOCAL_TABU_H

#include "method/method.h"

extern const Method tabu_method;

#endif
