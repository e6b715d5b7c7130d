/* sigtau: exact minimization, simplification and counting over 0-1 variables and integers.
 *
 * Handles. A `sigtau_problem` holds a problem, its settings and its last answer. One thread uses it
 * and its polynomials at a time, and that may be a different thread for each call. Separate handles
 * share nothing. Only `sigtau_interrupt` may be called at any time.
 *
 * Errors. A call that can fail returns a status, and `sigtau_message` says why. A call that fails
 * leaves the problem and its polynomials as they were. The library never prints or exits.
 *
 * Numbers. Those that may be large or not whole travel as text, and are exact: "-12", "0.25" or
 * "1/3", and as arguments also "1e-3". A `double` stands for the shortest decimal that reads back
 * as it, so 0.1 is one tenth, and must be finite.
 *
 * Lifetimes. Arguments are copied. What a call stores through a `const` pointer belongs to the
 * handle, and lasts until the next call on it, or on its polynomials, that returns a status.
 * Pointers for results may be NULL if the result is not wanted.
 *
 * Later versions may add values to each enumeration. */
#ifndef SIGTAU_H
#define SIGTAU_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* Of this header. `sigtau_version` gives that of the library. */
#define SIGTAU_VERSION_MAJOR 0
#define SIGTAU_VERSION_MINOR 2
#define SIGTAU_VERSION_PATCH 0
#define SIGTAU_VERSION "0.2.0"

typedef struct sigtau_problem sigtau_problem;
typedef struct sigtau_poly sigtau_poly;

/* Variables count from 1. As in DIMACS, the literal v is variable v, and -v its negation, 1 - v. */
typedef int32_t sigtau_literal;
/* Integers count from here, apart from the variables. They have no negations. */
#define SIGTAU_FIRST_INTEGER 0x40000000

typedef enum sigtau_status {
  SIGTAU_OK = 0,
  SIGTAU_BAD_INPUT = 1, /* A file, text or number is malformed, or asks for what cannot be done. */
  SIGTAU_IO_ERROR = 2,
  SIGTAU_TOO_LARGE = 3, /* A stated limit on size would be passed. */
  SIGTAU_NO_MEMORY = 4, /* An allocation failed, or would pass the memory limit. */
  SIGTAU_STOPPED = 5,   /* The time limit passed, or an interrupt came. */
  SIGTAU_INTERNAL = 6,  /* A self-check failed. */
  SIGTAU_MISUSE = 7,    /* The call broke a rule that this header states. */
  SIGTAU_VIOLATED = 8   /* The assignment given to `sigtau_check` is no solution. */
} sigtau_status;

/* Each function names the flags that it takes. Join them with `|`, or pass 0. */
enum {
  SIGTAU_MAXIMIZE = 1 << 0,       /* Maximize the objective, whatever sense a file gives it. */
  SIGTAU_LINEAR = 1 << 1,         /* Write new variables in place of products. */
  SIGTAU_KEEP_NEGATIONS = 1 << 2, /* Do not multiply out negated factors. */
  SIGTAU_MARGINALS = 1 << 3,      /* Also count with each literal true. */
  SIGTAU_OPTIMA = 1 << 4,         /* Take only the optimal solutions. */
  SIGTAU_LITERAL = 1 << 5,        /* In LP and MPS, 0.10000000000000001 is not 0.1. */
  SIGTAU_FRACTIONS = 1 << 6,      /* In LP and MPS, 0.333333333333 is 1/3. Not with the last. */
  SIGTAU_HEADER_2024 = 1 << 7     /* Write the OPB header of the competition of 2024. */
};

/* ---- Handles ---- */

/* Such as "0.2.0". */
const char *sigtau_version(void);
/* An empty problem, or NULL if there is no memory. */
sigtau_problem *sigtau_new(void);
/* Frees the handle and its polynomials. Accepts NULL. Never call it from the callback. */
void sigtau_free(sigtau_problem *problem);
/* Makes an empty problem the same as `source`, with the same numbers and names throughout. Each
 * handle keeps its own settings, start and assumptions. */
