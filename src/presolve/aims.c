/* Least squares by coordinate descent gives real aims. They are rounded, and a descent over whole
 * aims then lowers the sum of the magnitudes, which a few heavy terms cannot mislead. */
#include "presolve/aims.h"

#include <math.h>

enum { SWEEPS = 40 }; /* For each of the two stages. */
/* For the first. A problem that needs more is unlikely to fit at all. */
#define MOST_WORK (20 * MILLISECOND)

/* A square whose aim is sought. */
typedef struct Unknown {
  Square *square;
  double stiffness;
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
  const double step = (aim - unknown->aim) * unknown->stiffness;
  FOR_EACH (entry, unknown->square->form)
    slopes[entry->var] += step * (double)entry->coef;
  unknown->aim = aim;
}

/* It starts as a one-hot group if it could be one, and otherwise in the middle. */
static Unknown new_unknown(Square *square, double *slopes) {
  Unknown unknown = {square, (double)square->stiffness, 0, 1, -1};
  double negatives = 0;
  FOR_EACH (entry, square->form) {
    *(entry->coef < 0 ? &unknown.lowest : &unknown.highest) += 2 * (double)entry->coef;
    negatives += entry->coef < 0;
    slopes[entry->var] -= unknown.stiffness * (double)entry->coef * (double)entry->coef;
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
  const double aim = unknown->aim - along / norm / unknown->stiffness;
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

/* Takes a step if that leaves less, and returns whether it did. */
static bool step_aim(Unknown *unknown, double step, double *slopes) {
  if (unknown->aim + step < unknown->lowest || unknown->aim + step > unknown->highest)
    return false;
  double saved = 0;
  FOR_EACH (entry, unknown->square->form) {
    const double slope = slopes[entry->var];
    saved += fabs(slope) - fabs(slope + step * unknown->stiffness * (double)entry->coef);
  }
  if (saved > unknown->stiffness / 2)
    move_aim(unknown, unknown->aim + step, slopes);
  return saved > unknown->stiffness / 2;
}

/* Returns whether any aim moved. */
static bool step_aims(const Unknowns *unknowns, double *slopes) {
  bool moved = false;
  FOR_EACH (unknown, *unknowns) {
    moved |= step_aim(unknown, 2, slopes) || step_aim(unknown, -2, slopes) ||
             (!needs_odd_aim(unknown->square) &&
              (step_aim(unknown, 1, slopes) || step_aim(unknown, -1, slopes)));
  }
  return moved;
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
  for (unsigned sweep = 0; sweep < SWEEPS && sweep * sweep_cost < MOST_WORK; sweep++) {
    FOR_EACH (unknown, unknowns)
      relax_aim(unknown, slopes);
    spend(ctx, sweep_cost);
  }
  FOR_EACH (unknown, unknowns)
    round_aim(unknown, slopes);
  for (unsigned sweep = 0; sweep < SWEEPS && step_aims(&unknowns, slopes); sweep++)
    spend(ctx, 3 * sweep_cost);
  FOR_EACH (unknown, unknowns)
    unknown->square->aim = (int64_t)unknown->aim;
  RELEASE(unknowns);
}
