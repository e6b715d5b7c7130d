/* sigtau-mpi: rank 0 is the ordinary command, with the other ranks as its workers. */
#include <stdlib.h>

#include "api/backend.h"
#include "cli/cli.h"
#include "cli/signals.h"
#include "mpi/cluster.h"
#include "mpi/rescue.h"

static Channel channel;

/* A usage error leaves through `exit`, and must not strand the other ranks. */
static void dismiss_ranks(void) {
  for (unsigned rank = 1; rank < channel.ranks; rank++)
    channel_send(&channel, rank, TAG_QUIT, NULL);
  channel_close(&channel);
}

static SolveResult solve_and_rescue(Context *ctx, const Problem *problem,
                                    const SolveRequest *request, void *data) {
  const SolveResult result = cluster_solve(ctx, problem, request, data);
  rescue_long_answer(problem, &result);
  return result;
}

int main(int argc, char **argv) {
  channel = channel_open(&argc, &argv);
  if (channel.rank) {
    /* A launcher kills all the ranks as soon as one ends, and rank 0 has yet to print. */
    ignore_stopping_signals();
    serve_rank_zero(&channel);
    channel_close(&channel);
    return EXIT_DONE;
  }
  if (atexit(dismiss_ranks))
    channel_abort("out of memory");
  const Backend backend = {answer_needs_launcher(argc, argv) ? solve_and_rescue : cluster_solve,
                           cluster_count, cluster_count_optima, &channel};
  return cli_main(argc, argv, channel.ranks > 1 ? &backend : NULL);
}
