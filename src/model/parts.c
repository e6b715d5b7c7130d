#include "model/parts.h"

#include "graph/components.h"
#include "model/evaluate.h"

typedef struct Linker {
  Context *ctx;
  UnionFind sets;
  bool *occurs;
} Linker;

static LitSpan constraint_lits(const Problem *problem, const Constraint *constraint) {
  if (!constraint->size)
    return EMPTY_SPAN;
  const LitLists *products = &problem->left_sides.products;
  const Lit *first = lists_at(products, constraint->first).data;
  const Lit *end =
      products->lits.data + products->ends.data[constraint->first + constraint->size - 1];
  return (LitSpan){first, (size_t)(end - first)};
}

static void link_lits(Linker *linker, LitSpan lits) {
  FOR_EACH (lit, lits) {
    linker->occurs[lit_var(*lit)] = true;
    union_find_join(&linker->sets, lit_var(lits.data[0]), lit_var(*lit));
  }
  spend(linker->ctx, 6 * (Work)(1 + lits.size));
}

static Partition partition_variables(Context *ctx, const Problem *whole, bool apart) {
  Linker linker = {ctx, union_find_new(ctx, whole->variables),
                   NEW_ARRAY(ctx, bool, whole->variables)};
  for (size_t i = 0; i < whole->objective.coefs.size; i++)
    link_lits(&linker, lists_at(&whole->objective.products, i));
  for (size_t i = 0; i < lists_size(&whole->forbidden); i++)
    link_lits(&linker, lists_at(&whole->forbidden, i));
  FOR_EACH (constraint, whole->constraints) {
    const LitSpan lits = constraint_lits(whole, constraint);
    link_lits(&linker, lits);
    if (constraint->defines != NO_VAR && lits.size)
      link_lits(&linker, SPAN_OF(lits.data[0], make_lit(constraint->defines, false)));
  }
  Partition partition = {!apart, NEW_ARRAY(ctx, uint32_t, whole->variables)};
  for (Var var = 0; var < whole->variables; var++) {
    const Var root = union_find_root(&linker.sets, var);
    if (!linker.occurs[var])
      partition.part_of[var] = NO_VERTEX;
    else if (apart)
      partition.part_of[var] = root == var ? partition.parts++ : partition.part_of[root];
  }
  return partition;
}

static uint32_t part_of_lits(const Partition *variables, LitSpan lits) {
  return lits.size ? variables->part_of[lit_var(lits.data[0])] : NO_VERTEX;
}

static Partition partition_runs(Context *ctx, const Partition *variables, const LitLists *runs) {
  const Partition partition = {variables->parts, NEW_ARRAY(ctx, uint32_t, lists_size(runs))};
  for (size_t i = 0; i < lists_size(runs); i++)
    partition.part_of[i] = part_of_lits(variables, lists_at(runs, i));
  return partition;
}

Parts parts_find(Context *ctx, const Problem *whole, bool apart) {
  Context *scratch = context_child(ctx);
  const Partition variables = partition_variables(scratch, whole, apart);
  const Partition terms = partition_runs(scratch, &variables, &whole->objective.products);
  const Partition forbidden = partition_runs(scratch, &variables, &whole->forbidden);
  const Partition rows = {variables.parts, NEW_ARRAY(scratch, uint32_t, whole->constraints.size)};
  for (size_t i = 0; i < whole->constraints.size; i++)
    rows.part_of[i] = part_of_lits(&variables, constraint_lits(whole, &whole->constraints.data[i]));

  Parts parts = {.whole = whole, .count = variables.parts};
  for (size_t i = 0; i < whole->objective.coefs.size; i++) {
    if (terms.part_of[i] == NO_VERTEX && parts.count == 1)
      terms.part_of[i] = 0;
    else if (terms.part_of[i] == NO_VERTEX)
      int_set(ctx, &parts.constant, whole->objective.coefs.data[i]);
  }
  parts.variables = partition_members(ctx, &variables, whole->variables);
  parts.objective = partition_members(ctx, &terms, (uint32_t)whole->objective.coefs.size);
  parts.forbidden = partition_members(ctx, &forbidden, (uint32_t)lists_size(&whole->forbidden));
  parts.constraints = partition_members(ctx, &rows, (uint32_t)whole->constraints.size);
  context_free(scratch);

  parts.place = NEW_ARRAY(ctx, Var, whole->variables);
  for (uint32_t part = 0; part < parts.count; part++) {
    const VertexSpan members = graph_neighbours(&parts.variables, part);
    for (Var i = 0; i < members.size; i++)
      parts.place[members.data[i]] = i;
  }
  return parts;
}

