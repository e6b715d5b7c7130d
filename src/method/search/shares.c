#include "method/search/shares.h"

/* Structure */

/* The relaxation can make each literal a half, except that those which cost something are 0. In
 * halves, by literal. */
static uint8_t *free_point(Context *ctx, const Board *board) {
  const size_t literals = 2 * (size_t)board->linear->variables;
  uint8_t *halves = NEW_ARRAY(ctx, uint8_t, literals);
  memset(halves, 1, literals);
  FOR_EACH (addend, board->aim.addends) {
    halves[addend->lit] = 0;
    halves[lit_not(addend->lit)] = 2;
  }
  return halves;
}

static size_t idle_literals(const LitLists *clauses, const uint8_t *halves) {
  size_t idle = 0;
  for (size_t i = 0; i < lists_size(clauses); i++) {
    const LitSpan clause = lists_at(clauses, i);
    size_t sum = 0;
    FOR_EACH (lit, clause) {
      sum += halves[*lit];
    }
    idle += sum >= 2 ? clause.size : 0;
  }
  return idle;
}

/* A product that is rewarded pulls all its factors up, and one that costs is a soft clause. */
static size_t idle_factors(const Linear *linear, const uint8_t *halves) {
  size_t idle = 0;
  for (size_t i = 0; i < linear->product_vars.size; i++) {
    const LitSpan factors = lists_at(&linear->products, i);
    size_t sum = 0;
    FOR_EACH (lit, factors) {
      sum += halves[lit_not(*lit)];
    }
    idle += sum >= 2 && !halves[make_lit(linear->product_vars.data[i], false)] ? factors.size : 0;
  }
  return idle;
}

/* Such a model is logic rather than arithmetic, and its relaxation is large and says little. */
static bool is_clausal(const Contest *contest) {
  return contest->idle > 0.75;
}

/* Among clauses, cutting planes would only do, at more cost, what totalizers do. */
static Analysis core_analysis(const Contest *contest) {
  return is_clausal(contest) || contest->in_rows < 0.1 ? BY_CLAUSES : contest->board->analysis;
}

Contest contest_new(Board *board) {
  const Linear *linear = board->linear;
  Contest contest = {
      .board = board, .tree = tree_new(board), .neighbourhoods = neighbourhoods_new(board)};
  const size_t literals =
      1 + linear->addends.size + linear->clauses.lits.size + linear->products.lits.size;
  uint8_t *halves = free_point(board->ctx, board);
  contest.in_rows = (double)linear->addends.size / (double)literals;
  contest.idle = (double)(idle_literals(&linear->clauses, halves) + idle_factors(linear, halves)) /
                 (double)literals;
  contest.cores = cores_new(board, core_analysis(&contest));
  release(halves);
  spend(board->ctx, 3 * (Work)literals);
  for (Strategy strategy = 0; strategy < STRATEGIES; strategy++)
    contest.yields[strategy] = yield_new(board->problem);
  return contest;
}

/* Evidence */

static void count_work(Statistics *statistics, Strategy strategy, Work work) {
  int64_t *const totals[STRATEGIES] = {
      &statistics->cutting_planes_microseconds, &statistics->clauses_microseconds,
      &statistics->tree_microseconds, &statistics->cores_microseconds,
      &statistics->neighbourhoods_microseconds};
  *totals[strategy] += work / MICROSECOND;
}

void contest_note(Contest *contest, Strategy strategy, Work work, uint64_t version) {
  const Board *board = contest->board;
  double gain = version == board->incumbent->version ? 0 : SOLUTION_GAIN;
  if (strategy == TREE || strategy == CORES) {
    const double before = contest->levels[strategy];
    const double level = strategy == TREE ? tree_level(contest->tree) : cores_level(contest->cores);
    contest->levels[strategy] = MAX(level, before);
    gain += MAX(level - before, 0) / MAX((double)board->costs.limit + 1 - before, 1);
  }
  yield_note(&contest->yields[strategy], work, gain);
  count_work(board->ctx->statistics, strategy, work);
}

static bool cores_lead(const Contest *contest) {
  const Board *board = contest->board;
  if (!board->aim.addends.size || !board->ctx->options->cores)
    return false;
  /* Until there is a solution, the tree's dives and pump are worth more than a better bound. */
  const bool is_open =
      (tree_root_point(contest->tree) && board->aim.has_cutoff) || is_clausal(contest);
  return is_open && contest->levels[CORES] >= contest->levels[TREE];
}

/* Shares */

static double paying(const Contest *contest, Strategy strategy, double least) {
  return contest->board->ctx->options->measured_shares
             ? yield_factor(&contest->yields[strategy], least)
             : 1;
}

/* With nothing to minimize there is no progress to see, and the structure decides. */
static void share_decision(const Contest *contest, double shares[STRATEGIES]) {
  const double arithmetic = MIN(3 * contest->in_rows, 1);
  shares[CUTTING_PLANES] = 4 * arithmetic;
  shares[CLAUSES] = 2;
  shares[TREE] = tree_share(contest->tree) * arithmetic * arithmetic *
                 (tree_expects_to_finish(contest->tree) ? 1 : paying(contest, TREE, 0.5));
}

/* From 0 toward 1, as work goes by with no proof in sight. Better solutions are then all that the
 * search is likely to give. */
static double despair(const Contest *contest) {
  enum { TICKS_PER_ITEM = 3000 };
  const double hopeful =
      (double)(800 * MILLISECOND + TICKS_PER_ITEM * (Work)problem_size(contest->board->problem));
  const double ratio = (contest->yields[TREE].work + contest->yields[CORES].work) / hopeful;
  return tree_expects_to_finish(contest->tree) ? 0 : ratio * ratio / (1 + ratio * ratio);
}

