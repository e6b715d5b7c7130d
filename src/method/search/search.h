/* Branch and bound with learning: the method that takes every problem. */
#ifndef SIGTAU_METHOD_SEARCH_SEARCH_H
#define SIGTAU_METHOD_SEARCH_SEARCH_H

#include "method/method.h"

/* It runs GLPK, so it needs a thread that the library owns, which calls `search_leave_thread`
 * after freeing its last search. */
extern const Method search_method;
void search_leave_thread(void);

#endif
