#include "method/search/branching.h"

#include <math.h>

#include "base/options.h"
#include "base/random.h"
#include "base/sort.h"
#include "method/search/overlaps.h"

/* Trials at a node end after this many in a row have not changed the choice. */
enum { LOOKAHEAD = 8 };
enum { PROBE_PIVOTS = 20, IDLE_PENALTY = 4 };
/* Overlaps are hashed to this many pseudo-costs. A collision only misleads. */
enum { OVERLAP_KEYS = 1 << 14 };

/* The rise of the relaxation's value for each unit of distance. */
typedef struct PseudoCost {
  double total;
  uint32_t count;
} PseudoCost;

typedef struct Candidate {
  Move moves[2];
  const Overlap *overlap; /* Or NULL. */
} Candidate;

struct Brancher {
  Context *ctx;
  Relaxation *relaxation;
  Packings *packings; /* Or NULL. */
  uint32_t literals;
  PseudoCost *costs;      /* By key. */
  PseudoCost averages[4]; /* Of each side, for variables and for overlaps. */
  PseudoCost average;
  Work probe_work; /* Weighted: a trial that shows nothing counts several times. */

  /* Of the node at hand. */
  const Orbits *orbits;
  Indices fractional;
  Overlaps overlaps;
  VECTOR(Candidate) candidates;
  VECTOR(Ranked) ranking;
  Branch branches[2];
};

Brancher *brancher_new(Relaxation *relaxation) {
  Context *ctx = relaxation->ctx;
  Brancher *brancher = NEW(ctx, Brancher);
  *brancher = (Brancher){ctx, relaxation, .literals = 2 * relaxation->linear->variables};
  if (ctx->options->overlap_branching)
    brancher->packings = packings_new(relaxation);
  brancher->costs = NEW_ARRAY(
      ctx, PseudoCost, (size_t)brancher->literals + (brancher->packings ? 2 * OVERLAP_KEYS : 0));
  return brancher;
}

/* Pseudo-costs */

static size_t kind_of(const Brancher *brancher, Move move) {
  return 2 * (move.key >= brancher->literals) + move.key % 2;
}

static void add_slope(PseudoCost *cost, double slope) {
  cost->total += slope;
  cost->count++;
}

void brancher_observe(Brancher *brancher, Move move, double rise) {
  if (move.distance < 1e-3)
    return;
  const double slope = MAX(rise, 0) / move.distance;
  add_slope(&brancher->costs[move.key], slope);
  add_slope(&brancher->averages[kind_of(brancher, move)], slope);
  add_slope(&brancher->average, slope);
}

static double expected_rise(const Brancher *brancher, Move move) {
  PseudoCost cost = brancher->costs[move.key];
  cost = cost.count ? cost : brancher->averages[kind_of(brancher, move)];
  cost = cost.count ? cost : brancher->average;
  return move.distance * (cost.count ? cost.total / cost.count : 1);
}

static Move move_to(const Brancher *brancher, Lit lit) {
  return (Move){lit, brancher->relaxation->simplex->point[lit_not(lit)]};
}

double brancher_estimate(const Brancher *brancher, Lit lit) {
  return expected_rise(brancher, move_to(brancher, lit));
}

static double score_of(const Brancher *brancher, double first, double second) {
  const PseudoCost average = brancher->average;
  const double least = 1e-6 + (average.count ? 0.01 * average.total / average.count : 0);
  return (first + least) * (second + least);
}

static bool is_reliable(const Brancher *brancher, const Candidate *candidate) {
  return MIN(brancher->costs[candidate->moves[0].key].count,
             brancher->costs[candidate->moves[1].key].count) >= brancher->ctx->options->reliability;
}

/* Candidates */

/* The model's own variables come first, if any is fractional. */
static void list_fractional(Brancher *brancher) {
  const Relaxation *relaxation = brancher->relaxation;
  const int8_t *values = engine_values(relaxation->engine);
  brancher->fractional.size = 0;
  FOR_EACH (var, relaxation->simplex->columns) {
    const Lit lit = make_lit(*var, false);
    if (*var >= relaxation->linear->inputs && brancher->fractional.size)
      break;
    if (values[lit] == IS_OPEN && is_fractional(relaxation->simplex->point[lit]))
      PUSH(brancher->ctx, brancher->fractional, *var);
  }
  spend(brancher->ctx, 3 * (Work)relaxation->simplex->columns.size);
}

