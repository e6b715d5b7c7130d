#include "method/cover/pushes.h"

#include <math.h>

#include "base/options.h"
#include "base/random.h"
#include "method/cover/conflicts.h"

enum {
  FIRST_SWEEPS = 8,
  CONFIRMATIONS = 3,     /* Runs that find nothing better, after which it steps back. */
  COMPARISON_PERIOD = 4, /* Sweeps. */
  TOLERANCES = 1024,
};
/* Temperatures, as parts of the mean gain. */
#define HOTTEST 0.35
#define COLDEST 0.13

typedef struct Pusher {
  Context *ctx;
  Incumbent *incumbent;
  Random random;
  Graph graph;    /* By variable, like the next five. */
  Lit *vertices;  /* The literal that its clauses forbid. */
  int64_t *gains; /* Of that literal. */
  int64_t *nets;  /* The gain, less those of its neighbours in the set. */
  bool *inside;
  bool *best;    /* The values for the best set so far. */
  Indices order; /* The variables that gain. */
  bool *differs;
  Indices piece;
  double mean_gain;
  float tolerances[TOLERANCES]; /* Logistic, so that an even exchange is made half of the time. */

  int64_t gain;
  int64_t record;
  bool unreported;
  size_t sweeps; /* Of this run, */
  size_t swept;  /* and so far. */
  unsigned idle_runs;
} Pusher;

/* Returns NULL if both literals of some variable are forbidden. */
static Lit *find_vertices(Context *ctx, const Problem *problem, const int64_t *gains) {
  bool *forbidden = NEW_ARRAY(ctx, bool, 2 * (size_t)problem->variables);
  FOR_EACH (lit, problem->forbidden.lits) {
    if (forbidden[lit_not(*lit)])
      return NULL;
    forbidden[*lit] = true;
  }
  Lit *vertices = NEW_ARRAY(ctx, Lit, problem->variables);
  for (Var var = 0; var < problem->variables; var++) {
    const Lit negative = make_lit(var, true);
    const bool is_free = !forbidden[negative] && !forbidden[lit_not(negative)];
    vertices[var] = make_lit(var, is_free ? gains[negative] > 0 : forbidden[negative]);
  }
  release(forbidden);
  return vertices;
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  if (!ctx->options->cover_pushes || !is_over_two_cnf(problem) ||
      terms_degree(poly_terms(&problem->objective)) != 1)
    return NULL;
  int64_t *gains = linear_gains(ctx, problem);
  Pusher *pusher = NEW(ctx, Pusher);
  *pusher = (Pusher){ctx,
                     incumbent,
                     {(uint64_t)ctx->options->seed},
                     .vertices = find_vertices(ctx, problem, gains),
                     .unreported = true,
                     .sweeps = FIRST_SWEEPS};
  if (!pusher->vertices)
    return NULL;
  pusher->graph = graph_from_scopes(ctx, problem->variables, &problem->forbidden);
  pusher->gains = NEW_ARRAY(ctx, int64_t, problem->variables);
  for (Var var = 0; var < problem->variables; var++) {
    pusher->gains[var] = gains[pusher->vertices[var]];
    if (pusher->gains[var] > 0)
      PUSH(ctx, pusher->order, var);
  }
  release(gains);
  FOR_EACH (var, pusher->order)
    pusher->mean_gain += (double)pusher->gains[*var] / (double)pusher->order.size;
  pusher->nets = COPY_ARRAY(ctx, int64_t, pusher->gains, problem->variables);
  pusher->inside = NEW_ARRAY(ctx, bool, problem->variables);
  pusher->best = NEW_ARRAY(ctx, bool, problem->variables);
  pusher->differs = NEW_ARRAY(ctx, bool, problem->variables);
  for (Var var = 0; var < problem->variables; var++)
    pusher->best[var] = lit_negated(pusher->vertices[var]);
  for (size_t i = 0; i < TOLERANCES; i++)
    pusher->tolerances[i] = (float)log(TOLERANCES / ((double)i + 0.5) - 1);
  return pusher;
}

