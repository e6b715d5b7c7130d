/* Branch and bound with mini-bucket bounds, for networks that are somewhat too wide to eliminate.
 *
 * Larger tables give a smaller tree. It starts with small ones, and builds larger ones while a
 * sample of the tree says that the search would take longer than they do. */
#ifndef SIGTAU_BOUND_ELIMINATION_MINIBUCKET_H
#define SIGTAU_BOUND_ELIMINATION_MINIBUCKET_H

#include "model/method.h"

extern const Method mini_bucket_method;

#endif
