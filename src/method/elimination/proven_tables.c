#include "method/elimination/proven_tables.h"

#include "base/options.h"
#include "base/sort.h"
#include "engine/evidence.h"
#include "method/elimination/linear_tables.h"

/* A word of the proof takes some ten bytes. */
enum { TICKS_PER_WORD = 30, WORDS_PER_ENTRY = 10 };
#define MOST_WORDS 2e8

/* What the proof says of a bucket: under each entry, `sum` is at least the table's value. */
typedef struct Account {
  Addends sum; /* The subtree's costs, of which some are abridged to the digits of their total. */
  ProofId *steps; /* By entry, or NO_ID if the sum is empty. An impossible one has a clause. */
  /* The plan: */
  size_t length; /* Of the sum, */
  int64_t total; /* whose coefficients add up to this. */
  double waste;  /* Words that digits would have saved since the last abridgement. */
  bool abridged; /* Here. */
} Account;

typedef enum Stage { ORDERING, FILLING, WRITING, DONE } Stage;

struct ProvenTables {
  Context *ctx;
  const Linear *linear;
  ProofLog *proof;
  Incumbent *incumbent;
  Stage stage;
  Work price;    /* Of that stage, */
  uint32_t next; /* and the step that it has come to. */
  Work work;
  double words;
  LinearTables *tables;
  Account *accounts;     /* By step. */
  ProofIds abridgements; /* Each says that a sum is at least its digits. */
  ProofRecipe *sides[2];
  ProofIds spent; /* Steps to delete. */
};

ProvenTables *proven_tables_new(Context *ctx, const Linear *linear, Incumbent *incumbent) {
  ProvenTables *prover = NEW(ctx, ProvenTables);
  *prover = (ProvenTables){ctx, linear, linear->proof, incumbent,
                           .stage = ctx->options->elimination ? ORDERING : DONE};
  prover->price = MILLISECOND + 500 * (Work)(linear->addends.size + linear->clauses.lits.size +
                                             3 * linear->products.lits.size);
  for (size_t side = 0; linear->proof && side < 2; side++)
    prover->sides[side] = proof_new_recipe(ctx, linear->proof);
  return prover;
}

/* The plan */

typedef struct Valued {
  int64_t value;
  uint32_t entry;
} Valued;

DEFINE_SORT(sort_by_value, Valued, a.value < b.value)

static Valued *sorted_entries(const LinearTables *tables, uint32_t step) {
  Valued *sorted = NEW_ARRAY(tables->ctx, Valued, tables_entries(tables, step));
  for (uint32_t entry = 0; entry < tables_entries(tables, step); entry++)
    sorted[entry] = (Valued){tables->buckets[step].table[entry], entry};
  sort_by_value(tables->ctx, sorted, tables_entries(tables, step));
  return sorted;
}

static double distinct_values(const LinearTables *tables, uint32_t step) {
  Valued *sorted = sorted_entries(tables, step);
  double values = 1;
  for (uint32_t i = 1; i < tables_entries(tables, step); i++)
    values += sorted[i].value != sorted[i - 1].value;
  release(sorted);
  return values;
}

/* Each value spells the sum twice, and a checker goes through it for each entry. It is abridged
 * once that has cost as much as abridging does. Returns about the words that the bucket takes. */
static double plan_account(ProvenTables *prover, uint32_t step) {
  const Bucket *bucket = &prover->tables->buckets[step];
  Account *account = &prover->accounts[step];
  *account = (Account){.length = !int_is_zero(bucket->cost.coef), .total = bucket->cost.coef.word};
  FOR_EACH (child, bucket->children) {
    account->length += prover->accounts[*child].length;
    account->total += prover->accounts[*child].total;
    account->waste += prover->accounts[*child].waste;
  }
  const double entries = tables_entries(prover->tables, step);
  const double values = distinct_values(prover->tables, step);
  const double length = (double)account->length;
  const double digits = (double)int_bits(SMALL(account->total));
  const double abridging = digits * (4 * length + 2 * digits + 4 * WORDS_PER_ENTRY);
  account->waste += (2 * values + entries / 8) * MAX(length - digits, 0);
  account->abridged = account->waste > abridging && length > digits;
  if (account->abridged) {
    account->length = (size_t)digits;
    account->waste = 0;
  }
  return entries * (WORDS_PER_ENTRY + 2.0 * (double)bucket->children.size) +
         2 * values * (double)account->length + account->abridged * abridging;
}

