#include "method/sdp/certificate.h"

#include <math.h>

#include "base/options.h"

/* Four times the unit roundoff. The factor pays for the second-order terms, for the rounding of the
 * charges themselves, and for products of up to three factors. */
static const double ROUNDOFF = 0x1p-51;
/* More than all that underflow can lose, given that pivots are at least its square root. */
static const double UNDERFLOW_CHARGE = 1e-60;
static const double LEAST_PIVOT = 1e-30;
/* Of the squared equations, in units of the Lagrangian's scale. */
static const double EQUATION_WEIGHT = 1e5;

struct Certificate {
  Context *ctx;
  const SdpNode *node;
  size_t stride;
  /* The lower triangles of A and of its factor R, where A = RᵀR: the first row of R holds spin 0
   * alone, and each further row one more spin. */
  double *matrix;
  double *factor;
  double constant;
  double rounded; /* The sum of the sizes of all rounded results in A and b. */
  double bound;

  double *norms; /* By row of R: its 1-norm. */

  double *form; /* Scratch, by place, like the next three. */
  double *point;
  double *used;      /* The part of |Rs|² in the rows before this one. */
  double *otherwise; /* The same up to this row with the other sign here, if that is yet to come. */
  bool *values;
};

Certificate *certificate_new(Context *ctx, size_t places) {
  const size_t room = round_to_lanes(places);
  Certificate *certificate = NEW(ctx, Certificate);
  *certificate = (Certificate){
      .ctx = ctx,
      .matrix = NEW_ALIGNED(ctx, double, room *room),
      .factor = NEW_ALIGNED(ctx, double, room *room),
      .norms = NEW_ARRAY(ctx, double, room),
      .form = NEW_ARRAY(ctx, double, room),
      .point = NEW_ARRAY(ctx, double, room),
      .used = NEW_ARRAY(ctx, double, room + 1),
      .otherwise = NEW_ARRAY(ctx, double, room),
      .values = NEW_ARRAY(ctx, bool, room),
  };
  return certificate;
}

static inline void add_constant(Certificate *certificate, double amount) {
  certificate->constant += amount;
  certificate->rounded += fabs(amount) + fabs(certificate->constant);
}

/* Adds amount·sᵢ·sⱼ to the function. Squares are constants. */
static inline void add_product(Certificate *certificate, size_t i, size_t j, double amount) {
  if (i == j) {
    add_constant(certificate, amount);
    return;
  }
  double *entry = &certificate->matrix[MAX(i, j) * certificate->stride + MIN(i, j)];
  *entry += amount / 2;
  certificate->rounded += fabs(amount) + 2 * fabs(*entry);
}

static void subtract_gon(Certificate *certificate, const Gon *gon, double multiplier) {
  int squares = 0;
  for (size_t i = 0; i < gon->size; i++) {
    squares += gon->coefs[i] * gon->coefs[i];
    for (size_t j = 0; j < i; j++)
      add_product(certificate, gon->places[i], gon->places[j],
                  -multiplier * (gon->coefs[i] * gon->coefs[j]));
  }
  add_constant(certificate, -multiplier * (squares - 1) / 2);
}

/* Adds factor·form·s, for the spin s at `place`. */
static void add_form_times(Certificate *certificate, Form form, size_t place, double factor) {
  const SdpNode *node = certificate->node;
  FOR_EACH (term, form)
    add_product(certificate, place, node->places[term->spin],
                factor * (node->signs[term->spin] * term->coef));
  spend(certificate->ctx, 4 * (Work)form.size);
}

static void subtract_cuts(Certificate *certificate, double scale) {
  const SdpNode *node = certificate->node;
  FOR_EACH (gon, node->gons) {
    if (gon->tight || gon->multiplier > 0)
      subtract_gon(certificate, gon, scale * gon->multiplier);
    spend(certificate->ctx, 2 * (Work)gon->size * gon->size);
  }
  FOR_EACH (lift, node->lifts) {
    if (!(lift->multiplier > 0))
      continue;
    const Form form = node->model->inequalities.data[lift->form];
    const double multiplier = scale * lift->multiplier * lift_weight(form);
    add_form_times(certificate, form, 0, -multiplier);
    add_form_times(certificate, form, lift->place, -multiplier * lift->sign);
  }
}

/* Moves the suggested multipliers of s² = 1 from the constant to the diagonal. Those of the
 * Lagrangian go with a diagonal that includes the squares in the cuts. */
