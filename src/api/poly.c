#include "api/poly.h"

#include "api/arguments.h"
#include "api/terms.h"
#include "base/doubles.h"

static Terms numerator_of(const sigtau_poly *poly) {
  return (Terms){&poly->value.numerator, 0, poly->size};
}

Terms import_poly(sigtau_problem *handle, const sigtau_poly *poly) {
  expect_pointer(handle, poly, "the polynomial");
  if (poly->handle != handle)
    misuse(handle, "the polynomial belongs to another problem");
  return numerator_of(poly);
}

static void create(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  expect_pointer(handle, arguments, "the place for the polynomial");
  open_draft(handle);
  sigtau_poly *poly = NEW(handle->ctx, sigtau_poly);
  *poly = (sigtau_poly){.handle = handle, .value = {.denominator = SMALL(1)}, .simplified = true};
  keep_draft(handle, &poly->home);
  poly->older = handle->newest_poly;
  if (poly->older)
    poly->older->newer = poly;
  handle->newest_poly = poly;
  *(sigtau_poly **)arguments = poly;
}

sigtau_status sigtau_poly_new(sigtau_problem *problem, sigtau_poly **poly) {
  GIVE(poly, NULL);
  return api_call(problem, __func__, SHORT_CALL, create, (void *)poly);
}

void sigtau_poly_free(sigtau_poly *poly) {
  if (!poly)
    return;
  *(poly->newer ? &poly->newer->older : &poly->handle->newest_poly) = poly->older;
  if (poly->older)
    poly->older->newer = poly->newer;
  context_free(poly->home);
  release(poly);
}

void clear_stale_polys(sigtau_problem *handle) {
  for (sigtau_poly *poly = handle->newest_poly; poly; poly = poly->older) {
    poly_truncate(&poly->value.numerator, poly->size);
    FOR_EACH (lit, poly->value.numerator.products.lits) {
      if (lit_var(*lit) >= handle->problem->variables)
        poly->size = 0;
    }
  }
}

/* The arguments of any operation. */
typedef struct Operation {
  sigtau_poly *poly;
  const sigtau_poly *other;
  const char *const *numbers; /* Either these, or one of the next two. */
  const int64_t *coefficients;
  const double *doubles;
  const sigtau_literal *factors;
  size_t count;
  uint64_t exponent;
  unsigned flags;
} Operation;

static sigtau_status operate(const char *name, CallKind kind, CallBody *body, Operation operation) {
  return api_call(operation.poly ? operation.poly->handle : NULL, name, kind, body, &operation);
}

/* The value must lie in the handle's draft. */
static void replace_value(sigtau_poly *poly, Polynomial value) {
  keep_draft(poly->handle, &poly->home);
  poly->value = value;
  poly->size = polynomial_size(&value);
  poly->simplified = false;
}

/* Multiplies the numerator and the denominator. Terms that are being added stay so. */
static void scale_fraction(sigtau_poly *poly, Int above, Int below) {
  Context *draft = open_draft(poly->handle);
  Polynomial value = {0};
  const Terms terms = polynomial_terms(&poly->value);
  Int coef = {0};
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    int_mul(draft, &coef, term.coef, above);
    poly_push(draft, &value.numerator, coef, term.factors);
  }
  int_mul(draft, &value.denominator, poly->value.denominator, below);
  keep_draft(poly->handle, &poly->home);
  poly->value = value;
}

/* Terms are added between these two, and count only from the second on. */
static void open_terms(sigtau_poly *poly) {
  poly_truncate(&poly->value.numerator, poly->size);
}

static void close_terms(sigtau_poly *poly) {
  poly->size = polynomial_size(&poly->value);
  poly->simplified = false;
}

/* Makes the polynomial's denominator a multiple of this one, and stores their quotient. */
static void share_denominator(Context *ctx, sigtau_poly *poly, Int denominator, Int *quotient) {
  if (int_is_one(denominator)) {
    int_set(ctx, quotient, poly->value.denominator);
    return;
  }
  int_gcd(ctx, quotient, poly->value.denominator, denominator);
  int_div_floor(ctx, quotient, denominator, *quotient);
  if (!int_is_one(*quotient))
    scale_fraction(poly, *quotient, *quotient);
  int_div_floor(ctx, quotient, poly->value.denominator, denominator);
}

/* Appends the operation's coefficient `index` times the product that was read. */
static void append_term(Context *ctx, const Operation *operation, size_t index,
                        TermReader *reader) {
  sigtau_poly *poly = operation->poly;
  Ratio coef = RATIO(0);
  if (operation->numbers)
    coef = import_number(ctx, poly->handle, operation->numbers[index]);
  else
    int_set_i128(ctx, &coef.numerator, operation->coefficients[index]);
  if (!int_is_zero(coef.numerator) && !reader->is_zero) {
    Int scaled = {0};
    share_denominator(ctx, poly, coef.denominator, &scaled);
    int_mul(ctx, &scaled, scaled, coef.numerator);
    append_product(reader, poly->home, &poly->value.numerator, scaled);
    int_clear(&scaled);
  }
  ratio_clear(&coef);
}

