#include "method/local/moves.h"

#include <math.h>
#include <stdlib.h>

#include "method/local/penalty.h"

enum {
  LONGEST_MOVE = 4,
  CANDIDATES = 2048,    /* Swaps or exchanges in one step, at most. */
  FULL_SCAN = 600,      /* With more variables in no team, a step looks at a few of them: */
  SAMPLE = 24,          /* so many at random, and so many from each row that it picks. */
  PARTNERS = 8,         /* Tried for each true variable in no team. */
  SLOT_LIMIT = 1 << 22, /* On teams times columns. */
};

#define NO_TEAM UINT32_MAX
#define NO_COLUMN UINT32_MAX

/* The first `quota` members are the true ones. */
typedef struct Team {
  Lit *members;
  uint32_t size;
  uint32_t quota;
  bool coupled; /* Whether the objective has a product of two members. */
} Team;

/* Within teams, each variable that becomes true comes just before the one that it replaces. */
typedef struct Move {
  unsigned size;
  Var vars[LONGEST_MOVE];
} Move;

struct Moves {
  Context *ctx;
  Random *random;
  Landscape *landscape;
  Penalty *penalty;

  VECTOR(Team) teams;
  Indices loners;     /* The variables in no team. */
  bool pairs;         /* Whether they share long rows, so that one may make room for another. */
  uint32_t *team_of;  /* By variable, like the next three. */
  uint32_t *position; /* Among the members of its team. */
  uint32_t *column_of;
  uint64_t *tabu_until;
  uint32_t columns;
  Var *slots; /* By team and column: the member there, or NO_VAR. */

  uint64_t now;
  int64_t record;
  Move best; /* Of the step under way. */
  double best_cost;
};

static void flip(Moves *moves, Var var) {
  landscape_flip(moves->landscape, var);
  penalty_flip(moves->penalty, var);
}

/* Makes a team of the constraint, if it is an equation of the right kind on new variables. */
static bool add_team(Moves *moves, const Problem *problem, const Constraint *constraint) {
  const Terms terms = constraint_terms(problem, constraint);
  int64_t quota = constraint->bound.word;
  if (constraint->relation != EQUAL)
    return false;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (term.factors.size != 1 || llabs(term.coef.word) != 1 ||
        moves->team_of[lit_var(term.factors.data[0])] != NO_TEAM)
      return false;
    quota += term.coef.word < 0;
  }
  const int64_t size = (int64_t)terms.size;
  if (quota <= 0 || quota >= size)
    return false;
  const bool negate = 2 * quota > size;
  const Team team = {NEW_ARRAY(moves->ctx, Lit, terms.size), (uint32_t)size,
                     (uint32_t)(negate ? size - quota : quota), false};
  for (uint32_t i = 0; i < team.size; i++) {
    const Term term = term_at(terms, i);
    team.members[i] = term.factors.data[0] ^ ((term.coef.word < 0) != negate);
    moves->team_of[lit_var(team.members[i])] = (uint32_t)moves->teams.size;
    moves->position[lit_var(team.members[i])] = i;
  }
  PUSH(moves->ctx, moves->teams, team);
  return true;
}

/* The column of a member of a one-hot team is the first penalized row that it is in. */
static void find_columns(Moves *moves) {
  const Var variables = moves->landscape->variables;
  uint32_t *numbers = NEW_ARRAY(moves->ctx, uint32_t, moves->penalty->rows.size);
  for (Var var = 0; var < variables; var++) {
    const PenaltyColumn *entries = &moves->penalty->columns[var];
    moves->column_of[var] = NO_COLUMN;
    if (moves->team_of[var] == NO_TEAM || moves->teams.data[moves->team_of[var]].quota > 1 ||
        !entries->size)
      continue;
    uint32_t *number = &numbers[entries->data[0].row];
    if (!*number)
      *number = ++moves->columns;
    moves->column_of[var] = *number - 1;
  }
  release(numbers);
  const size_t slots = moves->teams.size * moves->columns;
  if (!slots || slots > SLOT_LIMIT)
    return;
  moves->slots = NEW_ARRAY(moves->ctx, Var, slots);
  for (size_t i = 0; i < slots; i++)
    moves->slots[i] = NO_VAR;
  for (Var var = 0; var < variables; var++)
    if (moves->column_of[var] != NO_COLUMN)
      moves->slots[moves->team_of[var] * moves->columns + moves->column_of[var]] = var;
}

