/* A problem as text that holds all of it exactly, for hosts to store or send.
 *
 * After the heading come numbers and names, each followed by a space, and a name preceded by its
 * length. A checksum ends it, so restoring checks only what keeps it within its arrays. */
#include <inttypes.h>
#include <stdio.h>

#include "api/handle.h"
#include "base/random.h"
#include "model/implied.h"
#include "model/premises.h"

/* A change of layout takes a new number, and the old layouts must still be read. */
static const char heading[] = "sigtau image 1 ";
enum { CHECKSUM_DIGITS = 16 };

_Static_assert(AT_LEAST == 0 && AT_MOST == 1 && EQUAL == 2 && NOT_EQUAL == 3 &&
                   ANSWER_NUMBERS == 1 && ANSWER_BITS == 2 && FIRST_STEP_FACT >> 33 == 1,
               "images hold these numbers as they are");

typedef struct Checksum {
  char text[CHECKSUM_DIGITS + 1];
} Checksum;

static Checksum checksum_of(const char *text, size_t length) {
  uint64_t hash = length;
  for (size_t i = 0; i < length; i++)
    hash = mix64(hash ^ (unsigned char)text[i]);
  Checksum checksum;
  (void)snprintf(checksum.text, sizeof checksum.text, "%016" PRIx64, hash);
  return checksum;
}

/* Saving */

static void save_word(Output *output, int64_t word) {
  put_number(output, word);
  put_char(output, ' ');
}

static void save_int(Output *output, Int number) {
  put_int(output, number);
  put_char(output, ' ');
}

static void save_ratio(Output *output, Ratio number) {
  save_int(output, number.numerator);
  save_int(output, number.denominator);
}

/* NULL is the empty name. */
static void save_name(Output *output, const char *name) {
  save_word(output, name ? (int64_t)strlen(name) : 0);
  put_text(output, name ? name : "");
  put_char(output, ' ');
}

static void save_indices(Output *output, LitSpan indices) {
  save_word(output, (int64_t)indices.size);
  FOR_EACH (index, indices)
    save_word(output, *index);
}

static void save_terms(Output *output, Terms terms) {
  save_word(output, (int64_t)terms.size);
  for (size_t i = 0; i < terms.size; i++) {
    save_int(output, term_at(terms, i).coef);
    save_indices(output, term_at(terms, i).factors);
  }
}

static void save_variables(Output *output, const Problem *problem) {
  save_word(output, problem->variables);
  for (Var var = 0; var < problem->variables; var++) {
    save_word(output, problem->auxiliary.data[var]);
    save_name(output, names_own(problem->names, var));
  }
  save_word(output, (int64_t)problem->integers.size);
  FOR_EACH (integer, problem->integers) {
    const int64_t words[] = {integer->low, integer->high, integer->first, integer->bits,
                             integer->implied};
    for (size_t i = 0; i < LENGTH(words); i++)
      save_word(output, words[i]);
    save_name(output, integer_name(problem, (uint32_t)(integer - problem->integers.data)));
  }
  save_word(output, problem->omitted);
  for (Var i = 0; i < problem->omitted; i++)
    save_name(output, names_own(problem->omitted_names, i));
  save_word(output, problem->style);
  save_word(output, problem->spins);
}

static void save_rules(Output *output, const Problem *problem) {
  const Origins *origins = &problem->origins;
  save_word(output, (int64_t)origins->listed.size);
  for (Origin i = 0; i < origins->listed.size; i++) {
    save_word(output, origin_line(origins, FIRST_LISTED_ORIGIN + i));
    save_name(output, origin_name(origins, FIRST_LISTED_ORIGIN + i));
  }
  save_word(output, (int64_t)origins->premises.size);
  FOR_EACH (premise, origins->premises) {
    save_word(output, (int64_t)premise->of);
    save_word(output, (int64_t)premise->on);
  }
  save_word(output, (int64_t)lists_size(&problem->forbidden));
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    save_word(output, problem->forbidden_origins.data[i]);
    save_indices(output, lists_at(&problem->forbidden, i));
  }
  save_word(output, (int64_t)problem->constraints.size);
  FOR_EACH (constraint, problem->constraints) {
    save_word(output, constraint->origin);
    save_word(output, constraint->defines == NO_VAR ? 0 : constraint->defines + 1);
    save_word(output, constraint->relation);
    save_int(output, constraint->bound);
    save_terms(output, constraint_terms(problem, constraint));
  }
}

