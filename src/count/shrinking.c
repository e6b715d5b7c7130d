#include "count/shrinking.h"

#include "base/options.h"
#include "base/sort.h"
#include "graph/twosat.h"
#include "model/simplify.h"

enum { TICKS_PER_LITERAL = 15 };

DEFINE_SORT(sort_addends, Addend, a.lit < b.lit)

static void rewrite_clause(Context *ctx, Part *part, LitSpan clause, const Lit *image, Lits *lits) {
  lits->size = 0;
  FOR_EACH (lit, clause)
    PUSH(ctx, *lits, lit_not(lit_image(image, *lit)));
  if (!product_normalize(ctx, lits))
    return;
  FOR_EACH (lit, *lits)
    *lit = lit_not(*lit);
  lists_push(ctx, &part->clauses, SPAN(*lits));
}

/* Adds a term to ascending addends, whose last may be of the same variable. */
static void merge_addend(Context *ctx, Addends *merged, Addend addend, Int *degree) {
  if (!merged->size || lit_var(LAST(*merged).lit) != lit_var(addend.lit)) {
    PUSH(ctx, *merged, (Addend){int_copy(ctx, addend.coef), addend.lit});
    return;
  }
  Addend *last = &LAST(*merged);
  if (last->lit == addend.lit) {
    int_add(ctx, &last->coef, last->coef, addend.coef);
    return;
  }
  /* a x + b ¬x is the lesser coefficient, plus the difference on the literal of the greater. */
  const bool last_wins = int_compare(last->coef, addend.coef) > 0;
  int_sub(ctx, degree, *degree, last_wins ? addend.coef : last->coef);
  int_sub(ctx, &last->coef, last->coef, addend.coef);
  int_abs(ctx, &last->coef, last->coef);
  last->lit = last_wins ? last->lit : addend.lit;
  if (int_is_zero(last->coef))
    merged->size--;
}

/* Adds a row whose variables differ, unless it is trivial or can be a clause. */
static void push_row(Context *ctx, Part *part, const Addends *addends, Int degree, bool equal) {
  const int sign = int_sign(degree);
  if (equal ? !addends->size && sign == 0 : sign <= 0)
    return;
  Lits clause = {0};
  FOR_EACH (addend, *addends)
    if (!equal && int_compare(addend->coef, degree) >= 0)
      PUSH(ctx, clause, addend->lit);
  if (clause.size == addends->size) {
    lists_push(ctx, &part->clauses, SPAN(clause));
  } else {
    PUSH(ctx, part->rows, (Row){degree, part->addends.size, addends->size, equal});
    APPEND(ctx, part->addends, addends->data, addends->size);
  }
  RELEASE(clause);
}

static void rewrite_row(Context *ctx, Part *part, const Part *old, const Row *row,
                        const Lit *image) {
  Int degree = int_copy(ctx, row->degree);
  Addends mapped = {0};
  const AddendSpan addends = part_addends(old, row);
  FOR_EACH (addend, addends) {
    const Lit lit = lit_image(image, addend->lit);
    if (lit == LIT_TRUE)
      int_sub(ctx, &degree, degree, addend->coef);
    else if (lit != LIT_FALSE)
      PUSH(ctx, mapped, (Addend){addend->coef, lit});
  }
  sort_addends(ctx, mapped.data, mapped.size);
  Addends merged = {0};
  FOR_EACH (addend, mapped)
    merge_addend(ctx, &merged, *addend, &degree);
  push_row(ctx, part, &merged, degree, row->equal);
  RELEASE(mapped);
  RELEASE(merged);
}

static Part rewrite_part(Context *ctx, const Part *old, const Lit *image) {
  Part part = {.variables = old->variables, .weights = old->weights};
  Lits lits = {0};
  for (size_t i = 0; i < lists_size(&old->clauses); i++) {
    rewrite_clause(ctx, &part, lists_at(&old->clauses, i), image, &lits);
    spend(ctx, TICKS_PER_LITERAL * (Work)(lits.size + 1));
  }
  FOR_EACH (row, old->rows) {
    rewrite_row(ctx, &part, old, row, image);
    spend(ctx, TICKS_PER_LITERAL * (Work)row->size);
  }
  RELEASE(lits);
  return part;
}

Shrinking shrinking_new(Context *ctx, const Query *query) {
  const Var variables = query->part.variables;
  Shrinking shrinking = {.ctx = ctx, .factor = SMALL(1), .image = identity_image(ctx, variables)};
  shrinking.query = (Query){rewrite_part(ctx, &query->part, shrinking.image),
                            COPY_ARRAY(ctx, bool, query->hidden, variables), query->marginals};
  if (query->part.weights) {
    shrinking.query.part.weights = shrinking.weights = NEW_ARRAY(ctx, Int, 2 * (size_t)variables);
    for (Lit lit = 0; lit < 2 * variables; lit++)
      int_set(ctx, &shrinking.weights[lit], query->part.weights[lit]);
  }
  return shrinking;
}

