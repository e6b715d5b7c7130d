#include "method/elimination/proven_tables.h"

#include "base/options.h"
#include "base/sort.h"
#include "engine/derive.h"
#include "graph/order.h"

enum { WIDEST = 22, COST_BITS = 32, TICKS_PER_LOOKUP = 20, TICKS_PER_WORD = 30 };
/* In assignments of all bags, and in words of the proof, which take some ten bytes each. */
#define MOST_ASSIGNMENTS 3e7
#define MOST_WORDS 2e8
#define IMPOSSIBLE INT64_MAX

typedef struct Condition {
  size_t first; /* Within `summands`. */
  size_t size;
  int64_t degree;
  ProofKey key;
} Condition;

/* An assignment of a bucket has its own variable in bit 0, and its separator above that. */
typedef struct Bucket {
  Indices children;
  Indices conditions;
  Addend cost;
  uint32_t first_step; /* Of its subtree, */
  uint32_t costs;      /* which has so many variables that cost something. */
  int64_t *table;
  ProofId *steps; /* By entry, or NO_ID if it is 0. An impossible one has a clause. */
} Bucket;

typedef enum Stage { ORDERING, FILLING, WRITING, DONE } Stage;

struct ProvenTables {
  Context *ctx;
  const Linear *linear;
  Incumbent *incumbent;
  Stage stage;
  Work price;    /* Of that stage, */
  uint32_t next; /* and the step that it has come to. */
  Work work;
  double words;
  VECTOR(Condition) conditions;
  Summands summands;
  LitLists scopes;
  Order order;
  Bucket *buckets; /* By step. */
  uint8_t *bit_of; /* By variable of the open bucket. */
  Var fresh;
  ProofRecipe *sides[2];
  ProofIds spent; /* Steps to delete. */
};

ProvenTables *proven_tables_new(Context *ctx, const Linear *linear, Incumbent *incumbent) {
  ProvenTables *tables = NEW(ctx, ProvenTables);
  *tables = (ProvenTables){ctx, linear, incumbent, .fresh = 4 * MAX_VARIABLES};
  tables->price = MILLISECOND + 500 * (Work)(linear->addends.size + linear->clauses.lits.size +
                                             3 * linear->products.lits.size);
  for (size_t side = 0; linear->proof && side < 2; side++)
    tables->sides[side] = proof_new_recipe(ctx, linear->proof);
  tables->stage = ctx->options->elimination ? ORDERING : DONE;
  return tables;
}

/* The order */

static bool is_suitable(const Linear *linear) {
  FOR_EACH (row, linear->rows) {
    if (row->size > WIDEST || !addends_are_narrow(row_addends(linear, row)))
      return false;
  }
  for (size_t i = 0; i < lists_size(&linear->clauses); i++)
    if (lists_at(&linear->clauses, i).size > WIDEST)
      return false;
  for (size_t i = 0; i < lists_size(&linear->products); i++)
    if (lists_at(&linear->products, i).size >= WIDEST)
      return false;
  FOR_EACH (addend, linear->objective) {
    if (int_bits(addend->coef) > COST_BITS)
      return false;
  }
  return true;
}

static void add_condition(void *data, Inequality inequality, bool equal) {
  (void)equal;
  ProvenTables *tables = data;
  Lit lits[WIDEST];
  for (size_t i = 0; i < inequality.size; i++)
    lits[i] = inequality.data[i].lit;
  lists_push(tables->ctx, &tables->scopes, (LitSpan){lits, inequality.size});
  PUSH(tables->ctx, tables->conditions,
       (Condition){tables->summands.size, inequality.size, inequality.degree,
                   inequality_key(inequality, false)});
  APPEND(tables->ctx, tables->summands, inequality.data, inequality.size);
  if (tables->linear->proof)
    proof_pin(tables->linear->proof, LAST(tables->conditions).key);
}

static uint32_t entries_of(const ProvenTables *tables, uint32_t step) {
  return UINT32_C(1) << lists_at(&tables->order.separators, step).size;
}

