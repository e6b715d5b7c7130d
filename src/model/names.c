#include "model/names.h"

#include "base/random.h"

/* uthash undoes an insertion whose allocation returns NULL, so that failure is put off until then.
 */
#define HASH_NONFATAL_OOM 1
#define uthash_malloc(size) allocate_or_null(names->ctx, size)
#define uthash_free(memory, size) release(memory)
#define HASH_FUNCTION(key, length, hash) ((hash) = hash_name(key, length))
#define HASH_KEYCMP(a, b, length) differ(a, b, length)
#include <uthash.h>
/* It doubles its buckets when a chain gets this long. Its own choice of 10 leaves them crowded. */
#undef HASH_BKT_CAPACITY_THRESH
#define HASH_BKT_CAPACITY_THRESH 6U

enum {
  LETTERS = 'z' - 'A' + 1,
  MAX_DIGITS = 9,
  FREE_SLOTS = 1 << 22, /* Arrays by number may hold this many slots, */
  SLOTS_PER_NAME = 8,   /* and this many more for each name. */
  FIRST_CHUNK = 256,
  LARGEST_CHUNK = 1 << 20,
};

typedef struct Hashed {
  UT_hash_handle hh;
  Var var;
} Hashed;

/* Most large files use names like x123. Those are found in an array, unless their numbers lie too
 * far apart; all others are found by uthash. */
struct Names {
  Context *ctx;
  VECTOR(const char *) texts; /* By variable, or NULL. */
  Indices numbered[LETTERS];  /* By letter and number: one more than the variable, or 0. */
  size_t slots;
  Hashed *hashed;
  char *spare; /* The unused end of the last chunk. Chunks never move. */
  size_t spare_size;
  size_t chunk_size;
};

typedef struct Request {
  size_t size;
  void *memory;
} Request;

static void serve(Context *ctx, void *data) {
  Request *request = data;
  request->memory = allocate(ctx, 1, request->size);
}

static void *allocate_or_null(Context *ctx, size_t size) {
  Request request = {size, NULL};
  attempt(ctx, serve, &request);
  return request.memory;
}

/* A word at a time. The last word overlaps the one before it. */
static inline unsigned hash_name(const char *name, size_t length) {
  uint64_t hash = length;
  uint64_t word = 0;
  for (size_t at = 0; at + sizeof word < length; at += sizeof word) {
    memcpy(&word, name + at, sizeof word);
    hash = mix64(hash ^ word);
  }
  if (length >= sizeof word)
    memcpy(&word, name + length - sizeof word, sizeof word);
  else
    for (size_t i = 0; i < length; i++)
      word = word << 8 | (unsigned char)name[i];
  return (unsigned)mix64(hash ^ word);
}

/* Names of one word or two, which most are, need no call. */
static inline bool differ(const char *a, const char *b, size_t length) {
  enum { WORD = sizeof(uint64_t) };
  if (length < WORD || length > 2 * (size_t)WORD)
    return memcmp(a, b, length) != 0;
  return memcmp(a, b, WORD) != 0 || memcmp(a + length - WORD, b + length - WORD, WORD) != 0;
}

Names *names_new(Context *ctx) {
  Names *names = NEW(ctx, Names);
  names->ctx = ctx;
  names->chunk_size = FIRST_CHUNK;
  return names;
}

Names *names_copy(Context *ctx, const Names *names) {
  Names *copy = names_new(ctx);
  for (Var var = 0; var < names->texts.size; var++) {
    const char *text = names->texts.data[var];
    if (text)
      names_add(copy, var, text, strlen(text));
    spend(ctx, 30);
  }
  return copy;
}

/* Whether the name is a letter and then a number with no leading zero. */
static inline bool split_numbered(const char *name, size_t length, size_t *number) {
  if (length < 2 || length > 1 + MAX_DIGITS || name[0] < 'A' || name[0] > 'z' ||
      (name[1] == '0' && length > 2))
    return false;
  size_t value = 0;
  for (size_t i = 1; i < length; i++) {
    if (name[i] < '0' || name[i] > '9')
      return false;
    value = 10 * value + (size_t)(name[i] - '0');
  }
  *number = value;
  return true;
}

