/* Conflict analysis by cutting planes, after Elffers and Nordström. Each reason is divided so that
 * the literal it implies has coefficient 1 and no slack; adding it then keeps the conflict. */
#include "base/sort.h"
#include "engine/justify.h"

/* Coefficients that outgrow NARROW_MAX are divided down to this, which leaves room to grow. */
#define SHRUNK_MAX (INT64_C(1) << 24)

#define MOST_ANALYSIS (2 * MILLISECOND)

static Moment moment_at(const Engine *engine, uint32_t position) {
  return (Moment){engine->falsified, position};
}

/* Bumps the false literals of a constraint, each once in a conflict. */
static void bump_false(Engine *engine, Inequality inequality, Moment moment) {
  FOR_EACH (summand, inequality) {
    const Var var = lit_var(summand->lit);
    if (is_false_at(moment, summand->lit) && !engine->marks[var]) {
      mark(engine, summand->lit, IN_CLAUSE);
      engine_bump(engine, var, 1);
    }
  }
}

static void start_from(Engine *engine, Inequality conflict) {
  bump_false(engine, conflict, engine_now(engine));
  draft_clear(&engine->draft);
  draft_add(&engine->draft, conflict, 1);
  draft_drop_fixed(&engine->draft, engine_root(engine));
  draft_saturate(&engine->draft);
}

/* The reason of the literal at `position`, without the facts of level 0, rounded for it. */
static Inequality rounded_reason(Engine *engine, uint32_t position) {
  const Lit implied = engine->trail.data[position];
  const Inequality reason = reason_inequality(engine, implied);
  const Moment root = engine_root(engine);
  Summands *storage = &engine->storage;
  RESERVE(engine->ctx, *storage, reason.size);
  Inequality open = {storage->data, 0, reason.degree};
  int64_t pivot = 0;
  FOR_EACH (summand, reason) {
    if (summand->lit == implied)
      pivot = summand->coef;
    if (is_false_at(root, lit_not(summand->lit)))
      open.degree -= summand->coef;
    else if (!is_false_at(root, summand->lit))
      storage->data[open.size++] = *summand;
  }
  engine->ctx->task->work += 60 + 8 * (Work)reason.size;
  if (pivot > 1)
    open = inequality_divide_at(engine->ctx, open, pivot, moment_at(engine, position), storage);
  justify_rounding(engine, reason, pivot, open);
  return open;
}

/* Cancels the literal that the trail's `position` made false, in a draft that is in conflict just
 * after that position. It is then in conflict just before. */
static void cancel(Engine *engine, uint32_t position) {
  Draft *draft = &engine->draft;
  const Lit implied = engine->trail.data[position];
  note_use(engine, implied);
  const Inequality reason = rounded_reason(engine, position);
  bump_false(engine, reason, moment_at(engine, position));
  if (inequality_norm(reason) > NORM_LIMIT / draft_coef(draft, lit_var(implied)))
    draft_divide_at(draft, draft_coef(draft, lit_var(implied)), moment_at(engine, position + 1));
  draft_add(draft, reason, draft_coef(draft, lit_var(implied)));
  if (draft_saturate(draft) > NARROW_MAX)
    draft_narrow(draft, SHRUNK_MAX, moment_at(engine, position));
}

/* The draft as it would stand if the trail ended at `start`. */
typedef struct Standing {
  int64_t slack;
  int64_t largest_open;
  uint32_t last_false; /* The last position before `end` that made one of its literals false. */
} Standing;

static Standing standing_at(const Engine *engine, uint32_t start, uint32_t end) {
  const Draft *draft = &engine->draft;
  Standing standing = {-draft->degree, 0, 0};
  FOR_EACH (var, draft->vars) {
    const Lit lit = draft_lit(draft, *var);
    const uint32_t falsified = engine->falsified[lit];
    if (falsified < start)
      continue;
    standing.slack += draft_coef(draft, *var);
    if (engine->falsified[lit_not(lit)] >= start)
      standing.largest_open = MAX(standing.largest_open, draft_coef(draft, *var));
    if (falsified < end)
      standing.last_false = MAX(standing.last_false, falsified);
  }
  engine->ctx->task->work += 8 * (Work)draft->vars.size;
  return standing;
}

#define AMONG_ASSUMPTIONS UINT32_MAX
#define TOO_COSTLY (UINT32_MAX - 1)

