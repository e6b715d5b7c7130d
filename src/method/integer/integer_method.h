/* The search over bounded integers, for a problem that spells them in bits. */
#ifndef SIGTAU_METHOD_INTEGER_INTEGER_METHOD_H
#define SIGTAU_METHOD_INTEGER_INTEGER_METHOD_H

#include "method/method.h"

extern const Method integer_method;

/* Whether integers make up so much of the problem that this method should have it as it stands,
 * before the reducers have worked on single bits. */
bool integers_dominate(Context *ctx, const Problem *problem);

#endif