static void set_diagonal(Certificate *certificate, const Lagrangian *lagrangian) {
  const SdpNode *node = certificate->node;
  double *diagonal = certificate->point;
  for (size_t i = 0; i < node->size; i++)
    diagonal[i] = -lagrangian->duals[i];
  FOR_EACH (gon, node->gons) {
    for (size_t i = 0; i < gon->size; i++)
      diagonal[gon->places[i]] -= 0.5 * gon->multiplier * gon->coefs[i] * gon->coefs[i];
  }
  for (size_t i = 0; i < node->lifts.size; i++) {
    const Lift lift = node->lifts.data[i];
    const Form form = node->model->inequalities.data[lift.form];
    const double multiplier = (double)lift.multiplier * lift_weight(form);
    if (!i || lift.form != node->lifts.data[i - 1].form)
      sdp_node_form(node, form, certificate->form);
    diagonal[0] -= multiplier * certificate->form[0];
    diagonal[lift.place] -= multiplier * lift.sign * certificate->form[lift.place];
  }
  for (size_t i = 0; i < node->size; i++) {
    const double entry = lagrangian->scale * diagonal[i];
    certificate->matrix[i * certificate->stride + i] = entry;
    add_constant(certificate, -entry);
  }
}

/* A large multiple of an equation's square stands in for the multipliers of all its products. */
static void add_squared_equation(Certificate *certificate, Form form, double scale) {
  const double weight = scale * EQUATION_WEIGHT / (form.norm * form.norm);
  const double *coefs = certificate->form;
  sdp_node_form(certificate->node, form, certificate->form);
  for (size_t i = 0; i < certificate->node->size; i++) {
    double *row = certificate->matrix + i * certificate->stride;
    for (size_t j = 0; j <= i && coefs[i] != 0; j++) {
      if (coefs[j] == 0)
        continue;
      const double amount = weight * coefs[i] * coefs[j];
      row[j] += amount;
      certificate->rounded += 2 * (fabs(amount) + fabs(row[j]));
    }
  }
  spend(certificate->ctx, (Work)(form.size * certificate->node->size));
}

double certificate_build(Certificate *certificate, const Lagrangian *lagrangian) {
  const SdpNode *node = certificate->node = lagrangian->node;
  certificate->stride = round_to_lanes(node->size);
  /* The diagonal of the costs is zero, but at place 0. */
  memcpy(certificate->matrix, lagrangian->exact, node->size * certificate->stride * sizeof(double));
  certificate->constant = certificate->matrix[0];
  certificate->rounded = 0;
  subtract_cuts(certificate, lagrangian->scale);
  set_diagonal(certificate, lagrangian);
  FOR_EACH (form, node->model->equations)
    add_squared_equation(certificate, *form, lagrangian->scale);
  return certificate->constant;
}

/* Turns row `i` of the factor, a copy of A's, into R's, given the later rows. Returns its 1-norm,
 * or NaN if the pivot is not positive. The entries past the diagonal are never used. */
KERNEL_BODY double factor_row_body(double *factor, size_t stride, size_t size, size_t i) {
  double *row = factor + i * stride;
  for (size_t start = 0; start <= i; start += LANES) {
    double sums[LANES];
    memcpy(sums, row + start, sizeof sums);
    for (size_t k = i + 1; k < size; k++) {
      const double *later = factor + k * stride;
      ROLLED
      for (size_t j = 0; j < LANES; j++)
        sums[j] -= later[i] * later[start + j];
    }
    memcpy(row + start, sums, sizeof sums);
  }
  if (!(row[i] >= LEAST_PIVOT))
    return NAN;
  const double pivot = sqrt(row[i]);
  for (size_t j = 0; j < i; j++)
    row[j] /= pivot;
  row[i] = pivot;
  double norm = 0;
  for (size_t j = 0; j <= i; j++)
    norm += fabs(row[j]);
  return norm;
}

DEFINE_KERNEL(double, factor_row, (double *factor, size_t stride, size_t size, size_t i),
              return factor_row_body(factor, stride, size, i))

double certificate_prove(Certificate *certificate, double sacrifice) {
  Context *ctx = certificate->ctx;
  const size_t size = certificate->node->size;
  const size_t stride = certificate->stride;
  const double shift = sacrifice / (double)size;
  double rounded = certificate->rounded + fabs(certificate->constant) + 2 * fabs(sacrifice);
  double norms = 0;
  ctx->statistics->semidefinite_factorizations++;
  for (size_t i = size; i-- > 0 && !isnan(norms);) {
    double *row = certificate->factor + i * stride;
    memset(row, 0, stride * sizeof(double));
    memcpy(row, certificate->matrix + i * stride, (i + 1) * sizeof(double));
    row[i] += shift;
    rounded += fabs(row[i]);
    const double norm = factor_row[vector_level(ctx)](certificate->factor, stride, size, i);
    certificate->norms[i] = norm;
    norms += norm * norm;
    spend(ctx, (Work)((size - i + 20) * (i + LANES) / 6));
  }
  /* Of the charge of 8(n + 2)u on the norms, (n + 1)u is for the factor and (3n + 2)u for the sums
   * and squares of an enumeration. */
  const double charges = ROUNDOFF * (rounded + 2 * ((double)size + 2) * norms) + UNDERFLOW_CHARGE;
  const double bound = certificate->constant - sacrifice - charges;
  certificate->bound = isfinite(bound) ? bound : -INFINITY;
  return certificate->bound;
}

