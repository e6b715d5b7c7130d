#include "solve/explain/pruning.h"

#include <inttypes.h>

#include "format/format.h"
#include "model/premises.h"
#include "solve/minimize.h"

enum { MOST_MEMBERS = 24, MOST_FACTORS = 4000 };
#define TRIAL_EFFORT (10 * MILLISECOND)
/* How far past a derived end a solution is sought, if the rows on trial give none. */
#define MARGIN ((int64_t)1 << 31)

/* Its columns are the problem's variables, and then its integers. */
typedef struct Pruner {
  const Problem *problem;
  const Statements *statements;
  const UserValues *assumed;
  Indices *members;
  Indices background; /* The rules of no statement, but for ranges and definitions. */
  bool *derived;      /* By `2 * integer + upper`. */
} Pruner;

typedef struct Trial {
  const Pruner *pruner;
  size_t without; /* A place among the members. */
  bool boxed;
  Output *output;
  bool *used; /* By column. */
  Verdict verdict;
} Trial;

/* What can be written */

static Int coefficient_of(Terms terms, Var var) {
  for (size_t i = 0; i < terms.size; i++)
    if (term_at(terms, i).factors.data[0] == make_lit(var, false))
      return term_at(terms, i).coef;
  return SMALL(0);
}

/* Whether the terms of the integer's bits are a multiple of it, and not of some other number. */
static bool has_whole_integer(Context *ctx, Terms terms, const IntegerVariable *integer) {
  Int coef = int_copy(ctx, coefficient_of(terms, integer->first));
  for (uint32_t bit = 1; bit < integer->bits; bit++) {
    int_add(ctx, &coef, coef, coef);
    if (int_compare(coef, coefficient_of(terms, integer->first + bit)))
      return false;
  }
  return !int_is_zero(coef);
}

static bool is_linear_row(Context *ctx, const Problem *problem, uint32_t rule) {
  const Constraint *constraint = rule_constraint(problem, rule);
  if (constraint && (constraint->relation == NOT_EQUAL ||
                     terms_degree(constraint_terms(problem, constraint)) > 1))
    return false;
  const LitSpan lits = rule_literals(problem, rule);
  uint32_t checked = NO_INTEGER;
  FOR_EACH (lit, lits) {
    if (is_plain_variable(problem, lit_var(*lit)))
      continue;
    const uint32_t integer = integer_of_bit(problem, lit_var(*lit));
    if (!constraint || integer == NO_INTEGER || lit_negated(*lit))
      return false;
    if (integer != checked && !has_whole_integer(ctx, constraint_terms(problem, constraint),
                                                 &problem->integers.data[integer]))
      return false;
    checked = integer;
  }
  return true;
}

/* A member with no line was added later, and is stated only for the derived ranges. */
static bool has_few_linear_rows(Context *ctx, const Pruner *pruner) {
  Indices rules = {0};
  APPEND(ctx, rules, pruner->background.data, pruner->background.size);
  FOR_EACH (member, *pruner->members) {
    if (!origin_line(&pruner->problem->origins, pruner->statements->origins.data[*member]))
      return false;
    const VertexSpan own = graph_neighbours(&pruner->statements->rules, *member);
    APPEND(ctx, rules, own.data, own.size);
  }
  size_t factors = pruner->assumed->size;
  FOR_EACH (rule, rules) {
    factors += rule_literals(pruner->problem, *rule).size + 1;
    if (factors > MOST_FACTORS || !is_linear_row(ctx, pruner->problem, *rule))
      return false;
  }
  return true;
}

static void find_background(Context *ctx, Pruner *pruner) {
  for (uint32_t rule = 0; rule < problem_rules(pruner->problem); rule++) {
    const Constraint *constraint = rule_constraint(pruner->problem, rule);
    if (pruner->statements->of_rule[rule] == NO_STATEMENT &&
        !(constraint &&
          (constraint->defines != NO_VAR || is_range_constraint(pruner->problem, constraint))))
      PUSH(ctx, pruner->background, rule);
  }
}