sigtau_status sigtau_copy(sigtau_problem *problem, const sigtau_problem *source);
/* The same by way of a text, which is for storing and sending. Later versions restore it too. */
sigtau_status sigtau_save(sigtau_problem *problem, const char **image);
sigtau_status sigtau_restore(sigtau_problem *problem, const char *image);
/* Why the last call failed, or "" if it did not. Bad input starts with `FILE:LINE:COLUMN: `. */
const char *sigtau_message(const sigtau_problem *problem);

typedef enum sigtau_property {
  SIGTAU_VARIABLES = 0,     /* How many, auxiliary ones included. */
  SIGTAU_CONSTRAINTS = 1,   /* How many, clauses and definitions included. */
  SIGTAU_HAS_OBJECTIVE = 2, /* This and the next four are 1 or 0. */
  SIGTAU_MAXIMIZES = 3,
  SIGTAU_WEIGHTED = 4,
  SIGTAU_PROJECTED = 5,
  SIGTAU_SPINS = 6,      /* It was read in spin form, so the value 0 stands for -1. */
  SIGTAU_INTEGERS = 7,   /* How many. */
  SIGTAU_STATEMENTS = 8, /* How many constraints, as the user stated them. */
  SIGTAU_MINIMAL = 9     /* 1 if the answer is an explanation that is proved minimal. */
} sigtau_property;

/* Returns -1 for an unknown property. */
int64_t sigtau_get(const sigtau_problem *problem, sigtau_property property);

/* ---- Limits, options and progress ----
 *
 * The long calls are those that read, write, simplify, multiply, solve, explain, count or sample.
 * Only they stop at the time limit or an interrupt. */

/* For each later long call. INFINITY, the default, is no limit; with 0 a call stops at once. */
sigtau_status sigtau_set_time_limit(sigtau_problem *problem, double seconds);
/* For all that the handle holds. SIZE_MAX, the default, is no limit. */
sigtau_status sigtau_set_memory_limit(sigtau_problem *problem, size_t bytes);
/* These names are kept for good; the others, which `sigtau help options` lists, are for tuning.
 *   "threads"    to work on (1)
 *   "seed"       of the random choices (0); one thread and one seed give one run
 *   "solutions"  how many of the best `sigtau_solve` lists (1)
 *   "max-terms"  past which an expansion fails with SIGTAU_TOO_LARGE; 0 is the default limit */
sigtau_status sigtau_set_option(sigtau_problem *problem, const char *name, int64_t value);
/* Later solves for one solution stop once its value and the bound differ by at most this fraction
 * of the larger in size. That is SIGTAU_OK, and SIGTAU_SATISFIABLE unless they are equal. NULL is
 * the default, "0". */
sigtau_status sigtau_set_gap(sigtau_problem *problem, const char *fraction);
/* Later solves write a proof of their answer to this file, in the format of VeriPB 3.0: at a limit,
 * of the bounds reached. It is about what `sigtau_write_file` writes as "opb" with SIGTAU_LINEAR.
 * Such a solve refuses several threads, several solutions and assumptions. If the file cannot be
 * written, that is SIGTAU_IO_ERROR, and the answer so far stands. NULL is the default, no proof. */
sigtau_status sigtau_set_proof(sigtau_problem *problem, const char *path);

/* Stops the long call that is running, or else the next one. The call that stops uses the interrupt
 * up. It is safe in any thread, in a signal handler and in the callback. */
void sigtau_interrupt(sigtau_problem *problem);
/* Withdraws an interrupt that came too late to stop a call. */
void sigtau_clear_interrupt(sigtau_problem *problem);

typedef enum sigtau_event {
  SIGTAU_EVENT_SOLUTION = 0, /* A better solution, which is at rank 0 in the answer. */
  SIGTAU_EVENT_PROGRESS = 1, /* Time has passed, and the answer's bound may be better. */
  SIGTAU_EVENT_WARNING = 2,  /* The text says what is odd, or what a format cannot hold. */
  SIGTAU_EVENT_LOG = 3 /* The text is a line on how a long count, sample or explanation goes. */
} sigtau_event;

