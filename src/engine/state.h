/* The engine's data, and what its files share. Nothing outside this folder includes it. */
#ifndef SIGTAU_ENGINE_STATE_H
#define SIGTAU_ENGINE_STATE_H

#include <assert.h>

#include "base/heap.h"
#include "base/options.h"
#include "base/random.h"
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
  unsigned vivified : 1;
  unsigned is_limit : 1;
} Merit;

/* Learned constraints of this glue are kept for good, and of that glue for longer than others. */
enum { PERMANENT_GLUE = 2, LASTING_GLUE = 6 };

/* Lives in an arena of words. The first two literals are watched. */
typedef struct Clause {
  Merit merit;
  uint32_t size;
  uint32_t resume; /* Where the last search for a new watch ended. */
  Lit lits[];
} Clause;

enum { CLAUSE_HEADER = sizeof(Clause) / sizeof(uint32_t) };

typedef struct Watch {
  Lit blocker;     /* While this is true, the clause need not be looked at. */
  uint32_t clause; /* Unused for a binary clause, whose other literal is the blocker. */
} Watch;

/* The clauses to visit when a literal becomes false, the binary ones first. */
typedef struct WatchList {
  uint32_t start; /* Within `pool`. */
  uint32_t binaries;
  uint32_t size;
  uint32_t capacity;
} WatchList;

enum { LEAST_VISIT_TICKS = 16 };

/* A watch that waits for room in the list of its literal. */
typedef struct Move {
  Lit lit;
  Watch watch;
} Move;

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
  uint32_t digest; /* Its place in `digests`, if that entry names it. */
  Merit merit;
} StoredRow;

/* The false summands of a long row, gathered once for all the literals that it has to explain. */
typedef struct Digest {
  uint32_t row;
  uint32_t size;
  size_t first;  /* Within `digested`. */
  int64_t slack; /* At level 0. */
} Digest;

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
  bool is_limit;
} WideRow;

typedef struct Lemma {
  int64_t degree;
  size_t first; /* Within `lemma_summands`. */
  uint32_t size;
  uint32_t level;
} Lemma;

typedef VECTOR(RowWatch) RowWatches;
typedef RowWatches WideWatches;

typedef struct Assigned {
  uint32_t level;
  Reason reason;
} Assigned;

/* What analysis knows of a level, if the stamp is the engine's. */
typedef struct LevelNote {
  uint32_t stamp;
  uint32_t earliest; /* The first position that falsified a literal of the learned clause. */
} LevelNote;

typedef enum Mode {
  MODE_PLAIN,   /* Decides by scores. For cutting planes, and for clients with their own search. */
  MODE_FOCUSED, /* Decides the variable last seen in a conflict, and restarts often: it refutes. */
  MODE_STABLE,  /* Decides by scores and target phases, and seldom restarts: it satisfies. */
  MODES,
} Mode;

typedef struct Link {
  Var older;
  Var newer;
  uint32_t stamp;
} Link;

/* The variables in the order of their last conflicts. All those newer than `next` are assigned. */
typedef struct Queue {
  Link *links;
  Var oldest;
  Var newest;
  Var next;
  uint32_t stamp;
} Queue;

/* Values by variable: IS_TRUE, IS_FALSE, or IS_OPEN for no preference. */
typedef struct Phases {
  int8_t *saved;
  int8_t *target; /* Of the longest trail without a conflict, since the last rephasing. */
  int8_t *guide;  /* The client's. */
  uint32_t target_size;
  bool guided;
  bool frozen; /* Backtracking saves none. */
  int64_t rephasings;
  int64_t conflicts; /* In stable mode, since the last of them. */
} Phases;

/* Moving averages of the glue of learned constraints, over few conflicts and over many. */
typedef struct Restarts {
  double recent_glue;
  double usual_glue;
  int64_t samples;
  int64_t conflicts; /* Since the last restart. */
  uint64_t count;
} Restarts;

/* The calendar of the search by clauses, in its own conflicts and work. */
typedef struct Calendar {
  int64_t conflicts;
  Work work;
  Work first_span; /* The work of the first stay in a mode, which is the unit of the others. */
  Work next_switch;
  int64_t switches;
  int64_t simplifications;
  int64_t last_simplified;
  Work work_simplified;
} Calendar;

typedef VECTOR(uint64_t) Keys;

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
  bool ignores_limits;

  WatchList *watches; /* By literal. */
  VECTOR(Watch) pool;
  VECTOR(Move) moves;
  Indices arena;
  Work visit_ticks; /* For a list or a clause, which is more once they outgrow the caches. */

  RowWatches *row_watches; /* By literal. */
  bool *in_rows;           /* By literal: whether a row has ever watched it. */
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

  Mode mode;
  Heap order; /* Variables by score. In focused mode, open ones may be missing. */
  double bump;
  Queue queue;
  Phases phases;
  Restarts restarts[MODES];
  Calendar calendar;
  Random random;

  /* All the assumptions stand on level 1, so that a backjump leaves them alone. */
  size_t assumed;    /* How many of them hold. */
  bool shared_level; /* Level 1 has several decisions. */

  int64_t conflicts;
  int64_t last_reduction;
  int64_t reductions;
  size_t bytes_kept; /* By the last reduction. */

  uint8_t *marks; /* By variable; all zero between analyses. */
  Indices marked;
  LevelNote *levels;
  uint32_t stamp;
  Lits learned;
  Lits antecedents;
  Lits pending;
  Lits block;
  Keys keys;
  Keys spare_keys;
  VECTOR(Digest) digests; /* They hold while the epoch and the trail's size are these. */
  Summands digested;
  uint32_t digest_epoch;
  size_t digest_trail;
  Draft draft;
  Summands reason_storage;
  Summands storage;

  bool recording;
  LitLists short_clauses;
  const bool *witness;
  ProofLog *proof; /* Or NULL. */
  struct Justifier *justifier;
};

