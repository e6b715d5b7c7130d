/* Why a literal is true, or why there is a conflict, in the two forms that analysis needs. */
#include "engine/state.h"

/* For a reason that is no clause. */
static Inequality stated_inequality(Engine *engine, Reason reason, Lit implied) {
  if (reason.kind == REASON_ROW)
    return row_inequality(engine, &engine->rows.data[reason.index]);
  if (reason.kind == REASON_WIDE)
    return explain_wide_row(engine, reason.index, implied);
  const Lemma *lemma = &engine->lemmas.data[reason.index];
  return (Inequality){engine->lemma_summands.data + lemma->first, lemma->size, lemma->degree};
}

/* Takes the literals that were false before `implied`, largest first, until the slack is gone. */
static LitSpan take_false(Engine *engine, const Summand *summands, size_t size, int64_t slack,
                          Lit implied) {
  const uint32_t position = implied == NO_LIT ? NEVER : engine->falsified[lit_not(implied)];
  const uint32_t root = engine_root(engine).position;
  Lits *lits = &engine->antecedents;
  RESERVE(engine->ctx, *lits, size);
  lits->size = 0;
  size_t place = 0;
  for (; slack >= 0; place++) {
    assert(place < size);
    const uint32_t falsified = engine->falsified[summands[place].lit];
    if (falsified < position && falsified >= root) {
      lits->data[lits->size++] = summands[place].lit;
      slack -= summands[place].coef;
    }
  }
  engine->ctx->task->work += 3 * (Work)place;
  return SPAN(*lits);
}

static LitSpan forcing_literals(Engine *engine, Inequality inequality, Lit implied) {
  const Moment root = engine_root(engine);
  int64_t slack = -inequality.degree;
  FOR_EACH (summand, inequality) {
    slack += summand->lit == implied || is_false_at(root, summand->lit) ? 0 : summand->coef;
  }
  engine->ctx->task->work += 3 * (Work)inequality.size;
  return take_false(engine, inequality.data, inequality.size, slack, implied);
}

static const Digest *digest_of(Engine *engine, uint32_t index) {
  if (engine->digest_epoch != engine->epoch || engine->digest_trail != engine->trail.size)
    engine->digests.size = engine->digested.size = 0;
  engine->digest_epoch = engine->epoch;
  engine->digest_trail = engine->trail.size;
  StoredRow *row = &engine->rows.data[index];
  if (row->digest < engine->digests.size && engine->digests.data[row->digest].row == index)
    return &engine->digests.data[row->digest];
  const Inequality inequality = row_inequality(engine, row);
  const Moment root = engine_root(engine);
  Digest digest = {index, 0, engine->digested.size, -row->degree};
  FOR_EACH (summand, inequality) {
    const bool is_false = engine->values[summand->lit] == IS_FALSE;
    if (is_false && is_false_at(root, summand->lit))
      continue;
    digest.slack += summand->coef;
    if (is_false)
      PUSH(engine->ctx, engine->digested, *summand);
  }
  engine->ctx->task->work += 2 * (Work)row->size;
  digest.size = (uint32_t)(engine->digested.size - digest.first);
  row->digest = (uint32_t)engine->digests.size;
  PUSH(engine->ctx, engine->digests, digest);
  return &LAST(engine->digests);
}

/* A row such as the objective's implies thousands of literals for the same few reasons. It watches
 * each one that it implies, and the watch has the coefficient. */
static LitSpan explain_by_digest(Engine *engine, uint32_t index, Lit implied) {
  const Digest *digest = digest_of(engine, index);
  const RowWatches *watches = &engine->row_watches[implied];
  const RowWatch *watch = watches->data;
  while (watch->row != index)
    watch++;
  assert(watch < watches->data + watches->size);
  return take_false(engine, engine->digested.data + digest->first, digest->size,
                    digest->slack - watch->coef, implied);
}

LitSpan explain_literal(Engine *engine, Lit implied) {
  enum { LONG_ROW = 32 };
  const Reason reason = reason_of(engine, implied);
  if (reason.kind == REASON_ROW && implied != NO_LIT &&
      engine->rows.data[reason.index].size > LONG_ROW + engine->row_watches[implied].size)
    return explain_by_digest(engine, reason.index, implied);
  if (reason.kind != REASON_BINARY)
    return forcing_literals(engine, stated_inequality(engine, reason, implied), implied);
  RESERVE(engine->ctx, engine->antecedents, 2);
  engine->antecedents.data[0] = implied == NO_LIT ? engine->conflict_lit : implied;
  engine->antecedents.data[1] = reason.index;
  return (LitSpan){engine->antecedents.data, 2};
}

Inequality reason_inequality(Engine *engine, Lit implied) {
  const Reason reason = reason_of(engine, implied);
  if (!is_clause(reason))
    return stated_inequality(engine, reason, implied);
  return clause_inequality(engine->ctx, reason_literals(engine, implied), &engine->reason_storage);
}

void start_glue(Engine *engine) {
  engine->stamp++;
}

bool new_level(Engine *engine, Lit lit) {
  LevelNote *note = &engine->levels[level_of(engine, lit)];
  const bool fresh = note->stamp != engine->stamp;
  note->stamp = engine->stamp;
  return fresh;
}

static unsigned glue_of(Engine *engine, LitSpan lits) {
  unsigned glue = 0;
  start_glue(engine);
  FOR_EACH (lit, lits) {
    glue += new_level(engine, *lit);
  }
  return glue;
}

void note_use(Engine *engine, Lit implied) {
  const Reason reason = reason_of(engine, implied);
  if (reason.kind == REASON_ROW) {
    Merit *merit = &engine->rows.data[reason.index].merit;
    merit->used = 1 + (merit->glue <= LASTING_GLUE);
  } else if (reason.kind == REASON_CLAUSE) {
    Clause *clause = clause_at(engine, reason.index);
    if (clause->merit.glue > PERMANENT_GLUE) {
      const unsigned glue = glue_of(engine, clause_literals(clause)) - 1;
      clause->merit.glue = MIN(MAX(glue, 1U), (unsigned)clause->merit.glue);
    }
    if (clause->merit.glue <= LASTING_GLUE)
      clause->merit.used = 1;
  }
}
