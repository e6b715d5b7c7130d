#include "mpi/channel.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

/* A nap is this share of the time spent waiting, within these bounds, in seconds. */
#define NAP_SHARE 0.05
#define SHORTEST_NAP 1e-4
#define LONGEST_NAP 2e-3

/* MPI counts bytes in an `int`. The limit is far lower here, so that long messages are no rarity.
 */
#define FRAGMENT_SIZE ((size_t)1 << 20)

/* A message on its way. It outlives the context of its packet. */
typedef struct Sending {
  struct Sending *next;
  MPI_Request request;
  char bytes[];
} Sending;

/* Open MPI takes a fifth of a second to look for fast networks, which ranks on one machine do not
 * need. A choice that the user has made stands. */
static void skip_networks_if_local(void) {
  const char *all = getenv("OMPI_COMM_WORLD_SIZE");
  const char *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  if (all && here && !strcmp(all, here))
    setenv("OMPI_MCA_pml", "ob1", false);
}

Channel channel_open(int *argc, char ***argv) {
  skip_networks_if_local();
  int support = 0;
  int rank = 0;
  int ranks = 0;
  MPI_Init_thread(argc, argv, MPI_THREAD_SERIALIZED, &support);
  if (support < MPI_THREAD_SERIALIZED)
    channel_abort("this MPI library does not support threads");
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  return (Channel){(unsigned)rank, (unsigned)ranks, .last_message = clock_seconds()};
}

static void reap_sent(Channel *channel) {
  for (Sending **link = &channel->sending; *link;) {
    Sending *sending = *link;
    int done = 0;
    MPI_Test(&sending->request, &done, MPI_STATUS_IGNORE);
    if (done) {
      *link = sending->next;
      free(sending);
    } else {
      link = &sending->next;
    }
  }
}

void channel_close(Channel *channel) {
  for (reap_sent(channel); channel->sending; reap_sent(channel))
    channel_nap(channel->last_message);
  MPI_Finalize();
}

void channel_abort(const char *message) {
  fprintf(stderr, "sigtau-mpi: %s\n", message);
  MPI_Abort(MPI_COMM_WORLD, EXIT_FAILURE);
  abort();
}

static void send_bytes(Channel *channel, unsigned rank, Tag tag, const void *bytes, size_t size) {
  Sending *sending = malloc(sizeof(Sending) + size);
  if (!sending)
    channel_abort("there is no memory to send a message");
  if (size)
    memcpy(sending->bytes, bytes, size);
  MPI_Isend(sending->bytes, (int)size, MPI_BYTE, (int)rank, tag, MPI_COMM_WORLD, &sending->request);
  sending->next = channel->sending;
  channel->sending = sending;
  channel->last_message = clock_seconds();
}

void channel_send(Channel *channel, unsigned rank, Tag tag, const Packet *packet) {
  const size_t size = packet ? packet->bytes.size : 0;
  if (size <= FRAGMENT_SIZE) {
    send_bytes(channel, rank, tag, packet ? packet->bytes.data : NULL, size);
    return;
  }
  send_bytes(channel, rank, TAG_LONG, &size, sizeof size);
  for (size_t at = 0; at < size; at += FRAGMENT_SIZE)
    send_bytes(channel, rank, tag, packet->bytes.data + at, MIN(size - at, FRAGMENT_SIZE));
}

static bool probe(Tag tag, MPI_Status *status) {
  int found = 0;
  /* A probe that finds nothing may bring in what the next one finds. */
  for (int probes = 0; probes < 2 && !found; probes++)
    MPI_Iprobe(MPI_ANY_SOURCE, tag == TAG_ANY ? MPI_ANY_TAG : tag, MPI_COMM_WORLD, &found, status);
  return found;
}

/* Room comes before the first fragment is taken, so after a failure the message still waits. */
static Envelope receive_bytes(Packet *packet, int rank, int tag, size_t size) {
  RESIZE(packet->ctx, packet->bytes, size);
  MPI_Status status;
  size_t at = 0;
  do {
    MPI_Recv(size ? packet->bytes.data + at : NULL, (int)MIN(size - at, FRAGMENT_SIZE), MPI_BYTE,
             rank, tag, MPI_COMM_WORLD, &status);
    at += FRAGMENT_SIZE;
  } while (at < size);
  packet->reading = true;
  packet->place = 0;
  return (Envelope){(unsigned)rank, (Tag)status.MPI_TAG};
}

bool channel_receive(Channel *channel, Tag tag, Packet *packet, Envelope *envelope) {
  reap_sent(channel);
  MPI_Status status;
  const bool announced = tag == TAG_ANY && channel->long_size;
  if (!announced && !probe(tag, &status))
    return false;
  if (!announced && status.MPI_TAG == TAG_LONG) {
    channel->long_rank = status.MPI_SOURCE;
    MPI_Recv(&channel->long_size, sizeof channel->long_size, MPI_BYTE, channel->long_rank, TAG_LONG,
             MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  if (tag == TAG_ANY && channel->long_size) {
    *envelope = receive_bytes(packet, channel->long_rank, MPI_ANY_TAG, channel->long_size);
    channel->long_size = 0;
  } else {
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    *envelope = receive_bytes(packet, status.MPI_SOURCE, status.MPI_TAG, (size_t)size);
  }
  channel->last_message = clock_seconds();
  return true;
}

void channel_nap(double since) {
  const double waited = clock_seconds() - since;
  const double seconds = MIN(MAX(NAP_SHARE * waited, SHORTEST_NAP), LONGEST_NAP);
  nanosleep(&(struct timespec){0, (long)(seconds * 1e9)}, NULL);
}
