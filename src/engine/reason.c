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

/* Takes false literals, largest first, until the others cannot reach the degree. */
static LitSpan forcing_literals(Engine *engine, Inequality inequality, Lit implied) {
  const uint32_t position = implied == NO_LIT ? NEVER : engine->falsified[lit_not(implied)];
  const Moment root = engine_root(engine);
  int64_t slack = -inequality.degree;
  FOR_EACH (summand, inequality) {
    slack += summand->lit == implied || is_false_at(root, summand->lit) ? 0 : summand->coef;
  }
  Lits *lits = &engine->antecedents;
  RESERVE(engine->ctx, *lits, inequality.size);
  lits->size = 0;
  for (const Summand *summand = inequality.data; slack >= 0; summand++) {
    assert(summand < inequality.data + inequality.size);
    const uint32_t falsified = engine->falsified[summand->lit];
    if (falsified < position && falsified >= root.position) {
      lits->data[lits->size++] = summand->lit;
      slack -= summand->coef;
    }
  }
  engine->ctx->task->work += 6 * (Work)inequality.size;
  return SPAN(*lits);
}

LitSpan reason_literals(Engine *engine, Lit implied) {
  const Reason reason = reason_of(engine, implied);
  if (reason.kind == REASON_CLAUSE) {
    const Clause *clause = clause_at(engine, reason.index);
    return (LitSpan){clause->lits, clause->size};
  }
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

/* All assumptions count as one level. */
bool new_level(Engine *engine, Lit lit) {
  const uint32_t level = MAX(level_of(engine, lit), engine->assumed_levels);
  const bool fresh = engine->level_stamps[level] != engine->stamp;
  engine->level_stamps[level] = engine->stamp;
  return fresh;
}

unsigned glue_of(Engine *engine, LitSpan lits) {
  unsigned glue = 0;
  start_glue(engine);
  FOR_EACH (lit, lits) {
    glue += new_level(engine, *lit);
  }
  return glue;
}

void note_use(Engine *engine, Lit implied) {
  enum { LASTING_GLUE = 6 };
  const Reason reason = reason_of(engine, implied);
  if (reason.kind == REASON_ROW) {
    Merit *merit = &engine->rows.data[reason.index].merit;
    merit->used = 1 + (merit->glue <= LASTING_GLUE);
  } else if (reason.kind == REASON_CLAUSE) {
    Clause *clause = clause_at(engine, reason.index);
    if (clause->merit.glue > 2) {
      const unsigned glue = glue_of(engine, (LitSpan){clause->lits, clause->size});
      clause->merit.glue = MIN(glue, (unsigned)clause->merit.glue);
    }
    clause->merit.used = 1 + (clause->merit.glue <= LASTING_GLUE);
  }
}
