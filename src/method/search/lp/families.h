/* The families of cuts. Each is in a file of its own. */
#ifndef SIGTAU_METHOD_SEARCH_LP_FAMILIES_H
#define SIGTAU_METHOD_SEARCH_LP_FAMILIES_H

#include "method/search/lp/separator.h"

extern const Separator clique_separator;
extern const Separator cover_separator;
extern const Separator cycle_separator;
extern const Separator flower_separator;
extern const Separator gomory_separator;
extern const Separator rlt_separator;
extern const Separator zero_half_separator;

#endif
