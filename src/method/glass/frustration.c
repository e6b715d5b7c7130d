/* A proximal method: each bond has a *strain*, its value in the relaxation, which rises with its
 * overload. A cycle's part moves until its strains add up to 1, and cycles with less are sought. */
#include "method/glass/frustration.h"

#include <math.h>
#include <stdlib.h>

#include "base/heap.h"
#include "base/options.h"
#include "graph/graph.h"
#include "method/scaling.h"

enum {
  OBJECTIVE_BITS = 40,
  FRACTION_BITS = 12, /* Of the parts. */
  MOST_DEGREE = 128,  /* On average. */
  FIRST_REACH = 24,   /* Spins that a search for a cycle may visit. */
  SWEEPS = 24,        /* Over the cycles, in a round. */
  SWEEPS_PER_STEP = 2,
  IDLE_ROUNDS = 12,
  LARGE = 1000, /* Below this, the searches have bounds of their own. */
};

static const float HOP = 1e-3F;   /* Added to each strain, so that short cycles are preferred. */
static const float TIGHT = 0.99F; /* A cycle is sought only if its strains add up to less. */
static const double GIVE = 4;     /* About the strain that doubling a bond's load would add. */

/* Between two spins. The last spin is always 1, so its bonds are the fields. */
typedef struct SpinBond {
  uint32_t ends; /* The exclusive or of both. */
  bool differs;
  int64_t weight; /* What it pays, in halves of the scaled objective's unit. */
} SpinBond;

typedef struct Strain {
  float level;  /* The strain, before it is cut off at 0. */
  float centre; /* The strain at the last proximal step. */
  float give;   /* By how much it rises with the load. */
} Strain;

typedef struct Cycle {
  uint32_t end; /* Within the list of all their bonds. */
  float give;
  double part;
} Cycle;

/* How a search reached a spin. */
typedef struct Label {
  uint64_t search;
  float distance;
  uint32_t bond;
  uint32_t depth;
  bool differs; /* From the start, if no bond on the way pays. */
  bool settled;
} Label;

typedef struct Frustration {
  Context *ctx;
  Incumbent *incumbent;
  Scaling scaling;
  uint32_t ground; /* The last spin. */
  VECTOR(SpinBond) bonds;
  Graph incident; /* From each other spin to its bonds. */
  int64_t least;  /* Twice the scaled objective, if no bond pays. */
  Strain *strains;
  VECTOR(Cycle) cycles;
  Indices members;

  Label *labels;
  Heap queue;
  uint64_t searches;
  uint32_t start; /* Of the next search, or from `ground` on the number of the next sweep. */
  uint32_t reach;
  size_t found;   /* In this round. */
  double packed;  /* The most so far. */
  double lacking; /* To meet the cutoff, as of the last round. */
  unsigned idle;
} Frustration;

static void add_bond(Frustration *state, Edges *incidences, uint32_t a, uint32_t b, int64_t coef) {
  if (!coef)
    return;
  PUSH(state->ctx, *incidences, (Edge){a, (uint32_t)state->bonds.size});
  if (b != state->ground)
    PUSH(state->ctx, *incidences, (Edge){b, (uint32_t)state->bonds.size});
  PUSH(state->ctx, state->bonds, (SpinBond){a ^ b, coef > 0, llabs(coef)});
  state->least += MIN(-coef, 0);
}

/* Twice a product of two literals is their sum, less whether they differ. */
static void read_bonds(Frustration *state, Terms objective) {
  Context *ctx = state->ctx;
  int64_t *fields = NEW_ARRAY(ctx, int64_t, state->ground);
  Edges incidences = {0};
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    const Lit *lits = term.factors.data;
    const int64_t coef = scaling_coef(&state->scaling, term) * (term.factors.size == 1 ? 2 : 1);
    FOR_EACH (lit, term.factors) {
      fields[lit_var(*lit)] += lit_negated(*lit) ? -coef : coef;
      state->least += lit_negated(*lit) ? coef : 0;
    }
    if (term.factors.size != 2)
      continue;
    const bool mixed = lit_negated(lits[0]) != lit_negated(lits[1]);
    state->least -= mixed ? coef : 0;
    add_bond(state, &incidences, lit_var(lits[0]), lit_var(lits[1]), mixed ? -coef : coef);
    spend(ctx, 50);
  }
  for (Var var = 0; var < state->ground; var++) {
    state->least += fields[var];
    add_bond(state, &incidences, var, state->ground, fields[var]);
  }
  state->incident = digraph_from_arcs(ctx, state->ground, incidences.data, incidences.size);
  RELEASE(incidences);
  release(fields);
}

