#include "base/options.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

const OptionRow option_rows[OPTION_COUNT] = {
#define OPTION(name, initial, low, high, help) {#name, (initial), (low), (high), (help)},
#define STATISTIC(name, help)
#include "base/table/all.def"
};

const StatisticRow statistic_rows[STATISTIC_COUNT] = {
#define OPTION(name, initial, low, high, help)
#define STATISTIC(name, help) {#name, (help)},
#include "base/table/all.def"
};

int64_t *option_at(Options *options, size_t index) {
  return (int64_t *)((char *)options + index * sizeof(int64_t));
}

static bool names_match(const char *given, const char *declared) {
  for (; *declared; given++, declared++)
    if (*given != *declared && !(*given == '-' && *declared == '_'))
      return false;
  return !*given;
}

static bool parse_value(const char *text, int64_t *value) {
  if (strcmp(text, "on") == 0 || strcmp(text, "off") == 0) {
    *value = strcmp(text, "on") == 0;
    return true;
  }
  char *end = NULL;
  errno = 0;
  *value = strtoimax(text, &end, 10);
  return !errno && end != text && !*end;
}

void option_set(Context *ctx, Options *options, const char *name, const char *value) {
  for (size_t i = 0; i < OPTION_COUNT; i++) {
    const OptionRow *row = &option_rows[i];
    if (!names_match(name, row->name))
      continue;
    int64_t number = 0;
    if (!parse_value(value, &number) || number < row->low || number > row->high)
      fail(ctx, STATUS_INPUT, "%s is '%s', but must be a whole number from %" PRId64 " to %" PRId64,
           name, value, row->low, row->high);
    *option_at(options, i) = number;
    return;
  }
  fail(ctx, STATUS_INPUT, "there is no setting '%s'", name);
}

int64_t statistic_at(const Statistics *statistics, size_t index) {
  return *(const int64_t *)((const char *)statistics + index * sizeof(int64_t));
}

void statistics_add(Statistics *total, const Statistics *part) {
#define OPTION(name, initial, low, high, help)
#define STATISTIC(name, help) total->name += part->name;
#include "base/table/all.def"
}