static inline Clause *clause_at(const Engine *engine, uint32_t offset) {
  return (Clause *)(engine->arena.data + offset);
}

static inline uint32_t next_clause(const Engine *engine, uint32_t offset) {
  return offset + CLAUSE_HEADER + clause_at(engine, offset)->size;
}

static inline LitSpan clause_literals(const Clause *clause) {
  return (LitSpan){clause->lits, clause->size};
}

static inline Watch *watches_of(const Engine *engine, Lit lit) {
  return engine->pool.data + engine->watches[lit].start;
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

static inline bool limits_rest(const Engine *engine) {
  return engine->ignores_limits && engine->level_starts.size;
}

static inline bool in_conflict(const Engine *engine) {
  return engine->conflict.kind != REASON_NONE || engine->refuted;
}

/* The marks of analysis. */
enum { UNMARKED, IN_CLAUSE = 1, IMPLIED = 2, NOT_IMPLIED = 4, IN_BLOCK = 8 };

/* `marked` has room for every variable. */
static inline void mark(Engine *engine, Lit lit, uint8_t state) {
  if (!engine->marks[lit_var(lit)])
    engine->marked.data[engine->marked.size++] = lit_var(lit);
  engine->marks[lit_var(lit)] |= state;
}

static inline void unmark_all(Engine *engine) {
  FOR_EACH (var, engine->marked) {
    engine->marks[*var] = UNMARKED;
  }
  engine->marked.size = 0;
}

/* trail.c */
void undo_trail(Engine *engine, uint32_t size);
/* `engine_learn`, in the mode that the engine is in. */
bool learn_from_conflict(Engine *engine, Analysis analysis);

/* watch.c */
void add_watch(Engine *engine, Lit lit, Watch watch);
void watch_binary(Engine *engine, Lit first, Lit second);
void watch_clause(Engine *engine, uint32_t offset);
/* Makes room for the watches of these clauses. */
void expect_clauses(Engine *engine, const LitLists *clauses);
/* Packs the lists, and watches the arena's clauses anew. */
void rewatch_clauses(Engine *engine);

/* clause.c. The first two literals are watched; it returns the clause as the reason of the first.
 */
Reason attach_clause(Engine *engine, LitSpan lits, Merit merit);
/* `engine_add_clause`, for any merit. The literals must lie outside the arena. */
void add_root_clause(Engine *engine, LitSpan clause, Merit merit);
/* Propagates the trail through the clauses, to its end or to a conflict. */
void propagate_clauses(Engine *engine);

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
LitSpan explain_literal(Engine *engine, Lit implied);
static inline LitSpan reason_literals(Engine *engine, Lit implied) {
  const Reason reason = reason_of(engine, implied);
  return reason.kind == REASON_CLAUSE ? clause_literals(clause_at(engine, reason.index))
                                      : explain_literal(engine, implied);
}
void note_use(Engine *engine, Lit implied);
/* The distinct levels of some false literals: call `start_glue`, then add up `new_level`. */
void start_glue(Engine *engine);
bool new_level(Engine *engine, Lit lit);

/* resolution.c. It leaves the first-UIP clause in `engine->learned`. */
typedef enum Resolved { RESOLVED, RESOLVED_NOTHING, MET_A_ROW } Resolved;
Resolved resolve_conflict(Engine *engine, bool through_rows);
/* Minimizes and stores `engine->learned`, whose first literal is the only one of its level. */
void learn_clause(Engine *engine);

/* Checks a derived clause against the witness, and records it for others if it is short. */
void note_derived(Engine *engine, LitSpan clause, unsigned glue);
/* Appends to `engine->learned` the negated decisions behind the conflict, or behind a true literal,
 * the latest first. Returns whether it met a reason that is no clause. */
bool trace_decisions(Engine *engine, Lit implied);

/* shorten.c. It shortens `engine->learned`, puts a literal of the second highest level second, and
 * returns the glue. */
unsigned minimize_learned(Engine *engine);

/* cutting.c. It returns false, with the conflict as it was, if that would take too long. */
bool learn_by_cutting_planes(Engine *engine);

/* decision_order.c */
void enqueue_variable(Engine *engine, Var var);
void set_mode(Engine *engine, Mode mode);
/* Makes the variables on the trail from this position on candidates for decisions again. */
void reopen_variables(Engine *engine, uint32_t position);
/* Favours the marked variables, which a conflict has involved. */
void bump_marked(Engine *engine);
void decay_activities(Engine *engine);
/* Whether the first would be decided before the second. */
bool is_preferred(const Engine *engine, Var first, Var second);
/* Sorts `engine->keys` by their upper halves, ascending. */
void sort_keys(Engine *engine);

/* phases.c */
Lit phase_of(const Engine *engine, Var var);
/* At a conflict in stable mode. */
void note_target(Engine *engine);
void rephase_if_due(Engine *engine);

/* decide.c */
void note_glue(Engine *engine, unsigned glue);

/* reduce.c */
void reduce_if_due(Engine *engine);
/* Frees the clauses that are marked as dropped, unless they are reasons. */
void collect_clauses(Engine *engine);
void collect_rows(Engine *engine);

/* These two start and end at level 0, with everything propagated or the engine refuted. */
void substitute_equivalences(Engine *engine);     /* equivalence.c */
void vivify_clauses(Engine *engine, Work effort); /* vivify.c */

static inline Merit learned_merit(unsigned glue) {
  return (Merit){.glue = MIN(glue, UINT16_MAX), .used = 1, .learned = true};
}

#endif
