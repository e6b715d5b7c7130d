#include "count/contract.h"

#include "base/options.h"

#define NO_LINK UINT32_MAX

enum {
  /* Rounds go on while each removes this fraction of the variables, so they take linear time. */
  PROGRESS_DIVISOR = 32,
  TICKS_PER_VARIABLE = 40,
  TICKS_PER_LINK = 30,
};

typedef struct Site {
  uint32_t first_link; /* Of those whose `low` it is. */
  uint32_t waiting;    /* While merging: a link to it that has no partner yet. */
  uint32_t degree;
  uint32_t links[2];
  bool pinned;  /* It is in a longer clause or a row. */
  bool blocked; /* A neighbour went in this round. */
} Site;

typedef struct Contraction {
  Context *ctx;
  Core core;
  Site *sites;
  uint32_t *next_link;
  Indices queue;
  VECTOR(Int) factors;
} Contraction;

static Int *charge_of(const Contraction *state, Var var) {
  return state->core.charges + 2 * (size_t)var;
}

static void drop_link(Matrix *link) {
  link->low = NO_VAR;
  for (size_t i = 0; i < LENGTH(link->entries); i++)
    int_clear(&link->entries[i]);
}

/* Multiplies `link` into the `count` entries of `product`, and drops it. */
static void absorb(Context *ctx, Int *product, Matrix *link, size_t count) {
  for (size_t i = 0; i < count; i++)
    int_mul(ctx, &product[i], product[i], link->entries[i]);
  drop_link(link);
}

/* Merges the parallel links from `var`. A product queues up again, so the tree is balanced. */
static void merge_links(Contraction *state, Var var) {
  Matrix *links = state->core.links.data;
  Indices *queue = &state->queue;
  queue->size = 0;
  for (uint32_t link = state->sites[var].first_link; link != NO_LINK; link = state->next_link[link])
    PUSH(state->ctx, *queue, link);
  for (size_t head = 0; head < queue->size; head++) {
    spend(state->ctx, TICKS_PER_LINK);
    const uint32_t link = queue->data[head];
    uint32_t *waiting = &state->sites[links[link].high].waiting;
    if (*waiting == NO_LINK) {
      *waiting = link;
      continue;
    }
    absorb(state->ctx, links[link].entries, &links[*waiting], 4);
    *waiting = NO_LINK;
    PUSH(state->ctx, *queue, link);
  }
  if (state->sites[var].waiting != NO_LINK)
    absorb(state->ctx, charge_of(state, var), &links[state->sites[var].waiting], 2);
  FOR_EACH (link, *queue)
    state->sites[links[*link].high].waiting = NO_LINK;
  spend(state->ctx, TICKS_PER_VARIABLE);
}

static void attach(Site *site, uint32_t link) {
  if (site->degree < LENGTH(site->links))
    site->links[site->degree] = link;
  site->degree++;
}

/* Leaves no charge among the links and no two in parallel, and finds the degrees. */
static void simplify_links(Contraction *state) {
  Core *core = &state->core;
  FOR_EACH (var, core->variables)
    state->sites[*var] =
        (Site){.first_link = NO_LINK, .waiting = NO_LINK, .pinned = state->sites[*var].pinned};
  for (uint32_t link = 0; link < core->links.size; link++) {
    if (core->links.data[link].low == NO_VAR)
      continue;
    Site *site = &state->sites[core->links.data[link].low];
    state->next_link[link] = site->first_link;
    site->first_link = link;
  }
  FOR_EACH (var, core->variables)
    merge_links(state, *var);
  uint32_t kept = 0;
  FOR_EACH (link, core->links) {
    if (link->low == NO_VAR)
      continue;
    attach(&state->sites[link->low], kept);
    attach(&state->sites[link->high], kept);
    core->links.data[kept++] = *link;
  }
  core->links.size = kept;
}

static void transpose(Matrix *link) {
  SWAP(link->low, link->high);
  SWAP(link->entries[1], link->entries[2]);
}

/* One of the variable's links, turned so that the variable is `low`. */
static Matrix *take_link(Contraction *state, Var var, size_t index) {
  Matrix *link = &state->core.links.data[state->sites[var].links[index]];
  if (link->low != var)
    transpose(link);
  state->sites[link->high].blocked = true;
  return link;
}

