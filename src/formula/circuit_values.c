/* Conditions as polynomials, and products of polynomials that are too large to multiply out. */
#include "formula/circuit.h"

#include <math.h>

#include "base/divisor.h"
#include "base/options.h"
#include "model/evaluate.h"
#include "model/integers.h"

/* The terms that EXPAND_LITTLE accepts, relative to the option `expansion_limit`. Quadratic
 * penalties are worth keeping as they are, because whole methods serve only them. */
#define LOGIC_SHARE 0.125
#define PRODUCT_SHARE 256.0
#define QUADRATIC_SHARE 32768.0
enum { SMALL_SUPPORT = 3 };

static bool may_expand(const Circuit *circuit, double terms, double share) {
  return circuit->expansion != EXPAND_LITTLE ||
         terms <= share * (double)circuit->ctx->options->expansion_limit;
}

static double product_size(const Power *powers, size_t count) {
  double size = 1;
  for (size_t i = 0; i < count; i++)
    size *= power_size(&powers[i]);
  return size;
}

/* The variables of the terms, in ascending order, as literals. */
static Lits support_of(Context *ctx, Terms terms) {
  Lits support = {0};
  for (size_t i = 0; i < terms.size; i++) {
    const LitSpan factors = term_at(terms, i).factors;
    FOR_EACH (lit, factors) {
      PUSH(ctx, support, make_lit(lit_var(*lit), false));
    }
  }
  product_normalize(ctx, &support);
  return support;
}

/* For solving, a comparison of a few 0-1 variables is better as a polynomial than as a constraint:
 * `(a != b)` is then an edge of a cut. */
static bool may_interpolate(const Circuit *circuit, const Gate *gate) {
  const Terms terms = gate_terms(circuit, gate);
  if (circuit->expansion != EXPAND_LITTLE || has_bits(circuit->problem, terms))
    return circuit->expansion == EXPAND_ALL;
  Lits support = support_of(circuit->ctx, terms);
  const bool small =
      support.size <= SMALL_SUPPORT && may_expand(circuit, exp2((double)support.size), LOGIC_SHARE);
  RELEASE(support);
  return small;
}

/* Fills in the truth table of a comparison over its variables. */
static void tabulate(Circuit *circuit, const Gate *gate, LitSpan support, int64_t *table) {
  Context *ctx = circuit->ctx;
  const Terms terms = gate_terms(circuit, gate);
  RESIZE(ctx, circuit->values, circuit->problem->variables);
  bool *values = circuit->values.data;
  Int value = {0};
  for (size_t point = 0; point >> support.size == 0; point++) {
    for (size_t i = 0; i < support.size; i++)
      values[lit_var(support.data[i])] = point >> i & 1;
    terms_evaluate(ctx, &value, terms, values);
    table[point] = relation_holds(gate->relation, int_sign(value));
    spend(ctx, 5 * (Work)terms.size);
  }
  int_clear(&value);
}

/* The multilinear form of a comparison is the Möbius transform of its truth table. */
static void add_interpolation(Circuit *circuit, Sum *sum, int sign, const Gate *gate) {
  Context *ctx = circuit->ctx;
  Lits support = support_of(ctx, gate_terms(circuit, gate));
  const double points = exp2((double)support.size);
  algebra_admit(circuit->algebra, points, points * sizeof(int64_t));
  const size_t size = (size_t)points;
  int64_t *table = NEW_ARRAY(ctx, int64_t, size);
  tabulate(circuit, gate, SPAN(support), table);
  for (size_t bit = 1; bit < size; bit *= 2) {
    for (size_t point = bit; point < size; point = (point + 1) | bit)
      table[point] -= table[point ^ bit];
    spend(ctx, (Work)size);
  }
  for (size_t point = 0; point < size; point++) {
    if (!table[point])
      continue;
    circuit->factors.size = 0;
    for (size_t rest = point; rest; rest &= rest - 1)
      PUSH(ctx, circuit->factors, support.data[__builtin_ctzll(rest)]);
    sum_add_scaled(sum, SMALL(sign * table[point]), SPAN(circuit->factors));
  }
  release(table);
  RELEASE(support);
}

/* The product of those conditions that are no gates. */
static Polynomial literals_value(Circuit *circuit, LitSpan conditions) {
  circuit->factors.size = 0;
  FOR_EACH (condition, conditions) {
    if (!is_gate(*condition))
      PUSH(circuit->ctx, circuit->factors, *condition);
  }
  Sum *sum = sum_open(circuit->algebra);
  if (product_normalize(circuit->ctx, &circuit->factors))
    sum_add_scaled(sum, SMALL(1), SPAN(circuit->factors));
  return sum_close(sum, circuit->ctx);
}

