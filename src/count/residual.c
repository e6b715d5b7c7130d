#include "count/residual.h"

#include "base/sort.h"

enum { TICKS_PER_VARIABLE = 12, TICKS_PER_LITERAL = 3, TICKS_PER_ADDEND = 5 };

/* A constraint is listed as twice its number, plus this if some of its variables are assigned. The
 * others need no place in a description, because their variables tell that they are there. */
enum { TOUCHED = 1 };

#define NO_GROUP UINT32_MAX

/* Variables that binary clauses connect. Longer constraints then merge groups, as disjoint sets. */
typedef struct Group {
  uint32_t parent;
  uint32_t variables;
  uint32_t constraints;
  size_t next; /* Where its next member goes. */
} Group;

typedef struct Binding {
  uint32_t constraint;
  uint32_t group;
} Binding;

DEFINE_SORT(sort_largest_first, Component, a.variables > b.variables)

Residual residual_new(Context *ctx, const Query *query, const int8_t *values) {
  const Part *part = &query->part;
  Residual residual = {.ctx = ctx, .query = query, .values = values};
  Edges edges = {0};
  for (size_t i = 0; i < lists_size(&part->clauses); i++) {
    const LitSpan clause = lists_at(&part->clauses, i);
    if (clause.size == 2)
      PUSH(ctx, edges, (Edge){lit_var(clause.data[0]), lit_var(clause.data[1])});
    else
      lists_push(ctx, &residual.clauses, clause);
  }
  residual.pairs = graph_from_edges(ctx, part->variables, edges.data, edges.size);
  RELEASE(edges);

  const uint32_t constraints = (uint32_t)(lists_size(&residual.clauses) + part->rows.size);
  RESERVE(ctx, residual.members, (size_t)part->variables + constraints + 1);
  for (Var var = 0; var < part->variables; var++)
    PUSH(ctx, residual.members, var);
  for (uint32_t i = 0; i < constraints; i++)
    PUSH(ctx, residual.members, 2 * i);
  PUSH(ctx, residual.components, (Component){0, part->variables, constraints});
  residual.occurrences = NEW_ARRAY(ctx, uint32_t, part->variables);
  residual.group_of = NEW_ARRAY(ctx, uint32_t, part->variables);
  residual.groups = NEW_ARRAY(ctx, Group, part->variables);
  residual.open = NEW_ARRAY(ctx, Var, 2 * (size_t)part->variables + 1);
  residual.bindings = NEW_ARRAY(ctx, Binding, constraints);
  return residual;
}

static uint32_t group_root(Group *groups, uint32_t group) {
  while (groups[group].parent != group) {
    groups[group].parent = groups[groups[group].parent].parent;
    group = groups[group].parent;
  }
  return group;
}

/* Lists the parent's open variables in `open`, and returns their number. */
static uint32_t list_open(Residual *residual, Component parent) {
  const VertexSpan variables = component_variables(residual, parent);
  uint32_t count = 0;
  FOR_EACH (var, variables) {
    const bool open = residual->values[make_lit(*var, false)] == IS_OPEN;
    residual->open[count] = *var;
    residual->group_of[*var] = NO_GROUP;
    count += open;
  }
  return count;
}

/* Groups the open variables by breadth-first search, and returns the number of groups. */
static uint32_t group_by_pairs(Residual *residual, uint32_t open) {
  const int8_t *values = residual->values;
  uint32_t *group_of = residual->group_of;
  Var *queue = residual->open + open;
  uint32_t groups = 0;
  size_t visited = 0;
  for (uint32_t i = 0; i < open; i++) {
    if (group_of[residual->open[i]] != NO_GROUP)
      continue;
    uint32_t size = 1;
    queue[0] = residual->open[i];
    group_of[queue[0]] = groups;
    for (uint32_t head = 0; head < size; head++) {
      const VertexSpan neighbours = graph_neighbours(&residual->pairs, queue[head]);
      uint32_t degree = 0;
      FOR_EACH (other, neighbours) {
        /* Without branches, which would be taken at random. */
        const bool is_open = values[make_lit(*other, false)] == IS_OPEN;
        const uint32_t group = group_of[*other];
        queue[size] = *other;
        size += is_open & (group == NO_GROUP);
        group_of[*other] = groups;
        degree += is_open;
      }
      residual->occurrences[queue[head]] = degree;
      visited += neighbours.size;
    }
    residual->groups[groups] = (Group){.parent = groups, .variables = size};
    groups++;
  }
  spend(residual->ctx, TICKS_PER_LITERAL * (Work)visited);
  return groups;
}

/* Puts a constraint's open variable in the group of the earlier ones, and returns that group. */
static inline uint32_t bind(Residual *residual, Var var, uint32_t group) {
  residual->occurrences[var]++;
  if (residual->group_of[var] == group)
    return group;
  const uint32_t root = group_root(residual->groups, residual->group_of[var]);
  const uint32_t merged = MIN(root, group);
  if (group != NO_GROUP)
    residual->groups[MAX(root, group)].parent = merged;
  residual->group_of[var] = merged;
  return merged;
}

/* Both return NO_GROUP if the constraint binds no more. */
static uint32_t bind_clause(Residual *residual, LitSpan clause, uint32_t *listed) {
  const int8_t *values = residual->values;
  FOR_EACH (lit, clause)
    if (values[*lit] == IS_TRUE)
      return NO_GROUP;
  uint32_t group = NO_GROUP;
  FOR_EACH (lit, clause) {
    if (values[*lit] == IS_OPEN)
      group = bind(residual, lit_var(*lit), group);
    else
      *listed |= TOUCHED;
  }
  return group;
}

