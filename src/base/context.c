#include "base/context.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

#include "base/table/fields.h"

/* The header before each allocation. */
typedef struct Block {
  struct Block *next;
  struct Block **link; /* The pointer that points here. */
  Task *task;
  size_t size;
} Block;

typedef struct Cleanup {
  struct Cleanup *next;
  void (*run)(void *data);
  void *data;
} Cleanup;

typedef struct Handler {
  jmp_buf target;
} Handler;

typedef struct Root {
  Context context;
  Task task;
  Limits limits;
  Statistics statistics;
} Root;

/* A task tells the shared limits of its use in steps, to keep atomics out of most allocations. */
enum { REPORT_STEP = 1 << 16 };
#define POLL_INTERVAL (100 * MICROSECOND)

static void report_use(Task *task) {
  Limits *limits = task->limits;
  const size_t change = task->used - task->reported;
  const size_t total = atomic_fetch_add(&limits->used, change) + change;
  task->reported = task->used;
  if (total > atomic_load(&limits->peak))
    atomic_store(&limits->peak, total);
}

static void account(Task *task, size_t freed, size_t taken) {
  task->used += taken - freed;
  if (task->used > task->reported + REPORT_STEP || task->used + REPORT_STEP < task->reported)
    report_use(task);
}

size_t memory_available(const Context *ctx) {
  const Limits *limits = ctx->task->limits;
  if (!limits->memory)
    return SIZE_MAX;
  const size_t used = atomic_load(&limits->used);
  return used < limits->memory ? limits->memory - used : 0;
}

bool memory_is_tight(const Context *ctx) {
  return memory_available(ctx) < ctx->task->limits->memory / 4;
}

static bool allocation_is_set_to_fail(Limits *limits) {
  return atomic_load_explicit(&limits->failing_allocation, memory_order_relaxed) > 0 &&
         atomic_fetch_sub(&limits->failing_allocation, 1) == 1;
}

/* The size of a block for `count` items, if the limits allow it to replace one of `held` bytes. */
static size_t admit(Context *ctx, size_t count, size_t size, size_t held) {
  size_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4 ||
      allocation_is_set_to_fail(ctx->task->limits))
    fail(ctx, STATUS_MEMORY, "out of memory");
  bytes += sizeof(Block);
  if (bytes > held && bytes - held > memory_available(ctx))
    fail(ctx, STATUS_MEMORY, "the memory limit is reached");
  return bytes;
}

/* Large blocks are walked at random, and huge pages save most of their faults and TLB misses. */
static void prefer_huge_pages(Block *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
  enum { PAGE = 1 << 12, LARGE_BLOCK = 1 << 22 };
  /* The range starts on the block's first page, so that a mapped block stays one mapping. */
  const size_t offset = (uintptr_t)block % PAGE;
  if (bytes >= LARGE_BLOCK)
    (void)madvise((char *)block - offset, bytes + offset, MADV_HUGEPAGE);
#else
  (void)block;
  (void)bytes;
#endif
}

static void relink(Block *block) {
  *block->link = block;
  if (block->next)
    block->next->link = &block->next;
}

static void *adopt(Context *ctx, Block *block, size_t bytes) {
  if (!block)
    fail(ctx, STATUS_MEMORY, "out of memory");
  prefer_huge_pages(block, bytes);
  *block = (Block){ctx->blocks, &ctx->blocks, ctx->task, bytes};
  relink(block);
  account(ctx->task, 0, bytes);
  return block + 1;
}

void *allocate(Context *ctx, size_t count, size_t size) {
  const size_t bytes = admit(ctx, count, size, 0);
  return adopt(ctx, calloc(1, bytes), bytes);
}

void *reallocate(Context *ctx, void *memory, size_t count, size_t size) {
  Block *old = memory ? (Block *)memory - 1 : NULL;
  const size_t bytes = admit(ctx, count, size, old ? old->size : 0);
  if (!old)
    return adopt(ctx, malloc(bytes), bytes);
  Block *block = realloc(old, bytes);
  if (!block)
    fail(ctx, STATUS_MEMORY, "out of memory");
  prefer_huge_pages(block, bytes);
  relink(block);
  account(block->task, block->size, bytes);
  block->size = bytes;
  return block + 1;
}

void release(void *memory) {
  if (!memory)
    return;
  Block *block = (Block *)memory - 1;
  *block->link = block->next;
  if (block->next)
    block->next->link = block->link;
  account(block->task, block->size, 0);
  free(block);
}

void *duplicate(Context *ctx, const void *source, size_t count, size_t size) {
  void *copy = reallocate(ctx, NULL, count, size);
  if (count)
    memcpy(copy, source, count * size);
  return copy;
}

