/* The unit tests' harness, over CUnit. `sigtau-tests [PATTERN...]` runs the tests whose
 * `suite/name` contains a pattern. */
#ifndef SIGTAU_TESTS_SUPPORT_TEST_H
#define SIGTAU_TESTS_SUPPORT_TEST_H

#include "base/integer.h"
#include "base/options.h"
#include "base/random.h"

/* Defines and registers a test. Its body gets `ctx`, a fresh root context, and `options`, which
 * that context reads. A `fail` that nothing catches fails the test. */
#define TEST(suite, name)                                                    \
  static void suite##_##name(Context *ctx, Options *options);                \
  __attribute__((constructor)) static void register_##suite##_##name(void) { \
    test_register(#suite, #name, suite##_##name);                            \
  }                                                                          \
  static void suite##_##name(__attribute__((unused)) Context *ctx,           \
                             __attribute__((unused)) Options *options)

/* Defines a test whose body runs once for each seed below `rounds` times SIGTAU_TEST_SCALE (1 by
 * default), each time with a fresh `ctx` and `options` and a seeded `random`. A failure names its
 * seed, and SIGTAU_TEST_SEED runs that one alone. */
#define PROPERTY(suite, name, rounds)                                                 \
  static void round_##suite##_##name(Context *ctx, Options *options, Random *random); \
  TEST(suite, name) {                                                                 \
    test_rounds(ctx, (rounds), round_##suite##_##name);                               \
  }                                                                                   \
  static void round_##suite##_##name(__attribute__((unused)) Context *ctx,            \
                                     __attribute__((unused)) Options *options, Random *random)

/* A check that does not hold ends the test. */
#define CHECK(condition) \
  ((condition) ? test_pass() : test_fail(__FILE__, __LINE__, "%s", #condition))
#define CHECK_EQUAL(found, expected) \
  test_equal(__FILE__, __LINE__, #found, (int64_t)(found), (int64_t)(expected))
#define CHECK_INT(found, expected) test_int(__FILE__, __LINE__, #found, (found), (expected))
#define CHECK_TEXT(found, expected) test_text(__FILE__, __LINE__, #found, (found), (expected))
#define CHECK_CONTAINS(found, part) test_contains(__FILE__, __LINE__, #found, (found), (part))

void test_register(const char *suite, const char *name, void (*body)(Context *, Options *));
void test_rounds(Context *ctx, unsigned rounds, void (*round)(Context *, Options *, Random *));
void test_pass(void);
_Noreturn void test_fail(const char *file, int line, const char *format, ...) PRINTF_LIKE(3, 4);
void test_equal(const char *file, int line, const char *what, int64_t found, int64_t expected);
void test_int(const char *file, int line, const char *what, Int found, Int expected);
void test_text(const char *file, int line, const char *what, const char *found,
               const char *expected);
void test_contains(const char *file, int line, const char *what, const char *found,
                   const char *part);

#endif
