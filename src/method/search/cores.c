#include "method/search/cores.h"

#include "base/sort.h"
#include "method/search/exclusion.h"
#include "method/search/justification.h"
#include "method/search/trim.h"

#define NONE UINT32_MAX
/* Assumptions this near to a failure stay in front. */
enum { ROTATION = 100 };

/* The inputs total `least` plus the outputs, which are ordered, and are made one at a time: until
 * the last exists, the newest stands in for those after it. */
typedef struct Counter {
  Lits inputs;
  Lits outputs;
  int64_t least;
  Int weight;
  Slot at_least;
  Slot at_most;
  CounterProof proof;
} Counter;

/* The objective is the lower bound, plus each penalty's weight if its literal is true, plus the
 * counters' outputs that are not yet made. */
typedef struct Penalty {
  Int weight;
  Lit lit;
  uint32_t counter; /* The one whose newest output this is, or NONE. */
} Penalty;

typedef enum Stage {
  SEEKING,
  TRIMMING,
  EXHAUSTING, /* Raising the newest counter for as long as its output cannot be false. */
} Stage;

struct Cores {
  Board *board;
  Stage stage;
  Work seeking; /* The work on the present core. */
  Work patience;
  size_t counters_assumed; /* Those that there were when the assumptions were chosen. */
  size_t held;             /* The assumptions before the one that failed. */
  Trimmer trimmer;
  Work allowance;  /* For the present step of exhaustion, */
  double exhausts; /* and the fraction of such steps that succeed. */

  VECTOR(Penalty) penalties;
  Indices penalty_of; /* By variable. */
  VECTOR(Counter) counters;
  Int lower;
  Int stratum; /* Lighter penalties are not assumed yet. */
  int64_t strata;
  Lits assumptions;
  Lits spare;
  Slot hardening;
  uint64_t hardened_version;
  size_t unhardened; /* Cores since then. */
  Addends addends;
  Summands core;
  Summands trimmed;
};

DEFINE_SORT(sort_heaviest_first, Addend, int_compare(a.coef, b.coef) > 0)

static Penalty *penalty_of(const Cores *cores, Lit lit) {
  return &cores->penalties.data[cores->penalty_of.data[lit_var(lit)]];
}

static void add_penalty(Cores *cores, Int weight, Lit lit, uint32_t counter) {
  Context *ctx = cores->board->ctx;
  RESIZE(ctx, cores->penalty_of, engine_variables(cores->board->engine));
  cores->penalty_of.data[lit_var(lit)] = (uint32_t)cores->penalties.size;
  PUSH(ctx, cores->penalties, (Penalty){int_copy(ctx, weight), lit, counter});
}

Cores *cores_new(Board *board) {
  Cores *cores = NEW(board->ctx, Cores);
  cores->board = board;
  cores->trimmer = trimmer_new(board);
  cores->exhausts = 0.5;
  cores->patience = 10 * MILLISECOND + 1000 * (Work)problem_size(board->problem);
  cores->lower = int_copy(board->ctx, board->aim.offset);
  return cores;
}

static void extend_witness(Board *board, const Counter *counter) {
  int64_t count = 0;
  FOR_EACH (lit, counter->inputs) {
    count += lit_holds(*lit, board->witness.data);
  }
  PUSH(board->ctx, board->witness, count >= counter->least + (int64_t)counter->outputs.size);
  engine_expect(board->engine, board->witness.data);
}