/* Derives a draft that implies a literal on the level that it returns, or that is in conflict with
 * the assumptions, or refutes the constraints. Each step costs the size of the draft, so with a row
 * as long as the objective it may give up. */
static uint32_t derive_asserting(Engine *engine) {
  const Work until = work_done(engine->ctx) + MOST_ANALYSIS;
  uint32_t end = (uint32_t)engine->trail.size;
  for (uint32_t level = engine_level(engine); level > 0;) {
    const uint32_t start = engine->level_starts.data[level - 1];
    const Standing standing = standing_at(engine, start, end);
    if (standing.slack < 0) {
      end = start;
      level--;
    } else if (standing.slack < standing.largest_open) {
      return level - 1;
    } else if (level == 1 && engine->shared_level) {
      return AMONG_ASSUMPTIONS;
    } else if (work_done(engine->ctx) > until) {
      return TOO_COSTLY;
    } else {
      end = standing.last_false;
      cancel(engine, end);
    }
  }
  engine->refuted = true;
  return 0;
}

static bool implies_at(const Engine *engine, uint32_t level) {
  const Standing standing = standing_at(engine, engine->level_starts.data[level], 0);
  return standing.slack < standing.largest_open;
}

/* A level, at most `high`, where the draft implies a literal and on the level below it does not. */
static uint32_t assertion_level(const Engine *engine, uint32_t high) {
  uint32_t low = 0;
  while (low < high) {
    const uint32_t middle = low + (high - low) / 2;
    if (implies_at(engine, middle))
      high = middle;
    else
      low = middle + 1;
  }
  return high;
}

/* Weakens away what plays no part in the implication at `moment`: literals that are neither false
 * nor implied, and then small false ones, as far as the slack allows. */
static void weaken_bystanders(Engine *engine, Moment moment) {
  Draft *draft = &engine->draft;
  const int64_t slack = draft_slack(draft, moment);
  int64_t least_implied = INT64_MAX;
  FOR_EACH (var, draft->vars) {
    const Lit lit = draft_lit(draft, *var);
    if (is_false_at(moment, lit))
      continue;
    if (draft_coef(draft, *var) <= slack)
      draft_weaken(draft, *var, draft_coef(draft, *var));
    else if (!is_false_at(moment, lit_not(lit)))
      least_implied = MIN(least_implied, draft_coef(draft, *var));
  }
  draft_store(draft, &engine->storage);
  sort_summands(engine->ctx, &engine->storage);
  int64_t room = least_implied - slack - 1;
  for (size_t i = engine->storage.size; i-- > 0 && engine->storage.data[i].coef <= room;) {
    const Summand summand = engine->storage.data[i];
    if (is_false_at(moment, summand.lit)) {
      draft_weaken(draft, lit_var(summand.lit), summand.coef);
      room -= summand.coef;
    }
  }
  draft_saturate(draft);
  draft_divide_by_gcd(draft);
}

/* If the draft is a clause whose literals are all false, the one that it implies at `moment` among
 * them, copies it to `engine->learned`. */
static bool extract_clause(Engine *engine, Moment moment) {
  const Draft *draft = &engine->draft;
  Lits *clause = &engine->learned;
  clause->size = 0;
  FOR_EACH (var, draft->vars) {
    const Lit lit = draft_lit(draft, *var);
    if (draft->degree != 1 || engine->values[lit] != IS_FALSE)
      return false;
    PUSH(engine->ctx, *clause, lit);
    if (!is_false_at(moment, lit))
      SWAP(clause->data[0], LAST(*clause));
  }
  return true;
}

static unsigned draft_glue(Engine *engine, Moment moment) {
  unsigned glue = 1;
  start_glue(engine);
  FOR_EACH (var, engine->draft.vars) {
    const Lit lit = draft_lit(&engine->draft, *var);
    glue += is_false_at(moment, lit) && new_level(engine, lit);
  }
  return glue;
}

