#include "io/decode.h"

#include <string.h>

enum {
  DROPPED = 0,
  NOT_A_CHARACTER = 0x110000,
  HIGH_SURROGATE = 0xd800,
  LOW_SURROGATE = 0xdc00,
  PAST_SURROGATES = 0xe000,
  PLAIN_RUN = 64,
};

Decoder decoder_new(Source *source) {
  Decoder decoder = {.source = source, .unit = 1};
  source_fill(source, LONGEST_CHARACTER);
  unsigned char head[LONGEST_CHARACTER] = {' ', ' ', ' ', ' '};
  memcpy(head, source->at, MIN(source_size(source), sizeof head));
  const bool little_mark = head[0] == 0xff && head[1] == 0xfe;
  const bool big_mark = head[0] == 0xfe && head[1] == 0xff;
  if ((!head[0] && !head[1] && head[3]) || (head[0] && !head[2] && !head[3]))
    decoder.unit = 4;
  else if (little_mark || big_mark || (!head[0] && !head[2]) || (!head[1] && !head[3]))
    decoder.unit = 2;
  decoder.big_endian = big_mark || !head[0];
  return decoder;
}

static bool is_character(uint32_t code) {
  return code < HIGH_SURROGATE || (code >= PAST_SURROGATES && code < NOT_A_CHARACTER);
}

/* Latin-1, with the characters that Windows puts in place of its unused controls. */
static uint32_t from_code_page(unsigned char byte) {
  static const uint16_t windows[32] = {
      0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
      0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
      0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178};
  return byte >= 0x80 && byte < 0xa0 ? windows[byte - 0x80] : byte;
}

/* A byte that starts no valid UTF-8 sequence is a character of the code page. */
static uint32_t next_narrow(Source *source) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char lead = *source->at;
  const size_t length = (size_t)1 + (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
  bool valid = length > 1 && lead < 0xf8 && source_fill(source, length);
  uint32_t code = lead & (0x7fU >> length);
  for (size_t i = 1; valid && i < length; i++) {
    valid = (source->at[i] & 0xc0) == 0x80;
    code = code << 6 | (source->at[i] & 0x3fU);
  }
  valid = valid && code >= least[length] && is_character(code);
  source->at += valid ? length : 1;
  return valid ? code : from_code_page(lead);
}

static uint32_t next_unit(Decoder *decoder) {
  Source *source = decoder->source;
  if (!source_fill(source, decoder->unit))
    return NOT_A_CHARACTER;
  uint32_t unit = 0;
  for (unsigned i = 0; i < decoder->unit; i++)
    unit = unit << 8 | source->at[decoder->big_endian ? i : decoder->unit - 1 - i];
  source->at += decoder->unit;
  return unit;
}

static uint32_t next_wide(Decoder *decoder) {
  const uint32_t first = next_unit(decoder);
  if (decoder->unit != 2 || first < HIGH_SURROGATE || first >= LOW_SURROGATE)
    return first;
  const uint32_t second = next_unit(decoder);
  if (second < LOW_SURROGATE || second >= PAST_SURROGATES)
    return NOT_A_CHARACTER;
  return 0x10000 + ((first - HIGH_SURROGATE) << 10) + (second - LOW_SURROGATE);
}

/* The plain character that a typographic one stands for. */
static uint32_t plain_form(uint32_t code) {
  if (code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029)
    return '\n';
  if (code == '\v' || code == '\f' || code == 0xa0 || (code >= 0x2000 && code <= 0x200a) ||
      code == 0x202f || code == 0x205f || code == 0x3000)
    return ' ';
  if (code == 0x2212 || (code >= 0x2010 && code <= 0x2014) || code == 0xfe63 || code == 0xff0d)
    return '-';
  /* Marks of byte order and of direction, spaces of no width, and the end-of-file mark of DOS. */
  if (code == 0xfeff || code == 0x200b || code == 0x200e || code == 0x200f || code == 0x2060 ||
      code == 0x1a)
    return DROPPED;
  return code;
}

size_t verbatim_length(const char *text) {
  const unsigned char *start = (const unsigned char *)text;
  Source source = {.at = start, .end = start + strnlen(text, LONGEST_CHARACTER), .exhausted = true};
  const uint32_t code = next_narrow(&source);
  const size_t length = (size_t)(source.at - start);
  const bool is_utf8 = length > 1 || *start < 0x80;
  return is_utf8 && code && code != '\n' && plain_form(code) == code ? length : 0;
}

size_t encode_utf8(uint32_t code, char *into) {
  static const unsigned char lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
  const size_t length = (size_t)1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
  for (size_t i = length - 1; i > 0; i--, code >>= 6)
    into[i] = (char)(0x80 | (code & 0x3f));
  into[0] = (char)(lead[length] | code);
  return length;
}

static size_t decode_character(Decoder *decoder, char *into) {
  const uint32_t code = decoder->unit == 1 ? next_narrow(decoder->source) : next_wide(decoder);
  if (code == 0)
    decoder->fault = "found a NUL byte; expected text";
  else if (!is_character(code))
    decoder->fault = "the UTF-16 or UTF-32 text is damaged or cut short";
  const uint32_t plain = plain_form(code);
  const bool repeats_line_end = decoder->after_return && code == '\n';
  decoder->after_return = code == '\r';
  return decoder->fault || plain == DROPPED || repeats_line_end ? 0 : encode_utf8(plain, into);
}

static inline bool is_plain(unsigned char byte) {
  return ((unsigned char)(byte - ' ') < 0x80 - ' ') | (byte == '\n') | (byte == '\t');
}

/* The length of the prefix that needs no change. The inner loop compiles to vector instructions. */
static size_t plain_length(const unsigned char *bytes, size_t size) {
  size_t length = 0;
  for (; length + PLAIN_RUN <= size; length += PLAIN_RUN) {
    unsigned char plain = 0;
    for (size_t i = 0; i < PLAIN_RUN; i++)
      plain += is_plain(bytes[length + i]);
    if (plain != PLAIN_RUN)
      break;
  }
  while (length < size && is_plain(bytes[length]))
    length++;
  return length;
}

size_t decode(Decoder *decoder, char *into, size_t room) {
  Source *source = decoder->source;
  size_t size = 0;
  while (size + LONGEST_CHARACTER <= room && !decoder->fault) {
    if (!source_size(source) && (size || !source_fill(source, 1)))
      break;
    const size_t plain = decoder->unit == 1 && !decoder->after_return
                             ? plain_length(source->at, MIN(source_size(source), room - size))
                             : 0;
    if (plain) {
      memcpy(into + size, source->at, plain);
      source->at += plain;
      size += plain;
    } else {
      size += decode_character(decoder, into + size);
      spend(source->ctx, 4);
    }
  }
  return size;
}
