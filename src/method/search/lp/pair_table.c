#include "method/search/lp/pair_table.h"

/* An at-most-one row gives a pair for every two of its literals, so long ones are left out. */
enum { LONGEST_GROUP = 24 };

static void add_exclusions(Context *ctx, PairTable *pairs, AddendSpan addends, bool negated) {
  for (size_t i = 0; i < addends.size; i++)
    for (size_t j = 0; j < i; j++)
      PUSH(ctx, pairs->list,
           (Pair){{addends.data[i].lit ^ negated, addends.data[j].lit ^ negated}, LIT_FALSE});
}

static void add_row(Context *ctx, PairTable *pairs, const Linear *linear, const Row *row) {
  const AddendSpan addends = row_addends(linear, row);
  bool unit = addends.size <= LONGEST_GROUP;
  for (size_t i = 0; unit && i < addends.size; i++)
    unit = int_is_one(addends.data[i].coef);
  if (unit && row->equal && int_is_one(row->degree))
    add_exclusions(ctx, pairs, addends, false);
  else if (unit && int_compare(row->degree, SMALL((int64_t)addends.size - 1)) == 0)
    add_exclusions(ctx, pairs, addends, true);
}

PairTable *pair_table_new(Context *ctx, const Linear *linear) {
  PairTable *pairs = NEW(ctx, PairTable);
  for (size_t i = 0; i < linear->product_vars.size; i++) {
    const LitSpan factors = lists_at(&linear->products, i);
    const Lit product = make_lit(linear->product_vars.data[i], false);
    if (factors.size == 2)
      PUSH(ctx, pairs->list, (Pair){{factors.data[0], factors.data[1]}, product});
  }
  if (!pairs->list.size)
    return NULL;
  for (size_t i = 0; i < lists_size(&linear->clauses); i++) {
    const LitSpan clause = lists_at(&linear->clauses, i);
    if (clause.size == 2)
      PUSH(ctx, pairs->list, (Pair){{lit_not(clause.data[0]), lit_not(clause.data[1])}, LIT_FALSE});
  }
  FOR_EACH (row, linear->rows) {
    add_row(ctx, pairs, linear, row);
  }
  Edges arcs = {0};
  for (uint32_t i = 0; i < pairs->list.size; i++)
    for (int side = 0; side < 2; side++)
      PUSH(ctx, arcs, (Edge){lit_var(pairs->list.data[i].factors[side]), i});
  pairs->incidence = digraph_from_arcs(ctx, linear->variables, arcs.data, arcs.size);
  RELEASE(arcs);
  return pairs;
}

/* With p and q the pair's factors, the product of a and b is
 * `constant + first p + second q + both pq`. */
typedef struct Expansion {
  int constant;
  int first;
  int second;
  int both;
} Expansion;

static Expansion expand(const Pair *pair, Lit a, Lit b) {
  if (lit_var(a) != lit_var(pair->factors[0]))
    SWAP(a, b);
  const int not_p = a != pair->factors[0];
  const int not_q = b != pair->factors[1];
  const int sign_p = 1 - 2 * not_p;
  const int sign_q = 1 - 2 * not_q;
  return (Expansion){not_p * not_q, sign_p * not_q, sign_q * not_p,
                     pair->product == LIT_FALSE ? 0 : sign_p * sign_q};
}

double pair_value(const Pair *pair, Lit a, Lit b, const double *point) {
  const Expansion terms = expand(pair, a, b);
  return terms.constant + terms.first * point[pair->factors[0]] +
         terms.second * point[pair->factors[1]] +
         (terms.both ? terms.both * point[pair->product] : 0);
}

void pair_add(Draft *draft, const Pair *pair, Lit a, Lit b, int64_t coef) {
  const Expansion terms = expand(pair, a, b);
  draft->degree -= coef * terms.constant;
  draft_add_term(draft, coef * terms.first, pair->factors[0]);
  draft_add_term(draft, coef * terms.second, pair->factors[1]);
  if (terms.both)
    draft_add_term(draft, coef * terms.both, pair->product);
}

/* The clause of a pair that a row excludes is derived when it is first wanted at level 0. */
static ProofId exclusion_of(Engine *engine, const Pair *pair) {
  ProofLog *proof = engine_proof(engine);
  const ProofKey key = clause_key(SPAN_OF(lit_not(pair->factors[0]), lit_not(pair->factors[1])));
  if (!proof_find(proof, key) && !engine_level(engine) &&
      engine_justify_exclusion(engine, (LitSpan){pair->factors, 2}))
    proof_keep_for_good(proof, key);
  return proof_find(proof, key);
}

bool pair_justify(Engine *engine, ProofRecipe *recipe, const Pair *pair, Lit a, Lit b,
                  int64_t coef) {
  if (lit_var(a) != lit_var(pair->factors[0]))
    SWAP(a, b);
  const bool first = a == pair->factors[0];
  const bool second = b == pair->factors[1];
  const bool zero = pair->product == LIT_FALSE;
  ProofId step = NO_ID;
  if (first && second)
    recipe_add_axiom(recipe, pair->product, SMALL(zero ? 0 : coef));
  else if (zero && (first || second))
    recipe_add_axiom(recipe, first ? a : b, SMALL(coef));
  else if (zero && !(step = exclusion_of(engine, pair)))
    return false;
  else if (!zero)
    step = proof_need(engine_proof(engine),
                      first || second ? clause_key(SPAN_OF(first ? a : b, lit_not(pair->product)))
                                      : clause_key(SPAN_OF(a, b, pair->product)));
  recipe_add(recipe, step, SMALL(step ? coef : 0));
  return true;
}
