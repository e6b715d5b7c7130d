#include "engine/derive.h"

#include "base/sort.h"

DEFINE_SORT(sort_by_coefficient, Summand, a.coef > b.coef)

void draft_reserve(Context *ctx, Draft *draft, Var variables) {
  const size_t old = draft->vars.capacity;
  draft->ctx = ctx;
  if (variables <= old)
    return;
  RESERVE(ctx, draft->vars, variables);
  const size_t capacity = draft->vars.capacity;
  draft->coefs = reallocate(ctx, draft->coefs, capacity, sizeof(int64_t));
  draft->listed = reallocate(ctx, draft->listed, capacity, sizeof(bool));
  memset(draft->coefs + old, 0, (capacity - old) * sizeof(int64_t));
  memset(draft->listed + old, 0, (capacity - old) * sizeof(bool));
}

void draft_clear(Draft *draft) {
  FOR_EACH (var, draft->vars) {
    draft->coefs[*var] = 0;
    draft->listed[*var] = false;
  }
  draft->vars.size = 0;
  draft->degree = 0;
  if (draft->proof)
    recipe_clear(draft->recipe);
}

void draft_prove(Draft *draft, ProofLog *proof) {
  draft->proof = proof;
  if (proof && !draft->recipe)
    draft->recipe = proof_new_recipe(draft->ctx, proof);
}

void draft_note_weakening(Draft *draft, Var var, int64_t amount) {
  if (amount && amount == draft_coef(draft, var))
    recipe_drop(draft->recipe, var);
  else
    recipe_add_axiom(draft->recipe, lit_not(draft_lit(draft, var)), SMALL(amount));
}

static void note_addition(Draft *draft, ProofKey key, int64_t multiplier) {
  if (multiplier)
    recipe_add(draft->recipe, proof_need(draft->proof, key), SMALL(llabs(multiplier)));
}

void draft_add(Draft *draft, Inequality inequality, int64_t multiplier) {
  if (draft->proof)
    note_addition(draft, inequality_key(inequality, multiplier < 0), multiplier);
  /* A local copy lets the compiler keep the degree and the size in registers. */
  Draft local = *draft;
  local.degree += multiplier * inequality.degree;
  FOR_EACH (summand, inequality) {
    draft_add_term(&local, multiplier * summand->coef, summand->lit);
  }
  *draft = local;
  spend(draft->ctx, 10 * (Work)inequality.size);
}

void draft_drop_fixed(Draft *draft, Moment moment) {
  for (size_t i = 0; moment.position && i < draft->vars.size; i++) {
    const Var var = draft->vars.data[i];
    const Lit lit = draft_lit(draft, var);
    if (is_false_at(moment, lit_not(lit))) {
      draft_weaken(draft, var, draft_coef(draft, var));
    } else if (is_false_at(moment, lit)) {
      if (draft->proof)
        note_addition(draft, clause_key(SPAN_OF(lit_not(lit))), draft_coef(draft, var));
      draft->coefs[var] = 0;
    }
  }
}

int64_t draft_saturate(Draft *draft) {
  const int64_t cap = MAX(draft->degree, 0);
  int64_t *coefs = draft->coefs;
  int64_t largest = 0;
  size_t kept = 0;
  FOR_EACH (entry, draft->vars) {
    const Var var = *entry;
    const int64_t coef = MAX(-cap, MIN(coefs[var], cap));
    coefs[var] = coef;
    largest = MAX(largest, llabs(coef));
    if (coef)
      draft->vars.data[kept++] = var;
    else
      draft->listed[var] = false;
  }
  draft->vars.size = kept;
  draft->degree = cap;
  if (draft->proof)
    recipe_saturate(draft->recipe);
  spend(draft->ctx, 6 * (Work)kept);
  return largest;
}

void draft_divide(Draft *draft, int64_t divisor) {
  FOR_EACH (var, draft->vars) {
    const int64_t coef = divide_up(draft_coef(draft, *var), divisor);
    draft->coefs[*var] = draft->coefs[*var] < 0 ? -coef : coef;
  }
  draft->degree = divide_up(draft->degree, divisor);
  if (draft->proof)
    recipe_divide(draft->recipe, SMALL(divisor));
  spend(draft->ctx, 30 * (Work)draft->vars.size);
}

