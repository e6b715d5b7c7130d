#include "method/integer/mir.h"

#define LEAST_EFFICACY 1e-4
/* A cut from a right side that is nearly whole is nearly the equation itself. */
#define LEAST_FRACTION 0.005
#define LARGEST_DIVISOR ((Int128)1 << 80)
/* The rounded equation is multiplied by at most this, before it is rounded down. */
#define LARGEST_SCALE ((Int128)1 << 40)
enum { MOST_DIVISORS = 6, MOST_HALVINGS = 3, MOST_FLIPS = 12, CUT_BITS = 26 };

/* A column or the value of a row, measured from one of its bounds. */
typedef struct Piece {
  Int128 coef;
  WideRange range;
  double rough; /* The coefficient. */
  double distance;
  uint32_t index;
  bool is_row;
  bool from_high;
} Piece;

/* The equation in hand is: the pieces add up to `side`. */
struct Rounder {
  Context *ctx;
  const Polytope *polytope;
  const double *activities;
  RowSum *sum;
  VECTOR(Piece) pieces;
  Int128 side;
};

Rounder *rounder_new(Context *ctx, const Polytope *polytope, const double *activities) {
  Rounder *rounder = NEW(ctx, Rounder);
  *rounder = (Rounder){.ctx = ctx,
                       .polytope = polytope,
                       .activities = activities,
                       .sum = row_sum_new(ctx, model_columns(polytope->arena->model))};
  return rounder;
}

/* The equation */

static void add_piece(Rounder *rounder, Piece piece, double value) {
  const double above = has_low(piece.range) ? value - wide_to_double(piece.range.low) : INFINITY;
  const double below = has_high(piece.range) ? wide_to_double(piece.range.high) - value : INFINITY;
  piece.from_high = below < above;
  piece.distance = MAX(0, MIN(above, below));
  rounder->side -= piece.coef * (piece.from_high ? piece.range.high : piece.range.low);
  piece.coef = piece.from_high ? -piece.coef : piece.coef;
  piece.rough = wide_to_double(piece.coef);
  if (piece.coef && piece.range.low < piece.range.high)
    PUSH(rounder->ctx, rounder->pieces, piece);
}

static bool state_equation(Rounder *rounder, const Multiples *multiples) {
  const Polytope *polytope = rounder->polytope;
  double magnitude = 0;
  FOR_EACH (multiple, *multiples)
    magnitude +=
        fabs(wide_to_double(multiple->factor)) * polytope->facets.data[multiple->facet].magnitude;
  if (magnitude > MAGNITUDE_LIMIT)
    return false;
  RowSum *sum = rounder->sum;
  row_sum_clear(sum);
  rounder->pieces.size = 0;
  rounder->side = 0;
  FOR_EACH (multiple, *multiples) {
    const RangedRow *row = &polytope->facets.data[multiple->facet].row;
    row_sum_add_entries(sum, row->entries, multiple->factor);
    add_piece(rounder,
              (Piece){-multiple->factor, row->sides, .index = multiple->facet, .is_row = true},
              rounder->activities[multiple->facet]);
  }
  FOR_EACH (column, sum->support) {
    const Range range = root_range(polytope->arena->trail, *column);
    add_piece(rounder, (Piece){sum->coefs[*column], {range.low, range.high}, .index = *column},
              polytope->point[*column]);
  }
  spend(rounder->ctx, 25 * (Work)(sum->support.size + multiples->size));
  return true;
}

/* Measures a column from its other bound. */
static void flip(Rounder *rounder, Piece *piece) {
  const Int128 width = piece->range.high - piece->range.low;
  rounder->side -= piece->coef * width;
  piece->coef = -piece->coef;
  piece->rough = -piece->rough;
  piece->distance = wide_to_double(width) - piece->distance;
  piece->from_high = !piece->from_high;
}

/* The choice of a divisor */

static Int128 remainder_of(Int128 number, Int128 divisor) {
  return number - wide_floor(number, divisor) * divisor;
}

