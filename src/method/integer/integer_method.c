#include "method/integer/integer_method.h"

#include "base/options.h"
#include "method/integer/expedition.h"
#include "method/integer/lift.h"

/* The share of a problem that integers must make up to be searched as such, and to lead. */
#define NOTABLE_SHARE 0.02
#define DOMINANT_SHARE 0.2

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

bool integers_dominate(Context *parent, const Problem *problem) {
  if (!parent->options->integers)
    return false;
  Context *ctx = context_child(parent);
  const Digit *digits = numerals_find(ctx, problem);
  const bool dominate = digits && numerals_share(problem, digits) >= DOMINANT_SHARE;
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
                            .share = share >= DOMINANT_SHARE ? SHARE_NATIVE : SHARE_MODEST,
                            .champion = champion_new(ctx, lifting->model),
                            .values = NEW_ARRAY(ctx, bool, problem->variables)};
  search->champion->on_solution = pass_solution_on;
  search->champion->data = search;
  search->expedition = expedition_new(ctx, search->champion);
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
