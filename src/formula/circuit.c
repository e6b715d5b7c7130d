#include "formula/circuit.h"

#include "base/options.h"
#include "base/sort.h"
#include "model/evaluate.h"

enum { MAX_GATES = 1 << 30 };

Circuit *circuit_new(Problem *problem, Algebra *algebra, Expansion expansion) {
  Circuit *circuit = NEW(algebra->ctx, Circuit);
  circuit->ctx = algebra->ctx;
  circuit->problem = problem;
  circuit->algebra = algebra;
  circuit->expansion = expansion;
  circuit->comparisons = names_new(circuit->ctx);
  circuit->products = table_new(circuit->ctx);
  return circuit;
}

void circuit_clear(Circuit *circuit) {
  FOR_EACH (products, circuit->known) {
    lists_release(products);
  }
  circuit->known.size = circuit->gates.size = circuit->inputs.size = 0;
  poly_truncate(&circuit->left_sides, 0);
}

static Condition add_gate(Circuit *circuit, Gate gate) {
  if (circuit->gates.size >= MAX_GATES || circuit->inputs.size > UINT32_MAX)
    fail(circuit->ctx, STATUS_TOO_LARGE, "one statement has too many operators");
  gate.name = NO_LIT;
  PUSH(circuit->ctx, circuit->gates, gate);
  algebra_make_room(circuit->algebra, gate.size);
  return FIRST_GATE + make_lit((Var)circuit->gates.size - 1, false);
}

Condition circuit_and(Circuit *circuit, LitSpan inputs) {
  const size_t first = circuit->inputs.size;
  FOR_EACH (input, inputs) {
    if (*input == LIT_FALSE) {
      circuit->inputs.size = first;
      return LIT_FALSE;
    }
    if (*input != LIT_TRUE)
      PUSH(circuit->ctx, circuit->inputs, *input);
  }
  const size_t size = circuit->inputs.size - first;
  if (size <= 1)
    return size ? POP(circuit->inputs) : LIT_TRUE;
  return add_gate(circuit,
                  (Gate){.kind = GATE_AND, .first = (uint32_t)first, .size = (uint32_t)size});
}

static Condition xor_pair(Circuit *circuit, Condition a, Condition b) {
  if (lit_is_constant(a))
    return b ^ (a == LIT_TRUE);
  if (lit_is_constant(b))
    return a ^ (b == LIT_TRUE);
  const uint32_t first = (uint32_t)circuit->inputs.size;
  PUSH(circuit->ctx, circuit->inputs, a);
  PUSH(circuit->ctx, circuit->inputs, b);
  return add_gate(circuit, (Gate){.kind = GATE_XOR, .first = first, .size = 2});
}

/* A balanced tree, so that a long chain nests only as deep as its logarithm. */
Condition circuit_xor(Circuit *circuit, Condition *inputs, size_t count) {
  for (; count > 1; count = (count + 1) / 2)
    for (size_t i = 0; i < count; i += 2)
      inputs[i / 2] = i + 1 < count ? xor_pair(circuit, inputs[i], inputs[i + 1]) : inputs[i];
  return inputs[0];
}

/* LIT_TRUE or LIT_FALSE if the signs of the coefficients settle the comparison, or else NO_LIT. */
static Lit settle(Context *ctx, Terms left, Relation relation) {
  Int low = {0};
  Int high = {0};
  terms_range(ctx, &low, &high, left);
  const int least = int_sign(low);
  const int most = int_sign(high);
  int_clear(&low);
  int_clear(&high);
  const bool holds = relation_holds(relation, least);
  for (int sign = least + 1; sign <= most; sign++)
    if (relation_holds(relation, sign) != holds)
      return NO_LIT;
  return holds ? LIT_TRUE : LIT_FALSE;
}