/* What the row's open addends have to make up. Valid until the next call. */
static Int missing_degree(Residual *residual, const Row *row) {
  const AddendSpan addends = part_addends(&residual->query->part, row);
  int_set(residual->ctx, &residual->degree, row->degree);
  FOR_EACH (addend, addends)
    if (residual->values[addend->lit] == IS_TRUE)
      int_sub(residual->ctx, &residual->degree, residual->degree, addend->coef);
  spend(residual->ctx, TICKS_PER_ADDEND * (Work)row->size);
  return residual->degree;
}

static uint32_t bind_row(Residual *residual, const Row *row, uint32_t *listed) {
  if (!row->equal && int_sign(missing_degree(residual, row)) <= 0)
    return NO_GROUP;
  const AddendSpan addends = part_addends(&residual->query->part, row);
  uint32_t group = NO_GROUP;
  FOR_EACH (addend, addends) {
    if (residual->values[addend->lit] == IS_OPEN)
      group = bind(residual, lit_var(addend->lit), group);
    else
      *listed |= TOUCHED;
  }
  return group;
}

/* Merges groups along the parent's constraints, and returns the number of those that still bind. */
static uint32_t bind_constraints(Residual *residual, Component parent) {
  const uint32_t *constraints = residual->members.data + parent.first + parent.variables;
  const size_t clauses = lists_size(&residual->clauses);
  uint32_t count = 0;
  size_t visited = 0;
  for (uint32_t i = 0; i < parent.constraints; i++) {
    uint32_t listed = constraints[i];
    uint32_t group = NO_GROUP;
    if (listed / 2 < clauses) {
      const LitSpan clause = lists_at(&residual->clauses, listed / 2);
      group = bind_clause(residual, clause, &listed);
      visited += clause.size;
    } else {
      group = bind_row(residual, &residual->query->part.rows.data[listed / 2 - clauses], &listed);
    }
    if (group != NO_GROUP) {
      residual->bindings[count++] = (Binding){listed, group};
      residual->groups[group].constraints++;
    }
  }
  spend(residual->ctx, 2 * TICKS_PER_LITERAL * (Work)visited);
  return count;
}

/* Points each group at its root, and pushes an unfilled component for each root. A root is the
 * first group of its set. */
static void push_components(Residual *residual, uint32_t count) {
  Group *groups = residual->groups;
  for (uint32_t i = 0; i < count; i++) {
    const uint32_t root = groups[i].parent = groups[groups[i].parent].parent;
    if (root != i) {
      groups[root].variables += groups[i].variables;
      groups[root].constraints += groups[i].constraints;
    }
  }
  size_t end = residual->members.size;
  for (uint32_t i = 0; i < count; i++) {
    if (groups[i].parent != i)
      continue;
    groups[i].next = end;
    PUSH(residual->ctx, residual->components,
         (Component){end, groups[i].variables, groups[i].constraints});
    end += (size_t)groups[i].variables + groups[i].constraints;
  }
  RESERVE(residual->ctx, residual->members, end);
  residual->members.size = end;
}

void residual_split(Residual *residual, Component parent) {
  const size_t first = residual->components.size;
  const uint32_t open = list_open(residual, parent);
  const uint32_t count = group_by_pairs(residual, open);
  const uint32_t bindings = bind_constraints(residual, parent);
  push_components(residual, count);

  Group *groups = residual->groups;
  uint32_t *members = residual->members.data;
  for (uint32_t i = 0; i < open; i++) {
    const Var var = residual->open[i];
    members[groups[groups[residual->group_of[var]].parent].next++] = var;
  }
  for (uint32_t i = 0; i < bindings; i++) {
    const Binding binding = residual->bindings[i];
    members[groups[groups[binding.group].parent].next++] = binding.constraint;
  }
  sort_largest_first(residual->ctx, residual->components.data + first,
                     residual->components.size - first);
  spend(residual->ctx, TICKS_PER_VARIABLE * (Work)parent.variables);
}

void residual_truncate(Residual *residual, size_t components) {
  for (; residual->components.size > components; residual->components.size--)
    residual->members.size = MIN(residual->members.size, LAST(residual->components).first);
}

void residual_describe(Residual *residual, Component component, Bytes *key) {
  Context *ctx = residual->ctx;
  const size_t listed = (size_t)component.variables + component.constraints;
  const uint32_t *members = residual->members.data + component.first;
  const size_t clauses = lists_size(&residual->clauses);
  RESERVE(ctx, *key, key->size + (listed + 2) * MAX_VARINT_SIZE);
  uint8_t *out = put_varint(key->data + key->size, component.variables);
  uint32_t previous = 0;
  for (size_t i = 0; i < component.variables; i++) {
    out = put_varint(out, members[i] - previous);
    previous = members[i];
  }
  /* Constraints go by gaps from -1, so that a gap of 0 can end them. */
  previous = UINT32_MAX;
  for (size_t i = component.variables; i < listed; i++) {
    if (members[i] & TOUCHED) {
      out = put_varint(out, members[i] / 2 - previous);
      previous = members[i] / 2;
    }
  }
  key->size = (size_t)(put_varint(out, 0) - key->data);
  for (size_t i = listed; i > component.variables && members[i - 1] / 2 >= clauses; i--) {
    const Row *row = &residual->query->part.rows.data[members[i - 1] / 2 - clauses];
    if (members[i - 1] & TOUCHED)
      bytes_put_int(ctx, key, missing_degree(residual, row));
  }
  spend(ctx, TICKS_PER_LITERAL * (Work)listed);
}