static void add_term(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Operation *operation = arguments;
  if (operation->count)
    expect_pointer(handle, operation->factors, "the array of factors");
  TermReader reader = {.ctx = ctx, .handle = handle};
  read_product(&reader, operation->factors, operation->count);
  open_terms(operation->poly);
  append_term(ctx, operation, 0, &reader);
  close_terms(operation->poly);
}

sigtau_status sigtau_poly_add_term(sigtau_poly *poly, int64_t coefficient,
                                   const sigtau_literal *factors, size_t count) {
  return operate(
      __func__, SHORT_CALL, add_term,
      (Operation){.poly = poly, .coefficients = &coefficient, .factors = factors, .count = count});
}

sigtau_status sigtau_poly_add_term_text(sigtau_poly *poly, const char *coefficient,
                                        const sigtau_literal *factors, size_t count) {
  return operate(
      __func__, SHORT_CALL, add_term,
      (Operation){.poly = poly, .numbers = &coefficient, .factors = factors, .count = count});
}

static void add_terms(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Operation *operation = arguments;
  if (!operation->count)
    return;
  if (!operation->numbers)
    expect_pointer(handle, operation->coefficients, "the array of coefficients");
  expect_pointer(handle, operation->factors, "the array of factors");
  const sigtau_literal *next = operation->factors;
  TermReader reader = {.ctx = ctx, .handle = handle};
  open_terms(operation->poly);
  for (size_t i = 0; i < operation->count; i++) {
    next = read_next_product(&reader, next);
    append_term(ctx, operation, i, &reader);
  }
  close_terms(operation->poly);
}

sigtau_status sigtau_poly_add_terms(sigtau_poly *poly, const int64_t *coefficients,
                                    const sigtau_literal *factors, size_t count) {
  return operate(
      __func__, SHORT_CALL, add_terms,
      (Operation){.poly = poly, .coefficients = coefficients, .factors = factors, .count = count});
}

sigtau_status sigtau_poly_add_terms_text(sigtau_poly *poly, const char *const *coefficients,
                                         const sigtau_literal *factors, size_t count) {
  return operate(
      __func__, SHORT_CALL, add_terms,
      (Operation){.poly = poly, .numbers = coefficients, .factors = factors, .count = count});
}

static bool is_same_product(const sigtau_literal *a, const sigtau_literal *b) {
  for (; *a && *a == *b; a++)
    b++;
  return *a == *b;
}

/* Like terms that stand together, as two halves of a matrix can, are summed as decimals. */
static void add_doubles(Context *parent, sigtau_problem *handle, void *arguments) {
  const Operation *operation = arguments;
  sigtau_poly *poly = operation->poly;
  if (!operation->count)
    return;
  expect_pointer(handle, operation->doubles, "the array of coefficients");
  expect_pointer(handle, operation->factors, "the array of factors");
  Context *ctx = context_child(parent);
  const Doubles doubles = doubles_new(ctx, operation->doubles, operation->count);
  TermReader reader = {.ctx = ctx, .handle = handle};
  Int multiplier = {0};
  Int coef = {0};
  open_terms(poly);
  share_denominator(ctx, poly, doubles.denominator, &multiplier);
  const sigtau_literal *next = operation->factors;
  for (size_t first = 0, end = 0; first < operation->count; first = end) {
    const sigtau_literal *product = next;
    next = read_next_product(&reader, product);
    const ptrdiff_t length = next - product;
    for (end++; end < operation->count && is_same_product(product, next); end++)
      next += length;
    doubles_sum(ctx, &coef, &doubles, first, end - first);
    if (!int_is_one(multiplier))
      int_mul(ctx, &coef, coef, multiplier);
    append_product(&reader, poly->home, &poly->value.numerator, coef);
  }
  close_terms(poly);
  context_free(ctx);
}

sigtau_status sigtau_poly_add_terms_double(sigtau_poly *poly, const double *coefficients,
                                           const sigtau_literal *factors, size_t count) {
  return operate(
      __func__, SHORT_CALL, add_doubles,
      (Operation){.poly = poly, .doubles = coefficients, .factors = factors, .count = count});
}