/* Hands the weights of each variable that goes to its image, or to the factor. */
static void move_weights(Shrinking *shrinking, const Lit *image) {
  Context *ctx = shrinking->ctx;
  Int *weights = shrinking->weights;
  VECTOR(Int) factors = {0};
  PUSH(ctx, factors, shrinking->factor);
  for (Lit lit = 0; lit < 2 * shrinking->query.part.variables; lit++) {
    const Lit target = lit_image(image, lit);
    if (target == lit)
      continue;
    if (target == LIT_TRUE)
      PUSH(ctx, factors, weights[lit]);
    else if (target != LIT_FALSE)
      int_mul(ctx, &weights[target], weights[target], weights[lit]);
    weights[lit] = SMALL(1);
    spend(ctx, TICKS_PER_LITERAL);
  }
  shrinking->factor = product_of(ctx, factors.data, factors.size);
  RELEASE(factors);
}

/* Returns the number of variables that go. */
static int64_t substitute(Shrinking *shrinking, const Lit *image) {
  Query *query = &shrinking->query;
  int64_t gone = 0;
  for (Var var = 0; var < query->part.variables; var++) {
    if (!lit_is_constant(shrinking->image[var]))
      shrinking->image[var] = lit_image(image, shrinking->image[var]);
    if (image[var] == make_lit(var, false))
      continue;
    if (!lit_is_constant(image[var]))
      query->hidden[lit_var(image[var])] &= query->hidden[var];
    query->hidden[var] = true;
    gone++;
  }
  if (!gone)
    return 0;
  if (shrinking->weights)
    move_weights(shrinking, image);
  Part old = query->part;
  query->part = rewrite_part(shrinking->ctx, &old, image);
  lists_release(&old.clauses);
  RELEASE(old.rows);
  RELEASE(old.addends);
  return gone;
}

static bool may_propagate(const Part *part) {
  for (size_t i = 0; i < lists_size(&part->clauses); i++)
    if (lists_at(&part->clauses, i).size < 2)
      return true;
  return part->rows.size > 0;
}

static void apply_units(Shrinking *shrinking, Context *scratch) {
  if (!may_propagate(&shrinking->query.part))
    return;
  Engine *engine = query_engine(scratch, &shrinking->query);
  shrinking->unsatisfiable = !engine_propagate(engine);
  if (shrinking->unsatisfiable)
    return;
  Lit *image = identity_image(scratch, shrinking->query.part.variables);
  const LitSpan trail = engine_trail(engine);
  FOR_EACH (lit, trail)
    image[lit_var(*lit)] = lit_negated(*lit) ? LIT_FALSE : LIT_TRUE;
  scratch->statistics->count_fixed += substitute(shrinking, image);
}

/* Returns whether there were any. */
static bool apply_equivalences(Shrinking *shrinking, Context *scratch) {
  const Part *part = &shrinking->query.part;
  const Graph implications = implication_graph(scratch, part->variables, &part->clauses, false);
  const Partition classes = strong_components(scratch, &implications);
  Lit *least = NEW_ARRAY(scratch, Lit, classes.parts);
  for (Lit lit = 2 * part->variables; lit-- > 0;)
    least[classes.part_of[lit]] = lit;
  Lit *image = NEW_ARRAY(scratch, Lit, part->variables);
  for (Var var = 0; var < part->variables; var++) {
    image[var] = least[classes.part_of[make_lit(var, false)]];
    shrinking->unsatisfiable |= image[var] == least[classes.part_of[make_lit(var, true)]];
  }
  const int64_t merged = shrinking->unsatisfiable ? 0 : substitute(shrinking, image);
  scratch->statistics->count_merged += merged;
  return merged > 0;
}

void shrinking_settle(Shrinking *shrinking) {
  for (bool changed = true; changed && !shrinking->unsatisfiable;) {
    Context *scratch = context_child(shrinking->ctx);
    apply_units(shrinking, scratch);
    changed = !shrinking->unsatisfiable && apply_equivalences(shrinking, scratch);
    context_free(scratch);
  }
}

Reply shrinking_restore(Context *ctx, const Shrinking *shrinking, const Reply *reply) {
  Reply restored = reply_zero(ctx, &shrinking->query);
  int_mul(ctx, &restored.total, reply->total, shrinking->factor);
  for (Var var = 0; restored.when_true && var < shrinking->query.part.variables; var++) {
    const Lit image = shrinking->image[var];
    Int *marginal = &restored.when_true[var];
    if (!lit_is_constant(image))
      int_mul(ctx, marginal, reply->when_true[lit_var(image)], shrinking->factor);
    if (image == LIT_TRUE || (image != LIT_FALSE && lit_negated(image)))
      int_sub(ctx, marginal, restored.total, *marginal);
    spend(ctx, TICKS_PER_LITERAL);
  }
  return restored;
}
