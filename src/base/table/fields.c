#include "base/table/fields.h"

const Options default_options = {
#define OPTION(name, initial, low, high, help) .name = (initial),
#define STATISTIC(name, help)
#include "base/table/all.def"
};
