#include "method/search/lp/combination.h"

#include <math.h>

#include "base/options.h"
#include "engine/evidence.h"

enum { LEMMA_BITS = 24 };

struct Certifier {
  Context *ctx;
  Engine *engine;
  const RowPool *pool;
  const Costs *costs;
  Indices vars;        /* Those that were open at the last shrinking. */
  int64_t *savings;    /* By variable: what setting it saves, of either sign. */
  int64_t idle_saving; /* What is saved with all of `vars` false. */
  /* The certificate: the variables times these total at least the degree. */
  Int128 *coefs;
  Int128 degree;
  Int128 slack;   /* Under the trail. */
  int64_t weight; /* Of the cost limit in it. */
  /* By literal: the narrow rows' part, if words can hold it. All zero between uses. */
  int64_t *sums;
  Summands lemma;
  /* For a proof: the rows and their multipliers, and the facts that are left in them. */
  Multiples multiples;
  ProofRecipe *recipe;
  Lits facts;
};

Certifier *certifier_new(Context *ctx, Engine *engine, const RowPool *pool, const Costs *costs,
                         Var variables) {
  Certifier *certifier = NEW(ctx, Certifier);
  *certifier = (Certifier){.ctx = ctx,
                           .engine = engine,
                           .pool = pool,
                           .costs = costs,
                           .savings = NEW_ARRAY(ctx, int64_t, variables),
                           .coefs = NEW_ARRAY(ctx, Int128, variables),
                           .sums = NEW_ARRAY(ctx, int64_t, 2 * (size_t)variables)};
  RESERVE(ctx, certifier->lemma, variables);
  if (pool->proof)
    certifier->recipe = proof_new_recipe(ctx, pool->proof);
  for (Var var = 0; var < variables; var++)
    PUSH(ctx, certifier->vars, var);
  FOR_EACH (saving, costs->savings) {
    const bool negated = lit_negated(saving->lit);
    certifier->savings[lit_var(saving->lit)] = negated ? -saving->coef : saving->coef;
    certifier->idle_saving += negated ? saving->coef : 0;
  }
  return certifier;
}

void certifier_shrink(Certifier *certifier) {
  const int8_t *values = engine_values(certifier->engine);
  const Indices vars = certifier->vars;
  certifier->vars.size = 0;
  FOR_EACH (var, vars) {
    if (values[make_lit(*var, false)] == IS_OPEN)
      certifier->vars.data[certifier->vars.size++] = *var;
    else if (values[make_lit(*var, false)] == IS_TRUE)
      certifier->idle_saving += certifier->savings[*var];
  }
}

static void add_in_words(Certifier *certifier, const PoolRow *header, Inequality row,
                         int64_t multiplier) {
  int64_t *sums = certifier->sums;
  if (header->largest == 1) {
    FOR_EACH (summand, row) {
      sums[summand->lit] += multiplier;
    }
  } else {
    FOR_EACH (summand, row) {
      sums[summand->lit] += multiplier * summand->coef;
    }
  }
  certifier->degree += (Int128)multiplier * row.degree;
  spend(certifier->ctx, 30 + 3 * (Work)row.size / 2);
}

static void add_narrow(Certifier *certifier, Inequality row, int64_t multiplier) {
  Int128 *coefs = certifier->coefs;
  int64_t degree = row.degree;
  FOR_EACH (summand, row) {
    const int64_t sign = -(int64_t)lit_negated(summand->lit);
    coefs[lit_var(summand->lit)] += (Int128)multiplier * ((summand->coef ^ sign) - sign);
    degree -= summand->coef & sign;
  }
  certifier->degree += (Int128)multiplier * degree;
  spend(certifier->ctx, 30 + 3 * (Work)row.size);
}

