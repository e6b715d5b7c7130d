/* Mixed-integer rounding. If Σ g z >= h over non-negative integers z, and h = q d + r with
 * 0 < r < d, then Σ (r floor(g / d) + min(g mod d, r)) z >= r (q + 1). */
#include "method/search/lp/rounding.h"

#include <math.h>

/* The cut is divided, rounding up, so that r is at most this. */
enum { FINEST_STEP = 2520 };
enum { TRIED_DIVISORS = 6 };

/* A literal, taken in the polarity that is nearer to 0, or the slack of a row. */
typedef struct Piece {
  int64_t coef;
  double value;
  uint32_t item;
  bool slack;
  int64_t noise; /* What its coefficient was weakened by. */
} Piece;

typedef struct Base {
  VECTOR(Piece) pieces;
  int64_t degree;
} Base;

typedef struct Rounding {
  int64_t divisor;
  int64_t rest;
  int64_t step;
} Rounding;

static int64_t modulo(int64_t value, int64_t divisor) {
  const int64_t rest = value % divisor;
  return rest < 0 ? rest + divisor : rest;
}

static Rounding rounding_by(const Base *base, int64_t divisor) {
  const int64_t rest = modulo(base->degree, divisor);
  return (Rounding){divisor, rest, MIN(rest, FINEST_STEP)};
}

static Int128 rounded(Rounding rounding, int64_t coef) {
  const int64_t rest = modulo(coef, rounding.divisor);
  const Int128 whole = (Int128)((coef - rest) / rounding.divisor) * rounding.step;
  if (rest >= rounding.rest || rounding.step == rounding.rest)
    return whole + MIN(rest, rounding.step);
  return whole + ((Int128)rest * rounding.step + rounding.rest - 1) / rounding.rest;
}

static Base aggregate(Round *round, const Multiples *multiples) {
  const RowPool *pool = &round->relaxation->pool;
  Draft *draft = round->draft;
  Base base = {0};
  draft_clear(draft);
  FOR_EACH (multiple, *multiples) {
    const Inequality row = rows_at(pool, multiple->row);
    draft_add(draft, row, multiple->factor);
    if (!pool->rows.data[multiple->row].equal)
      PUSH(
          round->ctx, base.pieces,
          (Piece){-multiple->factor, MAX(excess_at(row, round->point), 0), multiple->row, true, 0});
  }
  /* Fixed literals round to the same cut, and a proof is simpler with them. */
  if (!pool->proof)
    draft_drop_fixed(draft, engine_root(round->relaxation->engine));
  base.degree = draft->degree;
  FOR_EACH (var, draft->vars) {
    const Lit lit = draft_lit(draft, *var);
    const int64_t coef = draft_coef(draft, *var);
    const bool flip = round->point[lit] > 0.5;
    base.degree -= flip ? coef : 0;
    if (coef)
      PUSH(round->ctx, base.pieces,
           (Piece){flip ? -coef : coef, round->point[lit ^ flip], lit ^ flip, false, 0});
  }
  return base;
}

/* Rounded multipliers leave coefficients just above a multiple of the divisor, where the exact
 * ones would leave none. Weakening them to that multiple keeps the cut sparse. */
static void remove_noise(Base *base, int64_t divisor) {
  const int64_t noise = divisor >> 24;
  for (size_t i = 0; noise && i < base->pieces.size; i++) {
    Piece *piece = &base->pieces.data[i];
    const int64_t rest = modulo(piece->coef, divisor);
    if (!piece->slack && rest <= noise) {
      piece->coef -= piece->noise = rest;
      base->degree -= rest;
    }
  }
}

/* How far the rounding cuts the point off, judged on the pieces that are not zero there. */
static double depth_of(const Round *round, const Base *base, int64_t divisor) {
  const Rounding rounding = rounding_by(base, divisor);
  const double fraction = (double)rounding.rest / (double)divisor;
  if (fraction < 0.01 || fraction > 0.999)
    return 0;
  double violation = (double)rounded(rounding, base->degree);
  double squares = 1e-9;
  FOR_EACH (piece, base->pieces) {
    if (piece->value <= INTEGRALITY)
      continue;
    const double coef = (double)rounded(rounding, piece->coef);
    violation -= coef * piece->value;
    squares += coef * coef;
  }
  spend(round->ctx, 16 * (Work)base->pieces.size);
  return violation / (sqrt(squares) + (double)rounding.step);
}

typedef struct Choice {
  int64_t divisor;
  double depth;
} Choice;

static void try_divisor(const Round *round, const Base *base, int64_t divisor, Choice *best) {
  const double depth = divisor > 1 ? depth_of(round, base, divisor) : 0;
  if (depth > best->depth)
    *best = (Choice){divisor, depth};
}

