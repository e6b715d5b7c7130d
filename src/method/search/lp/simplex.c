#include "method/search/lp/simplex.h"

#include <math.h>

#include "engine/engine.h"
#include "method/search/lp/nucleus.h"

#define NO_COLUMN UINT32_MAX

void simplex_leave_thread(void) {
  nucleus_leave_thread();
}

Simplex *simplex_new(Context *ctx, RowPool *pool, const Costs *costs, const int8_t *values,
                     Var variables) {
  Simplex *simplex = NEW(ctx, Simplex);
  *simplex = (Simplex){.ctx = ctx, .pool = pool, .variables = variables};
  simplex->point = NEW_ARRAY(ctx, double, 2 * (size_t)variables);
  simplex->column_of = NEW_ARRAY(ctx, uint32_t, variables);
  for (Var var = 0; var < variables; var++) {
    const int8_t value = values[make_lit(var, false)];
    simplex->point[make_lit(var, value != IS_TRUE)] = 1;
    simplex->column_of[var] = value == IS_OPEN ? (uint32_t)simplex->columns.size : NO_COLUMN;
    if (value == IS_OPEN)
      PUSH(ctx, simplex->columns, var);
  }
  simplex->program = program_new(ctx, (uint32_t)simplex->columns.size);
  FOR_EACH (saving, costs->savings) {
    const uint32_t column = simplex->column_of[lit_var(saving->lit)];
    const double coef = (double)saving->coef;
    simplex->constant += coef * simplex->point[lit_not(saving->lit)];
    if (column != NO_COLUMN)
      program_set_cost(simplex->program, column, lit_negated(saving->lit) ? coef : -coef);
  }
  return simplex;
}

/* Adds a term to `entries`, and returns the constant that is left of it. */
static int64_t add_term(Simplex *simplex, int64_t coef, Lit lit, double unit) {
  const uint32_t column = simplex->column_of[lit_var(lit)];
  if (column == NO_COLUMN)
    return simplex->point[lit] > 0 ? coef : 0;
  PUSH(simplex->ctx, simplex->entries,
       (Nonzero){(double)(lit_negated(lit) ? -coef : coef) / unit, column});
  return lit_negated(lit) ? coef : 0;
}

void simplex_activate(Simplex *simplex, uint32_t row) {
  PoolRow *header = &simplex->pool->rows.data[row];
  const FineRow *fine = header->fine;
  const Inequality narrow = rows_at(simplex->pool, row);
  const double unit = fine ? fine->unit : 1;
  int64_t degree = fine ? fine->degree : narrow.degree;
  simplex->entries.size = 0;
  for (size_t i = 0; fine && i < fine->size; i++)
    degree -= add_term(simplex, fine->coefs[i], fine->lits[i], unit);
  for (size_t i = 0; !fine && i < narrow.size; i++)
    degree -= add_term(simplex, narrow.data[i].coef, narrow.data[i].lit, unit);
  const double side = (double)degree / unit;
  program_add_row(simplex->program, row, simplex->entries.data, simplex->entries.size, side,
                  header->equal ? side : INFINITY);
  PUSH(simplex->ctx, simplex->rows, row);
  header->active = true;
  header->age = 0;
  simplex->nonzeros += header->size;
}

/* Deactivates the rows that are marked. */
static void deactivate_marked(Simplex *simplex) {
  const Indices rows = simplex->rows;
  simplex->rows.size = simplex->nonzeros = 0;
  FOR_EACH (row, rows) {
    PoolRow *header = &simplex->pool->rows.data[*row];
    if (header->marked) {
      program_remove_row(simplex->program, *row);
      header->active = header->marked = false;
    } else {
      simplex->rows.data[simplex->rows.size++] = *row;
      simplex->nonzeros += header->size;
    }
  }
}

static bool may_retire(const PoolRow *header, uint32_t age, uint32_t shortest) {
  return header->age > age && !header->equal && (header->cut || header->size >= shortest);
}

void simplex_retire(Simplex *simplex, uint32_t age, uint32_t shortest) {
  PoolRow *headers = simplex->pool->rows.data;
  size_t freed = 0;
  FOR_EACH (row, simplex->rows) {
    PoolRow *header = &headers[*row];
    header->age = program_is_tight(simplex->program, *row) ? 0 : header->age + 1;
    freed += may_retire(header, age, shortest) ? 4 + header->size : 0;
  }
  spend(simplex->ctx, 8 * (Work)simplex->rows.size);
  if (freed <= (4 * simplex->rows.size + simplex->nonzeros) / 8)
    return;
  FOR_EACH (row, simplex->rows) {
    headers[*row].marked = may_retire(&headers[*row], age, shortest);
  }
  deactivate_marked(simplex);
}

