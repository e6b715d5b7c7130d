/* Metropolis sweeps over 32 copies of a quadratic landscape, one in each vector lane. */
#ifndef SIGTAU_METHOD_LOCAL_COOLING_H
#define SIGTAU_METHOD_LOCAL_COOLING_H

#include "base/random.h"
#include "method/local/landscape.h"

enum { COPIES = 32 };

/* The random costs that flips may have, which coolers can share. */
typedef struct Bath Bath;
typedef struct Cooler Cooler;

Bath *bath_new(Context *ctx, Random *random);
/* The landscape must be at its start. */
Cooler *cooler_new(Context *ctx, Landscape *landscape, Bath *bath);
/* Makes one of the `sweeps` of a run from hot to cold, or of a few more that quench the copies.
 * Returns whether the run has ended. */
bool cooler_sweep(Cooler *cooler, size_t sweeps);
/* Two points differ on regions that do not touch. This moves the landscape to each copy's side of
 * every region on which that is no worse. With `afresh` it first leaves its own point for a copy's.
 */
void cooler_merge(Cooler *cooler, bool afresh);
/* Stores for each variable the set of copies that differ there from the landscape. */
void cooler_differences(const Cooler *cooler, uint32_t *differences);

#endif
