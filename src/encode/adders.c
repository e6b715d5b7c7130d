#include "encode/adders.h"

#include "base/options.h"
#include "encode/gates.h"

/* Adds a column of bits of one weight down to a single bit, and appends the carries. The column is
 * a queue, so the network is shallow. */
static Lit add_column(Context *ctx, Cnf *cnf, Lits *column, Lits *carries) {
  size_t next = 0;
  while (column->size - next >= 2) {
    const bool full = column->size - next >= 3;
    const Lit *bits = column->data + next;
    const AdderOutput output = gate_adder(cnf, bits[0], bits[1], full ? bits[2] : LIT_FALSE);
    next += full ? 3 : 2;
    PUSH(ctx, *column, output.sum);
    PUSH(ctx, *carries, output.carry);
  }
  return next < column->size ? column->data[next] : LIT_FALSE;
}

/* The binary digits of the sum, least significant first. */
static Lits sum_digits(Context *ctx, Cnf *cnf, AddendSpan addends) {
  size_t width = 0;
  FOR_EACH (addend, addends)
    width = MAX(width, int_bits(addend->coef));
  Lits digits = {0};
  Lits column = {0};
  Lits carries = {0};
  for (size_t bit = 0; bit < width || column.size; bit++) {
    spend(ctx, 3 * (Work)addends.size);
    FOR_EACH (addend, addends)
      if (int_bit(addend->coef, bit))
        PUSH(ctx, column, addend->lit);
    PUSH(ctx, digits, add_column(ctx, cnf, &column, &carries));
    SWAP(column, carries);
    carries.size = 0;
  }
  return digits;
}

/* Requires the number to be at least the bound, or with `at_most` at most: that is the same
 * comparison of their complements. */
static void compare(Cnf *cnf, LitSpan digits, Int bound, bool at_most) {
  Lit holds = LIT_TRUE; /* For the digits so far. */
  for (size_t bit = 0; bit < digits.size; bit++) {
    const Lit digit = digits.data[bit] ^ at_most;
    const bool needed = int_bit(bound, bit) != at_most;
    holds = needed ? gate_and(cnf, digit, holds) : gate_or(cnf, digit, holds);
  }
  cnf_add(cnf, SPAN_OF(holds));
}

void encode_adders(Cnf *cnf, AddendSpan addends, Int low, Int high) {
  Context *ctx = context_child(cnf->ctx);
  const Lits digits = sum_digits(ctx, cnf, addends);
  if (int_compare(low, high) == 0) {
    for (size_t bit = 0; bit < digits.size; bit++)
      cnf_add(cnf, SPAN_OF(digits.data[bit] ^ !int_bit(low, bit)));
  } else {
    compare(cnf, SPAN(digits), low, false);
    compare(cnf, SPAN(digits), high, true);
  }
  ctx->statistics->adder_rows++;
  context_free(ctx);
}
