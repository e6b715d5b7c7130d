#include "encode/gates.h"

Lit gate_fresh(Cnf *cnf) {
  return make_lit(cnf_add_variables(cnf, 1), false);
}

Lit gate_step(Cnf *cnf, Lit lit, Lit with, Lit without) {
  if (lit == LIT_TRUE || with == LIT_FALSE || with == without)
    return with;
  if (lit == LIT_FALSE || without == LIT_TRUE)
    return without;
  if (with == LIT_TRUE && without == LIT_FALSE)
    return lit;
  const Lit result = gate_fresh(cnf);
  cnf_add(cnf, SPAN_OF(lit_not(without), result));
  cnf_add(cnf, SPAN_OF(lit_not(lit), lit_not(with), result));
  cnf_add(cnf, SPAN_OF(lit_not(result), with));
  cnf_add(cnf, SPAN_OF(lit_not(result), lit, without));
  return result;
}

Lit gate_and(Cnf *cnf, Lit a, Lit b) {
  return gate_step(cnf, a, b, LIT_FALSE);
}

Lit gate_or(Cnf *cnf, Lit a, Lit b) {
  return gate_step(cnf, a, LIT_TRUE, b);
}

static Lit gate_parity(Cnf *cnf, Lit a, Lit b, Lit c) {
  const Lit result = gate_fresh(cnf);
  for (unsigned values = 0; values < 8; values++) {
    const bool x = values & 1;
    const bool y = values & 2;
    const bool z = values & 4;
    /* If the operands have these values, the result is their parity. */
    cnf_add(cnf, SPAN_OF(a ^ x, b ^ y, c ^ z, result ^ !(x ^ y ^ z)));
  }
  return result;
}

static Lit gate_majority(Cnf *cnf, Lit a, Lit b, Lit c) {
  const Lit result = gate_fresh(cnf);
  const Lit pairs[3][2] = {{a, b}, {a, c}, {b, c}};
  for (size_t i = 0; i < LENGTH(pairs); i++) {
    cnf_add(cnf, SPAN_OF(lit_not(pairs[i][0]), lit_not(pairs[i][1]), result));
    cnf_add(cnf, SPAN_OF(pairs[i][0], pairs[i][1], lit_not(result)));
  }
  return result;
}

AdderOutput gate_adder(Cnf *cnf, Lit a, Lit b, Lit c) {
  const Lit sum = gate_parity(cnf, a, b, c);
  return (AdderOutput){sum, c == LIT_FALSE ? gate_and(cnf, a, b) : gate_majority(cnf, a, b, c)};
}