/* The work that the cores of a clausal model get before its large relaxation is set up. */
static double tree_entry(const Contest *contest) {
  enum { TICKS_PER_ITEM = 400 };
  return is_clausal(contest) ? TICKS_PER_ITEM * (double)problem_size(contest->board->problem) : 0;
}

/* A root that takes long must not keep the others from finding a first solution. */
static double share_of_tree(const Contest *contest) {
  const double share = tree_share(contest->tree);
  if (tree_expects_to_finish(contest->tree))
    return cores_lead(contest) ? share / 2 : share;
  if (cores_lead(contest) && contest->yields[CORES].work < tree_entry(contest))
    return 0;
  if (cores_lead(contest))
    return 0.4 * share * paying(contest, TREE, 0.25);
  const bool blocks = !contest->board->aim.has_cutoff && !tree_root_point(contest->tree);
  const double delay = blocks ? contest->yields[TREE].work / (double)(100 * MILLISECOND) : 0;
  return share * paying(contest, TREE, 0.5) / MIN(1 + delay, 4);
}

/* Over clauses, cores that trail by little next to the gap may well overtake the tree. */
static double share_of_cores(const Contest *contest) {
  const double favour = is_clausal(contest) ? 2 : 1;
  if (cores_lead(contest))
    return 8 * favour * paying(contest, CORES, 0.5);
  const double top = (double)contest->board->costs.limit + 1;
  const double near =
      MIN(MAX(top - contest->levels[TREE], 0) / MAX(top - contest->levels[CORES], 1), 1);
  const double chance = core_analysis(contest) == BY_CLAUSES ? near * near : 0;
  return MAX(2 * favour * favour * paying(contest, CORES, 0.3),
             8 * chance * paying(contest, CORES, 0.5));
}

static double share_of_neighbourhoods(const Contest *contest) {
  if (!neighbourhoods_are_possible(contest->neighbourhoods))
    return 0;
  const double success = neighbourhoods_success(contest->neighbourhoods);
  return 0.2 + 2 * success + despair(contest) * (0.8 + 30 * success);
}

/* In a clausal model, cutting planes have little but the objective to count with, and each step of
 * an analysis costs its length. */
static double part_of_cutting_planes(const Contest *contest) {
  enum { LONG_OBJECTIVE = 10000 };
  if (!is_clausal(contest))
    return 2.0 / 3;
  return contest->board->aim.addends.size < LONG_OBJECTIVE ? 1.0 / 3 : 0;
}

static void share_optimization(const Contest *contest, double shares[STRATEGIES]) {
  const double activity = contest->board->aim.borrowed ? 6 : cores_lead(contest) ? 4.5 : 2.25;
  const double by_rows = part_of_cutting_planes(contest);
  shares[CUTTING_PLANES] = by_rows * activity * paying(contest, CUTTING_PLANES, 0.5);
  shares[CLAUSES] = (1 - by_rows) * activity * paying(contest, CLAUSES, 0.5);
  shares[TREE] = share_of_tree(contest);
  shares[CORES] = share_of_cores(contest);
  shares[NEIGHBOURHOODS] = share_of_neighbourhoods(contest);
}

/* The first two of a team divide the strategies, and each further one leans toward one. */
static void lean(const Contest *contest, double shares[STRATEGIES]) {
  enum { LEANING = 8, LEANING_WITH_CUBE = 3 };
  static const Strategy favourites[] = {CORES, CLAUSES, NEIGHBOURHOODS, CUTTING_PLANES, TREE};
  const uint64_t variant = (uint64_t)contest->board->ctx->options->variant;
  const Strategy first =
      contest->board->aim.addends.size || contest->has_cube ? TREE : CUTTING_PLANES;
  if (variant == VARIANT_TREE)
    shares[first] *= LEANING;
  else if (variant == VARIANT_FIRST_TWIN)
    shares[first] /= contest->has_cube ? LEANING_WITH_CUBE : LEANING;
  else if (variant != VARIANT_ALONE)
    shares[favourites[(variant - VARIANT_FIRST_TWIN - 1) % LENGTH(favourites)]] *= LEANING;
}

void contest_shares(const Contest *contest, double shares[STRATEGIES]) {
  const Options *options = contest->board->ctx->options;
  memset(shares, 0, STRATEGIES * sizeof(double));
  if (contest->board->aim.addends.size)
    share_optimization(contest, shares);
  else
    share_decision(contest, shares);
  if (contest->has_cube)
    shares[TREE] = tree_share(contest->tree);
  shares[CUTTING_PLANES] *= options->improving && options->cutting_planes;
  shares[CLAUSES] *= options->improving && options->clause_learning;
  shares[TREE] *= (double)options->lp;
  shares[CORES] *= (double)options->cores;
  if (shares[CUTTING_PLANES] + shares[CLAUSES] + shares[TREE] + shares[CORES] == 0)
    shares[CLAUSES] = 1;
  lean(contest, shares);
}

/* Where the objective is mostly products, linearizing loses what the other methods can use, unless
 * they are soft clauses. */
Outlook contest_outlook(const Contest *contest) {
  const Linear *linear = contest->board->linear;
  const bool at_home =
      is_clausal(contest) ||
      linear->product_vars.size <= linear->rows.size + lists_size(&linear->clauses) / 4;
  if (tree_expects_to_finish(contest->tree))
    return at_home ? SHARE_LIKELY : SHARE_FAVOURED;
  return at_home ? SHARE_FAVOURED : SHARE_EVEN;
}
