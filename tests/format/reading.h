/* What the readers' tests share: texts are read, solved by enumeration, and summed up in words. */
#ifndef SIGTAU_TESTS_FORMAT_READING_H
#define SIGTAU_TESTS_FORMAT_READING_H

#include "format/format.h"
#include "support/oracle.h"

/* `3 solutions, best -2.5`, or the message of the failure; then ` | ` and each warning. The input
 * is read whole and a few bytes at a time, and must give the same. */
const char *outcome_of_bytes(Context *ctx, const char *name, const char *bytes, size_t length);
const char *outcome(Context *ctx, const char *name, const char *text);
Problem *problem_from(Context *ctx, const char *name, const char *text);
/* The `v` lines of the assignment in which just the first variable is true. */
const char *first_answer(Context *ctx, const Problem *problem);
/* Collects this task's warnings from now on, each after ` | `. */
Output *collect_warnings(Context *ctx);

/* These two expect `ctx`, and FILE_NAME, whose extension gives the format. */
#define READS(text, expected) CHECK_TEXT(outcome(ctx, FILE_NAME, (text)), (expected))
#define SAYS(text, part) CHECK_CONTAINS(outcome(ctx, FILE_NAME, (text)), (part))

#endif