/* Returns whether each member means the same beyond the derived ends. */
static bool find_derived_ends(Context *ctx, Pruner *pruner) {
  const size_t ends = 2 * pruner->problem->integers.size;
  pruner->derived = NEW_ARRAY(ctx, bool, ends);
  FOR_EACH (premise, pruner->problem->origins.premises) {
    if (premise->of - range_fact(0, false) < ends)
      pruner->derived[premise->of - range_fact(0, false)] = true;
    for (size_t i = 0; premise->on == RANGES_FACT && i < pruner->members->size; i++)
      if (premise->of == pruner->statements->origins.data[pruner->members->data[i]])
        return false;
  }
  return true;
}

/* Writing. Constants stand on the left, where no number is taken for infinity. */

static void put_addend(Context *ctx, Output *output, Int number) {
  put_format(output, " %s%s", int_sign(number) < 0 ? "" : "+", int_text(ctx, number));
}

static void put_column(Context *ctx, Trial *trial, Int coef, size_t column) {
  trial->used[column] = true;
  put_addend(ctx, trial->output, coef);
  put_format(trial->output, " v%zu", column);
}

/* What it adds beyond a multiple of a column goes to `constant`. */
static void put_term(Context *ctx, Trial *trial, Int coef, Lit lit, Int *constant) {
  const Problem *problem = trial->pruner->problem;
  const uint32_t index = integer_of_bit(problem, lit_var(lit));
  Int part = {0};
  if (index == NO_INTEGER) {
    int_add_mul(ctx, constant, coef, SMALL(lit_negated(lit)));
    int_mul(ctx, &part, coef, SMALL(lit_negated(lit) ? -1 : 1));
    put_column(ctx, trial, part, lit_var(lit));
  } else if (lit_var(lit) == problem->integers.data[index].first) {
    int_set_i128(ctx, &part, -problem->integers.data[index].low);
    int_add_mul(ctx, constant, coef, part);
    put_column(ctx, trial, coef, (size_t)problem->variables + index);
  }
}

static void put_rule(Context *ctx, Trial *trial, uint32_t rule) {
  static const char *const signs[] = {[AT_LEAST] = ">=", [AT_MOST] = "<=", [EQUAL] = "="};
  const Problem *problem = trial->pruner->problem;
  const Constraint *constraint = rule_constraint(problem, rule);
  const LitSpan lits = rule_literals(problem, rule);
  Int constant = {0};
  int_negate(ctx, &constant, constraint ? constraint->bound : SMALL((int64_t)lits.size - 1));
  put_format(trial->output, " r%" PRIu32 ": 0 dummy", rule);
  for (size_t i = 0; i < lits.size; i++)
    put_term(ctx, trial,
             constraint ? term_at(constraint_terms(problem, constraint), i).coef : SMALL(1),
             lits.data[i], &constant);
  put_addend(ctx, trial->output, constant);
  put_format(trial->output, " %s 0\n", signs[constraint ? constraint->relation : AT_MOST]);
}

static void put_rows(Context *ctx, Trial *trial) {
  const Pruner *pruner = trial->pruner;
  FOR_EACH (rule, pruner->background)
    put_rule(ctx, trial, *rule);
  for (size_t i = 0; i < pruner->members->size; i++) {
    const VertexSpan rules = graph_neighbours(&pruner->statements->rules, pruner->members->data[i]);
    for (size_t k = 0; i != trial->without && k < rules.size; k++)
      put_rule(ctx, trial, rules.data[k]);
  }
  FOR_EACH (given, *pruner->assumed) {
    const UserVariable variable = given->variable;
    put_format(trial->output, " a%td:", given - pruner->assumed->data);
    put_column(ctx, trial, SMALL(1),
               variable.var == NO_VAR ? (size_t)pruner->problem->variables + variable.integer
                                      : variable.var);
    put_format(trial->output, " = %" PRId64 "\n", given->value);
  }
}