Condition circuit_compare(Circuit *circuit, const Polynomial *left, Relation relation) {
  const Terms terms = polynomial_terms(left);
  const Lit settled = settle(circuit->ctx, terms, relation);
  if (settled != NO_LIT)
    return settled;
  const uint32_t first = (uint32_t)circuit->left_sides.coefs.size;
  poly_append(circuit->ctx, &circuit->left_sides, terms, SMALL(1));
  return add_gate(circuit, (Gate){GATE_COMPARISON, relation, first, (uint32_t)terms.size, 0, 0});
}

/* A comparison of integers with a bound of -1, 0 or 1. */
typedef struct Comparison {
  Relation relation;
  Int bound;
} Comparison;

static Comparison comparison_of(const Circuit *circuit, Condition condition) {
  static const Comparison opposites[] = {
      [AT_LEAST] = {AT_MOST, {-1}},
      [AT_MOST] = {AT_LEAST, {1}},
      [EQUAL] = {NOT_EQUAL, {0}},
      [NOT_EQUAL] = {EQUAL, {0}},
  };
  const Relation relation = gate_of(circuit, condition)->relation;
  return lit_negated(condition) ? opposites[relation] : (Comparison){relation, SMALL(0)};
}

Lit circuit_define(Circuit *circuit, Terms left, Relation relation, Int bound) {
  circuit->ctx->statistics->formula_definitions++;
  return make_lit(problem_define(circuit->problem, left, relation, bound), false);
}

typedef VECTOR(uint64_t) Key;

static void add_to_key(Context *ctx, Key *key, uint32_t tag, Int number) {
  const size_t limbs = (int_bits(number) + LIMB_BITS - 1) / LIMB_BITS;
  PUSH(ctx, *key, (uint64_t)tag << 32 | limbs << 1 | (int_sign(number) < 0));
  RESIZE(ctx, *key, key->size + limbs);
  if (limbs)
    int_to_limbs(number, key->data + key->size - limbs, limbs);
}

/* Words that stand for `terms  relation  bound`, whatever the order of the terms. */
static Key comparison_key(Circuit *circuit, Terms terms, Comparison comparison) {
  Context *ctx = circuit->ctx;
  Ranked *order = NEW_ARRAY(ctx, Ranked, terms.size);
  size_t count = 0;
  Int bound = comparison.bound;
  for (uint32_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (term.factors.size)
      order[count++] = (Ranked){table_intern(circuit->products, term.factors), i};
    else
      int_sub(ctx, &bound, bound, term.coef);
  }
  sort_ranked(ctx, order, count);
  Key key = {0};
  add_to_key(ctx, &key, comparison.relation, bound);
  for (size_t i = 0; i < count; i++)
    add_to_key(ctx, &key, (uint32_t)order[i].key, term_at(terms, order[i].item).coef);
  int_clear(&bound);
  release(order);
  return key;
}

/* Of a comparison and its negation, the variable stands for the one with `>=` or `=`. */
Lit circuit_name_comparison(Circuit *circuit, Condition condition) {
  const Terms terms = gate_terms(circuit, gate_of(circuit, condition));
  const Relation relation = comparison_of(circuit, condition).relation;
  const bool negated = relation == AT_MOST || relation == NOT_EQUAL;
  const Comparison comparison = comparison_of(circuit, condition ^ negated);
  Key key = comparison_key(circuit, terms, comparison);
  const char *bytes = (const char *)key.data;
  Var var = names_find(circuit->comparisons, bytes, key.size * sizeof(uint64_t));
  if (var == NO_VAR) {
    var = lit_var(circuit_define(circuit, terms, comparison.relation, comparison.bound));
    names_add(circuit->comparisons, var, bytes, key.size * sizeof(uint64_t));
  }
  RELEASE(key);
  return make_lit(var, negated);
}

void circuit_require_comparison(Circuit *circuit, Condition condition) {
  const Terms terms = gate_terms(circuit, gate_of(circuit, condition));
  const Comparison comparison = comparison_of(circuit, condition);
  problem_require(circuit->problem, terms, comparison.relation, comparison.bound);
}
