#include "method/assignment/assignment.h"

#include "base/options.h"
#include "base/sort.h"
#include "method/assignment/placement.h"
#include "method/outlook.h"

/* Ascent goes on while this many steps like the last would close the gap. */
enum { PATIENCE = 12, ROOT_PATIENCE = 200, SMALL_SQUARE = 22 };

/* A node on the path from the root. */
typedef struct Level {
  Placement *placement;
  bool branched;
  Ranked children[HUNGARIAN_LIMIT]; /* The cells yet to be tried, cheapest last. */
  size_t child_count;
  Lit choice;    /* Of the child being searched. */
  double weight; /* Its part of the whole tree, if siblings were equal; then that of each child. */
} Level;

typedef struct Assignment {
  Context *ctx;
  Incumbent *incumbent;
  Random random;
  Square square;
  Scaling scaling;
  Level path[HUNGARIAN_LIMIT];
  size_t depth;
  bool *values;
  double closed; /* The part of the tree. */
  Work work;
} Assignment;

static int64_t limit_of(const Assignment *search, const Placement *placement) {
  return placement->unit * scaling_target(&search->scaling, search->incumbent);
}

static Lit cell_lit(const Assignment *search, const Placement *placement, size_t cell) {
  const size_t row = placement->rows[cell / placement->size];
  return search->square
      .lits[row * search->square.size + placement->columns[cell % placement->size]];
}

static void set_lit(bool *values, Lit lit, bool value) {
  if (lit != NO_LIT)
    values[lit_var(lit)] = value != lit_negated(lit);
}

/* Completes the path by the last node's cheapest cells. */
static void offer_permutation(Assignment *search) {
  const Placement *placement = search->path[search->depth - 1].placement;
  for (size_t cell = 0; cell < search->square.size * search->square.size; cell++)
    set_lit(search->values, search->square.lits[cell], false);
  for (size_t i = 0; i + 1 < search->depth; i++)
    set_lit(search->values, search->path[i].choice, true);
  for (size_t row = 0; row < placement->size; row++)
    set_lit(search->values,
            cell_lit(search, placement, row * placement->size + placement->column_of[row]), true);
  incumbent_offer(search->incumbent, search->values);
}

/* The rows are the first lines, and the columns follow. */
static size_t line_cell(size_t size, size_t line, size_t index) {
  return line < size ? line * size + index : index * size + (line - size);
}

/* Takes the line whose cells leave the least of the gap. */
static void branch(Assignment *search, Level *level) {
  const Placement *placement = level->placement;
  const size_t size = placement->size;
  const int64_t gap = limit_of(search, placement) - placement->constant;
  size_t best = 0;
  int64_t least = INT64_MAX;
  for (size_t line = 0; line < 2 * size; line++) {
    int64_t left = 0;
    for (size_t i = 0; i < size; i++)
      left += MAX(gap + 1 - placement->cells[line_cell(size, line, i)], 0);
    best = left < least ? line : best;
    least = MIN(least, left);
  }
  for (size_t i = 0; i < size; i++) {
    const size_t cell = line_cell(size, best, i);
    if (placement->cells[cell] <= gap && cell_lit(search, placement, cell) != NO_LIT)
      level->children[level->child_count++] =
          (Ranked){-(double)placement->cells[cell], (uint32_t)cell};
  }
  sort_ranked(search->ctx, level->children, level->child_count);
  level->weight /= (double)MAX(level->child_count, 1);
  level->branched = true;
}

static void enter(Assignment *search, Placement *placement, double weight) {
  search->path[search->depth++] = (Level){.placement = placement, .weight = weight};
  search->ctx->statistics->assignment_nodes++;
}

static void improve(Assignment *search, Level *level) {
  Placement *placement = level->placement;
  const int64_t limit = limit_of(search, placement);
  const int64_t before = placement->constant;
  const bool first = !placement->reduced;
  if (placement->size == 1)
    offer_permutation(search);
  else if (first || before <= limit)
    placement_ascend(placement, limit, &search->random);
  if (search->depth == 1)
    scaling_raise_bound(&search->scaling, search->incumbent,
                        placement->constant / placement->unit - (placement->constant < 0));
  const int64_t patience = search->depth == 1 ? ROOT_PATIENCE : PATIENCE;
  if (placement->size == 1 || placement->constant > limit) {
    level->branched = true;
    search->closed += level->weight;
  } else if (!first && placement->constant - before <= (limit - placement->constant) / patience) {
    offer_permutation(search);
    branch(search, level);
  }
}

static void step(Assignment *search) {
  Level *level = &search->path[search->depth - 1];
  if (!level->branched) {
    improve(search, level);
  } else if (level->child_count) {
    const size_t cell = level->children[--level->child_count].item;
    level->choice = cell_lit(search, level->placement, cell);
    enter(search, placement_child(search->ctx, level->placement, cell), level->weight);
  } else {
    context_free(level->placement->ctx);
    search->depth--;
  }
}

static void *assignment_start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const Terms objective = poly_terms(&problem->objective);
  Square square = {0};
  if (!ctx->options->assignment || terms_degree(objective) != 2 ||
      !square_find(ctx, problem, &square))
    return NULL;
  Assignment *search = NEW(ctx, Assignment);
  search->ctx = ctx;
  search->incumbent = incumbent;
  search->random = (Random){(uint64_t)ctx->options->seed};
  search->square = square;
  search->scaling = scaling_of(ctx, objective, PLACEMENT_BITS);
  search->values = NEW_ARRAY(ctx, bool, problem->variables);
  enter(search, placement_new(ctx, &square, objective, &search->scaling), 1);
  return search;
}

static Outlook assignment_run(void *state, Work until) {
  Assignment *search = state;
  const Work before = work_done(search->ctx);
  while (search->depth && work_done(search->ctx) < until)
    step(search);
  search->work += work_done(search->ctx) - before;
  if (!search->depth)
    return METHOD_FINISHED;
  /* The hardest children come first, so the part closed understates the progress. */
  const double part = search->closed + search->path[search->depth - 1].weight;
  const Outlook outlook = share_for_guess((double)search->work / (10 * part), search->work);
  return search->square.size <= SMALL_SQUARE ? MAX(outlook, SHARE_MODEST)
                                             : MIN(outlook, SHARE_EVEN);
}

static bool assignment_split(void *state, Context *ctx, Lits *cube) {
  Assignment *search = state;
  size_t first = 0;
  while (first + 1 < search->depth && !search->path[first].child_count)
    first++;
  if (first + 1 >= search->depth)
    return false;
  for (size_t i = 0; i < first; i++)
    PUSH(ctx, *cube, search->path[i].choice);
  Level *level = &search->path[first];
  PUSH(ctx, *cube, cell_lit(search, level->placement, level->children[--level->child_count].item));
  search->closed += level->weight;
  return true;
}

const Method assignment_method = {.name = "assignment",
                                  .start = assignment_start,
                                  .run = assignment_run,
                                  .split = assignment_split};
