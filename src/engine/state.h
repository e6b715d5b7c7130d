/* The engine's data, and what its files share. Nothing outside this folder includes it. */
#ifndef SIGTAU_ENGINE_STATE_H
#define SIGTAU_ENGINE_STATE_H

#include <assert.h>

#include "base/heap.h"
#include "base/options.h"
#include "engine/learning.h"

typedef enum ReasonKind {
  REASON_NONE,   /* A decision, or a fact of level 0. */
  REASON_BINARY, /* `index` is the clause's other literal. */
  REASON_CLAUSE,
  REASON_ROW,
  REASON_WIDE,
  REASON_LEMMA,
} ReasonKind;

typedef struct Reason {
  ReasonKind kind;
  uint32_t index;
} Reason;

/* What decides whether a learned constraint is kept. */
typedef struct Merit {
  unsigned glue : 16; /* Decision levels among its false literals. */
  unsigned used : 2;  /* Set by conflict analysis, and counted down by each reduction. */
  unsigned learned : 1;
  unsigned dropped : 1;
} Merit;

/* Lives in an arena of words. The first two literals are watched. */
typedef struct Clause {
  Merit merit;
  uint32_t size;
  uint32_t resume; /* Where the last search for a new watch ended. */
  Lit lits[];
} Clause;

enum { CLAUSE_HEADER = sizeof(Clause) / sizeof(uint32_t) };

typedef struct ClauseWatch {
  Lit blocker; /* While this is true, the clause need not be looked at. */
  uint32_t clause;
} ClauseWatch;

/* An inequality with its largest coefficients first. Its *surplus* is the total of the watched
 * literals that are not false, less the degree and the largest coefficient. Either the surplus is
 * not negative, so that nothing is implied, or every literal that is not false is watched. */
typedef struct StoredRow {
  int64_t degree;
  size_t first; /* Within `summands` and `watched`. */
  uint32_t size;
  uint32_t resume;  /* Where the last search for new watches ended. */
  uint32_t settled; /* The summands before this are assigned, if `epoch` is the engine's. */
  uint32_t epoch;
  Merit merit;
} StoredRow;

/* The `place` of a row that counts: it watches all its literals for good. */
#define COUNTING UINT32_MAX

typedef struct RowWatch {
  uint32_t row;
  int32_t coef;
  uint32_t place;
} RowWatch;

/* A constraint with a coefficient past NARROW_MAX, largest first. It propagates by counting, and
 * explains itself by narrow consequences. */
typedef struct WideRow {
  Addends addends;
  Int degree;
  Int slack;
} WideRow;

typedef struct Lemma {
  int64_t degree;
  size_t first; /* Within `lemma_summands`. */
  uint32_t size;
  uint32_t level;
} Lemma;

/* What to visit when a literal becomes false. */
typedef struct Watches {
  Lits implied;
  VECTOR(ClauseWatch) clauses;
  VECTOR(RowWatch) rows;
} Watches;

typedef VECTOR(RowWatch) WideWatches;

typedef struct Assigned {
  uint32_t level;
  Reason reason;
} Assigned;

/* A moving average of the glue of learned constraints, over few conflicts and over many. */
typedef struct Restarts {
  double recent_glue;
  double usual_glue;
  int64_t conflicts; /* Since the last restart. */
  uint64_t count;
} Restarts;

struct Engine {
  Context *ctx;
  Var variables;
  Var capacity;

  int8_t *values;      /* By literal. */
  uint32_t *falsified; /* By literal: the trail position that made it false, or NEVER. */
  Assigned *assigned;  /* By variable. */
  Lits trail;
  Indices level_starts;
  uint32_t clauses_done; /* The trail is propagated up to here through clauses, */
  uint32_t rows_done;    /* and up to here through rows. */
  uint32_t epoch;        /* Rises with each backtrack. */
  Reason conflict;
  Lit conflict_lit; /* The first literal of a binary conflict. */
  bool refuted;

  Watches *watches; /* By literal. */
  Indices arena;
  VECTOR(StoredRow) rows;
  VECTOR(int64_t) surpluses; /* By row. */
  Indices free_rows;
  Summands summands;
  VECTOR(bool) watched;
  size_t dropped_summands;
  VECTOR(WideRow) wide_rows;
  VECTOR(WideWatches) wide_watches; /* By literal, as far as any has some. */
  VECTOR(Lemma) lemmas;
  Summands lemma_summands;

  /* What `engine_learn_in_place` could not apply where it belongs. */
  Lits late_units;
  Lits late_clause;
  Reason late_reason;