void draft_divide_by_gcd(Draft *draft) {
  int64_t divisor = 0;
  for (size_t i = 0; i < draft->vars.size && divisor != 1; i++)
    divisor = gcd64(draft_coef(draft, draft->vars.data[i]), divisor);
  if (divisor > 1)
    draft_divide(draft, divisor);
}

void draft_divide_at(Draft *draft, int64_t divisor, Moment moment) {
  FOR_EACH (var, draft->vars) {
    if (!is_false_at(moment, draft_lit(draft, *var)))
      draft_weaken(draft, *var, draft_coef(draft, *var) % divisor);
  }
  draft_divide(draft, divisor);
}

void draft_narrow(Draft *draft, int64_t limit, Moment moment) {
  const int64_t largest = draft_saturate(draft);
  if (largest <= limit)
    return;
  draft_divide_at(draft, divide_up(largest, limit), moment);
  draft_saturate(draft);
}

int64_t draft_slack(const Draft *draft, Moment moment) {
  int64_t slack = -draft->degree;
  FOR_EACH (var, draft->vars) {
    if (!is_false_at(moment, draft_lit(draft, *var)))
      slack += draft_coef(draft, *var);
  }
  return slack;
}

Inequality draft_store(const Draft *draft, Summands *storage) {
  RESERVE(draft->ctx, *storage, draft->vars.size);
  storage->size = 0;
  FOR_EACH (var, draft->vars) {
    if (draft->coefs[*var])
      storage->data[storage->size++] =
          (Summand){(int32_t)draft_coef(draft, *var), draft_lit(draft, *var)};
  }
  return (Inequality){storage->data, storage->size, draft->degree};
}

Inequality inequality_divide_at(Context *ctx, Inequality inequality, int64_t divisor, Moment moment,
                                Summands *storage) {
  RESERVE(ctx, *storage, inequality.size);
  const uint32_t by = (uint32_t)divisor;
  int64_t degree = inequality.degree;
  size_t size = 0;
  FOR_EACH (summand, inequality) {
    const uint32_t rest = (uint32_t)summand->coef % by;
    const bool stays = is_false_at(moment, summand->lit);
    const uint32_t coef = (uint32_t)summand->coef / by + (stays && rest);
    degree -= stays ? 0 : rest;
    storage->data[size] = (Summand){(int32_t)coef, summand->lit};
    size += coef != 0;
  }
  storage->size = size;
  degree = divide_up(degree, divisor);
  FOR_EACH (summand, *storage) {
    summand->coef = (int32_t)MIN(summand->coef, MAX(degree, 1));
  }
  spend(ctx, 16 * (Work)inequality.size);
  return (Inequality){storage->data, size, degree};
}

Inequality clause_inequality(Context *ctx, LitSpan clause, Summands *storage) {
  RESERVE(ctx, *storage, clause.size);
  storage->size = clause.size;
  for (size_t i = 0; i < clause.size; i++)
    storage->data[i] = (Summand){1, clause.data[i]};
  return (Inequality){storage->data, clause.size, 1};
}

int64_t inequality_norm(Inequality inequality) {
  int64_t norm = 0;
  FOR_EACH (summand, inequality) {
    norm += summand->coef;
  }
  return norm;
}

bool inequality_holds(Inequality inequality, const bool *values) {
  int64_t value = 0;
  FOR_EACH (summand, inequality) {
    value += lit_holds(summand->lit, values) ? summand->coef : 0;
  }
  return value >= inequality.degree;
}

void sort_summands(Context *ctx, Summands *summands) {
  sort_by_coefficient(ctx, summands->data, summands->size);
}

ProofKey inequality_key(Inequality inequality, bool reversed) {
  ProofKey key = word_degree_key(reversed ? inequality_norm(inequality) - inequality.degree
                                          : inequality.degree);
  FOR_EACH (summand, inequality) {
    key += word_key(summand->coef, summand->lit ^ reversed);
  }
  return key;
}

void claim_inequality(ProofLog *proof, Inequality inequality) {
  proof_claim(proof, SMALL(inequality.degree));
  FOR_EACH (summand, inequality) {
    proof_term(proof, SMALL(summand->coef), summand->lit);
  }
}

ProofKey addends_key(AddendSpan addends, Int degree) {
  ProofKey key = degree_key(degree);
  FOR_EACH (addend, addends) {
    key += term_key(addend->coef, addend->lit);
  }
  return key;
}