/* It runs in the thread that made the call, and `text` is "" unless the event says otherwise. It
 * may use `sigtau_interrupt` and the functions that take a `const` problem, and it must return. */
typedef void sigtau_callback(void *data, sigtau_event event, const char *text);
/* NULL removes it. */
void sigtau_set_callback(sigtau_problem *problem, sigtau_callback *callback, void *data);

/* The name of statistic `index`, counted from 0, or NULL after the last. Its value is a total over
 * the handle's life. The names may change between versions. */
const char *sigtau_statistic(const sigtau_problem *problem, size_t index, int64_t *value);

/* ---- Variables ---- */

/* The variable of that name, which is added if it is new. A name is UTF-8 text, not empty,
 * with no `"` and no control character. It cannot be both a variable's and an integer's. */
sigtau_status sigtau_variable(sigtau_problem *problem, const char *name, sigtau_literal *variable);
/* Adds variables that are named after their numbers: x1, x2 and so on. It fails if another variable
 * has one of those names. */
sigtau_status sigtau_add_variables(sigtau_problem *problem, size_t count, sigtau_literal *first);
/* The variable of that name, or 0. */
sigtau_literal sigtau_find_variable(const sigtau_problem *problem, const char *name);
/* Works as `snprintf` does: copies as much of the name as fits, and returns its whole length. That
 * is 0 for an auxiliary variable, which a reader, `sigtau_define` or `sigtau_integer` added. It
 * takes an integer too. */
size_t sigtau_variable_name(const sigtau_problem *problem, sigtau_literal variable, char *buffer,
                            size_t size);

/* The integer of that name and range, which is added if it is new. The bounds are at most 2^62 in
 * size, and with `low` above `high` there is no solution. It adds auxiliary variables that hold its
 * value, of which a host need know nothing. */
sigtau_status sigtau_integer(sigtau_problem *problem, const char *name, int64_t low, int64_t high,
                             sigtau_literal *integer);
/* The integer of that name, or 0. */
sigtau_literal sigtau_find_integer(const sigtau_problem *problem, const char *name);
/* Gives its bounds and returns 1. It returns 0 if there is no such integer, and for an auxiliary
 * one, which a reader added for a continuous variable: that has a number, and no name. */
int sigtau_integer_range(const sigtau_problem *problem, sigtau_literal integer, int64_t *low,
                         int64_t *high);
/* 1 if a file that was read has a continuous variable of that name, and otherwise 0. The others
 * determine it, so it has no number and takes no value. */
int sigtau_is_continuous(const sigtau_problem *problem, const char *name);

/* ---- Polynomials ----
 *
 * A polynomial is over the variables of one problem. A term is a coefficient times a product of
 * literals and integers, which may come in any order and repeat; with none it is a constant. In
 * each operation the two polynomials may be the same. */

/* The polynomial 0. */
sigtau_status sigtau_poly_new(sigtau_problem *problem, sigtau_poly **poly);
/* Frees it before its problem does. Accepts NULL. */
void sigtau_poly_free(sigtau_poly *poly);

sigtau_status sigtau_poly_add_term(sigtau_poly *poly, int64_t coefficient,
                                   const sigtau_literal *factors, size_t count);
sigtau_status sigtau_poly_add_term_text(sigtau_poly *poly, const char *coefficient,
                                        const sigtau_literal *factors, size_t count);
/* Each adds `count` terms. `factors` holds their products end to end, with a 0 after each. */
sigtau_status sigtau_poly_add_terms(sigtau_poly *poly, const int64_t *coefficients,
                                    const sigtau_literal *factors, size_t count);
sigtau_status sigtau_poly_add_terms_text(sigtau_poly *poly, const char *const *coefficients,
                                         const sigtau_literal *factors, size_t count);
sigtau_status sigtau_poly_add_terms_double(sigtau_poly *poly, const double *coefficients,
                                           const sigtau_literal *factors, size_t count);