static void save_question(Output *output, const Problem *problem) {
  save_word(output, problem->has_objective);
  save_word(output, problem->maximize);
  save_int(output, problem->scale);
  save_terms(output, poly_terms(&problem->objective));
  save_ratio(output, problem->outer_offset);
  save_ratio(output, problem->outer_scale);
  save_word(output, problem->weighted);
  save_word(output, (int64_t)problem->weights.size);
  FOR_EACH (weight, problem->weights) {
    save_word(output, weight->var);
    save_ratio(output, weight->when_true);
    save_ratio(output, weight->when_false);
  }
  save_word(output, problem->projected);
  save_indices(output, SPAN(problem->shown));
  save_int(output, problem->multiplier);
}

static void save(Context *ctx, sigtau_problem *handle, void *arguments) {
  Output *output = output_to_memory(ctx);
  put_text(output, heading);
  save_variables(output, handle->problem);
  save_rules(output, handle->problem);
  save_question(output, handle->problem);
  size_t length = 0;
  const char *text = output_contents(output, &length);
  put_text(output, checksum_of(text, length).text);
  text = output_contents(output, &length);
  GIVE((const char **)arguments, text);
}

sigtau_status sigtau_save(sigtau_problem *problem, const char **image) {
  return api_call(problem, __func__, SHORT_CALL, save, (void *)image);
}

/* Restoring */

typedef struct Restorer {
  Context *ctx;
  Problem *problem;
  const char *at;
  const char *end;
  Lits indices; /* Scratch, as is the next. */
  Poly terms;
} Restorer;

typedef struct Name {
  const char *text;
  size_t length;
} Name;

static void expect_sound(const Restorer *restorer, bool sound) {
  if (!sound)
    fail(restorer->ctx, STATUS_INPUT, "the image is damaged");
}

static Int take_int(Restorer *restorer, Context *ctx) {
  const bool negative = *restorer->at == '-';
  const char *digits = restorer->at + negative;
  const size_t length = strspn(digits, "0123456789");
  expect_sound(restorer, length && digits[length] == ' ');
  Int number = {0};
  int_parse_digits(ctx, &number, digits, length);
  if (negative)
    int_negate(ctx, &number, number);
  restorer->at = digits + length + 1;
  return number;
}

static Int take_positive(Restorer *restorer) {
  const Int number = take_int(restorer, restorer->problem->ctx);
  expect_sound(restorer, int_sign(number) > 0);
  return number;
}

static Ratio take_ratio(Restorer *restorer) {
  const Int numerator = take_int(restorer, restorer->problem->ctx);
  return (Ratio){numerator, take_positive(restorer)};
}

static int64_t take_bound(Restorer *restorer) {
  int64_t bound = 0;
  expect_sound(restorer, integer_bound_of(take_int(restorer, restorer->ctx), &bound));
  return bound;
}

static uint32_t take_below(Restorer *restorer, uint64_t limit) {
  const int64_t word = take_bound(restorer);
  expect_sound(restorer, word >= 0 && (uint64_t)word < limit);
  return (uint32_t)word;
}

static bool take_flag(Restorer *restorer) {
  return take_below(restorer, 2);
}

/* Each of the things counted takes at least a byte. */
static uint32_t take_count(Restorer *restorer) {
  return take_below(restorer, MIN((uint64_t)(restorer->end - restorer->at), UINT32_MAX));
}

static Name take_name(Restorer *restorer) {
  const size_t length = take_count(restorer);
  const Name name = {restorer->at, length};
  expect_sound(restorer, length < (size_t)(restorer->end - restorer->at));
  restorer->at += length + 1;
  return name;
}

static LitSpan take_indices(Restorer *restorer, uint64_t limit) {
  restorer->indices.size = 0;
  for (uint32_t left = take_count(restorer); left; left--) {
    const uint32_t index = take_below(restorer, limit);
    PUSH(restorer->ctx, restorer->indices, index);
  }
  return SPAN(restorer->indices);
}

static LitSpan take_product(Restorer *restorer) {
  const LitSpan lits = take_indices(restorer, 2 * (uint64_t)restorer->problem->variables);
  for (size_t i = 1; i < lits.size; i++)
    expect_sound(restorer, lit_var(lits.data[i - 1]) < lit_var(lits.data[i]));
  return lits;
}

static Terms take_terms(Restorer *restorer) {
  poly_truncate(&restorer->terms, 0);
  for (uint32_t left = take_count(restorer); left; left--) {
    Int coef = take_int(restorer, restorer->ctx);
    poly_push(restorer->ctx, &restorer->terms, coef, take_product(restorer));
    int_clear(&coef);
  }
  return poly_terms(&restorer->terms);
}

