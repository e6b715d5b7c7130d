/* Least squares by coordinate descent gives real aims. They are rounded, and a walk over whole aims
 * then lowers the sum of the magnitudes, which a few heavy terms cannot mislead. */
#include "presolve/aims.h"

#include <math.h>

#include "base/random.h"

enum { REAL_SWEEPS = 40, WHOLE_SWEEPS = 400, PATIENCE = 40 };
/* For each of the two stages. A problem that needs more is unlikely to fit at all. */
#define STAGE_WORK (20 * MILLISECOND)

/* A square whose aim is sought. */
typedef struct Unknown {
  Square *square;
  double aim;
  double lowest; /* Within these the form can meet its target, and also miss it. */
  double highest;
} Unknown;

typedef VECTOR(Unknown) Unknowns;

double *slopes_left(Context *ctx, const Couplings *couplings, const Squares *squares) {
  Int128 *exact = NEW_ARRAY(ctx, Int128, couplings->variables);
  FOR_EACH (square, *squares) {
    if (!square->aimed)
      continue;
    FOR_EACH (entry, square->form)
      exact[entry->var] = capped_sum(exact[entry->var], square_slope(square, entry->coef));
  }
  double *slopes = NEW_ARRAY(ctx, double, couplings->variables);
  for (Var var = 0; var < couplings->variables; var++)
    slopes[var] = (double)(2 * couplings->linear[var] - exact[var]);
  release(exact);
  return slopes;
}

static void move_aim(Unknown *unknown, double aim, double *slopes) {
  const double step = (aim - unknown->aim) * (double)unknown->square->stiffness;
  FOR_EACH (entry, unknown->square->form)
    slopes[entry->var] += step * (double)entry->coef;
  unknown->aim = aim;
}

/* It starts as a one-hot group if it could be one, and otherwise in the middle. */
static Unknown new_unknown(Square *square, double *slopes) {
  Unknown unknown = {square, 0, 1, -1};
  double negatives = 0;
  FOR_EACH (entry, square->form) {
    *(entry->coef < 0 ? &unknown.lowest : &unknown.highest) += 2 * (double)entry->coef;
    negatives += entry->coef < 0;
    slopes[entry->var] -= (double)square->stiffness * (double)entry->coef * (double)entry->coef;
  }
  move_aim(&unknown, negatives ? round((unknown.lowest + unknown.highest) / 2) : 2, slopes);
  return unknown;
}

static void relax_aim(Unknown *unknown, double *slopes) {
  double along = 0;
  double norm = 0;
  FOR_EACH (entry, unknown->square->form) {
    along += slopes[entry->var] * (double)entry->coef;
    norm += (double)entry->coef * (double)entry->coef;
  }
  const double aim = unknown->aim - along / norm / (double)unknown->square->stiffness;
  move_aim(unknown, fmax(unknown->lowest, fmin(unknown->highest, aim)), slopes);
}

/* A pair is more often a clause than an equation, and an odd stiffness cannot be halved unless the
 * objective's own products have blurred it. */
static bool needs_odd_aim(const Square *square) {
  return square->stiffness == 1 || (square->form.size == 2 && square->stiffness % 2);
}

static void round_aim(Unknown *unknown, double *slopes) {
  const bool odd = needs_odd_aim(unknown->square) || unknown->square->form.size == 2;
  move_aim(unknown, odd ? 2 * floor(unknown->aim / 2) + 1 : round(unknown->aim), slopes);
}

/* Takes a step if that leaves less, and at random if it leaves about as much. Returns what it
 * saves.
 */
static double step_aim(Unknown *unknown, double step, double *slopes, Random *random) {
  const Square *square = unknown->square;
  if (unknown->aim + step < unknown->lowest || unknown->aim + step > unknown->highest)
    return 0;
  double saved = 0;
  FOR_EACH (entry, square->form) {
    const double slope = slopes[entry->var];
    saved += fabs(slope) - fabs(slope + step * (double)square->stiffness * (double)entry->coef);
  }
  const double unit = (double)square->stiffness;
  const bool level = square->form.size == 2 && fabs(step) == 2 && saved > -unit / 2;
  if (saved <= unit / 2 && !(level && random_bit(random)))
    return 0;
  move_aim(unknown, unknown->aim + step, slopes);
  return saved;
}

static void walk_aims(Context *ctx, const Unknowns *unknowns, double *slopes, Work sweep_cost) {
  const Work deadline = work_done(ctx) + STAGE_WORK;
  Random random = {0};
  for (unsigned sweep = 0, idle = 0; sweep < WHOLE_SWEEPS && idle < PATIENCE; sweep++) {
    bool moved = false;
    idle++;
    FOR_EACH (unknown, *unknowns) {
      const double before = unknown->aim;
      const double longest = needs_odd_aim(unknown->square) ? 1 : 0;
      for (int length = 2; length > longest && unknown->aim == before; length--) {
        double saved = step_aim(unknown, length, slopes, &random);
        if (unknown->aim == before)
          saved = step_aim(unknown, -length, slopes, &random);
        idle = saved > (double)unknown->square->stiffness / 2 ? 0 : idle;
      }
      moved |= unknown->aim != before;
    }
    spend(ctx, 3 * sweep_cost);
    if ((!moved && idle > 2) || work_done(ctx) > deadline)
      break;
  }
}

void fit_aims(Context *ctx, Squares *squares, double *slopes) {
  Unknowns unknowns = {0};
  Work sweep_cost = 0;
  FOR_EACH (square, *squares) {
    if (square->aimed)
      continue;
    PUSH(ctx, unknowns, new_unknown(square, slopes));
    sweep_cost += 10 + 4 * (Work)square->form.size;
  }
  for (unsigned sweep = 0; sweep < REAL_SWEEPS && sweep * sweep_cost < STAGE_WORK; sweep++) {
    FOR_EACH (unknown, unknowns)
      relax_aim(unknown, slopes);
    spend(ctx, sweep_cost);
  }
  FOR_EACH (unknown, unknowns)
    round_aim(unknown, slopes);
  walk_aims(ctx, &unknowns, slopes, sweep_cost);
  FOR_EACH (unknown, unknowns)
    unknown->square->aim = (int64_t)unknown->aim;
  RELEASE(unknowns);
}