static void flip(Pusher *pusher, Var var) {
  const int64_t change = pusher->inside[var] ? -pusher->gains[var] : pusher->gains[var];
  const VertexSpan neighbours = graph_neighbours(&pusher->graph, var);
  int64_t *nets = pusher->nets;
  FOR_EACH (other, neighbours)
    nets[*other] -= change;
  pusher->inside[var] ^= true;
  pusher->gain += change;
  pusher->ctx->task->work += 20 + (Work)neighbours.size;
}

static void push(Pusher *pusher, Var var) {
  const VertexSpan neighbours = graph_neighbours(&pusher->graph, var);
  for (const Var *other = neighbours.data; pusher->nets[var] < pusher->gains[var]; other++)
    if (pusher->inside[*other])
      flip(pusher, *other);
  pusher->ctx->task->work += (Work)neighbours.size / 2;
  flip(pusher, var);
}

static void sweep(Pusher *pusher) {
  const double progress = (double)pusher->swept / (double)pusher->sweeps;
  const double temperature = pusher->mean_gain * HOTTEST * pow(COLDEST / HOTTEST, progress);
  const int64_t *nets = pusher->nets;
  FOR_EACH (var, pusher->order) {
    const double loss = (double)-nets[*var];
    const uint64_t word = random_word(&pusher->random);
    if (loss < temperature * pusher->tolerances[word % TOLERANCES] && !pusher->inside[*var])
      push(pusher, *var);
  }
  pusher->ctx->statistics->cover_sweeps++;
  spend(pusher->ctx, 100 + 4 * (Work)pusher->order.size);
}

/* Gathers the connected piece of the two sets' difference that holds a variable, and returns what
 * the present set gains more on it. */
static int64_t gather_piece(Pusher *pusher, Var first) {
  int64_t lead = 0;
  pusher->piece.size = 0;
  pusher->differs[first] = false;
  PUSH(pusher->ctx, pusher->piece, first);
  for (size_t i = 0; i < pusher->piece.size; i++) {
    const Var var = pusher->piece.data[i];
    const VertexSpan neighbours = graph_neighbours(&pusher->graph, var);
    lead += pusher->inside[var] ? pusher->gains[var] : -pusher->gains[var];
    FOR_EACH (other, neighbours) {
      if (pusher->differs[*other]) {
        pusher->differs[*other] = false;
        PUSH(pusher->ctx, pusher->piece, *other);
      }
    }
    spend(pusher->ctx, 20 + (Work)neighbours.size);
  }
  return lead;
}

/* No edge joins two pieces, so the best set can take each one in which the present set is ahead. */
static void improve_best(Pusher *pusher) {
  FOR_EACH (var, pusher->order)
    pusher->differs[*var] = pusher->inside[*var] != lit_holds(pusher->vertices[*var], pusher->best);
  spend(pusher->ctx, 4 * (Work)pusher->order.size);
  FOR_EACH (var, pusher->order) {
    const int64_t lead = pusher->differs[*var] ? gather_piece(pusher, *var) : -1;
    if (lead < 0)
      continue;
    FOR_EACH (member, pusher->piece)
      pusher->best[*member] ^= true;
    pusher->record += lead;
    pusher->unreported |= lead > 0;
  }
}

static Outlook run(void *state, Work until) {
  Pusher *pusher = state;
  do {
    sweep(pusher);
    if (++pusher->swept % COMPARISON_PERIOD == 0 || pusher->gain > pusher->record)
      improve_best(pusher);
    if (pusher->swept == pusher->sweeps) {
      pusher->sweeps += pusher->sweeps / 2;
      pusher->swept = 0;
      pusher->idle_runs++;
    }
  } while (work_done(pusher->ctx) < until);
  if (pusher->unreported && incumbent_offer(pusher->incumbent, pusher->best))
    pusher->idle_runs = 0;
  pusher->unreported = false;
  return pusher->idle_runs <= CONFIRMATIONS ? SHARE_EVEN : 2 * SHARE_MODEST;
}

const Method push_method = {.name = "pushes", .start = start, .run = run};
