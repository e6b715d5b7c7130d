#include "engine/sum.h"

#include "base/sort.h"

DEFINE_SORT(sort_by_coefficient, Summand, a.coef > b.coef)

void sum_reserve(Context *ctx, Sum *sum, Var variables) {
  const size_t old = sum->vars.capacity;
  sum->ctx = ctx;
  if (variables <= old)
    return;
  RESERVE(ctx, sum->vars, variables);
  const size_t capacity = sum->vars.capacity;
  sum->coefs = reallocate(ctx, sum->coefs, capacity, sizeof(int64_t));
  sum->listed = reallocate(ctx, sum->listed, capacity, sizeof(bool));
  memset(sum->coefs + old, 0, (capacity - old) * sizeof(int64_t));
  memset(sum->listed + old, 0, (capacity - old) * sizeof(bool));
}

void sum_clear(Sum *sum) {
  FOR_EACH (var, sum->vars) {
    sum->coefs[*var] = 0;
    sum->listed[*var] = false;
  }
  sum->vars.size = 0;
  sum->degree = 0;
}

void sum_add(Sum *sum, Inequality inequality, int64_t multiplier) {
  /* A local copy lets the compiler keep the degree and the size in registers. */
  Sum local = *sum;
  local.degree += multiplier * inequality.degree;
  FOR_EACH (summand, inequality) {
    sum_add_term(&local, multiplier * summand->coef, summand->lit);
  }
  *sum = local;
  spend(sum->ctx, 5 * (Work)inequality.size);
}

void sum_drop_fixed(Sum *sum, Moment moment) {
  for (size_t i = 0; moment.position && i < sum->vars.size; i++) {
    const Var var = sum->vars.data[i];
    const Lit lit = sum_lit(sum, var);
    if (is_false_at(moment, lit_not(lit)))
      sum_weaken(sum, var, sum_coef(sum, var));
    else if (is_false_at(moment, lit))
      sum->coefs[var] = 0;
  }
}

int64_t sum_saturate(Sum *sum) {
  const int64_t cap = MAX(sum->degree, 0);
  int64_t *coefs = sum->coefs;
  int64_t largest = 0;
  size_t kept = 0;
  FOR_EACH (entry, sum->vars) {
    const Var var = *entry;
    const int64_t coef = MAX(-cap, MIN(coefs[var], cap));
    coefs[var] = coef;
    largest = MAX(largest, llabs(coef));
    if (coef)
      sum->vars.data[kept++] = var;
    else
      sum->listed[var] = false;
  }
  sum->vars.size = kept;
  sum->degree = cap;
  spend(sum->ctx, 3 * (Work)kept);
  return largest;
}

void sum_divide(Sum *sum, int64_t divisor) {
  FOR_EACH (var, sum->vars) {
    const int64_t coef = divide_up(sum_coef(sum, *var), divisor);
    sum->coefs[*var] = sum->coefs[*var] < 0 ? -coef : coef;
  }
  sum->degree = divide_up(sum->degree, divisor);
  spend(sum->ctx, 15 * (Work)sum->vars.size);
}

void sum_divide_by_gcd(Sum *sum) {
  int64_t divisor = 0;
  for (size_t i = 0; i < sum->vars.size && divisor != 1; i++)
    divisor = gcd64(sum_coef(sum, sum->vars.data[i]), divisor);
  if (divisor > 1)
    sum_divide(sum, divisor);
}

void sum_divide_at(Sum *sum, int64_t divisor, Moment moment) {
  FOR_EACH (var, sum->vars) {
    if (!is_false_at(moment, sum_lit(sum, *var)))
      sum_weaken(sum, *var, sum_coef(sum, *var) % divisor);
  }
  sum_divide(sum, divisor);
}

void sum_narrow(Sum *sum, int64_t limit, Moment moment) {
  const int64_t largest = sum_saturate(sum);
  if (largest <= limit)
    return;
  sum_divide_at(sum, divide_up(largest, limit), moment);
  sum_saturate(sum);
}

int64_t sum_slack(const Sum *sum, Moment moment) {
  int64_t slack = -sum->degree;
  FOR_EACH (var, sum->vars) {
    if (!is_false_at(moment, sum_lit(sum, *var)))
      slack += sum_coef(sum, *var);
  }
  return slack;
}

Inequality sum_store(const Sum *sum, Summands *storage) {
  RESERVE(sum->ctx, *storage, sum->vars.size);
  storage->size = 0;
  FOR_EACH (var, sum->vars) {
    if (sum->coefs[*var])
      storage->data[storage->size++] = (Summand){(int32_t)sum_coef(sum, *var), sum_lit(sum, *var)};
  }
  return (Inequality){storage->data, storage->size, sum->degree};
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
  spend(ctx, 8 * (Work)inequality.size);
  return (Inequality){storage->data, size, degree};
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

Inequality narrow_consequence(Context *ctx, AddendSpan addends, Int degree, const Moment *moment,
                              Summands *storage) {
  enum { NARROW_BITS = 31, ROUNDED_BITS = 30 };
  size_t bits = 0;
  FOR_EACH (addend, addends) {
    bits = MAX(bits, int_bits(addend->coef));
  }
  Int divisor = SMALL(1);
  if (bits > NARROW_BITS)
    int_shift_left(ctx, &divisor, divisor, bits - ROUNDED_BITS);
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
  spend(ctx, 10 * (Work)addends.size);
  return result;
}
