#include "method/search/cores.h"

#include "base/sort.h"
#include "method/search/exclusion.h"
#include "method/search/justification.h"
#include "method/search/rewriting.h"
#include "method/search/trim.h"

/* Assumptions this near to a failure stay in front. */
enum { ROTATION = 100 };

struct Cores {
  Board *board;
  Analysis analysis;
  Rewriting *objective; /* NULL until the first turn. */
  Addends open;         /* Its penalties, as of the last hardening, */
  uint64_t hardened_version;
  size_t hardened_counters;

  Int stratum; /* Lighter penalties are not assumed yet. */
  int64_t strata;
  Lits assumptions;
  size_t assumed_counters; /* Those that there were when the assumptions were chosen. */
  size_t held;             /* The assumptions before the one that failed. */

  Work seeking; /* The work on the present core. */
  Work patience;
  bool trimming; /* It has been found, and the trimmer has it. */
  Trimmer trimmer;

  /* Scratch. */
  Lits lits;
  Summands summands;
};

DEFINE_SORT(sort_heaviest_first, Addend, int_compare(a.coef, b.coef) > 0)

Cores *cores_new(Board *board, Analysis analysis) {
  Cores *cores = NEW(board->ctx, Cores);
  *cores = (Cores){.board = board,
                   .analysis = analysis,
                   .patience = 10 * MILLISECOND + 1000 * (Work)problem_size(board->problem),
                   .trimmer = trimmer_new(board)};
  return cores;
}

/* Assumptions */

static bool in_stratum(const Cores *cores, Lit lit) {
  return int_compare(rewriting_weight(cores->objective, lit), cores->stratum) >= 0;
}

static void harden(Cores *cores) {
  engine_backtrack(cores->board->engine, 0);
  rewriting_harden(cores->objective, &cores->open);
  cores->hardened_version = cores->board->version;
  cores->hardened_counters = cores->objective->counters.size;
}

/* A proof learns of the lower bound only by hardening. */
static bool hardening_is_due(const Cores *cores) {
  const Board *board = cores->board;
  const size_t counters = cores->objective->counters.size;
  const bool closed =
      board->aim.has_cutoff && int_compare(cores->objective->lower, board->aim.cutoff) >= 0;
  return cores->hardened_version != board->version || (board->proof && closed) ||
         counters - cores->hardened_counters > 10 + counters / 8;
}

/* Assumes the penalties of the stratum. With `descend`, it first lowers the stratum to half of the
 * heaviest penalty that it leaves out. Returns whether there was one. */
