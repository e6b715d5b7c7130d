#include "method/selection/selection.h"

#include <math.h>

#include "base/lanes.h"
#include "base/options.h"
#include "base/sort.h"
#include "method/outlook.h"
#include "method/scaling.h"

enum {
  MOST_ITEMS = 1024,
  MOST_CHOSEN = 16,
  STEP = 8,          /* Rows are padded to a multiple of this. */
  COEF_BITS = 19,    /* So that a plane has less than 30. */
  PLACE_BITS = 10,   /* Of an item, in a sorting key. */
  SELF = -(1 << 25), /* Stands for an item's pair with itself, and is never among its best. */
};

/* A node of the search, at which `depth` items are chosen. */
typedef struct Level {
  uint32_t size; /* Of the candidates. */
  uint32_t stride;
  uint32_t *items;
  int32_t *gains; /* With those that are chosen. */
  int32_t *pairs;
  int64_t *keys;  /* Plane and candidate, descending. */
  int64_t gained; /* By those that are chosen. */
  uint32_t next;  /* Among the keys: the next child takes this one, and only later ones after it. */
  double part;    /* Of the whole search that the children from `next` on are. */
} Level;

typedef struct Selection {
  Context *ctx;
  Incumbent *incumbent;
  VectorLevel vectors;
  Scaling scaling; /* The scaled objective is `offset` less the gains. */
  int64_t offset;
  int64_t wanted; /* The least gain that would improve on the incumbent. */
  uint64_t version;
  Lit *lits; /* By item: true if it is chosen. */
  uint32_t quota;
  Level levels[MOST_CHOSEN];
  uint32_t depth;
  int32_t *planes;
  bool *values;
  double closed;
  Work work;
} Selection;

static int64_t plane_of(int64_t key) {
  return key >> PLACE_BITS;
}

static uint32_t candidate_of(int64_t key) {
  return (uint32_t)key & ((1U << PLACE_BITS) - 1);
}

/* For STEP candidates at once: each offer of a partner sinks through their best so far. */
KERNEL_BODY void find_planes(const Level *level, uint32_t first, int32_t partners,
                             int32_t *planes) {
  int32_t best[MOST_CHOSEN][STEP];
  for (int32_t rank = 0; rank < partners; rank++) {
    ROLLED
    for (size_t k = 0; k < STEP; k++)
      best[rank][k] = INT32_MIN;
  }
  for (uint32_t partner = 0; partner < level->size; partner++) {
    const int32_t *pairs = level->pairs + partner * level->stride + first;
    const int32_t gain = level->gains[partner];
    int32_t offers[STEP];
    ROLLED
    for (size_t k = 0; k < STEP; k++)
      offers[k] = partners * pairs[k] + gain;
    for (int32_t rank = 0; rank < partners; rank++) {
      ROLLED
      for (size_t k = 0; k < STEP; k++) {
        const int32_t held = best[rank][k];
        best[rank][k] = MAX(held, offers[k]);
        offers[k] = MIN(held, offers[k]);
      }
    }
  }
  int32_t sums[STEP];
  ROLLED
  for (size_t k = 0; k < STEP; k++)
    sums[k] = partners * level->gains[first + k];
  for (int32_t rank = 0; rank < partners; rank++) {
    ROLLED
    for (size_t k = 0; k < STEP; k++)
      sums[k] += best[rank][k];
  }
  memcpy(planes + first, sums, sizeof sums);
}

/* Sorts by counting, for each plane, those that precede it. */
KERNEL_BODY void rank_body(Level *level, int32_t partners, int32_t *planes) {
  for (uint32_t first = 0; first < level->size; first += STEP)
    find_planes(level, first, partners, planes);
  for (uint32_t first = 0; first < level->size; first += STEP) {
    int32_t places[STEP] = {0};
    for (int32_t other = 0; other < (int32_t)level->size; other++) {
      const int32_t plane = planes[other];
      ROLLED
      for (int32_t k = 0; k < STEP; k++)
        places[k] += plane + (other < (int32_t)first + k) > (planes + first)[k];
    }
    for (uint32_t i = first; i < MIN(first + STEP, level->size); i++)
      level->keys[places[i - first]] = (int64_t)planes[i] * (1 << PLACE_BITS) + i;
  }
}

DEFINE_KERNEL(void, rank, (Level * level, int32_t partners, int32_t *planes),
              rank_body(level, partners, planes))

static uint32_t missing(const Selection *selection) {
  return selection->quota - selection->depth;
}

static void open_level(Selection *selection, double part) {
  Level *level = &selection->levels[selection->depth];
  const uint32_t partners = missing(selection) - 1;
  rank[selection->vectors](level, (int32_t)partners, selection->planes);
  level->next = 0;
  level->part = part;
  selection->ctx->statistics->selection_nodes++;
  spend(selection->ctx, 60 + (Work)(level->size * level->stride * (10 + partners) / STEP));
}

