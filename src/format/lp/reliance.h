/* Records what each constraint of a program relies on, beyond its own text (`model/premises.h`). */
#ifndef SIGTAU_FORMAT_LP_RELIANCE_H
#define SIGTAU_FORMAT_LP_RELIANCE_H

#include "format/lp/mip.h"

/* A new fact, which rests on the origin. */
Fact new_step(const Mip *mip, Origin origin);
/* Each has the fact rest on all that the constraint does, with the ranges as they are now. */
void rely_as_row(const Mip *mip, Fact fact, const MipRow *row);
void rely_as_extreme(const Mip *mip, Fact fact, const Extreme *extreme);
/* Comes once the ranges are final, and while the rows still have their terms. */
void record_reliance(const Mip *mip);

#endif