static float strain_of(const Frustration *state, uint32_t bond) {
  return MAX(state->strains[bond].level, 0);
}

/* Adds the cycle that the bond closes in the tree of the search. */
static void add_cycle(Frustration *state, uint32_t spin, uint32_t closing) {
  const size_t first = state->members.size;
  uint32_t other = spin ^ state->bonds.data[closing].ends;
  PUSH(state->ctx, state->members, closing);
  while (spin != other) {
    if (state->labels[spin].depth < state->labels[other].depth)
      SWAP(spin, other);
    PUSH(state->ctx, state->members, state->labels[spin].bond);
    spin ^= state->bonds.data[state->labels[spin].bond].ends;
  }
  float give = 0;
  for (size_t i = first; i < state->members.size; i++)
    give += state->strains[state->members.data[i]].give;
  PUSH(state->ctx, state->cycles, (Cycle){(uint32_t)state->members.size, give, 0});
  state->found++;
  state->ctx->statistics->frustrated_cycles++;
}

/* The shortest closing of a cycle so far. */
typedef struct Closing {
  float length;
  uint32_t spin;
  uint32_t bond;
} Closing;

static void settle_spin(Frustration *state, uint32_t spin, Closing *closing) {
  Label *label = &state->labels[spin];
  label->settled = true;
  FOR_EACH (bond, graph_neighbours(&state->incident, spin)) {
    const uint32_t other = spin ^ state->bonds.data[*bond].ends;
    const bool differs = label->differs != state->bonds.data[*bond].differs;
    const float distance = label->distance + strain_of(state, *bond) + HOP;
    Label *next = &state->labels[other];
    const bool seen = next->search == state->searches;
    if (seen && next->settled) {
      if (next->differs != differs && distance + next->distance < closing->length)
        *closing = (Closing){distance + next->distance, spin, *bond};
    } else if (!seen || distance < next->distance) {
      /* The ground meets too many spins to be searched from, so the first way to it stands. */
      *next = (Label){state->searches,  distance, *bond,
                      label->depth + 1, differs,  other == state->ground};
      if (next->settled)
        continue;
      heap_set_key(&state->queue, other, -distance);
      heap_push(&state->queue, other);
    }
  }
  spend(state->ctx, 40 + 30 * (Work)graph_degree(&state->incident, spin));
}

static void seek_cycle(Frustration *state, uint32_t start) {
  Closing closing = {TIGHT, NO_VERTEX, 0};
  state->labels[start] = (Label){.search = ++state->searches};
  settle_spin(state, start, &closing);
  for (uint32_t visits = 1; state->queue.size; visits++) {
    const uint32_t spin = heap_pop(&state->queue);
    const float radius = closing.spin == NO_VERTEX ? 0.75F : closing.length / 2;
    if (visits < state->reach && state->labels[spin].distance < radius)
      settle_spin(state, spin, &closing);
  }
  if (closing.spin != NO_VERTEX)
    add_cycle(state, closing.spin, closing.bond);
}

static void sweep_cycles(Frustration *state) {
  const uint32_t *members = state->members.data;
  uint32_t first = 0;
  FOR_EACH (cycle, state->cycles) {
    float length = 0;
    for (uint32_t i = first; i < cycle->end; i++)
      length += strain_of(state, members[i]);
    const double step = MAX((1 - length) / cycle->give, -cycle->part);
    cycle->part += step;
    for (uint32_t i = first; step != 0 && i < cycle->end; i++)
      state->strains[members[i]].level += (float)step * state->strains[members[i]].give;
    first = cycle->end;
  }
  spend(state->ctx, 4 * (Work)state->members.size + 10 * (Work)state->cycles.size);
}

static void move_centres(Frustration *state) {
  for (uint32_t bond = 0; bond < state->bonds.size; bond++) {
    Strain *strain = &state->strains[bond];
    const float centre = MIN(strain_of(state, bond), 1);
    strain->level += centre - strain->centre;
    strain->centre = centre;
  }
  spend(state->ctx, 2 * (Work)state->bonds.size);
}

/* Drops the idle cycles, and returns what the bonds must pay, with FRACTION_BITS: each cycle's
 * part, less each bond's overload, since a bond pays once at most. */