static void find_coupled_teams(Moves *moves) {
  const Landscape *landscape = moves->landscape;
  const size_t *first = landscape->first_neighbour;
  for (Var var = 0; var < landscape->variables; var++) {
    const uint32_t team = moves->team_of[var];
    for (size_t i = first[var]; team != NO_TEAM && i < first[var + 1]; i++)
      moves->teams.data[team].coupled |= moves->team_of[landscape->neighbours[i].var] == team;
  }
  spend(moves->ctx, 2 * (Work)first[landscape->variables]);
}

Moves *moves_new(Context *ctx, const Problem *problem, Landscape *landscape, Random *random) {
  const Var variables = problem->variables;
  Moves *moves = NEW(ctx, Moves);
  *moves = (Moves){
      .ctx = ctx,
      .random = random,
      .landscape = landscape,
      .team_of = NEW_ARRAY(ctx, uint32_t, variables),
      .position = NEW_ARRAY(ctx, uint32_t, variables),
      .column_of = NEW_ARRAY(ctx, uint32_t, variables),
      .tabu_until = NEW_ARRAY(ctx, uint64_t, variables),
  };
  for (Var var = 0; var < variables; var++)
    moves->team_of[var] = NO_TEAM;
  bool *kept = NEW_ARRAY(ctx, bool, problem->constraints.size);
  for (size_t i = 0; i < problem->constraints.size; i++) {
    kept[i] = add_team(moves, problem, &problem->constraints.data[i]);
    moves->pairs |= !kept[i];
  }
  moves->penalty = penalty_new(ctx, problem, kept);
  for (Var var = 0; var < variables; var++)
    if (moves->team_of[var] == NO_TEAM)
      PUSH(ctx, moves->loners, var);
  FOR_EACH (team, moves->teams) {
    for (uint32_t i = 0; i < team->size; i++)
      if (lit_holds(team->members[i], landscape->values) != (i < team->quota))
        flip(moves, lit_var(team->members[i]));
  }
  find_columns(moves);
  find_coupled_teams(moves);
  return moves;
}

bool moves_feasible(const Moves *moves) {
  return !moves->penalty->violated.size;
}

static void swap_members(Moves *moves, Team *team, uint32_t i, uint32_t j) {
  SWAP(team->members[i], team->members[j]);
  moves->position[lit_var(team->members[i])] = i;
  moves->position[lit_var(team->members[j])] = j;
}

void moves_go_to(Moves *moves, const bool *values) {
  for (Var var = 0; var < moves->landscape->variables; var++)
    if (moves->landscape->values[var] != values[var])
      flip(moves, var);
  FOR_EACH (team, moves->teams) {
    for (uint32_t i = 0, placed = 0; i < team->size; i++)
      if (lit_holds(team->members[i], values))
        swap_members(moves, team, placed++, i);
  }
}

static void make_move(Moves *moves, const Move *move, uint32_t tenure) {
  for (unsigned i = 0; i < move->size; i++) {
    const Var var = move->vars[i];
    uint32_t span = tenure;
    flip(moves, var);
    if (moves->team_of[var] != NO_TEAM && i % 2 == 0) {
      Team *team = &moves->teams.data[moves->team_of[var]];
      swap_members(moves, team, moves->position[var], moves->position[move->vars[i + 1]]);
      span = MIN(tenure, team->quota / 2);
    }
    moves->tabu_until[var] = moves->now + (span ? 2 + random_below(moves->random, span) : 0);
  }
}

