/* Turns a program into its problem. Every variable that this adds is determined by the file's own,
 * so counts and listings are those of the file. */
#ifndef SIGTAU_FORMAT_LP_BUILD_H
#define SIGTAU_FORMAT_LP_BUILD_H

#include "format/lp/mip.h"

/* The program's rows are merged. It is used up. */
void build_problem(Mip *mip, const ReadSettings *settings);

#endif
