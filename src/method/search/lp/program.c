/* Changes to a program, and its results. A change is only recorded; the next solve takes it in. */
#include "method/search/lp/program.h"

#include <assert.h>
#include <math.h>

#include "method/search/lp/dual.h"
#include "method/search/lp/slots.h"

/* Each new slot costs a factorization, unless others come with it. */
enum { SLOTS_AT_ONCE = 4 };

Program *program_new(Context *ctx, uint32_t columns) {
  Program *program = NEW(ctx, Program);
  *program = (Program){.ctx = ctx,
                       .columns = columns,
                       .costs = NEW_ARRAY(ctx, double, columns),
                       .factors = factors_new(ctx),
                       .stale = STALE_FACTORS | STALE_SCALE,
                       .status = PROGRAM_FAILED,
                       .pivot_cost = MICROSECOND};
  RESIZE(ctx, program->variables, columns);
  RESIZE(ctx, program->matrix, columns);
  RESIZE(ctx, program->values, columns);
  RESIZE(ctx, program->reduced, columns);
  RESIZE(ctx, program->moves, columns);
  RESERVE(ctx, program->basics, 1);
  for (uint32_t column = 0; column < columns; column++) {
    program->variables.data[column] = (Variable){.weight = 1, .place = NOWHERE};
    program_set_bounds(program, column, 0, 1);
  }
  spend(ctx, 60 * (Work)columns);
  return program;
}

void program_set_bounds(Program *program, uint32_t column, double lower, double upper) {
  Variable *variable = &program->variables.data[column];
  assert(lower <= upper && isfinite(upper - lower));
  if (variable->lower == lower && variable->upper == upper)
    return;
  variable->lower = lower;
  variable->upper = upper;
  if (!variable->changed)
    PUSH(program->ctx, program->changed, column);
  variable->changed = true;
}

void program_set_cost(Program *program, uint32_t column, double cost) {
  program->stale |= program->costs[column] != cost ? STALE_SCALE : 0;
  program->costs[column] = cost;
}

/* The value that most of the entries have, if there is one. */
static double majority(const Nonzero *entries, size_t size) {
  double value = 0;
  size_t lead = 0;
  for (size_t i = 0; i < size; i++) {
    value = lead ? value : entries[i].value;
    lead = entries[i].value == value ? lead + 1 : lead - 1;
  }
  return value;
}

/* A power of two that brings the largest entry near 1, unless the least would then be lost in the
 * tolerances. */
static double row_scale(const Nonzero *entries, size_t size) {
  double largest = 0;
  double least = INFINITY;
  for (size_t i = 0; i < size; i++) {
    largest = MAX(largest, fabs(entries[i].value));
    least = entries[i].value != 0 ? MIN(least, fabs(entries[i].value)) : least;
  }
  return largest > 0 ? ldexp(1, -ilogb(MIN(largest, 100 * sqrt(largest * least)))) : 1;
}

void program_add_row(Program *program, uint32_t name, const Nonzero *entries, size_t size,
                     double lower, double upper) {
  Context *ctx = program->ctx;
  for (size_t more = program->unused.size ? 0 : SLOTS_AT_ONCE; more > 0; more--)
    slots_add(program);
  const uint32_t slot = POP(program->unused);
  if (name >= program->slot_of.size)
    RESIZE(ctx, program->slot_of, name + 1);
  assert(!program->slot_of.data[name] && lower <= upper);
  program->slot_of.data[name] = slot + 1;
  Constraint *row = &program->rows.data[slot];
  row->name = name;
  row->scale = row_scale(entries, size);
  RESERVE(ctx, row->entries, size);
  row->usual = row->scale * majority(entries, size);
  size_t usual = 0;
  for (size_t i = 0; i < size; i++)
    usual += row->scale * entries[i].value == row->usual;
  RESERVE(ctx, row->usual_priced, usual);
  RESERVE(ctx, row->other_priced, size - usual);
  for (size_t i = 0; i < size; i++) {
    const double value = row->scale * entries[i].value;
    if (value == 0)
      continue;
    put_nonzero(&row->entries, value, entries[i].index);
    if (program->variables.data[entries[i].index].priced)
      start_pricing_entry(row, value, entries[i].index);
    PUSH(ctx, program->matrix.data[entries[i].index], (Nonzero){value, slot});
  }
  slack_of(program, slot)->lower = -row->scale * upper;
  slack_of(program, slot)->upper = -row->scale * lower;
  PUSH(ctx, program->added, slot);
  spend(ctx, 200 + 25 * (Work)size);
}

