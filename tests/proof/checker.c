#include "proof/checker.h"

#include <ctype.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "proof/linear_sum.h"

enum { MOST_VARIABLES = 2000, LONGEST_NAME = 16, LONGEST_WORD = 1000, DEEPEST_STACK = 32 };

typedef struct Slot {
  LinearSum *sum;
  bool live;
  bool core;     /* Of the model, or the cutoff of a solution. */
  size_t proved; /* The last redundancy for which it was proved as a goal. */
} Slot;

enum { LONGEST_WITNESS = 2 };

typedef struct Witness {
  size_t vars[LONGEST_WITNESS];
  bool values[LONGEST_WITNESS];
  size_t size;
} Witness;

typedef struct Checker {
  jmp_buf escape;
  Ruling ruling;
  const char *at;
  int line;
  char word[LONGEST_WORD]; /* The next one, which is empty at the end. */
  char names[MOST_VARIABLES][LONGEST_NAME];
  size_t variables;
  size_t model_variables;
  int values[MOST_VARIABLES];
  Slot *slots; /* From 1. */
  size_t last;
  size_t given;
  size_t redundancies;
  LinearSum **owned;
  size_t owned_count;
  LinearSum *objective; /* Its value is its slack. NULL if there is none. */
  bool solved;
  mpz_t best, number, lower;
} Checker;

static void require(Checker *checker, bool condition, const char *reason) {
  if (condition)
    return;
  (void)snprintf(checker->ruling.text, RULING_SIZE, "rejected at line %d: %s", checker->line,
                 reason);
  longjmp(checker->escape, 1);
}

/* Makes room for the item at `index`. The arrays double at the powers of two. */
static void *with_room(void *array, size_t index, size_t size) {
  if (index & (index - 1))
    return array;
  void *grown = realloc(array, (2 * index + 2) * size);
  if (!grown)
    abort();
  return grown;
}

/* A copy, or with NULL the empty sum. It lasts as long as the checker. */
static LinearSum *fresh(Checker *checker, const LinearSum *model) {
  checker->owned = with_room(checker->owned, checker->owned_count, sizeof(LinearSum *));
  LinearSum *sum = checker->owned[checker->owned_count++] = linear_sum_new();
  if (model)
    linear_sum_add(sum, model, 1);
  return sum;
}

static LinearSum *negation_of(Checker *checker, const LinearSum *sum) {
  LinearSum *negation = fresh(checker, sum);
  linear_sum_negate(negation);
  return negation;
}

static void enter(Checker *checker, LinearSum *sum, bool core) {
  checker->slots = with_room(checker->slots, ++checker->last, sizeof(Slot));
  checker->slots[checker->last] = (Slot){sum, true, core, 0};
}

static void forget_since(Checker *checker, size_t last) {
  for (size_t id = last + 1; id <= checker->last; id++)
    checker->slots[id].live = false;
}

/* Words */

static void advance(Checker *checker) {
  while (isspace((unsigned char)*checker->at))
    checker->line += *checker->at++ == '\n';
  const size_t length = *checker->at == ';' ? 1 : strcspn(checker->at, " \n;");
  require(checker, length < LONGEST_WORD, "a word is too long");
  memcpy(checker->word, checker->at, length);
  checker->word[length] = '\0';
  checker->at += length;
}

static bool is_next(const Checker *checker, const char *word) {
  return strcmp(checker->word, word) == 0;
}

static bool accept(Checker *checker, const char *word) {
  const bool found = is_next(checker, word);
  if (found)
    advance(checker);
  return found;
}

/* Each of the words, which blanks separate. */
static void expect(Checker *checker, const char *words) {
  while (*words) {
    const size_t length = strcspn(words, " ");
    require(checker, !strncmp(checker->word, words, length) && !checker->word[length], words);
    advance(checker);
    words += length + (words[length] == ' ');
  }
}

static bool number_is_next(const Checker *checker) {
  return isdigit((unsigned char)checker->word[checker->word[0] == '+' || checker->word[0] == '-']);
}

static void read_number(Checker *checker) {
  const char *digits = checker->word + (checker->word[0] == '+');
  require(checker, number_is_next(checker) && !mpz_set_str(checker->number, digits, 10), "number");
  advance(checker);
}

static size_t id_of_number(Checker *checker) {
  const size_t id = mpz_fits_uint_p(checker->number) ? mpz_get_ui(checker->number) : 0;
  require(checker, id >= 1 && id <= checker->last && checker->slots[id].live, "no such constraint");
  return id;
}

static size_t read_id(Checker *checker) {
  read_number(checker);
  return id_of_number(checker);
}

static const LinearSum *read_known(Checker *checker) {
  const size_t id = read_id(checker);
  return checker->slots[id].sum;
}

