/* Tells a format from the start of the content. It looks ahead in the window and consumes nothing.
 */
#ifndef SIGTAU_FORMAT_RECOGNIZE_H
#define SIGTAU_FORMAT_RECOGNIZE_H

#include "io/stream.h"

typedef enum NetworkKind { NETWORK_EDGE_LIST, NETWORK_DIMACS, NETWORK_METIS } NetworkKind;

/* The format's name. Fails with STATUS_INPUT if the content could be of several. */
const char *recognize_format(Stream *stream);
/* The extension decides where it can. */
NetworkKind recognize_network(Stream *stream);

#endif
