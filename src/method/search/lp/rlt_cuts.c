/* RLT cuts, after Sherali and Adams: a row of the model times a literal. A product that the model
 * lacks is bounded from above by one of its factors, or from below by 0 or by their sum less 1. */
#include "method/search/lp/families.h"
#include "method/search/lp/pair_table.h"

enum { LONGEST_ROW = 400 };
#define NO_PAIR UINT32_MAX

typedef struct Multiplication {
  const PairTable *pairs;
  Graph rows_of;     /* From each variable to the model's rows that hold it. */
  uint32_t *pair_of; /* By variable: its pair with the present factor. */
  uint32_t *shared;  /* By row: how many of its variables have such a pair. */
  Indices touched;
  Var next_factor;
  ProofRecipe *cases[2]; /* With a proof: why the cut holds with the factor false, and true. */
} Multiplication;

/* An estimate of `lit * factor` from the side that `sign` times it needs. With `sum` given, it
 * also adds `sign * coef` times that estimate. */
static double estimate(const Multiplication *state, const double *point, Summand summand,
                       Lit factor, int sign, Draft *draft) {
  const Lit lit = summand.lit;
  const int64_t coef = (int64_t)sign * summand.coef;
  const uint32_t index = state->pair_of[lit_var(lit)];
  if (index != NO_PAIR) {
    if (draft)
      pair_add(draft, &state->pairs->list.data[index], lit, factor, coef);
    return pair_value(&state->pairs->list.data[index], lit, factor, point);
  }
  if (lit == lit_not(factor))
    return 0;
  if (sign > 0 || lit == factor) {
    const Lit least = point[lit] < point[factor] ? lit : factor;
    if (draft)
      draft_add_term(draft, coef, least);
    return point[least];
  }
  const double overlap = point[lit] - point[lit_not(factor)];
  if (draft && overlap > 0) {
    draft_add_term(draft, coef, lit);
    draft_add_term(draft, -coef, lit_not(factor));
  }
  return MAX(overlap, 0);
}

/* With the factor false each product is 0, and with it true the row is left. An estimate that is no
 * product needs no reason. */
static bool spell_cases(const Multiplication *state, const Round *round, Inequality row, Lit factor,
                        int sign) {
  Engine *engine = round->relaxation->engine;
  recipe_clear(state->cases[0]);
  recipe_clear(state->cases[1]);
  recipe_add(state->cases[1], proof_need(engine_proof(engine), inequality_key(row, sign < 0)),
             SMALL(1));
  FOR_EACH (summand, row) {
    const uint32_t index = state->pair_of[lit_var(summand->lit)];
    for (Lit value = 0; index != NO_PAIR && value < 2; value++)
      if (!pair_justify(engine, state->cases[value], &state->pairs->list.data[index],
                        summand->lit ^ value ^ (sign < 0), factor ^ value, summand->coef))
        return false;
  }
  return true;
}

typedef struct Cases {
  ProofRecipe *const *recipes;
  Lit factor;
} Cases;

static bool justify_product(Round *round, const void *data) {
  const Cases *cases = data;
  ProofLog *proof = round->relaxation->pool.proof;
  const ProofId negation = proof_suppose(proof);
  recipe_add(cases->recipes[0], negation, SMALL(1));
  recipe_add(cases->recipes[1], negation, SMALL(1));
  const ProofId if_false = proof_infer(proof, cases->recipes[0]);
  const ProofId unit = proof_infer_clause(proof, SPAN_OF(cases->factor), &if_false, 1);
  const ProofId hints[] = {unit, proof_infer(proof, cases->recipes[1])};
  return proof_contradict(proof, hints, LENGTH(hints));
}

