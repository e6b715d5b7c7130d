#include "formula/spelling.h"

#include <string.h>
#include <strings.h>

typedef struct Spelling {
  const char *text;
  TokenKind kind;
} Spelling;

/* A symbol comes before those that it starts with. */
static const Spelling symbols[] = {
    {"(", TOKEN_OPEN},     {")", TOKEN_CLOSE},     {"~", TOKEN_NOT},     {"&&", TOKEN_AND},
    {"&", TOKEN_AND},      {"||", TOKEN_OR},       {"|", TOKEN_OR},      {"+", TOKEN_PLUS},
    {"->", TOKEN_IMPLIES}, {"-", TOKEN_MINUS},     {"**", TOKEN_POWER},  {"*", TOKEN_TIMES},
    {"^", TOKEN_POWER},    {"/", TOKEN_DIVIDE},    {"<->", TOKEN_IFF},   {"<=", TOKEN_AT_MOST},
    {"<", TOKEN_LESS},     {">=", TOKEN_AT_LEAST}, {">", TOKEN_GREATER}, {"==", TOKEN_EQUAL},
    {"=", TOKEN_EQUAL},    {"!=", TOKEN_UNEQUAL},  {"!", TOKEN_NOT},     {":=", TOKEN_ASSIGN},
    {":", TOKEN_COLON},    {";", TOKEN_SEMICOLON}, {",", TOKEN_COMMA},   {"¬", TOKEN_NOT},
    {"∧", TOKEN_AND},      {"∨", TOKEN_OR},        {"≤", TOKEN_AT_MOST}, {"≥", TOKEN_AT_LEAST},
    {"≠", TOKEN_UNEQUAL},  {"×", TOKEN_TIMES},     {"·", TOKEN_TIMES},   {"⋅", TOKEN_TIMES},
    {"⊕", TOKEN_XOR},      {"→", TOKEN_IMPLIES},   {"↔", TOKEN_IFF},     {"..", TOKEN_DOTS},
};

static const Spelling words[] = {
    {"not", TOKEN_NOT},
    {"and", TOKEN_AND},
    {"xor", TOKEN_XOR},
    {"or", TOKEN_OR},
    {"forbid", TOKEN_FORBID},
    {"require", TOKEN_REQUIRE},
    {"minimize", TOKEN_MINIMIZE},
    {"minimise", TOKEN_MINIMIZE},
    {"maximize", TOKEN_MAXIMIZE},
    {"maximise", TOKEN_MAXIMIZE},
    {"variables", TOKEN_VARIABLES},
};

/* The code points past ASCII that are no letters: the blocks of punctuation and symbols. */
static const uint32_t non_letters[][2] = {
    {0x80, 0xa9},     {0xab, 0xb4},     {0xb6, 0xb9},     {0xbb, 0xbf},       {0xd7, 0xd7},
    {0xf7, 0xf7},     {0x2000, 0x200b}, {0x200e, 0x207f}, {0x208a, 0x208f},   {0x20a0, 0x20cf},
    {0x2150, 0x2bff}, {0x2e00, 0x2e7f}, {0x3000, 0x3004}, {0x3008, 0x3020},   {0xfe10, 0xfe6f},
    {0xfeff, 0xff20}, {0xff5b, 0xff65}, {0xffe0, 0xffff}, {0x1f000, 0x1fbff},
};

size_t formula_name_character(const char *text) {
  const unsigned char *bytes = (const unsigned char *)text;
  if (bytes[0] < 0x80)
    return is_letter(bytes[0]) || is_digit(bytes[0]) || bytes[0] == '_';
  const size_t length = (size_t)1 + (bytes[0] >= 0xc2) + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
  uint32_t code = bytes[0] & (0x7fU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((bytes[i] & 0xc0) != 0x80)
      return 0;
    code = code << 6 | (bytes[i] & 0x3fU);
  }
  for (size_t i = 0; i < LENGTH(non_letters); i++)
    if (code >= non_letters[i][0] && code <= non_letters[i][1])
      return 0;
  return length > 1 ? length : 0;
}

/* These scanners return the length of what starts a text. Each looks at most a few bytes past that,
 * or as far as `reach` says, so a caller can tell if the window was long enough. */
static size_t scan_name(const char *text, size_t *reach) {
  size_t length = 0;
  size_t step = 0;
  while ((step = formula_name_character(text + length)))
    length += step;
  size_t at = length;
  while (length && text[at] == '[') {
    at++;
    while ((step = text[at] == ',' || text[at] == '-' ? 1 : formula_name_character(text + at)))
      at += step;
    if (text[at] != ']' || at == length + 1)
      break;
    length = ++at;
  }
  *reach = at;
  return length;
}

static size_t scan_number(const char *text) {
  size_t length = scan_digits(text);
  if (text[length] == '.' && text[length + 1] != '.')
    length += 1 + scan_digits(text + length + 1);
  if (text[length] == 'e' || text[length] == 'E') {
    const size_t start = length + 1 + (text[length + 1] == '+' || text[length + 1] == '-');
    if (is_digit(text[start]))
      length = start + scan_digits(text + start);
  }
  return length;
}

/* Up to the closing quote, or to the line's end if there is none. */
static size_t scan_quoted(const char *text) {
  size_t length = 1;
  while (text[length] && text[length] != '"' && text[length] != '\n')
    length += text[length] == '\\' && text[length + 1] ? 2 : 1;
  return length;
}

static TokenKind word_kind(const char *text, size_t length) {
  for (size_t i = 0; i < LENGTH(words); i++)
    if ((text[0] | 0x20) == words[i].text[0] && strlen(words[i].text) == length &&
        strncasecmp(text, words[i].text, length) == 0)
      return words[i].kind;
  return TOKEN_NAME;
}

TokenKind formula_classify(const char *text, size_t *length, size_t *reach) {
  if (is_digit(text[0]) || (text[0] == '.' && is_digit(text[1]))) {
    *reach = *length = scan_number(text);
    return TOKEN_NUMBER;
  }
  if (text[0] == '"') {
    *reach = *length = scan_quoted(text);
    return TOKEN_NAME;
  }
  *length = scan_name(text, reach);
  if (*length)
    return word_kind(text, *length);
  for (size_t i = 0; i < LENGTH(symbols); i++) {
    if (text[0] != symbols[i].text[0])
      continue;
    *length = strlen(symbols[i].text);
    if (strncmp(text, symbols[i].text, *length) == 0)
      return symbols[i].kind;
  }
  for (*length = text[0] != 0; (text[*length] & 0xc0) == 0x80;)
    ++*length;
  return text[0] ? TOKEN_STRAY : TOKEN_END;
}

bool formula_name_is_plain(const char *name) {
  size_t length = 0;
  size_t reach = 0;
  return name[0] != '"' && formula_classify(name, &length, &reach) == TOKEN_NAME && !name[length] &&
         strcmp(name, "Y") != 0 && strcmp(name, "O") != 0;
}
