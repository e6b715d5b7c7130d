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

static void pack_lits(Packet *packet, Context *ctx, Lits *lits) {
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

static void pack_poly(Packet *packet, Context *ctx, Poly *poly) {
  pack_lists(packet, ctx, &poly->products);
  PACK_SIZE(packet, ctx, poly->coefs);
  FOR_EACH (coef, poly->coefs)
    pack_int(packet, ctx, coef);
}

/* The methods ask only whether the user stated a constraint, so any line will do. */
static void pack_origin(Packet *packet, Origin *origin) {
  bool stated = *origin != NO_ORIGIN;
  PACK(packet, stated);
  if (packet->reading)
    *origin = stated ? 1 : NO_ORIGIN;
}

void pack_problem(Packet *packet, Problem *problem) {
  Context *ctx = problem->ctx;
  PACK(packet, problem->variables);
  PACK_VECTOR(packet, ctx, problem->auxiliary);
  PACK_VECTOR(packet, ctx, problem->integers);
  PACK(packet, problem->has_objective);
  pack_poly(packet, ctx, &problem->objective);
  pack_lists(packet, ctx, &problem->forbidden);
  RESIZE(ctx, problem->forbidden_origins, lists_size(&problem->forbidden));
  pack_poly(packet, ctx, &problem->left_sides);
  PACK_SIZE(packet, ctx, problem->constraints);
  FOR_EACH (constraint, problem->constraints) {
    pack_int(packet, ctx, &constraint->bound);
    PACK(packet, constraint->first);
    PACK(packet, constraint->size);
    PACK(packet, constraint->relation);
    PACK(packet, constraint->defines);
    pack_origin(packet, &constraint->origin);
  }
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
  PACK(packet, orders->division);
  pack_lists(packet, ctx, &orders->clauses);
}

static void pack_proof(Packet *packet, Context *ctx, Proof *proof) {
  PACK(packet, proof->finished);
  pack_int(packet, ctx, &proof->bound);
}

void pack_report(Packet *packet, Report *report) {
  Context *ctx = report->ctx;
  PACK(packet, report->aside);
  PACK(packet, report->part);
  PACK(packet, report->work);
  PACK_VECTOR(packet, ctx, report->solution);
  pack_proof(packet, ctx, &report->whole);
  pack_proof(packet, ctx, &report->rest);
  PACK(packet, report->stuck);
  PACK(packet, report->division);
  pack_lits(packet, ctx, &report->cube);
  PACK(packet, report->method);
  pack_lists(packet, ctx, &report->clauses);
}

void pack_query(Packet *packet, Context *ctx, Query *query) {
  Part *part = &query->part;
  PACK(packet, part->variables);
  PACK(packet, query->marginals);
  pack_lists(packet, ctx, &part->clauses);
  PACK_SIZE(packet, ctx, part->rows);
  FOR_EACH (row, part->rows) {
    pack_int(packet, ctx, &row->degree);
    PACK(packet, row->first);
    PACK(packet, row->size);
    PACK(packet, row->equal);
  }
  PACK_SIZE(packet, ctx, part->addends);
  FOR_EACH (addend, part->addends) {
    pack_int(packet, ctx, &addend->coef);
    PACK(packet, addend->lit);
  }
  const size_t weights = pack_size(packet, part->weights ? 2 * (size_t)part->variables : 0);
  if (packet->reading) {
    query->hidden = NEW_ARRAY(ctx, bool, part->variables);
    part->weights = weights ? NEW_ARRAY(ctx, Int, weights) : NULL;
  }
  pack_bytes(packet, query->hidden, part->variables * sizeof(bool));
  for (size_t lit = 0; lit < weights; lit++)
    pack_int(packet, ctx, (Int *)&part->weights[lit]);
}

void pack_guide(Packet *packet, Context *ctx, const Query *query, Guide *guide) {
  if (packet->reading)
    guide->bonus = NEW_ARRAY(ctx, double, query->part.variables);
  pack_bytes(packet, guide->bonus, query->part.variables * sizeof(double));
  PACK(packet, guide->width);
}

void pack_reply(Packet *packet, Context *ctx, const Query *query, Reply *reply) {
  pack_int(packet, ctx, &reply->total);
  for (Var var = 0; query->marginals && var < query->part.variables; var++)
    pack_int(packet, ctx, &reply->when_true[var]);
}

void pack_cube_orders(Packet *packet, CubeOrders *orders) {
  PACK(packet, orders->number);
  pack_lits(packet, orders->ctx, &orders->cube);
}

void pack_cube_report(Packet *packet, Context *ctx, const Query *query, CubeReport *report) {
  PACK(packet, report->number);
  PACK(packet, report->outcome);
  pack_reply(packet, ctx, query, &report->reply);
}
