#include "encode/clausify.h"

#include "encode/cardinality.h"
#include "encode/weighted.h"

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
