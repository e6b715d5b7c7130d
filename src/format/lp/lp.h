/* What the reader and the writer of the LP format must agree on. */
#ifndef SIGTAU_FORMAT_LP_LP_H
#define SIGTAU_FORMAT_LP_LP_H

#include "io/scan.h"

/* Whether a variable of this name could be taken for a keyword. */
bool lp_is_reserved(Word name);

#endif
