#include "api/terms.h"

#include "api/arguments.h"
#include "base/sort.h"

Algebra *open_algebra(Context *ctx, const sigtau_problem *handle, bool keep_negations) {
  Algebra *algebra = algebra_new(ctx, handle->max_terms, keep_negations);
  algebra->advice = keep_negations ? "; see the option max-terms"
                                   : "; keep the negations, or see the option max-terms";
  return algebra;
}

void read_product(TermReader *reader, const sigtau_literal *factors, size_t count) {
  reader->lits.size = reader->integers.size = 0;
  for (size_t i = 0; i < count; i++) {
    const uint32_t integer = integer_index(reader->handle, factors[i]);
    if (integer == NO_INTEGER)
      PUSH(reader->ctx, reader->lits, import_literal(reader->handle, factors[i]));
    else
      PUSH(reader->ctx, reader->integers, integer);
  }
  reader->is_zero = !product_normalize(reader->ctx, &reader->lits);
}

const sigtau_literal *read_next_product(TermReader *reader, const sigtau_literal *factors) {
  size_t count = 0;
  while (factors[count])
    count++;
  read_product(reader, factors, count);
  return factors + count + 1;
}

static const IntegerVariable *factor_at(const TermReader *reader, size_t index) {
  return &reader->handle->problem->integers.data[reader->integers.data[index]];
}

static void append_multiplied_out(TermReader *reader, Context *home, Poly *poly, Int coef) {
  if (!reader->algebra)
    reader->algebra = open_algebra(reader->ctx, reader->handle, true);
  Context *ctx = context_child(reader->ctx);
  sort_indices(ctx, reader->integers.data, reader->integers.size);
  VECTOR(Power) powers = {0};
  PUSH(ctx, powers, (Power){polynomial_term(ctx, RATIO(1), SPAN(reader->lits)), 1});
  for (size_t i = 0; i < reader->integers.size; i++) {
    if (!i || factor_at(reader, i) != factor_at(reader, i - 1)) {
      PUSH(ctx, powers, (Power){{.denominator = SMALL(1)}, 0});
      integer_append(ctx, &LAST(powers).base.numerator, factor_at(reader, i), SMALL(1));
    }
    LAST(powers).exponent++;
  }
  Sum *sum = sum_open(reader->algebra);
  sum_add_powers(sum, RATIO(1), powers.data, powers.size);
  const Polynomial product = sum_close(sum, ctx);
  poly_append(home, poly, polynomial_terms(&product), coef);
  context_free(ctx);
}

void append_product(TermReader *reader, Context *home, Poly *poly, Int coef) {
  if (reader->is_zero || int_is_zero(coef))
    return;
  if (!reader->integers.size)
    poly_push(home, poly, coef, SPAN(reader->lits));
  else if (reader->integers.size == 1 && !reader->lits.size)
    integer_append(home, poly, factor_at(reader, 0), coef);
  else
    append_multiplied_out(reader, home, poly, coef);
}
