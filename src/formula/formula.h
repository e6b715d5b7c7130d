/* The formula language, which doc/formula.md describes. */
#ifndef SIGTAU_FORMULA_FORMULA_H
#define SIGTAU_FORMULA_FORMULA_H

#include "formula/reader.h"
#include "formula/writer.h"

#endif