/* Sums */

static Reified reify(ProvenTables *prover, AddendSpan sum, int64_t value, Lit lit) {
  claim_addends(prover->proof, sum, SMALL(value));
  const Reified reified = proof_reify(prover->proof, lit);
  APPEND(prover->ctx, prover->spent, ((ProofId[]){reified.if_true, reified.if_false}), 2);
  spend(prover->ctx, 2 * TICKS_PER_WORD * (Work)sum.size);
  return reified;
}

/* If the claim failed, the same claim without the newest digit would give that digit a value which
 * its definition forbids. */
static ProofId take_digit_in(ProofLog *proof, ProofId before, ProofId definition) {
  const ProofId negation = proof_suppose(proof);
  ProofId hints[] = {before, definition};
  for (size_t i = 0; i < LENGTH(hints); i++) {
    ProofRecipe *recipe = proof_recipe(proof);
    recipe_add(recipe, negation, SMALL(1));
    recipe_add(recipe, hints[i], SMALL(hints[i] != NO_ID));
    hints[i] = proof_infer(proof, recipe);
  }
  return proof_contradict(proof, hints, LENGTH(hints));
}

/* Replaces the sum by digits with the same total, of which each takes half of what is left if it
 * can. Returns the step that says that they are at least the old sum. */
static ProofId abridge(ProvenTables *prover, Account *account) {
  ProofLog *proof = prover->proof;
  Addends rest = account->sum; /* And the negated digits so far. */
  account->sum = (Addends){0};
  ProofId at_least = NO_ID;
  ProofId at_most = NO_ID;
  for (int64_t taken = 0; taken < account->total;) {
    const Addend digit = {SMALL((account->total - taken + 1) / 2), proof_new_literal(proof)};
    taken += digit.coef.word;
    const Reified definition = reify(prover, ADDENDS(rest), taken, digit.lit);
    PUSH(prover->ctx, account->sum, digit);
    PUSH(prover->ctx, rest, (Addend){digit.coef, lit_not(digit.lit)});
    proof_claim(proof, SMALL(taken));
    FOR_EACH (addend, rest) {
      proof_term(proof, addend->coef, lit_not(addend->lit));
    }
    at_least = take_digit_in(proof, at_least, definition.if_false);
    claim_addends(proof, ADDENDS(rest), SMALL(taken));
    at_most = take_digit_in(proof, at_most, definition.if_true);
  }
  proof_keep_for_good(proof, proof_claimed(proof));
  PUSH(prover->ctx, prover->abridgements, at_most);
  RELEASE(rest);
  prover->ctx->statistics->proven_abridgements++;
  return at_least;
}

static void gather_sum(ProvenTables *prover, const Bucket *bucket, Addends *sum) {
  FOR_EACH (child, bucket->children) {
    const Addends *part = &prover->accounts[*child].sum;
    APPEND(prover->ctx, *sum, part->data, part->size);
  }
  if (!int_is_zero(bucket->cost.coef))
    PUSH(prover->ctx, *sum, bucket->cost);
}

/* Entries */

/* Makes a clause of the last operand, whose degree this is. */
static void end_as_clause(ProofRecipe *side, Lit own, int64_t degree) {
  recipe_add_axiom(side, own, SMALL(1));
  recipe_saturate(side);
  recipe_divide(side, SMALL(degree));
}

static void spell_impossible(const ProvenTables *prover, const Bucket *bucket, uint32_t assignment,
                             Lit own, ProofRecipe *side) {
  const LinearTables *tables = prover->tables;
  FOR_EACH (index, bucket->conditions) {
    const int64_t shortfall = tables_shortfall(tables, *index, assignment);
    if (shortfall <= 0)
      continue;
    const Inequality condition = tables_condition(tables, *index);
    recipe_add(side, proof_need(prover->proof, inequality_key(condition, false)), SMALL(1));
    FOR_EACH (summand, condition) {
      if (tables_holds(tables, summand->lit, assignment))
        recipe_drop(side, lit_var(summand->lit));
    }
    end_as_clause(side, own, shortfall);
    return;
  }
  for (const uint32_t *child = bucket->children.data; recipe_is_empty(side); child++) {
    const uint32_t entry = tables_entry_of(tables, *child, assignment);
    if (tables->buckets[*child].table[entry] == IMPOSSIBLE)
      recipe_add(side, prover->accounts[*child].steps[entry], SMALL(1));
  }
  end_as_clause(side, own, 1);
}