  Heap order; /* Variables by activity. */
  double bump;
  bool *phases;
  Restarts restarts;
  uint32_t assumed_levels;
  int64_t conflicts;
  int64_t last_reduction;
  int64_t reductions;
  size_t bytes_kept; /* By the last reduction. */

  uint8_t *marks; /* By variable; all zero between analyses. */
  Indices marked;
  uint32_t *level_stamps;
  uint32_t stamp;
  Lits learned;
  Lits antecedents;
  Lits pending;
  Draft draft;
  Summands reason_storage;
  Summands storage;

  bool recording;
  LitLists short_clauses;
  const bool *witness;
};

static inline Clause *clause_at(const Engine *engine, uint32_t offset) {
  return (Clause *)(engine->arena.data + offset);
}

static inline Inequality row_inequality(const Engine *engine, const StoredRow *row) {
  return (Inequality){engine->summands.data + row->first, row->size, row->degree};
}

static inline uint32_t level_of(const Engine *engine, Lit lit) {
  return engine->assigned[lit_var(lit)].level;
}

/* The reason of a true literal, or with NO_LIT the conflict. */
static inline Reason reason_of(const Engine *engine, Lit implied) {
  return implied == NO_LIT ? engine->conflict : engine->assigned[lit_var(implied)].reason;
}

static inline bool is_clause(Reason reason) {
  return reason.kind == REASON_BINARY || reason.kind == REASON_CLAUSE;
}

static inline void assign(Engine *engine, Lit lit, Reason reason) {
  assert(engine->values[lit] == IS_OPEN);
  engine->values[lit] = IS_TRUE;
  engine->values[lit_not(lit)] = IS_FALSE;
  engine->falsified[lit_not(lit)] = (uint32_t)engine->trail.size;
  engine->assigned[lit_var(lit)] = (Assigned){(uint32_t)engine->level_starts.size, reason};
  engine->trail.data[engine->trail.size++] = lit;
}

static inline bool in_conflict(const Engine *engine) {
  return engine->conflict.kind != REASON_NONE || engine->refuted;
}

/* engine.c */
void undo_trail(Engine *engine, uint32_t size);

/* clause.c. The first two literals are watched; it returns the clause as the reason of the first.
 */
Reason attach_clause(Engine *engine, LitSpan lits, Merit merit);

void propagate_clauses(Engine *engine, Lit false_lit);

/* row.c. It attaches `engine->draft`, saturated and narrow, and applies it at this level. */
uint32_t attach_row(Engine *engine, Merit merit);
void drop_row(Engine *engine, uint32_t index);
void propagate_rows(Engine *engine, Lit false_lit);

/* wide.c */
uint32_t attach_wide_row(Engine *engine, Addends addends, Int degree);
void drop_wide_row(Engine *engine, uint32_t index);
void propagate_wide_rows(Engine *engine, Lit false_lit);
void restore_wide_rows(Engine *engine, Lit false_lit);
Inequality explain_wide_row(Engine *engine, uint32_t index, Lit implied);

/* reason.c. `implied` is the true literal to explain, or NO_LIT for the conflict. Each result is
 * valid until the next call. */
Inequality reason_inequality(Engine *engine, Lit implied);
/* False literals that force it, perhaps with `implied` itself among them. */
LitSpan reason_literals(Engine *engine, Lit implied);
void note_use(Engine *engine, Lit implied);
/* The distinct levels of some false literals: call `start_glue`, then add up `new_level`. */
void start_glue(Engine *engine);
bool new_level(Engine *engine, Lit lit);
unsigned glue_of(Engine *engine, LitSpan lits);

/* resolution.c. It leaves the first-UIP clause in `engine->learned`. */
typedef enum Resolved { RESOLVED, RESOLVED_NOTHING, MET_A_ROW } Resolved;
Resolved resolve_conflict(Engine *engine, bool through_rows);
/* Minimizes and stores `engine->learned`, whose first literal is the only one of its level. */
void learn_clause(Engine *engine);

/* cutting.c */
void learn_by_cutting_planes(Engine *engine);

/* decide.c */
void note_glue(Engine *engine, unsigned glue);
void decay_activities(Engine *engine);

/* reduce.c */
void reduce_if_due(Engine *engine);
void collect_rows(Engine *engine);

static inline Merit learned_merit(unsigned glue) {
  return (Merit){.glue = MIN(glue, UINT16_MAX), .used = 1, .learned = true};
}

#endif
