#include "encode/families.h"

enum { LARGEST_COEFFICIENT = 99 };

static Lit random_sign(Recipe *recipe, Var var) {
  return make_lit(var, recipe->negations && random_bit(&recipe->random));
}

/* Floyd's sampling: `count` different numbers below `bound`, in ascending order. */
static void sample(Context *ctx, Random *random, uint32_t count, uint32_t bound, Indices *chosen) {
  chosen->size = 0;
  RESERVE(ctx, *chosen, count);
  uint32_t *items = chosen->data;
  for (uint32_t top = bound - count; top < bound; top++) {
    const uint32_t item = random_below(random, top + 1);
    size_t place = chosen->size;
    while (place && items[place - 1] >= item)
      place--;
    if (place < chosen->size && items[place] == item) {
      items[chosen->size++] = top;
    } else {
      for (size_t i = chosen->size++; i > place; i--)
        items[i] = items[i - 1];
      items[place] = item;
    }
    spend(ctx, 10 + (Work)chosen->size);
  }
}

void random_product(Context *ctx, Recipe *recipe, Lits *product) {
  const int64_t degree = random_between(&recipe->random, recipe->least_degree, recipe->degree);
  sample(ctx, &recipe->random, (uint32_t)degree, recipe->variables, product);
  FOR_EACH (factor, *product) {
    *factor = random_sign(recipe, *factor);
  }
}

int64_t random_term_coefficient(Recipe *recipe) {
  const int64_t magnitude = random_between(&recipe->random, 1, LARGEST_COEFFICIENT);
  return random_bit(&recipe->random) ? -magnitude : magnitude;
}

static Problem *start_problem(Context *parent, const Recipe *recipe, AnswerStyle style) {
  Problem *problem = problem_new(parent);
  problem_add_variables(problem, recipe->size);
  problem->style = style;
  return problem;
}

Problem *generate_problem(Context *parent, Recipe *recipe) {
  Problem *problem = start_problem(parent, recipe, ANSWER_NAMES);
  Context *ctx = context_child(parent);
  recipe->variables = recipe->size;
  Lits product = {0};
  Poly objective = {0};
  for (uint32_t i = 0; i < recipe->terms; i++) {
    random_product(ctx, recipe, &product);
    poly_push(ctx, &objective, SMALL(random_term_coefficient(recipe)), SPAN(product));
  }
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);

  bool *hidden = NEW_ARRAY(ctx, bool, recipe->size);
  for (Var var = 0; var < recipe->size; var++)
    hidden[var] = random_bit(&recipe->random);
  Recipe clauses = {.random = recipe->random,
                    .variables = recipe->size,
                    .least_degree = MIN(2, recipe->size),
                    .degree = MIN(3, recipe->size),
                    .negations = true};
  while (lists_size(&problem->forbidden) < recipe->clauses) {
    random_product(ctx, &clauses, &product);
    if (!product_holds(SPAN(product), hidden))
      problem_forbid(problem, SPAN(product));
  }
  recipe->random = clauses.random;
  context_free(ctx);
  return problem;
}

Problem *generate_cover(Context *parent, Recipe *recipe) {
  Problem *problem = start_problem(parent, recipe, ANSWER_NAMES);
  Context *ctx = context_child(parent);
  Poly costs = {0};
  for (Var var = 0; var < recipe->size; var++) {
    const int64_t cost = random_between(&recipe->random, 1, LARGEST_COEFFICIENT);
    poly_push(ctx, &costs, SMALL(cost), SPAN_OF(make_lit(var, false)));
  }
  problem_set_objective(problem, poly_terms(&costs), SMALL(1), false);
  Lits sets = {0};
  for (uint32_t element = 0; element < recipe->size; element++) {
    sample(ctx, &recipe->random, recipe->degree, recipe->size, &sets);
    FOR_EACH (set, sets) {
      *set = make_lit(*set, false);
    }
    problem_add_clause(problem, SPAN(sets));
  }
  context_free(ctx);
  return problem;
}

static void add_edge(Problem *problem, Recipe *recipe, Var from, Var to) {
  const Lit first = random_sign(recipe, from);
  const Lit second = random_sign(recipe, to);
  problem_add_clause(problem, SPAN_OF(first, second));
  spend(problem->ctx, 30);
}

Problem *generate_path(Context *parent, Recipe *recipe) {
  Problem *problem = start_problem(parent, recipe, ANSWER_NUMBERS);
  for (Var var = 1; var < recipe->size; var++)
    add_edge(problem, recipe, var - 1, var);
  return problem;
}

Problem *generate_star(Context *parent, Recipe *recipe) {
  Problem *problem = start_problem(parent, recipe, ANSWER_NUMBERS);
  for (Var var = 1; var < recipe->size; var++)
    add_edge(problem, recipe, 0, var);
  return problem;
}

Problem *generate_tree(Context *parent, Recipe *recipe) {
  Problem *problem = start_problem(parent, recipe, ANSWER_NUMBERS);
  for (Var var = 1; var < recipe->size; var++)
    add_edge(problem, recipe, random_below(&recipe->random, var), var);
  return problem;
}

Problem *generate_grid(Context *parent, Recipe *recipe) {
  Problem *problem = start_problem(parent, recipe, ANSWER_NUMBERS);
  for (Var var = 1; var < recipe->size; var++) {
    if (var % recipe->width)
      add_edge(problem, recipe, var - 1, var);
    if (var >= recipe->width)
      add_edge(problem, recipe, var - recipe->width, var);
  }
  return problem;
}

Problem *generate_cactus(Context *parent, Recipe *recipe) {
  Problem *problem = start_problem(parent, recipe, ANSWER_NUMBERS);
  for (Var var = 1; var < recipe->size; var++) {
    /* The first cycle holds vertex 0 as its own, so cycle k > 0 shares vertex k - 1. */
    const Var cycle = (var - 1) / 3;
    const Var shared = cycle ? cycle - 1 : 0;
    add_edge(problem, recipe, var % 3 == 1 ? shared : var - 1, var);
    if (var % 3 == 0)
      add_edge(problem, recipe, shared, var);
  }
  return problem;
}

/* The chords of a path on that many vertices. */
static uint32_t chords_of(uint32_t vertices) {
  return vertices < 2 ? 0 : (vertices - 1) * (vertices - 2) / 2;
}

static void add_branch(Problem *problem, Recipe *recipe, Var first, uint32_t vertices,
                       Indices *chords) {
  for (uint32_t i = 0; i < vertices; i++)
    add_edge(problem, recipe, i ? first + i - 1 : 0, first + i);
  const uint32_t room = chords_of(vertices);
  sample(problem->ctx, &recipe->random, MIN(recipe->cycles, room), room, chords);
  uint32_t end = 2;
  FOR_EACH (chord, *chords) {
    while (*chord >= chords_of(end + 1))
      end++;
    add_edge(problem, recipe, first + *chord - chords_of(end), first + end);
  }
}

Problem *generate_sparse(Context *parent, Recipe *recipe) {
  Problem *problem = start_problem(parent, recipe, ANSWER_NUMBERS);
  uint32_t vertices = 1;
  while (chords_of(vertices) < recipe->cycles)
    vertices++;
  Indices chords = {0};
  for (Var first = 1; first < recipe->size; first += vertices)
    add_branch(problem, recipe, first, MIN(vertices, recipe->size - first), &chords);
  RELEASE(chords);
  return problem;
}
