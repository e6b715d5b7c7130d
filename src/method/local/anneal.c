#include "method/local/anneal.h"

#include <math.h>

#include "base/lanes.h"
#include "base/options.h"
#include "base/random.h"
#include "method/local/landscape.h"

enum {
  FEWEST_VARIABLES = 150, /* Below this, tabu search needs no help. */
  MOST_VARIABLES = 1 << 21,
  SPARSITY = 16, /* A variable meets at most one in this many of the others, on average. */
  COPIES = 32,
  FIELD_LIMIT = 1 << 13, /* On the field of a spin, so that costs fit in 16 bits. */
  NOISE_SIZE = 4096,
  SWEEPS_PER_TEMPERATURE = 4,
  FIRST_SWEEPS = 16,
  SWEEPS_PER_VARIABLE = 64, /* Longer runs seldom find more. */
  CONFIRMATIONS = 3,
  LARGE = 1000, /* Variables from which a proof is unlikely, unless another method says so. */
};

/* Temperatures, as fractions of the typical field on a spin at a random point. */
static const double HOT = 0.75;
static const double COLD = 0.12;
static const double RUN_GROWTH = 1.3;

typedef int16_t Copies
    __attribute__((vector_size(COPIES * sizeof(int16_t)), aligned(2), may_alias));

/* With spins s = 2x - 1, the objective is about a multiple of Σ bias·s + Σ weight·s·s, plus a
 * constant. */
typedef struct Anneal {
  Context *ctx;
  Incumbent *incumbent;
  Random random;
  Landscape *landscape; /* Stands at the best point. */
  int16_t *biases;
  int16_t *weights; /* Those of the landscape's neighbours. */
  Copies *spins;
  float *noise;        /* Exponentially distributed. */
  int16_t *allowances; /* The noise times half the temperature. */
  double field;

  size_t sweep;
  size_t sweeps; /* In this run. */
  unsigned confirmations;
  bool *differs;
  Indices region;
} Anneal;

/* Metropolis's rule: a spin flips if that costs less than a random allowance. */
KERNEL_BODY void sweep_body(Anneal *anneal) {
  const Landscape *landscape = anneal->landscape;
  const size_t *first = landscape->first_neighbour;
  const Neighbour *neighbours = landscape->neighbours;
  const int16_t *weights = anneal->weights;
  Copies *spins = anneal->spins;
  Random random = anneal->random;
  for (Var var = 0; var < landscape->variables; var++) {
    Copies field = (Copies){0} + anneal->biases[var];
    for (size_t i = first[var], end = first[var + 1]; i < end; i++)
      field += weights[i] * spins[neighbours[i].var];
    const Copies allowance =
        *(const Copies *)(anneal->allowances + random_below(&random, NOISE_SIZE));
    const Copies flips = (-spins[var] * field - allowance) >> 15;
    spins[var] = (spins[var] ^ flips) - flips;
  }
  anneal->random = random;
}

DEFINE_KERNEL(void, sweep, (Anneal * anneal), sweep_body(anneal))

KERNEL_BODY void heat_body(int16_t *allowances, const float *noise, float temperature) {
  for (size_t i = 0; i < NOISE_SIZE + COPIES; i++) {
    const int32_t allowance = (int32_t)(noise[i] * temperature / 2);
    allowances[i] = (int16_t)MIN(allowance, FIELD_LIMIT);
  }
}

DEFINE_KERNEL(void, heat, (int16_t * allowances, const float *noise, float temperature),
              heat_body(allowances, noise, temperature))

/* Takes from one copy, or from its negation, each region on which it is no worse. */
static void merge_copy(Anneal *anneal, unsigned lane, bool negated) {
  const Landscape *landscape = anneal->landscape;
  for (Var var = 0; var < landscape->variables; var++)
    anneal->differs[var] = ((anneal->spins[var][lane] > 0) != negated) != landscape->values[var];
  landscape_merge(anneal->landscape, anneal->differs, &anneal->region);
  spend(anneal->ctx, 18 * (Work)landscape->variables);
}

static void finish_run(Anneal *anneal) {
  const int64_t before = anneal->landscape->value;
  for (unsigned lane = 0; lane < COPIES; lane++) {
    merge_copy(anneal, lane, false);
    merge_copy(anneal, lane, true);
  }
  const bool improved = anneal->landscape->value < before &&
                        incumbent_offer(anneal->incumbent, anneal->landscape->values);
  anneal->confirmations = improved ? 0 : anneal->confirmations + 1;
  anneal->sweep = 0;
  anneal->sweeps = (size_t)((double)anneal->sweeps * RUN_GROWTH);
}

