#include "cli/experiments.h"

#include <stdlib.h>

#include "encode/families.h"

enum { DEGREE = 6 };

typedef VECTOR(NarrowTerm) NarrowTerms;

/* A node of the search: y and F, simplified, and the branches still to take. */
typedef struct Node {
  NarrowTerms objective;
  NarrowTerms forbidden;
  uint64_t branch; /* The bit of the variable. */
  unsigned branches_left;
} Node;

typedef struct Search {
  Context *ctx;
  TermTable *table;
  Node path[NARROW_VARIABLES + 2];
  NarrowTerms scratch;
  int64_t best;
  uint64_t nodes;
  double simplifying;
} Search;

/* Sets the literals of `fixed` true in the terms, and merges what is left into `to`. */
static void substitute(Search *search, const NarrowTerms *from, Narrow fixed, NarrowTerms *to) {
  RESERVE(search->ctx, search->scratch, from->size);
  NarrowTerm *left = search->scratch.data;
  size_t count = 0;
  FOR_EACH (term, *from) {
    const Narrow rest = {term->product.sigma & ~fixed.sigma, term->product.tau & ~fixed.sigma};
    left[count] = (NarrowTerm){rest, term->coef};
    count += !narrow_clash(term->product, fixed);
  }
  table_add_narrow(search->table, left, count);
  const size_t size = table_size(search->table);
  RESERVE(search->ctx, *to, size);
  to->size = 0;
  for (size_t i = 0; i < size; i++) {
    to->data[to->size] = table_narrow_term(search->table, i);
    to->size += !int_is_zero(to->data[to->size].coef);
  }
  table_clear(search->table);
}

/* Definition 1: a term of F with one literal fixes its variable, until nothing changes. Returns
 * false if F becomes 1. */
static bool simplify(Search *search, const Node *parent, Narrow fixed, Node *node) {
  const NarrowTerms *forbidden = &parent->forbidden;
  for (uint64_t known = ~fixed.sigma; known != fixed.sigma; forbidden = &node->forbidden) {
    known = fixed.sigma;
    substitute(search, forbidden, fixed, &node->forbidden);
    FOR_EACH (term, node->forbidden) {
      const Narrow negation = {term->product.sigma, term->product.sigma ^ term->product.tau};
      if (negation.sigma & (negation.sigma - 1))
        continue;
      if (!negation.sigma || narrow_clash(fixed, negation))
        return false;
      fixed = narrow_multiply(fixed, negation);
    }
  }
  substitute(search, &parent->objective, fixed, &node->objective);
  return true;
}

/* Bounds y by its constant and its negative terms, and branches on its heaviest variable. */
static void examine(Search *search, Node *node) {
  int64_t weights[NARROW_VARIABLES] = {0};
  int64_t bound = 0;
  FOR_EACH (term, node->objective) {
    bound += term->coef.word < 0 || !term->product.sigma ? term->coef.word : 0;
    for (uint64_t rest = term->product.sigma; rest; rest &= rest - 1)
      weights[__builtin_ctzll(rest)] += llabs(term->coef.word);
  }
  if (bound >= search->best)
    return;
  FOR_EACH (term, node->forbidden) {
    weights[__builtin_ctzll(term->product.sigma)]++;
  }
  size_t heaviest = 0;
  for (size_t var = 1; var < NARROW_VARIABLES; var++)
    heaviest = weights[var] > weights[heaviest] ? var : heaviest;
  if (!weights[heaviest]) {
    search->best = bound;
    return;
  }
  node->branch = UINT64_C(1) << heaviest;
  node->branches_left = 2;
}

static void visit(Search *search, size_t depth, Narrow fixed) {
  Node *node = &search->path[depth];
  const double start = processor_seconds();
  const bool feasible = simplify(search, node - 1, fixed, node);
  search->simplifying += processor_seconds() - start;
  search->nodes++;
  node->branches_left = 0;
  if (feasible)
    examine(search, node);
}

static void minimize(Search *search, const Problem *problem) {
  Node *given = search->path;
  given->objective.size = given->forbidden.size = 0;
  for (size_t i = 0; i < problem->objective.coefs.size; i++) {
    const Term term = term_at(poly_terms(&problem->objective), i);
    PUSH(search->ctx, given->objective, (NarrowTerm){narrow_from(term.factors), term.coef});
  }
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    PUSH(search->ctx, given->forbidden,
         (NarrowTerm){narrow_from(lists_at(&problem->forbidden, i)), SMALL(1)});
  search->best = INT64_MAX;
  visit(search, 1, (Narrow){0, 0});
  for (size_t depth = 1; depth;) {
    Node *node = &search->path[depth];
    if (node->branches_left)
      visit(search, ++depth, (Narrow){node->branch, --node->branches_left ? node->branch : 0});
    else
      depth--;
  }
}

SearchTiming time_search(Context *ctx, Random random, Var variables, uint32_t terms,
                         unsigned problems) {
  Context *scratch = context_child(ctx);
  Search *searches = NEW_ARRAY(scratch, Search, 2);
  for (size_t hashing = 0; hashing < 2; hashing++)
    searches[hashing] = (Search){.ctx = scratch, .table = experiment_table(scratch, hashing)};
  Recipe recipe = {.random = random,
                   .size = variables,
                   .terms = terms,
                   .clauses = variables / 2,
                   .least_degree = 1,
                   .degree = MIN(variables, DEGREE)};
  SearchTiming timing = {.nodes = 0};
  for (unsigned i = 0; i < problems; i++) {
    Problem *problem = generate_problem(scratch, &recipe);
    for (size_t hashing = 0; hashing < 2; hashing++) {
      const double start = processor_seconds();
      minimize(&searches[hashing], problem);
      timing.total[hashing] += processor_seconds() - start;
      timing.simplifying[hashing] = searches[hashing].simplifying;
    }
    if (searches[0].best != searches[1].best || searches[0].nodes != searches[1].nodes)
      fail(ctx, STATUS_INTERNAL, "the searches by Algorithms H and A disagree");
    problem_free(problem);
  }
  timing.nodes = searches[0].nodes;
  context_free(scratch);
  return timing;
}
