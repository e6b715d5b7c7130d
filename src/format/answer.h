/* Assignments in the user's terms: written as `v` lines, in the style and the names of the input,
 * and read from whatever solvers write. An integer is one value, `chairs=12`, and never its bits.
 */
#ifndef SIGTAU_FORMAT_ANSWER_H
#define SIGTAU_FORMAT_ANSWER_H

#include "io/output.h"
#include "io/stream.h"
#include "model/integers.h"

/* A 0-1 variable or an integer: the other field is NO_VAR or NO_INTEGER. */
typedef struct UserVariable {
  Var var;
  uint32_t integer;
} UserVariable;

/* Goes through the user's variables in the input's order, but for implied integers. It starts as
 * `{problem}`. */
typedef struct UserWalk {
  const Problem *problem;
  Var var;
  uint32_t integer;
} UserWalk;

bool next_user_variable(UserWalk *walk, UserVariable *variable);
/* What the input calls the variable: its name, or its number where the style is not names. */
const char *answer_name(const Problem *problem, Var var, NameBuffer *buffer);
const char *user_variable_name(const Problem *problem, UserVariable variable, NameBuffer *buffer);

/* As on a `v` line: whatever the name holds, it is one word that reads back the same. */
void put_name(Output *output, const char *name);
/* For a text that has a line to itself. It gets no quotes, and `\xNN` for what might end the line.
 */
void put_within_line(Output *output, const char *text);

/* Writes the `v` lines of `values`, which is indexed by variable. Auxiliary variables are left out.
 * It does not poll the limits, so it serves after one has been reached. */
void write_answer(Output *output, const Problem *problem, const bool *values);

/* Has the names spelled once, for many samples. It lives in `ctx`. */
typedef struct SampleWriter SampleWriter;
const SampleWriter *sample_writer_new(Context *ctx, const Problem *problem);
/* The same on one line, and of a projected problem only the shown variables. */
void write_sample(Output *output, const SampleWriter *writer, const bool *values);

/* Whether the input's comments say that it stands for a model with another objective, */
bool has_outer_objective(const Problem *problem);
/* and that objective's value, from the problem's own as `ratio_text` spells it. */
const char *outer_objective(Context *ctx, const Problem *problem, const char *value);

typedef struct Answer {
  bool *values; /* By variable. Those not given are false; auxiliaries have implied values. */
  Var missing;  /* How many of the user's variables were not given, */
  const char *missing_name; /* and the first of them, or NULL. */
  const char *out_of_range; /* Says which integer has a value that it cannot take, or is NULL. */
  bool has_objective;
  Ratio objective; /* What is claimed, where the claim is exact. */
} Answer;

/* Reads `v` lines in any style, of which the last assignment counts; our own JSON; or a solution
 * file of Gurobi, SCIP, HiGHS, CBC or CPLEX. Fails with STATUS_INPUT if there is no assignment, or
 * if it contradicts itself. */
Answer read_answer(Context *ctx, Stream *stream, const Problem *problem);

typedef struct UserValue {
  UserVariable variable;
  int64_t value; /* 0 or 1 for a 0-1 variable, even a spin. An integer's may be out of range. */
} UserValue;

typedef VECTOR(UserValue) UserValues;
typedef VECTOR(UserVariable) UserVariables;

/* Parse `a -b q=3` and `a b q`, in the spelling of a `v` line. They keep the order and any repeats,
 * and fail with STATUS_INPUT at a place in `source`, which stands for the text in messages. */
UserValues parse_values(Context *ctx, const Problem *problem, const char *source, const char *text);
UserVariables parse_variables(Context *ctx, const Problem *problem, const char *source,
                              const char *text);

#endif
