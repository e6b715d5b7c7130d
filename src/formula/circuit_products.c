/* Conditions as sums of products. */
#include "formula/circuit.h"

#include <math.h>

#include "base/options.h"
#include "term/sop.h"

enum {
  SHORT_PRODUCT = 3,    /* A product this short may multiply a sum of any size. */
  SIMPLIFY_FROM = 16,   /* Products, from which a partial result is worth simplifying. */
  PATIENCE_FACTOR = 64, /* How much more logic EXPAND_ARITHMETIC multiplies out. */
  TREND_SUMS = 8,       /* From this many sums, */
  TREND_FROM = 1 << 15, /* and this many products, the growth of a conjunction is extrapolated. */
  BYTES_PER_LITERAL = 16,
  BYTES_PER_PRODUCT = 160, /* Both as simplifying needs them. */
};

/* The sum of one product, or of none. The literals are in `circuit->factors`, in any order. */
static LitLists single_product(Circuit *circuit) {
  LitLists products = {0};
  if (product_normalize(circuit->ctx, &circuit->factors))
    lists_push(circuit->ctx, &products, SPAN(circuit->factors));
  return products;
}

static LitLists product_of(Circuit *circuit, LitSpan lits) {
  circuit->factors.size = 0;
  APPEND(circuit->ctx, circuit->factors, lits.data, lits.size);
  return single_product(circuit);
}

/* Replaces a sum of products by one literal that equals it. */
static Lit name_products(Circuit *circuit, LitLists *products) {
  Poly count = {0};
  for (size_t i = 0; i < lists_size(products); i++)
    poly_push(circuit->ctx, &count, SMALL(1), lists_at(products, i));
  const Lit name = circuit_define(circuit, poly_terms(&count), AT_LEAST, SMALL(1));
  poly_release(&count);
  lists_release(products);
  *products = product_of(circuit, SPAN_OF(name));
  return name;
}

static void append_products(Circuit *circuit, LitLists *sum, const LitLists *more) {
  for (size_t i = 0; i < lists_size(more); i++)
    lists_push(circuit->ctx, sum, lists_at(more, i));
  spend(circuit->ctx, 10 * (Work)lists_size(more));
}

static double literals_of_product(const LitLists *a, const LitLists *b) {
  return (double)lists_size(a) * (double)b->lits.size +
         (double)lists_size(b) * (double)a->lits.size;
}

static bool is_short(const LitLists *products) {
  return lists_size(products) <= 1 && products->lits.size <= SHORT_PRODUCT;
}

/* The literals that multiplying two sums may give. */
static double literal_limit(const Circuit *circuit) {
  const double limit = (double)circuit->ctx->options->expansion_limit;
  if (circuit->expansion == EXPAND_ALL)
    return INFINITY;
  return circuit->expansion == EXPAND_LITTLE ? limit : PATIENCE_FACTOR * limit;
}

static bool may_multiply(const Circuit *circuit, const LitLists *a, const LitLists *b) {
  return is_short(a) || is_short(b) || literals_of_product(a, b) <= literal_limit(circuit);
}

static void append_product(Circuit *circuit, LitLists *sum, const LitLists *a, const LitLists *b) {
  const double pairs = (double)lists_size(a) * (double)lists_size(b);
  if (circuit->expansion == EXPAND_ALL)
    algebra_admit(circuit->algebra, pairs,
                  BYTES_PER_PRODUCT * pairs + BYTES_PER_LITERAL * literals_of_product(a, b));
  for (size_t i = 0; i < lists_size(a); i++) {
    for (size_t j = 0; j < lists_size(b); j++)
      if (product_multiply(circuit->ctx, &circuit->factors, lists_at(a, i), lists_at(b, j)))
        lists_push(circuit->ctx, sum, SPAN(circuit->factors));
    spend(circuit->ctx, 30 * (Work)lists_size(b));
  }
}

static void multiply_by(Circuit *circuit, LitLists *product, const LitLists *factor) {
  LitLists result = {0};
  append_product(circuit, &result, product, factor);
  if (lists_size(&result) >= SIMPLIFY_FROM && lists_size(product) > 1 && lists_size(factor) > 1)
    sop_simplify(circuit->ctx, &result);
  lists_release(product);
  *product = result;
}

/* Sums with no variable in common multiply their sizes, so a conjunction that starts with such sums
 * can be refused unseen. */