static void remove_leaf(Contraction *state, Var var) {
  const Int *charge = charge_of(state, var);
  Matrix *link = take_link(state, var, 0);
  for (size_t value = 0; value < 2; value++) {
    Int *passed = &link->entries[value];
    int_mul(state->ctx, passed, *passed, charge[0]);
    int_add_mul(state->ctx, passed, link->entries[2 + value], charge[1]);
    int_clear(&link->entries[2 + value]);
  }
  link->low = link->high;
}

static void remove_middle(Contraction *state, Var var) {
  Context *ctx = state->ctx;
  const Int *charge = charge_of(state, var);
  Matrix *left = take_link(state, var, 0);
  Matrix *right = take_link(state, var, 1);
  Matrix product = {.low = left->high, .high = right->high};
  for (size_t i = 0; i < 4; i++)
    if (!int_is_one(charge[i / 2]))
      int_mul(ctx, &left->entries[i], left->entries[i], charge[i / 2]);
  for (size_t i = 0; i < 4; i++) {
    int_mul(ctx, &product.entries[i], left->entries[i / 2], right->entries[i % 2]);
    int_add_mul(ctx, &product.entries[i], left->entries[2 + i / 2], right->entries[2 + i % 2]);
  }
  if (product.low > product.high)
    transpose(&product);
  drop_link(left);
  drop_link(right);
  *left = product;
}

static void remove_variable(Contraction *state, Var var) {
  Int *charge = charge_of(state, var);
  if (state->sites[var].degree == 2) {
    remove_middle(state, var);
  } else if (state->sites[var].degree == 1) {
    remove_leaf(state, var);
  } else {
    PUSH(state->ctx, state->factors, SMALL(0));
    int_add(state->ctx, &LAST(state->factors), charge[0], charge[1]);
  }
  int_clear(&charge[0]);
  int_clear(&charge[1]);
  spend(state->ctx, TICKS_PER_VARIABLE);
}

/* Returns whether another round is worth its pass. */
static bool contract_round(Contraction *state) {
  Indices *variables = &state->core.variables;
  size_t kept = 0;
  FOR_EACH (var, *variables) {
    const Site *site = &state->sites[*var];
    if (site->pinned || site->blocked || site->degree > 2)
      variables->data[kept++] = *var;
    else
      remove_variable(state, *var);
  }
  const size_t removed = variables->size - kept;
  variables->size = kept;
  state->ctx->statistics->contracted_variables += (int64_t)removed;
  simplify_links(state);
  return removed > kept / PROGRESS_DIVISOR;
}

static Matrix clause_matrix(LitSpan clause) {
  const Lit low = MIN(clause.data[0], LAST(clause));
  const Lit high = MAX(clause.data[0], LAST(clause));
  Matrix link = {lit_var(low), lit_var(high), {SMALL(1), SMALL(1), SMALL(1), SMALL(1)}};
  link.entries[(clause.size == 2 ? 2 * lit_negated(low) : 0) + lit_negated(high)] = SMALL(0);
  return link;
}

static void read_part(Contraction *state, const Part *part) {
  Core *core = &state->core;
  RESIZE(state->ctx, core->variables, part->variables);
  for (Var var = 0; var < part->variables; var++) {
    core->variables.data[var] = var;
    for (size_t value = 0; value < 2; value++)
      int_set(state->ctx, &charge_of(state, var)[value],
              part->weights ? part->weights[make_lit(var, !value)] : SMALL(1));
  }
  RESERVE(state->ctx, core->links, lists_size(&part->clauses));
  for (size_t i = 0; i < lists_size(&part->clauses); i++) {
    const LitSpan clause = lists_at(&part->clauses, i);
    if (clause.size == 1 || clause.size == 2)
      core->links.data[core->links.size++] = clause_matrix(clause);
    else
      FOR_EACH (lit, clause)
        state->sites[lit_var(*lit)].pinned = true;
  }
  FOR_EACH (addend, part->addends)
    state->sites[lit_var(addend->lit)].pinned = true;
}

Core core_of_part(Context *ctx, const Part *part, bool contract) {
  Contraction state = {
      .ctx = ctx,
      .core.charges = NEW_ARRAY(ctx, Int, 2 * (size_t)part->variables),
      .sites = NEW_ARRAY(ctx, Site, part->variables),
      .next_link = NEW_ARRAY(ctx, uint32_t, lists_size(&part->clauses)),
  };
  read_part(&state, part);
  simplify_links(&state);
  while (contract)
    contract = contract_round(&state);
  state.core.factor = product_of(ctx, state.factors.data, state.factors.size);
  release(state.sites);
  release(state.next_link);
  return state.core;
}
