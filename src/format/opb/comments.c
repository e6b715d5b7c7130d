#include "format/opb/comments.h"

typedef enum Unread { UNREAD_WEIGHTS, UNREAD_PROJECTION, UNREAD_FACTOR, UNREAD_NOTHING } Unread;

static bool is_header_key(int character) {
  return character == '#' || is_letter(character);
}

/* `#variable= 3 #constraint= 2 ...`, in any order. */
static void read_header(OpbComments *comments) {
  Stream *stream = comments->stream;
  while (skip_blanks(stream) == '#') {
    const Word key = peek_while(stream, is_header_key);
    const bool variables = word_is(key, "#variable");
    const bool constraints = word_is(key, "#constraint");
    stream->at += key.length;
    uint64_t count = 0;
    if (skip_blanks(stream) != '=' || !accept_text(stream, "=") ||
        !word_to_count(peek_word(stream), &count))
      break;
    if (variables) {
      comments->declared_variables = count;
      comments->header = stream_position(stream);
    } else if (constraints) {
      comments->declared_constraints = count;
    }
    while (!ends_line(skip_blanks(stream)) && *stream->at != '#')
      stream->at += peek_word(stream).length;
  }
}

/* `scale : -1` or `offset : -100`, after `Obj.`. */
static void read_rescaling(const OpbComments *comments) {
  Stream *stream = comments->stream;
  Problem *problem = comments->problem;
  const bool scale = accept_word(stream, "scale");
  if (!(scale || accept_word(stream, "offset")) || !accept_word(stream, ":"))
    return;
  const Word word = peek_word(stream);
  Ratio number = RATIO(0);
  if (word.length && ratio_parse(problem->ctx, &number, word.text, word.length))
    *(scale ? &problem->outer_scale : &problem->outer_offset) = number;
}

/* `"wood"`, after `constraint:`. */
static void read_name(OpbComments *comments) {
  Stream *stream = comments->stream;
  if (skip_blanks(stream) != '"')
    return;
  const Word rest = peek_while(stream, is_in_line);
  if (rest.length < 2 || rest.text[rest.length - 1] != '"')
    return;
  const uint32_t row = line_of((Position){stream_position(stream).line + 1, 1});
  const Word name = read_escaped(comments->ctx, stream, &comments->quoted);
  comments->next_origin = shared_origin(comments->ctx, &comments->named, comments->problem,
                                        name.text, name.length, row);
}

/* Whether the next word is `7`, `-7`, `x7` or `~x7`. */
static bool at_literal(Stream *stream) {
  Word word = peek_word(stream);
  for (const char *mark = "-~x"; *mark; mark++)
    if (word.length && word.text[0] == *mark)
      word = (Word){word.text + 1, word.length - 1};
  uint64_t number = 0;
  return word_to_count(word, &number);
}

/* The spellings of DIMACS files, and those of the notes that a conversion leaves. */
static Unread counting_comment(Stream *stream) {
  if (accept_text(stream, "weights of \""))
    return UNREAD_WEIGHTS;
  if (accept_text(stream, "the count is projected onto "))
    return UNREAD_PROJECTION;
  if (accept_text(stream, "MUST MULTIPLY BY ") ||
      accept_text(stream, "the count is multiplied by "))
    return UNREAD_FACTOR;
  accept_word(stream, "c");
  accept_word(stream, "p");
  if (accept_word(stream, "w weight"))
    return at_literal(stream) ? UNREAD_WEIGHTS : UNREAD_NOTHING;
  return accept_word(stream, "ind show") && at_literal(stream) ? UNREAD_PROJECTION : UNREAD_NOTHING;
}

static void caution_of_counting(OpbComments *comments) {
  static const char *const subjects[] = {"weights are", "a projection is", "a count's factor is"};
  const Position position = stream_position(comments->stream);
  const Unread unread = counting_comment(comments->stream);
  if (unread == UNREAD_NOTHING || comments->cautioned >> unread & 1)
    return;
  comments->cautioned |= 1U << unread;
  stream_caution(comments->stream, position,
                 "%s ignored in the comments of an OPB file, and read only from CNF",
                 subjects[unread]);
}

int read_opb_comments(OpbComments *comments, bool at_start) {
  Stream *stream = comments->stream;
  while (skip_space(stream) == '*') {
    stream->at++;
    if (skip_blanks(stream) == '#' && at_start)
      read_header(comments);
    else if (accept_text(stream, "Obj. "))
      read_rescaling(comments);
    else if (accept_text(stream, "constraint: "))
      read_name(comments);
    else
      caution_of_counting(comments);
    skip_line(stream);
  }
  return stream_peek(stream);
}
