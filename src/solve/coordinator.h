/* The coordinator: it decides who works on what, and adds up the reports (`protocol.h`).
 *
 * It never blocks and knows nothing of threads or ranks. A crew calls it for one worker at a time.
 * Workers go round the parts, smallest first, with visits that double in length. Once every open
 * piece has a worker, the others run twins, and take any cube that is given away. */
#ifndef SIGTAU_SOLVE_COORDINATOR_H
#define SIGTAU_SOLVE_COORDINATOR_H

#include "solve/protocol.h"
#include "solve/tally.h"

typedef struct Coordinator Coordinator;

/* Where the workers run. */
typedef struct Crew {
  unsigned workers;
  /* Returns when the coordinator is done, and fails at a limit. It calls `coordinator_tell` on the
   * caller's thread whenever there is news, and now and then. */
  void (*run)(Context *ctx, const struct Crew *crew, Coordinator *coordinator);
  void *data;
} Crew;

/* It is done when the record is final, or the workers have reported `effort`. */
Coordinator *coordinator_new(Context *ctx, Tally *tally, unsigned workers, Work effort);
bool coordinator_is_done(const Coordinator *coordinator);

/* Returns false if there is nothing for the worker to do just now. */
bool coordinator_order(Coordinator *coordinator, unsigned worker, Orders *orders);
/* Returns whether there is news for the caller. Fails if no method can finish a piece. */
bool coordinator_accept(Coordinator *coordinator, unsigned worker, const Report *report);
void coordinator_tell(Coordinator *coordinator);

/* As many threads as the options ask for. */
Crew thread_crew(const Context *ctx);

#endif
