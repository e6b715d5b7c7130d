#include "solve/coordinator.h"

#include "base/options.h"
#include "count/cubes.h"

#define NONE (TWIN - 1)
/* A first visit lasts this long, beyond some passes over the part, once it has a solution. */
#define FIRST_VISIT (2 * MILLISECOND)
enum { VISIT_TICKS_PER_ITEM = 500, PATIENCE_WITHOUT_SOLUTION = 16 };
/* How far a worker looks down the queue for a piece whose state it may still hold. */
enum { LOOKAHEAD = 32 };
/* The clauses that wait for one worker hold at most this many literals. */
enum { INBOX_LITERALS = 1 << 16 };

/* The root of part i is piece i. */
typedef struct Piece {
  uint32_t part;
  uint32_t next; /* The part's open pieces form a list. */
  Lits cube;
  uint32_t method;
  Int bound;
  bool closed;
  Division division; /* Of a root. */
  uint32_t owner;    /* The last worker on it, or NONE. */
  Work work;
  Work visit_end;
} Piece;

typedef struct Seat {
  uint32_t part;  /* Or NONE, if the worker is idle. */
  uint32_t piece; /* Or TWIN. */
  bool on_whole;  /* It works on the part itself, not on a restriction to a cube. */
  uint64_t version_seen;
  bool no_twins; /* It could not run one. */
  LitLists inbox;
} Seat;

struct Coordinator {
  Context *ctx;
  Tally *tally;
  Work effort; /* Still to be spent. */
  VECTOR(Seat) seats;
  VECTOR(Piece) pieces;
  uint32_t *first_piece; /* By part. */
  Indices queue;         /* From `head` on: the pieces that no worker is on. */
  size_t head;
  uint32_t largest_open; /* No later part is open. */
};

static const Account *account_of(const Coordinator *coordinator, uint32_t part) {
  return &coordinator->tally->accounts.data[part];
}

static void add_piece(Coordinator *coordinator, Piece piece) {
  const uint32_t number = (uint32_t)coordinator->pieces.size;
  piece.next = coordinator->first_piece[piece.part];
  piece.owner = NONE;
  PUSH(coordinator->ctx, coordinator->pieces, piece);
  PUSH(coordinator->ctx, coordinator->queue, number);
  coordinator->first_piece[piece.part] = number;
}

Coordinator *coordinator_new(Context *ctx, Tally *tally, unsigned workers, Work effort) {
  Coordinator *coordinator = NEW(ctx, Coordinator);
  *coordinator = (Coordinator){.ctx = ctx,
                               .tally = tally,
                               .effort = effort,
                               .first_piece = NEW_ARRAY(ctx, uint32_t, tally->accounts.size)};
  for (unsigned worker = 0; worker < workers; worker++)
    PUSH(ctx, coordinator->seats, (Seat){.part = NONE});
  for (uint32_t part = 0; part < tally->accounts.size; part++) {
    const Incumbent *best = account_of(coordinator, part)->best;
    const Work visit = FIRST_VISIT + VISIT_TICKS_PER_ITEM * (Work)problem_size(best->problem);
    coordinator->first_piece[part] = NONE;
    coordinator->largest_open = part;
    add_piece(coordinator,
              (Piece){.part = part, .bound = int_copy(ctx, best->bound), .visit_end = visit});
  }
  return coordinator;
}

bool coordinator_is_done(const Coordinator *coordinator) {
  const Record *record = coordinator->tally->record;
  const bool *tireless = record->request->tireless;
  return record_is_final(record) || (coordinator->effort <= 0 && !(tireless && *tireless));
}

void coordinator_tell(Coordinator *coordinator) {
  record_tell(coordinator->tally->record);
}

/* Who works on what */

static bool is_open(const Coordinator *coordinator, uint32_t piece) {
  const Piece *found = &coordinator->pieces.data[piece];
  return !found->closed && !account_of(coordinator, found->part)->closed;
}

static bool holds_piece(const Coordinator *coordinator, const Seat *seat) {
  return seat->part != NONE && seat->piece != TWIN && is_open(coordinator, seat->piece);
}

/* Which pieces a worker will take. Another worker's has to start afresh. */
typedef enum Choice { OWN_ROOT, OWN_PIECE, ANY_PIECE } Choice;

static bool is_acceptable(const Piece *piece, unsigned worker, Choice choice) {
  const bool own = piece->owner == worker || piece->owner == NONE;
  return choice == ANY_PIECE || (own && (choice == OWN_PIECE || !piece->cube.size));
}

