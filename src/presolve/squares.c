#include "presolve/squares.h"

#include "base/sort.h"

enum {
  COEF_BITS = 32,         /* Of a form, so that its sums are words. */
  SMALLEST_ANCHORED = 4,  /* Fewer variables make a square by chance. */
  SAMPLED_PAIRS = 6,      /* Tried before all the others are. */
  WORK_PER_COUPLING = 800 /* For each search. */
};

static void subtract_products(Couplings *couplings, const Square *square) {
  const Entry *form = square->form.data;
  for (size_t i = 0; i < square->form.size; i++)
    for (size_t j = 0; j < i; j++)
      coupling_add(couplings, form[i].var, form[j].var,
                   -square->stiffness * form[i].coef * form[j].coef);
}

static Work search_deadline(const Couplings *couplings) {
  return work_done(couplings->ctx) + WORK_PER_COUPLING * (Work)couplings->values.size + MILLISECOND;
}

static void keep_square(Couplings *couplings, const Square *square, Squares *squares) {
  Square kept = *square;
  kept.form.data = COPY_ARRAY(couplings->ctx, Entry, square->form.data, square->form.size);
  kept.form.capacity = square->form.size;
  subtract_products(couplings, &kept);
  PUSH(couplings->ctx, *squares, kept);
}

/* Anchored squares */

static Int128 common_divisor(Int128 a, Int128 b) {
  while (b) {
    const Int128 rest = a % b;
    a = b;
    b = rest;
  }
  return magnitude(a);
}

/* Reads the anchor's couplings as those of a square in which it has the coefficient 1, and stands
 * first. Returns false if they cannot be. */
static bool read_form(Couplings *couplings, Var anchor, Square *square) {
  Context *ctx = couplings->ctx;
  const Int128 *values = couplings->values.data;
  const Links links = couplings->links[anchor];
  Int128 divisor = 0;
  Int128 largest = 0;
  FOR_EACH (link, links) {
    divisor =
        divisor == 1 || !values[link->pair] ? divisor : common_divisor(values[link->pair], divisor);
    largest = MAX(largest, magnitude(values[link->pair]));
  }
  spend(ctx, 20 * (Work)links.size);
  const Int128 widest = divisor ? largest / divisor : 0;
  if (!widest || widest >> COEF_BITS || (double)largest * (double)widest > MOST_WEIGHT)
    return false;
  square->form.size = 0;
  PUSH(ctx, square->form, (Entry){anchor, 1});
  FOR_EACH (link, links)
    if (values[link->pair])
      PUSH(ctx, square->form, (Entry){link->var, (int64_t)(values[link->pair] / divisor)});
  square->stiffness = divisor;
  const Int128 doubled = 2 * couplings->linear[anchor];
  const double shift = (double)magnitude(doubled / divisor);
  square->aimed = doubled % divisor == 0 && shift < 0x1p60 && shift * (double)largest < MOST_WEIGHT;
  square->aim = square->aimed ? 1 - (int64_t)(doubled / divisor) : 0;
  return square->form.size >= SMALLEST_ANCHORED;
}

static Int128 product_in(const Square *square, size_t i, size_t j) {
  return square->stiffness * square->form.data[i].coef * square->form.data[j].coef;
}

static Int128 coupling_in(const Couplings *couplings, const Square *square, size_t i, size_t j) {
  return coupling_of(couplings, square->form.data[i].var, square->form.data[j].var);
}

/* Whether the square explains a second variable whole. */
static bool has_twin(const Couplings *couplings, const Square *square) {
  for (size_t twin = 1; square->aimed && twin < square->form.size; twin++) {
    const Entry entry = square->form.data[twin];
    bool explained = square_slope(square, entry.coef) == 2 * couplings->linear[entry.var];
    for (size_t i = 1; explained && i < square->form.size; i++)
      explained =
          i == twin || coupling_in(couplings, square, i, twin) == product_in(square, i, twin);
    if (explained)
      return true;
  }
  return false;
}

