/* Solution files with a name and a value on each line. Their solvers may leave out the zeros. */
#include "format/solution/readers.h"

enum { SAMPLE_SIZE = 1 << 16 };

/* With the whole line in the window, its words last until the next line is looked at. */
static Word peek_line(Stream *stream) {
  return peek_while(stream, is_in_line);
}

static bool begins(Word line, const char *text) {
  return line.length >= strlen(text) && strncmp(line.text, text, strlen(text)) == 0;
}

static bool holds(Word line, const char *text) {
  for (; line.length; line.text++, line.length--)
    if (begins(line, text))
      return true;
  return false;
}

/* Takes the first word off a line. */
static Word split_word(Word *line) {
  const char *end = line->text + line->length;
  const char *at = line->text;
  while (at < end && is_blank(*at))
    at++;
  const char *start = at;
  while (at < end && !is_blank(*at))
    at++;
  *line = (Word){at, (size_t)(end - at)};
  return (Word){start, (size_t)(at - start)};
}

/* The value is the first number after the first word, so a name may hold spaces. What follows it
 * is a remark, such as SCIP's `(obj:5)` or CBC's reduced cost. */
static void read_entry(Assignment *assignment) {
  Stream *stream = assignment->stream;
  skip_blanks(stream);
  const Position position = stream_position(stream);
  Word rest = peek_line(stream);
  Word name = split_word(&rest);
  Word value = split_word(&rest);
  for (; value.length && !is_decimal(value); value = split_word(&rest))
    name.length = (size_t)(value.text + value.length - name.text);
  if (!value.length)
    fail_expected(stream, "a name and a value");
  assignment_give_entry(assignment, name, value, position);
  skip_line(stream);
}

static _Noreturn void fail_without_solution(Stream *stream) {
  stream_fail(stream, stream_position(stream), "the file says that it holds no solution");
}

/* Gurobi's, SCIP's and MIPLIB's. */
static bool is_heading(Word line) {
  return begins(line, "solution status:") || begins(line, "objective value:") ||
         begins(line, "=obj=") || begins(line, "# Objective value") ||
         begins(line, "# Solution for") || begins(line, "# MIP start");
}

static void read_plain(Assignment *assignment) {
  Stream *stream = assignment->stream;
  while (skip_comments(stream, "#") != END_OF_INPUT) {
    const Word line = peek_line(stream);
    if (begins(line, "no solution available") || begins(line, "=infeas="))
      fail_without_solution(stream);
    if (is_heading(line))
      skip_line(stream);
    else
      read_entry(assignment);
  }
}

/* `# Columns N` announces the entries, with a minus sign if the zeros are left out. */
static void read_highs(Assignment *assignment) {
  Stream *stream = assignment->stream;
  while (!accept_text(stream, "# Columns")) {
    if (stream_peek(stream) == END_OF_INPUT || accept_word(stream, "none"))
      fail_without_solution(stream);
    skip_line(stream);
  }
  stream->at += skip_blanks(stream) == '-';
  uint64_t entries = read_count(stream, "the number of columns");
  for (skip_line(stream); entries; entries--)
    read_entry(assignment);
}

/* Each entry starts with its index, after `**` if it is out of bounds. If the rows are there, they
 * come first, and the indices then start again. */
static void read_cbc(Assignment *assignment) {
  Stream *stream = assignment->stream;
  skip_line(stream);
  for (uint64_t next = 0; skip_space(stream) != END_OF_INPUT;) {
    accept_text(stream, "**");
    const uint64_t index = read_count(stream, "the index of a column");
    if (index < next) {
      assignment->round++;
      assignment->strangers = 0;
    }
    next = index + 1;
    read_entry(assignment);
  }
}

/* With no heading: whether the input starts with nothing but pairs, and names some variable. A `v`
 * line may look like a pair, and is one only where the problem has a variable `v`. */
static bool starts_with_pairs(Stream *stream, const Problem *problem) {
  const bool has_more = stream_fill(stream, SAMPLE_SIZE);
  const char *end = has_more ? stream->at + SAMPLE_SIZE : stream->end;
  bool names_variable = false;
  for (const char *at = stream->at; at < end;) {
    Word line = {at, strcspn(at, "\n")};
    at += line.length + 1;
    const Word name = split_word(&line);
    if (!name.length || name.text[0] == '#' || (has_more && at > end))
      continue;
    UserVariable variable;
    const bool known = find_user_variable(problem, name, &variable);
    if (!is_decimal(split_word(&line)) || split_word(&line).length ||
        (word_is(name, "v") && !known))
      return false;
    names_variable |= known;
  }
  return names_variable;
}

bool accept_solution_table(Assignment *assignment) {
  Stream *stream = assignment->stream;
  const Word first = peek_line(stream);
  if (begins(first, "Model status"))
    read_highs(assignment);
  else if (holds(first, " - objective value") && !begins(first, "c "))
    read_cbc(assignment);
  else if (is_heading(first) || starts_with_pairs(stream, assignment->problem))
    read_plain(assignment);
  else
    return false;
  assignment->omits_zeros = true;
  return true;
}