/* About the efficacy of the cut with this divisor. */
static double estimate(const Rounder *rounder, Int128 divisor) {
  const double unit = 1 / wide_to_double(divisor);
  const double fraction = wide_to_double(remainder_of(rounder->side, divisor)) * unit;
  if (fraction < LEAST_FRACTION || fraction > 1 - LEAST_FRACTION)
    return 0;
  const double stretch = 1 / (1 - fraction);
  double violation = -wide_to_double(wide_floor(rounder->side, divisor));
  double norm = 1e-9;
  FOR_EACH (piece, rounder->pieces) {
    const double whole = floor(piece->rough * unit);
    const double coef = whole + MAX(0, piece->rough * unit - whole - fraction) * stretch;
    violation += coef * piece->distance;
    norm += coef * coef;
  }
  spend(rounder->ctx, 40 + 6 * (Work)rounder->pieces.size);
  return violation / sqrt(norm);
}

typedef struct Choice {
  Int128 divisor;
  double efficacy;
} Choice;

static bool try_divisor(const Rounder *rounder, Choice *best, Int128 divisor) {
  const double efficacy = divisor > 1 && divisor < LARGEST_DIVISOR ? estimate(rounder, divisor) : 0;
  if (efficacy <= best->efficacy + 1e-9)
    return false;
  *best = (Choice){divisor, efficacy};
  return true;
}

static bool is_inside(const Piece *piece) {
  return !piece->is_row && piece->distance > WHOLE_TOLERANCE;
}

/* Tries the coefficients of the columns that are at neither bound, and the largest of all. */
static Choice choose_divisor(Rounder *rounder) {
  Choice best = {0, -INFINITY};
  Int128 tried[MOST_DIVISORS];
  size_t count = 0;
  Int128 largest = 0;
  FOR_EACH (piece, rounder->pieces) {
    const Int128 size = wide_abs(piece->coef);
    largest = MAX(largest, size);
    bool fresh = is_inside(piece) && size > 1 && count < MOST_DIVISORS;
    for (size_t i = 0; i < count && fresh; i++)
      fresh = tried[i] != size;
    if (fresh)
      try_divisor(rounder, &best, tried[count++] = size);
  }
  try_divisor(rounder, &best, largest);
  const Int128 whole = best.divisor;
  for (int halvings = 1; halvings <= MOST_HALVINGS; halvings++)
    try_divisor(rounder, &best, whole >> halvings);
  return best;
}

static void choose_bounds(Rounder *rounder, Choice *best) {
  size_t flips = 0;
  FOR_EACH (piece, rounder->pieces) {
    if (!is_inside(piece) || flips++ >= MOST_FLIPS)
      continue;
    flip(rounder, piece);
    if (!try_divisor(rounder, best, best->divisor))
      flip(rounder, piece);
  }
}

/* The cut */

/* Rounded multipliers leave coefficients just short of a multiple of the divisor. Raising them to
 * it costs the right side next to nothing, and keeps the cut sparse. */
static void absorb_noise(Rounder *rounder, Int128 divisor) {
  const double negligible = 1e-6 * wide_to_double(divisor);
  FOR_EACH (piece, rounder->pieces) {
    const Int128 lack = divisor - remainder_of(piece->coef, divisor);
    const Int128 width = piece->range.high - piece->range.low;
    if (!piece->is_row && wide_to_double(lack) * wide_to_double(width) < negligible) {
      piece->coef += lack;
      rounder->side += lack * width;
    }
  }
}