/* Returns the lookups that filling the tables takes. */
static double fill_buckets(ProvenTables *tables) {
  const Linear *linear = tables->linear;
  const Order *order = &tables->order;
  Bucket *buckets = tables->buckets = NEW_ARRAY(tables->ctx, Bucket, linear->variables);
  for (uint32_t i = 0; i < tables->conditions.size; i++) {
    const LitSpan scope = lists_at(&tables->scopes, i);
    uint32_t first = NO_VERTEX;
    FOR_EACH (lit, scope) {
      first = MIN(first, order->step_of[lit_var(*lit)]);
    }
    PUSH(tables->ctx, buckets[first].conditions, i);
  }
  FOR_EACH (addend, linear->objective) {
    buckets[order->step_of[lit_var(addend->lit)]].cost = *addend;
  }
  double lookups = 0;
  for (uint32_t step = 0; step < linear->variables; step++) {
    Bucket *bucket = &buckets[step];
    bucket->first_step = bucket->children.size ? buckets[*bucket->children.data].first_step : step;
    bucket->costs += !int_is_zero(bucket->cost.coef);
    lookups += 2.0 * entries_of(tables, step) *
               (double)(1 + bucket->children.size + bucket->conditions.size);
    if (order_parent(order, step) != NO_VERTEX) {
      PUSH(tables->ctx, buckets[order_parent(order, step)].children, step);
      buckets[order_parent(order, step)].costs += bucket->costs;
    }
  }
  return lookups;
}

static bool find_order(ProvenTables *tables) {
  const Linear *linear = tables->linear;
  if (!is_suitable(linear))
    return false;
  visit_narrowed(tables->ctx, linear, false, add_condition, tables);
  const Graph graph = graph_from_scopes(tables->ctx, linear->variables, &tables->scopes);
  const OrderGoal goal = {WIDEST, MOST_ASSIGNMENTS, .effort = 4 * tables->price,
                          .ticks_per_cost = 200};
  if (!order_improve(tables->ctx, &graph, &goal, &tables->order) ||
      8 * tables->order.cost > (double)memory_available(tables->ctx) / 2)
    return false;
  tables->bit_of = NEW_ARRAY(tables->ctx, uint8_t, linear->variables);
  const double lookups = fill_buckets(tables);
  tables->price = (Work)(TICKS_PER_LOOKUP * lookups);
  return lookups < MOST_WORDS;
}

/* The tables */

static Bucket *open_bucket(ProvenTables *tables, uint32_t step) {
  const VertexSpan separator = lists_at(&tables->order.separators, step);
  tables->bit_of[tables->order.vertices[step]] = 0;
  for (size_t i = 0; i < separator.size; i++)
    tables->bit_of[tables->order.vertices[separator.data[i]]] = (uint8_t)(i + 1);
  return &tables->buckets[step];
}

static bool holds(const ProvenTables *tables, Lit lit, uint32_t assignment) {
  return (assignment >> tables->bit_of[lit_var(lit)] & 1) != lit_negated(lit);
}

static uint32_t entry_of(const ProvenTables *tables, uint32_t child, uint32_t assignment) {
  const VertexSpan separator = lists_at(&tables->order.separators, child);
  uint32_t entry = 0;
  for (size_t i = 0; i < separator.size; i++)
    entry |= (assignment >> tables->bit_of[tables->order.vertices[separator.data[i]]] & 1) << i;
  return entry;
}

/* By how much the assignment misses the condition. */
static int64_t shortfall(const ProvenTables *tables, const Condition *condition,
                         uint32_t assignment) {
  int64_t missing = condition->degree;
  for (size_t i = condition->first; i < condition->first + condition->size; i++)
    if (holds(tables, tables->summands.data[i].lit, assignment))
      missing -= tables->summands.data[i].coef;
  return missing;
}

static bool pays(const ProvenTables *tables, const Bucket *bucket, uint32_t assignment) {
  return !int_is_zero(bucket->cost.coef) && holds(tables, bucket->cost.lit, assignment);
}

