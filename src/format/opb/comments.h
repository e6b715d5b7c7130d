/* What the comments of an OPB file say: the header, SCIP's scale and offset, and the names that
 * our own writer gives to constraints. Weights and projections, which other tools put there, are
 * not read, and get a warning. */
#ifndef SIGTAU_FORMAT_OPB_COMMENTS_H
#define SIGTAU_FORMAT_OPB_COMMENTS_H

#include "io/scan.h"
#include "model/shared_origins.h"

typedef struct OpbComments {
  Context *ctx;
  Stream *stream;
  Problem *problem;

  uint64_t declared_variables;
  uint64_t declared_constraints;
  Position header;

  Origin next_origin; /* Of the next constraint, if a comment has named it. */
  SharedOrigins named;
  Text quoted;
  unsigned cautioned; /* A bit for each kind of comment that has had its warning. */
} OpbComments;

/* Reads blank lines and comments, and returns the next character. Only those `at_start` of the
 * file can be a header. */
int read_opb_comments(OpbComments *comments, bool at_start);

#endif