bool addends_are_narrow(AddendSpan addends) {
  FOR_EACH (addend, addends) {
    if (int_compare(addend->coef, SMALL(NARROW_MAX)) > 0)
      return false;
  }
  return true;
}

static Int narrowing_divisor(Context *ctx, AddendSpan addends) {
  enum { NARROW_BITS = 31, ROUNDED_BITS = 30 };
  size_t bits = 0;
  FOR_EACH (addend, addends) {
    bits = MAX(bits, int_bits(addend->coef));
  }
  Int divisor = SMALL(1);
  if (bits > NARROW_BITS)
    int_shift_left(ctx, &divisor, divisor, bits - ROUNDED_BITS);
  return divisor;
}

Inequality narrow_consequence(Context *ctx, AddendSpan addends, Int degree, const Moment *moment,
                              Summands *storage) {
  Int divisor = narrowing_divisor(ctx, addends);
  Int left = int_copy(ctx, degree);
  Int coef = {0};
  storage->size = 0;
  FOR_EACH (addend, addends) {
    if (int_is_one(divisor)) {
      coef = addend->coef;
    } else if (moment && !is_false_at(*moment, addend->lit)) {
      int_mod(ctx, &coef, addend->coef, divisor);
      int_sub(ctx, &left, left, coef);
      int_div_floor(ctx, &coef, addend->coef, divisor);
    } else {
      int_div_ceil(ctx, &coef, addend->coef, divisor);
    }
    if (coef.word)
      PUSH(ctx, *storage, (Summand){(int32_t)coef.word, addend->lit});
  }
  int_div_ceil(ctx, &left, left, divisor);
  Inequality result = {storage->data, storage->size, 0};
  /* Any degree that cannot be met says the same as the least such. */
  const int64_t unreachable = inequality_norm(result) + 1;
  if (int_sign(left) > 0)
    result.degree = int_compare(left, SMALL(unreachable)) < 0 ? left.word : unreachable;
  int_clear(&left);
  int_clear(&divisor);
  spend(ctx, 20 * (Work)addends.size);
  return result;
}

void prove_narrow_consequence(Context *ctx, ProofLog *proof, AddendSpan addends, Int degree,
                              Inequality narrow) {
  if (!proof || proof_find(proof, inequality_key(narrow, false)))
    return;
  Int divisor = narrowing_divisor(ctx, addends);
  ProofRecipe *recipe = proof_recipe(proof);
  recipe_add(recipe, proof_need(proof, addends_key(addends, degree)), SMALL(1));
  claim_inequality(proof, narrow);
  proof_imply(proof, recipe, divisor, EMPTY_SPAN);
  int_clear(&divisor);
}

static Inequality narrowed_row(Context *ctx, const Linear *linear, AddendSpan addends, Int degree,
                               Summands *storage) {
  const Inequality narrow = narrow_consequence(ctx, addends, degree, NULL, storage);
  prove_narrow_consequence(ctx, linear->proof, addends, degree, narrow);
  return narrow;
}

void visit_narrowed(Context *parent, const Linear *linear, bool keep_equations,
                    void (*visit)(void *data, Inequality inequality, bool equal), void *data) {
  Context *ctx = context_child(parent);
  Summands storage = {0};
  Addends negated = {0};
  Int degree = {0};
  FOR_EACH (row, linear->rows) {
    const AddendSpan addends = row_addends(linear, row);
    const bool kept = row->equal && keep_equations && addends_are_narrow(addends);
    visit(data, narrowed_row(ctx, linear, addends, row->degree, &storage), kept);
    if (row->equal && !kept) {
      addends_at_most(ctx, addends, row->degree, &negated, &degree);
      visit(data, narrowed_row(ctx, linear, ADDENDS(negated), degree, &storage), false);
    }
  }
  LitLists ties = {0};
  linear_product_clauses(ctx, linear, &ties);
  for (size_t i = 0; i < lists_size(&linear->clauses); i++)
    visit(data, clause_inequality(ctx, lists_at(&linear->clauses, i), &storage), false);
  for (size_t i = 0; i < lists_size(&ties); i++)
    visit(data, clause_inequality(ctx, lists_at(&ties, i), &storage), false);
  context_free(ctx);
}