static void *carve(Names *names, size_t size) {
  size = (size + sizeof(void *) - 1) / sizeof(void *) * sizeof(void *);
  if (size > names->spare_size) {
    const size_t chunk = MAX(size, names->chunk_size);
    names->spare = allocate(names->ctx, chunk, 1);
    names->spare_size = chunk;
    names->chunk_size = MIN(2 * names->chunk_size, (size_t)LARGEST_CHUNK);
  }
  void *memory = names->spare;
  names->spare += size;
  names->spare_size -= size;
  return memory;
}

static bool add_numbered(Names *names, Var var, const char *name, size_t length) {
  size_t number = 0;
  if (!split_numbered(name, length, &number))
    return false;
  Indices *vars = &names->numbered[name[0] - 'A'];
  if (number >= vars->size) {
    const size_t slots = names->slots + number + 1 - vars->size;
    if (slots > FREE_SLOTS + SLOTS_PER_NAME * names->texts.size)
      return false;
    RESIZE(names->ctx, *vars, number + 1);
    names->slots = slots;
  }
  vars->data[number] = var + 1;
  return true;
}

// NOLINTNEXTLINE(readability-function-*): the size is that of uthash's macro.
static void add_hashed(Names *names, Var var, const char *text, size_t length) {
  Hashed *item = carve(names, sizeof(Hashed));
  item->var = var;
  HASH_ADD_KEYPTR(hh, names->hashed, text, length, item);
  if (!item->hh.tbl)
    fail_again(names->ctx);
}

void names_add(Names *names, Var var, const char *name, size_t length) {
  if (var >= names->texts.size)
    RESIZE(names->ctx, names->texts, (size_t)var + 1);
  char *text = carve(names, length + 1);
  memcpy(text, name, length);
  if (!add_numbered(names, var, text, length))
    add_hashed(names, var, text, length);
  names->texts.data[var] = text;
}

// NOLINTNEXTLINE(readability-function-*): the size is that of uthash's macro.
static Var find_hashed(const Names *names, const char *name, size_t length) {
  const Hashed *item = NULL;
  HASH_FIND(hh, names->hashed, name, length, item);
  return item ? item->var : NO_VAR;
}

// NOLINTNEXTLINE(readability-function-*): the size is that of uthash's macro.
static void remove_hashed(Names *names, const char *name, size_t length) {
  Hashed *item = NULL;
  HASH_FIND(hh, names->hashed, name, length, item);
  if (item)
    HASH_DELETE(hh, names->hashed, item);
}

void names_truncate(Names *names, Var count) {
  while (names->texts.size > count) {
    const char *name = POP(names->texts);
    if (!name)
      continue;
    size_t number = 0;
    if (split_numbered(name, strlen(name), &number) &&
        names_find_numbered(names, name[0], number) != NO_VAR)
      names->numbered[name[0] - 'A'].data[number] = 0;
    else
      remove_hashed(names, name, strlen(name));
  }
}

Var names_find_numbered(const Names *names, char letter, size_t number) {
  const Indices *vars = &names->numbered[letter - 'A'];
  return number < vars->size ? vars->data[number] - 1 : NO_VAR;
}

Var names_find(const Names *names, const char *name, size_t length) {
  size_t number = 0;
  const Var var =
      split_numbered(name, length, &number) ? names_find_numbered(names, name[0], number) : NO_VAR;
  return var != NO_VAR ? var : find_hashed(names, name, length);
}

const char *names_own(const Names *names, Var var) {
  return var < names->texts.size ? names->texts.data[var] : NULL;
}

const char *names_text(const Names *names, Var var, NameBuffer *buffer) {
  const char *own = names_own(names, var);
  if (own)
    return own;
  char *start = buffer->text + sizeof buffer->text;
  *--start = '\0';
  for (Var number = var + 1; number; number /= 10)
    *--start = (char)('0' + number % 10);
  *--start = 'x';
  return start;
}
