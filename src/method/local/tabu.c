#include "method/local/tabu.h"

#include <math.h>

#include "base/options.h"
#include "method/local/moves.h"
#include "method/local/penalty.h"

enum {
  WINDOW = 2048,           /* Variables scanned for one move, at most. */
  CONSTRAINT_RATIO = 50,   /* The problem may be this many times the size of its products. */
  LONGEST_PHASE = 1 << 20, /* In moves without progress. */
  RESTART_PERIOD = 16,     /* Phases without progress, before the search leaves a region. */
  CONFIRMATIONS = 4,       /* Returns to the best value after which it is probably optimal. */
};

#define NO_VALUE INT64_MAX

/* A solution and its value in the landscape. */
typedef struct Point {
  bool *values;
  int64_t value;
} Point;

typedef struct Tabu {
  Context *ctx;
  Incumbent *incumbent;
  Random random;
  Landscape *landscape;
  Moves *moves;        /* NULL if there are no constraints. */
  int32_t *tabu_until; /* By variable, if there are none. */

  int32_t now; /* Moves in this phase. */
  int32_t progress_at;
  int32_t patience;
  uint32_t tenure;
  Point phase;    /* The best of this phase, */
  Point region;   /* of the phases since the last restart, */
  int64_t record; /* and of all. */
  unsigned phases;
  unsigned idle_phases;
  unsigned confirmations;
  uint64_t version; /* Of the incumbent, when it was last looked at. */
  Work work;
  Work work_at_record;
} Tabu;

/* The best flip from `first` up to `end`: not tabu, unless its change is below `aspiration`. */
KERNEL_BODY Var best_flip_body(const Tabu *tabu, Var first, Var end, int32_t aspiration,
                               uint32_t salt) {
  const int32_t *slopes = tabu->landscape->slopes;
  const int32_t *directions = tabu->landscape->directions;
  const int32_t *until = tabu->tabu_until;
  const int32_t now = tabu->now;
  int32_t least = INT32_MAX;
  for (size_t var = first; var < end; var++) {
    const int32_t change = slopes[var] * directions[var];
    const int32_t barred = (until[var] > now) & (change >= aspiration);
    const int32_t key = change + (barred << 30);
    least = MIN(least, key);
  }
  uint32_t chosen = UINT32_MAX;
  for (size_t var = first; var < end; var++) {
    const int32_t change = slopes[var] * directions[var];
    const int32_t barred = (until[var] > now) & (change >= aspiration);
    const uint32_t key = ((uint32_t)var ^ salt) | -(uint32_t)(change + (barred << 30) != least);
    chosen = MIN(chosen, key);
  }
  return chosen ^ salt;
}

DEFINE_KERNEL(Var, best_flip,
              (const Tabu *tabu, Var first, Var end, int32_t aspiration, uint32_t salt),
              return best_flip_body(tabu, first, end, aspiration, salt))

static void flip_step(Tabu *tabu) {
  Landscape *landscape = tabu->landscape;
  const Var size = (Var)MIN(WINDOW, landscape->stride);
  const Var first = MIN(random_below(&tabu->random, landscape->variables) / WINDOW * WINDOW,
                        (Var)landscape->stride - size);
  const int64_t aspiration = MAX(tabu->phase.value - landscape->value, INT32_MIN);
  const uint32_t salt = random_below(&tabu->random, WINDOW);
  const Var var = best_flip[landscape->level](tabu, first, first + size, (int32_t)aspiration, salt);
  spend(tabu->ctx, 40 + size / 4 + landscape->miss_cost * size / 64);
  if (var >= landscape->variables)
    return;
  landscape_flip(landscape, var);
  tabu->tabu_until[var] =
      tabu->now + 2 + (int32_t)(tabu->tenure / 2 + random_below(&tabu->random, tabu->tenure));
}

static void descend(Landscape *landscape) {
  for (bool moved = true; moved;) {
    moved = false;
    for (Var var = 0; var < landscape->variables; var++) {
      if (landscape_change(landscape, var) < 0) {
        landscape_flip(landscape, var);
        moved = true;
      }
    }
    spend(landscape->ctx, 2 * (Work)landscape->variables);
  }
}

static void keep_point(Tabu *tabu, Point *point, const bool *values, int64_t value) {
  memcpy(point->values, values, tabu->landscape->variables * sizeof(bool));
  point->value = value;
  spend(tabu->ctx, tabu->landscape->variables / 16);
}

static void note_progress(Tabu *tabu) {
  Landscape *landscape = tabu->landscape;
  if (landscape->value < tabu->phase.value && (!tabu->moves || moves_feasible(tabu->moves))) {
    landscape_keep(landscape);
    tabu->phase.value = landscape->value;
    tabu->progress_at = tabu->now;
  }
}

static void go_to(Tabu *tabu, const bool *values) {
  if (tabu->moves)
    moves_go_to(tabu->moves, values);
  else
    landscape_move_to(tabu->landscape, values);
}

/* Between `low` and `high`, with each order of magnitude as likely as any other. */
static uint32_t random_scale(Random *random, double low, double high) {
  return (uint32_t)(low * pow(MAX(high, low) / low, random_unit(random)));
}