/* Leaves the cut, over the columns, in the sum. Returns false if its numbers are too large. */
static bool round_equation(Rounder *rounder, Int128 divisor) {
  const Polytope *polytope = rounder->polytope;
  const Int128 remainder = remainder_of(rounder->side, divisor);
  const Int128 gap = divisor - remainder;
  const Int128 scale = MIN(gap, LARGEST_SCALE);
  RowSum *sum = rounder->sum;
  row_sum_clear(sum);
  sum->limit = wide_floor(rounder->side, divisor) * scale;
  double magnitude = 0;
  FOR_EACH (piece, rounder->pieces) {
    const Int128 whole = wide_floor(piece->coef, divisor);
    const Int128 excess = MAX(0, piece->coef - whole * divisor - remainder);
    const Int128 rounded = whole * scale + (scale == gap ? excess : excess * scale / gap);
    if (!rounded)
      continue;
    const Int128 coef = piece->from_high ? -rounded : rounded;
    const Facet *facet = piece->is_row ? &polytope->facets.data[piece->index] : NULL;
    magnitude +=
        fabs(wide_to_double(coef)) *
        (facet ? facet->magnitude
               : 1 + (double)range_magnitude(model_range(polytope->arena->model, piece->index)));
    if (magnitude > MAGNITUDE_LIMIT)
      return false;
    sum->limit += coef * (piece->from_high ? piece->range.high : piece->range.low);
    if (facet)
      row_sum_add_entries(sum, facet->row.entries, coef);
    else
      row_sum_add(sum, piece->index, coef);
  }
  spend(rounder->ctx, 50 * (Work)rounder->pieces.size);
  return true;
}

/* Rounds the coefficients to CUT_BITS bits, each toward the nearer bound of its column, and drops
 * those that are tiny beside the largest. */
static void coarsen(Rounder *rounder) {
  enum { TINY = 16 };
  RowSum *sum = rounder->sum;
  const Trail *trail = rounder->polytope->arena->trail;
  Int128 all = 0;
  FOR_EACH (column, sum->support)
    all |= range_width(root_range(trail, *column)) ? wide_abs(sum->coefs[*column]) : 0;
  int shift = 0;
  while (all >> shift >> CUT_BITS)
    shift++;
  FOR_EACH (column, sum->support) {
    const Range range = root_range(trail, *column);
    const Int128 coef = sum->coefs[*column];
    const bool near_low =
        2 * rounder->polytope->point[*column] <= (double)range.low + (double)range.high;
    Int128 kept = near_low ? coef >> shift : -(-coef >> shift);
    if (!range_width(range) || (shift && wide_abs(kept) < TINY))
      kept = 0;
    const Int128 lost = coef - kept * ((Int128)1 << shift);
    sum->limit -= lost * (lost > 0 ? range.low : range.high);
    sum->coefs[*column] = kept;
  }
  sum->limit >>= shift;
  spend(rounder->ctx, 20 * (Work)sum->support.size);
}

bool keep_if_deep(Context *ctx, const Polytope *polytope, RowSum *sum, IntegerCuts *cuts) {
  Entries entries = {0};
  const bool fits = row_sum_entries(sum, &entries);
  IntegerCut cut = {.row = {{-NO_SIDE, sum->limit}, ENTRIES(entries)}};
  row_divide(&cut.row);
  cut.norm = entries_norm(cut.row.entries);
  cut.efficacy =
      (polytope_activity(polytope, cut.row.entries) - wide_to_double(cut.row.sides.high)) /
      cut.norm;
  if (!fits || !entries.size || cut.efficacy < LEAST_EFFICACY) {
    RELEASE(entries);
    return false;
  }
  PUSH(ctx, *cuts, cut);
  return true;
}

bool round_multiples(Rounder *rounder, const Multiples *multiples, Int128 divisor,
                     IntegerCuts *cuts) {
  if (!state_equation(rounder, multiples))
    return false;
  Choice best = {0};
  if (divisor) {
    absorb_noise(rounder, divisor);
    try_divisor(rounder, &best, divisor);
  } else {
    best = choose_divisor(rounder);
    if (best.divisor)
      choose_bounds(rounder, &best);
  }
  if (!best.divisor || best.efficacy <= 1e-9 || !round_equation(rounder, best.divisor))
    return false;
  coarsen(rounder);
  return keep_if_deep(rounder->ctx, rounder->polytope, rounder->sum, cuts);
}
