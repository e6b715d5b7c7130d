#include "model/simplify.h"

#include "base/options.h"
#include "graph/components.h"
#include "model/forcing.h"
#include "model/integers.h"

/* Rounds go on while they have cost less than this, beyond a few passes. */
#define FREE_WORK (200 * MILLISECOND)
enum { TICKS_PER_ITEM = 400 };

static bool is_spared(const Problem *problem, Var var, Deriving deriving) {
  return deriving == DERIVE_AROUND_INTEGERS && integer_of_bit(problem, var) != NO_INTEGER;
}

static bool has_unit_term(const Problem *problem) {
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    if (lists_at(&problem->forbidden, i).size == 1)
      return true;
  return false;
}

/* The implications of the two-literal terms whose variables are both open. */
static Edges open_implications(Context *ctx, const Problem *problem, const Lit *image) {
  Edges arcs = {0};
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    const LitSpan term = lists_at(&problem->forbidden, i);
    if (term.size != 2 || lit_is_constant(lit_image(image, term.data[0])) ||
        lit_is_constant(lit_image(image, term.data[1])))
      continue;
    PUSH(ctx, arcs, (Edge){term.data[0], lit_not(term.data[1])});
    PUSH(ctx, arcs, (Edge){term.data[1], lit_not(term.data[0])});
  }
  spend(ctx, 5 * (Work)lists_size(&problem->forbidden));
  return arcs;
}

/* Maps the variables of each strong component to its first. A variable that shares one with its
 * own negation fails either way, so it is just made true, and propagation finds the rest. */
static void merge_components(Context *ctx, const Problem *problem, const Edges *arcs, Lit *image,
                             Deriving deriving) {
  const Graph graph = digraph_from_arcs(ctx, 2 * problem->variables, arcs->data, arcs->size);
  const Partition components = strong_components(ctx, &graph);
  bool *defined = NEW_ARRAY(ctx, bool, problem->variables);
  FOR_EACH (constraint, problem->constraints)
    if (constraint->defines != NO_VAR)
      defined[constraint->defines] = true;
  Lit *leaders = NEW_ARRAY(ctx, Lit, components.parts);
  memset(leaders, 0xff, components.parts * sizeof(Lit));
  for (Var var = 0; var < problem->variables; var++) {
    const Lit lit = make_lit(var, false);
    const uint32_t positive = components.part_of[lit];
    const uint32_t negative = components.part_of[lit_not(lit)];
    if (positive == negative) {
      image[var] = LIT_TRUE;
    } else if (defined[var] || is_spared(problem, var, deriving)) {
      continue;
    } else if (leaders[positive] == NO_LIT) {
      leaders[positive] = lit;
      leaders[negative] = lit_not(lit);
    } else {
      image[var] = leaders[positive];
    }
  }
}

static void merge_equivalent(Context *parent, const Problem *problem, Lit *image,
                             Deriving deriving) {
  Context *ctx = context_child(parent);
  const Edges arcs = open_implications(ctx, problem, image);
  if (arcs.size)
    merge_components(ctx, problem, &arcs, image, deriving);
  context_free(ctx);
}

/* Applies `step` after `image`. Returns whether it moves any variable. */
static bool compose(Context *ctx, Lit *image, const Lit *step, Var variables) {
  bool moves = false;
  for (Var var = 0; var < variables; var++) {
    if (!lit_is_constant(image[var]))
      image[var] = lit_image(step, image[var]);
    if (step[var] == make_lit(var, false))
      continue;
    moves = true;
    if (lit_is_constant(step[var]))
      ctx->statistics->forced_variables++;
    else
      ctx->statistics->merged_variables++;
  }
  spend(ctx, 5 * (Work)variables);
  return moves;
}

Problem *problem_simplify(Context *parent, const Problem *problem, Lit *image, Deriving deriving) {
  const Work until = work_done(parent) + FREE_WORK + TICKS_PER_ITEM * (Work)problem_size(problem);
  Problem *current = problem_rewrite(parent, problem, image, deriving);
  while (!problem_is_refuted(current)) {
    /* Without this, a round leaves no one-literal term, and so is the last to change anything. */
    const bool thorough = work_done(parent) < until;
    Lit *step = identity_image(current->ctx, current->variables);
    if (has_unit_term(current))
      force_literals(current->ctx, current, step);
    if (thorough && parent->options->equivalences)
      merge_equivalent(current->ctx, current, step, deriving);
    for (Var var = 0; deriving == DERIVE_AROUND_INTEGERS && var < current->variables; var++)
      if (is_spared(current, var, deriving))
        step[var] = make_lit(var, false);
    if (!compose(parent, image, step, current->variables)) {
      release(step);
      break;
    }
    Problem *next = problem_rewrite(parent, current, step, thorough ? deriving : DERIVE_NOTHING);
    problem_free(current);
    current = next;
  }
  return current;
}