static Int128 collect_parts(Frustration *state) {
  Int128 *loads = NEW_ARRAY(state->ctx, Int128, state->bonds.size);
  uint32_t *members = state->members.data;
  Int128 paid = 0;
  uint32_t first = 0;
  size_t kept = 0;
  state->members.size = 0;
  FOR_EACH (cycle, state->cycles) {
    const uint32_t end = cycle->end;
    if (cycle->part > 0) {
      const int64_t part = (int64_t)fmin(ldexp(cycle->part, FRACTION_BITS), 0x1p60);
      paid += part;
      for (uint32_t i = first; i < end; i++)
        loads[members[state->members.size++] = members[i]] += part;
      state->cycles.data[kept++] = (Cycle){(uint32_t)state->members.size, cycle->give, cycle->part};
    }
    first = end;
  }
  state->cycles.size = kept;
  for (uint32_t bond = 0; bond < state->bonds.size; bond++)
    paid -= MAX(0, loads[bond] - (state->bonds.data[bond].weight << FRACTION_BITS));
  release(loads);
  spend(state->ctx, 5 * (Work)(state->bonds.size + first));
  return MAX(paid, 0);
}

static void end_round(Frustration *state) {
  const Int128 paid = collect_parts(state);
  const int64_t halves =
      state->least + (int64_t)((paid + (1 << FRACTION_BITS) - 1) >> FRACTION_BITS);
  scaling_raise_bound(&state->scaling, state->incumbent, (halves + 1) >> 1);
  const double packed = ldexp((double)paid, -FRACTION_BITS);
  const double wanted =
      2 * (double)scaling_target(&state->scaling, state->incumbent) - (double)state->least;
  const bool paying = packed > state->packed + fmin(wanted - state->packed, packed) / 200;
  state->idle = paying ? 0 : state->idle + 1;
  state->packed = fmax(state->packed, packed);
  state->lacking = wanted - state->packed;
  if (state->idle % 4 == 3 || 8 * state->found < state->ground)
    state->reach = MIN(state->reach + state->reach / 2, MIN(state->ground + 1, 1024));
  state->start = 0;
  state->found = 0;
}

/* A bound that is near the cutoff may yet meet it, and one that is far off is only for show. */
static Outlook outlook(const Frustration *state) {
  enum { NEAR = 50, FAR = 3 };
  if (state->ground < LARGE)
    return SHARE_MODEST / 2;
  if (NEAR * state->lacking < state->packed)
    return SHARE_FAVOURED;
  return state->idle < 2 && FAR * state->lacking <= state->packed ? SHARE_EVEN : SHARE_MODEST;
}

static Outlook run(void *data, Work until) {
  Frustration *state = data;
  while (work_done(state->ctx) < until && state->idle < IDLE_ROUNDS) {
    const uint32_t step = state->start++;
    if (step < state->ground) {
      seek_cycle(state, step);
    } else if (step - state->ground < SWEEPS) {
      if ((step - state->ground) % SWEEPS_PER_STEP == 0)
        move_centres(state);
      sweep_cycles(state);
    } else {
      end_round(state);
    }
  }
  return state->idle == IDLE_ROUNDS ? METHOD_GAVE_UP : outlook(state);
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const Terms objective = poly_terms(&problem->objective);
  if (!ctx->options->frustration || problem->constraints.size || lists_size(&problem->forbidden) ||
      problem->variables < (uint64_t)ctx->options->glass_size ||
      2 * objective.size > MOST_DEGREE * (size_t)problem->variables || terms_degree(objective) != 2)
    return NULL;
  Frustration *state = NEW(ctx, Frustration);
  *state = (Frustration){.ctx = ctx,
                         .incumbent = incumbent,
                         .scaling = scaling_of(ctx, objective, OBJECTIVE_BITS),
                         .ground = problem->variables,
                         .labels = NEW_ARRAY(ctx, Label, problem->variables + 1),
                         .reach = FIRST_REACH};
  read_bonds(state, objective);
  heap_reserve(ctx, &state->queue, state->ground);
  double mean = 0;
  FOR_EACH (bond, state->bonds)
    mean += (double)bond->weight / (double)state->bonds.size;
  state->strains = NEW_ARRAY(ctx, Strain, state->bonds.size);
  for (size_t i = 0; i < state->bonds.size; i++) {
    const double weight = (double)state->bonds.data[i].weight;
    const double give = GIVE / (weight + mean / 2);
    state->strains[i] = (Strain){.level = (float)(-weight * give), .give = (float)give};
  }
  return state;
}

const Method frustration_method = {.name = "frustration", .start = start, .run = run};