void program_remove_row(Program *program, uint32_t name) {
  assert(!program_is_tight(program, name));
  const uint32_t slot = program->slot_of.data[name] - 1;
  program->slot_of.data[name] = 0;
  program->rows.data[slot].name = NOWHERE;
  program->rows.data[slot].bias = 0;
  Variable *slack = slack_of(program, slot);
  *slack = (Variable){.lower = -INFINITY, .upper = INFINITY, .weight = 1, .place = slack->place};
  PUSH(program->ctx, program->removed, slot);
  program->history.size = 0;
  program->stale |= STALE_FACTORS;
}

bool program_is_tight(const Program *program, uint32_t name) {
  return slack_of(program, program->slot_of.data[name] - 1)->place == NOWHERE;
}

bool program_is_basic(const Program *program, uint32_t column) {
  return program->variables.data[column].place != NOWHERE;
}

ProgramStatus program_solve(Program *program, ProgramGoal goal) {
  return dual_solve(program, goal);
}

double program_probe(Program *program, uint32_t column, double lower, double upper,
                     ProgramGoal goal) {
  if (program_is_basic(program, column))
    return program_probe_all(program, &(Narrowing){lower, upper, column}, 1, goal);
  const double value = program->values.data[column];
  const double distance = MAX(0, MAX(lower - value, value - upper));
  const double reduced = program->reduced.data[column] - program->variables.data[column].shift;
  return program->bound +
         (program->cost_scale != 0 ? distance * fabs(reduced) / program->cost_scale : 0);
}

double program_bound(const Program *program) {
  return program->bound;
}

const double *program_point(const Program *program) {
  return program->values.data;
}

/* A multiplier on an infinite side proves nothing that the columns' bounds do not. */
static void add_multiplier(const Program *program, Nonzeros *multipliers, uint32_t slot,
                           double value) {
  const Constraint *row = &program->rows.data[slot];
  const Variable *slack = slack_of(program, slot);
  if (value != 0 && isfinite(value) && isfinite(value > 0 ? slack->upper : slack->lower))
    put_nonzero(multipliers, value * row->scale, row->name);
}

void program_multipliers(const Program *program, Context *ctx, Nonzeros *multipliers) {
  RESERVE(ctx, *multipliers, program->rows.size);
  multipliers->size = 0;
  if (program->status == PROGRAM_INFEASIBLE) {
    const double sign = violation(&program->basics.data[program->leaving]) > 0 ? 1 : -1;
    FOR_EACH (entry, program->inverse_row) {
      add_multiplier(program, multipliers, entry->index, sign * entry->value);
    }
  } else if (program->status != PROGRAM_FAILED && program->cost_scale != 0) {
    for (uint32_t slot = 0; slot < program->rows.size; slot++) {
      if (dual_of(program, slot) != 0)
        add_multiplier(program, multipliers, slot, dual_of(program, slot) / program->cost_scale);
    }
  }
  spend(program->ctx, 5 * (Work)program->rows.size);
}

bool program_tableau_row(Program *program, uint32_t column, Context *ctx, Nonzeros *multipliers) {
  if (program->stale || program->added.size || factors_are_void(program->factors) ||
      !program_is_basic(program, column))
    return false;
  tableau_inverse_row(program, program->variables.data[column].place);
  RESERVE(ctx, *multipliers, program->inverse_row.size);
  multipliers->size = 0;
  FOR_EACH (entry, program->inverse_row) {
    const Constraint *row = &program->rows.data[entry->index];
    if (fabs(entry->value) > 1e-11 && row->name != NOWHERE)
      put_nonzero(multipliers, entry->value * row->scale, row->name);
  }
  spend(program->ctx, 5 * (Work)program->inverse_row.size);
  return multipliers->size > 0;
}

