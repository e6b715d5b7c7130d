#include "method/search/rewriting.h"

#include "method/search/justification.h"
#include "method/search/totalizer.h"

#define NONE UINT32_MAX

/* The inputs total `least` plus the outputs, which are ordered, and are made one at a time: until
 * the last exists, the newest stands in for those after it. */
typedef struct Counter {
  Lits inputs;
  Lits outputs;
  int64_t least;
  Int weight;
  Slot at_least;
  Slot at_most;
  Totalizer totalizer;
  CounterProof proof;
} Counter;

typedef struct Penalty {
  Int weight;
  Lit lit;
  uint32_t counter; /* The one whose newest output this is, or NONE. */
} Penalty;

static Penalty *penalty_of(const Rewriting *rewriting, Lit lit) {
  return &rewriting->penalties.data[rewriting->penalty_of.data[lit_var(lit)]];
}

static void add_penalty(Rewriting *rewriting, Int weight, Lit lit, uint32_t counter) {
  Context *ctx = rewriting->board->ctx;
  RESIZE(ctx, rewriting->penalty_of, engine_variables(rewriting->board->engine));
  rewriting->penalty_of.data[lit_var(lit)] = (uint32_t)rewriting->penalties.size;
  PUSH(ctx, rewriting->penalties, (Penalty){int_copy(ctx, weight), lit, counter});
}

Rewriting *rewriting_new(Board *board, Analysis analysis) {
  Rewriting *rewriting = NEW(board->ctx, Rewriting);
  *rewriting = (Rewriting){.board = board,
                           .in_clauses = analysis == BY_CLAUSES &&
                                         board->ctx->options->totalizers && !board->proof,
                           .lower = int_copy(board->ctx, board->aim.offset)};
  FOR_EACH (addend, board->aim.addends) {
    add_penalty(rewriting, addend->coef, addend->lit, NONE);
  }
  return rewriting;
}

Int rewriting_weight(const Rewriting *rewriting, Lit lit) {
  return penalty_of(rewriting, lit)->weight;
}

bool rewriting_pays(const Rewriting *rewriting, Int weight) {
  const int8_t *values = engine_values(rewriting->board->engine);
  FOR_EACH (penalty, rewriting->penalties) {
    if (values[penalty->lit] == IS_TRUE && int_compare(penalty->weight, weight) >= 0)
      return true;
  }
  return false;
}

/* Counters */

/* States that the inputs are at least, and at most, what the outputs say. */
static void tie_counter(Rewriting *rewriting, Counter *counter) {
  Context *ctx = rewriting->board->ctx;
  Engine *engine = rewriting->board->engine;
  Addends *addends = &rewriting->addends;
  const int64_t outputs = (int64_t)counter->outputs.size;
  const int64_t beyond = (int64_t)counter->inputs.size - counter->least;
  addends->size = 0;
  FOR_EACH (lit, counter->inputs) {
    PUSH(ctx, *addends, (Addend){SMALL(1), *lit});
  }
  FOR_EACH (lit, counter->outputs) {
    PUSH(ctx, *addends, (Addend){SMALL(1), lit_not(*lit)});
  }
  engine_replace_row(engine, &counter->at_least, ADDENDS(*addends),
                     SMALL(counter->least + outputs));
  FOR_EACH (addend, *addends) {
    addend->lit = lit_not(addend->lit);
  }
  LAST(*addends).coef = SMALL(beyond - outputs + 1);
  engine_replace_row(engine, &counter->at_most, ADDENDS(*addends), SMALL(beyond));
}

static size_t witnessed_inputs(const Board *board, const Counter *counter) {
  size_t count = 0;
  for (size_t i = 0; board->witness.size && i < counter->inputs.size; i++)
    count += lit_holds(counter->inputs.data[i], board->witness.data);
  return count;
}

/* A totalizer grows with the inputs times the count, and has little to say of a few inputs, or of
 * those that are mostly true. */
static bool merits_totalizer(const Counter *counter, size_t count) {
  enum { FEWEST_INPUTS = 4, LARGEST_AREA = 200000 };
  const size_t inputs = counter->inputs.size;
  return inputs >= FEWEST_INPUTS && 2 * (size_t)counter->least <= inputs &&
         count <= LARGEST_AREA / inputs;
}

/* Does nothing if the counter is complete. */
static void add_output(Rewriting *rewriting, uint32_t index) {
  Board *board = rewriting->board;
  Counter *counter = &rewriting->counters.data[index];
  const LitSpan inputs = SPAN(counter->inputs);
  const size_t count = (size_t)counter->least + counter->outputs.size + 1;
  if (count > inputs.size)
    return;
  const Lit output = board_add_variable(board, witnessed_inputs(board, counter) >= count);
  PUSH(board->ctx, counter->outputs, output);
  const LitSpan outputs = SPAN(counter->outputs);
  if (board->proof)
    justify_output(board->proof, &counter->proof, inputs, counter->least, outputs);
  if (outputs.size > 1)
    engine_add_clause(board->engine, SPAN_OF(lit_not(output), outputs.data[outputs.size - 2]));
  tie_counter(rewriting, counter);
  if (rewriting->in_clauses && merits_totalizer(counter, count))
    totalizer_imply(board, &counter->totalizer, inputs, count, output);
  add_penalty(rewriting, counter->weight, output, index);
}

