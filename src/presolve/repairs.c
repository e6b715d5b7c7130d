#include "presolve/repairs.h"

#include "graph/components.h"
#include "presolve/couplings.h"

/* By literal: the most that making it true can add to the terms. */
static Int128 *flip_costs(Context *ctx, Terms terms, Var variables) {
  Int128 *costs = NEW_ARRAY(ctx, Int128, 2 * (size_t)variables);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const Int128 coef = term.factors.size ? int_to_i128(term.coef) : 0;
    FOR_EACH (lit, term.factors) {
      costs[*lit] += term.factors.size == 1 ? coef : MAX(coef, 0);
      costs[lit_not(*lit)] += term.factors.size == 1 ? -coef : MAX(-coef, 0);
    }
    spend(ctx, 10 * (Work)term.factors.size);
  }
  return costs;
}

/* Single flips */

static bool has_floor(const Rule *rule) {
  return rule->low > 0;
}

static bool has_ceiling(const Rule *rule) {
  return rule->high < rule->total;
}

/* By literal: how many rules and constraints could suffer from its becoming true. */
static uint32_t *count_objections(Context *ctx, const Problem *problem, const Rules *rules) {
  uint32_t *objections = NEW_ARRAY(ctx, uint32_t, 2 * (size_t)problem->variables);
  FOR_EACH (lit, problem->forbidden.lits)
    objections[*lit]++;
  FOR_EACH (lit, problem->left_sides.products.lits) {
    objections[*lit]++;
    objections[lit_not(*lit)]++;
  }
  FOR_EACH (rule, *rules) {
    FOR_EACH (summand, *rule) {
      objections[summand->lit] += has_ceiling(rule);
      objections[lit_not(summand->lit)] += has_floor(rule);
    }
  }
  return objections;
}

/* The coefficients, in all, of the summands that can be raised, or else lowered, at no loss while
 * the sum is out of range on that side, and without passing to the other. */
static int64_t leeway(const Rule *rule, bool raise, const uint32_t *objections,
                      const Int128 *costs) {
  const bool two_sided = raise ? has_ceiling(rule) : has_floor(rule);
  int64_t sum = 0;
  FOR_EACH (summand, *rule) {
    const Lit lit = summand->lit ^ !raise;
    if (objections[lit] == two_sided && costs[lit] <= rule->fine->weight &&
        (!two_sided || summand->coef <= rule->high - rule->low + 1))
      sum += summand->coef;
  }
  return sum;
}

void mark_mendable(Context *ctx, const Problem *problem, Terms remainder, Rules *rules) {
  Int128 *costs = flip_costs(ctx, remainder, problem->variables);
  uint32_t *objections = count_objections(ctx, problem, rules);
  FOR_EACH (rule, *rules) {
    rule->mendable = leeway(rule, true, objections, costs) >= rule->low &&
                     rule->total - leeway(rule, false, objections, costs) <= rule->high;
    spend(ctx, 20 * (Work)rule->size);
  }
  release(costs);
  release(objections);
}

/* Groups. First each crowded group is thinned, which never crowds another. From then on a variable
 * meets one true member of a group at most, so the empty groups are cheap to fill. */

enum { SIDES = 2 };
#define NO_RULE UINT32_MAX

/* No two groups on one side share a variable. */
typedef struct Grid {
  Context *ctx;
  Var variables;
  const Rules *rules;
  uint32_t (*group_of)[SIDES]; /* By variable. */
  UnionFind blocks;            /* Of groups that share variables. */
  size_t (*counts)[SIDES];     /* By the root of a block: its groups. */
} Grid;

static bool is_free_on(const Grid *grid, const Rule *rule, unsigned side) {
  FOR_EACH (summand, *rule)
    if (grid->group_of[lit_var(summand->lit)][side] != NO_RULE)
      return false;
  return true;
}

static void place_group(Grid *grid, uint32_t index, unsigned side) {
  FOR_EACH (summand, grid->rules->data[index]) {
    uint32_t *groups = grid->group_of[lit_var(summand->lit)];
    groups[side] = index;
    if (groups[!side] != NO_RULE)
      union_find_join(&grid->blocks, index, groups[!side]);
  }
}

static unsigned side_of(const Grid *grid, uint32_t index) {
  return grid->group_of[lit_var(grid->rules->data[index].data[0].lit)][0] != index;
}

/* In a full grid, the first group's side takes all those that do not cross it. */
static bool place_groups(Grid *grid) {
  for (uint32_t index = 0; index < grid->rules->size; index++) {
    const Rule *rule = &grid->rules->data[index];
    FOR_EACH (summand, *rule)
      if (summand->coef != 1 || lit_negated(summand->lit))
        return false;
    const unsigned side = !is_free_on(grid, rule, 0);
    if (rule->high != 1 || !is_free_on(grid, rule, side))
      return false;
    place_group(grid, index, side);
  }
  for (uint32_t index = 0; index < grid->rules->size; index++)
    grid->counts[union_find_root(&grid->blocks, index)][side_of(grid, index)]++;
  return true;
}

