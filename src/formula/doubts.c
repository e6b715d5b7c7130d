#include "formula/doubts.h"

#include "model/integers.h"

void doubt_joined_lines(Doubts *doubts) {
  if (!doubts->warned_of_line)
    stream_caution(doubts->stream, stream_position(doubts->stream),
                   "this is multiplied by the number that ends the line before; if it starts a new "
                   "constraint, put 'require' first, and otherwise '*'");
  doubts->warned_of_line = true;
}

/* Whether the terms are ±(x - bound) for a bound below 0 or above 1. Stores x. */
static bool is_out_of_reach(Context *ctx, Terms terms, Var *var) {
  if (terms.size != 2)
    return false;
  const bool constant_first = !term_at(terms, 0).factors.size;
  const Term constant = term_at(terms, !constant_first);
  const Term linear = term_at(terms, constant_first);
  if (constant.factors.size || linear.factors.size != 1 || int_bits(linear.coef) != 1)
    return false;
  *var = lit_var(linear.factors.data[0]);
  Int at_one = {0};
  int_add(ctx, &at_one, constant.coef, linear.coef);
  const bool unreachable = int_sign(at_one) == int_sign(constant.coef);
  int_clear(&at_one);
  return unreachable;
}

void doubt_comparison(Doubts *doubts, Terms difference, Position position) {
  Var var = NO_VAR;
  if (doubts->warned_of_bound || !is_out_of_reach(doubts->ctx, difference, &var) ||
      !is_plain_variable(doubts->problem, var))
    return;
  doubts->warned_of_bound = true;
  const char *name = names_own(doubts->problem->names, var);
  stream_caution(doubts->stream, position,
                 "%s is 0 or 1, but is compared with a bound that it cannot reach; for a whole "
                 "number, first write 'integer %s in LOW..HIGH'",
                 name, name);
}

void doubts_note_variable(Doubts *doubts, Var var, Position position) {
  RESIZE(doubts->ctx, doubts->mentions, (size_t)var + 1);
  doubts->mentions.data[var].position = position;
}

void doubts_note_listed(Doubts *doubts, Var var) {
  doubts->has_list = doubts->mentions.data[var].listed = true;
}

void doubt_unlisted(const Doubts *doubts) {
  Var first = NO_VAR;
  size_t others = 0;
  for (Var var = 0; doubts->has_list && var < doubts->mentions.size; var++) {
    const Mention *mention = &doubts->mentions.data[var];
    if (mention->position.line && !mention->listed) {
      others += first != NO_VAR;
      first = MIN(first, var);
    }
  }
  if (first != NO_VAR)
    stream_caution(doubts->stream, doubts->mentions.data[first].position,
                   "%s is not listed under 'variables', and is taken as a new variable%s",
                   names_own(doubts->problem->names, first),
                   others ? format_text(doubts->ctx, ", like %zu more", others) : "");
}
