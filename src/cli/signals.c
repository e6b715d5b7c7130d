#include "cli/signals.h"

#include <errno.h>
#include <gmp.h>
#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "cli/command.h"

/* How long work gets to stop by itself, which leaves the last words the rest of a second. */
static const double grace_seconds = 0.7;
/* A second Ctrl-C after this long ends the process at once. One that comes sooner is an echo: both
 * the terminal and a wrapper such as `timeout` send it. */
static const double echo_seconds = 1;
/* A command with no last words may be waiting for a pipe. A signal that is otherwise ignored ends
 * that wait, and the command then polls its limits. */
enum { NUDGE = SIGURG };
static const double nudge_seconds = 0.05;

/* `mpirun` passes SIGUSR1 on to the ranks, and does not kill them after it. */
static const int stopping_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGXCPU, SIGUSR1};

/* Signals and GMP's allocators belong to the process, so this state does too. */
static struct {
  Limits *limits;
  sigtau_problem *_Atomic handle;
  _Atomic double first_signal;
  atomic_int first_number;
  double deadline;
  sem_t signalled;
  pthread_mutex_t lock;
  int (*_Atomic say)(void *data, Status reason);
  void *data;
  pthread_t command_thread;
} process = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void on_signal(int number) {
  const int saved_errno = errno;
  const double now = clock_seconds();
  if (process.first_signal == 0) {
    process.first_signal = now;
    process.first_number = number;
  } else if (number == SIGINT && now > process.first_signal + echo_seconds) {
    (void)signal(SIGINT, SIG_DFL);
    (void)raise(SIGINT);
  }
  process.limits->interrupted = true;
  sigtau_interrupt(process.handle);
  sem_post(&process.signalled);
  errno = saved_errno;
}

static void on_nudge(int number) {
  (void)number;
}

/* Returns only if there are none. */
static void say_last_words(Status reason) {
  if (!process.say)
    return;
  lock_last_words();
  if (process.say)
    _exit(process.say(process.data, reason));
  unlock_last_words();
}

static void *checked(void *memory) {
  if (memory)
    return memory;
  say_last_words(STATUS_MEMORY);
  (void)fputs("sigtau: out of memory\n", stderr);
  _exit(EXIT_FAILED);
}

static void *gmp_allocate(size_t size) {
  return checked(malloc(size));
}

static void *gmp_reallocate(void *memory, size_t old_size, size_t size) {
  (void)old_size;
  return checked(realloc(memory, size));
}

void watch_handle(sigtau_problem *handle) {
  process.handle = handle;
  if (process.first_signal != 0)
    sigtau_interrupt(handle);
}

/* Returns whether a signal came within that time. */
static bool wait_for_signal(double seconds) {
  const double nanoseconds_per_second = 1e9;
  struct timespec until;
  clock_gettime(CLOCK_REALTIME, &until);
  const double end = (double)until.tv_nsec / nanoseconds_per_second + seconds;
  until.tv_sec += (time_t)end;
  until.tv_nsec = (long)((end - floor(end)) * nanoseconds_per_second);
  return sem_timedwait(&process.signalled, &until) == 0;
}

static void *watchdog(void *unused) {
  /* The semaphore waits by the calendar, which may be set meanwhile, so naps stay short. */
  const double longest_nap = 10;
  double end = process.deadline > 0 ? process.deadline + grace_seconds : INFINITY;
  while (clock_seconds() < end)
    if (wait_for_signal(fmax(0, fmin(end - clock_seconds(), longest_nap))))
      end = fmin(end, process.first_signal + grace_seconds);
  do {
    say_last_words(STATUS_STOPPED);
    wait_for_signal(nudge_seconds);
  } while (pthread_kill(process.command_thread, NUDGE) == 0);
  return unused;
}

/* Without a watchdog the limits still act, by polling, so failure here is no error. */
static void start_watchdog(void) {
  enum { STACK_SIZE = 256 * 1024 };
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0)
    return;
  pthread_attr_setstacksize(&attributes, STACK_SIZE);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_t thread;
  (void)pthread_create(&thread, &attributes, watchdog, NULL);
  pthread_attr_destroy(&attributes);
}

static bool runs_under_nohup(void) {
  struct sigaction inherited;
  return sigaction(SIGHUP, NULL, &inherited) == 0 && inherited.sa_handler == SIG_IGN;
}

void watch_signals(Limits *limits) {
  process.limits = limits;
  process.deadline = limits->deadline;
  process.command_thread = pthread_self();
  sem_init(&process.signalled, 0, 0);
  struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
  sigemptyset(&action.sa_mask);
  for (size_t i = 0; i < LENGTH(stopping_signals); i++)
    if (stopping_signals[i] != SIGHUP || !runs_under_nohup())
      sigaction(stopping_signals[i], &action, NULL);
  action.sa_handler = on_nudge;
  action.sa_flags = 0;
  sigaction(NUDGE, &action, NULL);
  (void)signal(SIGPIPE, SIG_IGN);
  (void)signal(SIGXFSZ, SIG_IGN);
  mp_set_memory_functions(gmp_allocate, gmp_reallocate, NULL);
  start_watchdog();
}

void ignore_stopping_signals(void) {
  for (size_t i = 0; i < LENGTH(stopping_signals); i++)
    if (stopping_signals[i] != SIGXCPU)
      (void)signal(stopping_signals[i], SIG_IGN);
}

int stopping_signal(void) {
  return process.first_number;
}

void leave_last_words(int (*say)(void *data, Status reason), void *data) {
  lock_last_words();
  process.say = say;
  process.data = data;
  unlock_last_words();
}

void lock_last_words(void) {
  pthread_mutex_lock(&process.lock);
}

void unlock_last_words(void) {
  pthread_mutex_unlock(&process.lock);
}