/* Those of the basic variables are kept by place while the method pivots. */
static void save_member(const Program *program, Basis *basis, uint32_t name, uint32_t index) {
  const Variable *variable = &program->variables.data[index];
  const bool is_placed = variable->place != NOWHERE && !(program->stale & STALE_FACTORS);
  const double weight = is_placed ? program->basics.data[variable->place].weight : variable->weight;
  basis->members.data[basis->members.size++] = (Member){name, (float)MIN(weight, 1e30)};
}

static void save_rows(const Program *program, Basis *basis, bool tight) {
  for (uint32_t slot = 0; slot < program->rows.size; slot++) {
    const uint32_t name = program->rows.data[slot].name;
    if (name != NOWHERE && (slack_of(program, slot)->place == NOWHERE) == tight)
      save_member(program, basis, name, program->columns + slot);
  }
}

void program_save_basis(const Program *program, Context *ctx, Basis *basis) {
  basis->rank = basis->members.size = 0;
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    basis->rank += slack_of(program, slot)->place == NOWHERE;
  RESERVE(ctx, basis->members, basis->rank + program->rows.size - program->unused.size);
  for (uint32_t column = 0; column < program->columns; column++)
    if (program_is_basic(program, column))
      save_member(program, basis, column, column);
  save_rows(program, basis, true);
  save_rows(program, basis, false);
  spend(program->ctx, 100 + 2 * (Work)program->variables.size + 8 * (Work)program->rows.size);
}

static bool has_row(const Program *program, uint32_t name) {
  return name < program->slot_of.size && program->slot_of.data[name];
}

static Variable *slack_named(const Program *program, uint32_t name) {
  return slack_of(program, program->slot_of.data[name] - 1);
}

/* A row that has come since keeps the weight that it has. */
static void load_weights(Program *program, const Basis *basis) {
  Variable *variables = program->variables.data;
  const Member *members = basis->members.data;
  FOR_EACH (basic, program->basics) {
    variables[basic->variable].weight = (float)MIN(basic->weight, 1e30);
  }
  for (size_t i = 0; i < basis->rank; i++)
    variables[members[i].name].weight = members[i].weight;
  for (size_t i = 2 * basis->rank; i < basis->members.size; i++)
    if (has_row(program, members[i].name))
      slack_named(program, members[i].name)->weight = members[i].weight;
  FOR_EACH (basic, program->basics) {
    basic->weight = variables[basic->variable].weight;
  }
}

/* The least number of pivots that lead to the basis, or SIZE_MAX if one of its rows is missing. */
static size_t distance_to(const Program *program, const Basis *basis) {
  const size_t rank = basis->rank;
  const Member *members = basis->members.data;
  size_t distance = 0;
  for (size_t i = 0; i < rank; i++) {
    const uint32_t name = members[rank + i].name;
    if (!has_row(program, name))
      return SIZE_MAX;
    distance += !program_is_tight(program, name) + !program_is_basic(program, members[i].name);
  }
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    distance += slack_of(program, slot)->place == NOWHERE;
  spend(program->ctx, 4 * (Work)(program->rows.size + 2 * rank));
  return distance - rank;
}

bool program_load_basis(Program *program, const Basis *basis) {
  const size_t rank = basis->rank;
  const Member *members = basis->members.data;
  const size_t distance = distance_to(program, basis);
  if (distance == SIZE_MAX)
    return false;
  const bool factorized = !(program->stale & STALE_FACTORS);
  if (!distance || (factorized && (Work)distance * program->pivot_cost < program->refresh_cost / 2))
    return true;
  spend(program->ctx, 2 * (Work)program->variables.size);
  for (uint32_t variable = 0; variable < program->variables.size; variable++)
    program->variables.data[variable].place = variable < program->columns ? NOWHERE : 0;
  for (size_t i = 0; i < rank; i++) {
    program->variables.data[members[i].name].place = 0;
    slack_named(program, members[rank + i].name)->place = NOWHERE;
  }
  load_weights(program, basis);
  program->history.size = 0;
  program->stale |= STALE_FACTORS | STALE_SHIFTS;
  return true;
}

Work program_pivot_cost(const Program *program) {
  return program->pivot_cost;
}