void simplex_retire_all(Simplex *simplex) {
  FOR_EACH (row, simplex->rows) {
    simplex->pool->rows.data[*row].marked = !program_is_tight(simplex->program, *row);
  }
  deactivate_marked(simplex);
}

void simplex_drop_fixed(Simplex *simplex, const int8_t *values) {
  const Indices columns = simplex->columns;
  simplex->columns.size = 0;
  FOR_EACH (var, columns) {
    const Lit lit = make_lit(*var, false);
    if (values[lit] == IS_OPEN) {
      simplex->columns.data[simplex->columns.size++] = *var;
    } else {
      simplex->point[lit] = values[lit] == IS_TRUE;
      simplex->point[lit_not(lit)] = values[lit] != IS_TRUE;
    }
  }
}

static bool has_column(const Simplex *simplex, Lit lit) {
  return lit_var(lit) < simplex->variables && simplex->column_of[lit_var(lit)] != NO_COLUMN;
}

static void set_bounds(Simplex *simplex, Lit lit, bool fixed) {
  if (has_column(simplex, lit))
    program_set_bounds(simplex->program, simplex->column_of[lit_var(lit)],
                       fixed && !lit_negated(lit), !fixed || !lit_negated(lit));
}

static void follow_trail(Simplex *simplex, LitSpan trail) {
  Lits *assigned = &simplex->assigned;
  size_t common = 0;
  while (common < MIN(assigned->size, trail.size) && assigned->data[common] == trail.data[common])
    common++;
  spend(simplex->ctx, (Work)(common + 10 * (assigned->size + trail.size - 2 * common)));
  while (assigned->size > common)
    set_bounds(simplex, POP(*assigned), false);
  for (size_t i = common; i < trail.size; i++) {
    set_bounds(simplex, trail.data[i], true);
    PUSH(simplex->ctx, *assigned, trail.data[i]);
  }
}

static void read_point(Simplex *simplex) {
  const double *values = program_point(simplex->program);
  FOR_EACH (var, simplex->columns) {
    const double value = values[simplex->column_of[*var]];
    const double within = value > 0 ? MIN(value, 1) : 0;
    simplex->point[make_lit(*var, false)] = within;
    simplex->point[make_lit(*var, true)] = 1 - within;
  }
  spend(simplex->ctx, 2 * (Work)simplex->columns.size);
}

ProgramStatus simplex_solve(Simplex *simplex, LitSpan trail, ProgramGoal goal) {
  follow_trail(simplex, trail);
  goal.limit -= simplex->constant;
  const ProgramStatus status = program_solve(simplex->program, goal);
  if (status != PROGRAM_FAILED && status != PROGRAM_INFEASIBLE)
    simplex->value = simplex->constant + program_bound(simplex->program);
  if (status == PROGRAM_OPTIMAL)
    read_point(simplex);
  return status;
}

double simplex_probe(Simplex *simplex, LitSpan lits, ProgramGoal goal) {
  simplex->narrowings.size = 0;
  FOR_EACH (lit, lits) {
    const double value = !lit_negated(*lit);
    if (has_column(simplex, *lit))
      PUSH(simplex->ctx, simplex->narrowings,
           (Narrowing){value, value, simplex->column_of[lit_var(*lit)]});
  }
  goal.limit -= simplex->constant;
  return simplex->constant + program_probe_all(simplex->program, simplex->narrowings.data,
                                               simplex->narrowings.size, goal);
}

void simplex_load_basis(Simplex *simplex, const Basis *basis) {
  const PoolRow *headers = simplex->pool->rows.data;
  for (size_t i = basis->rank; i < 2 * basis->rank; i++)
    if (!headers[basis->members.data[i].name].size)
      return;
  for (size_t i = basis->rank; i < 2 * basis->rank; i++)
    if (!headers[basis->members.data[i].name].active)
      simplex_activate(simplex, basis->members.data[i].name);
  if (basis->members.size)
    program_load_basis(simplex->program, basis);
}
