#include "count/narrow.h"

#include "support/oracle.h"

static Lit random_lit(Random *random, Var var) {
  return make_lit(var, random_bit(random));
}

static LitSpan random_lits(Context *ctx, Random *random, Var variables, uint32_t length) {
  Lit *lits = NEW_ARRAY(ctx, Lit, variables);
  for (Var var = 0; var < variables; var++)
    lits[var] = random_lit(random, var);
  random_shuffle(random, lits, variables);
  return (LitSpan){lits, MIN(length, variables)};
}

static void add_random_row(Context *ctx, Random *random, Part *part) {
  const LitSpan lits = random_lits(ctx, random, part->variables, 1 + random_below(random, 20));
  const int64_t largest = random_bit(random) ? 3 : 1000;
  Row row = {.first = part->addends.size, .size = lits.size, .equal = random_bit(random)};
  FOR_EACH (lit, lits) {
    PUSH(ctx, part->addends, (Addend){SMALL(random_between(random, 1, largest)), *lit});
    row.degree.word += random_bit(random) ? LAST(part->addends).coef.word : 0;
  }
  PUSH(ctx, part->rows, row);
}

static Part random_part(Context *ctx, Random *random, Var variables, bool binary) {
  Part part = {.variables = variables};
  for (uint32_t i = random_below(random, 2 * variables + 1); i; i--) {
    const uint32_t length = binary || random_bit(random) ? 2 : 3 + random_below(random, 3);
    lists_push(ctx, &part.clauses, random_lits(ctx, random, variables, i == 9 ? 1 : length));
  }
  for (uint32_t i = binary ? 0 : random_below(random, 3); i; i--) {
    lists_push(ctx, &part.clauses, random_lits(ctx, random, variables, variables));
    add_random_row(ctx, random, &part);
  }
  if (random_bit(random)) {
    const unsigned bits = random_bits(random);
    Int *weights = NEW_ARRAY(ctx, Int, 2 * (size_t)variables);
    for (Lit lit = 0; lit < 2 * variables; lit++)
      weights[lit] = random_coefficient(ctx, random, bits);
    part.weights = weights;
  }
  return part;
}

static bool holds(Lit lit, uint32_t assignment) {
  return (assignment >> lit_var(lit) & 1) != lit_negated(lit);
}

static bool satisfies(const Part *part, uint32_t assignment) {
  for (size_t i = 0; i < lists_size(&part->clauses); i++) {
    const LitSpan clause = lists_at(&part->clauses, i);
    bool satisfied = false;
    FOR_EACH (lit, clause)
      satisfied |= holds(*lit, assignment);
    if (!satisfied)
      return false;
  }
  FOR_EACH (row, part->rows) {
    int64_t sum = 0;
    for (size_t i = row->first; i < row->first + row->size; i++)
      sum += holds(part->addends.data[i].lit, assignment) ? part->addends.data[i].coef.word : 0;
    if (row->equal ? sum != row->degree.word : sum < row->degree.word)
      return false;
  }
  return true;
}

static void check_part(Context *ctx, const Part *part) {
  const Lit lits = 2 * part->variables;
  Int *expected = NEW_ARRAY(ctx, Int, lits + 1);
  Int weight = {0};
  for (uint32_t assignment = 0; assignment < 1U << part->variables; assignment++) {
    if (!satisfies(part, assignment))
      continue;
    int_set(ctx, &weight, SMALL(1));
    for (Lit lit = 0; part->weights && lit < lits; lit++)
      if (holds(lit, assignment))
        int_mul(ctx, &weight, weight, part->weights[lit]);
    for (Lit lit = 0; lit <= lits; lit++)
      if (lit == lits || holds(lit, assignment))
        int_add(ctx, &expected[lit], expected[lit], weight);
  }
  Int *found = NEW_ARRAY(ctx, Int, lits + 1);
  CHECK(count_narrow(ctx, part, UNLIMITED_WORK, &found[lits], NULL));
  CHECK_INT(found[lits], expected[lits]);
  CHECK(count_narrow(ctx, part, UNLIMITED_WORK, &found[lits], found));
  for (Lit lit = 0; lit <= lits; lit++)
    CHECK_INT(found[lit], expected[lit]);
}