static bool has_images(const Brancher *brancher, Lit lit) {
  return brancher->orbits && brancher->orbits->next[lit] != lit;
}

static void nominate(Brancher *brancher, Candidate candidate, double favour) {
  const double score = score_of(brancher, expected_rise(brancher, candidate.moves[0]),
                                expected_rise(brancher, candidate.moves[1]));
  PUSH(brancher->ctx, brancher->ranking,
       (Ranked){-favour * score, (uint32_t)brancher->candidates.size});
  PUSH(brancher->ctx, brancher->candidates, candidate);
}

/* The fullest literal of an orbit stands for it, in the polarity in which most are false. */
static void nominate_orbit(Brancher *brancher, Var var, double favour) {
  const double *point = brancher->relaxation->simplex->point;
  const Lit *next = brancher->orbits->next;
  Lit lit = make_lit(var, false);
  double total = point[lit];
  size_t size = 1;
  for (Lit image = next[lit]; image != lit; image = next[image], size++)
    total += point[image];
  if (2 * total > (double)size) {
    lit = lit_not(lit);
    total = (double)size - total;
  }
  spend(brancher->ctx, 6 * (Work)size);
  for (Lit image = next[lit]; image != lit; image = next[image])
    if (is_fractional(point[image]) &&
        (point[image] > point[lit] || (point[image] == point[lit] && image < lit)))
      return;
  nominate(brancher, (Candidate){{move_to(brancher, lit), {lit_not(lit), total}}, NULL}, favour);
}

/* Activity in conflicts settles what the estimates leave open. */
static void nominate_variables(Brancher *brancher) {
  const double *activities = engine_activities(brancher->relaxation->engine);
  double most_active = 1e-300;
  FOR_EACH (var, brancher->fractional) {
    most_active = MAX(most_active, activities[*var]);
  }
  FOR_EACH (var, brancher->fractional) {
    const Lit lit = make_lit(*var, false);
    const double favour = 1 + 0.01 * activities[*var] / most_active;
    if (has_images(brancher, lit))
      nominate_orbit(brancher, *var, favour);
    else
      nominate(brancher,
               (Candidate){{move_to(brancher, lit), move_to(brancher, lit_not(lit))}, NULL},
               favour);
  }
}

static void nominate_overlaps(Brancher *brancher) {
  FOR_EACH (overlap, brancher->overlaps) {
    const uint64_t hash = mix64((uint64_t)overlap->rows[0] << 32 | overlap->rows[1]);
    const uint32_t key = brancher->literals + 2 * (uint32_t)(hash % OVERLAP_KEYS);
    nominate(
        brancher,
        (Candidate){{{key, overlap->distances[TOGETHER]}, {key + 1, overlap->distances[APART]}},
                    overlap},
        1);
  }
}

/* Best first. Variables do not compete with overlaps: their one strong side flatters them. */
static void rank_candidates(Brancher *brancher) {
  brancher->candidates.size = brancher->ranking.size = brancher->overlaps.size = 0;
  list_fractional(brancher);
  if (brancher->packings)
    packings_overlaps(brancher->packings, &brancher->fractional, &brancher->overlaps);
  if (brancher->overlaps.size)
    nominate_overlaps(brancher);
  else
    nominate_variables(brancher);
  spend(brancher->ctx, 60 * (Work)brancher->ranking.size);
  sort_ranked(brancher->ctx, brancher->ranking.data, brancher->ranking.size);
}

static void spell_branch(Brancher *brancher, const Candidate *candidate, size_t side,
                         Branch *branch) {
  branch->move = candidate->moves[side];
  branch->lits.size = 0;
  branch->kept = NO_LIT;
  if (candidate->overlap) {
    packings_side(brancher->packings, candidate->overlap, side ? APART : TOGETHER, &branch->lits);
    return;
  }
  const Lit lit = branch->move.key;
  PUSH(brancher->ctx, branch->lits, lit);
  if (lit_var(lit) < brancher->relaxation->linear->inputs)
    branch->kept = side || !has_images(brancher, lit) ? LIT_TRUE : lit;
  if (side && has_images(brancher, lit))
    for (Lit image = brancher->orbits->next[lit]; image != lit;
         image = brancher->orbits->next[image])
      PUSH(brancher->ctx, branch->lits, image);
}

/* Trials */