static void read_cutoff(Selection *selection) {
  selection->wanted = selection->offset - scaling_target(&selection->scaling, selection->incumbent);
  selection->version = selection->incumbent->version;
}

static uint32_t chosen_at(const Level *level) {
  return level->items[candidate_of(level->keys[level->next - 1])];
}

static void offer(Selection *selection, uint32_t last) {
  bool *values = selection->values;
  for (uint32_t item = 0; item < selection->levels[0].size; item++)
    values[lit_var(selection->lits[item])] = lit_negated(selection->lits[item]);
  for (uint32_t depth = 0; depth <= selection->depth; depth++)
    values[lit_var(selection->lits[chosen_at(&selection->levels[depth])])] ^= true;
  values[lit_var(selection->lits[last])] ^= true;
  incumbent_offer(selection->incumbent, values);
  read_cutoff(selection);
}

/* The sum of the planes of the next child's best completion, or INT64_MIN if it has none. */
static int64_t best_planes(const Level *level, uint32_t count) {
  if (level->next + count > level->size)
    return INT64_MIN;
  int64_t sum = 0;
  for (uint32_t i = 0; i < count; i++)
    sum += plane_of(level->keys[level->next + i]);
  return sum;
}

/* Chooses the candidate before `next`, with those up to `end` as the child's. */
static void fill_child(const Level *level, uint32_t end, Level *child) {
  const uint32_t chosen = candidate_of(level->keys[level->next - 1]);
  const int64_t *keys = level->keys + level->next;
  uint32_t places[MOST_ITEMS];
  const uint32_t size = child->size = end - level->next;
  child->stride = (size + STEP - 1) / STEP * STEP;
  child->gained = level->gained + level->gains[chosen];
  for (uint32_t i = 0; i < size; i++) {
    const uint32_t place = places[i] = candidate_of(keys[i]);
    child->items[i] = level->items[place];
    child->gains[i] = level->gains[place] + level->pairs[chosen * level->stride + place];
  }
  for (uint32_t i = 0; i < size; i++) {
    const int32_t *restrict from = level->pairs + places[i] * level->stride;
    int32_t *restrict to = child->pairs + i * child->stride;
    memset(to + child->stride - STEP, 0, STEP * sizeof *to);
    for (uint32_t j = 0; j < size; j++)
      to[j] = from[places[j]];
  }
}

static void try_last_items(Selection *selection, const Level *level, uint32_t end) {
  const uint32_t chosen = candidate_of(level->keys[level->next - 1]);
  for (uint32_t i = level->next; i < end; i++) {
    const uint32_t last = candidate_of(level->keys[i]);
    if (level->gained + level->gains[chosen] + level->gains[last] +
            level->pairs[chosen * level->stride + last] >=
        selection->wanted)
      offer(selection, level->items[last]);
  }
  spend(selection->ctx, 20 + 3 * (Work)(end - level->next));
}

/* Enters the next child, or leaves the node. Returns false at the end of the search. */
static bool step(Selection *selection) {
  Level *level = &selection->levels[selection->depth];
  const uint32_t count = missing(selection);
  const int64_t needed = 2 * (int64_t)(count - 1) * (selection->wanted - level->gained);
  const int64_t best = best_planes(level, count);
  if (best < needed) {
    selection->closed += level->part;
    return selection->depth-- > 0;
  }
  const int64_t least = plane_of(level->keys[level->next + count - 1]) - (best - needed);
  uint32_t end = level->size;
  while (plane_of(level->keys[end - 1]) < least)
    end--;
  const double part = level->part * count / (level->size - level->next);
  level->part -= part;
  level->next++;
  if (count == 2) {
    try_last_items(selection, level, end);
    selection->closed += part;
    return true;
  }
  fill_child(level, end, level + 1);
  selection->depth++;
  open_level(selection, part);
  return true;
}

static Outlook run(void *state, Work until) {
  Selection *selection = state;
  const Work before = work_done(selection->ctx);
  read_cutoff(selection);
  do {
    if (!step(selection))
      return METHOD_FINISHED;
  } while (work_done(selection->ctx) < until);
  selection->work += work_done(selection->ctx) - before;
  Level root = selection->levels[0];
  root.next -= selection->depth > 0;
  const int64_t best = best_planes(&root, selection->quota);
  if (best > INT64_MIN)
    scaling_raise_bound(&selection->scaling, selection->incumbent,
                        selection->offset - best / (2 * (int64_t)(selection->quota - 1)));
  const double closed = fmax(selection->closed, 1e-12);
  return share_for_guess((double)selection->work * (1 - closed) / closed, selection->work);
}

