#include "method/columns/layout.h"

#include "base/sort.h"
#include "graph/blocks.h"
#include "method/scaling.h"

enum {
  ROW_BITS = 58,
  MOST_VARIABLES = 1 << 14,
  MOST_FREE = 14, /* Variables of a block that are in no local row. */
};

#define NO_BLOCK NO_VERTEX

typedef struct Builder {
  Context *ctx; /* For scratch. */
  Context *kept;
  const Problem *problem;
  Layout *layout;
  Poly sides;       /* Of all the rows, */
  Indices ends;     /* which end here. */
  Blocks cycles;    /* Of the graph of products. */
  uint32_t *owners; /* By variable: the block whose copy the others must equal. */
  uint32_t *homes;  /* By term of `sides`: its block. */
} Builder;

/* Rows */

static void add_row(Builder *builder, Terms terms, int64_t floor, int64_t ceiling) {
  /* No block would see a constraint without terms. */
  LayoutRow row = {.floor = floor, .ceiling = ceiling, .links = builder->ends.size && !terms.size};
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (!term.factors.size)
      continue;
    poly_push(builder->ctx, &builder->sides, term.coef, term.factors);
    *(term.coef.word < 0 ? &row.least : &row.most) += term.coef.word;
  }
  PUSH(builder->ctx, builder->ends, (uint32_t)builder->sides.coefs.size);
  PUSH(builder->kept, builder->layout->rows, row);
  spend(builder->ctx, 20 * (Work)terms.size);
}

static void read_rows(Builder *builder) {
  const Problem *problem = builder->problem;
  add_row(builder, poly_terms(&problem->objective), INT64_MIN, INT64_MAX);
  FOR_EACH (constraint, problem->constraints)
    add_row(builder, constraint_terms(problem, constraint),
            constraint->relation == AT_MOST ? INT64_MIN : constraint->bound.word,
            constraint->relation == AT_LEAST ? INT64_MAX : constraint->bound.word);
  Poly sum = {0};
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    const LitSpan product = lists_at(&problem->forbidden, i);
    poly_truncate(&sum, 0);
    FOR_EACH (lit, product)
      poly_push(builder->ctx, &sum, SMALL(1), SPAN_OF(*lit));
    add_row(builder, poly_terms(&sum), INT64_MIN, (int64_t)product.size - 1);
  }
}

static Terms side_of(const Builder *builder, size_t row) {
  const size_t first = row ? builder->ends.data[row - 1] : 0;
  return (Terms){&builder->sides, first, builder->ends.data[row] - first};
}

/* Blocks */

/* A cycle through the factors of each product keeps them in one block. */
static Blocks find_cycles(Context *ctx, const Problem *problem) {
  const LitLists *lists[] = {&problem->objective.products, &problem->left_sides.products};
  Edges edges = {0};
  for (size_t k = 0; k < LENGTH(lists); k++) {
    for (size_t i = 0; i < lists_size(lists[k]); i++) {
      const LitSpan factors = lists_at(lists[k], i);
      for (size_t j = factors.size > 2 ? 0 : 1; j < factors.size; j++)
        PUSH(ctx, edges,
             (Edge){lit_var(factors.data[j]), lit_var(factors.data[(j ? j : factors.size) - 1])});
    }
  }
  const Graph graph = graph_from_edges(ctx, problem->variables, edges.data, edges.size);
  return blocks_find(ctx, &graph);
}

static bool are_worth_listing(const Blocks *cycles) {
  size_t with_cycles = 0;
  FOR_EACH (size, cycles->sizes) {
    if (size->vertices > MOST_PLACES)
      return false;
    with_cycles += size->cotree_edges > 1;
  }
  return with_cycles > 1 && 2 * with_cycles > cycles->sizes.size;
}

/* It is the number of places if the block lacks the variable. */
static uint32_t place_of(const VariableBlock *block, Var var) {
  uint32_t place = 0;
  while (place < block->vars.size && block->vars.data[place] != var)
    place++;
  return place;
}

