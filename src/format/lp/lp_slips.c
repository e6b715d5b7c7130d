#include "format/lp/lp_slips.h"

static bool is_declared(const Column *column) {
  return column->binary || column->integer;
}

/* The file says nothing of it, but for using it. */
static bool is_stray(const Column *column) {
  return !is_declared(column) && !column->stated[LOWER] && !column->stated[UPPER];
}

void note_keyword(Slips *slips, LpLexer *lexer) {
  const Var column = labels_find(&lexer->mip->labels, peek_name(lexer->stream));
  if (column != NO_VAR)
    PUSH(lexer->ctx, slips->namesakes, (Namesake){column, stream_position(lexer->stream)});
}

static void question_keywords(const Slips *slips, Mip *mip) {
  FOR_EACH (namesake, slips->namesakes) {
    if (is_declared(&mip->columns.data[namesake->column]))
      continue;
    stream_caution(mip->stream, namesake->position,
                   "'%s' is read as a keyword; if it is the variable of that name, indent it",
                   column_name(mip, namesake->column).text);
    return;
  }
}

static bool ends_in_separator(Word name) {
  return name.text[name.length - 1] == ';' || name.text[name.length - 1] == ',';
}

static bool has_lone_parenthesis(Word name) {
  return !strchr(name.text, '(') != !strchr(name.text, ')');
}

/* As `x/2` is, where there is a variable `x`. */
static bool is_quotient(const Mip *mip, Word name) {
  const char *slash = strchr(name.text, '/');
  return slash && is_digit(slash[1]) &&
         labels_find(&mip->labels, (Word){name.text, (size_t)(slash - name.text)}) != NO_VAR;
}

/* What the writer of such a name seems not to know, or NULL. */
static const char *lesson_of(const Mip *mip, Word name) {
  if (ends_in_separator(name))
    return "LP has no ';' or ',' between things";
  if (name.text[0] == '#' || name.text[0] == '%')
    return "a comment starts with '\\'";
  if (has_lone_parenthesis(name))
    return "parentheses do not group terms";
  return is_quotient(mip, name) ? "a variable cannot be divided" : NULL;
}

static void question_punctuation(Mip *mip) {
  for (Var column = 0; column < mip->columns.size; column++) {
    if (!is_stray(&mip->columns.data[column]))
      continue;
    const Word name = column_name(mip, column);
    const char *lesson = lesson_of(mip, name);
    if (lesson) {
      stream_caution(mip->stream, mip->columns.data[column].first,
                     "'%.*s' is read as the name of a continuous variable; %s", SHOWN(name),
                     lesson);
      return;
    }
  }
}

/* The name in lower case, and with no separator at its end. */
static Word simplified_name(Mip *mip, Var column, Text *text) {
  const Word name = column_name(mip, column);
  text->size = 0;
  for (size_t i = 0; i < name.length - (name.length > 1 && ends_in_separator(name)); i++)
    PUSH(mip->ctx, *text, (char)(is_letter(name.text[i]) ? name.text[i] | 0x20 : name.text[i]));
  spend(mip->ctx, 100);
  return (Word){text->data, text->size};
}

/* Whether they differ by at most one letter, or by the order of two. */
static bool is_typo_of(Word word, const char *keyword) {
  const char *a = word.text;
  const char *b = keyword;
  size_t a_left = word.length;
  size_t b_left = strlen(keyword);
  for (; a_left && b_left && *a == *b; a++, b++, a_left--, b_left--)
    continue;
  for (; a_left && b_left && a[a_left - 1] == b[b_left - 1]; a_left--, b_left--)
    continue;
  return MAX(a_left, b_left) <= 1 || (a_left == 2 && b_left == 2 && a[0] == b[1] && a[1] == b[0]);
}

static bool resembles_keyword(Word name) {
  static const char *const keywords[] = {"binary", "binaries", "general", "generals", "bounds"};
  for (size_t i = 0; i < LENGTH(keywords); i++)
    if (is_typo_of(name, keywords[i]))
      return true;
  return false;
}

/* Tools do declare variables that no row has, so one is questioned only if it is spelled like a
 * keyword, or like a variable that lacks a declaration. */
static void question_unused(Mip *mip, const Indices *unused) {
  Names *strays = names_new(mip->ctx);
  Text text = {0};
  for (Var column = 0; column < mip->columns.size; column++) {
    const Word name =
        is_stray(&mip->columns.data[column]) ? simplified_name(mip, column, &text) : (Word){0};
    if (name.length && names_find(strays, name.text, name.length) == NO_VAR)
      names_add(strays, column, name.text, name.length);
  }
  FOR_EACH (column, *unused) {
    const Word simple = simplified_name(mip, *column, &text);
    const bool keyword = resembles_keyword(simple);
    if (!keyword && names_find(strays, simple.text, simple.length) == NO_VAR)
      continue;
    const Word name = column_name(mip, *column);
    stream_caution(mip->stream, mip->columns.data[*column].first,
                   "'%.*s' is read as a new variable, which no row has; %s", SHOWN(name),
                   keyword ? "a keyword is spelled exactly, and starts its line"
                           : "the one that is spelled almost so stays continuous");
    return;
  }
}

void question_slips(const Slips *slips, Mip *mip) {
  question_keywords(slips, mip);
  question_punctuation(mip);
  if (slips->unused.size)
    question_unused(mip, &slips->unused);
}
