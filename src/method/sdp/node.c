#include "method/sdp/node.h"

#include <math.h>

bool gon_normalize(Gon *gon) {
  for (unsigned i = 1; i < gon->size; i++) {
    for (unsigned j = i; j && gon->places[j] < gon->places[j - 1]; j--) {
      SWAP(gon->places[j], gon->places[j - 1]);
      SWAP(gon->coefs[j], gon->coefs[j - 1]);
    }
  }
  uint8_t size = 0;
  bool odd = false;
  for (unsigned i = 0; i < gon->size; i++) {
    int coef = (int)gon->coefs[i];
    while (i + 1 < gon->size && gon->places[i + 1] == gon->places[i])
      coef += gon->coefs[++i];
    gon->places[size] = gon->places[i];
    gon->coefs[size] = (int8_t)coef;
    size += coef != 0;
    odd ^= coef % 2 != 0;
  }
  gon->size = size;
  for (unsigned i = size; i-- > 0;)
    gon->coefs[i] = (int8_t)(gon->coefs[0] < 0 ? -gon->coefs[i] : gon->coefs[i]);
  return size >= 3 && odd;
}

static SdpNode *node_new(Context *parent, const SpinModel *model, unsigned width) {
  Context *ctx = context_child(parent);
  SdpNode *node = NEW(ctx, SdpNode);
  *node = (SdpNode){
      .ctx = ctx,
      .model = model,
      .spins = NEW_ARRAY(ctx, uint32_t, model->size),
      .places = NEW_ARRAY(ctx, uint16_t, model->size),
      .signs = NEW_ARRAY(ctx, int8_t, model->size),
      .width = width,
      .vectors = NEW_ARRAY(ctx, Lanes, (size_t)model->size * width),
      .duals = NEW_ARRAY(ctx, double, model->size),
  };
  return node;
}

static void add_place(SdpNode *node, uint32_t spin) {
  node->spins[node->size] = spin;
  node->places[spin] = (uint16_t)node->size++;
  node->signs[spin] = 1;
}

void sdp_node_widen(SdpNode *node, Random *random) {
  const float nudge = 0.1F;
  const size_t old = node->width;
  node->width += MAX(1, node->width / 2);
  Lanes *vectors = NEW_ARRAY(node->ctx, Lanes, (size_t)node->size * node->width);
  for (size_t place = 0; place < node->size; place++) {
    Lanes *vector = vectors + place * node->width;
    memcpy(vector, node->vectors + place * old, old * sizeof(Lanes));
    for (size_t d = old * LANES; d < (size_t)node->width * LANES; d++)
      ((float *)vector)[d] = nudge * (float)(random_unit(random) - 0.5);
    const float length = sqrtf(vector_dot(node->ctx, vector, vector, node->width));
    vector_add(node->ctx, vector, 1 / length - 1, vector, node->width);
  }
  release(node->vectors);
  node->vectors = vectors;
}

SdpNode *sdp_node_root(Context *parent, const SpinModel *model, Random *random) {
  SdpNode *node = node_new(parent, model, 0);
  for (uint32_t spin = 0; spin < model->size; spin++)
    add_place(node, spin);
  sdp_node_widen(node, random);
  FOR_EACH (triple, model->triples) {
    Gon gon = {.size = 3, .tight = true};
    for (size_t i = 0; i < 3; i++) {
      gon.places[i] = (uint16_t)triple->spins[i];
      gon.coefs[i] = triple->signs[i];
    }
    if (gon_normalize(&gon))
      PUSH(node->ctx, node->gons, gon);
  }
  return node;
}

static void inherit_cuts(SdpNode *child, const SdpNode *node) {
  RESERVE(child->ctx, child->gons, node->gons.size);
  FOR_EACH (old, node->gons) {
    Gon gon = *old;
    bool merged = false;
    for (unsigned i = 0; i < gon.size; i++) {
      const uint32_t spin = node->spins[gon.places[i]];
      gon.places[i] = child->places[spin];
      gon.coefs[i] = (int8_t)(gon.coefs[i] * child->signs[spin]);
      merged |= spin && !gon.places[i];
    }
    if (!merged || gon_normalize(&gon))
      PUSH(child->ctx, child->gons, gon);
  }
  FOR_EACH (old, node->lifts) {
    const uint32_t spin = node->spins[old->place];
    const Lift lift = {old->form, child->places[spin], (int8_t)(old->sign * child->signs[spin]),
                       old->multiplier, old->drift};
    if (lift.place || lift.sign > 0)
      PUSH(child->ctx, child->lifts, lift);
  }
  spend(child->ctx, 20 * (Work)(node->gons.size + node->lifts.size));
}

SdpNode *sdp_node_child(Context *parent, const SdpNode *node, const int8_t *values) {
  const size_t width = node->width;
  SdpNode *child = node_new(parent, node->model, node->width);
  add_place(child, 0);
  for (uint32_t spin = 1; spin < node->model->size; spin++) {
    child->signs[spin] = values[make_lit(spin - 1, false)];
    if (!child->signs[spin])
      add_place(child, spin);
  }
  for (size_t old = 0; old < node->size; old++) {
    const uint32_t spin = node->spins[old];
    const size_t place = child->places[spin];
    if (place || !spin)
      memcpy(child->vectors + place * width, node->vectors + old * width, width * sizeof(Lanes));
    child->duals[place] += node->duals[old];
  }
  child->penalty = node->penalty;
  child->barrier = node->barrier;
  inherit_cuts(child, node);
  return child;
}

void sdp_node_costs(const SdpNode *node, double *costs, size_t stride) {
  const size_t size = node->model->size;
  memset(costs, 0, node->size * stride * sizeof(double));
  for (size_t i = 0; i < size; i++) {
    const double *from = node->model->costs + i * size;
    double *to = costs + node->places[i] * stride;
    const double sign = node->signs[i];
    for (size_t j = 0; j < size; j++)
      to[node->places[j]] += sign * node->signs[j] * from[j];
  }
  spend(node->ctx, (Work)(3 * size * size / 2));
}

void sdp_node_form(const SdpNode *node, Form form, double *coefs) {
  memset(coefs, 0, node->size * sizeof(double));
  FOR_EACH (term, form)
    coefs[node->places[term->spin]] += node->signs[term->spin] * term->coef;
  spend(node->ctx, (Work)(node->size / 4 + 2 * form.size));
}