static int64_t least_cost(const ProvenTables *tables, const Bucket *bucket, uint32_t assignment) {
  spend(tables->ctx,
        TICKS_PER_LOOKUP * (Work)(1 + bucket->children.size + bucket->conditions.size));
  FOR_EACH (index, bucket->conditions) {
    if (shortfall(tables, &tables->conditions.data[*index], assignment) > 0)
      return IMPOSSIBLE;
  }
  int64_t total = pays(tables, bucket, assignment) ? bucket->cost.coef.word : 0;
  FOR_EACH (child, bucket->children) {
    const int64_t cost = tables->buckets[*child].table[entry_of(tables, *child, assignment)];
    if (cost == IMPOSSIBLE)
      return IMPOSSIBLE;
    total += cost;
  }
  return total;
}

/* The entries, each with its value, in the order of those. */
typedef struct Valued {
  int64_t value;
  uint32_t entry;
} Valued;

DEFINE_SORT(sort_by_value, Valued, a.value < b.value)

static Valued *sorted_entries(const ProvenTables *tables, uint32_t step) {
  Valued *sorted = NEW_ARRAY(tables->ctx, Valued, entries_of(tables, step));
  for (uint32_t entry = 0; entry < entries_of(tables, step); entry++)
    sorted[entry] = (Valued){tables->buckets[step].table[entry], entry};
  sort_by_value(tables->ctx, sorted, entries_of(tables, step));
  return sorted;
}

/* Returns about the words that its proof will take. */
static double fill_table(ProvenTables *tables, uint32_t step) {
  Bucket *bucket = open_bucket(tables, step);
  const uint32_t entries = entries_of(tables, step);
  bucket->table = NEW_ARRAY(tables->ctx, int64_t, entries);
  for (uint32_t entry = 0; entry < entries; entry++) {
    const int64_t if_false = least_cost(tables, bucket, 2 * entry);
    const int64_t if_true = least_cost(tables, bucket, 2 * entry + 1);
    bucket->table[entry] = MIN(if_false, if_true);
  }
  Valued *sorted = sorted_entries(tables, step);
  double values = 1;
  for (uint32_t i = 1; i < entries; i++)
    values += sorted[i].value != sorted[i - 1].value;
  release(sorted);
  return entries * (10 + 2.0 * (double)bucket->children.size) + 2 * values * bucket->costs;
}

static void offer_best(ProvenTables *tables) {
  const Order *order = &tables->order;
  bool *values = NEW_ARRAY(tables->ctx, bool, tables->linear->variables);
  for (uint32_t step = tables->linear->variables; step-- > 0;) {
    const Bucket *bucket = open_bucket(tables, step);
    const VertexSpan separator = lists_at(&order->separators, step);
    uint32_t entry = 0;
    for (size_t i = 0; i < separator.size; i++)
      entry |= (uint32_t)values[order->vertices[separator.data[i]]] << i;
    values[order->vertices[step]] = least_cost(tables, bucket, 2 * entry) != bucket->table[entry];
  }
  incumbent_offer(tables->incumbent, values);
}

/* The proof */

/* Makes a clause of the last operand, whose degree this is. */
static void end_as_clause(ProofRecipe *side, Lit own, int64_t degree) {
  recipe_add_axiom(side, own, SMALL(1));
  recipe_saturate(side);
  recipe_divide(side, SMALL(degree));
}

