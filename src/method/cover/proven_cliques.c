#include "method/cover/proven_cliques.h"

#include "base/bitset.h"
#include "base/options.h"
#include "base/sort.h"
#include "engine/derive.h"

/* Each node names every vertex, and the relaxation does better on a sparse graph. */
enum { MOST_VERTICES = 2000, LEAST_DENSITY_PERCENT = 5, GAIN_BITS = 40, TICKS_PER_VERTEX = 40 };

/* Why vertices are out: the star of one that is taken, or the pinned clause of a closed node. */
typedef struct Exclusion {
  ProofId step;
  ProofKey pinned; /* Or 0. */
} Exclusion;

typedef struct Frame {
  int64_t gain;
  size_t first_exclusion;
  size_t first_clique;
} Frame;

struct ProvenCliques {
  Context *ctx;
  const Linear *linear;
  Incumbent *incumbent;
  Work work;
  uint32_t vertices;
  size_t words;
  Addend *costs;       /* By vertex, those with the fewest conflicts first. */
  uint64_t *conflicts; /* A set for each vertex. */
  VECTOR(Frame) frames;
  uint64_t *candidates; /* A set for each frame, */
  uint64_t *branches;   /* and those among them that it has yet to try. */
  Lits clause;          /* The costs that the open frames avoid. */
  VECTOR(Exclusion) exclusions;
  ProofId *stars;   /* By vertex, once it has been taken: then all its neighbours are out. */
  LitLists cliques; /* Of costs. */
  VECTOR(int64_t) worths;
  uint64_t version; /* Of the incumbent, for the next two. */
  int64_t best_gain;
  ProofId cutoff;
  int64_t *uncovered; /* Scratch, as is the rest. */
  uint64_t *joinable;
  Indices members;
  ProofIds hints;
  ProofRecipe *recipe;
};

static uint64_t *set_at(const ProvenCliques *search, uint64_t *sets, size_t index) {
  return sets + index * search->words;
}

/* The graph */

/* The variable that carries the objective's constant, which one row fixes at 1, or NO_LIT. */
static Lit constant_of(const Linear *linear, const Problem *problem) {
  const bool fixed = linear->rows.size == 1 && linear->variables == problem->variables + 1 &&
                     linear->addends.size == 1 && linear->rows.data->equal &&
                     linear->addends.data->lit == make_lit(problem->variables, false) &&
                     int_is_one(linear->rows.data->degree);
  return fixed ? linear->addends.data->lit : NO_LIT;
}

/* By literal: its place in the objective plus 1, or 0. NULL if the model is of another kind. */
static uint32_t *objective_places(Context *ctx, const Linear *linear, Lit constant) {
  const size_t vertices = linear->objective.size;
  if (linear->rows.size > (constant != NO_LIT) || linear->product_vars.size || !vertices ||
      vertices > MOST_VERTICES ||
      200 * lists_size(&linear->clauses) < LEAST_DENSITY_PERCENT * vertices * vertices)
    return NULL;
  uint32_t *places = NEW_ARRAY(ctx, uint32_t, 2 * (size_t)linear->variables);
  for (uint32_t i = 0; i < vertices; i++) {
    if (int_bits(linear->objective.data[i].coef) > GAIN_BITS)
      return NULL;
    places[linear->objective.data[i].lit] = i + 1;
  }
  for (size_t i = 0; i < lists_size(&linear->clauses); i++) {
    const LitSpan clause = lists_at(&linear->clauses, i);
    if (clause.size != 2 || !places[clause.data[0]] || !places[clause.data[1]])
      return NULL;
  }
  return places;
}

static void build_graph(ProvenCliques *search, uint32_t *places, Lit constant) {
  const Linear *linear = search->linear;
  Ranked *order = NEW_ARRAY(search->ctx, Ranked, search->vertices);
  for (uint32_t i = 0; i < search->vertices; i++)
    order[i].item = i;
  FOR_EACH (lit, linear->clauses.lits) {
    order[places[*lit] - 1].key++;
  }
  sort_ranked(search->ctx, order, search->vertices);
  for (uint32_t vertex = 0; vertex < search->vertices; vertex++) {
    search->costs[vertex] = linear->objective.data[order[vertex].item];
    places[search->costs[vertex].lit] = vertex;
    if (search->costs[vertex].lit != constant)
      bitset_add(search->candidates, vertex);
    else if (linear->proof)
      PUSH(search->ctx, search->exclusions,
           (Exclusion){proof_need(linear->proof, clause_key(SPAN_OF(constant))), 0});
  }
  const Lit *lits = linear->clauses.lits.data;
  for (size_t i = 0; i < linear->clauses.lits.size; i++)
    bitset_add(set_at(search, search->conflicts, places[lits[i]]), places[lits[i ^ 1]]);
}