static void multiply(const Multiplication *state, Round *round, uint32_t number, Lit factor,
                     int sign) {
  const Inequality row = rows_at(&round->relaxation->pool, number);
  double excess = -(double)row.degree * round->point[factor];
  FOR_EACH (summand, row) {
    excess += summand->coef * estimate(state, round->point, *summand, factor, sign, NULL);
  }
  spend(round->ctx, 16 * (Work)row.size);
  if (sign * excess > -0.01 * round->relaxation->pool.rows.data[number].largest)
    return;
  if (state->cases[0] && !spell_cases(state, round, row, factor, sign))
    return;
  draft_clear(round->draft);
  draft_add_term(round->draft, -sign * row.degree, factor);
  FOR_EACH (summand, row) {
    estimate(state, round->point, *summand, factor, sign, round->draft);
  }
  propose_justified_cut(round, justify_product, &(Cases){state->cases, factor});
}

static void multiply_by(Multiplication *state, Round *round, Var var) {
  const VertexSpan incident = graph_neighbours(&state->pairs->incidence, var);
  FOR_EACH (index, incident) {
    const Pair *pair = &state->pairs->list.data[*index];
    const Var other = lit_var(pair_other(pair, var));
    const VertexSpan rows = graph_neighbours(&state->rows_of, other);
    state->pair_of[other] = *index;
    for (size_t i = 0; pair->product != LIT_FALSE && i < rows.size; i++)
      if (!state->shared[rows.data[i]]++)
        PUSH(round->relaxation->ctx, state->touched, rows.data[i]);
    spend(round->ctx, 10 + 4 * (Work)rows.size);
  }
  while (state->touched.size) {
    const uint32_t row = POP(state->touched);
    const bool equal = round->relaxation->pool.rows.data[row].equal;
    for (int i = 0; state->shared[row] >= 2 && i < 2 + 2 * equal; i++)
      multiply(state, round, row, make_lit(var, i % 2), i < 2 ? 1 : -1);
    state->shared[row] = 0;
  }
  FOR_EACH (index, incident) {
    state->pair_of[lit_var(pair_other(&state->pairs->list.data[*index], var))] = NO_PAIR;
  }
}

static void separate(void *data, Round *round) {
  Multiplication *state = data;
  const Var inputs = round->relaxation->linear->inputs;
  for (Var tried = 0; tried < inputs && has_time(round); tried++) {
    if (is_fractional(round->point[make_lit(state->next_factor, false)]))
      multiply_by(state, round, state->next_factor);
    state->next_factor = (state->next_factor + 1) % inputs;
  }
}

static Edges occurrences(Context *ctx, const Relaxation *relaxation) {
  Edges arcs = {0};
  FOR_EACH (number, relaxation->pool.live) {
    const Inequality row = rows_at(&relaxation->pool, *number);
    bool plain = row.size <= LONGEST_ROW;
    FOR_EACH (summand, row) {
      plain &= lit_var(summand->lit) < relaxation->linear->inputs;
    }
    for (size_t i = 0; plain && i < row.size; i++)
      PUSH(ctx, arcs, (Edge){lit_var(row.data[i].lit), *number});
  }
  return arcs;
}

static void *start(Context *ctx, Relaxation *relaxation) {
  const PairTable *pairs = ctx->options->rlt_cuts ? pair_table_new(ctx, relaxation->linear) : NULL;
  Edges arcs = pairs ? occurrences(ctx, relaxation) : (Edges){0};
  if (!arcs.size)
    return NULL;
  const Var variables = relaxation->linear->variables;
  Multiplication *state = NEW(ctx, Multiplication);
  state->pairs = pairs;
  for (size_t i = 0; relaxation->pool.proof && i < LENGTH(state->cases); i++)
    state->cases[i] = proof_new_recipe(ctx, relaxation->pool.proof);
  state->rows_of = digraph_from_arcs(ctx, variables, arcs.data, arcs.size);
  state->shared = NEW_ARRAY(ctx, uint32_t, relaxation->pool.rows.size);
  state->pair_of = NEW_ARRAY(ctx, uint32_t, variables);
  for (Var var = 0; var < variables; var++)
    state->pair_of[var] = NO_PAIR;
  RELEASE(arcs);
  return state;
}

const Separator rlt_separator = {start, separate, true};