PROPERTY(narrow, counts_two_cnf_like_enumeration, 300) {
  options->count_contraction = random_bit(random);
  const Part part = random_part(ctx, random, random_below(random, 11), true);
  check_part(ctx, &part);
}

PROPERTY(narrow, counts_clauses_and_rows_like_enumeration, 200) {
  const Part part = random_part(ctx, random, 1 + random_below(random, 9), false);
  check_part(ctx, &part);
}

PROPERTY(narrow, counts_long_rows_through_partial_sums, 40) {
  const Part part = random_part(ctx, random, 13 + random_below(random, 2), false);
  check_part(ctx, &part);
}

/* Each new cycle, of 2 to 5 variables, shares one variable with the rest. */
PROPERTY(narrow, contraction_alone_counts_any_cactus, 20) {
  Part part = {.variables = 1};
  while (part.variables < 500) {
    const Var shared = random_below(random, part.variables);
    Var last = shared;
    for (uint32_t i = 1 + random_below(random, 4); i; i--) {
      lists_push(ctx, &part.clauses, SPAN_OF(random_lit(random, last), 2 * part.variables));
      last = part.variables++;
    }
    lists_push(ctx, &part.clauses, SPAN_OF(2 * last, random_lit(random, shared)));
  }
  Int contracted = {0};
  Int eliminated = {0};
  options->count_elimination = 0;
  CHECK(count_narrow(ctx, &part, 0, &contracted, NULL));
  options->count_elimination = 1;
  options->count_contraction = 0;
  CHECK(count_narrow(ctx, &part, UNLIMITED_WORK, &eliminated, NULL));
  CHECK(int_sign(contracted) > 0);
  CHECK_INT(contracted, eliminated);
}

TEST(narrow, a_long_path_has_a_fibonacci_number_of_models) {
  Part part = {.variables = 20000};
  Int before = SMALL(1);
  Int expected = SMALL(2);
  for (Var var = 1; var < part.variables; var++) {
    lists_push(ctx, &part.clauses, SPAN_OF(2 * var - 2, 2 * var));
    int_add(ctx, &before, before, expected);
    SWAP(before, expected);
  }
  Int total = {0};
  CHECK(count_narrow(ctx, &part, 0, &total, NULL));
  CHECK_INT(total, expected);
}

TEST(narrow, declines_a_wide_part_and_counts_an_empty_clause) {
  Part part = {.variables = 40};
  for (Var var = 0; var < part.variables; var++)
    for (Var other = 0; other < var; other++)
      lists_push(ctx, &part.clauses, SPAN_OF(2 * other, 2 * var));
  Int total = SMALL(7);
  CHECK(!count_narrow(ctx, &part, UNLIMITED_WORK, &total, NULL));
  CHECK_INT(total, SMALL(7));
  lists_truncate(&part.clauses, 1);
  lists_push(ctx, &part.clauses, EMPTY_SPAN);
  CHECK(count_narrow(ctx, &part, UNLIMITED_WORK, &total, NULL));
  CHECK_INT(total, SMALL(0));
}

/* The search can still count the part, so running out of memory here is no failure. */
TEST(narrow, declines_when_memory_runs_out) {
  Part part = {.variables = 20000};
  for (Var var = 1; var < part.variables; var++)
    lists_push(ctx, &part.clauses, SPAN_OF(2 * var - 2, 2 * var));
  Int total = SMALL(7);
  Limits *limits = ctx->task->limits;
  limits->memory = limits->used + (1 << 19);
  const bool counted = count_narrow(ctx, &part, UNLIMITED_WORK, &total, NULL);
  limits->memory = 0;
  CHECK(!counted);
  CHECK_INT(total, SMALL(7));
}