/* What |Rs|² may be at a wanted solution, rounded up. */
static double radius(const Certificate *certificate, const Incumbent *incumbent) {
  const double gap = spin_model_target(certificate->node->model, incumbent) - certificate->bound;
  return gap + ROUNDOFF * fabs(gap);
}

static void offer_point(Certificate *certificate, Incumbent *incumbent) {
  const SdpNode *node = certificate->node;
  for (uint32_t spin = 1; spin < node->model->size; spin++)
    certificate->values[spin - 1] = node->signs[spin] * certificate->point[node->places[spin]] > 0;
  incumbent_offer(incumbent, certificate->values);
}

/* Gives the spin at `place` its cheaper sign. */
static void choose_sign(Certificate *certificate, size_t place) {
  const double *row = certificate->factor + place * certificate->stride;
  double *point = certificate->point;
  double sums[4] = {0};
  size_t j = 0;
  for (; j + 4 <= place; j += 4)
    for (size_t k = 0; k < 4; k++)
      sums[k] += row[j + k] * point[j + k];
  for (; j < place; j++)
    sums[0] += row[j] * point[j];
  const double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  const double near = fabs(sum) - row[place];
  const double far = fabs(sum) + row[place];
  point[place] = sum > 0 ? -1 : 1;
  certificate->used[place + 1] = certificate->used[place] + near * near;
  certificate->otherwise[place] = certificate->used[place] + far * far;
  spend(certificate->ctx, 20 + (Work)place / 3);
}

bool certificate_enumerate(Certificate *certificate, Incumbent *incumbent, Work effort) {
  const size_t size = certificate->node->size;
  const Work until = work_done(certificate->ctx) + effort;
  double room = radius(certificate, incumbent);
  certificate->point[0] = 1;
  certificate->used[1] = certificate->factor[0] * certificate->factor[0];
  /* The spins before `depth` have their signs. */
  for (size_t depth = 1; work_done(certificate->ctx) < until;) {
    if (certificate->used[depth] <= room && depth < size) {
      choose_sign(certificate, depth++);
      continue;
    }
    if (certificate->used[depth] <= room) {
      offer_point(certificate, incumbent);
      room = radius(certificate, incumbent);
    }
    while (depth > 1 && certificate->otherwise[depth - 1] > room)
      depth--;
    if (depth == 1)
      return true;
    certificate->point[depth - 1] = -certificate->point[depth - 1];
    certificate->used[depth] = certificate->otherwise[depth - 1];
    certificate->otherwise[depth - 1] = INFINITY;
  }
  return false;
}

/* Stores row `i` of the inverse of R, by substitution. */
KERNEL_BODY void invert_row_body(const Certificate *certificate, size_t i, double *restrict row) {
  memset(row, 0, round_to_lanes(i + 1) * sizeof(double));
  row[i] = 1;
  for (size_t k = i + 1; k-- > 0;) {
    const double *restrict factor = certificate->factor + k * certificate->stride;
    const double entry = row[k] /= factor[k];
    size_t j = 0;
    for (; j + LANES <= k; j += LANES) {
      ROLLED
      for (size_t lane = 0; lane < LANES; lane++)
        row[j + lane] -= entry * factor[j + lane];
    }
    for (; j < k; j++)
      row[j] -= entry * factor[j];
  }
}

DEFINE_KERNEL(void, invert_row, (const Certificate *certificate, size_t i, double *row),
              invert_row_body(certificate, i, row))

/* With y that row, the spin is y·Rs, but for a residual of at most γ·Σ |y| (the 1-norm of a row of
 * R). The first entry of Rs is known, and the others lie in a ball. */
void certificate_imply(Certificate *certificate, const Incumbent *incumbent, Context *ctx,
                       Lits *implied) {
  const double margin = 1e-6; /* Far more than the sums and roots below can lose. */
  const SdpNode *node = certificate->node;
  const double first = certificate->factor[0];
  const double room = MAX(radius(certificate, incumbent) - (1 - margin) * first * first, 0);
  double *row = certificate->point;
  for (size_t place = 1; place < node->size; place++) {
    invert_row[vector_level(ctx)](certificate, place, row);
    double square = 0;
    double residual = fabs(row[0]) * certificate->norms[0];
    for (size_t k = 1; k <= place; k++) {
      square += row[k] * row[k];
      residual += fabs(row[k]) * certificate->norms[k];
    }
    const double centre = row[0] * first;
    const double reach = sqrt(square * room) + ROUNDOFF * ((double)node->size + 2) * residual;
    if ((1 + margin) * reach < (1 - margin) * (fabs(centre) + 1))
      PUSH(ctx, *implied, make_lit(node->spins[place] - 1, centre < 0));
    spend(ctx, (Work)(place * (place + 100) / 6));
  }
}