static void admit_conjunction(Circuit *circuit, const LitLists *common, LitLists *sums,
                              size_t count) {
  Algebra *algebra = circuit->algebra;
  algebra_forget_variables(algebra);
  algebra_note_variables(algebra, SPAN(common->lits));
  double size = (double)lists_size(common);
  for (size_t i = 0; i < count && algebra_note_variables(algebra, SPAN(sums[i].lits)); i++) {
    if (count > 1)
      sop_simplify(circuit->ctx, &sums[i]);
    size *= (double)lists_size(&sums[i]);
    algebra_admit(algebra, size, 0);
  }
}

/* Simplifying each partial result makes the way to the default limit long, so a conjunction that is
 * large after `done` of its sums, and on course to pass that limit, is given up. */
static void admit_trend(const Circuit *circuit, size_t size, size_t done, size_t count) {
  const Algebra *algebra = circuit->algebra;
  if (circuit->expansion == EXPAND_ALL && algebra->elastic && done >= TREND_SUMS &&
      size >= TREND_FROM &&
      pow((double)size, (double)count / (double)done) > (double)algebra->max_terms)
    fail(circuit->ctx, STATUS_TOO_LARGE,
         "multiplying out is on course to pass the limit of %d terms%s", DEFAULT_MAX_TERMS,
         algebra->advice);
}

/* Multiplies the literals and the sums, which it frees. */
static LitLists multiply_all(Circuit *circuit, Lits *common, LitLists *sums, size_t count) {
  LitLists product = product_of(circuit, SPAN(*common));
  if (circuit->expansion == EXPAND_ALL)
    admit_conjunction(circuit, &product, sums, count);
  common->size = 0;
  for (size_t i = 0; i < count; i++) {
    if (may_multiply(circuit, &product, &sums[i]))
      multiply_by(circuit, &product, &sums[i]);
    else
      PUSH(circuit->ctx, *common, name_products(circuit, &sums[i]));
    lists_release(&sums[i]);
    admit_trend(circuit, lists_size(&product), i + 1, count);
  }
  if (common->size) {
    LitLists names = product_of(circuit, SPAN(*common));
    if (!may_multiply(circuit, &product, &names))
      name_products(circuit, &product);
    multiply_by(circuit, &product, &names);
    lists_release(&names);
  }
  return product;
}

// NOLINTBEGIN(misc-no-recursion): as deep as the gates nest, which their builder bounds.

static LitLists conjunction(Circuit *circuit, LitSpan inputs) {
  Context *ctx = circuit->ctx;
  Lits common = {0};
  VECTOR(LitLists) sums = {0};
  FOR_EACH (input, inputs) {
    if (!is_gate(*input)) {
      PUSH(ctx, common, *input);
      continue;
    }
    LitLists sum = circuit_products(circuit, *input);
    if (lists_size(&sum) > 1) {
      PUSH(ctx, sums, sum);
      continue;
    }
    PUSH(ctx, common, lists_size(&sum) ? LIT_TRUE : LIT_FALSE);
    APPEND(ctx, common, sum.lits.data, sum.lits.size);
    lists_release(&sum);
  }
  const LitLists product = multiply_all(circuit, &common, sums.data, sums.size);
  RELEASE(common);
  RELEASE(sums);
  return product;
}

/* If the condition is a conjunction of literals, or less, puts them in `circuit->factors`. */
static bool gather_factors(Circuit *circuit, Condition condition) {
  LitSpan lits = {&condition, 1};
  if (is_gate(condition)) {
    const Gate *gate = gate_of(circuit, condition);
    if (gate->kind != GATE_AND || lit_negated(condition))
      return false;
    lits = gate_inputs(circuit, gate);
  }
  circuit->factors.size = 0;
  FOR_EACH (lit, lits) {
    if (is_gate(*lit))
      return false;
    PUSH(circuit->ctx, circuit->factors, *lit);
  }
  spend(circuit->ctx, 10 * (Work)lits.size);
  return true;
}

/* The sum of the negations of the inputs. */
static LitLists disjunction(Circuit *circuit, LitSpan inputs) {
  LitLists sum = {0};
  FOR_EACH (input, inputs) {
    if (!gather_factors(circuit, lit_not(*input))) {
      LitLists part = circuit_products(circuit, lit_not(*input));
      append_products(circuit, &sum, &part);
      lists_release(&part);
    } else if (product_normalize(circuit->ctx, &circuit->factors)) {
      lists_push(circuit->ctx, &sum, SPAN(circuit->factors));
    }
  }
  return sum;
}

/* The sums of a condition and of its negation. */
typedef struct Sides {
  LitLists of[2];
} Sides;

