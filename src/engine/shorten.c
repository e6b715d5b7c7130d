/* Shortening a learned clause. A literal goes if the others being false force it false, and the
 * literals of one level are replaced by that level's implication point if this brings in no other,
 * after Fleury and Biere. Unit propagation still shows that the result follows. */
#include "engine/state.h"

/* On the stack, above a literal's number: its antecedents are being examined. */
#define EXPANDED (UINT32_C(1) << 31)

static bool has_cheap_reason(const Engine *engine, Lit lit) {
  enum { LONGEST_ROW = 64 };
  const Reason reason = engine->assigned[lit_var(lit)].reason;
  return is_clause(reason) ||
         (reason.kind == REASON_ROW && engine->rows.data[reason.index].size <= LONGEST_ROW);
}

/* A literal can follow from the clause only by way of an earlier one of its own level. */
static bool may_be_implied(const Engine *engine, Lit lit) {
  const LevelNote note = engine->levels[level_of(engine, lit)];
  return !(engine->marks[lit_var(lit)] & NOT_IMPLIED) && note.stamp == engine->stamp &&
         note.earliest < engine->falsified[lit] && has_cheap_reason(engine, lit);
}

static bool is_covered(const Engine *engine, Lit lit) {
  return (engine->marks[lit_var(lit)] & (IN_CLAUSE | IMPLIED)) || !level_of(engine, lit);
}

/* Stacks the antecedents that are in doubt. Returns false if one cannot be implied. */
static bool expand(Engine *engine, Lit lit) {
  Lits *stack = &engine->pending;
  const LitSpan reason = reason_literals(engine, lit_not(lit));
  RESERVE(engine->ctx, *stack, stack->size + reason.size);
  engine->ctx->task->work += 2 * engine->visit_ticks + 4 * (Work)reason.size;
  FOR_EACH (other, reason) {
    if (*other == lit_not(lit) || is_covered(engine, *other))
      continue;
    if (!may_be_implied(engine, *other))
      return false;
    stack->data[stack->size++] = *other;
  }
  return true;
}

/* Whether the clause's earlier literals being false forces this one false. Every verdict on the way
 * is marked, so each literal is examined once for the whole clause. */
static bool is_redundant(Engine *engine, Lit start) {
  if (!may_be_implied(engine, start))
    return false;
  Lits *stack = &engine->pending;
  stack->size = 0;
  PUSH(engine->ctx, *stack, start);
  while (stack->size) {
    const Lit top = LAST(*stack);
    const Lit lit = top & ~EXPANDED;
    if (top != lit || (engine->marks[lit_var(lit)] & IMPLIED)) {
      mark(engine, lit, IMPLIED);
      stack->size--;
      continue;
    }
    LAST(*stack) |= EXPANDED;
    if (!expand(engine, lit))
      break;
  }
  FOR_EACH (entry, *stack) {
    if (*entry & EXPANDED)
      mark(engine, *entry & ~EXPANDED, NOT_IMPLIED);
  }
  return !stack->size;
}

static void add_to_block(Engine *engine, Lit lit) {
  engine->marks[lit_var(lit)] |= IN_BLOCK;
  PUSH(engine->ctx, engine->block, lit);
}

/* Resolves on a literal of the block. Returns false if that would bring in one of a lower level. */
static bool resolve_in_block(Engine *engine, Lit lit) {
  if (!is_clause(reason_of(engine, lit_not(lit))))
    return false;
  Lit pair[2];
  LitSpan reason = reason_literals(engine, lit_not(lit));
  if (reason.size == 2) /* It would not outlast the next explanation. */
    reason.data = memcpy(pair, reason.data, sizeof pair);
  engine->ctx->task->work += 2 * engine->visit_ticks + 4 * (Work)reason.size;
  FOR_EACH (other, reason) {
    if (engine->marks[lit_var(*other)] & IN_BLOCK)
      continue;
    if (level_of(engine, *other) == level_of(engine, lit))
      add_to_block(engine, *other);
    else if (!is_covered(engine, *other) && !is_redundant(engine, *other))
      return false;
  }
  return true;
}

/* The one false literal that can stand for these of one level, the latest last, or NO_LIT. */
static Lit shrink_level(Engine *engine, LitSpan lits) {
  engine->block.size = 0;
  FOR_EACH (lit, lits) {
    add_to_block(engine, *lit);
  }
  Lit point = NO_LIT;
  size_t resolved = 0;
  const uint32_t latest = engine->falsified[LAST(lits)];
  uint32_t position = latest;
  for (;; position--) {
    const Lit lit = lit_not(engine->trail.data[position]);
    if (!(engine->marks[lit_var(lit)] & IN_BLOCK))
      continue;
    if (++resolved == engine->block.size)
      point = lit;
    if (point != NO_LIT || !resolve_in_block(engine, lit))
      break;
  }
  engine->ctx->task->work += 2 * (Work)(latest - position);
  FOR_EACH (lit, engine->block) {
    engine->marks[lit_var(*lit)] &= (uint8_t)~IN_BLOCK;
    if (point != NO_LIT)
      mark(engine, *lit, IMPLIED);
  }
  if (point != NO_LIT)
    engine->levels[level_of(engine, point)].earliest = position;
  return point;
}

/* Puts all but the first literal in the order of the trail, marks them, and notes their levels. */
static void survey(Engine *engine) {
  Lits *clause = &engine->learned;
  RESERVE(engine->ctx, engine->keys, clause->size);
  engine->keys.size = 0;
  for (size_t i = 1; i < clause->size; i++)
    engine->keys.data[engine->keys.size++] =
        (uint64_t)engine->falsified[clause->data[i]] << 32 | clause->data[i];
  sort_keys(engine);
  start_glue(engine);
  for (size_t i = 1; i < clause->size; i++) {
    const Lit lit = clause->data[i] = (Lit)engine->keys.data[i - 1];
    mark(engine, lit, IN_CLAUSE);
    if (new_level(engine, lit))
      engine->levels[level_of(engine, lit)].earliest = engine->falsified[lit];
  }
}

unsigned minimize_learned(Engine *engine) {
  survey(engine);
  Lit *lits = engine->learned.data;
  const size_t size = engine->learned.size;
  size_t kept = 1;
  unsigned glue = 0;
  for (size_t first = 1, end = 1; first < size; first = end, glue++) {
    const uint32_t level = level_of(engine, lits[first]);
    while (end < size && level_of(engine, lits[end]) == level)
      end++;
    const bool shrinks =
        end - first > 1 && level > engine->shared_level && engine->ctx->options->shrinking;
    const Lit point = shrinks ? shrink_level(engine, (LitSpan){lits + first, end - first}) : NO_LIT;
    if (point != NO_LIT)
      lits[kept++] = point;
    for (size_t i = first; point == NO_LIT && i < end; i++)
      if (!is_redundant(engine, lits[i]))
        lits[kept++] = lits[i];
  }
  engine->learned.size = kept;
  for (size_t low = 1, high = kept - 1; low < high; low++, high--)
    SWAP(lits[low], lits[high]);
  unmark_all(engine);
  return MAX(glue, 1U);
}
