/* Messages between rank 0 and the others: the only module that calls MPI.
 *
 * MPI's own waiting spins, so nothing here waits in it: sends complete in the background, and a
 * rank with nothing to do takes naps that lengthen while nothing comes. */
#ifndef SIGTAU_MPI_CHANNEL_H
#define SIGTAU_MPI_CHANNEL_H

#include "mpi/packet.h"

/* Rank 0 gives a rank one job at a time, and gets exactly one TAG_DONE for it. */
typedef enum Tag {
  TAG_ANY = -1,
  TAG_PIECE, /* Job: count a query, if that is easy. */
  TAG_CUBES, /* Job: count a query's cubes. Orders may come before the last were answered. */
  TAG_SOLVE, /* Job: be a worker, with TAG_ORDERS and TAG_REPORT in turn. */
  TAG_ORDERS,
  TAG_REPORT,
  TAG_STOP, /* End the job early. One that comes too late is ignored. */
  TAG_DONE,
  TAG_QUIT,
  TAG_LONG, /* The channel's own: the size of a message that follows in fragments. */
} Tag;

typedef struct Channel {
  unsigned rank;
  unsigned ranks;
  struct Sending *sending;
  double last_message;
  size_t long_size; /* If not 0, a long message is announced, and its fragments come next */
  int long_rank;    /* from this rank. */
} Channel;

typedef struct Envelope {
  unsigned rank;
  Tag tag;
} Envelope;

/* One thread at a time may use the channel. */
Channel channel_open(int *argc, char ***argv);
void channel_close(Channel *channel);
/* Says why on standard error, and ends all the ranks. */
_Noreturn void channel_abort(const char *message);

/* NULL is the empty packet. */
void channel_send(Channel *channel, unsigned rank, Tag tag, const Packet *packet);
/* If a message with that tag has come, makes `packet` ready to read it, and returns true. Only
 * TAG_ANY finds a long one. */
bool channel_receive(Channel *channel, Tag tag, Packet *packet, Envelope *envelope);
/* Sleeps a little. It does not call MPI. */
void channel_nap(double since);

#endif
