/* Tuning options and statistics. Each is declared once, as a row in `table/`; the fields, the
 * parsing of `--set` and the report of `--stats` all derive from the rows. */
#ifndef SIGTAU_BASE_OPTIONS_H
#define SIGTAU_BASE_OPTIONS_H

#include "base/context.h"
#include "base/table/fields.h"

typedef struct OptionRow {
  const char *name;
  int64_t initial;
  int64_t low;
  int64_t high;
  const char *help;
} OptionRow;

typedef struct StatisticRow {
  const char *name;
  const char *help;
} StatisticRow;

enum {
  OPTION_COUNT = sizeof(Options) / sizeof(int64_t),
  STATISTIC_COUNT = sizeof(Statistics) / sizeof(int64_t),
};

extern const OptionRow option_rows[OPTION_COUNT];
extern const StatisticRow statistic_rows[STATISTIC_COUNT];

/* The field of `option_rows[index]`. */
int64_t *option_at(Options *options, size_t index);
/* Sets an option from a whole number, `on` or `off`. A `-` in the name stands for `_`. Fails with
 * STATUS_INPUT on an unknown name or a value out of range. */
void option_set(Context *ctx, Options *options, const char *name, const char *value);

int64_t statistic_at(const Statistics *statistics, size_t index);
void statistics_add(Statistics *total, const Statistics *part);

#endif
