#include "format/labels.h"

#include <stdio.h>

#include "base/bitset.h"
#include "base/sort.h"

/* The array's reach, which bounds what a single large number can cost. */
enum { DIRECT_NUMBERS = 1 << 22, MOST_DIGITS = 9, HASHING_TICKS = 50 };

Labels labels_new(Context *ctx, const char *prefix) {
  return (Labels){.ctx = ctx, .prefix = prefix, .names = names_new(ctx)};
}

void labels_expect(Labels *labels, uint64_t count) {
  if (count >= DIRECT_NUMBERS)
    return;
  labels->expected = (Var)count;
  labels->seen = NEW_ARRAY(labels->ctx, uint64_t, bitset_words(count));
  RESERVE(labels->ctx, labels->numbers, count);
  for (uint32_t number = 1; number <= count; number++)
    labels->numbers.data[labels->numbers.size++] = number;
}

/* A leading zero makes a different name, so such a name has no number. */
static uint32_t number_in(const char *prefix, Word name) {
  size_t i = 0;
  for (; prefix[i]; i++)
    if (i == name.length || name.text[i] != prefix[i])
      return NOT_NUMBERED;
  const size_t digits = name.length - i;
  if (!digits || digits > MOST_DIGITS || (digits > 1 && name.text[i] == '0'))
    return NOT_NUMBERED;
  uint32_t number = 0;
  for (; i < name.length; i++) {
    if (!is_digit(name.text[i]))
      return NOT_NUMBERED;
    number = 10 * number + (uint32_t)(name.text[i] - '0');
  }
  return number;
}

static Var add_label(Labels *labels, uint32_t number) {
  if (labels_size(labels) == MAX_VARIABLES)
    fail(labels->ctx, STATUS_TOO_LARGE, "too many variables; the limit is %u", MAX_VARIABLES);
  PUSH(labels->ctx, labels->numbers, number);
  return labels_size(labels) - 1;
}

Var label_of(Labels *labels, Word name) {
  const uint32_t number = number_in(labels->prefix, name);
  if (number >= 1 && number <= labels->expected) {
    bitset_add(labels->seen, number - 1);
    return number - 1;
  }
  if (number < DIRECT_NUMBERS) {
    if (number >= labels->by_number.size)
      RESIZE(labels->ctx, labels->by_number, number + 1);
    if (!labels->by_number.data[number])
      labels->by_number.data[number] = 1 + add_label(labels, number);
    return labels->by_number.data[number] - 1;
  }
  spend(labels->ctx, HASHING_TICKS);
  Var label = names_find(labels->names, name.text, name.length);
  if (label == NO_VAR) {
    label = add_label(labels, number);
    names_add(labels->names, label, name.text, name.length);
  }
  return label;
}

Var labels_find(const Labels *labels, Word name) {
  const uint32_t number = number_in(labels->prefix, name);
  if (number >= 1 && number <= labels->expected)
    return bitset_has(labels->seen, number - 1) ? number - 1 : NO_VAR;
  if (number >= DIRECT_NUMBERS)
    return names_find(labels->names, name.text, name.length);
  return number < labels->by_number.size ? labels->by_number.data[number] - 1 : NO_VAR;
}

const char *label_name(Labels *labels, Var label) {
  const uint32_t number = labels->numbers.data[label];
  if (number != NOT_NUMBERED) {
    (void)snprintf(labels->spelling, sizeof labels->spelling, "%s%u", labels->prefix, number);
    return labels->spelling;
  }
  return names_own(labels->names, label);
}

bool labels_all_numbered(const Labels *labels, uint32_t least) {
  FOR_EACH (number, labels->numbers)
    if (*number == NOT_NUMBERED || *number < least)
      return false;
  return true;
}

Lit *labels_to_variables(Labels *labels, Problem *problem, Var skipped) {
  Context *ctx = labels->ctx;
  const Var declared = problem->variables;
  Lit *lits = NEW_ARRAY(ctx, Lit, labels_size(labels));
  VECTOR(Ranked) added = {0};
  bool all_numbered = true;
  for (Var label = 0; label < labels_size(labels); label++) {
    const uint32_t number = labels->numbers.data[label];
    if (number >= 1 && number <= declared) {
      lits[label] = make_lit(number - 1, false);
    } else if (label == skipped || (label < labels->expected && !bitset_has(labels->seen, label))) {
      lits[label] = LIT_FALSE;
    } else {
      PUSH(ctx, added, (Ranked){number, label});
      all_numbered = all_numbered && number != NOT_NUMBERED;
    }
  }
  if (all_numbered)
    sort_ranked(ctx, added.data, added.size);
  const bool default_names = all_numbered && strcmp(labels->prefix, "x") == 0;
  FOR_EACH (next, added) {
    const Var var = problem_add_variables(problem, 1);
    lits[next->item] = make_lit(var, false);
    if (default_names && labels->numbers.data[next->item] == var + 1)
      continue;
    const char *name = label_name(labels, next->item);
    names_add(problem->names, var, name, strlen(name));
    spend(ctx, 4 * (Work)HASHING_TICKS);
  }
  RELEASE(added);
  return lits;
}