/* Numbers keep their order within a part, so products stay canonical. */
static void renumber(const Parts *parts, LitLists *runs) {
  FOR_EACH (lit, runs->lits)
    *lit = make_lit(parts->place[lit_var(*lit)], lit_negated(*lit));
}

const Problem *part_problem(Context *ctx, const Parts *parts, uint32_t part) {
  const Problem *whole = parts->whole;
  const Var variables = graph_degree(&parts->variables, part);
  if (variables == whole->variables)
    return whole;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  problem->has_objective = whole->has_objective;
  const VertexSpan terms = graph_neighbours(&parts->objective, part);
  FOR_EACH (index, terms) {
    const Term term = term_at(poly_terms(&whole->objective), *index);
    poly_push(problem->ctx, &problem->objective, term.coef, term.factors);
  }
  const VertexSpan forbidden = graph_neighbours(&parts->forbidden, part);
  FOR_EACH (index, forbidden)
    lists_push(problem->ctx, &problem->forbidden, lists_at(&whole->forbidden, *index));
  RESIZE(problem->ctx, problem->forbidden_origins, forbidden.size);
  const VertexSpan constraints = graph_neighbours(&parts->constraints, part);
  FOR_EACH (index, constraints)
    problem_restate(problem, whole, &whole->constraints.data[*index]);
  renumber(parts, &problem->objective.products);
  renumber(parts, &problem->forbidden);
  renumber(parts, &problem->left_sides.products);
  spend(ctx, 1000 + 5 * (Work)problem_size(problem));
  return problem;
}

void part_gather(const Parts *parts, uint32_t part, const bool *whole, bool *local) {
  const VertexSpan members = graph_neighbours(&parts->variables, part);
  for (size_t i = 0; i < members.size; i++)
    local[i] = whole[members.data[i]];
}

void part_scatter(const Parts *parts, uint32_t part, const bool *local, bool *whole) {
  const VertexSpan members = graph_neighbours(&parts->variables, part);
  for (size_t i = 0; i < members.size; i++)
    whole[members.data[i]] = local[i];
}

size_t part_size(const Parts *parts, uint32_t part) {
  size_t size = (size_t)graph_degree(&parts->variables, part) +
                graph_degree(&parts->objective, part) + graph_degree(&parts->forbidden, part);
  const VertexSpan constraints = graph_neighbours(&parts->constraints, part);
  FOR_EACH (index, constraints)
    size += 1 + parts->whole->constraints.data[*index].size;
  return size;
}

static bool part_satisfied(Context *ctx, const Parts *parts, uint32_t part, const bool *values) {
  const Problem *whole = parts->whole;
  const VertexSpan forbidden = graph_neighbours(&parts->forbidden, part);
  FOR_EACH (index, forbidden)
    if (product_holds(lists_at(&whole->forbidden, *index), values))
      return false;
  const VertexSpan constraints = graph_neighbours(&parts->constraints, part);
  FOR_EACH (index, constraints)
    if (!constraint_holds(ctx, whole, &whole->constraints.data[*index], values))
      return false;
  return true;
}

static void assign_bits(VertexSpan members, uint32_t bits, bool *values) {
  for (size_t i = 0; i < members.size; i++)
    values[members.data[i]] = bits >> i & 1;
}

bool part_enumerate(Context *ctx, const Parts *parts, uint32_t part, bool *values, Int *total) {
  const VertexSpan members = graph_neighbours(&parts->variables, part);
  const VertexSpan terms = graph_neighbours(&parts->objective, part);
  const uint32_t assignments = UINT32_C(1) << members.size;
  uint32_t best = assignments;
  Int least = {0};
  Int value = {0};
  for (uint32_t bits = 0; bits < assignments; bits++) {
    assign_bits(members, bits, values);
    if (!part_satisfied(ctx, parts, part, values))
      continue;
    int_clear(&value);
    FOR_EACH (index, terms) {
      const Term term = term_at(poly_terms(&parts->whole->objective), *index);
      if (product_holds(term.factors, values))
        int_add(ctx, &value, value, term.coef);
    }
    if (best == assignments || int_compare(value, least) < 0) {
      best = bits;
      SWAP(least, value);
    }
  }
  spend(ctx, 4 * (Work)(assignments * part_size(parts, part)));
  assign_bits(members, best, values);
  int_add(ctx, total, *total, least);
  int_clear(&least);
  int_clear(&value);
  return best < assignments;
}
