#include "format/lp/lp_names.h"

#include "format/flatten.h"
#include "format/lp/lp_tokens.h"
#include "model/integers.h"

enum { LONGEST_NAME = 255 };

/* Earlier versions of HiGHS, whose reader dimod has too, see a number at the start of `inflow`. */
static bool starts_like_number(Word name) {
  return word_among((Word){name.text, MIN(name.length, 3)}, "inf nan");
}

static bool holds_label(const char *name) {
  const Word word = {name, strlen(name)};
  if (!word.length || word.length > LONGEST_NAME || lp_is_reserved(word) ||
      starts_like_number(word))
    return false;
  for (size_t i = 0; i < word.length; i++)
    if (!is_letter(name[i]) && name[i] != '_' &&
        !(i && (is_digit(name[i]) || strchr("#()!$%&,.;?@{}~", name[i]))))
      return false;
  return true;
}

/* After a coefficient, CPLEX takes `e`, `e1` and `ee` for its exponent. */
static bool holds_variable(const char *name) {
  return holds_label(name) &&
         !((name[0] | 0x20) == 'e' && (is_digit(name[1]) || strchr("eE.", name[1])));
}

const char *lp_variable_name(Context *ctx, const Problem *problem, Var var) {
  return name_or_number(ctx, problem, var, holds_variable);
}

const char *lp_integer_name(Context *ctx, const Problem *problem, uint32_t integer) {
  const char *name = integer_name(problem, integer);
  if (holds_variable(name))
    return name;
  name = format_text(ctx, "n%u", integer + 1);
  for (unsigned suffix = 1; problem_has_name(problem, name, strlen(name)); suffix++)
    name = format_text(ctx, "n%u_%u", integer + 1, suffix);
  return name;
}

RowLabel *lp_row_labels(Context *ctx, const Origins *origins, const Origin *rows, size_t count) {
  RowLabel *labels = NEW_ARRAY(ctx, RowLabel, count);
  Names *taken = names_new(ctx); /* By row. */
  names_add(taken, (Var)count, "obj", strlen("obj"));
  for (size_t i = 0; i < count; i++) {
    const char *name = labels[i].name = origin_name(origins, rows[i]);
    spend(ctx, 100);
    if (!name || !holds_label(name))
      continue;
    const Var owner = names_find(taken, name, strlen(name));
    if (owner == NO_VAR) {
      names_add(taken, (Var)i, name, strlen(name));
      labels[i] = (RowLabel){name, NULL};
    } else if (owner < count) {
      labels[owner].name = name;
    }
  }
  for (size_t i = 0; i < count; i++) {
    for (unsigned suffix = 0; !labels[i].text; suffix++) {
      const char *text =
          suffix ? format_text(ctx, "c%zu_%u", i + 1, suffix) : format_text(ctx, "c%zu", i + 1);
      if (names_find(taken, text, strlen(text)) == NO_VAR)
        labels[i].text = text;
    }
    spend(ctx, 100);
  }
  return labels;
}
