#include "encode/cardinality.h"

#include "base/options.h"
#include "encode/adders.h"
#include "encode/gates.h"

enum {
  MOST_PAIRWISE = 8,      /* Literals up to which pairs take fewer clauses than a counter. */
  MOST_UNARY = 2000000,   /* The product nk up to which a unary counter is worth its size. */
  LITERALS_PER_STATE = 8, /* Fewer than either unary counter writes for each of its k(n - k). */
};

/* `low` to `high` of the literals are true, where 0 <= low <= high < n and 0 < high. */
typedef struct Bounds {
  LitSpan lits;
  size_t low;
  size_t high;
} Bounds;

static void encode_pairwise(Cnf *cnf, LitSpan lits) {
  for (size_t i = 0; i < lits.size; i++)
    for (size_t j = i + 1; j < lits.size; j++)
      cnf_add(cnf, SPAN_OF(lit_not(lits.data[i]), lit_not(lits.data[j])));
}

/* After i literals, `at_least[j]` says that j or more of them are true. A register is left out once
 * the literals that remain can no longer carry it to a bound. */
static void encode_sequential(Context *ctx, Cnf *cnf, Bounds bounds) {
  const size_t target = bounds.low ? bounds.low : bounds.high + 1;
  Lit *at_least = NEW_ARRAY(ctx, Lit, bounds.high + 1);
  at_least[0] = LIT_TRUE;
  for (size_t j = 1; j <= bounds.high; j++)
    at_least[j] = LIT_FALSE;
  for (size_t i = 0; i < bounds.lits.size; i++) {
    const Lit lit = bounds.lits.data[i];
    const size_t remaining = bounds.lits.size - i - 1;
    cnf_add(cnf, SPAN_OF(lit_not(lit), lit_not(at_least[bounds.high])));
    for (size_t j = MIN(i + 1, bounds.high); j > 0 && j + remaining >= target; j--)
      at_least[j] = gate_step(cnf, lit, at_least[j - 1], at_least[j]);
  }
  cnf_add(cnf, SPAN_OF(at_least[bounds.low]));
}

/* A unary number is a run of literals, of which the j-th says that it is j or more. */
static Lit unary_at_least(LitSpan number, size_t value) {
  if (value == 0)
    return LIT_TRUE;
  return value <= number.size ? number.data[value - 1] : LIT_FALSE;
}

/* Makes `sum` the unary number a + b, and forbids it to pass `most`. */
static void add_unary(Cnf *cnf, LitSpan a, LitSpan b, size_t most, Lits *sum) {
  sum->size = MIN(a.size + b.size, most);
  FOR_EACH (digit, *sum)
    *digit = gate_fresh(cnf);
  for (size_t i = 0; i <= a.size; i++) {
    for (size_t j = 0; j <= b.size && i + j <= most + 1; j++) {
      cnf_add(cnf, SPAN_OF(lit_not(unary_at_least(a, i)), lit_not(unary_at_least(b, j)),
                           unary_at_least(SPAN(*sum), i + j)));
      cnf_add(cnf, SPAN_OF(unary_at_least(a, i + 1), unary_at_least(b, j + 1),
                           lit_not(unary_at_least(SPAN(*sum), i + j + 1))));
    }
  }
}

/* The numbers wait in a queue, so the tree of additions is balanced. */
static void encode_totalizer(Context *ctx, Cnf *cnf, Bounds bounds) {
  LitLists queue = {0};
  FOR_EACH (lit, bounds.lits)
    lists_push(ctx, &queue, SPAN_OF(*lit));
  Lits sum = {0};
  RESERVE(ctx, sum, bounds.high);
  size_t next = 0;
  for (; next + 1 < lists_size(&queue); next += 2) {
    add_unary(cnf, lists_at(&queue, next), lists_at(&queue, next + 1), bounds.high, &sum);
    lists_push(ctx, &queue, SPAN(sum));
  }
  cnf_add(cnf, SPAN_OF(unary_at_least(lists_at(&queue, next), bounds.low)));
}