/* Reads "exactly so many of these literals", with the fewer of the two ways to say it. */
static bool read_quota(Selection *selection, const Problem *problem) {
  const Constraint *row = problem->constraints.data;
  const Terms terms = constraint_terms(problem, row);
  int64_t quota = row->bound.word;
  if (row->relation != EQUAL || terms.size != problem->variables)
    return false;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const Lit lit = term.factors.data[0] ^ (term.coef.word < 0);
    if (int_bits(term.coef) != 1 || selection->lits[lit_var(lit)] != NO_LIT)
      return false;
    selection->lits[lit_var(lit)] = lit;
    quota += term.coef.word < 0;
  }
  const bool negate = 2 * quota > (int64_t)terms.size;
  for (size_t i = 0; i < terms.size; i++)
    selection->lits[i] ^= negate;
  quota = negate ? (int64_t)terms.size - quota : quota;
  selection->quota = (uint32_t)quota;
  return quota >= 2 && quota <= MOST_CHOSEN;
}

/* Adds a term to the gains of the items, which `wide` has on its diagonal, and of their pairs. */
static void read_term(Selection *selection, Term term, int64_t *wide, size_t size) {
  const int64_t coef = scaling_coef(&selection->scaling, term);
  const Lit a = term.factors.data[0];
  const Lit b = term.factors.data[term.factors.size - 1];
  const bool against_a = a != selection->lits[lit_var(a)];
  const bool against_b = b != selection->lits[lit_var(b)];
  const size_t i = lit_var(a);
  const size_t j = lit_var(b);
  selection->offset += against_a && against_b ? coef : 0;
  if (i == j || against_b)
    wide[i * size + i] -= against_a ? -coef : coef;
  if (i == j)
    return;
  if (against_a)
    wide[j * size + j] -= against_b ? -coef : coef;
  wide[j * size + i] = wide[i * size + j] -= against_a != against_b ? -coef : coef;
}

/* Rounds the objective until the gains are short enough. An item's own may be longer than a pair's.
 */
static bool read_gains(Selection *selection, Terms objective, Level *root) {
  const size_t size = root->size;
  int64_t *wide = NEW_ARRAY(selection->ctx, int64_t, size * size);
  for (int bits = 56, excess = 1; excess > 0;
       bits = (int)int_bits(SMALL(selection->scaling.range)) - excess - 1) {
    if (bits < COEF_BITS)
      return false;
    selection->scaling = scaling_of(selection->ctx, objective, (unsigned)bits);
    selection->offset = 0;
    memset(wide, 0, size * size * sizeof *wide);
    for (size_t i = 0; i < objective.size; i++)
      if (term_at(objective, i).factors.size)
        read_term(selection, term_at(objective, i), wide, size);
    int64_t largest = 0;
    for (size_t i = 0; i < size * size; i++)
      largest = MAX(largest, MAX(wide[i], -wide[i]) / (i % (size + 1) ? 1 : MOST_CHOSEN));
    excess = (int)int_bits(SMALL(largest)) - COEF_BITS;
  }
  for (size_t i = 0; i < size; i++) {
    root->items[i] = (uint32_t)i;
    root->gains[i] = (int32_t)wide[i * size + i];
    for (size_t j = 0; j < size; j++)
      root->pairs[i * root->stride + j] = i == j ? SELF : (int32_t)wide[i * size + j];
  }
  release(wide);
  return true;
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const Terms objective = poly_terms(&problem->objective);
  const uint32_t size = problem->variables;
  if (!ctx->options->selection || problem->constraints.size != 1 || size > MOST_ITEMS ||
      lists_size(&problem->forbidden) || terms_degree(objective) != 2 ||
      !constraint_is_small_linear(problem, problem->constraints.data, COEF_BITS))
    return NULL;
  const uint32_t stride = (size + STEP - 1) / STEP * STEP;
  Selection *selection = NEW(ctx, Selection);
  *selection = (Selection){.ctx = ctx,
                           .incumbent = incumbent,
                           .vectors = vector_level(ctx),
                           .lits = NEW_ARRAY(ctx, Lit, size),
                           .planes = NEW_ARRAY(ctx, int32_t, stride),
                           .values = NEW_ARRAY(ctx, bool, size)};
  memset(selection->lits, 0xff, size * sizeof(Lit));
  if (!read_quota(selection, problem))
    return NULL;
  for (uint32_t depth = 0; depth + 1 < selection->quota; depth++)
    selection->levels[depth] = (Level){.size = size,
                                       .stride = stride,
                                       .items = NEW_ARRAY(ctx, uint32_t, size),
                                       .gains = NEW_ARRAY(ctx, int32_t, stride),
                                       .pairs = NEW_ALIGNED(ctx, int32_t, (size_t)size * stride),
                                       .keys = NEW_ARRAY(ctx, int64_t, size)};
  if (!read_gains(selection, objective, selection->levels))
    return NULL;
  open_level(selection, 1);
  return selection;
}

const Method selection_method = {.name = "selection", .start = start, .run = run};
