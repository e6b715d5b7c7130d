#include "model/origins.h"

Origin origins_add(Context *ctx, Origins *origins, const char *name, size_t length, uint32_t line) {
  if (origins->listed.size == FIRST_LISTED_ORIGIN)
    fail(ctx, STATUS_TOO_LARGE, "there would be more than %u named constraints",
         FIRST_LISTED_ORIGIN);
  const size_t start = origins->names.size;
  APPEND(ctx, origins->names, name, length);
  PUSH(ctx, origins->names, '\0');
  PUSH(ctx, origins->listed, (ListedOrigin){start, line});
  return FIRST_LISTED_ORIGIN + (Origin)(origins->listed.size - 1);
}

Origins origins_copy(Context *ctx, const Origins *origins) {
  Origins copy = {0};
  if (origins->listed.size) {
    APPEND(ctx, copy.listed, origins->listed.data, origins->listed.size);
    APPEND(ctx, copy.names, origins->names.data, origins->names.size);
  }
  if (origins->premises.size)
    APPEND(ctx, copy.premises, origins->premises.data, origins->premises.size);
  return copy;
}

const char *origin_name(const Origins *origins, Origin origin) {
  if (origin < FIRST_LISTED_ORIGIN)
    return NULL;
  const char *name = origins->names.data + origins->listed.data[origin - FIRST_LISTED_ORIGIN].name;
  return *name ? name : NULL;
}

uint32_t origin_line(const Origins *origins, Origin origin) {
  return origin < FIRST_LISTED_ORIGIN ? origin
                                      : origins->listed.data[origin - FIRST_LISTED_ORIGIN].line;
}
