/* VeriPB's `z ==> C`, `z <== C` and `z <==> C`, restated as plain rows with no new variables. */
#ifndef SIGTAU_FORMAT_OPB_REIFICATION_H
#define SIGTAU_FORMAT_OPB_REIFICATION_H

#include "format/sketch.h"

typedef struct Reification {
  Lits literals;   /* Their conjunction */
  bool implies;    /* implies the statement, */
  bool is_implied; /* or is implied by it, or both. */
} Reification;

/* Reads one of the three arrows, if it comes next. */
bool accept_arrow(Stream *stream, Reification *reification);
/* The statement's terms are in the sketch, but it is not. */
void add_reified(Sketch *sketch, const Reification *reification, Statement statement);

#endif