static size_t read_literal(Checker *checker, bool *negated) {
  *negated = checker->word[0] == '~';
  const char *name = checker->word + *negated;
  require(checker, isalpha((unsigned char)name[0]) && name[1] && strlen(name) < LONGEST_NAME,
          "literal");
  size_t var = 0;
  while (var < checker->variables && strcmp(checker->names[var], name) != 0)
    var++;
  require(checker, var < MOST_VARIABLES, "too many variables");
  if (var == checker->variables)
    memcpy(checker->names[checker->variables++], name, strlen(name) + 1);
  advance(checker);
  return var;
}

static LinearSum *read_terms(Checker *checker) {
  LinearSum *sum = fresh(checker, NULL);
  while (number_is_next(checker)) {
    bool negated = false;
    read_number(checker);
    const size_t var = read_literal(checker, &negated);
    linear_sum_add_literal(sum, checker->number, var, negated);
  }
  return sum;
}

static void read_degree(Checker *checker, LinearSum *sum) {
  read_number(checker);
  mpz_add(sum->degree, sum->degree, checker->number);
}

static LinearSum *read_inequality(Checker *checker) {
  LinearSum *sum = read_terms(checker);
  expect(checker, ">=");
  read_degree(checker, sum);
  return sum;
}

static void skip_comments(Checker *checker) {
  while (checker->word[0] == '*') {
    checker->at += strcspn(checker->at, "\n");
    advance(checker);
  }
}

static void read_model(Checker *checker) {
  skip_comments(checker);
  if (accept(checker, "min:")) {
    checker->objective = read_terms(checker);
    expect(checker, ";");
  }
  for (skip_comments(checker); checker->word[0]; skip_comments(checker)) {
    LinearSum *sum = read_terms(checker);
    const bool equal = accept(checker, "=");
    expect(checker, equal ? "" : ">=");
    read_degree(checker, sum);
    expect(checker, ";");
    enter(checker, sum, true);
    if (equal) {
      enter(checker, fresh(checker, NULL), true);
      linear_sum_add(checker->slots[checker->last].sum, sum, -1);
    }
  }
  checker->given = checker->last;
  checker->model_variables = checker->variables;
}

/* Rules */

/* What a number or a literal is shows only in the word after it. NULL if it acted on the top. */
static LinearSum *read_operand(Checker *checker, LinearSum *top) {
  if (number_is_next(checker)) {
    read_number(checker);
    if (!is_next(checker, "*") && !is_next(checker, "d"))
      return fresh(checker, checker->slots[id_of_number(checker)].sum);
    require(checker, top && mpz_sgn(checker->number) > 0, "a bad factor or divisor");
    (is_next(checker, "*") ? linear_sum_multiply : linear_sum_divide)(top, checker->number);
    advance(checker);
    return NULL;
  }
  bool negated = false;
  const size_t var = read_literal(checker, &negated);
  if (top && !negated && accept(checker, "w")) {
    linear_sum_weaken(top, var);
    return NULL;
  }
  LinearSum *axiom = fresh(checker, NULL);
  mpz_set_ui(checker->number, 1);
  linear_sum_add_literal(axiom, checker->number, var, negated);
  return axiom;
}

static void check_pol(Checker *checker) {
  LinearSum *stack[DEEPEST_STACK] = {NULL};
  size_t depth = 0;
  while (!is_next(checker, ";")) {
    if (depth >= 2 && accept(checker, "+")) {
      linear_sum_add(stack[depth - 1], stack[depth], 1);
      depth--;
    } else if (depth && accept(checker, "s")) {
      linear_sum_saturate(stack[depth]);
    } else {
      require(checker, depth + 1 < DEEPEST_STACK, "the stack is too deep");
      stack[depth + 1] = read_operand(checker, stack[depth]);
      depth += stack[depth + 1] != NULL;
    }
  }
  require(checker, depth == 1, "not one result");
  enter(checker, stack[1], false);
}

static void clear_values(Checker *checker) {
  for (size_t var = 0; var < MOST_VARIABLES; var++)
    checker->values[var] = UNASSIGNED;
}

/* Each hint is used once, in its place, and as in CakePB the last must be violated. */
static void check_rup(Checker *checker) {
  LinearSum *claim = read_inequality(checker);
  const LinearSum *negation = negation_of(checker, claim);
  expect(checker, ":");
  clear_values(checker);
  bool conflict = false;
  while (!is_next(checker, ";")) {
    const LinearSum *hint = accept(checker, "~") ? negation : read_known(checker);
    conflict = linear_sum_is_violated(hint, checker->values);
    linear_sum_propagate(hint, checker->values);
  }
  require(checker, conflict, "the hints end in no conflict");
  enter(checker, claim, false);
}