/* Whether all but `misses` of the square's products are there, perhaps with others added. */
static bool has_products(const Couplings *couplings, const Square *square, size_t misses) {
  size_t missed = 0;
  size_t tried = 0;
  for (size_t i = 2; i < square->form.size; i++) {
    for (size_t j = 1; j < i; j++) {
      const Int128 product = product_in(square, i, j);
      const Int128 coupling = coupling_in(couplings, square, i, j);
      missed += 4 * (product < 0 ? -coupling : coupling) < 3 * magnitude(product);
      if (missed > misses || (++tried >= SAMPLED_PAIRS && 2 * missed > tried))
        return false;
    }
  }
  return true;
}

static bool has_unit_coefs(const Square *square) {
  FOR_EACH (entry, square->form)
    if (magnitude(entry->coef) != 1)
      return false;
  return true;
}

/* Whether it allows at most one of its literals, or of their negations. Any clique looks so. */
static bool is_clique_like(const Square *square) {
  int64_t aim = square->aim;
  FOR_EACH (entry, square->form)
    aim += entry->coef < 0 ? 2 : 0;
  return has_unit_coefs(square) && (aim <= 2 || aim >= 2 * (int64_t)square->form.size - 2);
}

/* For an anchor that has a cost, or a larger coefficient: another product gives the stiffness. */
static bool read_weighted_form(const Couplings *couplings, Square *square) {
  const Int128 coupling = coupling_in(couplings, square, 1, 2);
  const Int128 product = (Int128)square->form.data[1].coef * square->form.data[2].coef;
  const Int128 stiffness = coupling / product;
  if (has_unit_coefs(square) || coupling % product || stiffness <= 0 ||
      square->stiffness % stiffness || square->stiffness / stiffness >> COEF_BITS)
    return false;
  square->form.data[0].coef = (int64_t)(square->stiffness / stiffness);
  square->stiffness = stiffness;
  square->aimed = false;
  return has_products(couplings, square, 0);
}

typedef enum Evidence { A_TWIN, ALL_PRODUCTS, MOST_PRODUCTS } Evidence;

static bool is_evident(const Couplings *couplings, Square *square, Evidence evidence) {
  const size_t others = square->form.size - 1;
  if (evidence == A_TWIN)
    return !is_clique_like(square) && has_twin(couplings, square);
  if (square->aimed && square->aim % 2 && !is_clique_like(square) &&
      has_products(couplings, square, evidence == ALL_PRODUCTS ? 0 : others * (others - 1) / 8))
    return true;
  return evidence == ALL_PRODUCTS && read_weighted_form(couplings, square);
}

static void find_evident_squares(Couplings *couplings, Evidence evidence, Squares *squares) {
  const Work deadline = search_deadline(couplings);
  Square square = {.anchored = true};
  for (Var var = 0; var < couplings->variables && work_done(couplings->ctx) < deadline; var++)
    if (!couplings->in_longer[var] && read_form(couplings, var, &square) &&
        is_evident(couplings, &square, evidence))
      keep_square(couplings, &square, squares);
  RELEASE(square.form);
}

void find_anchored_squares(Couplings *couplings, bool surest, Squares *squares) {
  find_evident_squares(couplings, surest ? A_TWIN : ALL_PRODUCTS, squares);
  if (!surest)
    find_evident_squares(couplings, MOST_PRODUCTS, squares);
}

/* Cliques */

typedef struct Grower {
  Couplings *couplings;
  const Int128 *least;
  Int128 seed; /* The size of the coupling that the clique grows from. */
  Square square;
  VECTOR(Entry) candidates;
  VECTOR(Ranked) ranking;
  VECTOR(Int128) sizes; /* Of its couplings that are about as large as the seed. */
} Grower;

DEFINE_SORT(sort_sizes, Int128, a < b)

static Int128 signed_coupling(const Grower *grower, Entry a, Entry b) {
  return a.coef * b.coef * coupling_of(grower->couplings, a.var, b.var);
}

static bool is_strong(const Grower *grower, Int128 coupling) {
  return coupling >= grower->least[grower->square.form.data[0].var] &&
         4 * coupling >= 3 * grower->seed;
}

