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

bool labels_sort(const Labels *labels, Indices *some) {
  FOR_EACH (label, *some)
    if (labels->numbers.data[*label] == NOT_NUMBERED)
      return false;
  Ranked *ranked = NEW_ARRAY(labels->ctx, Ranked, some->size);
  for (size_t i = 0; i < some->size; i++)
    ranked[i] = (Ranked){labels->numbers.data[some->data[i]], some->data[i]};
  sort_ranked(labels->ctx, ranked, some->size);
  for (size_t i = 0; i < some->size; i++)
    some->data[i] = ranked[i].item;
  release(ranked);
  return true;
}

Lit label_to_variable(Labels *labels, Problem *problem, Var label, bool all_numbered) {
  const Var var = problem_add_variables(problem, 1);
  if (!all_numbered || labels->numbers.data[label] != var + 1 || strcmp(labels->prefix, "x") != 0) {
    const char *name = label_name(labels, label);
    names_add(problem->names, var, name, strlen(name));
    spend(labels->ctx, 4 * (Work)HASHING_TICKS);
  }
  return make_lit(var, false);
}

Lit *labels_to_variables(Labels *labels, Problem *problem, Var skipped) {
  Lit *lits = NEW_ARRAY(labels->ctx, Lit, labels_size(labels));
  Indices added = {0};
  for (Var label = 0; label < labels_size(labels); label++) {
    const uint32_t number = labels->numbers.data[label];
    if (number >= 1 && number <= problem->variables)
      lits[label] = make_lit(number - 1, false);
    else if (label == skipped || (label < labels->expected && !bitset_has(labels->seen, label)))
      lits[label] = LIT_FALSE;
    else
      PUSH(labels->ctx, added, label);
  }
  const bool all_numbered = labels_sort(labels, &added);
  FOR_EACH (label, added)
    lits[*label] = label_to_variable(labels, problem, *label, all_numbered);
  RELEASE(added);
  return lits;
}
