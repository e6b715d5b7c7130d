#include "encode/pairs.h"

/* A product longer than this has too many pairs to compare: its neighbouring factors are paired. */
enum { MOST_COMPARED = 12 };

/* One pass over the products that are still too long. */
typedef struct Round {
  Context *ctx;
  Pairs *pairs;
  TermTable *uses; /* The coefficient of a pair is the number of products that hold it. */
  Lits factors;
} Round;

Int *literal_costs(Context *ctx, Terms terms, Var variables) {
  Int *costs = NEW_ARRAY(ctx, Int, 2 * (size_t)variables);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    spend(ctx, 5 * (Work)term.factors.size);
    FOR_EACH (lit, term.factors) {
      if (int_sign(term.coef) > 0)
        int_add(ctx, &costs[*lit], costs[*lit], term.coef);
      else
        int_sub(ctx, &costs[lit_not(*lit)], costs[lit_not(*lit)], term.coef);
    }
  }
  return costs;
}

Var qubo_add_auxiliary(Qubo *qubo, QuboAuxiliary auxiliary) {
  if (qubo->variables == MAX_VARIABLES)
    fail(qubo->ctx, STATUS_TOO_LARGE, "the QUBO would have more than %u variables", MAX_VARIABLES);
  PUSH(qubo->ctx, qubo->auxiliaries, auxiliary);
  return qubo->variables++;
}

static Lit pair_literal(Pairs *pairs, Lit left, Lit right) {
  const uint32_t number = table_intern(pairs->table, SPAN_OF(left, right));
  if (number == pairs->variables.size) {
    const QuboAuxiliary product = {.kind = QUBO_PRODUCT, .left = left, .right = right};
    PUSH(pairs->ctx, pairs->variables, qubo_add_auxiliary(pairs->qubo, product));
  }
  return make_lit(pairs->variables.data[number], false);
}

static void count_pairs(Round *round, LitSpan product) {
  spend(round->ctx, 20 * (Work)(product.size * product.size));
  for (size_t i = 0; i < product.size; i++)
    for (size_t j = i + 1; j < product.size; j++)
      table_add(round->uses, SMALL(1), SPAN_OF(product.data[i], product.data[j]));
}

/* A pair that has a variable already costs nothing, and beats all others. */
static int64_t pair_merit(const Round *round, LitSpan pair) {
  if (table_find(round->pairs->table, pair) != NO_TERM)
    return INT64_MAX;
  return table_term(round->uses, table_find(round->uses, pair)).coef.word;
}

static void replace_best_pair(Round *round) {
  Lit *factors = round->factors.data;
  size_t first = 0;
  size_t second = 1;
  int64_t best = 0;
  for (size_t i = 0; i < round->factors.size; i++) {
    spend(round->ctx, 40 * (Work)round->factors.size);
    for (size_t j = i + 1; j < round->factors.size; j++) {
      const int64_t merit = pair_merit(round, SPAN_OF(factors[i], factors[j]));
      if (merit > best) {
        best = merit;
        first = i;
        second = j;
      }
    }
  }
  factors[first] = pair_literal(round->pairs, factors[first], factors[second]);
  factors[second] = LIT_TRUE;
}

static void replace_neighbours(Round *round) {
  Lit *factors = round->factors.data;
  spend(round->ctx, 40 * (Work)round->factors.size);
  for (size_t i = 0; i + 1 < round->factors.size; i += 2) {
    factors[i] = pair_literal(round->pairs, factors[i], factors[i + 1]);
    factors[i + 1] = LIT_TRUE;
  }
}

static LitSpan shorten(Round *round, LitSpan product) {
  round->factors.size = 0;
  APPEND(round->ctx, round->factors, product.data, product.size);
  if (product.size > MOST_COMPARED)
    replace_neighbours(round);
  else
    replace_best_pair(round);
  if (!product_normalize(round->ctx, &round->factors)) {
    round->factors.data[0] = LIT_FALSE;
    round->factors.size = 1;
  }
  return SPAN(round->factors);
}

/* Returns whether any product is too long. */
static bool start_round(Round *round, const LitLists *products, size_t degree) {
  bool needed = false;
  table_clear(round->uses);
  for (size_t i = 0; i < lists_size(products); i++) {
    const LitSpan product = lists_at(products, i);
    needed |= product.size > degree;
    if (product.size > degree && product.size <= MOST_COMPARED)
      count_pairs(round, product);
  }
  table_size(round->uses);
  return needed;
}

LitLists pairs_shorten(Context *ctx, Pairs *pairs, const LitLists *products, size_t degree) {
  Round round = {.ctx = context_child(ctx), .pairs = pairs};
  round.uses = table_new(round.ctx);
  LitLists current = {0};
  for (size_t i = 0; i < lists_size(products); i++)
    lists_push(ctx, &current, lists_at(products, i));
  while (start_round(&round, &current, degree)) {
    LitLists next = {0};
    for (size_t i = 0; i < lists_size(&current); i++) {
      const LitSpan product = lists_at(&current, i);
      spend(ctx, 10);
      lists_push(ctx, &next, product.size > degree ? shorten(&round, product) : product);
    }
    lists_release(&current);
    current = next;
  }
  context_free(round.ctx);
  return current;
}

/* weight * (ab - 2ay - 2by + 3y) is 0 if y = ab, and at least the weight otherwise. */
static void push_penalty(Context *ctx, Poly *poly, Int weight, Lit a, Lit b, Lit y) {
  Int coef = {0};
  poly_push(ctx, poly, weight, SPAN_OF(a, b));
  int_mul(ctx, &coef, weight, SMALL(-2));
  poly_push(ctx, poly, coef, SPAN_OF(a, y));
  poly_push(ctx, poly, coef, SPAN_OF(b, y));
  int_mul(ctx, &coef, weight, SMALL(3));
  poly_push(ctx, poly, coef, SPAN_OF(y));
  int_clear(&coef);
}

/* The last variable can gain less by being wrong than its penalty takes, so it is its product at
 * every minimum. Putting that product in its place hands its costs on to the two factors, and the
 * same holds for the variable before it. So no weight has to outweigh another penalty. */
void pairs_add_penalties(Context *ctx, const Qubo *qubo, Poly *poly) {
  Int *costs = literal_costs(ctx, poly_terms(poly), qubo->variables);
  Int weight = {0};
  for (Var var = qubo->variables; var-- > qubo->inputs;) {
    const QuboAuxiliary *pair = &qubo->auxiliaries.data[var - qubo->inputs];
    if (pair->kind != QUBO_PRODUCT)
      continue;
    spend(ctx, 100);
    const Lit lit = make_lit(var, false);
    const Int up = costs[lit];
    const Int down = costs[lit_not(lit)];
    int_add(ctx, &weight, int_compare(up, down) > 0 ? up : down, SMALL(1));
    push_penalty(ctx, poly, weight, pair->left, pair->right, lit);
    const Lit factors[] = {pair->left, pair->right};
    for (size_t i = 0; i < LENGTH(factors); i++) {
      int_add(ctx, &costs[factors[i]], costs[factors[i]], up);
      int_add(ctx, &costs[lit_not(factors[i])], costs[lit_not(factors[i])], down);
    }
  }
  release(costs);
}