static bool check_implication(Checker *checker) {
  if (accept(checker, "pol"))
    check_pol(checker);
  else if (accept(checker, "rup"))
    check_rup(checker);
  else
    return false;
  return true;
}

static void check_refutation_of(Checker *checker, const LinearSum *goal) {
  const size_t before = checker->last;
  enter(checker, negation_of(checker, goal), false);
  while (check_implication(checker))
    expect(checker, ";");
  expect(checker, "qed :");
  require(checker, linear_sum_is_violated(read_known(checker), NULL), "no contradiction");
  forget_since(checker, before);
}

static void check_pbc(Checker *checker) {
  LinearSum *claim = read_inequality(checker);
  expect(checker, ": subproof");
  check_refutation_of(checker, claim);
  enter(checker, claim, false);
}

static LinearSum *under_witness(Checker *checker, const LinearSum *sum, const Witness *witness) {
  LinearSum *result = fresh(checker, sum);
  for (size_t i = 0; i < witness->size; i++)
    linear_sum_assign(result, witness->vars[i], witness->values[i]);
  return result;
}

/* Goal 0 is the claim, and the one after the last constraint says that the objective does not rise.
 */
static LinearSum *goal_of(Checker *checker, size_t id, size_t last, const LinearSum *claim,
                          const Witness *witness) {
  if (id <= last)
    return under_witness(checker, id ? checker->slots[id].sum : claim, witness);
  LinearSum *goal = fresh(checker, checker->objective);
  linear_sum_add(goal, under_witness(checker, checker->objective, witness), -1);
  return goal;
}

/* Whether it is trivial, or what the witness has done to the premise only weakens that. */
static bool is_evident(Checker *checker, const LinearSum *goal, const LinearSum *premise) {
  LinearSum *negation = negation_of(checker, goal);
  const bool trivial = linear_sum_is_violated(negation, NULL);
  if (premise)
    linear_sum_add(negation, premise, 1);
  return trivial || linear_sum_is_violated(negation, NULL);
}

static Witness read_witness(Checker *checker) {
  Witness witness = {0};
  for (; !accept(checker, ":"); witness.size++) {
    bool negated = false;
    const size_t var = read_literal(checker, &negated);
    require(checker,
            !negated && witness.size < LONGEST_WITNESS && (!witness.size || var != witness.vars[0]),
            "a bad witness");
    expect(checker, "->");
    witness.vars[witness.size] = var;
    witness.values[witness.size] = is_next(checker, "1");
    expect(checker, witness.values[witness.size] ? "1" : "0");
  }
  return witness;
}

static bool is_touched(const LinearSum *sum, const Witness *witness) {
  bool touched = false;
  for (size_t i = 0; i < witness->size; i++)
    touched |= linear_sum_mentions(sum, witness->vars[i]);
  return touched;
}

static void check_red(Checker *checker) {
  LinearSum *claim = read_inequality(checker);
  expect(checker, ":");
  const Witness witness = read_witness(checker);
  expect(checker, "subproof");
  const size_t before = checker->last;
  enter(checker, negation_of(checker, claim), false);
  while (check_implication(checker))
    expect(checker, ";");
  const size_t mark = ++checker->redundancies;
  size_t objective_proved = 0;
  for (; accept(checker, "proofgoal"); expect(checker, ";")) {
    const bool objective = checker->objective && accept(checker, "#2");
    const size_t id = objective ? before + 1 : read_id(checker);
    require(checker, objective || id <= before, "no such goal");
    check_refutation_of(checker, goal_of(checker, id, before, claim, &witness));
    *(objective ? &objective_proved : &checker->slots[id].proved) = mark;
  }
  for (size_t id = 0; id <= before + 1; id++) {
    const Slot *slot = id && id <= before ? &checker->slots[id] : NULL;
    const bool open = slot ? slot->live && slot->proved != mark && is_touched(slot->sum, &witness)
                           : !id || (checker->objective && !objective_proved);
    require(checker,
            !open || is_evident(checker, goal_of(checker, id, before, claim, &witness),
                                slot ? slot->sum : NULL),
            "a proofgoal is missing");
  }
  expect(checker, "qed");
  forget_since(checker, before);
  enter(checker, claim, false);
}

/* It must assign all of the model's variables, and satisfy the core. */
static void read_solution(Checker *checker) {
  clear_values(checker);
  while (!is_next(checker, ";")) {
    bool negated = false;
    const size_t var = read_literal(checker, &negated);
    require(checker, checker->values[var] == UNASSIGNED, "a variable is assigned twice");
    checker->values[var] = !negated;
  }
  for (size_t var = 0; var < checker->model_variables; var++)
    require(checker, checker->values[var] != UNASSIGNED, "a variable has no value");
  for (size_t id = 1; id <= checker->last; id++)
    require(checker,
            !checker->slots[id].core ||
                !linear_sum_is_violated(checker->slots[id].sum, checker->values),
            "the solution violates a constraint");
}

