/* Which variable is decided next: the one of the highest score, which is a sum over its conflicts
 * that favours the recent ones, or in focused mode the one whose last conflict is the latest. */
#include "engine/state.h"

#define SCORE_LIMIT 1e100
/* It leaves a stamp below it for every variable. */
#define FIRST_STAMP (UINT32_C(1) << 30)

/* A radix sort, since a conflict's few hundred keys are too many for comparisons. */
void sort_keys(Engine *engine) {
  enum { FEW = 24, BITS = 8, DIGITS = 1 << BITS };
  const size_t size = engine->keys.size;
  uint64_t *keys = engine->keys.data;
  uint64_t differing = 0;
  for (size_t i = 1; size <= FEW && i < size; i++)
    for (size_t j = i; j > 0 && keys[j] < keys[j - 1]; j--)
      SWAP(keys[j], keys[j - 1]);
  for (size_t i = 1; size > FEW && i < size; i++)
    differing |= keys[i] ^ keys[0];
  RESERVE(engine->ctx, engine->spare_keys, size);
  engine->spare_keys.size = size;
  for (unsigned shift = 32; shift < 64 && differing >> shift; shift += BITS) {
    uint32_t starts[DIGITS + 1] = {0};
    FOR_EACH (key, engine->keys) {
      starts[(*key >> shift) % DIGITS + 1]++;
    }
    for (unsigned digit = 1; digit < DIGITS; digit++)
      starts[digit] += starts[digit - 1];
    FOR_EACH (key, engine->keys) {
      engine->spare_keys.data[starts[(*key >> shift) % DIGITS]++] = *key;
    }
    SWAP(engine->keys, engine->spare_keys);
  }
  engine->ctx->task->work += 16 * (Work)size;
}

/* The queue */

static void renumber(Engine *engine) {
  Queue *queue = &engine->queue;
  uint32_t stamp = queue->stamp = FIRST_STAMP;
  for (Var var = queue->newest; var != NO_VAR; var = queue->links[var].older)
    queue->links[var].stamp = stamp--;
}

/* A new variable is the oldest, so that a problem's first ones, often its inputs, are decided
 * first.
 */
void enqueue_variable(Engine *engine, Var var) {
  Queue *queue = &engine->queue;
  if (var) {
    queue->links[var] = (Link){NO_VAR, queue->oldest, queue->links[queue->oldest].stamp - 1};
    queue->links[queue->oldest].older = var;
  } else {
    queue->stamp = FIRST_STAMP;
    queue->links[var] = (Link){NO_VAR, NO_VAR, queue->stamp};
  }
  queue->oldest = var;
  heap_push(&engine->order, var);
}

/* For an assigned variable. */
static void move_to_front(Queue *queue, Var var) {
  const Link link = queue->links[var];
  if (link.newer == NO_VAR)
    return;
  queue->links[link.newer].older = link.older;
  if (link.older != NO_VAR)
    queue->links[link.older].newer = link.newer;
  else
    queue->oldest = link.newer;
  queue->links[var] = (Link){queue->newest, NO_VAR, ++queue->stamp};
  queue->links[queue->newest].newer = var;
  queue->newest = var;
}

/* The variables keep their order among themselves. */
static void move_marked(Engine *engine) {
  Queue *queue = &engine->queue;
  if (queue->stamp > UINT32_MAX / 2)
    renumber(engine);
  RESERVE(engine->ctx, engine->keys, engine->marked.size);
  engine->keys.size = 0;
  FOR_EACH (var, engine->marked) {
    engine->keys.data[engine->keys.size++] = (uint64_t)queue->links[*var].stamp << 32 | *var;
  }
  sort_keys(engine);
  FOR_EACH (key, engine->keys) {
    move_to_front(queue, (Var)*key);
  }
  engine->ctx->task->work += 12 * (Work)engine->keys.size;
}

/* Scores */

const double *engine_activities(const Engine *engine) {
  return engine->order.keys;
}

void engine_bump(Engine *engine, Var var, double weight) {
  heap_set_key(&engine->order, var, engine->order.keys[var] + weight * engine->bump);
  engine->ctx->task->work += 30;
}

void decay_activities(Engine *engine) {
  static const double decays[MODES] = {
      [MODE_PLAIN] = 0.93, [MODE_FOCUSED] = 1, [MODE_STABLE] = 0.95};
  engine->bump /= decays[engine->mode];
  if (engine->bump < SCORE_LIMIT)
    return;
  for (Var var = 0; var < engine->variables; var++)
    engine->order.keys[var] /= SCORE_LIMIT;
  engine->bump /= SCORE_LIMIT;
}

/* Either */

void set_mode(Engine *engine, Mode mode) {
  if (engine->mode == MODE_FOCUSED && mode != MODE_FOCUSED) {
    for (Var var = 0; var < engine->variables; var++)
      if (!heap_contains(&engine->order, var))
        heap_push(&engine->order, var);
    spend(engine->ctx, 4 * (Work)engine->variables);
  }
  if (engine->mode != MODE_FOCUSED)
    engine->queue.next = engine->queue.newest;
  engine->mode = mode;
}

void reopen_variables(Engine *engine, uint32_t position) {
  const LitSpan undone = {engine->trail.data + position, engine->trail.size - position};
  if (engine->mode != MODE_FOCUSED) {
    FOR_EACH (lit, undone) {
      if (!heap_contains(&engine->order, lit_var(*lit))) {
        heap_push(&engine->order, lit_var(*lit));
        engine->ctx->task->work += 30;
      }
    }
    return;
  }
  const Link *links = engine->queue.links;
  Var next = engine->queue.next;
  uint32_t latest = links[next].stamp;
  FOR_EACH (lit, undone) {
    const uint32_t stamp = links[lit_var(*lit)].stamp;
    next = stamp > latest ? lit_var(*lit) : next;
    latest = MAX(latest, stamp);
  }
  engine->queue.next = next;
}

void bump_marked(Engine *engine) {
  if (engine->mode == MODE_FOCUSED) {
    move_marked(engine);
    return;
  }
  FOR_EACH (var, engine->marked) {
    engine_bump(engine, *var, 1);
  }
}

bool is_preferred(const Engine *engine, Var first, Var second) {
  if (engine->mode == MODE_FOCUSED)
    return engine->queue.links[first].stamp > engine->queue.links[second].stamp;
  return engine->order.keys[first] > engine->order.keys[second];
}

static Var next_in_queue(Engine *engine) {
  Var var = engine->queue.next;
  Work steps = 0;
  for (; engine->values[make_lit(var, false)] != IS_OPEN; steps++)
    var = engine->queue.links[var].older;
  engine->ctx->task->work += 6 * steps;
  return engine->queue.next = var;
}

static Var next_by_score(Engine *engine) {
  Heap *order = &engine->order;
  while (engine->values[make_lit(order->items[0], false)] != IS_OPEN) {
    heap_pop(order);
    engine->ctx->task->work += 5 * engine->visit_ticks;
  }
  return order->items[0];
}

Lit engine_pick(Engine *engine) {
  if (engine->trail.size == engine->variables)
    return NO_LIT;
  return phase_of(engine,
                  engine->mode == MODE_FOCUSED ? next_in_queue(engine) : next_by_score(engine));
}
