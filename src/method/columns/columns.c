#include "method/columns/columns.h"

#include "base/options.h"
#include "method/columns/listing.h"
#include "method/search/search.h"
#include "presolve/reduction.h"

enum { MOST_COLUMNS = 1 << 17 };
/* Listing is a long shot after the first, and given up after the second. */
#define HOPEFUL_WORK (300 * MILLISECOND)
#define MOST_WORK (3000 * MILLISECOND)

typedef struct Columns {
  Context *ctx;
  Incumbent *incumbent;
  const Layout *layout;
  Patterns patterns; /* By variable of the master. */
  Indices ends;      /* By block that is listed: where its patterns end. */
  Context *listing;  /* Holds the lister of the next. */
  Lister *lister;
  Work work;

  Reduction *master; /* The rest is set once all are listed. */
  Incumbent *choice;
  void *search;
  bool *chosen;
  bool *values;
} Columns;

/* Returns false if the columns are too many. */
static bool list_some(Columns *state, Work until) {
  const Work before = work_done(state->ctx);
  if (!state->lister) {
    state->listing = context_child(state->ctx);
    state->lister =
        lister_new(state->listing, state->layout, &state->layout->blocks.data[state->ends.size]);
  }
  const bool listed = lister_run(state->lister, MIN(until, work_done(state->ctx) + MILLISECOND));
  state->work += work_done(state->ctx) - before;
  if (!listed)
    return lister_size(state->lister) <= MOST_COLUMNS && state->work < MOST_WORK;
  lister_finish(state->lister, state->ctx, &state->patterns);
  PUSH(state->ctx, state->ends, (uint32_t)state->patterns.size);
  context_free(state->listing);
  state->lister = NULL;
  state->ctx->statistics->blocks_listed++;
  return state->patterns.size <= MOST_COLUMNS;
}

/* Adds what the column gives to the objective and to each linking row. */
static void add_column(const Columns *state, Context *ctx, const VariableBlock *block, Var column,
                       Poly *sides) {
  int64_t sum = 0;
  FOR_EACH (term, block->terms) {
    sum += block_term_holds(term, state->patterns.data[column]) ? term->coef : 0;
    if (term + 1 < block->terms.data + block->terms.size && term[1].row == term->row)
      continue;
    if (sum && (term->row == OBJECTIVE_ROW || state->layout->rows.data[term->row].links))
      poly_push(ctx, &sides[term->row], SMALL(sum), SPAN_OF(make_lit(column, false)));
    sum = 0;
  }
  spend(ctx, 100 + 2 * (Work)block->terms.size);
}

static Problem *master_problem(const Columns *state) {
  const Layout *layout = state->layout;
  Problem *master = problem_new(state->ctx);
  Context *ctx = context_child(state->ctx);
  Poly *sides = NEW_ARRAY(ctx, Poly, layout->rows.size);
  Poly one_hot = {0};
  problem_add_variables(master, state->patterns.size);
  for (Var block = 0, column = 0; block < layout->blocks.size; block++) {
    poly_truncate(&one_hot, 0);
    for (; column < state->ends.data[block]; column++) {
      add_column(state, ctx, &layout->blocks.data[block], column, sides);
      poly_push(ctx, &one_hot, SMALL(1), SPAN_OF(make_lit(column, false)));
    }
    problem_require(master, poly_terms(&one_hot), EQUAL, SMALL(1));
  }
  for (size_t i = 0; i < layout->rows.size; i++) {
    const LayoutRow *row = &layout->rows.data[i];
    const Relation relation = row->floor == row->ceiling ? EQUAL
                              : row->floor == INT64_MIN  ? AT_MOST
                                                         : AT_LEAST;
    if (row->links)
      problem_require(master, poly_terms(&sides[i]), relation,
                      SMALL(relation == AT_MOST ? row->ceiling : row->floor));
  }
  const Terms objective = poly_terms(&state->incumbent->problem->objective);
  for (size_t i = 0; i < objective.size; i++)
    if (!term_at(objective, i).factors.size)
      poly_push(ctx, &sides[OBJECTIVE_ROW], term_at(objective, i).coef, EMPTY_SPAN);
  problem_set_objective(master, poly_terms(&sides[OBJECTIVE_ROW]), SMALL(1), false);
  context_free(ctx);
  return master;
}

static void offer_choice(void *data, const Incumbent *choice) {
  const Columns *state = data;
  memcpy(state->chosen, choice->values, state->patterns.size * sizeof(bool));
  reduction_extend(state->ctx, state->master, state->chosen);
  for (Var block = 0, column = 0; block < state->ends.size; block++) {
    const Indices *vars = &state->layout->blocks.data[block].vars;
    for (; column < state->ends.data[block]; column++)
      for (size_t place = 0; state->chosen[column] && place < vars->size; place++)
        state->values[vars->data[place]] = state->patterns.data[column] >> place & 1;
  }
  incumbent_offer(state->incumbent, state->values);
  if (!state->incumbent->has_cutoff || int_compare(state->incumbent->cutoff, choice->value) > 0)
    fail(state->ctx, STATUS_INTERNAL, "a choice of columns is not the solution that it stands for");
}

/* Returns false if the master plainly has no solution. */
static bool set_up_master(Columns *state) {
  Context *ctx = state->ctx;
  state->master = reduction_assuming(ctx, master_problem(state), EMPTY_SPAN, false);
  if (reduction_is_infeasible(state->master))
    return false;
  state->chosen = NEW_ARRAY(ctx, bool, state->patterns.size);
  state->values = NEW_ARRAY(ctx, bool, state->incumbent->problem->variables);
  state->choice = incumbent_new(ctx, state->master->problem);
  state->choice->subsolver = state->incumbent->subsolver;
  state->choice->on_solution = offer_choice;
  state->choice->data = state;
  state->search = search_method.start(ctx, state->master->problem, state->choice);
  ctx->statistics->columns_listed += (int64_t)state->patterns.size;
  return true;
}

static Outlook run(void *data, Work until) {
  Columns *state = data;
  while (state->ends.size < state->layout->blocks.size) {
    if (!list_some(state, until))
      return METHOD_GAVE_UP;
    if (work_done(state->ctx) >= until)
      return state->work < HOPEFUL_WORK ? SHARE_FAVOURED : SHARE_MODEST;
  }
  if (!state->master && !set_up_master(state))
    return METHOD_FINISHED;
  if (state->incumbent->has_cutoff)
    incumbent_lower_cutoff(state->choice, state->incumbent->cutoff);
  const Outlook outlook = search_method.run(state->search, until);
  incumbent_raise_bound(state->incumbent, state->choice->bound);
  return outlook <= METHOD_FINISHED ? METHOD_FINISHED : outlook;
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const Layout *layout = ctx->options->columns ? layout_new(ctx, problem) : NULL;
  if (!layout)
    return NULL;
  Columns *state = NEW(ctx, Columns);
  *state = (Columns){.ctx = ctx, .incumbent = incumbent, .layout = layout};
  return state;
}

const Method column_method = {.name = "columns", .start = start, .run = run};
