#include "encode/cnf.h"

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
