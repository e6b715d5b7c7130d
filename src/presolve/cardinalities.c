/* Each clause that no row covers yet is grown greedily, in the manner of Biere, Le Berre, Lonca and
 * Manthey. The term table finds clauses by their literals. */
#include "presolve/cardinalities.h"

#include <assert.h>

#include "base/options.h"
#include "base/random.h"
#include "base/sort.h"
#include "graph/graph.h"
#include "proof/log.h"

enum { LONGEST_CLAUSE = 4 };

typedef struct Detector {
  Context *ctx;
  Linear *linear;
  TermTable *table;  /* The short clauses. */
  Indices clause_of; /* By their number in the table. */
  Graph holders;     /* From each literal to its short clauses. */
  bool *covered;     /* By clause. */
  uint32_t *marks;   /* By literal. */
  uint32_t stamp;
  Lits members;
  Lits candidates;
  Work until;
} Detector;

/* Steps to the next ascending choice of `size` indices below `count`. */
static bool next_choice(size_t *choice, size_t size, size_t count) {
  size_t i = size;
  while (i > 0 && choice[i - 1] == count - size + i - 1)
    i--;
  if (i == 0)
    return false;
  choice[i - 1]++;
  for (; i < size; i++)
    choice[i] = choice[i - 1] + 1;
  return true;
}

/* Whether `lit` makes a clause with every `size` of the first `count` members. With `cover`, it
 * marks those clauses. */
static bool completes_all(Detector *detector, Lit lit, size_t count, size_t size, bool cover) {
  size_t choice[LONGEST_CLAUSE] = {0, 1, 2, 3};
  do {
    Lit clause[LONGEST_CLAUSE] = {lit};
    for (size_t i = 0; i < size; i++)
      clause[i + 1] = detector->members.data[choice[i]];
    sort_indices(detector->ctx, clause, size + 1);
    spend(detector->ctx, 80);
    for (size_t i = 0; i < size; i++)
      if (lit_var(clause[i]) == lit_var(clause[i + 1]))
        return false;
    const uint32_t number = table_find(detector->table, (LitSpan){clause, size + 1});
    if (number == NO_TERM)
      return false;
    detector->covered[detector->clause_of.data[number]] |= cover;
  } while (next_choice(choice, size, count));
  return true;
}

/* Marks the literals that share a clause of this size with `lit`: by the stamp if one such clause
 * is uncovered, and else by the stamp less one. */
static void mark_partners(Detector *detector, Lit lit, size_t size, bool list) {
  const VertexSpan clauses = graph_neighbours(&detector->holders, lit);
  detector->stamp += 2;
  FOR_EACH (index, clauses) {
    const LitSpan clause = lists_at(&detector->linear->clauses, *index);
    for (size_t i = 0; clause.size == size && i < size; i++) {
      uint32_t *mark = &detector->marks[clause.data[i]];
      if (list && *mark < detector->stamp - 1)
        PUSH(detector->ctx, detector->candidates, clause.data[i]);
      *mark = MAX(*mark, detector->stamp - detector->covered[*index]);
    }
  }
  detector->marks[lit] = 0;
  spend(detector->ctx, 30 + 40 * (Work)clauses.size);
}

/* Keeps the candidates that share a clause with the new member, and puts last one whose clause is
 * still uncovered. */
static void narrow_candidates(Detector *detector, Lit member, size_t size) {
  Lits *candidates = &detector->candidates;
  mark_partners(detector, member, size, !candidates->size);
  size_t kept = 0;
  size_t fresh = 0;
  FOR_EACH (lit, *candidates) {
    fresh = detector->marks[*lit] == detector->stamp ? kept : fresh;
    if (detector->marks[*lit] >= detector->stamp - 1)
      candidates->data[kept++] = *lit;
  }
  candidates->size = kept;
  if (kept)
    SWAP(candidates->data[fresh], LAST(*candidates));
}

static void add_row(Detector *detector, size_t size) {
  Linear *linear = detector->linear;
  const Lits *members = &detector->members;
  for (size_t count = size - 1; count < members->size; count++)
    completes_all(detector, members->data[count], count, size - 1, true);
  if (linear->proof)
    proof_keep_for_good(linear->proof, proof_all_but_one(linear->proof, SPAN(*members)));
  PUSH(linear->ctx, linear->rows,
       (Row){SMALL((int64_t)(members->size - size + 1)), linear->addends.size, members->size,
             false});
  FOR_EACH (lit, *members) {
    PUSH(linear->ctx, linear->addends, (Addend){SMALL(1), *lit});
  }
}

