#include "support/test.h"

#include <CUnit/Basic.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Test {
  const char *suite;
  const char *name;
  void (*body)(Context *, Options *);
} Test;

typedef struct Round {
  void (*body)(Context *, Options *, Random *);
  Random random;
} Round;

enum { MAX_TESTS = 2048, NO_SEED = -1 };

static Test tests[MAX_TESTS];
static size_t test_count;
static Context *running; /* The innermost test or round. */
static Options running_options;
static long running_seed = NO_SEED;

void test_register(const char *suite, const char *name, void (*body)(Context *, Options *)) {
  if (test_count == MAX_TESTS)
    abort();
  tests[test_count++] = (Test){suite, name, body};
}

/* Runs `body` in a fresh task, and copies the message of its failure. */
static bool run_fresh(void (*body)(Context *, void *), void *data, char message[MESSAGE_SIZE]) {
  Context *outer = running;
  running = context_root(NULL);
  if (!running)
    abort();
  running_options = default_options;
  running->options = &running_options;
  const bool passed = attempt(running, body, data) == STATUS_OK;
  memcpy(message, running->task->message, MESSAGE_SIZE);
  context_free(running);
  running = outer;
  return passed;
}

static void call_test(Context *ctx, void *test) {
  ((const Test *)test)->body(ctx, &running_options);
}

static void call_round(Context *ctx, void *data) {
  Round *round = data;
  round->body(ctx, &running_options, &round->random);
}

static double environment_number(const char *name, double otherwise) {
  const char *text = getenv(name);
  return text ? strtod(text, NULL) : otherwise;
}

void test_rounds(Context *ctx, unsigned rounds, void (*round)(Context *, Options *, Random *)) {
  const long only = (long)environment_number("SIGTAU_TEST_SEED", NO_SEED);
  const long scaled = (long)(rounds * environment_number("SIGTAU_TEST_SCALE", 1));
  const long end = only == NO_SEED ? MAX(scaled, 1) : only + 1;
  for (running_seed = MAX(only, 0); running_seed < end; running_seed++) {
    char message[MESSAGE_SIZE];
    if (!run_fresh(call_round, &(Round){round, {mix64((uint64_t)running_seed)}}, message))
      fail(ctx, STATUS_INTERNAL, "seed %ld: %s", running_seed, message);
  }
}

void test_pass(void) {
  CU_PASS("");
}

void test_fail(const char *file, int line, const char *format, ...) {
  char message[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  /* Printed at once as well, in case the code under test catches the failure. */
  (void)fprintf(stderr, "%s:%d: %s\n", file, line, message);
  CU_assertImplementation(CU_FALSE, (unsigned)line, message, file, "", CU_FALSE);
  fail(running, STATUS_INTERNAL, "a check failed");
}

void test_equal(const char *file, int line, const char *what, int64_t found, int64_t expected) {
  if (found != expected)
    test_fail(file, line, "%s is %" PRId64 ", not %" PRId64, what, found, expected);
  test_pass();
}

void test_int(const char *file, int line, const char *what, Int found, Int expected) {
  if (int_compare(found, expected) != 0)
    test_fail(file, line, "%s is %s, not %s", what, int_text(running, found),
              int_text(running, expected));
  test_pass();
}

void test_text(const char *file, int line, const char *what, const char *found,
               const char *expected) {
  if (!found || strcmp(found, expected) != 0)
    test_fail(file, line, "%s is '%s', not '%s'", what, found ? found : "NULL", expected);
  test_pass();
}

void test_contains(const char *file, int line, const char *what, const char *found,
                   const char *part) {
  if (!found || !strstr(found, part))
    test_fail(file, line, "%s is '%s', without '%s'", what, found ? found : "NULL", part);
  test_pass();
}

/* CUnit's tests take no argument, so they all run this, which finds its test by name. */
static void run_current(void) {
  Test *test = tests;
  while (strcmp(test->suite, CU_get_current_suite()->pName) != 0 ||
         strcmp(test->name, CU_get_current_test()->pName) != 0)
    test++;
  char message[MESSAGE_SIZE];
  if (!run_fresh(call_test, test, message))
    CU_assertImplementation(CU_FALSE, 0, message, test->name, "", CU_FALSE);
}

static bool is_selected(const Test *test, int count, char **patterns) {
  char path[256];
  (void)snprintf(path, sizeof path, "%s/%s", test->suite, test->name);
  for (int i = 0; i < count; i++)
    if (strstr(path, patterns[i]))
      return true;
  return count == 0;
}

int main(int argc, char **argv) {
  if (CU_initialize_registry() != CUE_SUCCESS)
    return EXIT_FAILURE;
  for (const Test *test = tests; test < tests + test_count; test++) {
    if (!is_selected(test, argc - 1, argv + 1))
      continue;
    CU_pSuite suite = CU_get_suite(test->suite);
    if (!CU_add_test(suite ? suite : CU_add_suite(test->suite, NULL, NULL), test->name,
                     run_current))
      return EXIT_FAILURE;
  }
  CU_basic_set_mode(getenv("SIGTAU_TEST_VERBOSE") ? CU_BRM_VERBOSE : CU_BRM_NORMAL);
  CU_basic_run_tests();
  const bool passed = CU_get_number_of_tests_run() > 0 && CU_get_number_of_failures() == 0;
  CU_cleanup_registry();
  return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