/* Starts from the lightest coupling of the variable, which is the likeliest to lie in one square
 * alone. Returns false if it has none left. */
static bool plant_seed(Grower *grower, Var var) {
  const Couplings *couplings = grower->couplings;
  Context *ctx = couplings->ctx;
  Entry partner = {NO_VAR, 0};
  grower->seed = (Int128)MOST_WEIGHT;
  FOR_EACH (link, couplings->links[var]) {
    const Int128 value = couplings->values.data[link->pair];
    if (magnitude(value) >= grower->least[var] && magnitude(value) < grower->seed) {
      grower->seed = magnitude(value);
      partner = (Entry){link->var, value < 0 ? -1 : 1};
    }
  }
  spend(ctx, 8 * (Work)couplings->links[var].size);
  if (partner.var == NO_VAR)
    return false;
  grower->square.form.size = grower->candidates.size = grower->sizes.size = 0;
  PUSH(ctx, grower->square.form, (Entry){var, 1});
  PUSH(ctx, grower->square.form, partner);
  PUSH(ctx, grower->sizes, grower->seed);
  FOR_EACH (link, couplings->links[var]) {
    const Int128 value = couplings->values.data[link->pair];
    const Entry entry = {link->var, value < 0 ? -1 : 1};
    if (entry.var != partner.var && is_strong(grower, magnitude(value)) &&
        is_strong(grower, signed_coupling(grower, entry, partner)))
      PUSH(ctx, grower->candidates, entry);
  }
  return true;
}

/* Puts first those that go with most of the others, as a sample of them tells. */
static void rank_candidates(Grower *grower) {
  enum { WITNESSES = 48 };
  Context *ctx = grower->couplings->ctx;
  const Entry *candidates = grower->candidates.data;
  const size_t count = grower->candidates.size;
  grower->ranking.size = 0;
  for (uint32_t i = 0; i < count; i++) {
    double misses = 0;
    for (size_t j = 0; j < count; j += 1 + count / WITNESSES)
      misses += j != i && !is_strong(grower, signed_coupling(grower, candidates[i], candidates[j]));
    PUSH(ctx, grower->ranking, (Ranked){misses, i});
  }
  sort_ranked(ctx, grower->ranking.data, count);
}

static void try_candidate(Grower *grower, Entry candidate) {
  Context *ctx = grower->couplings->ctx;
  const size_t before = grower->sizes.size;
  FOR_EACH (member, grower->square.form) {
    const Int128 coupling = signed_coupling(grower, candidate, *member);
    if (!is_strong(grower, coupling)) {
      grower->sizes.size = before;
      return;
    }
    if (4 * coupling <= 5 * grower->seed)
      PUSH(ctx, grower->sizes, coupling);
  }
  PUSH(ctx, grower->square.form, candidate);
}

void find_clique_squares(Couplings *couplings, const Int128 *least, Squares *squares) {
  Context *ctx = couplings->ctx;
  const Work deadline = search_deadline(couplings);
  Grower grower = {.couplings = couplings, .least = least};
  Ranked *order = NEW_ARRAY(ctx, Ranked, couplings->variables);
  for (Var var = 0; var < couplings->variables; var++) {
    order[var].item = var;
    FOR_EACH (link, couplings->links[var])
      order[var].key += magnitude(couplings->values.data[link->pair]) >= least[var];
  }
  sort_ranked(ctx, order, couplings->variables);
  for (Var i = 0; i < couplings->variables; i++) {
    while (work_done(ctx) < deadline && plant_seed(&grower, order[i].item)) {
      rank_candidates(&grower);
      FOR_EACH (ranked, grower.ranking)
        try_candidate(&grower, grower.candidates.data[ranked->item]);
      /* The objective's own products blur the stiffness, and the median sees through them. */
      sort_sizes(ctx, grower.sizes.data, grower.sizes.size);
      grower.square.stiffness = grower.sizes.data[grower.sizes.size / 2];
      keep_square(couplings, &grower.square, squares);
    }
  }
  release(order);
}
