/* The rows of this folder as the fields of two structures. */
#ifndef SIGTAU_BASE_TABLE_FIELDS_H
#define SIGTAU_BASE_TABLE_FIELDS_H

#include <stdint.h>

typedef struct Options {
#define OPTION(name, initial, low, high, help) int64_t name;
#define STATISTIC(name, help)
#include "base/table/all.def"
} Options;

/* Each is a count, and adds up over threads. */
typedef struct Statistics {
#define OPTION(name, initial, low, high, help)
#define STATISTIC(name, help) int64_t name;
#include "base/table/all.def"
} Statistics;

extern const Options default_options;

#endif
