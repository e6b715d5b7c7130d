/* The classes of characters in a stream. Unlike those of <ctype.h>, they ignore the locale. */
#ifndef SIGTAU_IO_CHARACTERS_H
#define SIGTAU_IO_CHARACTERS_H

#include "io/stream.h"

static inline bool is_digit(int character) {
  return character >= '0' && character <= '9';
}

static inline bool is_letter(int character) {
  return (character | 0x20) >= 'a' && (character | 0x20) <= 'z';
}

static inline bool is_blank(int character) {
  return character == ' ' || character == '\t';
}

static inline bool is_space(int character) {
  return is_blank(character) || character == '\n';
}

static inline bool is_visible(int character) {
  return character > 0 && !is_space(character);
}

static inline bool is_in_line(int character) {
  return character && character != '\n';
}

static inline bool ends_line(int character) {
  return character == '\n' || character == END_OF_INPUT;
}

/* The value of a hexadecimal digit, or -1. */
static inline int hex_digit(int character) {
  if (is_digit(character))
    return character - '0';
  const int lower = character | 0x20;
  return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

/* The byte that the text's leading `\xNN` stands for, or -1 if there is none. */
static inline int escaped_byte(const char *text) {
  if (text[0] != '\\' || text[1] != 'x' || hex_digit(text[2]) < 0 || hex_digit(text[3]) < 0)
    return -1;
  return 16 * hex_digit(text[2]) + hex_digit(text[3]);
}

#endif
