/* The sections SOS, INDICATORS and GENCONS of MPS, a line at a time. */
#ifndef SIGTAU_FORMAT_LP_MPS_LOGIC_H
#define SIGTAU_FORMAT_LP_MPS_LOGIC_H

#include "format/lp/logic.h"
#include "format/lp/mps_fields.h"

typedef VECTOR(GeneralConstraint) GeneralConstraints;

void read_set_line(Mip *mip, const Fields *fields);
/* `row` is the one that the line names. */
void read_indicator_line(Mip *mip, const Fields *fields, MipRow *row);
void read_general_line(Mip *mip, const Fields *fields, GeneralConstraints *generals);

#endif