/* poly += other, poly *= factor, poly *= other, and poly = poly^exponent. */
sigtau_status sigtau_poly_add(sigtau_poly *poly, const sigtau_poly *other);
sigtau_status sigtau_poly_scale(sigtau_poly *poly, const char *factor);
sigtau_status sigtau_poly_multiply(sigtau_poly *poly, const sigtau_poly *other);
sigtau_status sigtau_poly_power(sigtau_poly *poly, uint64_t exponent);

/* Brings it to its unique multilinear form, and gives the number of terms in that.
 * Flags: SIGTAU_KEEP_NEGATIONS, with which it only merges like terms. */
sigtau_status sigtau_poly_simplify(sigtau_poly *poly, unsigned flags, size_t *terms);
/* Term `index`, from 0, of a polynomial that has not changed since it was simplified. Its factors
 * are literals: an integer is multiplied out into its auxiliary variables. */
sigtau_status sigtau_poly_term(const sigtau_poly *poly, size_t index, const char **coefficient,
                               const sigtau_literal **factors, size_t *count);

/* ---- Objective and constraints ----
 *
 * Each change to a problem, a new variable included, discards its answer. */

typedef enum sigtau_relation {
  SIGTAU_AT_LEAST = 0,
  SIGTAU_AT_MOST = 1,
  SIGTAU_EQUAL = 2,
  SIGTAU_NOT_EQUAL = 3,
  SIGTAU_GREATER = 4,
  SIGTAU_LESS = 5
} sigtau_relation;

/* Each replaces the objective; NULL leaves the problem with none. */
sigtau_status sigtau_minimize(sigtau_problem *problem, const sigtau_poly *objective);
sigtau_status sigtau_maximize(sigtau_problem *problem, const sigtau_poly *objective);
/* Requires `left relation right`. A right side that is no `int64_t` goes to the left. */
sigtau_status sigtau_require(sigtau_problem *problem, const sigtau_poly *left,
                             sigtau_relation relation, int64_t right);
/* Adds an auxiliary variable that is 1 exactly when the comparison holds. Counts stay the same. */
sigtau_status sigtau_define(sigtau_problem *problem, const sigtau_poly *left,
                            sigtau_relation relation, int64_t right, sigtau_literal *variable);
/* Requires at least one of the literals to be true. */
sigtau_status sigtau_add_clause(sigtau_problem *problem, const sigtau_literal *literals,
                                size_t count);
/* Adds `count` constraints. Row i compares the sum of the next `sizes[i]` terms, which are laid out
 * as for `sigtau_poly_add_terms`, with `rights[i]`. `names` may be NULL, and so may each name. */
sigtau_status sigtau_require_rows(sigtau_problem *problem, size_t count, const size_t *sizes,
                                  const double *coefficients, const sigtau_literal *factors,
                                  const sigtau_relation *relations, const double *rights,
                                  const char *const *names);

/* A statement is a constraint as the user sees it, in checks and explanations. Each comparison,
 * clause or row that is required makes one, except that all those between these two calls make one
 * together. Its name may be NULL, is spelled as a variable's is, and need not be unique. */
sigtau_status sigtau_begin_statement(sigtau_problem *problem, const char *name);
sigtau_status sigtau_end_statement(sigtau_problem *problem);
/* Statement `index`, from 0, in the order of stating. With no name of its own it is called
 * "line:12" if it was read, and otherwise by a number that stays its own, as "constraint:3". The
 * line is 0 if it has none. The text is in the formula language, with whole coefficients. */
sigtau_status sigtau_statement(sigtau_problem *problem, size_t index, const char **name,
                               size_t *line, const char **text);

/* A rollback removes the variables, integers and constraints that were added since the last
 * checkpoint, and ends a statement that has begun. A polynomial that mentions any of them becomes
 * 0. There is no checkpoint any more once the problem has changed in any other way, or a start or
 * assumptions have been set. */
sigtau_status sigtau_checkpoint(sigtau_problem *problem);
sigtau_status sigtau_rollback(sigtau_problem *problem);

/* Makes counts weighted: a solution counts as the product of its variables' weights, which are 1
 * until they are set. It takes no integer. This and the next take no auxiliary variable. */
