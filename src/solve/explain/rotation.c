#include "solve/explain/rotation.h"

#include "base/options.h"

Rotation rotation_new(Context *ctx, const Excerpts *excerpts, const Scope *scope) {
  const Problem *problem = excerpts->problem;
  Edges arcs = {0};
  FOR_EACH (rule, scope->rules) {
    const LitSpan lits = rule_literals(problem, *rule);
    FOR_EACH (lit, lits)
      PUSH(ctx, arcs, (Edge){lit_var(*lit), *rule});
    spend(ctx, 5 * (Work)lits.size);
  }
  const Graph occurrences = digraph_from_arcs(ctx, problem->variables, arcs.data, arcs.size);
  RELEASE(arcs);
  return (Rotation){ctx, problem, excerpts->statements, occurrences};
}

static bool holds(const Rotation *rotation, uint32_t rule, const bool *values) {
  spend(rotation->ctx, 10 + 3 * (Work)rule_literals(rotation->problem, rule).size);
  return rule_holds(rotation->ctx, rotation->problem, rule, values);
}

bool statement_holds(const Rotation *rotation, uint32_t statement, const bool *values) {
  const VertexSpan rules = graph_neighbours(&rotation->statements->rules, statement);
  FOR_EACH (rule, rules) {
    if (!holds(rotation, *rule, values))
      return false;
  }
  return true;
}

/* The open statement that alone is violated among those with the variable, or NO_STATEMENT. */
static uint32_t sole_violation(const Rotation *rotation, Var var, const bool *values,
                               const Standing *standings) {
  const VertexSpan rules = graph_neighbours(&rotation->occurrences, var);
  uint32_t sole = NO_STATEMENT;
  FOR_EACH (rule, rules) {
    const uint32_t statement = rotation->statements->of_rule[*rule];
    const Standing standing = statement == NO_STATEMENT ? STANDING_NEEDED : standings[statement];
    if (standing == STANDING_DROPPED || holds(rotation, *rule, values))
      continue;
    if (standing == STANDING_NEEDED || (sole != NO_STATEMENT && sole != statement))
      return NO_STATEMENT;
    sole = statement;
  }
  return sole;
}

/* A statement that the values violate alone, with the flips that are left to try on it. */
typedef struct Turn {
  uint32_t statement;
  Var flipped; /* To come here, or NO_VAR. */
  LitSpan untried;
} Turn;

/* Only a variable of a violated rule can mend the statement. */
static Turn turn_to(const Rotation *rotation, uint32_t statement, Var flipped, const bool *values) {
  const uint32_t *rule = graph_neighbours(&rotation->statements->rules, statement).data;
  while (holds(rotation, *rule, values))
    rule++;
  return (Turn){statement, flipped, rule_literals(rotation->problem, *rule)};
}

void rotate(const Rotation *rotation, uint32_t statement, bool *values, Standing *standings,
            Work patience) {
  Context *ctx = rotation->ctx;
  VECTOR(Turn) turns = {0};
  PUSH(ctx, turns, turn_to(rotation, statement, NO_VAR, values));
  for (Work until = work_done(ctx) + patience; turns.size;) {
    Turn *turn = &LAST(turns);
    if (!turn->untried.size || work_done(ctx) > until) {
      if (turn->flipped != NO_VAR)
        values[turn->flipped] ^= true;
      turns.size--;
      continue;
    }
    const Var var = lit_var(POP(turn->untried));
    if (rotation->problem->auxiliary.data[var])
      continue;
    values[var] ^= true;
    const uint32_t next = statement_holds(rotation, turn->statement, values)
                              ? sole_violation(rotation, var, values, standings)
                              : NO_STATEMENT;
    if (next == NO_STATEMENT) {
      values[var] ^= true;
      continue;
    }
    ctx->statistics->explain_rotated++;
    standings[next] = STANDING_NEEDED;
    PUSH(ctx, turns, turn_to(rotation, next, var, values));
    until = work_done(ctx) + patience;
  }
  RELEASE(turns);
}