char *duplicate_text(Context *ctx, const char *text, size_t length) {
  char *copy = NEW_ARRAY(ctx, char, length + 1);
  if (length)
    memcpy(copy, text, length);
  return copy;
}

void format_message(char *message, const char *format, va_list arguments) {
  (void)vsnprintf(message, MESSAGE_SIZE, format, arguments);
}

char *format_text(Context *ctx, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  const size_t size = (size_t)MAX(length, 0) + 1;
  char *text = NEW_ARRAY(ctx, char, size);
  va_start(arguments, format);
  (void)vsnprintf(text, size, format, arguments);
  va_end(arguments);
  return text;
}

Context *context_root(Limits *limits) {
  if (limits && allocation_is_set_to_fail(limits))
    return NULL;
  Root *root = calloc(1, sizeof(Root));
  if (!root)
    return NULL;
  root->task.limits = limits ? limits : &root->limits;
  root->context.task = &root->task;
  root->context.options = &default_options;
  root->context.statistics = &root->statistics;
  return &root->context;
}

Context *context_child(Context *parent) {
  Context *child = NEW(parent, Context);
  child->task = parent->task;
  child->options = parent->options;
  child->statistics = parent->statistics;
  child->parent = parent;
  child->next = parent->first_child;
  if (child->next)
    child->next->previous = child;
  parent->first_child = child;
  return child;
}

/* Frees a context that has no children. */
static void free_leaf(Context *ctx) {
  for (const Cleanup *cleanup = ctx->cleanups; cleanup; cleanup = cleanup->next)
    cleanup->run(cleanup->data);
  for (Block *block = ctx->blocks, *next = NULL; block; block = next) {
    next = block->next;
    account(ctx->task, block->size, 0);
    free(block);
  }
  if (!ctx->parent) {
    report_use(ctx->task);
    free(ctx);
    return;
  }
  *(ctx->previous ? &ctx->previous->next : &ctx->parent->first_child) = ctx->next;
  if (ctx->next)
    ctx->next->previous = ctx->previous;
  release(ctx);
}

void context_free(Context *ctx) {
  for (Context *at = ctx; at;) {
    while (at->first_child)
      at = at->first_child;
    Context *parent = at == ctx ? NULL : at->parent;
    free_leaf(at);
    at = parent;
  }
}

static void record_cleanup(Context *ctx, void *data) {
  Cleanup *cleanup = COPY_ARRAY(ctx, Cleanup, data, 1);
  cleanup->next = ctx->cleanups;
  ctx->cleanups = cleanup;
}

void context_defer(Context *ctx, void (*run)(void *data), void *data) {
  Cleanup cleanup = {NULL, run, data};
  if (attempt(ctx, record_cleanup, &cleanup) != STATUS_OK) {
    run(data);
    fail_again(ctx);
  }
}

Status attempt(Context *ctx, void (*body)(Context *ctx, void *data), void *data) {
  Task *const task = ctx->task;
  Handler *const outer = task->handler;
  Handler handler;
  task->handler = &handler;
  if (setjmp(handler.target)) {
    task->handler = outer;
    return task->status;
  }
  body(ctx, data);
  task->handler = outer;
  return STATUS_OK;
}

void fail(Context *ctx, Status status, const char *format, ...) {
  /* An argument may be the previous message. */
  char message[MESSAGE_SIZE];
  FORMAT_MESSAGE(message, format);
  memcpy(ctx->task->message, message, strlen(message) + 1);
  ctx->task->status = status;
  fail_again(ctx);
}

void fail_again(Context *ctx) {
  longjmp(ctx->task->handler->target, 1);
}

static void pass_warning(Task *task, const char *message, bool cautioning) {
  task->cautioning = cautioning;
  if (task->on_warning)
    task->on_warning(task->warning_data, message);
}

void warn(Context *ctx, const char *format, ...) {
  char message[MESSAGE_SIZE];
  FORMAT_MESSAGE(message, format);
  pass_warning(ctx->task, message, false);
}

void caution(Context *ctx, const char *format, ...) {
  char message[MESSAGE_SIZE];
  FORMAT_MESSAGE(message, format);
  pass_warning(ctx->task, message, true);
}

double clock_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void poll_limits(Context *ctx) {
  Task *task = ctx->task;
  const Limits *limits = task->limits;
  task->next_poll = task->work + POLL_INTERVAL;
  if (atomic_load(&limits->interrupted) || (task->cancelled && atomic_load(task->cancelled)))
    fail(ctx, STATUS_STOPPED, "interrupted");
  if (limits->deadline > 0 && clock_seconds() >= limits->deadline)
    fail(ctx, STATUS_STOPPED, "the time limit is reached");
  if (task->on_poll)
    task->on_poll(task->poll_data);
}
