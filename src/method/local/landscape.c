#include "method/local/landscape.h"

#include <math.h>

#include "base/lanes.h"
#include "base/sort.h"

enum {
  SLOPE_BITS = 27,         /* Leaves room for the changes and interactions of four flips. */
  MATRIX_VARIABLES = 1024, /* At most. */
  DENSE_RATIO = 10,        /* A row of the matrix beats a list of more than 1/10 its length. */
  JOURNAL_RATIO = 32,      /* Copying so many values costs as much as replaying one flip. */
  USUAL_FACTORS = 64,      /* A longer term costs more than a flip counts for each of its terms. */
};

DEFINE_SORT(sort_neighbours, Neighbour, a.var < b.var)

/* The coefficients, scaled so that those of each variable add up to about 2^SLOPE_BITS at most. */
static int32_t *rounded_coefficients(Context *ctx, Terms terms, Var variables) {
  enum { KEPT_BITS = 60 };
  size_t bits = KEPT_BITS;
  for (size_t i = 0; i < terms.size; i++)
    if (term_at(terms, i).factors.size)
      bits = MAX(bits, int_bits(term_at(terms, i).coef));
  double *coefs = NEW_ARRAY(ctx, double, terms.size);
  double *loads = NEW_ARRAY(ctx, double, variables);
  double heaviest = 1;
  Int shifted = {0};
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (!term.factors.size)
      continue;
    int_shift_right(ctx, &shifted, term.coef, bits - KEPT_BITS);
    coefs[i] = (double)shifted.word;
    FOR_EACH (lit, term.factors) {
      loads[lit_var(*lit)] += fabs(coefs[i]);
      heaviest = MAX(heaviest, loads[lit_var(*lit)]);
    }
  }
  const double scale = MIN(1, (1 << SLOPE_BITS) / heaviest);
  int32_t *rounded = NEW_ARRAY(ctx, int32_t, terms.size);
  for (size_t i = 0; i < terms.size; i++)
    rounded[i] = (int32_t)(coefs[i] * scale);
  release(coefs);
  release(loads);
  return rounded;
}

static int32_t lit_sign(Lit lit) {
  return lit_negated(lit) ? -1 : 1;
}

/* Adds `amount` times the term's part in the slopes, given which of its factors are false. */
static inline void add_long_slopes(Landscape *landscape, const LongTerm *term, int32_t amount) {
  if (term->false_count == 1) {
    landscape->slopes[lit_var(term->false_xor)] += lit_sign(term->false_xor) * amount;
  } else if (term->false_count == 0) {
    FOR_EACH (lit, term->factors)
      landscape->slopes[lit_var(*lit)] += lit_sign(*lit) * amount;
    if (term->factors.size > USUAL_FACTORS)
      spend(landscape->ctx, (Work)term->factors.size);
  }
}

/* Leaves in each `first` the end of its list; filling the lists backwards makes it the start. */
static void reserve_lists(Landscape *landscape, Terms terms) {
  Context *ctx = landscape->ctx;
  const size_t variables = landscape->variables;
  size_t *pairs = landscape->first_neighbour = NEW_ARRAY(ctx, size_t, variables + 1);
  size_t *longs = landscape->first_occurrence = NEW_ARRAY(ctx, size_t, 2 * variables + 1);
  for (size_t i = 0; i < terms.size; i++) {
    const LitSpan factors = term_at(terms, i).factors;
    FOR_EACH (lit, factors) {
      pairs[lit_var(*lit)] += factors.size == 2;
      longs[*lit] += factors.size > 2;
    }
  }
  for (size_t var = 0; var < variables; var++)
    pairs[var + 1] += pairs[var];
  for (size_t lit = 0; lit < 2 * variables; lit++)
    longs[lit + 1] += longs[lit];
  landscape->neighbours = NEW_ARRAY(ctx, Neighbour, pairs[variables]);
  landscape->occurrences = NEW_ARRAY(ctx, uint32_t, longs[2 * variables]);
}