static void encode_binary(Context *ctx, Cnf *cnf, Bounds bounds) {
  Addends addends = {0};
  FOR_EACH (lit, bounds.lits)
    PUSH(ctx, addends, (Addend){SMALL(1), *lit});
  encode_adders(cnf, ADDENDS(addends), SMALL((int64_t)bounds.low), SMALL((int64_t)bounds.high));
}

static CardinalityEncoding choose_encoding(const Context *ctx, Bounds bounds) {
  const CardinalityEncoding wanted = (CardinalityEncoding)ctx->options->cardinality_encoding;
  if (wanted != CARDINALITY_BY_SIZE && (wanted != CARDINALITY_PAIRWISE || bounds.high == 1))
    return wanted;
  if (bounds.high == 1)
    return bounds.lits.size <= MOST_PAIRWISE ? CARDINALITY_PAIRWISE : CARDINALITY_SEQUENTIAL;
  return bounds.lits.size * bounds.high <= MOST_UNARY ? CARDINALITY_TOTALIZER : CARDINALITY_ADDERS;
}

/* Refuses at once what `cnf_add` would refuse after a long time. */
static void check_size(Context *ctx, CardinalityEncoding encoding, Bounds bounds) {
  const size_t count = bounds.lits.size;
  const size_t literals = encoding == CARDINALITY_PAIRWISE
                              ? count * (count - 1)
                              : LITERALS_PER_STATE * bounds.high * (count - bounds.high);
  if (encoding != CARDINALITY_ADDERS && literals > MAX_CNF_LITERALS)
    fail(ctx, STATUS_TOO_LARGE,
         "a bound of %zu on %zu variables would take more than %zu literals in this encoding; "
         "adders take far fewer",
         bounds.high, count, MAX_CNF_LITERALS);
}

static void encode_bounds(Context *ctx, Cnf *cnf, Bounds bounds) {
  const CardinalityEncoding encoding = choose_encoding(ctx, bounds);
  check_size(ctx, encoding, bounds);
  if (bounds.low == 1) {
    cnf_add(cnf, bounds.lits);
    bounds.low = 0;
  }
  if (encoding == CARDINALITY_PAIRWISE)
    encode_pairwise(cnf, bounds.lits);
  else if (encoding == CARDINALITY_SEQUENTIAL)
    encode_sequential(ctx, cnf, bounds);
  else if (encoding == CARDINALITY_TOTALIZER)
    encode_totalizer(ctx, cnf, bounds);
  else
    encode_binary(ctx, cnf, bounds);
}

/* The same bounds, on how many of the literals are false. */
static Bounds complement(Context *ctx, Bounds bounds) {
  const size_t count = bounds.lits.size;
  Lit *negated = NEW_ARRAY(ctx, Lit, count);
  for (size_t i = 0; i < count; i++)
    negated[i] = lit_not(bounds.lits.data[i]);
  return (Bounds){{negated, count}, count - bounds.high, count - bounds.low};
}

void encode_between(Cnf *cnf, LitSpan lits, size_t low, size_t high) {
  Bounds bounds = {lits, low, MIN(high, lits.size)};
  if (bounds.low > bounds.high) {
    cnf_add(cnf, EMPTY_SPAN);
    return;
  }
  Context *ctx = context_child(cnf->ctx);
  /* Counters grow with the upper bound, so count whichever value has the smaller one. */
  if (lits.size - bounds.low < bounds.high)
    bounds = complement(ctx, bounds);
  if (bounds.high == 0) {
    FOR_EACH (lit, bounds.lits)
      cnf_add(cnf, SPAN_OF(lit_not(*lit)));
  } else if (bounds.high < lits.size) {
    encode_bounds(ctx, cnf, bounds);
  }
  context_free(ctx);
}
