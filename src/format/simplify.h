/* Simplification as users see it: the same variables, solutions and objective values, in fewer and
 * plainer terms. With the option `hashing` off, terms are merged by Algorithm A. */
#ifndef SIGTAU_FORMAT_SIMPLIFY_H
#define SIGTAU_FORMAT_SIMPLIFY_H

#include "format/format.h"

typedef struct SimplifyReport {
  uint64_t terms_in;     /* As the input spells them. */
  uint64_t terms_merged; /* All that were made on the way. */
  uint64_t terms_out;
  uint64_t fixed;      /* Variables found to have one value, */
  uint64_t equivalent; /* and found to follow another. */
} SimplifyReport;

/* All zeros is the default. */
typedef struct SimplifySettings {
  bool keep_negations;
  size_t max_terms; /* 0 allows DEFAULT_MAX_TERMS more than the input has. */
  /* Called, if set, after every few thousand terms, with the counts so far. */
  void (*on_progress)(void *data, const SimplifyReport *report);
  void *progress_data;
} SimplifySettings;

/* A new problem in a child of `parent`, in which variables keep their numbers and names. Forced and
 * equivalent variables occur only in the terms of F that say what they are. */
Problem *simplify_whole(Context *parent, const Problem *problem, const SimplifySettings *settings,
                        SimplifyReport *report);
/* Reads the stream, and writes it simplified, without committing. As a formula, a bare
 * expression gives a bare expression, and no problem is built for it. */
void simplify_stream(Context *ctx, Stream *stream, const ReadSettings *read, Output *output,
                     const WriteSettings *write, const SimplifySettings *settings,
                     SimplifyReport *report);

#endif