/* The clause that the assignment fails, or else the sum reaches `value`. In the total of the
 * children's entries and the definition of "it falls short of that", all the costs cancel. */
static void spell_side(const ProvenTables *prover, uint32_t step, uint32_t assignment,
                       int64_t value, ProofId short_of, ProofRecipe *side) {
  const LinearTables *tables = prover->tables;
  const Bucket *bucket = &tables->buckets[step];
  const Lit own = make_lit(tables->order.vertices[step], assignment & 1);
  const int64_t cost = tables_cost(tables, bucket, assignment);
  recipe_clear(side);
  if (cost == IMPOSSIBLE) {
    spell_impossible(prover, bucket, assignment, own, side);
    return;
  }
  FOR_EACH (child, bucket->children) {
    const ProofId entry =
        prover->accounts[*child].steps[tables_entry_of(tables, *child, assignment)];
    recipe_add(side, entry, SMALL(entry != NO_ID));
  }
  recipe_add(side, short_of, SMALL(1));
  if (!tables_holds(tables, bucket->cost.lit, assignment))
    recipe_add_axiom(side, bucket->cost.lit, bucket->cost.coef);
  end_as_clause(side, own, cost - value + 1);
}

/* An entry of 0 says only that no cost is negative. */
static ProofId prove_nothing(ProofLog *proof, const Addends *sum) {
  ProofRecipe *recipe = proof_recipe(proof);
  FOR_EACH (addend, *sum) {
    recipe_add_axiom(recipe, addend->lit, addend->coef);
  }
  return sum->size ? proof_record(proof, recipe) : NO_ID;
}

/* Defines "the sum reaches the value". If it does not, neither does the sum before abridging. */
static Reified define_reaching(ProvenTables *prover, const Addends *sum, int64_t value,
                               ProofId digits_suffice) {
  Reified reaches = reify(prover, ADDENDS(*sum), value, proof_new_literal(prover->proof));
  if (digits_suffice) {
    ProofRecipe *recipe = proof_recipe(prover->proof);
    recipe_add(recipe, reaches.if_false, SMALL(1));
    recipe_add(recipe, digits_suffice, SMALL(1));
    reaches.if_false = proof_record(prover->proof, recipe);
    PUSH(prover->ctx, prover->spent, reaches.if_false);
  }
  return reaches;
}

/* A new variable for each value lets the two cases of the bucket's variable resolve. */
static void write_table(ProvenTables *prover, uint32_t step) {
  ProofRecipe **sides = prover->sides;
  Account *account = &prover->accounts[step];
  const uint32_t entries = tables_entries(prover->tables, step);
  gather_sum(prover, tables_open(prover->tables, step), &account->sum);
  const ProofId digits_suffice = account->abridged ? abridge(prover, account) : NO_ID;
  Valued *sorted = sorted_entries(prover->tables, step);
  account->steps = NEW_ARRAY(prover->ctx, ProofId, entries);
  const ProofId nothing = sorted[0].value ? NO_ID : prove_nothing(prover->proof, &account->sum);
  Reified reaches = {NO_ID, NO_ID};
  for (uint32_t i = 0; i < entries; i++) {
    const int64_t value = sorted[i].value;
    account->steps[sorted[i].entry] = nothing;
    if (!value)
      continue;
    if (value != IMPOSSIBLE && (!i || value != sorted[i - 1].value))
      reaches = define_reaching(prover, &account->sum, value, digits_suffice);
    for (uint32_t own = 0; own < 2; own++)
      spell_side(prover, step, 2 * sorted[i].entry + own, value, reaches.if_false, sides[own]);
    recipe_add_recipe(sides[0], sides[1]);
    recipe_saturate(sides[0]);
    if (value != IMPOSSIBLE) {
      recipe_multiply(sides[0], SMALL(value));
      recipe_add(sides[0], reaches.if_true, SMALL(1));
    }
    account->steps[sorted[i].entry] = proof_record(prover->proof, sides[0]);
    spend(prover->ctx, WORDS_PER_ENTRY * (Work)TICKS_PER_WORD);
  }
  release(sorted);
}