static void spell_impossible(const ProvenTables *tables, const Bucket *bucket, uint32_t assignment,
                             Lit own, ProofRecipe *side) {
  FOR_EACH (index, bucket->conditions) {
    const Condition *condition = &tables->conditions.data[*index];
    if (shortfall(tables, condition, assignment) <= 0)
      continue;
    recipe_add(side, proof_need(tables->linear->proof, condition->key), SMALL(1));
    for (size_t i = condition->first; i < condition->first + condition->size; i++)
      if (holds(tables, tables->summands.data[i].lit, assignment))
        recipe_drop(side, lit_var(tables->summands.data[i].lit));
    end_as_clause(side, own, shortfall(tables, condition, assignment));
    return;
  }
  for (const uint32_t *child = bucket->children.data; !side->text.size; child++) {
    const uint32_t entry = entry_of(tables, *child, assignment);
    if (tables->buckets[*child].table[entry] == IMPOSSIBLE)
      recipe_add(side, tables->buckets[*child].steps[entry], SMALL(1));
  }
  end_as_clause(side, own, 1);
}

/* The clause that the assignment fails, or else the subtree's costs reach `value`. In the sum of
 * the children's entries and the definition of "they fall short of it", all the costs cancel. */
static void spell_side(const ProvenTables *tables, uint32_t step, uint32_t assignment,
                       int64_t value, ProofId short_of, ProofRecipe *side) {
  const Bucket *bucket = &tables->buckets[step];
  const Lit own = make_lit(tables->order.vertices[step], assignment & 1);
  const int64_t cost = least_cost(tables, bucket, assignment);
  recipe_clear(side);
  if (cost == IMPOSSIBLE) {
    spell_impossible(tables, bucket, assignment, own, side);
    return;
  }
  FOR_EACH (child, bucket->children) {
    const Bucket *below = &tables->buckets[*child];
    const ProofId entry = below->steps[entry_of(tables, *child, assignment)];
    recipe_add(side, entry, SMALL(entry != NO_ID));
  }
  if (!pays(tables, bucket, assignment))
    recipe_add_axiom(side, bucket->cost.lit, bucket->cost.coef);
  recipe_add(side, short_of, SMALL(1));
  end_as_clause(side, own, cost - value + 1);
}

static void claim_subtree(const ProvenTables *tables, uint32_t step, int64_t value) {
  proof_claim(tables->linear->proof, SMALL(value));
  for (uint32_t at = tables->buckets[step].first_step; at <= step; at++) {
    const Addend cost = tables->buckets[at].cost;
    if (!int_is_zero(cost.coef))
      proof_term(tables->linear->proof, cost.coef, cost.lit);
  }
  spend(tables->ctx, 2 * TICKS_PER_WORD * (Work)(step + 1 - tables->buckets[step].first_step));
}

/* An entry of 0 says only that no cost is negative. */
static ProofId prove_nothing(const ProvenTables *tables, uint32_t step, ProofRecipe *recipe) {
  recipe_clear(recipe);
  for (uint32_t at = tables->buckets[step].first_step; at <= step; at++)
    recipe_add_axiom(recipe, tables->buckets[at].cost.lit, tables->buckets[at].cost.coef);
  return recipe->text.size ? proof_record(tables->linear->proof, recipe) : NO_ID;
}

/* A new variable for each value lets the two cases of the bucket's variable resolve. */
static void write_table(ProvenTables *tables, uint32_t step) {
  ProofRecipe **sides = tables->sides;
  ProofLog *proof = tables->linear->proof;
  Bucket *bucket = open_bucket(tables, step);
  Valued *sorted = sorted_entries(tables, step);
  bucket->steps = NEW_ARRAY(tables->ctx, ProofId, entries_of(tables, step));
  const ProofId nothing = sorted[0].value ? NO_ID : prove_nothing(tables, step, sides[0]);
  Reified reaches = {NO_ID, NO_ID};
  for (uint32_t i = 0; i < entries_of(tables, step); i++) {
    const int64_t value = sorted[i].value;
    bucket->steps[sorted[i].entry] = nothing;
    if (!value)
      continue;
    if (value != IMPOSSIBLE && (!i || value != sorted[i - 1].value)) {
      claim_subtree(tables, step, value);
      reaches = proof_reify(proof, make_lit(tables->fresh++, false));
      APPEND(tables->ctx, tables->spent, ((ProofId[]){reaches.if_true, reaches.if_false}), 2);
    }
    for (uint32_t own = 0; own < 2; own++)
      spell_side(tables, step, 2 * sorted[i].entry + own, value, reaches.if_false, sides[own]);
    recipe_add_recipe(sides[0], sides[1]);
    recipe_saturate(sides[0]);
    if (value != IMPOSSIBLE) {
      recipe_multiply(sides[0], SMALL(value));
      recipe_add(sides[0], reaches.if_true, SMALL(1));
    }
    bucket->steps[sorted[i].entry] = proof_record(proof, sides[0]);
    spend(tables->ctx, 10 * (Work)TICKS_PER_WORD);
  }
  release(sorted);
}