// NOLINTBEGIN(misc-no-recursion): as deep as the gates nest, which their builder bounds.

/* Adds `sign` times the output of a logical gate, unless that is too large. */
static bool add_logic(Circuit *circuit, Sum *sum, int sign, const Gate *gate) {
  Context *ctx = circuit->ctx;
  const LitSpan inputs = gate_inputs(circuit, gate);
  Power *powers = NEW_ARRAY(ctx, Power, inputs.size + 1);
  size_t count = 0;
  if (gate->kind == GATE_AND)
    powers[count++] = (Power){literals_value(circuit, inputs), 1};
  FOR_EACH (input, inputs) {
    if (gate->kind == GATE_XOR || is_gate(*input))
      powers[count++] = (Power){circuit_value(circuit, *input), 1};
  }
  const bool fits = may_expand(circuit, product_size(powers, count), LOGIC_SHARE);
  if (fits && gate->kind == GATE_XOR) {
    sum_add(sum, RATIO(sign), &powers[0].base);
    sum_add(sum, RATIO(sign), &powers[1].base);
    sum_add_powers(sum, RATIO(-2 * (int64_t)sign), powers, 2);
  } else if (fits) {
    sum_add_powers(sum, RATIO(sign), powers, count);
  }
  for (size_t i = 0; i < count; i++)
    polynomial_release(&powers[i].base);
  release(powers);
  return fits;
}

Polynomial circuit_value(Circuit *circuit, Condition condition) {
  if (!is_gate(condition))
    return literals_value(circuit, SPAN_OF(condition));
  const Gate *gate = gate_of(circuit, condition);
  const int sign = lit_negated(condition) ? -1 : 1;
  Sum *sum = sum_open(circuit->algebra);
  if (lit_negated(condition))
    sum_add_scaled(sum, SMALL(1), EMPTY_SPAN);
  bool expanded = gate->kind == GATE_COMPARISON && may_interpolate(circuit, gate);
  if (gate->kind != GATE_COMPARISON)
    expanded = add_logic(circuit, sum, sign, gate);
  else if (expanded)
    add_interpolation(circuit, sum, sign, gate);
  Polynomial value = sum_close(sum, circuit->ctx);
  if (expanded)
    return value;
  polynomial_release(&value);
  return literals_value(circuit, SPAN_OF(circuit_name(circuit, condition)));
}

// NOLINTEND(misc-no-recursion)

/* Rewrites c - c·x as c·¬x, and returns whether the polynomial had that form. */
static bool restate_as_negation(Context *ctx, Polynomial *polynomial) {
  if (polynomial_size(polynomial) != 2 || polynomial_lits(polynomial).size != 1)
    return false;
  const Terms terms = polynomial_terms(polynomial);
  Int total = {0};
  int_add(ctx, &total, term_at(terms, 0).coef, term_at(terms, 1).coef);
  const bool cancels = int_is_zero(total);
  int_clear(&total);
  if (cancels) {
    const Term constant = term_at(terms, term_at(terms, 0).factors.size);
    Poly negation = {0};
    poly_push(ctx, &negation, constant.coef, SPAN_OF(lit_not(polynomial_lits(polynomial).data[0])));
    poly_release(&polynomial->numerator);
    polynomial->numerator = negation;
  }
  return cancels;
}

/* Replaces the terms by low + step·(binary digits). From the top, each digit says whether what the
 * higher ones leave is still at least its weight. */
static void name_digits(Circuit *circuit, Poly *poly, Int low, Int step, size_t digits) {
  Context *ctx = circuit->ctx;
  Poly result = {0};
  Int weight = {0};
  Int bound = {0};
  if (!int_is_zero(low))
    poly_push(ctx, &result, low, EMPTY_SPAN);
  while (digits--) {
    int_shift_left(ctx, &weight, step, digits);
    int_add(ctx, &bound, low, weight);
    const Lit digit = circuit_define(circuit, poly_terms(poly), AT_LEAST, bound);
    poly_push(ctx, &result, weight, SPAN_OF(digit));
    int_negate(ctx, &weight, weight);
    poly_push(ctx, poly, weight, SPAN_OF(digit));
    algebra_admit(circuit->algebra, 0, 0);
  }
  int_clear(&weight);
  int_clear(&bound);
  poly_release(poly);
  *poly = result;
}

/* Bounds on the values of a polynomial. */
typedef struct Range {
  Int low;
  Int high;
} Range;

static Range range_of(Context *ctx, const Polynomial *polynomial) {
  Range range = {{0}, {0}};
  terms_range(ctx, &range.low, &range.high, polynomial_terms(polynomial));
  return range;
}

