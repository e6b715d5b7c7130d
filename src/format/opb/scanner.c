#include "format/opb/scanner.h"

int opb_next_token(OpbScanner *scanner) {
  int next = skip_blanks(scanner->stream);
  if (next == '\n') {
    next = read_opb_comments(&scanner->comments, false);
    scanner->line_breaks++;
    scanner->on_new_line = true;
  }
  return next;
}

static inline bool continues_name(int character) {
  return is_digit(character) || is_letter(character) || character == '_' || character >= 0x80 ||
         (character > ' ' && strchr("[]{}().,#$@'", character));
}

Word opb_peek_name(Stream *stream) {
  const int first = stream_peek(stream);
  if (!is_letter(first) && first != '_' && first != '$' && first != '@' && first < 0x80)
    return (Word){stream->at, 0};
  return before_relation_sign(peek_while(stream, continues_name));
}

static Var read_variable(OpbScanner *scanner, Word name) {
  Stream *stream = scanner->stream;
  const Var label = label_of(&scanner->labels, name);
  const char last = name.text[name.length - 1];
  const char next = name.text[name.length];
  if (last == ',' || last == '.' || next == ':')
    fail_expected(stream, next == ':' ? "a ';' before this label" : "a variable");
  if (next == '-' && is_letter(peek_ahead(stream, name.length + 1)))
    fail_expected(stream, "a space before a minus sign, or quotes around a name that holds one");
  stream->at += name.length;
  return label;
}

static bool accept_literal(OpbScanner *scanner, int next) {
  Stream *stream = scanner->stream;
  const bool negated = next == '~';
  if (negated) {
    stream->at++;
    next = skip_blanks(stream);
  }
  Var label = NO_VAR;
  const Word name = opb_peek_name(stream);
  if (name.length)
    label = read_variable(scanner, name);
  else if (next == '"')
    label = label_of(&scanner->labels, read_quoted(scanner->ctx, stream, &scanner->quoted));
  else if (negated)
    fail_expected(stream, "a variable after '~'");
  else
    return false;
  PUSH(scanner->ctx, scanner->factors, make_lit(label, negated));
  scanner->on_new_line = false;
  return true;
}

/* Returns whether the signs that come next, if any, make a minus. */
static bool read_signs(OpbScanner *scanner) {
  bool negative = false;
  for (int next = opb_next_token(scanner); next == '+' || next == '-';
       next = opb_next_token(scanner)) {
    negative ^= next == '-';
    scanner->stream->at++;
    scanner->on_new_line = false;
  }
  return negative;
}

static bool accept_term(OpbScanner *scanner) {
  Stream *stream = scanner->stream;
  int next = stream_peek(stream);
  const bool has_sign = next == '+' || next == '-';
  const bool negative = has_sign && read_signs(scanner);
  const bool has_number = starts_number(stream, stream_peek(stream));
  Ratio coef = has_number ? read_unsigned(scanner->ctx, stream) : RATIO(1);
  scanner->on_new_line = scanner->on_new_line && !has_number;
  scanner->factors.size = 0;
  bool starred = false;
  do {
    next = opb_next_token(scanner);
    starred = next == '*' && (has_number || scanner->factors.size);
    if (starred) {
      stream->at++;
      next = opb_next_token(scanner);
    }
  } while (accept_literal(scanner, next));
  if (starred)
    fail_expected(stream, "a variable after '*'");
  if (!has_number && !scanner->factors.size) {
    if (has_sign)
      fail_expected(stream, "a coefficient or a variable");
    return false;
  }
  if (!scanner->factors.size && is_digit(next))
    fail_expected(stream, "a variable or a sign after a number");
  if (negative)
    ratio_negate(scanner->ctx, &coef);
  sketch_add_term(&scanner->sketch, coef, SPAN(scanner->factors));
  return true;
}

Sum opb_read_sum(OpbScanner *scanner) {
  const size_t first = scanner->sketch.coefs.size;
  scanner->line_breaks = 0;
  scanner->on_new_line = false;
  scanner->term_after_break = SIZE_MAX;
  do {
    opb_next_token(scanner);
    if (scanner->on_new_line && scanner->line_breaks == 1) {
      scanner->term_after_break = scanner->sketch.coefs.size;
      scanner->after_break = stream_position(scanner->stream);
    }
  } while (accept_term(scanner));
  return sketch_sum_since(&scanner->sketch, first);
}

Ratio opb_read_signed(OpbScanner *scanner, const char *what) {
  const bool negative = read_signs(scanner);
  if (!starts_number(scanner->stream, stream_peek(scanner->stream)))
    fail_expected(scanner->stream, what);
  Ratio number = read_unsigned(scanner->ctx, scanner->stream);
  if (negative)
    ratio_negate(scanner->ctx, &number);
  return number;
}

static bool continues_label(int character) {
  return continues_name(character) || character == '-' || character == '^';
}

static bool is_sign_or_blank(int character) {
  return character == '+' || character == '-' || is_blank(character);
}

static bool is_among_literals(int character) {
  return continues_name(character) || character == '~' || is_blank(character);
}

static bool is_in_number(int character) {
  return is_digit(character) || character == '.';
}

/* Whether a variable stands at that offset, which makes the number before it a coefficient. */
static bool starts_factor(Stream *stream, size_t offset) {
  stream_fill(stream, offset + strlen("≥"));
  const Word start = {stream->at + offset, 1};
  return before_relation_sign(start).length && *start.text &&
         (continues_name((unsigned char)*start.text) || strchr("~*\"", *start.text));
}

size_t opb_label_length(Stream *stream) {
  const size_t length = *stream->at == '@' ? span_while(stream, 1, continues_label) : 0;
  if (length < 2 || !is_blank(stream->at[length]))
    return 0;
  const size_t next = span_while(stream, length, is_blank);
  const size_t number = span_while(stream, next, is_sign_or_blank);
  if (stream->at[next] == '[')
    return length;
  if (is_digit(stream->at[number])) {
    const size_t after = span_while(stream, span_while(stream, number, is_in_number), is_blank);
    return starts_factor(stream, after) ? length : 0;
  }
  const size_t arrow = span_while(stream, next, is_among_literals);
  stream_fill(stream, arrow + strlen("==>"));
  const bool reified = arrow > next && (!strncmp(stream->at + arrow, "==>", 3) ||
                                        !strncmp(stream->at + arrow, "<==", 3));
  return reified ? length : 0;
}
