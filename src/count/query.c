#include "count/query.h"

#include "graph/components.h"

enum { TINY_COMPONENT = 12, TICKS_PER_LITERAL = 10 };

size_t query_size(const Query *query) {
  return query->part.variables + query->part.clauses.lits.size + query->part.addends.size;
}

bool query_is_projected(const Query *query) {
  for (Var var = 0; var < query->part.variables; var++)
    if (query->hidden[var])
      return true;
  return false;
}

bool *part_occurring(Context *ctx, const Part *part) {
  bool *occurs = NEW_ARRAY(ctx, bool, part->variables);
  FOR_EACH (lit, part->clauses.lits)
    occurs[lit_var(*lit)] = true;
  FOR_EACH (addend, part->addends)
    occurs[lit_var(addend->lit)] = true;
  return occurs;
}

Engine *query_engine(Context *ctx, const Query *query) {
  const Part *part = &query->part;
  Engine *engine = engine_new(ctx, part->variables);
  engine_add_clauses(engine, &part->clauses);
  Addends negated = {0};
  Int degree = {0};
  FOR_EACH (row, part->rows) {
    engine_add_row(engine, part_addends(part, row), row->degree);
    if (row->equal) {
      addends_at_most(ctx, part_addends(part, row), row->degree, &negated, &degree);
      engine_add_row(engine, ADDENDS(negated), degree);
    }
  }
  RELEASE(negated);
  return engine;
}

static Partition find_components(Context *ctx, const Part *part) {
  UnionFind sets = union_find_new(ctx, part->variables);
  for (size_t i = 0; i < lists_size(&part->clauses); i++) {
    const LitSpan clause = lists_at(&part->clauses, i);
    FOR_EACH (lit, clause)
      union_find_join(&sets, lit_var(clause.data[0]), lit_var(*lit));
  }
  FOR_EACH (row, part->rows) {
    const AddendSpan addends = part_addends(part, row);
    FOR_EACH (addend, addends)
      union_find_join(&sets, lit_var(addends.data[0].lit), lit_var(addend->lit));
  }
  return union_find_partition(ctx, &sets);
}

static Partition find_pieces(Context *ctx, const Query *query) {
  const Part *part = &query->part;
  const bool *occurs = part_occurring(ctx, part);
  const Partition components = find_components(ctx, part);
  uint32_t *sizes = NEW_ARRAY(ctx, uint32_t, components.parts);
  for (Var var = 0; var < part->variables; var++)
    sizes[components.part_of[var]]++;
  Partition pieces = {1, components.part_of};
  uint32_t *piece_of = NEW_ARRAY(ctx, uint32_t, components.parts);
  for (uint32_t i = 0; i < components.parts; i++)
    piece_of[i] = sizes[i] <= TINY_COMPONENT ? 0 : pieces.parts++;
  for (Var var = 0; var < part->variables; var++) {
    const bool matters = occurs[var] || !query->hidden[var];
    pieces.part_of[var] = matters ? piece_of[components.part_of[var]] : NO_VERTEX;
  }
  return pieces;
}

/* A query on some of the variables, with no constraints yet. Records their new literals. */
static Query query_on(Context *ctx, const Query *whole, VertexSpan members, Lit *renamed) {
  Query query = {.part.variables = (Var)members.size,
                 .hidden = NEW_ARRAY(ctx, bool, members.size),
                 .marginals = whole->marginals};
  Int *weights = NEW_ARRAY(ctx, Int, 2 * members.size);
  for (Lit lit = 0; lit < 2 * members.size; lit++) {
    const Lit old = make_lit(members.data[lit_var(lit)], lit_negated(lit));
    renamed[old] = lit;
    query.hidden[lit_var(lit)] = whole->hidden[lit_var(old)];
    weights[lit] = query_weight(whole, old);
    if (!int_is_one(weights[lit]))
      query.part.weights = weights;
  }
  return query;
}

Pieces query_split(Context *ctx, const Query *query) {
  const Part *whole = &query->part;
  const Partition partition = find_pieces(ctx, query);
  const Pieces pieces = {NEW_ARRAY(ctx, Query, partition.parts),
                         partition_members(ctx, &partition, whole->variables)};
  Lit *renamed = NEW_ARRAY(ctx, Lit, 2 * (size_t)whole->variables);
  for (uint32_t i = 0; i < partition.parts; i++)
    pieces.queries[i] = query_on(ctx, query, graph_neighbours(&pieces.members, i), renamed);

  for (size_t i = 0; i < lists_size(&whole->clauses); i++) {
    const LitSpan clause = lists_at(&whole->clauses, i);
    LitLists *clauses = &pieces.queries[partition.part_of[lit_var(clause.data[0])]].part.clauses;
    lists_push(ctx, clauses, clause);
    for (size_t at = clauses->lits.size - clause.size; at < clauses->lits.size; at++)
      clauses->lits.data[at] = renamed[clauses->lits.data[at]];
    spend(ctx, TICKS_PER_LITERAL * (Work)clause.size);
  }
  FOR_EACH (row, whole->rows) {
    const AddendSpan addends = part_addends(whole, row);
    Part *part = &pieces.queries[partition.part_of[lit_var(addends.data[0].lit)]].part;
    PUSH(ctx, part->rows, (Row){row->degree, part->addends.size, row->size, row->equal});
    FOR_EACH (addend, addends)
      PUSH(ctx, part->addends, (Addend){addend->coef, renamed[addend->lit]});
    spend(ctx, TICKS_PER_LITERAL * (Work)row->size);
  }
  return pieces;
}

Reply reply_zero(Context *ctx, const Query *query) {
  return (Reply){{0}, query->marginals ? NEW_ARRAY(ctx, Int, query->part.variables) : NULL};
}

void reply_release(const Query *query, Reply *reply) {
  int_clear(&reply->total);
  for (Var var = 0; query->marginals && var < query->part.variables; var++)
    int_clear(&reply->when_true[var]);
  release(reply->when_true);
}

void reply_accumulate(Context *ctx, const Query *query, Reply *sum, const Reply *addend) {
  int_add(ctx, &sum->total, sum->total, addend->total);
  for (Var var = 0; query->marginals && var < query->part.variables; var++) {
    int_add(ctx, &sum->when_true[var], sum->when_true[var], addend->when_true[var]);
    spend(ctx, 1 + (Work)int_bits(sum->when_true[var]) / LIMB_BITS);
  }
}

Int product_of(Context *ctx, const Int *factors, size_t count) {
  if (!count)
    return SMALL(1);
  Int *partial = NEW_ARRAY(ctx, Int, count);
  for (size_t i = 0; i < count; i++)
    int_set(ctx, &partial[i], factors[i]);
  for (size_t step = 1; step < count; step *= 2) {
    for (size_t i = 0; i + step < count; i += 2 * step) {
      int_mul(ctx, &partial[i], partial[i], partial[i + step]);
      int_clear(&partial[i + step]);
      spend(ctx, TICKS_PER_LITERAL);
    }
  }
  const Int product = partial[0];
  release(partial);
  return product;
}