static double sides_size(const Sides *sides) {
  return (double)(lists_size(&sides->of[0]) + lists_size(&sides->of[1]));
}

static double sides_literals(const Sides *sides) {
  return (double)(sides->of[0].lits.size + sides->of[1].lits.size);
}

static void name_sides(Circuit *circuit, Sides *sides) {
  const Lit shorter = sides->of[1].lits.size < sides->of[0].lits.size;
  const Lit name = name_products(circuit, &sides->of[shorter]);
  lists_release(&sides->of[!shorter]);
  sides->of[!shorter] = product_of(circuit, SPAN_OF(lit_not(name)));
}

/* Finds the sums of an exclusive or and of its negation together, since each needs those of both
 * signs of the inputs. Asking for them one by one would take time exponential in the depth. */
static void expand_xor(Circuit *circuit, Gate *gate) {
  Sides inputs[2];
  for (size_t i = 0; i < 2; i++)
    for (Lit sign = 0; sign < 2; sign++)
      inputs[i].of[sign] = circuit_products(circuit, gate_inputs(circuit, gate).data[i] ^ sign);
  Sides *large = &inputs[sides_literals(&inputs[1]) > sides_literals(&inputs[0])];
  Sides *small = &inputs[large == inputs];
  while (sides_literals(large) > 2 &&
         sides_size(large) * sides_literals(small) + sides_size(small) * sides_literals(large) >
             literal_limit(circuit)) {
    name_sides(circuit, large);
    SWAP(large, small);
  }
  gate->known = (uint32_t)circuit->known.size + 1;
  for (Lit sign = 0; sign < 2; sign++) {
    LitLists sum = {0};
    append_product(circuit, &sum, &inputs[0].of[0], &inputs[1].of[!sign]);
    append_product(circuit, &sum, &inputs[0].of[1], &inputs[1].of[sign]);
    if (circuit->expansion == EXPAND_ALL && lists_size(&sum) >= SIMPLIFY_FROM)
      sop_simplify(circuit->ctx, &sum);
    PUSH(circuit->ctx, circuit->known, sum);
  }
  for (size_t i = 0; i < 2; i++)
    for (Lit sign = 0; sign < 2; sign++)
      lists_release(&inputs[i].of[sign]);
}

LitLists circuit_products(Circuit *circuit, Condition condition) {
  if (gather_factors(circuit, condition))
    return single_product(circuit);
  Gate *gate = gate_of(circuit, condition);
  if (gate->name != NO_LIT || gate->kind == GATE_COMPARISON)
    return product_of(circuit, SPAN_OF(circuit_name(circuit, condition)));
  if (gate->kind == GATE_AND)
    return lit_negated(condition) ? disjunction(circuit, gate_inputs(circuit, gate))
                                  : conjunction(circuit, gate_inputs(circuit, gate));
  if (!gate->known)
    expand_xor(circuit, gate);
  LitLists copy = {0};
  append_products(circuit, &copy, &circuit->known.data[gate->known - 1 + lit_negated(condition)]);
  return copy;
}

Lit circuit_name(Circuit *circuit, Condition condition) {
  if (!is_gate(condition))
    return condition;
  Gate *gate = gate_of(circuit, condition);
  if (gate->name == NO_LIT && gate->kind == GATE_COMPARISON) {
    gate->name = circuit_name_comparison(circuit, condition) ^ lit_negated(condition);
  } else if (gate->name == NO_LIT) {
    LitLists products = circuit_products(circuit, condition);
    gate->name = name_products(circuit, &products) ^ lit_negated(condition);
    lists_release(&products);
  }
  return gate->name ^ lit_negated(condition);
}

void circuit_forbid(Circuit *circuit, Condition condition) {
  if (gather_factors(circuit, condition)) {
    problem_forbid(circuit->problem, SPAN(circuit->factors));
    return;
  }
  const Gate *gate = gate_of(circuit, condition);
  if (gate->kind == GATE_COMPARISON) {
    circuit_require_comparison(circuit, lit_not(condition));
  } else if (gate->kind == GATE_AND && lit_negated(condition)) {
    const LitSpan inputs = gate_inputs(circuit, gate);
    FOR_EACH (input, inputs) {
      circuit_forbid(circuit, lit_not(*input));
    }
  } else {
    LitLists products = circuit_products(circuit, condition);
    for (size_t i = 0; i < lists_size(&products); i++)
      problem_forbid(circuit->problem, lists_at(&products, i));
    lists_release(&products);
  }
}

// NOLINTEND(misc-no-recursion)
