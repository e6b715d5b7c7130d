/* Cutting-planes arithmetic in machine words. Conflict analysis, the relaxation's bounds and its
 * cuts all derive their constraints here, by addition, multiplication, division, saturation and
 * weakening, each of which keeps every 0-1 solution. */
#ifndef SIGTAU_ENGINE_DERIVE_H
#define SIGTAU_ENGINE_DERIVE_H

#include <stdlib.h>

#include "model/linear.h"
#include "proof/log.h"

/* Stored constraints have coefficients up to this. With at most 2^29 variables, their sums then
 * stay below NORM_LIMIT. */
#define NARROW_MAX INT32_MAX
/* No word overflows while the coefficients and the degree added to a draft total less than four
 * times this. */
#define NORM_LIMIT (INT64_C(1) << 60)

typedef struct Summand {
  int32_t coef; /* Positive. */
  Lit lit;
} Summand;

typedef VECTOR(Summand) Summands;

/* The sum of these, over distinct variables, is at least `degree`. Borrowed. */
typedef struct Inequality {
  const Summand *data;
  size_t size;
  int64_t degree;
} Inequality;

#define NEVER UINT32_MAX

/* A point on a trail: a literal is false at it if `falsified[lit] < position`. */
typedef struct Moment {
  const uint32_t *falsified;
  uint32_t position;
} Moment;

static inline bool is_false_at(Moment moment, Lit lit) {
  return moment.falsified[lit] < moment.position;
}

/* An inequality under construction. A negative entry is the coefficient of the negated literal. */
typedef struct Draft {
  Context *ctx;
  int64_t *coefs; /* By variable. */
  bool *listed;
  Indices vars; /* Those with a coefficient, and perhaps some whose coefficient has cancelled. */
  int64_t degree;
  ProofLog *proof; /* If set, each operation but `draft_add_term` goes into the recipe. */
  ProofRecipe *recipe;
} Draft;

/* Admits the variables below `variables`. All zeros is an empty draft that admits none. */
void draft_reserve(Context *ctx, Draft *draft, Var variables);
void draft_clear(Draft *draft);
/* From now on, what is added must be known to the proof. NULL ends that. */
void draft_prove(Draft *draft, ProofLog *proof);
void draft_note_weakening(Draft *draft, Var var, int64_t amount);

static inline int64_t draft_coef(const Draft *draft, Var var) {
  return llabs(draft->coefs[var]);
}

static inline Lit draft_lit(const Draft *draft, Var var) {
  return make_lit(var, draft->coefs[var] < 0);
}

/* Adds `coef * lit`, with any sign, to the left side. */
static inline void draft_add_term(Draft *draft, int64_t coef, Lit lit) {
  const Var var = lit_var(lit);
  if (!draft->listed[var]) {
    draft->listed[var] = true;
    draft->vars.data[draft->vars.size++] = var;
  }
  const int64_t before = draft->coefs[var];
  const int64_t after = before + (lit_negated(lit) ? -coef : coef);
  draft->coefs[var] = after;
  draft->degree += MIN(before, 0) - MIN(after, 0) - (lit_negated(lit) ? coef : 0);
}

/* Lowers a coefficient, and the degree with it. */
static inline void draft_weaken(Draft *draft, Var var, int64_t amount) {
  if (draft->proof)
    draft_note_weakening(draft, var, amount);
  draft->coefs[var] += draft->coefs[var] < 0 ? amount : -amount;
  draft->degree -= amount;
}

/* A negative multiplier is sound only for an inequality that is known to be an equation. */
void draft_add(Draft *draft, Inequality inequality, int64_t multiplier);
/* Drops the literals that are assigned at `moment`, whose values must hold in every solution. */
void draft_drop_fixed(Draft *draft, Moment moment);
/* Caps the coefficients at the degree, unlists those that are zero, and returns the largest. */
int64_t draft_saturate(Draft *draft);
/* Divides, rounding up. */
void draft_divide(Draft *draft, int64_t divisor);
void draft_divide_by_gcd(Draft *draft);
/* Divides, after weakening each literal that is not false to a multiple of the divisor. The slack
 * at `moment` becomes the old one divided and rounded down, or less, so a conflict stays one. */
void draft_divide_at(Draft *draft, int64_t divisor, Moment moment);
/* Saturates, and divides at `moment` as far as it takes to bring every coefficient to `limit`. */
void draft_narrow(Draft *draft, int64_t limit, Moment moment);

/* By how much the literals that are not false can exceed the degree. */
int64_t draft_slack(const Draft *draft, Moment moment);
/* The draft, whose coefficients must be narrow, as an inequality that borrows `storage`. */
Inequality draft_store(const Draft *draft, Summands *storage);

/* `draft_divide_at`, for a stored inequality. The result borrows `storage`, which may hold it. */
Inequality inequality_divide_at(Context *ctx, Inequality inequality, int64_t divisor, Moment moment,
                                Summands *storage);
/* A clause as an inequality, which borrows `storage`. */
Inequality clause_inequality(Context *ctx, LitSpan clause, Summands *storage);
/* The coefficients' total. */
int64_t inequality_norm(Inequality inequality);
bool inequality_holds(Inequality inequality, const bool *values);
/* Puts the largest coefficients first. */
void sort_summands(Context *ctx, Summands *summands);

/* With `reversed`, the key of the other half of the equation that it would be. */
ProofKey inequality_key(Inequality inequality, bool reversed);
void claim_inequality(ProofLog *proof, Inequality inequality);
ProofKey addends_key(AddendSpan addends, Int degree);

bool addends_are_narrow(AddendSpan addends);
/* A narrow consequence of a constraint with coefficients of any size; the same constraint if it is
 * narrow already. Given `moment`, a conflict there stays one. The result borrows `storage`. */
Inequality narrow_consequence(Context *ctx, AddendSpan addends, Int degree, const Moment *moment,
                              Summands *storage);

/* Derives that from the known constraint, if there is a proof. */
void prove_narrow_consequence(Context *ctx, ProofLog *proof, AddendSpan addends, Int degree,
                              Inequality narrow);

/* Calls `visit` with a narrow consequence of each of the model's constraints, product clauses
 * included. An equation comes as two inequalities, unless `keep_equations` is set and it is narrow.
 */
void visit_narrowed(Context *parent, const Linear *linear, bool keep_equations,
                    void (*visit)(void *data, Inequality inequality, bool equal), void *data);

static inline int64_t divide_up(int64_t value, int64_t divisor) {
  return value / divisor + (value % divisor > 0);
}

#endif
