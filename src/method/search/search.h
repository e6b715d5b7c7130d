/* Branch and bound with learning: the method that takes every problem. */
#ifndef SIGTAU_METHOD_SEARCH_SEARCH_H
#define SIGTAU_METHOD_SEARCH_SEARCH_H

#include "method/method.h"
#include "model/linear.h"

/* It runs GLPK, so it needs a thread that the library owns, which calls `search_leave_thread`
 * after freeing its last search. */
extern const Method search_method;

/* The method's state for a linear form of the incumbent's problem, which it may change. */
void *search_of_linear(Context *ctx, Incumbent *incumbent, Linear *linear);
void search_leave_thread(void);

#endif
