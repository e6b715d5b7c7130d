#include "count/word.h"

#include "base/kernel.h"
#include "base/options.h"
#include "term/literal.h"

enum {
  SPLIT_SIZE = 16, /* Smaller sets are not worth testing for components. */
  TICKS_PER_NODE = 70,
};

/* Charges are by literal, and each counts assignments to variables that have left the set. So no
 * product of charges of different variables overflows. */
typedef struct WordCounter {
  Context *ctx;
  const WordFormula *formula;
  /* The kernel's own variant. Each call has fewer variables, which bounds the recursion. */
  uint64_t (*count)(const struct WordCounter *counter, uint64_t set, const uint64_t *charges);
} WordCounter;

typedef struct Degrees {
  uint64_t leaves; /* With at most one neighbour. */
  Var highest;
} Degrees;

KERNEL_BODY Degrees find_degrees(const WordFormula *formula, uint64_t set) {
  uint64_t leaves = 0;
  uint32_t best = 0;
  for (uint64_t rest = set; rest; rest &= rest - 1) {
    const Var var = word_first(rest);
    const uint32_t degree = word_size(formula->neighbours[var] & set);
    leaves |= (uint64_t)(degree < 2) << var;
    best = MAX(best, degree * WORD_BITS + var);
  }
  return (Degrees){leaves, best % WORD_BITS};
}

/* Removes leaves until there are none, and returns the count of the trees that go whole. */
KERNEL_BODY uint64_t fold_leaves(const WordFormula *formula, uint64_t *set, uint64_t leaves,
                                 uint64_t *charges) {
  uint64_t product = 1;
  while (leaves) {
    const Var leaf = word_first(leaves);
    const uint64_t *own = charges + make_lit(leaf, false);
    leaves &= leaves - 1;
    *set &= ~word_bit(leaf);
    const uint64_t parent = formula->neighbours[leaf] & *set;
    if (!parent) {
      product *= own[0] + own[1];
      continue;
    }
    for (Lit side = 0; side < 2; side++) {
      const Lit lit = make_lit(word_first(parent), side);
      const uint64_t *implied = formula->implied[lit];
      /* Each mask is all ones unless the leaf is forced to the other value. */
      charges[lit] *=
          (own[0] & ((implied[1] >> leaf & 1) - 1)) + (own[1] & ((implied[0] >> leaf & 1) - 1));
    }
    leaves |= word_size(formula->neighbours[word_first(parent)] & *set) < 2 ? parent : 0;
  }
  return product;
}

KERNEL_BODY uint64_t component_of(const WordFormula *formula, uint64_t set, Var var) {
  uint64_t component = word_bit(var);
  for (uint64_t seen = 0; seen != component && component != set;) {
    uint64_t rest = component & ~seen;
    for (seen = component; rest; rest &= rest - 1)
      component |= formula->neighbours[word_first(rest)] & set;
  }
  return component;
}

/* Removes what a literal assigns, and returns the product of the charges of those values. */
KERNEL_BODY uint64_t assign(const WordFormula *formula, uint64_t *set, Lit lit,
                            const uint64_t *charges) {
  const uint64_t *implied = formula->implied[lit];
  uint64_t product = 1;
  for (uint64_t rest = (implied[0] | implied[1]) & *set; rest; rest &= rest - 1)
    product *= charges[make_lit(word_first(rest), implied[1] >> word_first(rest) & 1)];
  *set &= ~(implied[0] | implied[1]);
  return product;
}

/* The count is `total` plus `product` times that of the set. One branch of each node is a call, and
 * the other goes round the loop. */
KERNEL_BODY uint64_t count_set_body(const WordCounter *counter, uint64_t set,
                                    const uint64_t *given) {
  const WordFormula *formula = counter->formula;
  uint64_t charges[2 * WORD_BITS];
  for (uint64_t rest = set; rest; rest &= rest - 1) {
    const Lit lit = make_lit(word_first(rest), false);
    memcpy(charges + lit, given + lit, 2 * sizeof *charges);
  }
  uint64_t total = 0;
  uint64_t product = 1;
  while (set) {
    const Degrees degrees = find_degrees(formula, set);
    if (degrees.leaves) {
      product *= fold_leaves(formula, &set, degrees.leaves, charges);
      continue;
    }
    const uint64_t component =
        word_size(set) < SPLIT_SIZE ? set : component_of(formula, set, degrees.highest);
    if (component != set) {
      product *= counter->count(counter, component, charges);
      set &= ~component;
      continue;
    }
    const uint64_t *implied = formula->implied[make_lit(degrees.highest, false)];
    const Lit stronger = make_lit(degrees.highest, word_size((implied[0] | implied[1]) & set) == 1);
    uint64_t rest = set;
    const uint64_t charge = assign(formula, &rest, stronger, charges);
    total += product * charge * (rest ? counter->count(counter, rest, charges) : 1);
    product *= assign(formula, &set, lit_not(stronger), charges);
    counter->ctx->statistics->count_dense_nodes++;
    spend(counter->ctx, TICKS_PER_NODE);
  }
  return total + product;
}

DEFINE_KERNEL(uint64_t, count_set,
              (const WordCounter *counter, uint64_t set, const uint64_t *given),
              return count_set_body(counter, set, given))

uint64_t count_word_formula(Context *ctx, const WordFormula *formula) {
  /* Nothing here gains from wider vectors. */
  const WordCounter counter = {ctx, formula, count_set[MIN(vector_level(ctx), VECTOR_AVX2)]};
  uint64_t ones[2 * WORD_BITS];
  for (size_t lit = 0; lit < LENGTH(ones); lit++)
    ones[lit] = 1;
  return counter.count(&counter, word_bit(formula->variables) - 1, ones);
}