sigtau_status sigtau_set_weights(sigtau_problem *problem, sigtau_literal variable,
                                 const char *when_true, const char *when_false);
/* Makes counts projected: solutions that agree on these variables and integers count once. NULL
 * undoes it. */
sigtau_status sigtau_project(sigtau_problem *problem, const sigtau_literal *variables,
                             size_t count);
/* 1 if counts and samples are over that variable or integer, and otherwise 0. */
int sigtau_is_counted(const sigtau_problem *problem, sigtau_literal variable);

/* ---- Files and text ----
 *
 * Formats have the names that the command's --format takes. With NULL the path's extension decides,
 * and then an input's content; an output is otherwise a formula. The path "-" is standard input or
 * output. A file is replaced whole or not at all. */

/* The problem must be empty. Flags: SIGTAU_MAXIMIZE, SIGTAU_LITERAL, SIGTAU_FRACTIONS. */
sigtau_status sigtau_read_file(sigtau_problem *problem, const char *path, const char *format,
                               unsigned flags);
sigtau_status sigtau_read_text(sigtau_problem *problem, const char *text, const char *format,
                               unsigned flags);
/* Flags: SIGTAU_LINEAR, SIGTAU_HEADER_2024. */
sigtau_status sigtau_write_file(sigtau_problem *problem, const char *path, const char *format,
                                unsigned flags);
sigtau_status sigtau_write_text(sigtau_problem *problem, const char *format, unsigned flags,
                                const char **text);

/* ---- Simplifying ----
 *
 * Like terms merge, and forced and equivalent variables are substituted. The variables, solutions
 * and objective values stay the same. */

/* Simplifies the problem in place. Statements may dissolve into a new one that has no name, so
 * explain before this. Flags: SIGTAU_KEEP_NEGATIONS. */
sigtau_status sigtau_simplify(sigtau_problem *problem, unsigned flags);
/* These two go straight from input to output, which is faster, and a bare expression gives a bare
 * expression. The handle lends its limits and options, and its problem plays no part.
 * Flags: SIGTAU_KEEP_NEGATIONS, and those of reading and of writing. */
sigtau_status sigtau_simplify_file(sigtau_problem *problem, const char *source, const char *format,
                                   const char *target, const char *target_format, unsigned flags);
sigtau_status sigtau_simplify_text(sigtau_problem *problem, const char *source, const char *format,
                                   const char *target_format, unsigned flags, const char **text);

/* ---- Solving and counting ----
 *
 * An assignment is given as literals that are true, or else as variables and integers, each with
 * its value, which for a variable is 0 or 1. Only the second way can speak of integers. */

/* Values that hold in all later solving, explaining, counting and sampling, in place of those
 * assumed before. One that is outside its integer's range leaves no solution. */
sigtau_status sigtau_assume(sigtau_problem *problem, const sigtau_literal *variables,
                            const int64_t *values, size_t count);

/* Finds the optimum, or any solution if there is no objective, among the assignments that make the
 * assumptions true. They hold for this call alone, beside those of `sigtau_assume`. After
 * SIGTAU_STOPPED, and after SIGTAU_NO_MEMORY where it can be kept, the answer has the best solution
 * and bound so far. */
sigtau_status sigtau_solve(sigtau_problem *problem, const sigtau_literal *assumptions,
                           size_t count);
/* Adds the next best solution to the answer, if there is another. The answer must be that of a
 * solve for one solution that neither a limit nor a gap ended. After a failure the answer stands,
 * and the call can be made again. */
sigtau_status sigtau_next_solution(sigtau_problem *problem);
/* An assignment for later solving to start from, which need not be a solution. Variables that it
 * leaves out are 0, and integers are at their lower bounds. NULL removes it. */
sigtau_status sigtau_set_start(sigtau_problem *problem, const sigtau_literal *literals,
                               size_t count);
sigtau_status sigtau_set_start_values(sigtau_problem *problem, const sigtau_literal *variables,
                                      const int64_t *values, size_t count);