/* The move by which two teams exchange their columns, or an empty one. */
static inline Move exchange(const Moves *moves, size_t first, size_t second) {
  const Var a = lit_var(moves->teams.data[first].members[0]);
  const Var b = lit_var(moves->teams.data[second].members[0]);
  const uint32_t from = moves->column_of[a];
  const uint32_t to = moves->column_of[b];
  if (from == to || from == NO_COLUMN || to == NO_COLUMN)
    return (Move){0};
  const Var new_a = moves->slots[first * moves->columns + to];
  const Var new_b = moves->slots[second * moves->columns + from];
  return new_a == NO_VAR || new_b == NO_VAR ? (Move){0} : (Move){4, {new_a, a, new_b, b}};
}

/* Whether the variable's column is an equation that holds, which only an exchange would keep. */
static bool is_pinned(const Moves *moves, Var var) {
  if (!moves->slots || moves->column_of[var] == NO_COLUMN)
    return false;
  const PenaltyRow *row = &moves->penalty->rows.data[moves->penalty->columns[var].data[0].row];
  return row->low == row->high && row->activity == row->low;
}

static Move random_move(Moves *moves) {
  const Var var = random_below(moves->random, moves->landscape->variables);
  const uint32_t index = moves->team_of[var];
  if (index == NO_TEAM)
    return (Move){1, {var}};
  const Team *team = &moves->teams.data[index];
  const Var leaving = lit_var(team->members[random_below(moves->random, team->quota)]);
  if (is_pinned(moves, leaving)) {
    const Move move =
        exchange(moves, index, random_below(moves->random, (uint32_t)moves->teams.size));
    if (move.size)
      return move;
  }
  return moves->position[var] < team->quota ? (Move){0} : (Move){2, {var, leaving}};
}

void moves_shake(Moves *moves, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const Move move = random_move(moves);
    make_move(moves, &move, 0);
  }
  double slopes = 1;
  for (Var var = 0; var < moves->landscape->variables; var++)
    slopes += abs(moves->landscape->slopes[var]);
  penalty_reset(moves->penalty, slopes / moves->landscape->variables);
}

static inline bool is_tabu(const Moves *moves, Var var) {
  return moves->tabu_until[var] > moves->now;
}

static inline void consider(Moves *moves, Move move) {
  const Landscape *landscape = moves->landscape;
  Penalty *penalty = moves->penalty;
  int32_t change = 0;
  for (unsigned i = 0; i < move.size; i++) {
    change += landscape_change(landscape, move.vars[i]);
    for (unsigned j = 0; j < i; j++)
      change += landscape_interaction(landscape, move.vars[j], move.vars[i]);
  }
  if (change - penalty->total >= moves->best_cost)
    return;
  const bool tabu = move.size == LONGEST_MOVE
                        ? is_tabu(moves, move.vars[0]) && is_tabu(moves, move.vars[2])
                        : is_tabu(moves, move.vars[0]) || is_tabu(moves, move.vars[move.size - 1]);
  if (tabu && landscape->value + change >= moves->record)
    return;
  const double added = penalty_change(penalty, move.vars, move.size);
  const bool feasible = penalty->total + added <= 1e-9 * penalty->total;
  if (change + added < moves->best_cost && (feasible || !tabu)) {
    moves->best_cost = change + added;
    moves->best = move;
  }
}

/* Each scan starts at a random place, which breaks ties and samples what is too large to scan. */
static inline uint32_t next_around(uint32_t index, size_t size) {
  return index + 1 == size ? 0 : index + 1;
}

/* A random variable from one of this one's rows, which may make room for it there. */
static inline Var random_partner(Moves *moves, Var var) {
  const PenaltyColumn *entries = &moves->penalty->columns[var];
  if (!entries->size)
    return var;
  const uint32_t row = entries->data[random_below(moves->random, (uint32_t)entries->size)].row;
  const LitSpan members = lists_at(&moves->penalty->members, row);
  return lit_var(members.data[random_below(moves->random, (uint32_t)members.size)]);
}

static inline void consider_flip(Moves *moves, Var var) {
  const bool *values = moves->landscape->values;
  consider(moves, (Move){1, {var}});
  const unsigned partners = moves->pairs && values[var] ? PARTNERS : 0;
  for (unsigned k = 0; k < partners; k++) {
    const Var other = random_partner(moves, var);
    if (!values[other] && moves->team_of[other] == NO_TEAM)
      consider(moves, (Move){2, {var, other}});
  }
  spend(moves->ctx, 12 + partners * (45 + moves->landscape->miss_cost));
}