static int64_t choose_divisor(const Round *round, const Base *base, int64_t given) {
  Choice best = {0, 1e-4};
  try_divisor(round, base, given, &best);
  unsigned tried = 0;
  for (size_t i = 0; !given && i < base->pieces.size && tried < TRIED_DIVISORS; i++) {
    const Piece *piece = &base->pieces.data[i];
    if (!piece->slack && piece->value > INTEGRALITY && llabs(piece->coef) != best.divisor) {
      try_divisor(round, base, llabs(piece->coef), &best);
      tried++;
    }
  }
  const int64_t first = best.divisor;
  for (int64_t part = 2; first && part <= 8; part *= 2)
    if (!given || first % part == 0)
      try_divisor(round, base, first / part, &best);
  return best.divisor;
}

/* Builds the cut with the slacks replaced by their rows, unless it would overflow. */
static bool build_cut(Round *round, const Base *base, Rounding rounding) {
  const RowPool *pool = &round->relaxation->pool;
  const Int128 degree = rounded(rounding, base->degree);
  Int128 room = NORM_LIMIT - (degree < 0 ? -degree : degree);
  Draft *draft = round->draft;
  draft_clear(draft);
  FOR_EACH (piece, base->pieces) {
    const Int128 coef = rounded(rounding, piece->coef);
    const Int128 size = coef < 0 ? -coef : coef;
    if (size > room)
      return false;
    room -= size * (piece->slack ? pool->rows.data[piece->item].norm : 1);
    if (room < 0)
      return false;
    if (coef && piece->slack)
      draft_add(draft, rows_at(pool, piece->item), (int64_t)coef);
    else if (coef)
      draft_add_term(draft, (int64_t)coef, piece->item);
  }
  draft->degree += (int64_t)degree;
  spend(round->ctx, 80 * (Work)base->pieces.size);
  return true;
}

typedef struct Derivation {
  const Multiples *multiples;
  const Base *base;
  Rounding rounding;
} Derivation;

/* Adds a multiple of "the piece is not negative". */
static void add_piece(const RowPool *pool, ProofRecipe *recipe, const Piece *piece,
                      int64_t factor) {
  if (!piece->slack)
    recipe_add_axiom(recipe, piece->item, SMALL(factor));
  else if (factor)
    recipe_add(recipe, proof_need(pool->proof, inequality_key(rows_at(pool, piece->item), false)),
               SMALL(factor));
}

/* The rows with slacks cancel, so the base rests on the equations and the weakenings alone. */
static void add_base(const RowPool *pool, ProofRecipe *recipe, const Derivation *derivation) {
  FOR_EACH (multiple, *derivation->multiples) {
    if (pool->rows.data[multiple->row].equal) {
      const ProofKey key = inequality_key(rows_at(pool, multiple->row), multiple->factor < 0);
      recipe_add(recipe, proof_need(pool->proof, key), SMALL(llabs(multiple->factor)));
    }
  }
  FOR_EACH (piece, derivation->base->pieces) {
    recipe_add_axiom(recipe, lit_not(piece->item), SMALL(piece->noise));
  }
}

/* The cut is `step` times a whole part, plus small remainders. If it failed, adding it to the base
 * would cancel those, and division would show the whole part to be large enough on its own. */
static bool justify_rounding(Round *round, const void *data) {
  const Derivation *derivation = data;
  const RowPool *pool = &round->relaxation->pool;
  const Rounding rounding = derivation->rounding;
  const int64_t of_base = rounding.step / gcd64(rounding.step, rounding.rest);
  const int64_t of_cut = rounding.rest / gcd64(rounding.step, rounding.rest);
  const ProofId negation = proof_suppose(pool->proof);
  ProofRecipe *recipe = proof_recipe(pool->proof);
  add_base(pool, recipe, derivation);
  recipe_multiply(recipe, SMALL(of_base));
  FOR_EACH (piece, derivation->base->pieces) {
    const int64_t rest = modulo(piece->coef, rounding.divisor);
    add_piece(pool, recipe, piece,
              rest >= rounding.rest ? of_base * (rounding.divisor - rest)
                                    : of_cut * (int64_t)rounded(rounding, rest) - of_base * rest);
  }
  recipe_add(recipe, negation, SMALL(of_cut));
  recipe_divide(recipe, SMALL(of_base * (rounding.divisor - rounding.rest)));
  recipe_multiply(recipe, SMALL(rounding.step));
  FOR_EACH (piece, derivation->base->pieces) {
    const int64_t rest = modulo(piece->coef, rounding.divisor);
    add_piece(pool, recipe, piece, rest < rounding.rest ? (int64_t)rounded(rounding, rest) : 0);
  }
  recipe_add(recipe, negation, SMALL(1));
  const ProofId sum = proof_infer(pool->proof, recipe);
  return proof_contradict(pool->proof, &sum, 1);
}

bool propose_rounding(Round *round, const Multiples *multiples, int64_t divisor) {
  Base base = aggregate(round, multiples);
  remove_noise(&base, divisor);
  const int64_t chosen = base.pieces.size ? choose_divisor(round, &base, divisor) : 0;
  const Derivation derivation = {multiples, &base, rounding_by(&base, MAX(chosen, 1))};
  const bool taken = chosen && build_cut(round, &base, derivation.rounding) &&
                     propose_justified_cut(round, justify_rounding, &derivation);
  RELEASE(base.pieces);
  return taken;
}