static void add(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Operation *operation = arguments;
  sigtau_poly *poly = operation->poly;
  const Terms terms = import_poly(handle, operation->other);
  open_terms(poly);
  if (operation->other == poly) {
    scale_fraction(poly, SMALL(2), SMALL(1));
  } else {
    Int multiplier = {0};
    share_denominator(ctx, poly, operation->other->value.denominator, &multiplier);
    poly_append(poly->home, &poly->value.numerator, terms, multiplier);
  }
  close_terms(poly);
}

sigtau_status sigtau_poly_add(sigtau_poly *poly, const sigtau_poly *other) {
  return operate(__func__, SHORT_CALL, add, (Operation){.poly = poly, .other = other});
}

static void scale(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Operation *operation = arguments;
  const Ratio factor = import_number(ctx, handle, *operation->numbers);
  open_terms(operation->poly);
  scale_fraction(operation->poly, factor.numerator, factor.denominator);
  close_terms(operation->poly);
}

sigtau_status sigtau_poly_scale(sigtau_poly *poly, const char *factor) {
  return operate(__func__, SHORT_CALL, scale, (Operation){.poly = poly, .numbers = &factor});
}

static Polynomial merged(Algebra *algebra, Context *ctx, const sigtau_poly *poly) {
  const Terms terms = numerator_of(poly);
  Sum *sum = sum_open(algebra);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    sum_add_term(sum, (Ratio){term.coef, poly->value.denominator}, term.factors);
  }
  return sum_close(sum, ctx);
}

static void multiply(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Operation *operation = arguments;
  import_poly(handle, operation->other);
  Algebra *algebra = open_algebra(ctx, handle, true);
  const bool square = operation->other == operation->poly;
  Power powers[2] = {{merged(algebra, algebra->ctx, operation->poly), square ? 2 : 1}};
  if (!square)
    powers[1] = (Power){merged(algebra, algebra->ctx, operation->other), 1};
  Sum *sum = sum_open(algebra);
  sum_add_powers(sum, RATIO(1), powers, square ? 1 : 2);
  replace_value(operation->poly, sum_close(sum, open_draft(handle)));
  context_free(algebra->ctx);
}

sigtau_status sigtau_poly_multiply(sigtau_poly *poly, const sigtau_poly *other) {
  return operate(__func__, LONG_CALL, multiply, (Operation){.poly = poly, .other = other});
}

static void raise_power(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Operation *operation = arguments;
  Algebra *algebra = open_algebra(ctx, handle, true);
  const Polynomial base = merged(algebra, algebra->ctx, operation->poly);
  replace_value(operation->poly,
                polynomial_power(algebra, open_draft(handle), &base, operation->exponent));
  context_free(algebra->ctx);
}

sigtau_status sigtau_poly_power(sigtau_poly *poly, uint64_t exponent) {
  return operate(__func__, LONG_CALL, raise_power, (Operation){.poly = poly, .exponent = exponent});
}

static void simplify(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Operation *operation = arguments;
  expect_flags(handle, operation->flags, SIGTAU_KEEP_NEGATIONS);
  Algebra *algebra = open_algebra(ctx, handle, operation->flags & SIGTAU_KEEP_NEGATIONS);
  replace_value(operation->poly, merged(algebra, open_draft(handle), operation->poly));
  operation->poly->simplified = true;
  context_free(algebra->ctx);
}

sigtau_status sigtau_poly_simplify(sigtau_poly *poly, unsigned flags, size_t *terms) {
  const sigtau_status status =
      operate(__func__, LONG_CALL, simplify, (Operation){.poly = poly, .flags = flags});
  if (status == SIGTAU_OK)
    GIVE(terms, poly->size);
  return status;
}

typedef struct TermQuery {
  const sigtau_poly *poly;
  size_t index;
  const char **coefficient;
  const sigtau_literal **factors;
  size_t *count;
} TermQuery;

static void export_term(Context *ctx, sigtau_problem *handle, void *arguments) {
  const TermQuery *query = arguments;
  const sigtau_poly *poly = query->poly;
  if (!poly->simplified)
    misuse(handle, "the polynomial has changed since it was simplified");
  if (query->index >= poly->size)
    misuse(handle, "there is no term %zu among %zu", query->index, poly->size);
  const Term term = term_at(numerator_of(poly), query->index);
  const sigtau_literal *factors = export_literals(ctx, term.factors);
  Ratio coef = RATIO(0);
  ratio_set(ctx, &coef, term.coef, poly->value.denominator);
  GIVE(query->coefficient, ratio_text(ctx, coef));
  GIVE(query->factors, factors);
  GIVE(query->count, term.factors.size);
}

sigtau_status sigtau_poly_term(const sigtau_poly *poly, size_t index, const char **coefficient,
                               const sigtau_literal **factors, size_t *count) {
  return api_call(poly ? poly->handle : NULL, __func__, SHORT_CALL, export_term,
                  &(TermQuery){poly, index, coefficient, factors, count});
}
