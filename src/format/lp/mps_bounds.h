/* The section BOUNDS of MPS. */
#ifndef SIGTAU_FORMAT_LP_MPS_BOUNDS_H
#define SIGTAU_FORMAT_LP_MPS_BOUNDS_H

#include "format/lp/mps_fields.h"

/* The index of the column's name in a line. It is 2 if the line names its set, which is optional.
 * `set` is the name that earlier lines gave, or NULL. */
size_t bounded_field(const Mip *mip, const Fields *fields, const char *set);
/* Whether the line has as many fields as its kind needs, with the column's name at `field`. */
bool is_bound_line(const Fields *fields, size_t field);
void read_bound_line(Mip *mip, const Fields *fields, size_t field);
/* After the last line: the bounds that MPS gives a column because of those that it lacks. */
void apply_default_bounds(Mip *mip);

#endif
