/* Lines on how a long call goes, for the host's callback. */
#ifndef SIGTAU_API_LOG_H
#define SIGTAU_API_LOG_H

#include "api/handle.h"

/* Writes a few words on the state of the work, as `snprintf` does. It must not fail. */
typedef void Describe(char *line, size_t size, const sigtau_problem *handle, const void *data);

/* Logs now and then until the call ends. `ctx` is the call's, and `data` must last as long. */
void start_log(Context *ctx, sigtau_problem *handle, Describe *describe, const void *data);

#endif
