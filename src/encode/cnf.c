#include "encode/cnf.h"

#include "encode/cardinality.h"
#include "encode/weighted.h"

Cnf *cnf_new(Context *parent, Var variables) {
  Context *ctx = context_child(parent);
  Cnf *cnf = NEW(ctx, Cnf);
  cnf->ctx = ctx;
  cnf->variables = variables;
  return cnf;
}

Var cnf_add_variables(Cnf *cnf, size_t count) {
  if (count > MAX_VARIABLES - cnf->variables)
    fail(cnf->ctx, STATUS_TOO_LARGE, "the CNF would have more than %u variables", MAX_VARIABLES);
  const Var first = cnf->variables;
  cnf->variables += (Var)count;
  return first;
}

static void negate_all(Lits *lits) {
  FOR_EACH (lit, *lits)
    *lit = lit_not(*lit);
}

void cnf_add(Cnf *cnf, LitSpan clause) {
  Context *ctx = cnf->ctx;
  if (cnf->clauses.lits.size + clause.size > MAX_CNF_LITERALS)
    fail(ctx, STATUS_TOO_LARGE, "the CNF would have more than %zu literals", MAX_CNF_LITERALS);
  spend(ctx, 20 + 5 * (Work)clause.size);
  cnf->scratch.size = 0;
  APPEND(ctx, cnf->scratch, clause.data, clause.size);
  /* A clause always holds exactly when the product of its negated literals is zero. */
  negate_all(&cnf->scratch);
  if (!product_normalize(ctx, &cnf->scratch))
    return;
  negate_all(&cnf->scratch);
  lists_push(ctx, &cnf->clauses, SPAN(cnf->scratch));
}

static void add_all(Cnf *cnf, const LitLists *clauses) {
  for (size_t i = 0; i < lists_size(clauses); i++)
    cnf_add(cnf, lists_at(clauses, i));
}

static bool is_cardinality(AddendSpan addends, Int degree) {
  FOR_EACH (addend, addends)
    if (!int_is_one(addend->coef))
      return false;
  return int_sign(degree) >= 0 && int_is_small(degree);
}

static void add_row(Cnf *cnf, AddendSpan addends, const Row *row, Lits *lits) {
  if (!is_cardinality(addends, row->degree)) {
    encode_weighted(cnf, addends, row->degree, row->equal);
    return;
  }
  lits->size = 0;
  FOR_EACH (addend, addends)
    PUSH(cnf->ctx, *lits, addend->lit);
  const size_t low = (size_t)row->degree.word;
  encode_between(cnf, SPAN(*lits), low, row->equal ? low : lits->size);
}

Cnf *cnf_of_linear(Context *parent, const Linear *linear) {
  Cnf *cnf = cnf_new(parent, linear->variables);
  add_all(cnf, &linear->clauses);

  LitLists ties = {0};
  linear_product_clauses(cnf->ctx, linear, &ties);
  add_all(cnf, &ties);
  lists_release(&ties);

  Lits lits = {0};
  FOR_EACH (row, linear->rows)
    add_row(cnf, row_addends(linear, row), row, &lits);
  RELEASE(lits);
  return cnf;
}