ProvenCliques *proven_cliques_new(Context *ctx, const Linear *linear, Incumbent *incumbent) {
  const Lit constant = constant_of(linear, incumbent->problem);
  uint32_t *places = ctx->options->cover_search ? objective_places(ctx, linear, constant) : NULL;
  if (!places)
    return NULL;
  const uint32_t vertices = (uint32_t)linear->objective.size;
  const size_t words = bitset_words(vertices);
  ProvenCliques *search = NEW(ctx, ProvenCliques);
  *search = (ProvenCliques){ctx,
                            linear,
                            incumbent,
                            .vertices = vertices,
                            .words = words,
                            .costs = NEW_ARRAY(ctx, Addend, vertices),
                            .conflicts = NEW_ARRAY(ctx, uint64_t, vertices * words),
                            .candidates = NEW_ARRAY(ctx, uint64_t, (vertices + 1) * words),
                            .branches = NEW_ARRAY(ctx, uint64_t, (vertices + 1) * words),
                            .stars = NEW_ARRAY(ctx, ProofId, vertices),
                            .uncovered = NEW_ARRAY(ctx, int64_t, vertices),
                            .joinable = NEW_ARRAY(ctx, uint64_t, words),
                            .recipe = linear->proof ? proof_new_recipe(ctx, linear->proof) : NULL};
  RESERVE(ctx, search->members, vertices);
  build_graph(search, places, constant);
  return search;
}

/* Solutions */

static void adopt_cutoff(ProvenCliques *search) {
  Context *ctx = search->ctx;
  if (search->version == search->incumbent->version)
    return;
  search->version = search->incumbent->version;
  Addends gains = {0};
  Int most = {0};
  Int degree = {0};
  int_sub(ctx, &most, search->incumbent->cutoff, search->linear->offset);
  addends_at_most(ctx, ADDENDS(search->linear->objective), SMALL(most.word - 1), &gains, &degree);
  if (search->linear->proof)
    search->cutoff = proof_need(search->linear->proof, addends_key(ADDENDS(gains), degree));
  search->best_gain = degree.word - 1;
  RELEASE(gains);
}

static void offer_taken(ProvenCliques *search) {
  bool *values = NEW_ARRAY(search->ctx, bool, search->linear->variables);
  for (uint32_t vertex = 0; vertex < search->vertices; vertex++)
    values[lit_var(search->costs[vertex].lit)] = !lit_negated(search->costs[vertex].lit);
  FOR_EACH (cost, search->clause) {
    values[lit_var(*cost)] = lit_negated(*cost);
  }
  if (!incumbent_offer(search->incumbent, values))
    fail(search->ctx, STATUS_INTERNAL, "an independent set is no improvement");
  release(values);
  adopt_cutoff(search);
}

/* Nodes */

/* Lists a maximal clique of these vertices, first come first served. */
static void find_clique(ProvenCliques *search, const uint64_t *set) {
  uint64_t *joinable = memcpy(search->joinable, set, search->words * sizeof *set);
  search->members.size = 0;
  for (size_t i = 0; i < search->words; i++) {
    while (joinable[i]) {
      const uint32_t vertex = (uint32_t)(i * WORD_BITS) + word_first(joinable[i]);
      search->members.data[search->members.size++] = vertex;
      for (size_t j = i; j < search->words; j++)
        joinable[j] &= set_at(search, search->conflicts, vertex)[j];
    }
  }
}

/* Takes cliques out of the branches until their worths fill the gap. A clique covers an equal part
 * of each member's gain, so a heavy vertex is shared among several. */
static void fit_cliques(ProvenCliques *search, uint64_t *branches, int64_t gap) {
  for (uint32_t vertex = 0; vertex < search->vertices; vertex++)
    search->uncovered[vertex] = search->costs[vertex].coef.word;
  for (find_clique(search, branches); gap > 0 && search->members.size;
       find_clique(search, branches)) {
    int64_t worth = gap;
    FOR_EACH (member, search->members) {
      worth = MIN(worth, search->uncovered[*member]);
    }
    FOR_EACH (member, search->members) {
      search->uncovered[*member] -= worth;
      if (!search->uncovered[*member])
        bitset_remove(branches, *member);
      *member = search->costs[*member].lit;
    }
    gap -= worth;
    spend(search->ctx, TICKS_PER_VERTEX * (Work)(search->members.size * search->members.size));
    lists_push(search->ctx, &search->cliques, SPAN(search->members));
    PUSH(search->ctx, search->worths, worth);
  }
}

