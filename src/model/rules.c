#include "model/rules.h"

#include <inttypes.h>

#include "base/bitset.h"
#include "base/sort.h"
#include "model/evaluate.h"

Origin rule_origin(const Problem *problem, uint32_t rule) {
  const Constraint *constraint = rule_constraint(problem, rule);
  if (!constraint)
    return problem->forbidden_origins.data[rule];
  return constraint->defines == NO_VAR ? constraint->origin : NO_ORIGIN;
}

Var rule_defines(const Problem *problem, uint32_t rule) {
  const Constraint *constraint = rule_constraint(problem, rule);
  return constraint ? constraint->defines : NO_VAR;
}

LitSpan rule_literals(const Problem *problem, uint32_t rule) {
  const Constraint *constraint = rule_constraint(problem, rule);
  if (!constraint)
    return lists_at(&problem->forbidden, rule);
  if (!constraint->size)
    return EMPTY_SPAN;
  const Terms terms = constraint_terms(problem, constraint);
  const Lit *first = term_at(terms, 0).factors.data;
  const LitSpan last = term_at(terms, terms.size - 1).factors;
  return (LitSpan){first, (size_t)(last.data - first) + last.size};
}

bool rule_holds(Context *ctx, const Problem *problem, uint32_t rule, const bool *values) {
  const Constraint *constraint = rule_constraint(problem, rule);
  if (!constraint)
    return !product_holds(lists_at(&problem->forbidden, rule), values);
  const bool wanted = constraint->defines == NO_VAR || values[constraint->defines];
  return constraint_holds(ctx, problem, constraint, values) == wanted;
}

static bool is_line(Origin origin) {
  return origin != NO_ORIGIN && origin < FIRST_LISTED_ORIGIN;
}

/* The set of the lines that are the origin of some rule. */
typedef struct Lines {
  uint64_t *set;
  size_t words;
  size_t count;
} Lines;

static Lines find_lines(Context *ctx, const Problem *problem) {
  VECTOR(uint64_t) set = {0};
  size_t count = 0;
  for (uint32_t rule = 0; rule < problem_rules(problem); rule++) {
    const Origin origin = rule_origin(problem, rule);
    if (!is_line(origin))
      continue;
    if (origin / WORD_BITS >= set.size)
      RESIZE(ctx, set, origin / WORD_BITS + 1);
    count += !bitset_has(set.data, origin);
    bitset_add(set.data, origin);
  }
  spend(ctx, 3 * (Work)problem_rules(problem));
  return (Lines){set.data, set.size, count};
}

size_t count_line_statements(Context *ctx, const Problem *problem) {
  const Lines lines = find_lines(ctx, problem);
  release(lines.set);
  return lines.count;
}

static Indices ordered_origins(Context *ctx, const Problem *problem) {
  const Lines lines = find_lines(ctx, problem);
  const size_t listed = problem->origins.listed.size;
  Indices origins = {0};
  RESERVE(ctx, origins, lines.count + listed + 1);
  origins.size = bitset_list(lines.set, lines.words, origins.data);
  release(lines.set);
  if (!listed)
    return origins;
  for (Origin i = 0; i < listed; i++)
    origins.data[origins.size++] = FIRST_LISTED_ORIGIN + i;
  Ranked *ranked = NEW_ARRAY(ctx, Ranked, origins.size);
  for (size_t i = 0; i < origins.size; i++) {
    const uint32_t line = origin_line(&problem->origins, origins.data[i]);
    ranked[i] = (Ranked){line ? line : UINT32_MAX, origins.data[i]};
  }
  sort_ranked(ctx, ranked, origins.size);
  for (size_t i = 0; i < origins.size; i++)
    origins.data[i] = ranked[i].item;
  release(ranked);
  return origins;
}

/* An index into an array that has the listed origins first, and then the lines. */
static size_t origin_slot(const Problem *problem, Origin origin) {
  return origin < FIRST_LISTED_ORIGIN ? problem->origins.listed.size + origin
                                      : origin - FIRST_LISTED_ORIGIN;
}

Statements statements_find(Context *ctx, const Problem *problem) {
  Statements statements = {.origins = ordered_origins(ctx, problem),
                           .of_rule = NEW_ARRAY(ctx, uint32_t, problem_rules(problem))};
  size_t slots = origin_slot(problem, NO_ORIGIN) + 1;
  FOR_EACH (origin, statements.origins)
    slots = MAX(slots, origin_slot(problem, *origin) + 1);
  uint32_t *of_slot = NEW_ARRAY(ctx, uint32_t, slots);
  of_slot[origin_slot(problem, NO_ORIGIN)] = NO_STATEMENT;
  for (uint32_t i = 0; i < statements.origins.size; i++)
    of_slot[origin_slot(problem, statements.origins.data[i])] = i;

  Edges arcs = {0};
  for (uint32_t rule = 0; rule < problem_rules(problem); rule++) {
    statements.of_rule[rule] = of_slot[origin_slot(problem, rule_origin(problem, rule))];
    if (statements.of_rule[rule] != NO_STATEMENT)
      PUSH(ctx, arcs, (Edge){statements.of_rule[rule], rule});
  }
  statements.rules =
      digraph_from_arcs(ctx, (uint32_t)statements.origins.size, arcs.data, arcs.size);
  RELEASE(arcs);
  release(of_slot);
  return statements;
}

const char *statement_name(Context *ctx, const Problem *problem, Origin origin) {
  const char *name = origin_name(&problem->origins, origin);
  const uint32_t line = origin_line(&problem->origins, origin);
  if (name)
    return duplicate_text(ctx, name, strlen(name));
  return line ? format_text(ctx, "line:%" PRIu32, line)
              : format_text(ctx, "constraint:%" PRIu32, origin - FIRST_LISTED_ORIGIN + 1);
}