static void put_end(const Trial *trial, size_t index, bool upper) {
  const IntegerVariable *integer = &trial->pruner->problem->integers.data[index];
  const int64_t end = upper ? integer->high : integer->low;
  if (!trial->pruner->derived[2 * index + upper])
    put_number(trial->output, end);
  else if (!trial->boxed)
    put_text(trial->output, upper ? "+inf" : "-inf");
  else
    put_number(trial->output,
               upper ? MIN(end + MARGIN, LARGEST_INTEGER) : MAX(end - MARGIN, -LARGEST_INTEGER));
}

static void put_names(const Trial *trial, size_t first, size_t count) {
  for (size_t column = first; column < first + count; column++)
    if (trial->used[column])
      put_format(trial->output, " v%zu\n", column);
}

static void put_columns(const Trial *trial) {
  const Problem *problem = trial->pruner->problem;
  put_text(trial->output, "Bounds\n");
  for (size_t index = 0; index < problem->integers.size; index++) {
    if (!trial->used[problem->variables + index])
      continue;
    put_char(trial->output, ' ');
    put_end(trial, index, false);
    put_format(trial->output, " <= v%zu <= ", problem->variables + index);
    put_end(trial, index, true);
    put_char(trial->output, '\n');
  }
  put_text(trial->output, "General\n");
  put_names(trial, problem->variables, problem->integers.size);
  put_text(trial->output, "Binary\n dummy\n");
  put_names(trial, 0, problem->variables);
}

/* Trying */

static void run_trial(Context *ctx, void *data) {
  Trial *trial = data;
  const Problem *problem = trial->pruner->problem;
  trial->output = output_to_memory(ctx);
  trial->used = NEW_ARRAY(ctx, bool, problem->variables + problem->integers.size);
  put_text(trial->output, "Subject To\n");
  put_rows(ctx, trial);
  put_columns(trial);
  put_text(trial->output, "End\n");
  size_t length = 0;
  const char *text = output_contents(trial->output, &length);
  const Problem *part = read_problem(ctx, stream_of_bytes(ctx, "<conflict>", text, length),
                                     &(ReadSettings){.format = "lp"});
  trial->verdict = minimize(ctx, part, &(SolveRequest){0}, (Goal){NULL, TRIAL_EFFORT}).verdict;
}

/* Returns whether the reader took the rows. */
static bool try_rows(Context *parent, Trial *trial) {
  Context *ctx = context_child(parent);
  const Status status = attempt(ctx, run_trial, trial);
  context_free(ctx);
  if (status == STATUS_INTERNAL)
    fail_again(parent);
  return status == STATUS_OK;
}

static Verdict verdict_without(Context *ctx, const Pruner *pruner, size_t place) {
  Trial trial = {.pruner = pruner, .without = place};
  if (try_rows(ctx, &trial))
    return trial.verdict;
  trial.boxed = true;
  try_rows(ctx, &trial);
  return trial.verdict == VERDICT_UNSATISFIABLE ? VERDICT_UNKNOWN : trial.verdict;
}

static bool drop_members(Context *ctx, const Pruner *pruner) {
  Indices *members = pruner->members;
  bool sure = true;
  for (size_t place = members->size; place-- > 0;) {
    const Verdict verdict = verdict_without(ctx, pruner, place);
    sure &= verdict != VERDICT_UNKNOWN;
    if (verdict == VERDICT_UNSATISFIABLE)
      memmove(members->data + place, members->data + place + 1,
              (--members->size - place) * sizeof(uint32_t));
  }
  return sure;
}

bool prune_conflict(Context *parent, const Problem *problem, const Statements *statements,
                    const UserValues *assumed, Indices *members) {
  if (problem->omitted || members->size > MOST_MEMBERS)
    return false;
  Context *ctx = context_child(parent);
  Pruner pruner = {problem, statements, assumed, .members = members};
  find_background(ctx, &pruner);
  const bool sure = find_derived_ends(ctx, &pruner) && has_few_linear_rows(ctx, &pruner) &&
                    drop_members(ctx, &pruner);
  context_free(ctx);
  return sure;
}