static void range_release(Range *range) {
  int_clear(&range->low);
  int_clear(&range->high);
}

static void range_multiply(Context *ctx, Range *range, Range factor) {
  const Int ends[2][2] = {{range->low, range->high}, {factor.low, factor.high}};
  Range product = {{0}, {0}};
  Int corner = {0};
  for (size_t i = 0; i < 4; i++) {
    int_mul(ctx, &corner, ends[0][i / 2], ends[1][i % 2]);
    if (!i || int_compare(corner, product.low) < 0)
      int_set(ctx, &product.low, corner);
    if (!i || int_compare(corner, product.high) > 0)
      int_set(ctx, &product.high, corner);
  }
  int_clear(&corner);
  range_release(range);
  *range = product;
}

/* Restates a polynomial whose values lie in the range by its binary digits, if that is shorter. */
static void abbreviate_within(Circuit *circuit, Polynomial *polynomial, Range range) {
  Context *ctx = circuit->ctx;
  if (restate_as_negation(ctx, polynomial) || polynomial_size(polynomial) <= 1)
    return;
  /* Every value is the constant plus a multiple of the step, and `low` is the least such. */
  const Terms terms = polynomial_terms(polynomial);
  Int low = {0};
  Int step = {0};
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (term.factors.size)
      divisor_include(ctx, &step, term.coef);
    else
      int_set(ctx, &low, term.coef);
  }
  int_sub(ctx, &low, low, range.low);
  int_mod(ctx, &low, low, step);
  int_add(ctx, &low, low, range.low);
  Int steps = {0};
  int_sub(ctx, &steps, range.high, low);
  int_div_floor(ctx, &steps, steps, step);
  if (int_bits(steps) + !int_is_zero(low) < terms.size)
    name_digits(circuit, &polynomial->numerator, low, step, int_bits(steps));
  int_clear(&low);
  int_clear(&step);
  int_clear(&steps);
}

/* Returns the range of the polynomial as it was, which its digits may overstate. */
static Range abbreviate(Circuit *circuit, Polynomial *polynomial) {
  const Range range = range_of(circuit->ctx, polynomial);
  abbreviate_within(circuit, polynomial, range);
  return range;
}

/* A short form of a power's numerator, with its range. The power's denominator goes into `scale`.
 */
static Polynomial short_power(Circuit *circuit, Power *power, Range *range, Int *scale) {
  Context *ctx = circuit->ctx;
  *range = abbreviate(circuit, &power->base);
  Polynomial value = polynomial_power(circuit->algebra, ctx, &power->base, power->exponent);
  algebra_multiply(circuit->algebra, scale, *scale, value.denominator);
  if (power->exponent != 1 || int_compare(value.denominator, power->base.denominator) != 0) {
    range_release(range);
    *range = range_of(ctx, &value);
  }
  int_set(ctx, &value.denominator, SMALL(1));
  return value;
}

static bool may_multiply_out(const Circuit *circuit, const Power *powers, size_t count) {
  if (circuit->expansion != EXPAND_LITTLE || (count == 1 && powers->exponent <= 1))
    return true;
  double degree = 0;
  for (size_t i = 0; i < count; i++)
    degree += (double)terms_degree(polynomial_terms(&powers[i].base)) * (double)powers[i].exponent;
  return may_expand(circuit, product_size(powers, count),
                    degree <= 2 ? QUADRATIC_SHARE : PRODUCT_SHARE);
}

void circuit_add_powers(Circuit *circuit, Sum *sum, Ratio coef, Power *powers, size_t count) {
  if (may_multiply_out(circuit, powers, count)) {
    sum_add_powers(sum, coef, powers, count);
    return;
  }
  Context *ctx = circuit->ctx;
  Polynomial product = polynomial_term(ctx, RATIO(1), EMPTY_SPAN);
  Range range = {SMALL(1), SMALL(1)};
  Int scale = int_copy(ctx, coef.denominator);
  for (size_t i = 0; i < count; i++) {
    if (!may_expand(circuit, (double)polynomial_size(&product), LOGIC_SHARE))
      abbreviate_within(circuit, &product, range);
    Range factor_range;
    Polynomial factor = short_power(circuit, &powers[i], &factor_range, &scale);
    if (count > 1)
      abbreviate_within(circuit, &factor, factor_range);
    const Polynomial next = polynomial_multiply(circuit->algebra, ctx, &product, &factor);
    range_multiply(ctx, &range, factor_range);
    range_release(&factor_range);
    polynomial_release(&factor);
    polynomial_release(&product);
    product = next;
  }
  sum_add(sum, (Ratio){coef.numerator, scale}, &product);
  polynomial_release(&product);
  range_release(&range);
  int_clear(&scale);
}