/* An output that has lost all its weight is followed by the next. */
static void lighten(Rewriting *rewriting, Lit lit, Int amount) {
  Penalty *penalty = penalty_of(rewriting, lit);
  int_sub(rewriting->board->ctx, &penalty->weight, penalty->weight, amount);
  const uint32_t counter = penalty->counter;
  if (int_is_zero(penalty->weight) && counter != NONE) {
    penalty->counter = NONE;
    add_output(rewriting, counter);
  }
}

/* Cores */

/* Weakens a core to "at least k of these", with the largest k and then the fewest literals. */
static Counter count_core(Rewriting *rewriting, Inequality core) {
  Context *ctx = rewriting->board->ctx;
  rewriting->summands.size = 0;
  APPEND(ctx, rewriting->summands, core.data, core.size);
  sort_summands(ctx, &rewriting->summands);
  const Summand *summands = rewriting->summands.data;
  Counter counter = {0};
  int64_t missing = core.degree; /* After the k - 1 largest. */
  while ((size_t)counter.least + 1 < core.size && missing > summands[counter.least].coef)
    missing -= summands[counter.least++].coef;
  counter.least++;
  size_t size = core.size;
  while (size > (size_t)counter.least && missing > summands[size - 1].coef)
    missing -= summands[--size].coef;
  for (size_t i = 0; i < size; i++)
    PUSH(ctx, counter.inputs, summands[i].lit);
  if (rewriting->board->proof)
    counter.proof = justify_count(rewriting->board->proof, core, summands[counter.least - 1].coef,
                                  SPAN(counter.inputs), counter.least);
  return counter;
}

void rewriting_take_core(Rewriting *rewriting, Inequality core) {
  Board *board = rewriting->board;
  if (!core.size) {
    engine_add_clause(board->engine, EMPTY_SPAN);
    return;
  }
  Counter counter = count_core(rewriting, core);
  Int least = rewriting_weight(rewriting, counter.inputs.data[0]);
  FOR_EACH (lit, counter.inputs) {
    if (int_compare(rewriting_weight(rewriting, *lit), least) < 0)
      least = rewriting_weight(rewriting, *lit);
  }
  counter.weight = int_copy(board->ctx, least);
  int_add_mul(board->ctx, &rewriting->lower, counter.weight, SMALL(counter.least));
  PUSH(board->ctx, rewriting->counters, counter);
  add_output(rewriting, (uint32_t)rewriting->counters.size - 1);
  FOR_EACH (lit, counter.inputs) {
    if ((size_t)counter.least == counter.inputs.size)
      engine_add_clause(board->engine, (LitSpan){lit, 1});
    lighten(rewriting, *lit, counter.weight);
  }
  board->ctx->statistics->cores++;
  board_raise_bound(board, rewriting->lower);
}

/* Hardening */

/* The counters, weighted, add up to "the objective is at least the rewritten one". */
static void add_counters(const Rewriting *rewriting, ProofRecipe *recipe) {
  FOR_EACH (counter, rewriting->counters) {
    recipe_add(recipe, counter->proof.at_least, counter->weight);
  }
}

static void justify_hardening(const Rewriting *rewriting, AddendSpan open) {
  const Board *board = rewriting->board;
  engine_propagate(board->engine);
  ProofRecipe *recipe = proof_recipe(board->proof);
  add_counters(rewriting, recipe);
  proof_offer_bound(board->proof, rewriting->lower, recipe, SMALL(1));
  if (!board->aim.has_cutoff || !rewriting->counters.size)
    return;
  Lits facts = {0};
  FOR_EACH (penalty, rewriting->penalties) {
    if (engine_values(board->engine)[penalty->lit] == IS_TRUE)
      PUSH(board->ctx, facts, penalty->lit);
  }
  recipe = board_cutoff_recipe(board);
  add_counters(rewriting, recipe);
  board_claim_limit(board, open, rewriting->lower);
  proof_imply(board->proof, recipe, SMALL(1), SPAN(facts));
  RELEASE(facts);
}

void rewriting_harden(Rewriting *rewriting, Addends *open) {
  Board *board = rewriting->board;
  for (size_t i = 0; i < rewriting->penalties.size; i++) {
    const Penalty penalty = rewriting->penalties.data[i];
    if (!int_is_zero(penalty.weight) && engine_values(board->engine)[penalty.lit] == IS_TRUE) {
      int_add(board->ctx, &rewriting->lower, rewriting->lower, penalty.weight);
      lighten(rewriting, penalty.lit, penalty.weight);
    }
  }
  board_raise_bound(board, rewriting->lower);
  open->size = 0;
  FOR_EACH (penalty, rewriting->penalties) {
    if (!int_is_zero(penalty->weight) && engine_values(board->engine)[penalty->lit] != IS_FALSE)
      PUSH(board->ctx, *open, (Addend){penalty->weight, penalty->lit});
  }
  spend(board->ctx, 20 * (Work)rewriting->penalties.size);
  if (board->proof)
    justify_hardening(rewriting, ADDENDS(*open));
  if (board->aim.has_cutoff && rewriting->counters.size)
    board_limit(board, &rewriting->limit, ADDENDS(*open), rewriting->lower);
}