static void restore_integer(Restorer *restorer) {
  Problem *problem = restorer->problem;
  IntegerVariable integer = {.low = take_bound(restorer)};
  integer.high = take_bound(restorer);
  integer.first = take_below(restorer, problem->variables + 1);
  integer.bits = take_below(restorer, MIN(problem->variables - integer.first, LIMB_BITS) + 1);
  integer.implied = take_flag(restorer);
  const Name name = take_name(restorer);
  names_add(problem->integer_names, (Var)problem->integers.size, name.text, name.length);
  PUSH(problem->ctx, problem->integers, integer);
}

static void restore_variables(Restorer *restorer) {
  Problem *problem = restorer->problem;
  problem_add_variables(problem, take_count(restorer));
  for (Var var = 0; var < problem->variables; var++) {
    problem->auxiliary.data[var] = take_flag(restorer);
    const Name name = take_name(restorer);
    if (name.length)
      names_add(problem->names, var, name.text, name.length);
  }
  for (uint32_t left = take_count(restorer); left; left--)
    restore_integer(restorer);
  for (uint32_t left = take_count(restorer); left; left--) {
    const Name name = take_name(restorer);
    problem_omit_name(problem, name.text, name.length);
  }
  problem->style = (AnswerStyle)take_below(restorer, ANSWER_BITS + 1);
  problem->spins = take_flag(restorer);
}

static void restore_rules(Restorer *restorer) {
  Problem *problem = restorer->problem;
  for (uint32_t left = take_count(restorer); left; left--) {
    const uint32_t line = take_below(restorer, (uint64_t)UINT32_MAX + 1);
    const Name name = take_name(restorer);
    origins_add(problem->ctx, &problem->origins, name.text, name.length, line);
  }
  for (uint32_t left = take_count(restorer); left; left--) {
    const Fact of = (Fact)take_bound(restorer);
    add_premise(problem, of, (Fact)take_bound(restorer));
  }
  const uint64_t origins = FIRST_LISTED_ORIGIN + problem->origins.listed.size;
  for (uint32_t left = take_count(restorer); left; left--) {
    problem->origin = take_below(restorer, origins);
    problem_forbid(problem, take_product(restorer));
  }
  for (uint32_t left = take_count(restorer); left; left--) {
    problem->origin = take_below(restorer, origins);
    const uint32_t defined = take_below(restorer, problem->variables + 1);
    const Relation relation = (Relation)take_below(restorer, NOT_EQUAL + 1);
    Int bound = take_int(restorer, restorer->ctx);
    problem_require(problem, take_terms(restorer), relation, bound);
    LAST(problem->constraints).defines = defined ? defined - 1 : NO_VAR;
    int_clear(&bound);
  }
}

static void restore_question(Restorer *restorer) {
  Problem *problem = restorer->problem;
  problem->has_objective = take_flag(restorer);
  problem->maximize = take_flag(restorer);
  problem->scale = take_positive(restorer);
  problem_set_minimized(problem, take_terms(restorer));
  problem->outer_offset = take_ratio(restorer);
  problem->outer_scale = take_ratio(restorer);
  problem->weighted = take_flag(restorer);
  for (uint32_t left = take_count(restorer); left; left--) {
    Weight weight = {.var = take_below(restorer, problem->variables)};
    weight.when_true = take_ratio(restorer);
    weight.when_false = take_ratio(restorer);
    PUSH(problem->ctx, problem->weights, weight);
  }
  problem->projected = take_flag(restorer);
  const LitSpan shown = take_indices(restorer, problem->variables);
  APPEND(problem->ctx, problem->shown, shown.data, shown.size);
  problem->multiplier = take_positive(restorer);
}

static void restore(Context *ctx, sigtau_problem *handle, void *arguments) {
  const char *image = *(const char **)arguments;
  expect_pointer(handle, image, "the image");
  expect_empty(handle);
  if (strncmp(image, heading, strlen(heading)) != 0)
    fail(ctx, STATUS_INPUT, "the text is no image, or that of a later version");
  const size_t length = strlen(image);
  Restorer restorer = {.ctx = context_child(ctx), .at = image + strlen(heading)};
  expect_sound(&restorer, length >= strlen(heading) + CHECKSUM_DIGITS);
  restorer.end = image + length - CHECKSUM_DIGITS;
  expect_sound(&restorer,
               strcmp(restorer.end, checksum_of(image, length - CHECKSUM_DIGITS).text) == 0);
  restorer.problem = problem_new(open_draft(handle));
  restore_variables(&restorer);
  restore_rules(&restorer);
  restore_question(&restorer);
  expect_sound(&restorer, restorer.at == restorer.end);
  context_free(restorer.ctx);
  replace_problem(handle, restorer.problem);
}

sigtau_status sigtau_restore(sigtau_problem *problem, const char *image) {
  return api_call(problem, __func__, SHORT_CALL, restore, (void *)&image);
}
