/* Branch and bound with mini-bucket bounds, for networks that are somewhat too wide to eliminate.
 *
 * Larger tables give a smaller tree. It starts with small ones, and builds larger ones while a
 * sample of the tree says that the search would take longer than they do. */
#ifndef SIGTAU_METHOD_ELIMINATION_MINIBUCKET_H
#define SIGTAU_METHOD_ELIMINATION_MINIBUCKET_H

#include "method/method.h"

extern const Method mini_bucket_method;

#endif