/* A fine row still has the variables that are fixed for good. */
static void add_fine(Certifier *certifier, const FineRow *row, int64_t multiplier) {
  const Moment root = engine_root(certifier->engine);
  int64_t degree = row->degree;
  for (size_t i = 0; i < row->size; i++) {
    const Lit lit = row->lits[i];
    const int64_t coef = row->coefs[i];
    if (is_false_at(root, lit_not(lit))) {
      degree -= coef;
    } else if (!is_false_at(root, lit)) {
      certifier->coefs[lit_var(lit)] += (Int128)multiplier * (lit_negated(lit) ? -coef : coef);
      degree -= lit_negated(lit) ? coef : 0;
    }
  }
  certifier->degree += (Int128)multiplier * degree;
  spend(certifier->ctx, 30 + 6 * (Work)row->size);
}

static double multiplier_of(const Certifier *certifier, Nonzero dual) {
  const FineRow *fine = certifier->pool->rows.data[dual.index].fine;
  return fine ? dual.value / fine->unit : dual.value;
}

typedef struct Scale {
  double factor; /* A power of two, or 0 if even 1 is too much. */
  bool in_words;
} Scale;

static double power_below(double value) {
  return value >= 1 && isfinite(value) ? ldexp(1, ilogb(value)) : 0;
}

/* The multipliers and `weight` must stay within a word, and the sum of all numbers within 120 bits.
 * If rounding then loses next to nothing, the rows' part is kept within a word too, for speed.
 * That has no place for a fine row. */
static Scale choose_scale(const Certifier *certifier, const Nonzeros *duals, double weight) {
  double largest = weight;
  double column = 0; /* The most that the rows can give to one literal. */
  double norm = 0;
  double rounding = 0;
  FOR_EACH (dual, *duals) {
    const PoolRow *header = &certifier->pool->rows.data[dual->index];
    const double size = fabs(multiplier_of(certifier, *dual));
    const double row_norm = header->fine ? 0x1p62 : (double)header->norm;
    largest = MAX(largest, size);
    column += size * header->largest;
    norm += size * row_norm;
    rounding += header->fine ? INFINITY : row_norm;
  }
  spend(certifier->ctx, 100 + 15 * (Work)duals->size);
  const double small = power_below(0x1p61 / MAX(column, largest));
  if (rounding < (weight > 0 ? 1e-3 : 1e-6) * small)
    return (Scale){small, true};
  return (Scale){power_below(MIN(0x1p61 / largest, 0x1p120 / (norm + 0x1p53 * weight))), false};
}

/* Sets the certificate to the rows times their scaled multipliers, plus the cost limit times
 * `weight`. */
static void add_up(Certifier *certifier, const Nonzeros *duals, Scale scale, int64_t weight) {
  const Costs *costs = certifier->costs;
  certifier->weight = weight;
  certifier->degree = (Int128)weight * (costs->total - costs->limit - certifier->idle_saving);
  for (size_t i = 0; !scale.in_words && i < certifier->vars.size; i++)
    certifier->coefs[certifier->vars.data[i]] = 0;
  certifier->multiples.size = 0;
  FOR_EACH (dual, *duals) {
    const PoolRow *header = &certifier->pool->rows.data[dual->index];
    const int64_t multiplier = (int64_t)(scale.factor * multiplier_of(certifier, *dual));
    if (multiplier == 0 || (multiplier < 0 && !header->equal))
      continue;
    if (certifier->recipe)
      PUSH(certifier->ctx, certifier->multiples, (Multiple){multiplier, dual->index});
    if (header->fine)
      add_fine(certifier, header->fine, multiplier);
    else if (scale.in_words)
      add_in_words(certifier, header, rows_at(certifier->pool, dual->index), multiplier);
    else
      add_narrow(certifier, rows_at(certifier->pool, dual->index), multiplier);
  }
  Int128 negated = 0;
  FOR_EACH (var, certifier->vars) {
    int64_t *sums = &certifier->sums[make_lit(*var, false)];
    const Int128 rows = scale.in_words ? sums[0] - sums[1] : certifier->coefs[*var];
    certifier->coefs[*var] = rows + (Int128)weight * certifier->savings[*var];
    negated += sums[1];
    sums[0] = sums[1] = 0;
  }
  certifier->degree -= negated;
  spend(certifier->ctx, 4 * (Work)certifier->vars.size);
}