static double spin_bias(const Landscape *landscape, Var var) {
  double bias = 2.0 * landscape->slopes[var];
  for (size_t i = landscape->first_neighbour[var]; i < landscape->first_neighbour[var + 1]; i++)
    bias += landscape->neighbours[i].weight;
  return bias;
}

/* Rounds towards zero, so that no field passes the limit. */
static void read_spin_model(Anneal *anneal) {
  const Landscape *landscape = anneal->landscape;
  const size_t *first = landscape->first_neighbour;
  double heaviest = 1;
  for (Var var = 0; var < landscape->variables; var++) {
    double load = fabs(spin_bias(landscape, var));
    for (size_t i = first[var]; i < first[var + 1]; i++)
      load += fabs((double)landscape->neighbours[i].weight);
    heaviest = MAX(heaviest, load);
  }
  const double scale =
      heaviest < FIELD_LIMIT ? floor(FIELD_LIMIT / heaviest) : FIELD_LIMIT / heaviest;
  for (Var var = 0; var < landscape->variables; var++) {
    double squares = 0;
    for (size_t i = first[var]; i < first[var + 1]; i++) {
      anneal->weights[i] = (int16_t)(scale * landscape->neighbours[i].weight);
      squares += (double)anneal->weights[i] * anneal->weights[i];
    }
    anneal->biases[var] = (int16_t)(scale * spin_bias(landscape, var));
    anneal->field += sqrt(squares) / landscape->variables;
    anneal->spins[var] += 1;
  }
}

static void *anneal_start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const Terms objective = poly_terms(&problem->objective);
  const size_t variables = problem->variables;
  if (!ctx->options->anneal || problem->constraints.size || lists_size(&problem->forbidden) ||
      variables < FEWEST_VARIABLES || variables > MOST_VARIABLES ||
      2 * objective.size * SPARSITY > variables * variables || terms_degree(objective) != 2)
    return NULL;
  Anneal *anneal = NEW(ctx, Anneal);
  Landscape *landscape = landscape_new(ctx, objective, problem->variables);
  *anneal = (Anneal){
      .ctx = ctx,
      .incumbent = incumbent,
      .random = {(uint64_t)ctx->options->seed},
      .landscape = landscape,
      .biases = NEW_ARRAY(ctx, int16_t, variables),
      .weights = NEW_ARRAY(ctx, int16_t, landscape->first_neighbour[variables]),
      .spins = NEW_ALIGNED(ctx, Copies, variables),
      .noise = NEW_ARRAY(ctx, float, NOISE_SIZE + COPIES),
      .allowances = NEW_ARRAY(ctx, int16_t, NOISE_SIZE + COPIES),
      .sweeps = FIRST_SWEEPS,
      .differs = NEW_ARRAY(ctx, bool, variables),
  };
  for (size_t i = 0; i < NOISE_SIZE + COPIES; i++)
    anneal->noise[i] = -logf((float)(1 - random_unit(&anneal->random)));
  read_spin_model(anneal);
  return anneal;
}

static Outlook anneal_run(void *state, Work until) {
  Anneal *anneal = state;
  Context *ctx = anneal->ctx;
  const Landscape *landscape = anneal->landscape;
  const size_t links = landscape->first_neighbour[landscape->variables];
  while (work_done(ctx) < until) {
    const double cooled = (double)anneal->sweep / (double)anneal->sweeps;
    const bool quench = anneal->sweep >= anneal->sweeps;
    const double temperature = quench ? 0 : anneal->field * (HOT + (COLD - HOT) * cooled);
    if (anneal->sweep % SWEEPS_PER_TEMPERATURE == 0)
      heat[landscape->level](anneal->allowances, anneal->noise, (float)temperature);
    sweep[landscape->level](anneal);
    ctx->statistics->anneal_sweeps++;
    spend(ctx, (Work)(6 * (size_t)landscape->variables + 2 * links + NOISE_SIZE / 16));
    if (++anneal->sweep == anneal->sweeps + FIRST_SWEEPS / 2)
      finish_run(anneal);
  }
  const bool promising = anneal->sweeps < SWEEPS_PER_VARIABLE * (size_t)landscape->variables;
  if (landscape->variables >= LARGE && promising)
    return 2 * SHARE_EVEN;
  if (anneal->confirmations < CONFIRMATIONS)
    return SHARE_EVEN;
  return promising ? 2 * SHARE_MODEST : SHARE_LONG_SHOT;
}

const Method anneal_method = {.name = "anneal", .start = anneal_start, .run = anneal_run};
