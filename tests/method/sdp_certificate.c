#include "method/sdp/certificate.h"

#include <math.h>

#include "support/oracle.h"

static float random_multiplier(Random *random) {
  return (float)((random_unit(random) - 0.2) * pow(10, (double)random_between(random, -3, 2)));
}

/* Multipliers of any size and sign, as if the descent had gone astray. */
static Lagrangian *arbitrary_lagrangian(Context *ctx, Random *random, const SpinModel *model) {
  SdpNode *node = sdp_node_root(ctx, model, random);
  for (unsigned i = 0; i < 10; i++) {
    Gon gon = {.size = (uint8_t)(3 + random_below(random, 5))};
    for (size_t k = 0; k < gon.size; k++) {
      gon.places[k] = (uint16_t)random_below(random, node->size);
      gon.coefs[k] = random_bit(random) ? 1 : -1;
    }
    if (gon_normalize(&gon))
      PUSH(ctx, node->gons, gon);
  }
  FOR_EACH (gon, node->gons)
    gon->multiplier = random_multiplier(random);
  for (uint32_t form = 0; form < model->inequalities.size; form++)
    PUSH(ctx, node->lifts,
         (Lift){form, (uint16_t)(1 + random_below(random, node->size - 1)),
                random_bit(random) ? 1 : -1, random_multiplier(random), 0});
  Lagrangian *lagrangian = lagrangian_new(ctx, model);
  lagrangian_read_costs(lagrangian, node);
  for (size_t i = 0; i < node->size; i++)
    lagrangian->duals[i] = -random_multiplier(random);
  return lagrangian;
}

PROPERTY(sdp_certificate, is_sound_for_any_multipliers, 200) {
  options->vectors = random_below(random, VECTOR_LEVELS);
  Shape shape = random_shape(random, 8);
  shape.objective_degree = 2;
  shape.objective_terms = 30;
  const Problem *problem = random_problem(ctx, random, shape);
  const Truth truth = enumerate(ctx, problem);
  if (!truth.solutions || terms_degree(poly_terms(&problem->objective)) != 2)
    return;
  const SpinModel *model = spin_model_new(ctx, problem, linearize(ctx, problem));
  const Lagrangian *lagrangian = arbitrary_lagrangian(ctx, random, model);
  Certificate *certificate = certificate_new(ctx, model->size);
  certificate_build(certificate, lagrangian);
  double proven = -INFINITY;
  for (int bits = -10; proven == -INFINITY && bits < 100; bits++)
    proven = certificate_prove(certificate, ldexp(lagrangian->scale, bits));
  CHECK(proven > -INFINITY);
  Incumbent *incumbent = incumbent_new(ctx, problem);
  spin_model_raise_bound(model, incumbent, proven);
  CHECK(int_compare(incumbent->bound, truth.optimum) <= 0);

  Int bound = {0};
  int_add(ctx, &bound, truth.optimum, SMALL(1));
  incumbent_lower_cutoff(incumbent, bound);
  CHECK(certificate_enumerate(certificate, incumbent, UNLIMITED_WORK));
  CHECK(incumbent->found);
}