static bool has_variable(const Builder *builder, uint32_t index, Var var) {
  const VariableBlock *block = &builder->layout->blocks.data[index];
  spend(builder->ctx, (Work)block->vars.size);
  return place_of(block, var) < block->vars.size;
}

static void add_variable(Builder *builder, uint32_t block, Var var) {
  if (!has_variable(builder, block, var))
    PUSH(builder->kept, builder->layout->blocks.data[block].vars, var);
  if (builder->owners[var] == NO_BLOCK)
    builder->owners[var] = block;
}

/* A variable in no product joins a block if some row has nothing else from outside it. */
static void adopt_stray(Builder *builder, Terms side) {
  uint32_t block = NO_BLOCK;
  Var stray = NO_VAR;
  for (size_t i = 0; i < side.size; i++) {
    const Var var = lit_var(term_at(side, i).factors.data[0]);
    if (builder->owners[var] == NO_BLOCK && stray == NO_VAR)
      stray = var;
    else if (builder->owners[var] != NO_BLOCK && block == NO_BLOCK)
      block = builder->owners[var];
    else if (block == NO_BLOCK || builder->owners[var] != block)
      return;
  }
  if (stray != NO_VAR && block != NO_BLOCK &&
      builder->layout->blocks.data[block].vars.size < MOST_PLACES)
    add_variable(builder, block, stray);
}

static void fill_blocks(Builder *builder) {
  Layout *layout = builder->layout;
  const Blocks *cycles = &builder->cycles;
  const Var variables = builder->problem->variables;
  builder->owners = NEW_ARRAY(builder->ctx, uint32_t, variables);
  memset(builder->owners, 0xff, variables * sizeof(uint32_t));
  RESIZE(builder->kept, layout->blocks, cycles->sizes.size);
  for (Var var = 0; var < variables; var++) {
    if (cycles->parents[var] != NO_VERTEX) {
      add_variable(builder, cycles->block_of[var], var);
      add_variable(builder, cycles->block_of[var], cycles->parents[var]);
    }
  }
  for (size_t row = OBJECTIVE_ROW + 1; row < layout->rows.size; row++)
    adopt_stray(builder, side_of(builder, row));
  for (Var var = 0; var < variables; var++) {
    if (builder->owners[var] == NO_BLOCK) {
      PUSH(builder->kept, layout->blocks, (VariableBlock){0});
      add_variable(builder, (uint32_t)layout->blocks.size - 1, var);
    }
  }
}

/* Terms */

/* A shared variable goes with the rest of its row if it can, so that the row stays local. */
static void find_homes(Builder *builder, size_t row) {
  const Terms side = side_of(builder, row);
  uint32_t *homes = builder->homes + side.first;
  uint32_t usual = NO_BLOCK;
  for (size_t i = 0; i < side.size; i++) {
    const LitSpan factors = term_at(side, i).factors;
    const Var var = lit_var(factors.data[0]);
    homes[i] = factors.size > 1 ? block_of_edge(&builder->cycles, var, lit_var(factors.data[1]))
                                : builder->owners[var];
    usual = factors.size > 1 || !builder->cycles.is_cut[var] ? homes[i] : usual;
  }
  for (size_t i = 0; i < side.size; i++) {
    const LitSpan factors = term_at(side, i).factors;
    if (factors.size == 1 && usual != NO_BLOCK &&
        has_variable(builder, usual, lit_var(factors.data[0])))
      homes[i] = usual;
    builder->layout->rows.data[row].links |= homes[i] != homes[0] && row != OBJECTIVE_ROW;
  }
}

