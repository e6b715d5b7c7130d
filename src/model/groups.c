#include "model/groups.h"

/* Reads a linear left side with coefficients ±1 as a count of true literals, flipping the sign of
 * the whole if asked. Returns whether that count must be 1. */
static bool counts_one(Context *ctx, Terms terms, int64_t bound, int64_t sign, Lits *members) {
  int64_t count = sign * bound;
  members->size = 0;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (term.factors.size != 1 || int_bits(term.coef) != 1)
      return false;
    const bool negative = sign * term.coef.word < 0;
    count += negative;
    PUSH(ctx, *members, term.factors.data[0] ^ negative);
  }
  return count == 1 && product_normalize(ctx, members) && members->size == terms.size;
}

bool constraint_is_one_hot(Context *ctx, const Problem *problem, const Constraint *constraint,
                           Lits *members) {
  if (constraint->relation != EQUAL || constraint->defines != NO_VAR || !constraint->size ||
      !int_is_small(constraint->bound))
    return false;
  const Terms terms = constraint_terms(problem, constraint);
  return counts_one(ctx, terms, constraint->bound.word, 1, members) ||
         counts_one(ctx, terms, constraint->bound.word, -1, members);
}

static bool overlaps(const Groups *groups, LitSpan members) {
  FOR_EACH (lit, members) {
    if (groups->group_of[lit_var(*lit)] != NO_GROUP)
      return true;
  }
  return false;
}

Groups groups_find(Context *ctx, const Problem *problem) {
  Groups groups = {.group_of = NEW_ARRAY(ctx, uint32_t, problem->variables),
                   .stated = NEW_ARRAY(ctx, bool, problem->constraints.size)};
  for (Var var = 0; var < problem->variables; var++)
    groups.group_of[var] = NO_GROUP;
  Lits members = {0};
  for (size_t i = 0; i < problem->constraints.size; i++) {
    const Constraint *constraint = &problem->constraints.data[i];
    spend(ctx, 5 * (Work)constraint->size);
    if (!constraint_is_one_hot(ctx, problem, constraint, &members) ||
        overlaps(&groups, SPAN(members)))
      continue;
    FOR_EACH (lit, members) {
      groups.group_of[lit_var(*lit)] = (uint32_t)lists_size(&groups.members);
    }
    lists_push(ctx, &groups.members, SPAN(members));
    groups.stated[i] = true;
  }
  RELEASE(members);
  return groups;
}