static LinearSum *objective_at_least(Checker *checker, const mpz_t bound) {
  LinearSum *sum = fresh(checker, checker->objective);
  mpz_add(sum->degree, sum->degree, bound);
  return sum;
}

static void check_soli(Checker *checker) {
  require(checker, checker->objective != NULL, "there is no objective");
  read_solution(checker);
  linear_sum_slack(checker->best, checker->objective, checker->values);
  checker->solved = true;
  enter(checker, negation_of(checker, objective_at_least(checker, checker->best)), true);
}

static void check_deld(Checker *checker) {
  while (!is_next(checker, ";")) {
    const size_t id = read_id(checker);
    require(checker, !checker->slots[id].core, "a constraint of the core is deleted");
    checker->slots[id].live = false;
  }
}

/* Conclusions */

static void check_bounds(Checker *checker) {
  require(checker, checker->objective != NULL, "there is no objective");
  char lower[RULING_SIZE / 3];
  (void)snprintf(lower, sizeof lower, "%.*s", (int)sizeof lower - 1, checker->word);
  const bool infinite = accept(checker, "INF");
  if (!infinite)
    read_number(checker);
  mpz_set(checker->lower, checker->number);
  require(checker, !checker->solved || (!infinite && mpz_cmp(checker->lower, checker->best) <= 0),
          "the lower bound passes a solution");
  expect(checker, ":");
  LinearSum *evidence = fresh(checker, read_known(checker));
  if (!infinite && !linear_sum_is_violated(evidence, NULL))
    linear_sum_add(evidence, negation_of(checker, objective_at_least(checker, checker->lower)), 1);
  require(checker, linear_sum_is_violated(evidence, NULL), "the lower bound does not follow");
  (void)snprintf(checker->ruling.text, RULING_SIZE, "BOUNDS %s %.*s", lower, (int)sizeof lower,
                 checker->word);
  if (accept(checker, "INF"))
    return;
  read_number(checker);
  require(checker, checker->solved && mpz_cmp(checker->best, checker->number) <= 0,
          "no solution reaches the upper bound");
}

static void check_conclusion(Checker *checker) {
  expect(checker, "NONE ; conclusion");
  (void)snprintf(checker->ruling.text, RULING_SIZE, "%.9s", checker->word);
  if (accept(checker, "SAT")) {
    expect(checker, ":");
    read_solution(checker);
  } else if (accept(checker, "UNSAT")) {
    expect(checker, ":");
    require(checker, linear_sum_is_violated(read_known(checker), NULL) && !checker->solved,
            "no contradiction");
  } else if (!accept(checker, "NONE")) {
    expect(checker, "BOUNDS");
    check_bounds(checker);
  }
  expect(checker, "; end pseudo-Boolean proof ;");
  require(checker, !checker->word[0], "the proof goes on");
}

static void check_rules(Checker *checker) {
  expect(checker, "pseudo-Boolean proof version 3.0 f");
  read_number(checker);
  require(checker, !mpz_cmp_ui(checker->number, checker->given), "another number of constraints");
  for (expect(checker, ";"); !accept(checker, "output"); expect(checker, ";")) {
    if (accept(checker, "pbc"))
      check_pbc(checker);
    else if (accept(checker, "red"))
      check_red(checker);
    else if (accept(checker, "soli"))
      check_soli(checker);
    else if (accept(checker, "deld"))
      check_deld(checker);
    else
      require(checker, check_implication(checker), "an unknown rule");
  }
  check_conclusion(checker);
}

static void start_text(Checker *checker, const char *text) {
  checker->at = text;
  checker->line = 1;
  advance(checker);
}

static void check_texts(Checker *checker, const char *model, const char *proof) {
  if (setjmp(checker->escape))
    return;
  start_text(checker, model);
  read_model(checker);
  start_text(checker, proof);
  check_rules(checker);
}

Ruling check_proof(const char *model, const char *proof) {
  Checker *checker = calloc(1, sizeof *checker);
  if (!checker)
    abort();
  mpz_inits(checker->best, checker->number, checker->lower, NULL);
  check_texts(checker, model, proof);
  const Ruling ruling = checker->ruling;
  mpz_clears(checker->best, checker->number, checker->lower, NULL);
  for (size_t i = 0; i < checker->owned_count; i++)
    linear_sum_free(checker->owned[i]);
  free(checker->owned);
  free(checker->slots);
  free(checker);
  return ruling;
}