/* What the group's fine is when it is empty. */
static Int128 vacancy_fine(const Grid *grid, uint32_t index) {
  return index != NO_RULE && has_floor(&grid->rules->data[index])
             ? grid->rules->data[index].fine->weight
             : 0;
}

static bool can_thin(const Grid *grid, const Int128 *costs) {
  for (Var var = 0; var < grid->variables; var++) {
    const uint32_t *groups = grid->group_of[var];
    for (unsigned side = 0; side < SIDES; side++)
      if (groups[side] != NO_RULE &&
          costs[make_lit(var, true)] + vacancy_fine(grid, groups[!side]) >
              grid->rules->data[groups[side]].fine->weight)
        return false;
  }
  return true;
}

/* The most that making the variable true adds, when its own groups are empty, and no other on this
 * side is crowded. `peaks` is by group, and all zeros before and after. */
static Int128 filling_cost(const Grid *grid, const Couplings *couplings, Var var, unsigned side,
                           Int128 *peaks) {
  const uint32_t *own = grid->group_of[var];
  Int128 cost = couplings->linear[var];
  FOR_EACH (link, couplings->links[var]) {
    const uint32_t *groups = grid->group_of[link->var];
    const Int128 value = MAX(couplings->values.data[link->pair], 0);
    if ((groups[0] == own[0] && own[0] != NO_RULE) || (groups[1] == own[1] && own[1] != NO_RULE))
      continue;
    if (groups[side] == NO_RULE) {
      cost += value;
    } else if (value > peaks[groups[side]]) {
      cost += value - peaks[groups[side]];
      peaks[groups[side]] = value;
    }
  }
  FOR_EACH (link, couplings->links[var])
    if (grid->group_of[link->var][side] != NO_RULE)
      peaks[grid->group_of[link->var][side]] = 0;
  spend(grid->ctx, 15 * (Work)couplings->links[var].size);
  return cost;
}

/* By variable: whether making it true pays when its groups are empty. */
static bool *find_fillers(const Grid *grid, Terms remainder) {
  const Couplings *couplings = couplings_new(grid->ctx, remainder, grid->variables);
  Int128 *peaks = NEW_ARRAY(grid->ctx, Int128, grid->rules->size);
  bool *fillers = NEW_ARRAY(grid->ctx, bool, grid->variables);
  for (Var var = 0; var < grid->variables; var++) {
    const uint32_t *groups = grid->group_of[var];
    const Int128 saved = vacancy_fine(grid, groups[0]) + vacancy_fine(grid, groups[1]);
    for (unsigned side = 0; side < SIDES; side++)
      fillers[var] |= filling_cost(grid, couplings, var, side, peaks) <= saved;
  }
  return fillers;
}

/* An empty group needs a filler in no other group, or else one in an empty crossing group. There is
 * such a group if its fillers lie in as many crossing groups, each `covered` by its side, as that
 * side has groups in the block. `met` is by group, and holds no `index + 1` yet. */
static bool can_fill(Grid *grid, uint32_t index, const bool *fillers, const bool *covered,
                     uint32_t *met) {
  const unsigned side = side_of(grid, index);
  const uint32_t block = union_find_root(&grid->blocks, index);
  size_t crossings = 0;
  FOR_EACH (summand, grid->rules->data[index]) {
    const uint32_t other = grid->group_of[lit_var(summand->lit)][!side];
    if (!fillers[lit_var(summand->lit)])
      continue;
    if (other == NO_RULE)
      return true;
    crossings += met[other] != index + 1 && covered[other];
    met[other] = index + 1;
  }
  return crossings >= grid->counts[block][side];
}

static bool can_fill_all(Grid *grid, Terms remainder) {
  const size_t count = grid->rules->size;
  const bool *fillers = find_fillers(grid, remainder);
  uint32_t *met = NEW_ARRAY(grid->ctx, uint32_t, count);
  bool *covered = NEW_ARRAY(grid->ctx, bool, count); /* All its variables are on both sides. */
  for (uint32_t index = 0; index < count; index++) {
    covered[index] = true;
    FOR_EACH (summand, grid->rules->data[index])
      covered[index] &= grid->group_of[lit_var(summand->lit)][!side_of(grid, index)] != NO_RULE;
  }
  for (uint32_t index = 0; index < count; index++)
    if (has_floor(&grid->rules->data[index]) && !can_fill(grid, index, fillers, covered, met))
      return false;
  return true;
}

bool groups_are_mendable(Context *parent, Var variables, Terms remainder, const Rules *rules) {
  Context *ctx = context_child(parent);
  Grid grid = {ctx,
               variables,
               rules,
               allocate(ctx, variables, sizeof *grid.group_of),
               union_find_new(ctx, (uint32_t)rules->size),
               allocate(ctx, rules->size, sizeof *grid.counts)};
  for (Var var = 0; var < variables; var++)
    grid.group_of[var][0] = grid.group_of[var][1] = NO_RULE;
  const bool mendable = terms_degree(remainder) <= 2 && place_groups(&grid) &&
                        can_thin(&grid, flip_costs(ctx, remainder, variables)) &&
                        can_fill_all(&grid, remainder);
  context_free(ctx);
  return mendable;
}
