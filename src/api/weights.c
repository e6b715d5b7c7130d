/* The weights and the projection that counts and samples give the variables. */
#include "api/arguments.h"

typedef struct Weighing {
  sigtau_literal variable;
  const char *when_true;
  const char *when_false;
} Weighing;

static void set_weights(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Weighing *weighing = arguments;
  Problem *problem = handle->problem;
  const UserVariable variable = import_user_variable(handle, weighing->variable);
  const Var var = variable.var;
  if (var == NO_VAR)
    misuse(handle, "%s is an integer, and takes no weights",
           integer_name(problem, variable.integer));
  const Ratio when_true = import_number(ctx, handle, weighing->when_true);
  const Ratio when_false = import_number(ctx, handle, weighing->when_false);
  Weight weight = {var, RATIO(0), RATIO(0)};
  ratio_set(problem->ctx, &weight.when_true, when_true.numerator, when_true.denominator);
  ratio_set(problem->ctx, &weight.when_false, when_false.numerator, when_false.denominator);

  Indices *places = &handle->weight_places;
  const bool unindexed = places->size == 0;
  RESIZE(handle->ctx, *places, problem->variables);
  for (uint32_t i = 0; unindexed && i < problem->weights.size; i++)
    places->data[problem->weights.data[i].var] = i + 1;
  if (places->data[var]) {
    SWAP(problem->weights.data[places->data[var] - 1], weight);
    ratio_clear(&weight.when_true);
    ratio_clear(&weight.when_false);
  } else {
    PUSH(problem->ctx, problem->weights, weight);
    places->data[var] = (uint32_t)problem->weights.size;
  }
  problem->weighted = true;
  note_change(handle);
}

sigtau_status sigtau_set_weights(sigtau_problem *problem, sigtau_literal variable,
                                 const char *when_true, const char *when_false) {
  return api_call(problem, __func__, SHORT_CALL, set_weights,
                  &(Weighing){variable, when_true, when_false});
}

/* Marks the variable, or the integer's bits, and returns how many they are. */
static size_t show(const Problem *problem, UserVariable variable, bool *shown) {
  if (variable.var != NO_VAR) {
    shown[variable.var] = true;
    return 1;
  }
  const IntegerVariable *integer = &problem->integers.data[variable.integer];
  memset(shown + integer->first, true, integer->bits);
  return integer->bits;
}

static void project(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Literals *given = arguments;
  Problem *problem = handle->problem;
  if (given->size)
    expect_pointer(handle, given->data, "the array of variables");
  bool *shown = NEW_ARRAY(ctx, bool, problem->variables);
  size_t count = 0;
  for (size_t i = 0; i < given->size; i++)
    count += show(problem, import_user_variable(handle, given->data[i]), shown);
  RESERVE(problem->ctx, problem->shown, count);
  problem->shown.size = 0;
  for (Var var = 0; var < problem->variables; var++)
    if (shown[var])
      PUSH(problem->ctx, problem->shown, var);
  problem->projected = given->data != NULL;
  note_change(handle);
}

sigtau_status sigtau_project(sigtau_problem *problem, const sigtau_literal *variables,
                             size_t count) {
  return api_call(problem, __func__, SHORT_CALL, project, &(Literals){variables, count});
}

/* The handle keeps the shown variables in ascending order. */
static bool is_shown(const Problem *problem, Var var) {
  size_t low = 0;
  for (size_t high = problem->shown.size; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (problem->shown.data[middle] < var)
      low = middle + 1;
    else
      high = middle;
  }
  return !problem->projected || (low < problem->shown.size && problem->shown.data[low] == var);
}

int sigtau_is_counted(const sigtau_problem *problem, sigtau_literal variable) {
  if (!problem)
    return 0;
  const Problem *model = problem->problem;
  const uint32_t index = integer_index(problem, variable);
  if (index != NO_INTEGER)
    return !model->integers.data[index].bits || is_shown(model, model->integers.data[index].first);
  return variable > 0 && literal_exists(problem, variable) &&
         is_plain_variable(model, (Var)variable - 1) && is_shown(model, (Var)variable - 1);
}
