#include "mpi/packet.h"

Packet *packet_begin(Packet *packet) {
  packet->bytes.size = 0;
  packet->reading = false;
  return packet;
}

void pack_bytes(Packet *packet, void *data, size_t size) {
  if (!packet->reading) {
    APPEND(packet->ctx, packet->bytes, data, size);
    return;
  }
  if (size > packet->bytes.size - packet->place)
    fail(packet->ctx, STATUS_IO, "a message between ranks is cut short");
  if (size)
    memcpy(data, packet->bytes.data + packet->place, size);
  packet->place += size;
}

static size_t pack_size(Packet *packet, size_t size) {
  PACK(packet, size);
  return size;
}

/* Gives a vector that is being read the size of the one written. */
#define PACK_SIZE(packet, ctx, vector) RESIZE(ctx, vector, pack_size(packet, (vector).size))

/* For vectors of plain data. */
#define PACK_VECTOR(packet, ctx, vector)                                 \
  do {                                                                   \
    PACK_SIZE(packet, ctx, vector);                                      \
    pack_bytes(packet, (vector).data, (vector).size *ITEM_SIZE(vector)); \
  } while (0)

void pack_lits(Packet *packet, Context *ctx, Lits *lits) {
  PACK_VECTOR(packet, ctx, *lits);
}

static void pack_lists(Packet *packet, Context *ctx, LitLists *lists) {
  pack_lits(packet, ctx, &lists->lits);
  pack_lits(packet, ctx, &lists->ends);
}

/* The word, and if that is not the value, the sign and the limbs. */
static void pack_int(Packet *packet, Context *ctx, Int *value) {
  Int word = *value;
  PACK(packet, word);
  if (int_is_small(word)) {
    if (packet->reading)
      int_set(ctx, value, word);
    return;
  }
  bool negative = int_sign(*value) < 0;
  PACK(packet, negative);
  const size_t count = pack_size(packet, int_bits(*value) / LIMB_BITS + 1);
  uint64_t *limbs = NEW_ARRAY(packet->ctx, uint64_t, count);
  if (!packet->reading)
    int_to_limbs(*value, limbs, count);
  pack_bytes(packet, limbs, count * sizeof(uint64_t));
  if (packet->reading)
    int_from_limbs(ctx, value, limbs, count);
  if (packet->reading && negative)
    int_negate(ctx, value, *value);
  release(limbs);
}

static void pack_ratio(Packet *packet, Context *ctx, Ratio *ratio) {
  pack_int(packet, ctx, &ratio->numerator);
  pack_int(packet, ctx, &ratio->denominator);
}

static void pack_poly(Packet *packet, Context *ctx, Poly *poly) {
  pack_lists(packet, ctx, &poly->products);
  PACK_SIZE(packet, ctx, poly->coefs);
  FOR_EACH (coef, poly->coefs)
    pack_int(packet, ctx, coef);
}

void pack_problem(Packet *packet, Problem *problem) {
  Context *ctx = problem->ctx;
  PACK(packet, problem->variables);
  PACK_VECTOR(packet, ctx, problem->auxiliary);
  PACK(packet, problem->has_objective);
  pack_poly(packet, ctx, &problem->objective);
  pack_lists(packet, ctx, &problem->forbidden);
  RESIZE(ctx, problem->forbidden_lines, lists_size(&problem->forbidden));
  pack_poly(packet, ctx, &problem->left_sides);
  PACK_SIZE(packet, ctx, problem->constraints);
  FOR_EACH (constraint, problem->constraints) {
    pack_int(packet, ctx, &constraint->bound);
    PACK(packet, constraint->first);
    PACK(packet, constraint->size);
    PACK(packet, constraint->relation);
    PACK(packet, constraint->defines);
  }
  PACK(packet, problem->weighted);
  PACK_SIZE(packet, ctx, problem->weights);
  FOR_EACH (weight, problem->weights) {
    PACK(packet, weight->var);
    pack_ratio(packet, ctx, &weight->when_true);
    pack_ratio(packet, ctx, &weight->when_false);
  }
  PACK(packet, problem->projected);
  pack_lits(packet, ctx, &problem->shown);
}

void pack_orders(Packet *packet, Orders *orders) {
  Context *ctx = orders->ctx;
  PACK(packet, orders->part);
  PACK(packet, orders->piece);
  pack_lits(packet, ctx, &orders->cube);
  PACK(packet, orders->method);
  PACK(packet, orders->has_cutoff);
  pack_int(packet, ctx, &orders->cutoff);
  PACK_VECTOR(packet, ctx, orders->solution);
  PACK(packet, orders->split);
  PACK(packet, orders->company);
  PACK(packet, orders->lone_search);
  pack_lists(packet, ctx, &orders->clauses);
}

static void pack_proof(Packet *packet, Context *ctx, Proof *proof) {
  PACK(packet, proof->finished);
  pack_int(packet, ctx, &proof->bound);
}

void pack_report(Packet *packet, Report *report) {
  Context *ctx = report->ctx;
  PACK(packet, report->work);
  PACK_VECTOR(packet, ctx, report->solution);
  pack_proof(packet, ctx, &report->whole);
  pack_proof(packet, ctx, &report->rest);
  PACK(packet, report->stuck);
  PACK(packet, report->left_search);
  pack_lits(packet, ctx, &report->cube);
  PACK(packet, report->method);
  pack_lists(packet, ctx, &report->clauses);
}

void pack_count(Packet *packet, Context *ctx, Count *count, Var variables) {
  PACK(packet, count->satisfiable);
  pack_ratio(packet, ctx, &count->total);
  for (Var var = 0; var < variables; var++) {
    pack_ratio(packet, ctx, &count->marginals[var].when_true);
    pack_ratio(packet, ctx, &count->marginals[var].when_false);
  }
}

Count count_zero(Context *ctx, Var variables) {
  const Count count = {false, RATIO(0), NEW_ARRAY(ctx, Marginal, variables)};
  for (Var var = 0; var < variables; var++)
    count.marginals[var] = (Marginal){RATIO(0), RATIO(0)};
  return count;
}
