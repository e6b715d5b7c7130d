/* A depth-first search over the places in their order, which keeps each row's reach up to date. */
#include "method/columns/listing.h"

#include "base/random.h"
#include "base/sort.h"

typedef struct Candidate {
  Pattern pattern;
  int64_t cost;
  uint64_t hash; /* Of what it adds to the linking rows. */
} Candidate;

struct Lister {
  Context *ctx;
  const VariableBlock *block;
  LayoutRow *rows;
  VECTOR(BlockTerm) terms_at[MOST_PLACES]; /* But for those of the objective. */
  Pattern pattern;
  uint32_t depth; /* The places that are set. */
  VECTOR(Candidate) candidates;
};

DEFINE_SORT(sort_candidates, Candidate, a.hash < b.hash || (a.hash == b.hash && a.cost < b.cost))

Lister *lister_new(Context *ctx, const Layout *layout, const VariableBlock *block) {
  Lister *lister = NEW(ctx, Lister);
  lister->ctx = ctx;
  lister->block = block;
  lister->rows = COPY_ARRAY(ctx, LayoutRow, layout->rows.data, layout->rows.size);
  FOR_EACH (term, block->terms) {
    for (size_t place = 0; place < block->vars.size; place++)
      if (term->scope >> place & 1 && term->row != OBJECTIVE_ROW)
        PUSH(ctx, lister->terms_at[place], *term);
  }
  spend(ctx, (Work)(4 * layout->rows.size + block->terms.size * block->vars.size));
  return lister;
}

/* Narrows the reach of the rows by the terms that the place decides, or with a `sign` of -1 widens
 * it again. Returns whether those rows can still hold. */
static bool narrow(Lister *lister, uint32_t place, int64_t sign) {
  const Pattern bit = (Pattern)1 << place;
  bool possible = true;
  FOR_EACH (term, lister->terms_at[place]) {
    const Pattern wrong = (lister->pattern ^ term->wanted) & term->scope;
    const bool fails = wrong & bit;
    if (wrong & (bit - 1) || (!fails && term->scope >> place > 1))
      continue;
    LayoutRow *row = &lister->rows[term->row];
    const int64_t change = fails ? -term->coef : term->coef;
    *(change > 0 ? &row->least : &row->most) += sign * change;
    possible &= row->least <= row->ceiling && row->most >= row->floor;
  }
  spend(lister->ctx, 5 + 2 * (Work)lister->terms_at[place].size);
  return possible;
}

static void keep_candidate(Lister *lister) {
  Candidate candidate = {.pattern = lister->pattern};
  FOR_EACH (term, lister->block->terms) {
    if (!block_term_holds(term, lister->pattern))
      continue;
    candidate.cost += term->row == OBJECTIVE_ROW ? term->coef : 0;
    candidate.hash += lister->rows[term->row].links ? mix64(term->row) * (uint64_t)term->coef : 0;
  }
  PUSH(lister->ctx, lister->candidates, candidate);
  spend(lister->ctx, (Work)lister->block->terms.size);
}

/* Goes back to the last place that is 0, and leaves it to be set to 1. Returns false if none is. */
static bool backtrack(Lister *lister) {
  while (lister->depth) {
    narrow(lister, --lister->depth, -1);
    lister->pattern ^= (Pattern)1 << lister->depth;
    if (lister->pattern >> lister->depth)
      return true;
  }
  return false;
}

bool lister_run(Lister *lister, Work until) {
  do {
    const bool possible = narrow(lister, lister->depth++, 1);
    if (possible && lister->depth < lister->block->vars.size)
      continue;
    if (possible)
      keep_candidate(lister);
    if (!backtrack(lister))
      return true;
  } while (work_done(lister->ctx) < until);
  return false;
}

size_t lister_size(const Lister *lister) {
  return lister->candidates.size;
}

static bool link_alike(const Lister *lister, Pattern a, Pattern b) {
  int64_t difference = 0;
  uint32_t row = OBJECTIVE_ROW;
  spend(lister->ctx, 2 * (Work)lister->block->terms.size);
  FOR_EACH (term, lister->block->terms) {
    if (term->row != row && difference)
      return false;
    row = term->row;
    if (lister->rows[row].links)
      difference += term->coef * (block_term_holds(term, a) - block_term_holds(term, b));
  }
  return !difference;
}

void lister_finish(Lister *lister, Context *ctx, Patterns *columns) {
  sort_candidates(lister->ctx, lister->candidates.data, lister->candidates.size);
  const Candidate *kept = NULL;
  FOR_EACH (candidate, lister->candidates) {
    if (kept && kept->hash == candidate->hash &&
        link_alike(lister, kept->pattern, candidate->pattern))
      continue;
    kept = candidate;
    PUSH(ctx, *columns, candidate->pattern);
  }
}