static void open_frame(ProvenCliques *search, int64_t gain, size_t first_exclusion) {
  const size_t depth = search->frames.size;
  PUSH(search->ctx, search->frames, (Frame){gain, first_exclusion, search->worths.size});
  if (!search->incumbent->has_cutoff || gain > search->best_gain)
    offer_taken(search);
  uint64_t *branches = set_at(search, search->branches, depth);
  memcpy(branches, set_at(search, search->candidates, depth), search->words * sizeof *branches);
  fit_cliques(search, branches, search->best_gain - gain);
}

static ProofId star_of(ProvenCliques *search, uint32_t vertex) {
  ProofLog *proof = search->linear->proof;
  if (search->stars[vertex])
    return search->stars[vertex];
  ProofRecipe *recipe = proof_recipe(proof);
  const uint32_t count =
      bitset_list(set_at(search, search->conflicts, vertex), search->words, search->members.data);
  for (uint32_t i = 0; i < count; i++) {
    const Lit other = search->costs[search->members.data[i]].lit;
    recipe_add(recipe, proof_need(proof, clause_key(SPAN_OF(search->costs[vertex].lit, other))),
               SMALL(1));
  }
  return search->stars[vertex] = proof_record(proof, recipe);
}

static void take(ProvenCliques *search, uint32_t vertex) {
  const size_t depth = search->frames.size - 1;
  const size_t first_exclusion = search->exclusions.size;
  const Addend cost = search->costs[vertex];
  uint64_t *candidates = set_at(search, search->candidates, depth);
  const uint64_t *conflicts = set_at(search, search->conflicts, vertex);
  bitset_remove(set_at(search, search->branches, depth), vertex);
  bitset_remove(candidates, vertex);
  if (search->linear->proof)
    PUSH(search->ctx, search->exclusions, (Exclusion){star_of(search, vertex), 0});
  bitset_subtract(candidates + search->words, candidates, conflicts, search->words);
  PUSH(search->ctx, search->clause, cost.lit);
  open_frame(search, LAST(search->frames).gain + cost.coef.word, first_exclusion);
}

static ProofId prove_bound(ProvenCliques *search, size_t first_clique) {
  ProofLog *proof = search->linear->proof;
  recipe_clear(search->recipe);
  recipe_add(search->recipe, search->cutoff, SMALL(1));
  for (size_t i = first_clique; i < search->worths.size; i++) {
    const LitSpan clique = lists_at(&search->cliques, i);
    if (clique.size > 1)
      recipe_add(search->recipe, proof_need(proof, proof_all_but_one(proof, clique)),
                 SMALL(search->worths.data[i]));
  }
  return proof_record(proof, search->recipe);
}

static void justify_closing(ProvenCliques *search, Frame frame) {
  ProofLog *proof = search->linear->proof;
  const ProofId bound = prove_bound(search, frame.first_clique);
  search->hints.size = 0;
  FOR_EACH (exclusion, search->exclusions) {
    PUSH(search->ctx, search->hints, exclusion->step);
  }
  PUSH(search->ctx, search->hints, bound);
  const Exclusion closed = {
      proof_propagate(proof, SPAN(search->clause), search->hints.data, search->hints.size),
      clause_key(SPAN(search->clause))};
  if (!search->frames.size)
    return;
  proof_pin(proof, closed.pinned);
  proof_delete(proof, &bound, 1);
  while (search->exclusions.size > frame.first_exclusion)
    if (POP(search->exclusions).pinned)
      proof_unpin(proof, search->exclusions.data[search->exclusions.size].pinned);
  PUSH(search->ctx, search->exclusions, closed);
}

static void close_frame(ProvenCliques *search) {
  const Frame frame = POP(search->frames);
  if (search->linear->proof)
    justify_closing(search, frame);
  if (!search->frames.size) {
    incumbent_raise_bound(search->incumbent, search->incumbent->cutoff);
    return;
  }
  search->clause.size--;
  search->worths.size = frame.first_clique;
  lists_truncate(&search->cliques, frame.first_clique);
}

static void step(ProvenCliques *search) {
  if (!search->frames.size) {
    open_frame(search, 0, 0);
    return;
  }
  const uint64_t *branches = set_at(search, search->branches, search->frames.size - 1);
  const uint32_t count = bitset_list(branches, search->words, search->members.data);
  if (count)
    take(search, search->members.data[count - 1]);
  else
    close_frame(search);
}

void proven_cliques_advance(ProvenCliques *search, Work allowance) {
  Context *ctx = search->ctx;
  const Work start = work_done(ctx) - search->work;
  while (work_done(ctx) - start < allowance && !incumbent_is_closed(search->incumbent) &&
         !(search->linear->proof && proof_is_refuted(search->linear->proof))) {
    adopt_cutoff(search);
    step(search);
    ctx->statistics->proven_clique_steps++;
    spend(ctx, TICKS_PER_VERTEX * (Work)search->vertices / 4);
  }
  search->work = work_done(ctx) - start;
}