/* Returns false if some block has too many variables that nothing restrains. */
static bool order_places(Builder *builder) {
  Layout *layout = builder->layout;
  uint32_t *restraints = NEW_ARRAY(builder->ctx, uint32_t, builder->problem->variables);
  for (size_t row = OBJECTIVE_ROW + 1; row < layout->rows.size; row++) {
    const Terms side = side_of(builder, row);
    for (size_t i = 0; !layout->rows.data[row].links && i < side.size; i++)
      FOR_EACH (lit, term_at(side, i).factors)
        restraints[lit_var(*lit)]++;
  }
  FOR_EACH (block, layout->blocks) {
    Ranked ranking[MOST_PLACES];
    size_t unrestrained = 0;
    for (size_t place = 0; place < block->vars.size; place++) {
      const Var var = block->vars.data[place];
      ranking[place] = (Ranked){-(double)restraints[var], var};
      unrestrained += !restraints[var];
    }
    if (unrestrained > MOST_FREE)
      return false;
    sort_ranked(builder->ctx, ranking, block->vars.size);
    for (size_t place = 0; place < block->vars.size; place++)
      block->vars.data[place] = ranking[place].item;
  }
  return true;
}

static void add_term(Builder *builder, uint32_t index, size_t row, int64_t coef, LitSpan factors) {
  VariableBlock *block = &builder->layout->blocks.data[index];
  BlockTerm term = {.row = (uint32_t)row, .coef = coef};
  FOR_EACH (lit, factors) {
    const Pattern bit = (Pattern)1 << place_of(block, lit_var(*lit));
    term.scope |= bit;
    term.wanted |= lit_negated(*lit) ? 0 : bit;
  }
  PUSH(builder->kept, block->terms, term);
  spend(builder->ctx, (Work)(factors.size * block->vars.size));
}

static void place_terms(Builder *builder) {
  Layout *layout = builder->layout;
  for (size_t row = 0; row < layout->rows.size; row++) {
    const Terms side = side_of(builder, row);
    for (size_t i = 0; i < side.size; i++)
      add_term(builder, builder->homes[side.first + i], row, term_at(side, i).coef.word,
               term_at(side, i).factors);
  }
  for (uint32_t index = 0; index < layout->blocks.size; index++) {
    FOR_EACH (var, layout->blocks.data[index].vars) {
      if (builder->owners[*var] == index)
        continue;
      add_term(builder, builder->owners[*var], layout->rows.size, 1,
               SPAN_OF(make_lit(*var, false)));
      add_term(builder, index, layout->rows.size, -1, SPAN_OF(make_lit(*var, false)));
      PUSH(builder->kept, layout->rows, (LayoutRow){.least = -1, .most = 1, .links = true});
    }
  }
}

static bool lay_out(Builder *builder) {
  builder->cycles = find_cycles(builder->ctx, builder->problem);
  if (!are_worth_listing(&builder->cycles))
    return false;
  read_rows(builder);
  fill_blocks(builder);
  builder->homes = NEW_ARRAY(builder->ctx, uint32_t, builder->sides.coefs.size);
  for (size_t row = 0; row < builder->layout->rows.size; row++)
    find_homes(builder, row);
  if (!order_places(builder))
    return false;
  place_terms(builder);
  return true;
}

static bool suits(const Problem *problem) {
  FOR_EACH (constraint, problem->constraints)
    if (!constraint_is_small(problem, constraint, ROW_BITS))
      return false;
  const size_t terms = problem->objective.coefs.size + problem->left_sides.coefs.size;
  const size_t factors =
      problem->objective.products.lits.size + problem->left_sides.products.lits.size;
  return problem->constraints.size && problem->variables <= MOST_VARIABLES && factors > terms &&
         terms <= (size_t)problem->variables * MOST_PLACES &&
         terms_fit(poly_terms(&problem->objective), ROW_BITS);
}

Layout *layout_new(Context *ctx, const Problem *problem) {
  if (!suits(problem))
    return NULL;
  Builder builder = {
      .ctx = context_child(ctx), .kept = ctx, .problem = problem, .layout = NEW(ctx, Layout)};
  const bool laid = lay_out(&builder);
  context_free(builder.ctx);
  return laid ? builder.layout : NULL;
}
