#include "method/integer/integer_method.h"

#include "base/options.h"
#include "method/integer/expedition.h"
#include "method/integer/lift.h"

/* The parts of a problem that integers must make up to be searched as such, to get much of the
 * time, and to get nearly all. */
#define NOTABLE_SHARE 0.02
#define LARGE_SHARE 0.2
#define DOMINANT_SHARE 0.5
/* The 0-1 methods do badly on even a few integers as wide as this. */
enum { WIDE_BITS = 16 };

typedef struct IntegerSearch {
  Context *ctx;
  Incumbent *incumbent;
  const Lifting *lifting;
  Outlook share;
  Champion *champion;
  Expedition *expedition;
  bool *values;
  uint64_t version; /* Of the incumbent, when the champion last agreed with it. */
} IntegerSearch;

static bool has_restatement(Context *parent, const Problem *problem, Digit *digits) {
  Context *ctx = context_child(parent);
  ctx->statistics = NEW(ctx, Statistics);
  const Lifting *lifting = lift_problem(ctx, problem, digits);
  return lifting && expedition_is_restated(expedition_new(ctx, champion_new(ctx, lifting->model)));
}

static bool declares_wide_integer(const Problem *problem) {
  FOR_EACH (integer, problem->integers)
    if (integer->bits > WIDE_BITS)
      return true;
  return false;
}

/* An equation in products of narrow integers, as in factoring, splits by the places of its bits. */
static bool suits_bits(const Problem *problem, const Digit *digits) {
  for (Var var = 0; var < problem->variables; var++)
    if (digits[var].weight >> WIDE_BITS)
      return false;
  FOR_EACH (constraint, problem->constraints)
    if (constraint->relation == EQUAL && terms_degree(constraint_terms(problem, constraint)) > 1)
      return true;
  return false;
}

/* Integers that are only recognized may be an accident, so they have to be more. */
bool integers_dominate(Context *parent, const Problem *problem) {
  Context *ctx = context_child(parent);
  Digit *digits = ctx->options->integers ? numerals_find(ctx, problem) : NULL;
  const double share = digits ? numerals_share(problem, digits) : 0;
  const bool plenty = problem->integers.size
                          ? share >= LARGE_SHARE
                          : share >= DOMINANT_SHARE && !suits_bits(problem, digits);
  const bool dominate =
      plenty || (share >= NOTABLE_SHARE &&
                 (declares_wide_integer(problem) || has_restatement(ctx, problem, digits)));
  context_free(ctx);
  return dominate;
}

static void pass_solution_on(void *data, const int64_t *numbers) {
  IntegerSearch *search = data;
  lifting_write(search->lifting, numbers, search->values);
  if (!incumbent_offer(search->incumbent, search->values))
    fail(search->ctx, STATUS_INTERNAL, "a solution in integers is none in bits");
  search->version = search->incumbent->version;
}

/* Where there are products, the others keep their chance. */
static Outlook outlook_for(const IntegerSearch *search, double share) {
  const Model *model = search->lifting->model;
  if (expedition_is_restated(search->expedition))
    return SHARE_NATIVE;
  if (share >= DOMINANT_SHARE)
    return model->products.size ? SHARE_LIKELY : SHARE_NATIVE;
  bool wide = false;
  FOR_EACH (column, model->columns)
    wide |= column->range.high >> WIDE_BITS;
  return wide || share >= LARGE_SHARE ? SHARE_FAVOURED : SHARE_MODEST;
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  Digit *digits = ctx->options->integers ? numerals_find(ctx, problem) : NULL;
  if (!digits || numerals_share(problem, digits) < NOTABLE_SHARE)
    return NULL;
  const Lifting *lifting = lift_problem(ctx, problem, digits);
  const double share = numerals_share(problem, digits);
  if (!lifting || share < NOTABLE_SHARE)
    return NULL;
  FOR_EACH (first, lifting->firsts)
    ctx->statistics->integers += digits[*first].next != NO_VAR;
  IntegerSearch *search = NEW(ctx, IntegerSearch);
  *search = (IntegerSearch){.ctx = ctx,
                            .incumbent = incumbent,
                            .lifting = lifting,
                            .champion = champion_new(ctx, lifting->model),
                            .values = NEW_ARRAY(ctx, bool, problem->variables)};
  search->champion->on_solution = pass_solution_on;
  search->champion->data = search;
  search->expedition = expedition_new(ctx, search->champion);
  search->share = outlook_for(search, share);
  return search;
}

/* Takes the cutoff, and the solution as a guide, from the other methods. */
static void take_in_news(IntegerSearch *search) {
  const Incumbent *incumbent = search->incumbent;
  Champion *champion = search->champion;
  if (search->version == incumbent->version)
    return;
  search->version = incumbent->version;
  Int cutoff = {0};
  int_sub(search->ctx, &cutoff, incumbent->cutoff, search->lifting->constant);
  champion_lower_cutoff(champion, int_clamp_wide(cutoff));
  int_clear(&cutoff);
  if (!incumbent->found)
    return;
  lifting_read(search->lifting, incumbent->values, champion->values);
  champion->found = true;
  champion->version++;
}

static void pass_bound_on(IntegerSearch *search) {
  const Int128 proven = expedition_bound(search->expedition);
  if (proven <= -NO_SIDE || proven >= NO_SIDE)
    return;
  Int bound = {0};
  int_set_i128(search->ctx, &bound, proven);
  int_add(search->ctx, &bound, bound, search->lifting->constant);
  incumbent_raise_bound(search->incumbent, bound);
  int_clear(&bound);
}

static Outlook run(void *state, Work until) {
  IntegerSearch *search = state;
  take_in_news(search);
  if (expedition_run(search->expedition, until))
    return METHOD_FINISHED;
  pass_bound_on(search);
  return search->share;
}

const Method integer_method = {.name = "integers", .start = start, .run = run};
