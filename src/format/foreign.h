/* Formats that users try and that we do not read. Naming them says more than a syntax error. */
#ifndef SIGTAU_FORMAT_FOREIGN_H
#define SIGTAU_FORMAT_FOREIGN_H

#include "io/stream.h"

/* Fails with STATUS_INPUT if the input starts as one of them does, and consumes nothing. Unless we
 * go `by_content` alone, only a start that none of our formats could have counts. */
void refuse_foreign_format(Stream *stream, bool by_content);

#endif
