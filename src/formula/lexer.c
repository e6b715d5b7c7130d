#include "formula/lexer.h"

#include <strings.h>

enum {
  QUICK_WINDOW = 32, /* More bytes than any token of the quick path has. */
  WORD_DIGITS = 18,
  SUFFIX_DIGITS = 9,
  LOOKAHEAD = 256,
  QUOTED_BYTES = 40, /* Of a token, in a message. */
};

#define DEFINE "define"
#define INTEGER "integer"

static const char *skip_blanks(const char *text) {
  while (is_space(*text))
    text++;
  return text;
}

/* What follows the current token, past blanks. */
static const char *look_ahead(const FormulaLexer *lexer) {
  stream_fill(lexer->stream, lexer->length + LOOKAHEAD);
  return skip_blanks(lexer->stream->at + lexer->length);
}

static bool is_word(const char *text, size_t length, const char *word) {
  return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

/* A token that lies ahead, by its place in the window. */
typedef struct Sighting {
  size_t start;
  size_t length;
  TokenKind kind;
} Sighting;

/* Finds the token after that one, and widens the window as far as that needs. */
static Sighting sight_next(Stream *stream, Sighting token) {
  size_t start = token.start + token.length;
  for (bool comment = false; stream_fill(stream, start + 1); start++) {
    comment = stream->at[start] == '#' || (comment && stream->at[start] != '\n');
    if (!comment && !is_space(stream->at[start]))
      break;
  }
  token.start = start;
  size_t reach = 0;
  for (bool more = true; more;) {
    more = stream_fill(stream, start + 2 * (reach + QUICK_WINDOW));
    token.kind = formula_classify(stream->at + start, &token.length, &reach);
    more = more && start + reach + QUICK_WINDOW > (size_t)(stream->end - stream->at);
  }
  token.length += stream->at[start] == '"' && stream->at[start + token.length] == '"';
  spend(stream->ctx, 50);
  return token;
}

static bool sights_word(const Stream *stream, Sighting token, const char *word) {
  return is_word(stream->at + token.start, token.length, word);
}

/* `integer` is a keyword only before names, `in` and `LOW..`, so it remains free as a name. */
static bool starts_integers(Stream *stream, Sighting token) {
  if (!sights_word(stream, token, INTEGER))
    return false;
  token = sight_next(stream, token);
  if (token.kind == TOKEN_COLON)
    token = sight_next(stream, token);
  size_t names = 0;
  bool after_in = false;
  for (; token.kind == TOKEN_NAME || token.kind == TOKEN_COMMA; token = sight_next(stream, token)) {
    if (sights_word(stream, token, INTEGER))
      return false;
    after_in = names++ && sights_word(stream, token, "in");
  }
  while (after_in && token.kind != TOKEN_NAME &&
         (token.kind <= TOKEN_MINUS || token.kind == TOKEN_CLOSE))
    token = sight_next(stream, token);
  return after_in && token.kind == TOKEN_DOTS;
}

/* `define` is a keyword only before a name and `:=`, so it remains free as a name. */
static bool starts_definition(const char *text) {
  if (strncasecmp(text, DEFINE, strlen(DEFINE)) != 0 ||
      formula_name_character(text + strlen(DEFINE)))
    return false;
  text = skip_blanks(text + strlen(DEFINE));
  text = skip_blanks(text + (*text == ':'));
  size_t length = 0;
  size_t reach = 0;
  if (formula_classify(text, &length, &reach) != TOKEN_NAME)
    return false;
  length += text[0] == '"' && text[length] == '"';
  return strncmp(skip_blanks(text + length), ":=", 2) == 0;
}

/* After a number, `Y` may also be a variable that it multiplies. What follows decides. */
static bool operator_is_due(const FormulaLexer *lexer) {
  if (lexer->previous != TOKEN_NUMBER)
    return !lexer->listing && (lexer->previous == TOKEN_NAME || lexer->previous == TOKEN_CLOSE);
  size_t length = 0;
  size_t reach = 0;
  const char *next = look_ahead(lexer);
  if (formula_classify(next, &length, &reach) > TOKEN_NOT || starts_definition(next))
    return false;
  const Sighting sighting = {(size_t)(next - lexer->stream->at), length, TOKEN_NAME};
  return !starts_integers(lexer->stream, sighting);
}

static _Noreturn void fail_here(const FormulaLexer *lexer, const char *message) {
  formula_fail(lexer, stream_position(lexer->stream), message);
}

static void read_quoted(FormulaLexer *lexer) {
  const char *text = lexer->stream->at;
  if (text[lexer->length] != '"')
    fail_here(lexer, "found a name with no closing quote");
  lexer->unquoted.size = 0;
  for (size_t i = 1; i < lexer->length; i++) {
    int byte = (unsigned char)text[i];
    if (byte == '\\' && (text[i + 1] == '"' || text[i + 1] == '\\')) {
      byte = (unsigned char)text[++i];
    } else if (escaped_byte(text + i) >= 0) {
      byte = escaped_byte(text + i);
      i += 3;
    }
    if (!byte)
      fail_here(lexer, "found a name with the character 0");
    PUSH(lexer->ctx, lexer->unquoted, (char)byte);
  }
  lexer->length++;
  lexer->name =
      (NameToken){lexer->unquoted.size ? lexer->unquoted.data : "", lexer->unquoted.size, 0, 0};
}

static void read_name(FormulaLexer *lexer) {
  const char first = *lexer->stream->at;
  if (first == '"') {
    read_quoted(lexer);
    return;
  }
  if (lexer->length == 1 && (first == 'Y' || first == 'O') && operator_is_due(lexer))
    lexer->kind = first == 'Y' ? TOKEN_AND : TOKEN_OR;
  if (lexer->length == strlen(DEFINE) && (first | 0x20) == DEFINE[0]) {
    look_ahead(lexer);
    if (starts_definition(lexer->stream->at))
      lexer->kind = TOKEN_DEFINE;
  }
  if (starts_integers(lexer->stream, (Sighting){0, lexer->length, TOKEN_NAME}))
    lexer->kind = TOKEN_INTEGER;
  lexer->name = (NameToken){lexer->stream->at, lexer->length, 0, 0};
}

static void read_number(FormulaLexer *lexer) {
  const char *text = lexer->stream->at;
  if (text[lexer->length] == '_' && is_digit(text[lexer->length + 1]))
    fail_here(lexer, "found a number with '_' in it, expected digits alone");
  if (!ratio_parse(lexer->ctx, &lexer->number, text, lexer->length))
    fail_here(lexer, format_text(lexer->ctx, "found an exponent past the limit of %d",
                                 RATIO_MAX_EXPONENT));
}

/* Moves past blanks and comments. Returns whether a line ends among them. */
static bool skip_space(Stream *stream) {
  bool comment = false;
  bool new_line = false;
  for (int byte = stream_peek(stream); byte != END_OF_INPUT; byte = stream_peek(stream)) {
    comment = byte == '#' || (comment && byte != '\n');
    if (!comment && !is_space(byte))
      break;
    new_line |= byte == '\n';
    stream->at++;
  }
  return new_line;
}

static void read_any(FormulaLexer *lexer) {
  Stream *stream = lexer->stream;
  lexer->ending = stream_fill(stream, LOOKAHEAD) ? (Position){0} : stream_position(stream);
  lexer->starts_line = skip_space(stream);
  size_t reach = 0;
  for (bool more = true; more;) {
    more = stream_fill(stream, 2 * (reach + QUICK_WINDOW));
    lexer->kind = formula_classify(stream->at, &lexer->length, &reach);
    more = more && reach + QUICK_WINDOW > (size_t)(stream->end - stream->at);
  }
  if (lexer->kind == TOKEN_NAME)
    read_name(lexer);
  else if (lexer->kind == TOKEN_NUMBER)
    read_number(lexer);
  spend(lexer->ctx, 30 + (Work)lexer->length);
}

static inline bool ends_word(char byte) {
  return byte == ' ' || byte == '*' || byte == '\n' || byte == ')' || byte == '+' || byte == '&';
}

/* Reads up to `most` digits onto `value`, and returns their end. */
static inline const char *read_digits(const char *text, ptrdiff_t most, int64_t *value) {
  const char *end = text + most;
  for (; text < end && is_digit(*text); text++)
    *value = 10 * *value + (*text - '0');
  return text;
}

static inline bool scan_numbered_name(const char *text, NameToken *name) {
  int64_t number = 0;
  const char *end = read_digits(text + 1, SUFFIX_DIGITS, &number);
  *name = (NameToken){text, (size_t)(end - text), text[0], (size_t)number};
  return ends_word(*end) && end > text + 1 && (text[1] != '0' || end == text + 2);
}

/* A name such as `x12`, `site_3` or `x[3][4]`. No keyword ends in a digit or a bracket. */
static inline bool scan_short_name(const char *text, NameToken *name) {
  if (scan_numbered_name(text, name))
    return true;
  const char *end = text + name->length;
  while (is_letter(*end) || is_digit(*end) || *end == '_')
    end++;
  while (end[0] == '[' && is_digit(end[1])) {
    end += 1 + scan_digits(end + 1);
    if (*end++ != ']')
      return false;
  }
  *name = (NameToken){text, (size_t)(end - text), 0, 0};
  return ends_word(*end) && (is_digit(end[-1]) || end[-1] == ']');
}

static inline bool read_short_name(FormulaLexer *lexer, const char *text) {
  if (!scan_short_name(text, &lexer->name))
    return false;
  lexer->kind = TOKEN_NAME;
  lexer->length = lexer->name.length;
  return true;
}

static inline bool read_short_number(FormulaLexer *lexer, const char *text) {
  int64_t numerator = 0;
  int64_t denominator = 1;
  const char *end = read_digits(text, WORD_DIGITS, &numerator);
  if (*end == '.') {
    const char *point = end;
    end = read_digits(point + 1, WORD_DIGITS - (point - text), &numerator);
    while (++point < end)
      denominator *= 10;
  }
  if (!ends_word(*end))
    return false;
  lexer->kind = TOKEN_NUMBER;
  lexer->length = (size_t)(end - text);
  int_set(lexer->ctx, &lexer->number.numerator, SMALL(numerator));
  int_set(lexer->ctx, &lexer->number.denominator, SMALL(denominator));
  return true;
}

/* The tokens that large files are made of. Returns false for any other. */
static inline bool read_quickly(FormulaLexer *lexer, const char *text) {
  static const uint8_t operators[128] = {
      ['*'] = TOKEN_TIMES, ['+'] = TOKEN_PLUS, ['-'] = TOKEN_MINUS, ['&'] = TOKEN_AND,
      ['|'] = TOKEN_OR,    ['~'] = TOKEN_NOT,  ['('] = TOKEN_OPEN,  [')'] = TOKEN_CLOSE,
  };
  if (is_letter(text[0]))
    return read_short_name(lexer, text);
  if (is_digit(text[0]))
    return read_short_number(lexer, text);
  const unsigned char first = (unsigned char)text[0];
  if (first >= LENGTH(operators) || !operators[first] || text[1] == text[0] || text[1] == '>')
    return false;
  lexer->kind = (TokenKind)operators[first];
  lexer->length = 1;
  return true;
}

void formula_advance(FormulaLexer *lexer) {
  Stream *stream = lexer->stream;
  const char *text = stream->at + lexer->length;
  lexer->starts_line = *text == '\n';
  text += lexer->starts_line;
  text += *text == ' ';
  lexer->previous = lexer->kind;
  if (stream->end - text >= QUICK_WINDOW && read_quickly(lexer, text)) {
    stream->at = text;
  } else {
    stream->at += lexer->length;
    read_any(lexer);
  }
}

/* Whether what follows a factor is surely no exponent. */
static inline bool ends_factor(const char *text) {
  if (text[0] == '*')
    return text[1] != '*';
  text += text[0] == '\n';
  return text[0] == ' ' && (text[1] == '+' || text[1] == '-');
}

size_t formula_take_factors(FormulaLexer *lexer, NameToken *names, size_t most) {
  Stream *stream = lexer->stream;
  size_t count = 0;
  for (const char *text = stream->at; count < most && stream->end - text >= QUICK_WINDOW; count++) {
    if (text[0] != '*' || !is_letter(text[1]) || !scan_short_name(text + 1, &names[count]))
      break;
    text += 1 + names[count].length;
    if (stream->end - text < QUICK_WINDOW || !ends_factor(text))
      break;
  }
  if (count) {
    stream->at = names[count - 1].text;
    lexer->length = names[count - 1].length;
    lexer->kind = TOKEN_NAME;
  }
  return count;
}

FormulaLexer formula_lexer(Context *ctx, Stream *stream) {
  FormulaLexer lexer = {.ctx = ctx, .stream = stream, .previous = TOKEN_END, .number = RATIO(0)};
  read_any(&lexer);
  return lexer;
}

bool formula_at_word(const FormulaLexer *lexer, const char *word) {
  return is_word(lexer->stream->at, lexer->length, word);
}

bool formula_at_label(FormulaLexer *lexer) {
  if (lexer->kind != TOKEN_NAME)
    return false;
  const char *next = look_ahead(lexer);
  if (*lexer->stream->at != '"')
    lexer->name.text = lexer->stream->at;
  return next[0] == ':' && next[1] != '=';
}

void formula_fail(const FormulaLexer *lexer, Position position, const char *message) {
  const char *excerpt = stream_excerpt(lexer->stream, position);
  if (*excerpt == '\n')
    excerpt = "";
  stream_fail(lexer->stream, position, "%s%s%s", message, *excerpt ? "\n" : "", excerpt);
}

void formula_unexpected(const FormulaLexer *lexer, const char *expected) {
  const char *text = lexer->stream->at;
  size_t shown = MIN(lexer->length, (size_t)QUOTED_BYTES);
  while (shown < lexer->length && (text[shown] & 0xc0) == 0x80)
    shown++;
  const char *found = "the end of the input";
  if (lexer->kind == TOKEN_STRAY && (unsigned char)*text < ' ')
    found = format_text(lexer->ctx, "the control character %d", *text);
  else if (lexer->kind != TOKEN_END)
    found =
        format_text(lexer->ctx, "'%.*s%s'", (int)shown, text, shown < lexer->length ? "..." : "");
  const bool ended = lexer->kind == TOKEN_END && lexer->ending.line;
  formula_fail(lexer, ended ? lexer->ending : stream_position(lexer->stream),
               format_text(lexer->ctx, "found %s, expected %s", found, expected));
}