/* What propagation adds to an overlap's literals is not worth its cost. */
static double value_on_trial(const Brancher *brancher, const Branch *branch, bool propagating) {
  const Relaxation *relaxation = brancher->relaxation;
  Engine *engine = relaxation->engine;
  const ProgramGoal goal = {relaxation_limit(relaxation), 0, PROBE_PIVOTS, UNLIMITED_WORK};
  if (!propagating)
    return simplex_probe(relaxation->simplex, SPAN(branch->lits), goal);
  const size_t before = engine_trail(engine).size;
  const uint32_t level = engine_level(engine);
  const bool consistent = decide_all(engine, SPAN(branch->lits));
  const LitSpan implied = {engine_trail(engine).data + before, engine_trail(engine).size - before};
  const double value = consistent ? simplex_probe(relaxation->simplex, implied, goal) : INFINITY;
  engine_backtrack(engine, level);
  return value;
}

/* The rise of the value on one side, or INFINITY if that would be pruned. */
static double probe(Brancher *brancher, const Candidate *candidate, size_t side) {
  const Work start = work_done(brancher->ctx);
  const double base = brancher->relaxation->simplex->value;
  const double gap = relaxation_limit(brancher->relaxation) - base;
  Branch *branch = &brancher->branches[0];
  spell_branch(brancher, candidate, side, branch);
  const double rise = value_on_trial(brancher, branch, !candidate->overlap) - base;
  brancher->probe_work += (work_done(brancher->ctx) - start) * (rise > 1e-3 ? 1 : IDLE_PENALTY);
  if (isfinite(MIN(rise, gap)))
    brancher_observe(brancher, branch->move, MIN(rise, gap));
  return rise <= gap ? rise : INFINITY;
}

typedef struct Choice {
  const Candidate *candidate;
  double score;
  size_t first; /* The side to visit first. */
} Choice;

/* A side that would be pruned counts as the gap, and comes first. */
static void judge_by_trial(Brancher *brancher, Choice *choice) {
  const Relaxation *relaxation = brancher->relaxation;
  const double gap = (double)relaxation->costs->limit + 1 - relaxation->simplex->value;
  const double up = probe(brancher, choice->candidate, 0);
  const double down = probe(brancher, choice->candidate, 1);
  choice->score =
      isinf(up) && isinf(down) ? INFINITY : score_of(brancher, MIN(up, gap), MIN(down, gap));
  if (isinf(up) || isinf(down))
    choice->first = !isinf(up);
}

/* Overlaps of other rows often have the same fractional literals. */
static bool repeats_last(const Brancher *brancher, size_t rank) {
  const Ranked *ranking = brancher->ranking.data;
  return rank && brancher->candidates.data[ranking[rank].item].overlap &&
         fabs(ranking[rank].key - ranking[rank - 1].key) < -1e-9 * ranking[rank].key;
}

static Choice choose(Brancher *brancher, Work allowance) {
  Choice best = {.score = -INFINITY};
  for (size_t rank = 0, idle = 0;
       rank < brancher->ranking.size && idle < LOOKAHEAD && best.score < INFINITY; rank++) {
    const Ranked ranked = brancher->ranking.data[rank];
    const Candidate *candidate = &brancher->candidates.data[ranked.item];
    const bool trusted = is_reliable(brancher, candidate);
    const bool tried = !trusted && brancher->probe_work < allowance;
    if (!trusted && !tried && rank)
      break;
    if (repeats_last(brancher, rank))
      continue;
    Choice choice = {candidate, -ranked.key, candidate->moves[0].distance > 0.7};
    if (tried)
      judge_by_trial(brancher, &choice);
    idle++;
    if (!rank || choice.score > best.score) {
      best = choice;
      idle = 0;
    }
  }
  return best;
}

const Branch *brancher_choose(Brancher *brancher, const Orbits *orbits, Work allowance) {
  Statistics *statistics = brancher->ctx->statistics;
  brancher->orbits = orbits;
  rank_candidates(brancher);
  const Choice choice = choose(brancher, allowance);
  if (!choice.candidate)
    return NULL;
  spell_branch(brancher, choice.candidate, choice.first, &brancher->branches[0]);
  spell_branch(brancher, choice.candidate, !choice.first, &brancher->branches[1]);
  if (choice.candidate->overlap)
    statistics->overlap_branches++;
  else
    statistics->orbit_branches += has_images(brancher, choice.candidate->moves[0].key);
  return brancher->branches;
}