/* Takes a piece off the queue, or returns NONE. */
static uint32_t dequeue(Coordinator *coordinator, unsigned worker, Choice choice) {
  Indices *queue = &coordinator->queue;
  while (coordinator->head < queue->size && !is_open(coordinator, queue->data[coordinator->head]))
    coordinator->head++;
  const size_t end = MIN(queue->size, coordinator->head + LOOKAHEAD);
  for (size_t i = coordinator->head; i < end; i++) {
    const uint32_t piece = queue->data[i];
    if (is_open(coordinator, piece) &&
        is_acceptable(&coordinator->pieces.data[piece], worker, choice)) {
      queue->data[i] = queue->data[coordinator->head++];
      coordinator->pieces.data[piece].owner = worker;
      return piece;
    }
  }
  return NONE;
}

/* Only roots take turns: a cube is part of a proof, and any order finishes that. */
static uint32_t continue_or_rotate(Coordinator *coordinator, unsigned worker, uint32_t current) {
  Piece *piece = &coordinator->pieces.data[current];
  const bool solved = account_of(coordinator, piece->part)->best->found;
  if (piece->cube.size || coordinator->tally->open == 1 ||
      piece->work < piece->visit_end * (solved ? 1 : PATIENCE_WITHOUT_SOLUTION))
    return current;
  const uint32_t next = dequeue(coordinator, worker, OWN_ROOT);
  if (next == NONE)
    return current;
  piece->visit_end = 2 * piece->work;
  PUSH(coordinator->ctx, coordinator->queue, current);
  return next;
}

/* Returns false if the worker is to be idle. */
static bool assign(Coordinator *coordinator, unsigned worker) {
  Seat *seat = &coordinator->seats.data[worker];
  uint32_t piece = holds_piece(coordinator, seat)
                       ? continue_or_rotate(coordinator, worker, seat->piece)
                       : dequeue(coordinator, worker, OWN_PIECE);
  if (piece == NONE)
    piece = dequeue(coordinator, worker, ANY_PIECE);
  while (coordinator->largest_open && account_of(coordinator, coordinator->largest_open)->closed)
    coordinator->largest_open--;
  uint32_t part = seat->no_twins ? NONE : coordinator->largest_open;
  bool on_whole = part != NONE;
  if (piece == NONE) {
    piece = TWIN;
  } else {
    const Piece *found = &coordinator->pieces.data[piece];
    part = found->part;
    on_whole = !needs_restriction(SPAN(found->cube), found->method);
  }
  if (part != seat->part || !on_whole || !seat->on_whole)
    lists_truncate(&seat->inbox, 0);
  if (part != seat->part || piece != seat->piece)
    seat->version_seen = 0;
  seat->part = part;
  seat->piece = piece;
  seat->on_whole = on_whole;
  return part != NONE;
}

/* While any worker is on a cube, one more is kept ready, so that none has to wait for its next. */
static bool wants_cube(const Coordinator *coordinator, const Piece *piece) {
  const Options *options = coordinator->ctx->options;
  size_t hungry = 0;
  bool dividing = false;
  FOR_EACH (seat, coordinator->seats) {
    const bool holds = holds_piece(coordinator, seat);
    hungry += !holds;
    dividing |= holds && seat->on_whole && coordinator->pieces.data[seat->piece].cube.size;
  }
  return options->splitting && hungry + dividing > coordinator->queue.size - coordinator->head &&
         piece->work >= options->split_after * MICROSECOND;
}

static bool are_together(const Seat *seat, const Seat *other) {
  return seat != other && seat->part == other->part && seat->on_whole && other->on_whole;
}

static void copy_lists(Context *ctx, LitLists *to, const LitLists *from) {
  for (size_t i = 0; i < lists_size(from); i++)
    lists_push(ctx, to, lists_at(from, i));
}

