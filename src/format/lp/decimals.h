/* The numbers of LP and MPS files, as their authors meant them.
 *
 * The tools that write these files hold doubles. Some print them with 17 digits, so that 0.1 comes
 * out as 0.10000000000000001 and three such no longer fit into 0.3. That print can be recognized
 * for certain, and is undone. So is the error in the width of a range, which they get by
 * subtracting its sides. Others round a third to 0.333333333333. That can only be suspected, so it
 * gets a caution, and is undone on request. */
#ifndef SIGTAU_FORMAT_LP_DECIMALS_H
#define SIGTAU_FORMAT_LP_DECIMALS_H

#include "format/settings.h"
#include "io/scan.h"

/* A number that was, or might have been, read as another. */
typedef struct Rereading {
  Position position; /* Its line is 0 while there is none. */
  Ratio written;
  Ratio meant;
} Rereading;

typedef struct Numerals {
  Context *ctx;
  Stream *stream;
  Decimals decimals;
  Rereading first_double;
  Rereading first_width;
  Rereading first_fraction;
} Numerals;

/* What the number that is written at the position means. One that `decides` belongs to a row or a
 * bound, where the least error can change which solutions there are. */
Ratio numeral_meaning(Numerals *numerals, Ratio written, Position position, bool decides);
/* What the width of a range means, given the side that it is measured from. From -10 to -9.8 it
 * comes out as 0.1999999999999993, and would leave -10 outside. */
Ratio width_meaning(Numerals *numerals, Ratio width, Ratio side, Position position);
/* Gives one warning for each kind of number that was met. */
void numerals_report(const Numerals *numerals);

#endif
