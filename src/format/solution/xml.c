/* CPLEX's solutions and starts: `<variable name="x" index="0" value="1"/>`. Of several, it lists
 * the best first. */
#include "format/solution/readers.h"

static bool is_in_name(int character) {
  return is_letter(character) || is_digit(character);
}

static char read_character(Stream *stream) {
  static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"};
  static const char meanings[] = "&<>\"'";
  if (ends_line(stream_peek(stream)))
    fail_expected(stream, "the '\"' that closes the attribute");
  for (size_t i = 0; i < LENGTH(entities); i++)
    if (accept_text(stream, entities[i]))
      return meanings[i];
  return *stream->at++;
}

/* After the attribute's name. It keeps the value only if `text` is given. */
static void read_attribute(Context *ctx, Stream *stream, Text *text) {
  if (!accept_text(stream, "=\""))
    fail_expected(stream, "'=' and a value in quotes");
  while (!accept_text(stream, "\"")) {
    const char character = read_character(stream);
    if (text)
      PUSH(ctx, *text, character);
  }
}

static void read_variable(Assignment *assignment, Text *name, Text *value) {
  Stream *stream = assignment->stream;
  const Position position = stream_position(stream);
  name->size = value->size = 0;
  while (is_in_name(skip_space(stream))) {
    const Word key = peek_while(stream, is_in_name);
    Text *text = word_is(key, "name") ? name : NULL;
    stream->at += key.length;
    read_attribute(assignment->ctx, stream, word_is(key, "value") ? value : text);
  }
  if (!name->size || !value->size)
    stream_fail(stream, position, "this variable lacks its name or its value");
  assignment_give_entry(assignment, (Word){name->data, name->size},
                        (Word){value->data, value->size}, position);
}

static bool is_outside_tag(int character) {
  return character && character != '<';
}

void read_xml_solution(Assignment *assignment) {
  Stream *stream = assignment->stream;
  Text name = {0};
  Text value = {0};
  assignment->omits_zeros = true;
  while (skip_while(stream, is_outside_tag) != END_OF_INPUT) {
    if (accept_text(stream, "</variables>"))
      return;
    if (accept_text(stream, "<variable "))
      read_variable(assignment, &name, &value);
    else
      stream->at++;
  }
  fail_expected(stream, "the <variables> of a CPLEX solution, and their end");
}