bool coordinator_order(Coordinator *coordinator, unsigned worker, Orders *orders) {
  if (!assign(coordinator, worker))
    return false;
  Seat *seat = &coordinator->seats.data[worker];
  const Incumbent *best = account_of(coordinator, seat->part)->best;
  orders->part = seat->part;
  orders->piece = seat->piece;
  orders->problem = best->problem;
  orders->cube.size = 0;
  orders->split = false;
  if (seat->piece != TWIN) {
    const Piece *piece = &coordinator->pieces.data[seat->piece];
    APPEND(orders->ctx, orders->cube, piece->cube.data, piece->cube.size);
    orders->method = piece->method;
    orders->split = wants_cube(coordinator, piece);
  }
  orders->has_cutoff = best->has_cutoff;
  int_set(orders->ctx, &orders->cutoff, best->cutoff);
  orders->solution.size = 0;
  if (best->found && seat->version_seen != best->version)
    APPEND(orders->ctx, orders->solution, best->values, best->problem->variables);
  seat->version_seen = best->version;
  orders->division = coordinator->pieces.data[seat->part].division;
  orders->company = false;
  FOR_EACH (other, coordinator->seats)
    orders->company |= are_together(seat, other);
  lists_truncate(&orders->clauses, 0);
  copy_lists(orders->ctx, &orders->clauses, &seat->inbox);
  lists_truncate(&seat->inbox, 0);
  return true;
}

/* Reports */

static void update_piece(Coordinator *coordinator, uint32_t number, const Report *report) {
  Context *ctx = coordinator->ctx;
  Piece *piece = &coordinator->pieces.data[number];
  piece->work += report->work;
  piece->division = report->division;
  piece->closed = report->rest.finished;
  if (piece->closed) {
    if (piece->cube.size)
      note_closed_cube(ctx->statistics, piece->work);
    RELEASE(piece->cube);
    return;
  }
  if (int_compare(report->rest.bound, piece->bound) > 0)
    int_set(ctx, &piece->bound, report->rest.bound);
  if (report->cube.size) {
    Piece given = {piece->part, .method = report->method, .bound = int_copy(ctx, piece->bound)};
    APPEND(ctx, given.cube, report->cube.data, report->cube.size);
    add_piece(coordinator, given);
    ctx->statistics->cubes++;
  }
}

/* The bound of a part is the least of its open pieces'. */
static void update_part(Coordinator *coordinator, uint32_t part) {
  const Piece *least = NULL;
  for (uint32_t *link = &coordinator->first_piece[part]; *link != NONE;) {
    Piece *piece = &coordinator->pieces.data[*link];
    if (piece->closed) {
      *link = piece->next;
      continue;
    }
    if (!least || int_compare(piece->bound, least->bound) < 0)
      least = piece;
    link = &piece->next;
  }
  if (least)
    tally_raise_bound(coordinator->tally, part, least->bound);
  if (!least || incumbent_is_closed(account_of(coordinator, part)->best))
    tally_close(coordinator->tally, part);
}

static void pass_clauses_on(Coordinator *coordinator, const Seat *seat, const LitLists *clauses) {
  FOR_EACH (other, coordinator->seats)
    if (are_together(seat, other) && other->inbox.lits.size < INBOX_LITERALS)
      copy_lists(coordinator->ctx, &other->inbox, clauses);
  coordinator->ctx->statistics->shared_clauses += (int64_t)lists_size(clauses);
}

static void accept_findings(Coordinator *coordinator, Seat *seat, const Report *report) {
  Tally *tally = coordinator->tally;
  const Incumbent *best = account_of(coordinator, seat->part)->best;
  if (report->solution.size) {
    const uint64_t before = best->version;
    tally_offer(tally, seat->part, report->solution.data);
    if (best->version != before)
      seat->version_seen = best->version;
  }
  if (seat->on_whole && report->whole.finished) {
    tally_close(tally, seat->part);
    return;
  }
  if (seat->on_whole)
    tally_raise_bound(tally, seat->part, report->whole.bound);
  if (seat->piece != TWIN)
    update_piece(coordinator, seat->piece, report);
  update_part(coordinator, seat->part);
  pass_clauses_on(coordinator, seat, &report->clauses);
}

bool coordinator_accept(Coordinator *coordinator, unsigned worker, const Report *report) {
  Context *ctx = coordinator->ctx;
  Seat *seat = &coordinator->seats.data[worker];
  suspend_limits(ctx);
  coordinator->effort -= report->work;
  const bool open = !account_of(coordinator, report->part)->closed;
  if (open && report->aside)
    tally_offer(coordinator->tally, report->part, report->solution.data);
  else if (open)
    accept_findings(coordinator, seat, report);
  tally_post(coordinator->tally, report->work);
  resume_limits(ctx);
  if (report->stuck && holds_piece(coordinator, seat))
    fail(ctx, STATUS_MEMORY, "no method can go on within the memory");
  seat->no_twins |= report->stuck;
  return coordinator->tally->record->news.size;
}