/* Evaluates an assignment of all the integers, and all the variables but the auxiliary ones. If it
 * is no solution, the status is SIGTAU_VIOLATED and the message names a statement. Either way it
 * gives the objective's value, or NULL if there is none or an integer is out of its range. */
sigtau_status sigtau_check(sigtau_problem *problem, const sigtau_literal *literals, size_t count,
                           const char **objective);
sigtau_status sigtau_check_values(sigtau_problem *problem, const sigtau_literal *variables,
                                  const int64_t *values, size_t count, const char **objective);
/* Finds any solution, or else statements that cannot all hold under the assumptions, of which none
 * can be dropped. After SIGTAU_STOPPED or SIGTAU_NO_MEMORY the answer may be SIGTAU_UNSATISFIABLE,
 * with the smallest such set so far, from which some perhaps can be. So it may be too if the set
 * has rows from which a reader derived ranges, or that it substituted. See SIGTAU_MINIMAL. */
sigtau_status sigtau_explain(sigtau_problem *problem);
/* Counts the solutions. The answer then says whether there are any, and with SIGTAU_OPTIMA its
 * bound is the optimum. There is never a partial count. Flags: SIGTAU_MARGINALS, SIGTAU_OPTIMA. */
sigtau_status sigtau_count(sigtau_problem *problem, unsigned flags, const char **count);
/* After a count with SIGTAU_MARGINALS: the part of it in which the literal is true. It is NULL for
 * a variable that is auxiliary or projected away. Integers have none. */
sigtau_status sigtau_marginal(sigtau_problem *problem, sigtau_literal literal, const char **count);
/* Draws `count` independent solutions into the answer, each as likely as its weight, which must not
 * be negative. Under a projection only the values that are counted mean anything, and there are no
 * objective values. The option "seed" decides the draws. Flags: SIGTAU_OPTIMA, as for a count. */
sigtau_status sigtau_sample(sigtau_problem *problem, size_t count, unsigned flags);

/* ---- The answer ----
 *
 * It is that of the last solve, explanation, count or sample. It lasts, with all that these
 * functions return, until the next of those or a change to the problem; in the callback, until that
 * returns. */

typedef enum sigtau_verdict {
  SIGTAU_UNKNOWN = 0,
  SIGTAU_SATISFIABLE = 10, /* There is no objective, or a limit or the gap came before the proof. */
  SIGTAU_UNSATISFIABLE = 20,
  SIGTAU_OPTIMAL = 30
} sigtau_verdict;

sigtau_verdict sigtau_answer(const sigtau_problem *problem);
/* How many solutions it holds. Their ranks count from 0, best first unless they are samples. */
size_t sigtau_solutions(const sigtau_problem *problem);
/* A solution's objective value, or NULL if there is no such solution or no objective. */
const char *sigtau_objective(const sigtau_problem *problem, size_t rank);
/* A proven bound that no solution betters, or NULL. */
const char *sigtau_bound(const sigtau_problem *problem);
/* The literal's value in a solution: 1 or 0, or -1 if there is no such solution or literal. */
int sigtau_value(const sigtau_problem *problem, size_t rank, sigtau_literal literal);
/* All the values of a solution, with that of variable v at index v - 1; or NULL. */
const uint8_t *sigtau_values(const sigtau_problem *problem, size_t rank);
/* The values of the integers, with that of i at index i - SIGTAU_FIRST_INTEGER; or NULL. */
const int64_t *sigtau_integer_values(const sigtau_problem *problem, size_t rank);
/* If a solve found SIGTAU_UNSATISFIABLE: assumptions that cannot all be true, perhaps not the
 * fewest. An integer stands for its assumed value. With none, the problem has no solution at all.
 */
const sigtau_literal *sigtau_conflict(const sigtau_problem *problem, size_t *count);
/* If `sigtau_explain` found SIGTAU_UNSATISFIABLE: the indices of its statements, ascending. With
 * none, the assumptions or the ranges of the integers leave no solution by themselves. */
const size_t *sigtau_explanation(const sigtau_problem *problem, size_t *count);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
