/* The watch lists of clauses. They lie in one pool in the order of their literals; one that is full
 * moves to the end, and the pool is packed again when clauses are collected. */
#include "engine/state.h"

static void check_pool_size(Engine *engine, size_t size) {
  if (size >= UINT32_MAX)
    fail(engine->ctx, STATUS_TOO_LARGE, "there are too many clauses");
}

static void enlarge(Engine *engine, WatchList *list) {
  const size_t start = engine->pool.size;
  const size_t capacity = 2 * (size_t)list->capacity + 2;
  check_pool_size(engine, start + capacity);
  RESERVE(engine->ctx, engine->pool, start + capacity);
  engine->pool.size += capacity;
  memcpy(engine->pool.data + start, engine->pool.data + list->start, list->size * sizeof(Watch));
  list->start = (uint32_t)start;
  list->capacity = (uint32_t)capacity;
}

void add_watch(Engine *engine, Lit lit, Watch watch) {
  WatchList *list = &engine->watches[lit];
  if (list->size == list->capacity)
    enlarge(engine, list);
  engine->pool.data[list->start + list->size++] = watch;
}

static void add_implication(Engine *engine, Lit lit, Lit other) {
  add_watch(engine, lit, (Watch){other, 0});
  WatchList *list = &engine->watches[lit];
  Watch *watches = watches_of(engine, lit);
  SWAP(watches[list->binaries], watches[list->size - 1]);
  list->binaries++;
}

void watch_binary(Engine *engine, Lit first, Lit second) {
  add_implication(engine, first, second);
  add_implication(engine, second, first);
}

void watch_clause(Engine *engine, uint32_t offset) {
  const Lit *lits = clause_at(engine, offset)->lits;
  add_watch(engine, lits[0], (Watch){lits[1], offset});
  add_watch(engine, lits[1], (Watch){lits[0], offset});
}

/* A visit costs twice as much for each factor of sixteen by which the data pass a core's cache. */
static Work visit_ticks(const Engine *engine) {
  enum { CACHE_BYTES = 1 << 19, BYTES_PER_VARIABLE = 64, MOST_TICKS = 4 * LEAST_VISIT_TICKS };
  size_t bytes = engine->pool.size * sizeof(Watch) + engine->arena.size * sizeof(uint32_t) +
                 (size_t)engine->variables * BYTES_PER_VARIABLE;
  Work ticks = LEAST_VISIT_TICKS;
  for (; bytes > CACHE_BYTES && ticks < MOST_TICKS; bytes /= 2)
    ticks += ticks / 5;
  return ticks;
}

/* Moves the lists to a new pool, where each has a little more than the capacity that it states. */
static void lay_out(Engine *engine) {
  size_t total = 0;
  for (Lit lit = 0; lit < 2 * engine->variables; lit++) {
    WatchList *list = &engine->watches[lit];
    list->capacity += list->capacity ? (list->capacity - list->binaries) / 2 + 1 : 0;
    total += list->capacity;
  }
  check_pool_size(engine, total);
  __typeof__(engine->pool) pool = {0};
  RESERVE(engine->ctx, pool, total + total / 4 + 1);
  for (Lit lit = 0; lit < 2 * engine->variables; lit++) {
    WatchList *list = &engine->watches[lit];
    const Watch *watches = watches_of(engine, lit);
    list->start = (uint32_t)pool.size;
    for (uint32_t i = 0; i < list->size; i++)
      pool.data[pool.size + i] = watches[i];
    pool.size += list->capacity;
  }
  RELEASE(engine->pool);
  engine->pool = pool;
  engine->visit_ticks = visit_ticks(engine);
  spend(engine->ctx, 20 * (Work)engine->variables + 3 * (Work)total);
}

void expect_clauses(Engine *engine, const LitLists *clauses) {
  for (Lit lit = 0; lit < 2 * engine->variables; lit++)
    engine->watches[lit].capacity = engine->watches[lit].size;
  for (size_t i = 0; i < lists_size(clauses); i++) {
    const LitSpan clause = lists_at(clauses, i);
    for (size_t j = 0; j < MIN(clause.size, 2); j++)
      engine->watches[clause.data[j]].capacity++;
  }
  lay_out(engine);
}

void rewatch_clauses(Engine *engine) {
  for (Lit lit = 0; lit < 2 * engine->variables; lit++)
    engine->watches[lit].capacity = engine->watches[lit].size = engine->watches[lit].binaries;
  Work count = 0;
  for (uint32_t at = 0; at < engine->arena.size; at = next_clause(engine, at), count++) {
    engine->watches[clause_at(engine, at)->lits[0]].capacity++;
    engine->watches[clause_at(engine, at)->lits[1]].capacity++;
  }
  lay_out(engine);
  for (uint32_t at = 0; at < engine->arena.size; at = next_clause(engine, at))
    watch_clause(engine, at);
  spend(engine->ctx, count * engine->visit_ticks);
}
