/* A context is a region of memory, and the way to the task that works in it.
 *
 * Every allocation belongs to a context and goes when the context does, so modules need no
 * destructors: they work in a child context, which is freed whole. That makes it safe to leave any
 * computation at any point. Bad input, exhausted memory and a reached limit all call `fail`, which
 * jumps to the innermost `attempt`; the code in between checks for none of them.
 *
 * A root context and its descendants form one task, which one thread uses at a time. Other threads
 * may read what it holds, but never allocate or free in it. */
#ifndef SIGTAU_BASE_CONTEXT_H
#define SIGTAU_BASE_CONTEXT_H

#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define SWAP(a, b)           \
  do {                       \
    __auto_type held_ = (a); \
    (a) = (b);               \
    (b) = held_;             \
  } while (0)

typedef enum Status {
  STATUS_OK,
  STATUS_INPUT,     /* The input is malformed, or asks for what cannot be done. */
  STATUS_IO,        /* A file could not be read or written. */
  STATUS_TOO_LARGE, /* A stated limit on size would be passed. */
  STATUS_MEMORY,    /* An allocation failed, or would pass the memory limit. */
  STATUS_STOPPED,   /* The deadline passed, or an interrupt came. */
  STATUS_INTERNAL,  /* A self-check failed. */
} Status;

/* What the tasks of one run share. All zeros means no limit. */
typedef struct Limits {
  double deadline; /* On the scale of `clock_seconds`. */
  size_t memory;   /* Bytes, over all the tasks. */
  atomic_bool interrupted;
  atomic_size_t used; /* Follows each task's use in steps, so it lags a little. */
  atomic_size_t peak;
  atomic_llong failing_allocation; /* For tests: counts down, and the allocation at 1 fails. */
} Limits;

/* Effort in ticks. A tick is about a nanosecond, but counted, so that one seed gives one run. */
typedef int64_t Work;
#define MICROSECOND ((Work)1000)
#define MILLISECOND ((Work)1000000)
#define UNLIMITED_WORK (INT64_MAX / 4)

enum { MESSAGE_SIZE = 1024 };

/* Writes as much of the text as fits in MESSAGE_SIZE bytes. */
void format_message(char *message, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* The same, from the `...` that follows `format` in the enclosing function's parameters. */
#define FORMAT_MESSAGE(message, format)              \
  do {                                               \
    va_list arguments_;                              \
    va_start(arguments_, format);                    \
    format_message((message), (format), arguments_); \
    va_end(arguments_);                              \
  } while (0)

typedef struct Task {
  Limits *limits;
  const atomic_bool *cancelled; /* If set and true, this task alone stops. */
  Work work;
  Work next_poll;
  size_t used;     /* Bytes that this task holds. */
  size_t reported; /* The part of them that `limits` knows about. */
  void (*on_warning)(void *data, const char *message);
  void *warning_data;
  bool cautioning;             /* The warning being passed on comes from `caution`. */
  void (*on_poll)(void *data); /* If set, called at each poll of the limits. It never fails. */
  void *poll_data;
  struct Handler *handler;
  struct Scratch *scratch; /* GMP temporaries. */
  unsigned glpk_epoch;     /* Rises when an error destroys all of this thread's GLPK problems. */
  Status status;           /* Of the last failure, as is the message. */
  char message[MESSAGE_SIZE];
} Task;

/* A child starts with its parent's options and statistics, and may point them elsewhere. */
typedef struct Context {
  Task *task;
  const struct Options *options;
  struct Statistics *statistics;
  struct Context *parent;
  struct Context *first_child;
  struct Context *previous;
  struct Context *next;
  struct Block *blocks;
  struct Cleanup *cleanups;
} Context;

/* Starts a task, with default options and zero statistics of its own. `limits` must outlive it; if
 * it is NULL the task has its own. Returns NULL if there is no memory. */
Context *context_root(Limits *limits);
Context *context_child(Context *parent);
/* Frees the children, runs the cleanups, newest first, and frees the memory. Accepts NULL. */
void context_free(Context *ctx);
/* Has `run(data)` called when the context is freed, or at once if that cannot be recorded.
 * `run` must not fail. */
void context_defer(Context *ctx, void (*run)(void *data), void *data);

/* Zeroed memory, aligned to 16 bytes. Never NULL. */
void *allocate(Context *ctx, size_t count, size_t size) __attribute__((returns_nonnull));
/* Resizes a block, which stays with its context; `ctx` gets it only if `memory` is NULL. The new
 * part is not zeroed. After a failure the old block stands. */
void *reallocate(Context *ctx, void *memory, size_t count, size_t size)
    __attribute__((returns_nonnull));
/* Frees a block early. Accepts NULL. */
void release(void *memory);
void *duplicate(Context *ctx, const void *source, size_t count, size_t size);
char *duplicate_text(Context *ctx, const char *text, size_t length);
char *format_text(Context *ctx, const char *format, ...) PRINTF_LIKE(2, 3);

#define NEW(ctx, Type) ((Type *)allocate((ctx), 1, sizeof(Type)))
#define NEW_ARRAY(ctx, Type, count) ((Type *)allocate((ctx), (count), sizeof(Type)))
#define COPY_ARRAY(ctx, Type, source, count) \
  ((Type *)duplicate((ctx), (source), (count), sizeof(Type)))

/* The bytes that the memory limit still allows, or SIZE_MAX. Caches size themselves by it. */
size_t memory_available(const Context *ctx);
/* Whether three quarters of the memory limit are used: time to shrink what can be shrunk. */
bool memory_is_tight(const Context *ctx);

/* Runs `body(ctx, data)`, and returns the status of the failure that ended it, if one did. What
 * the body allocated stays until its context is freed. */
Status attempt(Context *ctx, void (*body)(Context *ctx, void *data), void *data);
_Noreturn void fail(Context *ctx, Status status, const char *format, ...) PRINTF_LIKE(3, 4);
/* Passes the task's last failure on to the enclosing `attempt`. */
_Noreturn void fail_again(Context *ctx);
void warn(Context *ctx, const char *format, ...) PRINTF_LIKE(2, 3);
/* A warning that the answer may be to another question than was meant. It is never hidden. */
void caution(Context *ctx, const char *format, ...) PRINTF_LIKE(2, 3);

/* Seconds on a monotonic clock. */
double clock_seconds(void);
/* Fails with STATUS_STOPPED if the deadline has passed or an interrupt has come. */
void poll_limits(Context *ctx);

/* Counts work, and polls the limits now and then. Every loop that can run long calls it. */
static inline void spend(Context *ctx, Work ticks) {
  Task *task = ctx->task;
  task->work += ticks;
  if (task->work >= task->next_poll)
    poll_limits(ctx);
}

static inline Work work_done(const Context *ctx) {
  return ctx->task->work;
}

#endif
