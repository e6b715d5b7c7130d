/* The signals that stop a run, and the deadline. Work stops by polling its limits; for work that
 * cannot poll in time, and for GMP, which cannot be unwound, a command may leave last words. */
#ifndef SIGTAU_CLI_SIGNALS_H
#define SIGTAU_CLI_SIGNALS_H

#include "base/context.h"
#include "sigtau.h"

/* From now on a signal interrupts `limits`, which must never go, and a closed pipe is an error.
 * Call it once, from the thread that runs the command. */
void watch_signals(Limits *limits);
/* A signal interrupts this handle too, as does one that has come already. NULL ends that. */
void watch_handle(sigtau_problem *handle);
/* For a process that only works for another, which gets the same signals and then dismisses it. */
void ignore_stopping_signals(void);
/* The first one that has come, or 0. */
int stopping_signal(void);

/* If the command is still at work well after a signal or the deadline, or GMP runs out of memory,
 * `say` is called with the reason, and the process exits with the status that it returns. It runs
 * on any thread, holding the lock below, and must not use GMP. NULL withdraws it. */
void leave_last_words(int (*say)(void *data, Status reason), void *data);
/* Held while changing what the last words use. Until they are withdrawn, the holder must not use
 * GMP. */
void lock_last_words(void);
void unlock_last_words(void);

#endif
