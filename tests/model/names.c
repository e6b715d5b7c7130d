#include "model/names.h"

#include <stdio.h>

#include "support/test.h"

static Var find(const Names *names, const char *name) {
  return names_find(names, name, strlen(name));
}

TEST(names, similar_spellings_stay_apart) {
  const char *spellings[] = {"x1",  "x01",        "X1",          "x0",   "x00", "x",  "x1a",
                             "xx1", "x999999999", "x4294967297", "x[1]", "ñ1",  "_1", ""};
  Names *names = names_new(ctx);
  for (Var var = 0; var < LENGTH(spellings); var++) {
    CHECK_EQUAL(find(names, spellings[var]), NO_VAR);
    names_add(names, 2 * var, spellings[var], strlen(spellings[var]));
  }
  const Names *copy = names_copy(ctx, names);
  NameBuffer buffer;
  for (Var var = 0; var < LENGTH(spellings); var++) {
    CHECK_EQUAL(find(copy, spellings[var]), 2 * var);
    CHECK_TEXT(names_text(copy, 2 * var, &buffer), spellings[var]);
  }
  CHECK_TEXT(names_text(copy, 99, &buffer), "x100");
  CHECK(ctx->task->used < 100000);
}

typedef struct Adding {
  Names *names;
  Var next;
} Adding;

enum { MANY_NAMES = 2000 };

static const char *name_of(Context *ctx, Var var) {
  return format_text(ctx, var % 2 ? "y%u" : "site_%u", var);
}

static void add_names(Context *ctx, void *data) {
  Adding *adding = data;
  for (; adding->next < MANY_NAMES; adding->next++) {
    char name[16];
    const int length =
        snprintf(name, sizeof name, adding->next % 2 ? "y%u" : "site_%u", adding->next);
    names_add(adding->names, adding->next, name, (size_t)length);
  }
  (void)ctx;
}

TEST(names, survive_any_failed_allocation) {
  for (int failing = 1; failing <= 30; failing++) {
    Adding adding = {names_new(ctx), 0};
    ctx->task->limits->failing_allocation = failing;
    CHECK_EQUAL(attempt(ctx, add_names, &adding), STATUS_MEMORY);
    CHECK_EQUAL(find(adding.names, name_of(ctx, adding.next)), NO_VAR);
    add_names(ctx, &adding);
    for (Var var = 0; var < MANY_NAMES; var += 7)
      CHECK_EQUAL(find(adding.names, name_of(ctx, var)), var);
  }
}