static bool assume_stratum(Cores *cores, bool descend) {
  Context *ctx = cores->board->ctx;
  harden(cores);
  sort_heaviest_first(ctx, cores->open.data, cores->open.size);
  cores->assumptions.size = 0;
  cores->assumed_counters = cores->objective->counters.size;
  bool descended = false;
  FOR_EACH (addend, cores->open) {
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
static void take_group(Cores *cores, LitSpan group) {
  Context *ctx = cores->board->ctx;
  ProofLog *proof = cores->board->proof;
  if (proof && !engine_justify_exclusion(cores->board->engine, group))
    return;
  for (;; ctx->statistics->exclusive_groups++) {
    cores->summands.size = 0;
    FOR_EACH (lit, group) {
      if (in_stratum(cores, *lit))
        PUSH(ctx, cores->summands, (Summand){1, lit_not(*lit)});
    }
    const Inequality core = {cores->summands.data, cores->summands.size,
                             (int64_t)cores->summands.size - 1};
    if (core.size < 2)
      return;
    if (proof)
      justify_all_but_one(ctx, proof, core);
    rewriting_take_core(cores->objective, core);
  }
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
    take_group(cores, lists_at(&groups, i));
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
  cores->lits.size = 0;
  for (size_t i = first; i < first + count; i++) {
    const Lit lit = cores->assumptions.data[i < count ? i : i - count];
    if (values[lit] == IS_OPEN && in_stratum(cores, lit))
      PUSH(cores->board->ctx, cores->lits, lit);
  }
  SWAP(cores->assumptions, cores->lits);
  spend(cores->board->ctx, 8 * (Work)count);
}

static void begin(Cores *cores) {
  Board *board = cores->board;
  cores->objective = rewriting_new(board, cores->analysis);
  cores->stratum = SMALL(1);
  FOR_EACH (addend, board->aim.addends) {
    int_add(board->ctx, &cores->stratum, cores->stratum, addend->coef);
  }
  choose_assumptions(cores, true);
}

/* Cores */

/* The unit of work for trimming the present core. The first cores are often free, and yet all that
 * follows rests on their counters. */
static Work trimming_unit(const Cores *cores) {
  enum { TICKS_PER_ITEM = 30, EARLY_CORES = 4 };
  const Work head = MILLISECOND / 2 + TICKS_PER_ITEM * (Work)problem_size(cores->board->problem);
  return cores->seeking +
         head * EARLY_CORES / (EARLY_CORES + (Work)cores->objective->counters.size);
}

static void accept_core(Cores *cores, Inequality core) {
  rewriting_take_core(cores->objective, core);
  drop_spent_assumptions(cores);
  cores->trimming = false;
  cores->seeking = 0;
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
  cores->open.size = cores->lits.size = 0;
  FOR_EACH (summand, core) {
    PUSH(ctx, cores->open,
         (Addend){rewriting_weight(cores->objective, summand->lit), summand->lit});
  }
  sort_heaviest_first(ctx, cores->open.data, cores->open.size);
  FOR_EACH (addend, cores->open) {
    PUSH(ctx, cores->lits, addend->lit);
  }
  trimmer_start(&cores->trimmer, SPAN(cores->lits), trimming_unit(cores));
  cores->trimming = true;
}

/* After a solution, the stratum is lowered unless some of its outputs were still waiting. When
 * neither a core nor a solution comes, more assumptions make a core easier to find. */
static void seek(Cores *cores, Work until) {
  Board *board = cores->board;
  const Work start = work_done(board->ctx);
  const Outcome outcome =
      engine_search(board->engine, SPAN(cores->assumptions), cores->analysis, until);
  cores->seeking += work_done(board->ctx) - start;
  if (outcome == ENGINE_ASSUMPTION_FAILED) {
    take_core(cores);
  } else if (outcome == ENGINE_SATISFIED) {
    board_offer(board);
    const bool descend = !rewriting_pays(cores->objective, cores->stratum);
    if (board_settle(board))
      choose_assumptions(cores, descend);
  } else if (outcome == ENGINE_PAUSED && cores->seeking > cores->patience) {
    cores->patience = 2 * cores->seeking;
    choose_assumptions(cores, cores->objective->counters.size == cores->assumed_counters);
  }
}

static void trim(Cores *cores, Work until) {
  if (!trimmer_run(&cores->trimmer, cores->analysis, until))
    return;
  const Inequality core =
      clause_inequality(cores->board->ctx, SPAN(cores->trimmer.core), &cores->summands);
  accept_core(cores, core);
}

bool cores_run(Cores *cores, Work until) {
  Board *board = cores->board;
  if (!cores->objective)
    begin(cores);
  while (board_settle(board)) {
    if (work_done(board->ctx) >= until)
      return false;
    if (cores->trimming)
      trim(cores, until);
    else if (hardening_is_due(cores))
      harden(cores);
    else
      seek(cores, until);
  }
  return true;
}

double cores_level(const Cores *cores) {
  const Costs *costs = &cores->board->costs;
  if (!cores->objective)
    return 0;
  Int level = {0};
  int_sub(costs->ctx, &level, cores->objective->lower, costs->offset);
  int_div_floor(costs->ctx, &level, level, costs->unit);
  const double result = int_to_double(level);
  int_clear(&level);
  return result;
}