static void add_half_pair(Landscape *landscape, Lit own, Lit other, int32_t coef) {
  const int32_t weight = lit_sign(own) * lit_sign(other) * coef;
  const Var var = lit_var(own);
  landscape->neighbours[--landscape->first_neighbour[var]] = (Neighbour){lit_var(other), weight};
  if (landscape->matrix)
    landscape->matrix[var * landscape->stride + lit_var(other)] += weight;
  if (lit_negated(other))
    landscape->slopes[var] += lit_sign(own) * coef;
}

static void add_term(Landscape *landscape, LitSpan factors, int32_t coef) {
  if (factors.size == 1) {
    landscape->slopes[lit_var(factors.data[0])] += lit_sign(factors.data[0]) * coef;
  } else if (factors.size == 2) {
    add_half_pair(landscape, factors.data[0], factors.data[1], coef);
    add_half_pair(landscape, factors.data[1], factors.data[0], coef);
  } else if (factors.size > 2) {
    LongTerm term = {.factors = factors, .coef = coef};
    FOR_EACH (lit, factors) {
      landscape->occurrences[--landscape->first_occurrence[*lit]] =
          (uint32_t)landscape->long_terms.size;
      term.false_count += !lit_negated(*lit);
      term.false_xor ^= lit_negated(*lit) ? 0 : *lit;
    }
    add_long_slopes(landscape, &term, coef);
    PUSH(landscape->ctx, landscape->long_terms, term);
  }
}

Landscape *landscape_new(Context *ctx, Terms terms, Var variables) {
  Landscape *landscape = NEW(ctx, Landscape);
  const size_t stride = round_to_lanes(variables);
  *landscape = (Landscape){
      .ctx = ctx,
      .level = vector_level(ctx),
      .variables = variables,
      .stride = stride,
      .values = NEW_ARRAY(ctx, bool, variables),
      .kept = NEW_ARRAY(ctx, bool, variables),
      .journal = NEW_ARRAY(ctx, Var, variables / JOURNAL_RATIO),
      .miss_cost = miss_cost(terms.size + variables),
      .slopes = NEW_ALIGNED(ctx, int32_t, stride),
      .directions = NEW_ALIGNED(ctx, int32_t, stride),
  };
  for (Var var = 0; var < variables; var++)
    landscape->directions[var] = 1;
  if (variables <= MATRIX_VARIABLES)
    landscape->matrix = NEW_ALIGNED(ctx, int32_t, variables * stride);
  reserve_lists(landscape, terms);
  int32_t *coefs = rounded_coefficients(ctx, terms, variables);
  for (size_t i = terms.size; i-- > 0;) {
    add_term(landscape, term_at(terms, i).factors, coefs[i]);
    spend(ctx, 50 + 4 * landscape->miss_cost);
  }
  release(coefs);
  const size_t *first = landscape->first_neighbour;
  for (Var var = 0; var < variables && !landscape->matrix; var++)
    sort_neighbours(ctx, landscape->neighbours + first[var], first[var + 1] - first[var]);
  return landscape;
}

int32_t landscape_search_weight(const Landscape *landscape, Var a, Var b) {
  const size_t end = landscape->first_neighbour[a + 1];
  size_t low = landscape->first_neighbour[a];
  for (size_t high = end; low < high;) {
    const size_t middle = (low + high) / 2;
    if (landscape->neighbours[middle].var < b)
      low = middle + 1;
    else
      high = middle;
  }
  int32_t weight = 0;
  for (; low < end && landscape->neighbours[low].var == b; low++)
    weight += landscape->neighbours[low].weight;
  return weight;
}

KERNEL_BODY void add_row_body(int32_t *slopes, const int32_t *row, size_t size, int32_t sign) {
  for (size_t i = 0; i < size; i += LANES)
    *(LaneBits *)(slopes + i) += sign * *(const LaneBits *)(row + i);
}

