/* Turns text as people save it into the clean UTF-8 that `stream.h` promises. */
#ifndef SIGTAU_IO_DECODE_H
#define SIGTAU_IO_DECODE_H

#include "io/source.h"

enum { LONGEST_CHARACTER = 4 };

typedef struct Decoder {
  Source *source;
  unsigned unit; /* Bytes in a code unit: 1, 2 or 4. */
  bool big_endian;
  bool after_return; /* A line feed now would end a line that has been ended. */
  const char *fault; /* What keeps the text from going on, once that is reached. */
} Decoder;

/* Tells the encoding from a byte-order mark, or else from the zeros in the first characters. */
Decoder decoder_new(Source *source);
/* Writes whole characters into at least LONGEST_CHARACTER bytes of room, and returns their length,
 * which is 0 only at the end or at a fault. */
size_t decode(Decoder *decoder, char *into, size_t room);
/* The bytes of the text's first character if it is no line end and is decoded as itself, or 0. */
size_t verbatim_length(const char *text);
/* Writes the character in at most LONGEST_CHARACTER bytes, and returns how many. */
size_t encode_utf8(uint32_t code, char *into);

#endif