static void retire_table(ProvenTables *prover, uint32_t step) {
  int64_t *table = prover->tables->buckets[step].table;
  Account *account = &prover->accounts[step];
  ProofId nothing = NO_ID;
  for (uint32_t entry = 0; entry < tables_entries(prover->tables, step); entry++) {
    if (table[entry])
      PUSH(prover->ctx, prover->spent, account->steps[entry]);
    else
      nothing = account->steps[entry];
  }
  if (nothing)
    PUSH(prover->ctx, prover->spent, nothing);
  release(account->steps);
  RELEASE(account->sum);
  release(table);
}

/* With no proof to write, it only takes the same turns. */
static void write_step(ProvenTables *prover, uint32_t step) {
  if (!prover->proof) {
    spend(prover->ctx, prover->price / prover->linear->variables);
    return;
  }
  prover->spent.size = 0;
  write_table(prover, step);
  FOR_EACH (child, prover->tables->buckets[step].children) {
    retire_table(prover, *child);
  }
  proof_delete(prover->proof, prover->spent.data, prover->spent.size);
  prover->ctx->statistics->proven_tables++;
}

/* The roots bound their sums, and the abridgements lead back from those to the objective. */
static void add_up_roots(ProvenTables *prover) {
  ProofRecipe *roots = proof_recipe(prover->proof);
  Int bound = int_copy(prover->ctx, prover->linear->offset);
  for (uint32_t step = 0; step < prover->linear->variables; step++) {
    if (order_parent(&prover->tables->order, step) != NO_VERTEX)
      continue;
    const int64_t value = prover->tables->buckets[step].table[0];
    const ProofId entry = prover->accounts[step].steps[0];
    if (value == IMPOSSIBLE) {
      proof_refute(prover->proof, entry);
      return;
    }
    recipe_add(roots, entry, SMALL(entry != NO_ID));
    int_add(prover->ctx, &bound, bound, SMALL(value));
  }
  FOR_EACH (step, prover->abridgements) {
    recipe_add(roots, *step, SMALL(1));
  }
  proof_offer_bound(prover->proof, bound, roots, SMALL(1));
}

/* Stages: each takes a step, and returns the stage that follows. */

static Stage find_order(ProvenTables *prover) {
  prover->tables = tables_plan(prover->ctx, prover->linear, 4 * prover->price);
  if (!prover->tables)
    return DONE;
  prover->accounts = NEW_ARRAY(prover->ctx, Account, prover->linear->variables);
  prover->price = prover->tables->work;
  return FILLING;
}

static Stage fill_next(ProvenTables *prover) {
  if (prover->next < prover->linear->variables) {
    tables_fill(prover->tables, prover->next);
    prover->words += plan_account(prover, prover->next++);
    return prover->words < MOST_WORDS ? FILLING : DONE;
  }
  incumbent_offer(prover->incumbent, tables_solution(prover->tables));
  prover->next = 0;
  prover->price = (Work)(TICKS_PER_WORD * prover->words);
  return WRITING;
}

static Stage write_next(ProvenTables *prover) {
  if (prover->next < prover->linear->variables) {
    write_step(prover, prover->next++);
    return WRITING;
  }
  if (prover->proof)
    add_up_roots(prover);
  if (prover->incumbent->found)
    incumbent_raise_bound(prover->incumbent, prover->incumbent->value);
  return DONE;
}

void proven_tables_advance(ProvenTables *prover, Work allowance) {
  static Stage (*const stages[])(ProvenTables *) = {find_order, fill_next, write_next};
  const Work start = work_done(prover->ctx) - prover->work;
  while (prover->stage != DONE && prover->price <= 2 * allowance && prover->work < allowance &&
         !(prover->proof && proof_is_refuted(prover->proof))) {
    prover->stage = stages[prover->stage](prover);
    prover->work = work_done(prover->ctx) - start;
  }
}