DEFINE_KERNEL(void, add_row, (int32_t * slopes, const int32_t *row, size_t size, int32_t sign),
              add_row_body(slopes, row, size, sign))

/* Updates the long terms in which the literal has just become false (`step` 1) or true (-1). */
static void flip_long_terms(Landscape *landscape, Lit lit, int step) {
  const size_t first = landscape->first_occurrence[lit];
  const size_t end = landscape->first_occurrence[lit + 1];
  for (size_t i = first; i < end; i++) {
    LongTerm *term = &landscape->long_terms.data[landscape->occurrences[i]];
    add_long_slopes(landscape, term, -term->coef);
    term->false_count += (uint32_t)step;
    term->false_xor ^= lit;
    add_long_slopes(landscape, term, term->coef);
  }
  spend(landscape->ctx, (12 + landscape->miss_cost) * (Work)(end - first));
}

void landscape_flip(Landscape *landscape, Var var) {
  const int32_t direction = landscape->directions[var];
  landscape->value += landscape_change(landscape, var);
  landscape->values[var] = direction > 0;
  landscape->directions[var] = -direction;
  if (landscape->flips++ < landscape->variables / JOURNAL_RATIO)
    landscape->journal[landscape->flips - 1] = var;
  const Neighbour *neighbours = landscape->neighbours + landscape->first_neighbour[var];
  const size_t degree = landscape->first_neighbour[var + 1] - landscape->first_neighbour[var];
  const size_t stride = landscape->stride;
  if (landscape->matrix && degree * DENSE_RATIO > stride) {
    add_row[landscape->level](landscape->slopes, landscape->matrix + var * stride, stride,
                              direction);
    spend(landscape->ctx, 10 + (Work)stride / 8);
  } else {
    for (size_t i = 0; i < degree; i++)
      landscape->slopes[neighbours[i].var] += direction * neighbours[i].weight;
    spend(landscape->ctx,
          20 + 3 * (Work)degree / 2 + landscape->miss_cost * (8 + (Work)degree) / 4);
  }
  if (landscape->long_terms.size) {
    flip_long_terms(landscape, make_lit(var, false), -direction);
    flip_long_terms(landscape, make_lit(var, true), direction);
  }
}

void landscape_move_to(Landscape *landscape, const bool *values) {
  for (Var var = 0; var < landscape->variables; var++)
    if (landscape->values[var] != values[var])
      landscape_flip(landscape, var);
  spend(landscape->ctx, landscape->variables);
}

void landscape_keep(Landscape *landscape) {
  if (landscape->flips > landscape->variables / JOURNAL_RATIO) {
    memcpy(landscape->kept, landscape->values, landscape->variables * sizeof(bool));
  } else {
    for (size_t i = 0; i < landscape->flips; i++)
      landscape->kept[landscape->journal[i]] = landscape->values[landscape->journal[i]];
  }
  landscape->flips = 0;
}

static void try_region(Landscape *landscape, bool *marked, Indices *region, Var start) {
  const int64_t before = landscape->value;
  region->size = 0;
  PUSH(landscape->ctx, *region, start);
  marked[start] = false;
  for (size_t next = 0; next < region->size; next++) {
    const Var var = region->data[next];
    landscape_flip(landscape, var);
    for (size_t i = landscape->first_neighbour[var]; i < landscape->first_neighbour[var + 1]; i++) {
      const Var neighbour = landscape->neighbours[i].var;
      if (marked[neighbour])
        PUSH(landscape->ctx, *region, neighbour);
      marked[neighbour] = false;
    }
  }
  if (landscape->value > before) {
    FOR_EACH (var, *region)
      landscape_flip(landscape, *var);
  }
}

void landscape_merge(Landscape *landscape, bool *marked, Indices *scratch) {
  for (Var var = 0; var < landscape->variables; var++)
    if (marked[var])
      try_region(landscape, marked, scratch, var);
  spend(landscape->ctx, 2 * (Work)landscape->variables);
}