/* States that the inputs are at least, and at most, what the outputs say. */
static void tie_counter(Cores *cores, Counter *counter) {
  Context *ctx = cores->board->ctx;
  Engine *engine = cores->board->engine;
  Addends *addends = &cores->addends;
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

static void add_output(Cores *cores, uint32_t index) {
  Board *board = cores->board;
  Counter *counter = &cores->counters.data[index];
  if ((size_t)counter->least + counter->outputs.size == counter->inputs.size)
    return;
  const Lit output = make_lit(engine_add_variable(board->engine), false);
  PUSH(board->ctx, counter->outputs, output);
  const LitSpan outputs = SPAN(counter->outputs);
  if (board->proof)
    justify_output(board->proof, &counter->proof, SPAN(counter->inputs), counter->least, outputs);
  if (outputs.size > 1)
    engine_add_clause(board->engine, SPAN_OF(lit_not(output), outputs.data[outputs.size - 2]));
  if (board->witness.size)
    extend_witness(board, counter);
  tie_counter(cores, counter);
  add_penalty(cores, counter->weight, output, index);
}

static void lighten(Cores *cores, Lit lit, Int amount) {
  Penalty *penalty = penalty_of(cores, lit);
  int_sub(cores->board->ctx, &penalty->weight, penalty->weight, amount);
  if (int_is_zero(penalty->weight) && penalty->counter != NONE)
    add_output(cores, penalty->counter);
}

/* Weakens a core to "at least k of these", with the largest k and then the fewest literals. */
static Counter count_core(Cores *cores, Inequality core) {
  Context *ctx = cores->board->ctx;
  cores->core.size = 0;
  APPEND(ctx, cores->core, core.data, core.size);
  sort_summands(ctx, &cores->core);
  const Summand *summands = cores->core.data;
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
  if (cores->board->proof)
    counter.proof = justify_count(cores->board->proof, core, summands[counter.least - 1].coef,
                                  SPAN(counter.inputs), counter.least);
  return counter;
}

static void rewrite_objective(Cores *cores, Inequality core) {
  Context *ctx = cores->board->ctx;
  Counter counter = count_core(cores, core);
  FOR_EACH (lit, counter.inputs) {
    const Int weight = penalty_of(cores, *lit)->weight;
    if (int_is_zero(counter.weight) || int_compare(weight, counter.weight) < 0)
      int_set(ctx, &counter.weight, weight);
  }
  int_add_mul(ctx, &cores->lower, counter.weight, SMALL(counter.least));
  PUSH(ctx, cores->counters, counter);
  add_output(cores, (uint32_t)cores->counters.size - 1);
  FOR_EACH (lit, counter.inputs) {
    if (!LAST(cores->counters).outputs.size)
      engine_add_clause(cores->board->engine, (LitSpan){lit, 1});
    lighten(cores, *lit, counter.weight);
  }
  cores->unhardened++;
  ctx->statistics->cores++;
  board_raise_bound(cores->board, cores->lower);
}

/* Moves the penalties that are true at level 0 into the bound, and lists the open ones. */
static void gather_open(Cores *cores) {
  Context *ctx = cores->board->ctx;
  Engine *engine = cores->board->engine;
  for (size_t i = 0; i < cores->penalties.size; i++) {
    const Penalty penalty = cores->penalties.data[i];
    if (!int_is_zero(penalty.weight) && engine_values(engine)[penalty.lit] == IS_TRUE) {
      int_add(ctx, &cores->lower, cores->lower, penalty.weight);
      lighten(cores, penalty.lit, penalty.weight);
    }
  }
  cores->addends.size = 0;
  FOR_EACH (penalty, cores->penalties) {
    if (!int_is_zero(penalty->weight) && engine_values(engine)[penalty->lit] != IS_FALSE)
      PUSH(ctx, cores->addends, (Addend){penalty->weight, penalty->lit});
  }
  spend(ctx, 20 * (Work)cores->penalties.size);
  board_raise_bound(cores->board, cores->lower);
}

/* The counters, weighted, add up to "the objective is at least the rewritten one". */
static void add_counters(const Cores *cores, ProofRecipe *recipe) {
  FOR_EACH (counter, cores->counters) {
    recipe_add(recipe, counter->proof.at_least, counter->weight);
  }
}

static void justify_hardening(Cores *cores) {
  const Board *board = cores->board;
  engine_propagate(board->engine);
  ProofRecipe *recipe = proof_recipe(board->proof);
  add_counters(cores, recipe);
  proof_offer_bound(board->proof, cores->lower, recipe, SMALL(1));
  if (!board->aim.has_cutoff || !cores->counters.size)
    return;
  Lits facts = {0};
  FOR_EACH (penalty, cores->penalties) {
    if (engine_values(board->engine)[penalty->lit] == IS_TRUE)
      PUSH(board->ctx, facts, penalty->lit);
  }
  recipe = board_cutoff_recipe(board);
  add_counters(cores, recipe);
  board_claim_limit(board, ADDENDS(cores->addends), cores->lower);
  proof_imply(board->proof, recipe, SMALL(1), SPAN(facts));
  RELEASE(facts);
}

/* The rewritten objective, held below the cutoff, fixes heavy penalties and propagates well. */
static void harden(Cores *cores) {
  Board *board = cores->board;
  engine_backtrack(board->engine, 0);
  gather_open(cores);
  cores->hardened_version = board->version;
  cores->unhardened = 0;
  if (board->proof)
    justify_hardening(cores);
  if (board->aim.has_cutoff && cores->counters.size)
    board_limit(board, &cores->hardening, ADDENDS(cores->addends), cores->lower);
}

/* Assumes the penalties of the stratum. With `descend`, it first lowers the stratum to half of the
 * heaviest penalty that it leaves out. Returns whether there was one. */
static bool assume_stratum(Cores *cores, bool descend) {
  Context *ctx = cores->board->ctx;
  harden(cores);
  sort_heaviest_first(ctx, cores->addends.data, cores->addends.size);
  cores->assumptions.size = 0;
  cores->counters_assumed = cores->counters.size;
  bool descended = false;
  FOR_EACH (addend, cores->addends) {
    if (descend && !descended && int_compare(addend->coef, cores->stratum) < 0) {
      int_shift_right(ctx, &cores->stratum, addend->coef, 1);
      int_add(ctx, &cores->stratum, cores->stratum, SMALL(1));
      descended = true;
    }
    if (int_compare(addend->coef, cores->stratum) >= 0)
      PUSH(ctx, cores->assumptions, lit_not(addend->lit));
  }
  return descended;
}

/* What is left of a group's weights makes a smaller group, and so on. */
static void rewrite_group(Cores *cores, LitSpan group) {
  Context *ctx = cores->board->ctx;
  ProofLog *proof = cores->board->proof;
  if (proof && !engine_justify_exclusion(cores->board->engine, group))
    return;
  Summands core = {0};
  for (;; ctx->statistics->exclusive_groups++) {
    core.size = 0;
    FOR_EACH (lit, group) {
      if (int_compare(penalty_of(cores, *lit)->weight, cores->stratum) >= 0)
        PUSH(ctx, core, (Summand){1, lit_not(*lit)});
    }
    if (core.size < 2)
      break;
    if (proof)
      justify_all_but_one(ctx, proof, (Inequality){core.data, core.size, 0});
    rewrite_objective(cores, (Inequality){core.data, core.size, (int64_t)core.size - 1});
  }
  RELEASE(core);
}

static void choose_assumptions(Cores *cores, bool descend) {
  enum { TICKS_PER_ITEM = 150 };
  Board *board = cores->board;
  if (!assume_stratum(cores, descend) || !board->ctx->options->exclusive_groups)
    return;
  Context *ctx = context_child(board->ctx);
  const Work effort = 100 * MICROSECOND + TICKS_PER_ITEM * (Work)problem_size(board->problem);
  const LitLists groups =
      exclusive_groups(ctx, board->engine, SPAN(cores->assumptions), effort / ++cores->strata);
  for (size_t i = 0; i < lists_size(&groups); i++)
    rewrite_group(cores, lists_at(&groups, i));
  if (lists_size(&groups))
    assume_stratum(cores, false);
  context_free(ctx);
}

/* New outputs wait until the other assumptions can hold, which makes the cores disjoint. Those that
 * held before the failure go last, since the next core is unlikely to be among them. */
static void drop_spent_assumptions(Cores *cores) {
  const int8_t *values = engine_values(cores->board->engine);
  const size_t count = cores->assumptions.size;
  const size_t first = cores->held > ROTATION ? cores->held - ROTATION : 0;
  cores->spare.size = 0;
  for (size_t i = first; i < first + count; i++) {
    const Lit lit = cores->assumptions.data[i < count ? i : i - count];
    if (values[lit] == IS_OPEN && int_compare(penalty_of(cores, lit)->weight, cores->stratum) >= 0)
      PUSH(cores->board->ctx, cores->spare, lit);
  }
  SWAP(cores->assumptions, cores->spare);
  spend(cores->board->ctx, 8 * (Work)count);
}

static void begin(Cores *cores) {
  Board *board = cores->board;
  FOR_EACH (addend, board->aim.addends) {
    add_penalty(cores, addend->coef, addend->lit, NONE);
    int_add(board->ctx, &cores->stratum, cores->stratum, addend->coef);
  }
  int_add(board->ctx, &cores->stratum, cores->stratum, SMALL(1));
  choose_assumptions(cores, true);
}

/* Whether an assumption is missing that the present stratum would have. */
static bool stratum_is_exhausted(const Cores *cores) {
  const int8_t *values = engine_values(cores->board->engine);
  FOR_EACH (penalty, cores->penalties) {
    if (values[penalty->lit] == IS_TRUE && int_compare(penalty->weight, cores->stratum) >= 0)
      return false;
  }
  return true;
}

/* The unit of work for refining the present core. The first cores are often free, and yet all that
 * follows rests on their counters. */
static Work refining_unit(const Cores *cores) {
  enum { TICKS_PER_ITEM = 30, EARLY_CORES = 4 };
  const Work head = MILLISECOND / 2 + TICKS_PER_ITEM * (Work)problem_size(cores->board->problem);
  return cores->seeking + head * EARLY_CORES / (EARLY_CORES + (Work)cores->counters.size);
}

static void start_exhausting(Cores *cores) {
  enum { MOST_MULTIPLE = 6 };
  cores->stage = EXHAUSTING;
  cores->allowance = (Work)((0.1 + MOST_MULTIPLE * cores->exhausts) * (double)refining_unit(cores));
}

static void start_seeking(Cores *cores) {
  engine_backtrack(cores->board->engine, 0);
  drop_spent_assumptions(cores);
  cores->stage = SEEKING;
  cores->seeking = 0;
}

static void accept_core(Cores *cores, Inequality core) {
  rewrite_objective(cores, core);
  if (LAST(cores->counters).outputs.size && cores->board->ctx->options->core_exhaustion)
    start_exhausting(cores);
  else
    start_seeking(cores);
}

/* A core that needs several literals is taken as it is. Another should lose its light ones. */
static void take_core(Cores *cores) {
  Context *ctx = cores->board->ctx;
  Engine *engine = cores->board->engine;
  cores->held = engine_assumed(engine);
  const Inequality core = engine_core(engine, SPAN(cores->assumptions));
  if (core.degree > 1 || core.size < 2 || !ctx->options->core_minimization) {
    accept_core(cores, core);
    return;
  }
  cores->addends.size = cores->spare.size = 0;
  FOR_EACH (summand, core) {
    PUSH(ctx, cores->addends, (Addend){penalty_of(cores, summand->lit)->weight, summand->lit});
  }
  sort_heaviest_first(ctx, cores->addends.data, cores->addends.size);
  FOR_EACH (addend, cores->addends) {
    PUSH(ctx, cores->spare, addend->lit);
  }
  trimmer_start(&cores->trimmer, SPAN(cores->spare), refining_unit(cores));
  cores->stage = TRIMMING;
}

/* When neither a core nor a solution comes, more assumptions make a core easier to find. */
static void seek(Cores *cores, Analysis analysis, Work until) {
  Board *board = cores->board;
  const Work start = work_done(board->ctx);
  const Outcome outcome = engine_search(board->engine, SPAN(cores->assumptions), analysis, until);
  cores->seeking += work_done(board->ctx) - start;
  if (outcome == ENGINE_ASSUMPTION_FAILED) {
    take_core(cores);
  } else if (outcome == ENGINE_SATISFIED) {
    board_offer(board);
    const bool descend = stratum_is_exhausted(cores);
    if (board_settle(board))
      choose_assumptions(cores, descend);
  } else if (cores->seeking > cores->patience) {
    cores->patience = 2 * cores->seeking;
    choose_assumptions(cores, cores->counters.size == cores->counters_assumed);
  }
}

static void exhaust(Cores *cores, Analysis analysis, Work until) {
  Board *board = cores->board;
  const Work start = work_done(board->ctx);
  const Counter *counter = &LAST(cores->counters);
  const Lit output = LAST(counter->outputs);
  const Outcome outcome = engine_search(board->engine, SPAN_OF(lit_not(output)), analysis,
                                        MIN(until, start + cores->allowance));
  cores->allowance -= work_done(board->ctx) - start;
  if (outcome == ENGINE_PAUSED && cores->allowance > 0)
    return;
  if (outcome == ENGINE_SATISFIED)
    board_offer(board);
  const bool raised = outcome == ENGINE_ASSUMPTION_FAILED;
  cores->exhausts += (raised - cores->exhausts) / 8;
  if (raised) {
    engine_backtrack(board->engine, 0);
    int_add(board->ctx, &cores->lower, cores->lower, counter->weight);
    lighten(cores, output, counter->weight);
    board_raise_bound(board, cores->lower);
    board->ctx->statistics->exhausted_cores++;
  }
  if (LAST(counter->outputs) != output)
    start_exhausting(cores);
  else
    start_seeking(cores);
}

/* A proof learns of the lower bound only then. */
static bool hardening_is_due(const Cores *cores) {
  const Board *board = cores->board;
  const bool closed = board->aim.has_cutoff && int_compare(cores->lower, board->aim.cutoff) >= 0;
  return cores->hardened_version != board->version || (board->proof && closed) ||
         cores->unhardened > 10 + cores->counters.size / 8;
}

bool cores_run(Cores *cores, Analysis analysis, Work until) {
  Board *board = cores->board;
  if (!cores->penalties.size)
    begin(cores);
  while (board_settle(board)) {
    if (work_done(board->ctx) >= until)
      return false;
    if (cores->stage == EXHAUSTING)
      exhaust(cores, analysis, until);
    else if (cores->stage == SEEKING && hardening_is_due(cores))
      harden(cores);
    else if (cores->stage == SEEKING)
      seek(cores, analysis, until);
    else if (trimmer_run(&cores->trimmer, analysis, until))
      accept_core(cores, clause_inequality(board->ctx, SPAN(cores->trimmer.core), &cores->trimmed));
  }
  return true;
}

double cores_level(const Cores *cores) {
  const Costs *costs = &cores->board->costs;
  Int level = {0};
  int_sub(costs->ctx, &level, cores->lower, costs->offset);
  int_div_floor(costs->ctx, &level, level, costs->unit);
  const double result = int_to_double(level);
  int_clear(&level);
  return result;
}