bool learn_by_cutting_planes(Engine *engine) {
  note_use(engine, NO_LIT);
  start_from(engine, reason_inequality(engine, NO_LIT));
  const uint32_t highest = derive_asserting(engine);
  unmark_all(engine);
  if (highest == TOO_COSTLY)
    return false;
  if (engine->refuted || highest == AMONG_ASSUMPTIONS)
    draft_commit(&engine->draft);
  if (engine->refuted)
    return true;
  if (highest == AMONG_ASSUMPTIONS) {
    engine_backtrack(engine, 1);
    engine_apply_lemma(engine, draft_store(&engine->draft, &engine->storage));
    return true;
  }
  const uint32_t level = assertion_level(engine, highest);
  const Moment moment = engine_level_end(engine, level);
  weaken_bystanders(engine, moment);
  draft_commit(&engine->draft);
  if (extract_clause(engine, moment)) {
    justify_from_draft(engine);
    learn_clause(engine);
    return true;
  }
  const unsigned glue = draft_glue(engine, moment);
  note_glue(engine, glue);
  engine_backtrack(engine, level);
  attach_row(engine, learned_merit(glue));
  engine->ctx->statistics->learned_rows++;
  return true;
}

/* The assumption that was false, or NO_LIT if those before it led to a conflict. */
static Lit failed_assumption(const Engine *engine, LitSpan assumptions) {
  return in_conflict(engine) ? NO_LIT : assumptions.data[engine->assumed];
}

/* Moves the assumptions to the front of the order of falsification, so that they stay false while
 * the analysis walks back over everything else. */
static void pin_assumptions(Engine *engine, Lit failed) {
  const uint32_t first = engine_root(engine).position;
  for (size_t position = first; position < engine->trail.size; position++) {
    const Lit lit = engine->trail.data[position];
    if (reason_of(engine, lit).kind == REASON_NONE)
      engine->falsified[lit_not(lit)] = first;
  }
  if (failed != NO_LIT)
    engine->falsified[lit_not(failed)] = first;
}

/* Derives a core in the draft. Returns whether that ended in time and needs two literals. */
static bool derive_core(Engine *engine, Lit failed, Work until) {
  Draft *draft = &engine->draft;
  /* With a failed assumption true in place of its negation, that one's reason is a conflict. */
  start_from(engine, reason_inequality(engine, failed == NO_LIT ? NO_LIT : lit_not(failed)));
  if (failed != NO_LIT)
    undo_trail(engine, engine->falsified[failed]);
  pin_assumptions(engine, failed);
  const uint32_t first = engine_root(engine).position;
  uint32_t end = (uint32_t)engine->trail.size;
  while ((end = standing_at(engine, first, end).last_false) > first &&
         work_done(engine->ctx) < until)
    cancel(engine, end);
  unmark_all(engine);
  FOR_EACH (var, draft->vars) {
    if (engine->falsified[draft_lit(draft, *var)] != first)
      draft_weaken(draft, *var, draft_coef(draft, *var));
  }
  if (failed != NO_LIT)
    engine->falsified[lit_not(failed)] = NEVER;
  return end <= first && draft_saturate(draft) < draft->degree && draft->vars.size > 1;
}

/* Leaves a core in `engine->learned`. Returns whether a reason that is no clause had a part. */
static bool trace_core(Engine *engine, Lit failed) {
  engine->learned.size = 0;
  if (failed == NO_LIT)
    return trace_decisions(engine, NO_LIT);
  PUSH(engine->ctx, engine->learned, lit_not(failed));
  if (!level_of(engine, failed))
    return false;
  if (reason_of(engine, lit_not(failed)).kind != REASON_NONE)
    return trace_decisions(engine, lit_not(failed));
  PUSH(engine->ctx, engine->learned, failed);
  return false;
}

LitSpan engine_clausal_core(Engine *engine, LitSpan assumptions) {
  trace_core(engine, failed_assumption(engine, assumptions));
  justify_core(engine);
  engine_backtrack(engine, 0);
  return SPAN(engine->learned);
}

/* A step of cutting planes costs the size of the draft, so it gets a multiple of the clause's work.
 */
Inequality engine_core(Engine *engine, LitSpan assumptions) {
  enum { EFFORT = 30 };
  const Lit failed = failed_assumption(engine, assumptions);
  const Work start = work_done(engine->ctx);
  const bool met_row = trace_core(engine, failed);
  justify_core(engine);
  const Work until = start + MILLISECOND + EFFORT * (work_done(engine->ctx) - start);
  const bool counts = met_row && derive_core(engine, failed, until);
  if (counts)
    draft_commit(&engine->draft);
  engine_backtrack(engine, 0);
  const Inequality core =
      counts ? draft_store(&engine->draft, &engine->reason_storage)
             : clause_inequality(engine->ctx, SPAN(engine->learned), &engine->reason_storage);
  assert(core.degree > 0 && engine_admits(engine, core));
  return core;
}