static inline Int128 magnitude(Int128 value) {
  return value < 0 ? -value : value;
}

static inline Lit lit_of(const Certifier *certifier, Var var) {
  return make_lit(var, certifier->coefs[var] < 0);
}

/* The recipe of the rows' part of the certificate. */
static ProofRecipe *spell_rows(Certifier *certifier) {
  const RowPool *pool = certifier->pool;
  const Moment root = engine_root(certifier->engine);
  recipe_clear(certifier->recipe);
  certifier->facts.size = 0;
  FOR_EACH (multiple, certifier->multiples) {
    const FineRow *fine = pool->rows.data[multiple->row].fine;
    const Inequality row = rows_at(pool, multiple->row);
    recipe_add(certifier->recipe,
               fine ? fine->step : prove_open_part(pool->proof, row, multiple->factor < 0, root),
               SMALL(llabs(multiple->factor)));
    for (size_t i = 0; fine && i < fine->size; i++)
      if (is_false_at(root, fine->lits[i]))
        PUSH(certifier->ctx, certifier->facts, lit_not(fine->lits[i]));
  }
  return certifier->recipe;
}

static void justify_lemma(Certifier *certifier, Inequality lemma, int64_t weight, int shift) {
  ProofLog *proof = certifier->pool->proof;
  ProofRecipe *recipe = spell_rows(certifier);
  const Moment root = engine_root(certifier->engine);
  recipe_add(recipe, certifier->costs->step, SMALL(weight));
  FOR_EACH (saving, certifier->costs->savings) {
    if (weight && is_false_at(root, saving->lit))
      PUSH(certifier->ctx, certifier->facts, lit_not(saving->lit));
  }
  Int divisor = {0};
  int_shift_left(certifier->ctx, &divisor, SMALL(1), (size_t)shift);
  claim_inequality(proof, lemma);
  proof_imply(proof, recipe, divisor, SPAN(certifier->facts));
  int_clear(&divisor);
}

/* At level 0 the rows show that `weight` times the cost is at least `weight` times the limit, less
 * the slack. */
static void justify_bound(Certifier *certifier, Int128 slack, int64_t weight) {
  Context *ctx = certifier->ctx;
  const Costs *costs = certifier->costs;
  ProofLog *proof = certifier->pool->proof;
  Int bound = {0};
  int_set_i128(ctx, &bound, (Int128)weight * costs->limit - slack);
  int_mul(ctx, &bound, bound, costs->unit);
  int_div_ceil(ctx, &bound, bound, SMALL(weight));
  int_add(ctx, &bound, bound, costs->offset);
  if (proof_bound(proof) && int_compare(bound, *proof_bound(proof)) > 0) {
    ProofRecipe *recipe = spell_rows(certifier);
    recipe_multiply(recipe, costs->unit);
    proof_offer_bound(proof, bound, recipe, SMALL(weight));
  }
  int_clear(&bound);
}

static Finding judge(Certifier *certifier) {
  const int8_t *values = engine_values(certifier->engine);
  Int128 slack = -certifier->degree;
  Int128 largest_open = 0;
  FOR_EACH (var, certifier->vars) {
    const int8_t value = values[make_lit(*var, false)];
    if (value == IS_FALSE)
      continue;
    const Int128 coef = certifier->coefs[*var];
    slack += value == IS_TRUE || coef > 0 ? coef : 0;
    if (value == IS_OPEN)
      largest_open = MAX(largest_open, magnitude(coef));
  }
  spend(certifier->ctx, 6 * (Work)certifier->vars.size);
  certifier->slack = slack;
  return (Finding){.refutes = slack < 0, .implies = slack < largest_open};
}

