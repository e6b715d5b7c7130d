#include "method/local/cooling.h"

#include <math.h>

#include "base/lanes.h"
#include "base/options.h"

enum {
  FIELD_LIMIT = 1 << 13, /* On the field of a spin, so that costs fit in 16 bits. */
  NOISE_SIZE = 4096,
  SWEEPS_PER_TEMPERATURE = 4,
  QUENCHING_SWEEPS = 8,
};

/* Temperatures, as fractions of the typical field on a spin at a random point. */
static const double HOT = 0.75;
static const double COLD = 0.12;

typedef int16_t Copies
    __attribute__((vector_size(COPIES * sizeof(int16_t)), aligned(2), may_alias));

struct Bath {
  Random *random;
  float noise[NOISE_SIZE + COPIES];        /* Exponentially distributed. */
  int16_t allowances[NOISE_SIZE + COPIES]; /* The noise times half the temperature. */
};

/* With spins s = 2x - 1, the objective is about a multiple of Σ bias·s + Σ weight·s·s, plus a
 * constant. */
struct Cooler {
  Context *ctx;
  Landscape *landscape;
  Bath *bath;
  int16_t *biases;
  int16_t *weights; /* Those of the landscape's neighbours. */
  Copies *spins;
  double field;
  size_t sweep;
  bool *differs; /* Scratch, like the next. */
  Indices region;
};

Bath *bath_new(Context *ctx, Random *random) {
  Bath *bath = NEW(ctx, Bath);
  bath->random = random;
  for (size_t i = 0; i < LENGTH(bath->noise); i++)
    bath->noise[i] = -logf((float)(1 - random_unit(random)));
  return bath;
}

/* Metropolis's rule: a spin flips if that costs less than a random allowance. */
KERNEL_BODY void sweep_body(Cooler *cooler) {
  const Landscape *landscape = cooler->landscape;
  const size_t *first = landscape->first_neighbour;
  const Neighbour *neighbours = landscape->neighbours;
  const int16_t *weights = cooler->weights;
  const int16_t *allowances = cooler->bath->allowances;
  Copies *spins = cooler->spins;
  Random random = *cooler->bath->random;
  for (Var var = 0; var < landscape->variables; var++) {
    Copies field = (Copies){0} + cooler->biases[var];
    for (size_t i = first[var], end = first[var + 1]; i < end; i++)
      field += weights[i] * spins[neighbours[i].var];
    const Copies allowance = *(const Copies *)(allowances + random_below(&random, NOISE_SIZE));
    const Copies flips = (-spins[var] * field - allowance) >> 15;
    spins[var] = (spins[var] ^ flips) - flips;
  }
  *cooler->bath->random = random;
}

DEFINE_KERNEL(void, sweep, (Cooler * cooler), sweep_body(cooler))

KERNEL_BODY void heat_body(int16_t *allowances, const float *noise, float temperature) {
  for (size_t i = 0; i < NOISE_SIZE + COPIES; i++) {
    const int32_t allowance = (int32_t)(noise[i] * temperature / 2);
    allowances[i] = (int16_t)MIN(allowance, FIELD_LIMIT);
  }
}

DEFINE_KERNEL(void, heat, (int16_t * allowances, const float *noise, float temperature),
              heat_body(allowances, noise, temperature))

/* Takes from one copy, or from its negation, each region on which it is no worse. */
static void merge_copy(Cooler *cooler, unsigned lane, bool negated) {
  const Landscape *landscape = cooler->landscape;
  for (Var var = 0; var < landscape->variables; var++)
    cooler->differs[var] = ((cooler->spins[var][lane] > 0) != negated) != landscape->values[var];
  landscape_merge(cooler->landscape, cooler->differs, &cooler->region);
  spend(cooler->ctx, 18 * (Work)landscape->variables);
}

void cooler_merge(Cooler *cooler, bool afresh) {
  Landscape *landscape = cooler->landscape;
  for (Var var = 0; afresh && var < landscape->variables; var++)
    if (landscape->values[var] != (cooler->spins[var][COPIES - 1] > 0))
      landscape_flip(landscape, var);
  for (unsigned lane = 0; lane < COPIES; lane++) {
    merge_copy(cooler, lane, false);
    merge_copy(cooler, lane, true);
  }
}

void cooler_differences(const Cooler *cooler, uint32_t *differences) {
  const Landscape *landscape = cooler->landscape;
  for (Var var = 0; var < landscape->variables; var++) {
    differences[var] = landscape->values[var] ? UINT32_MAX : 0;
    for (unsigned lane = 0; lane < COPIES; lane++)
      differences[var] ^= (uint32_t)(cooler->spins[var][lane] > 0) << lane;
  }
  spend(cooler->ctx, COPIES * (Work)landscape->variables);
}

static double spin_bias(const Landscape *landscape, Var var) {
  double bias = 2.0 * landscape->slopes[var];
  for (size_t i = landscape->first_neighbour[var]; i < landscape->first_neighbour[var + 1]; i++)
    bias += landscape->neighbours[i].weight;
  return bias;
}

/* Rounds towards zero, so that no field passes the limit. */
static void read_spin_model(Cooler *cooler) {
  const Landscape *landscape = cooler->landscape;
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
      cooler->weights[i] = (int16_t)(scale * landscape->neighbours[i].weight);
      squares += (double)cooler->weights[i] * cooler->weights[i];
    }
    cooler->biases[var] = (int16_t)(scale * spin_bias(landscape, var));
    cooler->field += sqrt(squares) / landscape->variables;
    cooler->spins[var] += 1;
  }
}

Cooler *cooler_new(Context *ctx, Landscape *landscape, Bath *bath) {
  const size_t variables = landscape->variables;
  const size_t links = landscape->first_neighbour[variables];
  Cooler *cooler = NEW(ctx, Cooler);
  *cooler = (Cooler){.ctx = ctx,
                     .landscape = landscape,
                     .bath = bath,
                     .biases = NEW_ARRAY(ctx, int16_t, variables),
                     .weights = NEW_ARRAY(ctx, int16_t, links),
                     .spins = NEW_ALIGNED(ctx, Copies, variables),
                     .differs = NEW_ARRAY(ctx, bool, variables)};
  read_spin_model(cooler);
  spend(ctx, (Work)(30 * variables + 6 * links));
  return cooler;
}

bool cooler_sweep(Cooler *cooler, size_t sweeps) {
  const Landscape *landscape = cooler->landscape;
  const size_t links = landscape->first_neighbour[landscape->variables];
  const double cooled = (double)cooler->sweep / (double)sweeps;
  const double temperature = cooled >= 1 ? 0 : cooler->field * (HOT + (COLD - HOT) * cooled);
  if (cooler->sweep % SWEEPS_PER_TEMPERATURE == 0)
    heat[landscape->level](cooler->bath->allowances, cooler->bath->noise, (float)temperature);
  sweep[landscape->level](cooler);
  cooler->ctx->statistics->anneal_sweeps++;
  spend(cooler->ctx, (Work)(6 * (size_t)landscape->variables + 2 * links + NOISE_SIZE / 16));
  cooler->sweep = (cooler->sweep + 1) % (sweeps + QUENCHING_SWEEPS);
  return !cooler->sweep;
}