static void retire_table(ProvenTables *tables, uint32_t step) {
  Bucket *bucket = &tables->buckets[step];
  ProofId nothing = NO_ID;
  for (uint32_t entry = 0; entry < entries_of(tables, step); entry++) {
    if (bucket->table[entry])
      PUSH(tables->ctx, tables->spent, bucket->steps[entry]);
    else
      nothing = bucket->steps[entry];
  }
  if (nothing)
    PUSH(tables->ctx, tables->spent, nothing);
  release(bucket->steps);
  release(bucket->table);
}

static void write_step(ProvenTables *tables, uint32_t step) {
  tables->spent.size = 0;
  write_table(tables, step);
  FOR_EACH (child, tables->buckets[step].children) {
    retire_table(tables, *child);
  }
  proof_delete(tables->linear->proof, tables->spent.data, tables->spent.size);
  tables->ctx->statistics->proven_tables++;
}

static void add_up_roots(ProvenTables *tables) {
  ProofLog *proof = tables->linear->proof;
  ProofRecipe *roots = proof_recipe(proof);
  Int bound = int_copy(tables->ctx, tables->linear->offset);
  for (uint32_t step = 0; step < tables->linear->variables; step++) {
    const Bucket *bucket = &tables->buckets[step];
    if (order_parent(&tables->order, step) != NO_VERTEX || !bucket->table[0])
      continue;
    if (bucket->table[0] == IMPOSSIBLE) {
      proof_refute(proof, bucket->steps[0]);
      return;
    }
    recipe_add(roots, bucket->steps[0], SMALL(1));
    int_add(tables->ctx, &bound, bound, SMALL(bucket->table[0]));
  }
  proof_offer_bound(proof, bound, roots, SMALL(1));
}

/* With no proof to write, it takes the same turns, and then tells what the tables have shown. */
static Stage rehearse_step(ProvenTables *tables) {
  spend(tables->ctx, tables->price / MAX(tables->linear->variables, 1));
  if (tables->next++ < tables->linear->variables)
    return WRITING;
  if (tables->incumbent->found)
    incumbent_raise_bound(tables->incumbent, tables->incumbent->value);
  return DONE;
}

/* Returns the stage that it is in afterwards. */
static Stage take_step(ProvenTables *tables) {
  if (tables->stage == ORDERING)
    return find_order(tables) ? FILLING : DONE;
  if (tables->stage == WRITING && !tables->linear->proof)
    return rehearse_step(tables);
  if (tables->next < tables->linear->variables) {
    if (tables->stage == FILLING)
      tables->words += fill_table(tables, tables->next++);
    else
      write_step(tables, tables->next++);
    return tables->words < MOST_WORDS ? tables->stage : DONE;
  }
  if (tables->stage == WRITING) {
    add_up_roots(tables);
    return DONE;
  }
  offer_best(tables);
  tables->next = 0;
  tables->price = (Work)(TICKS_PER_WORD * tables->words);
  return WRITING;
}

void proven_tables_advance(ProvenTables *tables, Work allowance) {
  const Work start = work_done(tables->ctx) - tables->work;
  while (tables->stage != DONE && tables->price <= 2 * allowance && tables->work < allowance &&
         !(tables->linear->proof && proof_is_refuted(tables->linear->proof))) {
    tables->stage = take_step(tables);
    tables->work = work_done(tables->ctx) - start;
  }
}