void certifier_list(const Certifier *certifier, Lits *implied) {
  const int8_t *values = engine_values(certifier->engine);
  FOR_EACH (var, certifier->vars) {
    if (values[make_lit(*var, false)] == IS_OPEN &&
        magnitude(certifier->coefs[*var]) > certifier->slack)
      PUSH(certifier->ctx, *implied, lit_of(certifier, *var));
  }
  spend(certifier->ctx, 4 * (Work)certifier->vars.size);
}

/* Weakens away the literals that play no part at this node, unless they are few: with them the
 * lemma says more, but costs more to learn from. Takes out the facts of level 0, too. Returns the
 * degree in literals. */
static Int128 weaken(Certifier *certifier, Int128 slack, Int128 *largest) {
  const Moment root = engine_root(certifier->engine);
  const int8_t *values = engine_values(certifier->engine);
  const bool whole = certifier->vars.size <= (size_t)certifier->ctx->options->whole_lemmas;
  Int128 degree = -slack;
  certifier->lemma.size = 0;
  FOR_EACH (var, certifier->vars) {
    const Lit lit = lit_of(certifier, *var);
    const Int128 coef = magnitude(certifier->coefs[*var]);
    const bool implied = slack >= 0 && values[lit] == IS_OPEN && coef > slack;
    if (!(values[lit] == IS_FALSE || implied || whole) || !coef || is_false_at(root, lit) ||
        is_false_at(root, lit_not(lit)))
      continue;
    certifier->lemma.data[certifier->lemma.size++].lit = lit;
    degree += values[lit] == IS_FALSE ? 0 : coef;
    *largest = MAX(*largest, coef);
  }
  spend(certifier->ctx, 8 * (Work)certifier->vars.size);
  return degree;
}

/* The division rounds the literals that are not false down, so a conflict stays one. */
void certifier_apply(Certifier *certifier) {
  const int8_t *values = engine_values(certifier->engine);
  Int128 largest = 0;
  const Int128 cap = weaken(certifier, certifier->slack, &largest);
  int shift = 0;
  while (MIN(largest, cap) >> shift >> LEMMA_BITS)
    shift++;
  const Int128 rest = ((Int128)1 << shift) - 1;
  const Summands all = certifier->lemma;
  Int128 degree = cap;
  Inequality lemma = {all.data, 0, 0};
  FOR_EACH (summand, all) {
    const Int128 coef = MIN(magnitude(certifier->coefs[lit_var(summand->lit)]), cap);
    const Int128 lost = values[summand->lit] == IS_FALSE ? 0 : coef & rest;
    degree -= lost;
    if (coef > lost)
      all.data[lemma.size++] = (Summand){(int32_t)((coef - lost + rest) >> shift), summand->lit};
  }
  spend(certifier->ctx, 12 * (Work)all.size);
  if (degree <= 0)
    return;
  lemma.degree = (int64_t)MIN((degree + rest) >> shift, inequality_norm(lemma) + 1);
  if (certifier->recipe)
    justify_lemma(certifier, lemma, certifier->weight, shift);
  engine_apply_lemma(certifier->engine, lemma);
}

Finding certify_bound(Certifier *certifier, const Nonzeros *duals) {
  const Scale scale = choose_scale(certifier, duals, 1);
  const int64_t weight = (int64_t)scale.factor;
  if (!weight)
    return (Finding){0};
  add_up(certifier, duals, scale, weight);
  Finding finding = judge(certifier);
  if (certifier->recipe && !engine_level(certifier->engine))
    justify_bound(certifier, certifier->slack, weight);
  /* Each unit by which the cost lies below the limit takes `weight` from the slack. */
  const int64_t limit = certifier->costs->limit;
  finding.bound =
      finding.refutes ? limit + 1 : limit - (int64_t)MIN(certifier->slack / weight, limit);
  return finding;
}

Finding certify_infeasibility(Certifier *certifier, const Nonzeros *ray) {
  const Scale scale = choose_scale(certifier, ray, 0);
  if (scale.factor == 0)
    return (Finding){0};
  add_up(certifier, ray, scale, 0);
  return judge(certifier);
}
