/* Messages as runs of bytes. All ranks run one program on like machines, so words travel as they
 * are. Each `pack_` function writes or reads, as the packet says, so a message is described once.
 */
#ifndef SIGTAU_MPI_PACKET_H
#define SIGTAU_MPI_PACKET_H

#include "count/dealer.h"
#include "solve/protocol.h"

typedef struct Packet {
  Context *ctx; /* Holds the bytes. */
  Text bytes;
  bool reading;
  size_t place; /* Of the next byte to read. */
} Packet;

/* Empties the packet for writing, and returns it. */
Packet *packet_begin(Packet *packet);

/* Reading past the end fails with STATUS_IO. */
void pack_bytes(Packet *packet, void *data, size_t size);
#define PACK(packet, object) pack_bytes((packet), &(object), sizeof(object))

/* What these read grows in `ctx`, or in the object's own context. */

/* What minimizing needs: no names, lines or weights. Reading needs an empty problem. */
void pack_problem(Packet *packet, Problem *problem);
/* All but `problem`. */
void pack_orders(Packet *packet, Orders *orders);
void pack_report(Packet *packet, Report *report);
/* Reading needs a query, or a guide, that is all zeros. Of a guide only the advice travels. */
void pack_query(Packet *packet, Context *ctx, Query *query);
void pack_guide(Packet *packet, Context *ctx, const Query *query, Guide *guide);
/* Reading needs one from `reply_zero`. */
void pack_reply(Packet *packet, Context *ctx, const Query *query, Reply *reply);
void pack_cube_orders(Packet *packet, CubeOrders *orders);
/* Reading needs a reply from `reply_zero` in it. */
void pack_cube_report(Packet *packet, Context *ctx, const Query *query, CubeReport *report);

#endif