static void consider_row(Moves *moves, uint32_t row) {
  const LitSpan members = lists_at(&moves->penalty->members, row);
  uint32_t at = random_below(moves->random, (uint32_t)members.size);
  for (size_t i = 0; i < MIN(members.size, SAMPLE); i++, at = next_around(at, members.size))
    if (moves->team_of[lit_var(members.data[at])] == NO_TEAM)
      consider_flip(moves, lit_var(members.data[at]));
}

/* In a large problem, the flips that matter are those that could mend a violated row. */
static void consider_flips(Moves *moves) {
  const uint32_t size = (uint32_t)moves->loners.size;
  const Indices *violated = &moves->penalty->violated;
  const uint32_t count = size <= FULL_SCAN ? size : SAMPLE;
  uint32_t at = random_below(moves->random, size);
  for (uint32_t i = 0; i < count; i++, at = next_around(at, size))
    consider_flip(moves, moves->loners.data[at]);
  if (count < size && violated->size) {
    consider_row(moves, LAST(*violated));
    consider_row(moves, violated->data[random_below(moves->random, (uint32_t)violated->size)]);
  }
}

/* Tries each false member, from a random one on, in the place of a true one. Returns how many. */
static Work consider_replacing(Moves *moves, const Team *team, Var leaving) {
  const Landscape *landscape = moves->landscape;
  const uint32_t spare = team->size - team->quota;
  const uint32_t count = MIN(spare, CANDIDATES);
  const double base = landscape_change(landscape, leaving) - moves->penalty->total;
  uint32_t at = random_below(moves->random, spare);
  for (uint32_t i = 0; i < count; i++, at = next_around(at, spare)) {
    const Var entering = lit_var(team->members[team->quota + at]);
    if (team->coupled || base + landscape_change(landscape, entering) < moves->best_cost)
      consider(moves, (Move){2, {entering, leaving}});
  }
  spend(moves->ctx, 20 + (Work)count * (!team->coupled ? 4 : landscape->matrix ? 16 : 40));
  return count;
}

static void consider_swaps(Moves *moves) {
  const uint32_t size = (uint32_t)moves->teams.size;
  uint32_t at = random_below(moves->random, size);
  Work count = 0;
  for (uint32_t t = 0; t < size && count < CANDIDATES; t++, at = next_around(at, size)) {
    const Team *team = &moves->teams.data[at];
    uint32_t out = random_below(moves->random, team->quota);
    for (uint32_t i = 0; i < team->quota && count < CANDIDATES; i++) {
      out = next_around(out, team->quota);
      const Var leaving = lit_var(team->members[out]);
      if (!moves_feasible(moves) || !is_pinned(moves, leaving) || !moves->best.size)
        count += consider_replacing(moves, team, leaving);
    }
  }
  spend(moves->ctx, 10 * (Work)MIN(size, CANDIDATES));
}

static void consider_exchanges(Moves *moves) {
  const uint32_t size = (uint32_t)moves->teams.size;
  uint32_t first = random_below(moves->random, size);
  Work count = 0;
  for (uint32_t i = 0; i < size && count < CANDIDATES; i++, first = next_around(first, size)) {
    for (uint32_t second = 0; second < first; second++, count++) {
      const Move move = exchange(moves, first, second);
      /* With its size spelled out, the loops of `consider` unroll. */
      if (move.size)
        consider(moves, (Move){4, {move.vars[0], move.vars[1], move.vars[2], move.vars[3]}});
    }
  }
  spend(moves->ctx, (moves->landscape->matrix ? 35 : 120) * count);
}

void moves_step(Moves *moves, int64_t record, uint32_t tenure) {
  moves->now++;
  moves->record = record;
  moves->best.size = 0;
  moves->best_cost = INFINITY;
  penalty_adapt(moves->penalty);
  consider_flips(moves);
  if (moves->slots)
    consider_exchanges(moves);
  consider_swaps(moves);
  make_move(moves, &moves->best, tenure);
  spend(moves->ctx, 50);
}