/* Returns whether the members became more than the clause. */
static bool grow(Detector *detector, LitSpan clause) {
  Lits *members = &detector->members;
  members->size = detector->candidates.size = 0;
  APPEND(detector->ctx, *members, clause.data, clause.size);
  for (size_t i = 0; i < clause.size && (!i || detector->candidates.size); i++)
    narrow_candidates(detector, clause.data[i], clause.size);
  while (detector->candidates.size && work_done(detector->ctx) < detector->until) {
    const Lit lit = POP(detector->candidates);
    if (clause.size > 2 && !completes_all(detector, lit, members->size, clause.size - 1, false))
      continue;
    PUSH(detector->ctx, *members, lit);
    if (detector->candidates.size)
      narrow_candidates(detector, lit, clause.size);
  }
  return members->size > clause.size;
}

/* Whether a sample of the clauses leaves hope that this fraction of them can be covered. */
static bool is_promising(Detector *detector, double least) {
  enum { SAMPLES = 200 };
  const LitLists *clauses = &detector->linear->clauses;
  if (least == 0 || lists_size(clauses) < 10 * (size_t)SAMPLES)
    return true;
  Random random = {1};
  int grown = 0;
  for (int i = 0; i < SAMPLES && grown < least * SAMPLES / 2; i++) {
    const LitSpan clause = lists_at(clauses, random_below(&random, (uint32_t)lists_size(clauses)));
    grown += clause.size >= 2 && clause.size <= LONGEST_CLAUSE && grow(detector, clause);
  }
  return grown >= least * SAMPLES / 2;
}

static void index_clauses(Detector *detector) {
  const LitLists *clauses = &detector->linear->clauses;
  Edges arcs = {0};
  for (uint32_t index = 0; index < lists_size(clauses); index++) {
    const LitSpan clause = lists_at(clauses, index);
    if (clause.size < 2 || clause.size > LONGEST_CLAUSE)
      continue;
    detector->covered[index] = table_intern(detector->table, clause) < detector->clause_of.size;
    if (detector->covered[index])
      continue;
    PUSH(detector->ctx, detector->clause_of, index);
    FOR_EACH (lit, clause) {
      PUSH(detector->ctx, arcs, (Edge){*lit, index});
    }
  }
  detector->holders =
      digraph_from_arcs(detector->ctx, 2 * detector->linear->variables, arcs.data, arcs.size);
}

static void drop_covered(const Detector *detector) {
  Linear *linear = detector->linear;
  LitLists kept = {0};
  for (size_t i = 0; i < lists_size(&linear->clauses); i++)
    if (!detector->covered[i])
      lists_push(linear->ctx, &kept, lists_at(&linear->clauses, i));
  lists_release(&linear->clauses);
  linear->clauses = kept;
}

void detect_cardinalities(Context *parent, Linear *linear, double least) {
  const size_t count = lists_size(&linear->clauses);
  if (!parent->options->cardinality_detection || count < 3)
    return;
  Context *ctx = context_child(parent);
  Detector detector = {.ctx = ctx,
                       .linear = linear,
                       .table = table_new(ctx),
                       .covered = NEW_ARRAY(ctx, bool, count),
                       .marks = NEW_ARRAY(ctx, uint32_t, 2 * (size_t)linear->variables)};
  const size_t rows = linear->rows.size;
  const size_t addends = linear->addends.size;
  index_clauses(&detector);
  detector.until = work_done(ctx) + MILLISECOND + MIN(1500 * (Work)count, 200 * MILLISECOND);
  const size_t longest = parent->options->long_cardinalities ? LONGEST_CLAUSE : 2;
  assert(longest == 2 || !linear->proof);
  const bool promising = is_promising(&detector, least);
  for (size_t size = 2; promising && size <= longest; size++)
    for (size_t i = 0; i < count && work_done(ctx) < detector.until; i++)
      if (!detector.covered[i] && lists_at(&linear->clauses, i).size == size &&
          grow(&detector, lists_at(&linear->clauses, i)))
        add_row(&detector, size);
  size_t covered = 0;
  for (size_t i = 0; i < count; i++)
    covered += detector.covered[i];
  if ((double)covered >= least * (double)count) {
    drop_covered(&detector);
  } else {
    linear->rows.size = rows;
    linear->addends.size = addends;
  }
  ctx->statistics->cardinalities += (int64_t)(linear->rows.size - rows);
  context_free(ctx);
}