/* Moves away from the best point of the region, or leaves the region if it is used up. */
static void shake(Tabu *tabu) {
  const Var variables = tabu->landscape->variables;
  const Incumbent *incumbent = tabu->incumbent;
  size_t count = random_scale(&tabu->random, 2 + variables / 64.0, variables / 2.0);
  if (incumbent->found && incumbent->version != tabu->version) {
    go_to(tabu, incumbent->values);
    keep_point(tabu, &tabu->region, incumbent->values, tabu->landscape->value);
    tabu->record = MIN(tabu->record, tabu->region.value);
    tabu->idle_phases = 0;
    count = 0;
  } else if (tabu->region.value == NO_VALUE || tabu->idle_phases >= RESTART_PERIOD) {
    tabu->region.value = NO_VALUE;
    count = 2 * (size_t)variables;
  } else {
    go_to(tabu, tabu->region.values);
  }
  tabu->version = incumbent->version;
  if (tabu->moves) {
    moves_shake(tabu->moves, count);
    return;
  }
  for (size_t i = 0; i < count; i++)
    landscape_flip(tabu->landscape, random_below(&tabu->random, variables));
  descend(tabu->landscape);
}

static void start_phase(Tabu *tabu) {
  const Landscape *landscape = tabu->landscape;
  const Var variables = landscape->variables;
  shake(tabu);
  for (size_t var = 0; var < landscape->stride; var++)
    tabu->tabu_until[var] = var < variables ? 0 : INT32_MAX;
  spend(tabu->ctx, variables / 2);
  tabu->now = tabu->progress_at = 0;
  tabu->phases++;
  tabu->patience = (int32_t)MIN(LONGEST_PHASE, (20 + (size_t)variables) * MIN(tabu->phases, 8));
  tabu->tenure = random_scale(&tabu->random, 3, 3 + variables / 8.0);
  tabu->phase.value = NO_VALUE;
  note_progress(tabu);
}

static void offer_phase(Tabu *tabu) {
  if (tabu->phase.value >= tabu->record)
    return;
  tabu->record = tabu->phase.value;
  tabu->confirmations = 0;
  if (incumbent_offer(tabu->incumbent, tabu->phase.values)) {
    tabu->version = tabu->incumbent->version;
    tabu->work_at_record = tabu->work;
  }
}

static void end_phase(Tabu *tabu) {
  offer_phase(tabu);
  tabu->idle_phases++;
  if (tabu->phase.value < tabu->region.value) {
    tabu->idle_phases = 0;
    tabu->confirmations += tabu->phase.value == tabu->record;
  }
  if (tabu->phase.value <= tabu->region.value)
    keep_point(tabu, &tabu->region, tabu->phase.values, tabu->phase.value);
}

static size_t factors_in_products(Terms terms) {
  size_t factors = 0;
  for (size_t i = 0; i < terms.size; i++)
    if (term_at(terms, i).factors.size > 1)
      factors += term_at(terms, i).factors.size;
  return factors;
}

/* Whether the objective is a great many soft clauses, which the weighted local search does better.
 */
static bool is_soft_clauses(Terms objective, Var variables) {
  for (size_t i = 0; i < objective.size; i++)
    if (term_at(objective, i).factors.size > 1 && int_sign(term_at(objective, i).coef) < 0)
      return false;
  return variables > WINDOW && terms_degree(objective) > 2;
}

static void *tabu_start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const Terms objective = poly_terms(&problem->objective);
  const size_t factors =
      factors_in_products(objective) + factors_in_products(poly_terms(&problem->left_sides));
  if (!ctx->options->tabu || !factors || problem_size(problem) > CONSTRAINT_RATIO * factors ||
      !penalty_suits(problem) || is_soft_clauses(objective, problem->variables))
    return NULL;
  Tabu *tabu = NEW(ctx, Tabu);
  *tabu = (Tabu){
      .ctx = ctx,
      .incumbent = incumbent,
      .random = {(uint64_t)ctx->options->seed},
      .landscape = landscape_new(ctx, objective, problem->variables),
      .region = {NEW_ARRAY(ctx, bool, problem->variables), NO_VALUE},
      .record = NO_VALUE,
  };
  tabu->phase = (Point){tabu->landscape->kept, NO_VALUE};
  tabu->tabu_until = NEW_ARRAY(ctx, int32_t, tabu->landscape->stride);
  if (problem->constraints.size || lists_size(&problem->forbidden))
    tabu->moves = moves_new(ctx, problem, tabu->landscape, &tabu->random);
  note_progress(tabu);
  return tabu;
}

static Outlook tabu_outlook(const Tabu *tabu) {
  if (tabu->confirmations >= CONFIRMATIONS)
    return SHARE_LONG_SHOT;
  return tabu->work < 3 * tabu->work_at_record + 2 * MILLISECOND ? SHARE_EVEN : SHARE_MODEST;
}

static Outlook tabu_run(void *state, Work until) {
  Tabu *tabu = state;
  Context *ctx = tabu->ctx;
  while (work_done(ctx) < until) {
    const Work before = work_done(ctx);
    if (tabu->now - tabu->progress_at >= tabu->patience) {
      end_phase(tabu);
      start_phase(tabu);
    }
    tabu->now++;
    if (tabu->moves)
      moves_step(tabu->moves, tabu->phase.value, tabu->tenure);
    else
      flip_step(tabu);
    note_progress(tabu);
    ctx->statistics->tabu_moves++;
    tabu->work += work_done(ctx) - before;
  }
  offer_phase(tabu);
  return tabu_outlook(tabu);
}

const Method tabu_method = {.name = "tabu", .start = tabu_start, .run = tabu_run};
